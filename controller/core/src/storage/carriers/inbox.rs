//! The watched folder. Pult only reads it, and remembers what it has taken, so that an erased program stays erased.

use std::collections::BTreeMap;
use std::path::PathBuf;

use pult_model::Problem;
use pult_model::document::{self, Section};
use pult_model::problem::transfer;
use pult_model::transfer::in_folder;
use toml::{Table, Value};

use super::super::desk::{Arrival, Clash};
use super::super::files;
use super::super::settings::to_document;
use super::reach;
use crate::transfer::CarriedItem;

/// The library's folder for them.
const FOLDER: &str = "inbox";

pub struct Inbox {
    folder: PathBuf,
    memory: PathBuf,
    /// At the last look. A file that is still being written differs from it.
    seen: Vec<CarriedItem>,
    /// Those that need no reading while they stay so.
    settled: Vec<CarriedItem>,
    /// The one last given, with its digest.
    given: Option<(CarriedItem, String)>,
}

impl Inbox {
    pub fn new(folder: PathBuf, memory: PathBuf) -> Self {
        Self { folder, memory, seen: Vec::new(), settled: Vec::new(), given: None }
    }

    /// A memory that is damaged only makes every program come once more.
    fn taken(&self) -> BTreeMap<String, String> {
        let digests = |all: &Section| all.named().into_iter().map(|(name, field)| Ok((name, field.text()?))).collect();
        let parse = |text: &str| document::read(text, 1, |top| top.field("taken").section(digests));
        files::peek(&self.memory, parse).ok().flatten().unwrap_or_default()
    }

    pub fn next(&mut self) -> Result<Option<Arrival>, Problem> {
        let listed = reach::list(&self.folder).ok_or_else(|| transfer::not_watched(self.folder.as_path()))?;
        let before = std::mem::replace(&mut self.seen, listed);
        self.settled.retain(|item| self.seen.contains(item));
        let is_ripe =
            |item: &&CarriedItem| item.bytes > Some(0) && before.contains(item) && !self.settled.contains(item);
        let ripe: Vec<_> = self.seen.iter().filter(is_ripe).cloned().collect();
        let taken = if ripe.is_empty() { BTreeMap::new() } else { self.taken() };
        for item in ripe {
            let fetched = reach::fetch(&self.folder.join(&item.file), in_folder(FOLDER, &item.name), Clash::Renumber);
            let digest = fetched.as_ref().map(|it| format!("{:032x}", xxhash_rust::xxh3::xxh3_128(&it.bytes))).ok();
            if let Some(digest) = digest.filter(|digest| taken.get(&item.name) != Some(digest)) {
                self.given = Some((item, digest));
                return fetched.map(|arrival| Some(Arrival { is_unasked: true, ..arrival }));
            }
            // A drawing beside the programs is told of once. What could not be read now is tried again.
            if fetched.as_ref().err().is_none_or(|problem| problem.file.is_some()) {
                self.settled.push(item);
            }
            fetched?;
        }
        Ok(None)
    }

    pub fn note_taken(&mut self) {
        let Some((item, digest)) = self.given.take() else { return };
        let mut taken = self.taken();
        taken.insert(item.name.clone(), digest);
        self.settled.push(item);
        let table: Table = taken.into_iter().map(|(name, digest)| (name, digest.into())).collect();
        // Unwritten, it is found to be in the library already after the next start.
        let _ = files::replace(&self.memory, to_document([("taken", Some(Value::Table(table)))]));
    }
}

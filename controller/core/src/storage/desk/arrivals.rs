//! Puts a program that has come from outside into the library.

use std::path::PathBuf;
use std::sync::Arc;

use pult_model::problem::{editor, transfer};
use pult_model::{Problem, text};
use pult_nc::MAX_FILE_BYTES;

use super::shelves::{self, Shelves, numbered_names};
use super::{Clerk, Consequence, Reply, bin};
use crate::desk::require_sound_name;
use crate::diagnostics::changes;
use crate::program::Program;
use crate::storage::library::card_of;
use crate::storage::{files, library_folder};

pub struct Arrival {
    pub name: String,
    pub bytes: Vec<u8>,
    pub card: Option<String>,
    pub clash: Clash,
    /// It is from the watched folder.
    pub is_unasked: bool,
}

/// What becomes of a program that has the name already.
#[derive(Clone, Copy, PartialEq)]
pub enum Clash {
    /// It goes to the bin.
    Replace,
    /// It stays, and the new one gets a number, unless the two are the same.
    Renumber,
}

impl Clerk {
    pub(super) fn shelve(&mut self, arrival: Arrival, running: Option<&Arc<Program>>) -> Reply {
        let shelves = Shelves { library: library_folder(&self.data) };
        let (name, path, mut noted) = match arrival.clash {
            Clash::Replace => self.make_room(&shelves, &arrival, running)?,
            Clash::Renumber => {
                require_sound_name(&arrival.name)?;
                let is_same =
                    |path: &PathBuf| files::read_bytes(path, MAX_FILE_BYTES).is_ok_and(|it| it == arrival.bytes);
                let place = |name: &str| {
                    shelves.existing(name).ok().filter(is_same).or_else(|| shelves.vacant(name, None).ok())
                };
                let found = numbered_names(&arrival.name).find_map(|name| Some((place(&name)?, name)));
                let (path, name) = found.ok_or_else(|| editor::name_taken(&arrival.name))?;
                (name, path, Vec::new())
            }
        };
        match &arrival.card {
            Some(card) => files::replace(&card_of(&path), card)?,
            None if !path.exists() => files::remove(&card_of(&path))?,
            None => {}
        }
        files::replace(&path, &arrival.bytes)?;
        noted.insert(0, transfer::stored(&name));
        Ok((Some(Consequence::Arrived { file: files::identity(&path), noted, is_unasked: arrival.is_unasked }), None))
    }

    /// The old text is in the bin before the new one takes its place.
    fn make_room(
        &mut self,
        shelves: &Shelves,
        Arrival { name, bytes, .. }: &Arrival,
        running: Option<&Arc<Program>>,
    ) -> Result<(String, PathBuf, Vec<Problem>), Problem> {
        let path = shelves.existing(name)?;
        self.release(&path, running)?;
        let old = text::decode(files::read_bytes(&path, MAX_FILE_BYTES)?);
        shelves::copy_program(&path, &bin::make_place(&shelves.library, name)?)?;
        Ok((name.clone(), path, changes::of_text(name, &old, &text::decode(bytes.clone()))))
    }
}

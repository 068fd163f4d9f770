//! Reads what a stranger has written, and nothing that it points to.

use std::fs::{self, File};
use std::io::Read;
use std::os::unix::ffi::OsStrExt;
use std::path::{Component, Path, PathBuf};

use pult_model::problem::{file, transfer};
use pult_model::transfer::Location;
use pult_model::{Problem, text};
use pult_nc::{MAX_FILE_BYTES, Source};
use rustix::fs::{Mode, OFlags};

use super::super::desk::{Arrival, Clash};
use super::super::files;
use super::super::library::{card_of, dialect_on_card};
use crate::transfer::CarriedItem;

const MOST_ITEMS: usize = 5000;

pub fn folder(at: &Location) -> Result<PathBuf, Problem> {
    let path = files::identity(&at.root).join(&at.folder);
    let is_plain = at.folder.components().all(|part| matches!(part, Component::Normal(_)));
    match path.canonicalize() {
        Ok(real) if is_plain && real == path => Ok(real),
        Ok(_) => Err(transfer::leads_out(path.as_path())),
        Err(_) => Err(transfer::gone(path.as_path())),
    }
}

/// Links, devices, cards and hidden files are left out.
pub fn list(folder: &Path) -> Option<Vec<CarriedItem>> {
    let item = |entry: fs::DirEntry| {
        let (metadata, name) = (entry.metadata().ok()?, name_for(entry.file_name().as_bytes()));
        let is_shown = !name.starts_with('.') && !name.to_lowercase().ends_with(".toml") && !name.is_empty();
        let (bytes, modified) = (metadata.is_file().then_some(metadata.len()), metadata.modified().ok());
        (is_shown && (metadata.is_file() || metadata.is_dir())).then(|| CarriedItem {
            file: entry.file_name().into(),
            name,
            bytes,
            modified,
        })
    };
    let mut items: Vec<_> = fs::read_dir(folder).ok()?.flatten().take(MOST_ITEMS).filter_map(item).collect();
    items.sort_by_cached_key(|item| (item.bytes.is_some(), item.name.to_lowercase()));
    Some(items)
}

/// A stick from an old computer may have its names in a code page.
fn name_for(bytes: &[u8]) -> String {
    let decoded = || text::decode([b"(", bytes, b")"].concat()).trim_matches(['(', ')']).to_owned();
    let name: String = std::str::from_utf8(bytes).map_or_else(|_| decoded(), str::to_owned);
    name.replace(|letter: char| letter.is_control() || "\\:*?\"<>|".contains(letter), "_").trim().to_owned()
}

pub fn read(path: &Path) -> Result<Vec<u8>, Problem> {
    let explain = files::unreadable(path);
    // A pipe would never open.
    let opened = match rustix::fs::open(
        path,
        OFlags::RDONLY | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::CLOEXEC,
        Mode::empty(),
    ) {
        Err(rustix::io::Errno::LOOP) => return Err(transfer::leads_out(path)),
        opened => File::from(opened.map_err(|error| explain(error.into()))?),
    };
    let (metadata, mut bytes) = (opened.metadata().map_err(explain)?, Vec::new());
    if !metadata.is_file() {
        return Err(transfer::leads_out(path));
    }
    if metadata.len() > MAX_FILE_BYTES {
        return Err(file::too_large(path, MAX_FILE_BYTES >> 20));
    }
    opened.take(metadata.len() + 1).read_to_end(&mut bytes).map_err(explain)?;
    if bytes.len() as u64 == metadata.len() { Ok(bytes) } else { Err(transfer::gone(path)) }
}

/// The whole of it is read before anything is stored. A torn tape is taken, since the editor can mend it.
pub fn fetch(path: &Path, name: String, clash: Clash) -> Result<Arrival, Problem> {
    let bytes = read(path)?;
    let source = Source::from_bytes(bytes.clone());
    source
        .refusal()
        .filter(|_| source.line_count() == 0)
        .map_or(Ok(()), |problem| Err(problem.clone().in_file(path)))?;
    let card = card_of(path);
    let text = card.symlink_metadata().is_ok().then(|| read(&card).map(text::decode)).transpose()?;
    text.as_deref().map(dialect_on_card).transpose().map_err(|problem| problem.in_file(&card))?;
    Ok(Arrival { name, bytes, card: text, clash, is_unasked: false })
}

//! Programs. Each is a plain file that only the editor rewrites; what Pult knows of it is in a card beside it.

use std::fs;
use std::path::{Path, PathBuf};

use pult_model::blank::Blank;
use pult_model::document;
use pult_model::{Dialect, Problem};
use pult_nc::{MAX_FILE_BYTES, Source};

use super::settings::to_document;
use super::{Subprograms, files};
use crate::backup::Backup;
use crate::desk::Binned;
use crate::program::{Entry, Program};

const VERSION: u32 = 1;
const CARD: &str = ".toml";
/// A link that leads back up would have no end.
const DEEPEST_FOLDER: usize = 6;
const MOST_ENTRIES: usize = 10_000;

#[derive(Default)]
struct Card {
    dialect: Option<Dialect>,
    blank: Option<Blank>,
}

impl Card {
    fn parse(text: &str) -> Result<Self, Problem> {
        document::read(text, VERSION, |top| {
            let dialect = top.field("dialect").optional(|field| field.choice(&Dialect::NAMES))?;
            Ok(Self { dialect, blank: top.field("blank").optional(Blank::read)? })
        })
    }

    fn of(program: &Path) -> Result<Self, Problem> {
        // A name too long for a suffix has no card.
        let path = card_of(program);
        if path.is_file() { Ok(files::peek(&path, Self::parse)?.unwrap_or_default()) } else { Ok(Self::default()) }
    }

    fn to_toml(&self) -> String {
        to_document([
            ("dialect", self.dialect.map(|dialect| dialect.name().into())),
            ("blank", self.blank.as_ref().map(Blank::to_toml)),
        ])
    }
}

pub fn library_folder(data: &Path) -> PathBuf {
    data.join("programs")
}

pub fn card_of(program: &Path) -> PathBuf {
    files::with_suffix(program, CARD)
}

pub fn dialect_on_card(text: &str) -> Result<Option<Dialect>, Problem> {
    Card::parse(text).map(|card| card.dialect)
}

pub fn stored_dialect(program: &Path) -> Option<Dialect> {
    Card::of(program).ok()?.dialect
}

/// Reads a program in `dialect`, else in the one stored with it, else in `default`.
pub fn load_program(path: &Path, dialect: Option<Dialect>, default: Dialect, data: &Path) -> Result<Program, Problem> {
    let modified = files::modified(path);
    let source = Source::from_bytes(files::read_bytes(path, MAX_FILE_BYTES)?);
    let card = Card::of(path)?;
    let dialect = dialect.or(card.dialect).unwrap_or(default);
    Ok(Program { modified, ..program_with_text(path, source, dialect, data) })
}

/// The program at `path`, as if its file held `source`.
pub fn program_with_text(path: &Path, source: Source, dialect: Dialect, data: &Path) -> Program {
    let subprograms = Subprograms::within([path.parent().unwrap_or(path).to_owned(), library_folder(data)]);
    let (library, identity) = (subprograms.library(), files::identity(path));
    subprograms.note(identity.clone());
    let blank = Card::of(path).ok().and_then(|card| card.blank);
    Program { path: path.to_owned(), identity, source, dialect, blank, modified: None, library, subprograms }
}

pub fn store_dialect(library: &Path, program: &Path, dialect: Dialect) -> Result<(), Problem> {
    change_card(library, program, |card| card.dialect = Some(dialect))
}

pub fn store_blank(library: &Path, program: &Path, blank: Option<Blank>) -> Result<(), Problem> {
    change_card(library, program, |card| card.blank = blank)
}

/// Nothing is written beside a program outside the library.
fn change_card(library: &Path, program: &Path, change: impl FnOnce(&mut Card)) -> Result<(), Problem> {
    let absolute = |path| std::path::absolute(path).unwrap_or_default();
    if !absolute(program).starts_with(absolute(library)) {
        return Ok(());
    }
    let mut card = Card::of(program)?;
    change(&mut card);
    files::replace(&card_of(program), card.to_toml())
}

pub struct Listed {
    pub programs: Vec<Entry>,
    pub folders: Vec<String>,
    pub bin: Vec<Binned>,
    pub backups: Vec<Backup>,
}

pub fn list(data: &Path, default: Dialect) -> Listed {
    let library = &library_folder(data);
    let (mut entries, mut folder_names) = (Vec::new(), Vec::new());
    let name_of = |path: &Path| path.strip_prefix(library).unwrap_or(path).to_string_lossy().into_owned();
    let mut folders = std::collections::VecDeque::from([(library.to_owned(), 0)]);
    let mut seen = 0;
    while let Some((folder, depth)) = folders.pop_front().filter(|_| seen < MOST_ENTRIES) {
        for path in visible_files(&folder).take(MOST_ENTRIES - seen) {
            seen += 1;
            match fs::metadata(&path) {
                Ok(metadata) if metadata.is_dir() && depth < DEEPEST_FOLDER => {
                    folder_names.push(name_of(&path));
                    folders.push_back((path, depth + 1));
                }
                Ok(metadata) if metadata.is_file() => entries.push(Entry {
                    name: name_of(&path),
                    identity: files::identity(&path),
                    bytes: metadata.len(),
                    modified: metadata.modified().ok(),
                    dialect: stored_dialect(&path).unwrap_or(default),
                    path,
                }),
                _ => {}
            }
        }
    }
    entries.sort_by_cached_key(|entry| entry.name.to_lowercase());
    folder_names.sort_by_cached_key(|name| name.to_lowercase());
    Listed {
        programs: entries,
        folders: folder_names,
        bin: super::desk::list_bin(library),
        backups: super::backup::list(data),
    }
}

fn visible_files(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let is_visible = |name: &str| !name.starts_with('.') && !name.ends_with(CARD);
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter(move |entry| is_visible(&entry.file_name().to_string_lossy())).map(|entry| entry.path())
}

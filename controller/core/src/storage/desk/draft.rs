//! The edits that are not saved: a TOML heading, a line of dashes, and the whole text in UTF-8.

use std::path::{Path, PathBuf};

use pult_model::problem::{editor, file};
use pult_model::{Dialect, Problem, document};
use pult_nc::MAX_FILE_BYTES;

use crate::storage::files;
use crate::storage::folder::{from_stored, to_stored};
use crate::storage::settings::to_document;

const VERSION: u32 = 1;
pub const DIVIDER: &str = "\n---\n";

pub struct Draft {
    pub program: PathBuf,
    pub dialect: Dialect,
    /// The [`fingerprint`] of the file that the edits began from.
    pub base: String,
    pub text: String,
}

pub fn fingerprint(bytes: &[u8]) -> String {
    format!("{}-{:08x}", bytes.len(), crc32fast::hash(bytes))
}

pub fn write(path: &Path, data: &Path, draft: &Draft) -> Result<(), Problem> {
    let heading = to_document([
        ("program", Some(to_stored(data, &draft.program).to_string_lossy().as_ref().into())),
        ("dialect", Some(draft.dialect.name().into())),
        ("base", Some(draft.base.as_str().into())),
        ("text", Some(fingerprint(draft.text.as_bytes()).into())),
    ]);
    files::replace(path, [&heading, DIVIDER, &draft.text].concat())
}

pub fn read(path: &Path, data: &Path) -> Result<Option<Draft>, Problem> {
    if !path.exists() {
        return Ok(None);
    }
    let damaged = || file::unreadable(path, "");
    let whole = String::from_utf8(files::read_bytes(path, 2 * MAX_FILE_BYTES)?).map_err(|_| damaged())?;
    let (heading, text) = whole.split_once(DIVIDER).ok_or_else(damaged)?;
    document::read(heading, VERSION, |top| {
        let (program, base) = (from_stored(data, top.field("program").text()?.as_ref()), top.field("base").text()?);
        let draft = Draft { program, dialect: top.field("dialect").choice(&Dialect::NAMES)?, base, text: text.into() };
        if top.field("text").text()? == fingerprint(text.as_bytes()) { Ok(Some(draft)) } else { Err(damaged()) }
    })
}

pub fn set_aside(path: &Path) -> Problem {
    let kept = files::place_for_damaged(path);
    files::rename(path, &kept).err().unwrap_or_else(|| editor::draft_set_aside(kept.as_path()))
}

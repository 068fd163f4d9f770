//! The program that is being taught, on the disk: a TOML heading, a line of dashes, and the lesson in TOML.

use std::path::{Path, PathBuf};

use pult_model::problem::lesson;
use pult_model::{Problem, document};
use pult_nc::teach::{Lesson, TOLERANCES};

use super::draft::{DIVIDER, fingerprint};
use crate::storage::files;
use crate::storage::folder::{from_stored, to_stored};
use crate::storage::settings::to_document;

const VERSION: u32 = 1;
const MOST_BYTES: u64 = 128 << 20;

pub struct Kept {
    pub name: String,
    pub host: Option<Host>,
    pub tolerance: f64,
    pub lesson: Lesson,
}

/// The program that is added to.
pub struct Host {
    pub path: PathBuf,
    /// The [`fingerprint`] of its text when the lesson began.
    pub base: String,
    pub after: u32,
}

pub fn write(path: &Path, data: &Path, kept: &Kept) -> Result<(), Problem> {
    let (host, text) = (kept.host.as_ref(), kept.lesson.to_toml()?);
    let heading = to_document([
        ("name", Some(kept.name.as_str().into())),
        ("tolerance", Some(kept.tolerance.into())),
        ("program", host.map(|host| to_stored(data, &host.path).to_string_lossy().as_ref().into())),
        ("base", host.map(|host| host.base.as_str().into())),
        ("after", host.map(|host| host.after.into())),
        ("text", Some(fingerprint(text.as_bytes()).into())),
    ]);
    files::replace(path, [&heading, DIVIDER, &text].concat())
}

pub fn read(path: &Path, data: &Path) -> Result<Option<Kept>, Problem> {
    if !path.exists() {
        return Ok(None);
    }
    let whole = String::from_utf8(files::read_bytes(path, MOST_BYTES)?).map_err(|_| lesson::damaged())?;
    let (heading, text) = whole.split_once(DIVIDER).ok_or_else(lesson::damaged)?;
    document::read(heading, VERSION, |top| {
        let host = top.field("program").optional(|field| {
            let path = from_stored(data, field.text()?.as_ref());
            Ok(Host { path, base: top.field("base").text()?, after: top.field("after").whole(0..=u32::MAX)? })
        })?;
        if top.field("text").text()? != fingerprint(text.as_bytes()) {
            return Err(lesson::damaged());
        }
        let (name, tolerance) = (top.field("name").text()?, top.field("tolerance").number(TOLERANCES)?);
        Ok(Some(Kept { name, host, tolerance, lesson: Lesson::from_toml(text)? }))
    })
}

//! Puts a restored folder in place of the present one, so that a kill at any moment leaves one or the other.
//!
//! The archive is unpacked into `.restore/new`, and what is stored now is moved to `.restore/old`. Renaming `new` to
//! `ready` decides it: until then `old` is moved back, and from then on `ready` is moved in.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use pult_model::Problem;
use pult_model::problem::{backup, file};

use crate::storage::files;

const WORK: &str = ".restore";
const NEW: &str = "new";
const READY: &str = "ready";
const OLD: &str = "old";

#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    Finished,
    Undone,
}

impl Ending {
    pub fn told(self) -> Problem {
        if self == Self::Finished { backup::restored() } else { backup::restore_undone() }
    }
}

/// The entries of the data folder that no backup holds and no restore replaces.
pub fn stays(name: &OsStr) -> bool {
    [super::FOLDER, WORK, "lost+found"].iter().any(|own| name == *own) || files::is_temporary(name)
}

/// An empty folder to unpack into.
pub fn begin(data: &Path) -> Result<PathBuf, Problem> {
    let work = data.join(WORK);
    // One that is still there could pass for this restore's.
    fs::create_dir(&work).map_err(files::not_saved(&work))?;
    files::sync_folder(data)?;
    files::make_folder(&work.join(NEW)).map(|()| work.join(NEW))
}

/// Whatever comes of it, [`conclude`] must follow.
pub fn decide(data: &Path) -> Result<(), Problem> {
    let work = data.join(WORK);
    files::make_folder(&work.join(OLD))?;
    move_all(data, &work.join(OLD))?;
    files::rename(&work.join(NEW), &work.join(READY))
}

/// How it is to end, and the folder whose entries belong in the data folder.
fn course(data: &Path) -> Result<Option<(Ending, PathBuf)>, Problem> {
    let (work, ready) = (data.join(WORK), data.join(WORK).join(READY));
    if !work.is_dir() {
        return Ok(None);
    }
    let is_decided = ready.try_exists().map_err(files::unreadable(&ready))?;
    Ok(Some(if is_decided { (Ending::Finished, ready) } else { (Ending::Undone, work.join(OLD)) }))
}

/// Whether some of what belongs in the data folder is not there.
pub fn is_halfway(data: &Path) -> bool {
    let holds_any = |folder: PathBuf| fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some());
    course(data).map_or(true, |course| course.is_some_and(|(_, source)| holds_any(source)))
}

/// Makes the data folder whole. It can be done any number of times.
pub fn settle(data: &Path) -> Result<Option<Ending>, Problem> {
    let Some((ending, source)) = course(data)? else { return Ok(None) };
    if is_halfway(data) {
        move_all(&source, data)?;
    }
    Ok(Some(ending))
}

pub fn conclude(data: &Path) -> Result<Option<Ending>, Problem> {
    let ending = settle(data)?;
    if ending.is_some() {
        // In one step, or `old` might outlive `ready`. A folder that stays for now is settled, and does no harm.
        let spent = data.join(format!("{}{WORK}", files::TEMPORARY));
        let _ = fs::remove_dir_all(&spent);
        let _ = files::rename(&data.join(WORK), &spent).map(|()| fs::remove_dir_all(&spent));
    }
    Ok(ending)
}

fn move_all(from: &Path, to: &Path) -> Result<(), Problem> {
    let names = fs::read_dir(from).and_then(|entries| entries.map(|entry| Ok(entry?.file_name())).collect());
    let names: Vec<_> = names.map_err(files::unreadable(from))?;
    for name in names.iter().filter(|name| !stays(name)) {
        let (source, target) = (from.join(name), to.join(name));
        // Somebody has put it there since the power failed.
        if target.symlink_metadata().is_ok() {
            files::rename(&target, &files::place_for_damaged(&target))?;
        }
        fs::rename(&source, &target).map_err(|error| file::write_failed(&source, &error))?;
    }
    files::sync_folder(to).and_then(|()| files::sync_folder(from))
}

//! Unpacks a backup beside what is stored now, and takes out of it what cannot be true any longer.

use std::fs::{self, File, Permissions};
use std::io;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::time::{Duration, UNIX_EPOCH};

use pult_model::problem::backup;
use pult_model::{Problem, Tables};
use walkdir::WalkDir;

use super::archive::{self, Contents, Item};
use super::swap::{self, Ending};
use super::{BEFORE_RESTORE, backups_folder, free_path};
use crate::storage::{Journal, MACHINES, OWN_PROFILE, RECENT, Recent, SETTINGS, Settings, TABLES, files, guarded};

pub struct Restored {
    /// The backup of what was stored before, if anything was.
    pub kept: Option<PathBuf>,
    pub has_other_profile: bool,
}

/// The folder must be locked, and nothing else may write to it. After an error it is as it was, or else
/// [`swap::is_halfway`].
pub fn restore(data: &Path, archive: &Path) -> Result<Restored, Problem> {
    archive::verify(archive)?;
    swap::conclude(data)?;
    let present = Contents::of(data)?;
    let kept = (!present.is_empty()).then(|| free_path(&backups_folder(data), BEFORE_RESTORE));
    kept.iter().try_for_each(|kept| present.write(data, kept))?;
    let profile = || fs::read(data.join(OWN_PROFILE)).ok();
    let profile_before = profile();
    let new = swap::begin(data).inspect_err(|_| drop(swap::conclude(data)))?;
    let decide = || {
        unpack(archive, &new)?;
        bring_up_to_date(data, &new).map_err(|problem| {
            if files::is_later(&problem) { backup::later(files::name_of(archive)) } else { problem }
        })?;
        keep_links(data, &new, &present.links)?;
        let folders = WalkDir::new(&new).into_iter().flatten().filter(|entry| entry.file_type().is_dir());
        folders.into_iter().try_for_each(|folder| files::sync_folder(folder.path()))?;
        swap::decide(data)
    };
    let decided = decide();
    match swap::conclude(data)? {
        Some(Ending::Finished) => Ok(Restored { kept, has_other_profile: profile() != profile_before }),
        _ => {
            // Nothing was replaced, and the room may be short.
            let _ = kept.as_deref().map(files::remove);
            Err(decided.err().unwrap_or_else(backup::restore_undone))
        }
    }
}

fn unpack(archive: &Path, new: &Path) -> Result<(), Problem> {
    archive::read(archive, |name, item| {
        let path = new.join(name);
        let write = || {
            let Item::File { bytes, mode, modified } = item else { return fs::create_dir_all(&path) };
            fs::create_dir_all(path.parent().unwrap_or(new))?;
            let mut file = File::create_new(&path)?;
            io::copy(bytes, &mut file)?;
            // Not every file system has these.
            let _ = UNIX_EPOCH.checked_add(Duration::from_secs(modified)).map(|time| file.set_modified(time));
            let _ = file.set_permissions(Permissions::from_mode(mode & 0o777 | 0o400));
            file.sync_all()
        };
        write().map_err(files::not_saved(name))
    })
}

/// A restore changes neither the tool in the machine nor the part in its chuck. A damaged file is left to be set
/// aside as any other, but one of a later version would keep Pult from starting.
fn bring_up_to_date(data: &Path, new: &Path) -> Result<(), Problem> {
    fn unless_later<T>(read: Result<Option<T>, Problem>) -> Result<Option<T>, Problem> {
        read.or_else(|problem| if files::is_later(&problem) { Err(problem) } else { Ok(None) })
    }
    unless_later(files::peek(&new.join(SETTINGS), Settings::parse))?;
    for machine in fs::read_dir(new.join(MACHINES)).into_iter().flatten().flatten().filter(|it| it.path().is_dir()) {
        let (folder, present) = (machine.path(), data.join(MACHINES).join(machine.file_name()).join(TABLES));
        let tool = guarded::peek(&present, Tables::parse).ok().flatten().map_or(0, |tables| tables.tool);
        for path in [folder.join(TABLES), guarded::good_copy(&folder.join(TABLES))] {
            let read = unless_later(guarded::read_whole(&path, Tables::parse))?;
            if let Some((tables, _)) = read.filter(|(tables, _)| tables.tool != tool) {
                files::replace(&path, guarded::framed(&Tables { tool, ..tables }.to_toml()))?;
            }
        }
        unless_later(files::peek(&folder.join(RECENT), |text| Recent::parse(text, data)))?;
        Journal::in_folder(data, &folder).forget_resume_point()?;
    }
    Ok(())
}

/// No backup holds them, so they stay, where the backup has nothing in their place.
fn keep_links(data: &Path, new: &Path, links: &[PathBuf]) -> Result<(), Problem> {
    for name in links {
        let path = new.join(name);
        if path.symlink_metadata().is_err_and(|error| error.kind() == io::ErrorKind::NotFound) {
            files::make_folder(path.parent().unwrap_or(new))?;
            fs::read_link(data.join(name)).and_then(|target| symlink(target, &path)).map_err(files::not_saved(name))?;
        }
    }
    Ok(())
}

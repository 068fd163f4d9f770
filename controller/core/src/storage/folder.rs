//! The data folder as a whole: one Pult at a time, and nothing left in it by one that was killed.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use pult_model::Problem;
use pult_model::problem::machine;
use walkdir::WalkDir;

use super::backup::swap;
use super::files;

/// `--data` may name a folder that holds much else.
const MOST_SWEPT: usize = 200_000;

/// The system's lock on the folder itself: it needs no room on the disk, and ends with the process.
pub struct Lock(Option<File>);

impl Lock {
    /// A folder that cannot be made needs no lock, and says so at the first save.
    pub fn take(data: &Path) -> Result<Self, Problem> {
        let Ok(folder) = fs::create_dir_all(data).and_then(|()| File::open(Path::new(".").join(data))) else {
            return Ok(Self(None));
        };
        match folder.try_lock() {
            Err(TryLockError::WouldBlock) => Err(machine::data_in_use(data)),
            _ => Ok(Self(Some(folder))),
        }
    }

    /// Also clears up, and tells what has become of a restore that was broken off.
    pub fn take_and_tidy(data: &Path) -> Result<(Self, Option<Problem>), Problem> {
        let lock = Self::take(data)?;
        let told = swap::conclude(data)?.map(swap::Ending::told);
        sweep(data, usize::MAX);
        Ok((lock, told))
    }
}

impl Drop for Lock {
    /// Closing is not enough while a process that is being started holds a copy of the descriptor.
    fn drop(&mut self) {
        let _ = self.0.as_ref().map(File::unlock);
    }
}

/// Removes the temporary files of writes that never ended.
pub fn sweep(folder: &Path, depth: usize) {
    let entries = WalkDir::new(folder).min_depth(1).max_depth(depth).into_iter().take(MOST_SWEPT).flatten();
    for entry in entries.filter(|entry| files::is_temporary(entry.file_name())).collect::<Vec<_>>() {
        // What cannot be removed does no harm.
        let _ =
            if entry.file_type().is_dir() { fs::remove_dir_all(entry.path()) } else { fs::remove_file(entry.path()) };
    }
}

/// How a path is stored: from the data folder if it lies there, so that the folder can be moved or restored elsewhere.
pub fn to_stored(data: &Path, path: &Path) -> PathBuf {
    let path = files::absolute(path);
    let within =
        [files::absolute(data), files::identity(data)].into_iter().find_map(|data| path.strip_prefix(data).ok());
    within.unwrap_or(&path).to_owned()
}

pub fn from_stored(data: &Path, stored: &Path) -> PathBuf {
    files::absolute(&data.join(stored))
}

//! Reading and writing files so that a power cut or a slip of the hand loses nothing.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use pult_model::problem::file;
use pult_model::{Problem, text};
use tempfile::NamedTempFile;

/// For profiles, tables and settings.
const MAX_TEXT_BYTES: u64 = 16 << 20;
/// How the name of a file begins while it is being written.
pub const TEMPORARY: &str = ".pult-tmp-";

pub fn unreadable(path: &Path) -> impl Fn(io::Error) -> Problem + Copy {
    move |error| match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => file::missing(path),
        ErrorKind::PermissionDenied => file::forbidden(path),
        ErrorKind::IsADirectory => file::is_folder(path),
        _ => file::unreadable(path, error.to_string()),
    }
}

pub fn read_bytes(path: &Path, most: u64) -> Result<Vec<u8>, Problem> {
    let explain = unreadable(path);
    let opened = File::open(path).map_err(explain)?;
    let size = opened.metadata().map_err(explain)?.len();
    let mut bytes = Vec::new();
    if size <= most {
        bytes.reserve_exact(size as usize + 1);
        opened.take(most + 1).read_to_end(&mut bytes).map_err(explain)?;
    }
    if size.max(bytes.len() as u64) > most { Err(file::too_large(path, most >> 20)) } else { Ok(bytes) }
}

/// A small text file, in any encoding that an editor may have saved it in.
pub fn read_text(path: &Path) -> Result<String, Problem> {
    let decoded = text::read(read_bytes(path, MAX_TEXT_BYTES)?);
    decoded.map(|decoded| decoded.text).map_err(|problem| problem.in_file(path))
}

pub fn modified(path: &Path) -> Option<SystemTime> {
    fs::metadata(path).and_then(|metadata| metadata.modified()).ok()
}

pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = OsString::from(path);
    name.push(suffix);
    name.into()
}

pub fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

pub fn is_temporary(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(TEMPORARY.as_bytes())
}

pub fn not_saved(path: &Path) -> impl Fn(io::Error) -> Problem {
    move |error| file::write_failed(path, &error)
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."))
}

fn sync(folder: &Path) -> io::Result<()> {
    File::open(folder)?.sync_all()
}

/// Makes the names in it outlast a power cut.
pub fn sync_folder(folder: &Path) -> Result<(), Problem> {
    sync(folder).map_err(not_saved(folder))
}

fn make_synced(folder: &Path) -> io::Result<()> {
    let fresh: Vec<_> = folder.ancestors().take_while(|it| *it != Path::new("") && !it.exists()).collect();
    fs::create_dir_all(folder)?;
    fresh.into_iter().try_for_each(|fresh| sync(folder_of(fresh)))
}

pub fn make_folder(path: &Path) -> Result<(), Problem> {
    make_synced(path).map_err(not_saved(path))
}

fn temporary_beside(path: &Path) -> io::Result<NamedTempFile> {
    make_synced(folder_of(path))?;
    tempfile::Builder::new().prefix(TEMPORARY).make_in(folder_of(path), |path| File::create_new(path))
}

/// After a power cut the file is either the old one or the new one.
pub fn replace(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), Problem> {
    replace_with(path, |fresh| fresh.as_file().write_all(contents.as_ref()).map_err(not_saved(path)))
}

pub fn replace_with(path: &Path, fill: impl FnOnce(&NamedTempFile) -> Result<(), Problem>) -> Result<(), Problem> {
    let fresh = temporary_beside(path).map_err(not_saved(path))?;
    fill(&fresh)?;
    if let Ok(old) = fs::metadata(path) {
        // Not every file system has permissions.
        let _ = fresh.as_file().set_permissions(old.permissions());
    }
    let put_in_place = || {
        fresh.as_file().sync_all()?;
        fresh.persist(path)?;
        sync(folder_of(path))
    };
    put_in_place().map_err(not_saved(path))
}

/// Why this many bytes cannot be written beside this file now, for a writer that does not tell.
pub fn obstacle(path: &Path, bytes: usize) -> Option<Problem> {
    temporary_beside(path).and_then(|fresh| fresh.as_file().write_all(&vec![0; bytes])).map_err(not_saved(path)).err()
}

pub fn rename(from: &Path, to: &Path) -> Result<(), Problem> {
    let folder = folder_of(to);
    make_synced(folder).and_then(|()| fs::rename(from, to)).and_then(|()| sync(folder)).map_err(not_saved(to))
}

/// A file that is not there needs no removing.
pub fn remove(path: &Path) -> Result<(), Problem> {
    if path.symlink_metadata().is_ok() { fs::remove_file(path).map_err(not_saved(path)) } else { Ok(()) }
}

/// The same for every path that leads to one file.
pub fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| absolute(path))
}

pub fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.to_owned())
}

/// Whether a file was refused as a newer Pult's.
pub fn is_later(problem: &Problem) -> bool {
    problem.code == file::version(0, 0).code
}

/// Reads a file of ours, or gives `None` if there is none.
pub fn peek<T>(path: &Path, parse: impl Fn(&str) -> Result<T, Problem>) -> Result<Option<T>, Problem> {
    match read_text(path) {
        Ok(text) => parse(&text).map(Some).map_err(|problem| problem.in_file(path)),
        Err(problem) if problem.code == file::missing("").code => Ok(None),
        Err(problem) => Err(problem),
    }
}

pub fn place_for_damaged(path: &Path) -> PathBuf {
    (1..).map(|number| with_suffix(path, &format!(".damaged-{number}"))).find(|kept| !kept.exists()).unwrap_or_default()
}

pub fn first_damaged(path: &Path) -> PathBuf {
    with_suffix(path, ".damaged-1")
}

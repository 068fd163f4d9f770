//! A backup's file: a tar archive in gzip, whose checksum covers every name and every byte.

use std::cell::Cell;
use std::collections::HashMap;
use std::fs::{File, Metadata};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Component, Path, PathBuf};

use flate2::Compression;
use flate2::bufread::MultiGzDecoder;
use flate2::write::GzEncoder;
use pult_model::problem::{backup, file};
use pult_model::{Problem, document};
use tar::{Archive, Builder, EntryType, Header};
use walkdir::{DirEntry, WalkDir};

use super::swap;
use crate::storage::files;

const VERSION: u32 = 1;
const MANIFEST: &str = "pult-backup.toml";
const GZIP_MAGIC: [u8; 2] = [0x1F, 0x8B];
const MOST_BYTES: u64 = 8 << 30;
const MOST_ENTRIES: usize = 100_000;
const LONGEST_PATH: usize = 2048;
/// What may lie between two files, or after the last: headers, a long name and padding.
const LONGEST_GAP: u64 = 1 << 20;

/// What the data folder holds, by the paths within it.
#[derive(Default)]
pub struct Contents {
    kept: Vec<PathBuf>,
    /// What they lead to does not lie in the folder.
    pub links: Vec<PathBuf>,
}

pub enum Item<'a> {
    Folder,
    File { bytes: &'a mut dyn Read, mode: u32, modified: u64 },
}

fn too_large(path: &Path) -> Problem {
    backup::too_large(files::name_of(path), MOST_BYTES >> 30, MOST_ENTRIES)
}

fn belongs(name: &Path) -> bool {
    !name.iter().next().is_some_and(swap::stays) && !name.iter().any(files::is_temporary)
}

impl Contents {
    pub fn of(data: &Path) -> Result<Self, Problem> {
        let name_of = |entry: &DirEntry| entry.path().strip_prefix(data).unwrap_or(entry.path()).to_owned();
        // An archive unpacked here by hand leaves its manifest, and earlier versions kept a lock for each machine.
        let is_users = |name: &Path| name != MANIFEST && !(name.starts_with("machines") && name.ends_with("lock"));
        let entries = WalkDir::new(data).min_depth(1).sort_by_file_name().into_iter();
        let (mut contents, mut bytes) = (Self::default(), 0_u64);
        for entry in entries.filter_entry(|entry| belongs(&name_of(entry)) && is_users(&name_of(entry))) {
            let found = entry.and_then(|entry| Ok((name_of(&entry), entry.metadata()?)));
            let (name, metadata) = found.map_err(|error| {
                let path = error.path().unwrap_or(data).to_owned();
                files::unreadable(&path)(error.into())
            })?;
            if metadata.is_symlink() {
                contents.links.push(name);
            } else if metadata.is_dir() || metadata.is_file() {
                bytes = bytes.saturating_add(metadata.len());
                contents.kept.push(name);
            }
            if bytes >= MOST_BYTES || contents.kept.len() >= MOST_ENTRIES {
                return Err(too_large(data));
            }
        }
        Ok(contents)
    }

    pub fn is_empty(&self) -> bool {
        self.kept.is_empty()
    }

    /// The archive is read back before it gets its name.
    pub fn write(&self, data: &Path, target: &Path) -> Result<(), Problem> {
        files::replace_with(target, |fresh| {
            let mut archive = Builder::new(GzEncoder::new(fresh.as_file(), Compression::fast()));
            let manifest = format!("version = {VERSION}\n");
            let mut header = plain_header(EntryType::Regular, manifest.len() as u64);
            header.set_mtime(chrono::Utc::now().timestamp().try_into().unwrap_or(0));
            archive.append_data(&mut header, MANIFEST, manifest.as_bytes()).map_err(files::not_saved(target))?;
            for name in &self.kept {
                let path = data.join(name);
                let opened = File::open(&path).and_then(|file| Ok((file.metadata()?, file)));
                let (metadata, file) = opened.map_err(files::unreadable(&path))?;
                append(&mut archive, name, &metadata, file).map_err(files::not_saved(target))?;
            }
            archive.into_inner().and_then(GzEncoder::finish).map_err(files::not_saved(target))?;
            verify(fresh.path()).map_err(|_| backup::damaged(files::name_of(target)))
        })
    }
}

fn plain_header(kind: EntryType, size: u64) -> Header {
    let mut header = Header::new_gnu();
    header.set_entry_type(kind);
    header.set_size(size);
    header.set_mode(0o644);
    header.set_uid(0);
    header.set_gid(0);
    header
}

fn append(archive: &mut Builder<impl Write>, name: &Path, metadata: &Metadata, file: File) -> io::Result<()> {
    let (kind, size) = if metadata.is_dir() { (EntryType::Directory, 0) } else { (EntryType::Regular, metadata.len()) };
    let (mut header, mut bytes) = (plain_header(kind, size), file.take(size));
    header.set_mode(metadata.mode() & 0o777);
    header.set_mtime(metadata.mtime().try_into().unwrap_or(0));
    archive.append_data(&mut header, name, &mut bytes)?;
    // Another program has shortened it meanwhile.
    if bytes.limit() == 0 { Ok(()) } else { Err(io::ErrorKind::UnexpectedEof.into()) }
}

/// Gives no more than it is allowed to: the tar reader would hold a name of any length in memory.
struct Rationed<'a, R>(R, &'a Cell<u64>);

impl<R: Read> Read for Rationed<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.set(self.1.get().checked_sub(count as u64).ok_or(io::ErrorKind::InvalidData)?);
        Ok(count)
    }
}

/// A path that stays within the data folder.
fn plain_name(written: &Path) -> Option<PathBuf> {
    let is_plain = |part| match part {
        Component::Normal(part) => part.len() <= 255 && !part.as_encoded_bytes().contains(&0),
        _ => false,
    };
    let name: PathBuf = written.components().filter(|part| *part != Component::CurDir).collect();
    (name.components().all(is_plain) && name.as_os_str().len() <= LONGEST_PATH && belongs(&name)).then_some(name)
}

pub fn verify(path: &Path) -> Result<(), Problem> {
    read(path, |_, _| Ok(()))
}

/// Gives each entry to `take`. Only at the end is it known that they were sound.
pub fn read(path: &Path, mut take: impl FnMut(&Path, Item) -> Result<(), Problem>) -> Result<(), Problem> {
    let own_name = files::name_of(path);
    let damaged = |_| backup::damaged(&own_name);
    if path.exists() && !path.is_file() {
        return Err(if path.is_dir() { file::is_folder(path) } else { backup::foreign(&own_name) });
    }
    let mut packed = BufReader::new(File::open(path).map_err(files::unreadable(path))?);
    if !packed.fill_buf().map_err(files::unreadable(path))?.starts_with(&GZIP_MAGIC) {
        return Err(backup::foreign(&own_name));
    }
    let ration = Cell::new(LONGEST_GAP);
    let mut archive = Archive::new(Rationed(MultiGzDecoder::new(packed), &ration));
    let (mut is_folder_by_name, mut bytes) = (HashMap::new(), 0_u64);
    for (count, entry) in archive.entries().map_err(damaged)?.enumerate() {
        let mut entry = entry.map_err(damaged)?;
        let (header, size, written) = (entry.header().clone(), entry.size(), entry.path().map_err(damaged)?);
        bytes = bytes.saturating_add(size);
        if bytes > MOST_BYTES + LONGEST_GAP || count > MOST_ENTRIES {
            return Err(too_large(path));
        }
        let is_folder = header.entry_type().is_dir();
        let name = plain_name(&written).filter(|_| is_folder || header.entry_type().is_file());
        let name = name.filter(|name| is_new(&mut is_folder_by_name, name, is_folder));
        let shown = || written.to_string_lossy().chars().take(80).collect::<String>();
        let name = name.ok_or_else(|| backup::unsafe_entry(&own_name, shown()))?;
        ration.set(size + LONGEST_GAP);
        let mut content = entry.by_ref().take(size);
        if is_folder {
            take(&name, Item::Folder)?;
        } else if name == Path::new(MANIFEST) {
            let text = io::read_to_string(content.by_ref().take(LONGEST_GAP)).map_err(damaged)?;
            let refused =
                |problem| if files::is_later(&problem) { backup::later(&own_name) } else { backup::damaged(&own_name) };
            document::read(&text, VERSION, |_| Ok(())).map_err(refused)?;
        } else {
            let (mode, modified) = (header.mode().map_err(damaged)?, header.mtime().unwrap_or(0));
            take(&name, Item::File { bytes: &mut content, mode, modified })?;
        }
        io::copy(&mut content, &mut io::sink()).map_err(damaged)?;
        if content.limit() > 0 {
            return Err(backup::damaged(&own_name));
        }
        ration.set(LONGEST_GAP);
    }
    // The checksum comes last.
    io::copy(&mut archive.into_inner(), &mut io::sink()).map_err(damaged)?;
    if is_folder_by_name.get(Path::new(MANIFEST)) == Some(&false) { Ok(()) } else { Err(backup::foreign(&own_name)) }
}

/// No file may come twice, or also be a folder.
fn is_new(is_folder_by_name: &mut HashMap<PathBuf, bool>, name: &Path, is_folder: bool) -> bool {
    let has_room = is_folder_by_name.len() <= 2 * MOST_ENTRIES;
    let mut note = |name: &Path, is_folder: bool| {
        is_folder_by_name.insert(name.to_owned(), is_folder).is_none_or(|was_folder| was_folder && is_folder)
    };
    has_room && note(name, is_folder) && name.ancestors().skip(1).all(|folder| note(folder, true))
}

//! Problems with files: profiles, tables, settings and themes, and reading or writing any file.

use std::io::{Error, ErrorKind};
use std::path::Path;

/// Names the usual causes in the user's language.
pub fn write_failed(path: &Path, error: &Error) -> crate::Problem {
    match error.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => disk_full(path),
        ErrorKind::ReadOnlyFilesystem => disk_read_only(path),
        ErrorKind::PermissionDenied => write_forbidden(path),
        _ => not_saved(path, error.to_string()),
    }
}

problems! {
    Error missing "file-missing" (path);
    Error forbidden "file-forbidden" (path);
    Error is_folder "file-is-folder" (path);
    Error unreadable "file-unreadable" (path, reason);
    Error too_large "file-too-large" (path, megabytes);
    Error not_saved "file-not-saved" (path, reason);
    Error disk_full "file-disk-full" (path);
    Error disk_read_only "file-disk-read-only" (path);
    Error write_forbidden "file-write-forbidden" (path);
    Warning set_aside "file-set-aside" (path, kept, line);
    Warning copy_used "file-copy-used" (path);
    Warning beyond_repair "file-beyond-repair" (path, kept);
    Error lost "file-lost" (path);
    Error cut_short "file-cut-short" ();
    Error syntax "toml-syntax" (reason);
    Error version "toml-version" (found, known);
    Error key_missing "key-missing" (key, allowed);
    Error key_unknown "key-unknown" (key, allowed);
    Error not_a_choice "key-not-a-choice" (key, found, allowed);
    Error not_a_number "key-not-a-number" (key, found, min, max);
    Error not_whole "key-not-whole" (key, found, min, max);
    Error not_text "key-not-text" (key, found);
    Error not_a_table "key-not-a-table" (key, found);
    Error not_a_name "key-not-a-name" (key, found);
    Error not_a_colour "key-not-a-colour" (key, found);
    Error unknown_machine "unknown-machine" (name, allowed);
}

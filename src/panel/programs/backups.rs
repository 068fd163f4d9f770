//! The backups, as a view of the Programs page.

use pult_core::State;
use pult_core::backup::Backup;
use pult_model::backup::BackupRequest;
use pult_model::bus::Request;

use super::wording::{dated, size};
use super::{Browser, LibraryDeed, View};
use crate::language::Words;
use crate::panel::dialog::Dialog;
use crate::panel::keyboard::Question;
use crate::panel::keys::{Deed, Key};

pub fn key(name: &str, page: &Browser, state: &State) -> Option<Key> {
    let (chosen, title) = page.chosen_backup.clone().unwrap_or_default();
    let asking = |topic, request| {
        let request = Request::Backup(request);
        let refusal = state.refusal(&request);
        Key::doing(Deed::Open(Dialog::Question(Question::consent(topic, &title, request)))).unless(refusal)
    };
    Some(match name {
        "library-backups" => {
            Key::doing(Deed::Library(LibraryDeed::Toggle(View::Backups))).lit(page.view == View::Backups)
        }
        "backup-make" => Key::sending(Request::Backup(BackupRequest::Make), state),
        "backup-restore" => asking("backups-restore", BackupRequest::Restore(chosen)),
        "backup-erase" => asking("backups-erase", BackupRequest::Erase(chosen)),
        _ => return None,
    })
}

/// One that has been renamed goes by its name.
pub fn title(backup: &Backup, words: &Words) -> String {
    backup.made.map_or_else(|| backup.name.clone(), |made| dated(made, "%H:%M:%S", words))
}

pub fn details(backup: &Backup, words: &Words) -> String {
    let remark = backup.is_before_restore.then(|| words.text("backups-before-restore"));
    let name = (backup.made.is_some() && remark.is_none()).then(|| backup.name.clone());
    [size(backup.bytes, words)].into_iter().chain(remark).chain(name).collect::<Vec<_>>().join(" · ")
}

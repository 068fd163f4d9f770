//! The library's keys.

use pult_model::bus::{Mode, Request};
use pult_model::edit::{EditorRequest, LibraryRequest};
use pult_model::problem::{editor, machine};
use pult_model::transfer::in_folder;

use super::{LibraryDeed, View, backups, split_name, transfer};
use crate::panel::dialects;
use crate::panel::dialog::Dialog;
use crate::panel::keyboard::Question;
use crate::panel::keys::{Deed, Key, Sight};

pub fn key(name: &str, sight: &Sight) -> Option<Key> {
    let (state, page) = (&*sight.state, &sight.library);
    if let Some(key) = backups::key(name, page, state).or_else(|| transfer::key(name, page, state)) {
        return Some(key);
    }
    let (entry, subject) = (page.chosen_entry(state), page.subject(state));
    let needs_subject = subject.is_none().then(editor::nothing_chosen);
    let needs_program = entry.is_none().then(editor::nothing_chosen);
    let subject = subject.unwrap_or_default().to_owned();
    let refusal = |request| state.refusal(&Request::Library(request));
    let own = |deed| Key::doing(Deed::Library(deed));
    let asking = |question| Key::doing(Deed::Open(Dialog::Question(question)));
    let naming = |topic, folder: &str, offered: &str, request: Box<dyn Fn(String) -> LibraryRequest>| {
        let folder = folder.to_owned();
        asking(Question::text(topic, &subject, offered, move |name| {
            Ok(Request::Library(request(in_folder(&folder, name))))
        }))
        .unless(state.memory_refusal())
    };
    let is_held = || needs_subject.clone().or_else(|| refusal(LibraryRequest::Erase(subject.clone())));
    let ((folder, own_name), from) = (split_name(&subject), subject.clone());
    Some(match name {
        "program-refresh" => Key::sending(Request::ListPrograms, state),
        "program-select" => {
            Key::sending(Request::SetMode(Mode::Auto), state).unless(state.program.is_none().then(machine::no_program))
        }
        "program-edit" => {
            let path = entry.map(|entry| entry.path.clone()).unwrap_or_default();
            Key::sending(Request::Editor(EditorRequest::Open(path)), state).unless(needs_program)
        }
        "program-new" => {
            let dialect = state.profile.dialect;
            let unsaved = state.desk.editing.as_ref().and_then(|editing| editing.require_saved().err());
            let request = move |name| LibraryRequest::New(with_extension(name), dialect);
            naming("library-new", &page.folder, "", Box::new(request)).unless(unsaved)
        }
        "folder-new" => naming("library-new-folder", &page.folder, "", Box::new(LibraryRequest::NewFolder)),
        "program-copy" => {
            let request = move |to| LibraryRequest::Copy { from: from.clone(), to: like(&from, to) };
            naming("library-copy", folder, "", Box::new(request)).unless(needs_program)
        }
        "program-rename" => {
            let is_program = entry.is_some();
            let request = move |to| LibraryRequest::Rename {
                from: from.clone(),
                to: if is_program { like(&from, to) } else { to },
            };
            naming("library-rename", folder, own_name, Box::new(request)).unless(is_held())
        }
        "program-move" => match &page.carried {
            None => own(LibraryDeed::PickUp(subject.clone())).unless(is_held()),
            Some(from) => {
                let to = in_folder(&page.folder, split_name(from).1);
                let request = (to != *from).then(|| LibraryRequest::Rename { from: from.clone(), to });
                own(LibraryDeed::PutDown(request)).lit(true)
            }
        },
        "program-erase" => {
            let topic = if entry.is_some() { "library-erase" } else { "library-erase-folder" };
            asking(Question::consent(topic, &subject, Request::Library(LibraryRequest::Erase(from)))).unless(is_held())
        }
        "library-bin" => own(LibraryDeed::Toggle(View::Bin)).lit(page.view == View::Bin),
        "bin-restore" => {
            let chosen = page.chosen_in_bin.filter(|number| state.desk.bin.iter().any(|it| it.number == *number));
            Key::sending(Request::Library(LibraryRequest::Restore(chosen.unwrap_or(0))), state)
                .unless(chosen.is_none().then(editor::nothing_chosen))
        }
        "bin-empty" => asking(Question::consent("library-empty-bin", "", Request::Library(LibraryRequest::EmptyBin)))
            .unless(refusal(LibraryRequest::EmptyBin)),
        _ => {
            let dialect = dialects::named(name.strip_prefix("dialect-")?)?;
            match entry.filter(|_| !page.shows_selected(state)) {
                Some(entry) => Key::sending(Request::Library(LibraryRequest::SetDialect(from, dialect)), state)
                    .lit(entry.dialect == dialect),
                None if page.shows_selected(state) => Key::sending(Request::SetDialect(dialect), state)
                    .lit(state.program.as_ref().is_some_and(|program| program.dialect == dialect)),
                None => Key::sending(Request::SetDialect(dialect), state).unless(needs_program),
            }
        }
    })
}

pub(super) fn with_extension(name: String) -> String {
    like(".nc", name)
}

/// A name that is typed with no extension gets that of `model`.
fn like(model: &str, name: String) -> String {
    let own = split_name(&name).1;
    match split_name(model).1.rsplit_once('.').filter(|_| !own.is_empty() && !own.contains('.')) {
        Some((_, extension)) => format!("{name}.{extension}"),
        None => name,
    }
}

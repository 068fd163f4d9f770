//! Sticks, shared folders and the serial line, as a view of the Programs page.

use std::path::PathBuf;

use pult_core::{CarriedItem, Carrier, State};
use pult_model::bus::Request;
use pult_model::transfer::{Location, TransferRequest, in_folder};
use pult_ui::Row;

use super::keys::with_extension;
use super::wording::{date, size};
use super::{Browser, LibraryDeed, View};
use crate::language::Words;
use crate::panel::dialog::Dialog;
use crate::panel::fonts::visible;
use crate::panel::keyboard::Question;
use crate::panel::keys::{Deed, Key};
use crate::panel::symbols;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Chosen {
    #[default]
    Nothing,
    Line,
    File(PathBuf),
}

#[derive(Clone, Copy)]
pub enum Place<'a> {
    Line,
    Carrier(usize, &'a Carrier),
    Up(&'a Location),
    Item(usize, &'a Location, &'a CarriedItem),
}

pub fn places(state: &State) -> Vec<Place<'_>> {
    let shown = &state.transfer;
    let Some(at) = &shown.at else {
        let carriers = shown.carriers.iter().zip(1..).map(|(carrier, number)| Place::Carrier(number, carrier));
        return carriers.chain(state.profile.transfer.line.as_ref().map(|_| Place::Line)).collect();
    };
    [Place::Up(at)]
        .into_iter()
        .chain(shown.items.iter().zip(1..).map(|(item, number)| Place::Item(number, at, item)))
        .collect()
}

impl Place<'_> {
    /// What a touch chooses, and where it leads.
    pub fn touch(self) -> (Chosen, Option<Request>) {
        let within = |at: &Location, folder| Location { root: at.root.clone(), folder };
        let to = match self {
            Self::Line => return (Chosen::Line, None),
            Self::Item(_, _, item) if item.bytes.is_some() => return (Chosen::File(item.file.clone()), None),
            Self::Item(_, at, item) => Some(within(at, at.folder.join(&item.file))),
            Self::Carrier(_, carrier) => Some(Location { root: carrier.root.clone(), folder: PathBuf::new() }),
            Self::Up(at) => at.folder.parent().map(|parent| within(at, parent.to_owned())),
        };
        (Chosen::Nothing, Some(Request::Transfer(TransferRequest::Browse(to))))
    }

    pub fn row(self, chosen: &Chosen, state: &State, words: &Words) -> Row {
        let title = |root: &PathBuf| root.file_name().unwrap_or(root.as_os_str()).to_string_lossy().into_owned();
        let (name, text, detail, symbol) = match self {
            Self::Line => {
                let line = state.profile.transfer.line.iter();
                let told = line.map(|it| {
                    words.format("channel-host-detail", &[("port", (&it.port).into()), ("baud", it.baud.into())])
                });
                ("channel-host".to_owned(), words.text("channel-host"), told.collect(), "plug")
            }
            Self::Carrier(number, Carrier { root, is_stick }) => {
                let (kind, symbol) = if *is_stick { ("channel-stick", "stick") } else { ("channel-folder", "folder") };
                (format!("carrier-{number}"), title(root), format!("{} · {}", words.text(kind), root.display()), symbol)
            }
            Self::Up(at) => {
                let path = PathBuf::from(title(&at.root)).join(&at.folder);
                ("folder-up".to_owned(), path.display().to_string(), words.text("library-up"), "up")
            }
            Self::Item(number, _, CarriedItem { name, bytes, modified, .. }) => {
                let details = |bytes| {
                    [size(bytes, words)].into_iter().chain(date(*modified, words)).collect::<Vec<_>>().join(" · ")
                };
                let detail = bytes.map_or_else(|| words.text("library-is-folder"), details);
                (format!("carried-{number}"), name.clone(), detail, if bytes.is_some() { "program" } else { "folder" })
            }
        };
        let current = *chosen != Chosen::Nothing && self.touch().0 == *chosen;
        Row {
            name: name.into(),
            text: visible(&text),
            detail: visible(&detail),
            current,
            picture: symbols::named(symbol),
            ..Row::default()
        }
    }
}

pub fn note(page: &Browser, state: &State, words: &Words) -> String {
    if places(state).is_empty() {
        return words.text("transfer-empty");
    }
    let name = page.chosen_entry(state).map_or("none", |entry| &entry.name);
    words.format("transfer-note", &[("folder", format!("/{}", page.folder).into()), ("name", name.into())])
}

pub fn key(name: &str, page: &Browser, state: &State) -> Option<Key> {
    let sending = |request| Key::sending(Request::Transfer(request), state);
    let program = || page.chosen_entry(state).map(|entry| entry.name.clone()).unwrap_or_default();
    let is_line = page.chosen_place == Chosen::Line && state.transfer.at.is_none();
    Some(match name {
        "library-transfer" => {
            Key::doing(Deed::Library(LibraryDeed::Toggle(View::Transfer))).lit(page.view == View::Transfer)
        }
        "io-export" if is_line => sending(TransferRequest::Send(program())),
        "io-export" => sending(TransferRequest::Export(program())),
        "io-import" if is_line => receiving(page, state),
        "io-import" => importing(page, state),
        "io-stop" => sending(TransferRequest::Stop),
        "io-eject" => sending(TransferRequest::Eject),
        _ => return None,
    })
}

fn receiving(page: &Browser, state: &State) -> Key {
    let folder = page.folder.clone();
    let request =
        move |name: &str| Request::Transfer(TransferRequest::Receive(with_extension(in_folder(&folder, name))));
    // Only what is wrong with the name can be put right in the dialog.
    let refusal = state.refusal(&request("")).filter(|it| !it.code.starts_with("library-"));
    Key::doing(Deed::Open(Dialog::Question(Question::text("transfer-receive", "", "", move |name| Ok(request(name))))))
        .unless(refusal)
}

fn importing(page: &Browser, state: &State) -> Key {
    let item = state.transfer.items.iter().find(|item| page.chosen_place == Chosen::File(item.file.clone()));
    let namesake = item.and_then(|item| state.namesake(&page.folder, item));
    let file = item.map(|item| item.file.clone()).unwrap_or_default();
    let request =
        Request::Transfer(TransferRequest::Import { file, folder: page.folder.clone(), replaces: namesake.is_some() });
    let key = Key::sending(request.clone(), state);
    match namesake {
        Some(name) => {
            Key { deed: Deed::Open(Dialog::Question(Question::consent("transfer-replace", name, request))), ..key }
        }
        None => key,
    }
}

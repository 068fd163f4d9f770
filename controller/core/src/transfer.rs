//! What the core tells of sticks, shared folders and the serial line, and which of their requests it allows.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::SystemTime;

use pult_model::Problem;
use pult_model::edit::LibraryRequest;
use pult_model::problem::{editor, machine, stream, transfer};
use pult_model::transfer::{Location, TransferRequest, in_folder};

use crate::rules::{Verdict, require};
use crate::state::State;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Transfer {
    pub carriers: Arc<Vec<Carrier>>,
    pub at: Option<Location>,
    /// Those at `at`: the folders, and then the files.
    pub items: Arc<Vec<CarriedItem>>,
    /// What the serial line is doing.
    pub on_line: Option<Problem>,
    /// A copy or an eject is under way.
    pub(crate) is_copying: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Carrier {
    pub root: PathBuf,
    pub is_stick: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct CarriedItem {
    /// As the carrier has it, which need not be UTF-8.
    pub file: PathBuf,
    /// As the library would.
    pub name: String,
    /// None for a folder.
    pub bytes: Option<u64>,
    pub modified: Option<SystemTime>,
}

impl State {
    /// The program that an import would replace.
    pub fn namesake(&self, folder: &str, item: &CarriedItem) -> Option<&str> {
        let wanted = in_folder(folder, &item.name).to_lowercase();
        self.library.iter().map(|entry| entry.name.as_str()).find(|name| name.to_lowercase() == wanted)
    }

    pub(crate) fn allows_transfer(&self, request: &TransferRequest) -> Verdict {
        let shown = &self.transfer;
        let carrier = |at: Option<&Location>| {
            at.and_then(|at| shown.carriers.iter().find(|it| it.root == at.root)).ok_or_else(transfer::no_carrier)
        };
        let is_free =
            || carrier(shown.at.as_ref()).and_then(|it| require(!shown.is_copying, transfer::busy).map(|()| it));
        let is_listed = |name: &String| require(self.library.iter().any(|it| it.name == *name), editor::nothing_chosen);
        let line_is_free = || {
            require(self.profile.transfer.line.is_some(), transfer::no_line)?;
            require(shown.on_line.is_none(), transfer::busy)
        };
        match request {
            TransferRequest::Browse(None) => Ok(()),
            TransferRequest::Browse(at) => carrier(at.as_ref()).map(drop),
            TransferRequest::Import { file, folder, replaces } => {
                is_free()?;
                let item = shown.items.iter().find(|item| item.file == *file && item.bytes.is_some());
                match self.namesake(folder, item.ok_or_else(transfer::no_file)?) {
                    Some(name) if *replaces => self.allows_library(&LibraryRequest::Erase(name.to_owned())),
                    Some(name) => Err(editor::name_taken(name)),
                    None => Ok(()),
                }
            }
            TransferRequest::Export(name) => is_free().and_then(|_| is_listed(name)),
            TransferRequest::Eject => require(is_free()?.is_stick, transfer::not_a_stick),
            TransferRequest::Send(name) => line_is_free().and_then(|()| is_listed(name)),
            TransferRequest::Receive(name) => {
                line_is_free().and_then(|()| self.allows_library(&LibraryRequest::NewFolder(name.clone())))
            }
            TransferRequest::Stream(true) => {
                self.is_between_programs().and_then(|()| require(!self.loading, machine::loading))?;
                line_is_free()
            }
            TransferRequest::Stream(false) => self.is_between_programs(),
            TransferRequest::Wind(_) => require(self.is_streaming(), stream::not_open).and(self.is_between_programs()),
            TransferRequest::Stop if self.is_streaming() => self.is_between_programs(),
            TransferRequest::Stop => require(shown.on_line.is_some(), transfer::nothing_to_stop),
        }
    }
}

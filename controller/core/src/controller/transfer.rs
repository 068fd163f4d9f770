//! Hands transfers to their threads, and what they bring to the library. Nothing here selects or starts a program.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use pult_model::Problem;
use pult_model::bus::Mode;
use pult_model::diagnostics::Topic;
use pult_model::problem::{stream, transfer};
use pult_model::transfer::{Location, TransferRequest, in_folder};

use super::{Controller, Effect};
use crate::storage::{Arrival, Carried, CarrierWork, Clash, DeskWork};

const SURVEY_EVERY: Duration = Duration::from_secs(1);
const WATCH_EVERY: Duration = Duration::from_secs(5);

pub enum LineWork {
    Send { name: String, path: PathBuf },
    Receive(String),
    Stream,
    Stop,
}

pub enum LineNews {
    Progress(Problem),
    Received(Arrival),
    /// No bytes mean that the sender has fallen silent.
    Streamed(Vec<u8>),
    Ended(Problem),
}

#[derive(Default)]
pub(super) struct Rounds {
    survey_is_out: bool,
    surveyed_at: Duration,
    watch_is_out: bool,
    watched_at: Duration,
    /// What was last told of the watched folder.
    watch_fault: Option<Problem>,
}

impl Controller {
    pub(super) fn obey_transfer(&mut self, request: TransferRequest) {
        let state = &self.state;
        let path_of =
            |name: &str| state.library.iter().find(|it| it.name == name).map(|it| it.path.clone()).unwrap_or_default();
        let work = match (request, state.transfer.at.clone()) {
            (TransferRequest::Browse(at), _) => return self.browse(at),
            (TransferRequest::Send(name), _) => {
                let path = path_of(&name);
                return self.use_line(transfer::sending(&name, 0), LineWork::Send { name, path });
            }
            (TransferRequest::Receive(name), _) => {
                return self.use_line(transfer::receiving(&name, 0), LineWork::Receive(name));
            }
            (TransferRequest::Stream(true), _) => return self.open_stream(),
            (TransferRequest::Stream(false), _) => return self.give_up_stream(),
            (TransferRequest::Stop, _) if state.is_streaming() => {
                return self.give_up_stream();
            }
            (TransferRequest::Wind(to), _) => return self.wind_stream(to),
            (TransferRequest::Stop, _) => return self.effects.push(Effect::Line(LineWork::Stop)),
            (TransferRequest::Import { file, folder, .. }, Some(at)) => {
                let Some(item) = state.transfer.items.iter().find(|item| item.file == file) else { return };
                let (name, clash) = match state.namesake(&folder, item) {
                    Some(name) => (name.to_owned(), Clash::Replace),
                    None => (in_folder(&folder, &item.name), Clash::Renumber),
                };
                CarrierWork::Fetch { at, file, name, clash }
            }
            (TransferRequest::Export(name), Some(to)) => CarrierWork::Export { program: path_of(&name), to },
            (TransferRequest::Eject, Some(at)) => CarrierWork::Eject(at.root),
            (_, None) => return,
        };
        self.state.transfer.is_copying = true;
        self.effects.push(Effect::Carry(work));
    }

    fn browse(&mut self, at: Option<Location>) {
        (self.state.transfer.at, self.state.transfer.items) = (at, Arc::default());
        self.survey();
    }

    fn survey(&mut self) {
        (self.rounds.survey_is_out, self.rounds.surveyed_at) = (true, self.now);
        self.effects.push(Effect::Carry(CarrierWork::Survey(self.state.transfer.at.clone())));
    }

    pub(super) fn use_line(&mut self, shown: Problem, work: LineWork) {
        self.state.transfer.on_line = Some(shown);
        self.effects.push(Effect::Line(work));
    }

    /// Called at every tick.
    pub(super) fn make_rounds(&mut self) {
        let (state, rounds) = (&self.state, &mut self.rounds);
        let may_take = !state.access.is_memory_locked && !state.backups.is_restoring && state.desk.pending == 0;
        let is_due = !rounds.watch_is_out && self.now >= rounds.watched_at + WATCH_EVERY;
        if state.profile.transfer.watched.is_some() && may_take && is_due {
            rounds.watch_is_out = true;
            self.effects.push(Effect::Carry(CarrierWork::Watch));
        }
        if state.mode == Mode::Programs && !rounds.survey_is_out && self.now >= rounds.surveyed_at + SURVEY_EVERY {
            self.survey();
        }
    }

    pub(super) fn on_carried(&mut self, carried: Carried) {
        let shown = &mut self.state.transfer;
        match carried {
            Carried::Surveyed { carriers, at, items } => {
                (shown.carriers, self.rounds.survey_is_out) = (Arc::new(carriers), false);
                if at == shown.at {
                    (shown.at, shown.items) = (at.filter(|_| items.is_some()), Arc::new(items.unwrap_or_default()));
                }
            }
            Carried::Fetched(arrival) => {
                shown.is_copying = false;
                self.shelve(arrival);
            }
            Carried::Told(told) => {
                shown.is_copying = false;
                self.end_transfer(told);
                self.survey();
            }
            Carried::Found(found) => self.on_found(found),
        }
    }

    fn on_found(&mut self, found: Result<Option<Arrival>, Problem>) {
        let rounds = &mut self.rounds;
        (rounds.watch_is_out, rounds.watched_at) = (false, self.now);
        let fault = found.as_ref().err().cloned();
        let is_news = std::mem::replace(&mut rounds.watch_fault, fault.clone()) != fault;
        if let Some(fault) = fault.filter(|_| is_news) {
            self.tell_in_turn([fault]);
        }
        if let Ok(Some(arrival)) = found
            && self.state.desk.pending == 0
        {
            self.shelve(arrival);
        }
    }

    pub(super) fn on_line(&mut self, news: LineNews) {
        let shown = self.state.transfer.on_line.take();
        match news {
            LineNews::Progress(shown) => self.state.transfer.on_line = Some(shown),
            LineNews::Streamed(bytes) => {
                self.state.transfer.on_line = shown;
                self.reader.hear(&bytes);
            }
            LineNews::Received(arrival) => self.shelve(arrival),
            LineNews::Ended(why) if shown == Some(stream::open()) => self.reader.end(why),
            LineNews::Ended(told) => self.end_transfer(told),
        }
    }

    fn end_transfer(&mut self, told: Problem) {
        if told.severity == pult_model::Severity::Notice {
            self.record(Topic::Action, told.clone());
        }
        self.notify(told);
    }

    /// A lock or a restore may have come while it was on its way.
    fn shelve(&mut self, arrival: Arrival) {
        match (self.state.access.is_memory_locked, self.state.backups.is_restoring) {
            (true, _) => self.tell_in_turn([pult_model::problem::access::memory_locked()]),
            (_, true) => self.tell_in_turn([transfer::stopped()]),
            _ => self.hand_over(DeskWork::Shelve(arrival, self.state.running_program().cloned())),
        }
    }

    /// What comes unasked is only noted in the journal: it must not hide what Start is about to do.
    pub(super) fn on_arrived(&mut self, told: Option<Problem>, is_unasked: bool) {
        if is_unasked {
            self.effects.push(Effect::Carry(CarrierWork::Watched));
        } else {
            told.into_iter().for_each(|told| self.notify(told));
        }
    }
}

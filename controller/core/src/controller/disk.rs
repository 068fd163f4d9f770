//! What the controller asks of the disk, and what it makes of the work that comes back from its threads.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use pult_model::problem::machine;
use pult_model::{Dialect, Problem, Tables};

use super::{Controller, DeskDone, Effect, Task};
use crate::program::{Checked, Program};
use crate::search::Read;
use crate::storage::{Listed, Recent, Settings};

/// A macro can write to the tables faster than a disk can take it.
const SAVE_IN_RUN_EVERY: Duration = Duration::from_secs(1);

pub enum DiskWork {
    Load {
        path: PathBuf,
        dialect: Option<Dialect>,
    },
    /// Loads it again if its file, or one that it calls, has been written since.
    Refresh(Arc<Program>),
    List,
    SaveTables(Box<Tables>),
    Exchange(crate::storage::ExchangeWork),
    SaveSettings(Settings),
    SaveRecent(Recent),
    SaveDialect(PathBuf, Dialect),
}

pub enum Done {
    Loaded(Result<Program, Problem>),
    /// `None` if nothing has changed.
    Refreshed(Option<Result<Program, Problem>>),
    Listed(Listed),
    Desk(DeskDone),
    Checked(Arc<Program>, Box<Checked>),
    Read(Read),
    Journaled(Result<(), Problem>),
    Exchanged(crate::storage::Exchanged),
    Failed(Problem),
}

#[derive(Default)]
pub(super) struct Saving {
    pub tables_are_unsaved: bool,
    tables_saved_at: Duration,
}

impl Controller {
    pub(super) fn on_done(&mut self, done: Done) {
        match done {
            Done::Loaded(loaded) => self.on_loaded(Some(loaded)),
            Done::Refreshed(loaded) => {
                if loaded.is_some() {
                    self.notify(machine::program_changed());
                    // Start was pressed for the program on the screen.
                    if matches!(self.task, Task::Starting) {
                        self.task = Task::None;
                    }
                }
                self.on_loaded(loaded);
            }
            Done::Listed(listed) => {
                self.state.library = Arc::new(listed.programs);
                (self.state.desk.folders, self.state.desk.bin) = (Arc::new(listed.folders), Arc::new(listed.bin));
            }
            Done::Desk(done) => self.on_desk_done(done),
            Done::Checked(program, checked) => {
                if self.check.take_if(|check| check.program == program && check.setup == checked.setup).is_some() {
                    (self.checked_program, self.state.checked) = (Some(program), Some(Arc::from(checked)));
                }
            }
            Done::Read(read) => self.on_read(read),
            Done::Journaled(outcome) => self.on_journaled(outcome),
            Done::Exchanged(exchanged) => self.on_exchanged(exchanged),
            Done::Failed(problem) => self.notify(problem),
        }
    }

    pub(super) fn save_tables(&mut self) {
        let may_wait = matches!(self.task, Task::Run(_)) && self.now < self.saving.tables_saved_at + SAVE_IN_RUN_EVERY;
        if may_wait || !std::mem::take(&mut self.saving.tables_are_unsaved) {
            return;
        }
        let mut stored = self.state.tables.as_ref().clone();
        if let Some(own) = &self.own_tables {
            (stored.shifts[0], stored.start_point) = (own.shifts[0], own.start_point);
        }
        self.saving.tables_saved_at = self.now;
        self.effects.push(Effect::Disk(DiskWork::SaveTables(Box::new(stored))));
    }
}

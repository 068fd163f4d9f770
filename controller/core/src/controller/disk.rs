//! What the controller asks of the disk, and what it makes of the work that comes back from its threads.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use pult_model::access::{Level, Pin};
use pult_model::backup::BackupRequest;
use pult_model::problem::{backup, file, machine};
use pult_model::{Dialect, Problem, Tables};

use super::{Controller, DeskDone, DeskEffect, Effect, Task};
use crate::program::{Checked, Program};
use crate::search::Read;
use crate::storage::{BackupDone, DeskWork, Guards, Listed, Recent, Settings, Store};

/// A macro can write to the tables faster than a disk can take it.
const SAVE_IN_RUN_EVERY: Duration = Duration::from_secs(1);
const TRY_AGAIN_AFTER: Duration = Duration::from_secs(5);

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
    SaveGuards(Guards),
    CheckPin(Guards, Pin),
    HashPin(Guards, Level, Pin),
    SaveRecent(Recent),
    SaveDialect(PathBuf, Dialect),
    SaveBlank(PathBuf, Option<pult_model::blank::Blank>),
    SaveCutting(crate::storage::Kept),
    SaveGoodPart(Arc<crate::cutting::GoodPart>),
    LookForProfile,
    SaveProfile {
        text: String,
        replaces: bool,
    },
    /// Waits for every other write, and they for it.
    Backup(BackupRequest),
}

pub enum Done {
    Loaded(Result<Program, Problem>),
    /// `None` if nothing has changed.
    Refreshed(Option<Result<Program, Problem>>),
    Listed(Listed),
    Desk(DeskDone),
    Checked(Arc<Program>, Box<Checked>),
    Simulated(Box<crate::Findings>),
    Read(Read),
    Journaled(Result<(), Problem>),
    Exchanged(crate::storage::Exchanged),
    Saved(Store, Result<(), Problem>),
    Carried(crate::storage::Carried),
    Line(super::LineNews),
    PinChecked(Option<Level>),
    PinHashed(Level, Result<String, Problem>),
    Backup(BackupDone),
    Examined(crate::storage::Examined),
    SetUp(super::SetUpDone),
    Failed(Problem),
}

#[derive(Default)]
pub(super) struct Saving {
    pub tables_are_unsaved: bool,
    tables_saved_at: Duration,
    failures: BTreeMap<Store, Problem>,
    /// Those being tried again, of whose failure the operator knows.
    retries: BTreeSet<Store>,
    failed_at: Duration,
    /// What waits for the message line to be free.
    untold: VecDeque<Problem>,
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
                self.state.backups.list = Arc::new(listed.backups);
            }
            Done::Desk(done) => self.on_desk_done(done),
            Done::Checked(program, checked) => {
                if self.check.take_if(|check| check.program == program && check.setup == checked.setup).is_some() {
                    (self.checked_program, self.state.checked) = (Some(program), Some(Arc::from(checked)));
                }
            }
            Done::Simulated(findings) => self.on_simulated(*findings),
            Done::Read(read) => self.on_read(read),
            Done::Journaled(outcome) => {
                // A newer Pult's journal is left alone on purpose.
                if !outcome.as_ref().is_err_and(|problem| problem.code == file::version(0, 0).code) {
                    self.note_saved(Store::Journal, outcome.clone());
                }
                self.on_journaled(outcome);
            }
            Done::Saved(store, outcome) => {
                // The draft follows every key of the editor, and must not hide the answer to that key.
                let is_known = self.saving.retries.contains(&store)
                    || (store == Store::Draft
                        && self.saving.failures.contains_key(&store)
                        && self.state.notice.is_some());
                if let (Err(problem), false) = (&outcome, is_known) {
                    self.notify(problem.clone());
                }
                self.note_saved(store, outcome);
            }
            Done::Carried(carried) => self.on_carried(carried),
            Done::Line(news) => self.on_line(news),
            Done::PinChecked(level) => self.on_pin_checked(level),
            Done::PinHashed(level, hash) => self.on_pin_hashed(level, hash),
            Done::Backup(done) => self.on_backup_done(done),
            Done::Examined(examined) => self.on_examined(examined),
            Done::Exchanged(exchanged) => self.on_exchanged(exchanged),
            Done::SetUp(done) => self.on_set_up_done(done),
            Done::Failed(problem) => self.notify(problem),
        }
    }

    fn note_saved(&mut self, store: Store, outcome: Result<(), Problem>) {
        let saving = &mut self.saving;
        saving.retries.remove(&store);
        let mended = match outcome {
            Ok(()) => saving.failures.remove(&store),
            Err(problem) => {
                saving.failed_at = self.now;
                saving.failures.insert(store, problem);
                None
            }
        };
        self.state.backups.unsaved = saving.failures.values().next().cloned();
        if mended.is_some() && mended == self.state.notice {
            self.notify(self.state.backups.unsaved.clone().unwrap_or_else(backup::saved_at_last));
        }
    }

    /// Each is shown when the one before it has been cleared.
    pub fn tell_in_turn(&mut self, problems: impl IntoIterator<Item = Problem>) {
        self.saving.untold.extend(problems);
    }

    /// Called at every tick.
    pub(super) fn save_tables(&mut self) {
        let is_line_free = self.state.notice.is_none() && self.state.armed.is_none() && !self.state.is_restarting();
        if is_line_free
            && matches!(self.task, Task::None)
            && let Some(problem) = self.saving.untold.pop_front()
        {
            self.notify(problem);
        }
        if self.now >= self.saving.failed_at + TRY_AGAIN_AFTER {
            self.try_again();
        }
        if !(matches!(self.task, Task::Run(_)) && self.now < self.saving.tables_saved_at + SAVE_IN_RUN_EVERY) {
            self.write_tables();
        }
    }

    /// Asks at once for every write that is waiting for its time.
    pub fn save_now(&mut self) {
        self.try_again();
        self.write_tables();
        self.save_lives();
        self.write_records();
    }

    fn try_again(&mut self) {
        let Saving { failures, retries, .. } = &self.saving;
        let due = failures.keys().filter(|store| !retries.contains(store) && !self.state.backups.is_restoring);
        for store in due.copied().collect::<Vec<_>>() {
            self.saving.retries.insert(store);
            match store {
                Store::Tables => self.saving.tables_are_unsaved = true,
                Store::Draft => self.effects.push(Effect::Desk(DeskEffect::Work(DeskWork::KeepDraft))),
                Store::Journal => self.effects.push(Effect::Journal(self.recovery.point.clone())),
                Store::Guards => self.save_guards(),
                Store::Cutting => self.save_cutting(),
                Store::GoodPart => self.save_good_part(),
                Store::Settings => self.save_settings(),
                Store::Recent => self.save_recent(),
            }
        }
    }

    fn write_tables(&mut self) {
        if self.state.backups.is_restoring || !std::mem::take(&mut self.saving.tables_are_unsaved) {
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

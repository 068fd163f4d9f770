//! Selecting, checking and starting programs and manual inputs.

use std::path::PathBuf;
use std::sync::Arc;

use pult_model::bus::Mode;
use pult_model::{Dialect, Problem, Severity};
use pult_nc::{Interpreter, Setup};

use super::{Check, Controller, DiskWork, Effect, Task};
use crate::machine::{linear_axes, planning_setup};
use crate::program::Program;
use crate::run::Steps;
use crate::state::{Job, Progress};
use crate::storage::{Recent, Subprograms};

const HISTORY_LENGTH: usize = 50;

impl Controller {
    pub(super) fn select(&mut self, path: PathBuf, dialect: Option<Dialect>) {
        self.give_up_stream();
        self.load(DiskWork::Load { path, dialect });
    }

    /// Reads the selected program again if its file has been written since.
    pub(super) fn refresh_program(&mut self) {
        if let Some(program) = self.state.program.clone().filter(|_| self.state.job().is_none() && self.loads == 0) {
            self.load(DiskWork::Refresh(program));
        }
    }

    fn load(&mut self, work: DiskWork) {
        self.loads += 1;
        self.state.loading = true;
        self.effects.push(Effect::Disk(work));
    }

    pub(super) fn set_dialect(&mut self, dialect: Dialect) {
        if let Some(path) = self.state.program.as_ref().map(|program| program.path.clone()) {
            self.effects.push(Effect::Disk(DiskWork::SaveDialect(path.clone(), dialect)));
            self.select(path, Some(dialect));
            self.effects.push(Effect::Disk(DiskWork::List));
        }
    }

    pub(super) fn on_loaded(&mut self, loaded: Option<Result<Program, Problem>>) {
        self.loads = self.loads.saturating_sub(1);
        self.state.loading = self.loads > 0;
        let Some(loaded) = loaded else {
            return;
        };
        let path_of = |program: &Program| program.identity.clone();
        if loaded.as_ref().ok().map(path_of) != self.state.program.as_deref().map(path_of) {
            (self.state.parts, self.state.repeat) = Default::default();
        }
        // After a failure the last program must not stay: the operator believes that another is selected.
        self.state.program = loaded.map(Arc::new).map_err(|problem| self.notify(problem)).ok();
        (self.state.checked, self.checked_program) = (None, None);
        self.rewind();
        self.point_anew();
        self.save_recent();
    }

    pub(super) fn rewind(&mut self) {
        self.state.progress = Progress { runs: self.state.progress.runs, ..Progress::default() };
    }

    pub(super) fn save_recent(&mut self) {
        let program = self.state.program.as_ref().map(|program| (program.path.clone(), program.dialect));
        self.histories[self.state.profile.dialect as usize] = self.state.history.to_vec();
        self.effects.push(Effect::Disk(DiskWork::SaveRecent(Recent {
            program,
            parts: self.state.parts,
            histories: self.histories.clone(),
        })));
    }

    pub(super) fn set_input_dialect(&mut self, dialect: Dialect) {
        if dialect == self.state.profile.dialect {
            return;
        }
        (self.machine.profile.dialect, Arc::make_mut(&mut self.state.profile).dialect) = (dialect, dialect);
        self.state.history = Arc::new(self.histories[dialect as usize].clone());
        // What was typed for one dialect must not run in another.
        self.state.manual_input.clear();
        self.state.inputs_taken += 1;
        self.restore_modes();
    }

    /// Keeps the check of the selected program up to date while the machine stands, so that Start acts at once.
    pub(super) fn keep_checked(&mut self) {
        let is_starting = matches!(self.task, Task::Starting);
        // A check from another place numbers its moves otherwise, and the picture would show uncut metal as cut.
        let shows_break =
            self.state.mode == Mode::Auto && self.state.alarm.is_some() && self.state.progress.line.is_some();
        let is_in_view = matches!(self.state.mode, Mode::Auto | Mode::Search | Mode::Programs) && !shows_break;
        let is_looked_at = is_in_view || self.state.checked.is_none();
        let stands = matches!(self.task, Task::None) && !self.jog.is_active() && self.state.interrupted.is_none();
        let Some(program) = self.state.program.clone().filter(|_| is_starting || (stands && is_looked_at)) else {
            return;
        };
        let is_ready = self.state.referenced && linear_axes(&self.state.profile).all(|axis| self.state.has_zero(axis));
        let provisional = !(is_ready || (is_starting && !self.state.trial.is_simulation()));
        let mut setup = self.setup(program.library.clone());
        if provisional {
            let planned = planning_setup(&setup.profile, &setup.tables, setup.library).0;
            setup = Setup { skip: setup.skip, sisters: setup.sisters, ..planned };
        }
        let of_this_program = self.checked_program.as_ref() == Some(&program);
        let is_current = self.state.checked.as_ref().is_some_and(|checked| of_this_program && checked.setup == setup);
        self.state.checking = !is_current;
        let is_simulated = is_current && self.keep_simulated();
        let wanted = Check { program, setup, provisional };
        match is_current.then(|| self.state.first_error().or_else(|| self.state.suits_trial().err())) {
            Some(None) if is_starting && is_simulated && !self.state.loading => self.start_program(wanted),
            Some(Some(error)) if is_starting => {
                self.task = Task::None;
                self.notify(error);
            }
            None if self.check.as_ref() != Some(&wanted) => {
                (self.check, self.simulator.under_way) = (Some(wanted.clone()), None);
                self.effects.push(Effect::Check(wanted));
            }
            _ => {}
        }
    }

    fn start_program(&mut self, Check { program, setup, .. }: Check) {
        let problems = self.state.checked.as_ref().map(|checked| checked.report.problems.clone());
        if let Err(question) = self.clear_program_groove(&problems.unwrap_or_default()) {
            self.task = Task::None;
            return self.notify(question);
        }
        self.state.progress = Progress { runs: self.state.progress.runs + 1, ..Progress::default() };
        self.effects.push(Effect::NewPart(program.blank.clone()));
        self.begin_part();
        self.begin_program(Interpreter::new(program.source.clone(), program.dialect, setup), self.commanded);
    }

    pub(super) fn input_setup(&self) -> Setup {
        // A spent tool is called by hand in order to change its edge.
        Setup { sisters: Default::default(), ..self.setup_in_library() }
    }

    pub(super) fn setup_in_library(&self) -> Setup {
        self.setup(Subprograms::within([self.library_folder.clone()]).library())
    }

    /// Returns the line's warnings, if it has no error.
    pub(super) fn check_input(&self, setup: &Setup) -> Result<Vec<Problem>, Problem> {
        let problems = pult_nc::check_manual_input(&self.state.manual_input, setup, &self.modes).problems;
        let all = |severity| problems.iter().filter(move |problem| problem.severity == severity).cloned();
        all(Severity::Error).next().map_or_else(|| Ok(all(Severity::Warning).collect()), Err)
    }

    pub(super) fn start_input(&mut self) -> Result<(), Problem> {
        let setup = self.input_setup();
        let warnings = self.check_input(&setup)?;
        self.clear_input_groove(&warnings)?;
        if let Some(warning) = warnings.into_iter().next() {
            self.notify(warning);
        }
        let text = std::mem::take(&mut self.state.manual_input);
        let interpreter = Interpreter::manual_input(&text, setup, self.modes.clone());
        self.begin(Job::ManualInput, Steps::Text(Box::new(interpreter)));
        self.note_input_begun(&text);
        self.state.inputs_taken += 1;
        let history = Arc::make_mut(&mut self.state.history);
        history.retain(|earlier| earlier != text.trim());
        history.insert(0, text.trim().to_owned());
        history.truncate(HISTORY_LENGTH);
        self.save_recent();
        Ok(())
    }
}

//! Follows a run, so that it can be taken up after a reset, a lost link or a power cut.

use std::time::Duration;

use pult_model::{MachinePoint, Mark, Problem};
use pult_nc::Interpreter;

use super::{Controller, Effect, Task};
use crate::run::Steps;
use crate::state::Job;
use crate::storage::{ResumePoint, Text};

/// A flash disk wears with each write, and a point that is a little old only means some cutting of air.
const WRITE_EVERY: Duration = Duration::from_secs(10);
const WRITE_IN_PAUSE_EVERY: Duration = Duration::from_secs(1);

#[derive(Default)]
pub(super) struct Recovery {
    /// Of the last run, unless it came to its end.
    pub point: Option<ResumePoint>,
    /// Where the run under way began, until its first frame is known.
    beginning: Option<MachinePoint>,
    written: Option<Mark>,
    /// None when the next write may not wait.
    written_at: Option<Duration>,
    writes_under_way: u32,
    has_failed: bool,
}

impl Controller {
    /// Takes what the journal holds at power-on.
    pub fn recall(&mut self, point: Option<ResumePoint>) {
        (self.recovery.written, self.recovery.point) = (point.as_ref().map(|point| point.mark), point);
        self.keep_resume_point();
    }

    pub(super) fn begin_program(&mut self, interpreter: Interpreter, began_at: MachinePoint) {
        self.drop_interruption();
        self.begin(Job::Program, Steps::Text(Box::new(interpreter)));
        self.recovery.beginning = Some(began_at);
        if let Task::Run(run) = &mut self.task {
            run.stop_at(self.state.pointer.stop_at);
        }
    }

    pub(super) fn keep_resume_point(&mut self) {
        let recovery = &mut self.recovery;
        // A trial cuts nothing, so its frames are not done.
        let run = self.task.on_board().filter(|run| run.job == Job::Program && !run.trial().is_on());
        if let Some((mark, program)) = run.and_then(|run| run.mark()).zip(self.state.program.as_ref()) {
            if let Some(began_at) = recovery.beginning.take() {
                let (path, dialect, text) = (program.path.clone(), program.dialect, Text::Held(program.clone()));
                recovery.point = Some(ResumePoint { path, dialect, text, mark, began_at });
                (recovery.written, recovery.written_at) = (None, None);
            }
            recovery.point.iter_mut().for_each(|point| point.mark = mark);
        }
        let offered = recovery.point.as_ref().filter(|_| run.is_none());
        self.state.pointer.offer = offered.map(|point| (point.name(), point.mark.line));

        let every = if self.state.pause().is_some() { WRITE_IN_PAUSE_EVERY } else { WRITE_EVERY };
        let may_wait = run.is_some()
            && recovery.written_at.is_some_and(|then| self.now < then + every || recovery.writes_under_way > 0);
        let mark = recovery.point.as_ref().map(|point| point.mark);
        if mark != recovery.written && !may_wait {
            (recovery.written, recovery.written_at) = (mark, Some(self.now));
            recovery.writes_under_way += 1;
            self.effects.push(Effect::Journal(recovery.point.clone()));
        }
    }

    /// A disk that stays bad is told of once.
    pub(super) fn on_journaled(&mut self, outcome: Result<(), Problem>) {
        self.recovery.writes_under_way = self.recovery.writes_under_way.saturating_sub(1);
        let had_failed = std::mem::replace(&mut self.recovery.has_failed, outcome.is_err());
        if let (Err(problem), false) = (outcome, had_failed) {
            self.notify(problem);
        }
    }
}

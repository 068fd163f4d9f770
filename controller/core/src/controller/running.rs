//! Begins a job, gives it its turns, and takes over what it leaves.

use pult_model::bus::RunOption;
use pult_model::problem::run as told;
use pult_model::trial::Repeat;
use pult_nc::Modes;

use super::{Controller, Effect, Event, Task};
use crate::run::{self, Run, Steps};
use crate::state::{Activity, Job};

impl Controller {
    pub(super) fn begin(&mut self, job: Job, steps: Steps) {
        self.absence.iter_mut().for_each(|absence| absence.trail_was_open = std::mem::take(&mut absence.trail_is_open));
        self.witness.loses_sight();
        self.state.offset_desk.probed = None;
        self.task = Task::Run(Box::new(Run::new(job, steps, self.fence(), self.modes.datum(), &self.state, self.now)));
    }

    pub(super) fn tick_run(&mut self) {
        while let Task::Run(run) = &mut self.task {
            let (link, outputs, state) = (&mut self.link, &mut self.outputs, &mut self.state);
            let (now, machinery, commanded) = (self.now, &mut self.machinery, self.commanded);
            let mut context = run::Context { now, link, outputs, machinery, state, commanded };
            let outcome = run.tick(&mut context);
            self.commanded = context.commanded;
            match outcome {
                None => return,
                Some(run::Outcome::Notice(notice)) => self.notify(notice),
                Some(run::Outcome::Held(problem)) => self.hold_for(problem),
                Some(run::Outcome::ToolChanged(tool)) => self.take_tool(tool),
                Some(run::Outcome::Store(change)) => {
                    // One a tick, so that a loop of them cannot keep a stop key waiting.
                    return self.store(&change);
                }
                Some(run::Outcome::Failed(problem)) if run.trial().is_simulation() => {
                    self.task = Task::None;
                    self.show_modes();
                    self.notify(problem);
                }
                Some(run::Outcome::Failed(problem)) => self.fault(problem),
                Some(run::Outcome::Ended) => self.end_run(),
            }
        }
    }

    fn end_run(&mut self) {
        let Task::Run(run) = std::mem::replace(&mut self.task, Task::None) else { return };
        let (job, trial, profile) = (run.job, run.trial(), &self.state.profile);
        let is_foreign = self.state.program.as_ref().is_some_and(|program| program.dialect != profile.dialect);
        let feed_before = self.modes.feed();
        match run.modes() {
            // The program's tool and shifts are not the machine's.
            _ if !trial.is_true_to_program() => {}
            // Manual input is always in the machine's own dialect.
            _ if job == Job::Program && is_foreign => self.modes = Modes::power_on(profile.dialect, profile),
            Some(modes) => self.modes = modes,
            None => {}
        }
        if let Some(absence) = self.absence.as_mut().filter(|_| job != Job::Restart && run.is_straight()) {
            absence.trail_is_open = absence.trail_was_open;
        }
        self.state.progress.done |= job == Job::Program;
        self.state.activity = Activity::Idle;
        self.show_modes();
        match job {
            Job::Program if !trial.is_on() => {
                self.recovery.point = None;
                self.count_part(run.is_halting());
            }
            Job::Restart => self.end_stage(),
            Job::ManualInput => {
                let typed = self.modes.feed().filter(|feed| Some(*feed) != feed_before && !run.has_threaded);
                self.state.hand_feed = typed.or(self.state.hand_feed);
                self.note_input_run();
            }
            Job::Program | Job::Key => {}
        }
        run.cycle_outcome().into_iter().for_each(|outcome| self.end_cycle(outcome));
        self.effects.push(Effect::Event(Event::Ended(job)));
    }

    fn count_part(&mut self, was_to_stop: bool) {
        self.state.parts = self.state.parts.saturating_add(1);
        self.usage.tally.parts += 1;
        self.state.repeat = match self.state.repeat {
            Repeat::Times(left @ 2..) => Repeat::Times(left - 1),
            Repeat::Times(_) => {
                self.notify(told::batch_done(self.state.parts));
                Repeat::Off
            }
            other => other,
        };
        self.save_recent();
        let waits = !self.end_part() || was_to_stop || self.state.options.is_on(RunOption::SingleFrame);
        if self.state.repeat != Repeat::Off && !waits {
            match self.state.allows_program() {
                Ok(()) => self.check_and_start(),
                Err(problem) => self.notify(problem),
            }
        }
    }

    pub(super) fn check_and_start(&mut self) {
        self.refresh_program();
        self.task = Task::Starting;
    }
}

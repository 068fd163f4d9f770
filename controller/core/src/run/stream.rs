//! A run whose text is still coming over the line.

use std::time::Duration;

use pult_model::problem::{run, stream};
use pult_model::{Command, Problem, Step};
use pult_nc::Source;
use pult_nc::stream::{Gate, Passage};

use super::plan::{Op, SYNC};
use super::{Context, Run, Steps};
use crate::prompt::ASKED_BEFORE_START;
use crate::state::Pause;

/// After so long at rest, the sender alone may not start the axes again.
const LONGEST_WAIT: Duration = Duration::from_secs(3);

pub struct Intake {
    pub gate: Gate,
    /// Since when the board has had nothing to do for want of text.
    starved_since: Option<Duration>,
}

impl Run {
    pub fn read_from_line(&mut self) {
        self.intake = self.interpreter().map(|it| Box::new(Intake { gate: Gate::new(it), starved_since: None }));
    }

    pub fn supply(&mut self, source: Source) {
        if let (Some(intake), Steps::Text(interpreter)) = (&mut self.intake, &mut self.steps) {
            intake.gate.supply(interpreter, source);
        }
    }

    pub fn first_line_needed(&self) -> u32 {
        if let Steps::Text(interpreter) = &self.steps { Gate::line_in_hand(interpreter).min(self.line()) } else { 0 }
    }

    pub fn is_starved(&self) -> bool {
        self.holds.paused == Some(Pause::Starved) || self.intake.as_ref().is_some_and(|it| it.starved_since.is_some())
    }

    /// With none, there is something else to do first.
    pub(super) fn next_from_line(&mut self, context: &Context) -> Option<Result<Step, Problem>> {
        let (Some(intake), Steps::Text(interpreter)) = (&mut self.intake, &mut self.steps) else { return None };
        let (since, trial) = (intake.starved_since.take(), self.rehearsal.trial);
        match intake.gate.next(interpreter) {
            // The lines that the axes have yet to make still fill the buffer.
            Err(problem) if problem.code == stream::too_far(0).code && self.queue.executing().is_some() => {
                self.ops.push_back(Op::Breathe)
            }
            Err(problem) => return Some(Err(problem)),
            Ok(Passage::Step(Step { command: Command::Probe { .. }, place, .. }))
                if trial.moves_axes() && !trial.is_true_to_program() =>
            {
                return Some(Err(Problem { severity: pult_model::Severity::Error, ..run::probe_in_trial() }.at(place)));
            }
            Ok(Passage::Step(step)) => return Some(Ok(step)),
            Ok(Passage::Warnings(warnings)) => {
                for warning in warnings {
                    let stop = ASKED_BEFORE_START.contains(&warning.code).then_some([SYNC, Op::Pause(Pause::Warned)]);
                    self.ops.extend([Op::Notice(warning)].into_iter().chain(stop.into_iter().flatten()));
                }
            }
            Ok(Passage::Starved) if since.is_some_and(|then| context.now >= then + LONGEST_WAIT) => {
                self.ops.extend([SYNC, Op::Pause(Pause::Starved)]);
            }
            Ok(Passage::Starved) => {
                intake.starved_since = since.or(self.queue.executing().is_none().then_some(context.now));
                self.ops.push_back(Op::Breathe);
            }
        }
        None
    }
}

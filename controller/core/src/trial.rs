//! What trial runs, the locks and the repeat allow, and what Start will do under them.

use pult_model::bus::{Action, Mode, Request};
use pult_model::problem::{machine, run};
use pult_model::trial::{Repeat, Trial, TrialRun};
use pult_model::{Axis, Problem, Rotation};

use crate::rules::{Verdict, require};
use crate::state::State;

impl State {
    pub(crate) fn allows_trial(&self, trial: Trial) -> Verdict {
        require(self.job().is_none() && self.interrupted.is_none(), run::trial_in_run)?;
        self.is_idle()?;
        let is_new = trial.clearance != self.trial.clearance;
        require(!is_new || trial.takes_clearance(), run::clearance_needs_trial)?;
        let most = Trial::MAX_CLEARANCE;
        require((0.0..=most).contains(&trial.clearance), || machine::out_of_range(0, most))
    }

    /// A lock holds for every key, since its banner says that nothing will move or start.
    pub(crate) fn passes_locks(&self, request: &Request) -> Verdict {
        let action = match request {
            Request::Arm(action) => Some(*action),
            Request::Start => self.armed,
            _ => None,
        };
        let is_input = *request == Request::Start && self.mode == Mode::Mdi;
        let changes_tool = matches!(action, Some(Action::ChangeTool(_)));
        let moves = is_input || matches!(request, Request::JogPress(..)) || (action.is_some() && !changes_tool);
        let starts = matches!(request, Request::Spindle(Rotation::Cw | Rotation::Ccw) | Request::Coolant(true));
        require(!moves || self.trial.moves_axes(), run::motion_locked)?;
        require(!is_input || self.trial.clearance == 0.0, run::clearance_for_programs)?;
        let is_locked = self.trial.locks_aux || self.trial.is_simulation();
        require(!(is_locked && (is_input || changes_tool || starts)), run::aux_locked)
    }

    /// The check knows the program as it is written, and not as a trial runs it.
    pub(crate) fn suits_trial(&self) -> Verdict {
        let Some(checked) = self.checked.as_ref().filter(|_| self.trial.moves_axes()) else { return Ok(()) };
        require(!checked.route.probes || self.trial.is_true_to_program(), run::probe_in_trial)?;
        let top = self.profile.axis(Axis::Z).and_then(|limits| limits.travel).map(|(_, max)| max);
        // A millimetre keeps the cuts off the switch.
        let room = top.zip(checked.route.highest_cut).map_or(f64::MAX, |(top, cut)| (top - cut - 1.0).floor().max(0.0));
        require(self.trial.clearance <= room, || run::clearance_too_large(room))
    }

    pub(crate) fn trial_prompt(&self) -> Option<Problem> {
        let trial = self.trial;
        Some(match (trial.run, self.repeat) {
            _ if !trial.moves_axes() && !trial.sends_aux() => run::start_simulates(),
            _ if !trial.moves_axes() => run::start_without_motion(),
            _ if !trial.sends_aux() => run::start_without_aux(trial.clearance),
            (Some(TrialRun::Fast), _) => run::start_fast(self.profile.motion.trial_rate, trial.clearance),
            (Some(_), _) => run::start_trial(trial.clearance),
            (None, Repeat::Times(count @ 2..)) => run::start_repeats(count),
            (None, Repeat::Endless) => run::start_repeats_endlessly(),
            (None, _) => return None,
        })
    }
}

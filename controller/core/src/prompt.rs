//! The message line: what is wrong, or else what the next Start will do.

use pult_model::bus::{Action, Mode, Request};
use pult_model::problem::{hand, logic, machine, pendant, restart, run, stock, stream};
use pult_model::profile::logic::Scope;
use pult_model::profile::{Homing, ToolChange};
use pult_model::{Problem, Severity};

use crate::machine::has_machine_zero;
use crate::run::clearing_axis_goes_first;
use crate::state::{Activity, Job, LinkState, Pause, State};

/// Warnings that the operator accepts by pressing Start, so no other may hide them.
pub(crate) const ASKED_BEFORE_START: [&str; 4] =
    ["tool-offset-not-applied", "end-missing", "nc31-cycle-reconstructed", "thread-joint"];

impl State {
    pub fn message(&self) -> Option<Problem> {
        // Nothing can be done with no board, so no other fault may hide why there is none.
        let no_link =
            if let LinkState::Down(problem) = &self.link { Some(problem).filter(|it| it.is_error()) } else { None };
        let notice = self.notice.as_ref().filter(|notice| no_link.is_none() || !notice.is_error());
        self.alarm.as_ref().or(notice).cloned().or_else(|| self.prompt())
    }

    /// What the operator can do next.
    pub fn prompt(&self) -> Option<Problem> {
        if let LinkState::Down(problem) = &self.link {
            return Some(problem.clone());
        }
        let told = self
            .lock_out()
            .or_else(|| self.logic_prompt())
            .or_else(|| self.activity_prompt())
            .or_else(|| self.logic_warning());
        // After a fault the operator is here, to reference.
        told.or_else(|| self.own_offer().filter(|_| self.mode == Mode::Manual && self.activity == Activity::Idle))
    }

    fn activity_prompt(&self) -> Option<Problem> {
        match self.activity {
            Activity::Paused(Job::Program, _) if matches!(self.mode, Mode::Manual | Mode::Mdi) && !self.door_open => {
                Some(self.leaving_prompt())
            }
            Activity::Paused(_, Pause::ToolChange(tool)) if self.door_open => Some(machine::put_tool_in(tool)),
            Activity::Paused(_, Pause::GearChange(gear)) if self.door_open => Some(machine::shift_gear(gear)),
            Activity::Paused(..) if self.door_open => Some(machine::door_open()),
            Activity::Paused(Job::Program, Pause::ToolChange(_)) if self.mode == Mode::Offsets => {
                Some(self.leaving_prompt())
            }
            Activity::Paused(..) if self.is_run_out_of_sight() => Some(run::goes_on_in_auto()),
            Activity::Paused(_, Pause::FeedHold) if self.is_halting => Some(run::start_runs_out()),
            Activity::Paused(Job::Program, Pause::FeedHold) => Some(run::program_held()),
            Activity::Paused(Job::Restart, Pause::FeedHold) => Some(restart::stage_held()),
            Activity::Paused(_, pause) => Some(pause_prompt(pause)),
            Activity::Checking => Some(self.simulating.map_or_else(machine::checking, stock::simulating)),
            Activity::Referencing => Some(machine::referencing()),
            Activity::Idle => self.idle_prompt(),
            _ => self.wheel_prompt(),
        }
    }

    fn idle_prompt(&self) -> Option<Problem> {
        let refusal = self.refusal(&Request::Start);
        let program_error = self.first_error().filter(|_| !self.checking);
        match (self.mode, self.armed) {
            _ if self.door_open => Some(machine::door_open()),
            (_, Some(action)) => self.action_prompt(action),
            _ if self.is_restarting() || (self.mode == Mode::Search && self.referenced) => self.search_prompt(),
            _ if self.interrupted.is_some() => self.interrupted.map(|left| self.interrupted_prompt(left.line)),
            (Mode::Auto | Mode::Programs, _) if program_error.is_some() => program_error,
            (Mode::Auto, _) if refusal.is_none() && self.trial_prompt().is_some() => {
                self.warning_to_accept().filter(|_| !self.trial.is_on()).or_else(|| self.trial_prompt())
            }
            _ if !self.referenced => Some(self.at_switch.map_or_else(machine::not_referenced, machine::at_switch)),
            _ if self.is_locked() => Some(machine::locked()),
            (Mode::Auto, _) if refusal.is_some() => refusal,
            (Mode::Auto, _) if self.progress.done => {
                self.spindle_is_barred().or(self.life_warning()).or(Some(machine::done()))
            }
            (Mode::Auto, _) => {
                let told = self.warning_to_accept().or_else(|| self.spindle_is_barred()).or(self.own_offer());
                let told = told.or_else(|| self.life_warning().or(self.first_warning()).or(self.wheel_prompt()));
                let told = told.or_else(|| self.stream.as_ref().map(crate::Stream::prompt));
                Some(told.unwrap_or_else(machine::run_program))
            }
            (Mode::Manual, _) => self.teaching_prompt().or_else(|| self.wheel_prompt()),
            (Mode::Mdi, _) => self.keeps_at_enter().map(hand::may_keep),
            _ => None,
        }
    }

    /// Start is not refused for it, since the program may close the chuck itself.
    fn spindle_is_barred(&self) -> Option<Problem> {
        self.io.stops_spindle().cloned()
    }

    /// To take up the selected program where it broke off.
    fn own_offer(&self) -> Option<Problem> {
        let names = self.pointer.offer.as_ref().zip(self.program.as_ref());
        self.offer().filter(|_| names.is_some_and(|((name, _), program)| *name == program.name()))
    }

    pub(crate) fn warning_to_accept(&self) -> Option<Problem> {
        self.first_warning().filter(|warning| ASKED_BEFORE_START.contains(&warning.code))
    }

    fn first_warning(&self) -> Option<Problem> {
        let warnings = self.problems().iter().filter(|it| it.severity == Severity::Warning);
        warnings.min_by_key(|warning| !ASKED_BEFORE_START.contains(&warning.code)).cloned()
    }

    fn action_prompt(&self, action: Action) -> Option<Problem> {
        Some(match action {
            Action::Reference if self.profile.homing == Homing::Switches && self.has_axial_tool() => {
                run::reference_with_inside_tool(self.tables.tool)
            }
            Action::Reference if self.profile.homing == Homing::Switches => machine::reference_by_switches(),
            Action::Reference if has_machine_zero(&self.profile) => machine::reference_at_mark(),
            Action::Reference => machine::reference_here(),
            Action::GoToStartPoint => {
                let clear = self.clearing_axis();
                let first = clearing_axis_goes_first(clear, self.position?, self.tables.start_point?);
                let axes = self.profile.axes.iter().map(|limits| limits.axis).filter(|axis| (*axis == clear) == first);
                machine::go_to_start_point(axes.map(|axis| axis.letter().to_string()).collect::<Vec<_>>().join(", "))
            }
            Action::Move { axis, to, way } => self.hand_prompt(axis, to, way).unwrap_or_else(|problem| problem),
            Action::Probe(cycle) => self.cycle_prompt(cycle)?,
            Action::ChangeTool(tool) if self.profile.tools.change == ToolChange::Manual => machine::put_tool_in(tool),
            Action::ChangeTool(tool) => machine::index_tool(tool),
        })
    }
}

fn pause_prompt(pause: Pause) -> Problem {
    match pause {
        Pause::FeedHold => machine::held(),
        Pause::NoFeed => machine::no_feed(),
        Pause::Door => machine::door_open(),
        Pause::SingleFrame => machine::frame_done(),
        Pause::ProgramStop => machine::program_stop(),
        Pause::OptionalStop => machine::optional_stop(),
        Pause::Halted => run::halted(),
        Pause::Starved => stream::starved(),
        Pause::Warned => stream::accept(),
        Pause::Interlock(Scope::Spindle) => logic::spindle_is_free(),
        Pause::Interlock(_) => logic::tool_is_free(),
        Pause::BeforeLine(line) => restart::stopped_at(line),
        Pause::BeforeStroke { is_probe: true } => pendant::before_probe(),
        Pause::BeforeStroke { is_probe: false } => pendant::before_stroke(),
        Pause::ToolChange(tool) => machine::put_tool_in(tool),
        Pause::GearChange(gear) => machine::shift_gear(gear),
    }
}

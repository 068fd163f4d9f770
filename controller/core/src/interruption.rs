//! Leaving a run to jog, measure and change offsets, as a client sees it.
//!
//! A run that stands is left only by the first request that needs the machine, so a look at another page costs nothing.

use pult_model::bus::{Mode, Request};
use pult_model::manual::{ManualRequest, WheelRequest};
use pult_model::offsets::OffsetsRequest;
use pult_model::problem::{cutting, run, stream};
use pult_model::{MachinePoint, Problem, Rotation};

use crate::rules::Verdict;
use crate::state::{Activity, Job, Pause, State};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interrupted {
    pub line: u32,
    /// Where the slides stood.
    pub point: MachinePoint,
    /// The run was left at a manual change to this tool, and the operator has not said that it is in.
    pub awaited_tool: Option<u32>,
}

/// Whether the run under way can be left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum WayOut {
    #[default]
    Shut,
    /// The board is empty.
    Open,
    /// The board holds moves, and the reset that takes them stops its spindle.
    ByReset,
}

impl State {
    /// Whether the request is one that takes the machine from a program that stands.
    pub(crate) fn leaves_run(&self, request: &Request) -> bool {
        use Request::*;
        matches!(self.activity, Activity::Paused(Job::Program, _))
            && match request {
                Start => matches!(self.mode, Mode::Manual | Mode::Mdi) || self.tool_to_confirm().is_some(),
                Offsets(OffsetsRequest::Change { .. }) => self.is_left_unnoticed(),
                Arm(_) | JogPress(..) | Spindle(_) | SpindleSpeed(_) | Coolant(_) | CheckManualInput => true,
                SetPartZero { .. } | SetStartPoint | SetFeed(_) => true,
                Wheel(WheelRequest::Jog(true)) | Manual(ManualRequest::GoTo(_)) => true,
                _ => false,
            }
    }

    /// The run waits for this tool, and the operator is where it can be touched off.
    fn tool_to_confirm(&self) -> Option<u32> {
        let Some(Pause::ToolChange(tool)) = self.pause() else { return None };
        matches!(self.mode, Mode::Manual | Mode::Offsets).then_some(tool)
    }

    pub(crate) fn is_left_unnoticed(&self) -> bool {
        self.way_out == WayOut::Open || (self.way_out == WayOut::ByReset && self.spindle_rpm == 0.0)
    }

    pub(crate) fn allows_leaving(&self, request: &Request) -> Verdict {
        match (self.way_out, request) {
            (WayOut::Shut, _) => Err(self.why_shut()),
            (WayOut::Open, _)
            | (_, Request::Wheel(_) | Request::Manual(_))
            | (_, Request::JogPress(..) | Request::Spindle(Rotation::Stopped) | Request::Offsets(_)) => {
                self.as_left().refusal(request).map_or(Ok(()), Err)
            }
            // The door has held the board.
            (_, Request::Start) if self.tool_to_confirm().is_some() => {
                self.as_left().refusal(request).map_or(Ok(()), Err)
            }
            (WayOut::ByReset, _) => Err(run::leaving_stops_spindle()),
        }
    }

    fn why_shut(&self) -> Problem {
        match self.stream {
            Some(_) => stream::needs_memory(),
            None if self.cutting.live.is_some_and(|live| live.pass.is_some()) => cutting::in_walk(),
            None if self.trial.is_true_to_program() => run::cannot_leave(),
            None => run::cannot_leave_trial(),
        }
    }

    pub(crate) fn as_left(&self) -> Self {
        let mut left = self.clone();
        left.leave();
        left
    }

    pub(crate) fn leave(&mut self) {
        let awaited_tool = if let Some(Pause::ToolChange(tool)) = self.pause() { Some(tool) } else { None };
        let (line, point) = (self.progress.line.unwrap_or(1), self.position.unwrap_or_default());
        self.interrupted = Some(Interrupted { line, point, awaited_tool });
        (self.activity, self.way_out, self.is_halting) = (Activity::Idle, WayOut::Shut, false);
        // A tool change stops the spindle behind the program's back.
        if self.spindle_rpm == 0.0 {
            self.spindle.rotation = Rotation::Stopped;
        } else if self.spindle.surface.is_some() {
            self.spindle.rpm = self.spindle.rpm_at(point);
        }
        self.spindle.surface = None;
    }

    pub(crate) fn awaited_tool(&self) -> Option<u32> {
        self.interrupted?.awaited_tool
    }

    /// Start only takes note of the tool.
    pub(crate) fn confirms_tool(&self) -> Option<u32> {
        let is_free = self.armed.is_none() && !self.is_restarting();
        self.awaited_tool().filter(|_| is_free && matches!(self.mode, Mode::Auto | Mode::Manual | Mode::Offsets))
    }

    /// Start in Auto, with no return asked for.
    pub(crate) fn allows_going_on(&self, line: u32) -> Verdict {
        let is_there = self.pointer.ready().is_some_and(|approach| approach.restart.stages.is_empty());
        if self.pointer.is_return && is_there { self.allows_stage() } else { Err(run::off_contour(line)) }
    }

    /// For a program that stands while the manual keys are in view.
    pub(crate) fn leaving_prompt(&self) -> Problem {
        match (self.way_out, self.tool_to_confirm()) {
            (WayOut::Open | WayOut::ByReset, Some(tool)) => run::confirm_tool(tool),
            (WayOut::Open, _) => run::may_leave(),
            (WayOut::ByReset, _) => run::leaving_stops_spindle(),
            (WayOut::Shut, _) => self.why_shut(),
        }
    }

    pub(crate) fn interrupted_prompt(&self, line: u32) -> Problem {
        match (self.confirms_tool(), self.mode) {
            (Some(tool), _) => run::confirm_tool(tool),
            (None, Mode::Auto) => self.allows_going_on(line).err().unwrap_or_else(|| run::ready_to_go_on(line)),
            _ => run::interrupted(line),
        }
    }
}

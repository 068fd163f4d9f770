//! Where a run stands when the operator leaves it for the keys of the manual mode, and whether that can be done.

use pult_boards::grbl::BoardState;
use pult_model::Rate;
use pult_nc::{Datum, Spot};

use super::plan::{Op, SYNC};
use super::queue::Tag;
use super::{Context, Run};
use crate::interruption::WayOut;
use crate::state::{Job, Pause};

impl Run {
    pub fn halt(&mut self) {
        self.is_halting = self.holds.paused.is_none();
    }

    /// It has gone along one straight line at most, with one tool.
    pub fn is_straight(&self) -> bool {
        self.moves_read <= 1 && !self.has_bent
    }

    /// It was to stop, and has come to its end first.
    pub fn is_halting(&self) -> bool {
        self.is_halting
    }

    /// A stroke, a probing move and a tool change are finished first.
    pub(super) fn halt_if_due(&mut self) {
        if !self.is_halting || self.stroke.is_some() || self.is_tapping(&self.tag) {
            return;
        }
        let index = match (self.ops.front(), self.ops.get(1)) {
            (None | Some(Op::Move(_) | Op::Glide(_) | Op::Dwell(_)), _) => 0,
            (Some(Op::Sync(_)), Some(Op::SetTool(1..) | Op::Pause(_) | Op::Fail(_) | Op::End)) => return,
            (Some(Op::Sync(_)), _) => 1,
            _ => return,
        };
        self.is_halting = false;
        self.ops.insert(index, Op::Pause(Pause::Halted));
        self.ops.insert(index, SYNC);
    }

    /// A tap in a floating holder is programmed as plain cuts with the overrides locked.
    pub(super) fn is_tapping(&self, tag: &Tag) -> bool {
        self.ignores_overrides && tag.rate != Rate::Rapid
    }

    pub(super) fn way_out(&self, context: &Context) -> WayOut {
        let is_changing_tool = context.state.tables.tool == 0
            && self.holds.paused.is_none()
            && self.ops.iter().any(|op| matches!(op, Op::SetTool(1..)));
        let is_bound = self.is_in_stroke()
            || self.intake.is_some()
            || self.load.as_ref().is_some_and(|load| load.is_walking())
            || self.is_tapping(self.queue.executing().unwrap_or(&self.tag))
            || is_changing_tool
            || self.tag.spot.is_before_first_step()
            || self.ops.iter().any(|op| matches!(op, Op::Probe(_) | Op::Errand { is_begun: true, .. }))
            || context.machinery.is_working();
        if self.job != Job::Program || self.holds.pause().is_none() || is_bound || !self.trial().is_true_to_program() {
            return WayOut::Shut;
        }
        match (context.link.status().map(|status| status.state), context.link.is_held()) {
            (Some(BoardState::Idle), false) if self.holds.paused.is_some() => WayOut::Open,
            (Some(BoardState::Held | BoardState::DoorOpen | BoardState::DoorClosed), true) => WayOut::ByReset,
            _ => WayOut::Shut,
        }
    }

    /// Where the axes stand, and what the readout counts from there.
    pub fn place(&self) -> (Spot, Datum) {
        if let Some((tag, share)) = self.queue.executing().zip(self.queue.share_done()) {
            return (tag.spot.further(share), tag.datum);
        }
        let unsent = self.ops.iter().find_map(|op| if let Op::Move(cutter) = op { Some(cutter) } else { None });
        let share = match (self.holds.paused, unsent) {
            // The way back asks for the tool or the gear, if the operator has not seen to it.
            (Some(Pause::ToolChange(_) | Pause::GearChange(_)), _) => 1.0,
            (_, Some(cutter)) => cutter.share_sent(),
            _ if self.ops.iter().all(is_made_good_by_return) => 1.0,
            _ => 0.0,
        };
        (self.tag.spot.further(share), self.tag.datum)
    }
}

fn is_made_good_by_return(op: &Op) -> bool {
    use Op::*;
    matches!(op, Drive(_) | Coolant(_) | SetSpindle(_) | SetGear(_) | Steady | DoubtSpeed | LockOverrides(_))
        || matches!(op, Sync(_) | ExactStop | FrameEnd | Breathe)
        || matches!(op, Pause(self::Pause::SingleFrame | self::Pause::Halted | self::Pause::BeforeLine(_)))
}

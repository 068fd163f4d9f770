//! Takes the machine from a program that stands, and keeps what the way back needs.

use std::sync::Arc;

use pult_model::Axis;
use pult_nc::restart::Interruption;

use super::{Controller, Task};
use crate::interruption::WayOut;
use crate::search::Left;

/// More jogs than this are no way out that anybody would want retraced.
const LONGEST_TRAIL: usize = 12;

pub(super) struct Absence {
    pub left: Arc<Left>,
    /// Only jogs have moved the machine so far.
    pub trail_is_open: bool,
}

impl Controller {
    pub(super) fn leave_run(&mut self) {
        let Task::Run(run) = &mut self.task else { return };
        let ((spot, datum), line) = (run.place(), run.line());
        let Some(reading) = run.interpreter().cloned() else { return };
        let (way_out, tables) = (self.state.way_out, self.state.tables.clone());
        self.state.leave();
        if way_out == WayOut::ByReset {
            self.stop();
        } else {
            self.task = Task::None;
        }
        self.restore_modes();
        self.modes.take_datum(datum);
        self.show_modes();
        let left = Arc::new(Left(Interruption { reading, spot, line, tables, trail: Vec::new() }));
        self.absence = Some(Absence { left, trail_is_open: true });
        self.aim_at_return();
    }

    /// Call between jogs.
    pub(super) fn follow_trail(&mut self) {
        let Some(absence) = self.absence.as_mut().filter(|absence| absence.trail_is_open) else { return };
        let here = self.commanded;
        if absence.left.0.trail.last() == Some(&here) {
            return;
        }
        let mut left = Left::clone(&absence.left);
        let trail = &mut left.0.trail;
        let is_in_line = |from: &_| Axis::ALL.into_iter().filter(|axis| (here - *from)[*axis] != 0.0).count() <= 1;
        // Jogs along one axis, there and back, are one leg.
        while trail.len() >= 2 && is_in_line(&trail[trail.len() - 2]) {
            trail.pop();
        }
        absence.trail_is_open = trail.len() < LONGEST_TRAIL;
        if trail.last() != Some(&here) {
            trail.push(here);
        }
        absence.left = Arc::new(left);
    }

    pub(super) fn drop_interruption(&mut self) {
        (self.absence, self.state.interrupted) = (None, None);
        if self.state.pointer.is_return {
            self.point_at(None);
        }
    }
}

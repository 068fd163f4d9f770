//! Takes the machine from a program that stands, and keeps what the way back needs.

use std::sync::Arc;

use pult_model::{Axis, MachinePoint};
use pult_nc::Modes;
use pult_nc::restart::Interruption;

use super::{Controller, Task};
use crate::interruption::WayOut;
use crate::search::Left;
use crate::state::Job;

/// More jogs than this are no way out that anybody would want retraced.
const LONGEST_TRAIL: usize = 12;

pub(super) struct Absence {
    pub left: Arc<Left>,
    /// Only straight moves of the operator's have been made so far.
    pub trail_is_open: bool,
    /// It was so when the job under way began.
    pub trail_was_open: bool,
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
        self.absence = Some(Absence { left, trail_is_open: true, trail_was_open: true });
        if way_out == WayOut::Open {
            self.follow_trail();
        }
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
        let is_in_line = |corners: &[MachinePoint]| {
            Axis::ALL.into_iter().filter(|axis| corners.iter().any(|corner| corner[*axis] != here[*axis])).count() <= 1
        };
        // Jogs along one axis, there and back, are one leg.
        if trail.len() >= 2 && is_in_line(&trail[trail.len() - 2..]) {
            trail.pop();
        }
        absence.trail_is_open = trail.len() < LONGEST_TRAIL;
        if trail.last() != Some(&here) {
            trail.push(here);
        }
        absence.left = Arc::new(left);
    }

    /// The codes that a manual input would go on from, if it interrupted the run now.
    pub(super) fn show_codes_of_stop(&mut self) {
        if let (Task::Run(run), Some(Job::Program)) = (&self.task, self.state.job()) {
            let mut modes = Modes::power_on(self.state.profile.dialect, &self.state.profile);
            modes.take_datum(run.place().1);
            self.state.codes = Arc::new(modes.codes());
        }
    }

    pub(super) fn drop_interruption(&mut self) {
        (self.absence, self.state.interrupted) = (None, None);
        if self.state.pointer.is_return {
            self.point_at(None);
        }
    }
}

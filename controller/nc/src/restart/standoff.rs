//! Keeps a new tool back from where the old one stood, until the program itself moves that axis.
//!
//! A program that changes tools close to the work leaves room only for the old one.

use pult_model::problem::run;
use pult_model::{Axis, Command, Kind, Move, Rate, Step};

use super::Planner;
use super::seek::Found;
use super::side::Side;
use super::survey::Survey;
use super::walk::next_step;
use crate::Result;
use crate::approach::Route;

/// The axis stands at `real` for as long as the program leaves it at `programmed`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Standoff {
    axis: Axis,
    programmed: f64,
    real: f64,
}

impl Standoff {
    /// Returns whether it still holds after this step.
    pub fn apply(self, step: &mut Step) -> bool {
        let (Command::Move(motion) | Command::Probe { motion, .. }) = &mut step.command else { return true };
        let stays = motion.to[self.axis] == self.programmed;
        motion.from[self.axis] = self.real;
        if stays {
            motion.to[self.axis] = self.real;
        }
        stays
    }
}

impl Planner<'_> {
    /// Returns whether the point has been moved.
    pub(super) fn keep_new_tool_back(
        &self,
        survey: &Survey,
        route: &Route,
        found: &mut Found,
        has_stayed: bool,
    ) -> Result<bool> {
        let (kind, point) = (self.kind(), found.standing.position);
        let tool = found.standing.tool.unwrap_or(self.setup.tables.tool);
        let side = Side::of(kind, self.setup.tables.tools.get(&tool)).or(found.evidence.side());
        let axis = if side == Some(Side::Outside) { kind.clearing_axis() } else { Axis::Z };
        let hover = |axis| self.hover(survey, found, axis);
        let real = match kind {
            _ if has_stayed => self.setup.position[axis],
            Kind::Mill => route.clear[axis].max(hover(axis)),
            Kind::Lathe if point[Axis::Z] >= hover(Axis::Z) => return Ok(false),
            Kind::Lathe => hover(axis),
        };
        if !found.standing.is_left_by_old_tool[axis as usize] || real <= point[axis] + 0.01 {
            return Ok(false);
        }
        if self.stand_off(found, axis, real)? {
            return Ok(true);
        }
        let tip = point.0 - found.cutting_offsets.unwrap_or(found.standing.offsets).tool;
        if kind == Kind::Mill && !has_stayed && tip[Axis::Z] < survey.front {
            Err(run::new_tool_too_low(tool))
        } else {
            Ok(false)
        }
    }

    /// A boring cycle may stop the spindle for the operator to take the tool out, which is then not put back.
    pub(super) fn spare_way_down(&self, found: &mut Found) -> Result<bool> {
        let is_straight_up = |motion: &Move| {
            let way = motion.to - motion.from;
            motion.rate == Rate::Rapid && way[Axis::Z] > 0.0 && way.length() == way[Axis::Z]
        };
        let next = found.interpreter.clone().flatten().find_map(|step| step.command.motion());
        match next
            .filter(|motion| is_straight_up(motion) && self.kind() == Kind::Mill && !found.standing.spindle.turns())
        {
            Some(up) => self.stand_off(found, Axis::Z, up.to[Axis::Z]).inspect(|_| found.standing.last_move = None),
            None => Ok(false),
        }
    }

    /// Not if a cut would be made there, or begin there other than straight.
    fn stand_off(&self, found: &mut Found, axis: Axis, real: f64) -> Result<bool> {
        let (programmed, mut ahead) = (found.standing.position[axis], found.interpreter.clone());
        while let Some(step) = self.go_on().and_then(|()| next_step(&mut ahead))? {
            let Some(motion) = step.command.motion() else { continue };
            let way = motion.to - motion.from;
            let is_plunge = way.length() == way[axis].abs()
                && way[axis] != 0.0
                && !matches!(motion.rate, Rate::Thread { .. } | Rate::Tap { .. });
            if motion.rate != Rate::Rapid && !(is_plunge && motion.path == pult_model::Path::Line) {
                return Ok(false);
            }
            if motion.to[axis] != programmed {
                break;
            }
        }
        found.standing.position[axis] = real;
        found.interpreter.stand_off(Standoff { axis, programmed, real });
        Ok(true)
    }
}

//! What the whole program tells about the room that the work takes.

use pult_model::problem::restart;
use pult_model::{Axis, Command, MachinePoint, Move, Offsets, Rate, Vector};

use super::index::Course;
use super::walk::Walk;
use super::{Planner, Target};
use crate::{Interpreter, Result};

/// Rapids end this far outside all that the program's cuts need.
const CLEARANCE_MM: f64 = 2.0;
/// A tool held in a bore may stand this much deeper than where its way out begins.
const LANE_REACH_MM: f64 = 1.0;
const NOWHERE: Vector = Vector([f64::MIN; 4]);

/// Coordinates are the tool tip's, from the machine zero.
#[derive(Clone)]
pub(super) struct Survey {
    pub passes: u32,
    /// The one that the target means.
    pub pass: u32,
    /// The greatest coordinates of the cuts and of the rapids that lead to them. The work lies within them.
    pub reach: Vector,
    /// The same of the rapids since the last cut. They do not count if they lead to a tool change or the end.
    ahead: Vector,
    /// The greatest Z of a cut.
    pub front: f64,
    pub moves: u32,
    pub turns_table: bool,
    /// The machine X at which the program takes the tool now at work along a bore, from as deep as it now stands.
    pub lane_out: Option<f64>,
    /// The greatest machine X at which that tool cuts.
    pub bore: Option<f64>,
}

impl Survey {
    pub fn make(planner: &Planner, interpreter: Interpreter) -> Result<(Self, Course)> {
        let (setup, homes) = (planner.setup, planner.setup.homes());
        let mut survey = Self {
            passes: 0,
            pass: 0,
            reach: NOWHERE,
            ahead: NOWHERE,
            front: f64::MIN,
            moves: 0,
            turns_table: false,
            lane_out: None,
            bore: None,
        };
        let (mut offsets, mut tool) = (Offsets::default(), setup.tables.tool);
        let course = Course::read(planner, interpreter, f64::MAX, |step| match step.command {
            Command::Offsets(new) => offsets = new,
            Command::Tool(number) => (tool, survey.ahead) = (number, NOWHERE),
            Command::Move(motion) | Command::Probe { motion, .. } => {
                survey.add(&motion, offsets, &homes);
                if tool == setup.tables.tool {
                    survey.add_lane(&motion, setup.position);
                }
            }
            _ => {}
        })?;
        course.outcome.clone().map(|()| (survey, course))
    }

    pub fn with_blank(mut self, planner: &Planner) -> Self {
        if let Some(blank) = planner.blank {
            let corner = planner.setup.tables.shifts[0].vector() + blank;
            self.reach = Vector::from_fn(|axis| self.reach[axis].max(corner[axis]));
        }
        self
    }

    pub fn with_passes(mut self, planner: &Planner, course: &Course, target: Target) -> Result<Self> {
        let mut walk = Walk::new(course, target.line());
        self.pass = if let Target::Line { pass, .. } = target { pass } else { 0 };
        loop {
            walk.leap();
            let Some(step) = planner.go_on().and_then(|()| walk.next())? else { break };
            if self.pass == 0 && target == Target::Reached(step.mark()) {
                self.pass = walk.passes;
            }
        }
        self.passes = walk.passes;
        if self.pass == 0 && matches!(target, Target::Reached(_)) { Err(restart::lost()) } else { Ok(self) }
    }

    fn add(&mut self, motion: &Move, offsets: Offsets, homes: &[MachinePoint]) {
        self.moves = self.moves.saturating_add(1);
        self.turns_table |= motion.to[Axis::A] != motion.from[Axis::A];
        let (is_cut, top) = (motion.rate != Rate::Rapid, motion.bounds().max - offsets.tool);
        for axis in [Axis::X, Axis::Z] {
            let to = motion.to[axis];
            if is_cut {
                self.reach[axis] = self.reach[axis].max(self.ahead[axis]).max(top[axis]).max(offsets.work[axis]);
            } else if to != motion.from[axis] && homes.iter().all(|home| (home[axis] - to).abs() > 1e-6) {
                self.ahead[axis] = self.ahead[axis].max(to - offsets.tool[axis]);
            }
        }
        if is_cut {
            self.front = self.front.max(top[Axis::Z]).max(offsets.work[Axis::Z]);
        }
    }

    fn add_lane(&mut self, motion: &Move, standing: MachinePoint) {
        let Move { from, to, .. } = *motion;
        if motion.rate != Rate::Rapid {
            self.bore = Some(motion.bounds().max[Axis::X].max(self.bore.unwrap_or(f64::MIN)));
        }
        let is_deep_enough = from[Axis::Z].min(to[Axis::Z]) <= standing[Axis::Z] + LANE_REACH_MM;
        if motion.rate == Rate::Rapid && from[Axis::X] == to[Axis::X] && is_deep_enough {
            self.lane_out = Some(self.lane_out.map_or(to[Axis::X], |lane| lane.min(to[Axis::X])));
        }
    }

    /// Where the slide stands with the tip of a tool with this offset just outside the work.
    pub fn hover(&self, axis: Axis, tool: Vector) -> f64 {
        self.reach[axis] + tool[axis] + CLEARANCE_MM
    }
}

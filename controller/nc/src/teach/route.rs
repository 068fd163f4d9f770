//! Rapids between two places where nobody showed the way: out of the work by the tool's side, across, and in again.

use pult_model::problem::{lesson, program};
use pult_model::tables::Shape;
use pult_model::{Axis, Kind, Offsets, PartPoint, Vector};

use super::item::{Item, SAME_MM, State, Way};
use super::moment::offsets;
use crate::write::Writer;
use crate::{Result, Setup};

/// A way across keeps this far from any cut.
const MARGIN_MM: f64 = 2.0;
/// A slide this near to a place has reached it.
pub(super) const NEAR_MM: f64 = 0.011;

pub(super) fn start_point(setup: &Setup, state: &State) -> Option<PartPoint> {
    Some(offsets(setup, state.shift, state.tool).to_part(setup.tables.start_point?))
}

/// The plus end of each travel, in whole millimetres, which every dialect can write.
fn furthest(setup: &Setup, state: &State) -> Vector {
    let Offsets { work, tool } = offsets(setup, state.shift, state.tool);
    let end = |axis| setup.profile.axis(axis)?.travel.map(|(_, most)| most);
    Vector::from_fn(|axis| end(axis).map_or(f64::INFINITY, |most| (most - work[axis] - tool[axis]).floor()))
}

/// For one tool under one zero shift.
pub(super) struct Route {
    kind: Kind,
    tool: u32,
    shape: Shape,
    pub start: PartPoint,
    /// The start point, or further out if the lesson has been there.
    pub clear: PartPoint,
    /// Where the tool has gone since it came in.
    trail: Vec<PartPoint>,
}

impl Route {
    /// `done` are the items before this place, of `all`.
    pub fn new(setup: &Setup, state: &State, done: &[Item], all: &[Item]) -> Result<Self> {
        let start = start_point(setup, state).ok_or_else(program::start_point_not_set)?;
        let (mut clear, reach) = (start, furthest(setup, state));
        for item in all.iter().filter(|item| item.moves() && item.way != Way::Park && item.state.shift == state.shift) {
            for axis in [Axis::X, Axis::Z] {
                // A rapid of a shorter tool may have been further out than this one can go.
                let level = if item.is_cut() { item.to[axis] + MARGIN_MM } else { item.to[axis].min(reach[axis]) };
                clear[axis] = clear[axis].max(level);
            }
        }
        let shape = setup.tables.tool_shape(state.tool);
        let trail = if shape.is_inside() { trail(state, done) } else { Vec::new() };
        Ok(Self { kind: setup.profile.kind, tool: state.tool, shape, start, clear, trail })
    }

    /// Along which the tool leaves this point, and comes to it.
    pub fn axis_at(&self, point: PartPoint) -> Result<Axis> {
        let is_past = |axis| point[axis] >= self.start[axis] - NEAR_MM;
        match self.shape {
            _ if self.kind == Kind::Mill => Ok(Axis::Z),
            Shape::Outside | Shape::Grooving | Shape::Threading => Ok(Axis::X),
            Shape::Unknown | Shape::EndMill | Shape::BallMill if !is_past(Axis::Z) => {
                is_past(Axis::X).then_some(Axis::X).ok_or_else(|| lesson::side_unknown(self.tool))
            }
            _ => Ok(Axis::Z),
        }
    }

    /// Until the tool is clear along one axis, which it gives.
    pub fn leave(&self, writer: &mut Writer, from: PartPoint) -> Result<Axis> {
        let axis = self.axis_at(from)?;
        if from[axis] < self.clear[axis] - NEAR_MM {
            for point in self.lane(from).into_iter().skip(1) {
                writer.rapid(point)?;
            }
            writer.rapid_along(&[axis], self.clear)?;
        }
        Ok(axis)
    }

    /// With no `from`, the tool stands anywhere outside the work. It stops `short` of `to`, if it comes that far.
    pub fn travel(&self, writer: &mut Writer, from: Option<PartPoint>, to: PartPoint, short: f64) -> Result {
        if from.is_some_and(|from| (to - from).length() < NEAR_MM) {
            return writer.rapid(to);
        }
        let (axis, mut lane) = (self.axis_at(to)?, self.lane(to));
        let across: Vec<_> = Axis::ALL.into_iter().filter(|other| *other != axis).collect();
        let mut level = from.map_or(f64::MIN, |from| from[axis]);
        let is_in_line = from.is_some_and(|from| across.iter().all(|&other| (to - from)[other].abs() < NEAR_MM));
        if !is_in_line || self.shape.is_inside() {
            let left = from.map(|from| self.leave(writer, from)).transpose()?;
            if left != Some(axis) && level < self.clear[axis] - NEAR_MM {
                writer.rapid_along(&[axis], self.clear)?;
            }
            level = level.max(self.clear[axis]);
            if to[axis] > level {
                writer.rapid_along(&[axis], to)?;
            }
            writer.rapid_along(&across, lane[lane.len() - 1])?;
        }
        if lane.len() == 1 {
            lane[0][axis] += short.min(level - to[axis]).max(0.0);
        } else if short > 0.0 {
            lane.remove(0);
        }
        lane.into_iter().rev().try_for_each(|point| writer.rapid(point))
    }

    /// From a point to where a move along Z leads out. An inside tool may stand in an undercut, so it first goes to
    /// a diameter that it has passed all along the way, and then to where it came in.
    fn lane(&self, point: PartPoint) -> Vec<PartPoint> {
        let mut way = vec![point];
        let Some(&first) = self.trail.first().filter(|first| first[Axis::Z] > point[Axis::Z] + SAME_MM) else {
            return way;
        };
        let span = point[Axis::Z]..=first[Axis::Z];
        let mut levels: Vec<_> = self.trail.iter().map(|it| it[Axis::Z]).filter(|z| span.contains(z)).collect();
        levels.push(point[Axis::Z]);
        levels.sort_by(f64::total_cmp);
        let widest = |low: f64, high: f64| {
            let passed = self.trail.windows(2).filter_map(|ends| {
                let (from, way) = (ends[0], ends[1] - ends[0]);
                let x_at = |z: f64| from[Axis::X] + way[Axis::X] * (z - from[Axis::Z]) / way[Axis::Z];
                let (one, other) = (from[Axis::Z], ends[1][Axis::Z]);
                (one.min(other) <= low && one.max(other) >= high).then(|| x_at(low).min(x_at(high)))
            });
            passed.reduce(f64::max)
        };
        let gaps = levels.windows(2).filter(|pair| pair[1] - pair[0] > SAME_MM);
        let mut next = point;
        next[Axis::X] = gaps.filter_map(|pair| widest(pair[0], pair[1])).fold(point[Axis::X], f64::min);
        way.push(next);
        if next[Axis::X] > first[Axis::X] + SAME_MM {
            next[Axis::Z] = first[Axis::Z];
            way.extend([next, first]);
        }
        way.dedup();
        way
    }
}

fn trail(state: &State, done: &[Item]) -> Vec<PartPoint> {
    let count = done.iter().rev().take_while(|item| item.state.shares_place(state)).count();
    let mut trail: Vec<PartPoint> = Vec::new();
    for item in done[done.len() - count..].iter().filter(|item| item.moves()) {
        match (&item.way, trail.last().copied()) {
            (Way::Kept(kept), _) => {
                let inmost = |mut point: PartPoint| {
                    point[Axis::X] = kept.least_x;
                    point
                };
                trail.extend([kept.from, inmost(kept.from), inmost(item.to), item.to]);
            }
            (Way::Reach | Way::Park, _) | (_, None) => trail = vec![item.to],
            (_, Some(from)) => trail.extend(item.trace(from, 0.05)),
        }
    }
    trail
}

//! One step of a lesson.

use pult_model::problem::lesson;
use pult_model::{Axis, Coolant, MachinePoint, PartPoint, Plane, Rate, Spindle};
use serde::{Deserialize, Serialize};

use super::kept::Kept;
use super::store::{StoredState, point};
use crate::Result;
use crate::flat::Point;
use crate::write::Curve;

/// Coordinates nearer than this are one: the slides stand to a step.
pub(super) const SAME_MM: f64 = 0.002;
/// How far the points of an arc may lie off its plane, and how far at least its middle lies off its chord.
const FLAT_MM: f64 = 0.005;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Item {
    #[serde(with = "point")]
    pub to: PartPoint,
    pub way: Way,
    /// On the way; for a kept frame, after it.
    pub state: State,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(super) enum Way {
    Rapid,
    Line,
    Arc {
        #[serde(with = "point")]
        via: PartPoint,
    },
    /// The operator came there by a way that nobody saw.
    Reach,
    /// The same, in order to change the tool.
    Park,
    Kept(Box<Kept>),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "StoredState", into = "StoredState")]
pub(super) struct State {
    pub shift: usize,
    pub tool: u32,
    pub spindle: Spindle,
    pub coolant: Coolant,
    pub feed: Option<Rate>,
}

impl State {
    /// Coordinates mean the same in both.
    pub fn shares_place(&self, other: &Self) -> bool {
        (self.shift, self.tool) == (other.shift, other.tool)
    }
}

impl Item {
    pub fn is_cut(&self) -> bool {
        matches!(self.way, Way::Line | Way::Arc { .. })
    }

    /// Otherwise its point means nothing.
    pub fn moves(&self) -> bool {
        !matches!(&self.way, Way::Kept(kept) if !kept.moves)
    }

    /// The points after `from` of a line that follows it, to `tolerance`.
    pub fn trace(&self, from: PartPoint, tolerance: f64) -> Vec<PartPoint> {
        let Way::Arc { via } = self.way else { return vec![self.to] };
        let Ok(sweep) = curve_through(from, via, self.to).map(|curve| curve.sweep(from, self.to)) else {
            return vec![self.to];
        };
        let count = sweep.chords(tolerance).min(200);
        (1..=count).map(|chord| PartPoint(sweep.point_at(chord as f64 / count as f64).0)).collect()
    }

    pub fn displace(&mut self, change: impl Fn(PartPoint) -> PartPoint) {
        self.to = change(self.to);
        if let Way::Arc { via } = &mut self.way {
            *via = change(*via);
        }
    }
}

pub(super) fn flat(point: PartPoint, plane: Plane) -> Point {
    Point::of(MachinePoint(point.0), plane)
}

pub(super) fn placed(point: Point, plane: Plane, base: PartPoint) -> PartPoint {
    PartPoint(point.placed(plane, MachinePoint(base.0)).0)
}

pub(super) fn curve_through(from: PartPoint, via: PartPoint, to: PartPoint) -> Result<Curve> {
    let spread = |axis: Axis| (via - from)[axis].abs().max((to - from)[axis].abs());
    let planes = [Plane::Zx, Plane::Xy, Plane::Yz].into_iter();
    let plane = planes.min_by(|one, other| spread(one.normal()).total_cmp(&spread(other.normal()))).unwrap_or_default();
    if spread(plane.normal()).max(spread(Axis::A)) > FLAT_MM {
        return Err(lesson::arc_off_plane());
    }
    let start = flat(from, plane);
    let (middle, end) = (flat(via, plane) - start, flat(to, plane) - start);
    let (cross, longest) = (middle.cross(end), end.length().max(middle.length()).max(end.distance(middle)));
    if !cross.is_finite() || cross.abs() <= FLAT_MM * longest {
        return Err(lesson::arc_straight());
    }
    let centre = (middle.left() * end.dot(end) - end.left() * middle.dot(middle)) * (0.5 / cross);
    Ok(Curve { centre: placed(start + centre, plane, from), plane, ccw: cross > 0.0 })
}

//! Finds a neck that the cutter cannot pass, though it fits every corner: there its path crosses itself,
//! and the programmed one does not. A contour that meets itself, as one with a lead-in does, proves nothing.

use std::collections::VecDeque;

use pult_model::geometry::{higher, lower};
use pult_model::problem::cycles;
use pult_model::{Path, Rate};

use super::blame;
use super::leg::Leg;
use crate::Result;
use crate::flat::{Bend, Point, Segment};

/// How many moves back the other wall is looked for.
const REMEMBERED: usize = 32;
/// Printed figures are rounded, so a contour that closes may miss its start by this much.
const MEETS_MM: f64 = 0.02;
/// In radians.
const LEAST_TURN: f32 = 0.5;

#[derive(Clone, Debug, Default)]
pub(super) struct Necks {
    walls: VecDeque<Wall>,
    /// Apart from the walls, so that they are quickly gone through.
    boxes: VecDeque<[Room; 2]>,
    /// On the axis square to the plane.
    height: f64,
    /// The last wall's direction, and how much each of the last has turned.
    heading: Point,
    turns: [f32; REMEMBERED],
    count: usize,
}

#[derive(Clone, Copy, Debug)]
struct Wall {
    programmed: Segment,
    cut: Segment,
    line: u32,
}

/// The least U and V of a segment, and the greatest with their signs changed.
#[derive(Clone, Copy, Debug)]
struct Room([f64; 4]);

impl Room {
    fn of(Segment { from, to, bend }: &Segment) -> Self {
        let [one, other] = bend.map_or([*from, *to], |Bend { centre, .. }| {
            let radius = centre.distance(*from).max(centre.distance(*to));
            [-radius, radius].map(|way| centre + Point::new(way, way))
        });
        let sides = [lower(one.u, other.u), lower(one.v, other.v), -higher(one.u, other.u), -higher(one.v, other.v)];
        Self(sides.map(|side| side - MEETS_MM))
    }

    #[inline]
    fn meets(&self, other: &Self) -> bool {
        (0..4).fold(true, |all, side| all & (self.0[side] + other.0[side ^ 2] <= 0.0))
    }
}

impl Necks {
    pub fn forget(&mut self) {
        self.walls = VecDeque::new();
    }

    /// Lines that have hardly turned between them can close no neck.
    fn has_turned(&mut self, leg: &Leg) -> bool {
        let before = std::mem::replace(&mut self.heading, leg.programmed.heading(leg.programmed.to));
        self.count += 1;
        self.turns[self.count % REMEMBERED] =
            leg.programmed.bend.map_or(before.distance(self.heading) as f32, |_| LEAST_TURN);
        let sums = self
            .turns
            .as_chunks::<4>()
            .0
            .iter()
            .fold([0.0; 4], |sums, turns| [0, 1, 2, 3].map(|it| sums[it] + turns[it]));
        sums.iter().sum::<f32>() >= LEAST_TURN
    }

    pub fn pass(&mut self, leg: &Leg, end: Point, path: Path) -> Result {
        let (normal, radius) = (leg.cutter.plane.normal(), leg.cutter.radius.abs());
        let height = leg.motion.to[normal];
        let is_level = leg.motion.from[normal] == height;
        if std::mem::replace(&mut self.height, height) != height || leg.motion.rate == Rate::Rapid {
            self.walls.clear();
        }
        if leg.is_entry || !is_level || leg.motion.rate == Rate::Rapid {
            return Ok(());
        }
        if leg.programmed.from.distance(leg.programmed.to) < MEETS_MM && leg.programmed.length() > radius {
            self.walls.clear();
            return Ok(());
        }
        let cut = Segment { from: leg.start, to: end, bend: leg.beside.bend.filter(|_| path != Path::Line) };
        let wall = Wall { programmed: leg.programmed, cut, line: leg.step.place.line };
        let own = [Room::of(&wall.programmed), Room::of(&cut)];
        self.boxes.truncate(self.walls.len());
        let mut near = [0_u32; 2];
        let looked_at = if self.has_turned(leg) { self.walls.len().saturating_sub(1) } else { 0 };
        for (index, other) in self.boxes.iter().take(looked_at).enumerate() {
            near = [0, 1].map(|kind| near[kind] | u32::from(own[kind].meets(&other[kind])) << index);
        }
        let among = |near: u32| {
            let rest = std::iter::successors(Some(near), |left| Some(left ^ 1 << left.checked_ilog2()?));
            rest.filter_map(u32::checked_ilog2).map(|index| &self.walls[index as usize])
        };
        if among(near[0]).any(|other| other.meets(&wall)) {
            self.walls.clear();
            self.boxes.clear();
        } else if let Some(other) = among(near[1]).find(|other| other.pinches(&wall, radius)) {
            return Err(blame(&leg.step, cycles::neck_narrower_than_cutter(other.line, 2.0 * radius)));
        }
        if self.walls.len() == REMEMBERED {
            self.walls.pop_front();
            self.boxes.pop_front();
        }
        self.walls.push_back(wall);
        self.boxes.push_back(own);
        Ok(())
    }
}

impl Wall {
    fn meets(&self, later: &Self) -> bool {
        let (one, other) = (&self.programmed, &later.programmed);
        one.distance_to(other.to) < MEETS_MM
            || other.distance_to(one.from) < MEETS_MM
            || one.crossings(other).any(|point| point.distance(one.to) > MEETS_MM)
    }

    /// The paths cross at a good angle, and not merely by the rounding of short moves.
    fn pinches(&self, later: &Self, radius: f64) -> bool {
        let (one, other) = (&self.cut, &later.cut);
        let is_past = |point: Point| point.distance(one.to).max(point.distance(other.from)) > 0.1 * radius;
        let is_sharp = |point: Point| one.heading(point).cross(other.heading(point)).abs() > 0.05;
        !one.is_point() && !other.is_point() && one.crossings(other).any(|point| is_past(point) && is_sharp(point))
    }
}

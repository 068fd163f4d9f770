//! The way of the cutter's centre round the corner between two moves.

use std::f64::consts::{FRAC_PI_2, PI};

use pult_model::problem::cycles;

use super::leg::{Leg, beside};
use super::{Cutter, Style, blame};
use crate::Result;
use crate::flat::{Bend, Point, Segment};

/// Two lines this near to opposite are a move out and back, and the cutter goes round its end.
const REVERSAL: f64 = 1e-3;

pub(super) struct Joint {
    /// Of the first move.
    pub end: Point,
    /// From there to the start of the second.
    pub links: [Option<Segment>; 4],
}

impl Joint {
    fn at(end: Point) -> Self {
        Self { end, links: [None; 4] }
    }

    fn last(&self) -> Point {
        self.links.iter().flatten().last().map_or(self.end, |link| link.to)
    }

    fn then(mut self, link: Segment) -> Self {
        if let Some(free) = self.links.iter_mut().find(|link| link.is_none()) {
            *free = Some(link);
        }
        self
    }

    fn then_line(self, to: Point) -> Self {
        let from = self.last();
        self.then(Segment::line(from, to))
    }
}

/// A turn smaller than this angle is no corner. Apart from LinuxCNC's, it costs half a micron at most.
pub(super) fn slack(cutter: Cutter) -> f64 {
    match cutter.style {
        Style::LinuxCnc => 0.05,
        Style::Fanuc | Style::Gost => (0.001 / cutter.radius.abs()).sqrt().min(0.05),
    }
}

pub(super) fn between(held: &Leg, next: &Leg) -> Result<Joint> {
    let (old, new) = (held.cutter, next.cutter);
    if held.is_entry && old.style != Style::LinuxCnc {
        return Ok(Joint::at(next.beside.from + new.to_tip() - old.to_tip()).then_line(next.beside.from));
    }
    if old == new {
        return corner(held, next, &next.beside);
    }
    if old.to_left() * new.to_left() < 0.0 {
        let sharp = next.programmed.from;
        let is_near = |point: &Point| point.distance(sharp) < 2.0 * old.radius.abs().max(new.radius.abs());
        let meeting = held.beside.meetings(&next.beside).find(is_near).filter(|_| new.style == Style::Fanuc);
        return Ok(meeting.map_or_else(|| Joint::at(held.beside.to).then_line(next.beside.from), Joint::at));
    }
    // The corner is still the old cutter's. Fanuc then changes over along a line; otherwise the tool steps aside.
    let as_before = beside(&next.programmed, old).map_err(|problem| blame(&next.step, problem))?;
    let joint = corner(held, next, &as_before)?;
    if new.style == Style::Fanuc && next.programmed.bend.is_none() {
        return Ok(joint);
    }
    let at = joint.last();
    Ok(joint.then_line(at + next.programmed.heading(at).left() * (new.to_left() - old.to_left())))
}

/// `second` is beside the next move, for the cutter of the held one.
fn corner(held: &Leg, next: &Leg, second: &Segment) -> Result<Joint> {
    let (cutter, first, sharp) = (held.cutter, &held.beside, next.programmed.from);
    let (side, radius, slack) = (cutter.to_left().signum(), cutter.radius.abs(), slack(cutter));
    let (before, after) = (held.programmed.heading(sharp), next.programmed.heading(sharp));
    if before.dot(after) > 1.0 - 0.49 * slack * slack {
        return Ok(Joint::at(first.to));
    }
    // Positive toward the cutter, which is an inner corner.
    let turn = before.angle_to(after) * side;
    if turn.abs() <= slack {
        return Ok(Joint::at(first.to));
    }
    // Where the path doubles back, only the way it bends tells a notch from a point.
    let bending = (held.programmed.curvature() + next.programmed.curvature()) * side;
    let is_inner = match PI - turn.abs() {
        opening if opening < slack && bending.abs() > 1e-9 => bending < 0.0,
        opening => turn > 0.0 && opening > REVERSAL,
    };
    if is_inner {
        let inward = |point: &Point| first.heading(*point).cross(second.heading(*point)) * side;
        let meeting = first.meetings(second).max_by(|one, other| inward(one).total_cmp(&inward(other)));
        return meeting.map(Joint::at).ok_or_else(|| blame(&next.step, cycles::cutter_does_not_fit(radius)));
    }
    if cutter.style != Style::Fanuc {
        let round = Segment { from: first.to, to: second.from, bend: Some(Bend { centre: sharp, ccw: side < 0.0 }) };
        return Ok(Joint::at(first.to).then(round));
    }
    // The tangents are drawn out until they meet, but by no more than the radius.
    let reach = radius * (turn.abs().min(FRAC_PI_2) / 2.0).tan();
    let (out, back) = (first.to + before * reach, second.from - after * reach);
    let joint = if first.bend.is_some() { Joint::at(first.to).then_line(out) } else { Joint::at(out) }.then_line(back);
    Ok(if second.bend.is_some() { joint.then_line(second.from) } else { joint })
}

//! What the lathe cycles are made of. Each cycle is a pure function that gives a list of strokes.

use pult_model::problem::{cycles, program};

use crate::Result;
use crate::flat::{Bend, Point, Segment, TOUCH_MM};
use crate::limits::MAX_FRAME_MOVES;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stroke {
    Rapid(Point),
    Feed(Point),
    Arc(Point, Bend),
    /// In step with the spindle, at this lead along Z.
    Thread(Point, f64),
    Dwell(f64),
    /// The next pass begins.
    Pass,
    /// The same for one that only takes stock off.
    RoughPass,
}

/// The axis along which a cycle cuts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Along {
    Z,
    X,
}

/// How the tool goes to the depth of a pass that begins outside the stock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Infeed {
    Rapid,
    Feed,
}

impl Stroke {
    pub fn along(segment: &Segment) -> Self {
        segment.bend.map_or(Self::Feed(segment.to), |bend| Self::Arc(segment.to, bend))
    }
}

impl Along {
    /// The point with this axis as `u`, and back again.
    pub fn first(self, point: Point) -> Point {
        match self {
            Self::Z => point,
            Self::X => Point::new(point.v, point.u),
        }
    }
}

/// A turn or a mirror image in which a cycle cuts toward +`u`, with the work below the tool.
#[derive(Clone, Copy, Debug)]
pub(super) struct View {
    along: Along,
    signs: Point,
}

impl View {
    pub const PLAIN: Self = Self { along: Along::Z, signs: Point::new(1.0, 1.0) };

    /// Only the signs of `forward` and `outward` count.
    pub fn new(along: Along, forward: f64, outward: f64) -> Self {
        Self { along, signs: Point::new(forward.signum(), outward.signum()) }
    }

    pub fn see(self, point: Point) -> Point {
        self.signed(self.along.first(point))
    }

    pub fn real(self, point: Point) -> Point {
        self.along.first(self.signed(point))
    }

    pub fn see_segment(self, segment: &Segment) -> Segment {
        self.carry(segment, |point| self.see(point))
    }

    pub fn real_segment(self, segment: &Segment) -> Segment {
        self.carry(segment, |point| self.real(point))
    }

    fn signed(self, point: Point) -> Point {
        Point::new(point.u * self.signs.u, point.v * self.signs.v)
    }

    fn carry(self, segment: &Segment, map: impl Fn(Point) -> Point) -> Segment {
        let mirrors = (self.signs.u != self.signs.v) != (self.along == Along::X);
        let bend = segment.bend.map(|bend| Bend { centre: map(bend.centre), ccw: bend.ccw != mirrors });
        Segment { from: map(segment.from), to: map(segment.to), bend }
    }
}

/// Takes moves as they look in a view and writes down the real ones, leaving out those of no length.
pub(super) struct Pen {
    view: View,
    pub at: Point,
    strokes: Vec<Stroke>,
}

impl Pen {
    pub fn new(view: View, real_start: Point) -> Self {
        Self { view, at: view.see(real_start), strokes: Vec::new() }
    }

    pub fn rapid(&mut self, u: f64, v: f64) -> Result {
        self.go(Point::new(u, v), Stroke::Rapid)
    }

    pub fn feed(&mut self, u: f64, v: f64) -> Result {
        self.go(Point::new(u, v), Stroke::Feed)
    }

    pub fn infeed(&mut self, infeed: Infeed, v: f64) -> Result {
        match infeed {
            Infeed::Rapid => self.rapid(self.at.u, v),
            Infeed::Feed => self.feed(self.at.u, v),
        }
    }

    pub fn thread(&mut self, to: Point, lead: f64) -> Result {
        self.go(to, |to| Stroke::Thread(to, lead))
    }

    pub fn follow(&mut self, segment: &Segment) -> Result {
        if segment.is_point() {
            return Ok(());
        }
        self.at = segment.to;
        self.write(Stroke::along(&self.view.real_segment(segment)))
    }

    pub fn begin_pass(&mut self) -> Result {
        self.write(Stroke::Pass)
    }

    pub fn begin_rough_pass(&mut self) -> Result {
        self.write(Stroke::RoughPass)
    }

    pub fn dwell(&mut self, seconds: f64) -> Result {
        if seconds > 0.0 { self.write(Stroke::Dwell(seconds)) } else { Ok(()) }
    }

    pub fn finish(self) -> Result<Vec<Stroke>> {
        Ok(self.strokes)
    }

    fn go(&mut self, to: Point, stroke: impl Fn(Point) -> Stroke) -> Result {
        if to.touches(self.at) {
            return Ok(());
        }
        self.at = to;
        self.write(stroke(self.view.real(to)))
    }

    fn write(&mut self, stroke: Stroke) -> Result {
        if self.strokes.len() >= MAX_FRAME_MOVES as usize {
            return Err(program::too_many_moves(MAX_FRAME_MOVES));
        }
        self.strokes.push(stroke);
        Ok(())
    }
}

/// Whole steps that fall short of `total`, and then `total` itself.
pub(super) fn steps(total: f64, step: f64) -> Result<impl Iterator<Item = f64>> {
    if step.is_nan() || step <= 0.0 {
        return Err(cycles::step_not_positive());
    }
    let count = ((total - TOUCH_MM) / step).ceil();
    if count > f64::from(MAX_FRAME_MOVES) {
        return Err(program::too_many_moves(MAX_FRAME_MOVES));
    }
    Ok((1..count as u32).map(move |index| f64::from(index) * step).chain([total]))
}

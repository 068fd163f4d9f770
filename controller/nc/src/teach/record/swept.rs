//! Where a tool is known to be free of the metal.
//!
//! All is said of the places of the tip of one tool, so the tool's body, which nobody has described, is allowed for:
//! it has been there too. The one assumption is the tool's way out, which its shape in the table tells.

use pult_model::tables::Shape;
use pult_model::{Axis, Kind, Vector};

use super::legs::RAPID_MM;
use super::shares::{FAR_MM, Line, Shares, X, Z};
use crate::Setup;
use crate::teach::item::State;

/// How far a new rapid keeps off a surface that was cut.
const CLEARANCE_MM: f64 = 0.2;
/// A tool may leave a wall that leans over it, so one that it has not gone along is kept clear of by these.
const WALL_MM: [f64; 3] = [0.1, 1.0, 3.0];
/// The error of sums.
const EXACT_MM: f64 = 1e-6;

pub(super) struct Tool {
    shape: Shape,
    /// The direction in which it leaves a surface.
    pub away: Option<Vector>,
    /// On a lathe, the direction along that surface.
    along: Option<Vector>,
}

impl Tool {
    pub fn new(setup: &Setup, state: &State) -> Self {
        let (shape, is_lathe) = (setup.tables.tool_shape(state.tool), setup.profile.kind == Kind::Lathe);
        let (away, along) = match shape {
            Shape::EndMill | Shape::BallMill | Shape::Drill if !is_lathe => (Some(Z), None),
            Shape::Outside | Shape::Grooving | Shape::Threading if is_lathe => (Some(X), Some(Z)),
            Shape::FaceGrooving | Shape::Drill if is_lathe => (Some(Z), Some(X)),
            _ if is_lathe && shape.is_inside() => (Some(X * -1.0), Some(Z)),
            _ => (None, None),
        };
        Self { shape, away, along }
    }

    /// Along which the program's own way brings it in. An inside tool needs the lane that its rapids show.
    pub fn lead_in_axis(&self) -> Option<Axis> {
        [(X, Axis::X), (Z, Axis::Z)].into_iter().find(|(away, _)| self.away == Some(*away)).map(|(_, axis)| axis)
    }

    fn grooves(&self) -> bool {
        matches!(self.shape, Shape::Grooving | Shape::InsideGrooving | Shape::FaceGrooving)
    }

    /// Whether a cut this way may be a plunge, which is interrupted on purpose.
    pub fn plunges(&self, way: Vector) -> bool {
        let is_along = |axis: Vector| way.dot(axis).abs() > 0.99 * way.length();
        match self.away {
            _ if matches!(self.shape, Shape::Outside | Shape::Boring | Shape::Threading) => false,
            Some(away) => is_along(away),
            None => is_along(X) || is_along(Z),
        }
    }

    /// Whether a line lies on a cut, or on its free side.
    pub fn is_behind(&self, cut: Line, line: Line, slack: f64) -> bool {
        Shares::of([cut].iter(), self.away.unwrap_or_default() * FAR_MM, line, slack).is_whole()
    }
}

pub(super) struct Swept<'a> {
    tool: &'a Tool,
    cuts: Vec<Line>,
    /// Those of them that only come near to what the operator did.
    loose: Vec<Line>,
    /// Moves that touched nothing.
    air: Vec<Line>,
}

impl<'a> Swept<'a> {
    pub fn new(tool: &'a Tool) -> Self {
        Self { tool, cuts: Vec::new(), loose: Vec::new(), air: Vec::new() }
    }

    pub fn add(&mut self, line: Line, is_cut: bool, is_loose: bool) {
        // A move of the rotary axis proves nothing for any other angle, and is not followed.
        if line[0][Axis::A] == line[1][Axis::A] {
            if is_cut { &mut self.cuts } else { &mut self.air }.push(line);
            self.loose.extend((is_cut && is_loose).then_some(line));
        }
    }

    /// Where a move that the operator made slowly is sure to touch nothing. A cut that is made again stays a cut.
    pub fn idle(&self, line: Line) -> Shares {
        let (tool, way) = (self.tool, line[1] - line[0]);
        let mut free = match tool.away {
            // It may be a tap or a reamer.
            Some(away) if tool.shape != Shape::Drill => self.over(line, away, CLEARANCE_MM),
            _ => Shares::of(self.air.iter(), Vector::ZERO, line, EXACT_MM).without(&self.on_cuts(line)),
        };
        if tool.grooves() && tool.plunges(way) && tool.away.is_some_and(|away| way.dot(away) > 0.0) {
            free = free.or(self.on_cuts(line));
        }
        free
    }

    /// The shares of a line between which it may meet metal that the operator took and a cut within `tolerance` leaves.
    pub fn doubts(&self, line: Line, tolerance: f64) -> Option<(f64, f64)> {
        let sweep = self.tool.away.unwrap_or(Z) * FAR_MM;
        let free = Shares::of(self.cuts.iter().chain(&self.air), sweep, line, RAPID_MM);
        let near = |sweep| Shares::of(self.loose.iter(), sweep, line, tolerance).without(&free);
        let (floors, walls, length) = (near(Vector::ZERO), near(sweep), (line[1] - line[0]).length());
        // A rapid that goes right through the place of a wall shows that there is none at that height.
        let lingers =
            |&(first, last): &(f64, f64)| first <= 0.0 || last >= 1.0 || (last - first) * length > 4.0 * tolerance;
        let doubts = floors.ranges().chain(walls.ranges().filter(lingers));
        doubts.reduce(|one, other| (one.0.min(other.0), one.1.max(other.1)))
    }

    fn on_cuts(&self, line: Line) -> Shares {
        Shares::of(self.cuts.iter(), Vector::ZERO, line, RAPID_MM)
    }

    /// Whether a rapid may go where nobody has.
    pub fn allows(&self, line: Line) -> bool {
        let shown = Shares::of(self.air.iter(), Vector::ZERO, line, RAPID_MM / 2.0);
        shown.is_whole() || self.tool.away.is_some_and(|away| self.over(line, away, 0.0).or(shown).is_whole())
    }

    /// Where a line runs on the free side of earlier moves: `lift` beyond those in the air, and clear of cuts.
    fn over(&self, line: Line, away: Vector, lift: f64) -> Shares {
        let shifted = |by: Vector| line.map(|end| end + by);
        let beyond = |lines: &[Line], line| Shares::of(lines.iter(), away * FAR_MM, line, EXACT_MM);
        let all = || self.cuts.iter().chain(&self.air);
        let mut free = beyond(&self.cuts, shifted(away * -CLEARANCE_MM)).or(beyond(&self.air, shifted(away * -lift)));
        if self.tool.shape.is_inside() {
            // The back of a bar meets the other wall.
            free = free.and(&Shares::of(all(), away * -FAR_MM, line, EXACT_MM));
        }
        let sides =
            self.tool.along.into_iter().flat_map(|along| WALL_MM.map(|far| [along * far, along * -far])).flatten();
        for side in sides {
            if free.is_empty() {
                break;
            }
            let is_open = Shares::of(all(), away * FAR_MM, shifted(side), EXACT_MM);
            free = free.and(&is_open.or(Shares::of(all(), side * -1.0, line, EXACT_MM)));
        }
        free
    }
}

//! G31 to G33 and G70 to G78. Their moves are reconstructed, and the program is told so.

use pult_model::problem::{cycles, nc31};
use pult_model::{Axis, Plane};

use super::Execution;
use super::motion::ROUNDING_MM;
use crate::Result;
use crate::cycles::{
    Along, Back, Clear, Closing, Contour, Depths, Flank, Infeed, Lift, Pecking, Pockets, Rise, Roughing, Stroke, Taper,
    Threading,
};
use crate::flat::{Point, Segment};

/// Millimetres in one count of a pitch.
const PITCH_UNIT: f64 = 0.0001;

/// Where the tool stands, and the point that the group names.
#[derive(Clone, Copy)]
struct Span {
    code: u32,
    start: Point,
    end: Point,
}

impl Span {
    /// The signed travel along an axis, which must be some.
    fn travel(self, along: Along) -> Result<f64> {
        let way = along.first(self.end - self.start).u;
        let axis = if along == Along::Z { Axis::Z } else { Axis::X };
        if way.abs() > ROUNDING_MM { Ok(way) } else { Err(nc31::cycle_goes_nowhere(format!("G{}", self.code), axis)) }
    }

    /// The corner reached from the start along this axis alone.
    fn corner(self, along: Along) -> Point {
        along.first(Point::new(along.first(self.end).u, along.first(self.start).v))
    }
}

fn across(along: Along) -> Along {
    if along == Along::Z { Along::X } else { Along::Z }
}

impl Execution<'_> {
    pub(super) fn cycle(&mut self, code: u32) -> Result {
        if matches!(code, 31..=33) { self.require_spindle() } else { self.require_feed() }?;
        if !self.told.cycle {
            self.emitter.warn(nc31::cycle_reconstructed(format!("G{code}")));
        }
        let (from, to) = (self.emitter.state.position, self.target()?);
        let span = Span { code, start: self.here(), end: Point::of(to, Plane::Zx) };
        let along = if matches!(code, 71 | 72 | 75 | 78) { Along::X } else { Along::Z };
        // G32 may also cut a scroll on the face.
        if code != 32 || span.start.touches(span.end) {
            span.travel(along)?;
        }
        match code {
            32 => self.emitter.thread(to, self.pitch())?,
            33 => self.emitter.tap(to, from, self.pitch())?,
            _ => {
                let mut strokes = match code {
                    31 => self.threading(span)?,
                    70 | 71 => single_pass(span, along),
                    72 | 73 => self.drilling(span, along)?,
                    74 | 75 => self.grooving(span, along)?,
                    _ => self.roughing(span, along)?,
                };
                strokes.push(Stroke::Rapid(span.start));
                self.emitter.run_strokes(&strokes)?;
            }
        }
        // Only now, since a refused frame takes its warnings back.
        self.told.cycle = true;
        Ok(())
    }

    fn pitch(&self) -> f64 {
        self.group.f.map_or(0.0, |pitch| pitch.scaled(PITCH_UNIT))
    }

    /// A P word as a real distance along this axis: along X it is written on the diameter.
    fn distance(&self, index: usize, along: Along) -> Option<f64> {
        let written = self.length(*self.group.p.get(index)?);
        Some(if along == Along::X { written / 2.0 } else { written })
    }

    fn roughing(&self, span: Span, along: Along) -> Result<Vec<Stroke>> {
        span.travel(across(along))?;
        let (way, slope) = (span.travel(along)?, self.distance(1, along).unwrap_or(0.0));
        if slope > way.abs() + ROUNDING_MM {
            let written = if along == Along::X { 2.0 } else { 1.0 };
            return Err(nc31::slope_too_long(slope * written, way.abs() * written).at(self.group.p[1].word.place));
        }
        let foot = span.end - along.first(Point::new(slope.copysign(way), 0.0));
        let mut contour = Contour::new(span.corner(across(along)));
        for to in [foot, span.corner(along)] {
            contour.push(Segment::line(contour.last(), to), self.group.place);
        }
        let plan = Roughing {
            along,
            start: span.start,
            depth: self.distance(0, across(along)).unwrap_or_default(),
            retract: self.emitter.setup.profile.nc31.lift,
            lift: Lift::Square,
            infeed: Infeed::Rapid,
            climb: true,
            pockets: Pockets::Refuse,
            closing: Closing::Floor,
            returns: true,
        };
        plan.strokes(&contour).map(returning_within_passes)
    }

    fn drilling(&self, span: Span, along: Along) -> Result<Vec<Stroke>> {
        let back = Back::Out { gap: self.emitter.setup.profile.nc31.gap };
        Pecking { peck: self.distance(0, along), back, ..plunge(span, along) }.strokes()
    }

    fn grooving(&self, span: Span, along: Along) -> Result<Vec<Stroke>> {
        Pecking { step: self.distance(0, across(along)), ..plunge(span, along) }.strokes()
    }

    fn threading(&self, span: Span) -> Result<Vec<Stroke>> {
        let Span { start, end, .. } = span;
        let (settings, lead) = (&self.emitter.setup.profile.nc31, self.pitch());
        let [height, first] = [0, 1].map(|index| self.length(self.group.p[index]));
        let crests = [end.v, end.v + self.distance(2, Along::X).unwrap_or(0.0)];
        let outward = (start.v - end.v).signum();
        if crests.iter().any(|crest| (start.v - crest) * outward < ROUNDING_MM) {
            return Err(cycles::thread_not_cleared());
        }
        let plan = Threading {
            start,
            root_from: Point::new(start.u, crests[0] - outward * height),
            root_to: Point::new(end.u, crests[1] - outward * height),
            height,
            outside: outward > 0.0,
            lead,
            depths: Depths::EqualArea { first },
            spring: 0,
            flank: Flank::Behind(settings.infeed_tangent),
            shifts_end: false,
            run_in: None,
            run_out: Some(Taper { length: settings.run_out * lead, rise: Rise::ToCrest }),
            clear: Clear::Level(start.v),
        };
        plan.strokes().map(returning_within_passes)
    }
}

/// All but the way home.
fn single_pass(span: Span, along: Along) -> Vec<Stroke> {
    vec![Stroke::Rapid(span.corner(across(along))), Stroke::Feed(span.end), Stroke::Feed(span.corner(along))]
}

fn plunge(Span { start, end, .. }: Span, along: Along) -> Pecking {
    Pecking { along, start, end, peck: None, back: Back::By(0.0), step: None, relief: 0.0, dwell: 0.0 }
}

/// The shared cycles begin a pass with the run back from the one before. Here single frame stops after that run.
fn returning_within_passes(mut strokes: Vec<Stroke>) -> Vec<Stroke> {
    let marks: Vec<_> =
        (0..strokes.len()).filter(|&index| matches!(strokes[index], Stroke::Pass | Stroke::RoughPass)).collect();
    for index in marks.into_iter().skip(1) {
        if matches!(strokes.get(index + 1), Some(Stroke::Rapid(_))) {
            strokes.swap(index, index + 1);
        }
    }
    strokes
}

//! The lathe cycles that one frame describes: steps, chamfers, threads and grooves.

use pult_model::problem::{gost, program};
use pult_model::{Axis, Plane, Vector};

use super::Execution;
use super::calls::Transfer;
use super::parameters::{self, GROOVE_DWELL, GROOVE_RETRACT};
use crate::Result;
use crate::cycles::{
    Along, Back, Clear, Contour, Depths, Flank, Infeed, Pattern, Pecking, Roughing, Stroke, Threading, square_corner,
};
use crate::flat::{Point, Segment, TOUCH_MM};
use crate::limits::{MAX_DWELL_SECONDS, MAX_FRAME_MOVES, PITCHES};
use crate::modes::plane_code;
use crate::variables::Name;

impl Execution<'_> {
    pub(super) fn turn(&mut self, code: u8) -> Result<Option<Transfer>> {
        self.require_steady_feed()?;
        if self.modes().plane != Plane::Zx {
            return self.emitter.refuse(program::words_conflict(plane_code(self.modes().plane), self.code_name()));
        }
        // A cycle starts where the tool is.
        self.own().unapplied = Vector::ZERO;
        let start = Point::of(self.emitter.state.position, Plane::Zx);
        if matches!(code, 71..=73) {
            return self.rough(code, start);
        }
        if self.modes().cutter.is_some() {
            return self.emitter.refuse(program::not_under_compensation(self.code_name()));
        }
        let strokes = match code {
            65 => self.grooves(start)?,
            75 => self.step(Along::X, start, b'K')?,
            82 => self.step(Along::Z, start, b'D')?,
            76 | 84 => self.threading(start, code == 84)?,
            _ => self.step_with_corner(start, code == 87)?,
        };
        self.emitter.run_strokes(&strokes).map(|()| None)
    }

    /// X and Z, or U and W, which must both be given.
    fn end_point(&mut self) -> Result<Point> {
        for axis in [Axis::X, Axis::Z] {
            self.axis_word(axis)?.ok_or_else(|| self.missing(axis.letter() as u8))?;
        }
        if let Some(word) = self.words.get(b'Y') {
            return Err(program::word_unused('Y').at(word.place));
        }
        Ok(Point::of(self.target()?, Plane::Zx))
    }

    fn allowance(&mut self, letter: u8) -> Result<f64> {
        self.words.take(letter).map_or(Ok(0.0), |word| word.within(0.0..=1000.0))
    }

    fn require_stock(&self, way: f64, axis: Axis) -> Result<f64> {
        if way.abs() < TOUCH_MM {
            return self.emitter.refuse(gost::cycle_without_stock(self.code_name(), axis));
        }
        Ok(way.signum())
    }

    fn contour(&self, first: Point, segments: impl IntoIterator<Item = Segment>) -> Contour {
        let mut contour = Contour::new(first);
        segments.into_iter().for_each(|segment| contour.push(segment, self.emitter.place));
        contour
    }

    /// G82 and G75.
    fn step(&mut self, along: Along, start: Point, depth: u8) -> Result<Vec<Stroke>> {
        let (corner, plan, allowance) = (self.end_point()?, self.roughing(along, start, depth)?, self.allowance(b'H')?);

        let mut end = crossing(along, corner, start);
        if along == Along::Z && self.words.first_of(b"RL").is_some() {
            let (diameter, length) = (self.require(b'R')?, self.require(b'L')?);
            end = Point::new(self.absolute(Axis::Z, length)?, self.absolute(Axis::X, diameter)?);
        }
        let away = start - crossing(along, end, corner);
        let away = Point::new(self.require_stock(away.u, Axis::Z)?, self.require_stock(away.v, Axis::X)?);
        let first = crossing(along, start, corner);
        let contour = self.contour(first, [Segment::line(first, corner), Segment::line(corner, end)]);
        contour.require_monotonic(start, along)?;
        let mut strokes = self.clear_step(&plan, &contour, away * allowance)?;
        if along == Along::Z && !strokes.is_empty() {
            self.emitter.offer_floor(&contour.shifted(away * allowance).begun_at(start, along)?);
        }
        strokes.extend(finish(along, start, &contour));
        Ok(strokes)
    }

    /// The rough passes over a contour that begins square with the start, level. They end square with it too.
    fn clear_step(&self, plan: &Roughing, contour: &Contour, allowance: Point) -> Result<Vec<Stroke>> {
        let (along, start, shifted) = (plan.along, plan.start, contour.shifted(allowance));
        let (depth, length) = (along.first(start - contour.first()).v, along.first(contour.last() - start).u);
        let is_left = |stock: f64, allowance: f64| stock.abs() - allowance.abs() > TOUCH_MM;
        if !is_left(depth, along.first(allowance).v) || !is_left(length, along.first(allowance).u) {
            return Ok(Vec::new());
        }
        let floor = shifted.begun_at(start, along)?;
        if !is_left(depth, along.first(floor.first() - contour.first()).v) {
            return Ok(Vec::new());
        }
        let mut strokes = plan.strokes(&floor)?;
        if let Some(&Stroke::Rapid(lifted)) = strokes.last() {
            strokes.push(Stroke::Rapid(crossing(along, start, lifted)));
        }
        Ok(strokes)
    }

    /// G86 and G87.
    fn step_with_corner(&mut self, start: Point, is_round: bool) -> Result<Vec<Stroke>> {
        let (sharp, word, allowance) = (self.end_point()?, self.require(b'R')?, self.allowance(b'D')?);
        let (size, back) = (word.value, self.require_stock(start.u - sharp.u, Axis::Z)?);
        let first = Point::new(start.u, sharp.v);
        let [straight, corner] =
            square_corner(first, sharp, Point::new(0.0, size), is_round).map_err(|problem| problem.at(word.place))?;
        let outward = if start.touches(first) { 1.0 } else { (start.v - sharp.v).signum() };
        if start.touches(first) && size < 0.0 {
            self.emitter.warn(gost::corner_side_assumed(self.code_name()));
        }
        let contour = self.contour(first, [straight, corner]);
        // The tool travels above both the stock and the corner.
        let top = Point::new(start.u, sharp.v + outward * size.abs().max((start.v - sharp.v).abs()));
        let mut strokes = vec![Stroke::Rapid(top)];
        if size * outward >= 0.0 {
            let plan = self.roughing(Along::Z, top, b'H')?;
            strokes.extend(self.clear_step(&plan, &contour, Point::new(back * allowance, 0.0))?);
        } else {
            let plan = self.roughing(Along::Z, start, b'H')?;
            strokes.extend(self.clear_step(
                &plan,
                &self.contour(first, [Segment::line(first, sharp)]),
                Point::default(),
            )?);
            strokes.push(Stroke::Rapid(top));
            strokes.extend(self.falling_corner(corner, top.v, plan.depth, allowance)?);
            strokes.push(Stroke::Rapid(top));
        }
        strokes.extend(finish(Along::Z, top, &contour));
        strokes.push(Stroke::Rapid(start));
        Ok(strokes)
    }

    /// No straight pass reaches a corner that falls away, so it is cut in copies of itself, each `depth` lower.
    fn falling_corner(&self, corner: Segment, top: f64, depth: f64, allowance: f64) -> Result<Vec<Stroke>> {
        let drop = corner.from.v - corner.to.v;
        let count = ((drop.abs() - allowance - TOUCH_MM) / depth).ceil().min(MAX_FRAME_MOVES.into()) as u32;
        let passes = (1..=count).map(|pass| {
            let raised = (drop.abs() - f64::from(pass) * depth).max(allowance).copysign(drop);
            self.contour(corner.from, [corner]).shifted(Point::new(0.0, raised))
        });
        let start = Point::new(corner.from.u, top);
        let passes = Pattern { along: Along::Z, start, infeed: Infeed::Feed, returns: true }.strokes(passes)?;
        Ok([Stroke::Rapid(start)].into_iter().chain(passes).collect())
    }

    /// G76 and G84.
    fn threading(&mut self, start: Point, is_taper: bool) -> Result<Vec<Stroke>> {
        let (root_to, lead) = (self.end_point()?, self.require(b'K')?.within(PITCHES)?);
        let mut root_from = Point::new(start.u, root_to.v);
        if is_taper {
            let diameter = self.require(b'L')?;
            root_from.v = self.absolute(Axis::X, diameter)?;
        }
        let height = self.positive(b'H')?.ok_or_else(|| self.missing(b'H'))?;
        let step = self.positive(b'D')?.ok_or_else(|| self.missing(b'D'))?;
        // A smaller lift would drag the tool back through the thread.
        let lift = self.positive(b'A')?.filter(|&lift| lift > height).unwrap_or(height + self.settings().clearance);
        let outside = start.v > root_from.v;
        let threading = Threading {
            start,
            root_from,
            root_to,
            height,
            outside,
            lead,
            depths: Depths::Even { step },
            spring: 0,
            flank: Flank::Radial,
            shifts_end: false,
            run_in: None,
            run_out: None,
            clear: Clear::AboveCut(lift),
        };
        let mut strokes = threading.strokes()?;
        strokes.extend([root_from + Point::new(0.0, if outside { lift } else { -lift }), start].map(Stroke::Rapid));
        Ok(strokes)
    }

    /// G65.
    fn grooves(&mut self, start: Point) -> Result<Vec<Stroke>> {
        let (bottom, _) = self.axis_word(Axis::X)?.ok_or_else(|| self.missing(b'X'))?;
        let position = self.emitter.state.position;
        let mut end = Point::new(
            self.coordinate(Axis::Z, position)?.unwrap_or(start.u),
            self.coordinate(Axis::X, position)?.unwrap_or(start.v),
        );
        if bottom.letter == b'U' {
            end.v = start.v - (end.v - start.v).abs();
        }
        self.require_stock(end.v - start.v, Axis::X)?;
        let thousandths = |number, most: f64| {
            let value = parameters::read(&Name::Number(number), self.emitter)?;
            if !(0.0..=most).contains(&value) {
                return Err(program::out_of_range(format!("#{number}="), value, 0.0, most));
            }
            Ok(value / 1000.0)
        };
        let (back, dwell) =
            (thousandths(GROOVE_RETRACT, 100_000.0)?, thousandths(GROOVE_DWELL, 1000.0 * MAX_DWELL_SECONDS)?);
        let (peck, step) = (self.positive(b'I')?, self.positive(b'K')?);
        let pecking = Pecking { along: Along::X, start, end, peck, back: Back::By(back), step, relief: 0.0, dwell };
        let mut strokes = pecking.strokes()?;
        strokes.push(Stroke::Rapid(start));
        Ok(strokes)
    }
}

/// The point that is as far along as one, and at the level of the other.
fn crossing(along: Along, far: Point, level: Point) -> Point {
    along.first(Point::new(along.first(far).u, along.first(level).v))
}

/// The finishing pass, from square with the start and back to it.
fn finish(along: Along, start: Point, contour: &Contour) -> impl Iterator<Item = Stroke> {
    let level = |point| along.first(point).v;
    let is_below = (level(start) - level(contour.last())) * (level(start) - level(contour.first())) > 0.0;
    let lifted = if is_below { crossing(along, contour.last(), start) } else { contour.last() };
    // The allowance still stands on the shoulder above the contour.
    let way_out = if is_below { Stroke::Feed(lifted) } else { Stroke::Rapid(lifted) };
    let way_back = [way_out, Stroke::Rapid(crossing(along, start, lifted)), Stroke::Rapid(start)];
    [Stroke::Pass, Stroke::Rapid(contour.first())].into_iter().chain(contour.strokes()).chain(way_back)
}

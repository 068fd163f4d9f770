//! Rapids, lines and arcs.

use std::f64::consts::{FRAC_PI_2, PI, SQRT_2};

use pult_model::geometry::Sweep;
use pult_model::problem::{lesson, program};
use pult_model::profile::gost::ArcCentre;
use pult_model::{Arc, Axis, Dialect, MachinePoint, PartPoint, Plane, Vector};

use super::{Slot, Writer};
use crate::Result;

/// An arc is not split at a quadrant's edge this near to its end.
const SLIVER_MM: f64 = 0.004;
/// How far the radii at the two ends of a given arc may differ.
const SPIRAL_MM: f64 = 0.015;
/// A flatter arc is written as chords: not every dialect has the digits for its radius.
const LARGEST_RADIUS_MM: f64 = 999.0;

/// The way round a centre, of one turn at most.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Curve {
    pub centre: PartPoint,
    pub plane: Plane,
    /// As G3 of `iso`.
    pub ccw: bool,
}

impl Curve {
    /// Its points are part coordinates, though their type says otherwise.
    pub(crate) fn sweep(self, from: PartPoint, to: PartPoint) -> Sweep {
        let arc = Arc { centre: MachinePoint(self.centre.0), plane: self.plane, turns: if self.ccw { 1 } else { -1 } };
        arc.sweep(MachinePoint(from.0), MachinePoint(to.0))
    }

    fn radius_at(self, point: PartPoint) -> f64 {
        let ((u, v), spoke) = (self.plane.axes(), point - self.centre);
        spoke[u].hypot(spoke[v])
    }
}

impl Writer<'_> {
    /// All axes at once, in a straight line.
    pub fn rapid(&mut self, to: PartPoint) -> Result {
        self.rapid_along(&Axis::ALL, to)
    }

    /// Only these axes go to their places in `to`. It is the way to come in from where the tool happens to stand.
    pub fn rapid_along(&mut self, axes: &[Axis], to: PartPoint) -> Result {
        let mut words = self.axis_words(axes, to, false)?;
        if words.is_empty() {
            return Ok(());
        }
        match self.dialect {
            Dialect::R22 => words.push("E".into()),
            Dialect::Nc31 => words[0].push('~'),
            _ => {
                self.own_modes()?;
                words.splice(0..0, self.mode(Slot::Motion, 0)?);
            }
        }
        self.put_group(words);
        Ok(())
    }

    /// A straight cut, from a known place.
    pub fn line(&mut self, to: PartPoint) -> Result {
        self.position()?;
        let words = self.axis_words(&Axis::ALL, to, false)?;
        if words.is_empty() { Ok(()) } else { self.cut(None, 10, words) }
    }

    /// A full circle if it ends where it begins. It is split at the quadrants where the dialect needs that.
    pub fn arc(&mut self, to: PartPoint, curve: Curve) -> Result {
        let (from, (u, v)) = (self.position()?, curve.plane.axes());
        if let Some(axis) = [u, v].into_iter().find(|&axis| !self.profile.has_axis(axis)) {
            return Err(program::no_such_axis(axis));
        }
        let (radius, step) = (curve.radius_at(to), self.resolution(u).max(self.resolution(v)));
        if !(0.0..=SPIRAL_MM + step).contains(&(curve.radius_at(from) - radius).abs()) || radius > 1e7 {
            return Err(program::arc_radii_differ(curve.radius_at(from), radius));
        }
        self.axis_words_fit(to)?;
        // The start has been rounded, and may have passed the end.
        let is_closed = (to - from)[u].hypot((to - from)[v]) <= step * 0.75;
        let sweep = curve.sweep(if is_closed { self.level_with(to, from, curve) } else { from }, to);
        let (angle, mut shares) = (sweep.angle.abs(), Vec::new());
        if radius > LARGEST_RADIUS_MM {
            let count = sweep.chords(step / 2.0).min(10_000);
            return (1..=count).try_for_each(|it| self.line(PartPoint(sweep.point_at(it as f64 / count as f64).0)));
        }
        if matches!(self.dialect, Dialect::R22 | Dialect::Nc31) || self.centres() == ArcCentre::Unsigned {
            let spoke = sweep.point_at(0.0).0 - curve.centre.0;
            let first = (-spoke[v].atan2(spoke[u]) * sweep.angle.signum()).rem_euclid(FRAC_PI_2);
            let sliver = (SLIVER_MM / radius).min(0.005);
            let edges = (0..4).map(|quarter| first + f64::from(quarter) * FRAC_PI_2);
            shares.extend(edges.filter(|edge| (sliver..angle - sliver).contains(edge)).map(|edge| edge / angle));
        } else if angle > 1.5 * PI {
            // Rounding could make next to nothing of an arc that is nearly closed.
            shares.push(0.5);
        }
        let mut done = 0.0;
        for share in shares.into_iter().chain([1.0]) {
            let (end, part) = (PartPoint(sweep.point_at(share).0), (share - done) * angle);
            let is_flat = radius * (1.0 - (part / 2.0).cos()) < step / 2.0 || radius < 2.0 * step;
            if is_flat { self.line(end) } else { self.plain_arc(end, curve) }?;
            done = share;
        }
        Ok(())
    }

    fn axis_words_fit(&self, to: PartPoint) -> Result {
        self.profile.axes.iter().try_for_each(|it| self.coordinate(it.axis, to[it.axis]).map(drop))
    }

    /// The point, at the level of the other along the plane's normal.
    fn level_with(&self, mut point: PartPoint, other: PartPoint, curve: Curve) -> PartPoint {
        [curve.plane.normal(), Axis::A].into_iter().for_each(|axis| point[axis] = other[axis]);
        point
    }

    fn centres(&self) -> ArcCentre {
        match self.dialect {
            Dialect::Gost => self.profile.gost.arc_centre,
            _ if self.own[Slot::Centres] == Some(901) => ArcCentre::Absolute,
            _ => ArcCentre::StartToCentre,
        }
    }

    fn plain_arc(&mut self, to: PartPoint, curve: Curve) -> Result {
        let (from, (u, v)) = (self.position()?, curve.plane.axes());
        let mut words = self.axis_words(&Axis::ALL, to, self.dialect == Dialect::Nc31)?;
        let (way, spoke) = (self.position()? - from, curve.centre - from);
        let mut code = if curve.ccw { 30 } else { 20 };
        match self.dialect {
            Dialect::R22 => {
                let radius = curve.radius_at(to).max(way.length() / SQRT_2);
                words.push(self.length_word('R', if curve.ccw { radius } else { -radius })?);
            }
            Dialect::Nc31 => {
                // Its clockwise is seen with X down.
                code = 50 - code;
                let is = |length: f64, other: f64| (length.abs() - other.abs()).abs() < 0.002;
                if is(way[u], way[v]) && is(way[u], curve.radius_at(to)) && is(spoke[u] * spoke[v], 0.0) {
                    code += 100;
                } else {
                    words.extend([self.length_word('P', spoke[v].abs())?, self.length_word('P', spoke[u].abs())?]);
                }
            }
            _ => {
                for axis in [u.min(v), u.max(v)] {
                    let length = match self.centres() {
                        ArcCentre::StartToCentre => spoke[axis],
                        ArcCentre::Absolute => curve.centre[axis],
                        ArcCentre::CentreToStart => -spoke[axis],
                        ArcCentre::Unsigned => spoke[axis].abs(),
                    };
                    words.push(self.length_word(['I', 'J', 'K'][axis as usize], length)?);
                }
            }
        }
        self.cut(Some(curve.plane), code, words)
    }

    fn cut(&mut self, plane: Option<Plane>, code: u16, mut words: Vec<String>) -> Result {
        self.own_modes()?;
        let mut feed = self.feed_words()?;
        if self.dialect == Dialect::Nc31 {
            self.put(feed);
            words.splice(0..0, (code != 10).then(|| self.g(code)).transpose()?);
        } else {
            let f_word = feed.pop_if(|word| word.starts_with('F'));
            if self.dialect != Dialect::R22 {
                feed.extend(plane.map(|plane| self.mode(Slot::Plane, 170 + 10 * plane as u16)).transpose()?.flatten());
                // An arc always has its code, for the eye.
                self.in_force[Slot::Motion].take_if(|_| code != 10);
                feed.extend(self.mode(Slot::Motion, code)?);
            }
            words.splice(0..0, feed);
            words.extend(f_word);
        }
        self.put_group(words);
        Ok(())
    }

    fn put_group(&mut self, mut words: Vec<String>) {
        if self.dialect == Dialect::Nc31 {
            words.iter_mut().rev().skip(1).for_each(|word| word.push('*'));
        }
        self.put(words);
    }

    /// For the axes that move, or with `all` for each. The tool is then taken to stand there.
    fn axis_words(&mut self, axes: &[Axis], to: PartPoint, all: bool) -> Result<Vec<String>> {
        let mut words = Vec::new();
        for axis in self.profile.axes.iter().map(|limits| limits.axis).filter(|axis| axes.contains(axis)) {
            let figure = self.coordinate(axis, to[axis])?;
            let known = self.at[axis as usize].and_then(|known| self.coordinate(axis, known).ok());
            if all || known.is_none_or(|known| known.word != figure.word) {
                self.at[axis as usize] = Some(figure.value);
                words.push(figure.word);
            }
        }
        Ok(words)
    }

    fn position(&self) -> Result<PartPoint> {
        if self.profile.axes.iter().any(|limits| self.at[limits.axis as usize].is_none()) {
            return Err(lesson::place_unknown());
        }
        Ok(PartPoint(Vector(self.at.map(Option::unwrap_or_default))))
    }
}

//! The move of an `iso` frame: lines, arcs, polar coordinates, probing, G53 and G28.

use std::f64::consts::SQRT_2;

use pult_model::problem::{iso, program};
use pult_model::{Arc, Axis, MachinePoint, Path, Plane, Vector};

use super::execution::Execution;
use super::frame::{Length, Once};
use crate::Result;
use crate::arc::{Ends, Tolerance};
use crate::limits::MAX_ARC_TURNS;
use crate::modes::{Joints, Motion, plane_code};
use crate::transform::polar;
use crate::words::{Word, addresses_conflict};

pub(super) const AXIS_LETTERS: &[u8] = b"XYZA";
const CENTRE_LETTERS: &[u8] = b"IJK";

/// LinuxCNC's defaults, which allow for figures rounded to 0.01 mm or to 0.001 inch.
const fn arc_tolerance(last_digit_mm: f64) -> Tolerance {
    let spiral = 2.0 * SQRT_2 * last_digit_mm;
    Tolerance { radius: 0.00127, spiral, spiral_share: 0.001, spiral_most: 100.0 * spiral }
}

impl Execution<'_> {
    pub(super) fn motion(&mut self) -> Result {
        let [radius, angle] = self.frame.polar;
        let axis_word = self.words.first_of(AXIS_LETTERS).or(radius).or(angle);
        let named = self.enter(self.frame.motion);
        if let Some(motion) =
            named.filter(|motion| *motion != self.modes().motion || self.modes().initial_level.is_some())
        {
            self.emitter.state.modes.set_motion(motion);
        }
        if self.frame.has_settings && self.axes_are_claimed(axis_word)? {
            return match self.enter(self.frame.once) {
                Some(Once::GoHome(index)) => self.go_home(index.into()),
                _ => radius.or(angle).map_or(Ok(()), |word| Err(program::word_unused(word.address()).at(word.place))),
            };
        }
        let motion = self.modes().motion;
        if let Some(code) = self.frame.once(Once::MachineCoordinates)
            && (self.modes().incremental || !matches!(motion, Motion::Rapid | Motion::Line))
        {
            return Err(program::machine_move_mode().at(self.words.place_of(code)));
        }
        let is_arc = matches!(motion, Motion::Clockwise | Motion::Counterclockwise);
        match axis_word.or_else(|| self.words.first_of(CENTRE_LETTERS).filter(|_| is_arc)) {
            Some(word) => self.emitter.place = word.place,
            None if named.is_none() || matches!(motion, Motion::None | Motion::Rapid | Motion::Line) => return Ok(()),
            None if matches!(motion, Motion::Other(..700 | 760)) => return Err(iso::axis_missing(motion.code())),
            None if matches!(motion, Motion::Other(730..)) => return Err(program::hole_without_axis(motion.code())),
            None => {}
        }
        match motion {
            Motion::None => self.emitter.refuse(program::no_motion_mode()),
            Motion::Rapid => self.target().and_then(|to| self.emitter.rapid(to, self.exact_stop())),
            Motion::Line => self.target().and_then(|to| self.emitter.cut(to, Path::Line, self.exact_stop())),
            Motion::Clockwise | Motion::Counterclockwise => {
                let to = self.target()?;
                self.solve_arc(to).and_then(|arc| self.emitter.cut(to, Path::Arc(arc), self.exact_stop()))
            }
            Motion::Other(tenths) => self.cycle(tenths),
        }
    }

    /// Whether a code that makes no move of the motion mode has the frame's axis words.
    fn axes_are_claimed(&self, axis_word: Option<Word>) -> Result<bool> {
        let frame = self.frame;
        let once = frame
            .once
            .filter(|code| matches!(code.meaning, Once::Table | Once::GoHome(_) | Once::LocalShift | Once::Preset));
        let length = frame
            .length
            .filter(|code| code.meaning == Length::Given || (code.meaning == Length::Added && !self.words.has(b'H')));
        let claims = [
            once.map(|code| (code.name(), self.words.place_of(code))),
            length.map(|code| (code.name(), self.words.place_of(code))),
        ];
        let mut claims = claims.into_iter().flatten();
        let Some((name, place)) = claims.next() else { return Ok(false) };
        let rival = frame.motion.filter(|motion| match motion.meaning {
            Motion::None => false,
            Motion::Rapid | Motion::Line => axis_word.is_some(),
            _ => true,
        });
        match rival.map(|motion| motion.name()).or(claims.next().map(|(name, _)| name)) {
            Some(rival) => Err(program::words_conflict(rival, name).at(place)),
            None => Ok(true),
        }
    }

    fn cycle(&mut self, tenths: u16) -> Result {
        let code = || Motion::Other(tenths).code();
        if tenths != 700 {
            self.refuse_under_compensation(code)?;
        }
        let modes = self.modes();
        match tenths {
            330 => self.thread(),
            331 => self.rigid_tap(),
            760 => self.thread_in_passes(),
            _ if modes.inverse_time => Err(iso::wrong_mode(code(), "G93")),
            382..=385 if modes.per_revolution => Err(iso::wrong_mode(code(), "G95")),
            382..=385 => self.target().and_then(|to| self.emitter.probe(to, tenths < 384, tenths.is_multiple_of(2))),
            700..730 => self.turn(tenths),
            _ => self.holes(tenths),
        }
    }

    pub(super) fn exact_stop(&self) -> bool {
        self.modes().joints == Joints::ExactStop
    }

    /// An axis word in millimetres or degrees, X as a radius.
    pub(super) fn distance(&self, axis: Axis, word: Word) -> f64 {
        word.value * self.modes().axis_unit(axis)
    }

    pub(super) fn machine_zero(&self) -> Result<Vector> {
        self.emitter.setup.machine_zero.ok_or_else(program::machine_zero_unknown)
    }

    #[inline(always)]
    pub(super) fn target(&mut self) -> Result<MachinePoint> {
        self.target_along(&Axis::ALL)
    }

    /// Where the words of these axes lead. An axis with no word stays where it is, whatever offsets have changed.
    #[inline(always)]
    pub(super) fn target_along(&mut self, axes: &[Axis]) -> Result<MachinePoint> {
        if let Some(code) = self.frame.once(Once::MachineCoordinates) {
            return self.machine_target().map_err(|problem| problem.at(self.words.place_of(code)));
        }
        let mut to = self.emitter.state.position;
        for &axis in axes {
            let Some(word) = self.words.take(AXIS_LETTERS[axis as usize]) else { continue };
            let value = self.distance(axis, word);
            to[axis] = if self.modes().incremental {
                to[axis] + value
            } else {
                self.emitter.machine_coordinate(axis, value).map_err(|problem| problem.at(word.place))?
            };
        }
        if let Some(word) = self.frame.polar[0].or(self.frame.polar[1]) {
            (to[Axis::X], to[Axis::Y]) = self.polar_target(word).map_err(|problem| problem.at(word.place))?;
        }
        Ok(to)
    }

    fn machine_target(&mut self) -> Result<MachinePoint> {
        self.refuse_under_compensation(|| "G53".into())?;
        if let Some(word) = self.frame.polar[0].or(self.frame.polar[1]) {
            return Err(program::words_conflict("G53", word.address()));
        }
        let mut to = self.emitter.state.slides;
        for axis in Axis::ALL {
            if let Some(word) = self.words.take(AXIS_LETTERS[axis as usize]) {
                to[axis] = self.machine_zero()?[axis] + self.distance(axis, word);
            }
        }
        Ok(self.emitter.untransformed(to))
    }

    /// `@` and `^` are the distance and the angle from the zero point, in G91 their increments.
    fn polar_target(&self, word: Word) -> Result<(f64, f64)> {
        if self.modes().plane != Plane::Xy {
            return Err(iso::wrong_plane(word.address(), "G17"));
        }
        if let Some(rival) = self.words.first_of(b"XY") {
            return Err(addresses_conflict(word, rival));
        }
        let (at, [radius, angle]) = (self.emitter.program_position(), self.frame.polar);
        let (reach, degrees) = (at[Axis::X].hypot(at[Axis::Y]), at[Axis::Y].atan2(at[Axis::X]).to_degrees());
        let incremental = self.modes().incremental;
        if reach < 1e-9 && (incremental || angle.is_none()) {
            return Err(iso::polar_at_origin());
        }
        let next =
            |now: f64, given: Option<f64>| given.map_or(now, |given| if incremental { now + given } else { given });
        let radius = next(reach, radius.map(|word| word.value * self.modes().unit()));
        let (x, y) = polar(radius, next(degrees, angle.map(|word| word.value)));
        Ok((self.emitter.machine_coordinate(Axis::X, x)?, self.emitter.machine_coordinate(Axis::Y, y)?))
    }

    /// Goes through the point that the axis words give; then those axes, or with no words all, go on.
    fn go_home(&mut self, index: usize) -> Result {
        self.refuse_under_compensation(|| ["G28", "G30"][index].into())?;
        let (home, to) = (self.emitter.home(index)?, self.target()?);
        self.emitter.rapid(to, self.exact_stop())?;
        // Under a rotation these are the program's axes, not the machine's.
        let (home, all) = (self.emitter.untransformed(home), self.words.first_of(AXIS_LETTERS).is_none());
        let goes = |axis: Axis| all || self.words.has(AXIS_LETTERS[axis as usize]);
        let end = MachinePoint(Vector::from_fn(|axis| if goes(axis) { home[axis] } else { to[axis] }));
        self.emitter.rapid(end, self.exact_stop())
    }

    pub(super) fn solve_arc(&mut self, to: MachinePoint) -> Result<Arc> {
        let (plane, unit) = (self.modes().plane, self.modes().unit());
        let (sense, code) = if self.modes().motion == Motion::Clockwise { (-1, "G2") } else { (1, "G3") };
        if let Some(word) = self.words.get(CENTRE_LETTERS[plane.normal() as usize]) {
            return Err(program::arc_word_off_plane(word.address(), plane_code(plane)).at(word.place));
        }
        let ends = Ends { from: self.emitter.state.position, to, plane, unit };
        let turns = sense * self.take_p(code)?.map_or(Ok(1), |word| word.whole(1..=MAX_ARC_TURNS))? as i32;
        let tolerance = arc_tolerance(if self.modes().inches { 0.0254 } else { 0.01 });
        let (arc, word) = match (self.words.take(b'R'), self.words.first_of(CENTRE_LETTERS)) {
            (Some(radius), None) => (ends.with_radius(radius.value * unit, turns, tolerance.radius), radius),
            (None, Some(word)) => (self.arc_about_centre(ends, turns, tolerance), word),
            (Some(radius), Some(word)) => return Err(addresses_conflict(radius, word)),
            (None, None) => return self.emitter.refuse(program::arc_no_centre()),
        };
        arc.map_err(|problem| if problem.place.is_some() { problem } else { problem.at(word.place) })
    }

    fn arc_about_centre(&mut self, ends: Ends, turns: i32, tolerance: Tolerance) -> Result<Arc> {
        let absolute = self.modes().absolute_centres;
        ends.about(self.centre(absolute)?, turns, tolerance).map_err(|problem| {
            let fits = self.centre(true).and_then(|centre| ends.about(centre, turns, tolerance)).is_ok();
            if fits { iso::centre_looks_absolute() } else { problem }
        })
    }

    /// I is a radius even where X is a diameter.
    fn centre(&mut self, absolute: bool) -> Result<MachinePoint> {
        let mut centre = self.emitter.state.position;
        for axis in <[Axis; 2]>::from(self.modes().plane.axes()) {
            let letter = CENTRE_LETTERS[axis as usize];
            let value = self.words.take(letter).map(|word| word.value * self.modes().unit());
            centre[axis] = match value {
                _ if !absolute => centre[axis] + value.unwrap_or(0.0),
                Some(value) => self.emitter.machine_coordinate(axis, value)?,
                None => return self.emitter.refuse(program::word_missing("G90.1", char::from(letter))),
            };
        }
        Ok(centre)
    }
}

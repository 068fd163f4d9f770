//! Axes, points and arcs. Lengths are millimetres and angles of the A axis degrees.
//! A lathe's X is always a radius here; only [`crate::Kind::readout`] makes it a diameter.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::ops::{Add, Index, IndexMut, Mul, Sub};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Axis {
    X,
    Y,
    Z,
    A,
}

impl Axis {
    pub const ALL: [Self; 4] = [Self::X, Self::Y, Self::Z, Self::A];

    pub fn letter(self) -> char {
        ['X', 'Y', 'Z', 'A'][self as usize]
    }

    /// The name in TOML and JSON keys and in element ids.
    pub fn key(self) -> &'static str {
        ["x", "y", "z", "a"][self as usize]
    }

    pub fn from_letter(letter: char) -> Option<Self> {
        Self::ALL.into_iter().find(|axis| axis.letter() == letter.to_ascii_uppercase())
    }
}

/// One value for each axis: a displacement, an offset, or a point whose frame does not matter.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Vector(pub [f64; 4]);

impl Vector {
    pub const ZERO: Self = Self([0.0; 4]);

    pub const fn xyz(x: f64, y: f64, z: f64) -> Self {
        Self([x, y, z, 0.0])
    }

    #[inline]
    pub fn from_fn(value: impl FnMut(Axis) -> f64) -> Self {
        Self(Axis::ALL.map(value))
    }

    #[inline]
    pub fn dot(self, other: Self) -> f64 {
        self.0.iter().zip(other.0).map(|(a, b)| a * b).sum()
    }

    /// Length over all axes, a degree counting as a millimetre, which is how grbl measures a move.
    #[inline]
    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// Length in space, without the rotary axis.
    #[inline]
    pub fn linear_length(self) -> f64 {
        Self::xyz(self.0[0], self.0[1], self.0[2]).length()
    }
}

impl Index<Axis> for Vector {
    type Output = f64;
    #[inline]
    fn index(&self, axis: Axis) -> &f64 {
        &self.0[axis as usize]
    }
}

impl IndexMut<Axis> for Vector {
    #[inline]
    fn index_mut(&mut self, axis: Axis) -> &mut f64 {
        &mut self.0[axis as usize]
    }
}

impl Add for Vector {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self::from_fn(|axis| self[axis] + other[axis])
    }
}

impl Sub for Vector {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self::from_fn(|axis| self[axis] - other[axis])
    }
}

impl Mul<f64> for Vector {
    type Output = Self;
    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self(self.0.map(|value| value * factor))
    }
}

/// Unlike the standard ones these do not look for what is no number, and so are one instruction.
#[inline(always)]
pub fn lower<T: PartialOrd>(one: T, other: T) -> T {
    if one < other { one } else { other }
}

#[inline(always)]
pub fn higher<T: PartialOrd>(one: T, other: T) -> T {
    if one > other { one } else { other }
}

macro_rules! point {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq)]
        pub struct $name(pub Vector);

        impl Index<Axis> for $name {
            type Output = f64;
            #[inline]
            fn index(&self, axis: Axis) -> &f64 {
                &self.0[axis]
            }
        }

        impl IndexMut<Axis> for $name {
            #[inline]
            fn index_mut(&mut self, axis: Axis) -> &mut f64 {
                &mut self.0[axis]
            }
        }

        impl Add<Vector> for $name {
            type Output = Self;
            #[inline]
            fn add(self, shift: Vector) -> Self {
                Self(self.0 + shift)
            }
        }

        impl Sub for $name {
            type Output = Vector;
            #[inline]
            fn sub(self, other: Self) -> Vector {
                self.0 - other.0
            }
        }
    };
}

point! {
    /// Where the slides stand, in the board's machine coordinates.
    MachinePoint
}

point! {
    /// Where the tool tip stands, from the part zero.
    PartPoint
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Plane {
    #[default]
    Xy,
    Zx,
    Yz,
}

impl Plane {
    /// The two axes of the plane; turning from the first to the second is G3.
    #[inline]
    pub fn axes(self) -> (Axis, Axis) {
        match self {
            Self::Xy => (Axis::X, Axis::Y),
            Self::Zx => (Axis::Z, Axis::X),
            Self::Yz => (Axis::Y, Axis::Z),
        }
    }

    #[inline]
    pub fn normal(self) -> Axis {
        match self {
            Self::Xy => Axis::Z,
            Self::Zx => Axis::Y,
            Self::Yz => Axis::X,
        }
    }

    pub fn key(self) -> &'static str {
        ["xy", "zx", "yz"][self as usize]
    }
}

/// The way from one point to another round a centre. Axes outside the plane move evenly, which makes a helix,
/// and so does the radius, so that an arc with rounded figures still ends on its end point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Arc {
    pub centre: MachinePoint,
    pub plane: Plane,
    /// Turns begun: positive for G3, negative for G2.
    pub turns: i32,
}

/// An [`Arc`] between two given points, in polar terms.
#[derive(Clone, Copy, Debug)]
pub struct Sweep {
    arc: Arc,
    from: MachinePoint,
    to: MachinePoint,
    start_angle: f64,
    start_radius: f64,
    end_radius: f64,
    /// Signed, in radians.
    pub angle: f64,
}

/// Ends nearer than this are one point, and the arc is a full circle.
const SAME_POINT_MM: f64 = 1e-6;

impl Arc {
    pub fn sweep(self, from: MachinePoint, to: MachinePoint) -> Sweep {
        let (u, v) = self.plane.axes();
        let (start, end) = (from - self.centre, to - self.centre);
        let start_angle = start[v].atan2(start[u]);
        let sense = f64::from(self.turns.signum());
        let mut angle = ((end[v].atan2(end[u]) - start_angle) * sense).rem_euclid(TAU);
        if angle == 0.0 || (end[u] - start[u]).hypot(end[v] - start[v]) < SAME_POINT_MM {
            angle = TAU;
        }
        angle += TAU * f64::from(self.turns.unsigned_abs().saturating_sub(1));
        let (start_radius, end_radius) = (start[u].hypot(start[v]), end[u].hypot(end[v]));
        Sweep { arc: self, from, to, start_angle, start_radius, end_radius, angle: angle * sense }
    }
}

impl Sweep {
    pub fn radius(&self) -> f64 {
        self.start_radius.max(self.end_radius)
    }

    /// The point at `share` of the way, from 0 to 1.
    pub fn point_at(&self, share: f64) -> MachinePoint {
        if share >= 1.0 {
            return self.to;
        }
        let (u, v) = self.arc.plane.axes();
        let radius = self.start_radius + (self.end_radius - self.start_radius) * share;
        let (sin, cos) = (self.start_angle + self.angle * share).sin_cos();
        let mut point = self.from + (self.to - self.from) * share;
        point[u] = self.arc.centre[u] + radius * cos;
        point[v] = self.arc.centre[v] + radius * sin;
        point
    }

    /// Length in space.
    #[inline]
    pub fn length(&self) -> f64 {
        let round = self.angle * (self.start_radius + self.end_radius) / 2.0;
        round.hypot((self.to - self.from)[self.arc.plane.normal()])
    }

    /// How many equal chords keep within `tolerance` of the arc.
    pub fn chords(&self, tolerance: f64) -> u64 {
        let widest = 2.0 * (1.0 - (tolerance / self.radius()).min(0.25)).acos();
        ((self.angle.abs() / widest.max(1e-6)).ceil() as u64).max(1)
    }

    /// Widens `bounds` to hold the points where the arc turns back along an axis.
    pub(crate) fn widen(&self, bounds: &mut Bounds) {
        let (low, high) = (self.angle.min(0.0) + self.start_angle, self.angle.max(0.0) + self.start_angle);
        let (first, last) = ((low / FRAC_PI_2).ceil() as i64, (high / FRAC_PI_2).floor() as i64);
        // The radius changes evenly, so only the first and the last turn can be the widest.
        for quarter in (first..=last.min(first + 3)).chain((first + 4).max(last - 3)..=last) {
            bounds.include(self.point_at((quarter as f64 * FRAC_PI_2 - self.start_angle) / self.angle).0);
        }
    }
}

/// A box with sides along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub min: Vector,
    pub max: Vector,
}

impl Bounds {
    #[inline]
    pub fn at(point: Vector) -> Self {
        Self { min: point, max: point }
    }

    #[inline]
    pub fn include(&mut self, point: Vector) {
        self.min = Vector::from_fn(|axis| lower(point[axis], self.min[axis]));
        self.max = Vector::from_fn(|axis| higher(point[axis], self.max[axis]));
    }

    #[inline]
    pub fn contains(&self, other: &Self) -> bool {
        let holds = |axis| (self.min[axis] <= other.min[axis]) & (other.max[axis] <= self.max[axis]);
        Axis::ALL.into_iter().fold(true, |all, axis| all & holds(axis))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(x: f64, y: f64, z: f64) -> MachinePoint {
        MachinePoint(Vector::xyz(x, y, z))
    }

    fn round_origin(plane: Plane, turns: i32) -> Arc {
        Arc { centre: at(0.0, 0.0, 0.0), plane, turns }
    }

    #[test]
    fn the_sign_of_turns_chooses_the_way_round() {
        let (from, to) = (at(10.0, 0.0, 0.0), at(0.0, 10.0, 0.0));
        for (turns, quarters) in [(1, 1.0), (-1, -3.0), (2, 5.0), (-3, -11.0)] {
            let angle = round_origin(Plane::Xy, turns).sweep(from, to).angle;
            assert!((angle - quarters * FRAC_PI_2).abs() < 1e-12, "{turns}: {angle}");
        }
    }

    #[test]
    fn g3_in_the_zx_plane_turns_from_z_to_x() {
        let sweep = round_origin(Plane::Zx, 1).sweep(at(0.0, 0.0, 5.0), at(0.0, 0.0, -5.0));
        assert!((sweep.point_at(0.5) - at(5.0, 0.0, 0.0)).length() < 1e-12);
    }

    #[test]
    fn ends_that_differ_by_rounding_make_a_full_circle() {
        for y in [0.0, 1e-12, -1e-12] {
            for turns in [1, -1] {
                let sweep = round_origin(Plane::Xy, turns).sweep(at(10.0, 0.0, 0.0), at(10.0, y, -1.0));
                assert_eq!(sweep.angle, TAU * f64::from(turns));
            }
        }
    }

    #[test]
    fn chords_keep_within_the_tolerance() {
        let sweep = round_origin(Plane::Xy, 1).sweep(at(50.0, 0.0, 0.0), at(-50.0, 0.0, 0.0));
        let step = 1.0 / sweep.chords(0.002) as f64;
        let sag = 50.0 - ((sweep.point_at(0.0).0 + sweep.point_at(step).0) * 0.5).length();
        assert!((0.0019..=0.002).contains(&sag), "{sag}");
    }
}

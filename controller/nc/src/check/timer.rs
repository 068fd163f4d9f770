//! The run time, by a look-ahead planner like the board's: trapezoids of speed, slowed at the corners.

use std::sync::Arc;

use super::schedule::{Pace, Schedule};
use pult_model::geometry::{higher, lower};
use pult_model::profile::AxisLimits;
use pult_model::{Axis, MachinePoint, Move, Path, Profile, Vector};

/// Moves are timed in batches, each planned with at least [`LOOK_AHEAD`] later moves in view.
const BATCH: usize = 1024;
const LOOK_AHEAD: usize = 128;

/// Speeds are kept squared, in (mm/s)², in which form acceleration is linear in distance.
struct Leg {
    length: f64,
    acceleration: f64,
    cruise_squared: f64,
    /// What the corner before it allows.
    corner_squared: f64,
    /// What braking for all that follows allows, too.
    entry_squared: f64,
    pace: Pace,
    /// Of the moves timed, those up to its end.
    moves: u32,
}

/// A move as the planner sees it.
struct Course {
    length: f64,
    /// The length that the feed refers to, which leaves out a rotary axis.
    fed_length: f64,
    start_direction: Vector,
    end_direction: Vector,
    /// mm/s.
    top_speed: f64,
    acceleration: f64,
}

pub(super) struct Timer {
    profile: Arc<Profile>,
    legs: Vec<Leg>,
    /// At the start of the first leg not yet timed.
    speed_squared: f64,
    /// The direction and squared cruise speed at the end of the last leg, unless the axes stop there.
    heading: Option<(Vector, f64)>,
    pub schedule: Schedule,
    moves: u32,
    /// One over each axis's rate in mm/s, and over its acceleration: a product is quicker than a quotient.
    slowness: Vector,
    inertia: Vector,
}

/// One over the most that no axis exceeds along this way, for each unit of its length.
#[inline]
fn strain(way: Vector, of_axes: Vector) -> f64 {
    let strains = Vector::from_fn(|axis| way[axis].abs() * of_axes[axis]);
    strains.0.into_iter().fold(0.0, higher)
}

impl Timer {
    pub fn new(profile: Arc<Profile>) -> Self {
        let over = |limit: fn(&AxisLimits) -> f64| {
            Vector::from_fn(|axis| profile.axis(axis).map_or(0.0, |it| limit(it).recip()))
        };
        let (slowness, inertia) = (over(|it| it.rate / 60.0), over(|it| it.acceleration));
        let (legs, speed_squared, heading, schedule, moves) = Default::default();
        Self { profile, legs, speed_squared, heading, schedule, moves, slowness, inertia }
    }

    /// `feed` is in mm/min.
    #[inline(always)]
    pub fn travel(&mut self, travel: &Move, feed: f64) {
        self.moves = self.moves.saturating_add(1);
        let course = match travel.path {
            Path::Line => self.line(travel),
            Path::Arc(arc) => self.arc(travel, arc),
        };
        let Course { length, acceleration, .. } = course;
        // Only an axis that the machine lacks has no limits, and that is an error already.
        if !acceleration.is_finite() {
            return;
        }
        let share = if course.fed_length == length { 1.0 } else { length / course.fed_length };
        let cruise_squared = lower(feed * (1.0 / 60.0) * share, course.top_speed).powi(2);
        let corner_squared = self.heading.map_or(0.0, |(direction, cruise_before)| {
            self.corner_squared(direction, course.start_direction, lower(cruise_before, cruise_squared))
        });
        self.heading = (!travel.exact_stop).then_some((course.end_direction, cruise_squared));
        let (pace, moves) = (Pace::of(travel.rate), self.moves);
        self.legs.push(Leg { length, acceleration, cruise_squared, corner_squared, entry_squared: 0.0, pace, moves });
        if self.legs.len() == BATCH {
            self.time_legs(BATCH - LOOK_AHEAD);
        }
    }

    /// The axes come to rest and stay so for `seconds`.
    pub fn wait(&mut self, seconds: f64) {
        self.heading = None;
        self.time_legs(self.legs.len());
        self.schedule.add(self.moves, Pace::Fixed, seconds);
    }

    /// The time at which the axes have come to rest.
    pub fn rest(&mut self) -> f64 {
        self.wait(0.0);
        self.schedule.seconds()
    }

    #[inline(always)]
    fn corner_squared(&self, before: Vector, after: Vector, most: f64) -> f64 {
        // Even the weakest axis takes most corners of a smooth path at full speed: the cosine's shortfall is nearly four times that of the half angle's sine.
        let (weakest, cosine) = (self.inertia.0.into_iter().fold(0.0, higher), before.dot(after));
        if cosine > 0.9 && most * weakest * (1.0 - cosine) < 3.8 * self.profile.motion.junction_deviation {
            return most;
        }
        self.profile.corner_speed(before, after).powi(2).min(most)
    }

    #[inline(always)]
    fn line(&self, travel: &Move) -> Course {
        let way = travel.to - travel.from;
        let length = way.length();
        let direction = way * length.recip();
        Course {
            length,
            fed_length: if way[Axis::A] == 0.0 { length } else { travel.length() },
            start_direction: direction,
            end_direction: direction,
            top_speed: length / strain(way, self.slowness),
            acceleration: length / strain(way, self.inertia),
        }
    }

    /// An arc is one leg, held to what its slowest axis and the corners between its chords allow.
    fn arc(&self, travel: &Move, arc: pult_model::Arc) -> Course {
        let (sweep, (u, v)) = (arc.sweep(travel.from, travel.to), arc.plane.axes());
        let (way, fed_length) = (travel.to - travel.from, sweep.length());
        let length = fed_length.hypot(way[Axis::A]);
        let tangent = |point: MachinePoint| {
            let (radial, mut tangent) = (point - arc.centre, way);
            (tangent[u], tangent[v]) = (-radial[v] * sweep.angle, radial[u] * sweep.angle);
            tangent * tangent.length().recip()
        };
        let mut steepest = way * length.recip();
        let round = (sweep.angle * sweep.radius()).abs() / length;
        (steepest[u], steepest[v]) = (round, round);
        let (acceleration, motion) = (self.profile.acceleration_along(steepest), self.profile.motion);
        let deviation = motion.junction_deviation.max(motion.arc_tolerance);
        let between_chords = (acceleration * sweep.radius() * deviation / motion.arc_tolerance).sqrt();
        Course {
            length,
            fed_length,
            start_direction: tangent(travel.from),
            end_direction: tangent(travel.to),
            top_speed: (self.profile.rate_along(steepest) / 60.0).min(between_chords),
            acceleration,
        }
    }

    /// Plans a stop at the end of all the legs, and times the first `count` of them.
    fn time_legs(&mut self, count: usize) {
        let mut allowed = 0.0;
        for leg in self.legs.iter_mut().rev() {
            allowed = lower(leg.corner_squared, allowed + leg.gain());
            leg.entry_squared = allowed;
        }
        for (index, leg) in self.legs[..count].iter().enumerate() {
            let next_entry = self.legs.get(index + 1).map_or(0.0, |next| next.entry_squared);
            let exit_squared = lower(next_entry, self.speed_squared + leg.gain());
            self.schedule.add(leg.moves, leg.pace, leg.seconds(self.speed_squared, exit_squared));
            self.speed_squared = exit_squared;
        }
        self.legs.drain(..count);
    }
}

impl Leg {
    /// How much the squared speed can change along it.
    fn gain(&self) -> f64 {
        2.0 * self.acceleration * self.length
    }

    fn seconds(&self, entry_squared: f64, exit_squared: f64) -> f64 {
        if entry_squared == self.cruise_squared && exit_squared == self.cruise_squared {
            return self.length / self.cruise_squared.sqrt();
        }
        let peak_squared = self.cruise_squared.min((self.gain() + entry_squared + exit_squared) / 2.0);
        let ramps = (2.0 * peak_squared - entry_squared - exit_squared) / (2.0 * self.acceleration);
        let peak = peak_squared.sqrt();
        (2.0 * peak - entry_squared.sqrt() - exit_squared.sqrt()) / self.acceleration + (self.length - ramps) / peak
    }
}

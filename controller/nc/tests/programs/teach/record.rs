//! The continuous record, and its reduction.

use std::f64::consts::FRAC_PI_2;

use proptest::prelude::*;
use pult_model::{Axis, Path, Spindle};

use super::parts::shaft;
use super::*;
use crate::support::steps;
use crate::write::{LATHE_DIALECTS, distance_to};

/// Moves the slides, and notes where they have been.
struct Hand {
    shop: Shop,
    /// With whether the move there was a rapid.
    trail: Vec<(PartPoint, bool)>,
    /// How far a sample of a slow move may stray.
    tremor: f64,
}

impl Hand {
    fn new(shop: Shop, start: PartPoint, tremor: f64) -> Self {
        let mut hand = Self { shop, trail: Vec::new(), tremor };
        hand.sample(start, true);
        hand
    }

    fn sample(&mut self, point: PartPoint, is_rapid: bool) -> &mut Self {
        self.trail.push((point, is_rapid));
        self.shop.go(point).with(|lesson, moment| lesson.follow(moment, is_rapid)).unwrap();
        self
    }

    fn at(&self) -> PartPoint {
        self.trail[self.trail.len() - 1].0
    }

    fn fast(&mut self, x: f64, z: f64) -> &mut Self {
        self.sample(xz(x, z), true)
    }

    fn slow(&mut self, x: f64, z: f64) -> &mut Self {
        let (from, way) = (self.at(), xz(x, z) - self.at());
        let count = (way.length() / 0.25).ceil() as u32;
        for step in 1..count {
            let noise = |salt: f64| (self.trail.len() as f64 * salt).sin() * self.tremor;
            self.sample(
                from + way * (f64::from(step) / f64::from(count)) + Vector::xyz(noise(12.9), 0.0, noise(7.3)),
                false,
            );
        }
        self.sample(xz(x, z), false)
    }

    /// One axis at a time, as with a handwheel.
    fn stairs(&mut self, count: u32, point: impl Fn(f64) -> PartPoint) -> &mut Self {
        for to in (1..=count).map(|step| point(f64::from(step) / f64::from(count))) {
            self.sample(xyz(to[Axis::X], 0.0, self.at()[Axis::Z]), false).sample(to, false);
        }
        self
    }

    fn reduced(&mut self, tolerance: f64) -> &Shop {
        self.shop.lesson.reduce(tolerance, &self.shop.setup).unwrap();
        &self.shop
    }
}

fn replayed(setup: &Setup, text: &str) -> Vec<(PartPoint, bool)> {
    let (mut offsets, mut trail) = (Offsets::default(), Vec::new());
    for step in steps(setup, text) {
        match step.command {
            Command::Offsets(new) => offsets = new,
            Command::Move(it) => {
                if let Path::Arc(arc) = it.path {
                    let point = |chord| arc.sweep(it.from, it.to).point_at(f64::from(chord) / 100.0);
                    trail.extend((1..100).map(|chord| (offsets.to_part(point(chord)), false)));
                }
                trail.push((offsets.to_part(it.to), it.rate == Rate::Rapid));
            }
            _ => {}
        }
    }
    trail
}

/// A bar with its face at Z0, as outside tools leave it.
struct Bar {
    radius: f64,
    cuts: Vec<Vec<Vector>>,
}

impl Bar {
    fn after(radius: f64, trail: &[(PartPoint, bool)]) -> Self {
        let cuts = trail.windows(2).filter(|pair| !pair[1].1).map(|pair| vec![pair[0].0.0, pair[1].0.0]);
        Self { radius, cuts: cuts.collect() }
    }

    /// How far inside the metal a point is.
    fn depth(&self, point: Vector) -> f64 {
        let (x, z) = (point[Axis::X], point[Axis::Z]);
        let depth_by = |cut: &Vec<Vector>| {
            let way = cut[1] - cut[0];
            let share = (z - cut[0][Axis::Z]) / way[Axis::Z];
            if (0.0..=1.0).contains(&share) && x >= cut[0][Axis::X] + way[Axis::X] * share {
                return 0.0;
            }
            let out = Vector::xyz(999.0, 0.0, 0.0);
            distance_to(point, &[vec![cut[0] + out, cut[0], cut[1], cut[1] + out]])
        };
        let mut depth = (self.radius - x).min(-z).max(0.0);
        for cut in self.cuts.iter().rev() {
            if depth > 0.0 && (z - cut[0][Axis::Z]).abs() < depth + (cut[1][Axis::Z] - cut[0][Axis::Z]).abs() {
                depth = depth.min(depth_by(cut));
            }
        }
        depth
    }

    fn deepest(&self, from: Vector, to: Vector) -> f64 {
        let count = ((to - from).length() / 0.2).ceil().max(1.0);
        (0..=count as u32).map(|step| self.depth(from + (to - from) * (f64::from(step) / count))).fold(0.0, f64::max)
    }

    /// The most by which either has been cut where the other has metal.
    fn difference(&self, other: &Self) -> f64 {
        let beyond =
            |one: &Self, other: &Self| one.cuts.iter().map(|cut| other.deepest(cut[0], cut[1])).fold(0.0, f64::max);
        beyond(self, other).max(beyond(other, self))
    }
}

fn deepest_rapid(radius: f64, trail: &[(PartPoint, bool)]) -> f64 {
    let rapids = (1..trail.len()).filter(|&index| trail[index].1);
    rapids
        .map(|index| Bar::after(radius, &trail[..index]).deepest(trail[index - 1].0.0, trail[index].0.0))
        .fold(0.0, f64::max)
}

#[test]
fn a_shaft_made_with_hesitation_comes_to_a_programmers_frames() {
    for dialect in LATHE_DIALECTS {
        let mut hand = Hand::new(Shop::lathe(dialect), xz(100.0, 15.0), 0.004);
        hand.fast(100.0, 6.0).fast(60.0, 6.0).fast(70.0, 6.0).fast(34.0, 6.0).fast(34.0, 2.0);
        hand.slow(31.0, 2.0).slow(30.2, 2.0).slow(30.5, 2.0).slow(30.004, 2.0).slow(30.004, -12.0).slow(30.004, -11.0);
        hand.slow(30.004, -15.0).slow(33.0, -15.0).fast(33.0, 9.0).shop.setup.spindle = Spindle::default();
        hand.fast(80.0, 9.0).fast(33.0, 9.0).shop.setup.spindle = turning(800.0);
        hand.fast(33.0, -14.0).slow(30.004, -14.0).slow(30.004, -40.0).slow(34.0, -40.0);
        hand.fast(34.0, -10.0).fast(34.0, 5.0).fast(34.0, 2.0).slow(26.0, 2.0).slow(26.0, -20.0).slow(31.0, -20.0);
        hand.slow(31.0, 2.0).slow(13.0, 2.0).stairs(175, |share| xz(13.0 + 7.0 * share, 2.0 - 3.5 * share));
        hand.slow(20.0, -17.0).stairs(200, |share| {
            let (sin, cos) = (share * FRAC_PI_2).sin_cos();
            xz(26.0 - 6.0 * cos, -17.0 - 3.0 * sin)
        });
        hand.slow(34.0, -20.0).fast(70.0, -20.0).fast(100.0, -20.0).fast(100.0, 15.0);
        (hand.shop.setup.spindle, hand.shop.feed) = (turning(400.0), Some(Rate::PerRevolution(0.05)));
        hand.shop.tool(2);
        hand.fast(98.6, 13.7).fast(98.6, -33.0).fast(98.6, -30.0).fast(32.0, -30.0).slow(24.0, -30.0).slow(32.0, -30.0);
        assert_eq!(refusal(hand.shop.with(Lesson::rapid)), "lesson-recording");

        let reduction = hand.shop.lesson.reduction(0.03, &hand.shop.setup).unwrap();
        assert!(reduction.frames_before > 1000 && reduction.frames_after <= 26, "{}", reduction.frames_after);
        let (text, ideal) = (hand.reduced(0.03).finish(), shaft(dialect).finish());
        assert!(text.lines().count() * 2 <= ideal.lines().count() * 3, "{text}");
        let [made, meant] = [&text, &ideal].map(|text| replayed(&hand.shop.home, text));
        assert!(Bar::after(16.0, &made).difference(&Bar::after(16.0, &meant)) <= 0.03, "{text}");
        assert!(deepest_rapid(16.0, &made) < 0.005, "{text}");
        assert_eq!(hand.shop.path().matches("arc").count(), 1, "{text}");
        hand.shop.replays("feed 31 -20; rapid 31 2");
        hand.shop.replays("feed 24 -30; rapid 32 -30");
        hand.shop.lesson.undo().unwrap();
        assert_eq!(hand.shop.lesson.reduction(0.03, &hand.shop.setup), Ok(reduction));
    }
}

#[test]
fn a_way_round_a_clamp_stays_and_so_do_pecks() {
    let mut hand = Hand::new(Shop::new("mill", Dialect::Iso), xyz(0.0, 0.0, 2.0), 0.0);
    for z in [-4.0, 1.0, -8.0, 2.0] {
        hand.sample(xyz(0.0, 0.0, z), false);
    }
    for (x, y) in [(0.0, 40.0), (0.0, 30.0), (50.0, 30.0), (50.0, 0.0)] {
        hand.sample(xyz(x, y, 2.0), true);
    }
    hand.sample(xyz(50.0, 0.0, -1.0), false).reduced(0.05).replays(
        "feed 0 0 -4; feed 0 0 1; feed 0 0 -8; feed 0 0 -6.8; rapid 0 0 2; rapid 0 30 2; rapid 50 30 2; rapid 50 0 2; feed 50 0 -1",
    );
}

#[test]
fn nothing_is_assumed_of_the_bodies_of_bars_and_grooving_tools() {
    let mut hand = Hand::new(Shop::lathe(Dialect::Iso), xz(20.0, 2.0), 0.0);
    hand.shop.tool(6);
    hand.fast(20.0, 2.0).slow(20.0, -20.0).slow(17.0, -20.0).slow(17.0, 2.0);
    hand.reduced(0.02).replays("feed 20 -20; feed 17 -20; feed 17 2");

    let mut hand = Hand::new(Shop::lathe(Dialect::Iso), xz(20.0, 2.0), 0.0);
    hand.shop.tool(2);
    hand.fast(42.0, -10.0).slow(20.0, -10.0).fast(42.0, -10.0).fast(42.0, -20.0).slow(20.0, -20.0);
    hand.slow(22.0, -20.0).slow(22.0, -10.0);
    hand.reduced(0.02).replays("rapid 42 -20; feed 20 -20; rapid 22 -20; feed 22 -10");
}

#[test]
fn a_way_that_nobody_saw_is_not_joined_and_a_feed_may_be_typed_late() {
    let mut shop = Shop::lathe(Dialect::Iso);
    shop.feed = None;
    let mut hand = Hand::new(shop, xz(30.0, 2.0), 0.0);
    hand.slow(30.0, -9.0).shop.lesson.interrupt();
    hand.sample(xz(20.0, -30.0), false).slow(20.0, -35.0);
    assert_eq!(refusal(hand.shop.lesson.reduce(0.02, &hand.shop.setup)), "lesson-no-feed");
    hand.shop.feed = Some(Rate::PerRevolution(0.1));
    hand.slow(20.0, -35.0)
        .reduced(0.02)
        .replays("feed 30 -9; rapid 118.6 -9; rapid 118.6 -30; rapid 22 -30; feed 20 -30");
}

proptest! {
    /// The operator goes anywhere, and at rapid only where there is no metal.
    #[test]
    fn a_reduction_cuts_the_same_part_and_never_rapids_through_it(
        moves in prop::collection::vec((0..9_u8, -3.0..3.0_f64, -8.0..6.0_f64, prop::bool::weighted(0.7)), 1..40),
        tolerance in 0.01..0.3_f64,
        tool in 1..3_u32,
    ) {
        let mut shop = Shop::lathe(Dialect::Iso);
        shop.tool(tool);
        let mut hand = Hand::new(shop, xz(41.0, 1.0), tolerance / 4.0);
        hand.slow(38.0, -1.0);
        for (kind, dx, dz, hurries) in moves {
            let (from, earlier) = (hand.at(), hand.trail[hand.trail.len() * usize::from(kind) / 10].0);
            let (x, z) = (from[Axis::X], from[Axis::Z]);
            let (x, z) = match kind {
                0 | 1 => (x + dx, z),
                2 | 3 => (x, z + dz),
                4 => (x + dx, z + dz),
                5 => (21.0 + dx.abs(), z),
                6 => (x + dx * tolerance, z + dz * tolerance),
                _ => (earlier[Axis::X], earlier[Axis::Z]),
            };
            let to = xz(2.0 * x.max(1.0), z.min(9.0));
            let bar = Bar::after(20.0, &hand.trail);
            let is_clear = |side: f64| {
                let nearer = Vector::xyz(-0.35, 0.0, side);
                bar.deepest(from.0 + nearer, to.0 + nearer) == 0.0
            };
            let rises = to[Axis::Z] == from[Axis::Z] && to[Axis::X] > from[Axis::X];
            if hurries && (rises || [-0.35, 0.0, 0.35].into_iter().all(is_clear)) {
                hand.sample(to, true);
            } else if kind == 4 && hurries {
                hand.stairs(40, |share| from + (to - from) * share);
            } else {
                hand.slow(2.0 * to[Axis::X], to[Axis::Z]);
            }
        }
        let text = hand.reduced(tolerance).finish();
        let made = replayed(&hand.shop.home, &text);
        let difference = Bar::after(20.0, &made).difference(&Bar::after(20.0, &hand.trail));
        prop_assert!(difference <= tolerance + 0.002, "{difference} {text}");
        prop_assert!(deepest_rapid(20.0, &made) <= 0.005, "{} {text}", deepest_rapid(20.0, &made));
    }
}

#[test]
fn the_record_is_bounded_and_a_full_one_can_be_reduced() {
    let mut shop = Shop::lathe(Dialect::Iso);
    let mut taken = (0..60_000).map(|sample| {
        let (pass, way) = (f64::from(sample / 1000), f64::from(sample % 1000) * 0.05);
        let z = if sample / 1000 % 2 == 0 { -way } else { way - 50.0 };
        shop.go(xz(90.0 - pass + (f64::from(sample) * 12.9).sin() * 0.04, z)).with(|it, now| it.follow(now, false))
    });
    assert_eq!(refusal(taken.find(Result::is_err).unwrap()), "lesson-record-full");
    assert_eq!(refusal(shop.lesson.reduce(0.005, &shop.setup)), "lesson-record-ragged");
    shop.lesson.reduce(0.05, &shop.setup).unwrap();
    assert!(shop.finish().lines().count() < 120);
}

#[test]
fn going_back_along_a_cut_is_not_taken_for_a_long_arc() {
    let mut hand = Hand::new(Shop::lathe(Dialect::Iso), xz(41.0, 1.0), 0.0025);
    hand.slow(38.0, -1.0);
    for _ in 0..3 {
        let earlier = hand.trail[hand.trail.len() * 8 / 10].0;
        hand.slow(2.0 * earlier[Axis::X], earlier[Axis::Z]);
    }
    assert!(!hand.reduced(0.01).path().contains("arc"), "{}", hand.shop.finish());
}

#[test]
fn a_rapid_into_a_corner_that_the_reduction_has_left_ends_at_feed() {
    let mut hand = Hand::new(Shop::lathe(Dialect::Iso), xz(42.0, 1.0), 0.0);
    hand.slow(42.0, -5.0).slow(36.0, -5.0).slow(36.0, -9.0).slow(39.0, -9.2).slow(42.0, -9.0);
    hand.fast(39.0, -9.15).fast(39.0, -6.0);
    let text = hand.reduced(0.3).finish();
    assert!(text.contains("Z-9\nX42\n") && deepest_rapid(20.0, &replayed(&hand.shop.home, &text)) < 0.005, "{text}");
}

//! The outside of a lathe's blank, and the power that it takes to cut it. No host can ask for either.
//!
//! It has nothing in common with the panel's own simulation, so that the two cannot agree by sharing a mistake.

use std::collections::{BTreeMap, VecDeque};
use std::f64::consts::{PI, TAU};

use pult_model::blank::Step;

const SLICE_MM: f64 = 0.02;
const LONGEST_MM: f64 = 3000.0;
/// How an edge at 90° is reckoned, so that it takes its slices off smoothly.
const STEEPEST: f64 = 20.0;
/// The minor edge rises so much for each millimetre.
const CLEARANCE: f64 = 1.4;
const BLADE_MM: f64 = 3.0;
const RUBBING_NEWTONS: f64 = 50.0;
const NOISE: f64 = 0.03;

/// What the edge of a tool for outside work is like.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edge {
    /// With its lead angle.
    Turning(f64),
    Blade,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Change {
    /// In place of the one that each program declares.
    Blank(Vec<Step>),
    /// Its radius is out by up to so much.
    Uneven(f64),
    /// Between these places along Z the force is so many times greater.
    Hard([f64; 2], f64),
    Broken(bool),
}

/// Since the blank was put in.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Toll {
    /// In newtons.
    pub peak_force: f64,
    pub seconds_in_cut: f64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Chip {
    turns: f64,
    way: f64,
    area: f64,
    /// The area times the hardness, and times the radius.
    hard: f64,
    moment: f64,
}

#[derive(Debug, Default)]
pub struct Workpiece {
    pub edges: BTreeMap<u32, Edge>,
    pub toll: Toll,
    declared: (Vec<Step>, f64),
    own: Option<Vec<Step>>,
    uneven: f64,
    patches: Vec<([f64; 2], f64)>,
    is_broken: bool,
    /// From the face toward the chuck.
    radii: Vec<f64>,
    face: f64,
    top: f64,
    /// Z and the radius.
    tip: [f64; 2],
    /// Those of the last turn, the latest first.
    chips: VecDeque<Chip>,
    noise: u32,
}

impl Change {
    pub fn parse(name: &str, value: &str) -> Option<Self> {
        let figures = value.split_whitespace().map(|it| it.parse().ok().filter(|it: &f64| it.abs() <= LONGEST_MM));
        match (name, figures.collect::<Option<Vec<_>>>().as_deref()) {
            ("edge", _) if ["broken", "whole"].contains(&value) => Some(Self::Broken(value == "broken")),
            ("uneven", Some(&[amount @ 0.0..=20.0])) => Some(Self::Uneven(amount)),
            ("hard", Some(&[one, other, times @ 0.1..=10.0])) => {
                Some(Self::Hard([one.min(other), one.max(other)], times))
            }
            ("blank", Some(sizes)) if !sizes.is_empty() && sizes.len() % 2 == 0 && sizes.iter().all(|it| *it > 0.0) => {
                Some(Self::Blank(sizes.chunks(2).map(|it| Step { diameter: it[0], length: it[1] }).collect()))
            }
            _ => None,
        }
    }
}

impl Workpiece {
    pub fn change(&mut self, change: Change) {
        match change {
            Change::Blank(steps) => self.own = Some(steps),
            Change::Uneven(amount) => self.uneven = amount,
            Change::Hard(span, times) => return self.patches.push((span, times)),
            Change::Broken(is_broken) => return self.is_broken = is_broken,
        }
        self.put_in(self.declared.clone());
    }

    /// Its steps, and the stock on its face.
    pub fn put_in(&mut self, declared: (Vec<Step>, f64)) {
        self.declared = declared;
        let (steps, face) = self.own.as_ref().map_or((&self.declared.0, self.declared.1), |own| (own, 0.0));
        let length = steps.last().map_or(0.0, |last| last.length + face).min(LONGEST_MM);
        let radius = |slice| {
            let depth = (f64::from(slice) + 0.5) * SLICE_MM - face;
            let waves = 0.6 * (depth * TAU / 37.0).sin() + 0.4 * (depth * TAU / 13.0 + 1.0).sin();
            steps.iter().find(|step| depth <= step.length).map_or(0.0, |step| step.diameter / 2.0 + self.uneven * waves)
        };
        self.radii = (0..(length / SLICE_MM) as u32).map(radius).collect();
        (self.face, self.top) = (face, self.radii.iter().copied().fold(0.0, f64::max));
        (self.toll, self.chips) = Default::default();
    }

    pub fn diameter_at(&self, z: f64) -> Option<f64> {
        self.radii.get(((self.face - z) / SLICE_MM) as usize).map(|radius| 2.0 * radius)
    }

    /// The tip has come here within `seconds`. Returns the watts that a meter would show.
    pub fn cut(&mut self, tool: u32, tip: [f64; 2], rpm: f64, seconds: f64) -> f64 {
        let before = std::mem::replace(&mut self.tip, tip);
        let way = (tip[0] - before[0]).hypot(tip[1] - before[1]);
        let edge = self.edges.get(&tool).copied().filter(|_| way > 0.0 && tip[1] < self.top && !self.is_broken);
        let chip = edge.map(|edge| self.take_off(edge, tip)).unwrap_or_default();
        if rpm <= 0.0 || (chip.area == 0.0 && self.chips.iter().all(|chip| chip.area == 0.0) && way == 0.0) {
            self.chips.clear();
            return 0.0;
        }
        self.chips.push_front(Chip { turns: rpm / 60.0 * seconds, way, ..chip });
        let (mut turn, mut count) = (Chip::default(), 0);
        for chip in self.chips.iter().take(2000) {
            let share = ((1.0 - turn.turns) / chip.turns).clamp(0.0, 1.0);
            (turn.turns, turn.way, turn.area) =
                (turn.turns + chip.turns, turn.way + chip.way * share, turn.area + chip.area * share);
            (turn.hard, turn.moment, count) =
                (turn.hard + chip.hard * share, turn.moment + chip.moment * share, count + usize::from(share > 0.0));
        }
        self.chips.truncate(count);
        if turn.area < 1e-4 {
            return 0.0;
        }
        // Structural steel and a carbide tool.
        let speed = (PI * 2.0 * turn.moment / turn.area * rpm / 1000.0).max(1.0);
        let force = 3000.0 * turn.hard * turn.way.max(0.01).powf(-0.25) * speed.powf(-0.15);
        self.toll.peak_force = self.toll.peak_force.max(force);
        self.toll.seconds_in_cut += if force > RUBBING_NEWTONS { seconds } else { 0.0 };
        self.noise = self.noise.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        force * speed / 60.0 * (1.0 + NOISE * (f64::from(self.noise >> 16) / 32_768.0 - 1.0))
    }

    fn take_off(&mut self, edge: Edge, [z, radius]: [f64; 2]) -> Chip {
        let (slope, flat, clearance) = match edge {
            Edge::Turning(lead) => (lead.min(89.0).to_radians().tan().clamp(0.1, STEEPEST), 0.0, CLEARANCE),
            Edge::Blade => (STEEPEST, BLADE_MM, STEEPEST),
        };
        let (depth, height, mut chip) = (self.face - z, self.top - radius, Chip::default());
        let slice_at = |depth: f64| ((depth / SLICE_MM) as usize).min(self.radii.len());
        for slice in slice_at(depth - flat - height / clearance)..slice_at(depth + height / slope) {
            let ahead = (slice as f64 + 0.5) * SLICE_MM - depth;
            let (edge, before) =
                ((radius + (ahead * slope).max((-ahead - flat) * clearance).max(0.0)).max(0.0), self.radii[slice]);
            if edge < before {
                let (area, here) = ((before - edge) * SLICE_MM, z - ahead);
                let patches = self.patches.iter().filter(|([from, to], _)| (*from..*to).contains(&here));
                chip.hard += area * patches.map(|(_, times)| times).product::<f64>();
                (chip.area, chip.moment) = (chip.area + area, chip.moment + area * (before + edge) / 2.0);
                self.radii[slice] = edge;
            }
        }
        chip
    }
}

//! Holds the cutting force at its set point by the feed, and guards the tool.
//!
//! A figure is some tenths of a second old before a new feed is made. So the feed is not set for the depth that was
//! measured, but for the depth that the edge may have come to by then.

use std::collections::VecDeque;
use std::f64::consts::PI;

use pult_model::Problem;
use pult_model::cutting::{Figure, Law};
use pult_model::problem::cutting;

use super::sensor::Reading;

/// All of these are shares of the set force.
const AIR: f64 = 0.1;
const NEAR_SET: f64 = 0.7;
const OVERLOAD: f64 = 1.5;
const HEAVY: f64 = 1.2;
/// What a depth that cannot be seen yet may bring: from air, where it is sure to come, and in a cut.
const UNSEEN: [f64; 2] = [0.97, 1.37];
const HEAVY_TURNS: f64 = 3.0;
const OVERLOAD_SECONDS: f64 = 0.05;
/// A rise by less than this share is noise.
const NOISE: f64 = 0.05;
/// Nearer to the axis the power says little of the force.
pub const LEAST_SPEED: f64 = 20.0;
/// Of the least feed, for the moment before a step out.
const CREEP: f64 = 0.7;

/// What is known of the cut at one moment.
#[derive(Clone, Copy)]
pub struct Situation {
    pub now: f64,
    pub rpm: f64,
    /// A turn, or as long as a slow signal needs.
    pub span: f64,
    /// Of the signal.
    pub period: f64,
    /// From a figure's making to that of the feed which follows from it.
    pub latency: f64,
    pub diameter: f64,
    /// How far the edge has been sent, and how much is left of the move.
    pub way_sent: f64,
    pub way_left: f64,
    /// How much deeper the edge can get for each millimetre of way.
    pub slope: f64,
    pub most_feed: f64,
    pub can_step_out: bool,
    pub checks_breakage: bool,
    /// The way at which the edge will meet what it has cut before, and the depth there.
    pub wall: Option<[f64; 2]>,
}

#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub depth: f64,
    /// What it will be when the edge has come as far as it has been sent.
    pub ahead: f64,
    pub way: f64,
    /// It is the first of another turn.
    pub is_new_turn: bool,
}

#[derive(Debug)]
pub struct Regulator {
    law: Law,
    pub feed: f64,
    pub force: f64,
    pub depth: f64,
    /// The way, the depth and the force of the last few turns, with no gap.
    turns: VecDeque<[f64; 3]>,
    turned_at: f64,
    /// The depth has grown ever since the edge left the air.
    is_entering: bool,
    overloaded_since: Option<f64>,
    heavy_since: Option<f64>,
}

fn lasts(since: &mut Option<f64>, holds: bool, now: f64, seconds: f64) -> bool {
    *since = holds.then(|| since.unwrap_or(now));
    since.is_some_and(|since| now >= since + seconds)
}

impl Regulator {
    /// The tool may stand at the material, so it begins slowly.
    pub fn new(law: Law) -> Self {
        let (turns, feed) = (VecDeque::new(), law.feeds()[0]);
        Self {
            law,
            feed,
            force: 0.0,
            depth: 0.0,
            turns,
            turned_at: 0.0,
            is_entering: true,
            overloaded_since: None,
            heavy_since: None,
        }
    }

    /// The tool is known to be in air.
    pub fn from_air(law: Law, at: &Situation) -> Self {
        let mut regulator = Self::new(law);
        regulator.feed = regulator.bounded(f64::MAX, 0.0, at);
        regulator
    }

    /// In m/min, at the middle of the chip.
    fn speed(&self, at: &Situation) -> f64 {
        (PI * (at.diameter + self.depth) * at.rpm / 1000.0).max(LEAST_SPEED)
    }

    /// Only measures, and gives the reason to hold the feed if there is one.
    pub fn guard(&mut self, reading: &Reading, at: &Situation) -> Result<(), Problem> {
        let [latest, mean] = reading.watts.map(|watts| 60.0 * watts / self.speed(at));
        let (set, is_least) = (self.law[Figure::Force], self.feed <= self.law.feeds()[0] * 1.01 && !at.can_step_out);
        self.force = mean;
        let is_over =
            lasts(&mut self.overloaded_since, latest > OVERLOAD * set, at.now, OVERLOAD_SECONDS.max(1.5 * at.period));
        let is_heavy = lasts(&mut self.heavy_since, mean > HEAVY * set && is_least, at.now, HEAVY_TURNS * at.span);
        if is_over || is_heavy { Err(cutting::overload()) } else { Ok(()) }
    }

    pub fn regulate(&mut self, reading: &Reading, at: &Situation) -> Result<Option<Estimate>, Problem> {
        self.guard(reading, at)?;
        let is_at_wall = |way: f64| at.wall.is_some_and(|[wall, _]| (wall - 1.0..wall + self.feed).contains(&way));
        let Some((made, way)) = reading.made.filter(|(made, way)| *made > 0.02 && !is_at_wall(*way)) else {
            self.turns.clear();
            self.feed = self.bounded(self.feed, self.depth, at);
            return Ok(None);
        };
        let (set, speed) = (self.law[Figure::Force], self.speed(at));
        let is_air = self.force < AIR * set;
        self.depth = if is_air { 0.0 } else { self.law.depth(self.force, made, speed) };
        let has_levelled = self.turns.len() == 3 && self.depth <= self.turns[0][1] * (1.0 + 2.0 * NOISE);
        self.is_entering = is_air || (self.is_entering && !has_levelled);
        let is_away_from_end = at.way_left > 2.0 * self.feed;
        if is_air
            && at.checks_breakage
            && is_away_from_end
            && self.turns.iter().rev().take(2).any(|it| it[2] > NEAR_SET * set)
        {
            return Err(cutting::check_tool());
        }
        let ahead = (self.depth + self.rise(way, at) * (at.way_sent - way).max(0.0))
            .min(self.depth.max(self.law[Figure::MostDepth]) * 1.3);
        let wanted = self.bounded(if is_air { f64::MAX } else { self.law.feed(ahead, speed) }, self.depth, at);
        let is_new_turn = at.now >= self.turned_at + at.span;
        if wanted < self.feed {
            self.feed = wanted;
        } else if is_new_turn {
            self.feed = (self.feed + 0.3 * (wanted - self.feed)).min(1.1 * self.feed);
        }
        if is_new_turn {
            self.turned_at = at.now;
            self.turns.push_back([way, self.depth, self.force]);
            self.turns.drain(..self.turns.len().saturating_sub(3));
        }
        Ok(Some(Estimate { depth: self.depth, ahead, way, is_new_turn }))
    }

    /// Of the depth, for each millimetre of way.
    fn rise(&self, way: f64, at: &Situation) -> f64 {
        match self.turns.iter().rev().nth(1) {
            _ if self.depth == 0.0 => 0.0,
            Some(&[then, depth, _]) if depth > 0.0 && way > then => {
                ((self.depth * (1.0 - NOISE) - depth) / (way - then) * 1.5).clamp(0.0, at.slope)
            }
            _ => at.slope,
        }
    }

    /// The last three turns have had one depth.
    pub fn is_steady(&self) -> bool {
        self.turns.len() == 3 && self.turns.iter().all(|[_, depth, _]| (depth - self.depth).abs() <= NOISE * self.depth)
    }

    fn bounded(&self, wanted: f64, depth: f64, at: &Situation) -> f64 {
        let (law, speed, [least, _, most]) = (&self.law, self.speed(at), self.law.feeds());
        let (deepest, allowed) = (
            law[Figure::MostDepth].max(depth),
            law[Figure::Force] * UNSEEN[usize::from(depth > 0.0 && !self.is_entering)],
        );
        let unseen = |feed: f64| (depth + at.slope * feed * at.rpm / 60.0 * at.latency).min(deepest);
        let slower = std::iter::successors(Some(wanted.min(most).min(at.most_feed)), |feed| Some(feed * 0.98));
        let mut feed = slower.take(200).find(|feed| law.force(unseen(*feed), *feed, speed) <= allowed).unwrap_or(least);
        if let Some([wall, met]) = at.wall.filter(|[wall, _]| at.way_sent > wall - 1.0) {
            feed = feed.min(law.feed(met + at.slope * (at.way_sent - wall).clamp(0.0, 0.5), speed));
        }
        feed.max(least.min(at.most_feed) * if at.can_step_out { CREEP } else { 1.0 })
    }
}

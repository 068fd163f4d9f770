//! Turning under load control, the tool monitor and the lives of tools. `docs/load-control.md` describes them.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::Problem;
use crate::problem::cutting;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CuttingRequest {
    Switch(Switch, bool),
    Set(Figure, f64),
    /// The last steady cut was this deep.
    Calibrate(f64),
    SetLife {
        tool: u32,
        life: Option<Life>,
    },
    /// It has a new edge.
    Renew(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch {
    Feed,
    Depth,
    /// The hold when a regulated cut loses its load at once.
    Breakage,
    /// The next whole part is taken for a good one.
    Learn,
    Monitor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Figure {
    Force,
    LeastDepth,
    MostDepth,
    /// The one at which the feeds are worked out.
    Speed,
    LeastFeed,
    BestFeed,
    MostFeed,
    /// Rz in micrometres, which bounds the feed by the nose radius.
    Roughness,
    /// The tool whose plain cuts are rough ones.
    Tool,
    Material,
    Constant,
    DepthPower,
    FeedPower,
    SpeedPower,
}

impl Figure {
    /// Each with its key, its range and its value at first. A feed of zero is worked out.
    pub const ALL: [(Self, &str, RangeInclusive<f64>, f64); 14] = [
        (Self::Force, "force", 50.0..=100_000.0, 2500.0),
        (Self::LeastDepth, "least_depth", 0.05..=50.0, 2.0),
        (Self::MostDepth, "most_depth", 0.1..=50.0, 5.0),
        (Self::Speed, "speed", 5.0..=2000.0, 120.0),
        (Self::LeastFeed, "least_feed", 0.0..=5.0, 0.0),
        (Self::BestFeed, "best_feed", 0.0..=5.0, 0.0),
        (Self::MostFeed, "most_feed", 0.0..=5.0, 0.0),
        (Self::Roughness, "roughness", 0.0..=1000.0, 0.0),
        (Self::Tool, "tool", 0.0..=9999.0, 0.0),
        (Self::Material, "k", 0.05..=20.0, 1.0),
        (Self::Constant, "cz", 100.0..=20_000.0, 3000.0),
        (Self::DepthPower, "x", 0.5..=1.5, 1.0),
        (Self::FeedPower, "y", 0.3..=1.2, 0.75),
        (Self::SpeedPower, "n", -0.5..=0.5, -0.15),
    ];

    pub fn key(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub fn range(self) -> RangeInclusive<f64> {
        Self::ALL[self as usize].2.clone()
    }
}

/// The law of the force, `Cz · t^x · s^y · v^n · k`, and the limits within which it is held.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Law([f64; Figure::ALL.len()]);

impl Default for Law {
    fn default() -> Self {
        Self(Figure::ALL.map(|(.., first)| first))
    }
}

impl std::ops::Index<Figure> for Law {
    type Output = f64;

    fn index(&self, figure: Figure) -> &f64 {
        &self.0[figure as usize]
    }
}

impl Law {
    pub fn with(mut self, figure: Figure, value: f64) -> Self {
        self.0[figure as usize] = value;
        self
    }

    /// In newtons, for millimetres and m/min.
    pub fn force(&self, depth: f64, feed: f64, speed: f64) -> f64 {
        use Figure::*;
        let size = depth.powf(self[DepthPower]) * feed.powf(self[FeedPower]);
        self[Constant] * self[Material] * size * speed.powf(self[SpeedPower])
    }

    pub fn depth(&self, force: f64, feed: f64, speed: f64) -> f64 {
        (force.max(0.0) / self.force(1.0, feed, speed)).powf(self[Figure::DepthPower].recip())
    }

    /// The one that gives the set force.
    pub fn feed(&self, depth: f64, speed: f64) -> f64 {
        (self[Figure::Force] / self.force(depth, 1.0, speed)).powf(self[Figure::FeedPower].recip())
    }

    /// The least, the best and the greatest.
    pub fn feeds(&self) -> [f64; 3] {
        use Figure::*;
        let given = |figure, depth| if self[figure] > 0.0 { self[figure] } else { self.feed(depth, self[Speed]) };
        let (least, most, power) =
            (given(LeastFeed, self[MostDepth]), given(MostFeed, self[LeastDepth]), self[FeedPower]);
        let best = least * most / (most.powf(power) - least.powf(power)).powf(power.recip());
        // With the depths close together the formula leaves the range.
        let best = if best < most { best } else { (least * most).sqrt() };
        [least, if self[BestFeed] > 0.0 { self[BestFeed] } else { best }, most]
    }

    pub fn best_depth(&self) -> f64 {
        self.depth(self[Figure::Force], self.feeds()[1], self[Figure::Speed])
    }

    pub fn is_sound(&self) -> Result<(), Problem> {
        let [least, best, most] = self.feeds();
        let has_depths = (self[Figure::LeastDepth]..self[Figure::MostDepth]).contains(&self.best_depth());
        let holds = least < best && best < most && most <= *Figure::MostFeed.range().end() && has_depths;
        if holds { Ok(()) } else { Err(cutting::out_of_order()) }
    }

    /// The heights over the floor at which so much stock is expected to be cut, the first pass first.
    pub fn levels(&self, stock: f64) -> Vec<f64> {
        let (best, most) = (self.best_depth(), self[Figure::MostDepth]);
        let raised = ((stock - most) / best).ceil().clamp(0.0, 50.0) as u32;
        (1..=raised).map(|pass| stock - f64::from(pass) * best).chain([0.0]).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Life {
    /// Of cutting. Zero is no limit.
    pub minutes: f64,
    pub parts: u32,
    /// It takes over when this one is spent; zero is none.
    pub sister: u32,
    pub minutes_used: f64,
    pub parts_made: u32,
}

impl Life {
    pub const MOST: u32 = 1_000_000;

    pub fn share_used(&self) -> f64 {
        let share = |used: f64, all: f64| if all > 0.0 { used / all } else { 0.0 };
        share(self.minutes_used, self.minutes).max(share(self.parts_made.into(), self.parts.into()))
    }

    pub fn is_spent(&self) -> bool {
        self.share_used() >= 1.0
    }
}

/// For each spent tool that has one, the first of its sisters and their sisters that is not spent.
pub fn stand_ins(lives: &BTreeMap<u32, Life>) -> BTreeMap<u32, u32> {
    let spent = |tool: &u32| lives.get(tool).filter(|life| life.is_spent());
    let fresh = |tool: u32| {
        let line = std::iter::successors(Some(tool), |tool| spent(tool).map(|life| life.sister));
        line.take(lives.len() + 1).find(|it| spent(it).is_none()).filter(|it| *it != 0 && *it != tool)
    };
    lives.keys().filter_map(|tool| Some((*tool, fresh(*tool)?))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_figures_give_the_feeds_and_passes_of_the_worked_example() {
        let law = Law::default();
        assert_eq!(law.feeds().map(|feed| (feed * 1000.0).round()), [239.0, 472.0, 811.0]);
        assert_eq!(law.levels(10.5).iter().map(|it| (it * 100.0).round()).collect::<Vec<_>>(), [750.0, 450.0, 0.0]);
        assert!(law.with(Figure::LeastDepth, 4.0).is_sound().is_ok());
        assert!(
            law.with(Figure::LeastDepth, 6.0).is_sound().is_err()
                && law.with(Figure::BestFeed, 0.9).is_sound().is_err()
        );
    }

    #[test]
    fn a_spent_sister_is_passed_over_and_a_ring_of_them_has_no_stand_in() {
        let spent = |sister| Life { minutes: 0.0, parts: 1, sister, minutes_used: 0.0, parts_made: 1 };
        let lives = [(1, spent(2)), (2, spent(3)), (4, spent(5)), (5, spent(4)), (6, spent(0))].into();
        assert_eq!(stand_ins(&lives), [(1, 3), (2, 3)].into());
    }
}

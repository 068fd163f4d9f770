//! When a run comes to each move, with the time parted by the overrides that it follows.

use pult_model::Rate;
use pult_model::bus::Overrides;

/// Between two entries the moves are taken to be equally long.
const ENTRY_EVERY_SECONDS: f64 = 0.5;
/// The share of the whole that an entry is at least worth, so that no program makes more than some ten thousand.
const LEAST_SHARE: f64 = 2e-4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pace {
    Fixed,
    Rapid,
    PerMinute,
    PerRevolution,
}

impl Pace {
    pub fn of(rate: Rate) -> Self {
        match rate {
            Rate::Rapid => Self::Rapid,
            Rate::PerMinute(_) => Self::PerMinute,
            Rate::PerRevolution(_) => Self::PerRevolution,
            Rate::Thread { .. } | Rate::Tap { .. } => Self::Fixed,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Entry {
    moves: u32,
    /// By [`Pace`].
    seconds: [f64; 4],
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Schedule {
    entries: Vec<Entry>,
    end: Entry,
    since_entry: f64,
    /// Each tool that is called, and the time at which the change begins.
    changes: Vec<(u32, Entry)>,
}

impl Schedule {
    #[inline]
    pub(super) fn add(&mut self, moves: u32, pace: Pace, seconds: f64) {
        if self.since_entry + seconds > ENTRY_EVERY_SECONDS && self.since_entry + seconds > self.seconds() * LEAST_SHARE
        {
            self.entries.push(self.end);
            self.since_entry = 0.0;
        }
        (self.end.moves, self.since_entry) = (moves, self.since_entry + seconds);
        self.end.seconds[pace as usize] += seconds;
    }

    pub(super) fn change_tool(&mut self, tool: u32) {
        self.changes.push((tool, self.end));
    }

    /// At 100 % overrides, without the waits for the operator.
    pub fn seconds(&self) -> f64 {
        self.end.seconds.iter().sum()
    }

    /// In the order of first use. What comes before the first call is left out.
    pub fn seconds_by_tool(&self) -> Vec<(u32, f64)> {
        let mut all: Vec<(u32, f64)> = Vec::new();
        let ends = self.changes.iter().skip(1).map(|(_, entry)| entry).chain([&self.end]);
        for ((tool, begins), ends) in self.changes.iter().zip(ends).filter(|((tool, _), _)| *tool != 0) {
            let seconds = ends.seconds.iter().sum::<f64>() - begins.seconds.iter().sum::<f64>();
            match all.iter_mut().find(|(known, _)| known == tool) {
                Some((_, sum)) => *sum += seconds,
                None => all.push((*tool, seconds)),
            }
        }
        all
    }

    /// The seconds from so many moves, with a share of the next, to the end; and the next tool, with those to its change.
    /// `creep` is the share of the rapid rate at the lowest override.
    pub fn left(&self, moves: f64, overrides: Overrides, creep: f64) -> (f64, Option<(u32, f64)>) {
        let [feed, spindle] = [overrides.feed, overrides.spindle].map(|share| f64::from(share) / 100.0);
        let rapid = overrides.rapid.per_cent().map_or(creep, |share| f64::from(share) / 100.0);
        let (now, shares) = (self.at(moves), [1.0, rapid, feed, feed * spindle]);
        let until = |end: &Entry| (0..4).map(|pace| (end.seconds[pace] - now[pace]).max(0.0) / shares[pace]).sum();
        let next = self.changes.iter().find(|(_, entry)| f64::from(entry.moves) > moves);
        (until(&self.end), next.map(|(tool, entry)| (*tool, until(entry))))
    }

    /// The moves that are done after so many seconds.
    pub fn moves_at(&self, seconds: f64) -> f64 {
        let sum = |entry: &Entry| entry.seconds.iter().sum::<f64>();
        let (before, after) = self.round(|entry| sum(entry) <= seconds);
        let share = ((seconds - sum(&before)) / (sum(&after) - sum(&before)).max(1e-9)).clamp(0.0, 1.0);
        f64::from(before.moves) + f64::from(after.moves - before.moves) * share
    }

    pub fn seconds_at(&self, moves: f64) -> f64 {
        self.at(moves).iter().sum()
    }

    fn at(&self, moves: f64) -> [f64; 4] {
        if moves <= 0.0 {
            return [0.0; 4];
        }
        let (before, after) = self.round(|entry| f64::from(entry.moves) <= moves);
        let share = ((moves - f64::from(before.moves)) / f64::from(after.moves - before.moves).max(1e-9)).min(1.0);
        std::array::from_fn(|pace| before.seconds[pace] + (after.seconds[pace] - before.seconds[pace]) * share)
    }

    fn round(&self, is_past: impl FnMut(&Entry) -> bool) -> (Entry, Entry) {
        let next = self.entries.partition_point(is_past);
        (
            next.checked_sub(1).map_or_else(Entry::default, |last| self.entries[last]),
            *self.entries.get(next).unwrap_or(&self.end),
        )
    }
}

//! Cuts a move into the short straight pieces that a board is sent, each at the feed in force at that moment.

use pult_boards::grbl::{BoardInfo, Line};
use pult_model::bus::{Overrides, RapidOverride};
use pult_model::geometry::Sweep;
use pult_model::{MachinePoint, Move, Path, Profile, Rate, Vector};

const PIECE_SECONDS: f64 = 0.2;
/// So that the rounding of its ends does not bend a piece enough to slow the board at the joint.
const SHORTEST_PIECE_MM: f64 = 0.02;
/// The lowest feed override that a board takes, in per cent. Below it the feed itself is lowered.
pub const LOWEST_BOARD_OVERRIDE: u8 = 10;

/// What a feed depends on.
pub struct Conditions<'a> {
    pub profile: &'a Profile,
    pub board: &'a BoardInfo,
    pub overrides: Overrides,
    /// With its override.
    pub rpm: f64,
}

#[derive(Clone, Debug)]
pub struct Cutter {
    motion: Move,
    sweep: Option<Sweep>,
    /// The longest share of the move that one piece may be.
    chord: f64,
    /// Over all axes, as a board measures it.
    length: f64,
    done: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub from: MachinePoint,
    pub to: MachinePoint,
    /// The F word, mm/min; `None` for the board's own rapid.
    pub feed: Option<f64>,
    /// Of a thread, which goes to the board whole: mm along the path for each turn.
    lead: Option<f64>,
    /// The shares of the move at which it begins and ends.
    begins: f64,
    share: f64,
}

/// The increment between two points as a board is sent them, to a thousandth.
pub fn way_between(from: MachinePoint, to: MachinePoint) -> Vector {
    Vector::from_fn(|axis| ((to[axis] * 1000.0).round() - (from[axis] * 1000.0).round()) / 1000.0)
}

impl Piece {
    pub fn line(&self) -> Line {
        if let Some(lead) = self.lead {
            return Line::Thread { way: way_between(self.from, self.to), lead };
        }
        self.feed.map_or(Line::Rapid(self.to), |rate| Line::Feed { to: self.to, rate })
    }

    /// Its feed, if it is a whole cut that may be joined with others.
    pub fn feed_as_short_cut(&self, cutter: &Cutter) -> Option<f64> {
        let is_plain =
            matches!(cutter.motion.rate, Rate::PerMinute(_) | Rate::PerRevolution(_)) && !cutter.motion.exact_stop;
        self.feed.filter(|_| is_plain && cutter.sweep.is_none() && self.begins == 0.0 && self.share >= 1.0)
    }

    /// The share of the move at this share of the piece.
    pub fn share_at(&self, own: f64) -> f64 {
        self.begins + (self.share - self.begins) * own
    }

    pub fn at_feed(self, feed: f64) -> Self {
        Self { feed: Some(feed), ..self }
    }

    pub fn direction(&self) -> Vector {
        unit(self.to - self.from)
    }

    /// How fast the board will run it, mm/s.
    pub fn speed(&self, profile: &Profile, overrides: Overrides) -> f64 {
        let top = profile.rate_along(self.direction());
        let rate = match self.feed {
            Some(feed) if self.lead.is_some() => feed,
            Some(feed) => top.min(feed * f64::from(overrides.feed.max(LOWEST_BOARD_OVERRIDE)) / 100.0),
            None => top * f64::from(overrides.rapid.per_cent().unwrap_or(25)) / 100.0,
        };
        rate / 60.0
    }
}

fn unit(way: Vector) -> Vector {
    way * way.length().max(f64::MIN_POSITIVE).recip()
}

impl Cutter {
    pub fn new(motion: Move, arc_tolerance: f64) -> Self {
        let way = motion.to - motion.from;
        let (sweep, chord, length) = match motion.path {
            Path::Line => (None, 1.0, way.length()),
            Path::Arc(arc) => {
                let sweep = arc.sweep(motion.from, motion.to);
                let length = sweep.length().hypot(way[pult_model::Axis::A]);
                (Some(sweep), (sweep.chords(arc_tolerance) as f64).recip(), length)
            }
        };
        // An increment that rounds to nothing would be refused.
        let least = if matches!(motion.rate, Rate::Thread { .. }) { 0.002 } else { 1e-9 };
        Self { motion, sweep, chord, length, done: if length < least { 1.0 } else { 0.0 } }
    }

    pub fn rate(&self) -> Rate {
        self.motion.rate
    }

    pub fn set_rate(&mut self, rate: Rate) {
        self.motion.rate = rate;
    }

    pub fn share_sent(&self) -> f64 {
        self.done
    }

    pub fn is_finished(&self) -> bool {
        self.done >= 1.0
    }

    /// The next piece. It stays the next until [`Cutter::take`].
    pub fn peek(&self, conditions: &Conditions) -> Piece {
        let from = self.point_at(self.done);
        let left = 1.0 - self.done;
        let mut piece = Piece {
            from,
            to: self.point_at(self.done + self.chord.min(left)),
            feed: None,
            lead: None,
            begins: self.done,
            share: 1.0,
        };
        if matches!(self.motion.rate, Rate::Thread { .. }) {
            return Piece { feed: self.motion.feed(conditions.rpm), lead: self.motion.per_turn(), ..piece };
        }
        piece.feed = self.feed(piece.direction(), conditions);
        let by_time = (piece.speed(conditions.profile, conditions.overrides) * PIECE_SECONDS).max(SHORTEST_PIECE_MM);
        // Equal pieces, so that no sliver is left at the end.
        let count = (left / self.chord.min(by_time / self.length) - 1e-6).ceil();
        piece.share = if count <= 1.0 { 1.0 } else { self.done + left / count };
        piece.to = self.point_at(piece.share);
        piece
    }

    /// This share of the next piece.
    pub fn beginning_of(&self, piece: &Piece, own: f64) -> Piece {
        let share = piece.share_at(own);
        Piece { to: self.point_at(share), share, ..*piece }
    }

    pub fn take(&mut self, piece: &Piece) {
        self.done = piece.share;
    }

    fn point_at(&self, share: f64) -> MachinePoint {
        match &self.sweep {
            Some(sweep) => sweep.point_at(share),
            None if share >= 1.0 => self.motion.to,
            None => self.motion.from + (self.motion.to - self.motion.from) * share,
        }
    }

    fn feed(&self, direction: Vector, conditions: &Conditions) -> Option<f64> {
        let Conditions { profile, board, overrides, rpm } = conditions;
        let top = profile.rate_along(direction);
        // The board multiplies every F by its feed override, which must not lift it over a limit.
        let under = |limit: f64| limit / (f64::from(overrides.feed) / 100.0).max(1.0);
        let Some(feed) = self.motion.rate.per_minute(*rpm) else {
            let board_is_faster = profile.axes.iter().any(|limits| board.rate(limits.axis) > Some(limits.rate));
            return match (overrides.rapid, overrides.rapid.per_cent()) {
                (RapidOverride::Creep, _) => Some(under(profile.motion.creep_rate.min(top))),
                (_, Some(share)) if board_is_faster => Some(under(top * f64::from(share) / 100.0)),
                _ => None,
            };
        };
        let share = f64::from(overrides.feed.max(LOWEST_BOARD_OVERRIDE)) / 100.0;
        if matches!(self.motion.rate, Rate::Tap { .. }) {
            // The pitch is not the operator's to override.
            return Some(feed / share);
        }
        let turns_only = (self.motion.to - self.motion.from).linear_length() < 1e-9 && self.sweep.is_none();
        let feed = if turns_only { feed } else { feed.min(under(profile.motion.max_feed)) };
        let below_board = (f64::from(overrides.feed.max(1)) / f64::from(LOWEST_BOARD_OVERRIDE)).min(1.0);
        // A program's feed is along the path in space; a board's counts degrees as well.
        Some((feed * self.length / self.motion.length()).min(under(top)) * below_board)
    }
}

//! Jogging. The board never holds more than a moment of it, so a dead panel is a stopped axis.

use std::collections::VecDeque;
use std::time::Duration;

use pult_boards::grbl::{BoardState, Line, Link, Ticket};
use pult_model::problem::machine;
use pult_model::{Axis, MachinePoint, Problem};

/// Motion kept on the board beyond what it needs to brake.
const AHEAD_SECONDS: f64 = 0.2;
/// That motion is cut into this many lines. A jog cancel fails when the planner is full.
const PIECES_AHEAD: f64 = 6.0;
const LONGEST_PRESS: Duration = Duration::from_secs(30);
/// Steps tapped faster than they are made wait their turn, but no longer than this.
const LONGEST_WAIT_SECONDS: f64 = 2.0;
/// A report may be older than the line before it, so one that says `Idle` is not enough.
const IDLE_REPORTS: u8 = 2;
const LONGEST_STOP: Duration = Duration::from_secs(5);
/// Coordinates are sent to a thousandth.
const SAME_MM: f64 = 1e-4;

/// One press of a jog key.
#[derive(Clone, Copy, Debug)]
pub struct Press {
    pub axis: Axis,
    /// Signed: the step, or the farthest that a continuous jog may go.
    pub distance: f64,
    pub continuous: bool,
    pub is_rapid: bool,
    /// mm/min.
    pub rate: f64,
    /// mm/s².
    pub acceleration: f64,
    pub travel: Option<(f64, f64)>,
}

#[derive(Debug, Default)]
pub struct Jog {
    leg: Option<Leg>,
    waiting: VecDeque<Press>,
    lease_ends: Duration,
}

#[derive(Debug)]
struct Leg {
    press: Press,
    goal: f64,
    sent_to: f64,
    unanswered: Option<Ticket>,
    began: Duration,
    cancelled: Option<Duration>,
    cancel_is_due: bool,
    idle_reports: u8,
    /// Why the axis stops at `goal` though the key asks for more.
    cut_short: Option<Problem>,
    /// Unless the operator has done it.
    why_cancelled: Option<Problem>,
}

pub enum Outcome {
    /// The axis is at rest; on this coordinate, unless it was cancelled on the way.
    Ended { reached: Option<(Axis, f64)>, was_rapid: bool, notice: Option<Problem> },
    /// The board does not stop or does not answer.
    Stuck,
}

impl Jog {
    pub fn is_active(&self) -> bool {
        self.leg.is_some() || !self.waiting.is_empty()
    }

    /// Whether the board has jog lines, and so would refuse any other.
    pub fn holds_board(&self) -> bool {
        self.leg.is_some()
    }

    pub fn press(&mut self, press: Press, now: Duration, lease: Duration) -> Result<(), Problem> {
        let live = self.leg.iter().filter(|leg| leg.cancelled.is_none()).map(|leg| &leg.press).chain(&self.waiting);
        let (mut seconds, mut is_held) = (0.0, false);
        for earlier in live {
            seconds += earlier.distance.abs() / earlier.rate * 60.0;
            is_held |= earlier.continuous;
        }
        if is_held {
            // A second key while one is held is a palm or a second finger.
            self.cancel(now);
            return Err(machine::busy());
        }
        if seconds > LONGEST_WAIT_SECONDS {
            return Err(machine::steps_waiting());
        }
        self.waiting.push_back(press);
        self.lease_ends = now + lease;
        Ok(())
    }

    /// A lease that has run out stays ended.
    pub fn renew(&mut self, now: Duration, lease: Duration) {
        if now < self.lease_ends {
            self.lease_ends = now + lease;
        }
    }

    /// Ends a continuous jog. A step goes on to its end.
    pub fn release(&mut self, now: Duration) {
        self.waiting.retain(|press| !press.continuous);
        if self.leg.as_ref().is_some_and(|leg| leg.press.continuous) {
            self.cancel_leg(now);
        }
    }

    pub fn cancel(&mut self, now: Duration) {
        self.waiting.clear();
        self.cancel_leg(now);
    }

    fn cancel_leg(&mut self, now: Duration) {
        if let Some(leg) = self.leg.as_mut().filter(|leg| leg.cancelled.is_none()) {
            (leg.cancelled, leg.cancel_is_due) = (Some(now), true);
        }
    }

    pub fn on_report(&mut self, state: BoardState) {
        if let Some(leg) = self.leg.as_mut().filter(|leg| leg.unanswered.is_none()) {
            leg.idle_reports = if state == BoardState::Jog { 0 } else { leg.idle_reports.saturating_add(1) };
            leg.cancel_is_due |= leg.cancelled.is_some() && state == BoardState::Jog;
        }
    }

    /// `may_begin` is false while the board has other lines to answer.
    pub fn tick(&mut self, link: &mut Link, now: Duration, position: MachinePoint, may_begin: bool) -> Option<Outcome> {
        if now >= self.lease_ends {
            if let Some(leg) = self.leg.as_mut().filter(|leg| leg.press.continuous && leg.cancelled.is_none()) {
                leg.why_cancelled = Some(machine::jog_lease_ended());
            }
            self.release(now);
        }
        if self.leg.is_none() && may_begin {
            self.leg = self.waiting.pop_front().map(|press| Leg::new(press, position[press.axis], now));
        }
        let leg = self.leg.as_mut()?;
        if leg.press.continuous && leg.cancelled.is_none() && now >= leg.began + LONGEST_PRESS {
            (leg.cancelled, leg.cancel_is_due, leg.why_cancelled) = (Some(now), true, Some(machine::jog_capped()));
        }
        let outcome = leg.tick(link, now, position[leg.press.axis])?;
        self.leg = None;
        Some(outcome)
    }

    /// What is left of a step.
    pub fn to_go(&self, position: MachinePoint) -> Option<(Axis, f64)> {
        let leg = self.leg.as_ref().filter(|leg| !leg.press.continuous && leg.cancelled.is_none())?;
        Some((leg.press.axis, leg.goal - position[leg.press.axis]))
    }
}

impl Leg {
    fn new(press: Press, from: f64, now: Duration) -> Self {
        let wanted = from + press.distance;
        // From beyond a limit, the way back is open.
        let goal = press.travel.map_or(wanted, |(min, max)| wanted.min(max.max(from)).max(min.min(from)));
        let cut_short = if (goal - wanted).abs() > SAME_MM {
            Some(machine::jog_at_limit(press.axis))
        } else {
            press.continuous.then(machine::jog_capped)
        };
        Self {
            press,
            goal,
            sent_to: from,
            unanswered: None,
            began: now,
            cancelled: None,
            cancel_is_due: false,
            idle_reports: 0,
            cut_short,
            why_cancelled: None,
        }
    }

    fn tick(&mut self, link: &mut Link, now: Duration, at: f64) -> Option<Outcome> {
        if self.cancelled.is_some_and(|since| now >= since + LONGEST_STOP) {
            return Some(Outcome::Stuck);
        }
        self.unanswered.take_if(|ticket| link.is_answered(*ticket));
        if self.unanswered.is_some() {
            // A cancel now would be ignored by grbl, and would make grblHAL drop the line unanswered.
            return None;
        }
        if std::mem::take(&mut self.cancel_is_due) {
            link.cancel_jog();
        }
        if self.cancelled.is_none() && self.sent_to != self.goal {
            self.send_piece(link, at);
            return None;
        }
        link.hurry();
        (self.idle_reports >= IDLE_REPORTS).then(|| {
            let whole = self.cancelled.is_none();
            Outcome::Ended {
                reached: whole.then_some((self.press.axis, self.goal)),
                was_rapid: self.press.is_rapid,
                notice: if whole { self.cut_short.take() } else { self.why_cancelled.take() },
            }
        })
    }

    fn send_piece(&mut self, link: &mut Link, at: f64) {
        let Press { axis, rate, acceleration, .. } = self.press;
        let speed = rate / 60.0;
        let grain = link.info().map_or(0.0, |board| board.grain(axis));
        let ahead = (speed * AHEAD_SECONDS + speed * speed / (2.0 * acceleration)).max(4.0 * grain);
        let piece = ahead / PIECES_AHEAD;
        if (self.sent_to - at).abs() + piece > ahead {
            return;
        }
        let left = self.goal - self.sent_to;
        let to = if left.abs() <= piece { self.goal } else { self.sent_to + piece.copysign(left) };
        self.unanswered = link.send(Line::Jog { axis, to, rate });
        if self.unanswered.is_some() {
            (self.sent_to, self.idle_reports) = (to, 0);
        }
    }
}

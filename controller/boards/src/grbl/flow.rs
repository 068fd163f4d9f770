//! Character counting: the lines that the board has not yet answered, and whether an answer has been lost.

use std::collections::VecDeque;
use std::time::Duration;

use super::{BoardState, Line};

/// More than this in flight gains nothing, and a hold would wait behind it on the wire.
const WIDEST_WINDOW: usize = 512;
/// Counted as well as timed, so that a pause of the host is not taken for a lost answer.
const REPORTS_AT_REST: u32 = 10;

/// Stands for a line that was sent. After a stop or a lost link it is void, and never answered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ticket(u64);

#[derive(Debug, Default)]
pub struct Flow {
    /// Each with its length.
    unanswered: VecDeque<(Line, usize)>,
    bytes: usize,
    sent: u64,
    void_up_to: u64,
    /// Since when, and for how many reports, the board has been at rest and owed an answer.
    owing: Option<(Duration, u32)>,
}

impl Flow {
    pub fn has_room(&self, length: usize, receive_bytes: usize) -> bool {
        self.is_empty() || self.bytes + length <= receive_bytes.min(WIDEST_WINDOW)
    }

    pub fn on_sent(&mut self, line: Line, length: usize) -> Ticket {
        self.unanswered.push_back((line, length));
        self.bytes += length;
        self.sent += 1;
        Ticket(self.sent)
    }

    /// The line that an `ok` or an error belongs to.
    pub fn on_answer(&mut self) -> Option<Line> {
        let (line, length) = self.unanswered.pop_front()?;
        self.bytes -= length;
        self.owing = None;
        Some(line)
    }

    pub fn on_report(&mut self, now: Duration, state: BoardState) {
        let (since, reports) = self.owing.unwrap_or((now, 0));
        let owes = !self.is_empty() && matches!(state, BoardState::Idle | BoardState::Alarm);
        self.owing = owes.then_some((since, reports.saturating_add(1)));
    }

    /// A board at rest has nothing to wait for but its own delays, so a line or its answer went astray.
    pub fn has_lost_an_answer(&self, now: Duration) -> bool {
        let (Some((since, reports)), Some((line, _))) = (self.owing, self.unanswered.front()) else {
            return false;
        };
        let seconds = match line {
            Line::Rapid(_)
            | Line::Feed { .. }
            | Line::Short { .. }
            | Line::Jog { .. }
            | Line::Barrier
            | Line::Blank => 2,
            Line::Spindle { .. } | Line::Flood | Line::Mist | Line::CoolantOff | Line::Home | Line::Unlock => 60,
            // A thread waits for the spindle's index.
            Line::Thread { .. } | Line::Probe { .. } => 10,
            Line::Output { .. } => 2,
            Line::Tool(_) => 300,
        };
        reports >= REPORTS_AT_REST && now >= since + Duration::from_secs(seconds)
    }

    pub fn is_answered(&self, ticket: Ticket) -> bool {
        ticket.0 > self.void_up_to && ticket.0 + self.unanswered.len() as u64 <= self.sent
    }

    pub fn is_empty(&self) -> bool {
        self.unanswered.is_empty()
    }

    pub fn awaits(&self, wanted: impl Fn(&Line) -> bool) -> bool {
        self.unanswered.iter().any(|(line, _)| wanted(line))
    }

    pub fn void_all(&mut self) {
        *self = Self { sent: self.sent, void_up_to: self.sent, ..Self::default() };
    }
}

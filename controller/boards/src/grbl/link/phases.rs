//! What the link does as time passes: connecting, polling, resetting and giving up.

use std::sync::Arc;
use std::time::Duration;

use pult_model::problem::board;
use pult_model::profile::Firmware;
use pult_model::{Problem, Vector};

use super::{Event, Link, Phase};
use crate::grbl::backlash::Backlash;
use crate::grbl::cancel::JogCancel;
use crate::grbl::hold::Hold;
use crate::grbl::line::Encoder;
use crate::grbl::stop::Stopping;
use crate::grbl::{BoardInfo, BoardState, Line, poll, realtime};

/// Opening the port restarts many boards, and a byte sent to a boot loader can upset it.
pub const LISTEN: Duration = Duration::from_millis(1000);
const SILENT_AT_CONNECT: Duration = Duration::from_secs(6);
const SILENT: Duration = Duration::from_millis(1250);
/// Most boards do not report while they home.
const SILENT_IN_HOMING: Duration = Duration::from_secs(300);
/// grbl forgets a reset that comes within half a second of a limit alarm.
const RESET_AGAIN: Duration = Duration::from_millis(1200);
const RESETS: u8 = 3;
/// For the results of start-up lines, and for an alarm that follows the greeting.
pub const SETTLE: Duration = Duration::from_millis(100);
const QUERIES: [&str; 4] = ["$I\n", "$$\n", "$#\n", "$N\n"];
pub const QUERY_TIMEOUT: Duration = Duration::from_secs(5);
/// How often a board that was refused is read again, in case its settings were mended.
const VET_AGAIN: Duration = Duration::from_secs(5);

impl Link {
    /// Call at least every 20 ms or so.
    pub fn tick(&mut self, now: Duration) {
        self.now = now;
        self.write_if_due();
        match self.phase {
            Phase::Listening { until } if now >= until => self.phase = Phase::Asking { complained: false },
            Phase::Asking { complained: false } if self.poll.silence() >= SILENT_AT_CONNECT => {
                self.phase = Phase::Asking { complained: true };
                self.events.push_back(Event::Unusable(board::no_answer()));
            }
            Phase::Stopping(ref stopping) if stopping.is_overdue(now) => self.reset(1),
            Phase::Resetting { until, resets, heard } if now >= until => match (resets < RESETS, heard) {
                (true, _) => self.reset(resets + 1),
                // It reports but does not greet: FluidNC with no greeting, or grblHAL in an emergency stop.
                (false, true) => self.phase = Phase::Settling { until: now },
                (false, false) => self.lose(Event::Silent, Phase::Asking { complained: false }),
            },
            Phase::Settling { until } if now >= until && self.identified => self.phase = Phase::Locating { reports: 0 },
            Phase::Settling { until } | Phase::Unfit { until } if now >= until => self.query(0),
            Phase::Querying { until, .. } | Phase::Writing { until } if now >= until => {
                self.lose(Event::Unusable(board::no_answer()), Phase::Asking { complained: true });
            }
            Phase::Locating { .. } | Phase::Ready
                if self.poll.silence() >= self.silence_allowed() || self.flow.has_lost_an_answer(now) =>
            {
                self.stop();
                let stopping = std::mem::replace(&mut self.phase, Phase::Closed);
                self.lose(Event::Silent, stopping);
            }
            Phase::Ready => self.output.extend(self.overrides.next_byte()),
            _ => {}
        }
        if self.poll_interval().is_some_and(|interval| self.poll.is_due(now, interval)) {
            self.hurry = false;
            self.output.push(realtime::REPORT);
        }
    }

    pub(super) fn query(&mut self, query: usize) {
        if query == 0 {
            self.reading = BoardInfo::default();
        }
        // FluidNC has no start-up lines to list.
        let count = QUERIES.len() - usize::from(self.reading.firmware == Firmware::FluidNc);
        if query < count {
            self.output.extend(QUERIES[query].bytes());
            self.phase = Phase::Querying { query, until: self.now + QUERY_TIMEOUT };
            return;
        }
        self.info = std::mem::take(&mut self.reading);
        self.listing = Some(Arc::new(self.info.clone()));
        self.end_write();
        match self.info.vet(&self.axes).and_then(|()| self.info.vet_play(self.backlash.width())) {
            Err(problem) => self.refuse_board(problem),
            // Not before it is fit, since a reset runs its start-up lines.
            Ok(()) if std::mem::take(&mut self.owes_reset) => self.begin_stopping(),
            Ok(()) => (self.identified, self.phase) = (true, Phase::Locating { reports: 0 }),
        }
    }

    pub(super) fn refuse_board(&mut self, problem: Problem) {
        self.lose(Event::Unusable(problem), Phase::Unfit { until: self.now + VET_AGAIN });
    }

    /// grblHAL ignores a hold in a jog. The lines that it drops at the cancel are void anyway.
    pub(super) fn brake(&mut self) {
        self.output.extend([realtime::HOLD, realtime::CANCEL_JOG]);
    }

    pub(super) fn begin_stopping(&mut self) {
        self.brake();
        self.phase = Phase::Stopping(Stopping::new(self.now));
    }

    pub(super) fn reset(&mut self, resets: u8) {
        self.output.push(realtime::RESET);
        self.phase = Phase::Resetting { until: self.now + RESET_AGAIN, resets, heard: false };
        self.forget_lines();
    }

    pub(super) fn forget_lines(&mut self) {
        self.flow.void_all();
        (self.encoder, self.chain) = (Encoder::default(), None);
        self.backlash.on_cut_short();
        (self.jogging, self.cancel) = (false, JogCancel::default());
        self.hold = Hold::default();
        self.work_offset = None;
        self.overrides.board_was_reset();
    }

    /// Nothing known of the board holds any longer.
    pub(super) fn lose(&mut self, event: Event, phase: Phase) {
        if !matches!(phase, Phase::Unfit { .. }) {
            (self.listing, self.write) = (None, None);
        }
        let was_connected = std::mem::take(&mut self.connected);
        self.events.extend((was_connected || matches!(event, Event::Unusable(_))).then_some(event));
        (self.identified, self.status, self.origin, self.phase) = (false, None, Vector::ZERO, phase);
        self.backlash = Backlash::new(self.backlash.width());
    }

    pub(super) fn is_homing(&self) -> bool {
        self.flow.awaits(|line| *line == Line::Home)
    }

    fn silence_allowed(&self) -> Duration {
        if self.is_homing() && !self.info.reports_in_homing() { SILENT_IN_HOMING } else { SILENT }
    }

    fn poll_interval(&self) -> Option<Duration> {
        let at_rest =
            self.status.as_ref().is_some_and(|status| matches!(status.state, BoardState::Idle | BoardState::Alarm));
        match self.phase {
            Phase::Asking { .. } => Some(poll::IDLE),
            // Only once a reset has gone unanswered: bytes sent right behind one may be dropped.
            Phase::Resetting { until, resets: RESETS, .. } if self.now + RESET_AGAIN / 2 >= until => Some(poll::IDLE),
            Phase::Stopping(_) | Phase::Locating { .. } => Some(poll::HURRIED),
            Phase::Ready if self.hurry || self.cancel.wanted || !self.overrides_settled() => Some(poll::HURRIED),
            Phase::Ready if at_rest && self.all_answered() => Some(poll::IDLE),
            Phase::Ready => Some(poll::MOVING),
            _ => None,
        }
    }
}

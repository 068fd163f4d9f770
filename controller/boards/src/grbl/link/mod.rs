//! The conversation with one motion board: connecting, sending lines by character counting, and stopping.

mod cuts;
mod listen;
mod phases;
mod write;

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use pult_model::{Axis, MachinePoint, Problem, Vector};

use self::write::Write;
pub use self::write::Written;
use super::backlash::Backlash;
use super::cancel::JogCancel;
use super::flow::{Flow, Ticket};
use super::hold::Hold;
use super::join::Chain;
use super::line::Encoder;
use super::overrides::Adjuster;
use super::poll::Poll;
use super::reply::Lines;
use super::stop::Stopping;
use super::{Alarm, BoardInfo, BoardOverrides, BoardState, Line, realtime};

/// A link to a grbl board. Call [`Link::receive`] with what has arrived and then [`Link::tick`], act on
/// [`Link::next_event`], and write [`Link::take_output`] to the wire.
#[derive(Debug)]
pub struct Link {
    axes: Vec<Axis>,
    now: Duration,
    phase: Phase,
    /// Whether `info` has been read from this board and found fit.
    identified: bool,
    /// Whether [`Event::Connected`] is the last word on this board.
    connected: bool,
    info: BoardInfo,
    /// What the queries under way have brought so far.
    reading: BoardInfo,
    listing: Option<Arc<BoardInfo>>,
    write: Option<Write>,
    written: Option<Written>,
    /// The board was written to while it was refused, and still has what its start-up lines switched on.
    owes_reset: bool,
    status: Option<Status>,
    work_offset: Option<Vector>,
    origin: Vector,
    backlash: Backlash,
    /// FluidNC's owner can change its greeting, so it is learnt from what follows a reset of ours.
    own_greeting: Option<String>,
    lines: Lines,
    encoder: Encoder,
    flow: Flow,
    /// The short cuts that have been taken and not yet sent.
    chain: Option<Chain>,
    /// The last line sent was a jog.
    jogging: bool,
    cancel: JogCancel,
    hold: Hold,
    overrides: Adjuster,
    poll: Poll,
    hurry: bool,
    output: Vec<u8>,
    events: VecDeque<Event>,
}

#[derive(Debug, PartialEq)]
enum Phase {
    Closed,
    Listening {
        until: Duration,
    },
    /// Asking for a first report, since the board may be moving.
    Asking {
        complained: bool,
    },
    Stopping(Stopping),
    /// Replies are void until the greeting.
    Resetting {
        until: Duration,
        resets: u8,
        heard: bool,
    },
    Settling {
        until: Duration,
    },
    Querying {
        query: usize,
        until: Duration,
    },
    Writing {
        until: Duration,
    },
    Unfit {
        until: Duration,
    },
    /// Waiting for a report with a position.
    Locating {
        reports: u8,
    },
    Ready,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    /// The board has been identified and can be used.
    Connected,
    /// The board cannot be used. The link goes on trying.
    Unusable(Problem),
    /// There is a new [`Link::status`].
    Report,
    /// A line was refused. The board may run the lines behind it, so the link has held it,
    /// unless the line was a jog, a homing, an unlock or a blank.
    Refused {
        error: u32,
    },
    Alarm(Alarm),
    /// A probe move has ended: where it touched, if it did. The axes stop a little beyond.
    Probed(Option<MachinePoint>),
    /// The board greeted unasked, or its count has gone back to zero. The link connects again.
    Restarted,
    /// The board has stopped reporting, or an answer was lost. The link stops it and connects again.
    Silent,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Status {
    pub state: BoardState,
    pub position: MachinePoint,
    /// mm/min.
    pub feed: f64,
    /// Blocks in the planner, where the board tells. It leads the axes a little.
    pub queued_blocks: Option<usize>,
    /// An axis whose limit switch is closed.
    pub at_switch: Option<Axis>,
    /// The board's emergency stop input is active. Plain grbl has none, and tells of its reset pin.
    pub emergency_stop: bool,
    pub probe_closed: bool,
    /// The letters of the active inputs.
    pub pins: String,
    /// By the spindle's encoder, where the board has one.
    pub measured_rpm: Option<f64>,
}

impl Link {
    /// A link for a machine with these axes.
    pub fn new(axes: Vec<Axis>) -> Self {
        Self {
            axes,
            now: Duration::ZERO,
            phase: Phase::Closed,
            identified: false,
            connected: false,
            info: BoardInfo::default(),
            reading: BoardInfo::default(),
            listing: None,
            write: None,
            written: None,
            owes_reset: false,
            status: None,
            work_offset: None,
            origin: Vector::ZERO,
            backlash: Backlash::default(),
            own_greeting: None,
            lines: Lines::default(),
            encoder: Encoder::default(),
            flow: Flow::default(),
            chain: None,
            jogging: false,
            cancel: JogCancel::default(),
            hold: Hold::default(),
            overrides: Adjuster::default(),
            poll: Poll::default(),
            hurry: false,
            output: Vec::new(),
            events: VecDeque::new(),
        }
    }

    /// Takes up this play at each reversal. Every position above the link is then that of the slides.
    pub fn with_backlash(self, play: Vector) -> Self {
        Self { backlash: Backlash::new(play), ..self }
    }

    /// An axis that has not moved enough to show on which side of its play the slide is.
    pub fn axis_in_play(&self) -> Option<Axis> {
        self.backlash.doubtful_axis()
    }

    pub fn wire_opened(&mut self, now: Duration) {
        self.wire_closed();
        self.phase = Phase::Listening { until: now + phases::LISTEN };
    }

    pub fn wire_closed(&mut self) {
        let (wanted, play) = (self.overrides.wanted, self.backlash.width());
        self.flow.void_all();
        *self =
            Self { now: self.now, flow: std::mem::take(&mut self.flow), ..Self::new(std::mem::take(&mut self.axes)) };
        (self.overrides.wanted, self.backlash) = (wanted, Backlash::new(play));
    }

    pub fn receive(&mut self, now: Duration, bytes: &[u8]) {
        self.now = now;
        for &byte in bytes {
            if let Some(line) = self.lines.push(byte) {
                self.on_line(&line);
            }
        }
    }

    pub fn next_event(&mut self) -> Option<Event> {
        self.events.pop_front()
    }

    pub fn take_output(&mut self) -> Vec<u8> {
        self.send_chain();
        std::mem::take(&mut self.output)
    }

    /// Whether lines can be sent: connected, and not in the middle of a stop.
    pub fn is_ready(&self) -> bool {
        self.phase == Phase::Ready
    }

    /// True from [`Link::stop`] until the reset has been sent.
    pub fn is_braking(&self) -> bool {
        matches!(self.phase, Phase::Stopping(_))
    }

    pub fn info(&self) -> Option<&BoardInfo> {
        self.identified.then_some(&self.info)
    }

    pub fn status(&self) -> Option<&Status> {
        self.status.as_ref()
    }

    /// Makes the present position the machine zero, for a machine referenced by hand at a mark.
    pub fn zero_here(&mut self) {
        if let Some(status) = &mut self.status {
            self.origin = self.origin + std::mem::take(&mut status.position).0;
        }
    }

    /// Sends the line if the board has room for it now. A jog waits for the end of a cancel,
    /// and a line with a figure that is no number, or out of all range, is never sent.
    pub fn send(&mut self, line: Line) -> Option<Ticket> {
        if self.send_chain() { self.send_line(line) } else { None }
    }

    fn send_line(&mut self, line: Line) -> Option<Ticket> {
        let is_jog = matches!(line, Line::Jog { .. });
        if !self.is_ready() || !line.is_sound() || (is_jog && self.cancel.wanted) {
            return None;
        }
        let mut encoder = self.encoder.clone();
        let translation = self.backlash.translate(line, self.origin);
        let encode = |line| (line, encoder.encode(line, &self.axes, self.origin));
        let texts: Vec<_> = translation.take_up.into_iter().chain([translation.line]).map(encode).collect();
        if !self.flow.has_room(texts.iter().map(|(_, text)| text.len()).sum(), self.info.receive_bytes) {
            return None;
        }
        self.encoder = encoder;
        self.backlash.on_sent(&translation);
        self.jogging = is_jog;
        let mut ticket = None;
        for (line, text) in texts {
            self.output.extend(text.bytes());
            ticket = Some(self.flow.on_sent(line, text.len()));
        }
        ticket
    }

    /// Whether the board has answered that line. For a move this means queued, not done.
    pub fn is_answered(&self, ticket: Ticket) -> bool {
        self.flow.is_answered(ticket)
    }

    pub fn all_answered(&self) -> bool {
        self.flow.is_empty() && self.chain.is_none()
    }

    /// Asks for the next report without the usual pause.
    pub fn hurry(&mut self) {
        self.hurry = true;
    }

    /// Brakes on the path. The queue, the spindle and the coolant stay. A jog is ended.
    pub fn hold(&mut self) {
        if self.is_ready() {
            self.hold = Hold::Holding;
            self.output.push(realtime::HOLD);
            // grblHAL ignores a hold in a jog.
            if self.jogging {
                self.cancel_jog();
            }
        }
    }

    /// Holds as the board's own door input would: it brakes, and then cuts its spindle and coolant until resumed.
    pub fn hold_for_door(&mut self) {
        if self.is_ready() {
            self.hold = Hold::Holding;
            self.output.push(realtime::DOOR);
        }
    }

    pub fn resume(&mut self) {
        if self.hold == Hold::Holding {
            self.hold = Hold::ResumeWanted;
        }
    }

    /// Whether the board is held, by us or by its own hold or door input, with no resume asked for.
    pub fn is_held(&self) -> bool {
        self.hold == Hold::Holding
    }

    /// Ends the jog, and those still on their way to the board. One call is enough, and more do no harm.
    pub fn cancel_jog(&mut self) {
        self.cancel.wanted = self.is_ready();
        if self.jogging {
            self.backlash.on_cut_short();
        }
        self.cancel_if_due();
    }

    /// Brakes, then resets the board, which empties its queue and switches its spindle and coolant off.
    /// The position is kept, unless the board was homing or cutting a thread, which no hold stops.
    pub fn stop(&mut self) {
        match self.phase {
            Phase::Ready if self.is_homing() || self.is_threading() => self.reset(1),
            Phase::Ready | Phase::Locating { .. } => self.begin_stopping(),
            _ => {}
        }
    }

    /// Resets a board that does not answer, as grbl does not after a limit alarm. It may be moving unheard,
    /// so only the operator or a known alarm may ask for this.
    pub fn wake(&mut self) {
        if matches!(self.phase, Phase::Asking { complained: true }) {
            self.begin_stopping();
        }
    }

    /// Takes the nearest that a board can do; for the rapid, the next slower.
    pub fn set_overrides(&mut self, overrides: BoardOverrides) {
        self.overrides.wanted = overrides.attainable();
    }

    /// The overrides that the board last reported.
    pub fn overrides(&self) -> BoardOverrides {
        self.overrides.reported
    }

    pub fn overrides_settled(&self) -> bool {
        self.overrides.is_settled()
    }

    fn is_threading(&self) -> bool {
        self.flow.awaits(|line| matches!(line, Line::Thread { .. }))
    }

    fn cancel_if_due(&mut self) {
        if self.flow.is_empty() {
            self.output.extend(self.cancel.on_all_answered());
        }
    }
}

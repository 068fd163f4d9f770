//! What the core tells its clients: one snapshot of everything that a screen shows.

use std::sync::Arc;
use std::time::Duration;

use pult_model::bus::{Action, JogRate, Mode, Overrides, RunOptions};
use pult_model::problem::board;
use pult_model::profile::SpeedRange;
use pult_model::profile::logic::Scope;
use pult_model::trial::{Repeat, Trial};
use pult_model::{
    Axis, Coolant, Kind, MachinePoint, Offsets, PartPoint, Problem, Profile, Rate, Spindle, Tables, Vector,
};

use crate::desk::Desk;
use crate::interruption::{Interrupted, WayOut};
use crate::machine::Machine;
use crate::program::{Checked, Entry, Program};
use crate::search::Pointer;
use crate::storage::Settings;

#[derive(Clone, Debug, PartialEq)]
pub struct State {
    /// With the travel and the rates in force, which may come from the board.
    pub profile: Arc<Profile>,
    pub is_virtual: bool,
    pub link: LinkState,
    pub referenced: bool,
    pub mode: Mode,
    pub access: crate::Access,
    pub activity: Activity,
    /// Stops everything that moves until it is cleared.
    pub alarm: Option<Problem>,
    /// The last refusal, warning or message of a program.
    pub notice: Option<Problem>,
    /// What the next Start does in the manual mode.
    pub armed: Option<Action>,

    /// `None` while it is not known at all. Unless `referenced`, it is only a count from an unknown place.
    pub position: Option<MachinePoint>,
    /// Where the last referencing ended.
    pub referenced_at: Option<MachinePoint>,
    /// By axis: whether it has moved between the last two reports of the board.
    pub moving: [bool; 4],
    /// Where the slides would stand, during a run in which they are locked.
    pub simulated: Option<MachinePoint>,
    pub offsets: Offsets,
    /// Which of `tables.shifts` is in force.
    pub shift: usize,
    /// What is left of the move being executed.
    pub to_go: Vector,
    /// An axis whose limit switch is closed.
    pub at_switch: Option<Axis>,
    pub door_open: bool,
    pub emergency_stop: bool,
    pub probe_closed: bool,
    /// The letters of the motion board's active inputs.
    pub pins: String,
    /// The programmed feed.
    pub feed: Option<Rate>,
    /// The one last typed, in the manual mode or in manual input.
    pub hand_feed: Option<Rate>,
    /// mm/min.
    pub actual_feed: f64,
    pub spindle: Spindle,
    /// The speed commanded now, with its override; zero while stopped.
    pub spindle_rpm: f64,
    pub coolant: Coolant,
    pub io: crate::Io,
    pub tables: Arc<Tables>,
    pub offset_desk: crate::OffsetDesk,
    /// The modal G codes that the next manual input goes on from.
    pub codes: Arc<Vec<String>>,

    pub options: RunOptions,
    pub trial: Trial,
    pub repeat: Repeat,
    /// Made by the selected program, since it was selected or a repeat was set.
    pub parts: u32,
    pub overrides: Overrides,
    pub jog_rate: JogRate,
    pub jog_step: Option<f64>,
    pub wheel: crate::Wheel,
    pub selected_axis: Option<Axis>,
    /// The machine coordinates at which the relative counters read zero.
    pub counter_zeros: [Option<f64>; 4],

    pub program: Option<Arc<Program>>,
    /// In place of `program`.
    pub stream: Option<crate::Stream>,
    /// The check of `program`; `None` while the first one is being made.
    pub checked: Option<Arc<Checked>>,
    /// See [`State::findings`].
    pub last_findings: Option<Arc<crate::Findings>>,
    /// In per cent, while the blank is being cut.
    pub simulating: Option<u8>,
    pub cutting: crate::cutting::Cutting,
    /// A program is being read from its file.
    pub loading: bool,
    /// `checked` is out of date, and a new check is being made.
    pub checking: bool,
    /// Counts the Starts refused for a groove not yet accepted, so that a screen knows when to ask.
    pub groove_questions: u64,
    pub progress: Progress,
    /// The run is to stop as soon as the board has finished what it holds.
    pub is_halting: bool,
    pub way_out: WayOut,
    /// The run that the operator has left, and can return to.
    pub interrupted: Option<Interrupted>,
    pub pointer: Pointer,
    pub library: Arc<Vec<Entry>>,
    pub desk: Desk,
    pub transfer: crate::Transfer,
    pub teaching: Option<Arc<crate::Teaching>>,
    pub backups: crate::backup::Backups,
    pub diagnostics: crate::diagnostics::Diagnostics,
    pub set_up: crate::set_up::SetUp,

    pub manual_input: String,
    /// Counts the times that the core has emptied `manual_input`, so that a screen knows when to clear its line.
    pub inputs_taken: u64,
    /// Manual inputs that were run, the latest first.
    pub history: Arc<Vec<String>>,
    pub settings: Settings,
}

#[derive(Clone, Debug, PartialEq)]
pub enum LinkState {
    /// Why there is no board to talk to.
    Down(Problem),
    Up {
        /// The firmware and its version.
        board: String,
        /// The board takes no moves until it is referenced or unlocked.
        locked: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Activity {
    Idle,
    Jogging,
    Referencing,
    /// Start was pressed, and the program is being checked from where the machine stands.
    Checking,
    Running(Job),
    Paused(Job, Pause),
    /// Braking and resetting the board.
    Stopping,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Job {
    Program,
    ManualInput,
    /// What a key of the manual mode does.
    Key,
    /// A stage of the approach to a frame.
    Restart,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pause {
    FeedHold,
    /// The feed override is at zero.
    NoFeed,
    /// The board's door input is open.
    Door,
    SingleFrame,
    ProgramStop,
    OptionalStop,
    /// What comes next was forbidden by the machine's logic.
    Interlock(Scope),
    /// The board was let finish what it held.
    Halted,
    /// A stream has been silent for too long to go on by itself.
    Starved,
    /// Before a frame of a stream whose warning the operator must accept.
    Warned,
    /// The run was to stop before this line.
    BeforeLine(u32),
    /// The handwheel cannot drive the thread, tap or probe move that comes next.
    BeforeStroke {
        is_probe: bool,
    },
    /// The operator is to put this tool in.
    ToolChange(u32),
    /// The operator is to shift to this gear range.
    GearChange(u8),
}

/// How far the selected program has come.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Progress {
    /// The line being executed; in a single-frame stop, the next one. `None` before a run and after a reset.
    pub line: Option<u32>,
    /// Moves finished, to compare with [`pult_nc::PathPoint::move_index`].
    pub moves_done: u32,
    /// Of the next.
    pub share_done: f32,
    pub elapsed: Duration,
    /// Seconds of dwell left.
    pub dwell: Option<f64>,
    /// It has run to its end.
    pub done: bool,
    /// Counts the runs begun, so that a picture knows when to take a fresh blank.
    pub runs: u64,
}

impl Progress {
    pub fn moves(&self) -> f64 {
        f64::from(self.moves_done) + f64::from(self.share_done)
    }
}

/// The state word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word {
    NoLink,
    NotReferenced,
    Ready,
    Running,
    Stopped,
    Done,
    Error,
}

impl State {
    pub(crate) fn at_power_on(machine: &Machine, tables: Tables, settings: Settings) -> Self {
        Self {
            profile: Arc::new(machine.unconnected_profile()),
            is_virtual: machine.is_virtual(),
            link: LinkState::Down(board::connecting()),
            referenced: false,
            mode: Mode::Auto,
            access: Default::default(),
            activity: Activity::Idle,
            alarm: None,
            notice: None,
            armed: None,
            position: None,
            referenced_at: None,
            moving: [false; 4],
            simulated: None,
            offsets: Offsets::default(),
            shift: 0,
            to_go: Vector::ZERO,
            at_switch: None,
            door_open: false,
            emergency_stop: false,
            probe_closed: false,
            pins: String::new(),
            feed: None,
            hand_feed: None,
            actual_feed: 0.0,
            spindle: Spindle::default(),
            spindle_rpm: 0.0,
            coolant: Coolant::default(),
            io: Default::default(),
            tables: Arc::new(tables),
            offset_desk: Default::default(),
            codes: Arc::default(),
            options: RunOptions::default(),
            trial: Trial::default(),
            repeat: Repeat::Off,
            parts: 0,
            overrides: Overrides::default(),
            jog_rate: JogRate::Medium,
            jog_step: None,
            wheel: Default::default(),
            selected_axis: None,
            counter_zeros: [None; 4],
            program: None,
            stream: None,
            checked: None,
            last_findings: None,
            simulating: None,
            cutting: Default::default(),
            loading: false,
            checking: false,
            groove_questions: 0,
            progress: Progress::default(),
            is_halting: false,
            way_out: WayOut::Shut,
            interrupted: None,
            pointer: Pointer::default(),
            library: Arc::default(),
            desk: Desk::default(),
            transfer: Default::default(),
            teaching: None,
            backups: Default::default(),
            diagnostics: Default::default(),
            set_up: crate::set_up::SetUp::new(&machine.profile),
            manual_input: String::new(),
            inputs_taken: 0,
            history: Arc::default(),
            settings,
        }
    }

    pub fn word(&self) -> Word {
        match (&self.link, self.activity) {
            _ if self.alarm.is_some() => Word::Error,
            (LinkState::Down(_), _) => Word::NoLink,
            (_, Activity::Paused(..) | Activity::Stopping) => Word::Stopped,
            (_, Activity::Idle) if !self.referenced || self.is_locked() => Word::NotReferenced,
            (_, Activity::Idle) if self.door_open || self.interrupted.is_some() => Word::Stopped,
            (_, Activity::Idle) if self.io.allows(Scope::Motion).is_err() => Word::Stopped,
            (_, Activity::Idle) if self.progress.done && self.mode == Mode::Auto => Word::Done,
            (_, Activity::Idle) => Word::Ready,
            _ => Word::Running,
        }
    }

    /// What the readout and the picture show.
    pub fn shown_position(&self) -> Option<MachinePoint> {
        self.simulated.or(self.position)
    }

    pub fn part_position(&self) -> Option<PartPoint> {
        self.shown_position().map(|position| self.offsets.to_part(position))
    }

    /// Whether the part zero in force is set for this axis.
    pub fn has_zero(&self, axis: Axis) -> bool {
        self.tables.shifts[self.shift].get(axis).is_some()
    }

    pub fn job(&self) -> Option<Job> {
        match self.activity {
            Activity::Checking => Some(Job::Program),
            Activity::Running(job) | Activity::Paused(job, _) => Some(job),
            _ => None,
        }
    }

    pub fn pause(&self) -> Option<Pause> {
        match self.activity {
            Activity::Paused(_, pause) => Some(pause),
            _ => None,
        }
    }

    pub fn has_soft_limits(&self) -> bool {
        self.referenced && self.profile.axes.iter().all(|limits| limits.axis == Axis::A || limits.travel.is_some())
    }

    /// The speeds of the gear range in force.
    pub fn speed_range(&self) -> SpeedRange {
        self.speeds_in(self.spindle.gear)
    }

    /// A lathe's tool at work is one that goes into the part along Z.
    pub(crate) fn has_axial_tool(&self) -> bool {
        self.profile.kind == Kind::Lathe && self.tables.tool_shape(self.tables.tool).is_axial()
    }

    /// Along which the tool at work leaves the part.
    pub(crate) fn clearing_axis(&self) -> Axis {
        if self.has_axial_tool() { Axis::Z } else { self.profile.kind.clearing_axis() }
    }

    pub fn is_locked(&self) -> bool {
        matches!(self.link, LinkState::Up { locked: true, .. })
    }
}

//! What a client of the bus can ask of the core. Each request is answered with done or a reason.

use std::path::PathBuf;

use crate::edit::{EditorRequest, LibraryRequest};
use crate::manual::{ManualRequest, WheelRequest};
use crate::search::Search;
use crate::trial::{Repeat, Trial};
use crate::{Axis, Dialect, MachinePoint, Rotation, Vector};

#[derive(Clone, Debug, PartialEq)]
pub enum Request {
    /// Starts what the mode and the prompt say, or goes on after a stop.
    Start,
    FeedHold,
    /// Lets the board finish what it holds, so that the axes are free and the spindle keeps turning.
    /// In a feed hold, the next Start does so.
    Halt,
    /// Brakes, ends the run, switches the spindle and the coolant off and clears the alarm.
    Reset,
    /// Clears the alarm and the message, and nothing else.
    Acknowledge,
    SetMode(Mode),
    SetOption(RunOption, bool),
    SetTrial(Trial),
    /// Any but `Off` begins the count of parts anew.
    SetRepeat(Repeat),
    /// Answers the question that a refused Start has left: the part may have a groove where its thread runs out.
    AcceptGroove,
    /// In per cent, up to [`Overrides::MAX_FEED`].
    FeedOverride(u8),
    RapidOverride(RapidOverride),
    /// In per cent, within [`Overrides::SPINDLE`].
    SpindleOverride(u8),

    /// Chooses what the next Start does in the manual mode. Nothing moves yet.
    Arm(Action),
    Disarm,
    SetJogRate(JogRate),
    /// In millimetres of the readout; `None` is the continuous jog.
    SetJogStep(Option<f64>),
    /// A jog key went down: makes a step, or takes the lease of a continuous jog.
    JogPress(Axis, Direction),
    /// Renews the lease for [`JOG_LEASE`]. It never starts a jog.
    JogRenew,
    JogRelease,
    Wheel(WheelRequest),
    Manual(ManualRequest),
    /// Shows why a client with no screen of its own has not obeyed the operator.
    Warn(crate::Problem),
    /// Stores the zero shift in force so that this axis reads `readout` here.
    SetPartZero {
        axis: Axis,
        readout: f64,
    },
    /// Takes a part zero, and a park point, in machine coordinates, without storing them.
    LendPlaces {
        zero: Option<Vector>,
        start_point: Option<MachinePoint>,
    },
    /// Stores this place as the start point of a lathe, or the park point of a mill.
    SetStartPoint,
    Offsets(crate::offsets::OffsetsRequest),
    /// Frees a board that is locked by an alarm, so that it can be jogged off a switch. Ask the operator first.
    Unlock,
    Spindle(Rotation),
    /// In rpm.
    SpindleSpeed(f64),
    Coolant(bool),
    Machine(crate::machine::MachineRequest),
    /// For work by hand: mm for each turn on a lathe, mm/min on a mill.
    SetFeed(f64),
    Teach(crate::teach::TeachRequest),

    /// The manual input line as it stands now. Start runs it.
    ManualInput(String),
    /// Checks the manual input line; a good one is answered with the prompt to press Start.
    CheckManualInput,
    ClearHistory,
    /// Reads manual input in this dialect from now on, in its power-on modes. It is not stored.
    SetInputDialect(Dialect),

    Search(Search),

    /// With no dialect, the one stored with the program is used, else the profile's.
    SelectProgram {
        path: PathBuf,
        dialect: Option<Dialect>,
    },
    /// Reads the selected program in this dialect, and stores the choice with it if it is in the library.
    SetDialect(Dialect),
    /// Declares the selected program's blank, and stores it with the program if that is in the library.
    SetBlank(Option<crate::blank::Blank>),
    /// Gives up the simulation of the selected program, or takes it up again.
    SkipSimulation(bool),
    Cutting(crate::cutting::CuttingRequest),
    /// Lists the library again.
    ListPrograms,
    Library(LibraryRequest),
    Transfer(crate::transfer::TransferRequest),
    Editor(EditorRequest),
    Access(crate::access::AccessRequest),
    Backup(crate::backup::BackupRequest),
    Diagnostics(crate::diagnostics::DiagnosticsRequest),
    SetUp(crate::set_up::SetUpRequest),
    /// The core only stores these two.
    SetLanguage(String),
    SetTheme(String),
}

impl Request {
    /// Whether it passes everything that is queued.
    pub fn is_urgent(&self) -> bool {
        matches!(self, Self::FeedHold | Self::Reset)
    }

    /// Whether it can set something in motion. Such a request is void once a stop has passed it.
    pub fn can_move(&self) -> bool {
        matches!(self, Self::Start | Self::JogPress(..) | Self::Spindle(Rotation::Cw | Rotation::Ccw))
            || matches!(self, Self::Wheel(WheelRequest::Turn(_) | WheelRequest::Jog(true)))
            || matches!(self, Self::Manual(ManualRequest::GoTo(_)))
            || matches!(self, Self::Machine(request) if request.can_move())
    }
}

/// A continuous jog ends this long after its last renewal.
pub const JOG_LEASE: std::time::Duration = std::time::Duration::from_millis(200);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Auto,
    Manual,
    Mdi,
    Search,
    Edit,
    Offsets,
    Programs,
    Diagnostics,
}

/// An automatic move of the manual mode.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    /// By the switches; on a machine with none, Start confirms the position and nothing moves.
    Reference,
    GoToStartPoint,
    ChangeTool(u32),
    /// This one is chosen and started in the offsets mode.
    Probe(crate::probing::Cycle),
    /// Until the axis reads `to`, in millimetres.
    Move {
        axis: Axis,
        to: f64,
        way: HandWay,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum HandWay {
    Rapid,
    /// At the typed feed.
    Feed,
    /// The same, at so many degrees to a lathe's Z or a mill's X. With plus the plane's other coordinate grows.
    Angle(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RunOption {
    SingleFrame,
    Skip,
    OptionalStop,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RunOptions([bool; 3]);

impl RunOptions {
    pub fn is_on(self, option: RunOption) -> bool {
        self.0[option as usize]
    }

    pub fn set(&mut self, option: RunOption, on: bool) {
        self.0[option as usize] = on;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Overrides {
    /// Zero holds the feed.
    pub feed: u8,
    pub rapid: RapidOverride,
    pub spindle: u8,
}

impl Overrides {
    pub const MAX_FEED: u8 = 200;
    pub const SPINDLE: std::ops::RangeInclusive<u8> = 50..=120;
}

impl Default for Overrides {
    fn default() -> Self {
        Self { feed: 100, rapid: RapidOverride::Full, spindle: 100 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum RapidOverride {
    /// At the profile's creep rate.
    Creep,
    Quarter,
    Half,
    Full,
}

impl RapidOverride {
    pub const ALL: [Self; 4] = [Self::Creep, Self::Quarter, Self::Half, Self::Full];

    pub fn per_cent(self) -> Option<u8> {
        [None, Some(25), Some(50), Some(100)][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JogRate {
    Slow,
    Medium,
    Fast,
    /// Only on a referenced machine with soft limits.
    Rapid,
    /// At the typed feed.
    Feed,
}

/// The step keys, in millimetres.
pub const JOG_STEPS: [f64; 5] = [0.001, 0.01, 0.1, 1.0, 10.0];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Minus,
    Plus,
}

impl Direction {
    pub fn of(distance: f64) -> Self {
        if distance < 0.0 { Self::Minus } else { Self::Plus }
    }

    pub fn sign(self) -> f64 {
        if self == Self::Plus { 1.0 } else { -1.0 }
    }
}

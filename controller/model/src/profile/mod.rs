//! The machine profile: what a machine is, as its builder wrote it down. `docs/profile.md` describes the file.

pub mod fanuc;
pub mod gost;
pub mod iso;
pub mod logic;
pub mod nc31;
pub mod pendant;
pub mod r22;
mod read;
pub mod shop;
pub mod transfer;

use std::collections::BTreeMap;

pub use self::read::is_name;
pub(crate) use self::read::number_or;
use crate::tables::{Shift, Tool};
use crate::{Axis, Bounds, MachinePoint, Offsets, PartPoint, Tables, Vector};

/// More play than this is a fault of the machine, or a slip of the pen.
pub const MAX_BACKLASH: f64 = 2.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Profile {
    /// Names the folder of this machine's tables.
    pub name: String,
    pub kind: Kind,
    pub dialect: Dialect,
    /// Where `trace` and `check` take the tool to stand at first, and the virtual machine's start point.
    pub start_point: PartPoint,
    pub homing: Homing,
    pub board: Board,
    /// In the order X, Y, Z, A.
    pub axes: Vec<AxisLimits>,
    pub motion: Motion,
    pub spindle: SpindleDrive,
    pub tools: ToolHolder,
    pub probe: Option<crate::probing::Probe>,
    /// The builder's M codes, by number.
    pub m_codes: BTreeMap<u32, BuilderCode>,
    pub pendant: pendant::Pendant,
    pub logic: std::sync::Arc<logic::Logic>,
    pub shop: shop::Shop,
    /// Seconds at rest until the screen dims; 0 for never.
    pub dim_after: Option<u32>,
    pub transfer: transfer::Transfer,
    pub iso: iso::Settings,
    pub fanuc: fanuc::Settings,
    pub gost: gost::Settings,
    pub r22: r22::Settings,
    pub nc31: nc31::Settings,
    pub virtual_machine: VirtualSetup,
}

/// What an M code that no dialect defines does on this machine.
#[derive(Clone, Debug, PartialEq)]
pub struct BuilderCode {
    pub action: BuilderAction,
    /// Shown to the operator first.
    pub message: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuilderAction {
    Nothing,
    Stop,
    Flood,
    Mist,
    CoolantOff,
    End,
    /// That of [`logic::Logic::sequences`].
    Sequence {
        after_move: bool,
    },
}

impl BuilderAction {
    pub fn is_sequence_after_move(self) -> bool {
        self == Self::Sequence { after_move: true }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Lathe,
    Mill,
}

impl Kind {
    /// A coordinate as machinists read it: a lathe's X is a diameter.
    pub fn readout(self, axis: Axis, value: f64) -> f64 {
        value * self.readout_scale(axis)
    }

    /// The distance that a typed coordinate stands for.
    pub fn distance(self, axis: Axis, readout: f64) -> f64 {
        readout / self.readout_scale(axis)
    }

    pub fn is_diameter(self, axis: Axis) -> bool {
        (self, axis) == (Self::Lathe, Axis::X)
    }

    /// The axis whose plus direction takes the tool away from the work.
    pub fn clearing_axis(self) -> Axis {
        if self == Self::Lathe { Axis::X } else { Axis::Z }
    }

    fn readout_scale(self, axis: Axis) -> f64 {
        if self.is_diameter(axis) { 2.0 } else { 1.0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Iso,
    Fanuc,
    /// GOST 20999-83.
    Gost,
    /// 2Р22.
    R22,
    /// Электроника НЦ-31.
    Nc31,
}

impl Dialect {
    pub const NAMES: [(&str, Self); 5] =
        [("iso", Self::Iso), ("fanuc", Self::Fanuc), ("gost", Self::Gost), ("2r22", Self::R22), ("nc31", Self::Nc31)];

    /// The letters and signs, beside digits, point and minus, that manual input needs; the commonest first.
    pub fn addresses(self) -> &'static str {
        match self {
            Self::Iso => "GMXYZAFSTIJKRPQLHDE#=[]+*/",
            Self::Fanuc => "GMXYZUWAFSTIJKRPQLHDC#=[]+*/",
            Self::Gost => "GMXYZUWFSTIJKRABPQLHDE#=[]+*/",
            Self::R22 => "XZUWFSTMGECQRDLAPBH",
            Self::Nc31 => "XZFSTMGP~@*+",
        }
    }

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Homing {
    Switches,
    /// No switches: the operator confirms the position, and the travel is not known.
    ByHand,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Board {
    /// With none, the machine is the virtual one.
    pub port: Option<String>,
    pub baud: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AxisLimits {
    pub axis: Axis,
    /// The soft limits, in machine coordinates. A rotary axis may have none.
    pub travel: Option<(f64, f64)>,
    /// The rapid rate, mm/min.
    pub rate: f64,
    /// mm/s².
    pub acceleration: f64,
    /// The play that Pult takes up at each reversal.
    pub backlash: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Motion {
    /// The highest cutting feed, mm/min.
    pub max_feed: f64,
    /// How far a chord may lie from its arc, mm.
    pub arc_tolerance: f64,
    /// How far short cuts may stray when they are joined.
    pub join_tolerance: f64,
    /// The board's cornering setting, `$11`, mm.
    pub junction_deviation: f64,
    /// The slow, medium and fast jog, mm/min.
    pub jog_rates: [f64; 3],
    /// The rapid at its lowest override, mm/min.
    pub creep_rate: f64,
    /// What a trial run puts in place of feeds or rapids, mm/min.
    pub trial_rate: f64,
    /// The farthest that one press of a jog key moves an axis, mm. It bounds the harm of a release that never comes.
    pub jog_reach: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct SpindleDrive {
    pub speeds: SpeedRange,
    /// Seconds to wait after a start or a stop.
    pub spin_up: f64,
    /// Gear ranges by number; empty for a spindle without gears.
    pub gears: BTreeMap<u8, SpeedRange>,
    /// The operator shifts the gears. Otherwise the drive chooses the range from the speed that it is sent.
    pub shift_by_hand: bool,
    /// The speeds allowed under constant cutting speed.
    pub surface_speeds: SpeedRange,
    /// The board can follow the spindle's angle, as threads and rigid taps need.
    pub encoder: bool,
    /// Taps are held in a holder that gives lengthwise, so they may be fed with no encoder.
    pub floating_holder: bool,
}

/// In rpm.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SpeedRange {
    pub min: f64,
    pub max: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ToolHolder {
    /// Tools are numbered from 1 to this.
    pub count: u32,
    pub change: ToolChange,
    /// What an automatic change takes.
    pub change_seconds: f64,
    /// What it takes more for each station that a turret passes.
    pub station_seconds: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ToolChange {
    Manual,
    /// By the turret of the logic, or by the board's own changer, where the board reports one; else by hand.
    Automatic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Firmware {
    Grbl,
    GrblHal,
    FluidNc,
}

impl Firmware {
    pub const NAMES: [(&str, Self); 3] = [("grbl", Self::Grbl), ("grblhal", Self::GrblHal), ("fluidnc", Self::FluidNc)];

    /// The name as its makers spell it.
    pub fn title(self) -> &'static str {
        ["grbl", "grblHAL", "FluidNC"][self as usize]
    }
}

/// What only the virtual machine has. A real machine never inherits any of it.
#[derive(Clone, Debug, PartialEq)]
pub struct VirtualSetup {
    pub firmware: Firmware,
    pub steps_per_mm: f64,
    pub part_zero: Vector,
    /// The play that the slides really have.
    pub backlash: Vector,
    pub tools: BTreeMap<u32, Tool>,
}

// It holds only numbers, and so a shared one is known to equal itself with no look at it.
impl Eq for Profile {}

impl Profile {
    pub fn axis(&self, axis: Axis) -> Option<&AxisLimits> {
        self.axes.iter().find(|limits| limits.axis == axis)
    }

    pub fn has_axis(&self, axis: Axis) -> bool {
        self.axis(axis).is_some()
    }

    pub fn backlash(&self) -> Vector {
        Vector::from_fn(|axis| self.axis(axis).map_or(0.0, |limits| limits.backlash))
    }

    /// The highest speed along the unit vector `direction` that no axis exceeds, mm/min.
    pub fn rate_along(&self, direction: Vector) -> f64 {
        self.limit_along(direction, |limits| limits.rate)
    }

    /// The highest acceleration along the unit vector `direction` that no axis exceeds, mm/s².
    pub fn acceleration_along(&self, direction: Vector) -> f64 {
        self.limit_along(direction, |limits| limits.acceleration)
    }

    /// The highest speed through the corner between two unit vectors, by grbl's junction deviation, mm/s.
    pub fn corner_speed(&self, before: Vector, after: Vector) -> f64 {
        let half_angle_sine = ((1.0 + before.dot(after)) / 2.0).max(0.0).sqrt();
        if half_angle_sine > 0.999_999_75 {
            return f64::INFINITY;
        }
        let change = after - before;
        let acceleration = self.acceleration_along(change * change.length().recip());
        (acceleration * self.motion.junction_deviation * half_angle_sine / (1.0 - half_angle_sine)).sqrt()
    }

    fn limit_along(&self, direction: Vector, limit: impl Fn(&AxisLimits) -> f64) -> f64 {
        self.axes.iter().map(|limits| limit(limits) / direction[limits.axis].abs()).fold(f64::INFINITY, f64::min)
    }

    /// The first soft limit that machine coordinates within `bounds` pass.
    pub fn overtravel(&self, bounds: &Bounds) -> Option<Overtravel> {
        // Less than the last digit that a board is sent, and more than the error of a sum of offsets.
        const SLACK_MM: f64 = 1e-5;
        self.axes.iter().find_map(|&AxisLimits { axis, travel, .. }| {
            let (min, max) = travel?;
            if bounds.min[axis] < min - SLACK_MM {
                Some(Overtravel { axis, reached: bounds.min[axis], limit: min })
            } else if bounds.max[axis] > max + SLACK_MM {
                Some(Overtravel { axis, reached: bounds.max[axis], limit: max })
            } else {
                None
            }
        })
    }

    /// Why the machine cannot make this move, if it is a thread or a tap, which cannot go slower than the spindle asks.
    pub fn refuses_stroke(&self, motion: &crate::Move, rpm: f64) -> Option<crate::Problem> {
        use crate::Rate;
        use crate::problem::program;
        let way = motion.to - motion.from;
        let along = self.rate_along(way * way.length().recip());
        let limit = match motion.rate {
            // No board follows a reversing spindle, so a tap is fed by the clock and its holder takes up the error.
            Rate::Tap { .. } if !self.spindle.floating_holder => return Some(program::tap_needs_holder()),
            Rate::Tap { .. } => along.min(self.motion.max_feed),
            Rate::Thread { .. } if !self.spindle.encoder => return Some(program::thread_needs_encoder()),
            // grblHAL keeps a tenth in hand to catch up with.
            Rate::Thread { .. } => along.min(0.9 * self.rate_along(Vector::xyz(0.0, 0.0, 1.0))),
            _ => return None,
        };
        motion.feed(rpm).filter(|feed| *feed > limit).map(|feed| program::thread_too_fast(feed, limit))
    }

    /// The tables that the virtual machine comes with, so that a sample runs at once.
    pub fn virtual_tables(&self) -> Tables {
        let setup = &self.virtual_machine;
        let mut tables = Tables { tool: 1, ..Tables::default() };
        tables.shifts.fill(Shift::whole(setup.part_zero));
        let tool = |number| (number, setup.tools.get(&number).copied().unwrap_or_default());
        tables.tools = (1..=self.tools.count).map(tool).collect();
        tables.start_point = Some(MachinePoint(self.start_point.0 + setup.part_zero));
        tables
    }
}

/// A soft limit passed, in machine coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Overtravel {
    pub axis: Axis,
    pub reached: f64,
    pub limit: f64,
}

impl Overtravel {
    /// The problem, in the figures of the part readout.
    pub fn problem(&self, kind: Kind, offsets: &Offsets) -> crate::Problem {
        let shift = offsets.work[self.axis] + offsets.tool[self.axis];
        let shown = |machine: f64| kind.readout(self.axis, machine - shift);
        crate::problem::program::beyond_travel(self.axis, shown(self.reached), shown(self.limit))
    }
}

//! What turns the spindle, and the clutches between that and the chuck.

use std::collections::BTreeMap;
use std::time::Duration;

use super::{Condition, Logic, Role, SignalId, flag, part, seconds_or};
use crate::Problem;
use crate::document::{Field, Section};
use crate::problem::{board, file, logic};
use crate::profile::read::{MAX_RPM, number_or};

const MAX_HERTZ: f64 = 3000.0;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct SpindleWiring {
    pub motor: Motor,
    /// Every range of the profile.
    pub gears: BTreeMap<u8, Gear>,
    /// The slowest first; none where the speed is stepless.
    pub steps: Vec<SpeedStep>,
    /// The steps of a range may be changed while the spindle turns.
    pub shifts_running: bool,
    pub stands: Option<Condition>,
    /// What a shift takes, where no sensor tells.
    pub shift_time: Duration,
    /// To reach a speed, to stop, or to shift.
    pub timeout: Duration,
    /// From full speed to rest with no power.
    pub coast: Duration,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Motor {
    /// The motion board's spindle output.
    #[default]
    Board,
    Vfd(Vfd),
    Contactors {
        forward: SignalId,
        reverse: SignalId,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vfd {
    /// Its place in [`Logic::devices`].
    pub device: usize,
    /// At the top speed of the spindle, or of each range.
    pub max_hertz: f64,
    /// Amperes at a load of 100 %.
    pub rated_current: Option<f64>,
    /// In per cent.
    pub stall_load: f64,
    /// Seconds from rest to `max_hertz`, for the estimate of time.
    pub ramp: Option<f64>,
    pub load: Option<LoadSignal>,
}

/// How the drive's current tells of the cut.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LoadSignal {
    /// At the cut, for each ampere above idle.
    pub watts_per_ampere: f64,
    /// Seconds from one of the drive's figures to the next.
    pub period: f64,
    /// The mean age of a figure when it is read.
    pub delay: f64,
}

impl LoadSignal {
    fn read(load: &Section) -> Result<Self, Problem> {
        let period = load.field("period").number(0.005..=2.0)?;
        let watts_per_ampere = load.field("watts_per_ampere").number(1.0..=10_000.0)?;
        Ok(Self { watts_per_ampere, period, delay: number_or(load, "delay", 0.0, 5.0, 2.0 * period)? })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Gear {
    pub clutch: Option<SignalId>,
    pub engaged: Option<Condition>,
    /// Where it is not the drive's.
    pub max_hertz: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct SpeedStep {
    pub gear: Option<u8>,
    pub rpm: f64,
    pub clutches: Vec<SignalId>,
}

impl SpindleWiring {
    pub fn vfd(&self) -> Option<Vfd> {
        if let Motor::Vfd(vfd) = self.motor { Some(vfd) } else { None }
    }

    pub fn shifts_gears(&self) -> bool {
        self.gears.values().any(|gear| gear.clutch.is_some())
    }

    pub fn senses_gear(&self) -> bool {
        !self.gears.is_empty() && self.gears.values().all(|gear| gear.engaged.is_some())
    }

    /// Whether the speed that comes out hangs on Pult's knowing the range.
    pub fn needs_gear(&self) -> bool {
        !self.gears.is_empty() && (self.shifts_gears() || self.motor != Motor::Board || !self.steps.is_empty())
    }
}

impl Logic {
    pub(in crate::profile) fn read_motor(&mut self, spindle: &Section) -> Result<(), Problem> {
        let vfd = part(spindle, "vfd", |vfd| self.read_vfd(vfd))?;
        let field = spindle.field("contactors");
        let contactors = field.optional(|field| {
            field.section(|both| {
                let forward = self.output(&both.field("forward"), Role::Motor)?;
                Ok(Motor::Contactors { forward, reverse: self.output(&both.field("reverse"), Role::Motor)? })
            })
        })?;
        if vfd.is_some() && contactors.is_some() {
            return Err(field.locate(logic::needs_one_of("spindle", "vfd, contactors")));
        }
        self.spindle = SpindleWiring {
            motor: vfd.map(Motor::Vfd).or(contactors).unwrap_or_default(),
            shifts_running: flag(spindle, "shift_running")?,
            stands: self.optional_condition(spindle.field("stands"))?,
            shift_time: seconds_or(spindle, "shift_seconds", 0.0, 0.5)?,
            timeout: seconds_or(spindle, "timeout", 0.5, 20.0)?,
            coast: seconds_or(spindle, "coast", 0.0, 15.0)?,
            ..SpindleWiring::default()
        };
        self.read_steps(None, spindle)
    }

    fn read_vfd(&self, vfd: &Section) -> Result<Vfd, Problem> {
        let field = vfd.field("device");
        let device = self.named_device(&field)?;
        let setup = &self.devices[device];
        let drive = setup.map.drive.ok_or_else(|| field.locate(board::map_lacks(&setup.name, "drive")))?;
        let rated_current = vfd.field("rated_current").optional(|field| match drive.current {
            Some(_) => field.number(0.1..=2000.0),
            None => Err(field.locate(board::map_lacks(&setup.name, "drive.current"))),
        })?;
        let most = (f64::from(u16::MAX) * drive.set_frequency.scale).min(MAX_HERTZ);
        let stall_load = number_or(vfd, "stall_load", 50.0, 1000.0, 160.0)?;
        let load = vfd.field("load").optional(|field| match rated_current {
            Some(_) => field.section(LoadSignal::read),
            None => Err(field.locate(file::key_missing("spindle.vfd.rated_current", "0.1…2000"))),
        })?;
        let ramp = vfd.field("ramp_seconds").optional(|field| field.number(0.0..=600.0))?;
        Ok(Vfd { device, max_hertz: vfd.field("max_hertz").number(1.0..=most)?, rated_current, stall_load, ramp, load })
    }

    pub(in crate::profile) fn read_gear(&mut self, number: u8, gear: &Section) -> Result<(), Problem> {
        let wiring = Gear {
            clutch: self.optional_output(gear.field("clutch"), Role::Clutch)?,
            engaged: self.optional_condition(gear.field("engaged"))?,
            max_hertz: gear.field("max_hertz").optional(|field| field.number(1.0..=MAX_HERTZ))?,
        };
        // One range by a clutch and another by hand would leave both engaged.
        let twin = self.spindle.gears.values().find(|other| other.clutch.is_some() && other.clutch == wiring.clutch);
        if twin.is_some() || self.spindle.gears.values().any(|other| other.clutch.is_some() != wiring.clutch.is_some())
        {
            let field = gear.field("clutch");
            return Err(field.locate(logic::bad_clutches(field.name())));
        }
        self.spindle.gears.insert(number, wiring);
        self.read_steps(Some(number), gear)
    }

    fn read_steps(&mut self, gear: Option<u8>, section: &Section) -> Result<(), Problem> {
        let field = section.field("steps");
        for item in if field.is_given() { field.items()? } else { Vec::new() } {
            let step = item.section(|step| {
                let clutches = step.field("clutches");
                let clutches =
                    clutches.items()?.iter().map(|it| self.output(it, Role::Clutch)).collect::<Result<_, _>>();
                Ok(SpeedStep { gear, rpm: step.field("rpm").number(1.0..=MAX_RPM)?, clutches: clutches? })
            })?;
            self.spindle.steps.push(step);
        }
        self.spindle.steps.sort_by(|one, other| one.rpm.total_cmp(&other.rpm));
        match self.spindle.motor {
            Motor::Vfd(_) if field.is_given() => Err(field.locate(logic::needs_one_of("spindle", "vfd, steps"))),
            _ => Ok(()),
        }
    }

    /// Reads `shift_by_hand`, and checks what can be known only when every range has been read.
    pub(in crate::profile) fn shifts_by_hand(&self, spindle: &Section) -> Result<bool, Problem> {
        let SpindleWiring { motor, gears, steps, .. } = &self.spindle;
        let ranges: Vec<_> = if gears.is_empty() { vec![None] } else { gears.keys().copied().map(Some).collect() };
        let lacking = ranges.into_iter().find(|gear| steps.iter().all(|step| step.gear != *gear));
        if let Some(gear) = lacking.filter(|_| !steps.is_empty() || matches!(motor, Motor::Contactors { .. })) {
            let key = gear.map_or("spindle.steps".to_owned(), |gear| format!("spindle.gears.{gear}.steps"));
            return Err(spindle.field("gears").locate(file::key_missing(key, "[{ rpm = …, clutches = […] }]")));
        }
        let field = spindle.field("shift_by_hand");
        let (given, by_hand) = (field.optional(Field::flag)?, !self.spindle.shifts_gears());
        match given {
            Some(given) if given != by_hand && self.spindle.needs_gear() => {
                Err(field.locate(file::not_a_choice(field.name(), field.found(), by_hand.to_string())))
            }
            _ => Ok(given.unwrap_or(by_hand)),
        }
    }
}

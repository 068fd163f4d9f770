//! The machine's logic as its builder wrote it down: named signals, and the mechanisms that they work.
//! `docs/machine-logic.md` describes the keys.

mod access;
mod condition;
mod mechanisms;
mod sequences;
mod spindle;
mod wiring;

use std::collections::BTreeMap;
use std::time::Duration;

pub use condition::{Condition, Fact, Literal, Operand};
pub use mechanisms::{
    Clamp, ClampKind, Drives, Interlock, LampClass, Lubrication, Scope, Turret, TurretKind, UserLamp,
};
pub use sequences::{Sequence, SequenceStep};
pub use spindle::{Gear, LoadSignal, Motor, SpeedStep, SpindleWiring, Vfd};
pub use wiring::{
    BusSetup, Channel, DeviceSetup, Parity, Role, SafeState, SignalId, SignalSetup, Source, VirtualReply,
};

pub use access::AccessSetup;

use crate::Problem;
use crate::document::{Field, Section};
use crate::problem::Phrase;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Logic {
    pub buses: Vec<BusSetup>,
    pub devices: Vec<DeviceSetup>,
    pub signals: Vec<SignalSetup>,

    pub emergency_stop: Option<Condition>,
    pub door_open: Option<Condition>,
    pub overheat: Option<Condition>,
    pub supply_fault: Option<Condition>,
    pub on_battery: Option<Condition>,
    pub flood: Option<SignalId>,
    pub mist: Option<SignalId>,
    pub light: Option<SignalId>,
    pub heartbeat: Option<SignalId>,

    pub drives: Option<Drives>,
    pub lubrication: Option<Lubrication>,
    pub turret: Option<Turret>,
    pub clamps: Vec<Clamp>,
    pub spindle: SpindleWiring,
    pub interlocks: Vec<Interlock>,
    pub access: AccessSetup,
    pub lamps: BTreeMap<u32, UserLamp>,
    /// By M code.
    pub sequences: BTreeMap<u32, Sequence>,
}

/// Every figure was read within a range, so none is a NaN. With this an `Arc` is compared by its address first.
impl Eq for Logic {}

impl Logic {
    /// Everything but what stands in `[spindle]` and `[m_codes]`.
    pub(super) fn read(top: &Section) -> Result<Self, Problem> {
        let mut logic = Self::default();
        logic.read_wiring(top)?;
        logic.read_mechanisms(top)?;
        logic.access = part(top, "access", |access| logic.read_access(access))?.unwrap_or_default();
        Ok(logic)
    }

    pub fn signal(&self, id: SignalId) -> &SignalSetup {
        &self.signals[id.0]
    }

    pub fn find(&self, name: &str) -> Option<SignalId> {
        self.signals.iter().position(|signal| signal.name == name).map(SignalId)
    }

    pub fn signal_ids(&self) -> impl Iterator<Item = SignalId> + use<> {
        (0..self.signals.len()).map(SignalId)
    }

    pub fn clamp(&self, kind: ClampKind) -> Option<&Clamp> {
        self.clamps.iter().find(|clamp| clamp.kind == kind)
    }
}

/// The optional table `key`.
fn part<T>(top: &Section, key: &str, read: impl FnOnce(&Section) -> Result<T, Problem>) -> Result<Option<T>, Problem> {
    top.field(key).optional(|field| field.section(read))
}

fn seconds(field: &Field, least: f64) -> Result<Duration, Problem> {
    field.number(least..=86_400.0).map(Duration::from_secs_f64)
}

fn seconds_or(section: &Section, key: &str, least: f64, default: f64) -> Result<Duration, Problem> {
    Ok(section.field(key).optional(|field| seconds(field, least))?.unwrap_or(Duration::from_secs_f64(default)))
}

fn flag(section: &Section, key: &str) -> Result<bool, Problem> {
    Ok(section.field(key).optional(Field::flag)?.unwrap_or(false))
}

/// `{ ru = "…", en = "…" }`, or one text for both.
pub fn phrase(field: &Field) -> Result<Phrase, Problem> {
    match field.text() {
        Ok(text) => Ok(Phrase { ru: text.clone(), en: text }),
        Err(missing) if !field.is_given() => Err(missing),
        Err(_) => field.section(|both| {
            let (ru, en) = (both.field("ru"), both.field("en"));
            let either = |own: &Field, other: &Field| if own.is_given() { own.text() } else { other.text() };
            Ok(Phrase { ru: either(&ru, &en)?, en: either(&en, &ru)? })
        }),
    }
}

/// Which of these keys the table has. It must have exactly one.
fn one_of<'a>(field: &Field, section: &Section, keys: &[&'a str]) -> Result<&'a str, Problem> {
    let given: Vec<_> = keys.iter().filter(|key| section.field(key).is_given()).collect();
    match given[..] {
        [key] => Ok(key),
        _ => Err(field.locate(crate::problem::logic::needs_one_of(field.name(), keys.join(", ")))),
    }
}

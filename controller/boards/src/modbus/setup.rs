//! What is on a bus, and the check that the maps have all that is asked of them.

use std::collections::HashSet;
use std::time::Duration;

use pult_model::Problem;
use pult_model::device::DeviceMap;
use pult_model::problem::board;

use super::Line;

const UNITS: std::ops::RangeInclusive<u8> = 1..=247;
/// Of a period or a time-out, in seconds.
const LONGEST: f64 = 3600.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Device {
    pub name: String,
    pub unit: u8,
    pub map: DeviceMap,
    /// After so long with no request the device is to stop, or to put its outputs in their safe states.
    pub link_timeout: Option<Duration>,
    pub signals: Vec<Signal>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Signal {
    pub name: String,
    pub kind: Kind,
    /// How often it is read.
    pub period: Duration,
}

/// Channels are numbered from 1, as on the terminals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Input(u16),
    /// `safe` is its state after the device's link time-out.
    Output {
        number: u16,
        safe: bool,
    },
    Analog(u16),
    Counter(u16),
    Handwheel(u16),
    Drive,
}

pub(super) fn within(name: &str, value: f64, min: f64, max: f64) -> Result<(), Problem> {
    if (min..=max).contains(&value) { Ok(()) } else { Err(board::bus_out_of_range(name, value, min, max)) }
}

pub(super) fn check(line: &Line, devices: &[Device]) -> Result<(), Problem> {
    within("baud", line.format.baud.into(), 1200.0, 4_000_000.0)?;
    within("timeout", line.timeout.as_secs_f64(), 0.005, LONGEST)?;
    within("turnaround", line.turnaround.as_secs_f64(), 0.0, line.timeout.as_secs_f64())?;
    let (mut units, mut device_names, mut signal_names) = (HashSet::new(), HashSet::new(), HashSet::new());
    for device in devices {
        if !UNITS.contains(&device.unit) || !units.insert(device.unit) {
            return Err(board::bus_unit(&device.name, device.unit));
        }
        if !device_names.insert(&device.name) {
            return Err(board::bus_name_twice(&device.name));
        }
        for (place, signal) in device.signals.iter().enumerate() {
            if !signal_names.insert(&signal.name) {
                return Err(board::bus_name_twice(&signal.name));
            }
            if let Some(other) = device.signals[..place].iter().find(|other| other.kind.commands_same(signal.kind)) {
                return Err(board::bus_output_shared(&signal.name, &other.name));
            }
            device.check_signal(signal)?;
        }
        if let Some(timeout) = device.link_timeout {
            let link = device.map.link_timeout.ok_or_else(|| device.lacks("link_timeout"))?;
            within(&device.timeout_name(), timeout.as_secs_f64(), link.write.scale, link.max)?;
            if device.map.outputs.is_some_and(|outputs| outputs.safe.is_none()) {
                return Err(device.lacks("outputs.safe"));
            }
        }
    }
    Ok(())
}

impl Kind {
    fn commands_same(self, other: Self) -> bool {
        match (self, other) {
            (Self::Output { number, .. }, Self::Output { number: other, .. }) => number == other,
            _ => self == Self::Drive && other == Self::Drive,
        }
    }
}

impl Device {
    pub(super) fn lacks(&self, key: &str) -> Problem {
        board::map_lacks(&self.name, key)
    }

    pub(super) fn timeout_name(&self) -> String {
        format!("{}.link_timeout", self.name)
    }

    fn check_signal(&self, signal: &Signal) -> Result<(), Problem> {
        let map = &self.map;
        let (key, number, count) = match signal.kind {
            Kind::Input(number) => ("inputs", number, map.inputs.map(|inputs| inputs.count)),
            Kind::Output { number, .. } => ("outputs", number, map.outputs.map(|outputs| outputs.states.count)),
            Kind::Analog(number) => ("analog", number, map.analog.map(|analog| analog.count)),
            Kind::Counter(number) => ("counters", number, map.counters.map(|counters| counters.count)),
            Kind::Handwheel(number) => {
                let counters = map.counters.filter(|counters| counters.quadrature);
                ("counters.quadrature", number, counters.map(|counters| counters.count))
            }
            Kind::Drive => ("drive", 1, map.drive.map(|_| 1)),
        };
        within(&signal.name, number.into(), 1.0, count.ok_or_else(|| self.lacks(key))?.into())?;
        within(&format!("{}.period", signal.name), signal.period.as_secs_f64(), 0.0, LONGEST)
    }
}

//! A frequency drive with its motor. It has no encoder, so it knows its own frequency and never the shaft's.

use std::time::Duration;

use super::Model;
use super::server::{self, BAD_ADDRESS, BAD_VALUE, COIL_ON, Registers, Table};

const TOP_HERTZ: f64 = 400.0;
/// In hertz a second, under power and with none.
const RAMP: f64 = 50.0;
const COAST: f64 = 20.0;
/// Its figures are renewed this often, and are then already this old.
const REPORT_EVERY: Duration = Duration::from_millis(50);
const IDLE_AMPERES: f64 = 2.0;
const STALL_AMPERES: f64 = 15.0;
const OVERLOAD_AFTER: Duration = Duration::from_secs(2);
const OVERLOAD: u16 = 4;
const LONGEST_STEP: Duration = Duration::from_millis(10);

#[derive(Debug)]
pub struct Vfd {
    model: Model,
    pub is_stalled: bool,
    pub cut_amperes: f64,
    is_running: bool,
    is_reversed: bool,
    set_hertz: f64,
    /// The output and the shaft, negative in reverse.
    hertz: f64,
    shaft: f64,
    fault: u16,
    overloaded_for: Duration,
    /// Hertz and amperes: as last measured, and as told.
    measured: (f64, f64),
    told: (f64, f64),
    since_report: Duration,
    /// Delta's Pr.09.02 and Pr.09.03.
    timeout_action: u16,
    timeout_tenths: u16,
}

fn approach(value: f64, target: f64, most: f64) -> f64 {
    value + (target - value).clamp(-most, most)
}

impl Vfd {
    pub fn new(model: Model) -> Self {
        Self {
            model,
            is_stalled: false,
            cut_amperes: 0.0,
            is_running: false,
            is_reversed: false,
            set_hertz: 0.0,
            hertz: 0.0,
            shaft: 0.0,
            fault: 0,
            overloaded_for: Duration::ZERO,
            measured: (0.0, 0.0),
            told: (0.0, 0.0),
            since_report: Duration::ZERO,
            timeout_action: 3,
            timeout_tenths: 0,
        }
    }

    pub fn restart(&mut self) {
        let Self { is_stalled, shaft, timeout_action, timeout_tenths, .. } = *self;
        *self = Self { is_stalled, shaft, timeout_action, timeout_tenths, ..Self::new(self.model) };
    }

    pub fn trip(&mut self, code: u16) {
        self.fault = code;
        if code != 0 {
            (self.is_running, self.hertz) = (false, 0.0);
        }
    }

    pub fn shaft(&self) -> f64 {
        self.shaft
    }

    pub fn pass(&mut self, mut time: Duration, unheard: Duration) {
        let timeout = Duration::from_millis(100) * self.timeout_tenths.into();
        while !time.is_zero() {
            let step = time.min(LONGEST_STEP);
            time -= step;
            if !timeout.is_zero() && unheard.saturating_sub(time) >= timeout && matches!(self.timeout_action, 1 | 2) {
                self.is_running = false;
            }
            self.step(step);
        }
    }

    fn step(&mut self, time: Duration) {
        let sign = if self.is_reversed { -1.0 } else { 1.0 };
        let target = if self.is_running { sign * self.set_hertz } else { 0.0 };
        let was_fed = self.hertz != 0.0;
        self.hertz = approach(self.hertz, target, RAMP * time.as_secs_f64());
        let is_fed = was_fed || self.hertz != 0.0;
        let (pull, amperes) = match (is_fed, self.is_stalled) {
            (false, _) => (COAST, 0.0),
            (true, false) => (RAMP, IDLE_AMPERES + self.cut_amperes),
            (true, true) => (RAMP, STALL_AMPERES),
        };
        self.shaft = if self.is_stalled { 0.0 } else { approach(self.shaft, self.hertz, pull * time.as_secs_f64()) };
        self.overloaded_for = if is_fed && self.is_stalled { self.overloaded_for + time } else { Duration::ZERO };
        if self.overloaded_for >= OVERLOAD_AFTER {
            self.trip(OVERLOAD);
        }
        self.since_report += time;
        if self.since_report >= REPORT_EVERY {
            (self.told, self.measured, self.since_report) =
                (self.measured, (self.hertz.abs(), amperes), Duration::ZERO);
        }
    }

    pub fn serve(&mut self, function: u8, data: &[u8]) -> Option<Vec<u8>> {
        if self.model != Model::Huanyang {
            return Some(server::serve(self, function, data));
        }
        let value = match (function, data) {
            (1, [3, 5, _, _]) => self.in_units(TOP_HERTZ),
            (4, [3, 0, _, _]) => self.in_units(self.set_hertz),
            (4, [3, 1, _, _]) => self.in_units(self.told.0),
            (4, [3, 2, _, _]) => self.tenths_of_ampere(),
            (3, [1, order @ (0x01 | 0x11 | 0x08)]) => {
                let status = u8::from(self.is_running) | u8::from(self.hertz != 0.0) << 3;
                if *order == 0x08 {
                    self.is_running = false;
                } else {
                    self.start(*order == 0x11);
                }
                return Some(vec![3, 1, status]);
            }
            (5, [2, high, low]) => {
                self.set(u16::from_be_bytes([*high, *low]));
                return Some(vec![5, 2, *high, *low]);
            }
            _ => return None,
        };
        Some([[function, 3].as_slice(), &data[1..2], &value.to_be_bytes()].concat())
    }

    /// A tripped drive takes the order and does nothing.
    fn start(&mut self, is_reversed: bool) {
        (self.is_running, self.is_reversed) = (self.fault == 0, is_reversed);
    }

    /// Too high a frequency is cut down with no complaint.
    fn set(&mut self, units: u16) {
        self.set_hertz = (f64::from(units) / self.units_per_hertz()).min(TOP_HERTZ);
    }

    fn units_per_hertz(&self) -> f64 {
        if matches!(self.model, Model::Delta | Model::Huanyang) { 100.0 } else { 10.0 }
    }

    fn in_units(&self, hertz: f64) -> u16 {
        (hertz * self.units_per_hertz()).round() as u16
    }

    fn tenths_of_ampere(&self) -> u16 {
        (self.told.1 * 10.0).round() as u16
    }

    /// Bits 0 and 1 stop or start; bits 4 and 5 choose the direction or change it.
    fn obey(&mut self, word: u16) {
        self.is_reversed = [self.is_reversed, false, true, !self.is_reversed][usize::from(word >> 4 & 3)];
        match word & 3 {
            1 => self.is_running = false,
            2 => self.start(self.is_reversed),
            _ => {}
        }
    }
}

impl Registers for Vfd {
    fn functions(&self) -> &'static [u8] {
        if self.model == Model::H100 { &[4, 5, 6] } else { &[3, 6] }
    }

    fn read(&self, _table: Table, address: u16) -> Result<u16, u8> {
        Ok(match (self.model, address) {
            (Model::Delta, 0x2001 | 0x2102) | (Model::Yl620, 0x2001 | 0x200A) | (Model::H100, 1) => {
                self.in_units(self.set_hertz)
            }
            (Model::Delta, 0x2103) | (Model::Yl620, 0x200B) | (Model::H100, 0) => self.in_units(self.told.0),
            (Model::Delta, 0x2104) | (Model::Yl620, 0x200C) => self.tenths_of_ampere(),
            (Model::Delta, 0x2100) => self.fault,
            (Model::Delta, 0x0902) => self.timeout_action,
            (Model::Delta, 0x0903) => self.timeout_tenths,
            _ => return Err(BAD_ADDRESS),
        })
    }

    fn write(&mut self, table: Table, address: u16, value: u16) -> Result<(), u8> {
        match (self.model, table, address, value) {
            (Model::H100, Table::Coils, 0x49 | 0x4A, COIL_ON) => self.start(address == 0x4A),
            (Model::H100, Table::Coils, 0x4B, COIL_ON) => self.is_running = false,
            (Model::H100, Table::Coils, 0x49..=0x4B, 0) => {}
            (Model::H100, Table::Holding, 0x0201, _) | (Model::Delta | Model::Yl620, _, 0x2001, _) => self.set(value),
            (Model::Delta | Model::Yl620, _, 0x2000, _) => self.obey(value),
            (Model::Delta, _, 0x0902, ..=3) => self.timeout_action = value,
            (Model::Delta, _, 0x0903, ..=1200) => self.timeout_tenths = value,
            (Model::Delta, _, 0x0902 | 0x0903, _) => return Err(BAD_VALUE),
            _ => return Err(BAD_ADDRESS),
        }
        Ok(())
    }
}

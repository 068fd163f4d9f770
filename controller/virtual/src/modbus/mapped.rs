//! A device of the builder's own map. It does what its map says, so it proves the profile and never the map.

use std::time::Duration;

use pult_model::device::{Bits, DeviceMap, Function, Order, Register};

use super::server::{BAD_ADDRESS, COIL_ON, Registers, Table};
use super::vfd::Vfd;
use super::{Act, Model};

/// The drive within is a Delta, which counts hundredths of a hertz and tenths of an ampere.
const DELTA_HERTZ: f64 = 0.01;
const DELTA_AMPERES: f64 = 0.1;

#[derive(Debug)]
pub struct Mapped {
    map: DeviceMap,
    inputs: Vec<bool>,
    outputs: Vec<bool>,
    safe: Vec<bool>,
    analog: Vec<u16>,
    counters: Vec<u16>,
    link_timeout: u16,
    timeout_action: u16,
    pub drive: Vfd,
}

fn table_of(register: Register) -> Table {
    match register.function {
        Function::ReadInputs => Table::Inputs,
        Function::ReadInputRegisters => Table::InputRegisters,
        function if function.is_of_bits() => Table::Coils,
        _ => Table::Holding,
    }
}

/// How far an address lies beyond a register of the same table.
fn beyond(register: Register, table: Table, address: u16) -> Option<usize> {
    address.checked_sub(register.address).filter(|_| table_of(register) == table).map(usize::from)
}

fn read_bits(bits: Bits, states: &[bool], on: u16, table: Table, address: u16) -> Option<u16> {
    let place = beyond(bits.read, table, address)?;
    match bits.packed {
        true => Some(states.chunks(16).nth(place)?.iter().rev().fold(0, |mask, bit| mask << 1 | u16::from(*bit))),
        false => states.get(place).map(|is_on| u16::from(*is_on) * on),
    }
}

impl Mapped {
    pub fn new(map: DeviceMap) -> Self {
        let outputs = vec![false; map.outputs.map_or(0, |it| it.states.count).into()];
        Self {
            inputs: vec![false; map.inputs.map_or(0, |it| it.count).into()],
            safe: outputs.clone(),
            outputs,
            analog: vec![0; map.analog.map_or(0, |it| it.count).into()],
            counters: vec![0; map.counters.map_or(0, |it| it.count).into()],
            link_timeout: 0,
            timeout_action: 0,
            drive: Vfd::new(Model::Delta),
            map,
        }
    }

    pub fn restart(&mut self) {
        self.outputs.fill(false);
        self.counters.fill(0);
        self.drive.restart();
    }

    pub fn act(&mut self, act: Act) {
        match act {
            Act::Input(number, on) => self.inputs.get_mut(number.wrapping_sub(1)).into_iter().for_each(|it| *it = on),
            Act::Analog(number, value) => {
                let units = (value / self.map.analog.map_or(1.0, |it| it.read.scale)).round() as u16;
                self.analog.get_mut(number.wrapping_sub(1)).into_iter().for_each(|it| *it = units);
            }
            Act::Turn(counts) => self.counters.iter_mut().for_each(|it| *it = it.wrapping_add(counts as u16)),
            Act::Trip(code) => self.drive.trip(code),
            Act::Load(amperes) => self.drive.cut_amperes = amperes,
            Act::Stall(is_stalled) => self.drive.is_stalled = is_stalled,
            _ => {}
        }
    }

    pub fn output(&self, number: usize) -> bool {
        self.outputs.get(number.wrapping_sub(1)) == Some(&true)
    }

    pub fn pass(&mut self, time: Duration, unheard: Duration) {
        let timeout = self.map.link_timeout.map_or(0.0, |link| link.write.scale * f64::from(self.link_timeout));
        if timeout > 0.0 && unheard.as_secs_f64() >= timeout {
            self.outputs.clone_from(&self.safe);
            let _ = self.drive.write(Table::Holding, 0x2000, 0x01);
        }
        if self.map.drive.is_some() {
            self.drive.pass(time, unheard);
        }
    }

    fn read_drive(&self, table: Table, address: u16) -> Option<u16> {
        let drive = self.map.drive?;
        let figures = [
            Some((drive.read_back, 0x2102, DELTA_HERTZ / drive.set_frequency.scale)),
            Some((drive.frequency.register, 0x2103, DELTA_HERTZ / drive.frequency.scale)),
            drive.current.map(|it| (it.register, 0x2104, DELTA_AMPERES / it.scale)),
            drive.fault.map(|register| (register, 0x2100, 1.0)),
        ];
        let (_, inner, scale) = figures.into_iter().flatten().find(|it| beyond(it.0, table, address) == Some(0))?;
        Some((f64::from(self.drive.read(Table::Holding, inner).ok()?) * scale).round() as u16)
    }

    fn write_drive(&mut self, table: Table, address: u16, value: u16) -> Option<()> {
        let drive = self.map.drive?;
        if beyond(drive.set_frequency.register, table, address) == Some(0) {
            let units = (f64::from(value) * drive.set_frequency.scale / DELTA_HERTZ).round() as u16;
            return self.drive.write(Table::Holding, 0x2001, units).ok();
        }
        let value = if table == Table::Coils { u16::from(value == COIL_ON) } else { value };
        let is_it = |order: Order| beyond(order.register, table, address) == Some(0) && order.value == value;
        let (_, word) =
            [(drive.forward, 0x12), (drive.reverse, 0x22), (drive.stop, 1)].into_iter().find(|it| is_it(it.0))?;
        self.drive.write(Table::Holding, 0x2000, word).ok()
    }
}

impl Registers for Mapped {
    fn functions(&self) -> &'static [u8] {
        &[1, 2, 3, 4, 5, 6, 15, 16]
    }

    fn read(&self, table: Table, address: u16) -> Result<u16, u8> {
        let (map, at) = (&self.map, |register| beyond(register, table, address));
        let counter =
            |place: usize, step: usize| self.counters.get(place / step).filter(|_| place.is_multiple_of(step));
        (map.inputs.and_then(|bits| read_bits(bits, &self.inputs, 1, table, address)))
            .or_else(|| map.outputs.and_then(|it| read_bits(it.states, &self.outputs, it.on.max(1), table, address)))
            .or_else(|| map.outputs.and_then(|it| Some(u16::from(*self.safe.get(at(it.safe?)?)?) * it.on)))
            .or_else(|| self.analog.get(at(map.analog?.read.register)?).copied())
            .or_else(|| map.counters.and_then(|it| counter(at(it.read)?, usize::from(it.step).max(1)).copied()))
            .or_else(|| (at(map.link_timeout?.write.register)? == 0).then_some(self.link_timeout))
            .or_else(|| (at(map.link_timeout?.action?.register)? == 0).then_some(self.timeout_action))
            .or_else(|| self.read_drive(table, address))
            .ok_or(BAD_ADDRESS)
    }

    fn write(&mut self, table: Table, address: u16, value: u16) -> Result<(), u8> {
        let (outputs, link, at) =
            (self.map.outputs, self.map.link_timeout, |register| beyond(register, table, address));
        if let Some(output) = outputs.and_then(|it| self.outputs.get_mut(at(it.write)?)) {
            *output = value != 0;
        } else if let Some(safe) = outputs.and_then(|it| self.safe.get_mut(at(it.safe?)?)) {
            *safe = value != 0;
        } else if link.and_then(|it| at(it.write.register)) == Some(0) {
            self.link_timeout = value;
        } else if link.and_then(|it| at(it.action?.register)) == Some(0) {
            self.timeout_action = value;
        } else {
            return self.write_drive(table, address, value).ok_or(BAD_ADDRESS);
        }
        Ok(())
    }
}

//! Relay, input and counter modules.

use std::time::Duration;

use super::Model;
use super::server::{BAD_ADDRESS, BAD_VALUE, COIL_ON, Registers, Table};

/// OWEN's outputs are PWM, in tenths of a percent. Only this duty is simulated as on.
const FULL: u16 = 1000;
const TOGGLE: u16 = 0x5500;
const PULSE_UNIT: Duration = Duration::from_millis(100);

#[derive(Debug)]
pub struct Module {
    model: Model,
    inputs: Vec<Input>,
    outputs: Vec<Output>,
    /// In seconds; zero is never.
    link_timeout: u16,
    encoder: u32,
}

#[derive(Clone, Copy, Debug, Default)]
struct Input {
    is_on: bool,
    pulses: u16,
}

#[derive(Clone, Copy, Debug, Default)]
struct Output {
    duty: u16,
    safe: u16,
    pulse_left: Option<Duration>,
}

impl Module {
    pub fn new(model: Model) -> Self {
        let (inputs, outputs) = match model {
            Model::WaveshareRelay => (0, 8),
            Model::WaveshareIo => (8, 8),
            Model::OwenMk110 => (8, 4),
            Model::OwenMu110 => (0, 16),
            Model::OwenMv110 => (16, 0),
            _ => (0, 0),
        };
        let (inputs, outputs) = (vec![Input::default(); inputs], vec![Output::default(); outputs]);
        Self { model, inputs, outputs, link_timeout: 0, encoder: 0 }
    }

    pub fn restart(&mut self) {
        self.outputs.iter_mut().for_each(|output| *output = Output { safe: output.safe, ..Output::default() });
        self.inputs.iter_mut().for_each(|input| input.pulses = 0);
        self.encoder = 0;
    }

    pub fn set_input(&mut self, number: usize, is_on: bool) {
        if let Some(input) = self.inputs.get_mut(number.wrapping_sub(1)) {
            *input = Input { is_on, pulses: input.pulses.wrapping_add((is_on && !input.is_on).into()) };
        }
    }

    pub fn turn(&mut self, counts: i32) {
        self.encoder = self.encoder.wrapping_add_signed(counts);
    }

    pub fn output(&self, number: usize) -> bool {
        self.outputs.get(number.wrapping_sub(1)).is_some_and(|output| output.duty == FULL)
    }

    pub fn pass(&mut self, time: Duration, unheard: Duration) {
        let is_timed_out = self.link_timeout > 0 && unheard >= Duration::from_secs(self.link_timeout.into());
        for output in &mut self.outputs {
            output.pulse_left = output.pulse_left.map(|left| left.saturating_sub(time));
            if output.pulse_left.take_if(|left| left.is_zero()).is_some() {
                output.duty = 0;
            }
            if is_timed_out {
                output.duty = output.safe;
            }
        }
    }

    fn output_at(&mut self, index: u16) -> Result<&mut Output, u8> {
        self.outputs.get_mut(usize::from(index)).ok_or(BAD_ADDRESS)
    }
}

fn mask(bits: impl DoubleEndedIterator<Item = bool>) -> u16 {
    bits.rev().fold(0, |mask, bit| mask << 1 | u16::from(bit))
}

impl Registers for Module {
    fn functions(&self) -> &'static [u8] {
        match self.model {
            Model::WaveshareRelay => &[1, 5, 15],
            Model::WaveshareIo => &[1, 2, 5, 15],
            Model::Encoder => &[3],
            _ => &[3, 4, 16],
        }
    }

    fn read(&self, table: Table, address: u16) -> Result<u16, u8> {
        let index = usize::from(address);
        let value = match (self.model, table, address) {
            (_, Table::Coils, _) => self.outputs.get(index).map(|output| output.duty),
            (_, Table::Inputs, _) => self.inputs.get(index).map(|input| input.is_on.into()),
            (Model::Encoder, _, 0x10) => Some(self.encoder as u16),
            (Model::Encoder, _, 0x11) => Some((self.encoder >> 16) as u16),
            (Model::Encoder, ..) => None,
            (.., 0x00..0x10) => self.outputs.get(index).map(|output| output.duty),
            (.., 0x10..0x20) => self.outputs.get(index - 0x10).map(|output| output.safe),
            (.., 0x30) => Some(self.link_timeout),
            (.., 0x32) if !self.outputs.is_empty() => Some(mask(self.outputs.iter().map(|output| output.duty == FULL))),
            (.., 0x33) if !self.inputs.is_empty() => Some(mask(self.inputs.iter().map(|input| input.is_on))),
            (.., 0x40..0x50) => self.inputs.get(index - 0x40).map(|input| input.pulses),
            _ => None,
        };
        value.ok_or(BAD_ADDRESS)
    }

    fn write(&mut self, table: Table, address: u16, value: u16) -> Result<(), u8> {
        match (table, address, value) {
            (Table::Coils, 0x200.., 1..=0x7FFF) => {
                let output = self.output_at(address - 0x200)?;
                (output.duty, output.pulse_left) = (FULL, Some(PULSE_UNIT * value.into()));
            }
            (Table::Coils, _, 0 | COIL_ON | TOGGLE) => {
                let output = self.output_at(address)?;
                let is_on = value == COIL_ON || value == TOGGLE && output.duty == 0;
                (output.duty, output.pulse_left) = (if is_on { FULL } else { 0 }, None);
            }
            (Table::Holding, 0x00..0x10, ..=FULL) => self.output_at(address)?.duty = value,
            (Table::Holding, 0x10..0x20, ..=FULL) => self.output_at(address - 0x10)?.safe = value,
            (Table::Holding, 0x30, ..=600) => self.link_timeout = value,
            (Table::Holding, 0x32, _) if !self.outputs.is_empty() => {
                self.outputs.iter_mut().zip(0..).for_each(|(output, bit)| output.duty = (value >> bit & 1) * FULL);
            }
            (Table::Coils, ..) | (_, 0x00..0x20 | 0x30, _) => return Err(BAD_VALUE),
            _ => return Err(BAD_ADDRESS),
        }
        Ok(())
    }
}

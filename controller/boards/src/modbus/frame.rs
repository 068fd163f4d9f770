//! Requests as bytes, and finding their replies among other bytes.

use crc::{CRC_16_MODBUS, Crc};
use pult_model::device::Function::*;
use pult_model::device::Register;

const CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_MODBUS);
/// The unit and the function before the data, and the CRC behind it.
const OVERHEAD: usize = 4;
/// Added to the function in a refusal.
const EXCEPTION: u8 = 0x80;
/// What fits a frame, whichever the function.
const MOST_VALUES: usize = 120;
/// The value of function 05 that switches a coil on.
pub(super) const COIL_ON: u16 = 0xFF00;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Request {
    unit: u8,
    register: Register,
    count: u16,
    /// Empty in a read.
    values: Vec<u16>,
}

pub(super) struct Found<'a> {
    pub frame: &'a [u8],
    /// The values read, or the code of an exception.
    pub answer: Result<Vec<u16>, u8>,
}

impl Request {
    /// Reads 1 to 120 values; a bit comes as 0 or 1.
    pub fn read(unit: u8, register: Register, count: u16) -> Self {
        Self { unit, register, count: count.clamp(1, MOST_VALUES as u16), values: Vec::new() }
    }

    /// Writes up to 120 values. Function 05 sends its value as it is given.
    pub fn write(unit: u8, register: Register, values: &[u16]) -> Self {
        let values = &values[..values.len().min(MOST_VALUES)];
        Self { unit, register, count: values.len() as u16, values: values.to_vec() }
    }

    pub(super) fn is_write(&self) -> bool {
        !self.values.is_empty()
    }

    /// Whether a true reply can be the request itself.
    pub(super) fn may_mirror(&self) -> bool {
        !matches!(
            self.register.function,
            ReadCoils | ReadInputs | ReadHolding | ReadInputRegisters | WriteCoils | WriteRegisters
        )
    }

    pub fn bytes(&self) -> Vec<u8> {
        let mut frame = vec![self.unit, self.register.function.code()];
        frame.extend(self.data());
        frame.extend(CRC.checksum(&frame).to_le_bytes());
        frame
    }

    fn data(&self) -> Vec<u8> {
        let address = self.register.address.to_be_bytes();
        let first = self.values.first().copied().unwrap_or(0).to_be_bytes();
        let span = [address, self.count.to_be_bytes()].concat();
        let listed = |bytes: Vec<u8>| [span.clone(), vec![bytes.len() as u8], bytes].concat();
        let packed = |bits: &[u16]| bits.iter().rev().fold(0, |byte, bit| byte << 1 | u8::from(*bit != 0));
        match self.register.function {
            ReadCoils | ReadInputs | ReadHolding | ReadInputRegisters => span,
            WriteCoil | WriteRegister => [address, first].concat(),
            WriteCoils => listed(self.values.chunks(8).map(packed).collect()),
            WriteRegisters => listed(self.values.iter().flat_map(|value| value.to_be_bytes()).collect()),
            HuanyangParameter | HuanyangStatus => vec![3, address[1], 0, 0],
            HuanyangControl => vec![1, first[1]],
            HuanyangFrequency => vec![2, first[0], first[1]],
        }
    }

    /// The length of the reply, or the most that it can be.
    pub(super) fn reply_length(&self) -> usize {
        let count = usize::from(self.count);
        OVERHEAD
            + match self.register.function {
                ReadCoils | ReadInputs => 1 + count.div_ceil(8),
                ReadHolding | ReadInputRegisters => 1 + 2 * count,
                _ => 4,
            }
    }

    /// The first whole frame in `bytes` that answers this request. Gaps cannot part frames behind a USB adapter.
    pub(super) fn find_reply<'a>(&self, bytes: &'a [u8]) -> Option<Found<'a>> {
        (0..bytes.len()).find_map(|start| self.reply_at(&bytes[start..]))
    }

    fn reply_at<'a>(&self, bytes: &'a [u8]) -> Option<Found<'a>> {
        let &[unit, code, third, ..] = bytes else { return None };
        let function = self.register.function;
        if unit != self.unit || code & !EXCEPTION != function.code() {
            return None;
        }
        let is_exception = code & EXCEPTION != 0;
        let length = match function {
            _ if is_exception => OVERHEAD + 1,
            // These drives differ in the lengths of their replies, but each reply states its own.
            HuanyangParameter | HuanyangControl | HuanyangStatus | HuanyangFrequency => {
                OVERHEAD + 1 + usize::from(third)
            }
            _ => self.reply_length(),
        };
        let frame = bytes.get(..length).filter(|_| length <= self.reply_length())?;
        let (body, crc) = frame.split_at(length - 2);
        if CRC.checksum(body).to_le_bytes() != crc {
            return None;
        }
        Some(Found { frame, answer: if is_exception { Err(third) } else { Ok(self.values_in(&body[2..])?) } })
    }

    /// None if the data answers some other request.
    fn values_in(&self, data: &[u8]) -> Option<Vec<u16>> {
        let (&length, rest) = data.split_first()?;
        let is_whole = usize::from(length) == rest.len();
        let number = |bytes: &[u8]| bytes.iter().fold(0, |number, byte| number << 8 | u16::from(*byte));
        match self.register.function {
            ReadCoils | ReadInputs => {
                let bits = rest.iter().flat_map(|byte| (0..8).map(move |bit| u16::from(byte >> bit & 1)));
                is_whole.then(|| bits.take(self.count.into()).collect())
            }
            ReadHolding | ReadInputRegisters => is_whole.then(|| rest.chunks(2).map(number).collect()),
            WriteCoil | WriteRegister | WriteCoils | WriteRegisters => self.data().starts_with(data).then(Vec::new),
            HuanyangParameter | HuanyangStatus => {
                let (&index, value) = rest.split_first()?;
                (u16::from(index) == self.register.address && !value.is_empty()).then(|| vec![number(value)])
            }
            HuanyangControl | HuanyangFrequency => Some(Vec::new()),
        }
    }
}

//! The device's side of Modbus: a request's function and data in, the reply's out.

use crc::{CRC_16_MODBUS, Crc};

const CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_MODBUS);

pub const BAD_FUNCTION: u8 = 1;
pub const BAD_ADDRESS: u8 = 2;
pub const BAD_VALUE: u8 = 3;
pub const COIL_ON: u16 = 0xFF00;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Table {
    Coils,
    Inputs,
    Holding,
    InputRegisters,
}

/// Errors are exception codes.
pub trait Registers {
    fn functions(&self) -> &'static [u8];
    fn read(&self, table: Table, address: u16) -> Result<u16, u8>;
    fn write(&mut self, table: Table, address: u16, value: u16) -> Result<(), u8>;
}

/// A frame without its CRC, if that is right.
pub fn opened(frame: &[u8]) -> Option<&[u8]> {
    let (body, crc) = frame.split_last_chunk()?;
    (CRC.checksum(body) == u16::from_le_bytes(*crc)).then_some(body)
}

pub fn sealed(unit: u8, reply: &[u8]) -> Vec<u8> {
    let body = [&[unit], reply].concat();
    [body.as_slice(), &CRC.checksum(&body).to_le_bytes()].concat()
}

pub fn exception(function: u8, code: u8) -> Vec<u8> {
    vec![function | 0x80, code]
}

pub fn serve(device: &mut impl Registers, function: u8, data: &[u8]) -> Vec<u8> {
    match answer(device, function, data) {
        Ok(data) => [vec![function], data].concat(),
        Err(code) => exception(function, code),
    }
}

fn answer(device: &mut impl Registers, function: u8, data: &[u8]) -> Result<Vec<u8>, u8> {
    if !device.functions().contains(&function) {
        return Err(BAD_FUNCTION);
    }
    let (head, rest) = data.split_first_chunk::<4>().ok_or(BAD_VALUE)?;
    let (first, count) = (u16::from_be_bytes([head[0], head[1]]), u16::from_be_bytes([head[2], head[3]]));
    let address = |offset| first.checked_add(offset).ok_or(BAD_ADDRESS);
    let table = match function {
        1 | 5 | 15 => Table::Coils,
        2 => Table::Inputs,
        4 => Table::InputRegisters,
        _ => Table::Holding,
    };
    let of_bits = matches!(table, Table::Coils | Table::Inputs);
    let length = if of_bits { usize::from(count).div_ceil(8) } else { usize::from(count) * 2 };
    match (function, rest) {
        (1..=4, []) if (1..=250).contains(&length) => {
            let mut reply = vec![0; 1 + length];
            reply[0] = length as u8;
            for offset in 0..count {
                let (value, place) = (device.read(table, address(offset)?)?, usize::from(offset));
                if of_bits {
                    reply[1 + place / 8] |= u8::from(value != 0) << (place % 8);
                } else {
                    reply[1 + 2 * place..][..2].copy_from_slice(&value.to_be_bytes());
                }
            }
            return Ok(reply);
        }
        (5 | 6, []) => device.write(table, first, count)?,
        (15 | 16, [stated, values @ ..]) if length > 0 && usize::from(*stated) == length && values.len() == length => {
            for offset in 0..count {
                let place = usize::from(offset);
                let value = match of_bits {
                    true => u16::from(values[place / 8] >> (place % 8) & 1) * COIL_ON,
                    false => u16::from_be_bytes([values[2 * place], values[2 * place + 1]]),
                };
                device.write(table, address(offset)?, value)?;
            }
        }
        _ => return Err(BAD_VALUE),
    }
    Ok(head.to_vec())
}

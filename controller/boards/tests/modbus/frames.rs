//! Frames that other programs made, byte for byte.

use pult_boards::modbus::{Failure, Master, Request};
use pult_model::device::Function::*;
use pult_model::device::Register;

use crate::rig::{line, ms};

fn bytes(text: &str) -> Vec<u8> {
    text.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect()
}

fn read(function: pult_model::device::Function, address: u16, count: u16) -> Request {
    Request::read(1, Register { function, address }, count)
}

fn answer(request: &Request, reply: &str) -> Result<Vec<u16>, Failure> {
    let mut master = Master::new(line(9600));
    master.send(ms(0), request.clone()).unwrap();
    assert_eq!(master.send(ms(1), request.clone()), None);
    bytes(reply).into_iter().for_each(|byte| master.receive(ms(20), &[byte]));
    master.outcome(ms(1000)).unwrap().map(|reply| reply.values)
}

#[test]
fn requests_are_those_recorded_and_documented() {
    let write = |function, address, values: &[u16]| Request::write(1, Register { function, address }, values);
    for (request, expected) in [
        (read(ReadCoils, 0, 8), "01 01 00 00 00 08 3D CC"),
        (read(ReadInputs, 0, 8), "01 02 00 00 00 08 79 CC"),
        (read(ReadHolding, 0x32, 2), "01 03 00 32 00 02 65 C4"),
        (read(ReadInputRegisters, 0x40, 1), "01 04 00 40 00 01 30 1E"),
        (write(WriteCoil, 0x200, &[7]), "01 05 02 00 00 07 8D B0"),
        (write(WriteRegister, 1, &[5000]), "01 06 00 01 13 88 D5 5C"),
        (write(WriteCoils, 0, &[1, 0, 0, 0, 0, 0, 1, 0]), "01 0F 00 00 00 08 01 41 3E A5"),
        (write(WriteRegisters, 0x32, &[5]), "01 10 00 32 00 01 02 00 05 62 41"),
        (read(HuanyangParameter, 165, 1), "01 01 03 A5 00 00 2C 6D"),
        (write(HuanyangControl, 0, &[0x11]), "01 03 01 11 30 44"),
        (read(HuanyangStatus, 2, 1), "01 04 03 02 00 00 51 8E"),
        (write(HuanyangFrequency, 0, &[2500]), "01 05 02 09 C4 BF 0F"),
    ] {
        assert_eq!(request.bytes(), bytes(expected));
    }
}

#[test]
fn only_the_reply_to_this_request_is_taken() {
    let two = read(ReadHolding, 0x32, 2);
    assert_eq!(answer(&two, "00 01 03 01 03 04 00 05 00 07 AB F0 FF"), Ok(vec![5, 7]));
    assert_eq!(answer(&two, "01 83 02 C0 F1"), Err(Failure::Exception(2)));
    assert_eq!(answer(&two, ""), Err(Failure::Silence));
    for other in ["01 03 04 00 05 00 07 AB F1", "01 03 04 00 05 00 07 AB", "01 03 02 00 07 F9 86"] {
        assert_eq!(answer(&two, other), Err(Failure::Garbled));
    }
    let write = Request::write(1, Register { function: WriteRegister, address: 1 }, &[5001]);
    assert_eq!(answer(&write, "01 06 00 01 13 88 D5 5C"), Err(Failure::Garbled));
    assert_eq!(answer(&read(HuanyangStatus, 1, 1), "01 04 03 02 00 00 51 8E"), Err(Failure::Garbled));
}

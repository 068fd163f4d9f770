//! The requests that a signal or a command comes to, by its device's map.

use pult_model::device::{Bits, Figure, Function, Order, Register};
use pult_model::problem::board;
use pult_model::{Problem, Rotation};

use super::frame::COIL_ON;
use super::setup::within;
use super::{Command, Device, DriveFigure, Kind, Request, Signal};

/// A module may take a greater figure for something else.
const LONGEST_PULSE: u16 = 0x7FFF;

#[derive(Clone, Debug)]
pub(super) struct Step {
    pub request: Request,
    pub then: Then,
}

/// What is done with a step's reply.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Then {
    GoOn,
    /// The same, but the request is never repeated.
    GoOnOnce,
    /// It is the device's answer to this poll.
    Store(usize),
    Expect(u16),
    ExpectOutput {
        states: Bits,
        index: u16,
        on: bool,
    },
    /// Passes over the write and its read-back that follow, which would wear the device's memory for nothing.
    SkipIf(u16),
}

impl Device {
    pub(super) fn read(&self, register: Register) -> Request {
        Request::read(self.unit, register, 1)
    }

    pub(super) fn hello(&self) -> Step {
        Step { request: self.read(self.map.hello), then: Then::GoOn }
    }

    fn read_bits(&self, bits: Bits) -> Request {
        Request::read(self.unit, bits.read, bits.addresses())
    }

    fn write(&self, Order { register, value }: Order) -> Step {
        let value = if register.function == Function::WriteCoil && value != 0 { COIL_ON } else { value };
        Step { request: Request::write(self.unit, register, &[value]), then: Then::GoOn }
    }

    /// What is polled for a signal. The first gives its value.
    pub(super) fn reads_of(&self, kind: Kind) -> Vec<Request> {
        let map = &self.map;
        let read = match kind {
            Kind::Input(_) => map.inputs.map(|inputs| self.read_bits(inputs)),
            Kind::Output { .. } => map.outputs.map(|outputs| self.read_bits(outputs.states)),
            Kind::Analog(_) => map.analog.map(|analog| Request::read(self.unit, analog.read.register, analog.count)),
            Kind::Counter(number) | Kind::Handwheel(number) => {
                map.counters.map(|counters| self.read(counters.read.plus((number - 1) * counters.step)))
            }
            Kind::Drive => {
                let figures = [DriveFigure::Frequency, DriveFigure::Current, DriveFigure::Fault];
                return figures.iter().filter_map(|which| Some(self.read(self.figure(*which)?.register))).collect();
            }
        };
        read.into_iter().collect()
    }

    pub(super) fn figure(&self, which: DriveFigure) -> Option<Figure> {
        let drive = self.map.drive?;
        match which {
            DriveFigure::Frequency => Some(drive.frequency),
            DriveFigure::Current => drive.current,
            DriveFigure::Fault => drive.fault.map(|register| Figure { register, scale: 1.0 }),
        }
    }

    /// The safe states, and only then the time-out that brings them on. Outputs with no signal are safe when off.
    pub(super) fn settings(&self) -> Vec<Step> {
        let (Some(timeout), Some(link)) = (self.link_timeout, self.map.link_timeout) else { return Vec::new() };
        let mut orders = Vec::new();
        if let Some((outputs, safe)) = self.map.outputs.and_then(|outputs| Some((outputs, outputs.safe?))) {
            orders.extend((1..=outputs.states.count).map(|number| {
                let is_on = self.signals.iter().any(|signal| signal.kind == Kind::Output { number, safe: true });
                Order { register: safe.plus(number - 1), value: if is_on { outputs.on } else { 0 } }
            }));
        }
        orders.extend(link.action);
        let value = (timeout.as_secs_f64() / link.write.scale).round() as u16;
        orders.push(Order { register: link.write.register, value });
        let steps = |order: Order| {
            let read = |then| Step { request: self.read(order.register.for_reading()), then };
            [read(Then::SkipIf(order.value)), self.write(order), read(Then::Expect(order.value))]
        };
        orders.into_iter().flat_map(steps).collect()
    }

    /// Every plan ends in a read, since the reply to a write may be only its echo.
    pub(super) fn plan(&self, signal: &Signal, command: Command) -> Result<Vec<Step>, Problem> {
        let unfit = || board::bus_no_signal(&signal.name);
        if let (Kind::Output { number, safe }, Some(outputs)) = (signal.kind, self.map.outputs) {
            let (states, index) = (outputs.states, number - 1);
            let on = match command {
                Command::Set(on) => on,
                // Where on is the safe state, switching off is no stop: it would open a chuck.
                Command::Stop if !safe => false,
                Command::Pulse(time) => {
                    let pulse = outputs.pulse.ok_or_else(|| self.lacks("outputs.pulse"))?;
                    let value = in_units(signal, time.as_secs_f64(), pulse, 1, LONGEST_PULSE)?;
                    let request = Request::write(self.unit, pulse.register.plus(index), &[value]);
                    return Ok(vec![Step { request, then: Then::GoOnOnce }, self.hello()]);
                }
                _ => return Err(unfit()),
            };
            let order = Order { register: outputs.write.plus(index), value: if on { outputs.on } else { 0 } };
            let read_back = Step { request: self.read_bits(states), then: Then::ExpectOutput { states, index, on } };
            return Ok(vec![self.write(order), read_back]);
        }
        let drive = self.map.drive.filter(|_| signal.kind == Kind::Drive).ok_or_else(unfit)?;
        let (hertz, order) = match command {
            Command::Run(Rotation::Cw, hertz) => (Some(hertz), Some(drive.forward)),
            Command::Run(Rotation::Ccw, hertz) => (Some(hertz), Some(drive.reverse)),
            Command::Run(Rotation::Stopped, _) | Command::Stop => (None, Some(drive.stop)),
            Command::Frequency(hertz) => (Some(hertz), None),
            Command::Set(_) | Command::Pulse(_) => return Err(unfit()),
        };
        let mut steps = Vec::new();
        // The frequency is proved before the start, so that the spindle never starts at an old one.
        if let Some(hertz) = hertz {
            let value = in_units(signal, hertz, drive.set_frequency, 0, u16::MAX)?;
            steps.push(self.write(Order { register: drive.set_frequency.register, value }));
            steps.push(Step { request: self.read(drive.read_back), then: Then::Expect(value) });
        }
        steps.extend(order.into_iter().flat_map(|order| [self.write(order), self.hello()]));
        Ok(steps)
    }
}

fn in_units(signal: &Signal, value: f64, figure: Figure, min: u16, max: u16) -> Result<u16, Problem> {
    within(&signal.name, value, f64::from(min) * figure.scale, f64::from(max) * figure.scale)?;
    Ok((value / figure.scale).round() as u16)
}

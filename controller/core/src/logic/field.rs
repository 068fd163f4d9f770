//! The named signals, on Modbus and on the motion board: reads them, and brings each output to what is wanted.

use std::sync::Arc;
use std::time::Duration;

use pult_boards::WireEvent;
use pult_boards::grbl::{self, Line, Link};
use pult_boards::modbus::{self, Bus, Command, DriveFigure, Event, Health};
use pult_model::Problem;
use pult_model::problem::{board, logic};
use pult_model::profile::logic::{Condition, DeviceSetup, Logic, Motor, Operand, Role, SafeState, SignalId, Source};

use super::buses::{self, DRIVE, bus_of};
use super::{News, Value};

/// An output that its device has refused is left alone for so long.
const REST: Duration = Duration::from_secs(1);

pub struct Field {
    logic: Arc<Logic>,
    buses: Vec<Bus>,
    now: Duration,
    /// A bus has had news since its values were last taken.
    has_news: Vec<bool>,
    pub values: Vec<Value>,
    outputs: Vec<Output>,
    /// By [`pult_model::profile::logic::Fact`].
    pub facts: [bool; 9],
    /// By device: why it cannot be used.
    pub troubles: Vec<Option<Problem>>,
    pub drive: DriveLink,
}

#[derive(Clone, Copy, Default)]
struct Output {
    /// None leaves it as it is.
    wanted: Option<bool>,
    forced: Option<bool>,
    flight: Option<(Sent, bool)>,
    /// A lost device has been told to switch it off, which the bus now repeats by itself.
    is_stop_owed: bool,
    rests_until: Duration,
}

#[derive(Clone, Copy, PartialEq)]
enum Sent {
    Bus(usize, modbus::Ticket),
    Board(grbl::Ticket),
}

/// The spindle's frequency drive.
#[derive(Default)]
pub struct DriveLink {
    pub hertz: Option<f64>,
    pub amperes: Option<f64>,
    /// When they were asked for.
    pub asked_at: Duration,
    flight: Option<(Sent, bool)>,
    /// The last command has failed.
    pub has_failed: bool,
}

impl DriveLink {
    pub fn is_busy(&self) -> bool {
        self.flight.is_some()
    }
}

impl Field {
    pub fn new(logic: Arc<Logic>) -> Result<Self, Problem> {
        let count = logic.signals.len();
        let mut field = Self {
            buses: buses::masters(&logic)?,
            now: Duration::ZERO,
            has_news: vec![false; logic.buses.len()],
            values: vec![Value::Unknown; count],
            outputs: vec![Output::default(); count],
            facts: Default::default(),
            troubles: logic.devices.iter().map(|device| Some(board::bus_connecting(&device.name))).collect(),
            drive: DriveLink::default(),
            logic,
        };
        // An earlier host may have died and left them on.
        field.logic.signal_ids().for_each(|id| field.make_safe(id));
        Ok(field)
    }

    pub fn receive(&mut self, now: Duration, bus: usize, event: WireEvent) {
        let is_gone = |problem: &Problem| {
            [board::port_lost(""), board::port_missing("")].iter().any(|it| it.code == problem.code)
        };
        let event = match event {
            // As it stands it speaks of the motion board.
            WireEvent::Down(problem) if is_gone(&problem) => {
                let path = problem.argument("path").cloned().unwrap_or("".into());
                WireEvent::Down(board::bus_lost(&self.logic.buses[bus].name, path))
            }
            event => event,
        };
        self.buses[bus].receive(now, event);
        self.has_news[bus] = true;
    }

    /// Each request with its bus, and whether it is a poll.
    pub fn take_output(&mut self) -> impl Iterator<Item = (usize, bool, Vec<u8>)> {
        let requests =
            self.buses.iter_mut().enumerate().map(|(index, bus)| (index, bus.is_polling(), bus.take_output()));
        requests.filter(|(.., bytes)| !bytes.is_empty())
    }

    /// In the order of the profile's devices.
    pub fn health(&self) -> Vec<Health> {
        let of = |device: &DeviceSetup| self.buses[device.bus].devices().find(|(name, ..)| *name == device.name);
        self.logic.devices.iter().map(|device| of(device).map(|(_, health, _)| health).unwrap_or_default()).collect()
    }

    pub fn bit(&self, id: SignalId) -> Option<bool> {
        self.values[id.0].bit()
    }

    /// Since the input was asked for; none for one of the motion board, which has its own watch on silence.
    pub fn age_of(&self, id: SignalId) -> Option<Duration> {
        let reading = self.buses[bus_of(&self.logic, id)?].bit(&self.logic.signal(id).name);
        Some(reading.map_or(Duration::MAX, |reading| reading.age))
    }

    /// None where it hangs on a signal that cannot be read.
    pub fn holds(&self, condition: &Condition) -> Option<bool> {
        condition.holds(|operand| match operand {
            Operand::Signal(id) => self.bit(id),
            Operand::Fact(fact) => Some(self.facts[fact as usize]),
        })
    }

    /// Whether the machine has this sensor, and it is known to be on.
    pub fn shows(&self, condition: &Option<Condition>) -> bool {
        condition.as_ref().and_then(|condition| self.holds(condition)) == Some(true)
    }

    pub fn reading_time<'a>(&self, conditions: impl IntoIterator<Item = &'a Condition>) -> Duration {
        buses::reading_time(&self.logic, &self.buses, conditions.into_iter().flat_map(Condition::signals))
    }

    pub fn set(&mut self, id: impl Into<Option<SignalId>>, on: bool) {
        id.into().into_iter().for_each(|id| self.outputs[id.0].wanted = Some(on));
    }

    /// Whether the output has been read back so.
    pub fn is_set(&self, id: SignalId, on: bool) -> bool {
        self.outputs[id.0].flight.is_none() && self.bit(id) == Some(on)
    }

    /// Clamps and clutches stay as they are, and are never switched again unasked.
    pub fn make_safe(&mut self, id: SignalId) {
        let signal = self.logic.signal(id);
        self.outputs[id.0].forced = None;
        self.outputs[id.0].wanted = match (&signal.role, signal.safe) {
            _ if !signal.is_output() => None,
            (Role::Clamp | Role::Clutch, _) | (_, SafeState::Keep) => None,
            (_, safe) => Some(safe == SafeState::On),
        };
    }

    pub fn force(&mut self, id: SignalId, on: bool) {
        let before = self.bit(id);
        let output = &mut self.outputs[id.0];
        (output.wanted, output.forced) = (output.wanted.or(before), Some(on));
    }

    pub fn release(&mut self) {
        self.outputs.iter_mut().for_each(|output| output.forced = None);
    }

    pub fn forced(&self) -> impl Iterator<Item = (SignalId, bool)> {
        self.logic.signal_ids().filter_map(|id| Some((id, self.outputs[id.0].forced?)))
    }

    /// Whether every output that can be reached is as it is wanted.
    pub fn is_settled(&self) -> bool {
        let differs = |(output, value): (&Output, &Value)| output.wanted.zip(value.bit()).is_some_and(|(a, b)| a != b);
        !self.drive.is_busy() && !self.outputs.iter().zip(&self.values).any(differs)
    }

    pub fn command_drive(&mut self, command: Command) {
        let Motor::Vfd(vfd) = self.logic.spindle.motor else { return };
        let bus = self.logic.devices[vfd.device].bus;
        let ticket = self.buses[bus].command(DRIVE, command);
        self.drive.has_failed = ticket.is_err();
        self.drive.flight = ticket.ok().map(|ticket| (Sent::Bus(bus, ticket), command != Command::Stop));
    }

    /// Takes in what the buses and the board have to tell.
    pub fn read(&mut self, now: Duration, link: &Link, news: &mut Vec<News>) {
        self.now = now;
        for bus in 0..self.buses.len() {
            self.buses[bus].tick(now);
            while let Some(event) = self.buses[bus].next_event() {
                self.has_news[bus] = true;
                self.on_event(bus, event, news);
            }
            if std::mem::take(&mut self.has_news[bus]) {
                self.take_values(bus);
            }
        }
        for (place, signal) in self.logic.signals.iter().enumerate() {
            let (value, output) = (&mut self.values[place], &mut self.outputs[place]);
            match (signal.source, output.flight) {
                (Source::Pin(letter), _) => {
                    let is_active = link.status().map(|status| status.pins.contains(letter));
                    *value = is_active.map_or(Value::Unknown, |is_active| Value::Bit(is_active != signal.inverted));
                }
                // Whether a reset clears it hangs on the board's driver.
                (Source::Aux(_), _) if !link.is_ready() => (*value, output.flight) = (Value::Unknown, None),
                (_, Some((Sent::Board(ticket), on))) if link.is_answered(ticket) => {
                    (*value, output.flight) = (Value::Bit(on), None);
                }
                _ => {}
            }
        }
    }

    fn on_event(&mut self, bus: usize, event: Event, news: &mut Vec<News>) {
        let place = |name: &str| self.logic.devices.iter().position(|device| device.name == name);
        match event {
            Event::Ready { .. } => {}
            Event::Trouble { device, problem } => {
                let Some(device) = place(&device) else { return };
                news.push(News::Trouble { device, problem, was_ready: self.troubles[device].is_none() });
                self.forget(Some(device));
            }
            Event::Turned { signal, counts } => {
                news.extend(self.logic.find(&signal).map(|id| News::Turned(id, counts)))
            }
            Event::Ended { ticket, result } => {
                let is_it = |flight: &mut (Sent, bool)| flight.0 == Sent::Bus(bus, ticket);
                let problem = result.err();
                let mut was_awaited = false;
                if let Some((_, starts)) = self.drive.flight.take_if(is_it) {
                    (self.drive.has_failed, was_awaited) = (problem.is_some(), starts);
                }
                for output in &mut self.outputs {
                    if output.flight.take_if(is_it).is_some() && problem.as_ref().is_some_and(Problem::is_error) {
                        (output.rests_until, was_awaited) = (self.now + REST, !output.is_stop_owed);
                    }
                }
                news.extend(problem.filter(|problem| was_awaited && problem.is_error()).map(News::Failed));
            }
        }
    }

    /// Nothing that was wanted of a lost device, or with none of the motion board, is done when it returns.
    pub fn forget(&mut self, device: Option<usize>) {
        for id in self.logic.signal_ids() {
            if self.logic.signal(id).device() == device {
                self.make_safe(id);
            }
        }
    }

    fn take_values(&mut self, index: usize) {
        let (bus, logic) = (&self.buses[index], &self.logic);
        for id in logic.signal_ids().filter(|id| bus_of(logic, *id) == Some(index)) {
            let signal = logic.signal(id);
            let value = match signal.is_bit() {
                true => bus.bit(&signal.name).map(|reading| Value::Bit(reading.value != signal.inverted)),
                false => bus.figure(&signal.name).map(|reading| Value::Figure(reading.value)),
            };
            self.values[id.0] = value.unwrap_or(Value::Unknown);
        }
        let troubles = self.troubles.iter_mut().zip(&logic.devices).filter(|(_, device)| device.bus == index);
        troubles.zip(bus.devices()).for_each(|((trouble, _), (.., problem))| *trouble = problem);
        if matches!(logic.spindle.motor, Motor::Vfd(vfd) if logic.devices[vfd.device].bus == index) {
            let figure = |which| bus.drive(DRIVE, which).map(|reading| reading.value);
            (self.drive.hertz, self.drive.amperes) = (figure(DriveFigure::Frequency), figure(DriveFigure::Current));
            let age = bus.drive(DRIVE, DriveFigure::Current).map_or(Duration::MAX, |reading| reading.age);
            self.drive.asked_at = self.now.saturating_sub(age);
        }
    }

    /// Sends what differs. `link` is given while the board can take a line at once.
    pub fn write(&mut self, mut link: Option<&mut Link>) {
        for (place, signal) in self.logic.signals.iter().enumerate() {
            let (output, value) = (&mut self.outputs[place], self.values[place].bit());
            let Some(on) = output.forced.or(output.wanted) else { continue };
            output.is_stop_owed &= value.is_none();
            // A stop passes the queue, and is repeated until it is taken.
            let is_stop = !on && signal.safe != SafeState::On && signal.role != Role::Clamp;
            let is_due = match (output.flight, signal.source) {
                (Some((Sent::Bus(..), true)), _) => is_stop,
                (Some(_), _) => false,
                (None, Source::Device(..)) if value.is_none() => is_stop && !output.is_stop_owed,
                (None, _) => value != Some(on) && (is_stop || self.now >= output.rests_until),
            };
            let sent = match signal.source {
                _ if !is_due => continue,
                Source::Device(device, _) => {
                    let bus = self.logic.devices[device].bus;
                    output.is_stop_owed = value.is_none();
                    let command = if is_stop { Command::Stop } else { Command::Set(on) };
                    self.buses[bus].command(&signal.name, command).ok().map(|ticket| Sent::Bus(bus, ticket))
                }
                Source::Aux(number) => {
                    link.as_mut().and_then(|it| it.send(Line::Output { number, on })).map(Sent::Board)
                }
                Source::Pin(_) => None,
            };
            output.flight = sent.map(|sent| (sent, on));
        }
    }

    /// Why the profile's signals cannot be had on this board.
    pub fn lacks_on(&self, link: &Link) -> Option<Problem> {
        link.info().filter(|board| board.firmware == pult_model::profile::Firmware::Grbl)?;
        let on_board = self.logic.signals.iter().find(|signal| matches!(signal.source, Source::Aux(_)))?;
        Some(logic::no_aux(&on_board.name))
    }
}

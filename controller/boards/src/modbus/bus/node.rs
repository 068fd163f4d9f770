//! What is known of one device: whether it answers, and its latest readings.

use std::time::Duration;

use pult_model::Problem;
use pult_model::problem::board;

use super::{DriveFigure, Event, Health, Reading};
use crate::modbus::plan::{Step, Then};
use crate::modbus::{Device, Kind, Request};

/// Every device is asked something at least this often.
const KEEP_ALIVE: Duration = Duration::from_secs(1);
/// A handwheel read later than this beyond its period has been turned for a move that is no longer wanted.
const HANDWHEEL_GAP: Duration = Duration::from_millis(200);
/// Counts a second: more than ten turns of a wheel of 400. A greater jump is no hand's work.
const FASTEST_HAND: f64 = 5000.0;

#[derive(Debug)]
pub(super) struct Node {
    pub device: Device,
    pub polls: Vec<Poll>,
    /// Why it does not count as answering.
    pub absence: Option<Problem>,
    pub is_reported: bool,
    /// The trip of a drive.
    pub fault: Option<Problem>,
    /// Exchanges that have failed in a row.
    pub misses: u8,
    /// Until then a late reply may come, which could pass for that of the next request.
    pub rests_until: Duration,
    /// By signal: a stop has been asked for and not yet confirmed.
    pub owes_stop: Vec<bool>,
    /// By signal: the state in which a command has left an output.
    pub expected: Vec<Option<bool>>,
    pub health: Health,
}

#[derive(Debug)]
pub(super) struct Poll {
    pub request: Request,
    pub period: Duration,
    sample: Option<Sample>,
    /// No exchange with the device has failed since the sample, so it cannot have restarted.
    pub is_unbroken: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Sample {
    pub values: Vec<u16>,
    pub asked: Duration,
}

impl Node {
    pub fn new(device: Device) -> Self {
        let mut polls: Vec<Poll> = Vec::new();
        let mut want = |request, period| match polls.iter_mut().find(|poll| poll.request == request) {
            Some(poll) => poll.period = poll.period.min(period),
            None => polls.push(Poll { request, period, sample: None, is_unbroken: false }),
        };
        for signal in &device.signals {
            device.reads_of(signal.kind).into_iter().for_each(|request| want(request, signal.period));
        }
        let keep_alive = device.link_timeout.map_or(KEEP_ALIVE, |timeout| KEEP_ALIVE.min(timeout / 3));
        if device.signals.iter().all(|signal| signal.period > keep_alive) {
            want(device.hello().request, keep_alive);
        }
        Self {
            polls,
            absence: Some(board::bus_connecting(&device.name)),
            is_reported: false,
            fault: None,
            misses: 0,
            rests_until: Duration::ZERO,
            owes_stop: vec![false; device.signals.len()],
            expected: vec![None; device.signals.len()],
            health: Health::default(),
            device,
        }
    }

    pub fn trouble(&self) -> Option<Problem> {
        self.absence.clone().or_else(|| self.fault.clone())
    }

    pub fn shortest_period(&self) -> Duration {
        self.polls.iter().map(|poll| poll.period).min().unwrap_or(KEEP_ALIVE)
    }

    pub fn poll_step(&self, poll: usize) -> Step {
        Step { request: self.polls[poll].request.clone(), then: Then::Store(poll) }
    }

    pub fn event(&self, problem: Option<Problem>) -> Event {
        let device = self.device.name.clone();
        match problem {
            Some(problem) => Event::Trouble { device, problem },
            None => Event::Ready { device },
        }
    }

    /// Keeps the answer to a read, if that read is polled, and says what follows from it.
    pub fn store(&mut self, request: &Request, sample: &Sample) -> Vec<Event> {
        let Some(poll) = self.polls.iter_mut().find(|poll| poll.request == *request) else { return Vec::new() };
        let before = poll.sample.replace(sample.clone()).filter(|_| poll.is_unbroken && self.absence.is_none());
        poll.is_unbroken = true;
        let mut events = Vec::new();
        for (place, signal) in self.device.signals.iter().enumerate() {
            if !self.device.reads_of(signal.kind).contains(request) {
                continue;
            }
            if let (Kind::Handwheel(_), Some(before)) = (signal.kind, &before) {
                let counts = turn(before, sample, signal.period).filter(|counts| *counts != 0);
                events.extend(counts.map(|counts| Event::Turned { signal: signal.name.clone(), counts }));
            }
            let state = self.bit(place, sample.asked).map(|reading| reading.value);
            if self.expected[place].take_if(|expected| state == Some(!*expected)).is_some() {
                events.push(self.event(Some(board::bus_output_changed(&self.device.name, &signal.name))));
            }
        }
        events
    }

    /// The trip that a drive's last reading shows.
    pub fn read_fault(&self, now: Duration) -> Option<Problem> {
        let code = self.drive(DriveFigure::Fault, now)?.value;
        (code != 0.0).then(|| board::bus_drive_tripped(&self.device.name, code))
    }

    pub fn bit(&self, signal: usize, now: Duration) -> Option<Reading<bool>> {
        let kind = self.device.signals[signal].kind;
        let (bits, number) = match kind {
            Kind::Input(number) => (self.device.map.inputs?, number),
            Kind::Output { number, .. } => (self.device.map.outputs?.states, number),
            _ => return None,
        };
        self.reading(self.device.reads_of(kind).first()?, now, |values| bits.pick(values, number - 1))
    }

    pub fn figure(&self, signal: usize, now: Duration) -> Option<Reading<f64>> {
        let kind = self.device.signals[signal].kind;
        let (place, scale) = match kind {
            Kind::Analog(number) => (number - 1, self.device.map.analog?.read.scale),
            Kind::Counter(_) | Kind::Handwheel(_) => (0, 1.0),
            _ => return None,
        };
        self.scaled(self.device.reads_of(kind).first()?, place, scale, now)
    }

    pub fn drive(&self, which: DriveFigure, now: Duration) -> Option<Reading<f64>> {
        let figure = self.device.figure(which)?;
        self.scaled(&self.device.read(figure.register), 0, figure.scale, now)
    }

    fn scaled(&self, request: &Request, place: u16, scale: f64, now: Duration) -> Option<Reading<f64>> {
        self.reading(request, now, |values| Some(f64::from(*values.get(usize::from(place))?) * scale))
    }

    fn reading<T>(&self, read: &Request, now: Duration, pick: impl Fn(&[u16]) -> Option<T>) -> Option<Reading<T>> {
        let poll = self.polls.iter().find(|poll| poll.request == *read).filter(|_| self.absence.is_none())?;
        let sample = poll.sample.as_ref()?;
        Some(Reading { value: pick(&sample.values)?, age: now.saturating_sub(sample.asked) })
    }
}

/// The counts between two readings of a wrapping counter, unless they are to be dropped.
fn turn(before: &Sample, after: &Sample, period: Duration) -> Option<i32> {
    let counts = i32::from(after.values.first()?.wrapping_sub(*before.values.first()?) as i16);
    let time = after.asked.saturating_sub(before.asked);
    let is_by_hand = f64::from(counts.abs()) <= FASTEST_HAND * time.as_secs_f64();
    (time <= period + HANDWHEEL_GAP && is_by_hand).then_some(counts)
}

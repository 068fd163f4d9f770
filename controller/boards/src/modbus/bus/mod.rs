//! A bus in named signals: what its user asks and is told.

mod node;
mod replies;
mod schedule;

use std::collections::VecDeque;
use std::time::Duration;

use pult_model::problem::board;
use pult_model::{Problem, Rotation};

use self::node::Node;
use self::schedule::{Job, Purpose, Task};
use super::setup::{self, within};
use super::{Device, Kind, Line, Master};
use crate::WireEvent;

/// Call [`Bus::receive`] with what has happened on the wire and then [`Bus::tick`], about every millisecond;
/// act on [`Bus::next_event`], and write [`Bus::take_output`] to the wire.
#[derive(Debug)]
pub struct Bus {
    line: Line,
    master: Master,
    nodes: Vec<Node>,
    now: Duration,
    is_open: bool,
    tasks: Vec<Task>,
    flight: Option<schedule::Flight>,
    /// Commands and polls take turns, so that neither starves the other.
    is_polls_turn: bool,
    last_ticket: u64,
    output: Vec<u8>,
    events: VecDeque<Event>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Set(bool),
    /// Switches an output on for a time that the module itself counts.
    Pulse(Duration),
    /// Sets a drive's frequency, in hertz, and then starts it.
    Run(Rotation, f64),
    /// Changes the frequency, and never starts a drive that stands.
    Frequency(f64),
    /// Stops a drive or switches an output off. It passes everything queued and cancels its signal's other commands.
    /// If it fails, it is sent again until the device takes it. Asked for again meanwhile, it keeps its ticket.
    Stop,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ticket(u64);

#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    /// The device answers, has its settings, has been read whole and has no fault.
    Ready { device: String },
    /// The device is lost, has tripped, or has changed an output by itself. Each is told once.
    Trouble { device: String, problem: Problem },
    /// Every ticket ends in exactly one of these. A command that failed may still have acted.
    Ended { ticket: Ticket, result: Result<(), Problem> },
    /// A handwheel has been turned since its last reading.
    Turned { signal: String, counts: i32 },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reading<T> {
    pub value: T,
    /// Since it was asked for.
    pub age: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DriveFigure {
    /// The output frequency, in hertz.
    Frequency,
    /// In amperes.
    Current,
    /// The drive's own code, or zero.
    Fault,
}

/// The greatest age of a signal's reading while its device answers and commands keep coming. Stops add to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PollingTime {
    /// While every device answers within the line's turnaround.
    pub sound: Duration,
    /// Even if all the others are silent.
    pub worst: Duration,
}

/// Counts of one device's exchanges.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Health {
    pub requests: u64,
    pub replies: u64,
    pub exceptions: u64,
    pub timeouts: u64,
    /// Replies with a bad CRC or the wrong echo, and mere noise.
    pub garbled: u64,
    pub retries: u64,
}

impl Bus {
    pub fn new(line: Line, devices: Vec<Device>) -> Result<Self, Problem> {
        setup::check(&line, &devices)?;
        let bus = Self {
            line,
            master: Master::new(line),
            nodes: devices.into_iter().map(Node::new).collect(),
            now: Duration::ZERO,
            is_open: false,
            tasks: Vec::new(),
            flight: None,
            is_polls_turn: false,
            last_ticket: 0,
            output: Vec::new(),
            events: VecDeque::new(),
        };
        for node in &bus.nodes {
            if let Some((timeout, link)) = node.device.link_timeout.zip(node.device.map.link_timeout) {
                // Or the device would time out on a sound bus.
                let least = bus.time_to_poll(node, node.shortest_period()).sound;
                within(&node.device.timeout_name(), timeout.as_secs_f64(), least.as_secs_f64(), link.max)?;
            }
        }
        Ok(bus)
    }

    pub fn receive(&mut self, now: Duration, event: WireEvent) {
        self.now = now;
        match event {
            WireEvent::Bytes(bytes) => self.master.receive(now, &bytes),
            WireEvent::Opened => {
                self.is_open = true;
                for index in 0..self.nodes.len() {
                    self.nodes[index].is_reported = false;
                    self.greet(index, now);
                }
            }
            WireEvent::Down(problem) => {
                self.is_open = false;
                self.master.abandon();
                self.flight = None;
                self.output.clear();
                for index in 0..self.nodes.len() {
                    self.lose(index, &problem);
                }
                self.end_jobs(&problem, |_, _| true);
            }
        }
    }

    pub fn tick(&mut self, now: Duration) {
        self.now = now;
        if let Some(outcome) = self.master.outcome(now) {
            self.conclude(outcome);
        }
        if self.is_open && self.master.is_free(now) {
            self.send_next();
        }
    }

    pub fn take_output(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.output)
    }

    pub fn next_event(&mut self) -> Option<Event> {
        self.events.pop_front()
    }

    /// A device's commands are carried out in their order. Only a stop is taken for a device that is not ready.
    pub fn command(&mut self, name: &str, command: Command) -> Result<Ticket, Problem> {
        let (index, signal) = self.find(name).ok_or_else(|| board::bus_no_signal(name))?;
        let node = &self.nodes[index];
        let steps = node.device.plan(&node.device.signals[signal], command)?;
        let command = if matches!(command, Command::Run(Rotation::Stopped, _)) { Command::Stop } else { command };
        let trouble = node.trouble();
        if let Some(problem) = trouble.as_ref().filter(|_| command != Command::Stop) {
            return Err(problem.clone());
        }
        self.end_jobs(&board::bus_cancelled(name), |task, job| {
            let replaces = match (command, job.command) {
                (Command::Stop, earlier) => earlier != Command::Stop,
                // A changing speed must not pile up.
                (Command::Frequency(_), Command::Frequency(_)) => !task.is_begun,
                _ => false,
            };
            (task.node, job.signal) == (index, signal) && replaces
        });
        let mut jobs = self.tasks.iter().filter(|task| task.node == index && task.is_stop()).filter_map(Task::job);
        if let Some(stop) = jobs.find(|job| job.signal == signal && command == Command::Stop) {
            return Ok(stop.ticket);
        }
        self.last_ticket += 1;
        let ticket = Ticket(self.last_ticket);
        let job = Job { ticket, signal, command, asked: self.now };
        self.tasks.push(Task::new(index, Purpose::Job(job), steps, self.now));
        if let Some(problem) = trouble.filter(|_| !self.is_open) {
            self.end_jobs(&problem, |_, _| true);
        }
        Ok(ticket)
    }

    /// Drops every command that has not ended, but for the stops.
    pub fn cancel(&mut self) {
        self.end_jobs_with(board::bus_cancelled, |_, job| job.command != Command::Stop);
    }

    /// An input, or an output as it was read back. Like every reading, none while its device is lost.
    pub fn bit(&self, name: &str) -> Option<Reading<bool>> {
        let (index, signal) = self.find(name)?;
        self.nodes[index].bit(signal, self.now)
    }

    /// An analog input, or a counter's low sixteen bits.
    pub fn figure(&self, name: &str) -> Option<Reading<f64>> {
        let (index, signal) = self.find(name)?;
        self.nodes[index].figure(signal, self.now)
    }

    pub fn drive(&self, name: &str, which: DriveFigure) -> Option<Reading<f64>> {
        let (index, signal) = self.find(name)?;
        let node = &self.nodes[index];
        node.drive(which, self.now).filter(|_| node.device.signals[signal].kind == Kind::Drive)
    }

    /// Known before the port is opened.
    pub fn polling_time(&self, name: &str) -> Option<PollingTime> {
        let (index, signal) = self.find(name)?;
        let node = &self.nodes[index];
        Some(self.time_to_poll(node, node.device.signals[signal].period))
    }

    /// Each device's name, its counts, and why it is not ready.
    pub fn devices(&self) -> impl Iterator<Item = (&str, Health, Option<Problem>)> {
        self.nodes.iter().map(|node| (node.device.name.as_str(), node.health, node.trouble()))
    }

    /// Bytes that were no part of a reply.
    pub fn stray_bytes(&self) -> u64 {
        self.master.stray_bytes()
    }

    fn find(&self, name: &str) -> Option<(usize, usize)> {
        let place = |node: &Node| node.device.signals.iter().position(|signal| signal.name == name);
        self.nodes.iter().enumerate().find_map(|(index, node)| Some((index, place(node)?)))
    }
}

//! The board, the iron and the cable, on one clock.

use std::time::Duration;

use pult_model::blank::Blank;
use pult_model::profile::logic::ClampKind;
use pult_model::tables::{Feature, Shape, Tool};
use pult_model::{Axis, Coolant, MachinePoint, Profile, Rotation, Tables};

use crate::board::Board;
use crate::cable::Lane;
use crate::plant::Plant;
use crate::workpiece::{Edge, Toll, Workpiece};
use crate::{Action, Gauge};

/// The board waits when it has more than this to say.
const TRANSMIT_BYTES: usize = 104;

/// The end of an executed block, or a place where motion stopped. Homing leaves only the place where it ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Waypoint {
    pub point: MachinePoint,
    pub rapid: bool,
    pub jog: bool,
    /// The rate that the move was heading for, with its override and within the axes' limits, mm/min.
    pub feed: f64,
    /// With its override; zero while the spindle stands.
    pub spindle_rpm: f64,
    pub at: Duration,
}

/// A machine just switched on, with its cable in.
#[derive(Debug)]
pub struct VirtualMachine {
    board: Board,
    plant: Plant,
    workpiece: Workpiece,
    to_board: Lane,
    to_host: Lane,
    bytes_heard: u64,
    arrived: Vec<u8>,
    cable_in: bool,
    silent: bool,
}

impl VirtualMachine {
    pub fn new(profile: &Profile) -> Self {
        Self {
            board: Board::new(profile),
            plant: Plant::new(profile),
            workpiece: Workpiece::default(),
            to_board: Lane::new(profile.board.baud),
            to_host: Lane::new(profile.board.baud),
            bytes_heard: 0,
            arrived: Vec::new(),
            cable_in: true,
            silent: false,
        }
    }

    /// Puts bytes on the wire at the time of the last [`Self::advance`].
    pub fn write(&mut self, bytes: &[u8]) {
        if self.cable_in {
            self.to_board.send(self.board.now, bytes);
        }
    }

    /// Lets time pass until `now`. The size of the steps makes no difference, and time never runs back.
    pub fn advance(&mut self, now: Duration) {
        while let Some(next) = self.next_event().filter(|next| *next <= now) {
            self.pass_to(next);
            self.board.finish_segment();
            if self.plant.next_step() == Some(next) {
                self.step_plant();
            }
            if let Some(byte) = self.to_board.take_arrived(next) {
                self.board.receive(byte);
                self.bytes_heard += 1;
            }
            self.let_board_work();
        }
        self.pass_to(now.max(self.board.now));
        self.plant.advance_buses(self.board.now);
    }

    /// The same as [`Self::write`], for one of the profile's Modbus buses.
    pub fn write_bus(&mut self, bus: usize, bytes: &[u8]) {
        if !bytes.is_empty() {
            self.plant.write(bus, bytes);
        }
    }

    pub fn read_bus(&mut self, bus: usize) -> Vec<u8> {
        self.plant.read(bus)
    }

    pub fn bus_cable_in(&self, bus: usize) -> bool {
        self.plant.cable_in(bus)
    }

    /// What has reached the host since the last call.
    pub fn read(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.arrived)
    }

    pub fn act(&mut self, action: Action) {
        self.try_act(action);
    }

    /// Returns whether the machine has what the action names.
    pub fn try_act(&mut self, action: Action) -> bool {
        match action {
            Action::Plant(action) => return self.plant.act(action),
            Action::Cable { plugged } if plugged == self.cable_in => {}
            Action::Cable { plugged } => {
                self.cable_in = plugged;
                self.to_board.clear();
                self.arrived.clear();
                if plugged && self.board.habits.restarts_on_open {
                    self.restart();
                }
            }
            Action::Restart => self.restart(),
            Action::Limit { axis, closed } => self.board.hold_switch(axis, closed),
            Action::Door { open } => {
                let is_on_board = !self.plant.set_door(open);
                self.board.set_door(open && is_on_board);
            }
            Action::EmergencyStop { pressed } => {
                self.plant.set_emergency_stop(pressed);
                self.board.set_emergency_stop(pressed);
            }
            Action::Silence { on } => self.silent = on,
            Action::Refuse(error) => self.board.refuse_next = Some(error),
            Action::Alarm(number) => self.board.fault(number),
            Action::Setting { name, value } => self.board.force_setting(&name, &value),
            Action::Noise(text) => self.board.say(&text),
            Action::ProbeLevel(level) => self.board.mechanics.probe_level = level,
            Action::Place(thing) => self.board.mechanics.place(thing),
            Action::ToolLength(axis, length) => self.board.mechanics.set_tool_length(axis, length),
            Action::Backlash(axis, play) => self.board.mechanics.set_play(axis, play),
            Action::HomingSwitch { present } => self.board.mechanics.switches_present = present,
            Action::Bar(diameter) => self.board.mechanics.bar.chuck(diameter),
            Action::Workpiece(change) => self.workpiece.change(change),
            Action::Mount(tool) => self.board.mechanics.bar.mount(tool),
            Action::Wear { tool, diameter } => self.board.mechanics.bar.wear(tool, diameter),
        }
        self.let_board_work();
        true
    }

    pub fn cable_in(&self) -> bool {
        self.cable_in
    }

    /// A power cycle. The slides stay, and the board counts from zero there.
    pub fn restart(&mut self) {
        self.to_host.clear();
        self.board.aux_outputs = 0;
        self.board.power_on();
    }

    /// As the board counts it.
    pub fn position(&self) -> MachinePoint {
        MachinePoint(self.board.position())
    }

    /// Where the slides really are, in the coordinates that homing gives. No board can tell this.
    pub fn slides(&self) -> MachinePoint {
        MachinePoint(self.board.mechanics.slides_at(self.board.position()))
    }

    /// A size of the bar as it has been cut.
    pub fn measure(&self, gauge: Gauge) -> Option<f64> {
        self.board.mechanics.bar.measure(gauge)
    }

    /// As an operator would: a fresh blank, and tools that are as the table says.
    pub fn load_part(&mut self, blank: Option<&Blank>, tables: &Tables) {
        let edge = |tool: &Tool| match tool.shape {
            Shape::Outside => Some(Edge::Turning(tool.form.get(Feature::Lead).unwrap_or(90.0))),
            shape => (shape == Shape::Grooving).then_some(Edge::Blade),
        };
        self.workpiece.edges = tables.tools.iter().filter_map(|(number, tool)| Some((*number, edge(tool)?))).collect();
        self.workpiece.put_in(if let Some(Blank::Round { steps, face, .. }) = blank {
            (steps.clone(), *face)
        } else {
            Default::default()
        });
    }

    pub fn toll(&self) -> Toll {
        self.workpiece.toll
    }

    /// Of the blank that loads the spindle.
    pub fn diameter_at(&self, z: f64) -> Option<f64> {
        self.workpiece.diameter_at(z)
    }

    pub fn is_moving(&self) -> bool {
        self.board.is_moving()
    }

    /// The direction, and the speed in rpm with its override.
    pub fn spindle(&self) -> (Rotation, f64) {
        match self.plant.spindle_rpm() {
            Some(0.0) => (Rotation::Stopped, 0.0),
            Some(rpm) => (if rpm > 0.0 { Rotation::Cw } else { Rotation::Ccw }, rpm.abs().round()),
            None if self.board.mechanics.emergency_stop => (Rotation::Stopped, 0.0),
            None => self.board.spindle(),
        }
    }

    pub fn coolant(&self) -> Coolant {
        let (own, [flood, mist]) = (self.board.coolant(), self.plant.pumps());
        Coolant { flood: flood.unwrap_or(own.flood), mist: mist.unwrap_or(own.mist) }
    }

    /// An input or an output of the profile, at its terminal.
    pub fn signal(&self, name: &str) -> Option<bool> {
        self.plant.signal(name)
    }

    pub fn is_clamped(&self, kind: ClampKind) -> Option<bool> {
        self.plant.is_clamped(kind)
    }

    /// What has been done to the mechanisms that would break real ones.
    pub fn abuses(&self) -> &[&'static str] {
        &self.plant.abuses
    }

    /// The tool at work. It is 1 at first, and 0 while a turret is not clamped.
    pub fn tool(&self) -> u32 {
        self.board.mechanics.tool
    }

    /// Feed, rapid and spindle, in per cent.
    pub fn overrides(&self) -> [u8; 3] {
        self.board.overrides.per_cent()
    }

    /// Bytes that came while the receive buffer was full, or while grbl was writing its storage.
    pub fn lost_bytes(&self) -> u64 {
        self.board.tally.lost_bytes
    }

    /// Lines answered with `error:`.
    pub fn errors(&self) -> u64 {
        self.board.tally.errors
    }

    pub fn bytes_heard(&self) -> u64 {
        self.bytes_heard
    }

    pub fn is_planner_full(&self) -> bool {
        self.board.is_planner_full()
    }

    pub fn eeprom_writes(&self) -> u64 {
        self.board.tally.eeprom_writes
    }

    pub fn record_path(&mut self, on: bool) {
        self.board.tally.recording = on;
    }

    pub fn take_path(&mut self) -> Vec<Waypoint> {
        std::mem::take(&mut self.board.tally.path)
    }

    fn next_event(&self) -> Option<Duration> {
        let board_free = self.to_host.drains_to(TRANSMIT_BYTES).or(self.board.next_timer());
        let events = [self.to_board.next_arrival(), self.board.segment_ends(), board_free, self.plant.next_step()];
        events.into_iter().flatten().min()
    }

    fn step_plant(&mut self) {
        let (rotation, rpm) = self.board.spindle();
        self.plant.step(if rotation == Rotation::Ccw { -rpm } else { rpm }, self.board.aux_outputs);
        let (count, mechanics) = (self.board.position(), &mut self.board.mechanics);
        if mechanics.drives_are_off != self.plant.drives_are_off() {
            mechanics.follow(count);
            mechanics.drives_are_off = !mechanics.drives_are_off;
        }
        mechanics.tool = self.plant.tool().unwrap_or(mechanics.tool);
        (mechanics.shaft_rpm, mechanics.pins) = (self.plant.spindle_rpm().map(f64::abs), self.plant.pins());
        let (tip, rpm) =
            (mechanics.bar.tip(mechanics.slides_at(count), mechanics.tool), mechanics.shaft_rpm.unwrap_or(0.0));
        let watts = self.workpiece.cut(mechanics.tool, [tip[Axis::Z], tip[Axis::X]], rpm, Plant::STEP.as_secs_f64());
        self.plant.load_spindle(watts);
    }

    fn pass_to(&mut self, now: Duration) {
        self.board.now = now;
        while let Some(byte) = self.to_host.take_arrived(now) {
            if self.cable_in && !self.silent {
                self.arrived.push(byte);
            }
        }
    }

    fn let_board_work(&mut self) {
        loop {
            self.to_host.send(self.board.now, &self.board.said);
            self.board.said.clear();
            if self.to_host.drains_to(TRANSMIT_BYTES).is_some() || !self.board.work() {
                break;
            }
        }
    }
}

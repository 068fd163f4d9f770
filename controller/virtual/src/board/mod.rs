//! The firmware. Interrupts act at once ([`Board::receive`], [`Board::finish_segment`]); the main loop
//! ([`Board::work`]) does one line at a time, and answers it when the line's last task is done.

mod alarms;
mod homing;
mod lines;
mod overrides;
mod realtime;
mod report;
mod strokes;
mod system;
mod tasks;

use std::collections::VecDeque;
use std::time::Duration;

use pult_model::profile::{Firmware, ToolChange, ToolHolder};
use pult_model::{Coolant, MachinePoint, Profile, Rotation, Vector};

use self::alarms::Wake;
use self::lines::LineReader;
use self::overrides::Overrides;
use self::report::Cadence;
use self::strokes::Stroke;
use self::tasks::Task;
use crate::Waypoint;
use crate::gcode::{Modes, StoredPoints};
use crate::habits::Habits;
use crate::mechanics::Mechanics;
use crate::motion::{Pace, Planner, Segment, Stepper};
use crate::settings::{self, Settings};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum State {
    #[default]
    Idle,
    Run,
    Jog,
    /// Braking; the queue is dropped at rest.
    JogCancel,
    /// grbl after a cancel that came too late: it reports `Idle`, but is suspended as in a hold.
    Stuck,
    Hold,
    Door,
    /// The spindle and the coolant are starting again after the door.
    Restoring,
    /// grblHAL waits for a tool to be changed by hand.
    Tool,
    Homing,
    Alarm,
    /// An alarm that only a reset leaves.
    Critical,
    Check,
    Sleep,
}

/// What tests read.
#[derive(Debug, Default)]
pub struct Tally {
    pub lost_bytes: u64,
    pub errors: u64,
    pub eeprom_writes: u64,
    pub recording: bool,
    pub path: Vec<Waypoint>,
}

/// What a reset wipes.
#[derive(Debug, Default)]
struct Memory {
    received: VecDeque<u8>,
    reader: LineReader,
    tasks: VecDeque<Task>,
    /// The next task waits for this.
    busy_until: Duration,
    /// Bytes are lost until this.
    deaf_until: Duration,
    modes: Modes,
    work_offset: Vector,
    rotation: Rotation,
    rpm: f64,
    coolant: Coolant,
    /// By the door or by sleep. The modes stay, to be restored.
    outputs_cut: bool,
    /// By the realtime byte, for the length of a hold.
    spindle_paused: bool,
    report_wanted: bool,
    cancel_wanted: bool,
    door_after_jog: bool,
    /// Until this, grbl still takes a cancel for the jog that has just been cancelled.
    sticks_until: Duration,
    /// The soft limit alarm waits for the axes to brake.
    beyond_travel: bool,
    /// grblHAL repeats it until an empty line or a `$` command.
    last_error: Option<u32>,
    cadence: Cadence,
    last_segment: Option<Segment>,
    stroke: Option<Stroke>,
    /// Where the last probe move ended, and whether it touched.
    probed: (Vector, bool),
}

#[derive(Debug)]
pub struct Board {
    pub now: Duration,
    pub said: Vec<u8>,
    pub habits: Habits,
    pub mechanics: Mechanics,
    pub overrides: Overrides,
    pub tally: Tally,
    pub refuse_next: Option<u32>,
    /// A bit each. A reset leaves them as they are.
    pub aux_outputs: u32,
    firmware: Firmware,
    tool_changer: Option<ToolHolder>,
    has_encoder: bool,
    settings: Settings,
    stored: StoredPoints,
    planner: Planner,
    stepper: Stepper,
    state: State,
    /// The main loop does nothing until then.
    stalled: Option<(Duration, Wake)>,
    homed: bool,
    /// Not reset since it was switched on.
    cold: bool,
    closed_switches: [bool; 4],
    memory: Memory,
}

impl Board {
    pub fn new(profile: &Profile) -> Self {
        let firmware = profile.virtual_machine.firmware;
        let (habits, settings) = (Habits::of(firmware), Settings::new(profile));
        let has_changer = firmware == Firmware::GrblHal && profile.tools.change == ToolChange::Automatic;
        let mut board = Self {
            now: Duration::ZERO,
            said: Vec::new(),
            habits,
            mechanics: Mechanics::new(profile),
            overrides: Overrides::default(),
            tally: Tally::default(),
            refuse_next: None,
            aux_outputs: 0,
            firmware,
            tool_changer: has_changer.then_some(profile.tools),
            has_encoder: firmware == Firmware::GrblHal && profile.spindle.encoder,
            planner: Planner::new(settings.drives(), habits.planner_blocks),
            stepper: Stepper::new(habits.step_segments),
            settings,
            stored: StoredPoints::default(),
            state: State::Idle,
            stalled: None,
            homed: false,
            cold: true,
            closed_switches: [false; 4],
            memory: Memory::default(),
        };
        board.power_on();
        board
    }

    /// One step of the main loop. False when it has to wait, and has then said nothing.
    pub fn work(&mut self) -> bool {
        if let Some((_, wake)) = self.stalled.take_if(|(until, _)| *until <= self.now) {
            self.wake(wake);
            return true;
        }
        if self.stalled.is_some() || self.state == State::Critical && self.firmware == Firmware::Grbl {
            return false;
        }
        if self.apply_overrides() || self.report_if_wanted() || self.finish_restoring() {
            return true;
        }
        if self.is_suspended() || self.now < self.memory.busy_until {
            return false;
        }
        self.do_task() || self.cancel_jog_if_wanted() || self.read_line() || self.start_motion()
    }

    /// When the main loop next has something to do that no byte and no motion brings.
    pub fn next_timer(&self) -> Option<Duration> {
        let timers = [self.stalled.map(|(until, _)| until), Some(self.memory.busy_until), self.overrides.due()];
        timers.into_iter().flatten().filter(|time| *time > self.now).min()
    }

    pub fn segment_ends(&self) -> Option<Duration> {
        self.stepper.segment_ends()
    }

    pub fn finish_segment(&mut self) {
        let Some(segment) = self.stepper.take_finished(self.now) else { return };
        self.stepper.fill(self.now, &mut self.planner);
        self.memory.last_segment = Some(segment);
        let position = self.planner.drives.in_whole_steps(segment.to);
        self.watch_probe(position);
        self.mechanics.follow(position);
        if (segment.ends_block || !self.is_moving()) && self.state != State::Homing {
            self.record(&segment, position);
        }
        if !self.is_moving() {
            self.come_to_rest();
        }
        self.watch_switches();
    }

    pub fn position(&self) -> Vector {
        self.planner.drives.in_whole_steps(self.stepper.position(self.now))
    }

    pub fn is_planner_full(&self) -> bool {
        self.planner.free_blocks() == 0
    }

    pub fn is_moving(&self) -> bool {
        self.stepper.is_moving()
    }

    pub fn spindle(&self) -> (Rotation, f64) {
        let Memory { rotation, rpm, outputs_cut, spindle_paused, .. } = self.memory;
        if rotation == Rotation::Stopped || outputs_cut || spindle_paused {
            return (Rotation::Stopped, 0.0);
        }
        let least = if rpm > 0.0 { self.settings.get(settings::MIN_RPM) } else { 0.0 };
        let asked = rpm * f64::from(self.overrides.spindle) / 100.0;
        (rotation, asked.max(least).min(self.settings.get(settings::MAX_RPM)))
    }

    /// What an encoder on the spindle sees.
    fn shaft_rpm(&self) -> f64 {
        self.mechanics.shaft_rpm.unwrap_or_else(|| self.spindle().1)
    }

    pub fn coolant(&self) -> Coolant {
        if self.memory.outputs_cut { Coolant::default() } else { self.memory.coolant }
    }

    pub fn say(&mut self, line: &str) {
        self.said.extend(line.bytes().chain(*b"\r\n"));
    }

    fn message(&mut self, text: &str) {
        let level = if self.firmware == Firmware::FluidNc { "INFO: " } else { "" };
        self.say(&format!("[MSG:{level}{text}]"));
    }

    /// Whether lines are left unread and the one in hand unfinished.
    fn is_suspended(&self) -> bool {
        use State::*;
        matches!(self.state, JogCancel | Stuck | Hold | Door | Restoring | Tool | Sleep)
    }

    /// Queued moves start when the main loop has nothing else to do.
    fn start_motion(&mut self) -> bool {
        let can_start =
            matches!(self.state, State::Idle | State::Homing) && !self.is_moving() && !self.planner.is_empty();
        if can_start {
            self.stepper.fill(self.now, &mut self.planner);
            self.state = if self.state == State::Idle { State::Run } else { self.state };
        }
        can_start
    }

    fn come_to_rest(&mut self) {
        match self.state {
            _ if self.memory.beyond_travel => self.raise(alarms::SOFT_LIMIT),
            _ if self.has_probe_touched() => self.stop_at_touch(),
            State::Run | State::Jog => self.state = State::Idle,
            State::JogCancel => self.finish_jog_cancel(),
            State::Door | State::Sleep => self.cut_outputs(),
            _ => {}
        }
    }

    /// Drops all motion, and counts on from `position`.
    fn count_from(&mut self, position: Vector) {
        self.stepper.clear(position);
        self.planner.clear(position);
        self.mechanics.recount(position);
        self.memory.modes.position = position;
    }

    fn record(&mut self, segment: &Segment, position: Vector) {
        if self.tally.recording {
            self.tally.path.push(Waypoint {
                point: MachinePoint(position),
                rapid: matches!(segment.pace, Pace::Rapid | Pace::Homing(_)),
                jog: matches!(segment.pace, Pace::Jog(_)),
                feed: segment.rate,
                spindle_rpm: self.shaft_rpm().round(),
                at: self.now,
            });
        }
    }
}

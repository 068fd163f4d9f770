//! The state machine of the whole control: `step(now, input)` gives effects. It has no I/O and no clock.

mod access;
mod backlash;
mod backup;
mod board;
mod cutting;
mod desk;
mod diagnostics;
mod disk;
mod groove;
mod interruption;
mod journal;
mod machinery;
mod manual;
mod offsets;
mod probing;
mod programs;
mod recovery;
mod requests;
mod restart;
mod running;
mod set_up;
mod simulation;
mod stream;
mod teaching;
mod transfer;
mod usage;
mod wheel;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use pult_boards::WireEvent;
use pult_boards::grbl::{BoardInfo, BoardOverrides, Link};
use pult_model::blank::Blank;
use pult_model::bus::{JOG_LEASE, Request, RunOption};
use pult_model::{Coolant, MachinePoint, Problem, Tables, Vector};
use pult_nc::{Library, Modes, Setup};

pub use self::desk::{DeskDone, DeskEffect};
use self::diagnostics::Monitor;
use self::disk::Saving;
pub use self::disk::{DiskWork, Done};
use self::interruption::Absence;
use self::journal::Chronicle;
use self::recovery::Recovery;
use self::restart::Seeker;
pub use self::set_up::SetUpDone;
pub use self::simulation::Simulation;
use self::teaching::Witness;
pub use self::transfer::{LineNews, LineWork};
use crate::jog::Jog;
use crate::logic::Machinery;
use crate::machine::{Machine, has_machine_zero};
use crate::outputs::Outputs;
use crate::program::Program;
use crate::run::{Barrier, LOWEST_BOARD_OVERRIDE, Run};
use crate::search::Reading;
use crate::state::{Activity, Job, State};
use crate::storage::{Histories, ResumePoint};

/// A refusal answers a touch; it must not hide the prompt for long.
const REFUSAL_SHOWN: Duration = Duration::from_secs(10);

pub enum Input {
    /// Time has passed. Everything that the other inputs ask for is carried out on this one.
    Tick,
    Wire(WireEvent),
    /// Of one of the profile's Modbus buses.
    Bus(usize, WireEvent),
    /// Gets one [`Effect::Answer`].
    Request(Request),
    Done(Done),
    /// How the link to the telemetry broker stands. It is only shown and noted.
    Broker(Problem),
}

pub enum Effect {
    Write(Vec<u8>),
    WriteBus(usize, Vec<u8>),
    Answer(Result<(), Problem>),
    Event(Event),
    Disk(DiskWork),
    Desk(DeskEffect),
    /// Supersedes any check under way.
    Check(Check),
    /// The same; with none, it only cancels.
    Simulate(Option<Simulation>),
    /// A program begins, so a virtual machine gets this blank.
    NewPart(Option<Blank>),
    Read(Reading),
    /// Gets one [`SetUpDone::Found`].
    FindBoards,
    /// Gets one [`Done::Journaled`].
    Journal(Option<ResumePoint>),
    Examine(crate::storage::Examination),
    Carry(crate::storage::CarrierWork),
    Line(LineWork),
    /// So many of a stream's bytes have left the buffer.
    LineUsed(usize),
}

/// What happens once, and so cannot be told from the latest state.
#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    Alarm(Problem),
    Notice(Problem),
    /// A job has run to its end.
    Ended(Job),
    /// A handwheel has been turned.
    Turned {
        signal: pult_model::profile::logic::SignalId,
        counts: i32,
    },
}

#[derive(Clone, PartialEq)]
pub struct Check {
    pub program: Arc<Program>,
    pub setup: Setup,
    pub provisional: bool,
}

/// What the board is being used for.
enum Task {
    /// The jog and the keys of the spindle and the coolant have it.
    None,
    Homing(Barrier),
    /// Start waits for the check.
    Starting,
    Run(Box<Run>),
    Stopping {
        /// Where the axes came to rest before the reset.
        rest: Option<MachinePoint>,
        was_homing: bool,
    },
}

impl Task {
    /// The run, unless it is a simulation, which leaves the board alone.
    fn on_board(&self) -> Option<&Run> {
        if let Self::Run(run) = self { Some(&**run).filter(|run| !run.trial().is_simulation()) } else { None }
    }
}

pub struct Controller {
    machine: Machine,
    state: State,
    now: Duration,
    link: Link,
    /// The listing that `state.set_up` is of.
    compared: Option<Arc<BoardInfo>>,
    task: Task,
    jog: Jog,
    lease: Duration,
    outputs: Outputs,
    machinery: Machinery,
    /// The board has been held for a door that is not wired to it.
    door_is_told: bool,
    /// In which the devices' counts were last shown.
    health_second: u64,
    modes: Modes,
    /// Where the axes were last sent. Readouts and incremental moves go from here, not from the nearest step.
    commanded: MachinePoint,
    reported: MachinePoint,
    /// Where homing ended.
    home: Option<MachinePoint>,
    /// Reports in a row that show motion nobody asked for.
    stray_reports: u8,
    /// The tables as stored, while some of their places are lent.
    own_tables: Option<Arc<Tables>>,
    saving: Saving,
    /// Where a manual input finds the files that it calls.
    library_folder: PathBuf,
    histories: Histories,
    loads: u32,
    check: Option<Check>,
    /// The program that `state.checked` is of.
    checked_program: Option<Arc<Program>>,
    groove: groove::Groove,
    seeker: Seeker,
    absence: Option<Absence>,
    witness: Witness,
    recovery: Recovery,
    monitor: Monitor,
    chronicle: Chronicle,
    doorkeeper: access::Doorkeeper,
    usage: usage::Usage,
    rounds: transfer::Rounds,
    reader: stream::Reader,
    simulator: simulation::Simulator,
    toolkeeper: cutting::Toolkeeper,
    notice_ends: Option<Duration>,
    effects: Vec<Effect>,
}

impl Controller {
    /// `state` is [`State::at_power_on`], with what storage adds to it.
    pub fn new(
        machine: Machine,
        machinery: Machinery,
        mut state: State,
        histories: Histories,
        library_folder: PathBuf,
    ) -> Self {
        state.history = Arc::new(histories[state.profile.dialect as usize].clone());
        let modes = Modes::power_on(state.profile.dialect, &state.profile);
        let mut controller = Self {
            link: Link::new(state.profile.axes.iter().map(|limits| limits.axis).collect())
                .with_backlash(state.profile.backlash()),
            machine,
            state,
            now: Duration::ZERO,
            compared: None,
            task: Task::None,
            jog: Jog::default(),
            lease: JOG_LEASE,
            outputs: Outputs::default(),
            machinery,
            door_is_told: false,
            health_second: 0,
            modes,
            commanded: MachinePoint::default(),
            reported: MachinePoint::default(),
            home: None,
            stray_reports: 0,
            own_tables: None,
            saving: Saving::default(),
            library_folder,
            histories,
            loads: 0,
            check: None,
            checked_program: None,
            groove: Default::default(),
            seeker: Seeker::default(),
            absence: None,
            witness: Witness::default(),
            recovery: Recovery::default(),
            monitor: Monitor::default(),
            chronicle: Chronicle::default(),
            doorkeeper: Default::default(),
            usage: Default::default(),
            rounds: Default::default(),
            reader: Default::default(),
            simulator: Default::default(),
            toolkeeper: Default::default(),
            notice_ends: None,
            effects: vec![Effect::Disk(DiskWork::List)],
        };
        controller.show_modes();
        controller.record_power_on();
        controller.tick_machinery();
        controller
    }

    pub fn state(&self) -> &State {
        &self.state
    }

    /// For a clock that runs this many times faster than the hand on the key.
    pub fn stretch_lease(&mut self, speed: f64) {
        self.lease = JOG_LEASE.mul_f64(speed);
    }

    /// Whether a stop has yet to reach its reset.
    pub fn is_braking(&self) -> bool {
        self.link.is_braking()
    }

    /// Whether a drive or an output has been switched off and has yet to take it.
    pub fn is_switching_off(&self) -> bool {
        self.machinery.is_stopping()
    }

    /// Whether nothing can happen before the next input, but for the polling of the board.
    pub fn is_quiet(&self) -> bool {
        let has_bus = !self.state.profile.logic.buses.is_empty();
        let is_settled = self.outputs.is_settled() && self.link.overrides_settled() && !self.machinery.is_working();
        self.state.activity == Activity::Idle && is_settled && !has_bus
    }

    pub fn step(&mut self, now: Duration, input: Input) -> Vec<Effect> {
        self.now = now;
        match input {
            Input::Tick => self.tick(),
            Input::Wire(event) => {
                self.monitor.traffic.heard(now, &event);
                self.on_wire(event)
            }
            Input::Bus(bus, event) => {
                if let WireEvent::Bytes(bytes) = &event {
                    self.monitor.traffic.bus(bus).frame_heard(now, bytes);
                }
                self.machinery.field.receive(now, bus, event)
            }
            Input::Request(request) => {
                let answer = self.on_request(request);
                self.effects.push(Effect::Answer(answer));
            }
            Input::Done(done) => self.on_done(done),
            Input::Broker(status) => self.note_broker(status),
        }
        self.follow_access();
        self.show_activity();
        self.follow_wheel();
        self.follow_correctors();
        self.follow_diagnostics();
        let output = self.link.take_output();
        if !output.is_empty() {
            self.monitor.traffic.sent(now, &output);
            self.effects.insert(0, Effect::Write(output));
        }
        for (bus, is_poll, bytes) in self.machinery.field.take_output() {
            self.monitor.traffic.bus(bus).frame_sent(now, is_poll, &bytes);
            self.effects.push(Effect::WriteBus(bus, bytes));
        }
        std::mem::take(&mut self.effects)
    }

    fn tick(&mut self) {
        self.count_time();
        self.link.tick(self.now);
        self.on_link_events();
        if self.notice_ends.take_if(|ends| self.now >= *ends).is_some() {
            self.state.notice = None;
        }
        self.follow_settings();
        self.follow_stop();
        if self.link.is_ready() {
            if matches!(self.task, Task::None) && !self.jog.holds_board() {
                self.follow_trail();
                self.follow_lesson();
            }
            self.drive_outputs();
        }
        self.tick_machinery();
        if self.link.is_ready() {
            match self.task {
                Task::None => self.tick_jog(),
                Task::Homing(_) => self.tick_homing(),
                Task::Run(_) => self.tick_run(),
                Task::Starting | Task::Stopping { .. } => {}
            }
        }
        self.follow_stream();
        self.follow_cutting();
        self.keep_checked();
        self.show_simulation();
        self.keep_sought();
        self.keep_resume_point();
        self.make_rounds();
        self.save_tables();
    }

    fn drive_outputs(&mut self) {
        if !self.jog.holds_board() {
            self.outputs.tick(&mut self.link, self.now, self.state.profile.spindle.spin_up);
        }
        if let (Some(run), Some(position)) = (self.task.on_board(), self.state.position)
            && run.follows_surface(&self.state)
        {
            self.outputs.followed_rpm = Some(self.state.spindle.rpm_at(position).min(self.top_speed()));
        }
        let (chosen, drive) = (self.state.overrides, self.outputs.drive());
        let wanted = self.task.on_board().map_or(chosen, |run| run.overrides(chosen));
        // The override must not take the spindle over the machine's limit, of which the board may not know.
        let headroom = (100.0 * self.top_speed() / drive.rpm()).clamp(100.0, 200.0) as u8;
        self.link.set_overrides(BoardOverrides {
            feed: wanted.feed.max(LOWEST_BOARD_OVERRIDE),
            rapid: wanted.rapid.per_cent().unwrap_or(25),
            spindle: if drive.ratio().step.is_some() { 100 } else { wanted.spindle.min(headroom) },
        });
        let is_cut = self.is_cut();
        self.state.spindle_rpm = if is_cut { 0.0 } else { self.wanted_rpm() };
        self.state.coolant = if is_cut { Coolant::default() } else { self.outputs.wanted_coolant };
    }

    /// Of the range in force, and of a constant cutting speed.
    fn top_speed(&self) -> f64 {
        let top = self.state.speeds_in(self.outputs.drive().ratio().gear.or(self.state.spindle.gear)).max;
        self.state.spindle.surface.filter(|_| self.outputs.followed_rpm.is_some()).map_or(top, |it| top.min(it.max_rpm))
    }

    /// With its override.
    fn wanted_rpm(&self) -> f64 {
        let (rpm, is_stepped) = (self.outputs.rpm(), self.outputs.drive().ratio().step.is_some());
        if is_stepped {
            rpm
        } else {
            (rpm * f64::from(self.link.overrides().spindle) / 100.0).min(self.top_speed().max(rpm))
        }
    }

    fn take_tool(&mut self, tool: u32) {
        self.modes.tool_changed(tool);
        self.state.interrupted.iter_mut().for_each(|left| _ = left.awaited_tool.take_if(|awaited| *awaited == tool));
        (self.state.offset_desk.cut_at, self.state.offset_desk.probed) = Default::default();
        if self.state.tables.tool != tool {
            self.change_tables(|tables| tables.tool = tool);
        }
    }

    fn change_tables(&mut self, change: impl FnOnce(&mut Tables)) {
        change(Arc::make_mut(&mut self.state.tables));
        self.saving.tables_are_unsaved = true;
        if !matches!(self.task, Task::Run(_)) {
            self.show_modes();
        }
    }

    /// Where a program would begin if it were started now.
    fn setup(&self, library: Library) -> Setup {
        let state = &self.state;
        let fixed = has_machine_zero(&state.profile);
        Setup {
            profile: state.profile.clone(),
            tables: state.tables.clone(),
            position: self.commanded,
            reference: if fixed { Some(self.home.unwrap_or_default()) } else { state.tables.start_point },
            machine_zero: if fixed { Some(Vector::ZERO) } else { state.tables.start_point.map(|point| point.0) },
            shift: state.shift,
            own_shifts: self.modes.own_shifts(),
            spindle: state.spindle,
            coolant: self.outputs.wanted_coolant,
            skip: state.options.is_on(RunOption::Skip),
            library,
            sisters: pult_model::cutting::stand_ins(&state.cutting.lives),
        }
    }

    fn show_modes(&mut self) {
        let state = &mut self.state;
        (state.offsets, state.shift) = (self.modes.offsets(&state.tables), self.modes.shift());
        (state.feed, state.codes) = (self.modes.feed(), Arc::new(self.modes.codes()));
        self.show_correctors();
    }

    fn show_activity(&mut self) {
        let state = &mut self.state;
        state.activity = match &self.task {
            Task::None if self.jog.is_active() => Activity::Jogging,
            Task::None => Activity::Idle,
            Task::Homing(_) => Activity::Referencing,
            Task::Starting => Activity::Checking,
            Task::Run(run) => return state.activity = run.activity(),
            Task::Stopping { .. } => Activity::Stopping,
        };
        (state.to_go, state.progress.dwell) = (Vector::ZERO, None);
        (state.simulated, state.is_halting, state.way_out) = Default::default();
        if let Some((left, position)) = state.interrupted.zip(state.position) {
            state.to_go = left.point - position;
        } else if let Some((axis, left)) = state.position.and_then(|position| self.jog.to_go(position)) {
            state.to_go[axis] = left;
        }
    }

    fn notify(&mut self, notice: Problem) {
        (self.state.notice, self.notice_ends) = (Some(notice.clone()), None);
        self.effects.push(Effect::Event(Event::Notice(notice)));
    }

    /// Shows why a request was refused. A mistake in a program stays until the operator has read it.
    fn show_refusal(&mut self, problem: Problem) {
        self.notice_ends = problem.place.is_none().then(|| self.now + REFUSAL_SHOWN);
        self.state.notice = Some(problem);
        // The prompt is hidden now, so Start must not act on it.
        self.state.armed = None;
    }
}

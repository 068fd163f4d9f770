//! Gives the controller its wire, its files and its clients. Whoever calls [`Shell::pump`] gives it the time.

mod bus;
mod controls;
mod finder;
mod identify;
mod line;
mod live;
mod virtual_wire;
mod wires;
mod workers;

use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock};
use std::thread::{self, Thread};
use std::time::Duration;

use pult_boards::Wire;
use pult_model::{Dialect, Problem};
use pult_virtual::VirtualMachine;

pub use bus::{Answer, Bus};
use controls::Controls;
use finder::Search;
pub use finder::system_ports;
pub use identify::identify;
pub use live::Live;
use wires::Wires;
use workers::Workers;

use crate::controller::{Controller, Done, Effect, Input};
use crate::logic::Machinery;
use crate::machine::Machine;
use crate::state::State;
use crate::storage::{CarrierWork, Clerk, Lock, Storage, library_folder};

#[derive(Clone, Debug)]
pub struct Options {
    pub machine: Machine,
    pub data: PathBuf,
    /// How many times faster than life [`Live`] runs the virtual machine.
    pub speed: f64,
    /// With none, the program selected last time.
    pub program: Option<PathBuf>,
    /// Of `program`, whatever is stored with it.
    pub dialect: Option<Dialect>,
}

/// Wakes the thread that pumps the shell, once there is one.
#[derive(Clone, Default)]
struct Waker(Arc<OnceLock<Thread>>);

impl Waker {
    fn adopt_this_thread(&self) {
        self.0.get_or_init(thread::current);
    }

    fn wake(&self) {
        if let Some(thread) = self.0.get() {
            thread.unpark();
        }
    }
}

/// Dropping a shell leaves the board as it is, like a power cut. [`Live`] stops it first.
pub struct Shell {
    controller: Controller,
    now: Duration,
    speed: f64,
    wire: Box<dyn Wire>,
    buses: Vec<Box<dyn Wire>>,
    virtual_machine: Option<Arc<Mutex<VirtualMachine>>>,
    workers: Workers,
    line: line::SerialLine,
    search: Search,
    controls: Controls,
    bus: Bus,
    hub: bus::Hub,
    waker: Waker,
    /// Last, so that it outlives the writes that the workers finish.
    _lock: Lock,
}

impl Shell {
    pub const TICK: Duration = Duration::from_millis(5);

    pub fn open(options: &Options) -> Result<Self, Problem> {
        let machine = &options.machine;
        let profile = machine.unconnected_profile();
        let machinery = Machinery::new(&profile)?;
        let (_lock, restore) = Lock::take_and_tidy(&options.data)?;
        let storage = Storage::new(&options.data, machine);
        let stored = storage.recall()?;
        let mut state = State::at_power_on(machine, stored.tables, stored.settings);
        let resume = storage.journal().read();
        let (clerk, desk, unfinished) = Clerk::start(&options.data, machine);
        (state.desk.editing, state.teaching) = (desk.editing, desk.teaching);
        let mut told = restore.into_iter().chain(stored.warnings).chain(resume.clone().err()).chain(unfinished);
        state.notice = told.next();
        let program = match &options.program {
            Some(path) => Some(storage.load(path, options.dialect)?),
            None => storage.load_recent(&stored.recent),
        };
        state.parts = if options.program.is_none() && program.is_some() { stored.recent.parts } else { 0 };
        state.program = program.map(Arc::new);

        let waker = Waker::default();
        let Wires { board: wire, buses, virtual_machine } = Wires::open(&profile, &waker)?;
        let mut controller =
            Controller::new(machine.clone(), machinery, state, stored.recent.histories, library_folder(&options.data));
        controller.recall(resume.unwrap_or_default());
        controller.tell_in_turn(told);
        controller.take_cutting(stored.cutting, stored.good_part);
        controller.take_guards(stored.guards);
        let (bus, hub) = bus::connect(controller.state().clone(), waker.clone());
        let speed = if machine.is_virtual() { options.speed } else { 1.0 };
        let workers = Workers::start(storage, clerk, &waker);
        let search =
            Search { ports: Arc::new(Vec::new), in_use: machine.ports_in_use(), baud: machine.profile.board.baud };
        Ok(Self {
            controller,
            now: Duration::ZERO,
            speed,
            wire,
            buses,
            virtual_machine,
            workers,
            line: line::SerialLine::new(machine),
            search,
            controls: Controls::default(),
            bus,
            hub,
            waker,
            _lock,
        })
    }

    /// Until this is called a search for boards opens no port, and finds only the board in use.
    pub fn search_on(&mut self, ports: impl Fn() -> Vec<String> + Send + Sync + 'static) {
        self.search.ports = Arc::new(ports);
    }

    /// Until this is called the only carriers are the profile's folders.
    pub fn look_for_sticks(&mut self) {
        self.workers.carry(CarrierWork::LookForSticks);
    }

    /// For a client that is started from a shell, and so has the files anyway.
    pub fn waive_access(&mut self) {
        self.controller.waive_access();
    }

    pub fn bus(&self) -> Bus {
        self.bus.clone()
    }

    pub fn virtual_machine(&self) -> Option<Arc<Mutex<VirtualMachine>>> {
        self.virtual_machine.clone()
    }

    /// One step of the core. Call it at least every [`Shell::TICK`]. Returns whether the state has changed.
    pub fn pump(&mut self, now: Duration) -> bool {
        self.now = self.now.max(now);
        let mut answers = Vec::new();
        while let Some(letter) = self.hub.next() {
            answers.extend(self.feed(Input::Request(letter.request)).map(|answer| (letter.answer, answer)));
        }
        while let Some(event) = self.wire.poll(self.now) {
            self.feed(Input::Wire(event));
        }
        for bus in 0..self.buses.len() {
            while let Some(event) = self.buses[bus].poll(self.now) {
                self.feed(Input::Bus(bus, event));
            }
        }
        while let Some(done) = self.workers.next(false) {
            self.feed(Input::Done(done));
        }
        while let Ok(news) = self.line.news.try_recv() {
            self.feed(Input::Done(Done::Line(news)));
        }
        if let Some(status) = self.hub.news_of_broker() {
            self.feed(Input::Broker(status));
        }
        self.feed(Input::Tick);
        self.follow_controls();
        let changed = self.hub.publish(self.controller.state());
        // Only now, so that a client with its answer sees the state that follows from it.
        for (client, answer) in answers {
            let _ = client.send(answer);
        }
        changed
    }

    /// Waits until every load, check and save is done, with no time passing for the machine.
    pub fn settle(&mut self) {
        while let Some(done) = self.workers.next(true) {
            self.feed(Input::Done(done));
            self.pump(self.now);
        }
    }

    /// Returns the answer, if the input is a request.
    fn feed(&mut self, input: Input) -> Option<Result<(), Problem>> {
        let mut answer = None;
        for effect in self.controller.step(self.now, input) {
            match effect {
                Effect::Write(bytes) => self.wire.write(&bytes),
                Effect::WriteBus(bus, bytes) => self.buses[bus].write(&bytes),
                Effect::Answer(given) => answer = Some(given),
                Effect::Event(event) => {
                    self.controls.hear(&event, &self.controller);
                    self.hub.announce(event);
                }
                Effect::Disk(work) => self.workers.on_disk(work),
                Effect::Read(reading) => self.workers.read(reading),
                Effect::FindBoards => self.workers.find(self.search.clone()),
                Effect::Journal(point) => self.workers.write_journal(point),
                Effect::Examine(work) => self.workers.examine(work),
                Effect::Carry(work) => self.workers.carry(work),
                Effect::Line(work) => self.line.work(work, &self.waker),
                Effect::LineUsed(bytes) => self.line.set_used(bytes),
                Effect::Desk(effect) => self.workers.at_desk(effect),
                Effect::Simulate(simulation) => self.workers.simulate(simulation),
                Effect::NewPart(blank) => {
                    if let Some(Ok(mut machine)) = self.virtual_machine.as_ref().map(|machine| machine.lock()) {
                        machine.load_part(blank.as_ref(), &self.controller.state().tables);
                    }
                }
                Effect::Check(check) => self.workers.check(check),
            }
        }
        answer
    }
}

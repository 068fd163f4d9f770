//! `pult exec`: runs a program through the core with no screen, as one more client of the bus.

use std::io::{self, IsTerminal};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use pult_core::{Activity, Bus, Event, LinkState, Live, Pause, Program, Shell, State};
use pult_model::bus::{Action, Direction, Mode, Request};
use pult_model::machine::MachineRequest;
use pult_model::problem::{Argument, cli, machine};
use pult_model::profile::Homing;
use pult_model::profile::logic::Scope;
use pult_model::search::{Query, Search};
use pult_model::tables::Shift;
use pult_model::{Axis, MachinePoint, Problem, Vector};
use tokio::sync::broadcast;

use super::console::Console;
use super::{Call, Failure, Outcome, check, from};

const LOOK_EVERY: Duration = Duration::from_millis(10);

/// Set when the user or the system asks the process to end.
pub fn interruption() -> Arc<AtomicBool> {
    let flag = Arc::<AtomicBool>::default();
    pult::signals::catch(&flag);
    flag
}

pub fn run(call: &Call) -> Outcome {
    let interrupted = interruption();
    // The panel would fall back on the good copy of damaged tables, but here nobody is there to check it.
    pult_core::peek_tables(&call.options.data, &call.options.machine).map_err(Failure::Call)?;
    let mut shell = Shell::open(&call.options).map_err(Failure::Call)?;
    shell.waive_access();
    let bus = shell.bus();
    let program = bus.state().program.clone().ok_or(Failure::Call(machine::no_program()))?;
    bus.state().notice.iter().for_each(|notice| call.console.tell(notice, None));
    let mut operator =
        Operator { events: bus.events(), bus, console: call.console, program, interrupted, enters: None };
    let _telemetry = pult::telemetry::start(shell.bus(), &call.options.data, call.console.words.language());
    let live = Live::start(shell, || {});
    let done = operator.work(call);
    // The machine stops before anything is said: a terminal may block.
    drop(live);
    match done {
        Ok(()) => Ok(ExitCode::SUCCESS),
        Err(problem) => {
            problem.iter().for_each(|problem| call.console.fail(problem, Some(&operator.program)));
            Err(Failure::Refused(None))
        }
    }
}

/// An error with no problem has been explained already.
type Step<T = ()> = Result<T, Option<Problem>>;

/// Presses the keys that an operator would.
struct Operator<'a> {
    bus: Bus,
    events: broadcast::Receiver<Event>,
    console: &'a Console,
    program: Arc<Program>,
    interrupted: Arc<AtomicBool>,
    /// One for each line of standard input, which is not read before the first stop.
    enters: Option<Receiver<()>>,
}

impl Operator<'_> {
    fn work(&mut self, call: &Call) -> Step {
        let named = from::line_and_pass(call, &self.program, call.options.machine.profile.kind);
        let named = named.map_err(|problem| from::refusal(problem, None))?;
        self.prepare(call)?;
        if let Some((line, pass)) = named {
            self.approach(line, pass).map_err(|problem| problem.map(|problem| from::refusal(problem, Some(line))))?;
        }
        self.run_program()
    }

    /// Carries out every stage, and leaves the Start that runs on. At a terminal each waits for Enter.
    fn approach(&mut self, line: u32, pass: u32) -> Step {
        self.press(Request::SetMode(Mode::Search))?;
        self.wait(|state| !state.loading)?;
        let later_pass = (pass > 1).then_some(Search::Pass(pass));
        for search in [Search::Find(Query::Line(line), Direction::Plus)].into_iter().chain(later_pass) {
            self.press(Request::Search(search))?;
            self.wait(|state| state.pointer.approach.is_some())?;
        }
        self.press(Request::Search(Search::Restart(true)))?;
        loop {
            let state = self.wait(|state| match state.activity {
                Activity::Paused(_, pause) => pause != Pause::Door,
                activity => activity == Activity::Idle && state.pointer.approach.is_some(),
            })?;
            if let Some(pause) = state.pause() {
                self.ask_to_go_on(&state, pause)?;
                continue;
            }
            state.refusal(&Request::Start).map_or(Ok(()), Err)?;
            let stage = state.prompt().map(|prompt| self.console.words.cause(&prompt)).unwrap_or_default();
            if !io::stdin().is_terminal() {
                self.console.remark("exec-stage-told", &[("stage", stage.into())]);
            } else {
                self.await_enter("exec-stage", &[("stage", stage.into())])?;
            }
            if state.pointer.ready().map(|approach| approach.restart.stages.len()) == state.pointer.stages_done {
                return Ok(());
            }
            self.start()?;
        }
    }

    fn prepare(&mut self, call: &Call) -> Step {
        let zero = call.arguments.get_one::<Vector>("zero").copied();
        let start_point = call.arguments.get_one::<Vector>("park").copied().map(MachinePoint);
        let state = self.wait(|state| matches!(state.link, LinkState::Up { .. }) && !state.io.is_starting())?;
        let by_hand = state.profile.homing == Homing::ByHand;
        self.check_first(&state, zero, start_point)?;
        if !(call.arguments.get_flag("home") || state.is_virtual || (by_hand && zero.is_some())) {
            return Err(Some(cli::not_homed()));
        }
        self.press(Request::SetMode(Mode::Manual))?;
        if state.profile.logic.drives.as_ref().is_some_and(|drives| drives.on.is_some()) {
            self.press(Request::Machine(MachineRequest::Drives(true)))?;
            self.wait(|state| !state.io.is_starting())?;
        }
        self.press(Request::Arm(Action::Reference))?;
        self.press(Request::Start)?;
        self.wait(|state| state.activity == Activity::Idle)?;
        // Referencing by hand forgets the places, and the virtual machine must still have its own.
        let (setup, own) = (&state.profile.virtual_machine, by_hand && state.is_virtual);
        let start_point = start_point.or(state.tables.start_point.filter(|_| own));
        self.press(Request::LendPlaces { zero: zero.or(own.then_some(setup.part_zero)), start_point })?;
        self.press(Request::SetMode(Mode::Auto))?;
        self.wait(|state| !state.loading).map(drop)
    }

    /// Homing moves the machine, so a wrong program is refused before it.
    fn check_first(&self, state: &State, zero: Option<Vector>, start_point: Option<MachinePoint>) -> Step {
        let mut tables = state.tables.as_ref().clone();
        tables.shifts[0] = zero.map_or(tables.shifts[0], Shift::whole);
        tables.start_point = start_point.or(tables.start_point);
        let (mut setup, _) = pult_core::planning_setup(&state.profile, &tables, self.program.library.clone());
        setup.position = setup.reference.unwrap_or(setup.position);
        let report = check::check(&self.program, &setup);
        check::tell(&report.problems, &self.program, &setup, self.console);
        let has_zero = |axis| tables.shifts.iter().any(|shift| shift.get(axis).is_some());
        match state.profile.axes.iter().all(|limits| limits.axis == Axis::A || has_zero(limits.axis)) {
            _ if !report.ok() => Err(None),
            true => Ok(()),
            false => Err(Some(cli::no_zero())),
        }
    }

    /// A groove at a thread's run-out is asked about like a stop.
    fn start(&mut self) -> Step {
        let questions = self.look()?.groove_questions;
        let pressed = self.press(Request::Start);
        let state = self.wait(|state| state.activity != Activity::Checking)?;
        if state.groove_questions == questions {
            return pressed;
        }
        self.await_enter("exec-groove", &[])?;
        self.press(Request::AcceptGroove)?;
        self.press(Request::Start)
    }

    fn run_program(&mut self) -> Step {
        self.start()?;
        let lines = self.program.source.line_count().max(1);
        let style = ProgressStyle::with_template("{wide_bar} {percent:>3}% {msg}");
        let bar = ProgressBar::new(lines.into()).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        let mut tenths_told = 0;
        let state = loop {
            let state = self.look()?;
            bar.suspend(|| self.tell_notices());
            let line = state.progress.line.unwrap_or(0);
            let figures = [("line", line.into()), ("lines", lines.into()), ("time", elapsed(&state).into())];
            bar.set_position(line.into());
            bar.set_message(self.console.words.format("exec-progress", &figures));
            let tenths = u64::from(line) * 10 / u64::from(lines);
            if bar.is_hidden() && tenths > tenths_told {
                tenths_told = tenths;
                self.console.remark("exec-progress", &figures);
            }
            match state.activity {
                Activity::Idle => break state,
                Activity::Paused(_, pause) if pause != Pause::Door => {
                    bar.suspend(|| self.ask_to_go_on(&state, pause))?
                }
                _ => thread::sleep(LOOK_EVERY),
            }
        };
        bar.finish_and_clear();
        if !state.progress.done {
            return Err(state.message());
        }
        self.console.print("exec-done", &[("time", elapsed(&state).into())]);
        Ok(())
    }

    fn tell_notices(&mut self) {
        while let Ok(event) = self.events.try_recv() {
            match event {
                Event::Notice(notice) if !notice.is_error() => self.console.tell(&notice, Some(&self.program)),
                _ => {}
            }
        }
    }

    fn ask_to_go_on(&mut self, state: &State, pause: Pause) -> Step {
        let (key, number) = match pause {
            Pause::ToolChange(tool) => ("exec-tool-change", tool),
            Pause::GearChange(gear) => ("exec-gear-change", gear.into()),
            _ => ("exec-stop", 0),
        };
        let line = state.progress.line.or(state.pointer.line).unwrap_or(0);
        let scope = if let Pause::Interlock(scope) = pause { scope } else { Scope::Program };
        state.io.allows(scope).err().iter().for_each(|interlock| self.console.tell(interlock, None));
        self.await_enter(key, &[("line", line.into()), ("number", number.into())])?;
        match self.press(Request::Start) {
            Err(Some(problem)) if problem == machine::door_open() => self.console.tell(&problem, None),
            // It is told again, before the next Enter.
            Err(Some(problem)) if self.bus.state().io.has(problem.code) => {}
            pressed => pressed?,
        }
        Ok(())
    }

    fn await_enter(&mut self, key: &str, figures: &[(&str, Argument)]) -> Step {
        let enters = self.enters.take().unwrap_or_else(read_enters);
        // An Enter typed before the stop was not meant for it.
        while io::stdin().is_terminal() && enters.recv_timeout(5 * LOOK_EVERY).is_ok() {}
        self.console.remark(key, figures);
        loop {
            self.look()?;
            match enters.try_recv() {
                Ok(()) => break,
                Err(TryRecvError::Empty) => thread::sleep(LOOK_EVERY),
                Err(TryRecvError::Disconnected) => return Err(Some(cli::no_operator())),
            }
        }
        self.enters = Some(enters);
        Ok(())
    }

    fn press(&self, request: Request) -> Step {
        self.look()?;
        self.bus.send(request).blocking_recv().unwrap_or_else(|_| Err(cli::interrupted())).map_err(Some)
    }

    fn wait(&self, is_reached: impl Fn(&State) -> bool) -> Step<Arc<State>> {
        loop {
            match self.look()? {
                state if is_reached(&state) => return Ok(state),
                _ => thread::sleep(LOOK_EVERY),
            }
        }
    }

    /// The state, unless it ends the run.
    fn look(&self) -> Step<Arc<State>> {
        let state = self.bus.state();
        match (&state.alarm, &state.link) {
            _ if self.interrupted.load(Ordering::SeqCst) => Err(Some(cli::interrupted())),
            (Some(alarm), _) => Err(Some(alarm.clone())),
            (None, LinkState::Down(problem)) if problem.is_error() => Err(Some(problem.clone())),
            _ => Ok(state),
        }
    }
}

fn elapsed(state: &State) -> String {
    pult::language::clock(state.progress.elapsed.as_secs_f64())
}

fn read_enters() -> Receiver<()> {
    let (sender, enters) = mpsc::sync_channel(0);
    thread::spawn(move || io::stdin().lines().map_while(Result::ok).try_for_each(|_| sender.send(())));
    enters
}

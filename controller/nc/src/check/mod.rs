//! Reads a whole program against the machine before anything moves.

mod findings;
mod inspector;
mod route;
mod schedule;
mod timer;
mod waits;

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};

use pult_model::problem::program;
use pult_model::{Bounds, Dialect, Problem, Step};

pub(crate) use self::inspector::Inspector;
use self::route::Tracer;
pub use self::route::{Cut, PathPoint, Route};
pub use self::schedule::Schedule;
use crate::{Interpreter, Modes, Setup, Source};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Report {
    /// In the order of the text, and only the first few of each kind.
    pub problems: Vec<Problem>,
    /// The run time at 100 % overrides, without the waits for the operator.
    pub seconds: f64,
    pub schedule: Schedule,
    /// Where the tool tip goes, in part coordinates; X is a radius on a lathe.
    pub extents: Option<Bounds>,
    /// The tools called, in the order of first use.
    pub tools: Vec<u32>,
}

impl Report {
    /// The program may run: there are warnings at most.
    pub fn ok(&self) -> bool {
        !self.problems.iter().any(Problem::is_error)
    }
}

/// `watch` sees every step, also those after a refused frame. If it breaks off, the report is not ok.
pub fn check(
    source: &Source,
    dialect: Dialect,
    setup: &Setup,
    mut watch: impl FnMut(&Step) -> ControlFlow<()>,
) -> Report {
    let interpreter = Interpreter::new(source.clone(), dialect, setup.clone());
    inspect(interpreter, Inspector::new(setup, false), &mut |step, _, _| watch(step))
}

/// The same, with the tool's path. It breaks off when `cancel` is set.
pub fn survey(source: &Source, dialect: Dialect, setup: &Setup, cancel: &AtomicBool) -> (Report, Route) {
    let (interpreter, mut tracer) = (Interpreter::new(source.clone(), dialect, setup.clone()), Tracer::new(setup));
    let report = inspect(interpreter, Inspector::new(setup, false), &mut |step, inspector, interpreter| {
        tracer.follow(step, inspector, interpreter);
        if cancel.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    (report, tracer.finish())
}

pub fn check_manual_input(text: &str, setup: &Setup, modes: &Modes) -> Report {
    let interpreter = Interpreter::manual_input(text, setup.clone(), modes.clone());
    inspect(interpreter, Inspector::new(setup, true), &mut |_, _, _| ControlFlow::Continue(()))
}

fn inspect(
    mut interpreter: Interpreter,
    mut inspector: Inspector,
    watch: &mut dyn FnMut(&Step, &Inspector, &Interpreter) -> ControlFlow<()>,
) -> Report {
    loop {
        interpreter.read_on();
        match interpreter.ahead() {
            None => break,
            Some(Ok(step)) => {
                inspector.follow(step, &interpreter);
                if watch(step, &inspector, &interpreter).is_break() {
                    inspector.findings.add(program::check_cancelled().at(step.place));
                    break;
                }
            }
            Some(Err(problem)) => {
                if inspector.findings.add_from_interpreter(problem.clone()).is_break() {
                    break;
                }
            }
        }
        interpreter.pass();
    }
    inspector.report(&interpreter)
}

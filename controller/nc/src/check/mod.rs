//! Reads a whole program against the machine before anything moves.

mod findings;
mod inspector;
mod timer;

use std::ops::ControlFlow;

use pult_model::problem::program;
use pult_model::{Bounds, Dialect, Problem, Step};

pub(crate) use self::inspector::Inspector;
use crate::{Interpreter, Modes, Setup, Source};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Report {
    /// In the order of the text, and only the first few of each kind.
    pub problems: Vec<Problem>,
    /// The run time at 100 % overrides, without the waits for the operator.
    pub seconds: f64,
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
pub fn check(source: &Source, dialect: Dialect, setup: &Setup, watch: impl FnMut(&Step) -> ControlFlow<()>) -> Report {
    inspect(Interpreter::new(source.clone(), dialect, setup.clone()), Inspector::new(setup, false), watch)
}

pub fn check_manual_input(text: &str, setup: &Setup, modes: &Modes) -> Report {
    let interpreter = Interpreter::manual_input(text, setup.clone(), modes.clone());
    inspect(interpreter, Inspector::new(setup, true), |_| ControlFlow::Continue(()))
}

fn inspect(
    mut interpreter: Interpreter,
    mut inspector: Inspector,
    mut watch: impl FnMut(&Step) -> ControlFlow<()>,
) -> Report {
    while let Some(item) = interpreter.next_past_errors() {
        match item {
            Ok(step) => {
                inspector.follow(&step, &interpreter);
                if watch(&step).is_break() {
                    inspector.findings.add(program::check_cancelled().at(step.place));
                    break;
                }
            }
            Err(problem) => {
                if inspector.findings.add_from_interpreter(problem).is_break() {
                    break;
                }
            }
        }
    }
    inspector.report(&interpreter)
}

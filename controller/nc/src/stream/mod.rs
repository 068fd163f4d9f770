//! A program that is run as it comes, through a window on its text.
//!
//! Each frame is first read by a copy of the interpreter. It is let through only if that copy needed no line outside the
//! window and the check has passed its steps, so a frame does what it would from memory, or nothing.

mod buffer;

use std::sync::atomic::{AtomicBool, Ordering};

use pult_model::problem::{program, stream};
use pult_model::{Command, Place, Problem, Rate, Step};

pub use self::buffer::Buffer;
use crate::check::Inspector;
use crate::{Interpreter, Result, Source};

pub(crate) struct Window {
    /// The text ends where the window does.
    is_complete: bool,
    /// Why it is no use to wait for more.
    barrier: Option<Problem>,
    missed_ahead: AtomicBool,
    missed_behind: AtomicBool,
}

impl Window {
    fn new(is_complete: bool, barrier: Option<Problem>) -> Self {
        Self { is_complete, barrier, missed_ahead: false.into(), missed_behind: false.into() }
    }

    pub fn note_miss(&self, is_behind: bool) {
        if is_behind { &self.missed_behind } else { &self.missed_ahead }.store(true, Ordering::Relaxed);
    }

    /// Whether all that was read since the last call has been there.
    fn has_sufficed(&self) -> Result<bool> {
        let [behind, ahead] = [&self.missed_behind, &self.missed_ahead].map(|it| it.swap(false, Ordering::Relaxed));
        match (behind, ahead && !self.is_complete) {
            (true, _) => Err(stream::no_search()),
            (_, true) => self.barrier.clone().map_or(Ok(false), Err),
            _ => Ok(true),
        }
    }
}

impl PartialEq for Window {
    fn eq(&self, other: &Self) -> bool {
        (self.is_complete, &self.barrier) == (other.is_complete, &other.barrier)
    }
}

pub enum Passage {
    Step(Step),
    /// Of frames that are about to come.
    Warnings(Vec<Problem>),
    Starved,
}

pub struct Gate {
    inspector: Inspector,
    /// Steps that have been let through and not yet taken.
    admitted: usize,
    /// It waits for those, which were checked without it.
    skip: Option<bool>,
    /// With this very window.
    is_starved: bool,
}

impl Gate {
    pub fn new(interpreter: &Interpreter) -> Self {
        Self {
            inspector: Inspector::new(&interpreter.emitter().setup, false),
            admitted: 0,
            skip: None,
            is_starved: false,
        }
    }

    pub fn supply(&mut self, interpreter: &mut Interpreter, source: Source) {
        interpreter.move_window(source);
        self.is_starved = false;
    }

    pub fn set_skip(&mut self, skip: bool) {
        (self.skip, self.is_starved) = (Some(skip), false);
    }

    /// No line before this one will be read again.
    pub fn line_in_hand(interpreter: &Interpreter) -> u32 {
        interpreter.emitter().flow.main_line()
    }

    pub fn next(&mut self, interpreter: &mut Interpreter) -> Result<Passage> {
        if self.admitted == 0 && !self.is_starved {
            self.skip.take().into_iter().for_each(|skip| interpreter.set_skip(skip));
            let warnings = self.admit(interpreter.clone())?;
            if !warnings.is_empty() {
                return Ok(Passage::Warnings(warnings));
            }
        }
        if self.is_starved && self.admitted == 0 {
            return Ok(Passage::Starved);
        }
        self.admitted -= 1;
        // A probe's touch may have led it another way than its copy.
        let step = next_step(interpreter, &mut Vec::new())?;
        step.map(Passage::Step).ok_or_else(|| stream::cut_short().at(interpreter.emitter().place))
    }

    /// Reads on to a place where the axes may stand: never in a thread or with a tap in its hole.
    fn admit(&mut self, mut copy: Interpreter) -> Result<Vec<Problem>> {
        let (mut steps, mut warnings, mut is_bound, mut is_locked) = (Vec::new(), Vec::new(), false, false);
        while steps.is_empty() || is_bound || is_locked || copy.emitter().queued().next().is_some() {
            let Some(step) = next_step(&mut copy, &mut warnings)? else {
                self.is_starved = true;
                return Ok(Vec::new());
            };
            let is_fed = |step: &Step| step.command.motion().is_some_and(|it| it.rate != Rate::Rapid);
            match &step.command {
                Command::Move(motion) => is_bound = matches!(motion.rate, Rate::Thread { .. }),
                Command::End => (is_bound, is_locked) = (false, false),
                _ => {}
            }
            // A tap in a floating holder is plain cuts with the overrides locked.
            if step.command.motion().is_some() {
                is_locked = is_fed(&step) && copy.emitter().state.modes.overrides_locked;
            }
            steps.push(step);
        }
        steps.iter().for_each(|step| self.inspector.follow(step, &copy));
        warnings.extend_from_slice(self.inspector.new_problems(&copy));
        self.admitted = steps.len();
        warnings.iter().find(|problem| problem.is_error()).cloned().map_or(Ok(warnings), Err)
    }
}

/// None while its text is still to come.
fn next_step(interpreter: &mut Interpreter, warnings: &mut Vec<Problem>) -> Result<Option<Step>> {
    let source = interpreter.emitter().flow.main.source().clone();
    let has_sufficed = || source.window().map_or(Ok(true), Window::has_sufficed);
    // Others peek, too.
    let _ = has_sufficed();
    loop {
        let place = Place { line: Gate::line_in_hand(interpreter).saturating_add(1), column: 1 };
        let item = interpreter.next();
        if !has_sufficed().map_err(|problem| Problem { place: problem.place.or(Some(place)), ..problem })? {
            return Ok(None);
        }
        match item {
            None => return Ok(Some(Step::new(place, Command::End))),
            Some(Err(problem)) if problem.code == program::end_missing().code => {
                return Err(stream::cut_short().at(place));
            }
            Some(Err(problem)) if !problem.is_error() => warnings.push(problem),
            Some(item) => return item.map(Some),
        }
    }
}

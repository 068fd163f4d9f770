//! Reads a program with no output, and counts the passes of one line.

use std::collections::VecDeque;

use pult_model::{Command, Rate, Step};

use super::index::{Course, Stretch};
use super::seek::Standing;
use crate::{Interpreter, Result, Visit};

/// A pass is each time that the program comes to the line, each further pass of a cycle there, and each
/// further move of a subprogram in another file that it calls.
pub(super) struct Walk<'a> {
    pub interpreter: Interpreter,
    /// Those not yet begun.
    ahead: &'a [Stretch],
    steps: u64,
    /// Those begun by the last step given.
    pub passes: u32,
    /// Passes that are parts of a cycle's contour, among those that the last step began, with the cycle's line.
    pub in_cycles: Vec<(u32, u32)>,
    line: u32,
    visits: VecDeque<Visit>,
    /// The frame and the cycle's pass of the last step.
    last: (u32, u32),
    has_moved: bool,
    has_cut: bool,
}

impl<'a> Walk<'a> {
    pub fn new(course: &'a Course, line: u32) -> Self {
        let (interpreter, ahead) = (course.stretches[0].interpreter.clone(), &course.stretches[..]);
        let (steps, passes, in_cycles, visits, last, has_moved, has_cut) = Default::default();
        Self { interpreter, ahead, steps, passes, in_cycles, line, visits, last, has_moved, has_cut }
    }

    /// Call before each step. Where a stretch begins, passes over those that are nothing to the line, and tells how the machine stands.
    pub fn leap(&mut self) -> Option<&'a Standing> {
        self.ahead.first().filter(|stretch| stretch.steps_before == self.steps)?;
        while let [stretch, _, ..] = self.ahead
            && self.visits.is_empty()
            && stretch.is_nothing_to(self.line)
        {
            (self.has_moved, self.has_cut) = (self.has_moved || stretch.moves, self.has_cut || stretch.cuts);
            self.ahead = &self.ahead[1..];
        }
        let stretch = self.ahead.split_off_first()?;
        (self.interpreter, self.steps) = (stretch.interpreter.clone(), stretch.steps_before);
        self.interpreter.watch(Some(self.line));
        Some(&stretch.standing)
    }

    pub fn next(&mut self) -> Result<Option<Step>> {
        let Some(step) = next_step(&mut self.interpreter)? else { return Ok(None) };
        self.steps += 1;
        self.visits.extend(self.interpreter.take_visits());
        self.in_cycles.clear();
        let before = self.passes;
        while let Some(&visit) = self.visits.front().filter(|visit| visit.frame <= step.frame.count) {
            self.visits.pop_front();
            self.passes += 1;
            self.in_cycles.extend(visit.cycle.map(|cycle| (self.passes, cycle)));
        }
        if step.frame.line == self.line {
            let (frame, pass) = std::mem::replace(&mut self.last, (step.frame.count, step.origin.pass));
            let goes_on =
                if frame == step.frame.count { pass != step.origin.pass && self.has_cut } else { self.has_moved };
            self.passes += u32::from(goes_on && self.passes == before);
        }
        if self.passes != before {
            (self.has_moved, self.has_cut) = (false, false);
        }
        if let Command::Move(motion) = step.command {
            self.has_moved = true;
            self.has_cut |= motion.rate != Rate::Rapid;
        }
        Ok(Some(step))
    }
}

/// Warnings are the check's to tell.
pub(super) fn next_step(interpreter: &mut Interpreter) -> Result<Option<Step>> {
    interpreter.find(|item| !item.as_ref().is_err_and(|problem| !problem.is_error())).transpose()
}

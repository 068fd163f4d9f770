//! A place in a run, to a part of a move. It is the same in any reading, whatever the offsets.

use pult_model::{Command, Step};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Spot {
    frame: u32,
    /// Counts the frame's steps, from 1.
    step: u32,
    done: f64,
}

/// Another reading may lack the others.
fn counts(step: &Step) -> bool {
    !matches!(step.command, Command::Offsets(_) | Command::Idle | Command::LockOverrides(_))
}

impl Spot {
    /// The share of its step that lies behind it.
    pub fn done(self) -> f64 {
        self.done
    }

    /// Further on in the step, by this share of what was left of it.
    pub fn further(self, share: f64) -> Self {
        Self { done: if share >= 1.0 { 1.0 } else { self.done + (1.0 - self.done) * share }, ..self }
    }

    pub fn is_before_first_step(self) -> bool {
        self.step == 0
    }

    pub(crate) fn is_in_step_of(self, other: Self) -> bool {
        (self.frame, self.step) == (other.frame, other.step)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Counter {
    /// Where the last step given begins.
    pub spot: Spot,
    /// The next step is only the rest of a move, after this share of it.
    resumes_after: f64,
}

impl Counter {
    #[inline]
    pub fn give(&mut self, step: &Step) {
        if counts(step) {
            let earlier = if step.frame.count == self.spot.frame { self.spot.step } else { 0 };
            let done = std::mem::take(&mut self.resumes_after);
            self.spot = Spot { frame: step.frame.count, step: earlier.saturating_add(1), done };
        }
    }

    pub fn take_back(&mut self, step: &Step, done: f64) {
        if counts(step) {
            (self.spot.step, self.resumes_after) = (self.spot.step.saturating_sub(1), done);
        }
    }
}

//! Which group runs next: jumps, and the repeats of G25.

use std::ops::Range;

use pult_model::Origin;
use pult_model::problem::nc31;

use super::frame::LAST_FRAME;
use super::group::Group;
use super::program::Program;
use crate::Result;

const MAX_NESTING: usize = 4;

/// Places are indices of groups, since a line may hold many.
#[derive(Clone, Debug, Default)]
pub(super) struct Course {
    next: usize,
    repeats: Vec<Repeat>,
    /// A bit for each group that has run outside any repeat.
    passed: [u64; LAST_FRAME as usize / 64 + 1],
}

#[derive(Clone, Debug)]
struct Repeat {
    section: Range<usize>,
    run: u32,
    runs: u32,
    /// The group after the G25.
    back: usize,
    line: u32,
}

impl Course {
    pub fn advance<'a>(&mut self, program: &'a Program) -> Option<&'a Group> {
        while let Some(repeat) = self.repeats.last_mut().filter(|repeat| self.next >= repeat.section.end) {
            if repeat.run < repeat.runs {
                (repeat.run, self.next) = (repeat.run + 1, repeat.section.start);
            } else {
                self.next = repeat.back;
                self.repeats.pop();
            }
        }
        let group = program.groups.get(self.next)?;
        if self.repeats.is_empty() {
            self.passed[self.next / 64] |= 1 << (self.next % 64);
        }
        self.next += 1;
        Some(group)
    }

    /// The group that is sure to run next, if any is.
    pub fn following<'a>(&self, program: &'a Program) -> Option<&'a Group> {
        let goes_on = self.repeats.last().is_none_or(|repeat| self.next < repeat.section.end);
        program.groups.get(self.next).filter(|group| goes_on && !group.skippable)
    }

    pub fn origin(&self) -> Origin {
        let pass = self.repeats.iter().rfind(|repeat| repeat.runs > 1).map_or(0, |repeat| repeat.run);
        Origin { caller: self.repeats.first().map(|repeat| repeat.line), pass, ..Origin::default() }
    }

    /// False for a jump to a frame that has run: the language has no conditions, so that loop never ends.
    pub fn jump(&mut self, program: &Program, frame: u32) -> Result<bool> {
        let target = program.group_at(frame);
        match self.repeats.last() {
            Some(repeat) if !(self.next..repeat.section.end).contains(&target) => {
                return Err(nc31::jump_in_repeat(frame));
            }
            None if target < self.next && self.passed[target / 64] & 1 << (target % 64) != 0 => return Ok(false),
            _ => self.next = target,
        }
        Ok(true)
    }

    pub fn repeat(&mut self, program: &Program, group: &Group) -> Result {
        let runs = group.p.get(1).map_or(1, |count| count.word.value as u32);
        if runs == 0 {
            return Ok(());
        }
        if self.repeats.len() >= MAX_NESTING {
            return Err(nc31::repeats_too_deep(MAX_NESTING));
        }
        let section = program.section(group);
        let back = std::mem::replace(&mut self.next, section.start);
        self.repeats.push(Repeat { section, run: 1, runs, back, line: group.place.line });
        Ok(())
    }
}

//! Which frame each step belongs to, and when the program comes to a watched line.

use std::ops::RangeInclusive;

use super::Emitter;

#[derive(Clone, Debug)]
pub(crate) struct Watch {
    pub line: u32,
    pub visits: Vec<Visit>,
    /// The least and the greatest line that the program has come to meanwhile.
    pub seen: [u32; 2],
}

/// The program has come to the watched line, whether or not that gives a step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Visit {
    /// What follows begins with the first step whose [`pult_model::Frame::count`] is at least this.
    pub frame: u32,
    /// The line of the cycle that took it as a part of its contour, and not as a frame.
    pub cycle: Option<u32>,
}

impl Emitter {
    /// The frame being carried out begins on this line of the file being read.
    #[inline]
    pub fn enter_line(&mut self, line: u32) {
        self.frame.line = if self.flow.file.name().is_some() { self.origin.caller.unwrap_or(0) } else { line };
        self.visit(line..=line, None);
    }

    /// The frame being carried out is a cycle that cuts by these lines.
    pub fn cuts_by_contour(&mut self, lines: RangeInclusive<u32>) {
        self.visit(lines, Some(self.frame.line));
    }

    #[inline]
    fn visit(&mut self, lines: RangeInclusive<u32>, cycle: Option<u32>) {
        if let Some(watch) = self.watch.as_mut().filter(|_| self.flow.file.name().is_none()) {
            watch.seen = [watch.seen[0].min(*lines.start()), watch.seen[1].max(*lines.end())];
            watch.visits.extend(lines.contains(&watch.line).then_some(Visit { frame: self.frame.count, cycle }));
        }
    }

    pub fn lines_seen(&self) -> [u32; 2] {
        self.watch.as_ref().map_or([0, u32::MAX], |watch| watch.seen)
    }
}

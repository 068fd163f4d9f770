//! Follows a run: the path of a form's lines, and what becomes of the moves after them.

use std::collections::VecDeque;
use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicBool, Ordering};

use pult_model::{Command, MachinePoint, Move, Offsets, Path, Problem, Rate, Step, Vector};

use super::site::Job;
use crate::{Source, check};

const MOST_STROKES: usize = 4000;
const MOST_EARLIER_STROKES: usize = 600;
/// So many moves after the form are compared with what they were.
const LATER_MOVES: usize = 200;
const CHORDS_IN_A_TURN: f64 = 48.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Trace {
    /// A cut of the frames before, or an edge of the blank.
    Earlier,
    Rapid,
    Cut,
    /// Of the contour's element on this page.
    Element(usize),
}

/// In part coordinates; a lathe's X is a radius.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stroke {
    pub from: Vector,
    pub to: Vector,
    pub trace: Trace,
}

/// Sorts the moves of a run by where they stand to the lines of the form.
#[derive(Default)]
pub(super) struct Watcher {
    lines: Range<u32>,
    offsets: Offsets,
    rpm: f64,
    is_tapping: bool,
    pub earlier: VecDeque<Stroke>,
    pub own: Vec<Stroke>,
    pub later: Vec<(u32, Move)>,
    pub is_reached: bool,
}

impl Watcher {
    pub fn new(lines: Range<u32>) -> Self {
        Self { lines, ..Self::default() }
    }

    pub fn see(&mut self, step: &Step) -> ControlFlow<()> {
        let line = step.frame.line.max(step.main_line());
        let line = step.origin.caller.unwrap_or(line);
        self.is_reached |= self.lines.contains(&line);
        match step.command {
            Command::Offsets(offsets) => self.offsets = offsets,
            Command::Spindle(spindle) => self.rpm = spindle.rpm,
            Command::LockOverrides(is_locked) => self.is_tapping = is_locked,
            Command::Move(mut motion) if line >= self.lines.end => {
                // A tap in a floating holder goes at a plain feed.
                if let (Rate::PerMinute(feed), true) = (motion.rate, self.is_tapping) {
                    motion.rate = Rate::Tap { pitch: feed / self.rpm.max(1.0) };
                }
                self.later.push((line - self.lines.end, motion));
            }
            Command::Move(motion) if line >= self.lines.start && self.own.len() < MOST_STROKES => {
                let trace = if motion.rate == Rate::Rapid { Trace::Rapid } else { Trace::Cut };
                self.own.extend(strokes(motion, self.offsets, trace));
            }
            Command::Move(motion) if !self.is_reached && motion.rate != Rate::Rapid => {
                self.earlier.extend(strokes(motion, self.offsets, Trace::Earlier));
                self.earlier.drain(..self.earlier.len().saturating_sub(MOST_EARLIER_STROKES));
            }
            _ => {}
        }
        if self.later.len() < LATER_MOVES { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    pub fn over(job: &Job, source: &Source, lines: Range<u32>, cancel: &AtomicBool) -> (Self, Vec<Problem>) {
        let mut watcher = Self::new(lines);
        let watch =
            |step: &Step| if cancel.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { watcher.see(step) };
        let problems = check(source, job.dialect, &job.setup, watch).problems;
        (watcher, problems)
    }
}

pub(super) fn strokes(motion: Move, offsets: Offsets, trace: Trace) -> impl Iterator<Item = Stroke> {
    let sweep = if let Path::Arc(arc) = motion.path { Some(arc.sweep(motion.from, motion.to)) } else { None };
    let turns = sweep.as_ref().map_or(0.0, |sweep| sweep.angle.abs() / std::f64::consts::TAU);
    let count = (turns * CHORDS_IN_A_TURN).ceil().clamp(1.0, 200.0) as u32;
    let at = move |index: u32| {
        let end = if index == 0 { motion.from } else { motion.to };
        offsets.to_part(sweep.as_ref().map_or(end, |sweep| sweep.point_at(f64::from(index) / f64::from(count)))).0
    };
    (0..count).map(move |index| Stroke { from: at(index), to: at(index + 1), trace })
}

pub(super) fn moves_after(job: &Job, line: u32, cancel: &AtomicBool) -> Vec<(u32, Move)> {
    if line > job.source.line_count() {
        Vec::new()
    } else {
        Watcher::over(job, &job.source, line..line, cancel).0.later
    }
}

/// The first of the lines after the form that cuts where it did not, or no longer does.
pub(super) fn spoilt(old: &[(u32, Move)], new: &[(u32, Move)]) -> Option<u32> {
    let cuts = |moves: &[(u32, Move)], line| moves.iter().any(|(own, it)| *own == line && it.rate != Rate::Rapid);
    let whole = |moves: &[(u32, Move)]| moves.get(LATER_MOVES - 1).map_or(u32::MAX, |(line, _)| *line);
    let lines = old.iter().map(|(line, _)| *line).filter(|line| *line < whole(old).min(whole(new)));
    lines.into_iter().find(|&line| cuts(old, line) != cuts(new, line))
}

/// The first of them whose cut has another way or feed.
pub(super) fn changed(old: &[(u32, Move)], new: &[(u32, Move)]) -> Option<u32> {
    let cuts =
        |moves: &[(u32, Move)]| moves.iter().filter(|(_, it)| it.rate != Rate::Rapid).copied().collect::<Vec<_>>();
    let is_near = |one: MachinePoint, other: MachinePoint| (one - other).length() < 0.001;
    let is_same =
        |one: Move, other: Move| one.rate == other.rate && is_near(one.from, other.from) && is_near(one.to, other.to);
    cuts(old).into_iter().zip(cuts(new)).find(|(old, new)| !is_same(old.1, new.1)).map(|(old, _)| old.0)
}

/// The first of them whose tap has another pitch, as it has when its feed stays and the spindle's speed does not.
pub(super) fn mistapped(old: &[(u32, Move)], new: &[(u32, Move)]) -> Option<u32> {
    let pitch =
        |(line, motion): &(u32, Move)| if let Rate::Tap { pitch } = motion.rate { Some((*line, pitch)) } else { None };
    let mut pairs = old.iter().filter_map(pitch).zip(new.iter().filter_map(pitch));
    pairs.find(|(old, new)| (old.1 - new.1).abs() > 1e-6).map(|(old, _)| old.0)
}

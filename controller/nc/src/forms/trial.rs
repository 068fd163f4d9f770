//! Runs the program with the frames of a sheet in their place, for their path and their problems.

use std::collections::VecDeque;
use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicBool, Ordering};

use pult_model::edit::Change;
use pult_model::problem::{forms, program};
use pult_model::{Axis, Command, Dialect, MachinePoint, Move, Offsets, Path, Problem, Rate, Step, Vector};

use super::plain::placed;
use super::sheet::{Figures, Sheet};
use super::site::{Job, is_unfinished};
use super::text::Line;
use super::values::{Checked, Fault};
use crate::edit::{Document, words};
use crate::modes::{Motion, default_plane};
use crate::{Interpreter, Source, check, check_manual_input};

/// What the input line can show whole and readable.
pub const LONGEST_INPUT: usize = 64;
const MOST_STROKES: usize = 4000;
const MOST_EARLIER_STROKES: usize = 600;
/// So many moves after the form are compared with what they were.
const LATER_MOVES: usize = 200;
const CHORDS_IN_A_TURN: f64 = 48.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Trace {
    /// A cut of the frames before.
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

#[derive(Clone, Debug, PartialEq)]
pub enum Outcome {
    Change(Change),
    /// For the input line.
    Input(String),
}

#[derive(Clone, Debug)]
pub struct Trial {
    pub strokes: Vec<Stroke>,
    /// The frames that tell the most.
    pub summary: String,
    pub outcome: Result<Outcome, Fault>,
    pub warning: Option<Problem>,
}

/// Sorts the moves of a run by where they stand to the lines of the form.
#[derive(Default)]
struct Watcher {
    lines: Range<u32>,
    offsets: Offsets,
    earlier: VecDeque<Stroke>,
    own: Vec<Stroke>,
    later: Vec<(u32, Move)>,
    is_reached: bool,
}

impl Watcher {
    fn see(&mut self, step: &Step) -> ControlFlow<()> {
        let line = step.frame.line.max(step.main_line());
        let line = step.origin.caller.unwrap_or(line);
        self.is_reached |= self.lines.contains(&line);
        match step.command {
            Command::Offsets(offsets) => self.offsets = offsets,
            Command::Move(motion) if line >= self.lines.end => self.later.push((line - self.lines.end, motion)),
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

    fn over(job: &Job, source: &Source, lines: Range<u32>, cancel: &AtomicBool) -> (Self, Vec<Problem>) {
        let mut watcher = Self { lines, ..Self::default() };
        let watch =
            |step: &Step| if cancel.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { watcher.see(step) };
        let problems = check(source, job.dialect, &job.setup, watch).problems;
        (watcher, problems)
    }
}

fn strokes(motion: Move, offsets: Offsets, trace: Trace) -> impl Iterator<Item = Stroke> {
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
fn spoilt(old: &[(u32, Move)], new: &[(u32, Move)]) -> Option<u32> {
    let cuts = |moves: &[(u32, Move)], line| moves.iter().any(|(own, it)| *own == line && it.rate != Rate::Rapid);
    let whole = |moves: &[(u32, Move)]| moves.get(LATER_MOVES - 1).map_or(u32::MAX, |(line, _)| *line);
    let lines = old.iter().map(|(line, _)| *line).filter(|line| *line < whole(old).min(whole(new)));
    lines.into_iter().find(|&line| cuts(old, line) != cuts(new, line))
}

/// The first of them whose cut has another way or feed.
fn changed(old: &[(u32, Move)], new: &[(u32, Move)]) -> Option<u32> {
    let cuts =
        |moves: &[(u32, Move)]| moves.iter().filter(|(_, it)| it.rate != Rate::Rapid).copied().collect::<Vec<_>>();
    let is_near = |one: MachinePoint, other: MachinePoint| (one - other).length() < 0.001;
    let is_same =
        |one: Move, other: Move| one.rate == other.rate && is_near(one.from, other.from) && is_near(one.to, other.to);
    cuts(old).into_iter().zip(cuts(new)).find(|(old, new)| !is_same(old.1, new.1)).map(|(old, _)| old.0)
}

impl Sheet {
    pub fn try_out(&self, cancel: &AtomicBool) -> Trial {
        self.with_figures(|figures| {
            let outcome = Err(program::check_cancelled().into());
            let mut trial = Trial { strokes: Vec::new(), summary: String::new(), outcome, warning: None };
            trial.outcome = self.check(figures).and_then(|()| match figures.site.is_by_hand {
                true => self.try_by_hand(figures, &mut trial),
                false => self.try_in_program(self.lines(figures)?, &mut trial, cancel),
            });
            trial.strokes.extend(self.outline(figures));
            trial
        })
    }

    /// As far as it can be worked out.
    fn outline(&self, figures: &Figures) -> Vec<Stroke> {
        let (drawing, plane) = (figures.drawing(), default_plane(figures.site.modes.kind));
        let (start, elements) = (drawing.start(figures.values), figures.elements);
        let sharp = || drawing.sharp(start, elements).0.into_iter().enumerate().collect();
        let at = |point| MachinePoint(placed(point, plane, figures.values.at("z")).0);
        let piece = |(index, segment): (usize, crate::flat::Segment)| {
            let (from, to, path) = (at(segment.from), at(segment.to), segment.path(plane, at(segment.from)));
            let motion = Move { from, to, path, rate: Rate::Rapid, exact_stop: false };
            strokes(motion, Offsets::default(), Trace::Element(index + 1))
        };
        let is_sane = |stroke: &Stroke| Axis::ALL.iter().all(|&it| stroke.from[it].abs() + stroke.to[it].abs() < 1e5);
        drawing.solve(start, elements).unwrap_or_else(|_| sharp()).into_iter().flat_map(piece).filter(is_sane).collect()
    }

    fn try_by_hand(&self, figures: &Figures, trial: &mut Trial) -> Checked<Outcome> {
        let (site, line) = (figures.site, self.input_line(figures)?);
        trial.summary.clone_from(&line.text);
        if line.text.len() > LONGEST_INPUT {
            return Err(forms::one_block_only(LONGEST_INPUT).into());
        }
        let mut watcher = Watcher { lines: 1..2, ..Watcher::default() };
        let steps = Interpreter::manual_input(&line.text, site.setup.clone(), site.modes.clone());
        steps.flatten().for_each(|step| _ = watcher.see(&step));
        trial.strokes = watcher.own;
        let problems = check_manual_input(&line.text, &site.setup, &site.modes).problems;
        self.judge(problems, std::slice::from_ref(&line), &Source::from_text(&line.text), trial)?;
        Ok(Outcome::Input(line.text))
    }

    fn try_in_program(&self, mut lines: Vec<Line>, trial: &mut Trial, cancel: &AtomicBool) -> Checked<Outcome> {
        let (spot, job) = (&self.spot, &self.spot.job);
        trial.summary = self.summary(&lines);
        let mut restoring = match spot.site.modes.motion {
            _ if matches!(job.dialect, Dialect::R22 | Dialect::Nc31) => None,
            Motion::Rapid => Some("G00"),
            Motion::Line => Some("G01"),
            _ => None,
        };
        loop {
            let new = lines.iter().map(|line| line.text.clone()).collect();
            let change = Change::PutLines { first: spot.first, old: spot.old.clone(), new };
            let document = Document::new(job.source.clone(), job.dialect, job.setup.profile.kind);
            let source = document.tried(&change).ok_or_else(forms::text_changed)?;
            let end = spot.first + lines.len() as u32;
            let (watcher, problems) = Watcher::over(job, &source, spot.first..end, cancel);
            trial.strokes = watcher.earlier.into_iter().chain(watcher.own).collect();
            if cancel.load(Ordering::Relaxed) {
                return Err(program::check_cancelled().into());
            }
            self.judge(problems, &lines, &source, trial)?;
            if !watcher.is_reached && self.form.code().is_some() && self.form.name != "repeat" {
                return Err(forms::not_reached().into());
            }
            let spoilt = spoilt(&spot.later, &watcher.later).filter(|_| self.form.name != "end");
            match (spoilt, restoring.take()) {
                // The frames after these count on the kind of move that was in force.
                (Some(_), Some(code)) => lines.push(Line::kept(code)),
                (Some(line), None) => return Err(forms::spoils_later(spot.end() + line).into()),
                (None, _) => {
                    let changed = changed(&spot.later, &watcher.later).filter(|_| !self.is_reopened());
                    trial.warning =
                        changed.map(|line| forms::changes_later(spot.end() + line)).or(trial.warning.take());
                    return Ok(Outcome::Change(change));
                }
            }
        }
    }

    /// An error up to the last of the lines is the sheet's, and is laid at the field behind its word.
    fn judge(&self, problems: Vec<Problem>, lines: &[Line], source: &Source, trial: &mut Trial) -> Checked {
        let (first, dialect) = (self.spot.first, self.spot.job.dialect);
        let is_own = |problem: &Problem| {
            let is_later = problem.place.is_some_and(|place| place.line >= first + lines.len() as u32);
            !is_later && !is_unfinished(problem) && problem.code != program::check_cancelled().code
        };
        for problem in problems.into_iter().filter(is_own) {
            let place = problem.place.filter(|_| problem.file.is_none());
            let own = place.and_then(|place| Some((place, lines.get(place.line.checked_sub(first)? as usize)?)));
            match own {
                Some((place, line)) if problem.is_error() => {
                    let mut all = words(source.line(place.line).unwrap_or_default(), dialect);
                    let letter = all.find(|word| word.range().end >= place.column as usize).and_then(|it| it.address());
                    let key = line.keys.iter().find(|(own, _)| Some(*own) == letter).map(|(_, key)| *key);
                    return Err(Fault { problem: Problem { place: None, ..problem }, page: 0, key });
                }
                Some(_) => _ = trial.warning.get_or_insert(Problem { place: None, ..problem }),
                None if problem.is_error() => return Err(problem.into()),
                None => {}
            }
        }
        Ok(())
    }

    fn summary(&self, lines: &[Line]) -> String {
        let has_code = |line: &Line| self.form.code().is_some_and(|code| line.text.contains(code));
        let frames = lines.iter().skip(lines.iter().position(has_code).unwrap_or(0));
        let texts = frames.map(|line| line.text.as_str()).filter(|text| !text.starts_with('('));
        texts.take(8).collect::<Vec<_>>().join(if self.spot.job.dialect == Dialect::Nc31 { " " } else { "; " })
    }
}

//! Runs the program with the frames of a sheet in their place, for their path and their problems.

use std::sync::atomic::{AtomicBool, Ordering};

use pult_model::edit::Change;
use pult_model::problem::{forms, program};
use pult_model::{Axis, Dialect, MachinePoint, Move, Offsets, Problem, Rate, Vector};

use super::approach::{check_way_out, first_leg};
use super::plain::{MOVE, placed};
use super::sheet::{Figures, Sheet};
use super::site::is_unfinished;
use super::text::Line;
use super::values::{Checked, Fault};
use super::watcher::{Stroke, Trace, Watcher, changed, mistapped, spoilt, strokes};
use crate::edit::{Document, words};
use crate::modes::{Motion, default_plane};
use crate::{Interpreter, Source, check_manual_input};

/// What the input line can show whole and readable.
pub const LONGEST_INPUT: usize = 64;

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

impl Sheet {
    pub fn try_out(&self, cancel: &AtomicBool) -> Trial {
        self.with_figures(|figures| {
            let outcome = Err(program::check_cancelled().into());
            let mut trial = Trial { strokes: Vec::new(), summary: String::new(), outcome, warning: None };
            trial.outcome = self.check(figures).and_then(|()| match figures.site.is_by_hand {
                true => self.try_by_hand(figures, &mut trial),
                false => self.try_with_approach(figures, &mut trial, cancel),
            });
            if let (Some(found), Some(line), true) = (&self.spot.found, self.spot.finishing, self.has_contour())
                && ["xs", "zs", "extreme"].iter().any(|key| found.values.get(key) != figures.values.get(key))
            {
                trial.warning = Some(forms::finishing_stays(line));
            }
            trial.strokes.extend(self.outline(figures).into_iter().chain(self.blank()));
            trial
        })
    }

    /// The half of a bar that is cut, or the top of a block.
    fn blank(&self) -> Vec<Stroke> {
        let Some(Vector([x, y, z, _])) = self.spot.job.stock else { return Vec::new() };
        let corners = match self.spot.site.is_lathe() {
            true => [[0.0; 3], [x / 2.0, 0.0, 0.0], [x / 2.0, 0.0, -z], [0.0, 0.0, -z]],
            false => [[0.0; 3], [x, 0.0, 0.0], [x, y, 0.0], [0.0, y, 0.0]],
        };
        let at = |index: usize| Vector::xyz(corners[index % 4][0], corners[index % 4][1], corners[index % 4][2]);
        (0..4).map(|index| Stroke { from: at(index), to: at(index + 1), trace: Trace::Earlier }).collect()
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
        let mut watcher = Watcher::new(1..2);
        let steps = Interpreter::manual_input(&line.text, site.setup.clone(), site.modes.clone());
        steps.flatten().for_each(|step| _ = watcher.see(&step));
        trial.strokes = watcher.own;
        let problems = check_manual_input(&line.text, &site.setup, &site.modes).problems;
        self.judge(problems, std::slice::from_ref(&line), &Source::from_text(&line.text), trial)?;
        Ok(Outcome::Input(line.text))
    }

    /// A plain move goes as it is typed, and old frames keep their way.
    fn try_with_approach(&self, figures: &Figures, trial: &mut Trial, cancel: &AtomicBool) -> Checked<Outcome> {
        let (mut outcome, own) = self.try_in_program(self.lines(figures)?, trial, cancel)?;
        if self.is_reopened() || self.form.sketch() == MOVE.sketch {
            return Ok(outcome);
        }
        let doubt = check_way_out(figures.site, &own)?;
        if let Some((key, level)) = first_leg(figures.site, &own).filter(|_| !["tool", "end"].contains(&self.form.name))
        {
            let mut values = figures.values.clone();
            values.set(key, level);
            (outcome, _) = self.try_in_program(self.lines(&Figures { values: &values, ..*figures })?, trial, cancel)?;
        }
        let cuts_off = (self.form.name == "end" && !self.spot.later.is_empty()).then(forms::cuts_off);
        trial.warning = doubt.or(cuts_off).or(trial.warning.take());
        Ok(outcome)
    }

    /// Gives the path of the lines too.
    fn try_in_program(
        &self,
        mut lines: Vec<Line>,
        trial: &mut Trial,
        cancel: &AtomicBool,
    ) -> Checked<(Outcome, Vec<Stroke>)> {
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
            trial.strokes = watcher.earlier.iter().chain(&watcher.own).copied().collect();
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
                    let changed = changed.map(|line| forms::changes_later(spot.end() + line));
                    let tap = mistapped(&spot.later, &watcher.later).map(|line| forms::tap_changes(spot.end() + line));
                    trial.warning = tap.or(changed).or(trial.warning.take());
                    return Ok((Outcome::Change(change), watcher.own));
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

//! The items of a lesson as text.

use std::ops::{ControlFlow, RangeInclusive};

use pult_model::problem::lesson;
use pult_model::{Axis, PartPoint, Path, Problem, Rate};

use super::Lesson;
use super::item::{Item, Way};
use super::moment::offsets;
use super::scribe::Scribe;
use crate::write::{Deeds, Gap};
use crate::{Interpreter, Result, Setup, Source, check};

pub(super) const DRAWN_MM: f64 = 0.01;
const MOST_VERTICES: usize = 100_000;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Listing {
    pub text: String,
    /// [`Lesson::set_size`] takes an index into these.
    pub points: Vec<Taught>,
    /// Of the taught frames alone.
    pub path: Vec<Vertex>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Taught {
    /// The last line that it wrote, from 1.
    pub line: u32,
    pub point: PartPoint,
    /// A frame from manual input, whose figures cannot be changed.
    pub is_kept: bool,
}

/// The tool tip goes here in a straight line from the vertex before.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vertex {
    pub point: PartPoint,
    pub is_rapid: bool,
}

pub(super) struct Script {
    pub text: String,
    /// For each item: the lines of a kept frame, or else the last line.
    pub lines: Vec<RangeInclusive<u32>>,
    /// All that is new.
    pub added: RangeInclusive<u32>,
    /// How far a point may be from where it was taught.
    pub rounding: f64,
}

impl Script {
    pub fn write(lesson: &Lesson, items: &[Item], setup: &Setup, finishes: bool) -> Result<Self> {
        let (dialect, host, setup) = (lesson.dialect, lesson.host.as_ref(), &lesson.at_rest(setup));
        let gap =
            host.map(|host| Gap::after(&Source::from_text(&host.text), dialect, setup, host.after)).transpose()?;
        let mut scribe = Scribe::new(gap.as_ref(), dialect, setup, items)?;
        let (before, mut lines) = (host.map_or(0, |host| host.after), Vec::new());
        for item in items {
            let first = scribe.item(item)?;
            let last = scribe.writer.line_count();
            lines.push(before + first.unwrap_or(last)..=before + last);
        }
        if finishes {
            scribe.finish(gap.as_ref())?;
        }
        let writer = scribe.writer;
        let added = before + 1..=before + writer.line_count();
        let rounding = 0.002 + Axis::ALL[..3].iter().map(|&axis| writer.resolution(axis)).sum::<f64>() / 2.0;
        let text = match (&gap, finishes) {
            (Some(gap), true) => gap.fill(writer),
            (Some(gap), false) => gap.text_with(&writer),
            (None, true) => writer.end(),
            (None, false) => writer.text(),
        }?;
        Ok(Self { text, lines, added, rounding })
    }

    pub fn replay(&self, lesson: &Lesson, setup: &Setup) -> Deeds {
        Deeds::of(Interpreter::new(Source::from_text(&self.text), lesson.dialect, lesson.at_rest(setup)))
    }

    pub fn listing(self, lesson: &Lesson, items: &[Item], setup: &Setup) -> Listing {
        let mut path = Vec::new();
        for deed in self.replay(lesson, setup).flatten().filter(|deed| self.added.contains(&deed.line)) {
            let (motion, is_rapid) = (deed.motion, deed.motion.rate == Rate::Rapid);
            let mut add = |point| path.push(Vertex { point: deed.offsets.to_part(point), is_rapid });
            if let Path::Arc(arc) = motion.path {
                let sweep = arc.sweep(motion.from, motion.to);
                let count = sweep.chords(DRAWN_MM).min(1000);
                (1..count).for_each(|chord| add(sweep.point_at(chord as f64 / count as f64)));
            }
            add(motion.to);
            if path.len() > MOST_VERTICES {
                break;
            }
        }
        let taught = |(item, lines): (&Item, &RangeInclusive<u32>)| Taught {
            line: *lines.end(),
            point: item.to,
            is_kept: matches!(item.way, Way::Kept(_)),
        };
        Listing { points: items.iter().zip(&self.lines).map(taught).collect(), text: self.text, path }
    }

    /// The text, if it passes the check and its run comes to the end of each taught cut.
    pub fn proven(self, lesson: &Lesson, setup: &Setup) -> Result<String> {
        let report =
            check(
                &Source::from_text(&self.text),
                lesson.dialect,
                &lesson.at_rest(setup),
                |_| ControlFlow::Continue(()),
            );
        if let Some(problem) = report.problems.into_iter().find(Problem::is_error) {
            return Err(problem);
        }
        let mut cuts = lesson.now.items.iter().zip(&self.lines).filter(|(item, _)| item.is_cut()).peekable();
        for deed in self.replay(lesson, setup).flatten().filter(|deed| self.added.contains(&deed.line)) {
            let is_reached = |(item, _): &(&Item, _)| {
                let way = offsets(setup, item.state.shift, item.state.tool).to_part(deed.motion.to) - item.to;
                setup.profile.axes.iter().all(|limits| way[limits.axis].abs() <= self.rounding)
            };
            while cuts.next_if(is_reached).is_some() {}
        }
        match cuts.next() {
            Some((_, lines)) => Err(lesson::replay_differs(*lines.end())),
            None => Ok(self.text),
        }
    }
}

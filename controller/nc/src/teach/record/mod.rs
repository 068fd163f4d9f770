//! The continuous record: all that the operator does, and its reduction to a few frames.

mod air;
mod fit;
mod legs;
mod obstruction;
mod outskirts;
mod shares;
mod swept;

use std::ops::RangeInclusive;

use pult_model::PartPoint;
use pult_model::problem::lesson;
use serde::{Deserialize, Serialize};

use self::fit::distance_to_line;
pub(super) use self::obstruction::is_obstructed;
use self::outskirts::Outskirts;
use self::swept::Tool;
use super::item::{Item, State, Way};
use super::script::{Listing, Vertex};
use super::store::points;
use super::{Content, Lesson, MOST_ITEMS, Moment};
use crate::{Result, Setup};

/// In millimetres.
pub const TOLERANCES: RangeInclusive<f64> = 0.005..=1.0;
pub(super) const MOST_SAMPLES: usize = 50_000;
/// A sample this near to the line between its neighbours tells nothing.
const REDUNDANT_MM: f64 = 1e-7;

/// Samples in a row that were taken in the same circumstances.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Stretch {
    /// Nobody saw the way to its first point.
    begins: bool,
    is_rapid: bool,
    #[serde(with = "points")]
    pub points: Vec<PartPoint>,
    pub state: State,
}

/// For the operator to look at before [`Lesson::reduce`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reduction {
    pub before: Vec<Vertex>,
    /// The whole lesson.
    pub after: Listing,
    /// A frame for each straight piece of the record.
    pub frames_before: usize,
    /// The moves that are left.
    pub frames_after: usize,
}

impl Content {
    /// A stretch counts for what it takes to store.
    pub(super) fn sample_count(&self) -> usize {
        self.record.iter().map(|stretch| stretch.points.len() + 2).sum()
    }
}

impl Lesson {
    /// There are samples to be reduced. Other records wait until they are.
    pub fn is_recording(&self) -> bool {
        !self.now.record.is_empty()
    }

    /// A sample: the tool has come straight from the last one, in these circumstances. The first begins a record.
    pub fn follow(&mut self, moment: &Moment, is_rapid: bool) -> Result {
        let outcome = self.sample(moment, is_rapid);
        if outcome.is_err() {
            self.interrupt();
        }
        outcome
    }

    /// The tool may move unseen before the next sample, which the program then reaches by a safe way of its own.
    pub fn interrupt(&mut self) {
        self.now.is_interrupted = self.is_recording();
    }

    fn sample(&mut self, moment: &Moment, is_rapid: bool) -> Result {
        let (point, state) = (moment.tip()?, moment.state());
        self.disagreement(moment.setup).map_or(Ok(()), Err)?;
        if !state.is_sound() {
            return Err(lesson::bad_figure());
        }
        if self.now.sample_count() >= MOST_SAMPLES {
            return Err(lesson::record_full());
        }
        if !self.is_recording() {
            self.replace(self.now.clone());
        }
        let content = &mut self.now;
        content.note_basis(&state, moment.setup);
        let is_interrupted = std::mem::take(&mut content.is_interrupted);
        let last = content.record.last_mut().filter(|last| last.state.shares_place(&state));
        let is_there = last.as_ref().is_some_and(|last| last.points.last() == Some(&point));
        match last.filter(|_| is_there || !is_interrupted) {
            Some(last) if is_there && last.state == state => {}
            Some(last) if (last.is_rapid, last.state) == (is_rapid, state) => {
                if matches!(last.points[..], [.., one, two] if distance_to_line(two, one, point) < REDUNDANT_MM) {
                    last.points.pop();
                }
                last.points.push(point);
            }
            last => {
                let begins = last.is_none();
                content.record.push(Stretch { begins, is_rapid, points: vec![point], state });
            }
        }
        Ok(())
    }

    /// The record as it stands, for drawing.
    pub fn recorded(&self) -> Vec<Vertex> {
        let vertices = |stretch: &Stretch| {
            let vertex =
                |(index, &point)| Vertex { point, is_rapid: stretch.is_rapid || (stretch.begins && index == 0) };
            stretch.points.iter().enumerate().map(vertex).collect::<Vec<_>>()
        };
        self.now.record.iter().flat_map(vertices).collect()
    }

    /// What [`Self::reduce`] would make of the record.
    pub fn reduction(&self, tolerance: f64, setup: &Setup) -> Result<Reduction> {
        let (content, before) = (self.reduced(tolerance, setup)?, self.recorded());
        let after = self.script(&content, setup)?.listing(self, &content.items, setup);
        let new = content.items[self.now.items.len()..].iter().filter(|item| item.way != Way::Park);
        Ok(Reduction { frames_before: before.len(), frames_after: new.count(), before, after })
    }

    /// Ends the record, and makes frames of it that keep within `tolerance` of each cut.
    pub fn reduce(&mut self, tolerance: f64, setup: &Setup) -> Result {
        self.commit(self.reduced(tolerance, setup)?, setup)
    }

    fn reduced(&self, tolerance: f64, setup: &Setup) -> Result<Content> {
        if !TOLERANCES.contains(&tolerance) {
            return Err(lesson::bad_tolerance(*TOLERANCES.start(), *TOLERANCES.end()));
        }
        self.disagreement(setup).map_or(Ok(()), Err)?;
        if !self.is_recording() {
            return Err(lesson::empty());
        }
        let mut content =
            Content { items: self.now.items.clone(), bases: self.now.bases.clone(), ..Content::default() };
        let record = self.completed();
        let mut runs = record.chunk_by(|one, next| !next.begins && one.state.shares_place(&next.state)).peekable();
        while let Some(run) = runs.next() {
            let state = run[0].state;
            let tool = Tool::new(setup, &state);
            let Some((start, legs)) = legs::of(run, &tool, tolerance)? else { continue };
            let goes_on = |last: &Item| last.state.shares_place(&state) && last.to == start;
            let goes_on = content.items.last().is_some_and(goes_on);
            let outskirts = if goes_on { Outskirts::default() } else { Outskirts::new(setup, &state, start, &legs) };
            let (start, items) = air::items(start, legs, &tool, &outskirts, tolerance)?;
            // A tool that cut nothing has no frames, unless it only goes on from its last point.
            if goes_on || items.iter().any(Item::is_cut) {
                let state = items.first().map_or(state, |first| first.state);
                content.items.extend((!goes_on).then_some(Item { to: start, way: Way::Reach, state }));
                content.items.extend(items);
                let changes_tool = runs.peek().is_some_and(|next| next[0].state.tool != state.tool);
                let park =
                    content.items.last().filter(|_| changes_tool).map(|it| Item { way: Way::Park, ..it.clone() });
                content.items.extend(park);
            }
            if content.items.len() > MOST_ITEMS {
                return Err(lesson::record_ragged());
            }
        }
        Ok(content)
    }

    /// A slow move with no F takes the next that was typed. One with the spindle standing is not known to be in the
    /// air, so it takes the nearest speed of that tool.
    fn completed(&self) -> Vec<Stretch> {
        let mut record = self.now.record.clone();
        let mut feed = None;
        for stretch in record.iter_mut().rev() {
            feed = stretch.state.feed.or(feed);
            stretch.state.feed = feed;
        }
        for run in record.chunk_by_mut(|one, next| one.state.tool == next.state.tool) {
            let mut turning = run.iter().map(|stretch| stretch.state).find(|state| state.spindle.turns());
            for Stretch { state, is_rapid, .. } in run {
                turning = Some(*state).filter(|state| state.spindle.turns()).or(turning);
                match turning {
                    Some(turning) => (state.spindle, state.coolant) = (turning.spindle, turning.coolant),
                    None => *is_rapid = true,
                }
            }
        }
        record
    }
}

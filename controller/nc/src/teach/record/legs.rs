//! The record of one tool as lines and arcs, without the operator's hesitation in a cut.

use pult_model::PartPoint;
use pult_model::problem::lesson;

use super::Stretch;
use super::fit::{Fitter, distance_to_line};
use super::swept::Tool;
use crate::Result;
use crate::teach::MOST_ITEMS;
use crate::teach::item::{Item, State, Way};

/// A rapid keeps this near to the way that was shown, whatever the tolerance of the cuts.
pub(super) const RAPID_MM: f64 = 0.003;
/// The most legs of a way out of a cut and back into it.
const LONGEST_EXCURSION: usize = 12;

pub(super) struct Leg {
    pub item: Item,
    /// It may leave metal that the operator took.
    pub is_loose: bool,
    /// From its start to its end.
    samples: Vec<PartPoint>,
}

/// The first point, and the moves from it. A slow move is a cut until it is proven otherwise.
pub(super) fn of(run: &[Stretch], tool: &Tool, tolerance: f64) -> Result<Option<(PartPoint, Vec<Leg>)>> {
    let Some(&start) = run.iter().find_map(|stretch| stretch.points.first()) else { return Ok(None) };
    let (mut at, mut legs) = (start, Vec::new());
    let moves = |stretch: &&Stretch| {
        let from = at;
        at = stretch.points.last().copied().unwrap_or(from);
        stretch.points.iter().any(|point| *point != from)
    };
    let moving: Vec<_> = run.iter().filter(moves).collect();
    let is_alike = |one: &&Stretch, next: &&Stretch| {
        one.is_rapid == next.is_rapid && (one.is_rapid || circumstances(one.state) == circumstances(next.state))
    };
    let mut from = start;
    for group in moving.chunk_by(is_alike) {
        let mut points: Vec<_> =
            [from].into_iter().chain(group.iter().flat_map(|it| it.points.iter().copied())).collect();
        points.dedup();
        let (is_rapid, state, mut first) = (group[0].is_rapid, group[0].state, 0);
        let fitter = Fitter { points: &points, tool, tolerance: if is_rapid { RAPID_MM } else { tolerance } };
        for piece in fitter.pieces(!is_rapid, 2 * MOST_ITEMS).ok_or_else(lesson::record_ragged)? {
            let way = piece.via.map_or(if is_rapid { Way::Rapid } else { Way::Line }, |via| Way::Arc { via });
            let samples = points[std::mem::replace(&mut first, piece.end)..=piece.end].to_vec();
            from = points[piece.end];
            if samples[0] != from {
                legs.push(Leg { item: Item { to: from, way, state }, is_loose: strays(&samples), samples });
                drop_excursion(&mut legs, tool, tolerance);
            }
        }
        if legs.len() > MOST_ITEMS {
            return Err(lesson::record_ragged());
        }
    }
    Ok(Some((start, legs)))
}

fn strays(samples: &[PartPoint]) -> bool {
    samples.iter().any(|&sample| distance_to_line(sample, samples[0], samples[samples.len() - 1]) > RAPID_MM / 3.0)
}

/// Under a constant cutting speed the rpm changes by itself.
fn circumstances(mut state: State) -> State {
    state.spindle.rpm = if state.spindle.surface.is_some() { 0.0 } else { state.spindle.rpm };
    state
}

/// Joins the last cut to an earlier one, if the tool only backed off between them and then went on along the line.
fn drop_excursion(legs: &mut Vec<Leg>, tool: &Tool, tolerance: f64) {
    let Some((last, earlier)) = legs.split_last().filter(|(last, _)| last.item.way == Way::Line) else { return };
    let joined = (earlier.len().saturating_sub(LONGEST_EXCURSION)..earlier.len()).find_map(|index| {
        let (cut, between) = (&earlier[index], &earlier[index + 1..]);
        let (from, to) = (cut.samples[0], cut.item.to);
        let is_resumed = cut.item.way == Way::Line
            && circumstances(cut.item.state) == circumstances(last.item.state)
            && distance_to_line(last.samples[0], from, to) <= tolerance
            && (last.item.to - to).dot(to - from) > 0.0
            && (between.is_empty() || !tool.plunges(to - from));
        let is_idle = |leg: &Leg| {
            let is_behind = |ends: &[PartPoint]| tool.is_behind([from, to], [ends[0], ends[1]], tolerance / 2.0);
            !leg.item.is_cut() || leg.samples.windows(2).all(is_behind)
        };
        let points = (is_resumed && between.iter().all(is_idle)).then(|| [&cut.samples[..], &last.samples].concat())?;
        Fitter { points: &points, tool, tolerance }.fault(0, points.len() - 1).is_none().then_some((index, points))
    });
    if let Some((index, samples)) = joined {
        let item = last.item.clone();
        let was_loose = legs.drain(index..).skip(1).rev().skip(1).any(|between| between.item.is_cut());
        legs.push(Leg { item, is_loose: was_loose || strays(&samples), samples });
    }
}

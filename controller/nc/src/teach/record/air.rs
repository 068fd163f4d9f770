//! Which slow moves become rapids, and which rapids give way to a shorter one.

use pult_model::PartPoint;
use pult_model::problem::lesson;

use super::legs::Leg;
use super::outskirts::Outskirts;
use super::swept::{Swept, Tool};
use crate::Result;
use crate::teach::item::{Item, State, Way};

/// A free part of a slow move is worth a frame of its own from this length.
const WORTH_MM: f64 = 5.0;
/// It ends this far before the rest of that move.
const GAP_MM: f64 = 1.0;
/// The most rapids that one shortcut is tried in place of.
const MOST_SKIPPED: usize = 16;

/// Also gives the point from which they begin.
pub(super) fn items(
    start: PartPoint,
    legs: Vec<Leg>,
    tool: &Tool,
    outskirts: &Outskirts,
    tolerance: f64,
) -> Result<(PartPoint, Vec<Item>)> {
    let (mut swept, mut items, mut rapids) = (Swept::new(tool), Vec::new(), Vec::new());
    let mut start = outskirts.drawn_in(start);
    let mut from = start;
    for Leg { item: mut leg, is_loose, .. } in legs {
        leg.to = outskirts.drawn_in(leg.to);
        if leg.to == from && leg.way == Way::Rapid {
            continue;
        }
        let parts = match items.iter().rfind(|item: &&Item| item.is_cut()) {
            Some(cut) if leg.way == Way::Rapid => slowed(from, leg, cut.state, &swept, tolerance),
            _ => parts(from, leg, &swept),
        };
        for part in parts {
            if part.is_cut() {
                part.state.feed.ok_or_else(lesson::no_feed)?;
                if items.is_empty() {
                    start = outskirts.lead_in(start, &mut rapids, tool.lead_in_axis(), |line| swept.allows(line));
                }
                shorten(start, &mut items, std::mem::take(&mut rapids), Some(part.state), &swept, tool);
            }
            for to in part.trace(from, 0.01) {
                swept.add([std::mem::replace(&mut from, to), to], part.is_cut(), is_loose);
            }
            if part.is_cut() { &mut items } else { &mut rapids }.push(part);
        }
    }
    shorten(start, &mut items, rapids, None, &swept, tool);
    Ok((start, items))
}

/// A rapid, with a stretch at the feed of the last `cut` where it runs too near to a surface.
fn slowed(from: PartPoint, rapid: Item, cut: State, swept: &Swept, tolerance: f64) -> Vec<Item> {
    let Some((first, last)) = swept.doubts([from, rapid.to], tolerance) else { return vec![rapid] };
    let gap = GAP_MM / (rapid.to - from).length();
    let at = |share: f64| if share < 1.0 { from + (rapid.to - from) * share } else { rapid.to };
    let before = (first > gap).then(|| Item { to: at(first - gap), ..rapid.clone() });
    let slow = Item { to: at(last + gap), way: Way::Line, state: cut };
    before.into_iter().chain([slow]).chain((last + gap < 1.0).then_some(rapid)).collect()
}

/// A slow line, with what is sure of it made rapid.
fn parts(from: PartPoint, leg: Item, swept: &Swept) -> Vec<Item> {
    if leg.way != Way::Line {
        return vec![leg];
    }
    let (free, length) = (swept.idle([from, leg.to]), (leg.to - from).length());
    let rapid = Item { way: Way::Rapid, ..leg.clone() };
    if free.is_whole() {
        return vec![rapid];
    }
    let at = |way: f64| from + (leg.to - from) * (way / length);
    let (head, tail) = (free.head() * length, free.tail() * length);
    let mut parts: Vec<_> =
        (head >= WORTH_MM).then(|| Item { to: at(head - GAP_MM), ..rapid.clone() }).into_iter().collect();
    if tail >= WORTH_MM {
        parts.extend([Item { to: at(length - tail + GAP_MM), ..leg }, rapid]);
    } else {
        parts.push(leg);
    }
    parts
}

/// Adds the rapids between two cuts. The first leaves in the circumstances of the cut before, and the others come in
/// those of the `next`, so that a stop to measure leaves no trace.
fn shorten(
    start: PartPoint,
    items: &mut Vec<Item>,
    mut rapids: Vec<Item>,
    next: Option<State>,
    swept: &Swept,
    tool: &Tool,
) {
    let point = |back: usize| items.len().checked_sub(back).map_or(start, |index| items[index].to);
    let (from, before) = (point(1), items.last().map(|cut| cut.state));
    // The way out of a plunge clears the chips.
    let kept = usize::from(before.is_some() && tool.plunges(from - point(2)));
    let mut index = kept;
    while index < rapids.len() {
        let at = index.checked_sub(1).map_or(from, |last| rapids[last].to);
        let ends = index + 1..rapids.len().min(index + MOST_SKIPPED);
        match ends.rev().find(|&end| swept.allows([at, rapids[end].to])) {
            Some(end) => drop(rapids.drain(index..end)),
            None if rapids[index].to == at => drop(rapids.remove(index)),
            None => index += 1,
        }
    }
    for (index, mut rapid) in rapids.into_iter().enumerate() {
        rapid.state = if index == 0 { before.or(next) } else { next.or(before) }.unwrap_or(rapid.state);
        items.push(rapid);
    }
}

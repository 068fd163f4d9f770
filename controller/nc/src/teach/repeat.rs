//! The last pass again, in steps down to a size.

use pult_model::problem::{lesson, program};
use pult_model::{Axis, Kind, PartPoint};

use super::item::{Item, SAME_MM, Way};
use super::{Lesson, MOST_ITEMS};
use crate::{Result, Setup};

/// How far beside its beginning a pass may end.
const RETURN_MM: f64 = 5.0;
/// A longer infeed goes at rapid until it is this far from the pass before.
const GAP_MM: f64 = 1.0;
const LONG_INFEED_MM: f64 = 3.0;

struct Pass<'a> {
    start: PartPoint,
    cuts: &'a [Item],
    /// The retract and the return.
    tail: &'a [Item],
}

impl Lesson {
    /// Repeats the last pass, each time `step` further along `axis`, until its longest cut ends at `size`.
    /// On a lathe's X both are on the radius.
    pub fn repeat(&mut self, axis: Axis, size: f64, step: f64, setup: &Setup) -> Result {
        self.require_ready(setup)?;
        if !setup.profile.has_axis(axis) || axis == Axis::A {
            return Err(program::no_such_axis(axis));
        }
        if !size.is_finite() || !(SAME_MM..f64::INFINITY).contains(&step) {
            return Err(lesson::bad_figure());
        }
        let end = self.now.items.last().ok_or_else(|| lesson::no_pass(axis))?.to;
        let deeper = (size - end[axis]).signum();
        let at_level = |mut point: PartPoint, level: f64| {
            point[axis] = level;
            point
        };
        if let Some(plunge) = last_plunge(&self.now.items, axis) {
            let mut content = self.now.clone();
            for offset in offsets(axis, end[axis], size, step, deeper, setup)? {
                let beside = Item { to: end, way: Way::Line, state: plunge[0].state };
                for mut item in [beside].into_iter().chain(plunge.iter().cloned()) {
                    item.displace(|point| at_level(point, end[axis] + offset));
                    content.items.push(item);
                }
            }
            return self.commit(content, setup);
        }
        let Pass { start, cuts, tail } =
            last_pass(&self.now.items, axis, deeper).ok_or_else(|| lesson::no_pass(axis))?;
        let starts = [start].into_iter().chain(cuts.iter().map(|cut| cut.to));
        let lengths = starts.zip(cuts).map(|(from, cut)| (aside(from, cut.to, axis), cut.to[axis]));
        let level = lengths.max_by(|one, other| one.0.total_cmp(&other.0)).map_or(start[axis], |(_, level)| level);
        let (mut content, mut at, mut done) = (self.now.clone(), end, 0.0);
        let straight = |to, way| Item { to, way, state: cuts[0].state };
        for offset in offsets(axis, level, size, step, deeper, setup)? {
            if aside(at, start, axis) > SAME_MM {
                content.items.push(straight(at_level(start, at[axis]), Way::Line));
            }
            if (start[axis] + done - at[axis]) * deeper > LONG_INFEED_MM {
                content.items.push(straight(at_level(start, start[axis] + done - GAP_MM * deeper), Way::Rapid));
            }
            // Nobody has been that deep, so the infeed is never a rapid.
            content.items.push(straight(at_level(start, start[axis] + offset), Way::Line));
            for mut cut in cuts.iter().cloned() {
                cut.displace(|point| at_level(point, point[axis] + offset));
                content.items.push(cut);
            }
            // The way back stays where it was shown, which is known to be free.
            content.items.extend(tail.iter().map(|item| Item { state: cuts[cuts.len() - 1].state, ..item.clone() }));
            let is_level = matches!(tail, [.., one, last] if (last.to - one.to)[axis].abs() <= SAME_MM);
            if let Some(last) = content.items.last_mut().filter(|_| is_level && setup.profile.kind == Kind::Lathe) {
                last.to = at_level(start, end[axis]);
                at = last.to;
            }
            done = offset;
            if content.items.len() > MOST_ITEMS {
                break;
            }
        }
        self.commit(content, setup)
    }
}

/// Of each new pass from the one at `level`. The last step is shortened to fit.
fn offsets(axis: Axis, level: f64, size: f64, step: f64, deeper: f64, setup: &Setup) -> Result<Vec<f64>> {
    let depth = (size - level) * deeper;
    if depth < SAME_MM {
        return Err(lesson::size_reached(axis, setup.profile.kind.readout(axis, level)));
    }
    let count = ((depth - SAME_MM / 2.0) / step).ceil();
    if count > MOST_ITEMS as f64 {
        return Err(lesson::too_many_frames(MOST_ITEMS));
    }
    Ok((1..count as u32).map(|pass| f64::from(pass) * step).chain([depth]).map(|offset| offset * deeper).collect())
}

/// A cut square to the axis, and the same way back.
fn last_plunge(items: &[Item], axis: Axis) -> Option<&[Item]> {
    let [.., start, cut, back] = items else { return None };
    let is_plunge = start.moves()
        && [start, cut].iter().all(|item| item.state.shares_place(&back.state))
        && (cut.way == Way::Line && matches!(back.way, Way::Line | Way::Rapid))
        && (back.to - start.to).length() <= SAME_MM
        && (cut.to - start.to)[axis].abs() <= SAME_MM;
    is_plunge.then(|| &items[items.len() - 2..])
}

/// The distance square to the axis.
fn aside(from: PartPoint, to: PartPoint, axis: Axis) -> f64 {
    let mut way = to - from;
    way[axis] = 0.0;
    way.length()
}

fn last_pass(items: &[Item], axis: Axis, deeper: f64) -> Option<Pass<'_>> {
    let last = items.last()?;
    let is_plain = |item: &&Item| item.state.shares_place(&last.state) && (item.is_cut() || item.way == Way::Rapid);
    let plain = items.iter().rev().take_while(is_plain).count();
    let is_entry = |item: &Item| item.moves() && item.state.shares_place(&last.state);
    let first = items.len() - plain;
    let items = &items[first.checked_sub(1).filter(|&before| is_entry(&items[before])).unwrap_or(first)..];
    let backs_off = |index: usize| (items[index].to - items[index - 1].to)[axis] * deeper < -SAME_MM;
    let cuts_across = |index: usize| {
        index > 0 && items[index].is_cut() && aside(items[index - 1].to, items[index].to, axis) > SAME_MM
    };
    let retract = (2..items.len()).rev().find(|&index| backs_off(index) && cuts_across(index - 1))?;
    let is_shoulder = |index: usize| index > 0 && items[index].is_cut() && backs_off(index) && cuts_across(index - 1);
    let before = (0..retract).rev().find(|&index| !cuts_across(index) && !is_shoulder(index))?;
    let (start, tail) = (items[before].to, &items[retract..]);
    let is_back = aside(last.to, start, axis) <= RETURN_MM && (last.to - start)[axis] * deeper < -SAME_MM;
    let is_straight = tail.iter().all(|item| matches!(item.way, Way::Rapid | Way::Line));
    (is_back && is_straight).then(|| Pass { start, cuts: &items[before + 1..retract], tail })
}

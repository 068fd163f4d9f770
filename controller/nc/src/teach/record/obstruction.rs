//! Whether a rapid between two recorded points would go through work that the lesson knows of.

use pult_model::{Axis, Kind, PartPoint};

use super::shares::{FAR_MM, Line, Shares, Z};
use super::swept::Tool;
use crate::Setup;
use crate::teach::item::{Item, SAME_MM, Way};
use crate::teach::script::DRAWN_MM;

/// Less than this is a touch.
const DEPTH_MM: f64 = 0.02;

/// A move of one axis is taken as shown. A slanting one the operator has seldom made.
pub(in crate::teach) fn is_obstructed(done: &[Item], rapid: &Item, setup: &Setup) -> bool {
    let tool = Tool::new(setup, &rapid.state);
    let away = if setup.profile.kind == Kind::Mill { Some(Z) } else { tool.away };
    let own = done.iter().rev().take_while(|item| item.state.shares_place(&rapid.state)).count();
    let (moves, from) = moves_of(&done[done.len() - own..]);
    let (Some(away), Some(from)) = (away, from) else { return false };
    let (line, way) = ([from, rapid.to], rapid.to - from);
    if Axis::ALL.into_iter().filter(|&axis| way[axis].abs() > SAME_MM).count() < 2 {
        return false;
    }
    let free = Shares::of(moves.iter().map(|(line, _)| line), away * FAR_MM, line, DEPTH_MM);
    let cuts = moves.iter().filter(|(_, is_cut)| *is_cut).map(|(line, _)| line);
    let under = Shares::of(cuts, away * -FAR_MM, line, 0.0).without(&free);
    if under.ranges().any(|(first, last)| (last - first) * way.length() > DEPTH_MM) {
        return true;
    }
    // In a groove or a hole the walls stand as high as where the tool began to cut.
    let last_cuts = moves.iter().rev().skip_while(|(_, is_cut)| !is_cut).take_while(|(_, is_cut)| *is_cut);
    let depth = last_cuts.last().map_or(0.0, |([entry, _], _)| (*entry - from).dot(away));
    let rise = way.dot(away);
    let is_walled = tool.plunges(away) && depth > DEPTH_MM;
    is_walled && free.head() < if rise > depth { depth / rise } else { 1.0 }
}

/// Each with whether it cuts, and where they end if the next move begins there.
fn moves_of(items: &[Item]) -> (Vec<(Line, bool)>, Option<PartPoint>) {
    let (mut moves, mut at) = (Vec::new(), None);
    for item in items.iter().filter(|item| item.moves()) {
        if let Some(mut from) = at.filter(|_| item.is_cut() || item.way == Way::Rapid) {
            for to in item.trace(from, DRAWN_MM) {
                moves.push(([std::mem::replace(&mut from, to), to], item.is_cut()));
            }
        }
        at = (item.way != Way::Park).then_some(item.to);
    }
    (moves, at)
}

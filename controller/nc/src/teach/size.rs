//! A taught coordinate gives way to a measured size.

use pult_model::problem::{lesson, program};
use pult_model::{Axis, MachinePoint, PartPoint};

use super::Lesson;
use super::item::{Item, SAME_MM, State, Way, curve_through, flat};
use crate::arc::Ends;
use crate::write::Curve;
use crate::{Result, Setup};

impl Lesson {
    /// Changes one coordinate of a point of [`super::Listing::points`], and of the neighbours that share it.
    /// An arc keeps its radius. A lathe's X is a radius.
    pub fn set_size(&mut self, index: usize, axis: Axis, size: f64, setup: &Setup) -> Result {
        self.require_ready(setup)?;
        if !setup.profile.has_axis(axis) {
            return Err(program::no_such_axis(axis));
        }
        let (old, mut content) = (&self.now.items, self.now.clone());
        let chosen = old.get(index).ok_or_else(lesson::no_point)?;
        if matches!(chosen.way, Way::Kept(_)) {
            return Err(lesson::kept_figures());
        }
        let points: Vec<usize> = (0..old.len()).filter(|&it| old[it].moves()).collect();
        let begins_at = |item: &Item| if let Way::Kept(kept) = &item.way { kept.from } else { item.to };
        let is_joined = |pair: &[usize]| {
            let (one, next) = (&old[pair[0]], &old[pair[1]]);
            one.state.shares_place(&next.state) && one.way != Way::Park && !matches!(next.way, Way::Reach | Way::Park)
        };
        let is_level = |point: PartPoint| (point - chosen.to)[axis].abs() <= SAME_MM;
        let shares = |one: &usize, next: &usize| {
            is_joined(&[*one, *next]) && is_level(old[*one].to) && is_level(begins_at(&old[*next]))
        };
        for &member in points.chunk_by(shares).find(|chain| chain.contains(&index)).unwrap_or_default() {
            if matches!(old[member].way, Way::Kept(_)) {
                return Err(lesson::kept_figures());
            }
            content.items[member].to[axis] = size;
        }
        for pair in points.windows(2).filter(|pair| is_joined(pair)) {
            let (was, now) = ([old[pair[0]].to, old[pair[1]].to], [0, 1].map(|end| content.items[pair[end]].to));
            let (way, new_way) = ((was[1] - was[0])[axis], (now[1] - now[0])[axis]);
            // A retract that turned round would lead into the work.
            if way.abs() > SAME_MM && new_way * way.signum() < SAME_MM && !matches!(old[pair[1]].way, Way::Kept(_)) {
                return Err(lesson::size_passes(axis));
            }
            if let Way::Arc { via } = &mut content.items[pair[1]].way
                && was != now
            {
                *via = refitted(was, *via, now)?;
            }
        }
        if let Some(&last) = points.last() {
            content.correction = content.correction + (content.items[last].to - old[last].to);
        }
        self.commit(content, setup)
    }

    /// An axis that has not moved since the last point keeps its measured size.
    pub(super) fn corrected(&self, mut tip: PartPoint, state: &State) -> PartPoint {
        let (last, correction) = (self.last_point(), self.now.correction);
        let Some(last) = last.filter(|last| last.state.shares_place(state)) else { return tip };
        for axis in Axis::ALL.into_iter().filter(|&axis| correction[axis] != 0.0) {
            if (tip[axis] + correction[axis] - last.to[axis]).abs() <= SAME_MM {
                tip[axis] = last.to[axis];
            }
        }
        tip
    }
}

/// The middle of the arc with the same radius between new ends.
fn refitted([from, to]: [PartPoint; 2], via: PartPoint, [new_from, new_to]: [PartPoint; 2]) -> Result<PartPoint> {
    let curve = curve_through(from, via, to)?;
    let radius = flat(from, curve.plane).distance(flat(curve.centre, curve.plane));
    let is_long = curve.sweep(from, to).angle.abs() > std::f64::consts::PI;
    let ends = Ends { from: MachinePoint(new_from.0), to: MachinePoint(new_to.0), plane: curve.plane, unit: 1.0 };
    let arc = ends.with_radius(if is_long { -radius } else { radius }, if curve.ccw { 1 } else { -1 }, SAME_MM);
    let centre = PartPoint(arc.map_err(|_| lesson::size_breaks_arc(radius))?.centre.0);
    Ok(PartPoint(Curve { centre, ..curve }.sweep(new_from, new_to).point_at(0.5).0))
}

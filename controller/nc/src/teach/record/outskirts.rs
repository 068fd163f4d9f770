//! A lathe is clear beyond its start point, so what the operator did out there is not worth a frame.

use pult_model::{Axis, Kind, PartPoint};

use super::legs::Leg;
use crate::Setup;
use crate::teach::item::{Item, SAME_MM, State, Way};
use crate::teach::route::start_point;

#[derive(Default)]
pub(super) struct Outskirts {
    /// For X and Z, where they begin; none if the work reaches that far.
    edges: Vec<(Axis, f64)>,
}

impl Outskirts {
    pub fn new(setup: &Setup, state: &State, first: PartPoint, legs: &[Leg]) -> Self {
        let start = start_point(setup, state).filter(|_| setup.profile.kind == Kind::Lathe);
        let ways =
            || [first].into_iter().chain(legs.iter().map(|leg| leg.item.to)).zip(legs.iter().map(|leg| &leg.item));
        // A slanting move would take another line if one of its ends were drawn in.
        let can_be_drawn_in = |&(axis, edge): &(Axis, f64)| {
            ways().all(|(from, item)| {
                let (way, is_within) = (item.to - from, from[axis].max(item.to[axis]) <= edge);
                is_within || (item.way == Way::Rapid && (way[Axis::X] == 0.0 || way[Axis::Z] == 0.0))
            })
        };
        let edges = start.into_iter().flat_map(|start| [Axis::X, Axis::Z].map(|axis| (axis, start[axis])));
        Self { edges: edges.filter(can_be_drawn_in).collect() }
    }

    pub fn drawn_in(&self, mut point: PartPoint) -> PartPoint {
        self.edges.iter().for_each(|&(axis, edge)| point[axis] = point[axis].min(edge));
        point
    }

    /// Of the rapids from `first` to the first cut, drops those that the program's own way in makes needless:
    /// that goes along the edge, and straight in along `axis`. Gives the point to which it leads.
    pub fn lead_in(
        &self,
        first: PartPoint,
        rapids: &mut Vec<Item>,
        axis: Option<Axis>,
        is_free: impl Fn([PartPoint; 2]) -> bool,
    ) -> PartPoint {
        let Some(&(axis, edge)) = self.edges.iter().find(|(own, _)| Some(*own) == axis) else { return first };
        let points: Vec<_> = [first].into_iter().chain(rapids.iter().map(|rapid| rapid.to)).collect();
        let Some(last_out) = points.iter().rposition(|point| point[axis] >= edge - SAME_MM) else { return first };
        let comes_straight = |index: &usize| {
            let mut gate = points[*index];
            gate[axis] = edge;
            *index == last_out || is_free([gate, points[*index]])
        };
        let reached = (last_out..points.len()).rev().find(comes_straight).unwrap_or(last_out);
        rapids.drain(..reached);
        points[reached]
    }
}

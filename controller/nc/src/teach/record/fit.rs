//! Lines and arcs through a row of samples.

use pult_model::{Axis, PartPoint, Plane, Vector};

use super::swept::Tool;
use crate::flat::{Bend, Segment};
use crate::teach::item::{SAME_MM, curve_through, flat, placed};

/// What a degree of the rotary axis counts for: its way at a radius of 570 mm.
const MM_PER_DEGREE: f64 = 10.0;
/// A plunge that backs off further is a peck, which clears the chips.
const PECK_MM: f64 = 0.3;
/// How many samples to either side a joint is tried at.
const JOINT_REACH: usize = 40;
/// The most lines that one arc or line is tried in place of.
const MOST_JOINED: usize = 200;

/// A line, or with `via` an arc, that ends at the sample of this index.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub end: usize,
    pub via: Option<PartPoint>,
}

pub(super) struct Fitter<'a> {
    pub points: &'a [PartPoint],
    pub tool: &'a Tool,
    pub tolerance: f64,
}

fn weighed(mut way: Vector) -> Vector {
    way[Axis::A] *= MM_PER_DEGREE;
    way
}

pub(super) fn distance_to_line(point: PartPoint, from: PartPoint, to: PartPoint) -> f64 {
    let (way, spoke) = (weighed(to - from), weighed(point - from));
    (spoke - way * (spoke.dot(way) / way.dot(way).max(1e-18)).clamp(0.0, 1.0)).length()
}

impl Fitter<'_> {
    /// None if that takes more than `most` lines.
    pub fn pieces(&self, with_arcs: bool, most: usize) -> Option<Vec<Piece>> {
        let corners = self.corners(most)?;
        let (mut pieces, mut first) = (Vec::new(), 0);
        while first + 1 < corners.len() {
            let (mut best, mut misses) = ((first + 1, None), 0);
            for last in first + 2..corners.len().min(first + MOST_JOINED) {
                let (start, end) = (corners[first], corners[last]);
                let line = self.fault(start, end).is_none().then_some(None);
                match line.or_else(|| with_arcs.then(|| self.arc(start, end)).flatten().map(|(via, _)| Some(via))) {
                    Some(via) => (best, misses) = ((last, via), 0),
                    None if misses >= 6 => break,
                    None => misses += 1,
                }
            }
            pieces.push(Piece { end: corners[best.0], via: best.1 });
            first = best.0;
        }
        (1..pieces.len()).for_each(|next| self.settle_joint(&mut pieces, next));
        Some(pieces)
    }

    /// The indices at which lines within the tolerance meet, with both ends.
    fn corners(&self, most: usize) -> Option<Vec<usize>> {
        let (mut corners, mut waiting) = (vec![0], vec![self.points.len() - 1]);
        while let (Some(&start), Some(&end)) = (corners.last(), waiting.last()) {
            match self.fault(start, end) {
                Some(index) => waiting.push(index),
                None => corners.extend(waiting.pop()),
            }
            if corners.len() + waiting.len() > most {
                return None;
            }
        }
        Some(corners)
    }

    /// The sample between the two at which a line must be broken. To go back along the line is mere hesitation.
    pub fn fault(&self, start: usize, end: usize) -> Option<usize> {
        let (from, to) = (self.points[start], self.points[end]);
        let distances = (start + 1..end).map(|index| (index, distance_to_line(self.points[index], from, to)));
        let (index, distance) = distances.max_by(|one, other| one.1.total_cmp(&other.1))?;
        if distance > self.tolerance {
            return Some(index);
        }
        let way = to - from;
        if !self.tool.plunges(way) {
            return None;
        }
        let depth = |index: usize| (self.points[index] - from).dot(way) / way.length();
        let mut deepest = start;
        (start + 1..end).find_map(|index| {
            deepest = if depth(index) > depth(deepest) { index } else { deepest };
            (depth(deepest) - depth(index) > PECK_MM.max(2.0 * self.tolerance)).then_some(deepest.max(start + 1))
        })
    }

    /// The middle of the best arc between two samples, and the area between it and the record.
    fn arc(&self, start: usize, end: usize) -> Option<(PartPoint, f64)> {
        let (from, to, points) = (self.points[start], self.points[end], &self.points[start..=end]);
        let is_flat = |axis: Axis, slack: f64| points.iter().all(|point| weighed(*point - from)[axis].abs() <= slack);
        let lies_in =
            |plane: &Plane| (to - from)[plane.normal()].abs() <= SAME_MM && is_flat(plane.normal(), self.tolerance);
        let plane =
            [Plane::Zx, Plane::Xy, Plane::Yz].into_iter().find(lies_in).filter(|_| is_flat(Axis::A, SAME_MM))?;
        let (first, last) = (flat(from, plane), flat(to, plane));
        let (middle, half) = ((first + last) * 0.5, first.distance(last) / 2.0);
        if half < 2.0 * self.tolerance {
            return None;
        }
        // The centre lies square to the chord, where the squares of the distances agree best.
        let (normal, mut sums) = ((last - first).unit().left(), [0.0; 3]);
        let steps = || points.windows(2).map(|ends| Segment::line(flat(ends[0], plane), flat(ends[1], plane)));
        for step in steps() {
            let (spoke, weight) = ((step.from + step.to) * 0.5 - middle, step.from.distance(step.to));
            let height = spoke.dot(normal);
            let terms = [(spoke.dot(spoke) - half * half) * height, 2.0 * height * height, height];
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term * weight);
        }
        let centre = middle + normal * (sums[0] / sums[1]);
        let top = centre + normal * (centre.distance(first) * sums[2].signum());
        let via = placed(top, plane, from);
        let curve = curve_through(from, via, to).ok().filter(|_| top.distance(middle) > self.tolerance / 2.0)?;
        let bend = Bend { centre, ccw: curve.ccw };
        // Samples near both ends may have come by the other way round.
        let turned: f64 = steps().map(|step| bend.advance(step.from, step.to)).sum();
        if (turned - bend.onward(first, last)).abs() > 1.0 {
            return None;
        }
        let (arc, mut area) = (Segment { from: first, to: last, bend: Some(bend) }, 0.0);
        for (step, ends) in steps().zip(points.windows(2)) {
            let way = step.to - step.from;
            let inmost = step.from + way * ((centre - step.from).dot(way) / way.dot(way).max(1e-18)).clamp(0.0, 1.0);
            let off_plane = ends.iter().map(|end| (*end - from)[plane.normal()].abs()).fold(0.0, f64::max);
            let distance = arc.distance_to(step.to).max(arc.distance_to(inmost)).hypot(off_plane);
            if distance > self.tolerance {
                return None;
            }
            area += distance * way.length();
        }
        Some((via, area))
    }

    /// A joint may lie anywhere within the tolerance, and would tilt a long cylinder. It goes where both fit best.
    fn settle_joint(&self, pieces: &mut [Piece], next: usize) {
        let (start, one, other) = (next.checked_sub(2).map_or(0, |it| pieces[it].end), pieces[next - 1], pieces[next]);
        let fit = |start: usize, end: usize, is_arc: bool| {
            if is_arc {
                return self.arc(start, end).map(|(via, area)| (Some(via), area));
            }
            let off = |point: &PartPoint| distance_to_line(*point, self.points[start], self.points[end]);
            let area = |ends: &[PartPoint]| (off(&ends[0]) + off(&ends[1])) / 2.0 * (ends[1] - ends[0]).length();
            self.fault(start, end).is_none().then(|| (None, self.points[start..=end].windows(2).map(area).sum()))
        };
        let near = one.end.saturating_sub(JOINT_REACH).max(start + 1)..other.end.min(one.end + JOINT_REACH);
        let tried = [one.end].into_iter().chain(near).filter_map(|joint| {
            let (before, after) = (fit(start, joint, one.via.is_some())?, fit(joint, other.end, other.via.is_some())?);
            Some((before.1 + after.1, joint, before.0, after.0))
        });
        if let Some((_, end, via, next_via)) = tried.reduce(|best, it| if it.0 < best.0 - 1e-9 { it } else { best }) {
            (pieces[next - 1], pieces[next].via) = (Piece { end, via }, next_via);
        }
    }
}

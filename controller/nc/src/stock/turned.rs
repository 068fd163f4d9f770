//! A turned part as thin slices across its axis, each a few rings with exact radii.

use std::ops::Range;

use pult_model::blank::Step;

use super::Contact;
use super::outline::{Flat, Outline, borders};

/// A shoulder is within half of this of its place.
const FINEST_SLICE_MM: f32 = 0.01;
const MOST_SLICES: f32 = 200_000.0;
/// Slices are passed over in groups of so many where the tool is outside all of them.
const GROUP: usize = 64;
/// Less than this is rounding, and no contact.
const GRAZE_MM: f32 = 0.025;
/// How much of the length a turning tool may scrape as it lifts off: a real one is stouter than its outline.
const SCRAPE_MM: f32 = 5.0;
const JAW_LENGTH_MM: f32 = 25.0;
const JAW_HEIGHT_MM: f32 = 40.0;
const LEAST_CHUCK_RADIUS_MM: f32 = 100.0;

/// The inner and the outer radius, innermost first. An empty ring has both at zero.
pub type Rings = [[f32; 2]; 3];

#[derive(Clone)]
pub struct Turned {
    /// From the chuck on.
    slices: Vec<Rings>,
    /// The greatest radius in each group.
    tops: Vec<f32>,
    thickness: f32,
    chuck_at: f32,
    /// The bore and the radius of what is in the jaws.
    pub gripped: [f32; 2],
    /// The slices beyond this have been parted off: they are shown, and met no more.
    held: usize,
}

/// A convex region, read from left to right.
struct Region {
    borders: [Vec<Flat>; 2],
    at: [usize; 2],
}

impl Region {
    fn swept(shape: &[Flat], from: Flat, to: Flat) -> Self {
        let placed = |by: Flat| shape.iter().map(move |point| [point[0] + by[0], point[1] + by[1]]);
        Self { borders: borders(placed(from).chain(placed(to)).collect()), at: [0, 0] }
    }

    fn ends(&self) -> [f32; 2] {
        [self.borders[0][0][0], self.borders[0][self.borders[0].len() - 1][0]]
    }

    /// The radii that it covers when it goes round the axis. `z` must not fall from call to call.
    fn radii_at(&mut self, z: f32) -> [f32; 2] {
        let [low, high] = [0, 1].map(|side| {
            let (border, at) = (&self.borders[side], &mut self.at[side]);
            while *at + 2 < border.len() && (border[*at + 1][0] < z || border[*at + 1][0] == border[*at][0]) {
                *at += 1;
            }
            let (one, other) = (border[*at], border[(*at + 1).min(border.len() - 1)]);
            one[1] + (other[1] - one[1]) * ((z - one[0]) / (other[0] - one[0]).max(1e-9)).clamp(0.0, 1.0)
        });
        [low.max(-high).max(0.0), high.max(-low)]
    }

    /// The least radius that it has between these two.
    fn nearest(&self, [left, right]: [f32; 2]) -> f32 {
        let within = |border: &[Flat], side: f32| {
            let pieces = border.windows(2).filter(|pair| pair[1][0] >= left && pair[0][0] <= right);
            let ends = pieces.flat_map(|pair| {
                let slope = (pair[1][1] - pair[0][1]) / (pair[1][0] - pair[0][0]).max(1e-9);
                [pair[0][1] + slope * (left - pair[0][0]).max(0.0), pair[1][1] - slope * (pair[1][0] - right).max(0.0)]
            });
            ends.map(|x| x * side).fold(f32::MAX, f32::min)
        };
        within(&self.borders[0], 1.0).max(within(&self.borders[1], -1.0)).max(0.0)
    }
}

fn overlap(rings: &Rings, [low, high]: [f32; 2]) -> f32 {
    rings.iter().map(|ring| (ring[1].min(high) - ring[0].max(low)).max(0.0)).sum()
}

/// A fourth ring is dropped, so that nothing is met that is not there.
fn without(rings: &Rings, [low, high]: [f32; 2]) -> Rings {
    let pieces = rings.iter().flat_map(|ring| [[ring[0], ring[1].min(low)], [ring[0].max(high), ring[1]]]);
    let mut pieces = pieces.filter(|ring| ring[1] - ring[0] > 1e-4);
    std::array::from_fn(|_| pieces.next().unwrap_or_default())
}

fn top(slices: &[Rings]) -> f32 {
    slices.iter().flatten().map(|ring| ring[1]).fold(0.0, f32::max)
}

impl Turned {
    pub(super) fn new(steps: &[Step], bore: f64, face: f64) -> Self {
        let last = steps.last().copied().unwrap_or(Step { diameter: 0.0, length: 0.0 });
        let (chuck_at, length, bore) = (-last.length as f32, (last.length + face) as f32, bore as f32 / 2.0);
        let count = (length / FINEST_SLICE_MM).round().clamp(1.0, MOST_SLICES);
        let gripped = [bore, last.diameter as f32 / 2.0];
        let mut bar = Self {
            slices: Vec::new(),
            tops: Vec::new(),
            thickness: length / count,
            chuck_at,
            gripped,
            held: count as usize,
        };
        let step_at = |z: f32| steps.iter().find(|step| -z <= step.length as f32).unwrap_or(&last);
        bar.slices =
            (0..bar.held).map(|it| [[bore, step_at(bar.z_of(it)).diameter as f32 / 2.0], [0.0; 2], [0.0; 2]]).collect();
        bar.tops = bar.slices.chunks(GROUP).map(top).collect();
        bar
    }

    /// Of the chuck's face, and of the blank's.
    pub fn ends(&self) -> [f32; 2] {
        [self.chuck_at, self.chuck_at + self.thickness * self.slices.len() as f32]
    }

    /// The jaws and the body, each by its span along Z and along the radius.
    pub fn chuck(&self) -> [[Flat; 2]; 2] {
        let (radius, body) = (self.gripped[1], self.chuck_at - JAW_LENGTH_MM);
        let rim = (radius + JAW_HEIGHT_MM + 5.0).max(LEAST_CHUCK_RADIUS_MM);
        [[[body, self.chuck_at], [radius, radius + JAW_HEIGHT_MM]], [[-1e5, body], [radius, rim]]]
    }

    pub fn rings_at(&self, z: f32) -> Rings {
        if z < self.chuck_at {
            return [self.gripped, [0.0; 2], [0.0; 2]];
        }
        self.slices.get(((z - self.chuck_at) / self.thickness) as usize).copied().unwrap_or_default()
    }

    /// Where the radii that hold at `z` begin and end along the axis.
    pub fn step_at(&self, z: f32) -> [f32; 2] {
        let (own, index) = (self.rings_at(z), self.between([z, z]).start);
        let is_same = |rings: &&Rings| {
            rings.as_flattened().iter().zip(own.as_flattened()).all(|(it, own)| (it - own).abs() < 5e-4)
        };
        let (before, after) = self.slices.split_at(index);
        let counts = [before.iter().rev().take_while(is_same).count(), after.iter().take_while(is_same).count()];
        [index - counts[0], index + counts[1]].map(|border| self.chuck_at + border as f32 * self.thickness)
    }

    fn z_of(&self, slice: usize) -> f32 {
        self.chuck_at + (slice as f32 + 0.5) * self.thickness
    }

    /// The slices whose middles lie there.
    fn between(&self, ends: [f32; 2]) -> Range<usize> {
        let [first, end] = ends.map(|z| (((z - self.chuck_at) / self.thickness).round() as usize).min(self.held));
        first..end
    }

    /// The parts of the groups in which the region may meet material.
    fn near(&self, region: &Region) -> Vec<Range<usize>> {
        let all = self.between(region.ends());
        let parts = (all.start / GROUP..all.end.div_ceil(GROUP))
            .map(|it| (it * GROUP).max(all.start)..((it + 1) * GROUP).min(all.end));
        let is_near = |part: &Range<usize>| {
            !part.is_empty()
                && region.nearest([self.z_of(part.start), self.z_of(part.end - 1)])
                    < self.tops[part.start / GROUP] - 1e-4
        };
        parts.filter(is_near).collect()
    }

    fn meets(&self, mut region: Region) -> bool {
        let slices = self.near(&region).into_iter().flatten();
        let met = slices.filter(|it| overlap(&self.slices[*it], region.radii_at(self.z_of(*it))) > GRAZE_MM);
        met.take(4).count() == 4
    }

    pub(super) fn buries(&self, tool: &Outline, at: Flat) -> bool {
        self.meets(Region::swept(&tool.edge, at, at))
    }

    fn meets_chuck(&self, shape: &[Flat], from: Flat, to: Flat) -> bool {
        let leftmost = shape.iter().map(|point| point[0]).fold(f32::MAX, f32::min) + from[0].min(to[0]);
        leftmost < self.chuck_at - GRAZE_MM && {
            let region = Region::swept(shape, from, to);
            let furthest = |right: f32| {
                let within = region.borders.iter().flatten().filter(|point| point[0] < right);
                within.map(|point| point[1].abs()).fold(Region::swept(shape, from, to).radii_at(right)[1], f32::max)
            };
            self.chuck().into_iter().any(|[[left, right], [inner, outer]]| {
                let right = right - GRAZE_MM;
                leftmost < right && region.nearest([left, right]) < outer && furthest(right) > inner + GRAZE_MM
            })
        }
    }

    /// A thread of this pitch is cut where its groove crosses the section.
    pub(super) fn cut(&mut self, tool: &Outline, from: Flat, to: Flat, pitch: Option<f32>) -> Contact {
        let way = [to[0] - from[0], to[1] - from[1]];
        let mut contact = Contact::default();
        match pitch.map(|pitch| pitch.max(4.0 * self.thickness) / way[0].abs().max(way[1].abs())) {
            None => self.take_off(tool, from, to, &mut contact),
            Some(share) => {
                let shares = (0..MOST_SLICES as u32).map(|turn| turn as f32 * share).take_while(|share| *share < 1.0);
                for at in shares.chain([1.0]).map(|share| [0, 1].map(|axis| from[axis] + way[axis] * share)) {
                    self.take_off(tool, at, at, &mut contact);
                }
                contact.too_deep_for = 0.0;
            }
        }
        contact.is_scrape &= tool.lift.is_some_and(|lift| way[0] * lift[0] > -1e-4 && way[1] * lift[1] > -1e-4);
        // A drill with inserts may bore a little off the axis.
        let is_astray = |radius: f32| from[1].abs().max(to[1].abs()) > radius / 2.0;
        contact.bends |= contact.has_cut && tool.radius.is_some_and(is_astray);
        contact.holder_meets = self.meets(Region::swept(&tool.holder, from, to));
        let shapes =
            if tool.is_known { [&tool.edge[..], &tool.holder] } else { [&[[0.0, 0.0], [0.0, 0.1], [0.1, 0.1]][..]; 2] };
        contact.meets_machine = shapes.into_iter().any(|shape| self.meets_chuck(shape, from, to));
        contact
    }

    fn take_off(&mut self, tool: &Outline, from: Flat, to: Flat, contact: &mut Contact) {
        let (mut region, way) =
            (Region::swept(&tool.edge, from, to), [(to[0] - from[0]).abs(), (to[1] - from[1]).abs()]);
        let (length, most) = (way[0].hypot(way[1]).max(1e-6), tool.most_depth.unwrap_or(f32::MAX));
        let is_facing = way[1] > way[0] && tool.lift.is_some();
        let across = if tool.lift.is_some() { way[usize::from(is_facing)] / length } else { 1.0 };
        let (mut met, mut thick, mut deep, mut sideways, mut emptied) = (0, 0, 0, 0, None);
        let most_sideways = tool.most_sideways.filter(|_| way[0] > 2.0 * way[1]).unwrap_or(f32::MAX);
        for part in self.near(&region) {
            for slice in part.clone() {
                let radii = region.radii_at(self.z_of(slice));
                let taken = overlap(&self.slices[slice], radii);
                if taken > 0.0 {
                    self.slices[slice] = without(&self.slices[slice], radii);
                    emptied = emptied.or((self.slices[slice][0][1] == 0.0).then_some(slice));
                    met += u32::from(taken > GRAZE_MM);
                    sideways += u32::from(taken > most_sideways);
                    thick += u32::from(taken > (0.9 * way[1]).min(super::SUSTAINED_MM));
                    if !is_facing && taken * across > most {
                        (deep, contact.depth) = (deep + 1, contact.depth.max(taken * across));
                    }
                }
            }
            let group = part.start / GROUP;
            self.tops[group] = top(&self.slices[group * GROUP..self.slices.len().min((group + 1) * GROUP)]);
        }
        contact.too_deep_for = deep as f32 * self.thickness;
        if is_facing && thick as f32 * self.thickness * across > most {
            (contact.depth, contact.too_deep_for) = (thick as f32 * self.thickness * across, length);
        }
        contact.has_cut |= met >= 4;
        contact.bends |= sideways as f32 * self.thickness >= super::SUSTAINED_MM;
        contact.is_scrape = met as f32 * self.thickness <= SCRAPE_MM;
        if let Some(gap) = emptied {
            self.let_go(gap, tool.parts_off);
        }
    }

    /// What a blade parts off is the part. What any other tool does is swarf.
    fn let_go(&mut self, gap: usize, is_part: bool) {
        if !is_part {
            self.slices[gap..self.held].fill(Rings::default());
        }
        self.held = gap;
    }
}

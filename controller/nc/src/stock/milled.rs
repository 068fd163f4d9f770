//! A milled part as the height of its top over a grid of cells.

use std::ops::Range;

use pult_model::geometry::{higher, lower};
use pult_model::tables::{Feature, Shape, Tool};

use super::Contact;

const FINEST_CELL_MM: f32 = 0.1;
const MOST_CELLS: f32 = 500_000.0;
/// Less than this is rounding, or the chord of an arc, and no contact.
const GRAZE_MM: f32 = 0.05;
/// Of the radius. A cut no wider than this is a finishing one, and may be of any depth.
const SKIM: f32 = 0.25;
/// A holder is looked at again when it has moved so far.
const HOLDER_STEP_MM: f32 = 0.5;

#[derive(Clone, Copy, Debug)]
pub struct Cutter {
    pub radius: f32,
    pub end: End,
    /// Its height over the tip, and its radius.
    pub holder: Option<[f32; 2]>,
    /// Otherwise it is a guess, for the picture.
    pub is_known: bool,
    most_depth: Option<f32>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum End {
    Flat,
    Ball,
    /// With its rise for each millimetre of radius.
    Cone(f32),
}

impl Cutter {
    pub fn of(tool: &Tool) -> Self {
        let size = |feature| tool.form.get(feature).map(|size| size as f32);
        let radius = if tool.diameter > 0.0 { tool.diameter as f32 / 2.0 } else { 0.5 };
        let end = match tool.shape {
            Shape::BallMill => End::Ball,
            Shape::Drill => {
                End::Cone((size(Feature::Wedge).unwrap_or(118.0).max(10.0).to_radians() / 2.0).tan().recip())
            }
            _ => End::Flat,
        };
        let holder =
            size(Feature::Reach).map(|reach| [reach, size(Feature::Holder).map_or(radius + 10.0, |it| it / 2.0)]);
        Self { radius, end, holder, is_known: tool.diameter > 0.0, most_depth: super::most_depth(tool) }
    }
}

#[derive(Clone)]
pub struct Milled {
    /// Row by row, from the least X and Y.
    heights: Vec<f32>,
    counts: [usize; 2],
    /// Along X and Y.
    pub cell: [f32; 2],
    /// The corners with the least and with the greatest coordinates.
    pub bounds: [[f32; 3]; 2],
    /// Where the holder was last looked at.
    holder_seen: [f32; 3],
}

/// A straight piece of the tip's way.
struct Stroke {
    from: [f32; 3],
    heading: [f32; 2],
    length: f32,
    /// A plunge has none: it is its lowest point.
    slope: f32,
}

impl Stroke {
    fn new(from: [f32; 3], to: [f32; 3]) -> Self {
        let length = (to[0] - from[0]).hypot(to[1] - from[1]);
        if length < 1e-5 {
            return Self { from: [to[0], to[1], from[2].min(to[2])], heading: [1.0, 0.0], length: 0.0, slope: 0.0 };
        }
        Self {
            from,
            heading: [0, 1].map(|axis| (to[axis] - from[axis]) / length),
            length,
            slope: (to[2] - from[2]) / length,
        }
    }
}

const LANES: usize = 4;

impl Milled {
    pub(super) fn new(size: [f64; 3], corner: [f64; 3]) -> Self {
        let ([x, y, z], [left, front, top]) = (size.map(|it| it as f32), corner.map(|it| it as f32));
        let side = (x * y / MOST_CELLS).sqrt().max(FINEST_CELL_MM).max(x.max(y) / 10_000.0);
        let columns = ((x / side).ceil() as usize).next_multiple_of(LANES);
        let counts = [columns, (y / side).ceil() as usize];
        Self {
            heights: vec![top; counts[0] * counts[1]],
            counts,
            cell: [x / counts[0] as f32, y / counts[1] as f32],
            bounds: [[left, front, top - z], [left + x, front + y, top]],
            holder_seen: [f32::MAX; 3],
        }
    }

    /// None beside the block, and where it is cut through.
    #[inline]
    pub fn height_at(&self, x: f32, y: f32) -> Option<f32> {
        let [column, row] = [(x - self.bounds[0][0]) / self.cell[0], (y - self.bounds[0][1]) / self.cell[1]];
        let is_over =
            column >= 0.0 && row >= 0.0 && (column as usize) < self.counts[0] && (row as usize) < self.counts[1];
        is_over
            .then(|| self.heights[row as usize * self.counts[0] + column as usize])
            .filter(|it| *it > self.bounds[0][2])
    }

    fn middle(&self, axis: usize, index: usize) -> f32 {
        self.bounds[0][axis] + (index as f32 + 0.5) * self.cell[axis]
    }

    /// The cells whose middles lie between these.
    fn span(&self, axis: usize, low: f32, high: f32) -> Range<usize> {
        let index = |at: f32| (((at - self.bounds[0][axis]) / self.cell[axis] + 0.5) as usize).min(self.counts[axis]);
        index(low)..index(high)
    }

    /// Whether anything within this disc is higher than it.
    fn stands_over(&self, [x, y, z]: [f32; 3], radius: f32) -> bool {
        z + GRAZE_MM < self.bounds[1][2]
            && self.span(1, y - radius, y + radius).any(|row| {
                let half = (radius.powi(2) - (self.middle(1, row) - y).powi(2)).max(0.0).sqrt();
                self.heights[row * self.counts[0]..][self.span(0, x - half, x + half)]
                    .iter()
                    .any(|it| *it > z + GRAZE_MM)
            })
    }

    pub(super) fn buries(&self, cutter: &Cutter, at: [f32; 3]) -> bool {
        self.stands_over(at, cutter.radius - GRAZE_MM)
    }

    pub(super) fn cut(&mut self, cutter: &Cutter, from: [f32; 3], to: [f32; 3]) -> Contact {
        let mut contact =
            Contact { meets_machine: from[2].min(to[2]) < self.bounds[0][2] - 0.005, ..Contact::default() };
        let reach = cutter.holder.map_or(0.0, |[_, radius]| radius).max(cutter.radius);
        let Some([first, last]) = self.shares_near(from, to, reach) else { return contact };
        let at = |share: f32| [0, 1, 2].map(|axis| from[axis] + (to[axis] - from[axis]) * share);
        let length = (to[0] - from[0]).hypot(to[1] - from[1]) * (last - first);
        let has_low_holder = cutter.holder.is_some_and(|[height, _]| from[2].min(to[2]) + height < self.bounds[1][2]);
        let longest = if has_low_holder { cutter.radius } else { 4.0 * cutter.radius }.max(10.0 * self.cell[0]);
        let count = (length / longest).ceil().max(1.0);
        for piece in 0..count as u32 {
            let [begins, ends] = [piece, piece + 1].map(|it| at(first + (last - first) * it as f32 / count));
            let [met, depth] = self.take_off(cutter, &Stroke::new(begins, ends));
            (contact.has_cut, contact.depth) = (contact.has_cut || met > 0.0, contact.depth.max(depth));
            if let Some([height, radius]) = cutter.holder.filter(|_| has_low_holder)
                && (0..3).any(|axis| (ends[axis] - self.holder_seen[axis]).abs() > HOLDER_STEP_MM)
            {
                contact.holder_meets |= self.stands_over([ends[0], ends[1], ends[2] + height], radius);
                self.holder_seen = ends;
            }
        }
        // A drill's point may chamfer and engrave.
        contact.bends = matches!(cutter.end, End::Cone(rise) if length > GRAZE_MM && contact.depth > rise * cutter.radius + GRAZE_MM);
        contact.too_deep_for = if cutter.most_depth.is_some_and(|most| contact.depth > most) { f32::MAX } else { 0.0 };
        contact
    }

    /// Between which the tip is under the block's top, and within `reach` of its sides.
    fn shares_near(&self, from: [f32; 3], to: [f32; 3], reach: f32) -> Option<[f32; 2]> {
        let [low, high] = self.bounds;
        let limits = [[low[0] - reach, high[0] + reach], [low[1] - reach, high[1] + reach], [-1e9, high[2]]];
        let mut shares = [0.0_f32, 1.0];
        for (axis, [least, most]) in limits.into_iter().enumerate() {
            let way = to[axis] - from[axis];
            if from[axis].min(to[axis]) >= most || from[axis].max(to[axis]) <= least {
                return None;
            } else if way != 0.0 {
                let (one, other) = ((least - from[axis]) / way, (most - from[axis]) / way);
                shares = [shares[0].max(one.min(other)), shares[1].min(one.max(other))];
            }
        }
        (shares[0] <= shares[1]).then_some(shares)
    }

    /// Returns how far up the tool the material has reached, zero if it was only grazed; and the same without a skim.
    fn take_off(&mut self, cutter: &Cutter, stroke: &Stroke) -> [f32; 2] {
        let (radius, slope) = (cutter.radius, stroke.slope);
        match cutter.end {
            End::Flat => self.lower_cells(stroke, radius, |_, chord| chord.copysign(slope), |_| 0.0),
            End::Ball => {
                let share = slope / slope.hypot(1.0);
                self.lower_cells(stroke, radius, |_, chord| chord * share, |left| radius - left.sqrt())
            }
            End::Cone(rise) => {
                let ratio = slope.abs() / (rise * rise - slope * slope).max(1e-12).sqrt();
                let lead = |aside: f32, chord| lower(higher(aside.abs(), 1e-4) * ratio, chord).copysign(slope);
                self.lower_cells(stroke, radius, lead, |left| rise * higher(radius * radius - left, 0.0).sqrt())
            }
        }
    }

    /// `lead` is how far before a cell the tool stands when it is lowest over it, by the cell's distance from the way and half of the chord there.
    /// `rise` is that of the tool's end, by the square of the radius less that of the distance from its axis.
    #[inline(always)]
    fn lower_cells(
        &mut self,
        stroke: &Stroke,
        radius: f32,
        lead: impl Fn(f32, f32) -> f32,
        rise: impl Fn(f32) -> f32,
    ) -> [f32; 2] {
        let Stroke { from, heading, length, slope } = *stroke;
        let to = [0, 1].map(|axis| from[axis] + heading[axis] * length);
        let (squared, firm, bottom) = (radius * radius, (radius - GRAZE_MM).max(0.0).powi(2), self.bounds[0][2]);
        let (front, back) = (from[1].min(to[1]), from[1].max(to[1]));
        let steps: [f32; LANES] = std::array::from_fn(|lane| lane as f32 * self.cell[0]);
        let (mut deepest, core) = ([[0.0; LANES]; 2], (radius * (1.0 - SKIM) - GRAZE_MM).max(0.0).powi(2));
        for row in self.span(1, front - radius, back + radius) {
            let y = self.middle(1, row);
            let half = (squared - (front - y).max(y - back).max(0.0).powi(2)).max(0.0).sqrt();
            let columns = self.span(0, from[0].min(to[0]) - half, from[0].max(to[0]) + half);
            let (first, end) = (columns.start / LANES * LANES, columns.end.next_multiple_of(LANES));
            let (mut x, y, stride) = (self.middle(0, first) - from[0], y - from[1], LANES as f32 * self.cell[0]);
            for cells in self.heights[row * self.counts[0]..][first..end].as_chunks_mut::<LANES>().0 {
                for lane in 0..LANES {
                    let x = x + steps[lane];
                    let (along, aside) = (x * heading[0] + y * heading[1], y * heading[0] - x * heading[1]);
                    let chord = squared - aside * aside;
                    let way = lower(higher(along - lead(aside, higher(chord, 0.0).sqrt()), 0.0), length);
                    let left = chord - (along - way) * (along - way);
                    let tip = from[2] + slope * way;
                    let surface = if left > -1e-4 { tip + rise(higher(left, 0.0)) } else { f32::MAX };
                    let beyond = along - lower(higher(along, 0.0), length);
                    let off = aside * aside + beyond * beyond;
                    let met = if cells[lane] - GRAZE_MM > higher(surface, bottom) { cells[lane] - tip } else { 0.0 };
                    deepest[0][lane] = higher(deepest[0][lane], if off < firm { met } else { 0.0 });
                    deepest[1][lane] = higher(deepest[1][lane], if off < core { met } else { 0.0 });
                    cells[lane] = lower(cells[lane], surface);
                }
                x += stride;
            }
        }
        deepest.map(|lanes| lanes.into_iter().fold(0.0, f32::max))
    }
}

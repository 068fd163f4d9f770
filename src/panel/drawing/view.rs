//! Where a point of the part lies in the picture.

use pult_core::{Blank, PathPoint};
use pult_model::Kind;
use tiny_skia::Point;

use super::Spot;
use super::bar::Bar;

/// How far beyond the work, as a share of its size, the picture goes after the rapids.
const RAPIDS_BEYOND: f32 = 0.12;

#[derive(Clone, Copy)]
pub struct View {
    kind: Kind,
    /// Pixels in a millimetre.
    pub scale: f32,
    origin: Point,
    /// The lowest and the highest Z of a cut.
    heights: (f32, f32),
}

impl View {
    /// Shows all cuts and the landmarks, and of the rapids as much as leaves those large.
    pub fn fit(kind: Kind, path: &[PathPoint], landmarks: Vec<Spot>, size: (u32, u32), margin: f32) -> Self {
        let cuts = path.windows(2).filter(|pair| !pair[1].rapid).flat_map(|pair| [pair[0].at, pair[1].at]);
        let heights = cuts.clone().fold((f32::MAX, f32::MIN), |(low, high), [_, _, z]| (low.min(z), high.max(z)));
        let all = Frame::round(kind, path.iter().map(|point| point.at));
        let work = Frame::round(kind, cuts.chain(landmarks));
        let Frame { min, max } = match (work, all) {
            (Some(work), Some(all)) => work.widened_towards(all),
            _ => work.or(all).unwrap_or_default(),
        };
        let (width, height) = (size.0 as f32, size.1 as f32);
        let along = |room: f32, span: f32| (room - 2.0 * margin).max(1.0) / span.max(1.0);
        let scale = along(width, max.x - min.x).min(along(height, max.y - min.y));
        let origin = Point::from_xy((width - (min.x + max.x) * scale) / 2.0, (height - (min.y + max.y) * scale) / 2.0);
        Self { kind, scale, origin, heights }
    }

    /// From 0 at the deepest cut to 1 at the highest; 1 where all are at one depth.
    pub fn height(&self, [_, _, z]: Spot) -> f32 {
        let (low, high) = self.heights;
        1.0 - (high - z) / (high - low).max(0.001)
    }

    pub fn place(&self, spot: Spot) -> Point {
        let flat = flatten(self.kind, spot);
        Point::from_xy(self.origin.x + flat.x * self.scale, self.origin.y + flat.y * self.scale)
    }
}

/// A lathe is seen from above with its turret in front; a mill from above, in front and a little to the right.
pub fn flatten(kind: Kind, [x, y, z]: Spot) -> Point {
    match kind {
        Kind::Lathe => Point::from_xy(z, x),
        Kind::Mill => Point::from_xy(0.906 * x + 0.423 * y, 0.272 * x - 0.583 * y - 0.766 * z),
    }
}

/// For a block: the four corners of its top, and then the four under them.
pub fn corners(blank: Blank) -> Vec<Spot> {
    match blank {
        Blank::Bar { diameter, length } => Bar::corners_with_chuck(diameter as f32 / 2.0, length as f32).into(),
        Blank::Block { x, y, z } => {
            let (x, y) = (x as f32, y as f32);
            [0.0, -z as f32].into_iter().flat_map(|z| [[0.0, 0.0, z], [x, 0.0, z], [x, y, z], [0.0, y, z]]).collect()
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Frame {
    min: Point,
    max: Point,
}

impl Frame {
    fn round(kind: Kind, spots: impl Iterator<Item = Spot>) -> Option<Self> {
        spots.map(|spot| flatten(kind, spot)).map(|point| Self { min: point, max: point }).reduce(|a, b| Self {
            min: Point::from_xy(a.min.x.min(b.min.x), a.min.y.min(b.min.y)),
            max: Point::from_xy(a.max.x.max(b.max.x), a.max.y.max(b.max.y)),
        })
    }

    fn widened_towards(self, other: Self) -> Self {
        let (reach_x, reach_y) = ((self.max.x - self.min.x) * RAPIDS_BEYOND, (self.max.y - self.min.y) * RAPIDS_BEYOND);
        let low = |own: f32, other: f32, reach: f32| other.min(own).max(own - reach);
        let high = |own: f32, other: f32, reach: f32| other.max(own).min(own + reach);
        Self {
            min: Point::from_xy(low(self.min.x, other.min.x, reach_x), low(self.min.y, other.min.y, reach_y)),
            max: Point::from_xy(high(self.max.x, other.max.x, reach_x), high(self.max.y, other.max.y, reach_y)),
        }
    }
}

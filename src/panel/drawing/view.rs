//! Where a point of the part lies in the picture.

use pult_model::Kind;
use pult_model::blank::Blank;
use pult_nc::PathPoint;
use tiny_skia::Point;

use super::Spot;

/// How far beyond the work, as a share of its size, the picture goes after the rapids.
const RAPIDS_BEYOND: f32 = 0.12;
/// How much of the chuck is kept in view, as shares of the blank's radius.
const CHUCK_SHOWN: [f32; 2] = [0.6, 1.25];
const ZOOMS: std::ops::RangeInclusive<f32> = 0.25..=200.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Aspect {
    /// A lathe's part in half section; a mill's from above, in front and a little to the right.
    #[default]
    Usual,
    Section,
    Outside,
    Top,
    Front,
    Side,
}

impl Aspect {
    /// With their names, in the order in which the key goes through them.
    pub fn of(kind: Kind) -> &'static [(&'static str, Self)] {
        match kind {
            Kind::Lathe => &[("half", Self::Usual), ("section", Self::Section), ("outside", Self::Outside)],
            Kind::Mill => &[("angle", Self::Usual), ("xy", Self::Top), ("xz", Self::Front), ("yz", Self::Side)],
        }
    }

    /// What each axis adds to the right and downward.
    fn axes(self, kind: Kind) -> [Spot; 2] {
        match (kind, self) {
            // Seen from above, with the turret in front.
            (Kind::Lathe, _) => [[0.0, 0.0, 1.0], [1.0, 0.0, 0.0]],
            (_, Self::Top) => [[1.0, 0.0, 0.0], [0.0, -1.0, 0.0]],
            (_, Self::Front) => [[1.0, 0.0, 0.0], [0.0, 0.0, -1.0]],
            (_, Self::Side) => [[0.0, 1.0, 0.0], [0.0, 0.0, -1.0]],
            _ => [[0.9063, 0.4226, 0.0], [0.2717, -0.5826, -0.766]],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub aspect: Aspect,
    zoom: f32,
    /// In pixels.
    pan: [f32; 2],
}

impl Default for Camera {
    fn default() -> Self {
        Self::fitted(Aspect::Usual)
    }
}

impl Camera {
    pub fn fitted(aspect: Aspect) -> Self {
        Self { aspect, zoom: 1.0, pan: [0.0; 2] }
    }

    pub fn panned(self, by: [f32; 2]) -> Self {
        Self { pan: [self.pan[0] + by[0], self.pan[1] + by[1]], ..self }
    }

    /// What is so far from the picture's middle stays there.
    pub fn zoomed(self, times: f32, about: [f32; 2]) -> Self {
        let zoom = (self.zoom * times).clamp(*ZOOMS.start(), *ZOOMS.end());
        Self { zoom, pan: [0, 1].map(|axis| about[axis] + (self.pan[axis] - about[axis]) * zoom / self.zoom), ..self }
    }
}

#[derive(Clone, Copy)]
pub struct View {
    pub axes: [Spot; 2],
    /// Pixels in a millimetre.
    pub scale: f32,
    pub origin: Point,
    /// The lowest and the highest Z of a cut.
    heights: (f32, f32),
}

impl View {
    /// At no zoom it shows all cuts and the landmarks, and of the rapids as much as leaves those large.
    pub fn new(
        kind: Kind,
        camera: Camera,
        path: &[PathPoint],
        landmarks: Vec<Spot>,
        size: (u32, u32),
        margin: f32,
    ) -> Self {
        let axes = camera.aspect.axes(kind);
        let cuts = path.windows(2).filter(|pair| !pair[1].rapid).flat_map(|pair| [pair[0].at, pair[1].at]);
        let heights = cuts.clone().fold((f32::MAX, f32::MIN), |(low, high), [_, _, z]| (low.min(z), high.max(z)));
        let all = Frame::round(axes, path.iter().map(|point| point.at));
        let work = Frame::round(axes, cuts.chain(landmarks));
        let Frame { min, max } = match (work, all) {
            (Some(work), Some(all)) => work.widened_towards(all),
            _ => work.or(all).unwrap_or_default(),
        };
        let (width, height) = (size.0 as f32, size.1 as f32);
        let along = |room: f32, span: f32| (room - 2.0 * margin).max(1.0) / span.max(1.0);
        let scale = along(width, max.x - min.x).min(along(height, max.y - min.y)) * camera.zoom;
        let (x, y) = ((width - (min.x + max.x) * scale) / 2.0, (height - (min.y + max.y) * scale) / 2.0);
        Self { axes, scale, origin: Point::from_xy(x + camera.pan[0], y + camera.pan[1]), heights }
    }

    /// From 0 at the deepest cut to 1 at the highest; 1 where all are at one depth.
    pub fn height(&self, [_, _, z]: Spot) -> f32 {
        let (low, high) = self.heights;
        1.0 - (high - z) / (high - low).max(0.001)
    }

    pub fn place(&self, spot: Spot) -> Point {
        let flat = self.flatten(spot);
        Point::from_xy(self.origin.x + flat.x * self.scale, self.origin.y + flat.y * self.scale)
    }

    pub fn flatten(&self, spot: Spot) -> Point {
        project(self.axes, spot)
    }

    /// The millimetres to the right of the part zero, and down from it.
    pub fn unplace(&self, pixel: Point) -> [f32; 2] {
        [(pixel.x - self.origin.x) / self.scale, (pixel.y - self.origin.y) / self.scale]
    }
}

fn project(axes: [Spot; 2], spot: Spot) -> Point {
    let [x, y] = axes.map(|axis| axis[0] * spot[0] + axis[1] * spot[1] + axis[2] * spot[2]);
    Point::from_xy(x, y)
}

pub fn flatten(kind: Kind, spot: Spot) -> Point {
    project(Aspect::Usual.axes(kind), spot)
}

/// For a block: the four corners of its top, and then the four under them.
pub fn corners(blank: &Blank) -> Vec<Spot> {
    match blank {
        Blank::Round { face, .. } => {
            let [diameter, _, length] = blank.reach().map(|it| it as f32);
            let [chuck, radius] = CHUCK_SHOWN.map(|share| share * diameter / 2.0);
            vec![[-radius, 0.0, -length - chuck], [radius, 0.0, *face as f32]]
        }
        Blank::Block { size, corner } => {
            let ([left, front, top], [x, y, z]) = (corner.map(|it| it as f32), size.map(|it| it as f32));
            let level = |z| [[left, front, z], [left + x, front, z], [left + x, front + y, z], [left, front + y, z]];
            [level(top), level(top - z)].concat()
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Frame {
    min: Point,
    max: Point,
}

impl Frame {
    fn round(axes: [Spot; 2], spots: impl Iterator<Item = Spot>) -> Option<Self> {
        spots.map(|spot| project(axes, spot)).map(|point| Self { min: point, max: point }).reduce(|a, b| Self {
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

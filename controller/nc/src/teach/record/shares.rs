//! Which parts of a line lie in an area that other lines have swept.

use pult_model::{Axis, PartPoint, Vector};

/// Beyond any machine.
pub(super) const FAR_MM: f64 = 1e6;
pub(super) const X: Vector = Vector::xyz(1.0, 0.0, 0.0);
pub(super) const Y: Vector = Vector::xyz(0.0, 1.0, 0.0);
pub(super) const Z: Vector = Vector::xyz(0.0, 0.0, 1.0);

pub(super) type Line = [PartPoint; 2];

/// Parts of a line, as sorted and separate ranges of the share of its length.
#[derive(Clone, Debug)]
pub(super) struct Shares(Vec<(f64, f64)>);

impl Shares {
    /// Where `line` is within `slack` of the area that any of `bases` covers when it is moved by `sweep`.
    pub fn of<'a>(bases: impl Iterator<Item = &'a Line>, sweep: Vector, line: Line, slack: f64) -> Self {
        let has_same_angle = |base: &&Line| line.iter().all(|end| end[Axis::A] == base[0][Axis::A]);
        Self::sorted(bases.filter(has_same_angle).filter_map(|base| within(*base, sweep, line, slack)).collect())
    }

    fn sorted(mut ranges: Vec<(f64, f64)>) -> Self {
        ranges.sort_by(|one, other| one.0.total_cmp(&other.0));
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1e-9;
            kept.1 = if touches { kept.1.max(next.1) } else { kept.1 };
            touches
        });
        Self(ranges)
    }

    pub fn or(self, other: Self) -> Self {
        Self::sorted([self.0, other.0].concat())
    }

    pub fn and(&self, other: &Self) -> Self {
        let common = self.0.iter().flat_map(|one| other.0.iter().map(|two| (one.0.max(two.0), one.1.min(two.1))));
        Self(common.filter(|(first, last)| first <= last).collect())
    }

    pub fn without(&self, other: &Self) -> Self {
        let firsts = [0.0].into_iter().chain(other.0.iter().map(|range| range.1));
        let gaps = firsts.zip(other.0.iter().map(|range| range.0).chain([1.0]));
        self.and(&Self(gaps.filter(|(first, last)| first < last).collect()))
    }

    pub fn ranges(&self) -> impl Iterator<Item = (f64, f64)> {
        self.0.iter().copied()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_whole(&self) -> bool {
        self.head() >= 1.0 - 1e-9
    }

    /// The share that is covered from the start.
    pub fn head(&self) -> f64 {
        self.0.first().filter(|range| range.0 <= 1e-9).map_or(0.0, |range| range.1)
    }

    /// The share that is covered up to the end.
    pub fn tail(&self) -> f64 {
        self.0.last().filter(|range| range.1 >= 1.0 - 1e-9).map_or(0.0, |range| 1.0 - range.0)
    }
}

fn cross(one: Vector, other: Vector) -> Vector {
    let ([a, b, c, _], [x, y, z, _]) = (one.0, other.0);
    Vector::xyz(b * z - c * y, c * x - a * z, a * y - b * x)
}

/// The area is convex, so the line is clipped between its two edges in each direction that can bound it.
fn within(base: Line, sweep: Vector, line: Line, slack: f64) -> Option<(f64, f64)> {
    let (edge, start, way) = (base[1] - base[0], line[0] - base[0], line[1] - line[0]);
    let clip = |(first, last): (f64, f64), direction: Vector| {
        let length = direction.length();
        if length < 1e-9 {
            return Some((first, last));
        }
        let [edge, sweep, start, way] = [edge, sweep, start, way].map(|it| it.dot(direction) / length);
        let (low, high) =
            (edge.min(0.0) + sweep.min(0.0) - slack - start, edge.max(0.0) + sweep.max(0.0) + slack - start);
        if way.abs() < 1e-12 {
            return (low <= 0.0 && high >= 0.0).then_some((first, last));
        }
        let (first, last) = (first.max((low / way).min(high / way)), last.min((low / way).max(high / way)));
        (first <= last).then_some((first, last))
    };
    let boxed = [X, Y, Z].into_iter().try_fold((0.0, 1.0), clip)?;
    // A sweep is always along an axis, so the normal of the area is among these.
    let square = [X, Y, Z].map(|axis| cross(edge, axis));
    let normal = cross(edge, sweep * FAR_MM.recip());
    square.into_iter().chain([edge, cross(normal, edge), cross(normal, sweep)]).try_fold(boxed, clip)
}

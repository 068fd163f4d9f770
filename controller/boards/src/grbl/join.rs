//! Joins short cuts into one line or one arc that strays from none of them by more than a tolerance.

use std::f64::consts::FRAC_PI_2;

use pult_model::{MachinePoint, Plane, Vector};

/// Each new cut is tried against all before it.
const MOST_CUTS: usize = 48;
/// A board counts in single precision, and takes an arc of next to no angle for a full circle.
const RADII: std::ops::RangeInclusive<f64> = 0.2..=500.0;
const LEAST_ANGLE: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bend {
    /// From the beginning, in whole thousandths.
    pub centre: Vector,
    pub plane: Plane,
    pub is_clockwise: bool,
}

#[derive(Clone, Debug)]
pub struct Chain {
    /// As the board is sent it.
    from: MachinePoint,
    corners: Vec<MachinePoint>,
    pub rate: f64,
    pub bend: Option<Bend>,
}

fn rounded(way: Vector) -> Vector {
    Vector::from_fn(|axis| (way[axis] * 1000.0).round() / 1000.0)
}

impl Chain {
    pub fn new(from: MachinePoint, to: MachinePoint, rate: f64) -> Self {
        Self { from: MachinePoint(rounded(from.0)), corners: vec![to], rate, bend: None }
    }

    pub fn end(&self) -> MachinePoint {
        self.corners[self.corners.len() - 1]
    }

    /// Returns whether it has taken the cut.
    pub fn extend(&mut self, to: MachinePoint, rate: f64, tolerance: f64, may_bend: bool) -> bool {
        if self.corners.len() >= MOST_CUTS || (rate - self.rate).abs() >= 0.0005 || tolerance <= 0.0 {
            return false;
        }
        let way = rounded(to.0) - self.from.0;
        let corners: Vec<Vector> = self.corners.iter().map(|corner| *corner - self.from).chain([way]).collect();
        self.bend = if is_straight(&corners, way, tolerance) {
            None
        } else {
            let mut planes = [Plane::Xy, Plane::Zx, Plane::Yz].into_iter().filter(|_| may_bend);
            let Some(bend) = planes.find_map(|plane| arc_through(&corners, way, plane, tolerance)) else {
                return false;
            };
            Some(bend)
        };
        self.corners.push(to);
        true
    }
}

/// None of them turns back, either.
fn is_straight(corners: &[Vector], way: Vector, tolerance: f64) -> bool {
    let (direction, mut reached) = (way * way.length().recip(), 0.0);
    corners.iter().all(|corner| {
        let along = corner.dot(direction);
        along >= std::mem::replace(&mut reached, along) && (*corner - direction * along).length() <= tolerance
    })
}

/// From zero to `way`, by the corner in the middle.
fn arc_through(corners: &[Vector], way: Vector, plane: Plane, tolerance: f64) -> Option<Bend> {
    let (u, v) = plane.axes();
    let is_flat = |corner: &Vector| (corner.dot(*corner) - corner[u].powi(2) - corner[v].powi(2)).abs() < 1e-6;
    let middle = corners[(corners.len() - 1) / 2];
    let turn = middle[u] * way[v] - middle[v] * way[u];
    let [near, far] = [middle, way].map(|it| (it[u].powi(2) + it[v].powi(2)) / (2.0 * turn));
    let mut centre = Vector::ZERO;
    (centre[u], centre[v]) = (near * way[v] - far * middle[v], far * middle[u] - near * way[u]);
    let centre = rounded(centre);
    let radius = centre.length();
    if !RADII.contains(&radius) || !corners.iter().all(is_flat) {
        return None;
    }
    let (mut before, mut swept) = (Vector::ZERO, 0.0);
    for &corner in corners {
        let (one, other) = (before - centre, corner - centre);
        let angle = ((one[u] * other[v] - one[v] * other[u]) * turn.signum()).atan2(one.dot(other));
        // A polygon's sides count as well as its corners.
        let is_near = |point: Vector| (point.length() - radius).abs() <= tolerance;
        (angle > 0.0 && is_near(other) && is_near((one + other) * 0.5)).then_some(())?;
        (before, swept) = (corner, swept + angle);
    }
    (LEAST_ANGLE..=FRAC_PI_2).contains(&swept).then_some(Bend { centre, plane, is_clockwise: turn < 0.0 })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How many of the points after the first are joined, and how.
    fn joined(points: impl IntoIterator<Item = [f64; 3]>) -> (usize, Option<Bend>) {
        let points: Vec<_> = points.into_iter().map(|[x, y, z]| MachinePoint(Vector::xyz(x, y, z))).collect();
        let mut chain = Chain::new(points[0], points[1], 100.0);
        (1 + points[2..].iter().take_while(|to| chain.extend(**to, 100.0, 0.002, true)).count(), chain.bend)
    }

    #[test]
    fn a_line_is_joined_up_to_a_corner_and_never_back_on_itself() {
        assert_eq!(joined([[0.0; 3], [1.0, 1.001, 0.0], [2.0, 2.0, 0.0], [3.0, 3.0, 0.0], [4.0, 3.0, 0.0]]), (3, None));
        assert_eq!(joined([[0.0; 3], [2.0, 0.0, 0.0], [1.0, 0.0, 0.0]]), (1, None));
        assert_eq!(joined([[0.0; 3], [2.0, 0.0, 0.0], [0.0; 3]]), (1, None));
    }

    #[test]
    fn a_fine_polygon_is_an_arc_and_a_coarse_one_is_not() {
        let round =
            |step: f64| (0..=20).map(move |it| f64::from(it) * step).map(|it| [10.0 * it.sin(), 5.0, 10.0 * it.cos()]);
        let (count, bend) = joined(round(0.02));
        let bend = bend.unwrap();
        assert!(count == 20 && (bend.centre - Vector::xyz(0.0, 0.0, -10.0)).length() < 0.03);
        assert_eq!((bend.plane, bend.is_clockwise), (Plane::Zx, false));
        assert_eq!(joined(round(0.06)), (1, None));
    }
}

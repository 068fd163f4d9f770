//! The way out of the work and back into it, for a start from a frame and for a return to the contour.

use pult_model::{Axis, Kind, MachinePoint, Move, Path, Rate};

/// A position is reported to a step, so a slide this near to a place has reached it.
const NEAR_MM: f64 = 0.01;

/// From which side a tool comes to the work and leaves it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Access {
    /// Along Z on a mill, and along X for a lathe's outside tools.
    Across,
    /// Along a lathe's Z. A boring bar travels at the machine X of `lane`, clear of undercuts.
    Axial {
        lane: Option<f64>,
    },
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Route {
    pub kind: Kind,
    /// Where the slides are clear of the work. On a mill only Z counts.
    pub clear: MachinePoint,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Entry {
    /// Rapids, which stay outside the work.
    pub over: Vec<Move>,
    /// At feed.
    pub inward: Vec<Move>,
}

impl Access {
    /// The axis along which the tool enters.
    pub fn axis(self, kind: Kind) -> Axis {
        if matches!(self, Self::Axial { .. }) { Axis::Z } else { kind.clearing_axis() }
    }
}

impl Route {
    /// Rapids to the clear place, or `None` if only the operator can tell how the tool gets out.
    pub fn withdraw(&self, access: Access, from: MachinePoint) -> Option<Vec<Move>> {
        let (mut way, clear) = (Way::from(from), self.clear);
        if self.kind == Kind::Mill {
            way.along(Axis::Z, clear[Axis::Z].max(from[Axis::Z]), Rate::Rapid);
            return Some(way.moves);
        }
        let is_past = |axis| from[axis] >= clear[axis] - NEAR_MM;
        let order = match access {
            _ if is_past(Axis::X) => [Axis::Z, Axis::X],
            _ if is_past(Axis::Z) => [Axis::X, Axis::Z],
            Access::Across => [Axis::X, Axis::Z],
            Access::Axial { lane } => {
                way.along(Axis::X, lane.map_or(from[Axis::X], |lane| lane.min(from[Axis::X])), Rate::Rapid);
                [Axis::Z, Axis::X]
            }
            Access::Unknown => return None,
        };
        order.into_iter().for_each(|axis| way.along(axis, clear[axis], Rate::Rapid));
        Some(way.moves)
    }

    /// From a clear place to `target`. Rapids end at `hover`, a machine coordinate on the axis of `access`.
    pub fn enter(&self, access: Access, from: MachinePoint, hover: f64, target: MachinePoint, feed: Rate) -> Entry {
        let axis = access.axis(self.kind);
        let (mut way, hover) = (Way::from(from), hover.max(target[axis]));
        if let Access::Axial { lane } = access {
            way.along(axis, hover, Rate::Rapid);
            way.along(Axis::X, lane.unwrap_or(target[Axis::X]), Rate::Rapid);
        } else {
            way.along(axis, hover.max(from[axis]), Rate::Rapid);
            let mut above = target;
            above[axis] = way.at[axis];
            way.go(above, Rate::Rapid);
            way.along(axis, hover, Rate::Rapid);
        }
        let over = std::mem::take(&mut way.moves);
        way.along(axis, target[axis], feed);
        way.go(target, feed);
        Entry { over, inward: way.moves }
    }
}

/// Straight cuts through these points.
pub fn feeds(from: MachinePoint, points: impl IntoIterator<Item = MachinePoint>, feed: Rate) -> Vec<Move> {
    let mut way = Way::from(from);
    points.into_iter().for_each(|point| way.go(point, feed));
    way.moves
}

struct Way {
    at: MachinePoint,
    moves: Vec<Move>,
}

impl Way {
    fn from(at: MachinePoint) -> Self {
        Self { at, moves: Vec::new() }
    }

    fn along(&mut self, axis: Axis, coordinate: f64, rate: Rate) {
        let mut to = self.at;
        to[axis] = coordinate;
        self.go(to, rate);
    }

    fn go(&mut self, to: MachinePoint, rate: Rate) {
        if (to - self.at).length() > 1e-9 {
            self.moves.push(Move { from: self.at, to, path: Path::Line, rate, exact_stop: true });
            self.at = to;
        }
    }
}

#[cfg(test)]
mod tests {
    use pult_model::Vector;

    use super::*;

    const LATHE: Route = Route { kind: Kind::Lathe, clear: MachinePoint(Vector::xyz(60.0, 0.0, 20.0)) };

    fn at(x: f64, z: f64) -> MachinePoint {
        MachinePoint(Vector::xyz(x, 0.0, z))
    }

    fn ends(moves: &[Move]) -> Vec<(f64, f64)> {
        moves.iter().map(|motion| (motion.to[Axis::X], motion.to[Axis::Z])).collect()
    }

    #[test]
    fn each_kind_of_tool_leaves_its_own_way() {
        let out = |access| LATHE.withdraw(access, at(12.0, -30.0)).map(|moves| ends(&moves));
        assert_eq!(out(Access::Across).unwrap(), [(60.0, -30.0), (60.0, 20.0)]);
        assert_eq!(out(Access::Axial { lane: None }).unwrap(), [(12.0, 20.0), (60.0, 20.0)]);
        assert_eq!(out(Access::Axial { lane: Some(9.0) }).unwrap(), [(9.0, -30.0), (9.0, 20.0), (60.0, 20.0)]);
        assert_eq!(out(Access::Unknown), None);
    }

    #[test]
    fn a_tool_that_is_clear_needs_no_kind() {
        assert_eq!(ends(&LATHE.withdraw(Access::Unknown, at(70.0, -30.0)).unwrap()), [(70.0, 20.0), (60.0, 20.0)]);
        assert_eq!(ends(&LATHE.withdraw(Access::Unknown, at(5.0, 25.0)).unwrap()), [(60.0, 25.0), (60.0, 20.0)]);
    }

    #[test]
    fn a_boring_bar_enters_by_its_lane() {
        let access = Access::Axial { lane: Some(9.0) };
        let entry = LATHE.enter(access, LATHE.clear, 4.0, at(12.0, -30.0), Rate::PerMinute(100.0));
        assert_eq!(ends(&entry.over), [(60.0, 4.0), (9.0, 4.0)]);
        assert_eq!(ends(&entry.inward), [(9.0, -30.0), (12.0, -30.0)]);
    }
}

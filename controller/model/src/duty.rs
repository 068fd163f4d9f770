//! What a cut is for, which tells whether its feed and its depth may follow the load.

use std::sync::Arc;

use crate::{Axis, MachinePoint};

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Duty {
    /// The program does not say.
    #[default]
    Plain,
    /// Any pass of a cycle but a rough one.
    Exact,
    Rough,
    /// A rough pass that others may replace, if they keep above this.
    Floored(Arc<Floor>),
}

/// The contour with its allowance, as if the cycle turned an outside toward the chuck.
#[derive(Debug, PartialEq)]
pub struct Floor {
    pub start: MachinePoint,
    /// The signs along Z of the cut, and along X of the way out of it.
    pub forward: f64,
    pub outward: f64,
    /// The way along the cut, and the height over the start. Neither ever falls.
    pub outline: Vec<[f64; 2]>,
}

impl Floor {
    pub fn point(&self, [way, height]: [f64; 2]) -> MachinePoint {
        let mut point = self.start;
        point[Axis::Z] += way * self.forward;
        point[Axis::X] += height * self.outward;
        point
    }

    pub fn see(&self, point: MachinePoint) -> [f64; 2] {
        let off = point - self.start;
        [off[Axis::Z] * self.forward, off[Axis::X] * self.outward]
    }

    /// Where the tip may go when the edge leads it by one over `slope` for each millimetre of height.
    pub fn within_reach(&self, slope: f64) -> Vec<[f64; 2]> {
        let Some(&[end, height]) = self.outline.last() else { return Vec::new() };
        // Past its end the stock stands as a wall.
        let mut reached = vec![[end, height.max(0.0)]];
        let mut later = reached[0];
        for &point in self.outline.iter().rev() {
            let [way, top] = reached[reached.len() - 1];
            let over = |[at, height]: [f64; 2]| height - (top - (way - at) * slope);
            if over(point) >= 0.0 {
                if over(later) < 0.0 {
                    let share = over(later) / (over(later) - over(point));
                    reached.push([0, 1].map(|side| later[side] + (point[side] - later[side]) * share));
                }
                reached.push(point);
            }
            later = point;
        }
        let [way, top] = reached[reached.len() - 1];
        reached.push([later[0], top - (way - later[0]) * slope]);
        reached.dedup();
        reached.reverse();
        reached
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edge_that_leads_leaves_a_cone_at_each_shoulder() {
        let outline = vec![[0.0, -10.0], [20.0, -10.0], [20.0, -6.0], [50.0, -6.0]];
        let floor = Floor { start: MachinePoint::default(), forward: -1.0, outward: 1.0, outline };
        assert_eq!(floor.within_reach(2.0), [[0.0, -10.0], [18.0, -10.0], [20.0, -6.0], [47.0, -6.0], [50.0, 0.0]]);
        assert_eq!(floor.within_reach(0.1), [[0.0, -5.0], [50.0, 0.0]]);
    }
}

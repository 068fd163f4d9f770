//! The way from where a lathe's tool stands to where a form begins.

use pult_model::problem::forms;
use pult_model::tables::Shape;
use pult_model::{Axis, Problem};

use super::site::Site;
use super::values::{Checked, Key, SAME_MM};
use super::watcher::{Stroke, Trace};

impl Site {
    fn shape(&self) -> Shape {
        self.setup.tables.tool_shape(self.setup.tables.tool)
    }

    fn is_behind_face(&self) -> bool {
        self.is_lathe() && self.is_near && self.at[Axis::Z] < -SAME_MM && self.at[Axis::X] < self.stock[Axis::X]
    }
}

fn first_rapid(own: &[Stroke]) -> Option<&Stroke> {
    own.iter().find(|stroke| (stroke.to - stroke.from).length() > SAME_MM).filter(|it| it.trace == Trace::Rapid)
}

/// Refuses a rapid from a hole into its wall, and warns where it is not known whether the tool is in one.
pub(super) fn check_way_out(site: &Site, own: &[Stroke]) -> Checked<Option<Problem>> {
    let outward = first_rapid(own).map_or(0.0, |rapid| (rapid.to - rapid.from)[Axis::X]);
    let is_tight = matches!(site.shape(), Shape::Drill | Shape::FaceGrooving);
    let goes_sideways = outward > SAME_MM || (is_tight && outward < -SAME_MM);
    match site.is_behind_face() && goes_sideways {
        true if site.shape().is_axial() => Err(forms::tool_in_hole().into()),
        true if site.shape() == Shape::Unknown => Ok(Some(forms::may_be_in_hole(site.setup.tables.tool))),
        _ => Ok(None),
    }
}

/// The coordinate to go to first, if a slanting approach would cut the corner of the work.
pub(super) fn first_leg(site: &Site, own: &[Stroke]) -> Option<(Key, f64)> {
    let &Stroke { from, to, .. } = first_rapid(own).filter(|_| site.is_lathe() && site.is_near)?;
    let (outward, along) = ((to - from)[Axis::X], (to - from)[Axis::Z]);
    if outward.abs().min(along.abs()) < SAME_MM || from[Axis::Z].min(to[Axis::Z]) > -SAME_MM {
        return None;
    }
    let is_x_first = if site.shape().is_axial() { along < 0.0 } else { outward > 0.0 };
    Some(if is_x_first { ("via_x", 2.0 * to[Axis::X]) } else { ("via_z", to[Axis::Z]) })
}

//! A program that is being taught: its points, and the record that it is reduced from.

use pult_core::State;
use pult_ui::{Colours, ToolPath};
use tiny_skia::{PathBuilder, Pixmap};

use super::pen::{Pen, tamed};
use super::view::View;
use super::{Canvas, Drawn, Moment, Order, Scene, Spot, spot};

/// So that the first few points do not fill the picture.
const LEAST_REACH_MM: f32 = 8.0;

pub fn order(page: &ToolPath, state: &State, point: Option<usize>, colours: &Colours) -> Option<Order> {
    let scene =
        Scene::bare(Drawn::Lesson(state.teaching.clone()?, point), state.profile.kind, Canvas::of(page), colours);
    Some((scene, Moment::at_rest(state.part_position().map(|tip| tip.0), state)))
}

/// What must be in view besides the cuts: the part zero, and the room about the last point.
pub fn landmarks(drawn: &Drawn) -> Vec<Spot> {
    let Drawn::Lesson(teaching, _) = drawn else { return Vec::new() };
    let last = teaching.path.last().map_or([0.0; 3], |last| last.at);
    vec![[0.0; 3], last.map(|own| own - LEAST_REACH_MM), last.map(|own| own + LEAST_REACH_MM)]
}

/// It goes under the path.
pub fn draw_record(picture: &mut Pixmap, view: &View, scene: &Scene) {
    if let Drawn::Lesson(teaching, _) = &scene.drawn {
        let pen = Pen::solid(scene.colours.dimmed, 6.0 * scene.unit);
        for first in (0..teaching.unreduced.len()).step_by(1000) {
            pen.line(picture, teaching.unreduced[first..].iter().take(1001).map(|point| view.place(point.at)));
        }
    }
}

pub fn draw_points(picture: &mut Pixmap, view: &View, scene: &Scene) {
    let Drawn::Lesson(teaching, marked) = &scene.drawn else { return };
    for (index, taught) in teaching.points.iter().enumerate() {
        let centre = tamed(view.place(spot(taught.point.0)));
        let (radius, colour) =
            if Some(index) == *marked { (5.5, scene.colours.text) } else { (3.0, scene.colours.accent) };
        PathBuilder::from_circle(centre.x, centre.y, radius * scene.unit / 2.0)
            .inspect(|ring| Pen::solid(colour, radius * scene.unit).stroke(picture, ring));
    }
}

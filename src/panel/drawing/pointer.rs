//! The search on the picture: the frame pointed at, the approach to it, and the frame under a finger.

use pult_model::{Mark, Vector};
use tiny_skia::{PathBuilder, Pixmap, Point};

use super::pen::{Pen, tamed};
use super::view::View;
use super::{Drawn, Scene, spot};

/// A line within a long loop is marked only so far.
const MOST_SEGMENTS: usize = 2000;
/// In design pixels: a glove's touch is this far off.
const REACH: f32 = 40.0;
/// Where a cut and a rapid lie side by side, the cut is meant.
const RAPID_HANDICAP: f32 = 8.0;

pub fn draw(picture: &mut Pixmap, view: &View, scene: &Scene) {
    let (Some(line), Drawn::Program(checked)) = (scene.line, &scene.drawn) else { return };
    let (colours, unit) = (&scene.colours, scene.unit);
    for pair in checked.path.windows(2).filter(|pair| pair[1].mark.line == line).take(MOST_SEGMENTS) {
        Pen::solid(colours.text, 3.0 * unit).line(picture, pair.iter().map(|point| view.place(point.at)));
    }
    let Some(approach) = &scene.approach else { return };
    let place = |tip: Vector| view.place(spot(tip - checked.origin));
    let solid = Pen::solid(colours.normal, 3.0 * unit);
    for leg in &approach.legs {
        let pen = if leg.rapid { Pen::dashed(colours.normal, 2.0 * unit, 7.0 * unit) } else { solid };
        pen.line(picture, [leg.from, leg.to].map(place));
    }
    let point = tamed(place(approach.restart.point.0 - approach.restart.offsets.tool));
    PathBuilder::from_circle(point.x, point.y, 6.0 * unit).inspect(|ring| solid.stroke(picture, ring));
}

pub fn mark_near(scene: &Scene, view: &View, touch: Point) -> Option<Mark> {
    let segments = scene.drawn.path().windows(2).filter(|pair| pair[1].mark.line > 0).map(|pair| {
        let (from, to) = (view.place(pair[0].at), view.place(pair[1].at));
        let (way, off) = (to - from, touch - from);
        let share = ((way.x * off.x + way.y * off.y) / (way.x * way.x + way.y * way.y).max(1e-12)).clamp(0.0, 1.0);
        let distance = (off.x - way.x * share).hypot(off.y - way.y * share) / scene.unit;
        (distance + if pair[1].rapid { RAPID_HANDICAP } else { 0.0 }, pair[1].mark)
    });
    segments
        .filter(|(distance, _)| *distance <= REACH)
        .min_by(|one, other| one.0.total_cmp(&other.0))
        .map(|(_, mark)| mark)
}

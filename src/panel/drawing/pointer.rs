//! What is marked on the picture: the frame pointed at, the approach to it, floors, and the place under a finger.

use pult_model::Vector;
use pult_nc::PathPoint;
use tiny_skia::{PathBuilder, Pixmap, Point};

use super::forecast::Forecast;
use super::pen::{Pen, tamed};
use super::view::View;
use super::{Drawn, Scene, spot};

/// A line within a long loop is marked only so far.
const MOST_SEGMENTS: usize = 2000;
/// Where a cut and a rapid lie side by side, the cut is meant.
const RAPID_HANDICAP: f32 = 8.0;

pub fn draw(picture: &mut Pixmap, view: &View, scene: &Scene) {
    let (Some(line), Drawn::Program(checked)) = (scene.line, &scene.drawn) else { return };
    let (colours, unit) = (&scene.colours, scene.unit);
    for pair in checked.route.points.windows(2).filter(|pair| pair[1].mark.line == line).take(MOST_SEGMENTS) {
        Pen::solid(colours.text, 3.0 * unit).line(picture, pair.iter().map(|point| view.place(point.at)));
    }
    let Some(approach) = &scene.approach else { return };
    let place = |tip: Vector| view.place(spot(tip - checked.route.origin));
    let solid = Pen::solid(colours.normal, 3.0 * unit);
    for leg in &approach.legs {
        let pen = if leg.rapid { Pen::dashed(colours.normal, 2.0 * unit, 7.0 * unit) } else { solid };
        pen.line(picture, [leg.from, leg.to].map(place));
    }
    let point = tamed(place(approach.restart.point.0 - approach.restart.offsets.tool));
    PathBuilder::from_circle(point.x, point.y, 6.0 * unit).inspect(|ring| solid.stroke(picture, ring));
}

/// The floor of each cycle whose passes the load will decide, and the levels at which they are expected.
pub fn draw_floors(picture: &mut Pixmap, view: &View, scene: &Scene) {
    for Forecast { floor, levels } in &scene.forecasts {
        Pen::solid(scene.colours.normal, 2.4 * scene.unit).line(picture, floor.iter().map(|at| view.place(*at)));
        for level in levels {
            Pen::dashed(scene.colours.normal, 1.6 * scene.unit, 2.5 * scene.unit)
                .line(picture, level.map(|at| view.place(at)));
        }
    }
}

pub fn draw_cross(picture: &mut Pixmap, at: Point, scene: &Scene) {
    let arm = 12.0 * scene.unit;
    for (colour, width) in [(scene.colours.surface, 5.0), (scene.colours.accent, 2.0)] {
        for [x, y] in [[arm, 0.0], [0.0, arm]] {
            Pen::solid(colour, width * scene.unit)
                .line(picture, [-1.0, 1.0].map(|side| Point::from_xy(at.x + side * x, at.y + side * y)));
        }
    }
}

/// The end of the segment that passes nearest, within `reach` design pixels.
pub fn point_near(scene: &Scene, view: &View, touch: Point, reach: f32) -> Option<PathPoint> {
    let segments = scene.drawn.path().windows(2).filter(|pair| pair[1].mark.line > 0).map(|pair| {
        let (from, to) = (view.place(pair[0].at), view.place(pair[1].at));
        let (way, off) = (to - from, touch - from);
        let share = ((way.x * off.x + way.y * off.y) / (way.x * way.x + way.y * way.y).max(1e-12)).clamp(0.0, 1.0);
        let distance = (off.x - way.x * share).hypot(off.y - way.y * share) / scene.unit;
        (distance + if pair[1].rapid { RAPID_HANDICAP } else { 0.0 }, pair[1])
    });
    segments
        .filter(|(distance, _)| *distance <= reach)
        .min_by(|one, other| one.0.total_cmp(&other.0))
        .map(|(_, point)| point)
}

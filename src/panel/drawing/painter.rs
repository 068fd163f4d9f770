//! Paints the part, the path and the tool. Rapids are dashed and cuts solid; what is done is drawn thick.

use pult_model::Kind;
use pult_nc::PathPoint;
use pult_nc::stock::{Cutter, Outline, Stock};
use tiny_skia::{PathBuilder, Pixmap, PixmapPaint, Point, Transform};

use super::carver::reached;
use super::pen::{Pen, skia_colour, tamed};
use super::view::{View, corners};
use super::{Drawn, Moment, Scene, lesson, milled, pointer, turned};

/// With more points than this, thick lines would merge into a blot and take seconds.
const DENSE: usize = 20_000;
/// Points nearer to the last one drawn add nothing.
const SAME_PIXEL: f32 = 0.6;
/// tiny-skia slows down on longer paths.
const MOST_SEGMENTS: usize = 2000;
const HEIGHT_BANDS: f32 = 8.0;
/// Through so dense a path the part must still be seen.
const DENSE_OPACITY: f32 = 0.3;

pub struct Painter {
    pub scene: Scene,
    pub view: View,
    /// The whole path, on nothing. It is gone over as the moves are done.
    lines: Pixmap,
    /// The segments that end before this point are drawn as done.
    next_point: usize,
}

impl Painter {
    /// `None` for a picture of no size.
    pub fn new(scene: Scene) -> Option<Self> {
        let landmarks = scene.blank.as_ref().map_or_else(|| lesson::landmarks(&scene.drawn), corners);
        let view = View::new(scene.kind, scene.camera, scene.drawn.path(), landmarks, scene.size, 18.0 * scene.unit);
        let mut lines = Pixmap::new(scene.size.0, scene.size.1)?;
        if scene.shows_path {
            lesson::draw_record(&mut lines, &view, &scene);
            draw_path(&mut lines, &view, &scene, scene.drawn.path(), false);
        }
        Some(Self { scene, view, lines, next_point: 1 })
    }

    pub fn can_go_on_to(&self, scene: &Scene, moment: &Moment) -> bool {
        self.scene == *scene && self.next_point <= reached(scene.drawn.path(), moment.moves).0
    }

    pub fn paint(&mut self, moment: &Moment, stock: Option<&Stock>) -> Pixmap {
        let (scene, view, path) = (&self.scene, &self.view, self.scene.drawn.path());
        let (next, partly) = reached(path, moment.moves);
        let mut picture = self.lines.clone();
        picture.fill(skia_colour(scene.colours.surface));
        match stock {
            Some(Stock::Turned(part)) => turned::draw(&mut picture, view, scene, part),
            Some(Stock::Milled(part)) => milled::draw(&mut picture, view, scene, part),
            None => {}
        }
        draw_axes(&mut picture, view, scene);
        if scene.shows_path {
            let newly_done = path.get(self.next_point - 1..next).filter(|_| moment.marks_done).unwrap_or_default();
            draw_path(&mut self.lines, view, scene, newly_done, true);
            self.next_point = next;
            let opacity = if stock.is_some() && path.len() > DENSE { DENSE_OPACITY } else { 1.0 };
            picture.draw_pixmap(
                0,
                0,
                self.lines.as_ref(),
                &PixmapPaint { opacity, ..Default::default() },
                Transform::identity(),
                None,
            );
            if let Some(at) = partly {
                draw_path(&mut picture, view, scene, &[path[next - 1], PathPoint { at, ..path[next] }], true);
            }
        }
        pointer::draw(&mut picture, view, scene);
        pointer::draw_floors(&mut picture, view, scene);
        lesson::draw_points(&mut picture, view, scene);
        let on_path = || Some((partly.unwrap_or(path.get(next - 1)?.at), path.get(next).or(path.last())?));
        let tool = match (&scene.drawn, on_path().filter(|_| moment.is_ahead)) {
            (Drawn::Program(checked), Some((tip, point))) => {
                Some((tip, checked.route.tools[usize::from(point.tool)].1))
            }
            _ => moment.tip.map(|tip| (tip, moment.tool)),
        };
        match (tool, scene.kind) {
            (Some((tip, tool)), Kind::Lathe) => turned::draw_tool(&mut picture, view, scene, &Outline::of(&tool), tip),
            (Some((tip, tool)), Kind::Mill) => milled::draw_tool(&mut picture, view, scene, &Cutter::of(&tool), tip),
            (None, _) => {}
        }
        moment.measured.into_iter().for_each(|spot| pointer::draw_cross(&mut picture, view.place(spot), scene));
        picture
    }
}

fn pen_for(scene: &Scene, view: &View, end: &PathPoint, is_done: bool) -> Pen {
    let (colours, unit, dash) = (&scene.colours, scene.unit, 5.0 * scene.unit);
    match (scene.drawn.path().len() > DENSE, end.rapid, is_done) {
        (false, false, false) => Pen::solid(colours.text.with_alpha(0.75), unit),
        (false, false, true) => Pen::solid(colours.accent, 2.6 * unit),
        (false, true, false) => Pen::dashed(colours.rapid.with_alpha(0.7), unit, dash),
        (false, true, true) => Pen::dashed(colours.rapid, 1.8 * unit, dash),
        (true, true, _) => Pen::dashed(colours.rapid.with_alpha(if is_done { 1.0 } else { 0.4 }), 0.0, dash),
        // Dense cuts fill an area, and only shading by height shows its shape.
        (true, false, _) => {
            let band = (view.height(end.at) * HEIGHT_BANDS).round() / HEIGHT_BANDS;
            let (colour, least) = if is_done { (colours.accent, 0.6) } else { (colours.muted, 0.25) };
            Pen::solid(colour.mix(&colours.surface, least + 0.4 * band), 0.0)
        }
    }
}

fn draw_path(picture: &mut Pixmap, view: &View, scene: &Scene, points: &[PathPoint], is_done: bool) {
    let mut segments = points.windows(2).map(|pair| (pen_for(scene, view, &pair[1], is_done), pair)).peekable();
    while let Some((pen, first)) = segments.next() {
        let (mut line, mut end) = (vec![view.place(first[0].at)], view.place(first[1].at));
        while let Some((_, pair)) = segments.next_if(|(next, _)| *next == pen && line.len() < MOST_SEGMENTS) {
            if line[line.len() - 1].distance(end) >= SAME_PIXEL {
                line.push(end);
            }
            end = view.place(pair[1].at);
        }
        pen.line(picture, line.into_iter().chain([end]));
    }
}

/// The part zero, a lathe's centre line, and in a corner the way that each axis points.
fn draw_axes(picture: &mut Pixmap, view: &View, scene: &Scene) {
    const X: &[&[(f32, f32)]] = &[&[(-4.0, -5.0), (4.0, 5.0)], &[(4.0, -5.0), (-4.0, 5.0)]];
    const Y: &[&[(f32, f32)]] = &[&[(-4.0, -5.0), (0.0, 0.0), (4.0, -5.0)], &[(0.0, 0.0), (0.0, 5.0)]];
    const Z: &[&[(f32, f32)]] = &[&[(-4.0, -5.0), (4.0, -5.0), (-4.0, 5.0), (4.0, 5.0)]];
    let (unit, (width, height)) = (scene.unit, (scene.size.0 as f32, scene.size.1 as f32));
    let pen = Pen::solid(scene.colours.muted, 1.3 * unit);
    let zero = view.place([0.0; 3]);
    let is_lathe = scene.kind == Kind::Lathe;
    if is_lathe {
        let centre_line = [Point::from_xy(8.0 * unit, zero.y), Point::from_xy(width - 8.0 * unit, zero.y)];
        Pen::dashed(scene.colours.muted.with_alpha(0.45), unit, 12.0 * unit).line(picture, centre_line);
    }
    PathBuilder::from_circle(tamed(zero).x, tamed(zero).y, 4.5 * unit).inspect(|ring| pen.stroke(picture, ring));

    let corner = if is_lathe { (width - 56.0 * unit, 16.0 * unit) } else { (18.0 * unit, height - 30.0 * unit) };
    let at = |x: f32, y: f32| Point::from_xy(corner.0 + x * unit, corner.1 + y * unit);
    for (axis, letter) in [([1.0, 0.0, 0.0], X), ([0.0, 1.0, 0.0], Y), ([0.0, 0.0, 1.0], Z)] {
        let mut way = view.flatten(axis);
        if way.normalize() {
            pen.line(picture, [at(0.0, 0.0), at(way.x * 28.0, way.y * 28.0)]);
            for stroke in letter {
                pen.line(picture, stroke.iter().map(|(x, y)| at(way.x * 38.0 + x, way.y * 38.0 + y)));
            }
        }
    }
}

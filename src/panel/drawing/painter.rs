//! Paints the blank, the path and the tool. Rapids are dashed and cuts solid; what is done is drawn thick.

use std::ops::Range;

use pult_core::{Blank, PathPoint};
use pult_model::Kind;
use tiny_skia::{PathBuilder, Pixmap, PixmapPaint, Point, Transform};

use super::bar::Bar;
use super::pen::{Pen, fill, skia_colour, tamed};
use super::view::{View, corners, flatten};
use super::{Moment, Scene, Shown, Spot, lesson, pointer};

/// With more points than this, thick lines would merge into a blot and take seconds.
const DENSE: usize = 20_000;
/// Points nearer to the last one drawn add nothing.
const SAME_PIXEL: f32 = 0.6;
/// tiny-skia slows down on longer paths.
const MOST_SEGMENTS: usize = 2000;
const HEIGHT_BANDS: f32 = 8.0;

pub struct Painter {
    scene: Scene,
    view: View,
    /// What lies under the bar and the path.
    ground: Pixmap,
    /// The whole path, on nothing. It is gone over as the moves are done.
    lines: Pixmap,
    bar: Option<Bar>,
    /// The segments that end before this point are drawn as done, and cut from the bar.
    next_point: usize,
    moves_done: u32,
    /// The cuts in hand are inside the bar.
    is_inside: bool,
}

impl Painter {
    /// `None` for a picture of no size.
    pub fn new(scene: Scene) -> Option<Self> {
        let landmarks = scene.blank.map_or_else(|| lesson::landmarks(&scene.drawn), corners);
        let view = View::fit(scene.kind, scene.drawn.path(), landmarks, scene.size, 18.0 * scene.unit);
        let mut lines = Pixmap::new(scene.size.0, scene.size.1)?;
        let mut ground = lines.clone();
        ground.fill(skia_colour(scene.colours.surface));
        if let Some(block @ Blank::Block { .. }) = scene.blank {
            draw_block(&mut ground, &view, &scene, block);
        }
        lesson::draw_record(&mut ground, &view, &scene);
        draw_path(&mut lines, &view, &scene, scene.drawn.path(), false);
        let bar = match scene.blank {
            Some(Blank::Bar { diameter, length }) => Some(Bar::new(diameter as f32 / 2.0, length as f32)),
            _ => None,
        };
        Some(Self { scene, view, ground, lines, bar, next_point: 1, moves_done: 0, is_inside: false })
    }

    pub fn shown(&self) -> Shown {
        (self.scene.clone(), self.view)
    }

    pub fn can_go_on_to(&self, scene: &Scene, moment: Moment) -> bool {
        self.scene == *scene && self.moves_done <= moment.moves_done
    }

    pub fn paint(&mut self, moment: Moment) -> Pixmap {
        let drawn = self.scene.drawn.clone();
        let path = drawn.path();
        let done = path.partition_point(|point| point.move_index < moment.moves_done).max(1);
        if let Some(newly_done) = path.get(self.next_point - 1..done) {
            draw_path(&mut self.lines, &self.view, &self.scene, newly_done, true);
            self.turn_bar(path, self.next_point..done);
        }
        (self.next_point, self.moves_done) = (done, moment.moves_done);

        let under_way = moment.tip.filter(|_| moment.is_under_way);
        let begun = under_way.map(|tip| begun_part(path, done, moment.moves_done, tip)).unwrap_or_default();
        let (scene, view) = (&self.scene, &self.view);
        let mut picture = self.ground.clone();
        if let Some(mut bar) = self.bar.clone() {
            let is_inside = || if begins_cuts(path, done) { bar.is_inside(&path[done - 1..]) } else { self.is_inside };
            if !begun.is_empty() && !is_inside() {
                begun.windows(2).filter(|pair| !pair[1].rapid).for_each(|pair| bar.cut(pair[0].at, pair[1].at));
            }
            bar.draw(&mut picture, view, &scene.colours, scene.unit);
        }
        draw_axes(&mut picture, view, scene);
        picture.draw_pixmap(0, 0, self.lines.as_ref(), &PixmapPaint::default(), Transform::identity(), None);
        draw_path(&mut picture, view, scene, &begun, true);
        pointer::draw(&mut picture, view, scene);
        lesson::draw_points(&mut picture, view, scene);
        if let Some(tip) = moment.tip {
            draw_tool(&mut picture, view.place(tip), moment.tool_diameter * view.scale, scene);
        }
        picture
    }

    fn turn_bar(&mut self, path: &[PathPoint], ends: Range<usize>) {
        let Some(bar) = &mut self.bar else { return };
        for end in ends.filter(|end| !path[*end].rapid) {
            if begins_cuts(path, end) {
                self.is_inside = bar.is_inside(&path[end - 1..]);
            }
            if !self.is_inside {
                bar.cut(path[end - 1].at, path[end].at);
            }
        }
    }
}

fn begins_cuts(path: &[PathPoint], end: usize) -> bool {
    end == 1 || path[end - 1].rapid
}

/// The move whose first segment ends at `path[first]`, up to its point nearest to the tip.
fn begun_part(path: &[PathPoint], first: usize, move_index: u32, tip: Spot) -> Vec<PathPoint> {
    let ends = (first..path.len()).take_while(|end| path[*end].move_index == move_index);
    let nearest = ends.map(|end| {
        let (from, to) = (path[end - 1].at, path[end].at);
        let sum = |term: &dyn Fn(usize) -> f32| (0..3).map(term).sum::<f32>();
        let along = sum(&|i| (tip[i] - from[i]) * (to[i] - from[i])) / sum(&|i| (to[i] - from[i]).powi(2)).max(1e-12);
        let foot: Spot = std::array::from_fn(|i| from[i] + (to[i] - from[i]) * along.clamp(0.0, 1.0));
        (sum(&|i| (tip[i] - foot[i]).powi(2)), end, foot)
    });
    let Some((_, end, at)) = nearest.min_by(|a, b| a.0.total_cmp(&b.0)) else { return Vec::new() };
    path[first - 1..end].iter().copied().chain([PathPoint { at, ..path[end] }]).collect()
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

fn draw_block(picture: &mut Pixmap, view: &View, scene: &Scene, block: Blank) {
    let (colours, corners) = (&scene.colours, corners(block));
    // The top, the front and the right side.
    for (face, shade) in [([0, 1, 2, 3, 0], 0.45), ([0, 1, 5, 4, 0], 0.3), ([1, 2, 6, 5, 1], 0.18)] {
        let outline = face.map(|corner| view.place(corners[corner]));
        fill(picture, colours.stock.mix(&colours.surface, shade), outline);
        Pen::solid(colours.dimmed, scene.unit).line(picture, outline);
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
        let mut way = flatten(scene.kind, axis);
        if way.normalize() {
            pen.line(picture, [at(0.0, 0.0), at(way.x * 28.0, way.y * 28.0)]);
            for stroke in letter {
                pen.line(picture, stroke.iter().map(|(x, y)| at(way.x * 38.0 + x, way.y * 38.0 + y)));
            }
        }
    }
}

fn draw_tool(picture: &mut Pixmap, tip: Point, diameter: f32, scene: &Scene) {
    let half = (diameter / scene.unit / 2.0).clamp(4.0, 40.0);
    let (edge, holder) = match scene.kind {
        Kind::Lathe => (
            [(0.0, 0.0), (27.0, 13.0), (31.0, 42.0), (4.0, 29.0)],
            [(9.0, 24.0), (35.0, 24.0), (35.0, 84.0), (9.0, 84.0)],
        ),
        Kind::Mill => (
            [(-half, 0.0), (half, 0.0), (half, -40.0), (-half, -40.0)],
            [(-half - 5.0, -40.0), (half + 5.0, -40.0), (half + 10.0, -62.0), (-half - 10.0, -62.0)],
        ),
    };
    let at = |(x, y): (f32, f32)| Point::from_xy(tip.x + x * scene.unit, tip.y + y * scene.unit);
    for (shape, colour) in [(holder, scene.colours.dimmed), (edge, scene.colours.tool)] {
        fill(picture, colour, shape.map(at));
        Pen::solid(scene.colours.surface, scene.unit).line(picture, shape.into_iter().chain([shape[0]]).map(at));
    }
}

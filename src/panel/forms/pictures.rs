//! The sketch of a form and its live path, as SVG that the screen draws at its own size.

use std::collections::BTreeSet;
use std::fmt::Write;

use pult_model::{Kind, Vector};
use pult_nc::forms::{Entry, Key, Stroke, Trace};
use pult_ui::{Colours, SketchMark};
use slint::Color;
use tiny_skia::Point;

use super::sketches::{Size, Sketch};
use crate::panel::drawing::flatten;

const WIDTH: f32 = 380.0;
const HEIGHT: f32 = 160.0;
const MARGIN: f32 = 14.0;
/// A smaller cut is not blown up to fill the picture.
const LEAST_SPAN_MM: f32 = 8.0;
/// A line that leads further out of the picture would take long to dash.
const REACH: f32 = 20_000.0;
const DASHES: &str = r#" stroke-dasharray="4 3""#;
const CHAIN: &str = r#" stroke-dasharray="12 3 2 3""#;

struct Svg(String);

impl Svg {
    fn new([x, y, width, height]: [f32; 4]) -> Self {
        Self(format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="{x} {y} {width} {height}" stroke-linejoin="round">"#
        ))
    }

    fn paint(&mut self, path: &str, how: &str, colour: Color, rest: &str) {
        let (red, green, blue, alpha) =
            (colour.red(), colour.green(), colour.blue(), f32::from(colour.alpha()) / 255.0);
        if !path.is_empty() {
            let _ =
                write!(self.0, r#"<path d="{path}" {how}="rgb({red},{green},{blue})" {how}-opacity="{alpha}"{rest}/>"#);
        }
    }

    fn fill(&mut self, path: &str, colour: Color) {
        self.paint(path, "fill", colour, r#" fill-rule="evenodd""#);
    }

    fn line(&mut self, path: &str, colour: Color, width: f32, dashes: &str) {
        self.paint(path, "stroke", colour, &format!(r#" fill="none" stroke-width="{width}"{dashes}"#));
    }

    fn finish(self) -> String {
        self.0 + "</svg>"
    }
}

fn ring(x: f32, y: f32, radius: f32) -> String {
    format!(
        "M{} {y}a{radius} {radius} 0 1 0 {wide} 0a{radius} {radius} 0 1 0 -{wide} 0",
        x - radius,
        wide = 2.0 * radius
    )
}

/// For a key, which gives it its colour.
pub fn icon(sketch: &Sketch) -> String {
    let ([x, y, side], ink) = (sketch.icon, Color::from_rgb_u8(0, 0, 0));
    let mut svg = Svg::new([x, y, side, side]);
    svg.fill(sketch.part, ink.with_alpha(0.3));
    svg.line(sketch.rapids, ink.with_alpha(0.7), side / 50.0, r#" stroke-dasharray="8 6""#);
    svg.line(sketch.cuts, ink, side / 32.0, "");
    svg.finish()
}

/// With the sizes that the form has, and the places of their letters.
pub fn sketch(
    sketch: &Sketch,
    entries: &[Entry],
    current: Option<Key>,
    colours: &Colours,
) -> (String, Vec<SketchMark>) {
    let (mut svg, mut marks) = (Svg::new([0.0, 0.0, WIDTH, HEIGHT]), Vec::new());
    svg.fill(sketch.stock, colours.stock.mix(&colours.surface, 0.25));
    svg.fill(sketch.part, colours.stock.mix(&colours.surface, 0.65));
    svg.line(sketch.axes, colours.muted, 1.0, CHAIN);
    svg.line(sketch.rapids, colours.tool.with_alpha(0.7), 1.2, DASHES);
    let is_sized = |key| sketch.sizes.iter().any(|size| size.key == key);
    // What has no size of its own, such as the feed, tells how the tool cuts.
    let (colour, width) =
        if current.is_some_and(|key| !is_sized(key)) { (colours.accent, 3.0) } else { (colours.tool, 1.8) };
    svg.line(sketch.cuts, colour, width, "");
    let mut shown: Vec<_> = sketch
        .sizes
        .iter()
        .filter_map(|size| Some((size, entries.iter().find(|it| it.field.key == size.key)?)))
        .collect();
    shown.sort_by_key(|(size, _)| Some(size.key) == current);
    for (size, entry) in shown {
        let is_current = Some(size.key) == current;
        let label = arrow(&mut svg, size, if is_current { (colours.accent, 2.2) } else { (colours.muted, 1.0) });
        marks.push(SketchMark {
            text: entry.mark.as_str().into(),
            x: label.x / WIDTH,
            y: label.y / HEIGHT,
            is_current,
        });
    }
    (svg.finish(), marks)
}

/// Gives the place for its letter: on it if it is long enough, and else beyond its end.
fn arrow(svg: &mut Svg, size: &Size, (colour, width): (Color, f32)) -> Point {
    let [from, to] = size.ends.map(|(x, y)| Point::from_xy(x.into(), y.into()));
    let (mut way, length) = (to - from, from.distance(to));
    way.normalize();
    let beside = |at: Point, along: f32, aside: f32| {
        Point::from_xy(at.x + way.x * along - way.y * aside, at.y + way.y * along + way.x * aside)
    };
    let head = |tip: Point, back: f32| {
        let [one, other] = [-1.0, 1.0].map(|side| beside(tip, back, side * (1.6 + width)));
        format!("M{} {}L{} {} {} {}Z", tip.x, tip.y, one.x, one.y, other.x, other.y)
    };
    svg.line(&format!("M{} {}L{} {}", from.x, from.y, to.x, to.y), colour, width, "");
    let long = (length / 2.2).min(8.0);
    svg.fill(&head(from, long), colour);
    if size.is_leader {
        return to;
    }
    svg.fill(&head(to, -long), colour);
    if length >= 38.0 { beside(from, length / 2.0, 0.0) } else { beside(to, 12.0, 0.0) }
}

/// The element of a contour that is on this page stands out.
pub fn path(strokes: &[Stroke], is_lathe: bool, page: usize, colours: &Colours) -> String {
    let is_flat = strokes.iter().any(|stroke| matches!(stroke.trace, Trace::Element(_)));
    let flat = |point: Vector| match [0, 1, 2].map(|axis| point.0[axis] as f32) {
        [x, y, _] if is_flat && !is_lathe => Point::from_xy(x, -y),
        spot => flatten(if is_lathe { Kind::Lathe } else { Kind::Mill }, spot),
    };
    let bounds = |is_wanted: &dyn Fn(Trace) -> bool| {
        let points = strokes.iter().filter(|it| is_wanted(it.trace)).flat_map(|it| [flat(it.from), flat(it.to)]);
        let wider = |a: [f32; 4], b: [f32; 4]| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])];
        points.map(|point| [point.x, point.y, point.x, point.y]).reduce(wider)
    };
    let work = bounds(&|trace| matches!(trace, Trace::Cut | Trace::Element(_)));
    let mut svg = Svg::new([0.0, 0.0, WIDTH, HEIGHT]);
    let Some([left, top, right, bottom]) = work.or_else(|| bounds(&|_| true)) else { return svg.finish() };
    let along = |room: f32, span: f32| (room - 2.0 * MARGIN) / (1.1 * span).max(LEAST_SPAN_MM);
    let scale = along(WIDTH, right - left).min(along(HEIGHT, bottom - top));
    let place = |point: Vector| {
        let Point { x, y } = flat(point);
        [WIDTH / 2.0 + (x - (left + right) / 2.0) * scale, HEIGHT / 2.0 + (y - (top + bottom) / 2.0) * scale]
    };
    let [x, y] = place(Vector::ZERO);
    if x.abs().max(y.abs()) < REACH {
        svg.line(&if is_lathe { format!("M0 {y}H{WIDTH}") } else { String::new() }, colours.muted, 1.0, CHAIN);
        svg.line(&ring(x, y, 4.0), colours.muted, 1.2, "");
    }
    let layers: [(&dyn Fn(Trace) -> bool, _, _, _); 5] = [
        (&|trace| trace == Trace::Earlier, colours.dimmed.with_alpha(0.6), 1.0, ""),
        (&|trace| trace == Trace::Rapid, colours.rapid.with_alpha(0.7), 0.9, DASHES),
        (&|trace| trace == Trace::Cut, colours.tool, 1.1, ""),
        (&|trace| matches!(trace, Trace::Element(_)), colours.text, 1.6, ""),
        (&|trace| trace == Trace::Element(page), colours.accent, 3.5, ""),
    ];
    for (is_own, colour, width, dashes) in layers {
        // Strokes that fall on the same half pixels are drawn once.
        let ends = strokes.iter().filter(|it| is_own(it.trace)).map(|it| [place(it.from), place(it.to)].concat());
        let near = ends.filter(|ends| ends.iter().all(|it| it.abs() < REACH));
        let distinct: BTreeSet<[i32; 4]> =
            near.map(|ends| std::array::from_fn(|at| (ends[at] * 2.0).round() as i32)).collect();
        let line = |ends: [i32; 4]| {
            let [x, y, to_x, to_y] = ends.map(|it| it as f32 / 2.0);
            format!("M{x} {y}L{to_x} {to_y}")
        };
        svg.line(&distinct.into_iter().map(line).collect::<String>(), colour, width, dashes);
    }
    svg.finish()
}

//! Lines and fills on a picture.

use slint::Color;
use tiny_skia::{
    FillRule, LineCap, LineJoin, Paint, Path, PathBuilder, Pixmap, Point, PremultipliedColorU8, Stroke, StrokeDash,
    Transform,
};

#[derive(Clone, Copy, PartialEq)]
pub struct Pen {
    pub colour: Color,
    /// Zero is a hairline, which is by far the quickest.
    pub width: f32,
    pub dash: Option<f32>,
}

impl Pen {
    pub fn solid(colour: Color, width: f32) -> Self {
        Self { colour, width, dash: None }
    }

    pub fn dashed(colour: Color, width: f32, dash: f32) -> Self {
        Self { colour, width, dash: Some(dash) }
    }

    pub fn line(self, picture: &mut Pixmap, points: impl IntoIterator<Item = Point>) {
        if let Some(path) = path_through(points) {
            self.stroke(picture, &path);
        }
    }

    pub fn stroke(self, picture: &mut Pixmap, path: &Path) {
        let stroke = Stroke {
            width: self.width,
            line_cap: if self.dash.is_some() { LineCap::Butt } else { LineCap::Round },
            line_join: LineJoin::Round,
            dash: self.dash.and_then(|dash| StrokeDash::new(vec![dash, dash * 0.8], 0.0)),
            ..Stroke::default()
        };
        picture.stroke_path(path, &paint(self.colour), &stroke, Transform::identity(), None);
    }
}

pub fn fill(picture: &mut Pixmap, colour: Color, points: impl IntoIterator<Item = Point>) {
    if let Some(path) = path_through(points) {
        picture.fill_path(&path, &paint(colour), FillRule::Winding, Transform::identity(), None);
    }
}

pub fn skia_colour(colour: Color) -> tiny_skia::Color {
    tiny_skia::Color::from_rgba8(colour.red(), colour.green(), colour.blue(), colour.alpha())
}

/// Keeps a point far outside the picture within the range that tiny-skia counts in.
pub fn tamed(point: Point) -> Point {
    const REACH: f32 = 30_000.0;
    let shrink = (REACH / point.x.abs().max(point.y.abs())).min(1.0);
    Point::from_xy(point.x * shrink, point.y * shrink)
}

fn paint(colour: Color) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color(skia_colour(colour));
    paint
}

fn path_through(points: impl IntoIterator<Item = Point>) -> Option<Path> {
    let mut path = PathBuilder::new();
    for point in points.into_iter().map(tamed) {
        if path.is_empty() { path.move_to(point.x, point.y) } else { path.line_to(point.x, point.y) }
    }
    path.finish()
}

/// Darker below 1, and lighter above.
pub fn shade(colour: Color, brightness: f32) -> Color {
    // A light theme's metal must not burn out to white.
    const LIGHTEST: f32 = 138.0;
    let brightness = brightness * (LIGHTEST / f32::from(colour.green())).min(1.0);
    let [red, green, blue] = [colour.red(), colour.green(), colour.blue()].map(|it| (f32::from(it) * brightness) as u8);
    Color::from_rgb_u8(red, green, blue)
}

/// Onto an opaque pixel.
#[inline]
pub fn blend(pixel: &mut PremultipliedColorU8, colour: Color, cover: f32) {
    let mix = |old: u8, new: u8| (f32::from(old) + (f32::from(new) - f32::from(old)) * cover) as u8;
    let (red, green, blue) =
        (mix(pixel.red(), colour.red()), mix(pixel.green(), colour.green()), mix(pixel.blue(), colour.blue()));
    *pixel = PremultipliedColorU8::from_rgba(red, green, blue, u8::MAX).unwrap_or(*pixel);
}

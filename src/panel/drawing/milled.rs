//! A milled part as a lit solid. Each column of pixels is a walk over the heights, from the front to the back.

use std::sync::LazyLock;

use pult_nc::stock::{Cutter, End, Milled};
use tiny_skia::{Pixmap, Point};

use super::pen::{Pen, blend, fill, shade};
use super::view::View;
use super::{Scene, Size, Spot};

/// From above, the left and the front.
const LIGHT: Spot = [-0.38, -0.45, 0.81];
const TABLE_MARGIN: f32 = 0.08;
static AROUND: LazyLock<[[f32; 2]; 24]> = LazyLock::new(|| {
    std::array::from_fn(|index| {
        let (sine, cosine) = (index as f32 * std::f32::consts::PI / 24.0).sin_cos();
        [cosine, sine].map(|it| it * (1.0 - (index % 3) as f32 * 0.3))
    })
});

/// What is seen in some rows of a column.
struct Face {
    rows: std::ops::Range<usize>,
    at: Spot,
    /// It is a side of the block, or of a hole through it.
    is_side: bool,
}

fn walk(view: &View, part: &Milled, column: f32, height: f32, mut see: impl FnMut(Face)) {
    let ([right, down], [low, high]) = (view.axes, part.bounds);
    let (back, across) = ([-right[1], right[0]], view.unplace(Point::from_xy(column + 0.5, 0.0))[0]);
    let (mut nearest, mut furthest) = (f32::MIN, f32::MAX);
    for axis in [0, 1] {
        let ends = [low[axis], high[axis]]
            .map(|end| (end - across * right[axis]) / if back[axis] == 0.0 { 1e-12 } else { back[axis] });
        (nearest, furthest) = (nearest.max(ends[0].min(ends[1])), furthest.min(ends[0].max(ends[1])));
    }
    let rise = -(down[0] * back[0] + down[1] * back[1]);
    let row_of = |depth: f32, z: f32| {
        (view.origin.y + (down[2] * z - rise * depth) * view.scale).clamp(0.0, height).round() as usize
    };
    let stride = if rise > 0.0 { (0.7 / (rise * view.scale)).max(part.cell[0] / 4.0) } else { part.cell[0] };
    let (mut drawn, mut was_gap) = (height as usize, true);
    for step in 0..((furthest - nearest) / stride).ceil().max(0.0) as u32 {
        let depth = nearest + step as f32 * stride;
        let [x, y] = [0, 1].map(|axis| across * right[axis] + (depth + stride / 2.0).min(furthest - 1e-3) * back[axis]);
        let Some(z) = part.height_at(x, y) else {
            was_gap = true;
            continue;
        };
        if std::mem::take(&mut was_gap) {
            drawn = drawn.min(row_of(depth, low[2]));
            let edge = row_of(depth, z).min(drawn);
            see(Face { rows: edge..drawn, at: [x, y, z], is_side: true });
            drawn = edge;
        }
        let edge = row_of(depth + stride, z);
        if edge < drawn {
            see(Face { rows: edge..drawn, at: [x, y, z], is_side: false });
            drawn = edge;
        }
    }
}

fn light(part: &Milled, [x, y, z]: Spot, reach: f32) -> f32 {
    let height = |x, y| part.height_at(x, y).unwrap_or(z);
    let slopes = |reach: f32, ways: &[[f32; 2]]| {
        let rises = ways
            .iter()
            .map(|[u, v]| (height(x - u * reach, y - v * reach) - height(x + u * reach, y + v * reach), u, v));
        let sum = rises.fold([0.0; 2], |sum, (rise, u, v)| [sum[0] + rise * u, sum[1] + rise * v]);
        sum.map(|it| it / (reach * ways.len() as f32))
    };
    let near = slopes(reach, &[[1.0, 0.0], [0.0, 1.0]]);
    // A wall is a staircase of cells, and only a wider look gives its direction.
    let is_wall = near[0].abs() + near[1].abs() > 2.0;
    let [across, along] = if is_wall { slopes(3.0 * reach, &*AROUND).map(|it| 3.0 * it) } else { near };
    let facing = (across * LIGHT[0] + along * LIGHT[1] + LIGHT[2]) / (across * across + along * along + 1.0).sqrt();
    // What is deeper is darker, so that level floors can be told apart from above.
    let depth = (part.bounds[1][2] - z) / (part.bounds[1][2] - part.bounds[0][2]);
    (0.55 + 1.05 * facing.max(-0.1)) * (1.0 - 0.4 * depth.sqrt())
}

pub fn draw(picture: &mut Pixmap, view: &View, scene: &Scene, part: &Milled) {
    let (colours, [low, high], width) = (&scene.colours, part.bounds, picture.width() as usize);
    let margin = (high[0] - low[0]).max(high[1] - low[1]) * TABLE_MARGIN;
    let [xs, ys] = [0, 1].map(|axis| [low[axis] - margin, high[axis] + margin]);
    let table = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)].map(|(i, j)| view.place([xs[i], ys[j], low[2]]));
    fill(picture, colours.chuck.mix(&colours.surface, 0.4), table);
    Pen::solid(colours.chuck, 2.0 * scene.unit).line(picture, table);
    let (height, reach) = (picture.height() as f32, (1.5 * part.cell[0]).max(1.0 / view.scale));
    let pixels = picture.pixels_mut();
    for column in 0..width {
        walk(view, part, column as f32, height, |Face { rows, at, is_side }| {
            let is_right = at[0] > high[0] - 2.0 * reach && view.axes[0][0] > 0.0;
            let brightness = if !is_side {
                light(part, at, reach)
            } else if is_right {
                0.62
            } else {
                0.9
            };
            let colour = shade(colours.stock, brightness);
            rows.for_each(|row| blend(&mut pixels[row * width + column], colour, 1.0));
        });
    }
}

pub fn draw_tool(picture: &mut Pixmap, view: &View, scene: &Scene, tool: &Cutter, tip: Spot) {
    let (colours, tip, upward) = (&scene.colours, view.place(tip), -view.axes[1][2]);
    let (radius, flat) = (tool.radius.max(2.0 * scene.unit / view.scale), (1.0 - upward * upward).sqrt());
    let reach = tool.holder.map_or(6.0 * radius, |[reach, _]| reach);
    let mut rod = |radius: f32, [from, to]: [f32; 2], end: End, colour| {
        let rim = |turn: u8| {
            let (sine, cosine) = (f32::from(turn) * std::f32::consts::PI / 12.0).sin_cos();
            let drop = match end {
                _ if turn > 12 => flat * sine * radius - to * upward,
                End::Flat => flat * sine * radius - from * upward,
                End::Ball => radius * (sine - upward),
                End::Cone(rise) => {
                    (flat * sine * radius - rise * radius * upward).max(-rise * radius * upward * cosine.abs())
                }
            };
            Point::from_xy(tip.x + cosine * radius * view.scale, tip.y + drop * view.scale)
        };
        let top = |side: f32| Point::from_xy(tip.x + side * radius * view.scale, tip.y - to * upward * view.scale);
        let outline: Vec<_> =
            (0..=12).map(rim).chain([top(-1.0)]).chain((13..24).map(rim)).chain([top(1.0), rim(0)]).collect();
        fill(picture, colour, outline.iter().copied());
        Pen::solid(colours.surface, scene.unit).line(picture, outline);
    };
    rod(radius, [0.0, reach], tool.end, colours.tool);
    // From above it would hide the cut.
    if let Some([reach, radius]) = tool.holder.filter(|_| upward > 0.0) {
        rod(radius, [reach, reach + radius], End::Flat, colours.dimmed.with_alpha(0.6));
    }
}

pub fn measure(view: &View, part: &Milled, pixel: Point) -> Option<(Size, Spot)> {
    let mut found = None;
    walk(view, part, pixel.x, pixel.y + 2.0, |face| {
        found = found.or(face.rows.contains(&(pixel.y as usize)).then_some(face.at))
    });
    found.map(|at| (Size::Milled { at, depth: part.bounds[1][2] - at[2] }, at))
}

//! A turned part in its chuck: lit where it is seen from outside, and hatched where it is cut open.

use pult_model::blank::Blank;
use pult_nc::stock::{Outline, Turned};
use pult_ui::Colours;
use tiny_skia::{Pixmap, Point};

use super::pen::{Pen, fill, shade};
use super::view::{Aspect, View};
use super::{Scene, Size, Spot};

const HATCH_PITCH: f32 = 9.0;

pub fn draw(picture: &mut Pixmap, view: &View, scene: &Scene, part: &Turned) {
    let (colours, unit, width) = (&scene.colours, scene.unit, picture.width() as usize);
    let [jaws, body] = part.chuck();
    for ([z, x], colour) in [(body, colours.chuck.mix(&colours.surface, 0.6)), (jaws, colours.chuck)] {
        let z = [z[0].max(view.unplace(Point::zero())[0] - 1.0), z[1]];
        for side in [-1.0, 1.0] {
            fill(picture, colour, [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(i, j)| view.place([side * x[i], 0.0, z[j]])));
        }
    }
    if let Some(Blank::Round { steps, face, .. }) = &scene.blank {
        let begins = [*face].into_iter().chain(steps.iter().map(|step| -step.length));
        let edge: Vec<_> = steps
            .iter()
            .zip(begins)
            .flat_map(|(step, z)| [(step.diameter, z), (step.diameter, -step.length)])
            .collect();
        let half = |side: f64| {
            edge.iter().map(move |(diameter, z)| view.place([(side * diameter / 2.0) as f32, 0.0, *z as f32]))
        };
        Pen::dashed(colours.dimmed, unit, 4.0 * unit).line(picture, half(-1.0).rev().chain(half(1.0)));
    }
    let rings_of = |column: f32| {
        part.rings_at(view.unplace(Point::from_xy(column + 0.5, 0.0))[0]).map(|ring| ring.map(|it| it * view.scale))
    };
    let outer = |rings: &[[f32; 2]; 3]| rings.iter().map(|ring| ring[1]).fold(0.0, f32::max);
    let height = picture.height() as f32;
    for column in 0..width {
        let [before, rings, after] = [-1.0, 0.0, 1.0].map(|off| rings_of(column as f32 + off));
        let (radius, rim) = (outer(&rings), outer(&before).min(outer(&after)));
        // A cone that faces the light is brighter, and so a chamfer and a thread's flank can be seen.
        let tilt = ((outer(&before) - outer(&after)) / 2.0).clamp(-1.5, 1.5) * 0.14;
        for row in
            (view.origin.y - radius).max(0.0) as usize..(view.origin.y + radius + 1.0).clamp(0.0, height) as usize
        {
            let off = row as f32 + 0.5 - view.origin.y;
            let inside = |rings: &[[f32; 2]; 3]| {
                rings
                    .iter()
                    .map(|it| (off.abs() - if it[0] > 0.0 { it[0] } else { -9.0 }).min(it[1] - off.abs()))
                    .fold(f32::MIN, f32::max)
            };
            let is_open = scene.camera.aspect == Aspect::Section || (scene.camera.aspect == Aspect::Usual && off > 0.0);
            let round = (1.0 - (off / radius.max(0.5) + 0.3).powi(2) / 1.7).max(0.0);
            let colour = match inside(&rings) {
                _ if !is_open && off.abs() > rim + 1.5 => colours.muted,
                _ if !is_open => shade(colours.stock, 0.55 + 0.75 * round + tilt),
                ..-0.5 => shade(colours.stock.mix(&colours.surface, 0.45), 0.7 + 0.3 * round + tilt),
                depth if depth < 1.2 * unit || inside(&before).min(inside(&after)) < -0.5 => colours.text,
                _ => hatched(colours, (column + row) as f32 / unit),
            };
            let cover = if radius > 0.0 { (radius - off.abs() + 0.5).clamp(0.0, 1.0) } else { 0.0 };
            super::pen::blend(&mut picture.pixels_mut()[row * width + column], colour, cover);
        }
    }
}

fn hatched(colours: &Colours, diagonal: f32) -> slint::Color {
    if diagonal % HATCH_PITCH < 1.2 { colours.muted } else { colours.stock }
}

pub fn draw_tool(picture: &mut Pixmap, view: &View, scene: &Scene, tool: &Outline, [x, _, z]: Spot) {
    for (shape, colour) in [(&tool.holder, scene.colours.dimmed), (&tool.edge, scene.colours.tool)] {
        let corners = shape.iter().chain(shape.first()).map(|corner| view.place([x + corner[1], 0.0, z + corner[0]]));
        fill(picture, colour, corners.clone());
        Pen::solid(scene.colours.surface, scene.unit).line(picture, corners);
    }
}

/// The sizes at this pixel, and the point of the surface that they are of.
pub fn measure(view: &View, part: &Turned, pixel: Point) -> Option<(Size, Spot)> {
    let [z, x] = view.unplace(pixel);
    let rings = part.rings_at(z);
    let (bore, radius) = (rings[0][0], rings.iter().map(|ring| ring[1]).fold(0.0, f32::max));
    let is_on = radius > 0.0 && x.abs() < radius + 20.0 / view.scale && z >= part.ends()[0];
    let size = Size::Turned { diameter: 2.0 * radius, bore: 2.0 * bore, z, span: part.step_at(z) };
    is_on.then_some((size, [radius.copysign(x), 0.0, z]))
}

//! A lathe tool as two convex shapes about its measured tip: what cuts, and what holds that.

use pult_model::tables::{Feature, Shape, Tool};

/// Z, and X as a radius.
pub type Flat = [f32; 2];

/// Far enough for a shank to leave any picture.
const SHANK_MM: f32 = 150.0;
/// By which a holder stands back from the edge.
const SETBACK_MM: f32 = 3.0;
const NOSE_TOLERANCE_MM: f32 = 0.001;

#[derive(Clone, Debug)]
pub struct Outline {
    pub edge: Vec<Flat>,
    pub holder: Vec<Flat>,
    /// Otherwise it is a guess, for the picture.
    pub is_known: bool,
    pub(super) most_depth: Option<f32>,
    /// For a turning tool, the signs of the way by which it lifts off.
    pub(super) lift: Option<Flat>,
    pub(super) parts_off: bool,
    /// The depth to which a blade may turn along the axis.
    pub(super) most_sideways: Option<f32>,
    /// Of a drill.
    pub(super) radius: Option<f32>,
}

impl Outline {
    pub fn of(tool: &Tool) -> Self {
        let size = |feature, usual: f32| tool.form.get(feature).map_or(usual, |size| size as f32);
        let (radius, is_inside) = ((tool.diameter as f32 / 2.0).clamp(0.0, 100.0), tool.shape.is_inside());
        let drill = size(Feature::Width, 2.0 * radius) / 2.0;
        // Each is made as an outside tool that cuts toward the chuck, with the centre of its nose at zero.
        let (edge, holder) = match tool.shape {
            Shape::Drill | Shape::EndMill | Shape::BallMill => {
                let (radius, reach) = (drill.max(0.5), size(Feature::Reach, 200.0));
                let point = (radius / (size(Feature::Wedge, 118.0).to_radians() / 2.0).tan()).min(reach / 2.0);
                let point = if tool.shape == Shape::EndMill { 0.0 } else { point };
                let sleeve = size(Feature::Holder, 2.0 * radius + 20.0) / 2.0;
                let edge = vec![[0.0, 0.0], [point, -radius], [reach, -radius], [reach, radius], [point, radius]];
                (edge, slab([reach, reach + 80.0], [-sleeve, sleeve]))
            }
            Shape::Grooving | Shape::InsideGrooving | Shape::FaceGrooving => {
                let (width, reach) =
                    (size(Feature::Width, 3.0), size(Feature::Reach, if is_inside { 4.0 } else { 60.0 }));
                let left = if matches!(tool.tip, 5..=8) { -width / 2.0 } else { 0.0 };
                (slab([left, left + width], [0.0, reach]), behind(left, reach, is_inside, tool))
            }
            Shape::Threading | Shape::InsideThreading => {
                let (half, reach) =
                    (size(Feature::Width, 2.4) / 2.0, size(Feature::Reach, if is_inside { 3.0 } else { 12.0 }));
                let flank = (half / (size(Feature::Wedge, 60.0).to_radians() / 2.0).tan()).min(reach);
                (
                    vec![[0.0, 0.0], [half, flank], [half, reach], [-half, reach], [-half, flank]],
                    behind(-half, reach, is_inside, tool),
                )
            }
            Shape::Outside | Shape::Boring | Shape::Unknown => turning(tool, radius, is_inside),
        };
        let signs = match tool.shape {
            Shape::Drill | Shape::EndMill | Shape::BallMill => [1.0, 1.0],
            Shape::FaceGrooving => [if matches!(tool.tip, 3 | 4) { -1.0 } else { 1.0 }, 1.0],
            _ => [if matches!(tool.tip, 1 | 4) { -1.0 } else { 1.0 }, if is_inside { -1.0 } else { 1.0 }],
        };
        let place = |shape: Vec<Flat>| {
            let signed = shape.into_iter().map(|[z, x]| [z * signs[0], x * signs[1]]);
            hull(signed.map(|[z, x]| if tool.shape == Shape::FaceGrooving { [x, z] } else { [z, x] }).collect())
        };
        let mut holder = place(holder);
        // A bar always comes from the tailstock's side.
        if is_inside && signs[0] < 0.0 {
            let front = holder.iter().map(|point| point[0]).fold(f32::MIN, f32::max);
            holder = hull(holder.into_iter().map(|[z, x]| [front - z, x]).collect());
        }
        Self {
            edge: place(edge),
            holder,
            is_known: tool.shape != Shape::Unknown
                && (drill > 0.0 || !matches!(tool.shape, Shape::Drill | Shape::EndMill | Shape::BallMill)),
            most_depth: super::most_depth(tool).filter(|_| tool.shape != Shape::Drill),
            lift: matches!(tool.shape, Shape::Outside | Shape::Boring | Shape::Unknown).then_some(signs),
            parts_off: tool.shape == Shape::Grooving,
            most_sideways: matches!(tool.shape, Shape::Grooving | Shape::InsideGrooving)
                .then(|| 2.0 * size(Feature::Width, 3.0)),
            radius: (tool.shape == Shape::Drill).then_some(drill),
        }
    }
}

fn slab(z: [f32; 2], x: [f32; 2]) -> Vec<Flat> {
    vec![[z[0], x[0]], [z[1], x[0]], [z[1], x[1]], [z[0], x[1]]]
}

/// A shank across the axis, or a bar along it.
fn behind(left: f32, reach: f32, is_inside: bool, tool: &Tool) -> Vec<Flat> {
    let thickness = tool.form.get(Feature::Holder).map_or(if is_inside { 4.0 } else { 20.0 }, |size| size as f32);
    let (length, height) = if is_inside { (SHANK_MM, thickness) } else { (thickness, SHANK_MM) };
    slab([left, left + length], [reach, reach + height])
}

fn turning(tool: &Tool, radius: f32, is_inside: bool) -> (Vec<Flat>, Vec<Flat>) {
    let size = |feature, usual: f32| tool.form.get(feature).map_or(usual, |size| size as f32);
    let wedge = size(Feature::Wedge, 35.0);
    let lead = size(Feature::Lead, if matches!(tool.tip, 6 | 8) { 90.0 - wedge / 2.0 } else { 90.0 }).max(10.0);
    // From +Z. The minor edge keeps at least a degree of clearance.
    let main = 180.0 - lead;
    let [main, minor] = [main, (main - wedge).max(1.0)].map(f32::to_radians);
    // An edge that leads the tip is only as long as an insert.
    let head = if lead < 90.0 { 12.0 } else { 25.0 };
    let height = if is_inside { size(Feature::Holder, 6.0) } else { size(Feature::Reach, head) }.max(2.0 * radius);
    let centre = match tool.tip {
        1..=4 => [radius, radius],
        6 | 8 => [0.0, radius],
        5 | 7 => [radius, 0.0],
        _ => [0.0, 0.0],
    };
    let (first, last) = (main + std::f32::consts::FRAC_PI_2, minor + 3.0 * std::f32::consts::FRAC_PI_2);
    let chords = ((last - first) * (radius / (8.0 * NOSE_TOLERANCE_MM)).sqrt()).ceil().max(1.0);
    let angles = (0..=chords as u32).map(|chord| first + (last - first) * chord as f32 / chords);
    let mut edge: Vec<Flat> = angles.map(|it| [centre[0] + radius * it.cos(), centre[1] + radius * it.sin()]).collect();
    let along = |[z, x]: Flat, angle: f32| {
        let length = ((height - x) / angle.sin()).min(2.0 * height);
        [z + length * angle.cos(), x + length * angle.sin()]
    };
    let (top, heel) = (along(edge[0], main), along(edge[edge.len() - 1], minor));
    edge.extend([top, heel, [heel[0], top[1]]]);
    let holder = if is_inside {
        slab([heel[0].max(top[0] + SETBACK_MM), SHANK_MM], [height / 3.0, height])
    } else {
        let (left, thickness) = (top[0] + SETBACK_MM, size(Feature::Holder, 20.0));
        let right = (left + thickness).max(heel[0]);
        let rise = heel[1] + (right - heel[0]) * minor.tan().max(0.0);
        vec![
            [left, top[1]],
            [heel[0].max(left), top[1]],
            [right, rise.clamp(top[1], SHANK_MM)],
            [right, SHANK_MM],
            [left, SHANK_MM],
        ]
    };
    (edge, holder)
}

/// The lower and the upper border of the convex hull, each by rising Z.
pub(super) fn borders(mut points: Vec<Flat>) -> [Vec<Flat>; 2] {
    points.sort_unstable_by(|one, other| one[0].total_cmp(&other[0]).then(one[1].total_cmp(&other[1])));
    [1.0, -1.0].map(|side: f64| {
        let mut border: Vec<Flat> = Vec::with_capacity(points.len());
        for &point in &points {
            while let [.., before, last] = border[..] {
                let way = |to: Flat| [0, 1].map(|axis| f64::from(to[axis]) - f64::from(before[axis]));
                if (way(last)[0] * way(point)[1] - way(last)[1] * way(point)[0]) * side > 0.0 {
                    break;
                }
                border.pop();
            }
            border.push(point);
        }
        border
    })
}

fn hull(points: Vec<Flat>) -> Vec<Flat> {
    let [mut lower, upper] = borders(points);
    lower.pop();
    lower.extend(upper.into_iter().skip(1).rev());
    lower
}

//! Facing, pockets and contours on a mill, as plain moves in levels. With M3 they cut in the climbing way.

use pult_model::problem::forms;
use pult_model::{Axis, Plane};

use super::catalogue::Family;
use super::holes::safe_level;
use super::marker::MOST_LINES;
use super::plain::{cutter_diameter, follow, lines_of, placed, writer};
use super::sheet::Figures;
use super::site::Site;
use super::text::Line;
use super::values::{Checked, Fault, SAME_MM, Values, require};
use crate::flat::{Bend, Point, Segment};

/// A rapid stops so far above the level to be cut into, and facing begins so far beside the work.
const GAP_MM: f64 = 1.0;

pub(super) static FACING: Family = Family {
    make: Some(facing),
    ..Family::new(
        "facing",
        "x! y! length! width! top! z! depth! cutter! overlap! safe! feed! plunge!",
        complete_facing,
        check,
    )
};
pub(super) static POCKET: Family = Family {
    make: Some(pocket),
    ..Family::new(
        "pocket",
        "x! y! length! width! fillet! top! z! depth! cutter! overlap! safe! feed! plunge!",
        complete_pocket,
        check_pocket,
    )
};
pub(super) static ROUND_POCKET: Family = Family {
    make: Some(pocket),
    ..Family::new(
        "round-pocket",
        "x! y! diameter! top! z! depth! cutter! overlap! safe! feed! plunge!",
        complete_pocket,
        check_pocket,
    )
};
pub(super) static MILL_CONTOUR: Family = Family {
    make: Some(contour),
    has_contour: true,
    ..Family::new("mill-contour", "cx! cy! offset! cutter! top! z! depth! safe! feed! plunge!", complete_contour, check)
};

fn complete_levels(site: &Site, values: &mut Values, depth: f64) -> f64 {
    let (top, feed) = (values.or("top", site.top), values.or("feed", site.usual_feed()));
    values.defaults(&[("z", top - depth), ("safe", safe_level(site, top)), ("overlap", 60.0)]);
    values.or("plunge", if site.modes.per_revolution { feed / 2.0 } else { (feed / 3.0).ceil() });
    let cutter = values.or("cutter", cutter_diameter(site, site.setup.tables.tool));
    values.or("depth", (cutter / 4.0).min(3.0));
    cutter
}

fn complete_facing(site: &Site, values: &mut Values) {
    complete_levels(site, values, 0.5);
    values.defaults(&[("x", 0.0), ("y", 0.0), ("length", site.stock[Axis::X]), ("width", site.stock[Axis::Y])]);
}

fn complete_pocket(site: &Site, values: &mut Values) {
    let (cutter, [x, y, ..]) = (complete_levels(site, values, 3.0), site.stock.0);
    let size = |stock: f64| (stock * 0.4).round().max(1.5 * cutter);
    values.defaults(&[("x", x / 2.0), ("y", y / 2.0), ("length", size(x)), ("width", size(y))]);
    values.defaults(&[("diameter", size(x.min(y))), ("fillet", cutter / 2.0)]);
}

fn complete_contour(site: &Site, values: &mut Values) {
    complete_levels(site, values, 3.0);
    values.defaults(&[("cx", 10.0), ("cy", 10.0), ("offset", 1.0)]);
}

fn check(figures: &Figures) -> Checked {
    let values = figures.values;
    values.require_below("z", values.at("top"))?;
    values.require_at_least("safe", values.at("top") + GAP_MM)
}

fn check_pocket(figures: &Figures) -> Checked {
    let (values, cutter) = (figures.values, figures.values.at("cutter"));
    for key in ["length", "width", "diameter"].into_iter().filter(|key| figures.has(key)) {
        require(values.at(key) > cutter - SAME_MM, key, forms::narrower_than_tool(cutter))?;
    }
    if figures.has("fillet") {
        let most = values.at("length").min(values.at("width")) / 2.0;
        require(values.at("fillet") < most + SAME_MM, "fillet", forms::corner_too_large(most))?;
        values.require_at_least("fillet", cutter / 2.0)?;
    }
    check(figures)
}

/// How many even steps of at most `step` cover `way`.
fn steps(way: f64, step: f64, key: &'static str) -> Checked<u32> {
    let count = ((way - SAME_MM) / step).ceil().max(0.0);
    require(count <= MOST_LINES as f64, key, forms::too_many_frames(MOST_LINES)).map(|()| count as u32)
}

fn side_step(values: &Values) -> f64 {
    values.at("cutter") * values.at("overlap") / 100.0
}

/// The same path from `start` at each level, with the way back over the top.
fn in_levels(figures: &Figures, start: Point, path: &[Segment]) -> Checked<Vec<Line>> {
    let (site, values) = (figures.site, figures.values);
    let (top, height) = (values.at("top"), values.at("top") - values.at("z"));
    let count = steps(height, values.at("depth"), "depth")?.max(1);
    require(count as usize * (path.len() + 3) <= MOST_LINES, "depth", forms::too_many_frames(MOST_LINES))?;
    let mut writer = writer(site)?;
    let at = |level| placed(start, Plane::Xy, level);
    let (safe, level) = (at(values.at("safe")), |index: u32| top - height * f64::from(index) / f64::from(count));
    let is_closed = path.last().is_none_or(|last| last.to.distance(start) < SAME_MM);
    for index in 1..=count {
        if index == 1 || !is_closed {
            writer.rapid_along(&[Axis::Z], safe)?;
            writer.rapid_along(&[Axis::X, Axis::Y], safe)?;
            writer.stands_at(safe);
            writer.rapid(at(level(index - 1) + GAP_MM))?;
        }
        writer.feed(site.modes.rate(values.at("plunge")));
        writer.line(at(level(index))).map_err(|problem| Fault::at("plunge", problem))?;
        writer.feed(site.modes.rate(values.at("feed")));
        path.iter().try_for_each(|segment| follow(&mut writer, segment, site, level(index)))?;
    }
    writer.rapid_along(&[Axis::Z], safe)?;
    // After a bare plunge too, since the next form takes its feed from here.
    writer.state_feed()?;
    Ok(lines_of(&writer.text()?, site.dialect()))
}

fn facing(figures: &Figures) -> Checked<Vec<Line>> {
    let values = figures.values;
    let (x, y, aside) = (values.at("x"), values.at("y"), values.at("cutter") / 2.0 + GAP_MM);
    let (ends, count) =
        ([x - aside, x + values.at("length") + aside], steps(values.at("width"), side_step(values), "overlap")?);
    let row = |index: u32| {
        let v = y + values.at("width") * f64::from(index) / f64::from(count.max(1));
        [index % 2, (index + 1) % 2].map(|end| Point::new(ends[end as usize], v))
    };
    let points: Vec<_> = (0..=count).flat_map(row).collect();
    in_levels(figures, points[0], &points.windows(2).map(|pair| Segment::line(pair[0], pair[1])).collect::<Vec<_>>())
}

/// Rings from the middle outward, and back to the middle. A round pocket is a square with the largest corners.
fn pocket(figures: &Figures) -> Checked<Vec<Line>> {
    let values = figures.values;
    let sizes = if figures.has("diameter") { ["diameter"; 2] } else { ["length", "width"] };
    let [half_x, half_y] = sizes.map(|key| ((values.at(key) - values.at("cutter")) / 2.0).max(0.0));
    let corner = if figures.has("diameter") { half_x } else { values.at("fillet") - values.at("cutter") / 2.0 };
    let (centre, deepest) = (Point::new(values.at("x"), values.at("y")), half_x.min(half_y));
    let count = steps(deepest, side_step(values), "overlap")?;
    let (mut path, mut at) = (Vec::new(), centre);
    let mut go = |to: Point, bend| {
        path.extend((at.distance(to) > SAME_MM).then_some(Segment { from: at, to, bend }));
        at = to;
    };
    for ring in (0..=count).rev() {
        let inset = deepest * f64::from(ring) / f64::from(count.max(1));
        let (x, y, radius) = (half_x - inset, half_y - inset, (corner - inset).max(0.0));
        let entry = centre + if half_x < half_y { Point::new(x, 0.0) } else { Point::new(0.0, -y) };
        go(entry, None);
        let mut quarters = [(1.0, -1.0), (1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0)];
        quarters.rotate_left(usize::from(half_x < half_y));
        for (right, up) in quarters {
            let middle = centre + Point::new(right * (x - radius), up * (y - radius));
            let first = if right == up { Point::new(right * radius, 0.0) } else { Point::new(0.0, up * radius) };
            go(middle + first, None);
            go(middle + first.left(), Some(Bend { centre: middle, ccw: true }));
        }
        go(entry, None);
    }
    go(centre, None);
    in_levels(figures, centre, &path)
}

fn contour(figures: &Figures) -> Checked<Vec<Line>> {
    let (values, drawing) = (figures.values, figures.drawing());
    let pieces = drawing.solve(drawing.start(values), figures.elements)?;
    let aside = values.at("cutter") / 2.0 * [0.0, 1.0, -1.0][values.at("offset") as usize];
    let unfit = |index: usize| Fault { problem: forms::cutter_does_not_fit(), page: index + 1, key: Some("x") };
    let mut path: Vec<(usize, Segment)> = Vec::new();
    for &(index, segment) in &pieces {
        // An arc of the cutter's own radius leaves it no way to go.
        if (segment.curvature() * aside - 1.0).abs() < 1e-6 {
            continue;
        }
        let mut next = segment.offset(aside).ok_or(unfit(index))?;
        if let Some((_, last)) = path.last_mut().filter(|(_, last)| last.to.distance(next.from) > 2.0 * SAME_MM) {
            let (from, turn) = (last.to, last.heading(last.to).cross(next.heading(next.from)));
            if turn * aside > 1e-9 {
                let meetings = last.crossings(&next).min_by(|a, b| a.distance(from).total_cmp(&b.distance(from)));
                let meeting = meetings.ok_or(unfit(index))?;
                (*last, next) = (last.between(last.from, meeting), next.between(meeting, next.to));
            } else {
                path.push((
                    index,
                    Segment { from, to: next.from, bend: Some(Bend { centre: segment.from, ccw: aside < 0.0 }) },
                ));
            }
        }
        path.push((index, next));
    }
    for (index, segment) in &path {
        let count = (segment.length() * 4.0 / aside.abs().max(1.0)).clamp(4.0, 400.0) as u32;
        let mut points = (0..=count).map(|at| segment.point_at(segment.length() * f64::from(at) / f64::from(count)));
        if points.any(|point| pieces.iter().any(|(_, piece)| piece.distance_to(point) < aside.abs() - 0.005)) {
            return Err(unfit(*index));
        }
    }
    let path: Vec<_> = path.into_iter().map(|(_, segment)| segment).filter(|segment| !segment.is_point()).collect();
    in_levels(figures, path.first().ok_or(unfit(0))?.from, &path)
}

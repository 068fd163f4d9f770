//! Holes on a lathe and on a mill, and their circles and grids.

use pult_model::Axis;
use pult_model::problem::forms;

use super::catalogue::Family;
use super::sheet::Figures;
use super::site::Site;
use super::values::{Checked, Values, require, rounded};

pub(super) const CIRCLE: f64 = 1.0;
pub(super) const GRID: f64 = 2.0;

pub(super) static DRILL: Family = Family::new("drill", "xs zs r z peck dwell pitch feed", complete_drill, check_drill);
pub(super) static CROSS: Family = Family::new("cross", "xs zs x peck pitch feed", complete_cross, check_cross);
pub(super) static HOLE: Family = Family::new(
    "hole",
    "pattern x y diameter holes angle span columns rows dx dy safe r z upper peck shift aside_x aside_y dwell pitch feed",
    complete_hole,
    check_hole,
);

fn complete_stroke(site: &Site, values: &mut Values) {
    values.defaults(&[("peck", 3.0), ("dwell", 0.5), ("pitch", 1.0), ("feed", site.usual_feed())]);
}

fn complete_drill(site: &Site, values: &mut Values) {
    let zs = values.or("zs", 3.0);
    values.defaults(&[("xs", 0.0), ("r", zs), ("z", zs.min(0.0) - 15.0)]);
    complete_stroke(site, values);
}

/// The feed of a tap follows from the speed of the spindle.
fn check_tap(figures: &Figures) -> Checked {
    require(!figures.has("pitch") || figures.site.rpm() > 0.0, "pitch", forms::no_spindle())
}

fn check_drill(figures: &Figures) -> Checked {
    let values = figures.values;
    values.require_at_least("zs", values.at("r"))?;
    values.require_below("z", values.at("r"))?;
    check_tap(figures)
}

fn complete_cross(site: &Site, values: &mut Values) {
    let xs = values.or("xs", site.corner().0);
    values.defaults(&[("zs", -10.0), ("x", (xs - 12.0).max(0.0))]);
    complete_stroke(site, values);
}

fn check_cross(figures: &Figures) -> Checked {
    figures.values.require_apart("x", "xs")?;
    check_tap(figures)
}

/// Above the work, but not so far that the way to each hole is long.
pub(super) fn safe_level(site: &Site, top: f64) -> f64 {
    Some(site.at[Axis::Z]).filter(|level| (top + 2.0..=top + 20.0).contains(level)).unwrap_or(top + 10.0)
}

fn complete_hole(site: &Site, values: &mut Values) {
    let (pattern, stock) = (values.or("pattern", 0.0), site.stock);
    let share = if pattern == GRID { 0.25 } else { 0.5 };
    for (key, axis) in [("x", Axis::X), ("y", Axis::Y)] {
        values.or(key, if site.is_near && pattern == 0.0 { site.at[axis] } else { stock[axis] * share });
    }
    let r = values.or("r", values.get("safe").unwrap_or(f64::MAX).min(site.top + 2.0));
    let z = values.or("z", r.min(site.top) - 5.0);
    values.defaults(&[("safe", safe_level(site, r - 2.0)), ("upper", z + 2.0), ("shift", 0.5)]);
    values.defaults(&[("aside_x", 1.0), ("aside_y", 0.0), ("holes", 6.0), ("angle", 0.0), ("span", 360.0)]);
    values.defaults(&[
        ("diameter", (0.7 * stock[Axis::X].min(stock[Axis::Y])).round()),
        ("columns", 3.0),
        ("rows", 2.0),
    ]);
    values.defaults(&[("dx", stock[Axis::X] / 4.0), ("dy", stock[Axis::Y] / 2.0)]);
    complete_stroke(site, values);
}

fn check_hole(figures: &Figures) -> Checked {
    let values = figures.values;
    let top = if figures.has("r") { values.at("r") } else { values.at("upper") };
    values.require_at_least("safe", top)?;
    values.require_below("z", top)?;
    if figures.has("upper") {
        values.require_below("z", values.at("upper"))?;
    }
    for (way, count) in [("dx", "columns"), ("dy", "rows"), ("span", "holes")] {
        require(!figures.has(way) || values.at(count) == 1.0 || values.at(way) != 0.0, way, forms::no_length())?;
    }
    check_tap(figures)
}

/// The fields that only one pattern has.
pub(super) fn belongs_to(key: &str) -> Option<f64> {
    match key {
        "diameter" | "holes" | "angle" | "span" => Some(CIRCLE),
        "columns" | "rows" | "dx" | "dy" => Some(GRID),
        _ => None,
    }
}

/// The holes in the order of drilling. A grid goes to and fro.
pub(super) fn places(values: &Values) -> Vec<(f64, f64)> {
    let (x, y, pattern) = (values.at("x"), values.at("y"), values.at("pattern"));
    let whole = |key| values.at(key) as u32;
    if pattern == CIRCLE {
        let (count, span, radius) = (whole("holes"), values.at("span"), values.at("diameter") / 2.0);
        let step = span / f64::from(if span.abs() == 360.0 { count } else { count.max(2) - 1 });
        let place = |index| {
            let (sine, cosine) = (values.at("angle") + step * f64::from(index)).to_radians().sin_cos();
            (rounded(x + radius * cosine, 0.001), rounded(y + radius * sine, 0.001))
        };
        return (0..count).map(place).collect();
    }
    let (columns, rows) = if pattern == GRID { (whole("columns"), whole("rows")) } else { (1, 1) };
    let place = |index: u32| {
        let (row, column) = (index / columns, index % columns);
        let column = if row % 2 == 0 { column } else { columns - 1 - column };
        (x + f64::from(column) * values.at("dx"), y + f64::from(row) * values.at("dy"))
    };
    (0..columns * rows).map(place).collect()
}

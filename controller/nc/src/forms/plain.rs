//! The tool, a plain move and the end, and the plain frames of other forms.

use std::f64::consts::PI;

use pult_model::problem::forms;
use pult_model::{Axis, Coolant, Dialect, MachinePoint, PartPoint, Plane, Rate, Rotation, Spindle, Vector};

use super::catalogue::Family;
use super::sheet::Figures;
use super::site::Site;
use super::text::{Line, number_word};
use super::values::{Checked, Fault, Values, require, rounded};
use crate::flat::{Point, Segment};
use crate::modes::{Motion, default_plane};
use crate::write::{Curve, Writer};
use crate::{Modes, Result};

pub(super) static TOOL: Family = Family {
    make: Some(tool),
    ..Family::new("tool", "tool! speed! diameter! rpm! gear? rotation! feed! coolant! x? z?", complete_tool, check_tool)
};
pub(super) static MOVE: Family = Family::new("move", "x y z feed", complete_move, |_| Ok(()));
pub(super) static END: Family = Family { make: Some(end), ..Family::new("end", "x? z?", complete_retreat, |_| Ok(())) };

/// Frames that the writer has made, with no numbers and no marks of a tape.
pub(super) fn lines_of(text: &str, dialect: Dialect) -> Vec<Line> {
    let bare = |line: &str| Line::new(line[number_word(line, dialect).map_or(0, |word| word.range().end)..].trim());
    text.lines().filter(|line| !line.starts_with(['%', 'O'])).map(bare).collect()
}

/// For frames that begin with a rapid. They state it and their feed, since the frames before may be changed later.
pub(super) fn writer(site: &Site) -> Result<Writer<'_>> {
    Writer::fragment(site.profile(), &Modes { motion: Motion::Line, feed: None, ..site.modes.clone() })
}

/// A point of a contour; on a mill, at this level.
pub(super) fn placed(point: Point, plane: Plane, level: f64) -> PartPoint {
    PartPoint(point.placed(plane, MachinePoint(Vector::xyz(0.0, 0.0, level))).0)
}

pub(super) fn follow(writer: &mut Writer, segment: &Segment, site: &Site, level: f64) -> Result {
    let plane = default_plane(site.modes.kind);
    let at = |point| placed(point, plane, level);
    match segment.bend {
        Some(bend) => writer.arc(at(segment.to), Curve { centre: at(bend.centre), plane, ccw: bend.ccw }),
        None => writer.line(at(segment.to)),
    }
}

fn complete_move(site: &Site, values: &mut Values) {
    let (x, z) = match (site.is_near, site.is_lathe()) {
        (true, _) => (site.at[Axis::X], site.at[Axis::Z]),
        (false, true) => site.corner(),
        (false, false) => (site.at[Axis::X], site.at[Axis::Z].max(site.top + 10.0)),
    };
    values.defaults(&[("x", x), ("y", site.at[Axis::Y]), ("z", z), ("feed", site.usual_feed())]);
}

/// `2r22` goes to its start point by itself, and a program that has not begun has nothing to leave.
fn complete_retreat(site: &Site, values: &mut Values) {
    if site.dialect() == Dialect::R22 || site.is_opening {
        return ["x", "z"].into_iter().for_each(|key| values.remove(key));
    }
    let mut start = site.profile().start_point.0;
    start[Axis::Z] = start[Axis::Z].max(if site.is_lathe() { 0.0 } else { site.top + 20.0 });
    let longer = excess(site, values);
    // A retreat never leads toward the work.
    values.or("z", (start[Axis::Z] + longer[Axis::Z].ceil()).max(site.at[Axis::Z].ceil()));
    if site.is_lathe() {
        values.or("x", (2.0 * (start[Axis::X] + longer[Axis::X].ceil())).max(site.at[Axis::X].ceil()));
    }
}

/// By how much the next tool stands out further than the one at work.
fn excess(site: &Site, values: &Values) -> Vector {
    let tables = &site.setup.tables;
    let next = values.get("tool").map_or(tables.tool, |tool| tool as u32);
    Vector::from_fn(|axis| (tables.tool_offset(next) - tables.tool_offset(tables.tool))[axis].max(0.0))
}

/// Off the work first: along X on a lathe, and along Z on a mill.
fn retreat(writer: &mut Writer, values: &Values) -> Result {
    let to = PartPoint(Vector::xyz(values.at("x") / 2.0, 0.0, values.at("z")));
    let mut axes = [Axis::X, Axis::Z].into_iter().filter(|axis| values.has(axis.key()));
    axes.try_for_each(|axis| writer.rapid_along(&[axis], to))
}

pub(super) fn cutter_diameter(site: &Site, tool: u32) -> f64 {
    site.setup.tables.tools.get(&tool).map(|tool| tool.diameter).filter(|diameter| *diameter > 0.0).unwrap_or(6.0)
}

fn complete_tool(site: &Site, values: &mut Values) {
    let (profile, is_lathe) = (site.profile(), site.is_lathe());
    let next = if site.is_opening { 1 } else { site.setup.tables.tool % profile.tools.count.max(1) + 1 };
    let tool = values.or("tool", next.into());
    let diameter =
        values.or("diameter", if is_lathe { site.stock[Axis::X] } else { cutter_diameter(site, tool as u32) });
    let (per_turn, drive) = (PI * diameter / 1000.0, &profile.spindle);
    let speed = values.or("speed", values.get("rpm").map_or(80.0, |rpm| rounded(rpm * per_turn, 0.1).max(0.1)));
    let rpm = values.or("rpm", (speed / per_turn).round().min(drive.speeds.max).max(drive.speeds.min));
    let fitting = drive.gears.iter().find(|(_, speeds)| (speeds.min..=speeds.max).contains(&rpm));
    if let Some((gear, _)) = fitting.or(drive.gears.last_key_value())
        && matches!(site.dialect(), Dialect::R22 | Dialect::Nc31 | Dialect::Fanuc)
    {
        values.or("gear", (*gear).into());
    }
    values.defaults(&[("rotation", 0.0), ("coolant", 1.0), ("feed", if is_lathe { 0.2 } else { 300.0 })]);
    complete_retreat(site, values);
}

fn check_tool(figures: &Figures) -> Checked {
    let (values, profile) = (figures.values, figures.site.profile());
    let (drive, count) = (&profile.spindle, profile.tools.count);
    require(values.at("tool") <= count.into(), "tool", forms::out_of_range(1, count))?;
    let (site, longer) = (figures.site, excess(figures.site, values));
    let is_beside = site.is_lathe() && values.at("x") - 2.0 * longer[Axis::X] > site.stock[Axis::X];
    if values.has("z") && !is_beside {
        values.require_at_least("z", rounded(site.top + longer[Axis::Z], 0.001))?;
    }
    let speeds = match values.get("gear") {
        Some(gear) => {
            *drive.gears.get(&(gear as u8)).ok_or(Fault::at("gear", forms::out_of_range(1, drive.gears.len())))?
        }
        None => drive.speeds,
    };
    require((speeds.min..=speeds.max).contains(&values.at("rpm")), "rpm", forms::out_of_range(speeds.min, speeds.max))?;
    let most = profile.motion.max_feed / if figures.site.is_lathe() { values.at("rpm") } else { 1.0 };
    require(values.at("feed") <= most, "feed", forms::must_be_below(rounded(most, 0.001)))
}

fn tool(figures: &Figures) -> Checked<Vec<Line>> {
    let (site, values) = (figures.site, figures.values);
    let mut writer = if site.is_opening { Writer::program(site.profile(), site.dialect()) } else { writer(site) }?;
    retreat(&mut writer, values)?;
    writer.tool(values.at("tool") as u32).map_err(|problem| Fault::at("tool", problem))?;
    let rotation = if values.at("rotation") == 0.0 { Rotation::Cw } else { Rotation::Ccw };
    let spindle =
        Spindle { rotation, rpm: values.at("rpm"), gear: values.get("gear").map(|it| it as u8), surface: None };
    writer.spindle(spindle).map_err(|problem| Fault::at("rpm", problem))?;
    writer.coolant(Coolant { flood: values.at("coolant") != 0.0, mist: false })?;
    writer.feed((if site.is_lathe() { Rate::PerRevolution } else { Rate::PerMinute })(values.at("feed")));
    writer.state_feed().map_err(|problem| Fault::at("feed", problem))?;
    Ok(lines_of(&writer.text()?, site.dialect()))
}

fn end(figures: &Figures) -> Checked<Vec<Line>> {
    let mut writer = writer(figures.site)?;
    retreat(&mut writer, figures.values)?;
    Ok(lines_of(&writer.end()?, figures.site.dialect()))
}

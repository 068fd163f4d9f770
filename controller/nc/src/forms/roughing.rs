//! The lathe's forms with a contour, and those that refer to other frames.

use std::ops::Range;

use pult_model::problem::forms;
use pult_model::{Axis, Command, Dialect, MachinePoint, Plane, Rotation, Vector};

use super::catalogue::Family;
use super::contour::Drawing;
use super::plain::{follow, lines_of, placed, writer};
use super::reopen::Found;
use super::sheet::Figures;
use super::site::{Job, Site};
use super::text::{Line, carried, is_frill, token};
use super::values::{Checked, SAME_MM, Values, require};
use crate::edit::{Word, words};
use crate::flat::{Point, Segment};
use crate::modes::{Feed, Motion};
use crate::write::Writer;
use crate::{Interpreter, Modes};

const LATHE: Drawing = Drawing { is_lathe: true };

pub(super) static ROUGH: Family = Family {
    has_contour: true,
    ..Family::new(
        "rough",
        "xs zs cx! cz! depth allowance allowance_z stock stock_z passes retract feed",
        complete,
        check,
    )
};
pub(super) static LATHE_CONTOUR: Family = Family {
    has_contour: true,
    make: Some(plain_contour),
    ..Family::new("contour", "zs! cx! cz! feed!", complete, check)
};
pub(super) static FINISH: Family =
    Family::new("finish", "from to label xs cx zs x_out feed", complete_finish, check_finish);
pub(super) static REPEAT: Family = Family::new("repeat", "from runs", complete_repeat, |_| Ok(()));

fn complete(site: &Site, values: &mut Values) {
    let (x, z) = site.corner();
    let (xs, zs, is_faced) = (values.or("xs", x), values.or("zs", z), values.at("faced") != 0.0);
    values.or("cx", if is_faced { xs } else { (xs / 2.0).floor() });
    values.or("cz", zs.min(0.0) - if is_faced { 6.0 } else { 0.0 });
    values.defaults(&[("depth", 1.5), ("allowance", 0.5), ("allowance_z", 0.1), ("retract", 0.5)]);
    values.defaults(&[("stock", 2.0), ("stock_z", 0.5), ("passes", 3.0), ("feed", site.usual_feed())]);
}

/// Until an element is typed there is a simple contour. Then come the figures that follow from it.
pub(super) fn complete_contour(site: &Site, values: &mut Values, elements: &mut Vec<Values>) {
    let (cx, xs, is_faced) = (values.at("cx"), values.at("xs"), values.at("faced") != 0.0);
    if elements.is_empty() {
        let (cy, stock) = (values.at("cy"), site.stock);
        let steps = match (site.is_lathe(), is_faced) {
            (true, false) => vec![("z", values.at("cz") - 20.0), ("x", xs)],
            (true, true) => vec![("x", (cx / 2.0).floor()), ("z", values.at("zs"))],
            _ => vec![("y", cy + stock[Axis::Y] - 20.0), ("x", cx + stock[Axis::X] - 20.0), ("y", cy), ("x", cx)],
        };
        elements.extend(steps.into_iter().map(|step| Values::of([step])));
    }
    if !site.is_lathe() {
        return;
    }
    let (segments, _) = LATHE.sharp(LATHE.start(values), elements);
    let diameters = || segments.iter().map(|segment| 2.0 * segment.to.v).chain([cx]);
    let (least, most) = (diameters().fold(cx, f64::min), diameters().fold(cx, f64::max));
    let is_outside = if is_faced { least < cx || most <= xs } else { cx < xs };
    values.set("side", if is_outside { 1.0 } else { -1.0 });
    values.set("extreme", if is_outside { most } else { least });
    // In a bore the tool goes no nearer to the far wall than it must.
    let allowance = values.at("allowance");
    values.set("x_out", site.even(if is_outside { xs.max(most + allowance + 1.0) } else { xs.min(least - allowance) }));
    let is_journal = |it: &&Segment| is_level(it) && it.to.u < 0.0;
    values.set("journal", segments.iter().find(is_journal).map_or(20.0, |segment| 2.0 * segment.to.v));
}

fn check(figures: &Figures) -> Checked {
    let values = figures.values;
    if values.at("faced") != 0.0 {
        values.require_below("cz", values.at("zs"))?;
    } else {
        require(values.at("cz") < values.at("zs") + SAME_MM, "cz", forms::must_be_below(values.at("zs")))?;
        if figures.has("xs") {
            values.require_apart("cx", "xs")?;
        }
    }
    LATHE.solve(LATHE.start(values), figures.elements).map(drop)
}

fn is_level(segment: &Segment) -> bool {
    segment.bend.is_none() && (segment.to.v - segment.from.v).abs() < SAME_MM
}

/// From square with the start of the cycle to the first point, and on along the elements.
fn cut_contour(writer: &mut Writer, entry: Point, figures: &Figures) -> Checked {
    let start = LATHE.start(figures.values);
    writer.stands_at(placed(entry, Plane::Zx, 0.0));
    let pieces = LATHE.solve(start, figures.elements)?;
    // LinuxCNC's roughing refuses two lines in one direction.
    let goes_on = pieces.first().is_some_and(|(_, first)| is_level(first) && (entry.v - start.v).abs() < SAME_MM);
    if !(goes_on && figures.site.dialect() == Dialect::Iso && start.u.abs() < SAME_MM && figures.has("xs")) {
        writer.line(placed(start, Plane::Zx, 0.0))?;
    }
    Ok(pieces.iter().try_for_each(|(_, segment)| follow(writer, segment, figures.site, 0.0))?)
}

fn plain_contour(figures: &Figures) -> Checked<Vec<Line>> {
    let (site, values) = (figures.site, figures.values);
    let mut writer = writer(site)?;
    let entry = Point::new(values.at("zs"), values.at("cx") / 2.0);
    writer.rapid(placed(entry, Plane::Zx, 0.0))?;
    writer.feed(site.modes.rate(values.at("feed")));
    cut_contour(&mut writer, entry, figures)?;
    Ok(lines_of(&writer.text()?, site.dialect()))
}

/// The modes of the site that bear on a contour's figures, with a feed that need not be written.
fn contour_modes(site: &Site) -> Modes {
    let Modes { inches, diameters, absolute_centres, per_revolution, shift, .. } = site.modes;
    let (feed, power_on) =
        (Some(Feed { millimetres: 1.0, degrees: 1.0 }), Modes::power_on(site.dialect(), site.profile()));
    Modes { inches, diameters, absolute_centres, per_revolution, shift, feed, incremental: false, ..power_on }
}

/// The frames of a cycle's contour. The first leads to it from the start of the cycle.
fn contour_lines(figures: &Figures) -> Checked<Vec<Line>> {
    let (site, values, dialect) = (figures.site, figures.values, figures.site.dialect());
    let (start, first) = (Point::new(values.at("zs"), values.at("xs") / 2.0), LATHE.start(values));
    let (entry, axis) = match values.at("faced") != 0.0 {
        true => (Point::new(first.u, start.v), Axis::Z),
        false => (Point::new(start.u, first.v), Axis::X),
    };
    let mut writer = Writer::fragment(site.profile(), &Modes { motion: Motion::Line, ..contour_modes(site) })?;
    // Fanuc cuts pockets only if the first frame names both axes.
    let (segments, _) = LATHE.sharp(first, figures.elements);
    let has_pocket = axis == Axis::X && segments.iter().any(|it| (it.to.v - it.from.v) * values.at("side") < -SAME_MM);
    match dialect {
        Dialect::R22 => {
            writer.stands_at(placed(start, Plane::Zx, 0.0));
            writer.line(placed(entry, Plane::Zx, 0.0))?;
        }
        _ if dialect == Dialect::Iso || has_pocket => writer.rapid(placed(entry, Plane::Zx, 0.0))?,
        _ => writer.rapid_along(&[axis], placed(entry, Plane::Zx, 0.0))?,
    }
    cut_contour(&mut writer, entry, figures)?;
    let mut lines = lines_of(&writer.text()?, dialect);
    if let [first, .., last] = &mut lines[..] {
        (first.is_label, last.is_label) = (dialect != Dialect::Iso, dialect != Dialect::Iso);
        last.text += if dialect == Dialect::R22 { " M17" } else { "" };
    }
    Ok(lines)
}

/// In `iso` it is a subroutine.
pub(super) fn framed_contour(figures: &Figures) -> Checked<Vec<Line>> {
    let line = |word| Line::kept(format!("o{} {word}", figures.values.at("label")));
    let mut lines = contour_lines(figures)?;
    if figures.site.dialect() == Dialect::Iso {
        lines.insert(0, line("sub"));
        lines.push(line("endsub"));
    }
    Ok(lines)
}

/// A word of a contour's frame that tells its shape or its end.
fn is_shape(word: &Word, dialect: Dialect) -> bool {
    let token = token(word, 0);
    match (token.letter, token.number.unwrap_or(-1.0) as i32) {
        _ if is_frill(word, dialect) => false,
        ('G', code) => dialect != Dialect::R22 && !matches!(code, 5 | 9 | 40..=42 | 94..=97),
        ('M', code) => dialect == Dialect::R22 && code == 17,
        (letter, _) => !"FSTDH".contains(letter),
    }
}

pub(super) fn changed_contour(old: &[String], found: &Found, figures: &Figures) -> Checked<Vec<Line>> {
    let start = if figures.values.at("faced") != 0.0 { "xs" } else { "zs" };
    let is_same = ["cx", "cz", "side", start].iter().all(|key| found.values.get(key) == figures.values.get(key));
    if is_same && found.elements == figures.elements {
        return Ok(old.iter().map(Line::kept).collect());
    }
    let dialect = figures.site.dialect();
    Ok(carried(old, contour_lines(figures)?, dialect, |word| is_shape(word, dialect)))
}

/// Has the interpreter run the frames of a contour from the start of its cycle. Finds its first point too.
pub(super) fn read_contour(job: &Job, site: &Site, lines: Range<u32>, values: &mut Values) -> Option<Vec<Values>> {
    let (dialect, modes, mut setup) = (job.dialect, contour_modes(site), site.setup.clone());
    let shape = |line| {
        let own = words(job.source.line(line).unwrap_or_default(), dialect).filter(|word| is_shape(word, dialect));
        own.map(|word| word.text).collect::<Vec<_>>().join(" ") + "\n"
    };
    let (start, offsets) = (Point::new(values.at("zs"), values.at("xs") / 2.0), modes.offsets(&setup.tables));
    std::sync::Arc::make_mut(&mut setup.profile).dialect = dialect;
    setup.position = offsets.to_machine(placed(start, Plane::Zx, 0.0));
    (setup.spindle.rotation, setup.spindle.rpm) = (Rotation::Cw, 100.0);
    let zero = Point::of(MachinePoint(Vector::ZERO - offsets.work - offsets.tool), Plane::Zx);
    let mut segments = Vec::new();
    for step in Interpreter::manual_input(&lines.map(shape).collect::<String>(), setup, modes).take(10_000) {
        match step.map(|step| step.command) {
            Ok(Command::Move(it)) => segments.push(Segment::of(it.from, it.to, it.path, Plane::Zx).shifted(zero)),
            Err(problem) if problem.is_error() => return None,
            _ => {}
        }
    }
    segments.retain(|segment| segment.from.distance(segment.to) > SAME_MM);
    // A level way through the air before the face is not an element.
    let is_air = |it: &Segment| is_level(it) && it.to.u > -SAME_MM;
    let skipped = 1 + usize::from(segments.len() > 2 && values.at("faced") == 0.0 && is_air(&segments[1]));
    if let Some(first) = segments.get_mut(1).filter(|it| dialect == Dialect::Iso && is_level(it) && it.to.u < -SAME_MM)
    {
        first.from.u = first.from.u.min(0.0);
    }
    let first = LATHE.figures(segments.get(skipped)?.from);
    values.set("cx", first.at("x"));
    values.set("cz", first.at("z"));
    Some(LATHE.elements(&segments[skipped..]))
}

fn complete_finish(site: &Site, values: &mut Values) {
    let taken = ["from", "to", "label", "xs", "zs", "cx", "x_out", "faced"];
    let roughing = site.roughing.iter().flat_map(Values::iter).filter(|(key, _)| taken.contains(key));
    values.defaults(&roughing.collect::<Vec<_>>());
    let (x, z) = site.corner();
    values.defaults(&[("xs", x), ("zs", z), ("cx", x), ("x_out", x), ("feed", site.usual_feed())]);
}

fn check_finish(figures: &Figures) -> Checked {
    let mut names = ["from", "to", "label"].into_iter().filter(|key| figures.has(key));
    names.clone().try_for_each(|key| require(figures.values.has(key), key, forms::no_roughing()))?;
    let is_own = |roughing: &&Values| names.all(|key| roughing.get(key) == figures.values.get(key));
    let Some(roughing) = figures.site.roughing.as_ref().filter(is_own).filter(|it| it.at("faced") == 0.0) else {
        return Ok(());
    };
    // The tool comes back along this diameter, which must be clear of the part.
    let (side, extreme) = (roughing.at("side"), roughing.at("extreme"));
    let (key, limit) = match figures.has("x_out") {
        true => ("x_out", extreme),
        false => ("xs", side * (side * extreme).min(side * roughing.at("xs"))),
    };
    let is_clear = side * (figures.values.at(key) - limit) > -SAME_MM;
    require(is_clear || !figures.has(key), key, forms::way_back_barred(limit))
}

fn complete_repeat(site: &Site, values: &mut Values) {
    values.defaults(&[("from", site.last_number.into()), ("runs", 2.0)]);
}

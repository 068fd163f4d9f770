//! Steps, faces, grooves and threads on a lathe.

use pult_model::Axis;
use pult_model::problem::forms;

use super::catalogue::Family;
use super::sheet::Figures;
use super::site::Site;
use super::threads::{BOLT_DEPTH, NUT_DEPTH};
use super::values::{Checked, SAME_MM, Values, require};

/// How far before the face a tool leaves a bore.
const FRONT_MM: f64 = 2.0;

pub(super) static TURN: Family =
    Family::new("turn", "xs zs x z x2 z2 taper slope rise depth allowance allowance_z feed", complete_turn, check_turn);
pub(super) static FACE: Family =
    Family::new("face", "xs zs x z lean slope depth allowance_z feed", complete_face, check_cut);
pub(super) static GROOVE: Family =
    Family::new("groove", "xs zs x z width blade step peck retract dwell feed", complete_groove, check_groove);
pub(super) static FACE_GROOVE: Family =
    Family::new("face-groove", "xs zs z x step peck retract feed", complete_face_groove, check_length);
pub(super) static PASS: Family = Family::new("pass", "xs zs x z taper pitch", complete_pass, check_length);
pub(super) static THREAD: Family = Family::new(
    "thread",
    "side! pitch crest! root! height! zs z xs first taper runs_out run_out infeed spring tip finish lift",
    complete_thread,
    check_thread,
);

fn complete_start(site: &Site, values: &mut Values) -> (f64, f64) {
    let (x, z) = site.corner();
    values.or("feed", site.usual_feed());
    (values.or("xs", x), values.or("zs", z))
}

fn complete_turn(site: &Site, values: &mut Values) {
    let (xs, zs) = complete_start(site, values);
    let is_bore = values.at("side") < 0.0;
    let x = values.or("x", if is_bore { (xs / 2.0).round() } else { (xs - 6.0).max(xs / 2.0) });
    let z = values.or("z", zs.min(0.0) - (site.stock[Axis::Z] / 4.0).round());
    values.defaults(&[("x2", (x + xs) / 2.0), ("z2", z - 5.0), ("rise", 1.0_f64.copysign(xs - x)), ("depth", 1.5)]);
    values.defaults(&[("taper", 0.0), ("slope", 0.0), ("allowance", 0.5), ("allowance_z", 0.1)]);
}

fn complete_face(site: &Site, values: &mut Values) {
    let (_, zs) = complete_start(site, values);
    values.defaults(&[("x", 0.0), ("z", if zs > 0.0 { 0.0 } else { zs - 1.0 }), ("depth", 1.0)]);
    values.defaults(&[("lean", 0.0), ("slope", 0.0), ("allowance_z", 0.1)]);
}

fn check_cut(figures: &Figures) -> Checked {
    for (end, start) in [("x", "xs"), ("z", "zs")].into_iter().filter(|(_, start)| figures.has(start)) {
        figures.values.require_apart(end, start)?;
    }
    Ok(())
}

/// Facing and parting may pass the axis; a turned diameter cannot.
fn check_turn(figures: &Figures) -> Checked {
    if figures.values.at("xs") > 0.0 {
        figures.values.require_at_least("x", 0.0)?;
    }
    check_cut(figures)
}

fn check_length(figures: &Figures) -> Checked {
    figures.values.require_apart("z", "zs")
}

fn complete_groove(site: &Site, values: &mut Values) {
    let z = site.at[Axis::Z];
    // Before the face the tool may stand at a finished diameter.
    values.or("xs", if site.is_near && z < 0.0 { site.at[Axis::X] } else { site.stock[Axis::X] + 2.0 });
    values.or("zs", if site.is_near && z < 0.0 { z } else { -20.0 });
    let (xs, zs) = complete_start(site, values);
    let x = values.or("x", (xs - 6.0).max(xs / 2.0));
    let blade = values.or("blade", 3.0);
    values.defaults(&[("z", zs), ("width", blade), ("step", 2.5), ("peck", 1.5), ("retract", 0.3), ("dwell", 0.0)]);
    values.set("in_bore", f64::from(x > xs && zs < 0.0 && !site.is_by_hand));
    values.or("front", FRONT_MM);
}

fn check_groove(figures: &Figures) -> Checked {
    let values = figures.values;
    values.require_apart("x", "xs")?;
    let fits = !figures.has("width") || values.at("width") > values.at("blade") - SAME_MM;
    require(fits, "width", forms::narrower_than_tool(values.at("blade")))
}

fn complete_face_groove(site: &Site, values: &mut Values) {
    values.or("xs", if site.is_near { site.at[Axis::X] } else { (site.stock[Axis::X] / 2.0).round() });
    let (xs, zs) = complete_start(site, values);
    values.defaults(&[("x", xs), ("z", zs.min(0.0) - 3.0), ("step", 2.5), ("peck", 1.5), ("retract", 0.3)]);
}

/// The spindle needs some way to bring the slide into step.
fn complete_run_up(values: &mut Values) -> (f64, f64, f64) {
    let pitch = values.or("pitch", 1.5);
    let zs = values.or("zs", (2.5 * pitch).ceil().max(3.0));
    (pitch, zs, values.or("z", zs.min(0.0) - 20.0))
}

fn complete_pass(site: &Site, values: &mut Values) {
    complete_run_up(values);
    let xs = values.or("xs", site.corner().0);
    values.defaults(&[("x", xs - 2.5), ("taper", 0.0)]);
}

fn complete_thread(site: &Site, values: &mut Values) {
    let side = values.or("side", site.roughing.as_ref().and_then(|roughing| roughing.get("side")).unwrap_or(1.0));
    let (pitch, zs, z) = complete_run_up(values);
    let cone = values.at("cone");
    let taper = values.or("taper", site.even(cone * (zs - z)));
    let crest = match (values.get("face_crest"), values.get("root"), values.get("height"), values.get("xs")) {
        (Some(at_face), ..) => site.even(at_face - cone * zs),
        (_, Some(root), Some(height), _) => root + 2.0 * side * height,
        (.., Some(xs)) if site.is_by_hand => xs - 2.0 * side,
        _ => site.even(site.roughing.as_ref().map_or(20.0, |roughing| roughing.at("journal"))),
    };
    let crest = values.or("crest", crest);
    let usual = site.even(pitch * if side > 0.0 { BOLT_DEPTH } else { NUT_DEPTH });
    let height = values.or("height", values.get("root").map_or(usual, |root| side * (crest - root) / 2.0));
    values.or("root", crest - 2.0 * side * height);
    values.or("xs", site.even(crest + side * ((side * taper).max(0.0) + if side > 0.0 { 2.0 } else { 1.0 })));
    values.or("first", ((height * 25.0).round() / 100.0).clamp(0.02, 0.3));
    // Fanuc packs the finishing passes, the run-out and the angle into six digits.
    if let Some(digits) = values.get("digits") {
        values.defaults(&[("spring", ((digits / 1e4).floor() - 1.0).max(0.0)), ("tip", digits % 100.0)]);
        values.or("run_out", (digits / 100.0).floor() % 100.0 / 10.0);
    }
    let (spring, run_out, tip) = (values.or("spring", 1.0), values.or("run_out", 0.0), values.or("tip", 60.0));
    values.set("digits", (spring + 1.0) * 1e4 + (run_out * 10.0).round() * 100.0 + tip);
    values.set("ends", if run_out > 0.0 { 2.0 } else { 0.0 });
    values.defaults(&[("infeed", (tip / 2.0 - 0.5).max(0.0)), ("runs_out", 0.0)]);
    // In a bore the tool goes no nearer to the far wall than it must.
    values.or("lift", if side > 0.0 { 0.0 } else { site.even(height + 0.1) });
    values.defaults(&[("least", 0.05), ("finish", 0.03)]);
}

fn check_thread(figures: &Figures) -> Checked {
    let values = figures.values;
    let (side, crest) = (values.at("side"), values.at("crest"));
    values.require_apart("z", "zs")?;
    values.require_below("first", values.at("height"))?;
    let highest = crest + side * (side * values.at("taper")).max(0.0);
    require(!figures.has("xs") || side * (values.at("xs") - highest) > SAME_MM, "xs", forms::start_in_thread(highest))
}

/// Comes before the ranges, which would blame the height for a root on the wrong side.
pub(super) fn check_root(values: &Values) -> Checked {
    require(!values.has("root") || values.at("height") > 0.0, "root", forms::root_on_wrong_side(values.at("crest")))
}

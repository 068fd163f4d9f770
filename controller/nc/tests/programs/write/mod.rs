//! What is written is read back as the same moves.

mod fragments;

use std::f64::consts::TAU;
use std::sync::Arc;

use proptest::prelude::*;
use pult_model::{Axis, Command, Coolant, Dialect, Kind, Offsets, PartPoint, Path, Plane, Profile, Rate, Rotation};
use pult_model::{Spindle, Vector};
use pult_nc::Setup;
use pult_nc::write::{Curve, Writer};

use crate::support::{check, steps, with_tables};

pub const LATHE_DIALECTS: [Dialect; 5] = [Dialect::Iso, Dialect::Fanuc, Dialect::Gost, Dialect::R22, Dialect::Nc31];
pub const FLOOD: Coolant = Coolant { flood: true, mist: false };

/// Its tools differ in length, so that a missing offset shows.
pub fn speaking(name: &str, dialect: Dialect) -> Setup {
    let mut setup = with_tables(name, |tables| {
        for (number, tool) in &mut tables.tools {
            let size = f64::from(*number % 9);
            tool.offset = Vector::xyz(if name == "lathe" { size * 0.7 } else { 0.0 }, 0.0, size * 1.3);
        }
    });
    Arc::make_mut(&mut setup.profile).dialect = dialect;
    setup
}

pub fn turning(rpm: f64) -> Spindle {
    Spindle { rotation: Rotation::Cw, rpm, ..Spindle::default() }
}

/// By the diameter.
pub fn xz(x: f64, z: f64) -> PartPoint {
    PartPoint(Vector::xyz(x / 2.0, 0.0, z))
}

fn with_settings(name: &str, dialect: Dialect, settings: &str) -> Setup {
    let path = format!("{}/../machines/profiles/{name}.toml", env!("CARGO_MANIFEST_DIR"));
    let read = Profile::parse(&format!("{}\n{settings}", std::fs::read_to_string(path).unwrap())).unwrap();
    Setup { profile: Arc::new(Profile { dialect, ..read }), ..speaking(name, dialect) }
}

fn machines() -> Vec<Setup> {
    let mut all: Vec<_> = LATHE_DIALECTS.map(|dialect| speaking("lathe", dialect)).into();
    all.extend(LATHE_DIALECTS[..3].iter().flat_map(|&dialect| ["mill", "mill4"].map(|name| speaking(name, dialect))));
    let gost = |format: &str, rest: &str| format!("[gost]\nformat = \"%:/ {format} S04 T04 M2*\"\n{rest}");
    all.extend([
        with_settings("lathe", Dialect::Nc31, "[nc31]\nunit = 0.001"),
        with_settings(
            "mill4",
            Dialect::Fanuc,
            "[fanuc]\nno_point = 'increments'\ninches = true\nincremental = true\nrotary_address = 'B'",
        ),
        with_settings("mill", Dialect::Iso, "[iso]\narc_centres = 'absolute'"),
        with_settings(
            "lathe",
            Dialect::Gost,
            &gost("N3 G2 X+33 Z+330 I+033 K+033 F042", "arc_centre = 'unsigned'\npower_on = ['G91']"),
        ),
        with_settings(
            "lathe",
            Dialect::Gost,
            &gost("N03 G02 X+06 Z+06 I+06 K+06 F042", "steps = { x = 0.002, z = 0.002 }\narc_centre = 'absolute'"),
        ),
        with_settings(
            "mill",
            Dialect::Gost,
            &gost("DS G2 X+043 Y+043 Z+043 I+043 J+043 K+043 F042", "arc_centre = 'centre-to-start'"),
        ),
    ]);
    all
}

/// Points along the cuts, in part coordinates, a list for each move.
pub fn cuts(setup: &Setup, text: &str) -> Vec<(Vec<Vector>, Rate)> {
    let (mut offsets, mut found) = (Offsets::default(), Vec::new());
    for step in steps(setup, text) {
        match step.command {
            Command::Offsets(new) => offsets = new,
            Command::Move(it) if it.rate != Rate::Rapid => {
                let points = match it.path {
                    Path::Line => vec![it.from, it.to],
                    Path::Arc(arc) => {
                        (0..=400).map(|n| arc.sweep(it.from, it.to).point_at(f64::from(n) / 400.0)).collect()
                    }
                };
                found.push((points.into_iter().map(|point| offsets.to_part(point).0).collect(), it.rate));
            }
            _ => {}
        }
    }
    found
}

pub fn distance_to(point: Vector, lines: &[Vec<Vector>]) -> f64 {
    let to_piece = |ends: &[Vector]| {
        let way = ends[1] - ends[0];
        let share = ((point - ends[0]).dot(way) / way.dot(way).max(1e-18)).clamp(0.0, 1.0);
        (point - ends[0] - way * share).length()
    };
    lines.iter().flat_map(|line| line.windows(2)).map(to_piece).fold(f64::MAX, f64::min)
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(24))]

    #[test]
    fn what_is_written_is_read_back(
        moves in prop::collection::vec((0..5_usize, [-4.0..4.0, -4.0..4.0, -4.0..4.0], -1.0..1.0_f64), 1..6),
        tool in 1..5_u32,
    ) {
        for setup in machines() {
            let (profile, is_lathe) = (&*setup.profile, setup.profile.kind == Kind::Lathe);
            let feed = if is_lathe { Rate::PerRevolution(0.15) } else { Rate::PerMinute(250.0) };
            let mut at = PartPoint(Vector::xyz(60.0, 0.0, 0.0));
            let mut writer = Writer::program(profile, profile.dialect).unwrap();
            writer.shift(0).unwrap();
            writer.tool(tool).unwrap();
            writer.spindle(turning(640.0)).unwrap();
            writer.coolant(FLOOD).unwrap();
            writer.feed(feed);
            writer.rapid(at).unwrap();
            let mut wanted = Vec::new();
            for &(kind, [x, y, z], turn) in &moves {
                let way = Vector([x, y, z, x]);
                let way = Vector::from_fn(|axis| if profile.has_axis(axis) { way[axis] } else { 0.0 });
                let plane = if is_lathe { Plane::Zx } else { [Plane::Xy, Plane::Zx, Plane::Yz][kind % 3] };
                let ((u, v), angle, from) = (plane.axes(), turn * TAU, at);
                if kind < 3 && way[u].hypot(way[v]) * angle.abs().min(TAU - angle.abs()) > 0.05 {
                    let point = |share: f64| {
                        let ((sin, cos), mut point) = ((angle * share).sin_cos(), from.0);
                        point[u] += way[u] - way[u] * cos + way[v] * sin;
                        point[v] += way[v] - way[u] * sin - way[v] * cos;
                        point
                    };
                    at = PartPoint(point(1.0));
                    writer.arc(at, Curve { centre: from + way, plane, ccw: angle > 0.0 }).unwrap();
                    wanted.push((0..=400).map(|n| point(f64::from(n) / 400.0)).collect());
                } else {
                    at = at + way;
                    writer.line(at).unwrap();
                    wanted.push(vec![from.0, at.0]);
                }
            }
            let slack = 2.5 * writer.resolution(Axis::Z) + 0.002;
            let text = writer.end().unwrap();
            prop_assert_eq!(check(&setup, &text).problems, [], "{}", text);
            let (read, rates): (Vec<_>, Vec<_>) = cuts(&setup, &text).into_iter().unzip();
            prop_assert!(rates.iter().all(|rate| (rate.per_minute(640.0).unwrap() - feed.per_minute(640.0).unwrap()).abs() < 1e-6));
            for (one, other) in [(&wanted, &read), (&read, &wanted)] {
                let furthest = one.iter().flatten().step_by(23).map(|&point| distance_to(point, other)).fold(0.0, f64::max);
                prop_assert!(furthest <= slack, "{furthest} {text}");
            }
        }
    }
}

#[test]
fn each_dialect_reads_as_its_programmers_write() {
    let expected = [
        "G21 G18 G7 G40 G80 G90 G91.1|G54|T2 M6|G43 H2|S560 M3 M8|G0 X14 Z2|G95 G1 Z0 F0.2|G3 X20 Z-3 I0 K-3|G4 P0.5|M30",
        "%|O0001|G21 G18 G40 G80|G54|T0202|S560 M03 M08|G00 X14. Z2.|G99 G01 Z0. F0.2|G03 X20. Z-3. I0. K-3.|G04 P500|M30|%",
        "%|N1 G18 G40 G80 G90|N2 G54|N3 T0202|N4 S560 M03 M08|N5 G00 X14. Z2.|N6 G95 G01 Z0. F0.2|N7 G03 X20. Z-3. I0. K-3.|N8 G04 X0.5|N9 M02",
        "N001 T2|N002 S2 560 M08|N003 X14 Z2 E|N004 Z0 F0,2|N005 X20 Z-3 R3|N006 D0,5|N007 M02",
        "T2|M39|S8|M3|M8|X1400~*|Z200|F20|Z0|G12*|X2000*|Z-300|G4*|P50|M30",
    ];
    for (dialect, expected) in LATHE_DIALECTS.into_iter().zip(expected) {
        let setup = speaking("lathe", dialect);
        let mut writer = Writer::program(&setup.profile, dialect).unwrap();
        writer.shift(0).unwrap();
        writer.tool(2).unwrap();
        writer.spindle(turning(560.0)).unwrap();
        writer.coolant(FLOOD).unwrap();
        writer.feed(Rate::PerRevolution(0.2));
        assert_eq!(writer.line(xz(14.0, 2.0)).unwrap_err().code, "lesson-place-unknown");
        writer.rapid(xz(14.0, 2.0)).unwrap();
        writer.line(xz(14.0, 0.0)).unwrap();
        writer.arc(xz(20.0, -3.0), Curve { centre: xz(14.0, -3.0), plane: Plane::Zx, ccw: true }).unwrap();
        writer.dwell(0.5).unwrap();
        assert_eq!(writer.clone().rapid(xz(f64::NAN, 0.0)).unwrap_err().code, "lesson-cannot-write");
        let text = writer.end().unwrap();
        assert_eq!(text.trim_end().replace('\n', "|"), expected);
        assert_eq!(check(&setup, &text).problems, []);
    }
}

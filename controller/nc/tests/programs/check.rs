use std::ops::ControlFlow;

use pult_model::problem::Argument;
use pult_model::{Bounds, Dialect, Vector};
use pult_nc::{Modes, Report, Source, check_manual_input};

use crate::support::*;

fn found(report: &Report) -> Vec<String> {
    report.problems.iter().map(located).collect()
}

/// The mill accelerates at 400 mm/s² and rapids at 100 mm/s.
/// Without the two exchanges with the board at the end.
fn seconds(text: &str) -> f64 {
    check(&machine("mill"), text).seconds - 0.08
}

#[test]
fn a_good_program_reports_its_extents_and_tools() {
    let setup = with_tables("mill", |tables| set_offset(tables, 7, 0.0, 10.0));
    let report = check(&setup, "G0 Z20\nT7 M6\nG43 S9000 M3\nG1 Z-2 F300\nG3 X20 I10\nT2 M6\nT7 M6\nM2");
    assert_eq!((found(&report), &report.tools), (vec![], &vec![7, 2]));
    assert_eq!(report.extents, Some(Bounds { min: Vector::xyz(0.0, -10.0, -2.0), max: Vector::xyz(20.0, 0.0, 20.0) }));
}

#[test]
fn the_machine_refuses_or_warns() {
    for (text, expected, ok) in [
        ("G0 Y1 X311\nY2\nX0\nZ-66", &["beyond-travel 1:7", "beyond-travel 4:1"][..], false),
        ("S9 M3 G2 I200 F100", &["beyond-travel 1:10"], false),
        ("G0 X1 A0\nX2 A5\nA6", &["no-such-axis 2:4"], false),
        ("G0 X1 T0101\nT2", &["no-such-tool 1:7"], false),
        ("T100 M6", &["no-such-tool 1:1"], false),
        ("G95 G1 X1 F0.1", &["feed-needs-spindle 1:8"], false),
        ("S9 M3\nG1 X1 F7000\nX2 F8000", &["feed-too-high 2:7"], true),
        ("M3 S30000", &["speed-beyond-spindle 1:4"], true),
        ("G1 X1 F100\nM8\nM5 X2", &["cut-without-spindle 1:4"], true),
        ("T0 M6\nS9 M3 G1 X1 F100", &["cut-without-tool 2:10"], true),
        ("T3 M6\nS9 M3 G1 X1 F100", &["tool-offset-not-applied 2:10"], true),
    ] {
        let report = check(&with_tables("mill", |tables| set_offset(tables, 3, 0.0, 9.0)), &format!("{text}\nM2"));
        assert_eq!((found(&report), report.ok()), (expected.iter().map(|&line| line.into()).collect(), ok), "{text}");
    }
    assert!(check(&machine("mill4"), "S9 M3 G1 A3600 F7000 M2").problems.is_empty());
}

#[test]
fn a_lathe_refuses_overspeed_and_shows_diameters() {
    let lathe = machine("lathe");
    assert_eq!(
        found(&check_as(&lathe, Dialect::Iso, "S3000 M3\nG0 Y1 M2")),
        ["speed-too-high 1:1", "no-such-axis 2:4"]
    );
    let report = check(&lathe, "N1 T9\nN2 Z0 U200 E\nN3 M02");
    assert_eq!(found(&report), ["no-such-tool 1:4", "beyond-travel 2:7"]);
    assert_eq!(report.problems[1].argument("limit"), Some(&Argument::Number(280.0)));
}

#[test]
fn several_errors_are_reported_but_not_their_consequences() {
    let report = check(&machine("mill"), "G1 X10 F1OO\nG3 X0 Y10 I-10\nG45\nT100 M6\nM2 Q");
    assert_eq!(found(&report), ["letter-in-number 1:10", "unknown-code 3:1", "no-such-tool 4:1", "number-missing 5:4"]);
}

#[test]
fn the_report_is_bounded_and_warnings_hide_no_error() {
    assert_eq!(check(&machine("mill"), &"G41\n".repeat(10_000)).problems.len(), 10);
    let report = check(&machine("lathe"), &format!("{}N2 X900 E M02", "N1 W0 E\n".repeat(500)));
    assert_eq!((report.problems.len(), report.ok()), (11, false));
}

#[test]
fn a_cancelled_check_is_not_a_pass() {
    let stop_at_line_2 = |step: &pult_model::Step| match step.place.line {
        2 => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    };
    let report = pult_nc::check(&Source::from_text("G0 X1\nX2\nX999"), Dialect::Iso, &machine("mill"), stop_at_line_2);
    assert_eq!((found(&report), report.ok()), (vec!["check-cancelled 2:1".into()], false));
}

#[test]
fn manual_input_is_held_to_the_travel_but_may_feed_with_no_spindle() {
    let setup = machine("mill");
    let modes = Modes::power_on(Dialect::Iso, &setup.profile);
    assert!(check_manual_input("G1 X5 F100", &setup, &modes).problems.is_empty());
    assert_eq!(found(&check_manual_input("G0 Z99", &setup, &modes)), ["beyond-travel 1:4"]);
}

#[test]
fn the_time_counts_acceleration_and_waits() {
    for (text, expected) in [
        ("G0 X100", 1.25),
        ("G0 X4", 0.2),
        ("G1 X100 F1200", 5.05),
        ("G1 X100 F60000", 1.25),
        ("G0 X50\nX100", 1.25),
        ("G61.1 G0 X50\nX100", 1.5),
        ("G0 X50\nX0", 1.5),
        ("G2 I10 F600", std::f64::consts::TAU + 0.025),
        ("G4 P3\nT2 M6", 3.04 + 2.04),
        ("S600 M3\nG95 G1 X100 F2", 2.04 + 5.05 + 0.04),
    ] {
        assert!((seconds(text) - expected).abs() < 1e-6, "{text}: {}", seconds(text));
    }
}

#[test]
fn the_planner_looks_ahead_through_short_moves_and_slows_at_corners() {
    assert!((seconds(&format!("G91 G0\n{}", "X0.1\n".repeat(3000))) - 3.25).abs() < 1e-6);
    assert!((1.47..1.499).contains(&seconds("G0 X50\nY50")));
}

//! The `fanuc` dialect.

mod any_input;
mod lathe;
mod macros;
mod mill;
mod tape;

use std::sync::Arc;

use pult_model::{Dialect, Profile};
use pult_nc::{Interpreter, Setup};

use crate::support::{self, check, located};

/// A built-in machine that speaks `fanuc`, with these lines in the profile's table.
fn with_settings(name: &str, settings: &str) -> Setup {
    let (_, text) = pult_machines::PROFILES.iter().find(|(known, _)| *known == name).unwrap();
    let profile = Profile::parse(&format!("{text}\n[fanuc]\n{settings}")).unwrap();
    Setup { profile: Arc::new(Profile { dialect: Dialect::Fanuc, ..profile }), ..support::machine(name) }
}

fn mill() -> Setup {
    with_settings("mill", "")
}

fn lathe() -> Setup {
    with_settings("lathe", "")
}

/// The path after an opening of one move.
fn path_after(setup: &Setup, opening: &str, text: &str) -> String {
    let path = support::path(setup, &format!("{opening}\n{text}\nM30"));
    path.split_once("; ").map_or("", |(_, rest)| rest).to_owned()
}

fn assert_problems(setup: &Setup, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(support::problems(setup, &format!("{text}\nM30")).join(", "), *expected, "{text}");
    }
}

#[test]
fn the_samples_run_clean_on_their_machines() {
    for (machine, sample, tools) in [("lathe", "adapter.nc", &[1, 3, 2, 5][..]), ("mill", "cover.nc", &[1])] {
        let (_, text) = pult_machines::samples(machine).iter().find(|(name, _)| *name == sample).unwrap();
        let report = check(&with_settings(machine, ""), text);
        assert_eq!((report.problems.iter().map(located).collect::<Vec<_>>(), &report.tools[..]), (vec![], tools));
    }
}

#[test]
fn manual_input_goes_on_from_the_last() {
    let mut setup = lathe();
    let mut modes = pult_nc::Modes::power_on(Dialect::Fanuc, &setup.profile);
    for text in ["T0202; G97 S500 M3", "#101=20.", "G0 X#101 Z2.", "G98 G1 W-5. F100", "U4."] {
        let mut interpreter = Interpreter::manual_input(text, setup.clone(), modes);
        for step in interpreter.by_ref() {
            if let pult_model::Command::Move(travel) = step.unwrap().command {
                setup.position = travel.to;
            }
        }
        modes = interpreter.modes();
    }
    assert_eq!(modes.offsets(&setup.tables).to_part(setup.position).0.0, [12.0, 0.0, -3.0, 0.0]);
    assert_eq!(modes.codes().join(" "), "G1 G97 G98 G21 G40 G80 G54 G18");
}

#[test]
fn a_number_with_no_point_is_read_as_the_profile_says() {
    let text = "G21 G1 X100 Y2. Z0 F100\nG4 X1500\nM30";
    let increments = with_settings("mill", "no_point = \"increments\"");
    assert_eq!(support::listing(&mill(), text)[..2], ["feed 100 2 0", "dwell 1500"]);
    assert_eq!(support::listing(&increments, text)[..2], ["feed 0.1 2 0", "dwell 1.5"]);
    assert_eq!(support::problems(&increments, text), ["fanuc-no-point 1:8", "fanuc-no-point 2:4"]);
    assert_eq!(support::path(&increments, "#1=7\nG20 G0 X#1 Y10000\nM30"), "rapid 177.8 25.4 0");
}

#[test]
fn power_on_modes_come_from_the_profile_and_are_doubted_where_figures_disagree() {
    let setup = with_settings("lathe", "inches = true\nfeed_per_revolution = false\nrapid = false");
    let cut = support::moves(&setup, "X2. F4.\nM30")[0];
    assert_eq!(
        (support::path(&setup, "X2. F4.\nM30"), cut.rate),
        ("feed 50.8 20".into(), pult_model::Rate::PerMinute(101.6))
    );
    assert_problems(
        &lathe(),
        &[
            ("G0 X4.9197", "fanuc-looks-like-inches 1:4"),
            ("G21 G0 X4.9197", ""),
            ("F50.", "fanuc-looks-per-minute 1:1"),
        ],
    );
}

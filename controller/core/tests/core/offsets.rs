use pult_model::Axis::{X, Z};
use pult_model::bus::{Mode, Request};
use pult_model::offsets::Column::{Along, Radius, RadiusWear, Wear};
use pult_model::offsets::{Cell, Column, Corrector, Edit, OffsetsRequest, Row, Surface};
use pult_model::profile::Firmware;
use pult_model::{Dialect, Profile};

use crate::rig::{Rig, assert_near, profile};

pub fn asked(edit: Edit) -> Request {
    Request::Offsets(OffsetsRequest::Change { edit, confirmed: false })
}

pub fn confirmed(edit: Edit) -> Request {
    Request::Offsets(OffsetsRequest::Change { edit, confirmed: true })
}

pub fn tool(number: u32, column: Column) -> Cell {
    Cell { row: Row::Tool(number), column }
}

#[test]
fn a_large_change_needs_consent_moves_nothing_and_can_be_undone() {
    let mut rig = Rig::ready(profile("lathe"));
    let (before, place) = (rig.state(), rig.machine().position());
    rig.press(asked(Edit::Add(tool(1, Wear(X)), -1.0)));
    assert_eq!(rig.refusal(asked(Edit::Set(tool(1, Along(Z)), 1.01))), "offsets-large-change");
    rig.press(confirmed(Edit::Set(tool(1, Along(Z)), 30.0)));
    let moved = rig.state().part_position().unwrap() - before.part_position().unwrap();
    assert_eq!((moved[X], moved[Z]), (0.5, -30.0));
    rig.press(confirmed(Edit::Clear(Row::Shift(0))));
    rig.sleep(1.0);
    assert_eq!(rig.machine().position(), place);
    (0..3).for_each(|_| rig.press(confirmed(Edit::Undo)));
    assert_eq!((&rig.state().tables, rig.refusal(confirmed(Edit::Undo))), (&before.tables, "offsets-nothing-to-undo"));
}

#[test]
fn what_could_not_be_read_back_is_refused() {
    let mut rig = Rig::ready(profile("lathe"));
    let start = Cell { row: Row::StartPoint, column: Along(Z) };
    for (edit, code) in [
        (Edit::Set(tool(1, Along(X)), f64::NAN), "offsets-too-large"),
        (Edit::Set(tool(1, Radius), 1e5), "offsets-too-large"),
        (Edit::Set(tool(0, Radius), 1.0), "entry-out-of-range"),
        (Edit::Set(tool(1, Column::Tip), 2.5), "offsets-wrong-tip"),
        (Edit::Name(1, "a\nb".into()), "offsets-wrong-name"),
        (Edit::Clear(Row::Shift(9)), "offsets-no-figure"),
        (Edit::Set(start, 5.0), "offsets-start-point-outside"),
        (Edit::Touch(tool(2, Along(X)), 40.0), "offsets-not-at-work"),
    ] {
        assert_eq!(rig.refusal(confirmed(edit)), code);
    }
    let mut lost = Rig::new(profile("lathe"));
    assert_eq!(lost.refusal(confirmed(Edit::Touch(tool(1, Along(X)), 40.0))), "not-referenced");
}

#[test]
fn wear_counts_in_every_dialect() {
    for (dialect, frame) in [
        (Dialect::R22, "X40 Z5 E"),
        (Dialect::Nc31, "X4000~* Z500"),
        (Dialect::Iso, "G7 G0 X40 Z5"),
        (Dialect::Fanuc, "G0 X40. Z5."),
        (Dialect::Gost, "G90 G00 X40. Z5."),
    ] {
        let mut rig = Rig::ready(Profile { dialect, ..profile("lathe") });
        rig.press(asked(Edit::Set(tool(1, Wear(X)), -0.2)));
        rig.press(asked(Edit::Set(tool(1, Wear(Z)), 0.3)));
        rig.input(frame);
        assert_near(rig.at(X), 19.9, 1e-3);
        assert_near(rig.at(Z), 5.3, 1e-3);
    }
}

#[test]
fn fanuc_programs_write_the_wear_and_iso_measurements_clear_it() {
    let mut rig = Rig::ready(Profile { dialect: Dialect::Fanuc, ..profile("lathe") });
    rig.input("G10 P1 X0.4 Z-0.1");
    rig.input("#2101=#2101+#2001");
    assert_eq!(rig.state().tables.tools[&1].wear[X], 0.2);
    assert_near(rig.state().tables.tools[&1].wear[Z], 0.3, 1e-9);
    rig.press(Request::SetInputDialect(Dialect::Iso));
    rig.input("G10 L1 P1 Z#5403");
    assert_eq!(rig.state().tables.tools[&1].wear[Z], 0.0);
    assert_near(rig.state().tables.tools[&1].offset[Z], 0.3, 1e-9);
}

#[test]
fn a_corrected_radius_moves_the_wall_by_half_of_the_error() {
    let mut rig = Rig::with_program(Firmware::Grbl, "G0 X-20 Y0\nG41 D1 G1 X0 F3000\nX10\nG40\nM2\n");
    let cell = tool(1, RadiusWear);
    rig.press(asked(Edit::Correct { cell, drawing: 50.0, measured: 50.2, surface: Surface::Outside }));
    rig.start_and_wait();
    assert_near(rig.at(pult_model::Axis::Y), 2.9, 0.005);
}

#[test]
fn a_touch_clears_the_wear_and_warns_of_an_axis_that_has_moved_since_the_cut() {
    let mut rig = Rig::ready(profile("lathe"));
    rig.press(asked(Edit::Set(tool(1, Wear(X)), 0.3)));
    ["S2 900 F0,5", "X48 Z1 E", "Z-3", "Z2 E"].into_iter().for_each(|frame| rig.input(frame));
    rig.press(asked(Edit::Touch(tool(1, Along(X)), 48.1)));
    assert_near(rig.state().part_position().unwrap()[X], 24.05, 1e-6);
    assert_eq!(rig.state().tables.tools[&1].wear[X], 0.0);
    rig.input("X48,2 E");
    assert_eq!(rig.refusal(asked(Edit::Touch(tool(1, Along(X)), 48.1))), "offsets-moved-since-cut");
}

#[test]
fn a_run_takes_a_small_change_of_a_tool_to_come_and_no_other() {
    let mut rig = Rig::with_program(Firmware::Grbl, "G43 H4\nG41 D5 G1 X5 F3000\nG40 X9\nG4 P9\nG43 H2\nG0 Z10\nM2\n");
    assert_eq!(rig.state().offset_desk.corrector, Corrector::Off);
    rig.press(Request::Start);
    rig.until(|state| state.progress.dwell.is_some());
    assert_eq!(rig.state().offset_desk.corrector, Corrector::Row(4));
    rig.press(Request::SetMode(Mode::Offsets));
    for number in [1, 4, 5] {
        assert_eq!(rig.refusal(confirmed(Edit::Add(tool(number, Wear(Z)), 0.1))), "offsets-in-use");
    }
    let zero = Cell { row: Row::Shift(1), column: Along(Z) };
    assert_eq!(rig.refusal(confirmed(Edit::Add(zero, 0.1))), "job-in-progress");
    assert_eq!(rig.refusal(confirmed(Edit::Add(tool(2, Wear(Z)), 2.0))), "offsets-large-in-run");
    rig.press(asked(Edit::Add(tool(2, Wear(Z)), 0.25)));
    rig.assert_stands_still();
    rig.until_idle();
    assert_near(rig.at(Z), 10.25, 0.005);
    assert_eq!(rig.state().offset_desk.corrector, Corrector::Row(2));
}

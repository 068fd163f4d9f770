use pult_core::{Activity, Job, Pause, Word};
use pult_model::Axis::{A, X, Y, Z};
use pult_model::bus::{Mode, RapidOverride, Request, RunOption};
use pult_model::profile::Firmware;
use pult_model::{Dialect, Rotation};

use crate::rig::{FIRMWARES, Rig, assert_near, mill, profile};

#[test]
fn an_arc_is_cut_within_the_tolerance_and_at_its_feed_on_every_firmware() {
    for firmware in FIRMWARES {
        let mut rig = Rig::with_program(firmware, "S1000 M3\nG2 X0 Y0 Z-2 I20 J0 F600\nM2");
        rig.start_and_wait();
        rig.assert_done();
        let path = rig.path();
        for pair in path.windows(2) {
            let middle = (pair[0].point.0 + pair[1].point.0) * 0.5;
            assert_near((middle[X] - 20.0).hypot(middle[Y]), 20.0, 0.003);
        }
        assert_near((path[path.len() - 1].at - path[0].at).as_secs_f64(), 12.55, 0.2);
    }
}

#[test]
fn the_listing_shows_the_frame_being_executed_not_the_last_one_sent() {
    for firmware in FIRMWARES {
        let frames: String = (1..=40).map(|x| format!("G1 X{x} F300\n")).collect();
        let mut rig = Rig::with_program(firmware, &(frames + "M2"));
        rig.press(Request::Start);
        for line in [3, 17, 40] {
            while rig.at(X) < f64::from(line) - 0.4 {
                rig.tick();
            }
            assert_eq!(rig.state().progress.line, Some(line));
            assert_near(rig.state().to_go[X], 0.5, 0.2);
        }
    }
}

#[test]
fn the_listing_follows_a_path_that_goes_back_over_itself() {
    let mut rig = Rig::with_program(Firmware::Grbl, "G1 X1 F300\nX0\nX1\nX0\nX1\nX0\nM2");
    rig.press(Request::Start);
    let mut lines = Vec::new();
    while rig.state().word() != Word::Done {
        rig.tick();
        lines.extend(rig.state().progress.line);
    }
    lines.dedup();
    assert_eq!(lines, [1, 2, 3, 4, 5, 6, 7]);
}

#[test]
fn a_dead_panel_leaves_about_a_second_of_motion() {
    let zigzag: String = (0..400).map(|n| format!("G1 X{} Y{} F6000\n", n % 2, f64::from(n) / 10.0)).collect();
    for firmware in FIRMWARES {
        for (text, share) in [("G1 X250 F600\n", 100), ("G1 X250 F600\n", 10), ("G0 X290\n", 100), (&zigzag, 100)] {
            let mut rig = Rig::with_program(firmware, &format!("{text}M2"));
            rig.press(Request::FeedOverride(share));
            rig.press(Request::Start);
            while !rig.machine().is_moving() {
                rig.tick();
            }
            rig.sleep(1.0);
            assert!(rig.machine().is_moving());
            rig.freeze_core(1.25);
            assert!(!rig.machine().is_moving(), "{firmware:?} {share} {}", &text[..8]);
        }
    }
}

#[test]
fn a_hold_brakes_on_the_path_and_keeps_the_spindle() {
    for firmware in FIRMWARES {
        let mut rig = Rig::with_program(firmware, "S1000 M3\nG1 X100 Y50 F3000\nM2");
        rig.press(Request::Start);
        rig.until(|state| state.actual_feed > 2900.0);
        rig.press(Request::FeedHold);
        rig.sleep(0.3);
        rig.assert_stands_still();
        assert_eq!((rig.state().word(), rig.machine().spindle()), (Word::Stopped, (Rotation::Cw, 1000.0)));
        assert_near(rig.at(X), 2.0 * rig.at(Y), 0.002);
        rig.start_and_wait();
        rig.assert_done();
        assert_near(rig.at(X), 100.0, 1e-9);
    }
}

#[test]
fn a_start_while_the_board_still_brakes_is_not_lost() {
    let mut rig = Rig::with_program(Firmware::Grbl, "G0 X250\nM2");
    rig.press(Request::Start);
    rig.sleep(1.0);
    rig.press(Request::FeedHold);
    rig.start_and_wait();
    rig.assert_done();
}

#[test]
fn a_hold_stops_the_clock_of_a_dwell() {
    let mut rig = Rig::with_program(Firmware::Grbl, "G4 P2\nG0 X1\nM2");
    rig.press(Request::Start);
    rig.sleep(1.0);
    rig.press(Request::FeedHold);
    rig.assert_stands_still();
    rig.press(Request::Start);
    rig.sleep(0.8);
    assert_eq!(rig.at(X), 0.0);
    rig.until_idle();
    rig.assert_done();
}

#[test]
fn reset_stops_the_feed_before_the_spindle_and_keeps_the_position() {
    for firmware in FIRMWARES {
        let mut rig = Rig::with_program(firmware, "S1000 M3 M8\nG1 X200 F5000\nM2");
        rig.press(Request::Start);
        rig.until(|state| state.actual_feed > 4900.0);
        rig.press(Request::Reset);
        while rig.machine().is_moving() {
            assert_eq!(rig.machine().spindle().0, Rotation::Cw);
            rig.tick();
        }
        rig.until_idle();
        let state = rig.state();
        assert_eq!((state.word(), state.progress.line), (Word::Ready, None));
        assert_eq!(
            (rig.machine().spindle().0, state.spindle_rpm, state.coolant.flood),
            (Rotation::Stopped, 0.0, false)
        );
        assert_near(state.part_position().unwrap()[X], rig.at(X), 1e-6);
        rig.assert_stands_still();
    }
}

#[test]
fn a_stop_that_passes_a_start_voids_it() {
    let mut rig = Rig::with_program(Firmware::Grbl, "G0 X50\nM2");
    let mut start = rig.bus.send(Request::Start);
    rig.press(Request::FeedHold);
    assert_eq!(start.try_recv().unwrap().unwrap_err().code, "overtaken-by-stop");
    rig.assert_stands_still();
}

#[test]
fn single_frame_runs_one_frame_for_each_start_and_shows_the_next() {
    let mut rig = Rig::with_program(Firmware::Grbl, "G0 X1\n(note)\nG81 X2 Z-1 R0 F100\nG0 X3\nM2");
    rig.press(Request::SetOption(RunOption::SingleFrame, true));
    for (x, next) in [(1.0, 3), (2.0, 4), (3.0, 5)] {
        rig.start_and_wait();
        assert_eq!((rig.state().pause(), rig.state().progress.line), (Some(Pause::SingleFrame), Some(next)));
        assert_eq!((rig.at(X), rig.at(Z)), (x, 0.0));
    }
    rig.start_and_wait();
    rig.assert_done();
}

#[test]
fn single_frame_switched_on_late_does_not_let_the_next_frame_run() {
    let mut rig = Rig::with_program(Firmware::Grbl, "G1 X10 F300\nG0 Y100\nG0 Z10\nM2");
    rig.press(Request::Start);
    while rig.at(X) < 8.8 {
        rig.tick();
    }
    rig.press(Request::SetOption(RunOption::SingleFrame, true));
    rig.sleep(1.0);
    assert_eq!((rig.state().word(), rig.at(Y)), (Word::Stopped, 0.0));
    assert_near(rig.at(X), 10.0, 0.5);
    rig.start_and_wait();
    assert_eq!((rig.at(X), rig.at(Y), rig.at(Z)), (10.0, 100.0, 0.0));
}

#[test]
fn stops_and_skips_follow_their_keys_as_they_stand_at_that_frame() {
    let text = "G0 X1\nM1\n(MSG, Turn the part)\nM0\n/G0 Y5\nG0 X2\nM2";
    let mut rig = Rig::with_program(Firmware::Grbl, text);
    rig.start_and_wait();
    assert_eq!((rig.state().pause(), rig.message()), (Some(Pause::ProgramStop), "program-message"));
    rig.press(Request::SetOption(RunOption::Skip, true));
    rig.start_and_wait();
    assert_eq!((rig.state().word(), rig.at(Y)), (Word::Done, 0.0));

    rig.press(Request::SetOption(RunOption::Skip, false));
    rig.press(Request::SetOption(RunOption::OptionalStop, true));
    rig.start_and_wait();
    assert_eq!((rig.state().pause(), rig.state().progress.line), (Some(Pause::OptionalStop), Some(2)));
    rig.start_and_wait();
    rig.start_and_wait();
    assert_eq!((rig.state().word(), rig.at(Y)), (Word::Done, 5.0));
}

fn speed_along_x(rig: &mut Rig) -> f64 {
    rig.sleep(2.5);
    let before = rig.at(X);
    rig.sleep(1.0);
    (rig.at(X) - before) * 60.0
}

#[test]
fn the_feed_override_goes_from_a_hold_to_double() {
    for firmware in FIRMWARES {
        let mut rig = Rig::with_program(firmware, "G1 X280 F600\nM2");
        rig.press(Request::Start);
        for share in [200, 50, 0, 130] {
            rig.press(Request::FeedOverride(share));
            assert_near(speed_along_x(&mut rig), 6.0 * f64::from(share), 3.0);
        }
        rig.press(Request::FeedOverride(5));
        rig.sleep(20.0);
        assert_near(speed_along_x(&mut rig), 30.0, 1.0);
    }
}

#[test]
fn a_run_after_a_reset_waits_for_the_board_to_take_the_overrides_again() {
    let mut rig = Rig::with_program(Firmware::Grbl, "G1 X100 F3000\nM2");
    rig.press(Request::FeedOverride(10));
    rig.press(Request::Start);
    rig.sleep(2.0);
    rig.press(Request::Reset);
    rig.until_idle();
    rig.press(Request::Start);
    while !rig.machine().is_moving() {
        rig.tick();
    }
    assert_eq!(rig.machine().overrides()[0], 10);
}

#[test]
fn rapids_follow_their_own_override() {
    for (share, rate) in
        [(RapidOverride::Creep, 200.0), (RapidOverride::Quarter, 1500.0), (RapidOverride::Half, 3000.0)]
    {
        let mut rig = Rig::with_program(Firmware::Grbl, "G0 X290\nM2");
        rig.press(Request::RapidOverride(share));
        rig.press(Request::FeedOverride(110));
        rig.press(Request::Start);
        assert_near(speed_along_x(&mut rig), rate, 2.0);
    }
}

#[test]
fn a_feed_per_revolution_follows_the_spindle_override_which_stays_under_the_top_speed() {
    for (rpm, turning) in [(10_000, 12_000.0), (24_000, 24_000.0)] {
        let mut rig = Rig::with_program(Firmware::Grbl, &format!("S{rpm} M3\nG95 G1 X280 F0.05\nM2"));
        rig.press(Request::SpindleOverride(120));
        rig.press(Request::Start);
        rig.sleep(2.0);
        assert_near(speed_along_x(&mut rig), 0.05 * turning, 3.0);
        assert_eq!((rig.machine().spindle().1, rig.state().spindle_rpm), (turning, turning));
    }
}

#[test]
fn a_cut_waits_for_the_spindle_to_come_up_to_speed() {
    let mut rig = Rig::with_program(Firmware::Grbl, "S1000 M3\nG0 Y1\nG1 X5 F600\nM2");
    rig.press(Request::Start);
    rig.sleep(1.9);
    assert_eq!((rig.at(X), rig.at(Y)), (0.0, 1.0));
    rig.sleep(0.5);
    assert!(rig.at(X) > 0.0);
}

#[test]
fn a_manual_tool_change_waits_with_the_spindle_stopped() {
    let mut rig = Rig::with_program(Firmware::Grbl, "T1 M6\nS1000 M3 M8\nG0 X5\nT2 M6\nM3\nG1 X6 F100\nM2");
    rig.start_and_wait();
    assert_eq!(rig.state().activity, Activity::Paused(Job::Program, Pause::ToolChange(2)));
    let (spindle, coolant) = (rig.machine().spindle().0, rig.state().coolant.flood);
    assert_eq!((rig.at(X), spindle, coolant, rig.state().tables.tool), (5.0, Rotation::Stopped, false, 0));
    rig.start_and_wait();
    rig.assert_done();
    assert_eq!(rig.state().tables.tool, 2);
}

#[test]
fn after_a_change_that_was_broken_off_the_first_tool_or_gear_is_asked_for_again() {
    let mut rig = Rig::with_program(Firmware::Grbl, "T1 M6\nT2 M6\nM2");
    rig.start_and_wait();
    rig.press(Request::Reset);
    rig.until_idle();
    rig.start_and_wait();
    assert_eq!(rig.state().pause(), Some(Pause::ToolChange(1)));

    let mut lathe = profile("lathe");
    (lathe.spindle.shift_by_hand, lathe.logic, lathe.pendant) = (true, Default::default(), Default::default());
    let mut rig = Rig::ready(lathe);
    rig.select("N1 T1 S1 200\nN2 S3 1000\nN3 M02");
    rig.start_and_wait();
    rig.start_and_wait();
    rig.press(Request::Reset);
    rig.until_idle();
    rig.start_and_wait();
    assert_eq!(rig.state().pause(), Some(Pause::GearChange(1)));
}

#[test]
fn the_optional_stop_of_gost_switches_the_spindle_off_only_if_it_stops() {
    for stops in [false, true] {
        let mut rig = Rig::ready(mill(Firmware::Grbl));
        let path = rig.write_program("%1\nN1 S500 M03\nN2 M01\nN3 G00 X1.\nN4 M02\n");
        rig.press(Request::SelectProgram { path, dialect: Some(Dialect::Gost) });
        rig.press(Request::SetMode(Mode::Auto));
        rig.press(Request::SetOption(RunOption::OptionalStop, stops));
        rig.press(Request::Start);
        rig.sleep(0.5);
        assert_eq!(rig.machine().spindle().0 == Rotation::Stopped, stops);
        if stops {
            rig.until(|state| state.pause() == Some(Pause::OptionalStop));
            rig.press(Request::Start);
            rig.sleep(0.5);
            assert_eq!(rig.machine().spindle().0, Rotation::Cw);
        }
    }
}

#[test]
fn a_gear_range_shifted_by_hand_is_asked_for_once() {
    let mut lathe = profile("lathe");
    (lathe.spindle.shift_by_hand, lathe.logic, lathe.pendant) = (true, Default::default(), Default::default());
    let mut rig = Rig::ready(lathe);
    rig.select("N1 T1 S2 500 F0,2\nN2 S2 600\nN3 S3 1000\nN4 M02");
    for gear in [2, 3] {
        rig.start_and_wait();
        assert_eq!(
            (rig.state().pause(), rig.machine().spindle().0),
            (Some(Pause::GearChange(gear)), Rotation::Stopped)
        );
    }
    rig.start_and_wait();
    rig.assert_done();
}

#[test]
fn a_wrong_program_is_refused_before_anything_moves() {
    for (text, code) in [("G0 X10\nG0 X999\nM2", "beyond-travel"), ("G0 X10\nG1 X5\nM2", "no-feed")] {
        let mut rig = Rig::with_program(Firmware::Grbl, text);
        let problem = rig.ask(Request::Start).unwrap_err();
        assert_eq!((problem.code, problem.place.unwrap().line), (code, 2));
        rig.assert_stands_still();
    }
}

#[test]
fn a_move_that_was_skipped_in_the_check_is_checked_before_it_is_sent() {
    let mut rig = Rig::with_program(Firmware::Grbl, "G0 X10\nM0\n/G0 X999\nM2");
    rig.press(Request::SetOption(RunOption::Skip, true));
    rig.start_and_wait();
    rig.press(Request::SetOption(RunOption::Skip, false));
    rig.start_and_wait();
    assert_eq!((rig.state().word(), rig.message(), rig.at(X)), (Word::Error, "beyond-travel", 10.0));
}

#[test]
fn a_rapid_to_the_machine_zero_stops_short_of_the_switch() {
    let mut rig = Rig::with_program(Firmware::Grbl, "G53 G0 Z0\nG0 X5\nM2");
    rig.start_and_wait();
    rig.assert_done();
    assert_eq!((rig.at(Z), rig.at(X)), (64.0, 5.0));
}

#[test]
fn a_program_can_switch_the_overrides_off() {
    let mut rig = Rig::with_program(Firmware::Grbl, "M49\nG1 X50 F600\nM48\nX200\nM2");
    rig.press(Request::FeedOverride(50));
    rig.press(Request::Start);
    assert_near(speed_along_x(&mut rig), 600.0, 1.0);
    rig.sleep(2.0);
    assert_near(speed_along_x(&mut rig), 300.0, 1.0);
}

#[test]
fn a_stop_key_is_heard_in_a_long_loop_with_no_motion() {
    let mut rig = Rig::with_program(Firmware::Grbl, "o1 repeat [200000]\n#1 = [#1 + 1]\no1 endrepeat\nG0 X9\nM2");
    rig.press(Request::Start);
    rig.sleep(0.02);
    rig.press(Request::FeedHold);
    rig.assert_stands_still();
    assert_eq!(rig.at(X), 0.0);
}

#[test]
fn a_run_keeps_its_mode_and_its_program() {
    let mut rig = Rig::with_program(Firmware::Grbl, "G1 X100 F100\nM2");
    rig.press(Request::Start);
    let other = Request::SelectProgram { path: rig.options.data.join("programs/plate.nc"), dialect: None };
    let refusals = [Request::SetMode(Mode::Manual), Request::SetMode(Mode::Mdi), other].map(|it| rig.refusal(it));
    assert_eq!(refusals, ["return-hold-first", "return-hold-first", "job-in-progress"]);
    rig.press(Request::SetMode(Mode::Programs));
    assert_eq!(rig.state().word(), Word::Running);
}

#[test]
fn the_rotary_axis_does_not_slow_the_feed_along_the_path() {
    let mut rig = Rig::ready(profile("mill4"));
    rig.input("G0 X0 Y0 Z0 A0");
    let began = rig.now;
    rig.input("G1 X20 A90 F120");
    assert_near((rig.now - began).as_secs_f64(), 10.1, 0.2);
    assert_near(rig.at(A), 90.0, 1e-9);
}

#[test]
fn manual_input_keeps_its_modes_its_spindle_and_a_history() {
    let mut rig = Rig::ready(mill(Firmware::Grbl));
    for text in ["G0 X0", "S500 M3", "G91 G1 F600 X2", "X2", "X2"] {
        rig.input(text);
    }
    assert_eq!((rig.at(X), rig.machine().spindle(), rig.state().word()), (6.0, (Rotation::Cw, 500.0), Word::Ready));
    assert_eq!(*rig.state().history, ["X2", "G91 G1 F600 X2", "S500 M3", "G0 X0"]);
    assert_eq!(rig.refusal(Request::Start), "input-empty");
    rig.press(Request::ManualInput("X900".into()));
    assert_eq!((rig.refusal(Request::Start), rig.state().manual_input.as_str()), ("beyond-travel", "X900"));
}

#[test]
fn manual_input_stays_in_the_machines_dialect_after_a_program_in_another() {
    let mut rig = Rig::ready(profile("lathe"));
    rig.press(Request::SelectProgram { path: rig.write_program("G8 G0 X30 Z5\nM2"), dialect: Some(Dialect::Iso) });
    rig.press(Request::SetMode(Mode::Auto));
    rig.start_and_wait();
    rig.input("X50 E");
    assert_eq!(rig.at(X), 25.0);
}

#[test]
fn each_dialect_of_manual_input_has_a_history_of_its_own() {
    let mut rig = Rig::ready(profile("lathe"));
    rig.input("X50 E");
    rig.press(Request::ManualInput("X40 E".into()));
    rig.press(Request::SetInputDialect(Dialect::Iso));
    assert_eq!((rig.state().history.len(), rig.refusal(Request::Start)), (0, "input-empty"));
    rig.input("G8 G0 X30");
    assert_eq!(rig.at(X), 30.0);
    let mut rig = rig.restart(|_| {});
    assert_eq!(*rig.state().history, ["X50 E"]);
    rig.press(Request::SetInputDialect(Dialect::Iso));
    assert_eq!(*rig.state().history, ["G8 G0 X30"]);
}

#[test]
fn a_program_begins_with_a_shift_made_in_manual_input() {
    let mut rig = Rig::ready(mill(Firmware::Grbl));
    rig.input("G0 X40");
    rig.input("G92 X0");
    rig.select("G0 X1\nM2");
    rig.start_and_wait();
    assert_eq!((rig.at(X), rig.state().part_position().unwrap()[X]), (41.0, 41.0));
}

#[test]
fn a_program_begins_with_the_zero_shift_that_the_readout_shows() {
    let mut rig = Rig::ready(mill(Firmware::Grbl));
    rig.input("G55 G0 X40");
    rig.press(Request::SetPartZero { axis: X, readout: 0.0 });
    rig.select("G0 X1\nM2");
    rig.start_and_wait();
    assert_eq!(rig.at(X), 41.0);
}

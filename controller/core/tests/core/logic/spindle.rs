use pult_core::{Pause, Word};
use pult_model::Axis::{X, Z};
use pult_model::bus::{Direction, Mode, Request};
use pult_model::machine::MachineRequest;
use pult_model::{Dialect, Profile, Rotation};

use super::{RETROFIT, ROUTER, bench, lathe};
use crate::rig::{Rig, assert_near};

const CUT: &str = "S600 M3\nG95 G1 Z-100 F0.5\nM2";

fn cutting() -> Rig {
    let mut rig = lathe();
    rig.launch(CUT);
    rig.until(|state| state.actual_feed > 0.0);
    rig.sleep(1.0);
    rig
}

fn retrofit() -> Rig {
    let mut rig = Rig::new(Profile { dialect: Dialect::Iso, ..Profile::parse(RETROFIT).unwrap() });
    rig.key(MachineRequest::Drives(true));
    rig.sleep(1.0);
    rig.reference();
    rig.input("G7 G0 X100 Z10");
    rig
}

/// A router with this drive, and no encoder.
fn router(map: &str) -> Rig {
    let text = ROUTER.replace("huanyang-hy", map);
    let mut rig = Rig::ready(
        Profile::parse(&if map == "h100" { text.replace(", rated_current = 8", "") } else { text }).unwrap(),
    );
    rig.press(Request::LendPlaces { zero: Some(Default::default()), start_point: None });
    rig
}

/// The spindle's speed at every moment at which the axes move.
fn speeds_in_motion(rig: &mut Rig) -> Vec<f64> {
    let mut speeds = Vec::new();
    while rig.state().job().is_some() && rig.state().pause().is_none() {
        rig.tick();
        let moves = rig.moves();
        speeds.extend(moves.then(|| rig.rpm()).filter(|rpm| speeds.last() != Some(rpm)));
    }
    speeds
}

#[test]
fn every_drive_is_waited_for_and_reverses_through_a_stop() {
    for map in ["huanyang-hy", "delta-vfd-e", "yl620", "h100"] {
        let mut rig = router(map);
        rig.launch("S12000 M3\nG1 X5 F600\nS6000 M4\nG1 X0\nM2");
        assert_eq!(speeds_in_motion(&mut rig), [12000.0, 6000.0], "{map} {}", rig.message());
        assert!(rig.signal("extractor"));
        rig.sleep(10.0);
        assert_eq!((rig.state().word(), rig.rpm(), rig.signal("extractor")), (Word::Done, 0.0, false), "{map}");
    }
}

#[test]
fn a_drive_of_the_builders_own_map_runs_too() {
    let own = include_str!("../../../../model/devices/yl620.toml").replace("version = 1", "[maps.mine]");
    let text = ROUTER.replace("huanyang-hy", "mine") + &own.replace("[drive]", "[maps.mine.drive]");
    let mut rig = Rig::ready(Profile::parse(&text).unwrap());
    rig.press(Request::SpindleSpeed(9000.0));
    rig.press(Request::Spindle(Rotation::Ccw));
    rig.sleep(5.0);
    assert_eq!(rig.machine().spindle(), (Rotation::Ccw, 9000.0));
    assert_eq!((rig.state().io.measured_rpm, rig.state().io.load), (Some(9000.0), Some(25.0)));
}

#[test]
fn ranges_are_shifted_at_rest_and_only_when_the_speed_needs_another() {
    let mut rig = lathe();
    for (rpm, gear) in [(100, 1), (300, 1), (2000, 3), (200, 3), (100, 1), (500, 2)] {
        rig.launch(&format!("S{rpm} M3\nG91 G94 G1 Z-1 F600\nG90 M0\nM2"));
        assert_eq!((speeds_in_motion(&mut rig), rig.state().io.gear), (vec![f64::from(rpm)], Some(gear)));
        rig.start_and_wait();
    }
    rig.assert_unharmed();
}

#[test]
fn a_range_that_does_not_come_in_or_jumps_out_stops_the_machine() {
    let mut rig = lathe();
    rig.fault("input", "in-gear-2=off");
    rig.run(CUT);
    assert_eq!((rig.message(), rig.rpm()), ("gear-not-engaged", 0.0));
    let mut rig = cutting();
    rig.fault("input", "in-gear-2=off");
    rig.sleep(1.0);
    rig.fault("input", "in-gear-2=free");
    rig.sleep(5.0);
    assert_eq!((rig.message(), rig.rpm()), ("gear-not-engaged", 0.0));
}

#[test]
fn a_constant_cutting_speed_follows_the_tool_with_no_stop_of_the_axes() {
    let mut rig = lathe();
    rig.launch("G7 G96 S90 D900 M3\nG0 X120 Z0\nG95 G1 X80 F0.3\nX60\nX20\nM2");
    rig.until(|state| state.progress.line == Some(3) && state.actual_feed > 0.0);
    rig.sleep(1.0);
    while rig.at(X) > 10.5 {
        rig.sleep(0.1);
        let wanted = (90_000.0 / (std::f64::consts::TAU * rig.at(X))).min(900.0);
        assert!(rig.moves());
        assert_near(rig.rpm(), wanted, wanted * 0.04);
        assert_near(rig.state().actual_feed / rig.rpm(), 0.3, 0.015);
    }
    rig.until_idle();
    rig.assert_done();
}

#[test]
fn a_cut_after_a_rapid_waits_for_its_cutting_speed() {
    let mut rig = lathe();
    rig.launch("G7 G96 S90 M3\nG0 X250\nG95 G1 Z9 F0.3\nG0 X30\nG1 Z8\nM2");
    while rig.at(Z) > 8.999 {
        rig.tick();
    }
    assert_near(rig.rpm(), 955.0, 30.0);
}

#[test]
fn every_pass_of_a_thread_is_cut_at_one_speed_whatever_the_override() {
    let mut rig = lathe();
    rig.press(Request::SpindleOverride(60));
    rig.run("G7 S400 M3\nG0 X40 Z5\nG33 Z-10 K2\nG0 X44\nZ5\nX39\nG33 Z-10 K2\nG0 X44\nM2");
    rig.assert_done();
    let passes: Vec<_> =
        rig.path().into_iter().filter(|point| !point.rapid).map(|it| (it.spindle_rpm, it.feed.round())).collect();
    assert_eq!(passes, [(400.0, 800.0); 2]);
}

#[test]
fn the_override_reaches_the_drive_and_stays_within_the_range() {
    let mut rig = cutting();
    for (share, rpm) in [(50, 300.0), (120, 720.0)] {
        rig.press(Request::SpindleOverride(share));
        rig.sleep(3.0);
        assert_eq!((rig.rpm(), rig.state().pause()), (rpm, None));
        assert_near(rig.state().actual_feed, rpm / 2.0, 1.0);
    }
    rig.press(Request::Reset);
    rig.until_idle();
    rig.input("S850 M3");
    rig.sleep(4.0);
    assert!((890.0..=900.0).contains(&rig.rpm()), "{}", rig.rpm());
}

#[test]
fn the_feed_per_revolution_follows_a_slipping_belt_until_it_sags() {
    let mut rig = cutting();
    rig.fault("belt", "90");
    rig.sleep(2.0);
    assert_near(rig.state().actual_feed, 270.0, 1.0);
    rig.fault("belt", "60");
    rig.sleep(1.0);
    assert_eq!((rig.state().pause(), rig.message()), (Some(Pause::FeedHold), "spindle-sags"));
    rig.press(Request::Start);
    rig.assert_stands_still();
    rig.fault("belt", "100");
    rig.until_idle();
    rig.assert_done();
}

#[test]
fn a_stall_is_seen_by_the_encoder_or_by_the_current_and_the_tool_can_be_jogged_clear() {
    let mut by_current = router("delta-vfd-e");
    by_current.launch("S6000 M3\nG1 X100 F300\nM2");
    by_current.until(|state| state.actual_feed > 0.0);
    for (mut rig, seconds) in [(cutting(), 0.25), (by_current, 1.3)] {
        rig.fault("spindle", "stalled");
        rig.sleep(seconds);
        assert_eq!((rig.message(), rig.moves()), ("spindle-stalled", false));
        rig.sleep(3.0);
        rig.fault("spindle", "free");
        rig.press(Request::Reset);
        rig.sleep(3.0);
        rig.press(Request::SetMode(Mode::Manual));
        rig.press(Request::JogPress(X, Direction::Plus));
        rig.sleep(0.1);
        assert_eq!((rig.moves(), rig.rpm()), (true, 0.0));
    }
}

#[test]
fn with_its_drive_lost_the_machine_jogs_but_starts_nothing() {
    let mut rig = lathe();
    rig.select(CUT);
    rig.fault("device", "vfd=off");
    rig.sleep(2.0);
    assert_eq!(rig.refusal(Request::Start), "bus-silent");
    rig.press(Request::SetMode(Mode::Manual));
    rig.press(Request::JogPress(X, Direction::Plus));
    rig.sleep(0.1);
    assert!(rig.moves());
    rig.fault("device", "vfd=on");
    rig.sleep(3.0);
    rig.run(CUT);
    rig.assert_done();
}

#[test]
fn at_a_reset_and_with_the_board_lost_the_feed_stops_before_the_spindle() {
    for is_reset in [true, false] {
        let mut rig = cutting();
        if is_reset {
            rig.press(Request::Reset)
        } else {
            rig.fault("cable", "out")
        }
        while rig.moves() {
            assert_eq!(rig.rpm(), 600.0);
            rig.tick();
        }
        rig.sleep(3.0);
        assert_eq!(rig.rpm(), 0.0);
    }
}

#[test]
fn a_stepped_spindle_takes_the_step_below_and_the_feed_goes_by_that() {
    let mut rig = retrofit();
    rig.press(Request::SpindleOverride(120));
    rig.launch("S120 M3\nG95 G1 Z9 F0.5\nS36\nZ8\nS1000 M4\nZ0\nM2");
    assert_eq!(speeds_in_motion(&mut rig), [100.0, 36.0]);
    assert_eq!((rig.state().pause(), rig.rpm()), (Some(Pause::GearChange(3)), 0.0));
    // The lever has not been moved.
    rig.start_and_wait();
    assert_eq!((rig.message(), rig.rpm()), ("gear-lever-elsewhere", 0.0));
    rig.fault("gear", "3");
    rig.sleep(0.5);
    rig.start_and_wait();
    rig.assert_done();
    let feeds: Vec<_> = rig.path().iter().map(|point| point.feed).collect();
    assert!([50.0, 17.75, 500.0].iter().all(|feed| feeds.iter().any(|it| (it - feed).abs() < 0.01)), "{feeds:?}");
    rig.assert_unharmed();
}

#[test]
fn a_key_starts_no_spindle_whose_lever_is_in_the_wrong_range() {
    let mut rig = retrofit();
    rig.press(Request::SetMode(Mode::Manual));
    rig.press(Request::SpindleSpeed(1400.0));
    assert_eq!(rig.refusal(Request::Spindle(Rotation::Cw)), "shift-gear-first");
    rig.press(Request::SpindleSpeed(200.0));
    rig.press(Request::Spindle(Rotation::Cw));
    rig.sleep(3.0);
    assert_eq!((rig.rpm(), rig.refusal(Request::SpindleSpeed(1400.0))), (200.0, "shift-gear-first"));
    rig.fault("gear", "2");
    rig.sleep(3.0);
    assert_eq!((rig.message(), rig.rpm()), ("gear-not-engaged", 0.0));
}

#[test]
fn a_board_that_drives_the_spindle_through_clutches_is_sent_the_motors_share() {
    let rest = r#"gears.1 = { max_rpm = 500, clutch = "low" }
        gears.2 = { min_rpm = 300, max_rpm = 2000, clutch = "high" }
        [signals]
        low = { device = "a", output = 1 }
        high = { device = "a", output = 2 }"#;
    let mut rig = bench("grbl", rest);
    rig.launch("S200 M3\nG91 G94 G1 Z-1 F600\nS1500\nZ-1\nG90 M2");
    assert_eq!(speeds_in_motion(&mut rig), [200.0, 1500.0]);
    rig.assert_unharmed();
}

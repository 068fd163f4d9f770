use pult_core::{Activity, Pause, Word};
use pult_model::bus::{Direction, Mode, Request};
use pult_model::profile::Firmware;
use pult_model::trial::{Repeat, Trial, TrialRun};
use pult_model::{Axis, Rotation};

use crate::rig::{Rig, assert_near, profile};

/// A minute of cutting, and 2.5 s of rapids.
const JOB: &str = "S1000 M3 M8\nG10 L2 P2 X-200\nG0 X200\nG1 Z-2 F100\nG2 X180 Y0 I-10\nG1 X113\nG53 G0 Z0\nM30\n";

fn of(run: TrialRun) -> Trial {
    Trial { run: Some(run), ..Trial::default() }
}

struct Seen {
    seconds: f64,
    has_turned: bool,
    lowest: f64,
}

fn try_out(trial: Trial) -> (Rig, Seen) {
    let mut rig = Rig::with_program(Firmware::Grbl, JOB);
    rig.press(Request::SetTrial(trial));
    rig.press(Request::Start);
    let (began, mut has_turned, mut lowest) = (rig.now, false, 0.0_f64);
    while rig.state().activity != Activity::Idle {
        rig.tick();
        has_turned |= rig.machine().spindle().0 != Rotation::Stopped;
        lowest = lowest.min(rig.at(Axis::Z));
    }
    rig.assert_done();
    let is_earnest = !trial.is_on();
    assert_eq!(
        (rig.state().parts, rig.state().tables.shifts[1].get(Axis::X) == Some(-200.0)),
        (is_earnest.into(), is_earnest)
    );
    let seconds = (rig.now - began).as_secs_f64();
    (rig, Seen { seconds, has_turned, lowest })
}

#[test]
fn each_trial_and_lock_sends_only_what_it_should() {
    let locks = [Trial { locks_motion: true, ..Trial::default() }, Trial { locks_aux: true, ..Trial::default() }];
    for (trial, seconds, turns, moves) in [
        (Trial::default(), 64.0, true, true),
        (of(TrialRun::Normal), 64.0, true, true),
        (of(TrialRun::Fast), 7.0, true, true),
        (of(TrialRun::NoRapid), 68.5, false, true),
        (of(TrialRun::NoMachine), 63.0, false, false),
        (locks[0], 63.0, true, false),
        (locks[1], 64.0, false, true),
    ] {
        let (rig, seen) = try_out(trial);
        assert_near(seen.seconds, seconds, 1.0);
        assert_eq!((seen.has_turned, seen.lowest < -1.99, !rig.path().is_empty()), (turns, moves, moves), "{trial:?}");
        assert!((rig.state().shown_position().unwrap() - rig.machine().position()).length() < 0.002);
    }
}

#[test]
fn a_clearance_lifts_the_whole_path_unless_the_travel_lacks_room() {
    let (mut rig, _) = try_out(Trial { clearance: 30.0, ..of(TrialRun::NoRapid) });
    let beside_work = rig.path().into_iter().filter(|it| it.point[Axis::Y] < -0.1).collect::<Vec<_>>();
    assert!(beside_work.len() > 10);
    beside_work.iter().for_each(|it| assert_near(it.point[Axis::Z], 28.0, 0.002));
    rig.press(Request::SetTrial(Trial { clearance: 80.0, ..of(TrialRun::NoRapid) }));
    assert_eq!(rig.refusal(Request::Start), "trial-clearance-too-large");
    rig.press(Request::SetTrial(Trial { clearance: 80.0, ..Trial::default() }));
    assert_eq!(rig.state().trial, Trial::default());
}

#[test]
fn threads_and_feeds_per_turn_run_with_no_spindle_and_the_turret_stays() {
    for trial in [of(TrialRun::NoRapid), of(TrialRun::NoMachine)] {
        let mut rig = Rig::ready(profile("lathe"));
        rig.select("N1 T4 S2 300 F0,2\nN2 X20 Z4 E\nN3 Z2\nN4 L01 F1,5 W-20 X18,4 A0 P0,4 C0\nN5 M02\n");
        let offsets = rig.state().offsets;
        rig.press(Request::SetTrial(trial));
        rig.start_and_wait();
        rig.assert_done();
        assert_eq!((rig.state().tables.tool, rig.state().offsets), (1, offsets));
    }
}

#[test]
fn a_simulation_needs_no_reference_and_is_held_stepped_and_reset_like_a_run() {
    let mut rig = Rig::new(profile("mill"));
    rig.select("G0 X0 Y0 Z0\nG1 X100 F600\nM0\nX0\nM30\n");
    rig.press(Request::SetTrial(of(TrialRun::NoMachine)));
    assert_eq!(rig.message(), "trial-start-simulates");
    rig.press(Request::Start);
    rig.sleep(5.0);
    rig.press(Request::FeedHold);
    let held_at = rig.state().simulated;
    rig.sleep(1.0);
    assert!(held_at.is_some() && rig.state().simulated == held_at);
    assert_eq!(rig.refusal(Request::SetTrial(Trial::default())), "trial-in-run");
    rig.start_and_wait();
    assert_eq!(rig.state().pause(), Some(Pause::ProgramStop));
    assert_near(rig.state().part_position().unwrap()[Axis::X], 100.0, 1e-9);
    rig.press(Request::Reset);
    rig.until_idle();
    assert_eq!(
        (rig.state().word(), rig.state().simulated, rig.state().pointer.offer.clone()),
        (Word::NotReferenced, None, None)
    );
}

#[test]
fn a_lock_holds_for_the_manual_keys_too() {
    let mut rig = Rig::with_program(Firmware::Grbl, JOB);
    rig.press(Request::SetTrial(Trial { locks_motion: true, locks_aux: true, ..Trial::default() }));
    rig.press(Request::SetMode(Mode::Manual));
    assert_eq!(rig.refusal(Request::JogPress(Axis::X, Direction::Plus)), "trial-motion-locked");
    assert_eq!(rig.refusal(Request::Coolant(true)), "trial-aux-locked");
    rig.press(Request::SetMode(Mode::Mdi));
    rig.press(Request::ManualInput("G0 X5".into()));
    assert_eq!(rig.refusal(Request::Start), "trial-motion-locked");
}

#[test]
fn a_trial_leaves_the_offer_of_a_broken_run() {
    let mut rig = Rig::with_program(Firmware::Grbl, JOB);
    rig.press(Request::Start);
    rig.until(|state| state.progress.line == Some(6));
    rig.press(Request::Reset);
    rig.until_idle();
    rig.press(Request::SetTrial(of(TrialRun::Fast)));
    rig.start_and_wait();
    assert_eq!(rig.state().pointer.offer, Some(("test.nc".into(), 6)));
}

#[test]
fn a_program_is_repeated_for_a_count_or_until_switched_off() {
    let mut rig = Rig::with_program(Firmware::Grbl, "G91 G1 X10 F600\nM30\n");
    rig.press(Request::SetRepeat(Repeat::Times(3)));
    assert_eq!(rig.message(), "repeat-start");
    rig.start_and_wait();
    assert_eq!((rig.message(), rig.state().parts, rig.state().repeat), ("repeat-done", 3, Repeat::Off));
    assert_near(rig.at(Axis::X), 30.0, 0.002);

    rig.press(Request::SetRepeat(Repeat::Endless));
    rig.press(Request::Start);
    rig.until(|state| state.parts == 4);
    rig.press(Request::SetRepeat(Repeat::Off));
    rig.until_idle();
    assert_eq!(rig.state().parts, 5);
    rig.assert_stands_still();
}

#[test]
fn each_repeat_is_checked_from_where_the_last_one_ended() {
    let mut rig = Rig::with_program(Firmware::Grbl, "G91 G0 X100\nM30\n");
    rig.press(Request::SetRepeat(Repeat::Endless));
    rig.start_and_wait();
    assert_eq!((rig.state().parts, rig.state().alarm.clone()), (3, None));
    assert!(rig.state().message().unwrap().is_error());
}

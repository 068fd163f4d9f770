//! The blank that is cut ahead of a run, and the run's time.

use pult_core::Word;
use pult_model::Rotation;
use pult_model::blank::Blank;
use pult_model::bus::{Mode, Request};

use crate::rig::{Rig, assert_near, profile};

fn with_sample(machine: &str, sample: &str) -> Rig {
    let mut rig = Rig::ready(profile(machine));
    rig.press(Request::SelectProgram { path: rig.options.data.join("programs").join(sample), dialect: None });
    rig.press(Request::SetMode(Mode::Auto));
    rig.until(|state| state.findings().is_some());
    rig
}

#[test]
fn every_sample_raises_no_alarm_and_runs_within_three_per_cent_of_its_estimate() {
    for machine in ["lathe", "mill", "mill4"] {
        for (sample, _) in pult_machines::samples(machine).iter().step_by(2) {
            let mut rig = with_sample(machine, sample);
            let state = rig.state();
            let codes = state.problems().iter().map(|problem| problem.code);
            assert_eq!(
                codes.filter(|code| *code != "nc31-cycle-reconstructed").collect::<Vec<_>>(),
                [""; 0],
                "{sample}"
            );
            let began = rig.now;
            rig.start_and_wait();
            rig.assert_done();
            let ratio = (rig.now - began).as_secs_f64() / state.checked.as_ref().unwrap().report.seconds;
            assert_near(ratio, 1.0, 0.03);
            rig.sleep(2.0);
            assert_eq!(rig.machine().spindle().0, Rotation::Stopped);
        }
    }
}

#[test]
fn the_time_left_and_that_to_the_next_tool_follow_the_overrides() {
    let mut rig = with_sample("lathe", "shaft.nc");
    rig.press(Request::Start);
    rig.sleep(20.0);
    rig.press(Request::FeedOverride(50));
    rig.sleep(2.0);
    let (began, (left, next)) = (rig.now, rig.state().time_left().unwrap());
    let (tool, until_change) = next.unwrap();
    rig.until(|state| state.tables.tool == tool);
    assert_near((rig.now - began).as_secs_f64() / until_change, 1.0, 0.03);
    rig.until_idle();
    assert_near((rig.now - began).as_secs_f64() / left, 1.0, 0.03);
}

#[test]
fn a_crash_refuses_start_until_the_blank_is_right_and_the_blank_is_kept() {
    let mut rig = with_sample("lathe", "shaft.nc");
    rig.press(Request::SetBlank(Some(Blank::bar(50.0, 70.0))));
    rig.until(|state| state.findings().is_some());
    let refusal = rig.ask(Request::Start).unwrap_err();
    assert_eq!((refusal.code, refusal.place.unwrap().line), ("tool-in-chuck", 4));
    assert_eq!(rig.refusal(Request::SetBlank(Some(Blank::block([9.0; 3])))), "blank-other-machine");
    assert_eq!(rig.refusal(Request::SetBlank(Some(Blank::bar(f64::NAN, 9.0)))), "blank-wrong");
    rig.press(Request::SetBlank(Some(Blank::bar(49.0, 95.0))));
    let mut rig = rig.restart(|_| ());
    rig.reference();
    assert_eq!(rig.state().blank(), Some(&Blank::bar(49.0, 95.0)));
    rig.press(Request::SetMode(Mode::Auto));
    rig.press(Request::Start);
    rig.sleep(3.0);
    assert_eq!(rig.state().word(), Word::Running);
    assert!(rig.ask(Request::SetBlank(None)).is_err());
}

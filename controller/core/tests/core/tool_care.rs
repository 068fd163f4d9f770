//! The tool monitor, and the lives of tools.

use pult_model::Axis::Z;
use pult_model::Dialect;
use pult_model::bus::{Mode, Request};
use pult_model::cutting::{CuttingRequest, Life, Switch};

use crate::load::with_program;
use crate::rig::{Rig, assert_near, profile};

const PASS: &str = "N1 T1 S2 500 F0,4\nN2 X74 Z2 E\nN3 Z-40\nN4 X82\nN5 M02\n";

fn switch(switch: Switch) -> Request {
    Request::Cutting(CuttingRequest::Switch(switch, true))
}

fn make_part(rig: &mut Rig) {
    rig.start_and_wait();
    rig.assert_done();
}

#[test]
fn the_monitor_passes_good_parts_and_holds_a_hard_one_and_a_broken_tool() {
    let mut rig = with_program(profile("lathe"), PASS, Dialect::R22, &[]);
    assert_eq!(rig.refusal(switch(Switch::Monitor)), "monitor-not-learned");
    rig.press(switch(Switch::Learn));
    make_part(&mut rig);
    let mut rig = rig.restart(|_| ());
    rig.reference();
    rig.press(Request::SetMode(Mode::Auto));
    rig.until(|state| state.findings().is_some());
    rig.press(switch(Switch::Monitor));
    for feed in [50, 130, 100] {
        rig.press(Request::FeedOverride(feed));
        make_part(&mut rig);
    }
    for (name, value, code) in [("edge", "broken", "load-check-tool"), ("hard", "-20 -40 1.6", "load-overload")] {
        rig.fault("edge", "whole");
        rig.press(Request::Start);
        while rig.at(Z) > -20.0 {
            rig.tick();
        }
        rig.fault(name, value);
        rig.until(|state| state.pause().is_some() || state.progress.done);
        assert!(rig.message() == code && rig.at(Z) > -24.0, "{} at {}", rig.message(), rig.at(Z));
        rig.fault("edge", "whole");
        if code == "load-check-tool" {
            rig.sleep(1.0);
            rig.press(Request::Start);
            rig.until_idle();
            rig.assert_done();
        }
    }
}

#[test]
fn a_spent_tool_hands_over_to_its_sister_until_it_is_renewed() {
    let mut rig = with_program(profile("lathe"), PASS, Dialect::R22, &[]);
    let life = |sister| {
        let life = Life { minutes: 0.0, parts: 2, sister, minutes_used: 0.0, parts_made: 0 };
        Request::Cutting(CuttingRequest::SetLife { tool: 1, life: Some(life) })
    };
    assert_eq!(rig.refusal(life(2)), "tool-sister-wrong");
    rig.press(life(3));
    let tools: Vec<_> = (0..4)
        .map(|part| {
            if part == 3 {
                rig.press(Request::Cutting(CuttingRequest::Renew(1)));
            }
            make_part(&mut rig);
            assert_near(rig.machine().diameter_at(-20.0).unwrap(), 74.0, 0.06);
            rig.state().tables.tool
        })
        .collect();
    assert_eq!(tools, [1, 1, 3, 1]);
}

#[test]
fn minutes_are_counted_only_in_cuts_warned_of_and_kept() {
    let mut rig = with_program(profile("lathe"), PASS, Dialect::R22, &[]);
    let life = Life { minutes: 0.25, parts: 0, sister: 0, minutes_used: 0.0, parts_made: 0 };
    rig.press(Request::Cutting(CuttingRequest::SetLife { tool: 1, life: Some(life) }));
    rig.press(Request::Start);
    rig.until(|state| state.message().is_some_and(|message| message.code == "tool-nearly-spent"));
    rig.until_idle();
    rig.sleep(1.0);
    let rig = rig.restart(|_| ());
    assert_near(rig.state().cutting.lives[&1].minutes_used, 46.0 / 200.0, 0.01);
}

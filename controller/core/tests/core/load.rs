//! Turning under load control, judged by the force and the sizes that only the virtual lathe knows.

use pult_core::{Activity, Word};
use pult_model::Axis::{X, Z};
use pult_model::blank::Blank;
use pult_model::bus::{Mode, Request};
use pult_model::cutting::{CuttingRequest, Figure, Switch};
use pult_model::tables::Feature;
use pult_model::{Dialect, Profile};
use pult_virtual::Toll;

use crate::rig::{Rig, assert_near, profile};

/// The floor is Ø59 for 100 mm, and a cone from there.
pub fn cycle(depth: f64, feed: f64) -> String {
    format!(
        "%1\n:1 G90 G95 F{feed} T0101\nN2 G96 S120 M03\nN3 G00 X86. Z6.\nN4 G82 X58.6 Z-100. R86. L-124. D{depth:.2} H0.2\nN5 G00 X120. Z20. M02\n"
    )
}

pub fn lathe() -> Profile {
    let mut lathe = profile("lathe");
    let form = &mut lathe.virtual_machine.tools.get_mut(&1).unwrap().form;
    form.set(Feature::Lead, 45.0);
    form.set(Feature::Depth, 8.0);
    lathe
}

pub fn with_program(profile: Profile, text: &str, dialect: Dialect, switches: &[Switch]) -> Rig {
    let mut rig = Rig::ready(profile);
    rig.press(Request::SelectProgram { path: rig.write_program(text), dialect: Some(dialect) });
    rig.press(Request::SetMode(Mode::Auto));
    rig.press(Request::SetBlank(Some(Blank::bar(80.0, 140.0))));
    rig.until(|state| state.findings().is_some());
    switches.iter().for_each(|switch| rig.press(Request::Cutting(CuttingRequest::Switch(*switch, true))));
    rig
}

fn example(switches: &[Switch]) -> Rig {
    with_program(lathe(), &cycle(3.0, 0.239), Dialect::Gost, switches)
}

fn forge(rig: &mut Rig) {
    rig.fault("blank", "78 140");
    rig.fault("uneven", "1");
    rig.fault("hard", "-50 -62 1.2");
}

/// The seconds in the cut before the finishing pass, and the peak force.
fn rough(mut rig: Rig, prepare: fn(&mut Rig)) -> Toll {
    prepare(&mut rig);
    rig.press(Request::Start);
    // The finishing pass begins at its own diameter, before the face.
    while !(rig.at(X) < 29.31 && rig.at(Z) > 0.0) {
        rig.tick();
        let (state, at) = (rig.state(), [2.0 * rig.at(X), rig.at(Z)]);
        assert!(state.pause().is_none() && state.activity != Activity::Idle, "{:?} at {at:?}", state.message());
        let floor = 59.0 + (-99.8 - at[1]).max(0.0) * 27.4 / 24.0;
        assert!(at[1] > 5.9 || at[0] > floor - 0.003, "below the floor at {at:?}");
    }
    (1..99).for_each(|z| assert_near(rig.machine().diameter_at(-f64::from(z)).unwrap(), 59.0, 0.08));
    rig.machine().toll()
}

/// Against 3 mm passes at the feed that gives the set force at the greatest depth.
fn assert_sooner(prepare: fn(&mut Rig), most_force: f64) {
    let [by_load, fixed] = [&[Switch::Depth][..], &[]].map(|switches| rough(example(switches), prepare));
    assert!(
        by_load.seconds_in_cut <= 0.6 * fixed.seconds_in_cut && by_load.peak_force < most_force,
        "{by_load:?} {fixed:?}"
    );
}

#[test]
#[ignore = "prints the figures of docs/load-control.md"]
fn fixed_cycles_at_the_same_measured_peak() {
    for prepare in [|_: &mut Rig| (), forge] {
        let fixed = |depth, feed| rough(with_program(lathe(), &cycle(depth, feed), Dialect::Gost, &[]), prepare);
        let by_load = rough(example(&[Switch::Depth]), prepare);
        println!("by load: {by_load:.0?}");
        for depth in [3.0, 5.0] {
            let careful = fixed(depth, 0.239);
            let feed = (239.0 * (by_load.peak_force / careful.peak_force).powf(1.0 / 0.75)).round() / 1000.0;
            let equal = fixed(depth, feed);
            println!("{depth} mm at 0.239: {careful:.0?}; at {feed}: {equal:.0?}");
            assert_near(equal.peak_force / by_load.peak_force, 1.0, 0.02);
        }
    }
}

#[test]
fn the_worked_example_is_cut_sooner_and_never_below_its_floor() {
    assert_sooner(|_| (), 1.15 * 2500.0);
}

#[test]
fn an_uneven_forging_is_cut_sooner_and_never_below_its_floor() {
    assert_sooner(forge, 1.5 * 2500.0);
}

#[test]
fn a_forging_with_sheer_steps_is_cut_with_no_overload() {
    let toll = rough(example(&[Switch::Depth]), |rig| {
        forge(rig);
        rig.fault("blank", "70 35 78 70 74 140");
        rig.fault("uneven", "1");
    });
    assert!(toll.peak_force < 1.5 * 2500.0, "{toll:?}");
}

#[test]
fn the_feed_alone_follows_the_depth_and_a_hard_patch() {
    let mut rig = example(&[Switch::Feed]);
    rig.fault("hard", "-50 -80 1.2");
    rig.press(Request::Start);
    let feed_at = |rig: &mut Rig, z: f64| {
        while !(rig.at(X) < 37.5 && rig.at(Z) < z) {
            rig.tick();
            assert!(rig.state().pause().is_none(), "{:?}", rig.state().message());
        }
        rig.state().actual_feed / rig.state().spindle_rpm
    };
    assert_near(feed_at(&mut rig, -40.0), 0.472, 0.05);
    assert_near(feed_at(&mut rig, -70.0), 0.370, 0.03);
    rig.press(Request::FeedOverride(150));
    assert_near(feed_at(&mut rig, -98.0), 0.472, 0.05);
}

#[test]
fn nothing_follows_the_load_until_it_is_switched_on_and_a_square_edge_never_decides_its_passes() {
    let mut rig = with_program(profile("lathe"), &cycle(3.0, 0.239), Dialect::Gost, &[]);
    assert_eq!(rig.refusal(Request::Cutting(CuttingRequest::Switch(Switch::Depth, true))), "load-needs-lead");
    assert_eq!(rig.refusal(Request::Cutting(CuttingRequest::Set(Figure::LeastDepth, 6.0))), "load-out-of-order");
    rig.press(Request::Cutting(CuttingRequest::Switch(Switch::Feed, true)));
    rig.press(Request::Cutting(CuttingRequest::Set(Figure::Force, 2000.0)));
    let rig = rig.restart(|_| ());
    assert!(!rig.state().cutting.is_on(Switch::Feed) && rig.state().cutting.law[Figure::Force] == 2000.0);
    let mut mill = Rig::ready(profile("mill"));
    assert_eq!(mill.refusal(Request::Cutting(CuttingRequest::Switch(Switch::Feed, true))), "load-lathes-only");
}

fn in_cut(switch: Switch) -> Rig {
    let mut rig = example(&[switch]);
    rig.press(Request::Start);
    while rig.at(Z) > -30.0 || rig.at(X) > 38.5 {
        rig.tick();
        assert!(rig.state().pause().is_none(), "{:?}", rig.state().message());
    }
    rig
}

#[test]
fn each_guard_holds_the_feed_and_start_goes_on() {
    for switch in [Switch::Feed, Switch::Depth] {
        for (fault, cure, code) in [
            (("hard", "-31 -34 2.5"), ("hard", "-31 -34 0.4"), "load-overload"),
            (("edge", "broken"), ("edge", "whole"), "load-check-tool"),
            (("device", "vfd=silent"), ("device", "vfd=heard"), "load-signal-lost"),
        ] {
            let mut rig = in_cut(switch);
            rig.fault(fault.0, fault.1);
            while rig.state().pause().is_none() {
                rig.tick();
                assert!(rig.at(Z) > -34.0, "{code}");
            }
            assert_eq!(rig.message(), code);
            rig.fault(cure.0, cure.1);
            rig.sleep(1.0);
            rig.assert_stands_still();
            rig.press(Request::Start);
            rig.sleep(20.0);
            assert!(rig.state().pause().is_none(), "{switch:?} {code}: {}", rig.message());
        }
    }
}

#[test]
fn a_blank_that_reaches_beyond_the_start_ends_the_run() {
    let mut rig = example(&[Switch::Depth]);
    rig.fault("blank", "80 20 96 140");
    rig.start_and_wait();
    assert!(["load-blank-too-large", "load-overload"].contains(&rig.message()), "{}", rig.message());
    assert!(rig.at(Z) > -25.0 && rig.state().word() != Word::Done);
}

#[test]
fn a_signal_slower_than_a_turn_leaves_the_passes_to_the_program() {
    let text = cycle(3.0, 0.239).replace("G96 S120", "G97 S1300");
    let mut rig = with_program(lathe(), &text, Dialect::Gost, &[Switch::Depth]);
    rig.press(Request::Start);
    rig.until(|state| state.message().is_some_and(|message| message.code == "load-signal-too-slow"));
    assert!(rig.state().cutting.live.is_none());
}

#[test]
fn l08_is_cut_by_load_to_its_contour() {
    let text = "N1 T1 S2 550 F0,2\nN2 X84 Z6 E\nN3 L08 A1 P3\nN4 X50\nN5 Z-30\nN6 X62 Z-38\nN7 Z-70\nN8 X84 Z-83 M17\nN9 M02\n";
    let sizes = |switches: &[Switch]| {
        let mut rig = with_program(lathe(), text, Dialect::R22, switches);
        rig.start_and_wait();
        rig.assert_done();
        let machine = rig.machine();
        (
            machine.toll().seconds_in_cut,
            (1..90).map(|z| machine.diameter_at(-f64::from(z)).unwrap()).collect::<Vec<_>>(),
        )
    };
    let ((fixed, expected), (seconds, found)) = (sizes(&[]), sizes(&[Switch::Depth]));
    found.iter().zip(expected).for_each(|(found, expected)| assert_near(*found, expected, 0.05));
    assert!(seconds < 0.7 * fixed, "{seconds} {fixed}");
}

#[test]
fn a_trial_cut_sets_the_material_factor() {
    let mut rig = example(&[Switch::Feed]);
    assert_eq!(rig.refusal(Request::Cutting(CuttingRequest::Calibrate(3.0))), "load-no-cut");
    rig.fault("hard", "0 -140 1.25");
    rig.press(Request::Start);
    while rig.at(Z) > -40.0 || rig.at(X) > 38.5 {
        rig.tick();
    }
    rig.press(Request::Reset);
    rig.until_idle();
    rig.press(Request::Cutting(CuttingRequest::Calibrate(3.0)));
    assert_near(rig.state().cutting.law[Figure::Material], 1.25, 0.06);
}

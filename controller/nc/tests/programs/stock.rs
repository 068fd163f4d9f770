//! The blank, cut along the path: its sizes, and what would crash.

use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use pult_model::Dialect;
use pult_model::blank::{Blank, Step};
use pult_model::tables::{Feature, Shape};
use pult_nc::stock::{Milled, Simulated, Stock, Turned, simulate};
use pult_nc::{Setup, Source};

use crate::support::*;

fn cut(setup: &Setup, blank: &Blank, text: &str) -> Simulated {
    let (report, route) = pult_nc::survey(&Source::from_text(text), Dialect::Iso, setup, &AtomicBool::new(false));
    assert!(report.ok(), "{text}: {:?}", report.problems);
    simulate(blank, &route, |_| ControlFlow::Continue(())).unwrap()
}

/// The frames begin at line 2.
fn turn(setup: &Setup, blank: &Blank, frames: &str) -> (Turned, Vec<String>) {
    let text = format!("G7 G18 G95 F0.2 T1 M6 G43 S600 M3\n{}\nM2", frames.replace(" | ", "\n"));
    let Simulated { stock: Stock::Turned(part), problems } = cut(setup, blank, &text) else { panic!() };
    (part, problems.iter().map(located).collect())
}

fn mill(setup: &Setup, frames: &str) -> (Milled, Vec<String>) {
    let text = format!("T1 M6 G43 S9000 M3 F500\n{}\nM2", frames.replace(" | ", "\n"));
    let Simulated { stock: Stock::Milled(part), problems } = cut(setup, &Blank::block([100.0, 70.0, 40.0]), &text)
    else {
        panic!()
    };
    (part, problems.iter().map(located).collect())
}

fn diameter(part: &Turned, z: f32) -> f32 {
    2.0 * part.rings_at(z).iter().map(|ring| ring[1]).fold(0.0, f32::max)
}

#[track_caller]
fn assert_size(found: f32, expected: f32) {
    assert!((found - expected).abs() <= 0.01, "{found}, not {expected}");
}

#[test]
fn turned_cylinders_cones_arcs_and_shoulders_are_true_to_a_hundredth() {
    let frames = "G0 X42.346 Z2 | G1 Z-20.123 | X46 Z-30 | G2 X50 Z-32 R2 | G0 X60 | Z2";
    let (part, problems) = turn(&machine("lathe"), &Blank::bar(50.0, 80.0), frames);
    assert_eq!(problems, [""; 0]);
    assert_size(diameter(&part, -10.0), 42.346);
    assert_size(diameter(&part, -25.0615), 44.173);
    assert_size(diameter(&part, -30.505), 50.0 - 2.0 * (4.0_f32 - 0.505 * 0.505).sqrt());
    assert_size(diameter(&part, -40.0), 50.0);
    let (part, _) = turn(&machine("lathe"), &Blank::bar(50.0, 80.0), "G0 X44 Z2 | G1 Z-33.337 | X52");
    assert_size(part.step_at(-10.0)[0], -33.337);
}

#[test]
fn a_nose_leaves_a_cone_too_large_unless_it_is_compensated() {
    let setup = with_tables("lathe", |tables| tables.tools.get_mut(&1).unwrap().diameter = 1.6);
    let cone = |code: &str| {
        let frames = format!("G0 X42 Z8 | {code} G1 Z2 | Z-10 | X50 Z-14 | X56 Z-17 | G40 G0 X70");
        diameter(&turn(&setup, &Blank::bar(50.0, 80.0), &frames).0, -12.005)
    };
    assert_size(cone("G42"), 46.01);
    assert_size(cone(""), 46.01 + 1.6 * (2.0 - 2.0_f32.sqrt()));
}

#[test]
fn a_blade_a_drill_a_bar_and_a_thread_leave_their_shapes() {
    let frames = "T2 M6 G43 M3 | G0 X32 Z-30 | G1 X22 | G0 X60 | Z10 | T7 M6 G43 M3 | G0 X0 | G1 Z-20 | G0 Z10 | \
        T6 M6 G43 M3 | G0 X13 Z2 | G1 Z-10 | X11 | G0 Z10 | X60 | T4 M6 G43 M3 | G0 X28 Z4 | G33 Z-26 K2 | G0 X60";
    let (part, problems) = turn(&machine("lathe"), &Blank::bar(30.0, 60.0), frames);
    assert_eq!(problems, [""; 0]);
    assert_size(diameter(&part, -28.5), 22.0);
    assert_eq!(part.step_at(-28.5).map(|z| (z * 100.0).round()), [-3000.0, -2700.0]);
    assert_size(2.0 * part.rings_at(-5.0)[0][0], 13.0);
    assert_size(2.0 * part.rings_at(-15.0)[0][0], 10.0);
    for turn in 1..10 {
        assert!(diameter(&part, -2.0 * turn as f32) < 28.03 && diameter(&part, 1.0 - 2.0 * turn as f32) == 30.0);
    }
}

#[test]
fn each_crash_on_a_lathe_is_told_at_its_frame() {
    let setup = with_tables("lathe", |tables| tables.tools.get_mut(&2).unwrap().form.set(Feature::Reach, 8.0));
    for (frames, expected) in [
        ("G0 X46 Z2 | Z-20", &["rapid-through-material 3:1"][..]),
        ("G0 X60 Z-20 | X40 Z5", &["rapid-through-material 3:1"]),
        ("G0 X46 Z2 | G1 Z-20 | G0 Z2 | X60", &[]),
        ("G0 X46 Z2 | G1 Z-20 | G0 Z2 | Z-19 | Z-21", &["rapid-through-material 6:1"]),
        ("G0 X46 Z2 | G1 Z-81", &["tool-in-chuck 3:1"]),
        ("G0 X46 Z2 | G1 Z-79.9", &[]),
        ("G0 X100 Z-90", &["tool-in-chuck 2:1"]),
        ("G0 X39 Z2 | G1 Z-20", &["cut-too-deep 3:1"]),
        ("G0 X40 Z2 | G1 Z-20 | X52", &[]),
        ("G0 X54 Z-6 | G1 X30", &["cut-too-deep 3:1"]),
        ("G0 X46 Z2 | M5 | G94 G1 Z1 F100 | Z-5", &["cut-with-spindle-stopped 5:1"]),
        ("T2 M6 G43 M3 | G0 X54 Z-30 | G1 X30", &["holder-in-material 4:1"]),
        ("T2 M6 G43 M3 | G0 X54 Z-30 | G1 X35", &[]),
        ("T2 M6 G43 M3 | G0 X54 Z-30 | G1 X35 | Z-40", &["cut-from-the-side 5:1"]),
        ("T2 M6 G43 M3 | G0 X54 Z-30 | G1 X45 | Z-40", &[]),
        ("T7 M6 G43 M3 | G0 X0 Z3 | G1 Z-30 | X20", &["cut-from-the-side 5:1"]),
        ("T7 M6 G43 M3 | G0 X20 Z3 | G1 Z-30", &["cut-from-the-side 4:1"]),
    ] {
        assert_eq!(turn(&setup, &Blank::bar(50.0, 80.0), frames).1, expected, "{frames}");
    }
}

#[test]
fn a_tube_and_a_forging_are_met_only_where_they_are() {
    let steps = vec![Step { diameter: 40.0, length: 20.0 }, Step { diameter: 70.0, length: 50.0 }];
    let blank = Blank::Round { steps, bore: 24.0, face: 1.0 };
    let problems = |frames| turn(&machine("lathe"), &blank, frames).1;
    assert_eq!(problems("G0 X42 Z5 | Z-19 | Z5 | T6 M6 G43 M3 | G0 X23 | Z-40 | Z5"), [""; 0]);
    assert_eq!(problems("G0 X42 Z5 | Z-21"), ["rapid-through-material 3:1"]);
    assert_eq!(problems("G0 X30 Z5 | Z0.5"), ["rapid-through-material 3:1"]);
}

#[test]
fn a_tool_of_no_known_shape_raises_no_alarm_and_says_so() {
    let setup = with_tables("lathe", |tables| tables.tools.get_mut(&1).unwrap().shape = Shape::Unknown);
    assert_eq!(
        turn(&setup, &Blank::bar(50.0, 80.0), "G0 X30 Z2 | G1 Z-20 | G0 Z-30").1,
        ["collisions-tool-unknown 3:1"]
    );
}

#[test]
fn a_milled_slot_and_a_ball_s_groove_are_true_to_a_cell() {
    let (part, problems) = mill(&machine("mill"), "G0 Z5 | X-5 Y20 | Z-3.25 | G1 X60 | G3 X80 Y40 R20");
    let cell = part.cell[0].max(part.cell[1]);
    assert!(problems.is_empty() && cell < 0.13);
    let on_arc = |radius: f32| [60.0 + radius * 0.6, 40.0 - radius * 0.8];
    for (by, height) in [(3.0 - cell, -3.25), (3.0 + cell, 0.0)] {
        for [x, y] in [[30.0, 20.0 + by], [30.0, 20.0 - by], [80.0, 40.0 + by], on_arc(20.0 + by), on_arc(20.0 - by)] {
            assert_size(part.height_at(x, y).unwrap(), height);
        }
    }
    let ball = with_tables("mill", |tables| tables.tools.get_mut(&1).unwrap().shape = Shape::BallMill);
    let (part, _) = mill(&ball, "G0 Z5 | X-5 Y20 | Z-3 | G1 X60");
    assert!((part.height_at(30.0, 21.8).unwrap() + 2.4).abs() < cell);
}

#[test]
fn each_crash_on_a_mill_is_told_at_its_frame() {
    let setup = with_tables("mill", |tables| tables.tools.get_mut(&1).unwrap().form.set(Feature::Reach, 5.0));
    for (frames, expected) in [
        ("Z-2 | X10", &["rapid-through-material 5:1"][..]),
        ("Z-2 | G1 X50 | G0 X-5 | X50", &[]),
        ("X20 | Z-0.2", &["rapid-through-material 5:1"]),
        ("Z-7 | G1 X0", &["cut-too-deep 5:1", "holder-in-material 4:1"]),
        ("Z-5.5 | G1 X20", &["holder-in-material 4:1", "holder-in-material 5:1"]),
        ("X-20 | Z-41", &["tool-in-table 5:1"]),
        ("M5 | G1 Z-2 | X10", &["cut-with-spindle-stopped 6:1"]),
    ] {
        let mut found = mill(&setup, &format!("G0 Z5 | X-5 Y20 | {frames}")).1;
        found.sort();
        assert_eq!(found, expected, "{frames}");
    }
}

#[test]
fn a_wall_may_be_skimmed_at_any_depth_and_a_drill_may_not_mill() {
    let wall = |y| mill(&machine("mill"), &format!("G0 Z5 | X-5 Y{y} | Z-15 | G1 X105")).1;
    assert_eq!((wall(-2.5), wall(-1.5)), (vec![], vec!["cut-too-deep 5:1".into()]));
    let setup = with_tables("mill", |tables| tables.tools.get_mut(&1).unwrap().shape = Shape::Drill);
    let groove = |z| mill(&setup, &format!("G0 Z5 | X20 Y20 | G1 Z{z} | X60")).1;
    assert_eq!((groove(-1.0), groove(-5.0)), (vec![], vec!["cut-from-the-side 5:1".into()]));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(8), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn going_over_a_cut_again_at_rapid_meets_nothing(
        points in prop::collection::vec((-5.0..105.0_f64, -5.0..75.0_f64, -5.0..1.0_f64), 1..5),
        shape in prop::sample::select(vec![Shape::EndMill, Shape::BallMill, Shape::Drill]),
    ) {
        let setup = with_tables("mill", |tables| tables.tools.get_mut(&1).unwrap().shape = shape);
        let way: String = points.iter().map(|(x, y, z)| format!("X{x:.3} Y{y:.3} Z{z:.3} | ")).collect();
        let frames = format!("G0 Z5 | X0 Y0 | G1 {way}G0 Z5 | X0 Y0 | {way}Z5");
        prop_assert!(mill(&setup, &frames).1.iter().all(|problem| problem.starts_with("cut-from-the-side")));
    }

    #[test]
    fn any_tool_on_any_way_only_takes_material_off(
        points in prop::collection::vec((-4.0..70.0_f64, -70.0..10.0_f64), 1..5),
        tool in 1..=8_u32,
        tip in 0..=9_u8,
        sizes in prop::array::uniform6(prop_oneof![Just(0.0), 0.001..150.0_f64]),
        nose in prop_oneof![Just(0.0), 0.0..30.0_f64],
    ) {
        let setup = with_tables("lathe", |tables| {
            let tool = tables.tools.get_mut(&tool).unwrap();
            (tool.tip, tool.diameter) = (tip, nose);
            Feature::ALL.into_iter().zip(sizes).for_each(|(feature, size)| tool.form.set(feature, size));
        });
        let way: Vec<_> = points.iter().map(|(x, z)| format!("G1 X{x:.3} Z{z:.3}")).collect();
        let (part, _) = turn(&setup, &Blank::bar(50.0, 60.0), &format!("T{tool} M6 G43 M3 | {}", way.join(" | ")));
        prop_assert!((0..60).all(|z| (0.0..=50.0).contains(&diameter(&part, -z as f32))));
    }
}

//! Whole parts, point by point.

use std::f64::consts::FRAC_1_SQRT_2;

use pult_model::tables::Shape;
use pult_model::{Axis, Dialect, Spindle};

use super::*;
use crate::support::listing;
use crate::write::{LATHE_DIALECTS, cuts, distance_to};

/// Ø20 with a chamfer, a fillet of 3 at its shoulder, Ø30, and a groove by a second tool.
pub fn shaft(dialect: Dialect) -> Shop {
    let mut shop = Shop::lathe(dialect);
    shop.rapid(34.0, 2.0).cut(30.004, 2.0).cut(30.004, -40.0).cut(34.0, -40.0).rapid(34.0, 2.0);
    shop.cut(26.0, 2.0).cut(26.0, -20.0).cut(31.0, -20.0).rapid(31.0, 2.0);
    shop.cut(13.0, 2.0).cut(20.0, -1.5).cut(20.0, -17.0);
    shop.arc(xz(26.0 - 6.0 * FRAC_1_SQRT_2, -17.0 - 3.0 * FRAC_1_SQRT_2), xz(26.0, -20.0)).unwrap();
    shop.cut(34.0, -20.0).go(xz(100.0, 15.0)).with(Lesson::tool_change).unwrap();
    (shop.setup.spindle, shop.feed) = (turning(400.0), Some(Rate::PerRevolution(0.05)));
    shop.tool(2).rapid(32.0, -30.0).cut(24.0, -30.0);
    shop
}

#[test]
fn a_shaft_is_replayed_to_size_in_each_dialect() {
    for dialect in LATHE_DIALECTS {
        let shop = shaft(dialect);
        let text = shop.finish();
        let (lines, rates): (Vec<_>, Vec<_>) = cuts(&shop.home, &text).into_iter().unzip();
        let fillet = xz(26.0 - 6.0 * 0.8, -17.0 - 3.0 * 0.6);
        for point in [xz(30.004, -35.0), xz(17.0, 0.0), xz(20.0, -9.0), fillet, xz(29.0, -20.0), xz(24.0, -30.0)] {
            assert!(distance_to(point.0, &lines) <= 0.0025, "{point:?} {text}");
        }
        assert_eq!(rates[rates.len() - 2..], [0.2, 0.05].map(Rate::PerRevolution));
        let all = listing(&shop.home, &text).join("; ");
        let change = if dialect == Dialect::R22 { "rapid 118.6 18.7; Tool(2)" } else { "rapid 100 15; " };
        assert!(all.contains(change) && all.contains("Cw 400"), "{all}");
        assert!(shop.path().ends_with("-30; rapid 32 -30; feed 24 -30; rapid 117.2 -30; rapid 117.2 17.4"), "{all}");
    }
}

#[test]
fn the_listing_grows_and_names_the_line_of_each_point() {
    let mut shop = Shop::lathe(Dialect::R22);
    shop.rapid(34.0, 2.0).cut(34.0, -9.0);
    let listing = shop.lesson.listing(&shop.setup).unwrap();
    assert_eq!(listing.text, "N001 T1\nN002 S2 800 M08\nN003 Z2 E\nN004 X34 E\nN005 Z-9 F0,2\n");
    assert_eq!(listing.points.iter().map(|point| point.line).collect::<Vec<_>>(), [4, 5]);
    let last = listing.path.last().unwrap();
    assert!(!last.is_rapid && (last.point - xz(34.0, -9.0)).length() < 1e-9);
}

#[test]
fn a_bolt_pattern_and_a_slot_are_replayed_on_the_mill() {
    for dialect in [Dialect::Iso, Dialect::Fanuc, Dialect::Gost] {
        let mut shop = Shop::new("mill", dialect);
        for (x, y) in [(20.0, 0.0), (-10.0, 17.321), (-10.0, -17.321)] {
            shop.go(xyz(x, y, 5.0)).with(Lesson::rapid).unwrap();
            shop.go(xyz(x, y, -6.0)).with(Lesson::feed).unwrap();
            shop.go(xyz(x, y, 5.0)).with(Lesson::rapid).unwrap();
        }
        shop.tool(2).go(xyz(0.0, -5.0, 3.0)).with(Lesson::rapid).unwrap();
        shop.go(xyz(0.0, -5.0, -1.0)).with(Lesson::feed).unwrap();
        shop.go(xyz(30.0, -5.0, -1.0)).with(Lesson::feed).unwrap();
        assert_eq!(refusal(shop.arc(xyz(35.0, 0.0, -2.0), xyz(30.0, 5.0, -1.0))), "lesson-arc-off-plane");
        assert_eq!(refusal(shop.arc(xyz(30.0, 0.0, -1.0), xyz(30.0, 5.0, -1.0))), "lesson-arc-straight");
        shop.arc(xyz(35.0, 0.0, -1.0), xyz(30.0, 5.0, -1.0)).unwrap();
        shop.replays("rapid 0 0 5; rapid 20 0 5; feed 20 0 -6; rapid 20 0 5; rapid -10 17.321 5; feed -10 17.321 -6");
        shop.replays(
            "rapid 0 -5 5; rapid 0 -5 3; feed 0 -5 -1; feed 30 -5 -1; arc 30 5 -1 about 30 0 -1 turns 1; rapid 30 5 5",
        );
    }
}

#[test]
fn a_boring_bar_leaves_an_undercut_before_it_leaves_the_hole() {
    for dialect in LATHE_DIALECTS {
        let mut shop = Shop::lathe(dialect);
        shop.tool(8).rapid(18.0, 3.0).rapid(18.0, -20.0).cut(26.0, -20.0).cut(26.0, -21.0);
        shop.replays("rapid 18 9.6; rapid 18 3; rapid 18 -20");
        shop.replays("feed 26 -21; rapid 18 -21; rapid 18 9.6; rapid 108.8 9.6");
    }
}

#[test]
fn work_that_is_larger_than_the_start_point_is_gone_round() {
    for dialect in LATHE_DIALECTS {
        let mut shop = Shop::lathe(dialect);
        shop.rapid(150.0, 2.0).cut(150.0, -20.0);
        shop.replays("feed 150 -20; rapid 154 -20; rapid 154 18.7; rapid 118.6 18.7");
    }
}

#[test]
fn what_cannot_be_known_is_refused_and_changes_nothing() {
    let mut shop = Shop::lathe(Dialect::Iso);
    assert_eq!(refusal(shop.lesson.finish(&shop.setup)), "lesson-empty");
    assert_eq!(refusal(shop.with(Lesson::feed)), "lesson-place-unknown");
    let before = shop.rapid(30.0, 2.0).lesson.clone();
    assert_eq!(refusal(shop.with(Lesson::feed)), "lesson-same-point");
    assert_eq!(refusal(shop.clone().tool(3).go(xz(9.0, 0.0)).with(Lesson::feed)), "lesson-place-unknown");
    shop.feed = None;
    assert_eq!(refusal(shop.go(xz(30.0, -5.0)).with(Lesson::feed)), "lesson-no-feed");
    assert_eq!(shop.lesson, before);
    Arc::make_mut(&mut shop.setup.tables).tools.get_mut(&1).unwrap().shape = Shape::Unknown;
    assert_eq!(refusal(shop.lesson.finish(&shop.setup)), "lesson-side-unknown");
}

#[test]
fn the_spindle_stops_only_when_the_tool_is_out() {
    let mut shop = Shop::lathe(Dialect::Fanuc);
    shop.rapid(30.0, 2.0).setup.spindle = Spindle::default();
    shop.cut(30.0, -5.0).rapid(40.0, -5.0).setup.spindle = turning(500.0);
    shop.cut(28.0, -5.0);
    let all = listing(&shop.home, &shop.finish()).join("; ");
    assert!(all.contains("rapid 30 2; feed 30 -5; rapid 40 -5; spindle off; Cw 500; feed 28 -5"), "{all}");
}

#[test]
fn a_constant_cutting_speed_is_replayed_and_ended() {
    for (dialect, on, off) in [
        (Dialect::Iso, "G96 D900 S100 M3", "G97 S950"),
        (Dialect::Fanuc, "G96 S100 M03", "G97 S950"),
        (Dialect::Gost, "G96 S100 M03", "G97 S1500"),
        (Dialect::R22, "S2 398 G10", "S3 950 G11"),
    ] {
        let mut shop = Shop::lathe(dialect);
        shop.go(xz(80.0, 2.0)).run(on).rapid(80.0, 2.0).cut(50.0, 2.0).cut(50.0, -9.0);
        let fixed = shop.run(off).cut(60.0, -9.0).setup.spindle.rpm;
        let (mut spindle, mut speeds) = (Spindle::default(), Vec::new());
        for step in crate::support::steps(&shop.home, &shop.finish()) {
            match step.command {
                Command::Spindle(new) => spindle = new,
                Command::Move(cut) if cut.rate != Rate::Rapid => speeds.push(spindle.rpm_for(&cut).round()),
                _ => {}
            }
        }
        assert_eq!(speeds, [398.0, 637.0, fixed], "{}", shop.finish());
    }
}

#[test]
fn a_slanting_rapid_goes_round_the_work_and_only_then() {
    for dialect in LATHE_DIALECTS {
        let mut shop = Shop::lathe(dialect);
        shop.rapid(30.0, 2.0).cut(30.0, -20.0).rapid(26.0, 2.0).cut(26.0, -10.0).rapid(28.0, 2.0);
        shop.replays("feed 30 -20; rapid 118.6 -20; rapid 118.6 2; rapid 28 2; feed 26 2; feed 26 -10; rapid 28 2");
        shop.tool(2).rapid(52.0, -20.0).cut(20.0, -20.0).rapid(110.0, 15.0);
        shop.replays("feed 20 -20; rapid 117.2 -20; rapid 117.2 15");
        shop.tool(8).rapid(22.0, 2.0).cut(22.0, -20.0).rapid(20.0, -20.0).rapid(100.0, 9.0);
        shop.replays("rapid 20 -20; rapid 20 15; rapid 100 15");
    }
    let mut shop = Shop::new("mill", Dialect::Iso);
    shop.go(xyz(0.0, 0.0, 4.0)).with(Lesson::rapid).unwrap();
    for (cut, rapid) in [(xyz(0.0, 0.0, -3.0), xyz(0.0, 0.0, 4.0)), (xyz(9.0, 0.0, -3.0), xyz(50.0, 50.0, 5.0))] {
        shop.go(cut).with(Lesson::feed).unwrap();
        shop.go(rapid).with(Lesson::rapid).unwrap();
    }
    shop.replays("feed 9 0 -3; rapid 9 0 5; rapid 50 50 5");
}

#[test]
fn a_longer_tool_crosses_within_its_own_travel() {
    let mut shop = Shop::new("mill", Dialect::Iso);
    Arc::make_mut(&mut shop.setup.tables).tools.entry(2).or_default().wear[Axis::Z] = 25.0;
    shop.home.tables = shop.setup.tables.clone();
    shop.go(xyz(0.0, 0.0, 0.0)).setup.position[Axis::Z] = 0.0;
    shop.with(Lesson::rapid).unwrap();
    shop.go(xyz(0.0, 0.0, -3.0)).with(Lesson::feed).unwrap();
    shop.tool(2).go(xyz(9.0, 0.0, 4.0)).with(Lesson::rapid).unwrap();
    shop.go(xyz(9.0, 0.0, -3.0)).with(Lesson::feed).unwrap();
    shop.replays("rapid 9 0 4; feed 9 0 -3");
}

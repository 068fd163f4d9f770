//! Undo, measured sizes, repeated passes, and changes of the tables.

use pult_model::Axis;
use pult_nc::teach::Keep;

use super::parts::shaft;
use super::*;

#[test]
fn each_action_is_undone_in_turn_even_after_a_power_cut() {
    let mut shop = Shop::lathe(Dialect::Gost);
    let actions: [fn(&mut Shop); 7] = [
        |shop| _ = shop.rapid(30.0, 2.0),
        |shop| _ = shop.cut(30.0, -9.0),
        |shop| _ = shop.rapid(32.0, -9.0),
        |shop| _ = shop.rapid(32.0, 2.0),
        |shop| shop.lesson.set_size(1, Axis::X, 14.9, &shop.setup).unwrap(),
        |shop| shop.lesson.repeat(Axis::X, 10.0, 2.0, &shop.setup).unwrap(),
        |shop| shop.keep("G00 U4.").unwrap(),
    ];
    let mut earlier = Vec::new();
    for action in actions {
        earlier.push(shop.lesson.clone());
        action(&mut shop);
    }
    let mut lesson = Lesson::from_toml(&shop.lesson.to_toml().unwrap()).unwrap();
    while let Some(expected) = earlier.pop() {
        lesson.undo().unwrap();
        assert_eq!(lesson, expected);
    }
    assert_eq!(refusal(lesson.undo()), "lesson-nothing-to-undo");
    assert_eq!(refusal(Lesson::from_toml("version = 2\nnew = true")), pult_model::problem::file::version(2, 1).code);
    assert_eq!(refusal(Lesson::from_toml(&shop.lesson.to_toml().unwrap().replace("-9.0", "nan"))), "lesson-damaged");
}

#[test]
fn a_measured_size_moves_the_whole_cylinder_and_keeps_the_radius() {
    let mut shop = shaft(Dialect::Iso);
    shop.lesson.set_size(11, Axis::X, 10.02, &shop.setup).unwrap();
    shop.replays("feed 13 2; feed 20.04 -1.5; feed 20.04 -17; arc 26 -20 about 26.04 -17");
    assert_eq!(refusal(shop.lesson.set_size(11, Axis::X, 7.0, &shop.setup)), "lesson-size-breaks-arc");
    assert_eq!(refusal(shop.lesson.set_size(6, Axis::X, 15.6, &shop.setup)), "lesson-size-passes");
    assert_eq!(refusal(shop.lesson.set_size(99, Axis::X, 7.0, &shop.setup)), "lesson-no-point");
}

#[test]
fn a_pass_is_repeated_outside_inside_and_across_the_face() {
    let mut shop = Shop::lathe(Dialect::Nc31);
    shop.rapid(42.0, 2.0).cut(38.0, 2.0).cut(38.0, -30.0).cut(41.0, -30.0).rapid(41.0, 2.0);
    assert_eq!(refusal(shop.lesson.repeat(Axis::X, 19.5, 2.0, &shop.setup)), "lesson-size-reached");
    assert_eq!(refusal(shop.lesson.repeat(Axis::X, 30.0, 2.0, &shop.setup)), "lesson-no-pass");
    shop.lesson.repeat(Axis::X, 15.5, 2.0, &shop.setup).unwrap();
    shop.replays(
        "feed 34 2; feed 34 -30; feed 41 -30; rapid 41 2; rapid 36 2; feed 31 2; feed 31 -30; feed 41 -30; rapid 41 2",
    );

    let mut shop = Shop::lathe(Dialect::R22);
    shop.tool(6).rapid(20.0, 2.0).cut(20.0, -15.0).rapid(19.0, -15.0).rapid(19.0, 2.4);
    shop.lesson.repeat(Axis::X, 11.5, 1.0, &shop.setup).unwrap();
    shop.replays("feed 19 2; feed 22 2; feed 22 -15; rapid 19 -15; rapid 19 2; feed 23 2; feed 23 -15; rapid 19 -15");

    let mut shop = Shop::lathe(Dialect::Fanuc);
    shop.rapid(44.0, 3.0).cut(0.0, 3.0).rapid(0.0, 4.0).rapid(44.0, 4.0);
    shop.lesson.repeat(Axis::Z, 0.0, 1.5, &shop.setup).unwrap();
    shop.replays("feed 44 1.5; feed 0 1.5; rapid 0 4; rapid 44 4; feed 44 0; feed 0 0; rapid 0 4");
}

#[test]
fn a_changed_offset_is_refused_until_the_operator_says_what_stays() {
    for (keep, diameter) in [(Keep::Places, 30.2), (Keep::Figures, 30.0)] {
        let mut shop = Shop::lathe(Dialect::Iso);
        shop.rapid(30.0, 2.0).cut(30.0, -9.0);
        Arc::make_mut(&mut shop.setup.tables).tools.get_mut(&1).unwrap().wear[Axis::X] = -0.1;
        shop.home.tables = shop.setup.tables.clone();
        assert_eq!(refusal(shop.go(xz(34.0, -9.0)).with(Lesson::feed)), "lesson-offset-changed");
        assert_eq!(refusal(shop.lesson.finish(&shop.setup)), "lesson-offset-changed");
        shop.lesson.settle(keep, &shop.setup).unwrap();
        shop.cut(34.0, -9.0).replays(&format!("rapid {diameter} 2; feed {diameter} -9; feed 34 -9"));
        Arc::make_mut(&mut shop.setup.tables).shifts[0].set(Axis::Z, -100.0);
        assert_eq!(shop.lesson.disagreement(&shop.setup).unwrap().code, "lesson-zero-changed");
    }
}

#[test]
fn another_zero_shift_is_come_to_from_above() {
    let mut shop = Shop::new("mill", Dialect::Fanuc);
    Arc::make_mut(&mut shop.setup.tables).shifts[1].set(Axis::X, -200.0);
    shop.home.tables = shop.setup.tables.clone();
    for shift in ["G54", "G55"] {
        shop.run(shift).go(xyz(0.0, 0.0, 4.0)).with(Lesson::rapid).unwrap();
        shop.go(xyz(0.0, 0.0, -3.0)).with(Lesson::feed).unwrap();
    }
    shop.replays("feed 0 0 -3; rapid 0 0 4; rapid 0 0 4; feed 0 0 -3");
    assert!(shop.finish().contains("G55"));
    assert_eq!(refusal(shop.run("G52 X5.").with(Lesson::rapid)), "lesson-own-shift");
}

#[test]
fn a_measured_size_holds_until_its_axis_moves() {
    let mut shop = Shop::lathe(Dialect::Iso);
    shop.rapid(30.0, 2.0).cut(30.0, -20.0);
    shop.lesson.set_size(1, Axis::X, 14.9, &shop.setup).unwrap();
    shop.cut(30.0, -25.0).cut(30.0, -30.0);
    shop.lesson.set_size(3, Axis::Z, -30.3, &shop.setup).unwrap();
    shop.cut(52.0, -30.0).rapid(52.0, 2.0).rapid(30.0, 2.0);
    shop.replays("feed 29.8 -20; feed 29.8 -25; feed 29.8 -30.3; feed 52 -30.3; rapid 52 2; rapid 30 2");
}

#[test]
fn a_repeated_plunge_widens_a_groove() {
    let mut shop = Shop::lathe(Dialect::Fanuc);
    shop.tool(2).rapid(52.0, -12.0).cut(40.0, -12.0).rapid(52.0, -12.0);
    shop.lesson.repeat(Axis::Z, -16.0, 2.5, &shop.setup).unwrap();
    shop.replays("rapid 52 -12; feed 52 -14.5; feed 40 -14.5; rapid 52 -14.5; feed 52 -16; feed 40 -16; rapid 52 -16");
}

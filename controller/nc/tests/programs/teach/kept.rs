//! Frames from manual input.

use super::*;

#[test]
fn a_cycle_is_kept_and_begins_where_it_began() {
    for (dialect, cycle) in [
        (Dialect::R22, "N5 L03 W-20 F0,3"),
        (Dialect::Nc31, "F30 G70*X3000*Z-1800"),
        (Dialect::Fanuc, "G90 X30. Z-18. F0.3"),
        (Dialect::Gost, "G95 G82 X30. Z-18. D5. H0. F0.3"),
    ] {
        let mut shop = Shop::lathe(dialect);
        shop.go(xz(if dialect == Dialect::R22 { 30.0 } else { 34.0 }, 2.0)).keep(cycle).unwrap();
        shop.rapid(20.0, 2.0).cut(20.0, -3.0);
        shop.replays("feed 30 -18");
        shop.replays("rapid 20 2; feed 20 -3");
    }
}

#[test]
fn a_frame_keeps_the_modes_that_it_ran_in_and_leaves_none_to_the_next() {
    let mut shop = Shop::lathe(Dialect::Iso);
    shop.rapid(40.0, 2.0).run("G20 G91 G8 G1 F4");
    shop.keep("X-0.1 Z-0.5").unwrap();
    shop.keep("G4 P1").unwrap();
    shop.cut(50.0, -20.0).replays("rapid 40 2; feed 34.92 -10.7; feed 50 -20");
    // The operator has jogged since: the way there is not a straight rapid.
    shop.go(xz(30.0, -40.0)).keep("Z-0.1").unwrap();
    shop.replays("feed 50 -20; rapid 118.6 -20; rapid 118.6 -40; rapid 32 -40; feed 30 -40; feed 30 -42.54");
}

#[test]
fn a_hole_cycle_goes_on_from_frame_to_frame() {
    for dialect in [Dialect::Iso, Dialect::Fanuc, Dialect::Gost] {
        let mut shop = Shop::new("mill", dialect);
        shop.run("G43 H1").go(xyz(0.0, 0.0, 9.0));
        let mut forgetful = shop.clone();
        for text in ["G98 G81 X20. Y0. Z-6. R2. F90.", "X-20.", "X0. Y20."] {
            shop.keep(text).unwrap();
        }
        shop.go(xyz(5.0, 5.0, 9.0)).with(Lesson::rapid).unwrap();
        shop.replays(
            "feed -20 0 -6; rapid -20 0 9; rapid 0 20 9; rapid 0 20 2; feed 0 20 -6; rapid 0 20 9; rapid 5 5 9",
        );
        assert!(forgetful.run("G98 G81 X20. Y0. Z-6. R2. F90.").keep("X-20.").is_err());
    }
}

#[test]
fn what_the_program_would_not_repeat_is_refused() {
    let mut shop = Shop::lathe(Dialect::Iso);
    shop.rapid(40.0, 2.0).run("#1 = 7");
    for text in ["G0 Z#1", "M2", "G10 L2 P2 Z0", "G49", ""] {
        assert_eq!(refusal(shop.clone().keep(text)), "lesson-cannot-keep", "{text}");
    }
    assert_eq!(refusal(shop.clone().keep("T2 M6 G0 X50")), "lesson-tool-with-move");
    shop.go(xz(90.0, 9.0)).keep("T2 M6").unwrap();
    shop.rapid(30.0, -9.0).replays("rapid 90 9; rapid 117.2 7.7; rapid 117.2 -9; rapid 30 -9");
}

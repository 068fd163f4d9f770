//! The lathe cycles.

use super::*;

/// The ends of the cuts alone.
fn cuts(frames: &str) -> String {
    let path = path(&lathe(), frames);
    path.split("; ").filter(|step| !step.starts_with("rapid")).collect::<Vec<_>>().join("; ").replace("feed ", "")
}

#[test]
fn g82_turns_a_step_and_its_cone() {
    assert_paths(
        &lathe(),
        &[(
            "X62 Z-15 | G82 X30. Z-55. R60. L-80. D5. H1.",
            "rapid 62 -15; rapid 52 -15; feed 52 -70.667; rapid 54 -70.667; rapid 54 -15; \
             rapid 42 -15; feed 42 -62.333; rapid 44 -62.333; rapid 44 -15; \
             rapid 32 -15; feed 32 -54; rapid 34 -54; rapid 34 -15; \
             rapid 30 -15; feed 30 -55; feed 60 -80; feed 62 -80; rapid 62 -15",
        )],
    );
    assert_eq!(cuts("X40 Z2 | G82 X30 Z-10 D4 H0"), "32 -10; 30 -10; 30 -10; 40 -10");
    assert_eq!(cuts("X20 Z2 | G82 X30 Z-10 D4 H0.5"), "28 -9.5; 29 -9.5; 30 -10; 20 -10");
    assert_eq!(cuts("X31 Z2 | G82 X30 Z-10 D4 H1"), "30 -10; 31 -10");
    assert_eq!(cuts("X40 Z2 | G82 X30 Z-0.5 D4 H3"), "30 -0.5; 40 -0.5");
    assert_eq!(cuts("X40 Z0 | G82 X30 Z0 R40 L-5 D2"), "36 -3; 32 -1; 40 -5");
    assert_eq!(cuts("X74.5 Z0 | G82 X60 Z-4.75 R61 L-7.25 D0.25 H7"), "60 -4.75; 61 -7.25; 74.5 -7.25");
}

#[test]
fn g75_faces_a_step() {
    let wanted = "rapid 82 0; rapid 82 -4; feed 31 -4; rapid 31 -3; rapid 82 -3; \
                  rapid 82 -8; feed 31 -8; rapid 31 -7; rapid 82 -7; \
                  rapid 82 -9.5; feed 31 -9.5; rapid 31 -8.5; rapid 82 -8.5; \
                  rapid 82 -10; feed 30 -10; feed 30 0; rapid 82 0";
    assert_paths(
        &lathe(),
        &[("X82 Z0 | G75 X30 Z-10 K4 H0.5 F0.2", wanted), ("X82 Z0 | G75 U-26 W-10 K4 H0.5", wanted)],
    );
}

#[test]
fn g71_and_g72_rough_to_a_contour_and_g70_finishes_it() {
    let frames = "X40 Z2 | G71 P1 Q3 U0.5 W0.2 D4 | N1 G00 X20 | N2 G01 Z-10 B-2 F50 | N3 X40 | G70 P1 Q3";
    assert_eq!(cuts(frames), "32 -9.8; 24 -9.3; 21 -7.8; 25 -9.8; 41 -9.8; 20 -8; 24 -10; 40 -10");
    assert!(path(&lathe(), frames).ends_with("feed 40 -10; rapid 40 2"));
    let feeds = support::moves(&lathe(), &program(frames)).into_iter().filter_map(|travel| travel.rate.per_minute(1.0));
    assert_eq!(feeds.collect::<Vec<_>>(), [100.0, 100.0, 100.0, 100.0, 100.0, 50.0, 50.0, 50.0]);
    assert_eq!(cuts("X40 Z0 | G72 P1 Q3 D4 | N1 G00 Z-6 | G01 X20 | N3 Z0"), "20 -4; 20 -6; 20 0");
}

#[test]
fn g73_cuts_copies_of_the_contour() {
    let frames = "X60 Z9 | G73 P1 Q2 I4 K2 U1 W1 D3 | N1 G00 X20 Z0 | N2 G01 X30 Z-10";
    assert_eq!(cuts(frames), "40 -7; 36 -8; 32 -9");
    assert!(path(&lathe(), frames).ends_with("rapid 60 9"));
}

#[test]
fn a_mirrored_cycle_is_mirrored_once() {
    let setup = machine_with("lathe", "mirror = { 21 = \"x\" }");
    let frames = "X40 Z2 | G71 P1 Q2 D6 | N1 G00 X20 | N2 G01 X40 Z-8";
    assert_eq!(
        path(&setup, &format!("M21 {frames}")),
        path(&lathe(), frames).replace("rapid ", "rapid -").replace("feed ", "feed -")
    );
}

#[test]
fn threads_are_cut_in_even_passes() {
    assert_eq!(
        cuts("X64 Z-8 | G76 X57.504 Z-105. K6. H3.248 D.8 A4."),
        "62.4 -105; 60.8 -105; 59.2 -105; 57.6 -105; 57.504 -105"
    );
    assert_paths(
        &lathe(),
        &[
            (
                "X30 Z5 | G76 X18 Z-20 K2 H1 D1 A3",
                "rapid 30 5; rapid 24 5; rapid 18 5; feed 18 -20; rapid 24 -20; rapid 24 5; rapid 30 5",
            ),
            (
                "X30 Z5 | G84 X40 Z-20 K2 L44 H2 D2 A1",
                "rapid 30 5; rapid 38 5; rapid 44 5; feed 40 -20; rapid 34 -20; rapid 38 5; rapid 30 5",
            ),
        ],
    );
}

#[test]
fn g86_and_g87_end_a_diameter_in_a_corner() {
    assert_eq!(cuts("X40 Z0 | G86 X40 Z-110 R+10 D1 H6"), "48 -103; 40 -99; 40 -100; 60 -110");
    assert_eq!(cuts("X50 Z0 | G87 X40 Z-20 R2 D0 H9"), "40 -18; 40 -18; arc 44 -20 about 44 -18 turns -1; 50 -20");
    assert_eq!(
        cuts("X42 Z0 | G86 X40 Z-20 R-3 D0.5 H2"),
        "40 -20; 42 -17; 36 -20; 41 -17; 35 -20; 40 -17; 34 -20; 46 -20"
    );
    assert_eq!(cuts("X30 Z0 | G86 X40 Z-20 R-3 H4"), "38 -18; 40 -17; 40 -17; 34 -20; 30 -20");
    assert!(path(&lathe(), "X40 Z0 | G86 X40 Z-20 R3 H2").ends_with("feed 46 -20; rapid 46 0; rapid 40 0"));
}

#[test]
fn g65_cuts_grooves() {
    assert_eq!(listing(&lathe(), "#3005=0 | G65 X100"), "feed 100 20; rapid 120 20");
    assert_eq!(
        listing(&lathe(), "#3002=2000 #3005=1000 | G65 U8 I5"),
        "feed 110 20; rapid 114 20; feed 104 20; dwell 1; rapid 120 20"
    );
    assert_eq!(cuts("G65 X100 W-25 K9"), "100 20; 100 11; 100 2; 100 -5");
    assert!(path(&lathe(), "G65 X100 W-25 K9").ends_with("rapid 120 -5; rapid 120 20"));
}

#[test]
fn a_cycle_that_makes_no_sense_is_refused() {
    assert_problems(
        &lathe(),
        &[
            ("G82 X30 Z-9 D0", "value-out-of-range 2:13"),
            ("G82 X30 Z-9 D1 H-1", "value-out-of-range 2:16"),
            ("G82 X30 Z-9 R40 D1", "word-missing 2:1"),
            ("G82 X30 Z-9 R40 L-5 D1", "contour-reverses 2:1"),
            ("G75 X120 Z0 K1", "gost-cycle-without-stock 2:1"),
            ("G42 | G75 X30 Z0 K1", "not-under-compensation 3:1"),
            ("G71 P1 Q3 D2 | N1 X20 | G01 X30 Z0 | N3 X20 Z-9", "contour-reverses 5:4"),
            ("G71 P1 Q3 D2 | N1 X20 | T0202 | N3 G01 Z-9", "gost-not-in-contour 4:1"),
            ("G76 X18 Z-9 K2 D1", "word-missing 2:1"),
            ("G86 X120 Z0 R-2 H1", "gost-corner-side-assumed 2:1"),
        ],
    );
}

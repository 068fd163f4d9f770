//! The simulation and load control, by finger.

use crate::bench::{Bench, REFERENCE};
use crate::layout::check_tour;

fn steps(text: &str) -> String {
    [REFERENCE, "tap mode-auto\n", &text.replace("; ", "\n"), "\n"].concat()
}

fn figures(all: &str) -> String {
    all.split(' ').map(|figure| format!("type {figure}\ntap pad-enter")).collect::<Vec<_>>().join("\n")
}

#[test]
fn the_pages_of_the_part_and_the_load_fit() {
    let both = "tap view-part; tap part-play; list; tap part-blank; list; tap dialog-cancel; tap view-run; tap view-load; list; \
        tap load-tools; tap tool-life; list; tap dialog-cancel; tap mode-offsets; tap page-sizes; list";
    let lathe = "tap mode-auto; tap view-part; tap part-blank; tap blank-forging; list; tap dialog-cancel; tap view-run; \
        tap view-load; tap figure-force; list";
    check_tour("lathe", &steps(&format!("{both}; {lathe}")));
    check_tour("mill", &steps(both));
}

#[test]
fn a_part_is_played_measured_and_turned_about_with_no_motion() {
    for (language, diameter) in [("en", "Ø42.00"), ("ru", "Ø42,00")] {
        let screens = Bench::new(&format!("--lang {language}")).play(&steps(
            "list; tap view-part; tap part-path; press page-graphics; slide page-graphics 0 0; release page-graphics; list; \
             press page-graphics; slide page-graphics 60 40; release page-graphics; tap page-graphics; list; \
             tap part-start; tap part-step; tap part-step; tap part-step; list; tap part-play; sleep 4000; tap part-play; list; \
             tap part-slider; list",
        ));
        let info = |screen: usize| screens[screen].get("work-info").text.clone();
        assert!(info(1).starts_with('Ø') && info(2).starts_with(diameter), "{} {}", info(1), info(2));
        assert!(
            info(3).contains("N002") && info(4).contains("N007") && info(5).contains("01:10 / 02:21"),
            "{} {}",
            info(3),
            info(4)
        );
        assert_eq!(screens[5].get("position-z").text, screens[0].get("position-z").text);
    }
}

#[test]
fn a_blank_that_is_too_short_refuses_start_and_none_says_that_nothing_was_checked() {
    let screens = Bench::new("--lang en").play(&steps(&format!(
        "tap view-part; tap part-blank; tap blank-bar; {}; tap view-run; tap cycle-start; expect state READY; list; \
         tap view-part; tap part-blank; tap blank-none; tap view-run; list",
        figures("50 60 0")
    )));
    assert!(screens[0].get("problem-1").text.contains("T1 runs into the chuck"));
    assert_eq!(screens[1].get("verdict").text, "No errors; collisions not checked");
}

#[test]
fn a_cycle_is_cut_by_load_and_a_tool_is_given_a_life() {
    let bench = Bench::new("--lang ru --program a.nc").with_file("a.nc", include_str!("forging.nc"));
    let bench = bench.with_file("a.nc.toml", include_str!("forging.nc.toml"));
    let shots = bench.path("load.png");
    let scenario = include_str!("load-picture.txt").replace("docs/pictures/load.png", &shots.to_string_lossy());
    let more = format!("list\nwait state ИСПОЛНЕНО\ntap load-tools\ntap tool-life\n{}\nlist\n", figures("30 0 3"));
    let screens = bench.play(&(scenario + &more));
    assert!(screens[0].get("work-info").text.contains("Проход") && shots.is_file());
    assert!(screens[1].get("tool-renew").enabled);
    assert!(
        std::fs::read_to_string(bench.path("data/machines/lathe.virtual/cutting.toml")).unwrap().contains("sister = 3")
    );
}

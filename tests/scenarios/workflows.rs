use crate::bench::{Bench, REFERENCE};

#[test]
fn the_first_run_makes_a_part_on_each_machine_in_each_language() {
    for machine in ["lathe", "mill", "mill4"] {
        Bench::new(&format!("--machine {machine} --lang ru")).play(include_str!("first-run-ru.txt"));
        Bench::new(&format!("--machine {machine} --lang en")).play(include_str!("first-run-en.txt"));
    }
}

#[test]
fn manual_input_is_checked_run_and_recalled() {
    Bench::new("--lang ru").play(include_str!("mdi.txt"));
}

#[test]
fn a_mill_is_set_up_by_hand() {
    Bench::new("--machine mill --lang en").play(include_str!("set-up.txt"));
}

#[test]
fn a_tool_is_changed_only_by_start() {
    Bench::new("--lang en").play(include_str!("tool.txt"));
}

#[test]
fn a_run_is_stepped_held_and_resumed() {
    let bench = Bench::new("--machine mill --lang en --program steps.nc");
    bench.with_file("steps.nc", include_str!("steps.nc")).play(include_str!("run.txt"));
}

#[test]
fn there_is_a_way_out_of_a_hard_limit() {
    Bench::new("--machine mill --lang en").play(include_str!("limit.txt"));
}

#[test]
fn the_picture_of_the_readme_can_be_made() {
    let bench = Bench::new("--lang ru").with_file("docs/pictures/auto.png", "");
    bench.play(include_str!("picture.txt"));
    let picture = tiny_skia::Pixmap::load_png(bench.path("docs/pictures/auto.png")).unwrap();
    let is_tool = |x, y| picture.pixel(x, y).is_some_and(|pixel| [pixel.red(), pixel.blue()] == [0xF5, 0x42]);
    assert_eq!((picture.width(), picture.height()), (1280, 800));
    assert!((120..900).flat_map(|x| (150..470).map(move |y| (x, y))).filter(|&(x, y)| is_tool(x, y)).count() > 300);
}

#[test]
fn a_dimmed_key_says_why() {
    let screens = Bench::new("--lang en").play("tap mode-manual\ntap clear-error\nlist\ntap store-origin\nlist");
    let words = pult::language::Words::new(pult::language::Language::En, None);
    assert_eq!(screens[0].get("message").text, "There is no error to acknowledge.");
    assert!(!screens[1].get("store-origin").enabled);
    assert!(screens[1].get("message").text.starts_with(&words.text("not-referenced")));
}

#[test]
fn the_reason_of_a_dimmed_key_does_not_hide_a_tool_change_for_long() {
    let bench = Bench::new("--machine mill --lang en --program two.nc").with_file("two.nc", "T2 M6\nM2\n");
    let screens = bench.play(
        "tap mode-manual\ntap go-reference\ntap cycle-start\nwait state READY\ntap mode-auto\ntap cycle-start\n\
         wait state STOPPED\ntap mode-search\nlist\nsleep 11000\nlist",
    );
    assert!(screens[0].get("message").text.starts_with("A run is in progress"));
    assert!(screens[1].get("message").text.starts_with("Put tool 2 in"));
}

#[test]
fn a_program_is_chosen_and_read_in_another_dialect() {
    let bench = Bench::new("--lang en").with_file("data/programs/a軸.nc", "G0 X1 Z2\nG1 Z-5 F100\nM30\n");
    let screens = bench.play(
        "tap mode-programs\ntap \"a□.nc\"\nexpect program a□.nc\nexpect line-2 G1 Z-5 F100\nlist\n\
         tap dialect-iso\nlist\ntap program-select\nlist",
    );
    assert!(screens[0].get("dialect-2r22").lit && screens[0].get("verdict").text.starts_with("Errors"));
    assert!(screens[1].get("dialect-iso").lit && !screens[1].get("verdict").text.starts_with("Errors"));
    assert!(screens[2].get("mode-auto").lit && screens[2].find("page-graphics").is_some());
}

#[test]
fn a_wrong_program_shows_its_problems_and_does_not_start() {
    let text = format!("{}G1 X5 X6\nM30\n", "G0 X1\n".repeat(40));
    let bench = Bench::new("--machine mill --lang en --program wrong.nc").with_file("wrong.nc", &text);
    let screens = bench.play(&format!(
        "{REFERENCE}tap mode-auto\ntap cycle-start\nsleep 2000\nexpect position-x 309.000\nexpect line-41 G1 X5 X6\n\
         list\ntap problem-1\ntap problem-1\nlist"
    ));
    assert!(screens[0].get("problem-1").text.starts_with("Line 41:7. "));
    assert_eq!(screens[1].get("dialog-text").text, screens[0].get("problem-1").text);
}

#[test]
fn the_listing_is_dragged_and_then_follows_the_run_again() {
    let screens = Bench::new("--lang en").play(&format!(
        "{REFERENCE}tap mode-auto\ntap cycle-start\nwait frame Block N003 · line 4\n\
         press line-5\nslide line-5 0 -340\nrelease line-5\nlist\nsleep 30000\nlist"
    ));
    assert!(screens[0].find("line-4").is_none() && screens[0].find("line-12").is_some());
    assert!(screens[1].0.iter().any(|element| element.role == "row" && element.lit));
}

#[test]
fn an_empty_library_says_where_to_put_files() {
    let profile = include_str!("../../controller/machines/profiles/mill.toml");
    let screens =
        Bench::new("--lang en --machine own.toml").with_file("own.toml", profile).play("tap mode-programs\nlist");
    assert!(screens[0].get("library-folder").text.contains("data/programs and touch Refresh"));
}

#[test]
fn the_language_and_the_theme_change_live_and_are_kept() {
    let bench = Bench::new("--lang ru");
    let screens = bench.play("list\ntap lang\ntap theme\nlist\nrestart\nexpect state NOT HOMED\nshot light.png");
    assert_eq!([&screens[0], &screens[1]].map(|screen| screen.get("reset").text.as_str()), ["Сброс", "Reset"]);
    assert!(screens[1].get("message").text.is_ascii());
    let corner = tiny_skia::Pixmap::load_png(bench.path("light.png")).unwrap().pixel(1, 1).unwrap();
    assert!(corner.red() > 200);
}

#[test]
fn a_wrong_theme_is_reported_and_the_panel_works() {
    let bench = Bench::new("--lang en").with_file("data/themes/dark.toml", "version = 1\n[colours]\ntext = \"red\"\n");
    let screens = bench.play("list\ntap clear-error\ntap mode-manual\nlist");
    let message = &screens[0].get("message").text;
    assert!(message.starts_with("dark.toml:3:") && message.contains("colours.text"), "{message}");
    assert!(screens[1].get("mode-manual").lit);
}

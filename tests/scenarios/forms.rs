//! Cycle dialogues. Each scenario ends in a part, a position or a file.

use crate::bench::{Bench, REFERENCE};
use crate::layout::check_tour;

const THREAD: &str = "N001 T5 S2 500\nN002 X19,8 Z4,5 E\nN003 L01 F1,5 W-27,5 X18,16 P0,3 M09 (M20)\nN004 M02\n";

fn with_program(arguments: &str, text: &str) -> Bench {
    Bench::new(&format!("{arguments} --program data/programs/a.nc")).with_file("data/programs/a.nc", text)
}

fn program(bench: &Bench) -> String {
    std::fs::read_to_string(bench.path("data/programs/a.nc")).unwrap()
}

fn make(arguments: &str, steps: &str) -> String {
    let bench = with_program(&format!("--lang en {arguments}"), "");
    bench.play(&[REFERENCE, "tap mode-edit\n", steps].concat());
    program(&bench)
}

#[test]
fn a_threaded_shaft_is_programmed_through_dialogues_alone_and_has_its_sizes() {
    let steps = include_str!("shaft-by-dialogues.txt");
    let mut typed = steps.lines().filter_map(|step| step.strip_prefix("type "));
    assert!(typed.all(|text| !text.contains(char::is_alphabetic)));
    for (dialect, cycle) in [("2r22", "L01"), ("iso", "G76"), ("fanuc", "G76"), ("gost", "G76")] {
        assert!(make(&format!("--dialect {dialect}"), steps).contains(cycle));
    }
}

/// It has no roughing to a contour: steps are turned, and the contour is then cut by itself.
#[test]
fn the_shaft_is_made_in_nc31_too() {
    let whole = include_str!("shaft-by-dialogues.txt");
    let step = |from, x, z| {
        format!(
            "tap forms-open\ntap form-turn\ntype {from}\ntap field-x\ntype {x}\ntap pad-enter\ntype {z}\ntap form-write\n"
        )
    };
    let contour = [step(38, 29, "-39.8"), step(29, 21, "-23.8"), "tap forms-open\ntap form-contour\n".into()].concat();
    let steps = whole
        .replace("tap forms-open\ntap form-rough\ntype 38\n", &contour)
        .replace("tap field-depth\ntype 2.5\n", "")
        .replace("tap forms-open\ntap form-finish\ntap form-write\n", "")
        .replace("No errors", "Warnings: 1");
    assert!(make("--dialect nc31", &steps).contains("G31*"));
}

#[test]
fn a_plate_is_faced_pocketed_and_drilled() {
    let text = make("--machine mill", include_str!("plate-by-dialogues.txt"));
    assert!(text.contains("POCKET X=30 Y=20 LENGTH=16 WIDTH=12 ") && text.contains("G81 X46 Y20 Z-5"), "{text}");
}

#[test]
fn a_cycle_is_reopened_with_its_figures_and_replaced_in_one_step() {
    let bench = with_program("--lang ru", THREAD);
    let change = "tap mode-edit\ntap word-3-2\ntap forms-open\ntap form-reopen\nexpect field-z -23\nexpect field-height 0,82\n\
         tap field-zs\nexpect form-mark Zs\ntype 2*3\ntap form-back\ntap form-reopen\ntap mode-auto\ntap mode-edit\n\
         expect form-frames N003 L01 F1,5 W-29 X18,16 P0,3 M09 (M20)\ntap form-write\ntap edit-save\n";
    bench.play(change);
    assert_eq!(program(&bench), THREAD.replace("Z4,5", "Z6").replace("W-27,5", "W-29"));
    let bench = with_program("--lang ru", THREAD);
    bench.play(&format!("{change}tap undo\ntap edit-save"));
    assert_eq!(program(&bench), THREAD);
}

#[test]
fn an_impossible_value_is_explained_at_its_field_and_nothing_is_written() {
    let screens = with_program("--lang en", THREAD).play(
        "tap mode-edit\ntap forms-open\ntap form-groove\ntap field-width\ntype 2\ntap form-write\nlist\n\
         type +\ntap field-blade\nlist\ntype 2\nlist\ntap form-back\ntap form-back\nexpect editor-status 2R22 · saved",
    );
    let note = |index: usize| &screens[index].get("form-note").text;
    assert_eq!(note(0), "Width: A tool of 3 does not fit in. Make it larger, or take another tool.");
    assert!(note(1).starts_with("Width: ") && note(1) != note(0) && screens[1].get("field-width").lit);
    assert_eq!([0, 1, 2].map(|index| screens[index].get("form-write").enabled), [false, false, true]);
}

#[test]
fn a_cycle_by_hand_goes_into_the_input_line_and_start_runs_it() {
    let run = |line: &str| format!("type {line}\ntap cycle-start\nsleep 8000\n");
    let steps = [
        REFERENCE,
        "machine bar 40\ntap mode-mdi\n",
        &run("S2 500"),
        &run("X37 Z2 E"),
        // The line that the dialogues hide must not be run.
        "type X0 E\ntap forms-open\ntap form-turn-pass\ntap cycle-start\nsleep 2000\nexpect position-x 37.000\n",
        "tap field-z\ntype -12\ntap form-write\nexpect input L03 W-14 F0,2\ntap cycle-start\nsleep 15000\n",
        "expect position-z 2.000\ngauge diameter 6 37\ngauge length 38 12\n",
    ];
    Bench::new("--lang en").play(&steps.concat());
}

#[test]
fn the_corner_words_of_fanuc_can_be_typed_by_hand() {
    Bench::new("--machine mill --lang en").play(
        "tap mode-mdi\ntap mdi-dialect\ntap input-dialect-fanuc\ntype X5.\ntap pad-shift\ntap pad-comma\ntype R2.\nexpect input X5.,R2.",
    );
}

/// Opens the dialogues on a sample, and lists the screen after each group of keys.
fn tour(sample: &str, stops: &[&str]) -> String {
    let stop = |keys: &&str| keys.split(' ').map(|key| format!("tap {key}\n")).collect::<String>() + "list\n";
    format!(
        "tap mode-programs\ntap {sample}\ntap mode-edit\ntap forms-open\nlist\n{}",
        stops.iter().map(stop).collect::<String>()
    )
}

#[test]
fn the_dialogues_of_the_lathe_fit() {
    // The first sample is in `fanuc`, which has the most fields; the second is in `gost`, with the most forms.
    let stops = [
        "form-thread field-height pad-9",
        "form-threads threads-fine",
        "form-back form-back form-forging form-next field-shape",
        "form-back form-back mode-programs program-2 mode-edit forms-open",
    ];
    check_tour("lathe", &tour("program-1", &stops));
}

#[test]
fn the_dialogues_of_the_mill_fit() {
    check_tour("mill", &tour("program-1", &["form-back-bore field-pattern", "form-back form-pocket"]));
}

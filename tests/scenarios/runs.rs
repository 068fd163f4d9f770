use crate::bench::{Bench, REFERENCE};
use crate::layout::check_tour;

#[test]
fn an_insert_is_changed_in_mid_cut_and_the_part_has_its_sizes() {
    let screens = Bench::new("--lang ru").play(include_str!("insert.txt"));
    assert!(!screens[0].get("cycle-start").enabled && screens[1].find("stage-enter").is_some());
}

#[test]
fn a_tool_is_touched_off_at_its_change() {
    let text = "T1 M6\nG43\nS1000 M3\nG0 X0 Y0 Z5\nG1 Z-1 F600\nG0 Z5\nT2 M6\nG43\nM3\nG0 X20\nZ2\nG1 Z-3\nM30\n";
    let bench = Bench::new("--machine mill --lang en --program two-tools.nc").with_file("two-tools.nc", text);
    bench.play(include_str!("tool-change.txt"));
}

#[test]
fn a_program_is_proved_and_then_repeated() {
    Bench::new("--lang en").play(include_str!("proving.txt"));
}

#[test]
fn the_readout_the_steps_and_the_zero_follow_the_units() {
    Bench::new("--machine mill --lang en").play(&format!(
        "{REFERENCE}tap mode-offsets\ntap offsets-units\ntap mode-manual\nexpect position-title From part zero, in\n\
         tap store-origin\ntap axis-x\ntype 2\ntap pad-enter\ntap step-0.1in\ntap jog-x-minus\nwait position-x 1.9000\n\
         tap mode-offsets\ntap offsets-units\nexpect position-x 48.260"
    ));
}

#[test]
fn the_trial_keys_and_the_return_fit() {
    check_tour(
        "mill4",
        &format!(
            "{REFERENCE}tap mode-auto\ntap trial\ntap trial-no-rapid\ntap lock-aux\ntap trial-clearance\ntype 12.5\nlist\n\
             tap pad-enter\nlist\ntap trial\ntap lock-motion\nlist\ntap lock-motion\ntap lock-aux\ntap trial-no-rapid\n\
             tap dialog-cancel\ntap opt-repeat\ntype 9999\nlist\ntap pad-enter\ntap mode-offsets\ntap offsets-units\n\
             tap mode-auto\ntap cycle-start\nsleep 15000\ntap feed-hold\nsleep 1000\ntap mode-manual\nlist\n\
             tap step-0.1in\ntap jog-z-plus\nsleep 3000\ntap mode-auto\nlist\ntap return-to-path\nlist\n"
        ),
    );
}

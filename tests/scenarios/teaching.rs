//! Parts made by hand on the screen, and made again by the programs taught that way.

use std::process::Command;

use crate::bench::{Bench, REFERENCE};
use crate::layout::check_tour;

const START: &str = "tap cycle-start\nwait state READY\n";
const REPLAY: &str =
    "tap cycle-start\nwait lamp-frame-stop Block done\ntap opt-single\ntap cycle-start\nwait state DONE\n";
const SHAFT_SIZES: &str = "gauge diameter 5 20\ngauge diameter 20 30\ngauge diameter 24 24\ngauge diameter 30 30\n\
                           gauge diameter 36 50\ngauge length 29 15\ngauge length 40 35\n";

/// Spells out short orders: `rapid z 2`, `feed x 20`, `angle x 20 -45`, `tool 2`, `S 600`, `F 0.2`, or the id of a key.
fn steps(orders: &str) -> String {
    let asking = |key: &str, figure: &str| format!("tap {key}\ntype {figure}\ntap pad-enter\n");
    let step = |order: &str| match order.split_whitespace().collect::<Vec<_>>()[..] {
        [way @ ("rapid" | "feed"), axis, to] => format!("tap {way}-to\n{}{START}", asking(&format!("axis-{axis}"), to)),
        ["angle", axis, to, degrees] => {
            format!("tap feed-angle\n{}type {degrees}\ntap pad-enter\n{START}", asking(&format!("axis-{axis}"), to))
        }
        ["tool", number] => asking("tool-index", number) + START,
        ["home"] => format!("tap go-start-point\n{START}"),
        ["S", speed] => asking("spindle-speed", speed),
        ["F", feed] => asking("feed-set", feed),
        ["jog", key] => format!("tap jog-{key}\nwait state READY\n"),
        ["sleep", time] => format!("sleep {time}\n"),
        ["list"] => "list\n".into(),
        [key] => format!("tap {key}\n"),
        _ => panic!("{order}"),
    };
    orders.split(';').map(step).collect()
}

/// The moves of the taught program as `op x y z`, to 0.005 mm, with the centre after an arc.
fn taught_moves(bench: &Bench, machine: &str) -> Vec<String> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pult"));
    let output = command.args(["trace", "--machine", machine, "--data"]).arg(bench.path("data"));
    let output = output.arg(bench.path("data/programs/teach-1.nc")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let line = |line: &str| {
        let step: serde_json::Value = serde_json::from_str(line).unwrap();
        let figures = ["x", "y", "z", "cx", "cy", "cz"].iter().filter_map(|key| step[key].as_f64());
        let figures: String = figures.map(|it| format!(" {}", (it * 200.0).round() / 200.0 + 0.0)).collect();
        (!figures.is_empty()).then(|| format!("{}{figures}", step["op"].as_str().unwrap()))
    };
    String::from_utf8(output.stdout).unwrap().lines().filter_map(line).collect()
}

fn cuts(moves: &[String]) -> Vec<&str> {
    moves.iter().map(String::as_str).filter(|it| !it.starts_with("rapid")).collect()
}

fn teach_the_shaft(dialect: &str) {
    let lesson = steps(
        "teach; S 900; F 0.4; spindle-cw; coolant; rapid z 2; rapid x 16; teach-rapid; feed z 0; teach-feed;
         angle x 20 -45; teach-feed; feed z -12; teach-feed; feed x 21.757; feed z -14.121; teach-arc;
         feed x 26; feed z -15; teach-arc; feed x 30; teach-feed; feed z -35; teach-feed; feed x 52; teach-feed;
         home; tool 2; S 500; F 0.1; rapid z -25; rapid x 32; teach-rapid; feed x 24; teach-feed; rapid x 32; teach-rapid;
         home; spindle-stop; teach-finish",
    );
    let bench = Bench::new(&format!("--lang en --dialect {dialect}"));
    bench.play(&format!(
        "{REFERENCE}machine bar 50\n{lesson}{SHAFT_SIZES}expect program teach-1.nc\nmachine bar 50\n{REPLAY}{SHAFT_SIZES}"
    ));
    let moves = taught_moves(&bench, "lathe");
    let turned =
        ["feed 8 0 0", "feed 10 0 -2", "feed 10 0 -12", "arc 13 0 -15 13 0 -12", "feed 15 0 -15", "feed 15 0 -35"];
    assert!(cuts(&moves).windows(6).any(|some| some == turned) && moves.contains(&"feed 12 0 -25".into()), "{moves:?}");
}

#[test]
fn a_shaft_is_taught_in_2r22() {
    teach_the_shaft("2r22");
}

#[test]
fn a_shaft_is_taught_in_nc31() {
    teach_the_shaft("nc31");
}

#[test]
fn a_shaft_is_taught_in_gost() {
    teach_the_shaft("gost");
}

#[test]
fn a_shaft_is_taught_in_fanuc() {
    teach_the_shaft("fanuc");
}

#[test]
fn a_shaft_is_taught_in_iso() {
    teach_the_shaft("iso");
}

#[test]
fn a_bolt_pattern_and_a_slot_are_taught_on_the_mill() {
    let hole =
        |axis: &str, to| format!("rapid {axis} {to}; teach-rapid; feed z -6; teach-feed; rapid z 3; teach-rapid;");
    let holes = [hole("x", 20), hole("x", 60), hole("y", 40)].concat();
    let lesson = steps(&format!(
        "teach; S 9000; F 600; spindle-cw; rapid y 10; rapid z 3; {holes} rapid y 25; teach-rapid; feed z -2; teach-feed;
         feed x 20; teach-feed; rapid z 30; teach-rapid; spindle-stop; teach-finish"
    ));
    let bench = Bench::new("--machine mill --lang en");
    let end = "tap cycle-start\nwait lamp-frame-stop Block done\ntap opt-single\ntap cycle-start\nwait position-y 25.000\n\
               wait position-z -2.000\nwait state DONE\nexpect position-x 20.000\n";
    bench.play(&format!("{REFERENCE}{lesson}{end}"));
    let wanted = ["feed 20 10 -6", "feed 60 10 -6", "feed 60 40 -6", "feed 60 25 -2", "feed 20 25 -2"];
    assert_eq!(cuts(&taught_moves(&bench, "mill")), wanted);
}

#[test]
fn a_record_of_the_shaft_with_pauses_and_corrections_comes_to_few_frames() {
    // The radius is cut in six chords, which lie within 0.026 mm of it.
    let radius = [(20.204, 7.5), (20.804, 22.5), (21.757, 37.5), (23.0, 52.5), (24.447, 67.5), (26.0, 82.5)];
    let radius: String = radius.map(|(x, degrees)| format!("angle x {x} -{degrees};")).concat();
    let lesson = steps(&format!(
        "teach; S 900; F 0.4; spindle-cw; teach-record; rapid z 9; rapid x 70; rapid z 4; rapid x 60; rapid z 2; rapid x 16;
         step-1; jog-feed; jog z-minus; sleep 3000; jog z-minus; angle x 20 -45; feed z -6; jog z-plus; spindle-stop; sleep 5000;
         spindle-cw; feed z -9; jog z-minus; jog z-minus; jog z-minus; {radius} feed x 30; feed z -22; sleep 4000; jog z-plus;
         feed z -35; feed x 52; rapid x 60; rapid z -20; rapid z -10; home; tool 2; F 0.1; rapid z -20; rapid z -25; rapid x 32;
         feed x 27; sleep 2000; feed x 24; rapid x 32; home; teach-record; list; teach-reduce; spindle-stop; teach-finish"
    ));
    let bench = Bench::new("--lang en");
    let screens =
        bench.play(&format!("{REFERENCE}machine bar 50\n{lesson}{SHAFT_SIZES}machine bar 50\n{REPLAY}{SHAFT_SIZES}"));
    assert!(screens[0].get("message").text.starts_with("Moves recorded: "));
    // As a programmer writes it: a frame for each tool, each approach, each of the seven cuts and the way out, and M02.
    let text = std::fs::read_to_string(bench.path("data/programs/teach-1.nc")).unwrap();
    assert!(text.lines().count() <= 2 * 14, "{text}");
    assert_eq!(taught_moves(&bench, "lathe").iter().filter(|it| it.starts_with("arc")).count(), 1, "{text}");
}

#[test]
fn a_lesson_is_corrected_and_finished_after_a_power_cut_in_russian() {
    let lesson = steps(
        "teach; S 900; F 0,4; spindle-cw; rapid z 2; rapid x 46; teach-rapid; feed z -20; teach-feed; feed x 52; teach-feed;
         rapid z 2; teach-rapid; rapid x 10; teach-rapid",
    );
    let scenario = format!(
        "{REFERENCE}{lesson}restart\n{REFERENCE}tap teach-undo\ntap line-5\ntap teach-size\ntap axis-x\ntype 46,2\ntap pad-enter\n\
         tap teach-repeat\ntap axis-x\ntype 38\ntap pad-enter\ntype 4\ntap pad-enter\nlist\ntap teach-finish\nmachine bar 50\n\
         tap opt-single\ntap cycle-start\nwait state ИСПОЛНЕНО\ngauge diameter 10 38\ngauge length 45 20\n"
    );
    let bench = Bench::new("--lang ru");
    bench.play(&scenario.replace("READY", "ГОТОВ"));
    assert!(taught_moves(&bench, "lathe").contains(&"feed 23.1 0 -20".into()));
}

#[test]
fn frames_of_manual_input_are_kept_by_enter() {
    let bench = Bench::new("--lang ru").with_file("docs/pictures/teach.png", "");
    bench.play(&format!("{}tap teach-finish\n", include_str!("teach-picture.txt")));
    assert_eq!(cuts(&taught_moves(&bench, "lathe"))[3..], ["arc 13 0 -15 13 0 -12", "feed 15 0 -15", "feed 15 0 -35"]);
}

#[test]
fn a_record_is_shown_as_blocks_and_is_erased_only_after_a_question() {
    let orders = "teach; S 900; F 0.4; spindle-cw; teach-record; rapid z 2; rapid x 46; feed z -20; teach-record;
                  teach-undo; dialog-cancel; list; teach-undo; dialog-confirm; list";
    let screens = Bench::new("--lang en").play(&format!("{REFERENCE}{}", steps(orders)));
    assert!(screens[0].get("line-6").text.contains("Z-20") && screens[0].get("teach-reduce").enabled);
    assert!(screens[1].find("teach-reduce").is_none() && screens[1].find("line-6").is_none());
}

#[test]
fn a_single_cycle_is_one_touch_from_the_manual_keys() {
    let screens = Bench::new("--lang en").play(&format!("{REFERENCE}tap single-cycle\nlist"));
    assert!(screens[0].get("mode-mdi").lit && screens[0].find("form-back").is_some());
}

#[test]
fn the_keys_of_teaching_fit() {
    let dialogs = "feed-to; list; dialog-cancel; feed-angle; axis-x; pad-9; pad-enter; list; dialog-cancel;
                   teach-size; list; dialog-cancel; teach-repeat; list; dialog-cancel; teach-discard; list; dialog-cancel";
    let tour = steps(&format!(
        "teach; S 1000; F 0.25; spindle-cw; jog-feed; teach-rapid; list; {dialogs}; teach-record; list; teach-undo; list;
         dialog-cancel; teach-tolerance; list"
    ));
    for machine in ["lathe", "mill4"] {
        check_tour(machine, &format!("{REFERENCE}{tour}"));
    }
}

//! Greetings, listings, replies and buffers.

use pult_model::profile::Firmware::{FluidNc, Grbl, GrblHal};
use pult_model::profile::Homing;
use pult_model::{Axis, Vector};

use crate::bench::{Bench, FIRMWARES, profile};

#[test]
fn a_board_with_switches_starts_locked_at_an_unknown_place() {
    let starts: [&[&str]; 3] = [
        &["Grbl 1.1h ['$' for help]"],
        &["GrblHAL 1.1f ['$' or '$HELP' for help]", "ALARM:11"],
        &["Grbl 4.0 [FluidNC v4.0.3 (virtual) '$' for help]", "ALARM:14"],
    ];
    for (firmware, start) in FIRMWARES.into_iter().zip(starts) {
        let mut bench = Bench::new(&profile("mill", firmware));
        assert_eq!(bench.replies("", 1500), start);
        assert!(bench.report().starts_with("<Alarm|MPos:0.000,0.000,0.000|"));
        assert_eq!(bench.replies("G0X-1\n", 20), ["error:9"]);
        assert!(bench.machine.slides()[Axis::X] < -50.0);
    }
}

#[test]
fn a_board_without_switches_starts_idle_and_cannot_home() {
    for firmware in FIRMWARES {
        let mut bench = Bench::new(&pult_model::Profile { homing: Homing::ByHand, ..profile("mill", firmware) });
        bench.wait(1500);
        assert_eq!(bench.state(), "Idle");
        assert_eq!(bench.replies("$H\n", 20), ["error:5"]);
    }
}

#[test]
fn homing_ends_a_millimetre_from_the_switches_and_only_fluidnc_reports_meanwhile() {
    for firmware in FIRMWARES {
        let mut bench = Bench::new(&profile("mill", firmware));
        bench.wait(1500);
        bench.ask("$H\n", 500);
        assert_eq!(bench.state(), if firmware == FluidNc { "Home" } else { "" });
        let end = bench.wait(15_000);
        assert_eq!(end.last().unwrap(), "ok");
        assert_eq!(end[0].starts_with("<Home|MPos:-1.000,-1.000,-1.000|"), firmware != FluidNc);
        assert_eq!(bench.machine.position().0, Vector::xyz(-1.0, -1.0, -1.0));
        assert!((bench.machine.slides() - bench.machine.position()).length() < 0.002);
    }
}

#[test]
fn the_listings_come_from_the_profile() {
    let mut bench = Bench::mill(Grbl);
    assert_eq!(bench.ask("$I\n", 50), ["[VER:1.1h.20190830:]", "[OPT:V,15,128]", "ok"]);
    assert_eq!(bench.ask("$G\n", 50), ["[GC:G0 G54 G17 G21 G90 G94 M5 M9 T0 F0 S0]", "ok"]);
    let settings = bench.ask("$$\n", 100);
    assert_eq!(settings.len(), 35);
    for line in ["$10=1", "$22=1", "$30=24000", "$112=5000.000", "$120=400.000", "$130=470.000"] {
        assert!(settings.iter().any(|listed| listed == line), "{line}");
    }
    assert_eq!(
        bench.ask("$#\n", 100)[8..],
        ["[G92:0.000,0.000,0.000]", "[TLO:0.000]", "[PRB:0.000,0.000,0.000:0]", "ok"]
    );
}

#[test]
fn a_lathe_has_three_axes_on_the_board_and_a_rotary_table_makes_four() {
    assert!(Bench::homed(&profile("lathe", GrblHal)).report().contains("|MPos:-1.000,0.000,-1.000|"));
    assert!(Bench::homed(&profile("mill4", GrblHal)).report().contains("|MPos:-1.000,-1.000,-1.000,0.000|"));
    assert_eq!(Bench::mill(GrblHal).ask("G0A1\n", 20), ["error:20"]);
}

#[test]
fn reports_carry_the_offset_and_the_overrides_only_now_and_then() {
    let mut bench = Bench::mill(Grbl);
    let reports: Vec<_> = (0..22).map(|_| bench.report()).collect();
    let with = |field| (0..22).filter(|&index| reports[index].contains(field)).collect::<Vec<_>>();
    assert_eq!((with("WCO:"), with("Ov:"), with("Bf:")), (vec![0, 10, 20], vec![1, 11, 21], vec![]));
    bench.ask("$10=2\n", 50);
    bench.ask("$13=1\n", 50);
    assert_eq!(bench.report(), "<Idle|WPos:-0.0394,-0.0394,-0.0394|Bf:15,128|FS:0.0,0|WCO:0.0000,0.0000,0.0000>");
    assert_eq!(bench.machine.eeprom_writes(), 2);
}

#[test]
fn ok_is_withheld_while_the_planner_is_full() {
    for (firmware, blocks) in [(Grbl, 15), (GrblHal, 100), (FluidNc, 15)] {
        let mut bench = Bench::mill(firmware);
        let answered = (0..blocks + 3).map(|_| bench.ask("G91G1X-2F30\n", 5).len()).sum::<usize>();
        assert_eq!(answered, blocks);
        assert_eq!(bench.wait(4000), ["ok"]);
    }
}

#[test]
fn a_drain_is_answered_when_motion_has_ended() {
    for line in ["G4P0", "M8", "M3S100"] {
        let mut bench = Bench::mill(Grbl);
        assert_eq!(bench.ask(format!("G1X-11F600\n{line}\n"), 1000), ["ok"]);
        assert_eq!(bench.wait(50), ["ok"]);
        assert!(!bench.machine.is_moving());
    }
}

#[test]
fn a_full_receive_buffer_drops_bytes_and_says_nothing() {
    for (firmware, size) in [(Grbl, 128), (GrblHal, 1023), (FluidNc, 256)] {
        let mut bench = Bench::mill(firmware);
        bench.ask("G4P1\n", 10);
        assert!(bench.ask(vec![b' '; size + 7], 200).is_empty());
        assert_eq!(bench.machine.lost_bytes(), 7);
    }
}

#[test]
fn grbl_drops_bytes_while_it_writes_its_storage() {
    let mut bench = Bench::mill(Grbl);
    assert_eq!(bench.ask("G10L2P1X5\n(a remark of some length)\n", 100), ["ok"]);
    assert!(bench.machine.lost_bytes() > 0);
}

#[test]
fn bytes_take_their_time_both_ways() {
    let mut slow = profile("mill", Grbl);
    slow.board.baud = 9600;
    let mut bench = Bench::homed(&slow);
    // Ten bytes there and a millisecond's work; then a byte back every 1.04 ms.
    assert!(bench.ask("G90G21G17\n", 12).is_empty());
    assert_eq!(bench.wait(1), ["o"]);
    assert_eq!(bench.wait(3), ["k"]);
}

#[test]
fn lines_behind_an_error_run_except_on_grblhal() {
    let replies = [["ok", "error:20", "ok"], ["ok", "error:36", "error:36"], ["ok", "error:36", "ok"]];
    for (firmware, replies) in FIRMWARES.into_iter().zip(replies) {
        let mut bench = Bench::mill(firmware);
        assert_eq!(bench.replies("G53G1X-2F600\nG53G1X-3Q7\nG53G1Y-4\n", 1000), replies);
        assert_eq!(bench.at(Axis::Y), if firmware == GrblHal { -1.0 } else { -4.0 });
        assert_eq!(bench.replies("\nG53G1Z-2\n", 1000), ["ok", "ok"]);
        assert_eq!(bench.machine.errors(), if firmware == GrblHal { 2 } else { 1 });
    }
}

#[test]
fn line_endings_and_lengths_differ() {
    for (firmware, oks, longest, error) in
        [(Grbl, 2, 79, "error:11"), (GrblHal, 1, 256, "error:11"), (FluidNc, 2, 127, "error:14")]
    {
        let mut bench = Bench::mill(firmware);
        assert_eq!(bench.ask("G90\r\n", 20).len(), oks);
        assert_eq!(bench.replies(format!("{:0<longest$}\n", "G0X-1."), 100), ["ok"]);
        assert_eq!(bench.replies(format!("{:0<longest$}0\n", "G0X-1."), 100), [error]);
    }
}

#[test]
fn start_up_lines_run_after_a_reset() {
    let mut bench = Bench::mill(Grbl);
    assert_eq!(bench.ask("$N0=g20 g55\n", 50), ["ok"]);
    assert_eq!(bench.ask("\x18", 50)[2..], [">G20G55:ok"]);
    assert!(bench.ask("$G\n", 20)[0].starts_with("[GC:G0 G55 G17 G20"));
}

#[test]
fn check_mode_moves_nothing() {
    let mut bench = Bench::mill(Grbl);
    assert_eq!(bench.replies("$C\nG0X-50M3S100\nG1X1\n", 2000), ["ok", "ok", "error:22"]);
    assert_eq!((bench.state().as_str(), bench.at(Axis::X), bench.machine.spindle().1), ("Check", -1.0, 0.0));
    assert_eq!(bench.replies("$C\n", 50), ["ok", "Grbl 1.1h ['$' for help]"]);
}

#[test]
fn only_grblhal_with_a_changer_changes_tools() {
    let mut bench = Bench::homed(&profile("lathe", GrblHal));
    assert!(bench.ask("$I\n", 50).iter().any(|line| line.starts_with("[NEWOPT:") && line.contains("ATC=1")));
    assert!(bench.ask("M6T3\n", 540).is_empty());
    assert_eq!(bench.machine.tool(), 1);
    assert_eq!((bench.wait(20), bench.machine.tool()), (vec!["ok".to_owned()], 3));
    assert_eq!(bench.ask("M6T9\n", 20), ["error:38"]);
    assert_eq!(Bench::homed(&profile("lathe", Grbl)).ask("M6T3\n", 20), ["error:20"]);
    let mut by_hand = Bench::mill(GrblHal);
    assert!(!by_hand.ask("$I\n", 50).concat().contains("ATC"));
    assert_eq!(by_hand.ask("M6T3\nG0X-5\n", 1000), ["ok"]);
    assert_eq!(by_hand.state(), "Tool");
    assert_eq!((by_hand.replies("~", 1000), by_hand.machine.tool()), (vec!["ok".to_owned()], 1));
}

#[test]
fn a_write_is_refused_with_the_number_of_that_firmware() {
    let answer = |firmware, line: &str| {
        let mut bench = Bench::new(&profile("mill", firmware));
        bench.wait(1500);
        bench.replies(line, 100).concat()
    };
    // Each board is still locked.
    assert_eq!([answer(Grbl, "$N0=\n"), answer(GrblHal, "$N0=\n"), answer(Grbl, "$13=0\n")], ["error:8", "ok", "ok"]);
    assert_eq!([answer(Grbl, "$99=1\n"), answer(GrblHal, "$99=1\n")], ["error:3", "error:53"]);
    assert_eq!(answer(FluidNc, "$110=500\n"), "error:162");
}

#[test]
fn grblhal_tells_where_the_probe_touched_only_with_bit_7_of_its_report_mask() {
    for (mask, answer) in [("10=511", "[PRB:-1.000,-1.000,-65.000:1]ok"), ("10=383", "ok")] {
        let mut bench = Bench::mill(GrblHal);
        bench.act("setting", mask);
        assert_eq!(bench.replies("G91G38.3Z-100F3000\n", 3000).concat(), answer);
    }
}

#[test]
fn a_probe_move_takes_no_override_and_its_point_is_listed_until_a_reset() {
    const TOUCH: &str = "[PRB:-1.000,-1.000,-65.000:1]";
    for (firmware, miss) in [(Grbl, "[PRB:-1.000,-1.000,-65.000:0]"), (GrblHal, "[PRB:-1.000,-1.000,-51.000:0]")] {
        let mut bench = Bench::mill(firmware);
        bench.ask(b"\x92G38.3Z-100F1200\n", 1000);
        assert!(bench.report().contains("|FS:1200,"));
        assert_eq!(bench.wait(4000), [TOUCH, "ok"]);
        assert!(bench.ask("$#\n", 100).contains(&TOUCH.to_owned()));
        assert_eq!(bench.replies("G0Z-50\nG38.2Z-51\n", 3000), ["ok", "ALARM:5", miss, "ok"]);
        bench.ask(b"\x18", 1000);
        assert!(bench.ask("$#\n", 100).contains(&"[PRB:0.000,0.000,0.000:0]".to_owned()));
    }
}

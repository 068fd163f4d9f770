//! `check`, `trace` and `convert`.

use serde_json::json;

use crate::shop::Shop;

const SHAFT: &str = "N1 T1 S2 500 F0,3\nN2 X40 Z2 E\nN3 Z-100 Q3\nN4 D2\nN5 M02\n";

#[test]
fn trace_prints_one_command_a_line_with_a_lathes_x_as_a_radius() {
    let trace = Shop::with(&[("a.nc", SHAFT)]).call("trace a.nc").json();
    let expected = [
        json!({"line":1,"op":"tool","number":1}),
        json!({"line":1,"op":"spindle","direction":"cw","rpm":500,"gear":2}),
        json!({"line":2,"op":"rapid","x":20,"y":0,"z":2}),
        json!({"line":3,"op":"feed","x":20,"y":0,"z":-97,"f":150}),
        json!({"line":3,"op":"arc","x":23,"y":0,"z":-100,"cx":23,"cy":0,"cz":-97,"plane":"zx","turns":-1,"f":150}),
        json!({"line":4,"op":"dwell","seconds":2}),
    ];
    assert_eq!(trace[..6], expected);
    assert_eq!(trace.last(), Some(&json!({"line":5,"op":"end"})));
}

#[test]
fn trace_shows_the_tool_tip_from_the_given_start_and_knows_no_travel() {
    let shop =
        Shop::with(&[("a.nc", "T2 M6 G43\nG0 Z5 A90\nG91 X9000 (MSG, \"x\")\nM2"), ("tool.tbl", "T2 P2 Z40 D6\n")]);
    let trace = shop.call("trace a.nc --machine mill4 --start -1,2,3 --tools tool.tbl").json();
    assert!(trace.contains(&json!({"line":3,"op":"rapid","x":8999,"y":2,"z":5,"a":90})), "{trace:?}");
    assert!(trace.contains(&json!({"line":3,"op":"message","text":"\"x\""})), "{trace:?}");
}

#[test]
fn a_long_trace_is_whole_up_to_its_error_and_ends_when_its_reader_leaves() {
    let moves: String = (1..=20_000).map(|step| format!("G0 X-{step}.{step:06}\n")).collect();
    let shop = Shop::with(&[("a.nc", &format!("{moves}G999\nG0 X0\n"))]);
    let ended = shop.call("trace a.nc --machine mill");
    ended.says(1, "G999");
    let expected =
        (1..=20_000).map(|step| format!("-{step}.{step:06}").trim_end_matches('0').to_owned()).collect::<Vec<_>>();
    let printed = ended.out.lines().filter_map(|line| line.split_once(r#""x":"#)?.1.split(',').next());
    assert_eq!(printed.collect::<Vec<_>>(), expected);

    let mut left = shop.start("trace a.nc --machine mill");
    drop(left.stdout.take());
    assert_eq!(left.wait().unwrap().code(), Some(0));
}

#[test]
fn check_reports_time_extents_and_tools_and_leaves_the_data_folder_alone() {
    let shop = Shop::with(&[("a.nc", SHAFT)]);
    let ended = shop.call("check a.nc --json");
    let mut report = ended.json().remove(0);
    assert!((45.0..52.0).contains(&report["seconds"].take().as_f64().unwrap()));
    assert!((45.0..52.0).contains(&report["tool_seconds"][0].take().as_f64().unwrap()));
    let expected = json!({"ok":true,"seconds":null,"min":[20,0,-100],"max":[60,0,20],"tools":[1],"tool_seconds":[null],"problems":[]});
    assert_eq!(report, expected);
    assert!(shop.call("check a.nc --lang ru").out.contains("X от Ø40,000 до Ø120,000"));
    assert_eq!((ended.status, shop.path("pult").exists()), (0, false));
}

#[test]
fn a_wrong_program_exits_1_with_its_place_its_cause_and_the_way_out() {
    let shop = Shop::with(&[("a.nc", "N1 T1 S2 500\nN2 X40 Z2 F0,3 E (\x1b[2J)\nN3 M02\n")]);
    for command in ["check", "trace", "exec"] {
        let ended = shop.call(&format!("{command} a.nc"));
        ended.says(1, "a.nc:2:");
        assert!(!ended.errors.contains('\x1b'));
    }
    let report = shop.call("check a.nc --json --lang ru").json().remove(0);
    let problem = &report["problems"][0];
    assert_eq!(
        [&report["ok"], &problem["severity"], &problem["code"], &problem["line"]],
        [&json!(false), &json!("error"), &json!("feed-with-rapid"), &json!(2)]
    );
}

#[test]
fn another_dialect_is_suggested_and_never_guessed() {
    let shop = Shop::with(&[("a.nc", "G18 G8 G0 X20 Z2 (#1)\nG64 P0.01\nM2\n")]);
    shop.call("check a.nc").says(1, "--dialect iso");
    shop.write("a.nc.toml", "version = 1\ndialect = \"iso\"\n");
    assert_eq!(shop.call("check a.nc").status, 0);
}

#[test]
fn check_with_a_port_takes_the_travel_from_the_board() {
    let tables = "version = 1\ng54 = { x = -100, y = -100, z = -50 }\n";
    let shop = Shop::with(&[("a.nc", "G0 X-150\nM2\n")]);
    let mut board = shop.board("--machine mill");
    let call = format!("check a.nc --machine mill --port {}", board.port);
    shop.call(&call).says(0, "The travel was not checked");
    shop.write(&format!("pult/machines/mill@{}/tables.toml", board.port.rsplit('/').next().unwrap()), tables);
    assert_eq!(shop.call(&call).errors, "");
    board.act("setting 130=200");
    shop.call(&call).says(1, "a.nc:1:4");
}

#[test]
fn trace_names_threads_probes_and_the_file_of_a_subprogram() {
    let main = "G8 S100 M3\nG0 X5 Z0\nG33 Z-9 K1.5\no<touch> call\nM2";
    let shop = Shop::with(&[("a.nc", main), ("touch.ngc", "o<touch> sub\nG38.2 Z-12 F50\no<touch> endsub")]);
    let trace = shop.call("trace a.nc --dialect iso").json();
    assert!(trace.contains(&json!({"line":3,"op":"thread","x":5,"y":0,"z":-9,"pitch":1.5})), "{trace:?}");
    assert!(trace.contains(&json!({"line":2,"op":"probe","x":5,"y":0,"z":-12,"f":50,"file":"touch.ngc"})), "{trace:?}");
}

#[test]
fn a_converted_program_has_the_same_path_and_the_source_is_never_replaced() {
    let shop = Shop::with(&[("a.nc", SHAFT)]);
    let path = |call: &str| {
        let moves = shop.call(call).json().into_iter().filter(|command| command.get("x").is_some());
        moves.map(|it| ["op", "x", "z", "f"].map(|key| it[key].clone())).collect::<Vec<_>>()
    };
    for to in ["iso", "fanuc"] {
        assert_eq!(shop.call(&format!("convert a.nc --to {to} -o b.nc")).status, 0);
        assert_eq!(path(&format!("trace b.nc --dialect {to}")), path("trace a.nc"));
    }
    shop.call("convert a.nc --to iso -o ./a.nc").says(2, "would replace");
    shop.call("convert a.nc --to nc31").says(2, "iso, fanuc");
    shop.write("bad.nc", "N1 X5 F1 E\nN2 M02");
    shop.call("convert bad.nc --to iso -o c.nc").says(1, "bad.nc:1:");
    assert_eq!((shop.path("c.nc").exists(), shop.call("convert a.nc --to 2r22").out.as_str()), (false, SHAFT));
}

#[test]
fn a_tape_is_punched_read_as_it_is_and_turned_back_into_text() {
    let shop = Shop::with(&[("a.nc", SHAFT), ("macro.nc", "#1=5\nG0 X#1\nM2\n")]);
    for code in ["iso", "eia"] {
        shop.call(&format!("convert a.nc --to 2r22 --code {code} -o tape")).says(0, "");
        assert_eq!(shop.call("trace tape").json(), shop.call("trace a.nc").json());
        assert_eq!(shop.call("convert tape --to 2r22 --code text").out, SHAFT);
        let mut tape = std::fs::read(shop.path("tape")).unwrap();
        tape[87] ^= 2;
        shop.write("torn", tape);
        for call in ["check torn", "convert torn --to 2r22 --code text"] {
            shop.call(call).says(1, "torn:2:6");
        }
    }
    shop.call("convert macro.nc --dialect iso --to iso --code eia -o none").says(1, "macro.nc:1:1");
    assert!(!shop.path("none").exists());
}

#[test]
fn check_cuts_a_blank_and_says_when_it_has_none() {
    let shop = Shop::with(&[("a.nc", SHAFT)]);
    let found = |options: &str| {
        let ended = shop.call(&format!("check a.nc --json {options}"));
        let report = ended.json().remove(0);
        (report["ok"].clone(), report["problems"][0]["code"].clone())
    };
    assert_eq!(found("--stock --blank 46,120"), (json!(true), json!(null)));
    assert_eq!(found("--stock --blank 46,90"), (json!(false), json!("tool-in-chuck")));
    assert_eq!(found("--stock"), (json!(true), json!("collisions-not-checked")));
}

#[test]
fn plot_draws_the_part_at_the_size_asked_for_and_never_over_the_program() {
    let shop = Shop::with(&[("a.nc", SHAFT)]);
    let plot = |options: &str| {
        shop.call(&format!("plot a.nc -o a.png --size 400x300 {options}"));
        tiny_skia::Pixmap::load_png(shop.path("a.png")).unwrap()
    };
    let (path, part) = (plot("--theme light"), plot("--theme light --blank 46,120"));
    let differing = path.pixels().iter().zip(part.pixels()).filter(|(one, other)| one != other).count();
    assert!((part.width(), part.height()) == (400, 300) && differing > 20_000, "{differing}");
    shop.call("plot a.nc -o a.nc");
    assert_eq!(std::fs::read_to_string(shop.path("a.nc")).unwrap(), SHAFT);
}

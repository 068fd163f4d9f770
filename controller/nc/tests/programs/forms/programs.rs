//! Forms among frames that a person wrote, and in manual input.

use std::sync::Arc;

use pult_model::edit::Change;
use pult_model::{Dialect, Offsets, Profile, Rate, Rotation};
use pult_nc::edit::Document;
use pult_nc::forms::{Opening, Outcome};
use pult_nc::{Modes, Source};

use super::{Desk, Figures, cuts, fault, filled, try_out};

#[track_caller]
fn changed(dialect: Dialect, text: &str, at: &str, figures: Figures) -> String {
    let mut desk = Desk::with("lathe", dialect, text);
    desk.write(&desk.reopen(desk.line_with(at), figures));
    desk.text().to_owned()
}

#[test]
fn only_the_changed_words_of_a_cycle_are_rewritten() {
    let r22 = "N1 T5 S2 500\r\nN2 X19,8 Z4,5 E M08\r\n(thread)\r\nN3  L01 W-27.50 F1,5 X18,16 P0,3 M09 (M20)\r\nN4 M02";
    let wanted = r22.replace("Z4,5", "Z6").replace("W-27.50", "W-29").replace("M09", "M09 C1");
    assert_eq!(changed(Dialect::R22, r22, "L01", &[("zs", 6.0), ("runs_out", 1.0)]), wanted);

    let fanuc = "T0505\nS600 M3\nG0 X28. Z5.\nG76 P030055 Q70 R0.03\nG76 X22.16 Z-23. R-0.5 P850 Q300 F1.5\nM30\n";
    let wanted = fanuc.replace("P030055", "P031055").replace("X22.16 Z-23. R-0.5", "X21.16 Z-23.");
    assert_eq!(changed(Dialect::Fanuc, fanuc, "Q300", &[("taper", 0.0), ("run_out", 1.0)]), wanted);
}

#[test]
fn the_jumps_of_nc31_follow_the_words_that_come_and_go() {
    let text =
        "N0 M39\nN1 S8\nN2 M3\nN3 F30\nN4 X4400~\nN5 G77*\nN6 X3100*\nN7 Z-4000*\nN8 P400\nN9 P11\nN10 X100\nN11 M30\n";
    let longer = changed(Dialect::Nc31, text, "G77", &[("slope", 6.0), ("feed", 0.2), ("x", 30.005)]);
    let tail = "N4 X4400~\nF20\nN6 G77*\nN7 X30,005*\nN8 Z-4000*\nN9 P400*\nP600\nN11 P13\nN12 X100\nN13 M30\n";
    assert!(longer.ends_with(tail), "{longer}");
    let shorter = changed(Dialect::Nc31, &longer, "G77", &[("slope", 0.0)]);
    assert!(shorter.contains("P400\nN11 P13\n"), "{shorter}");
}

#[test]
fn every_cycle_of_the_samples_that_is_reopened_is_written_back_as_it_was() {
    let mut found = Vec::new();
    let samples = [
        ("lathe", Dialect::R22, include_str!("../../../../machines/samples/stud.nc")),
        ("lathe", Dialect::Nc31, include_str!("../../../../machines/samples/pin.nc")),
        ("lathe", Dialect::Fanuc, include_str!("../../../../machines/samples/adapter.nc")),
        ("lathe", Dialect::Gost, include_str!("../../../../machines/samples/axle.nc")),
    ];
    for (machine, dialect, text) in samples {
        let mut desk = Desk::with(machine, dialect, text);
        for line in 1..=desk.job.source.line_count() {
            let Some(sheet) = Desk { line, ..desk.clone() }.opening().reopened().cloned() else { continue };
            desk.write(&sheet);
            assert_eq!(desk.text(), text);
            found.extend(sheet.form().code());
        }
    }
    found.dedup();
    assert_eq!(found.join(" "), "L08 L10 L02 L01 G70 G77 G71 G70 G75 G76 G71 G70");
}

#[test]
fn new_frames_go_before_the_end_and_2r22_is_renumbered_if_they_have_no_room() {
    let mut desk = Desk::with("lathe", Dialect::R22, "N001 T1 S2 500 F0,2\nN002 M02");
    desk.add("turn-pass", &[("x", 30.0)]);
    assert_eq!(desk.text(), "N001 T1 S2 500 F0,2\nN002 X30 Z2 E\nN003 L03 W-22 F0,2\nN004 M02");
    let mut desk = Desk { line: 1, ..Desk::with("mill", Dialect::Iso, "N10 T1 M6 G43 S900 M3\nN20 M30\n") };
    desk.add("rapid", &[("x", 1.0), ("y", 2.0), ("z", 3.0)]);
    assert_eq!(desk.text(), "N10 T1 M6 G43 S900 M3\nN11 G0 X1 Y2 Z3\nN20 M30\n");
}

#[test]
fn a_cut_after_the_new_frames_never_becomes_a_rapid() {
    let text = "T1 M6 G43 S900 M3\nG1 X5 Y5 Z-1 F100\nX20\nG81 X30 Z-5 R2\nX40\nG80\nM30\n";
    let mut desk = Desk { line: 2, ..Desk::with("mill", Dialect::Iso, text) };
    let trial = desk.add("rapid", &[("z", 10.0)]);
    assert!(desk.text().contains("Z10\nG01\nX20\n"), "{}", desk.text());
    assert_eq!(trial.warning.unwrap().code, "form-changes-later");
    let among_holes = Desk { line: 4, ..Desk::with("mill", Dialect::Iso, text) };
    assert_eq!(fault(&among_holes.sheet("rapid", &[])).2, "form-spoils-later");
}

#[test]
fn a_form_is_refused_under_modes_that_would_change_its_meaning() {
    let cases = [
        (Dialect::Iso, "G91"),
        (Dialect::Iso, "G93"),
        (Dialect::Iso, "G18"),
        (Dialect::Fanuc, "G16"),
        (Dialect::Gost, "G91"),
    ];
    for (dialect, code) in cases {
        let desk = Desk::with("mill", dialect, &format!("{}{code}\n", Desk::begun("mill", dialect).text()));
        for form in desk.forms() {
            assert_eq!(fault(&desk.sheet(form.name, &[])).2, "form-under-mode", "{code} {}", form.name);
        }
    }
}

#[test]
fn frames_that_were_edited_by_hand_are_not_written_over() {
    let mut desk = Desk::begun("mill", Dialect::Iso);
    desk.add("pocket", &[]);
    let edited = Desk::with("mill", Dialect::Iso, &desk.text().replacen("F100", "F90", 1));
    assert_eq!(edited.opening().reopened().map(|sheet| sheet.form().name), Some("rapid"));

    let change = Change::PutLines { first: 1, old: vec!["X1".into()], new: vec!["X2".into()] };
    let refusal = Document::new(Source::from_text("X3\n"), Dialect::Iso, desk.kind()).change(&change);
    assert_eq!(refusal.unwrap_err().code, "form-text-changed");
}

#[test]
fn every_form_of_manual_input_gives_a_line_that_cuts_from_where_the_tool_stands() {
    for Desk { mut job, .. } in Desk::all() {
        job.setup.profile = Arc::new(Profile { dialect: job.dialect, ..(*job.setup.profile).clone() });
        (job.source, job.setup.spindle.rpm) = (Source::from_text(""), 500.0);
        let offsets = Offsets { work: job.setup.tables.shifts[0].vector(), ..Offsets::default() };
        job.setup.position = offsets.to_machine(pult_model::PartPoint(pult_model::Vector::xyz(12.0, 0.0, 4.0)));
        let modes = Modes::power_on(job.dialect, &job.setup.profile);
        for form in Opening::by_hand(&job, &[], offsets, None).forms() {
            job.setup.spindle.rotation = if form.name == "left-tap" { Rotation::Ccw } else { Rotation::Cw };
            let sheet = Opening::by_hand(&job, &modes.codes(), offsets, None::<Rate>).begin(*form).unwrap();
            let sheet = if form.sketch() == "move" { filled(sheet, &[("z", 1.0)]) } else { sheet };
            let trial = try_out(&sheet);
            let Ok(Outcome::Input(line)) = &trial.outcome else {
                panic!("{} {:?}: {:?}", form.name, job.dialect, trial)
            };
            assert!(pult_nc::check_manual_input(line, &job.setup, &modes).ok(), "{line}");
            assert!(cuts(&trial).next().is_some() || form.name == "rapid", "{line}");
            if super::value(&sheet, 0, "zs").is_some() {
                assert_eq!(fault(&filled(sheet, &[("zs", 5.0)])), (0, Some("zs"), "form-starts-at-tool"), "{line}");
            }
        }
    }
}

#[test]
fn another_speed_warns_of_a_tap_whose_feed_was_worked_out_for_the_old_one() {
    for dialect in super::MILLS {
        let mut desk = Desk::begun("mill", dialect);
        desk.add("tap", &[]);
        let warning = |figures| try_out(&desk.reopen(1, figures)).warning.map(|problem| problem.code);
        assert_eq!([warning(&[("rpm", 800.0)]), warning(&[("feed", 200.0)])], [Some("form-tap-changes"), None]);
    }
}

#[test]
fn numbers_with_no_point_are_read_as_the_profile_says_or_not_at_all() {
    let with = |dialect, settings: &str, text| {
        let mut desk = Desk::with("lathe", dialect, text);
        let profile = format!("{}\n{settings}", include_str!("../../../../machines/profiles/lathe.toml"));
        desk.job.setup.profile = Arc::new(Profile::parse(&profile).unwrap());
        desk.opening().reopened().map(|sheet| ["x", "z", "feed"].map(|key| super::value(sheet, 0, key).unwrap()))
    };
    let fanuc = with(Dialect::Fanuc, "[fanuc]\nno_point = \"increments\"", "S500 M3\nG1 X30500 Z-2. F25");
    assert_eq!(fanuc, Some([30.5, -2.0, 0.25]));
    let format = "[gost]\nformat = \"G2 X+053 Z+053 F031 M2\"";
    assert_eq!(with(Dialect::Gost, format, "M03\nG01 X30500 Z-2. F25."), None);
    assert_eq!(with(Dialect::Gost, format, "M03\nG01 X30.5 Z-2. F25."), Some([30.5, -2.0, 25.0]));
}

#[test]
fn the_place_of_the_tool_is_found_deep_in_a_long_program() {
    let moves: String = (1..=2600).map(|index| format!("X{}\n", f64::from(index) / 10.0)).collect();
    let desk = Desk::with("mill", Dialect::Iso, &format!("T1 M6 G43 S900 M3 G1 Z-1 F100\n{moves}M30\n"));
    for line in (990..1003).chain([2500]) {
        let sheet = Desk { line, ..desk.clone() }.sheet("drill", &[]);
        assert_eq!(super::value(&sheet, 0, "x"), Some(f64::from(line - 1) / 10.0));
    }
}

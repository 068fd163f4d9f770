//! The diagnostics mode: its service level, its logs and its tests.

use std::collections::BTreeMap;
use std::fs;
use std::sync::Arc;

use pult_core::State;
use pult_model::Axis;
use pult_model::backup::BackupRequest;
use pult_model::bus::{Action, Direction, Mode, Request};
use pult_model::diagnostics::{DiagnosticsRequest, Test, View, Wording};
use pult_model::problem::diagnostics;
use pult_model::profile::Firmware;

use crate::disk::contents;
use crate::rig::{Rig, profile};

pub const ENTER: Request = Request::SetMode(Mode::Diagnostics);
pub const SERVICE: Request = Request::Diagnostics(DiagnosticsRequest::Service(true));

pub fn look(view: View) -> Request {
    Request::Diagnostics(DiagnosticsRequest::Look(view))
}

#[test]
fn the_service_level_lasts_only_as_long_as_the_mode_and_a_run_goes_on_meanwhile() {
    let mut rig = Rig::with_program(Firmware::Grbl, "G1 X50 F600\nM30\n");
    assert_eq!(rig.refusal(SERVICE), "needs-diagnostics-mode");
    rig.press(Request::Start);
    rig.sleep(1.0);
    rig.press(ENTER);
    assert_eq!(rig.state().at_service_level().unwrap_err().code, "needs-service-level");
    rig.press(SERVICE);
    assert_eq!(rig.state().at_service_level(), Ok(()));
    assert!(rig.state().lamps().iter().any(|lamp| lamp.id == "lamp-service" && lamp.lit));
    rig.press(Request::SetMode(Mode::Auto));
    assert!(!rig.state().diagnostics.is_in_service);
    rig.until_idle();
    rig.assert_done();
    rig.press(ENTER);
    assert!(rig.state().at_service_level().is_err());
    assert_eq!(rig.refusal(Request::Start), "nothing-to-start");
}

#[test]
fn a_failed_self_test_puts_the_lamp_out_and_refuses_every_run_but_no_jog() {
    let mut rig = Rig::with_program(Firmware::Grbl, "G0 X1\nM30\n");
    let is_ready = |state: &State| state.lamps().iter().any(|lamp| lamp.id == "lamp-nc-ready" && lamp.lit);
    assert!(is_ready(&rig.state()) && rig.state().diagnostics.self_test.len() == 7);
    rig.press(Request::ManualInput("G0 X2".into()));
    let mut failed = (*rig.state()).clone();
    failed.diagnostics.self_test = vec![diagnostics::check_failed("iso", "X1")].into();
    assert!(!is_ready(&failed));
    let jog = Request::JogPress(Axis::X, Direction::Plus);
    for (mode, request, code) in [
        (Mode::Auto, Request::Start, Some("self-test-failed")),
        (Mode::Mdi, Request::Start, Some("self-test-failed")),
        (Mode::Manual, Request::Arm(Action::GoToStartPoint), Some("self-test-failed")),
        (Mode::Manual, jog, None),
    ] {
        failed.mode = mode;
        assert_eq!(failed.refusal(&request).map(|problem| problem.code), code, "{mode:?}");
    }
}

#[test]
fn in_a_panel_test_only_the_stops_act_and_it_is_refused_in_a_run() {
    let mut rig = Rig::with_program(Firmware::Grbl, "G1 X50 F600\nM30\n");
    rig.press(Request::Start);
    rig.press(ENTER);
    assert_eq!(rig.refusal(look(View::PanelTest)), "job-in-progress");
    rig.until_idle();
    rig.input("M3 S1000");
    rig.press(ENTER);
    rig.press(look(View::LampTest));
    for request in [Request::Start, Request::FeedOverride(50), Request::SpindleSpeed(5000.0), Request::Coolant(true)] {
        assert_eq!(rig.refusal(request), "panel-test-on");
    }
    rig.press(Request::FeedHold);
    assert_eq!(rig.state().spindle_rpm, 1000.0);
    rig.press(Request::Reset);
    rig.until_idle();
    assert_eq!(rig.state().spindle_rpm, 0.0);
    rig.press(Request::SetMode(Mode::Manual));
    rig.press(Request::FeedOverride(50));
    // A screen's request that has crossed the change of mode locks nothing.
    rig.press(look(View::PanelTest));
    rig.press(Request::FeedOverride(60));
}

#[test]
fn the_wire_log_is_in_the_state_only_while_it_is_looked_at_and_can_be_frozen() {
    let mut rig = Rig::ready(profile("mill"));
    rig.input("G1 X12.5 F3000");
    rig.press(ENTER);
    let before = rig.state();
    rig.sleep(2.0);
    assert!(Arc::ptr_eq(&before, &rig.state()) && before.diagnostics.wire.is_none());
    rig.press(look(View::Wire { bus: None, is_frozen: false }));
    let log = rig.state().diagnostics.wire.clone().unwrap();
    let has = |is_sent, start: &str| log.0.iter().any(|it| it.is_sent == is_sent && it.text.starts_with(start));
    assert!(has(true, "$H") && has(false, "ok") && has(true, "?") && has(false, "<Run"));
    rig.sleep(1.0);
    assert!(rig.state().diagnostics.wire.as_ref().unwrap().0[0].at > log.0[0].at);
    rig.press(look(View::Wire { bus: None, is_frozen: true }));
    let frozen = rig.state();
    rig.sleep(2.0);
    assert!(frozen.diagnostics.wire.is_some() && Arc::ptr_eq(&frozen, &rig.state()));
    rig.press(Request::SetMode(Mode::Auto));
    assert!(rig.state().diagnostics.wire.is_none());
}

#[test]
fn the_health_counts_lines_silences_and_reconnections() {
    let mut rig = Rig::ready(profile("mill"));
    rig.press(ENTER);
    rig.press(look(View::Health));
    let health = |rig: &Rig| rig.state().diagnostics.health.clone().unwrap();
    let sound = health(&rig);
    assert_eq!((sound.connections, sound.silences, sound.lines_refused, sound.silent_for), (1, 0, 0, Some(0)));
    assert!(sound.lines_sent > 4 && sound.lines_sent == sound.lines_taken && sound.reports > 0, "{sound:?}");
    rig.fault("silence", "on");
    rig.sleep(5.5);
    assert_eq!((health(&rig).silences, health(&rig).silent_for), (1, Some(5)));
    rig.fault("silence", "off");
    rig.sleep(10.0);
    assert_eq!((health(&rig).connections, health(&rig).silences), (2, 1));
}

#[test]
fn the_storage_test_finds_each_damaged_file_and_changes_none() {
    let mut rig = Rig::ready(profile("mill"));
    rig.press(Request::SetPartZero { axis: Axis::X, readout: 0.0 });
    rig.press(Request::Backup(BackupRequest::Make));
    let found = |rig: &mut Rig| {
        rig.press(Request::Diagnostics(DiagnosticsRequest::Test(Test::Memory)));
        rig.state().diagnostics.memory.iter().map(|problem| problem.code).collect::<Vec<_>>()
    };
    let sound = ["memory-file-sound", "memory-file-sound", "memory-programs-sound", "memory-file-sound"];
    assert_eq!(found(&mut rig)[..6], [&sound[..], &["memory-journal-sound", "memory-read-back"]].concat());

    let data = rig.options.data.clone();
    let spoil = |name: &str, spoil: fn(&mut Vec<u8>)| {
        let mut bytes = fs::read(data.join(name)).unwrap();
        spoil(&mut bytes);
        fs::write(data.join(name), bytes).unwrap();
    };
    spoil("machines/mill.virtual/tables.toml", |bytes| bytes.truncate(bytes.len() - 6));
    spoil("programs/plate.nc.toml", |bytes| bytes.push(b'['));
    // Its checksum: elsewhere, another code may unpack to the same bytes.
    let backup = format!("backups/{}", rig.state().backups.list[0].name);
    spoil(&backup, |bytes| *bytes.iter_mut().nth_back(4).unwrap() ^= 1);
    spoil("machines/mill.virtual/journal.sqlite", |bytes| bytes[3 * 4096..].fill(7));
    let stored = contents(&data);
    let spoilt = ["file-cut-short", "memory-file-sound", "toml-syntax", "backup-damaged", "memory-journal-unsound"];
    assert_eq!(found(&mut rig)[..5], spoilt);
    assert_eq!(contents(&data), stored);
}

#[test]
fn a_test_program_is_selected_only_after_its_simulation_and_its_first_start_moves_nothing() {
    let take = || Request::Diagnostics(DiagnosticsRequest::TakeSample("plate.nc".into()));
    let simulate = || Request::Diagnostics(DiagnosticsRequest::Test(Test::Programs));
    let mut rig = Rig::ready(profile("mill"));
    assert_eq!(rig.refusal(take()), "sample-not-chosen");
    let edited = rig.options.data.join("programs/test-programs/plate.nc");
    pult_core::replace_file(&edited, "M2 (mine)").unwrap();
    rig.press(simulate());
    assert!(rig.state().diagnostics.samples.iter().all(|run| run.outcome.as_ref().is_ok_and(|it| *it > 10.0)));
    rig.press(take());
    assert_eq!((rig.message(), rig.state().program.as_ref().unwrap().name().as_str()), ("sample-taken", "2-plate.nc"));
    assert_eq!(fs::read_to_string(edited).unwrap(), "M2 (mine)");
    rig.press(Request::SetMode(Mode::Auto));
    rig.press(Request::Start);
    rig.until(|state| state.simulated.is_some());
    rig.assert_stands_still();

    let mut small = profile("mill");
    small.axes[0].travel = small.axes[0].travel.map(|(min, _)| (min, small.virtual_machine.part_zero[Axis::X] + 5.0));
    let mut rig = Rig::new(small);
    rig.press(simulate());
    assert!(rig.refusal(take()).contains("travel"), "{:?}", rig.state().diagnostics.samples);
}

fn bundle(rig: &mut Rig) -> BTreeMap<String, String> {
    rig.press(Request::Diagnostics(DiagnosticsRequest::SaveBundle(Wording::default())));
    assert_eq!(rig.message(), "bundle-saved");
    let packed = fs::File::open(rig.told_path()).unwrap();
    let mut parts = BTreeMap::new();
    for entry in tar::Archive::new(flate2::read::GzDecoder::new(packed)).entries().unwrap().map(Result::unwrap) {
        let name = entry.path().unwrap().strip_prefix("pult-support").unwrap().display().to_string();
        parts.insert(name, std::io::read_to_string(entry).unwrap());
    }
    parts
}

#[test]
fn the_bundle_of_a_machine_with_buses_holds_their_traffic() {
    let modbus = bundle(&mut Rig::ready(profile("lathe"))).remove("modbus.txt").unwrap();
    assert!(["spindle", "-> 05 03", "<- 05 03"].iter().all(|text| modbus.contains(text)), "{modbus}");
}

#[test]
fn the_bundle_holds_what_support_needs_and_can_be_saved_in_a_run() {
    let mut rig = Rig::with_program(Firmware::GrblHal, "G1 X50 F600 (mine)\nM30\n");
    rig.press(Request::Start);
    rig.sleep(1.0);
    let parts = bundle(&mut rig);
    for (name, text) in [
        ("about.txt", "board: grblHAL"),
        ("profile.txt", "name: \"mill\""),
        ("settings.toml", "table_units"),
        ("tables.toml", "g54"),
        ("journal.csv", "journal-run-began"),
        ("wire.txt", "-> $H"),
        ("board.txt", "\n$110="),
        ("program/test.nc", "(mine)"),
    ] {
        assert!(parts[name].contains(text), "{name}: {}", parts[name]);
    }
    rig.until_idle();
    rig.assert_done();
}

#[test]
fn a_factory_reset_needs_the_service_level_and_can_be_taken_back() {
    let mut rig = Rig::ready(profile("mill"));
    let (first, reset) = (rig.state().tables.clone(), || Request::Backup(BackupRequest::FactoryReset));
    rig.press(Request::SetPartZero { axis: Axis::X, readout: 3.0 });
    rig.press(Request::SetTheme("light".into()));
    let own = rig.state();
    rig.press(ENTER);
    assert_eq!(rig.refusal(reset()), "needs-service-level");
    rig.press(SERVICE);
    rig.press(reset());
    assert_eq!((rig.message(), &rig.state().tables), ("factory-reset-done", &first));
    let mut rig = rig.restart(|_| ());
    let state = rig.state();
    assert_eq!((&state.tables, &state.settings.theme, state.library.len()), (&first, &None, own.library.len()));
    rig.press(Request::Backup(BackupRequest::Restore(state.backups.list[0].name.clone())));
    assert_eq!((&rig.state().tables, &rig.state().settings), (&own.tables, &own.settings));
}

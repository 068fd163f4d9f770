use std::fs;
use std::path::PathBuf;

use pult_core::{Machine, Options, Shell};
use pult_model::Axis::{X, Z};
use pult_model::bus::{Action, Mode, Request};
use pult_model::{Dialect, Tables, Vector};

use crate::rig::{Rig, profile};

fn tables_file(options: &Options) -> PathBuf {
    options.data.join("machines/mill.virtual/tables.toml")
}

fn with_zero() -> Rig {
    let mut rig = Rig::ready(profile("mill"));
    rig.press(Request::SetPartZero { axis: Z, readout: 12.5 });
    rig
}

#[test]
fn what_was_set_up_survives_a_power_cut_but_the_reference_does_not() {
    let mut rig = with_zero();
    rig.input("G0 X5 (\"quoted\" \\ кадр)");
    rig.select("G0 X1\nM2");
    rig.press(Request::SetLanguage("ru".into()));
    let (before, after) = (rig.state(), rig.restart(|_| {}).state());
    assert_eq!((&after.tables, &after.history, &after.settings), (&before.tables, &before.history, &before.settings));
    assert_eq!((after.program.as_ref().unwrap().name().as_str(), after.referenced), ("test.nc", false));
}

#[test]
fn damaged_tables_are_set_aside_and_the_latest_good_copy_is_used() {
    for damage in ["", "version = 1\ng54 = { x = ", "\0\0\0\0"] {
        let rig = with_zero().restart(|options| fs::write(tables_file(options), damage).unwrap());
        assert_eq!((rig.state().tables.shifts[0].get(Z), rig.message()), (Some(-13.5), "file-set-aside"));
        let kept = tables_file(&rig.options).with_extension("toml.damaged-1");
        assert_eq!(fs::read_to_string(kept).unwrap(), damage);
        assert_eq!(rig.restart(|_| {}).state().tables.shifts[0].get(Z), Some(-13.5));
    }
}

#[test]
fn tables_of_a_later_version_are_left_alone() {
    with_zero().restart(|options| {
        fs::write(tables_file(options), "version = 7").unwrap();
        assert_eq!(Shell::open(options).err().unwrap().code, "toml-version");
        assert_eq!(fs::read_to_string(tables_file(options)).unwrap(), "version = 7");
        fs::remove_file(tables_file(options)).unwrap();
    });
}

fn on_a_port(options: &Options) -> Options {
    let mut machine: Machine = options.machine.clone();
    machine.profile.board.port = Some(options.data.join("no-port").display().to_string());
    Options { machine, ..options.clone() }
}

#[test]
fn a_real_machine_inherits_nothing_from_the_virtual_one() {
    with_zero().restart(|options| {
        let state = Shell::open(&on_a_port(options)).unwrap().bus().state();
        assert_eq!((&*state.tables, &state.program), (&Tables::default(), &None));
        assert!(state.profile.axes.iter().all(|limits| limits.travel.is_none()));
    });
}

#[test]
fn a_second_panel_on_the_folder_is_refused_whichever_machine_it_names() {
    let rig = Rig::new(profile("mill"));
    let lathe = Machine { profile: profile("lathe"), ..rig.options.machine.clone() };
    let by_another_path = Options { data: rig.options.data.join("programs/.."), ..rig.options.clone() };
    let before = crate::disk::contents(&rig.options.data);
    for second in [by_another_path, on_a_port(&rig.options), Options { machine: lathe, ..rig.options.clone() }] {
        assert_eq!(Shell::open(&second).err().unwrap().code, "data-in-use");
    }
    assert_eq!(crate::disk::contents(&rig.options.data), before);
}

#[test]
fn a_lent_zero_is_used_and_never_stored() {
    let mut rig = with_zero();
    rig.press(Request::LendPlaces { zero: Some(Vector::xyz(-50.0, -50.0, -50.0)), start_point: None });
    rig.act(Action::ChangeTool(7));
    rig.input("G0 X0");
    assert_eq!(rig.machine().position()[X], -50.0);
    let tables = rig.restart(|_| {}).state().tables.clone();
    assert_eq!((tables.tool, tables.shifts[0].get(Z)), (7, Some(-13.5)));
}

#[test]
fn a_dialect_is_stored_beside_its_program_with_the_blank_kept() {
    let mut rig = Rig::new(profile("lathe"));
    let path = rig.state().program.as_ref().unwrap().path.clone();
    let text = fs::read(&path).unwrap();
    rig.press(Request::SetDialect(Dialect::Iso));
    rig.press(Request::SelectProgram { path: path.clone(), dialect: None });
    let state = rig.state();
    let program = state.program.as_ref().unwrap();
    assert_eq!((program.dialect, program.blank.is_some(), fs::read(&path).unwrap()), (Dialect::Iso, true, text));
    let listed: Vec<_> = state.library.iter().map(|entry| (entry.name.as_str(), entry.dialect)).collect();
    assert!(listed.contains(&("knob.nc", Dialect::R22)) && listed.contains(&("shaft.nc", Dialect::Iso)));
    assert_eq!(listed.len() * 2, rig.options.machine.samples.len());
}

#[test]
fn a_program_writes_the_tables_when_it_runs_and_not_when_it_is_checked() {
    let mut rig = Rig::ready(profile("mill"));
    rig.select("M0\nG10 L2 P2 X-77\nM2");
    rig.start_and_wait();
    assert_eq!(rig.state().tables.shifts[1].get(X), Some(-310.0));
    rig.start_and_wait();
    assert_eq!(rig.restart(|_| {}).state().tables.shifts[1].get(X), Some(-77.0));
}

#[test]
fn a_called_file_runs_as_it_was_checked_and_is_read_again_when_it_changes() {
    let mut rig = Rig::ready(profile("mill"));
    let called = rig.options.data.join("programs/Step.NGC");
    let write = |x: u64| {
        fs::write(&called, format!("o<step> sub\nG0 X{x}\no<step> endsub\n")).unwrap();
        let time = std::time::UNIX_EPOCH + std::time::Duration::from_secs(x);
        fs::File::options().write(true).open(&called).unwrap().set_modified(time).unwrap();
    };
    write(3);
    rig.select("M0\no<step> call\nM2");
    rig.start_and_wait();
    write(4);
    rig.start_and_wait();
    assert_eq!(rig.at(X), 3.0);
    rig.start_and_wait();
    assert_eq!((rig.message(), rig.at(X)), ("program-changed", 3.0));
    rig.start_and_wait();
    rig.start_and_wait();
    assert_eq!(rig.at(X), 4.0);
}

#[test]
fn a_call_cannot_reach_outside_the_programs_folder_and_the_library() {
    let mut rig = Rig::ready(profile("mill"));
    fs::write(rig.options.data.join("far.ngc"), "o<../far> sub\no<../far> endsub\n").unwrap();
    rig.select("o<../far> call\nM2");
    assert_eq!(rig.ask(Request::Start).unwrap_err().place.unwrap().line, 1);
}

#[test]
fn a_deleted_sample_does_not_come_back() {
    let rig = Rig::new(profile("mill")).restart(|it| fs::remove_file(it.data.join("programs/plate.nc")).unwrap());
    assert!(rig.state().program.is_none() && rig.state().library.iter().all(|entry| entry.name != "plate.nc"));
}

#[test]
fn a_program_written_anew_is_read_again_with_a_notice() {
    let mut rig = Rig::ready(profile("mill"));
    rig.select("G0 X1\nM2");
    let file = fs::File::options().write(true).open(rig.write_program("G0 X2\nM2")).unwrap();
    file.set_modified(std::time::UNIX_EPOCH).unwrap();
    rig.press(Request::SetMode(Mode::Auto));
    assert_eq!(rig.message(), "program-changed");
    rig.start_and_wait();
    assert_eq!(rig.at(X), 2.0);
}

#[test]
fn a_program_that_cannot_be_read_does_not_leave_the_last_one_ready_to_start() {
    let mut rig = Rig::ready(profile("mill"));
    rig.press(Request::SelectProgram { path: rig.options.data.join("gone.nc"), dialect: None });
    assert_eq!(rig.message(), "file-missing");
    rig.press(Request::SetMode(Mode::Auto));
    assert_eq!(rig.refusal(Request::Start), "no-program");
}

//! `folders/version-N` is a data folder as a Pult of that version left it. They are never changed: a new version of any
//! format adds a folder with the same values in it.

use std::path::{Path, PathBuf};

use pult_core::backup::OWN_PROFILE;
use pult_core::{Machine, read_text};
use pult_model::access::Level;
use pult_model::blank::Blank;
use pult_model::bus::{Mode, Request};
use pult_model::diagnostics::{Span, Topic};
use pult_model::edit::{EditorRequest, LibraryRequest};
use pult_model::offsets::{Edit, OffsetsRequest, Row, Units};
use pult_model::problem::board;
use pult_model::search::Search;
use pult_model::tables::{Shape, Tool};
use pult_model::teach::TeachRequest;
use pult_model::{Axis, Dialect, MachinePoint, Profile, Vector};

use super::{SAVE, contents, put, restore};
use crate::offsets::confirmed;
use crate::rig::{Rig, assert_near, profile};

fn folders() -> Vec<PathBuf> {
    let all = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/core/disk/folders").read_dir().unwrap();
    let folders: Vec<_> = all.map(|entry| entry.unwrap().path()).collect();
    assert!(!folders.is_empty());
    folders
}

fn on_copy_of(folder: &Path) -> Rig {
    let mut rig = Rig::new(profile("mill"));
    let profile = Profile::parse(&read_text(&folder.join(OWN_PROFILE)).unwrap()).unwrap();
    (rig.options.machine, rig.options.data) = (Machine { profile, built_in: false, samples: &[] }, rig.file("copy"));
    rig.restart(|options| contents(folder).iter().for_each(|(name, bytes)| put(options.data.join(name), bytes)))
}

fn assert_values(rig: &Rig) {
    let state = rig.state();
    let (tables, settings, program) = (&state.tables, &state.settings, state.program.as_ref().unwrap());
    assert_eq!((tables.tool, tables.shifts[0].vector()), (2, Vector::xyz(-200.0, -150.0, -40.0)));
    assert_eq!([Axis::X, Axis::Z].map(|axis| tables.shifts[8].get(axis)), [None, Some(-41.5)]);
    let places = [Vector::xyz(-10.0, -10.0, -2.0), Vector::xyz(-5.0, -6.0, -7.0)];
    assert_eq!([tables.start_point, tables.homes[0]], places.map(|place| Some(MachinePoint(place))));
    let (offset, wear) = (Vector::xyz(12.5, 0.0, 3.0), Vector::xyz(-0.01, 0.0, 0.0));
    assert_eq!(
        tables.tools[&2],
        Tool {
            offset,
            diameter: 1.6,
            tip: 2,
            wear,
            radius_wear: 0.02,
            shape: Shape::Outside,
            form: Default::default()
        }
    );
    assert_eq!((tables.tool_names[&2].as_str(), tables.variables[&500]), ("Чистовой, R0.8", 2.5));
    let chosen = (settings.language.as_deref(), settings.theme.as_deref(), settings.table_units);
    assert_eq!(chosen, (Some("en"), Some("shop"), Units::Inches));
    assert_eq!((&program.path, &**state.history), (&rig.file("programs/lid.nc"), &["G0X5".to_owned()][..]));
    assert_eq!(program.blank, Some(Blank::block([100.0, 70.0, 10.0])));
    let listed: Vec<_> = state.library.iter().map(|entry| (entry.name.as_str(), entry.dialect)).collect();
    assert_eq!(listed, [("lid.nc", Dialect::Iso), ("Корпус/вал.nc", Dialect::Fanuc)]);
    assert_eq!((state.desk.bin[0].name.as_str(), rig.unsaved_text().as_deref()), ("old.nc", Some("G0\nM30\n")));
    assert_eq!(state.desk.editing.as_ref().unwrap().program.blank, Some(Blank::bar(50.0, 100.0)));
}

#[test]
fn the_folder_of_every_version_is_read() {
    for mut rig in folders().iter().map(|folder| on_copy_of(folder)) {
        assert_eq!(rig.message(), "editor-draft-restored");
        assert_values(&rig);
        rig.press(SAVE);
        assert_eq!(read_text(&rig.file("programs/Корпус/вал.nc")).unwrap(), "G0\nM30\n");
        rig.press(Request::Library(LibraryRequest::Restore(1)));
        assert!(rig.state().library.iter().any(|entry| entry.name == "old.nc" && entry.dialect == Dialect::Gost));

        assert_eq!(rig.state().pointer.offer, Some(("lid.nc".into(), 2)));
        rig.reference();
        rig.press(Request::SetMode(Mode::Search));
        rig.press(Request::Search(Search::Resume));
        assert!(rig.state().pointer.ready().is_some(), "{:?}", rig.state().pointer);

        for name in ["tools.csv", "tool.tbl"] {
            rig.press(confirmed(Edit::Clear(Row::Tool(1))));
            rig.press(Request::Offsets(OffsetsRequest::Read(name.into())));
            rig.press(confirmed(Edit::Import));
            assert_near(rig.length(), 11.25, 1e-4);
        }
    }
}

#[test]
fn the_journal_of_every_version_takes_records_and_keeps_what_it_had() {
    for folder in folders() {
        let mut rig = on_copy_of(&folder);
        rig.sleep(6.0);
        let mut rig = rig.restart(|_| ());
        assert_eq!(rig.state().pointer.offer, Some(("lid.nc".into(), 2)));
        assert_eq!(rig.noted(Topic::Link), ["journal-connected"; 2]);
        let alarms = rig.journal(Some(Topic::Alarm), Span::Always);
        let told = alarms.records.iter().map(|it| (it.problem.clone(), it.frame.as_deref(), it.time.timestamp()));
        let stored =
            (!folder.ends_with("version-1")).then(|| (board::off_target('X', 0.25), Some("G1 X5"), 1_798_167_000));
        assert_eq!(told.collect::<Vec<_>>(), Vec::from_iter(stored));
    }
}

#[test]
fn the_lesson_and_the_part_count_of_every_version_are_read() {
    for mut rig in folders().iter().map(|folder| on_copy_of(folder)) {
        assert_eq!(rig.state().parts, 7);
        rig.reference();
        rig.until(|state| state.teaching.as_ref().is_some_and(|it| it.reduction.is_some()));
        rig.press(Request::Teach(TeachRequest::Reduce));
        let teaching = rig.state().teaching.clone().unwrap();
        let text = teaching.source.text();
        assert!(teaching.can_undo && ["G2 X50.8", "G1X60F400", "Y50.8"].iter().all(|it| text.contains(it)), "{text}");
    }
}

#[test]
fn the_backup_of_every_version_is_restored() {
    for mut rig in folders().iter().map(|folder| on_copy_of(folder)) {
        let name = rig.state().backups.list[0].name.clone();
        rig.press(Request::Editor(EditorRequest::Revert));
        rig.press(confirmed(Edit::Clear(Row::Tool(2))));
        rig.press(Request::Library(LibraryRequest::Erase("lid.nc".into())));
        rig.press(Request::SetTheme("dark".into()));
        rig.press(restore(&name));
        assert_eq!(rig.message(), "backup-restored");
        assert_values(&rig);
    }
}

#[test]
fn the_shifts_of_every_version_that_has_them_are_read() {
    for folder in folders() {
        let oldest = on_copy_of(&folder).shifts().last().unwrap().tally;
        let has_shifts = !folder.ends_with("version-1") && !folder.ends_with("version-2");
        assert_eq!((oldest.run.as_secs_f64(), oldest.parts), if has_shifts { (600.5, 3) } else { (0.0, 0) });
    }
}

/// It is in no folder, whose backups it would guard.
#[test]
fn a_pin_of_the_first_version_opens_its_level() {
    let stored = include_str!("access-1.toml");
    let mut rig = Rig::new(profile("mill")).restart(|options| put(options.data.join("access.toml"), stored));
    assert_eq!((rig.state().level(), rig.sign_in("2468")), (Some(Level::Setter), Some(Level::Service)));
}

//! Every kind of write on a disk that does not take it. Permissions do not bind root, so a child does the writing.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

use pult_core::Options;
use pult_model::Dialect;
use pult_model::bus::{Mode, Request};
use pult_model::edit::LibraryRequest;
use pult_model::offsets::{Format, OffsetsRequest};
use walkdir::WalkDir;

use super::{MAKE, SAVE, TABLES, as_child, contents, put, restore, set_length, task_of_child};
use crate::rig::Rig;

const NOBODY: u32 = 65534;

fn in_use() -> Rig {
    let mut rig = Rig::mill_with_length(5.0);
    rig.press(Request::SetLanguage("en".into()));
    rig.press(Request::Library(LibraryRequest::Copy { from: "plate.nc".into(), to: "old.nc".into() }));
    rig.press(Request::Library(LibraryRequest::Erase("old.nc".into())));
    rig.reference();
    rig.select("G4 P1\nM2");
    rig.start_and_wait();
    rig.back_up();
    rig
}

/// `code` is how each must fail.
fn write_everything(mut rig: Rig, code: &str) {
    let fails = |rig: &mut Rig, request: Request, file: &str| {
        rig.press(request.clone());
        let notice = rig.state().notice.clone().unwrap_or_else(|| panic!("{request:?} went unnoticed"));
        assert!(notice.code == code && format!("{notice:?}").contains(file), "{request:?}: {notice:?}");
    };
    assert_eq!((rig.state().notice.clone(), rig.length()), (None, 5.0));
    let (backup, plate) = (rig.state().backups.list[0].name.clone(), || "plate.nc".to_owned());
    for (request, file) in [
        (MAKE, "backups"),
        (restore(&backup), "before-restore"),
        (Request::Offsets(OffsetsRequest::Export(Format::LinuxCnc)), "exchange"),
        (Request::Library(LibraryRequest::SetDialect(plate(), Dialect::Fanuc)), "plate.nc.toml"),
        (Request::Library(LibraryRequest::New("new.nc".into(), Dialect::Iso)), "new.nc"),
        (Request::Library(LibraryRequest::Copy { from: plate(), to: "copy.nc".into() }), "copy.nc"),
        (Request::Library(LibraryRequest::Rename { from: plate(), to: "moved.nc".into() }), "moved.nc"),
        (Request::Library(LibraryRequest::Erase(plate())), ".bin"),
        (Request::Library(LibraryRequest::Restore(1)), "old.nc"),
        (Request::SetLanguage("ru".into()), "settings.toml"),
        (Request::SelectProgram { path: rig.file("programs/test.nc"), dialect: None }, "recent.toml"),
    ] {
        fails(&mut rig, request, file);
    }
    rig.reference();
    rig.press(Request::SetMode(Mode::Auto));
    rig.press(Request::Start);
    rig.until(|state| state.progress.dwell.is_some());
    assert!(rig.message() == code && format!("{:?}", rig.state().notice).contains("journal.sqlite"));
    rig.until_idle();
    rig.assert_done();
    rig.type_x("plate.nc", 123);
    assert!(rig.message() == code && format!("{:?}", rig.state().notice).contains("draft"));
    fails(&mut rig, SAVE, "plate.nc");
    assert!(rig.unsaved_text().is_some_and(|text| text.contains("X123")));
    fails(&mut rig, set_length(6.0), "tables.toml");
    assert_eq!(rig.state().backups.unsaved, rig.state().notice);
}

fn assert_changes_nothing(data: &Path, mut child: Command) {
    let stored = contents(data);
    let output = child.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"));
    assert_eq!(contents(data), stored);
}

#[test]
fn a_full_disk_leaves_the_old_content_and_says_so() {
    if let Some((rig, code)) = task_of_child() {
        return write_everything(rig, &code);
    }
    in_use().restart(|Options { data, .. }| {
        let mut limited = Command::new("sh");
        limited.args(["-c", r#"trap "" XFSZ; ulimit -f 0; exec "$0" "$@""#]).arg(std::env::current_exe().unwrap());
        assert_changes_nothing(data, as_child(limited, data, "file-disk-full"));
    });
}

#[test]
fn a_folder_that_may_not_be_written_is_read_and_every_write_says_so() {
    if let Some((rig, code)) = task_of_child() {
        return write_everything(rig, &code);
    }
    in_use().restart(|Options { data, .. }| {
        let allow = |to_folders| {
            for entry in WalkDir::new(data).into_iter().map(Result::unwrap) {
                let mode = if entry.file_type().is_dir() { to_folders } else { 0o644 };
                fs::set_permissions(entry.path(), Permissions::from_mode(mode)).unwrap();
            }
        };
        // By this name the binary is reached wherever it lies.
        let mut child = Command::new("/proc/self/exe");
        if fs::metadata(data).unwrap().uid() == 0 {
            child.uid(NOBODY).gid(NOBODY);
        }
        allow(0o555);
        assert_changes_nothing(data, as_child(child, data, "file-write-forbidden"));
        allow(0o755);
    });
}

#[test]
fn what_could_not_be_saved_is_tried_again_and_known_until_it_is() {
    let mut rig = in_use();
    let (own, aside) = (rig.file("machines/mill.virtual"), rig.file("aside"));
    fs::rename(&own, &aside).unwrap();
    put(&own, "in the way");
    rig.select("G4 P60\nM2");
    rig.press(Request::Start);
    rig.sleep(1.0);
    rig.press(Request::Reset);
    rig.until_idle();
    rig.type_x("plate.nc", 123);
    rig.press(Request::SelectProgram { path: rig.file("programs/plate.nc"), dialect: None });
    rig.press(set_length(6.0));
    rig.press(Request::Acknowledge);
    rig.sleep(12.0);
    assert_eq!(rig.state().notice, None);
    assert!(format!("{:?}", rig.state().backups.unsaved).contains(TABLES));
    assert_eq!(rig.refusal(MAKE), "file-not-saved");

    fs::remove_file(&own).unwrap();
    fs::rename(&aside, &own).unwrap();
    rig.sleep(6.0);
    assert_eq!((rig.message(), rig.state().backups.unsaved.clone()), ("disk-saved-at-last", None));
    let rig = rig.restart(|_| ());
    assert_eq!((rig.length(), rig.state().pointer.offer.clone()), (6.0, Some(("test.nc".into(), 1))));
    assert!(rig.unsaved_text().is_some() && rig.state().program.as_ref().unwrap().name() == "plate.nc");
}

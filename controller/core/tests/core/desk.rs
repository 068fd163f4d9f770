//! The editor's files and the library.

use std::fs;
use std::path::PathBuf;

use pult_core::Job;
use pult_model::Dialect;
use pult_model::bus::{Mode, Request};
use pult_model::edit::{Change, Consent, EditorRequest, LibraryRequest, Motion};
use pult_model::text::{Encoding, Format};

use crate::rig::{Rig, profile};

const SAVE: Request = Request::Editor(EditorRequest::Save(Consent { to_overwrite: false, to_convert: false }));

impl Rig {
    fn in_library(&self, name: &str) -> PathBuf {
        self.options.data.join("programs").join(name)
    }

    fn open_bytes(&mut self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.in_library(name), bytes).unwrap();
        self.press(Request::Editor(EditorRequest::Open(self.in_library(name))));
    }

    fn replace(&mut self, pattern: &str, with: &str) {
        self.press(Request::Editor(EditorRequest::Move(Motion::Find { pattern: pattern.into(), backwards: false })));
        self.press(Request::Editor(EditorRequest::Change(Change::ReplaceWord(with.into()))));
    }

    fn edited_text(&self) -> String {
        self.state().desk.editing.as_ref().unwrap().view.source.text().to_owned()
    }

    /// Saves, is refused for this reason, and agrees.
    fn insist(&mut self, code: &str) {
        self.press(SAVE);
        let (problem, consent) = self.state().desk.editing.as_ref().unwrap().objection.clone().unwrap();
        assert_eq!((problem.code, self.state().desk.editing.as_ref().unwrap().is_unsaved), (code, true));
        self.press(Request::Editor(EditorRequest::Save(consent)));
    }
}

fn mill() -> Rig {
    Rig::new(profile("mill"))
}

#[test]
fn untouched_lines_keep_their_bytes_in_every_encoding() {
    use Encoding::*;
    let (mut rig, text) = (mill(), "(Черновая обработка корпуса)\r\nG0 X1\nG0\tY2  \rM30\u{1A}");
    let formats =
        [(Utf8, true), (Utf16Le, true), (Utf16Be, false), (Windows1251, false), (Cp866, false), (Koi8R, false)];
    for (encoding, byte_order_mark) in formats {
        let format = Format { encoding, byte_order_mark, ..Format::default() };
        rig.open_bytes("a.nc", format.encode(text).unwrap());
        rig.replace("X1", "X25");
        rig.press(SAVE);
        assert_eq!(fs::read(rig.in_library("a.nc")).unwrap(), format.encode(&text.replace("X1", "X25")).unwrap());
    }
    let broken = |word: &str| ["(Черновая обработ".as_bytes(), b"\xD0)\n", word.as_bytes()].concat();
    rig.open_bytes("a.nc", broken("X1"));
    rig.replace("X1", "X2");
    rig.press(SAVE);
    assert_eq!(fs::read(rig.in_library("a.nc")).unwrap(), broken("X2"));
}

#[test]
fn a_letter_that_the_encoding_lacks_needs_consent() {
    let mut rig = mill();
    let format = Format { encoding: Encoding::Windows1251, ..Format::default() };
    rig.open_bytes("a.nc", format.encode("(Черновая обработка)\nX1\n").unwrap());
    rig.replace("X1", "(Ø20)");
    rig.insist("editor-letter-lacking");
    assert_eq!(fs::read_to_string(rig.in_library("a.nc")).unwrap(), "(Черновая обработка)\n(Ø20)\n");
}

#[test]
fn a_file_changed_meanwhile_is_overwritten_only_with_consent_and_kept_in_the_bin() {
    let mut rig = mill();
    rig.open_bytes("a.nc", "X1\n");
    rig.replace("X1", "X2");
    let mut rig = rig.restart(|options| fs::write(options.data.join("programs/a.nc"), "X3\n").unwrap());
    assert_eq!((rig.message(), rig.edited_text().as_str()), ("editor-draft-restored", "X2\n"));
    rig.insist("editor-changed-on-disk");
    rig.press(Request::Library(LibraryRequest::Restore(1)));
    assert_eq!(["a.nc", "a-2.nc"].map(|name| fs::read_to_string(rig.in_library(name)).unwrap()), ["X2\n", "X3\n"]);
    assert!(rig.restart(|_| ()).state().desk.editing.is_none());
}

#[test]
fn a_draft_of_version_1_is_read_and_a_damaged_one_is_set_aside() {
    let with_draft = |text: &'static str| {
        mill().restart(|options| {
            let heading =
                "version = 1\nprogram = \"/gone/a.nc\"\ndialect = \"iso\"\nbase = \"\"\ntext = \"3-352441c2\"\n";
            fs::write(options.data.join("machines/mill.virtual/draft"), format!("{heading}\n---\n{text}")).unwrap();
        })
    };
    assert_eq!(with_draft("abc").edited_text(), "abc");
    let rig = with_draft("abd");
    assert_eq!(rig.message(), "editor-draft-set-aside");
    assert!(rig.options.data.join("machines/mill.virtual/draft.damaged-1").is_file());
}

#[test]
fn start_runs_neither_an_older_text_nor_a_faulty_one() {
    let mut rig = Rig::ready(profile("mill"));
    rig.select("G0 X1\nM30\n");
    rig.press(Request::SetMode(Mode::Edit));
    rig.replace("G0", "G777");
    assert!(!rig.state().desk.checked.as_ref().unwrap().report.problems.is_empty());
    rig.press(Request::SetMode(Mode::Auto));
    assert_eq!(rig.refusal(Request::Start), "editor-unsaved");
    rig.press(SAVE);
    assert_eq!(rig.ask(Request::Start).unwrap_err().place.unwrap().line, 1);
}

#[test]
fn another_program_is_edited_during_a_run_but_none_of_its_files() {
    let mut rig = Rig::ready(profile("mill"));
    fs::write(rig.in_library("wait.ngc"), "o<wait> sub\nG4 P60\no<wait> endsub\n").unwrap();
    rig.select("o<wait> call\nM30\n");
    rig.press(Request::Start);
    rig.sleep(1.0);
    rig.press(Request::SetMode(Mode::Programs));
    for name in ["test.nc", "wait.ngc"] {
        rig.press(Request::Editor(EditorRequest::Open(rig.in_library(name))));
        assert_eq!(rig.refusal(Request::Editor(EditorRequest::Change(Change::DeleteFrames))), "editor-in-use");
        assert_eq!(rig.refusal(Request::Library(LibraryRequest::Erase(name.into()))), "editor-in-use");
    }
    rig.open_bytes("other.nc", "X1\n");
    rig.replace("X1", "X2");
    rig.press(SAVE);
    assert_eq!(fs::read_to_string(rig.in_library("other.nc")).unwrap(), "X2\n");
    assert_eq!((rig.state().job(), rig.state().mode), (Some(Job::Program), Mode::Edit));
}

#[test]
fn no_name_leads_out_of_the_library() {
    let mut rig = mill();
    let new = |name: &str| Request::Library(LibraryRequest::New(name.into(), Dialect::Iso));
    for name in
        ["", "../a.nc", "a/../../b", "/a.nc", "a//b", ".bin/1/program", "a.nc.toml", "a\\b", "a\0", &"я".repeat(101)]
    {
        assert_eq!(rig.refusal(new(name)), "library-bad-name", "{name}");
    }
    rig.press(Request::Library(LibraryRequest::Erase("../machines".into())));
    assert_eq!(rig.message(), "library-bad-name");
    assert_eq!(rig.refusal(new("PLATE.nc")), "library-name-taken");
    std::os::unix::fs::symlink(rig.options.data.join("machines"), rig.in_library("link")).unwrap();
    rig.press(new("link/a.nc"));
    assert_eq!((rig.message(), rig.in_library("link/a.nc").exists()), ("library-outside", false));
}

#[test]
fn the_selected_program_follows_its_file() {
    let mut rig = mill();
    let rename = |from: &str, to: &str| Request::Library(LibraryRequest::Rename { from: from.into(), to: to.into() });
    rig.press(rename("plate.nc", "jobs/lid.nc"));
    rig.press(rename("jobs", "done"));
    let program = rig.state().program.clone().unwrap();
    assert_eq!((&program.path, program.blank.is_some()), (&rig.in_library("done/lid.nc"), true));
    rig.press(Request::Library(LibraryRequest::Erase("done/lid.nc".into())));
    assert!(rig.state().program.is_none());
}

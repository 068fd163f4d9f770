//! A damaged table is set aside and reported, never silently zeroed.

use std::fs;

use pult_core::{Options, peek_tables};
use pult_model::bus::Request;

use super::{TABLES, contents, put, set_length};
use crate::rig::Rig;

const GOOD_COPY: &str = "machines/mill.virtual/tables.toml.good";

fn refusal_to_check(options: &Options) -> &'static str {
    peek_tables(&options.data, &options.machine).unwrap_err().code
}

#[test]
fn tables_cut_short_anywhere_are_noticed_even_with_no_copy_to_compare() {
    let rig = Rig::mill_with_length(5.0);
    let whole = fs::read(rig.file(TABLES)).unwrap();
    fs::remove_file(rig.file(GOOD_COPY)).unwrap();
    for end in (0..whole.len() - 1).filter(|end| *end < 200 || whole[*end] == b'\n') {
        put(rig.file(TABLES), &whole[..end]);
        refusal_to_check(&rig.options);
    }
}

#[test]
fn what_still_parses_but_lacks_its_end_gives_way_to_the_good_copy() {
    let whole = fs::read_to_string(Rig::mill_with_length(5.0).file(TABLES)).unwrap();
    let before_tools = &whole[..whole.find("[tools]").unwrap()];
    for damage in [before_tools, &format!("{before_tools}\0\0\0\0"), "version = 1\n"] {
        let rig = Rig::mill_with_length(5.0).restart(|options| {
            put(options.data.join(TABLES), damage);
            assert_eq!(refusal_to_check(options), "file-cut-short");
        });
        assert_eq!((rig.message(), rig.length()), ("file-set-aside", 5.0), "{damage}");
    }
}

#[test]
fn tables_that_have_gone_come_back_from_the_good_copy() {
    let rig = Rig::mill_with_length(5.0).restart(|options| {
        fs::remove_file(options.data.join(TABLES)).unwrap();
        assert_eq!(refusal_to_check(options), "file-lost");
    });
    assert_eq!((rig.message(), rig.length(), rig.file(TABLES).is_file()), ("file-copy-used", 5.0, true));
}

#[test]
fn with_both_damaged_both_are_kept_and_every_start_says_so_until_there_are_tables_again() {
    let rig = Rig::mill_with_length(5.0).restart(|options| {
        put(options.data.join(TABLES), "version = 1\nfirst");
        put(options.data.join(GOOD_COPY), "version = 1\nsecond");
    });
    assert_eq!((rig.message(), rig.length()), ("file-beyond-repair", 0.0));
    let kept = [1, 2].map(|number| fs::read_to_string(rig.file(&format!("{TABLES}.damaged-{number}"))).unwrap());
    assert_eq!(kept, ["version = 1\nfirst", "version = 1\nsecond"]);
    let mut rig = rig.restart(|options| assert_eq!(refusal_to_check(options), "file-lost"));
    assert_eq!(rig.message(), "file-beyond-repair");
    rig.press(set_length(6.0));
    assert_eq!(rig.restart(|_| ()).state().notice, None);
}

#[test]
fn a_change_by_hand_is_no_damage_and_reaches_the_good_copy() {
    let rig = Rig::mill_with_length(5.0).restart(|options| {
        let text = fs::read_to_string(options.data.join(TABLES)).unwrap();
        let text = text.replace("z = 5.0", "z = 8.0") + "[names]\n1 = \"Mine\"\n";
        put(options.data.join(TABLES), text.replace('\n', "\r\n"));
    });
    assert_eq!((rig.state().notice.clone(), rig.length()), (None, 8.0));
    assert_eq!(rig.restart(|options| put(options.data.join(TABLES), "")).length(), 8.0);
}

#[test]
fn each_of_several_damaged_files_is_told_of() {
    let mut rig = Rig::mill_with_length(5.0).restart(|options| {
        for name in [TABLES, "settings.toml", "machines/mill.virtual/journal.sqlite", "machines/mill.virtual/draft"] {
            put(options.data.join(name), [7; 5000]);
        }
    });
    for code in ["file-set-aside", "file-beyond-repair", "restart-journal-damaged", "editor-draft-set-aside"] {
        assert_eq!(rig.message(), code);
        rig.press(Request::Acknowledge);
    }
    assert_eq!(rig.state().notice, None);
}

#[test]
fn temporary_files_are_cleared_at_the_next_start() {
    let rig = Rig::mill_with_length(5.0);
    put(rig.file("programs/.tmp-of-the-user"), "M2");
    let stored = contents(&rig.options.data);
    for folder in ["", "programs", "programs/.bin/1", "machines/lathe.virtual", "backups", ".pult-tmp-.restore/old"] {
        put(rig.file(folder).join(".pult-tmp-a1b2c3"), "half");
    }
    assert_eq!(contents(&rig.restart(|_| ()).options.data), stored);
}

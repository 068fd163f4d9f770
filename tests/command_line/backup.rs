use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use crate::shop::{Ended, Shop};

const PROGRAM: &str = "pult/programs/a.nc";

fn read(shop: &Shop, name: &str) -> String {
    fs::read_to_string(shop.path(name)).unwrap()
}

#[test]
fn a_backup_opens_with_tar_and_restores_what_was_there() {
    let shop = Shop::with(&[(PROGRAM, "M2\n")]);
    let made = shop.call("backup");
    assert!(made.status == 0 && made.out.contains("/pult/backups/pult-20"), "{}", made.errors);
    let unpacked = Command::new("tar").args(["-xzOf", made.out.trim(), "programs/a.nc"]).output().unwrap();
    assert_eq!(unpacked.stdout, b"M2\n");

    assert_eq!(shop.call("backup -o mine.tgz").status, 0);
    assert!(shop.call("backup -o stick/").out.starts_with("stick/pult-20"));
    shop.write(PROGRAM, "M30\n");
    shop.write("pult/machine.toml", "broken");
    let restored = shop.call("restore mine.tgz");
    restored.says(0, "Check the part zero");
    assert_eq!((read(&shop, PROGRAM).as_str(), shop.path("pult/machine.toml").exists()), ("M2\n", false));
    shop.call(&format!("restore {} --lang ru", restored.out.split_whitespace().last().unwrap())).says(0, "нуль детали");
    assert_eq!(read(&shop, PROGRAM), "M30\n");
}

#[test]
fn a_wrong_call_changes_nothing() {
    let shop = Shop::with(&[("a.nc", "M2\n")]);
    for (call, words) in [
        ("backup", "Nothing is stored"),
        ("restore", "<FILE>"),
        ("restore gone.tar.gz", "There is no file gone.tar.gz"),
        ("restore a.nc", "is not a backup"),
        ("restore .", "is a folder"),
    ] {
        shop.call(call).says(2, words);
        assert!(!shop.path("pult").exists(), "{call}");
    }
}

#[test]
fn a_disk_that_fills_up_in_the_middle_of_a_restore_leaves_all_as_it_was() {
    let shop = Shop::with(&[(PROGRAM, "M2\n"), ("pult/programs/large.nc", &"G0 X1\n".repeat(100_000))]);
    assert_eq!(shop.call("backup -o mine.tgz").status, 0);
    fs::remove_file(shop.path("pult/programs/large.nc")).unwrap();
    shop.write(PROGRAM, "M30\n");
    let mut limited = Command::new("sh");
    limited.args([
        "-c",
        r#"ulimit -f 100; exec "$0" restore mine.tgz --data pult --lang ru"#,
        env!("CARGO_BIN_EXE_pult"),
    ]);
    let child = limited.current_dir(shop.path("")).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    Ended::of(child).says(2, "large.nc: на диске нет места");
    assert_eq!((read(&shop, PROGRAM).as_str(), shop.path("pult").read_dir().unwrap().count()), ("M30\n", 2));
}

#[test]
fn a_second_pult_is_refused_until_the_first_is_killed_and_reading_is_not() {
    let shop = Shop::with(&[("a.nc", "G0 X1\nM2\n"), ("nothing.txt", "")]);
    let mut first = shop.start("script -");
    writeln!(first.stdin.as_mut().unwrap(), "list").unwrap();
    BufReader::new(first.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    for call in ["", "script nothing.txt", "exec a.nc --machine mill", "backup", "restore a.nc"] {
        shop.call(call).says(2, "Another Pult");
    }
    for call in ["check a.nc", "trace a.nc", "convert a.nc --to fanuc"] {
        assert_eq!(shop.call(&format!("{call} --machine mill")).status, 0, "{call}");
    }
    first.kill().unwrap();
    first.wait().unwrap();
    assert_eq!(shop.call("script nothing.txt").status, 0);
}

#[test]
fn a_restore_that_was_broken_off_is_finished_before_the_profile_and_the_language_are_read() {
    let shop = Shop::with(&[
        ("a.nc", "M2\n"),
        ("pult/.restore/ready/machine.toml", pult_machines::PROFILES[1].1),
        ("pult/.restore/ready/settings.toml", "version = 1\nlanguage = \"ru\"\n"),
        ("look.txt", "list\n"),
    ]);
    shop.call("check a.nc").says(2, "has not been finished");
    assert!(!shop.path("pult/machine.toml").exists());
    let screen = shop.call("script look.txt").out;
    assert!(screen.contains("position-y") && screen.contains("Данные восстановлены"), "{screen}");
}

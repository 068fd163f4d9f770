//! Backups by finger.

use std::fs;

use crate::bench::{Bench, REFERENCE};
use crate::layout::check_tour;

const OPEN: &str = "tap mode-programs\ntap library-backups\n";

fn set_length(length: u32) -> String {
    format!("tap mode-offsets\ntap tool-2-z\ntap corrector-set\ntype {length}\ntap pad-enter\ntap offsets-confirm\n")
}

#[test]
fn a_backup_is_made_restored_and_erased_in_both_languages() {
    for (language, length, told) in [("ru", "20,000", "проверьте нуль детали"), ("en", "20.000", "Check the part zero")]
    {
        let bench = Bench::new(&format!("--machine mill --lang {language}")).with_file("data/programs/a.nc", "M30\n");
        let screens = bench.play(
            &[
                &set_length(20),
                OPEN,
                "list\ntap backup-make\ntap library-backups\ntap \"a.nc\"\ntap program-erase\ntap dialog-confirm\n",
                &set_length(30),
                OPEN,
                "tap backup-1\ntap backup-restore\ntap dialog-cancel\nlist\n",
                "tap backup-restore\ntap dialog-confirm\nlist\n",
                &format!(
                    "tap mode-offsets\nexpect tool-2-z {length}\nrestart\ntap mode-offsets\nexpect tool-2-z {length}\n"
                ),
                OPEN,
                "tap backup-2\ntap backup-erase\ntap dialog-confirm\nlist\n",
            ]
            .concat(),
        );
        assert!(!screens[0].get("backup-restore").enabled && !screens[0].get("backup-erase").enabled);
        assert!(screens[1].find("backup-2").is_none() && screens[2].get("message").text.contains(told));
        assert_eq!(fs::read_to_string(bench.path("data/programs/a.nc")).unwrap(), "M30\n");
        let left: Vec<_> = bench.path("data/backups").read_dir().unwrap().map(|it| it.unwrap().file_name()).collect();
        assert!(matches!(&left[..], [name] if name.to_string_lossy().ends_with("-before-restore.tar.gz")), "{left:?}");
    }
}

#[test]
fn the_screen_speaks_the_restored_language() {
    let steps =
        "tap lang\ntap backup-make\ntap lang\nexpect backup-restore Restore\ntap backup-1\ntap backup-restore\n";
    Bench::new("--lang en").play(&[OPEN, steps, "tap dialog-confirm\nexpect backup-restore Восстановить\n"].concat());
}

#[test]
fn during_a_run_a_backup_is_made_and_not_restored() {
    let run = "tap mode-auto\ntap cycle-start\nsleep 3000\n";
    let steps = "tap backup-make\ntap backup-1\ntap backup-restore\nlist\ntap mode-auto\nwait state DONE\n";
    let screen = Bench::new("--machine mill --lang en").play(&[REFERENCE, run, OPEN, steps].concat()).remove(0);
    assert!(!screen.get("backup-restore").enabled && screen.find("dialog-confirm").is_none());
}

#[test]
fn long_names_that_differ_at_the_end_are_told_apart() {
    let name = |number| format!("Aluminium bracket for the left spindle, setup {number}.nc");
    let with = |bench: Bench, number| bench.with_file(&format!("data/programs/{}", name(number)), "M30\n");
    let bench = [1, 2].into_iter().fold(Bench::new("--machine mill --lang en"), with);
    let screen = bench.play("tap mode-programs\ntap program-2\nlist\n").remove(0);
    let texts = ["program-1", "program-2", "library-folder"].map(|id| screen.get(id).text.as_str());
    assert_eq!(texts, ["Alumini…setup 1.nc", "Alumini…setup 2.nc", &name(2)]);
}

#[test]
fn the_page_fits() {
    let asking = |key| format!("tap {key}\nlist\ntap dialog-confirm\nlist\n");
    let start = "tap mode-programs\nlist\ntap library-backups\nlist\ntap backup-make\ntap backup-1\nlist\n";
    check_tour("lathe", &[start, &asking("backup-restore"), &asking("backup-erase")].concat());
}

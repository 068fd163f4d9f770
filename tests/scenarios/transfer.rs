//! Programs in and out by finger. A folder of the profile stands for the stick.

use std::io::{Read, Write};

use serialport::SerialPort;

use crate::bench::{Bench, REFERENCE};
use crate::layout::check_tour_with;

fn stocked(bench: Bench) -> Bench {
    let transfer = "[transfer]\nfolders = [\"../ФЛЕШКА\"]\n[dnc]\nport = \"/dev/no-such-port\"\n";
    bench
        .with_file("mill.toml", &[pult_machines::PROFILES[1].1, transfer].concat())
        .with_file("ФЛЕШКА/Заказ 12/Крышка.nc", "G0 X1\nM2\n")
        .with_file("data/programs/own.nc", "M30\n")
}

const IMPORT: &str = "tap mode-programs\ntap program-1\ntap library-transfer\nsleep 1500\nlist\ntap carrier-1\ntap carried-1\n\
                      tap carried-1\ntap io-import\nlist\ntap io-import\nlist\ntap dialog-confirm\ntap io-export\nlist\n";

#[test]
fn a_program_is_imported_replaced_after_a_question_and_exported() {
    for (language, stored) in [("ru", "Программа «Крышка.nc» записана"), ("en", "“Крышка.nc” is in the library")]
    {
        let bench = stocked(Bench::new(&format!("--machine mill.toml --lang {language}")));
        let [carriers, imported, asked, exported] = &bench.play(IMPORT)[..] else { panic!() };
        assert!(carriers.get("carrier-1").text.contains("ФЛЕШКА") && !carriers.get("io-import").enabled);
        assert!(
            imported.get("message").text.starts_with(stored) && asked.get("dialog-text").text.contains("Крышка.nc")
        );
        assert!(exported.get("carried-1").text.contains("own.nc") && !exported.get("io-eject").enabled);
        let files = ["data/programs/Крышка.nc", "ФЛЕШКА/Заказ 12/own.nc"];
        assert_eq!(files.map(|name| std::fs::read_to_string(bench.path(name)).unwrap()), ["G0 X1\nM2\n", "M30\n"]);
    }
}

#[test]
fn the_key_that_closes_the_view_lies_on_the_one_that_opens_it() {
    let screens = Bench::new("--lang en").play("tap mode-programs\nlist\ntap library-transfer\nlist\n");
    assert_eq!(screens[0].get("library-transfer").x, screens[1].get("library-transfer").x);
}

#[test]
fn the_view_fits() {
    let line =
        "tap folder-up\ntap folder-up\ntap channel-host\nlist\ntap io-import\nlist\ntype 7\ntap pad-enter\nlist\n";
    check_tour_with("mill.toml", &[IMPORT, line].concat(), stocked);
}

#[test]
fn a_program_is_run_from_the_line_by_finger() {
    for (language, done) in [("ru", "ИСПОЛНЕНО"), ("en", "DONE")] {
        let (mut far, near) = serialport::TTYPort::pair().unwrap();
        let profile = format!("{}[dnc]\nport = {:?}\n", pult_machines::PROFILES[1].1, near.name().unwrap());
        let bench = Bench::new(&format!("--machine mill.toml --lang {language} --size 1024x600"))
            .with_file("mill.toml", &profile);
        far.set_timeout(std::time::Duration::from_secs(120)).unwrap();
        let sender = std::thread::spawn(move || {
            far.read_exact(&mut [0])
                .and_then(|()| far.write_all(b"X77\nM30\n%\nS900 M3\nG0 X12.5\nM30\n"))
                .map(|()| far)
        });
        let screens = bench.play(&format!(
            "{REFERENCE}tap mode-programs\ntap library-transfer\ntap mode-stream\ntap find-start-forward\n\
             wait line-3 G0 X12.5\nlist\ntap cycle-start\nwait state {done}\nlist\n"
        ));
        assert!(screens[0].get("mode-stream").lit && !screens[0].0.iter().any(|it| it.clipped));
        assert_eq!(screens[1].number("position-x"), 12.5);
        sender.join().unwrap().unwrap();
    }
}

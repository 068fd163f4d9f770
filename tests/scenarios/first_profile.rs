//! The board's settings and the set-up page, by finger.

use crate::bench::Bench;
use crate::layout::check_tour;

const SERVICE: &str = "tap mode-diagnostics\ntap service-level\ntap dialog-confirm\n";
const FIND: &str = "tap setup-find\ntap dialog-confirm\n";
const NAME: &str = "tap setup-name\ntype BENCH-2\ntap pad-enter\n";

fn restart_with(settings: &[&str]) -> String {
    let steps: String = settings.iter().map(|setting| format!("machine setting {setting}\n")).collect();
    steps + "machine restart now\nsleep 4000\ntap reset\n"
}

#[test]
fn a_board_in_laser_mode_is_cured_after_a_question() {
    for (language, wanted, state) in [("ru", "Нужно 0.", "НЕТ МАРКЕРОВ"), ("en", "Wanted: 0.", "NOT HOMED")]
    {
        let steps = [
            &restart_with(&["32=1"]),
            "tap mode-diagnostics\ntap page-board\ntap board-laser\nlist\n",
            SERVICE,
            "tap board-write\nlist\ntap dialog-cancel\nsleep 6000\nexpect board-laser-value 1\n",
            "tap board-write\ntap dialog-confirm\nsleep 3000\nlist\ntap page-journal\nlist\n",
        ];
        let screens = Bench::new(&format!("--machine mill --lang {language}")).play(&steps.concat());
        assert!(
            screens[0].get("board-laser-detail").text.starts_with(wanted) && !screens[0].get("board-write").enabled
        );
        assert!(screens[1].get("dialog-text").text.starts_with("$32=1 → $32=0."));
        let told = &screens[2].get("message").text;
        assert!(screens[3].0.iter().any(|element| element.role == "row" && element.text == *told));
        assert!(screens[0].get("board-laser-value").w > 0);
        assert_eq!(screens[2].get("state").text, state);
        assert!(screens[2].get("message").text.contains("$32") && !screens[2].get("board-write").enabled);
    }
}

#[test]
fn a_first_profile_is_made_by_finger_and_taken_up_at_the_next_start() {
    for (language, comment) in [("ru", "# Первый профиль"), ("en", "# A first profile")] {
        let bench = Bench::new(&format!("--lang {language}"));
        let choices = "tap setup-port-1\ntap setup-mill\ntap setup-dialect-fanuc\n";
        let steps = [SERVICE, "tap mode-setup\n", FIND, choices, NAME, "list\ntap setup-save\n"].concat();
        let screen = bench.play(&steps).remove(0);
        assert!(screen.get("setup-port-1-detail").text.starts_with("grblHAL") && screen.find("setup-port-2").is_none());
        assert!(screen.get("setup-mill").lit && !screen.get("setup-dialect-2r22").enabled);
        let read = |name: &str| std::fs::read_to_string(bench.path(&format!("data/{name}")));
        let first = read("machine.toml").unwrap();
        assert!(
            first.starts_with(comment) && first.contains("name = \"BENCH-2\"\nkind = \"mill\"\ndialect = \"fanuc\"")
        );

        let again = [SERVICE, "tap mode-setup\n", FIND, "tap setup-lathe\n", NAME, "tap setup-save\n"].concat();
        assert!(bench.play(&format!("list\n{again}tap dialog-cancel\n"))[0].find("position-y").is_some());
        assert!(read("machine.toml").unwrap() == first && read("machine.toml.old-1").is_err());
        bench.play(&format!("{again}tap dialog-confirm\n"));
        assert_eq!(read("machine.toml.old-1").unwrap(), first);
        assert!(bench.play("list\n")[0].find("position-y").is_none());
    }
}

#[test]
fn both_tabs_fit() {
    let question = |key: &str| format!("tap {key}\nlist\ntap dialog-confirm\nsleep 3000\nlist\n");
    let tour = [
        &restart_with(&["N0=G21G90G17G54M8M3S1000", "10=63", "30=1000"]),
        SERVICE,
        "tap page-board\nlist\ntap board-start-up\n",
        &question("board-write"),
        "tap board-reports\nlist\n",
        &question("board-write"),
        "tap board-top-speed\nlist\ntap board-soft-limits\n",
        &question("board-write"),
        "tap mode-setup\nlist\n",
        &question("setup-find"),
        "tap setup-name\nlist\ntap dialog-cancel\n",
        NAME,
        "tap setup-save\nlist\n",
        &question("setup-save"),
        "machine cable out\nsleep 500\nlist\ntap page-board\nlist\n",
    ];
    check_tour("lathe", &tour.concat());
}

#[test]
fn the_acceptance_scenario_passes_on_the_built_in_and_an_example_profile() {
    let example = |name| format!("{}/controller/machines/examples/{name}.toml", env!("CARGO_MANIFEST_DIR"));
    for machine in ["lathe".into(), "mill".into(), example("hobby-router")] {
        let screens = Bench::new(&format!("--lang en --machine {machine}"))
            .play(concat!(include_str!("../../deploy/acceptance.txt"), "list\n"));
        assert!(!screens[0].get("cycle-start").enabled);
    }
}

//! Levels and locks by finger.

use crate::bench::{Bench, REFERENCE};
use crate::layout::check_tour;

fn entering(key: &str, entries: &[&str]) -> String {
    let entry = |digits: &&str| format!("type {digits}\ntap pad-enter\n").replace("type \n", "");
    format!("tap access\ntap {key}\n{}", entries.iter().map(entry).collect::<String>())
}

#[test]
fn a_setters_pin_is_set_guards_the_zero_outlasts_the_power_and_is_removed() {
    for (language, refused, wrong) in
        [("ru", "нужен уровень наладчика", "Неверный код."), ("en", "needs the setter level", "The PIN is wrong.")]
    {
        let steps = [
            &entering("pin-setter", &["0123", "0124", "0123", "0123"]),
            "restart\n",
            REFERENCE,
            "tap store-origin\nlist\n",
            &entering("sign-in", &["123456"]),
            &format!(
                "expect message {wrong}\ntap access\ntap sign-in\ntype 0123\nexpect input ••••\ntap pad-enter\nlist\n"
            ),
            &entering("pin-setter", &["", ""]),
            "restart\ntap access\nlist\n",
        ];
        let [shut, open, removed] = &Bench::new(&format!("--lang {language}")).play(&steps.concat())[..] else {
            panic!()
        };
        assert!(!shut.get("store-origin").enabled && shut.get("message").text.contains(refused));
        assert!(open.get("store-origin").enabled && open.get("access").lit);
        assert!(!removed.get("pin-setter").lit && !removed.get("sign-in").enabled);
    }
}

#[test]
fn a_locked_panel_keeps_its_stop_keys_and_says_how_to_unlock_it() {
    let steps = "tap mode-auto\ntap cycle-start\ntap access\ntap lock-panel\ntap dialog-cancel\nlist\ntap feed-hold\n\
                 tap cycle-start\nexpect state STOPPED\ntap access\ntap lock-panel\ntap cycle-start\nexpect state RUNNING\n";
    let locked = Bench::new("--lang en").play(&[REFERENCE, steps].concat()).remove(0);
    let mut live: Vec<_> = locked.0.iter().filter(|it| it.role == "button" && it.enabled).map(|it| &it.id).collect();
    live.sort();
    assert_eq!(
        live,
        [
            "access",
            "feed-hold",
            "help",
            "lang",
            "page-trial",
            "program-halt",
            "reset",
            "theme",
            "trial",
            "view-load",
            "view-part"
        ]
    );
    assert!(locked.get("message").text.contains("padlock") && locked.find("lamp-locked").is_some());
}

#[test]
fn the_menu_and_the_entries_fit() {
    let tour = "tap access\nlist\ntap pin-operator\ntype 123456789012\nlist\ntap pad-enter\ntype 123456789012\n\
                tap pad-enter\ntap access\ntap sign-out\nlist\ntap sign-in\nlist\n";
    check_tour("mill", tour);
}

//! The guide on the panel.

use crate::bench::{Bench, REFERENCE};
use crate::layout::check_tour;

#[test]
fn every_topic_fits() {
    let topics = include_str!("../../docs/guide/en.md").matches("\n## ").count();
    check_tour("mill", &format!("tap help\n{}", "tap help-next\nlist\n".repeat(topics)));
}

#[test]
fn help_opens_at_the_page_or_the_alarm_in_view() {
    let at = |steps: &str, title: &str| format!("{steps}\ntap help\nexpect dialog-title {title}\ntap help\n");
    let screens = Bench::new("--lang en").play(
        &[
            REFERENCE,
            &at("", "Manual"),
            &at("tap mode-auto\ntap view-part", "The part before the cut"),
            &at("tap mode-edit\ntap forms-open", "Cycles from forms"),
            &at("machine limit-x on\nsleep 1000", "Alarm: limit switch or referencing"),
            "tap help\ntap lang\nlist",
        ]
        .concat(),
    );
    assert!(screens[0].get("dialog-text").text.contains("нажмите «Снять блокировку» в ручном"));
}

//! The operator's guide on the panel: the section for the page or the alarm in view.

use pult_core::State;
use pult_model::Problem;
use pult_model::bus::Mode;
use pult_ui::{Dialogue, Tone, WorkView};

use super::Dialog;
use crate::language::{Language, Words};
use crate::panel::keys::{Deed, Key, Sight};
use crate::panel::soft::{Soft, soft_rows};

const ANCHOR: &str = "<a id=\"";

/// An alarm's section is the first that has a part of its code.
const ALARMS: [(&str, &[&str]); 6] = [
    ("alarm-stop", &["emergency", "supply", "drives-dropped"]),
    ("alarm-drive", &["spindle", "drive", "gear"]),
    ("alarm-probe", &["probe"]),
    ("alarm-limit", &["limit", "alarm-switch", "hom"]),
    ("alarm-link", &["port-", "bus-", "silent", "no-answer", "restarted"]),
    ("alarm-mechanism", &["turret", "clamp", "interlock", "door", "timed-out", "output"]),
];

struct Section {
    id: &'static str,
    title: &'static str,
    body: &'static str,
}

fn sections(language: Language) -> impl Iterator<Item = Section> {
    let guide = match language {
        Language::En => include_str!("../../../docs/guide/en.md"),
        Language::Ru => include_str!("../../../docs/guide/ru.md"),
    };
    guide.split(ANCHOR).skip(1).filter_map(|section| {
        let (title, body) = section.split_once("## ")?.1.split_once('\n')?;
        Some(Section { id: section.split_once('"')?.0, title, body })
    })
}

fn of_alarm(alarm: &Problem) -> &'static str {
    ALARMS.iter().find(|(_, parts)| parts.iter().any(|part| alarm.code.contains(part))).map_or("alarm", |(id, _)| id)
}

fn in_view(sight: &Sight) -> &'static str {
    let state: &State = &sight.state;
    match (&state.alarm, state.mode) {
        (Some(alarm), _) => of_alarm(alarm),
        _ if matches!(state.link, pult_core::LinkState::Down(_)) => "alarm-link",
        _ if sight.forms.is_open() => "forms",
        (_, Mode::Auto) if sight.view == WorkView::Part => "part",
        (_, Mode::Auto) if sight.view == WorkView::Load => "load",
        (_, Mode::Auto) if !state.referenced => "screen",
        (_, Mode::Auto) if state.problems().iter().any(Problem::is_error) => "program-error",
        (_, Mode::Auto) => "auto",
        (_, Mode::Manual) if sight.lesson.is_shown(state) => "teach",
        (_, Mode::Manual) => "manual",
        (_, Mode::Mdi) => "mdi",
        (_, Mode::Search) => "search",
        (_, Mode::Edit) => "edit",
        (_, Mode::Offsets) => "offsets",
        (_, Mode::Programs) => "programs",
        (_, Mode::Diagnostics) => "diagnostics",
    }
}

pub fn key(name: &str, sight: &Sight) -> Option<Key> {
    let step = match (name, sight.help) {
        ("help", Some(_)) => return Some(Key::doing(Deed::CloseDialog).lit(true)),
        ("help", None) => return Some(Key::doing(Deed::Open(Dialog::Help(in_view(sight))))),
        ("help-previous", _) => -1,
        ("help-next", _) => 1,
        _ => return None,
    };
    let ids: Vec<_> = sections(Language::En).map(|section| section.id).collect();
    let index = ids.iter().position(|id| Some(*id) == sight.help).unwrap_or(0) as isize;
    Some(Key::doing(Deed::Open(Dialog::Help(ids[(index + step).rem_euclid(ids.len() as isize) as usize]))))
}

pub fn show(id: &str, page: &Dialogue, words: &Words) {
    let Some(Section { title, body, .. }) = sections(words.language()).find(|section| section.id == id) else { return };
    let (open, close) = if words.language() == Language::Ru { ("«", "»") } else { ("“", "”") };
    // What is bold is a key's name, unless it is a warning in a sentence.
    let quoted = |(index, piece): (usize, &str)| match index % 2 == 1 && !piece.starts_with(char::is_lowercase) {
        true => [open, piece, close].concat(),
        false => piece.to_owned(),
    };
    let paragraphs = body.split("\n\n").map(str::trim).filter(|it| !it.is_empty() && !it.starts_with("!["));
    let plain = paragraphs.map(|it| it.replace('\n', " ").split("**").enumerate().map(quoted).collect::<String>());
    page.set_title(title.into());
    page.set_text(plain.collect::<Vec<_>>().join("\n\n").into());
    page.set_tone(Tone::Notice);
    let keys = vec![Soft::new("help-previous", "left"), Soft::new("help-next", "right")];
    page.set_key_rows(soft_rows(page.get_key_rows(), vec![keys], words));
}

#[cfg(test)]
mod tests {
    use pult_model::problem::{board, logic};

    use super::*;

    #[test]
    fn both_guides_have_the_same_sections_and_one_for_each_kind_of_alarm() {
        let [one, other] = Language::ALL.map(|language| sections(language).map(|it| it.id).collect::<Vec<_>>());
        assert_eq!(one, other);
        assert!(ALARMS.iter().all(|(id, _)| one.contains(id)));
        let alarms =
            [board::restarted(), board::probe_missed(), logic::turret_not_clamped(), board::unexpected_state()];
        assert_eq!(alarms.each_ref().map(of_alarm), ["alarm-link", "alarm-probe", "alarm-mechanism", "alarm"]);
    }
}

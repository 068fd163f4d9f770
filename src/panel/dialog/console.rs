//! The menu of the console itself: its glass, its clock and its power.

use chrono::{Local, NaiveDateTime};
use pult_core::State;
use pult_model::Problem;
use pult_model::access::Level;
use pult_model::bus::Request;
use pult_model::problem::{console, machine, screen};
use pult_ui::{DialogKind, Dialogue, Tone, Typed};

use super::Dialog;
use crate::language::Words;
use crate::panel::Panel;
use crate::panel::keys::{Deed, Key, Sight};
use crate::panel::list::refilled;
use crate::panel::rest::stands_still;
use crate::panel::soft::{Soft, soft_rows};
use crate::panel::system::Errand;

const POLLS_A_SECOND: u32 = (1000 / Panel::POLL.as_millis()) as u32;
const CLEANING_SECONDS: u32 = 30;
const CLOCK_MASK: &str = "__:__ __.__.____";
const CLOCK_DIGITS: usize = 12;

#[derive(Clone, Debug, PartialEq)]
pub enum Console {
    Menu,
    /// With the polls that are left.
    Cleaning(u32),
    Clock(String),
    Leaving(&'static str, Errand),
}

const WAYS_OUT: [(&str, &str, Errand); 3] = [
    ("restart-pult", "refresh", Errand::Restart),
    ("reboot", "do-again", Errand::Reboot),
    ("power-off", "on-off", Errand::PowerOff),
];

pub fn key(name: &str, sight: &Sight) -> Option<Key> {
    let step = match name {
        "console" => Console::Menu,
        "clean-screen" => Console::Cleaning(CLEANING_SECONDS * POLLS_A_SECOND),
        "set-clock" => Console::Clock(String::new()),
        _ => WAYS_OUT
            .into_iter()
            .find(|(own, ..)| *own == name)
            .map(|(name, _, errand)| Console::Leaving(name, errand))?,
    };
    let is_of_system = matches!(step, Console::Clock(_) | Console::Leaving(..));
    let refusal = (is_of_system && !sight.is_kiosk).then(console::not_a_console).or_else(|| step.refusal(&sight.state));
    Some(Key::doing(Deed::Open(Dialog::Console(step))).unless(refusal))
}

impl Console {
    fn refusal(&self, state: &State) -> Option<Problem> {
        let is_busy = || {
            (!stands_still(state))
                .then(|| if state.spindle.turns() { machine::spindle_turns() } else { machine::busy() })
        };
        match self {
            Self::Menu => None,
            Self::Cleaning(_) => is_busy(),
            Self::Clock(_) if !state.opens(Level::Setter) => state.needs_level(Level::Setter).err(),
            _ => state.refusal(&Request::Acknowledge).or_else(|| state.is_between_programs().err()).or_else(is_busy),
        }
    }

    pub fn kind(&self) -> DialogKind {
        match self {
            Self::Menu | Self::Cleaning(_) => DialogKind::Menu,
            Self::Clock(_) => DialogKind::Number,
            Self::Leaving(..) => DialogKind::Consent,
        }
    }

    /// Call once a poll. Gives `None` when the cleaning is over, and else whether its figure has changed.
    pub fn poll(&mut self, state: &State) -> Option<bool> {
        let Self::Cleaning(left) = self else { return Some(false) };
        *left = left.checked_sub(1).filter(|_| stands_still(state))?;
        Some(left.is_multiple_of(POLLS_A_SECOND))
    }

    pub fn type_letter(&mut self, letter: char) -> Result<(), Problem> {
        match self {
            Self::Clock(typed) if typed.len() >= CLOCK_DIGITS => Err(screen::line_full(CLOCK_DIGITS)),
            Self::Clock(typed) => letter.is_ascii_digit().then(|| typed.push(letter)).ok_or_else(console::bad_time),
            _ => Ok(()),
        }
    }

    /// What agreeing asks of the system. A wired key may have started the machine since the question.
    pub fn errand(&self, state: &State) -> Result<Option<Errand>, Problem> {
        self.refusal(state).map_or(Ok(()), Err)?;
        match self {
            Self::Clock(typed) => time_of(typed, Local::now().naive_local()).map(|time| Some(Errand::SetClock(time))),
            Self::Leaving(_, errand) => Ok(Some(*errand)),
            Self::Menu | Self::Cleaning(_) => Ok(None),
        }
    }

    pub fn show(&self, page: &Dialogue, words: &Words) {
        let mut rows = Vec::new();
        let (topic, text) = match self {
            Self::Menu => {
                rows.push(vec![Soft::new("clean-screen", "screen"), Soft::new("set-clock", "dwell")]);
                rows.push(WAYS_OUT.map(|(name, symbol, _)| Soft::new(name, symbol)).into());
                ("console", words.text("console-text"))
            }
            Self::Cleaning(left) => {
                ("cleaning", words.format("cleaning-text", &[("seconds", left.div_ceil(POLLS_A_SECOND).into())]))
            }
            Self::Clock(typed) => {
                let mut digits = typed.chars();
                let filled =
                    CLOCK_MASK.chars().map(|sign| if sign == '_' { digits.next().unwrap_or(sign) } else { sign });
                let (text, mark) = (filled.collect::<String>(), words.language().decimal_mark().to_string());
                page.set_typed(Typed { text: text.into(), wrong_column: 0, decimal_mark: mark.into() });
                page.set_prompt(words.text("clock-prompt").into());
                page.set_choices(refilled(page.get_choices(), []));
                ("clock", words.text("clock-text"))
            }
            Self::Leaving(name, _) => (*name, words.text("errand-text")),
        };
        page.set_title(words.text(&format!("{topic}-title")).into());
        page.set_text(text.into());
        page.set_tone(if matches!(self, Self::Leaving(..)) { Tone::Warning } else { Tone::Notice });
        page.set_key_rows(soft_rows(page.get_key_rows(), rows, words));
    }
}

fn time_of(typed: &str, now: NaiveDateTime) -> Result<NaiveDateTime, Problem> {
    let whole = if typed.len() == 4 { format!("{typed}{}", now.format("%d%m%Y")) } else { typed.to_owned() };
    let is_sound = |_: &NaiveDateTime| whole.len() == CLOCK_DIGITS && whole[8..].starts_with("20");
    NaiveDateTime::parse_from_str(&whole, "%H%M%d%m%Y").ok().filter(is_sound).ok_or_else(console::bad_time)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_clock_takes_a_time_alone_or_with_a_whole_date() {
        let now = "2026-12-25T10:00:00".parse().unwrap();
        let set = |typed| time_of(typed, now).ok().map(|time| time.to_string());
        assert_eq!(
            ["0705", "235929022028"].map(set),
            ["2026-12-25 07:05:00", "2028-02-29 23:59:00"].map(|it| Some(it.into()))
        );
        assert!(
            ["", "705", "2400", "0705010127", "070529022027", "070501010027"]
                .into_iter()
                .all(|typed| set(typed).is_none())
        );
    }
}

//! Manual data input: the keypad, the input line and its history.

use pult_core::State;
use pult_model::bus::Request;
use pult_model::problem::screen;
use pult_model::{Dialect, Kind, Problem};
use pult_nc::forms::LONGEST_INPUT;
use pult_ui::{Choice, Mdi, Row, Typed};

use super::dialects;
use super::dialog::Dialog;
use super::fonts::visible;
use super::keypad::{self, decimal_mark};
use super::keys::{Deed, Key, Sight};
use super::list::{refilled, screenful};
use crate::language::{Language, Words};

pub fn key(name: &str, sight: &Sight) -> Option<Key> {
    let state = &*sight.state;
    Some(match name {
        "clear-mdi" => Key::sending(Request::ClearHistory, state),
        "mdi-dialect" => Key::doing(Deed::Open(Dialog::InputDialect))
            .unless(state.refusal(&Request::SetInputDialect(state.profile.dialect))),
        "pad-enter" => Key::doing(Deed::Enter),
        "pad-cancel" => Key::doing(Deed::Erase),
        keypad::SHIFT => Key::doing(Deed::Shift).lit(sight.is_shifted),
        _ => Key::doing(Deed::Type(keypad::letter_of(name)?)),
    })
}

#[derive(Default)]
pub struct MdiPage {
    pub line: String,
    pub first_in_history: usize,
    pub is_shifted: bool,
    inputs_taken: u64,
}

impl MdiPage {
    /// Either decimal mark is typed as the one that the dialect reads.
    pub fn type_letter(&mut self, letter: char, state: &State, language: Language) -> Result<(), Problem> {
        if self.line.chars().count() >= LONGEST_INPUT {
            return Err(screen::line_full(LONGEST_INPUT));
        }
        self.line.push(match letter {
            // The corners of Fanuc, `,C` and `,R`.
            ',' if self.is_shifted && state.profile.dialect == Dialect::Fanuc => letter,
            '.' | ',' => decimal_mark(state.profile.dialect, language),
            _ => letter.to_ascii_uppercase(),
        });
        Ok(())
    }

    /// Returns whether the line was cleared, because Start has taken it or the dialect has changed.
    pub fn follow(&mut self, state: &State) -> bool {
        let is_taken = std::mem::replace(&mut self.inputs_taken, state.inputs_taken) != state.inputs_taken;
        if is_taken {
            self.line.clear();
            (self.first_in_history, self.is_shifted) = (0, false);
        }
        is_taken
    }

    pub fn show(&self, page: &Mdi, state: &State, words: &Words) {
        let profile = &state.profile;
        let error = state.notice.as_ref().filter(|notice| notice.is_error() && state.manual_input == self.line);
        page.set_typed(Typed {
            text: visible(&self.line),
            wrong_column: error.and_then(|error| error.place).map_or(0, |place| place.column as i32),
            decimal_mark: decimal_mark(profile.dialect, words.language()).into(),
        });
        let shifted = keypad::shifted(profile.dialect);
        page.set_has_shift(shifted.is_some());
        let letters = shifted.filter(|_| self.is_shifted).unwrap_or_else(|| keypad::addresses(profile));
        let choice = |letter| Choice { name: keypad::id_of(letter).into(), caption: letter.into() };
        page.set_addresses(refilled(page.get_addresses(), letters.into_iter().map(choice)));
        page.set_dialect(dialect_caption(state, words).into());
        page.set_history(screenful(page.get_history(), self.first_in_history, state.history.len(), |index| Row {
            name: format!("history-{}", index + 1).into(),
            text: visible(&state.history[index]),
            ..Row::default()
        }));
        page.set_codes(state.codes.join(" ").into());
    }
}

/// The readout is always a diameter, so an X that is typed as a radius must be pointed out.
fn dialect_caption(state: &State, words: &Words) -> String {
    let profile = &state.profile;
    let is_radius =
        (profile.kind, profile.dialect) == (Kind::Lathe, Dialect::Iso) && state.codes.iter().any(|code| code == "G8");
    let key = if is_radius { "caption-mdi-dialect-radius" } else { "caption-mdi-dialect" };
    words.format(key, &[("dialect", dialects::title_with_unit(profile.dialect, profile, words).into())])
}

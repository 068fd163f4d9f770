//! Dialogs. One takes the place of the page, and never covers the frame.

mod access;
mod ask;
mod blank;
mod console;
mod figures;
mod help;

use pult_core::State;
use pult_model::bus::Request;
use pult_model::machine::MachineRequest;
use pult_model::teach::TeachRequest;
use pult_model::{Axis, Dialect, Kind, Problem};
use pult_ui::{Choice, DialogKind, Dialogue, Tone};

use self::access::PinEntry;
pub use self::ask::{Ask, Next};
pub use self::blank::describe as describe_blank;
pub use self::console::Console;
use self::figures::Figures;
pub use self::figures::Quantity;
use super::dialects;
use super::fonts::visible;
use super::frame::{tell, tone_of};
use super::keyboard::Question;
use super::keys::{Deed, Key, Sight};
use super::list::refilled;
use crate::language::Words;

#[derive(Clone, Debug, PartialEq)]
pub enum Dialog {
    Number(Figures),
    Consent(Consent),
    /// A message too long for its line.
    Message(Problem),
    Lamps,
    InputDialect,
    Trial,
    Question(Question),
    Access,
    Pin(PinEntry),
    Console(Console),
    Ask(Ask),
    Blank,
    /// By the id of its section.
    Help(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Consent {
    Unlock,
    ZeroHere,
    StartPoint,
    DiscardLesson,
    UndoRecord,
    DrivesOff,
}

pub fn key(name: &str, sight: &Sight) -> Option<Key> {
    if let Some(dialect) = name.strip_prefix("input-dialect-").and_then(dialects::named) {
        let state = &*sight.state;
        return Some(Key::sending(Request::SetInputDialect(dialect), state).lit(state.profile.dialect == dialect));
    }
    if let Some(key) =
        access::key(name, &sight.state).or_else(|| console::key(name, sight)).or_else(|| blank::key(name, &sight.state))
    {
        return Some(key);
    }
    if name.starts_with("help") {
        return help::key(name, sight);
    }
    Some(match name {
        "dialog-confirm" => Key::doing(Deed::Confirm),
        "dialog-cancel" => Key::doing(Deed::CloseDialog),
        _ => {
            let axis = Axis::from_letter(name.strip_prefix("axis-")?.parse().ok()?)?;
            Key::doing(Deed::ChooseAxis(axis)).lit(sight.dialog_axis == Some(axis))
        }
    })
}

impl Dialog {
    pub fn number(quantity: Quantity) -> Self {
        Self::Number(Figures::new(quantity))
    }

    pub fn kind(&self) -> DialogKind {
        match self {
            Self::Number(_) | Self::Pin(_) | Self::Ask(_) => DialogKind::Number,
            Self::Access | Self::Blank => DialogKind::Menu,
            Self::Help(_) => DialogKind::Help,
            Self::Console(step) => step.kind(),
            Self::Question(Question { typed: Some(_), .. }) => DialogKind::Text,
            Self::Consent(_) | Self::Question(_) => DialogKind::Consent,
            Self::Message(_) => DialogKind::Message,
            Self::Lamps => DialogKind::Lamps,
            Self::InputDialect => DialogKind::Choice,
            Self::Trial => DialogKind::Trial,
        }
    }

    /// It waits for an answer.
    pub fn asks(&self) -> bool {
        matches!(self.kind(), DialogKind::Number | DialogKind::Consent | DialogKind::Text)
    }

    pub fn axis(&self) -> Option<Axis> {
        if let Self::Number(figures) = self { figures.axis } else { None }
    }

    pub fn choose_axis(&mut self, axis: Axis, state: &State) {
        if let Self::Number(figures) = self {
            figures.choose_axis(axis, state);
        }
    }

    pub fn typed(&mut self) -> Option<&mut String> {
        match self {
            Self::Number(figures) => Some(&mut figures.typed),
            Self::Question(question) => question.typed.as_mut(),
            Self::Console(Console::Clock(typed)) => Some(typed),
            Self::Ask(ask) => Some(&mut ask.typed),
            Self::Pin(entry) => Some(&mut entry.typed.0),
            _ => None,
        }
    }

    pub fn type_letter(&mut self, letter: char, state: &State) -> Result<(), Problem> {
        match self {
            Self::Number(figures) => figures.type_letter(letter, state),
            Self::Question(question) => question.type_letter(letter),
            Self::Console(step) => step.type_letter(letter),
            Self::Ask(ask) => figures::type_figure(&mut ask.typed, letter),
            Self::Pin(entry) => entry.type_letter(letter),
            _ => Ok(()),
        }
    }

    /// What to ask of the core when the operator agrees. Nothing, while it has more to ask.
    pub fn requests(&mut self, state: &State) -> Result<Vec<Request>, Problem> {
        Ok(match self {
            Self::Number(figures) => figures.enter(state)?.into_iter().collect(),
            Self::Ask(ask) => ask.enter()?.into_iter().collect(),
            Self::Blank | Self::Help(_) => Vec::new(),
            Self::Pin(entry) => entry.enter()?.into_iter().collect(),
            Self::Consent(Consent::DiscardLesson) => vec![Request::Teach(TeachRequest::Discard)],
            Self::Question(question) => vec![question.request()?],
            Self::Consent(Consent::UndoRecord) => vec![Request::Teach(TeachRequest::Undo)],
            Self::Consent(Consent::DrivesOff) => vec![Request::Machine(MachineRequest::Drives(false))],
            Self::Consent(Consent::Unlock) => vec![Request::Unlock],
            Self::Consent(Consent::StartPoint) => vec![Request::SetStartPoint],
            Self::Consent(Consent::ZeroHere) => state
                .profile
                .axes
                .iter()
                .map(|limits| Request::SetPartZero { axis: limits.axis, readout: 0.0 })
                .collect(),
            Self::Message(_) | Self::Lamps | Self::InputDialect | Self::Trial | Self::Access | Self::Console(_) => {
                Vec::new()
            }
        })
    }

    pub fn show(&self, page: &Dialogue, state: &State, words: &Words) {
        let is_lathe = state.profile.kind == Kind::Lathe;
        let plain = |title, text, tone| (title, words.text(text), tone);
        let (title, text, tone) = match self {
            Self::Number(figures) => return figures.show(page, state, words),
            Self::Access => return access::show_menu(page, state, words),
            Self::Console(step) => return step.show(page, words),
            Self::Ask(ask) => return ask.show(page, words),
            Self::Blank => return blank::show_menu(page, state, words),
            Self::Help(id) => return help::show(id, page, words),
            Self::Pin(entry) => return entry.show(page, words),
            Self::Consent(Consent::DiscardLesson) => plain("discard-title", "discard-text", Tone::Warning),
            Self::Consent(Consent::UndoRecord) => plain("undo-record-title", "undo-record-text", Tone::Warning),
            Self::Trial => (
                "trial-title",
                words.format("trial-text", &[("rate", state.profile.motion.trial_rate.into())]),
                Tone::Notice,
            ),
            Self::Consent(Consent::DrivesOff) => plain("drives-off-title", "drives-off-text", Tone::Warning),
            Self::Consent(Consent::Unlock) => plain("unlock-title", "unlock-text", Tone::Warning),
            Self::Consent(Consent::ZeroHere) => plain("zero-here-title", "zero-here-text", Tone::Warning),
            Self::Consent(Consent::StartPoint) if is_lathe => {
                plain("start-point-title", "start-point-text", Tone::Warning)
            }
            Self::Consent(Consent::StartPoint) => plain("park-point-title", "park-point-text", Tone::Warning),
            Self::Message(problem) => ("message-title", visible(&tell(problem, words)).into(), tone_of(problem)),
            Self::Question(question) => return question.show(page, words),
            Self::Lamps => ("lamps-title", String::new(), Tone::Notice),
            Self::InputDialect => plain("input-dialect-title", "input-dialect-text", Tone::Notice),
        };
        page.set_title(words.text(title).into());
        page.set_text(text.into());
        page.set_tone(tone);
        if *self == Self::InputDialect {
            let choices = Dialect::NAMES.map(|(name, dialect)| Choice {
                name: format!("input-dialect-{name}").into(),
                caption: dialects::title(dialect, words).into(),
            });
            page.set_choices(refilled(page.get_choices(), choices));
        }
    }
}

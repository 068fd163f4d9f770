//! Dialogs. One takes the place of the page, and never covers the frame.

use pult_core::State;
use pult_model::bus::{Action, Request};
use pult_model::problem::screen;
use pult_model::search::Query;
use pult_model::trial::{Repeat, Trial};
use pult_model::{Axis, Dialect, Kind, Problem};
use pult_ui::{Choice, DialogKind, Dialogue, Tone, Typed};

use super::dialects;
use super::fonts::visible;
use super::frame::{tell, tone_of};
use super::keyboard::Question;
use super::keys::{Deed, Key, Sight};
use super::list::refilled;
use super::{readout, search};
use crate::language::Words;

const LONGEST_NUMBER: usize = 12;

#[derive(Clone, Debug, PartialEq)]
pub enum Dialog {
    /// `typed` has a point for its decimal mark.
    Number {
        quantity: Quantity,
        typed: String,
    },
    Consent(Consent),
    /// A message too long for its line.
    Message(Problem),
    Lamps,
    InputDialect,
    Trial,
    Question(Question),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantity {
    /// No axis is chosen at first: a zero on the wrong one breaks a tool.
    PartZero(Option<Axis>),
    Speed,
    Tool,
    /// The N of a frame to find.
    Frame,
    Line,
    Clearance,
    Repeats,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Consent {
    Unlock,
    ZeroHere,
    StartPoint,
}

pub fn key(name: &str, sight: &Sight) -> Option<Key> {
    if let Some(dialect) = name.strip_prefix("input-dialect-").and_then(dialects::named) {
        let state = &*sight.state;
        return Some(Key::sending(Request::SetInputDialect(dialect), state).lit(state.profile.dialect == dialect));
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
        Self::Number { quantity, typed: String::new() }
    }

    pub fn kind(&self) -> DialogKind {
        match self {
            Self::Number { .. } => DialogKind::Number,
            Self::Question(Question { typed: Some(_), .. }) => DialogKind::Text,
            Self::Consent(_) | Self::Question(_) => DialogKind::Consent,
            Self::Message(_) => DialogKind::Message,
            Self::Lamps => DialogKind::Lamps,
            Self::InputDialect => DialogKind::Choice,
            Self::Trial => DialogKind::Trial,
        }
    }

    pub fn axis(&self) -> Option<Axis> {
        match self {
            Self::Number { quantity: Quantity::PartZero(axis), .. } => *axis,
            _ => None,
        }
    }

    pub fn choose_axis(&mut self, chosen: Axis) {
        if let Self::Number { quantity: Quantity::PartZero(axis), .. } = self {
            *axis = Some(chosen);
        }
    }

    pub fn typed(&mut self) -> Option<&mut String> {
        match self {
            Self::Number { typed, .. } => Some(typed),
            Self::Question(question) => question.typed.as_mut(),
            _ => None,
        }
    }

    /// A minus changes the sign wherever it is typed, and an axis letter from a keyboard chooses that axis.
    pub fn type_letter(&mut self, letter: char, state: &State) -> Result<(), Problem> {
        if let Self::Question(question) = self {
            return question.type_letter(letter);
        }
        if let Some(axis) = Axis::from_letter(letter).filter(|axis| state.profile.has_axis(*axis)) {
            self.choose_axis(axis);
        }
        let Some(typed) = self.typed() else { return Ok(()) };
        match letter {
            '-' => *typed = typed.strip_prefix('-').map_or_else(|| format!("-{typed}"), str::to_owned),
            '0'..='9' | '.' | ',' if typed.len() >= LONGEST_NUMBER => return Err(screen::line_full(LONGEST_NUMBER)),
            '0'..='9' => typed.push(letter),
            '.' | ',' => typed.push('.'),
            _ => {}
        }
        Ok(())
    }

    /// What to ask of the core when the operator agrees.
    pub fn requests(&self, state: &State) -> Result<Vec<Request>, Problem> {
        Ok(match self {
            Self::Number { quantity, typed } => {
                let number = || typed.parse::<f64>().map_err(|_| screen::not_a_number());
                let whole = || typed.parse::<u32>().map_err(|_| screen::not_a_number());
                vec![match quantity {
                    Quantity::PartZero(axis) => {
                        let axis = axis.ok_or_else(screen::axis_missing)?;
                        Request::SetPartZero { axis, readout: number()? * readout::scale(axis, state) }
                    }
                    Quantity::Clearance => Request::SetTrial(Trial { clearance: number()?, ..state.trial }),
                    Quantity::Repeats if typed.is_empty() => Request::SetRepeat(Repeat::Endless),
                    Quantity::Repeats => Request::SetRepeat(Repeat::Times(whole()?)),
                    Quantity::Speed => Request::SpindleSpeed(number()?),
                    Quantity::Tool => Request::Arm(Action::ChangeTool(whole()?)),
                    Quantity::Frame => search::find(Query::Number(whole()?), state),
                    Quantity::Line => search::find(Query::Line(whole()?), state),
                }]
            }
            Self::Question(question) => vec![question.request()?],
            Self::Consent(Consent::Unlock) => vec![Request::Unlock],
            Self::Consent(Consent::StartPoint) => vec![Request::SetStartPoint],
            Self::Consent(Consent::ZeroHere) => state
                .profile
                .axes
                .iter()
                .map(|limits| Request::SetPartZero { axis: limits.axis, readout: 0.0 })
                .collect(),
            Self::Message(_) | Self::Lamps | Self::InputDialect | Self::Trial => Vec::new(),
        })
    }

    pub fn show(&self, page: &Dialogue, state: &State, words: &Words) {
        let is_lathe = state.profile.kind == Kind::Lathe;
        let plain = |title, text, tone| (title, words.text(text), tone);
        let (title, text, tone) = match self {
            Self::Number { quantity: Quantity::PartZero(_), .. } => plain("zero-title", "zero-text", Tone::Notice),
            Self::Number { quantity: Quantity::Speed, .. } => plain("speed-title", "speed-text", Tone::Notice),
            Self::Number { quantity: Quantity::Tool, .. } => plain("tool-title", "tool-text", Tone::Notice),
            Self::Number { quantity: Quantity::Frame, .. } => plain("search-number-title", "search-text", Tone::Notice),
            Self::Number { quantity: Quantity::Line, .. } => plain("search-line-title", "search-text", Tone::Notice),
            Self::Number { quantity: Quantity::Clearance, .. } => {
                plain("clearance-title", "clearance-text", Tone::Notice)
            }
            Self::Number { quantity: Quantity::Repeats, .. } => plain("repeat-title", "repeat-text", Tone::Warning),
            Self::Trial => (
                "trial-title",
                words.format("trial-text", &[("rate", state.profile.motion.trial_rate.into())]),
                Tone::Notice,
            ),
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
        let Self::Number { quantity, typed } = self else { return };

        let mark = words.language().decimal_mark().to_string();
        page.set_typed(Typed { text: typed.replace('.', &mark).into(), wrong_column: 0, decimal_mark: mark.into() });
        page.set_prompt(prompt(*quantity, state, words).into());
        let axes = state.profile.axes.iter().filter(|_| matches!(quantity, Quantity::PartZero(_))).map(|limits| {
            Choice { name: format!("axis-{}", limits.axis.key()).into(), caption: limits.axis.letter().into() }
        });
        page.set_choices(refilled(page.get_choices(), axes));
    }
}

fn prompt(quantity: Quantity, state: &State, words: &Words) -> String {
    let unit = readout::unit(state, words);
    match quantity {
        Quantity::PartZero(None) => words.text("zero-prompt-axis"),
        Quantity::PartZero(Some(axis)) if state.profile.kind.is_diameter(axis) => {
            words.format("zero-prompt-diameter", &[("unit", unit.into())])
        }
        Quantity::PartZero(Some(Axis::A)) => words.text("zero-prompt-angle"),
        Quantity::PartZero(Some(axis)) => {
            words.format("zero-prompt-length", &[("axis", axis.into()), ("unit", unit.into())])
        }
        Quantity::Speed => {
            let speeds = state.speed_range();
            words.format("speed-prompt", &[("min", speeds.min.max(1.0).into()), ("max", speeds.max.into())])
        }
        Quantity::Clearance => words.text("clearance-prompt"),
        Quantity::Repeats => words.text("repeat-prompt"),
        Quantity::Frame => words.text("search-number-prompt"),
        Quantity::Line => words.text("search-line-prompt"),
        Quantity::Tool => words.format("tool-prompt", &[("count", state.profile.tools.count.into())]),
    }
}

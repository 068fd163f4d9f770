//! The dialog that asks for a figure, or for several in turn, and for the axis that they are of.

use pult_core::State;
use pult_model::bus::{Action, HandWay, Request};
use pult_model::edit::Change;
use pult_model::manual::ManualRequest;
use pult_model::problem::screen;
use pult_model::search::Query;
use pult_model::teach::TeachRequest;
use pult_model::trial::{Repeat, Trial};
use pult_model::{Axis, Problem};
use pult_ui::{Dialogue, Tone, Typed};

use crate::language::Words;
use crate::panel::list::refilled;
use crate::panel::{editor, manual, readout, search};

const LONGEST_NUMBER: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantity {
    PartZero,
    /// The relative one.
    Counter,
    Speed,
    Feed,
    Tool,
    /// The N of a frame to find.
    Frame,
    Line,
    Clearance,
    Repeats,
    FeedTo,
    RapidTo,
    /// The end, and then the angle.
    Taper,
    /// Of this taught point.
    Size(usize),
    /// The last size, and then the step.
    Passes,
    Tolerance,
    /// Of the frames' numbers, with the usual one.
    NumberStep(u32),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Figures {
    quantity: Quantity,
    /// None is chosen at first: a move or a zero on the wrong one breaks a tool.
    pub axis: Option<Axis>,
    /// The first of two figures, once it is entered.
    first: Option<f64>,
    /// With a point for its decimal mark.
    pub typed: String,
}

impl Quantity {
    fn axes(self, state: &State) -> Vec<Axis> {
        let fits = |axis: &Axis| match self {
            Self::PartZero | Self::Counter | Self::FeedTo | Self::RapidTo | Self::Size(_) => true,
            Self::Taper => state.angle_axes().contains(axis),
            Self::Passes => *axis != Axis::A,
            _ => false,
        };
        state.profile.axes.iter().map(|limits| limits.axis).filter(fits).collect()
    }

    fn title_and_text(self) -> (&'static str, &'static str) {
        match self {
            Self::PartZero => ("zero-title", "zero-text"),
            Self::Counter => ("counter-title", "counter-text"),
            Self::Speed => ("speed-title", "speed-text"),
            Self::Feed => ("feed-title", "feed-text"),
            Self::Tool => ("tool-title", "tool-text"),
            Self::Frame => ("search-number-title", "search-text"),
            Self::Line => ("search-line-title", "search-text"),
            Self::Clearance => ("clearance-title", "clearance-text"),
            Self::Repeats => ("repeat-title", "repeat-text"),
            Self::FeedTo => ("feed-to-title", "feed-to-text"),
            Self::RapidTo => ("rapid-to-title", "rapid-to-text"),
            Self::Taper => ("taper-title", "taper-text"),
            Self::Size(_) => ("size-title", "size-text"),
            Self::Passes => ("passes-title", "passes-text"),
            Self::Tolerance => ("tolerance-title", "tolerance-text"),
            Self::NumberStep(_) => ("editor-renumber", "editor-renumber-text"),
        }
    }
}

/// A minus changes the sign wherever it is typed.
pub fn type_figure(typed: &mut String, letter: char) -> Result<(), Problem> {
    match letter {
        '-' => *typed = typed.strip_prefix('-').map_or_else(|| format!("-{typed}"), str::to_owned),
        '0'..='9' | '.' | ',' if typed.len() >= LONGEST_NUMBER => return Err(screen::line_full(LONGEST_NUMBER)),
        '0'..='9' => typed.push(letter),
        '.' | ',' => typed.push('.'),
        _ => {}
    }
    Ok(())
}

impl Figures {
    pub fn new(quantity: Quantity) -> Self {
        Self { quantity, axis: None, first: None, typed: String::new() }
    }

    /// The first figure was of another axis, so it is asked for again.
    pub fn choose_axis(&mut self, axis: Axis, state: &State) {
        if self.quantity.axes(state).contains(&axis)
            && self.axis.replace(axis) != Some(axis)
            && self.first.take().is_some()
        {
            self.typed.clear();
        }
    }

    /// An axis letter from a keyboard chooses that axis.
    pub fn type_letter(&mut self, letter: char, state: &State) -> Result<(), Problem> {
        Axis::from_letter(letter).into_iter().for_each(|axis| self.choose_axis(axis, state));
        type_figure(&mut self.typed, letter)
    }

    /// Gives `None` if it has gone on to its second figure.
    pub fn enter(&mut self, state: &State) -> Result<Option<Request>, Problem> {
        let number = || self.typed.parse::<f64>().map_err(|_| screen::not_a_number());
        let whole = || self.typed.parse::<u32>().map_err(|_| screen::not_a_number());
        let axis = || self.axis.ok_or_else(screen::axis_missing);
        let length = || Ok::<_, Problem>(readout::scale(axis()?, state) * number()?);
        let moving = |to, way| Ok::<_, Problem>(Request::Arm(Action::Move { axis: axis()?, to, way }));
        Ok(Some(match (self.quantity, self.first) {
            (Quantity::Taper | Quantity::Passes, None) => {
                self.first = Some(length()?);
                self.typed.clear();
                return Ok(None);
            }
            (Quantity::Taper, Some(to)) => moving(to, HandWay::Angle(number()?))?,
            (Quantity::Passes, Some(size)) => {
                Request::Teach(TeachRequest::RepeatPass { axis: axis()?, size, step: length()? })
            }
            (Quantity::FeedTo, _) => moving(length()?, HandWay::Feed)?,
            (Quantity::RapidTo, _) => moving(length()?, HandWay::Rapid)?,
            (Quantity::Size(point), _) => Request::Teach(TeachRequest::Size { point, axis: axis()?, size: length()? }),
            (Quantity::Tolerance, _) => Request::Teach(TeachRequest::Tolerance(number()?)),
            (Quantity::PartZero, _) => Request::SetPartZero { axis: axis()?, readout: length()? },
            (Quantity::Counter, _) => {
                let readout = if self.typed.is_empty() { 0.0 } else { length()? };
                Request::Manual(ManualRequest::SetCounter { axis: axis()?, readout })
            }
            (Quantity::Speed, _) => Request::SpindleSpeed(number()?),
            (Quantity::Feed, _) => Request::SetFeed(number()? * readout::scale(Axis::Z, state)),
            (Quantity::Tool, _) => Request::Arm(Action::ChangeTool(whole()?)),
            (Quantity::Frame, _) => search::find(Query::Number(whole()?), state),
            (Quantity::Line, _) => search::find(Query::Line(whole()?), state),
            (Quantity::Clearance, _) => Request::SetTrial(Trial { clearance: number()?, ..state.trial }),
            (Quantity::NumberStep(usual), _) => {
                editor::changing(Change::Renumber { step: if self.typed.is_empty() { usual } else { whole()? } })
            }
            (Quantity::Repeats, _) if self.typed.is_empty() => Request::SetRepeat(Repeat::Endless),
            (Quantity::Repeats, _) => Request::SetRepeat(Repeat::Times(whole()?)),
        }))
    }

    pub fn show(&self, page: &Dialogue, state: &State, words: &Words) {
        let (title, text) = self.quantity.title_and_text();
        page.set_title(words.text(title).into());
        page.set_text(words.format(text, &[("base", state.angle_axes()[0].into())]).into());
        page.set_tone(if self.quantity == Quantity::Repeats { Tone::Warning } else { Tone::Notice });
        let mark = words.language().decimal_mark().to_string();
        let text = self.typed.replace('.', &mark).into();
        page.set_typed(Typed { text, wrong_column: 0, decimal_mark: mark.into() });
        page.set_prompt(self.prompt(state, words).into());
        page.set_choices(refilled(page.get_choices(), self.quantity.axes(state).into_iter().map(manual::axis_choice)));
    }

    fn prompt(&self, state: &State, words: &Words) -> String {
        let unit = || ("unit", readout::unit(state, words).into());
        let is_diameter = self.axis.is_some_and(|axis| state.profile.kind.is_diameter(axis));
        match (self.quantity, self.axis, self.first) {
            (Quantity::Speed, ..) => {
                let speeds = state.speed_range();
                words.format("speed-prompt", &[("min", speeds.min.max(1.0).into()), ("max", speeds.max.into())])
            }
            (Quantity::Feed, ..) => format!("F, {}", readout::feed(Some(state.hand_rate(1.0)), state, words).1),
            (Quantity::Tool, ..) => words.format("tool-prompt", &[("count", state.profile.tools.count.into())]),
            (Quantity::Frame, ..) => words.text("search-number-prompt"),
            (Quantity::Line, ..) => words.text("search-line-prompt"),
            (Quantity::Clearance, ..) => words.text("clearance-prompt"),
            (Quantity::Repeats, ..) => words.text("repeat-prompt"),
            (Quantity::Tolerance, ..) => words.text("tolerance-prompt"),
            (Quantity::NumberStep(usual), ..) => words.format("editor-renumber-prompt", &[("step", usual.into())]),
            (_, None, _) => words.text("zero-prompt-axis"),
            (Quantity::Taper, _, Some(_)) => words.format("taper-prompt", &[("base", state.angle_axes()[0].into())]),
            (_, _, Some(_)) if is_diameter => words.format("passes-prompt-diameter", &[unit()]),
            (_, _, Some(_)) => words.format("passes-prompt", &[unit()]),
            (Quantity::PartZero, ..) if is_diameter => words.format("zero-prompt-diameter", &[unit()]),
            (Quantity::PartZero, Some(Axis::A), _) => words.text("zero-prompt-angle"),
            (Quantity::PartZero, Some(axis), _) => words.format("zero-prompt-length", &[("axis", axis.into()), unit()]),
            _ if is_diameter => words.format("coordinate-prompt-diameter", &[unit()]),
            (_, Some(Axis::A), _) => words.text("coordinate-prompt-angle"),
            (_, Some(axis), _) => words.format("coordinate-prompt", &[("axis", axis.into()), unit()]),
        }
    }
}

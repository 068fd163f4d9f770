//! Which rows and columns each table has, and the cell that is chosen.

use pult_core::State;
use pult_model::offsets::{Cell, Column, KEPT_VARIABLES, Record, Row, Value};
use pult_model::problem::offsets;
use pult_model::profile::r22;
use pult_model::tables::{Feature, SHIFT_NAMES, Shape, Shift};
use pult_model::{Axis, Dialect, Kind, Problem, Profile};
use pult_ui::{Offsets, TableCell, TableLine};
use slint::{Model, ModelRc};

use super::wording;
use crate::language::Words;
use crate::panel::fonts::visible;
use crate::panel::list::{refilled, screenful};

const LEAST_TOOLS: u32 = 99;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Tab {
    #[default]
    Tools,
    Sizes,
    Zeros,
    Variables,
    Parameters,
    Files,
    Cycles,
}

#[derive(Clone, Debug, Default)]
pub struct Table {
    pub tab: Tab,
    pub first: usize,
    /// Until one is touched, the row in force. Rows and columns can come and go, so they are not kept by index.
    line: Option<Line>,
    column: Option<Column>,
}

#[derive(Clone, Debug, PartialEq)]
enum Line {
    Stored(Row),
    /// What G52, G92 and their like add.
    Programmed,
    Sum,
    /// A variable that lasts until the power goes.
    Passing(String, f64),
    /// Its number, the message that names it, and its value.
    Parameter(String, &'static str, f64),
}

impl Table {
    pub fn opened(tab: Tab, state: &State) -> Self {
        let mut table = Self { tab, ..Self::default() };
        let chosen = table.line(state);
        table.first =
            table.lines(state).iter().position(|line| Some(line) == chosen.as_ref()).unwrap_or(0).saturating_sub(4);
        table
    }

    fn lines(&self, state: &State) -> Vec<Line> {
        let tables = &state.tables;
        match self.tab {
            Tab::Tools | Tab::Sizes => {
                let last = state.profile.tools.count.max(LEAST_TOOLS);
                let beyond = tables.tools.keys().copied().filter(|number| *number > last);
                (1..=last).chain(beyond).map(|number| Line::Stored(Row::Tool(number))).collect()
            }
            Tab::Zeros => {
                let stored = [Row::StartPoint].into_iter().chain((0..SHIFT_NAMES.len()).map(Row::Shift));
                stored.map(Line::Stored).chain([Line::Programmed, Line::Sum]).collect()
            }
            Tab::Variables => {
                let passing =
                    state.offset_desk.variables.iter().map(|(name, value)| Line::Passing(name.clone(), *value));
                let others = tables.variables.keys().copied().filter(|number| !KEPT_VARIABLES.contains(number));
                passing.chain(KEPT_VARIABLES.chain(others).map(|number| Line::Stored(Row::Variable(number)))).collect()
            }
            Tab::Parameters => parameters(&state.profile),
            Tab::Files | Tab::Cycles => Vec::new(),
        }
    }

    fn columns(&self, state: &State) -> Vec<Column> {
        let axes = state.profile.axes.iter().map(|limits| limits.axis);
        let is_lathe = state.profile.kind == Kind::Lathe;
        match self.tab {
            Tab::Tools => {
                // A mill's tools have only a length, unless a program or a file has given them more.
                let is_used = |axis: Axis| {
                    state.tables.tools.values().any(|tool| tool.offset[axis] != 0.0 || tool.wear[axis] != 0.0)
                };
                let axes = axes.filter(|axis| *axis == Axis::Z || (is_lathe && *axis == Axis::X) || is_used(*axis));
                let sizes = axes.clone().map(Column::Along).chain(axes.map(Column::Wear));
                sizes.chain([Column::Radius, Column::RadiusWear]).chain(is_lathe.then_some(Column::Tip)).collect()
            }
            Tab::Sizes if is_lathe => Feature::ALL.map(Column::Form).into(),
            Tab::Sizes => [Feature::Depth, Feature::Reach, Feature::Holder, Feature::Wedge].map(Column::Form).into(),
            Tab::Zeros => axes.map(Column::Along).collect(),
            _ => vec![Column::Value],
        }
    }

    fn line(&self, state: &State) -> Option<Line> {
        let row = match self.tab {
            Tab::Tools | Tab::Sizes => {
                Some(Row::Tool(state.offset_desk.corrector.row().unwrap_or(state.tables.tool).max(1)))
            }
            Tab::Zeros => Some(Row::Shift(state.shift)),
            Tab::Variables if state.offset_desk.variables.is_empty() => Some(Row::Variable(*KEPT_VARIABLES.start())),
            _ => None,
        };
        self.line.clone().or(row.map(Line::Stored))
    }

    fn column(&self, state: &State) -> Column {
        let columns = self.columns(state);
        self.column.filter(|column| columns.contains(column)).or(columns.first().copied()).unwrap_or(Column::Value)
    }

    pub fn cell(&self, state: &State) -> Result<Cell, Problem> {
        match self.line(state) {
            Some(Line::Stored(row)) => Ok(Cell { row, column: self.column(state) }),
            _ => Err(offsets::read_only()),
        }
    }

    /// A touch on a row's title keeps the column.
    pub fn choose(&mut self, index: usize, column: i32, state: &State) {
        let Some(line) = self.lines(state).into_iter().nth(index) else { return };
        self.line = Some(line);
        self.column =
            usize::try_from(column).ok().and_then(|index| self.columns(state).get(index).copied()).or(self.column);
    }

    pub fn show(&self, page: &Offsets, state: &State, words: &Words) {
        let (lines, columns, chosen) = (self.lines(state), self.columns(state), self.line(state));
        let row = if self.tab == Tab::Tools { Row::Tool(1) } else { Row::StartPoint };
        let headings =
            columns.iter().map(|&column| wording::column(Cell { row, column }, state.profile.kind, words).into());
        page.set_headings(refilled(page.get_headings(), headings));
        page.set_column(columns.iter().position(|column| *column == self.column(state)).unwrap_or(0) as i32);
        page.set_in_force(wording::in_force(state, words).into());
        let rows = screenful(page.get_rows(), self.first, lines.len(), |index| pult_ui::Row {
            name: lines[index].id().into(),
            current: Some(&lines[index]) == chosen.as_ref(),
            ..Default::default()
        });
        let before = page.get_lines();
        let shown = lines.iter().skip(rows.first as usize).take(rows.shown.row_count()).enumerate();
        let shown = shown
            .map(|(index, line)| line.shown(before.row_data(index).unwrap_or_default().cells, &columns, state, words));
        page.set_lines(refilled(page.get_lines(), shown));
        page.set_rows(rows);
    }
}

impl Line {
    fn id(&self) -> String {
        match self {
            Self::Stored(Row::Tool(number)) => format!("tool-{number}"),
            Self::Stored(Row::Shift(index)) => SHIFT_NAMES[*index].to_owned(),
            Self::Stored(Row::StartPoint) => "start-point".to_owned(),
            Self::Stored(Row::Variable(number)) => format!("variable-{number}"),
            Self::Programmed => "shift-programmed".to_owned(),
            Self::Sum => "shift-sum".to_owned(),
            Self::Passing(name, _) => format!("passing-{}", name.trim_start_matches('#').to_lowercase()),
            Self::Parameter(number, ..) => format!("parameter-{}", number.to_lowercase()),
        }
    }

    fn shown(&self, before: ModelRc<TableCell>, columns: &[Column], state: &State, words: &Words) -> TableLine {
        let (tables, kind) = (&state.tables, state.profile.kind);
        let place = |point| Record::Shift(0, Shift::whole(point));
        let (record, title, detail) = match *self {
            Self::Stored(row @ Row::Tool(number)) => {
                let name = tables.tool_names.get(&number).map_or("", String::as_str);
                let shape = tables.tools.get(&number).map(|tool| tool.shape).filter(|shape| *shape != Shape::Unknown);
                (tables.record(row), format!("T{number} {name}"), shape.map(|shape| wording::shape(shape, words)))
            }
            Self::Stored(row) => {
                let is_floating = (row, kind) == (Row::Shift(0), Kind::Lathe);
                (
                    tables.record(row),
                    wording::row(row, kind, words),
                    is_floating.then(|| words.text("offsets-floating-zero")),
                )
            }
            Self::Programmed => (place(state.programmed_shift()), words.text("offsets-programmed"), None),
            Self::Sum => {
                let mut sum = Shift::default();
                Axis::ALL
                    .into_iter()
                    .filter(|axis| state.has_zero(*axis))
                    .for_each(|axis| sum.set(axis, state.offsets.work[axis]));
                (Record::Shift(0, sum), words.text("offsets-sum"), None)
            }
            Self::Passing(ref name, value) => {
                (Record::Variable(0, Some(value)), name.clone(), Some(words.text("offsets-passing")))
            }
            Self::Parameter(ref number, key, value) => {
                (Record::Variable(0, Some(value)), number.clone(), Some(words.text(key)))
            }
        };
        let cell = |&column: &Column| TableCell {
            name: format!("{}-{}", self.id(), column_id(column)).into(),
            text: wording::value(record.figure(column, kind).map(Value::Figure).as_ref(), column, state, words).into(),
        };
        let in_force = [state.offset_desk.corrector.row().map(Row::Tool), Some(Row::Shift(state.shift))];
        TableLine {
            title: visible(&title),
            detail: detail.unwrap_or_default().into(),
            is_active: matches!(self, Self::Stored(row) if in_force.contains(&Some(*row))),
            cells: refilled(before, columns.iter().map(cell)),
        }
    }
}

fn column_id(column: Column) -> String {
    match column {
        Column::Along(axis) => axis.key().to_owned(),
        Column::Wear(axis) => format!("wear-{}", axis.key()),
        Column::Radius => "radius".to_owned(),
        Column::RadiusWear => "wear-radius".to_owned(),
        Column::Form(feature) => feature.name().to_owned(),
        Column::Tip => "tip".to_owned(),
        Column::Shape | Column::Name | Column::Value => "value".to_owned(),
    }
}

/// What the profile says, as the control of its dialect numbers it.
fn parameters(profile: &Profile) -> Vec<Line> {
    if profile.dialect == Dialect::Nc31 {
        let own = &profile.nc31;
        let lines = [
            ("P6", "offsets-parameter-infeed", own.infeed_tangent),
            ("P7", "offsets-parameter-run-out", own.run_out),
            ("P8", "offsets-parameter-gap", own.gap),
            ("P11", "offsets-parameter-lift", own.lift),
        ];
        return lines.map(|(number, key, value)| Line::Parameter(number.to_owned(), key, value)).into();
    }
    let line = |(value, number): (f64, u32)| {
        let key = match number {
            2 | 3 => "offsets-parameter-travel-x",
            4 | 5 => "offsets-parameter-travel-z",
            6..=9 => "offsets-parameter-most-speed",
            10..=13 => "offsets-parameter-least-speed",
            16 | 17 => "offsets-parameter-surface",
            20 | 21 => "offsets-parameter-rapid",
            _ => "offsets-parameter-unused",
        };
        Line::Parameter(format!("{number:03}"), key, value)
    };
    r22::parameters(profile).into_iter().zip(1..).map(line).collect()
}

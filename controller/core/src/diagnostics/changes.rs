//! A change to the tables or to a program as the journal notes it, with the old and the new value.

use std::time::{Duration, Instant};

use pult_model::offsets::{Cell, Column, Record, Row, Value};
use pult_model::problem::{Argument, journal};
use pult_model::tables::SHIFT_NAMES;
use pult_model::{Kind, Problem};
use similar::{Algorithm, DiffTag, capture_diff_slices_deadline};

/// A renumbering would push a year of other records out.
const MOST_LINES: usize = 30;
/// After it the rest is told as replaced.
const LONGEST_COMPARISON: Duration = Duration::from_millis(500);
const NOTHING: &str = "—";

pub fn of_row(before: &Record, after: &Record, kind: Kind) -> Vec<Problem> {
    let told = |value: Option<Value>| match value {
        None => Argument::from(NOTHING),
        Some(Value::Figure(figure)) => figure.into(),
        Some(Value::Shape(shape)) => shape.name().into(),
        Some(Value::Text(text)) => text.into(),
    };
    // A row that is made or cleared has many cells that say nothing.
    let is_blank = |value: &Option<Value>| {
        value.as_ref().is_none_or(|it| [Value::Figure(0.0), Value::Shape(Default::default())].contains(it))
    };
    let cell = |column| {
        let (old, new) = (before.value(column, kind), after.value(column, kind));
        let is_news = old != new && !(is_blank(&old) && is_blank(&new) && matches!(after.row(), Row::Tool(_)));
        is_news.then(|| journal::cell_changed(cell_name(Cell { row: after.row(), column }), told(old), told(new)))
    };
    Column::all().filter_map(cell).collect()
}

/// Lines are numbered as in the new text.
pub fn of_text(name: &str, before: &str, after: &str) -> Vec<Problem> {
    let [old, new]: [Vec<_>; 2] = [before, after]
        .map(|text| if text.contains('\n') { text.lines().collect() } else { text.split_terminator('\r').collect() });
    let deadline = Some(Instant::now() + LONGEST_COMPARISON);
    let stretches = capture_diff_slices_deadline(Algorithm::Myers, &old, &new, deadline);
    let changed = stretches.iter().map(|it| it.as_tag_tuple()).filter(|(tag, ..)| *tag != DiffTag::Equal);
    let mut lines = changed.flat_map(|(_, from, to)| {
        let (old, new) = (&old[from], &new[to.clone()]);
        (0..old.len().max(new.len())).map(move |at| (to.start + at.min(new.len()) + 1, old.get(at), new.get(at)))
    });
    let shown = |line: Option<&&str>| line.map_or(NOTHING, |line| line.trim()).to_owned();
    let told = |(line, old, new)| journal::line_changed(name, line, shown(old), shown(new));
    let first: Vec<_> = lines.by_ref().take(MOST_LINES).map(told).collect();
    let rest = lines.count();
    first.into_iter().chain((rest > 0).then(|| journal::more_lines(name, rest))).collect()
}

/// In signs that need no language.
pub(super) fn row_name(row: Row) -> String {
    match row {
        Row::Tool(number) => format!("T{number}"),
        Row::Shift(index) => SHIFT_NAMES.get(index).unwrap_or(&"").to_uppercase().replace('_', "."),
        Row::StartPoint => "P0".to_owned(),
        Row::Variable(number) => format!("#{number}"),
    }
}

pub(super) fn cell_name(Cell { row, column }: Cell) -> String {
    let column = match column {
        Column::Along(axis) => format!(" {}", axis.letter()),
        Column::Wear(axis) => format!(" Δ{}", axis.letter()),
        Column::Radius => " R".to_owned(),
        Column::RadiusWear => " ΔR".to_owned(),
        Column::Tip => " Q".to_owned(),
        Column::Form(feature) => format!(" {}", feature.name()),
        Column::Shape | Column::Name | Column::Value => String::new(),
    };
    row_name(row) + &column
}

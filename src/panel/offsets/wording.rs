//! The rows, columns and values of the tables, in words.

use pult_core::{Difference, State};
use pult_model::offsets::{Cell, Column, Corrector, Row, Units, Value};
use pult_model::tables::{SHIFT_NAMES, Shape};
use pult_model::{Axis, Kind};

use crate::language::Words;

const UNSET: &str = "–";

pub fn units(state: &State, words: &Words) -> String {
    words.text(&format!("offsets-unit-{}", state.settings.table_units.name()))
}

pub fn shape(shape: Shape, words: &Words) -> String {
    words.text(&format!("offsets-shape-{}", shape.name()))
}

pub fn row(row: Row, kind: Kind, words: &Words) -> String {
    match row {
        Row::Tool(number) => format!("T{number}"),
        Row::Shift(index) => SHIFT_NAMES[index].to_uppercase().replace('_', "."),
        Row::StartPoint if kind == Kind::Mill => words.text("offsets-park-point"),
        Row::StartPoint => words.text("offsets-start-point"),
        Row::Variable(number) => format!("#{number}"),
    }
}

pub fn column(Cell { row, column }: Cell, kind: Kind, words: &Words) -> String {
    let letter = |axis: Axis| format!("{}{}", axis.letter(), if kind.is_diameter(axis) { "Ø" } else { "" });
    let wear = |of: String| words.format("offsets-wear", &[("of", of.into())]);
    match column {
        Column::Along(Axis::Z) if kind == Kind::Mill && matches!(row, Row::Tool(_)) => words.text("offsets-length"),
        Column::Along(axis) => letter(axis),
        Column::Wear(axis) => wear(letter(axis)),
        Column::Radius => words.text("offsets-radius"),
        Column::RadiusWear => wear("R".to_owned()),
        Column::Form(feature) => words.text(&format!("feature-{}", feature.name())),
        Column::Tip => words.text("offsets-column-tip"),
        Column::Shape => words.text("caption-corrector-shape"),
        Column::Name => words.text("caption-corrector-name"),
        Column::Value => words.text("offsets-value"),
    }
}

pub fn cell(cell: Cell, state: &State, words: &Words) -> String {
    format!("{} · {}", row(cell.row, state.profile.kind, words), column(cell, state.profile.kind, words))
}

pub fn value(value: Option<&Value>, column: Column, state: &State, words: &Words) -> String {
    let units = state.settings.table_units;
    match value {
        None => UNSET.to_owned(),
        Some(Value::Text(text)) => text.clone(),
        Some(Value::Shape(own)) => shape(*own, words),
        Some(Value::Figure(figure)) if column.is_size() || column.is_length() => {
            words.number(figure / units.scale(column), if units == Units::Inches && column.is_length() { 4 } else { 3 })
        }
        Some(Value::Figure(figure)) if figure.abs() >= 1e9 || (*figure != 0.0 && figure.abs() < 1e-4) => {
            format!("{figure:.4e}").replace('.', &words.language().decimal_mark().to_string())
        }
        Some(Value::Figure(figure)) => words.short_number(*figure),
    }
}

pub fn difference(difference: &Difference, state: &State, words: &Words) -> String {
    let [old, new] =
        [&difference.old, &difference.new].map(|it| value(it.as_ref(), difference.cell.column, state, words));
    format!("{}: {old} → {new}", cell(difference.cell, state, words))
}

pub fn in_force(state: &State, words: &Words) -> String {
    let corrector = match state.offset_desk.corrector {
        Corrector::Off => words.text("offsets-corrector-off"),
        Corrector::Row(number) => words.format("offsets-corrector-row", &[("row", number.into())]),
        Corrector::Subtracted(number) => words.format("offsets-corrector-subtracted", &[("row", number.into())]),
        Corrector::Given => words.text("offsets-corrector-given"),
    };
    let mut zero = row(Row::Shift(state.shift), state.profile.kind, words);
    if state.programmed_shift().length() > 1e-6 {
        zero = words.format("offsets-zero-shifted", &[("zero", zero.into())]);
    }
    let tool = if state.tables.tool == 0 { UNSET.to_owned() } else { state.tables.tool.to_string() };
    words.format("offsets-in-force", &[("tool", tool.into()), ("corrector", corrector.into()), ("zero", zero.into())])
}

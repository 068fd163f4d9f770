//! The tables as the operator sees them, in rows and columns, and what the operator can ask of them.
//!
//! Figures here are those of a readout: millimetres, with a lathe's X a diameter.

use std::ops::RangeInclusive;

use crate::tables::{Feature, Shape, Shift, Tool};
use crate::{Axis, Kind, MachinePoint, Tables};

/// The variables that outlast the power and may be typed in.
pub const KEPT_VARIABLES: RangeInclusive<u32> = 500..=999;

#[derive(Clone, Debug, PartialEq)]
pub enum OffsetsRequest {
    /// An edit that needs consent is refused unless it is `confirmed`.
    Change {
        edit: Edit,
        confirmed: bool,
    },
    SetUnits(Units),
    /// Lists the exchange folder again, and forgets the file that was read.
    ListFiles,
    /// Reads a file of the exchange folder, for [`Edit::Import`] to take.
    Read(String),
    Export(Format),
    /// Forgets what a probing cycle has found.
    DropProbed,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    Set(Cell, f64),
    Add(Cell, f64),
    /// Makes a tool's offset or a zero shift such that the tip, where it stands, reads this.
    Touch(Cell, f64),
    /// Changes the wear so that the next part has the drawing's size.
    Correct {
        cell: Cell,
        drawing: f64,
        measured: f64,
        surface: Surface,
    },
    Shape(u32, Shape),
    Name(u32, String),
    StartHere,
    Clear(Row),
    Import,
    /// Stores what the last probing cycle has found.
    Probed,
    Undo,
}

/// What a size is taken on. A lathe's diameters are corrected alike on both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Surface {
    /// A boss or a height, which a tool standing off leaves too large.
    Outside,
    /// A pocket or a depth, which it leaves too small.
    Inside,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    LinuxCnc,
    Csv,
    /// With semicolons between the cells and decimal commas.
    CsvWithCommas,
}

/// Those in which the tables are shown, typed and exchanged. They are stored in millimetres.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Units {
    #[default]
    Millimetres,
    Inches,
}

impl Units {
    pub const NAMES: [(&str, Self); 2] = [("mm", Self::Millimetres), ("inch", Self::Inches)];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    /// What a 1 in this column stands for.
    pub fn scale(self, column: Column) -> f64 {
        if self == Self::Inches && column.is_length() { 25.4 } else { 1.0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    pub row: Row,
    pub column: Column,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Row {
    Tool(u32),
    /// An index into [`Tables::shifts`].
    Shift(usize),
    StartPoint,
    Variable(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Column {
    /// A tool's offset, or a coordinate of a zero or of the start point.
    Along(Axis),
    Wear(Axis),
    Radius,
    RadiusWear,
    Tip,
    Form(Feature),
    Shape,
    Name,
    /// Of a variable.
    Value,
}

impl Column {
    pub fn all() -> impl Iterator<Item = Self> {
        let others = [Self::Radius, Self::RadiusWear, Self::Tip, Self::Shape, Self::Name, Self::Value];
        Axis::ALL
            .map(Self::Along)
            .into_iter()
            .chain(Axis::ALL.map(Self::Wear))
            .chain(others)
            .chain(Feature::ALL.map(Self::Form))
    }

    /// A length or an angle.
    pub fn is_size(self) -> bool {
        matches!(self, Self::Along(_) | Self::Wear(_) | Self::Radius | Self::RadiusWear)
    }

    pub fn is_length(self) -> bool {
        (self.is_size() && self.axis() != Some(Axis::A)) || matches!(self, Self::Form(feature) if !feature.is_angle())
    }

    pub fn axis(self) -> Option<Axis> {
        match self {
            Self::Along(axis) | Self::Wear(axis) => Some(axis),
            _ => None,
        }
    }

    /// The column that holds the wear of this one.
    pub fn wear(self) -> Option<Self> {
        match self {
            Self::Along(axis) | Self::Wear(axis) => Some(Self::Wear(axis)),
            Self::Radius | Self::RadiusWear => Some(Self::RadiusWear),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Figure(f64),
    Shape(Shape),
    Text(String),
}

/// A row with all that it holds.
#[derive(Clone, Debug, PartialEq)]
pub enum Record {
    Tool { number: u32, tool: Option<Tool>, name: Option<String> },
    Shift(usize, Shift),
    StartPoint(Option<MachinePoint>),
    Variable(u32, Option<f64>),
}

impl Record {
    pub fn row(&self) -> Row {
        match *self {
            Self::Tool { number, .. } => Row::Tool(number),
            Self::Shift(index, _) => Row::Shift(index),
            Self::StartPoint(_) => Row::StartPoint,
            Self::Variable(number, _) => Row::Variable(number),
        }
    }

    /// `None` where nothing is set, or the row has no such column.
    pub fn value(&self, column: Column, kind: Kind) -> Option<Value> {
        match (self, column) {
            (Self::Tool { name, .. }, Column::Name) => name.clone().map(Value::Text),
            (Self::Tool { tool, .. }, Column::Shape) => tool.map(|tool| Value::Shape(tool.shape)),
            _ => self.figure(column, kind).map(Value::Figure),
        }
    }

    pub fn figure(&self, column: Column, kind: Kind) -> Option<f64> {
        let stored = match (self, column) {
            (Self::Tool { tool, .. }, Column::Along(axis)) => tool.as_ref()?.offset[axis],
            (Self::Tool { tool, .. }, Column::Wear(axis)) => tool.as_ref()?.wear[axis],
            (Self::Tool { tool, .. }, Column::Radius) => tool.as_ref()?.diameter / 2.0,
            (Self::Tool { tool, .. }, Column::RadiusWear) => tool.as_ref()?.radius_wear,
            (Self::Tool { tool, .. }, Column::Tip) => tool.as_ref()?.tip.into(),
            (Self::Tool { tool, .. }, Column::Form(feature)) => tool.as_ref()?.form.get(feature)?,
            (Self::Shift(_, shift), Column::Along(axis)) => shift.get(axis)?,
            (Self::StartPoint(point), Column::Along(axis)) => (*point)?[axis],
            (Self::Variable(_, value), Column::Value) => (*value)?,
            _ => return None,
        };
        Some(column.axis().map_or(stored, |axis| kind.readout(axis, stored)))
    }

    /// `None` if the row has no such figure. A start point cannot be made one axis at a time.
    pub fn with_figure(mut self, column: Column, figure: f64, kind: Kind) -> Option<Self> {
        let stored = column.axis().map_or(figure, |axis| kind.distance(axis, figure));
        match (&mut self, column) {
            (Self::Tool { tool, .. }, Column::Along(axis)) => tool.get_or_insert_default().offset[axis] = stored,
            (Self::Tool { tool, .. }, Column::Wear(axis)) => tool.get_or_insert_default().wear[axis] = stored,
            (Self::Tool { tool, .. }, Column::Radius) => tool.get_or_insert_default().diameter = 2.0 * stored,
            (Self::Tool { tool, .. }, Column::RadiusWear) => tool.get_or_insert_default().radius_wear = stored,
            (Self::Tool { tool, .. }, Column::Tip) => tool.get_or_insert_default().tip = stored as u8,
            (Self::Tool { tool, .. }, Column::Form(feature)) => tool.get_or_insert_default().form.set(feature, stored),
            (Self::Shift(_, shift), Column::Along(axis)) => shift.set(axis, stored),
            (Self::StartPoint(Some(point)), Column::Along(axis)) => point[axis] = stored,
            (Self::Variable(_, value), Column::Value) => *value = Some(stored),
            _ => return None,
        }
        Some(self)
    }
}

impl Tables {
    pub fn record(&self, row: Row) -> Record {
        match row {
            Row::Tool(number) => Record::Tool {
                number,
                tool: self.tools.get(&number).copied(),
                name: self.tool_names.get(&number).cloned(),
            },
            Row::Shift(index) => Record::Shift(index, self.shifts.get(index).copied().unwrap_or_default()),
            Row::StartPoint => Record::StartPoint(self.start_point),
            Row::Variable(number) => Record::Variable(number, self.variables.get(&number).copied()),
        }
    }

    /// The rows in which these tables differ from `earlier`, as they are now.
    pub fn rows_changed_since(&self, earlier: &Self) -> Vec<Record> {
        let tools = self.tools.keys().chain(earlier.tools.keys()).copied().map(Row::Tool);
        let variables = self.variables.keys().chain(earlier.variables.keys()).copied().map(Row::Variable);
        let rows = tools.chain(variables).chain((0..self.shifts.len()).map(Row::Shift)).chain([Row::StartPoint]);
        rows.map(|row| self.record(row)).filter(|record| *record != earlier.record(record.row())).collect()
    }

    pub fn put(&mut self, record: Record) {
        fn put<T>(map: &mut std::collections::BTreeMap<u32, T>, number: u32, value: Option<T>) {
            match value {
                Some(value) => map.insert(number, value),
                None => map.remove(&number),
            };
        }
        match record {
            Record::Tool { number, tool, name } => {
                put(&mut self.tools, number, tool);
                put(&mut self.tool_names, number, name);
            }
            Record::Shift(index, shift) => self.shifts[index] = shift,
            Record::StartPoint(point) => self.start_point = point,
            Record::Variable(number, value) => put(&mut self.variables, number, value),
        }
    }
}

/// Where the tool offset in force comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Corrector {
    /// G49.
    #[default]
    Off,
    Row(u32),
    /// G44.
    Subtracted(u32),
    /// A program has given figures of its own.
    Given,
}

impl Corrector {
    pub fn row(self) -> Option<u32> {
        match self {
            Self::Row(number) | Self::Subtracted(number) => Some(number),
            Self::Off | Self::Given => None,
        }
    }
}

//! Works out an edit without making it, so that the screen shows just what the controller will store.

use pult_model::bus::Request;
use pult_model::offsets::{Cell, Column, Corrector, Edit, KEPT_VARIABLES, OffsetsRequest, Record, Row, Surface, Value};
use pult_model::problem::{machine, offsets, run};
use pult_model::tables::{MAX_NAME_LENGTH, MAX_TOOL, SHIFT_NAMES, Shift, Tool};
use pult_model::{Axis, Bounds, Kind, MachinePoint, Problem, TableChange, Vector};

use super::Change;
use crate::state::{Activity, State};

/// Millimetres of the readout, or degrees.
const LARGE_CHANGE: f64 = 1.0;
/// Half of the readout's last digit.
pub(crate) const UNSEEN_MM: f64 = 0.0005;
/// More than the rounding of a position to steps.
const SLIP_MM: f64 = 0.004;

#[derive(Clone, Debug, PartialEq)]
pub struct Proposal {
    pub differences: Vec<Difference>,
    /// Why it needs consent; empty if it does not.
    pub doubts: Vec<Problem>,
    pub(crate) changes: Vec<Change>,
    /// The row of the tool at work comes into force with it.
    pub(crate) takes_own_corrector: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Difference {
    pub cell: Cell,
    pub old: Option<Value>,
    pub new: Option<Value>,
}

impl Difference {
    /// The old and the new.
    pub(crate) fn figures(&self) -> [f64; 2] {
        [&self.old, &self.new].map(|value| if let Some(Value::Figure(figure)) = value { *figure } else { 0.0 })
    }

    fn is_large(&self) -> bool {
        let [old, new] = self.figures();
        self.cell.column.is_size() && (new - old).abs() > LARGE_CHANGE + UNSEEN_MM
    }
}

impl State {
    pub(crate) fn allows_offsets(&self, request: &OffsetsRequest) -> Result<(), Problem> {
        match request {
            OffsetsRequest::Change { edit, confirmed } => {
                self.propose(edit)?.doubts.into_iter().next().filter(|_| !confirmed).map_or(Ok(()), Err)
            }
            OffsetsRequest::Export(_) if self.tables.tools.is_empty() => Err(offsets::nothing_to_export()),
            _ => Ok(()),
        }
    }

    pub fn propose(&self, edit: &Edit) -> Result<Proposal, Problem> {
        if self.is_left_unnoticed() {
            return self.as_left().propose(edit);
        }
        self.passes_access(&Request::Offsets(OffsetsRequest::Change { edit: edit.clone(), confirmed: true }))?;
        let change = |after: Record| Change { before: self.tables.record(after.row()), after };
        let changes: Vec<_> = self.records_after(edit)?.into_iter().map(change).collect();
        let differences: Vec<_> = changes.iter().flat_map(|change| self.differences(change)).collect();
        self.allows_wear(&differences)?;
        let is_large = differences.iter().any(Difference::is_large);
        for change in &changes {
            self.holds(&change.after)?;
            self.is_free(change, is_large)?;
        }
        let doubts = match (edit, &self.offset_desk.import) {
            (Edit::Clear(_), _) if differences.is_empty() => return Err(offsets::already_empty()),
            (Edit::Clear(_), _) => vec![offsets::clearing()],
            (Edit::Undo, _) => vec![offsets::undoing()],
            (Edit::Import, Some(import)) => import.doubts(),
            (Edit::Probed, _) => self.probed_report(),
            _ => self.slip_since_cut(edit).into_iter().chain(is_large.then(offsets::large_change)).collect(),
        };
        let measured = match *edit {
            Edit::Touch(cell, _) => vec![cell],
            Edit::Probed => self.probed_cells(),
            _ => Vec::new(),
        };
        let takes_own_corrector = measured.into_iter().any(|cell| match cell {
            Cell { row: Row::Tool(number), .. } => self.offset_desk.corrector != Corrector::Row(number),
            Cell { column: Column::Along(axis), .. } => self.lacks_own_length(axis),
            _ => false,
        });
        Ok(Proposal { differences, doubts, changes, takes_own_corrector })
    }

    /// Under G49 the readout is that of the spindle's nose. A zero taken so would be out by the tool's length as
    /// soon as a program said G43.
    fn lacks_own_length(&self, axis: Axis) -> bool {
        self.offset_desk.corrector == Corrector::Off && self.tables.tool_offset(self.tables.tool)[axis] != 0.0
    }

    /// The tool offset that a zero is taken with.
    pub(crate) fn tip_offset(&self, axis: Axis) -> f64 {
        if self.lacks_own_length(axis) {
            self.tables.tool_offset(self.tables.tool)[axis]
        } else {
            self.offsets.tool[axis]
        }
    }

    fn records_after(&self, edit: &Edit) -> Result<Vec<Record>, Problem> {
        let record = match *edit {
            Edit::Set(cell, figure) => self.with_figure(cell, figure)?,
            Edit::Add(cell, figure) => self.with_added(cell, figure)?,
            Edit::Touch(cell, reading) => self.touched_at(cell, reading, || self.standing_at())?,
            Edit::Probed => self.probed_record()?,
            Edit::Correct { cell, drawing, measured, surface } => {
                if drawing < 0.0 || measured < 0.0 {
                    return Err(offsets::negative_size());
                }
                self.corrected(cell, drawing - measured, surface)?
            }
            Edit::Shape(number, shape) => self.with_tool(number, |tool| tool.shape = shape),
            Edit::Name(number, ref name) => Record::Tool {
                number,
                tool: self.tables.tools.get(&number).copied(),
                name: Some(name.trim().to_owned()).filter(|name| !name.is_empty()),
            },
            Edit::StartHere => Record::StartPoint(Some(self.standing_at()?)),
            Edit::Clear(Row::Tool(number)) => Record::Tool { number, tool: None, name: None },
            Edit::Clear(Row::Shift(index)) => Record::Shift(index, Shift::default()),
            Edit::Clear(Row::StartPoint) => Record::StartPoint(None),
            Edit::Clear(Row::Variable(number)) => Record::Variable(number, None),
            Edit::Import => {
                let import = self.offset_desk.import.as_ref().ok_or_else(offsets::nothing_to_import)?;
                return import.records(&self.tables, &self.profile);
            }
            Edit::Undo => {
                let last = self.offset_desk.history.last().ok_or_else(offsets::nothing_to_undo)?;
                return Ok(last.iter().map(|change| change.before.clone()).collect());
            }
        };
        Ok(vec![record])
    }

    pub(crate) fn with_tool(&self, number: u32, change: impl FnOnce(&mut Tool)) -> Record {
        let mut tool = self.tables.tools.get(&number).copied().unwrap_or_default();
        change(&mut tool);
        Record::Tool { number, tool: Some(tool), name: self.tables.tool_names.get(&number).cloned() }
    }

    fn with_figure(&self, Cell { row, column }: Cell, figure: f64) -> Result<Record, Problem> {
        if column == Column::Tip && !((0.0..=9.0).contains(&figure) && figure.fract() == 0.0) {
            return Err(offsets::wrong_tip());
        }
        if let Column::Form(feature) = column
            && !(-UNSEEN_MM..=feature.most()).contains(&figure)
        {
            return Err(machine::out_of_range(0, feature.most()));
        }
        if let Some(axis) = column.axis().filter(|axis| !self.profile.has_axis(*axis) && figure != 0.0) {
            return Err(machine::no_such_axis(axis));
        }
        match self.tables.record(row) {
            Record::StartPoint(None) => Err(machine::no_start_point()),
            record => record.with_figure(column, figure, self.profile.kind).ok_or_else(offsets::no_figure),
        }
    }

    fn with_added(&self, cell: Cell, figure: f64) -> Result<Record, Problem> {
        match (self.tables.record(cell.row).figure(cell.column, self.profile.kind), cell.row) {
            _ if !cell.column.is_size() && cell.column != Column::Value => Err(offsets::no_figure()),
            (None, Row::Shift(_)) => Err(offsets::not_set()),
            (old, _) => self.with_figure(cell, old.unwrap_or(0.0) + figure),
        }
    }

    pub(crate) fn has_no_awaited_tool(&self) -> Result<(), Problem> {
        self.awaited_tool().map_or(Ok(()), |tool| Err(run::tool_not_confirmed(tool)))
    }

    pub(crate) fn touched_at(
        &self,
        cell: Cell,
        reading: f64,
        point: impl FnOnce() -> Result<MachinePoint, Problem>,
    ) -> Result<Record, Problem> {
        let Column::Along(axis) = cell.column else { return Err(offsets::cannot_touch()) };
        let (kind, at_work) = (self.profile.kind, self.tables.tool);
        if !self.profile.has_axis(axis) {
            return Err(machine::no_such_axis(axis));
        }
        self.has_no_awaited_tool()?;
        // What the zero shift and the tool's offset must add up to.
        let sum = point()?[axis] - kind.distance(axis, reading);
        match cell.row {
            Row::Tool(_) if kind == Kind::Mill && axis != Axis::Z => Err(offsets::cannot_touch()),
            Row::Tool(number) if number != at_work && self.offset_desk.corrector != Corrector::Row(number) => {
                Err(offsets::not_at_work(number))
            }
            Row::Tool(_) if !self.has_zero(axis) => Err(offsets::no_zero(axis)),
            Row::Tool(number) => Ok(self.with_tool(number, |tool| tool.measure(axis, sum - self.offsets.work[axis]))),
            Row::Shift(index) => {
                let programmed = if index == self.shift { self.programmed_shift() } else { Vector::ZERO };
                self.with_figure(cell, kind.readout(axis, sum - self.tip_offset(axis) - programmed[axis]))
            }
            Row::StartPoint | Row::Variable(_) => Err(offsets::cannot_touch()),
        }
    }

    /// What G52, G92 and their like add to the stored zero.
    pub fn programmed_shift(&self) -> Vector {
        self.offsets.work - self.tables.shifts[self.shift].vector()
    }

    fn corrected(&self, Cell { row, column }: Cell, lack: f64, surface: Surface) -> Result<Record, Problem> {
        let signed = if surface == Surface::Outside { lack } else { -lack };
        let (column, amount) = match (row, column.wear(), self.profile.kind) {
            (Row::Tool(_), Some(wear @ Column::Wear(Axis::X)), Kind::Lathe) => (wear, lack),
            (Row::Tool(_), Some(wear @ Column::Wear(Axis::Z)), _) => (wear, signed),
            // The cutter has made both sides of the size.
            (Row::Tool(_), Some(Column::RadiusWear), Kind::Mill) => (Column::RadiusWear, signed / 2.0),
            _ => return Err(offsets::cannot_correct()),
        };
        self.with_added(Cell { row, column }, amount)
    }

    /// An open guard is no hindrance: that is how a part is measured.
    pub(crate) fn standing_at(&self) -> Result<MachinePoint, Problem> {
        match (&self.alarm, self.activity) {
            (Some(alarm), _) => Err(alarm.clone()),
            _ if self.job().is_some() => Err(machine::job_in_progress()),
            (None, Activity::Idle) => self.position.filter(|_| self.referenced).ok_or_else(machine::not_referenced),
            _ => Err(machine::busy()),
        }
    }

    fn slip_since_cut(&self, edit: &Edit) -> Option<Problem> {
        let Edit::Touch(Cell { column: Column::Along(axis), .. }, _) = *edit else { return None };
        let slip = self.position?[axis] - self.offset_desk.cut_at[axis as usize]?;
        (slip.abs() > SLIP_MM).then(|| offsets::moved_since_cut(axis))
    }

    fn differences(&self, Change { before, after }: &Change) -> Vec<Difference> {
        let kind = self.profile.kind;
        let blank = Record::Tool { number: 0, tool: Some(Tool::default()), name: None };
        let all = Column::all().map(|column| Difference {
            cell: Cell { row: after.row(), column },
            old: before.value(column, kind),
            new: after.value(column, kind),
        });
        // The zeros of a tool that comes or goes say nothing, unless they are all that it has.
        let is_zero = |it: &Difference| {
            let zero = blank.value(it.cell.column, kind);
            (it.old.is_none() && it.new == zero) || (it.new.is_none() && it.old == zero)
        };
        let is_fitted = |it: &Difference| it.cell.column.axis().is_none_or(|axis| self.profile.has_axis(axis));
        let (zeros, others): (Vec<_>, Vec<_>) = all
            .filter(|it| it.old != it.new && (is_fitted(it) || !is_zero(it)))
            .partition(|it| matches!(it.cell.row, Row::Tool(_)) && is_zero(it));
        if others.is_empty() { zeros } else { others }
    }

    /// The tables could be read back with this in them.
    pub(crate) fn holds(&self, record: &Record) -> Result<(), Problem> {
        let is_wrong = |name: &str| name.chars().count() > MAX_NAME_LENGTH || name.contains(char::is_control);
        let change = match *record {
            Record::Tool { number, .. } if !(1..=MAX_TOOL).contains(&number) => {
                return Err(machine::out_of_range(1, MAX_TOOL));
            }
            Record::Tool { name: Some(ref name), .. } if is_wrong(name) => {
                return Err(offsets::wrong_name(MAX_NAME_LENGTH));
            }
            Record::Tool { number, tool, .. } => TableChange::Tool { number, tool: tool.unwrap_or_default() },
            Record::Shift(index, _) if index >= SHIFT_NAMES.len() => return Err(offsets::no_figure()),
            Record::Shift(index, shift) => TableChange::Shift { index, shift },
            Record::StartPoint(None) => return Ok(()),
            Record::StartPoint(Some(point)) => match self.profile.overtravel(&Bounds::at(point.0)) {
                Some(outside) => return Err(offsets::start_point_outside(outside.axis)),
                None => TableChange::Home { index: 0, point },
            },
            Record::Variable(number, _) if !KEPT_VARIABLES.contains(&number) => return Err(offsets::read_only()),
            Record::Variable(number, value) => TableChange::Variable { number, value },
        };
        if change.is_in_range() { Ok(()) } else { Err(offsets::too_large()) }
    }

    /// A job was checked with the tables as they were, so it takes only a small change, of a tool still to come.
    fn is_free(&self, change: &Change, is_large: bool) -> Result<(), Problem> {
        match (&change.before, &change.after, &self.offset_desk.in_use) {
            _ if self.job().is_none() => Ok(()),
            (Record::Tool { tool: old, .. }, Record::Tool { tool: new, .. }, _) if old == new => Ok(()),
            (Record::Tool { number, .. }, _, Some(rows)) if rows.contains(number) => Err(offsets::in_use(*number)),
            (Record::Tool { tool: Some(_), .. }, Record::Tool { tool: Some(_), .. }, Some(_)) => {
                if is_large {
                    Err(offsets::large_in_run())
                } else {
                    Ok(())
                }
            }
            _ => Err(machine::job_in_progress()),
        }
    }
}

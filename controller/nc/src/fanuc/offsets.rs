//! Tools, their length and radius offsets, and G10.

use pult_model::Axis;
use pult_model::problem::{fanuc, program};
use pult_model::tables::MAX_TOOL;

use super::block::Form;
use super::codes::{Length, Mode};
use super::execution::Execution;
use super::motion::Given;
use super::system::Cell;
use crate::Result;
use crate::compensation::{Cutter, Style};
use crate::modes::ToolOffset;

/// G10 P counts a lathe's geometry offsets from here, and its wear offsets from zero.
const GEOMETRY: u32 = 10_000;

impl Execution<'_> {
    pub(super) fn tool_and_offsets(&mut self) -> Result {
        if self.is_lathe() { self.turret() } else { self.spindle_tool() }?;
        self.emitter.update_offsets();
        self.cutter()
    }

    /// T0203 is tool 2 with offset 3. Under offset 00 the tool keeps its own offset.
    fn turret(&mut self) -> Result {
        let Some(word) = self.words.get(b'T') else { return Ok(()) };
        let value = self.whole(b'T', 0..=9999)?.unwrap_or(0);
        self.emitter.place = word.place;
        let is_short = (1..100).contains(&value) && self.block.tool_digits < 3;
        if is_short && self.block.form(b'T') != Form::Computed {
            self.doubt(fanuc::short_tool_word(value));
        }
        let (tool, offset) = if is_short { (value, value) } else { (value / 100, value % 100) };
        if tool != 0 && (offset != 0 || tool != self.emitter.state.tool) {
            self.emitter.change_tool(tool);
        }
        let offset = if offset == 0 { self.emitter.state.tool } else { self.emitter.stand_in(offset) };
        self.emitter.require_measured(offset, self.emitter.is_manual_input)?;
        self.emitter.state.modes.tool_offset = ToolOffset::Of(offset);
        Ok(())
    }

    fn spindle_tool(&mut self) -> Result {
        if let Some(word) = self.words.get(b'T') {
            let number = self.whole(b'T', 0..=MAX_TOOL)?.unwrap_or(0);
            self.emitter.select_tool(number, word.place);
        }
        if self.block.has_m_code(6) {
            let number = self.modes().selected_tool.ok_or_else(program::no_tool_selected)?;
            self.emitter.stop_spindle();
            self.emitter.place = self.words.get(b'T').map_or(self.emitter.place, |word| word.place);
            self.emitter.change_tool(number);
        }
        let named = self.whole(b'H', 0..=MAX_TOOL)?.map(|row| self.emitter.stand_in(row));
        if named.is_none() && !self.block.modes.iter().any(|mode| matches!(mode, Some(Mode::Length(_)))) {
            return Ok(());
        }
        let own = self.own();
        own.length_number = named.map(|number| number as u16).or(own.length_number);
        self.emitter.state.modes.tool_offset = match (own.length, own.length_number.map(u32::from)) {
            (Length::Off, _) | (_, Some(0)) => ToolOffset::None,
            (_, None) => return self.emitter.refuse(program::word_missing("G43", 'H')),
            (length, Some(number)) => {
                self.emitter.require_measured(number, false)?;
                if length == Length::Plus { ToolOffset::Of(number) } else { ToolOffset::Minus(number) }
            }
        };
        Ok(())
    }

    fn cutter(&mut self) -> Result {
        let named = if self.is_lathe() { None } else { self.whole(b'D', 0..=MAX_TOOL)? };
        if let Some(number) = named {
            self.own().radius_number = Some(self.emitter.stand_in(number) as u16);
        }
        let coded =
            self.block.modes.iter().find_map(|mode| if let Some(Mode::Side(side)) = mode { Some(*side) } else { None });
        if coded.is_none() && named.is_none() && !(self.is_lathe() && self.words.has(b'T')) {
            return Ok(());
        }
        let Some(side) = coded.unwrap_or(self.modes().cutter.map(|cutter| cutter.side)) else {
            self.emitter.compensate(None);
            return Ok(());
        };
        let number = match (self.is_lathe(), self.modes().tool_offset) {
            (true, ToolOffset::Of(number)) => number,
            (true, _) => self.emitter.state.tool,
            (false, _) => self.modes().fanuc.radius_number.ok_or_else(|| program::word_missing("G41/G42", 'D'))?.into(),
        };
        self.emitter.note_corrector(number);
        let tool = match self.emitter.setup.tables.tools.get(&number) {
            Some(tool) => *tool,
            None if number == 0 => Default::default(),
            None => return self.emitter.refuse(program::tool_not_in_table(number)),
        };
        let (radius, tip) = (tool.worn_radius(), if self.is_lathe() { tool.tip } else { 0 });
        self.emitter.compensate(Some(Cutter { side, radius, tip, plane: self.modes().plane, style: Style::Fanuc }));
        Ok(())
    }

    /// G10.
    pub(super) fn write_table(&mut self) -> Result {
        let table = self.whole(b'L', 0..=99)?;
        let mut number = |range| self.whole(b'P', range)?.ok_or_else(|| program::word_missing("G10", 'P'));
        match table {
            Some(2) => number(1..=6).and_then(|number| self.write_shift(number as usize - 1)),
            Some(20) => number(1..=3).and_then(|number| self.write_shift(number as usize + 5)),
            None => number(1..=GEOMETRY + MAX_TOOL).and_then(|number| self.write_lathe_tool(number)),
            Some(table @ (1 | 10..=13)) => number(1..=MAX_TOOL).and_then(|number| self.write_mill_tool(table, number)),
            Some(table) => Err(program::unknown_code(format!("G10 L{table}"), self.modes().dialect.name())),
        }
    }

    fn write_shift(&mut self, index: usize) -> Result {
        Axis::ALL.into_iter().try_for_each(|axis| {
            let given = self.given(axis)?;
            self.write_cell(Cell::Shift(index, axis), given)
        })
    }

    fn write_mill_tool(&mut self, table: u32, number: u32) -> Result {
        if self.is_lathe() {
            return Err(program::unknown_code(format!("G10 L{table}"), self.modes().dialect.name()));
        }
        let value = self.length(b'R').ok_or_else(|| program::word_missing("G10", 'R'))?;
        let given = if self.modes().incremental { Given::By(value) } else { Given::At(value) };
        let cell = match table {
            11 => Cell::Wear(number, Axis::Z),
            12 => Cell::Radius(number),
            13 => Cell::RadiusWear(number),
            _ => Cell::Offset(number, Axis::Z),
        };
        self.write_cell(cell, Some(given))
    }

    fn write_lathe_tool(&mut self, written: u32) -> Result {
        if !self.is_lathe() {
            return Err(program::word_missing("G10", 'L'));
        }
        let (number, is_wear) = (written % GEOMETRY, written < GEOMETRY);
        for axis in [Axis::X, Axis::Z] {
            let given = self.given(axis)?;
            self.write_cell(if is_wear { Cell::Wear(number, axis) } else { Cell::Offset(number, axis) }, given)?;
        }
        let radius = self.length(b'R').map(Given::At).or_else(|| self.length(b'C').map(Given::By));
        self.write_cell(if is_wear { Cell::RadiusWear(number) } else { Cell::Radius(number) }, radius)?;
        let tip = self.whole(b'Q', 0..=9)?.map(|tip| Given::At(tip.into()));
        self.write_cell(Cell::Tip(number), tip)
    }

    fn write_cell(&mut self, cell: Cell, given: Option<Given>) -> Result {
        match given {
            None => Ok(()),
            Some(Given::At(value)) => cell.write(self.emitter, value),
            Some(Given::By(way)) => cell.write(self.emitter, cell.read(self.emitter)? + way),
        }
    }
}

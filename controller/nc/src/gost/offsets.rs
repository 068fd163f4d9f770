//! Zero shifts, correctors and the tool data that fills them.

use pult_model::problem::{gost, program};
use pult_model::tables::{DIAMETERS, MAX_TOOL};
use pult_model::{Axis, TableChange, Vector};

use super::Execution;
use super::calls::digits;
use super::codes::{MCodes, Once};
use super::modes::Rows;
use crate::Result;
use crate::compensation::{Cutter, Side, Style};
use crate::modes::ToolOffset;
use crate::words::Word;

/// The tool table's number for each tip position of the dialect, in which 3 is the common turning tool.
const TIPS: [u8; 10] = [0, 4, 3, 2, 1, 5, 8, 7, 6, 9];

impl Execution<'_> {
    /// The corrector of a T word, which is a row for both length and radius. None keeps the rows.
    pub(super) fn use_corrector(&mut self, corrector: Option<u16>) -> Result {
        if let Some(row) = corrector {
            self.own().rows = Rows { length: Some(row), radius: Some(row) };
            self.use_length(false)?;
        }
        self.apply_tool_offset();
        self.use_radius(self.modes().cutter.map(|cutter| cutter.side))
    }

    #[inline]
    pub(super) fn offsets(&mut self) -> Result {
        let (codes, words) = (&self.frame.g, &self.words);
        let has_rows = words.has(b'H') || words.has(b'D') || words.has(b'L');
        if has_rows || codes.length.is_some() || codes.side.is_some() || codes.plane.is_some() {
            self.correctors()?;
        }
        if let Some(code) = self.enter(self.frame.g.shift) {
            self.emitter.state.modes.shift = usize::from(code - 54);
            self.emitter.update_offsets();
        }
        Ok(())
    }

    fn correctors(&mut self) -> Result {
        let is_cycle = matches!(self.frame.once(), Some(Once::Turning(_)));
        let mut row = |letter| {
            let word = if is_cycle { None } else { self.words.take(letter) };
            word.map(|word| Ok((word.whole(0..=MAX_TOOL)? as u16, word.place))).transpose()
        };
        let (mut length, mut radius) = (row(b'H')?, row(b'D')?);
        let code = self.enter(self.frame.g.length);
        if length.is_none() && matches!(code, Some(43 | 44)) {
            length = radius;
            radius = radius.filter(|_| self.frame.g.side.is_some());
        }
        if let Some((row, place)) = length {
            (self.own().rows.length, self.emitter.place) = (Some(row), place);
        }
        match (code, length) {
            (Some(49), Some((1.., _))) => return self.emitter.refuse(program::words_conflict("G49", 'H')),
            (Some(49), _) => self.set_tool_offset(ToolOffset::None),
            (Some(code), _) => self.use_length(code == 44)?,
            (None, Some(_)) => self.use_length(matches!(self.modes().tool_offset, ToolOffset::Minus(_)))?,
            (None, None) => {}
        }
        let side = self.enter(self.frame.g.side);
        if self.settings().l_is_corrector && !self.l_belongs_to_cycle() && self.words.has(b'L') {
            self.add_corrector(side == Some(None))?;
        }
        self.apply_tool_offset();
        if let Some((row, place)) = radius {
            (self.own().rows.radius, self.emitter.place) = (Some(row), place);
        }
        self.use_radius(side.unwrap_or(self.modes().cutter.map(|cutter| cutter.side)))
    }

    fn row(&mut self, row: Option<u16>) -> Result<u32> {
        let row = row.map_or(self.emitter.state.tool, |row| self.emitter.stand_in(row.into()));
        self.emitter.require_measured(row, self.emitter.is_manual_input).map(|()| row)
    }

    fn use_length(&mut self, subtracts: bool) -> Result {
        let offset = match self.row(self.modes().gost.rows.length)? {
            0 => ToolOffset::None,
            row if subtracts => ToolOffset::Minus(row),
            row => ToolOffset::Of(row),
        };
        self.set_tool_offset(offset);
        Ok(())
    }

    fn set_tool_offset(&mut self, offset: ToolOffset) {
        self.emitter.state.modes.tool_offset = offset;
        self.own().change_rare(|rare| rare.added = Vector::ZERO);
    }

    fn apply_tool_offset(&mut self) {
        let before = self.emitter.program_position();
        self.emitter.update_offsets();
        self.own().unapplied = self.modes().gost.unapplied + before - self.emitter.program_position();
    }

    fn use_radius(&mut self, side: Option<Side>) -> Result {
        let mut cutter = None;
        if let Some(side) = side {
            let row = self.row(self.modes().gost.rows.radius)?;
            let tool = self.emitter.setup.tables.tools.get(&row).copied().unwrap_or_default();
            let (tip, plane) = (if self.is_lathe() { tool.tip } else { 0 }, self.modes().plane);
            cutter = Some(Cutter { side, radius: tool.worn_radius(), tip, plane, style: Style::Gost });
        }
        self.emitter.compensate(cutter);
        Ok(())
    }

    /// The L of older controls. Increments add up; an absolute coordinate holds its corrector once.
    fn add_corrector(&mut self, takes_back: bool) -> Result {
        let word = self.require(b'L')?;
        self.emitter.place = word.place;
        let written = digits(word, self.frame.l_digits, 2, 3)?;
        Word { value: written.into(), ..word }.within(0.0..=799.0)?;
        let (mask, row) = (written / 100, self.row(Some((written % 100) as u16))?);
        let mut values = self.emitter.setup.tables.tool_offset(row);
        // A mill's row mostly holds one figure, its length.
        if !self.is_lathe() && values[Axis::X] == 0.0 && values[Axis::Y] == 0.0 {
            values = Vector([values[Axis::Z]; 4]);
        }
        let (before, mut is_used) = (self.modes().gost.rare().added, false);
        let mut added = before;
        for axis in [Axis::X, Axis::Y, Axis::Z] {
            let moved = self.axis_word(axis)?;
            if if mask == 0 { moved.is_some() } else { mask >> axis as u32 & 1 == 1 } {
                is_used = true;
                added[axis] =
                    match (moved.map_or(self.modes().incremental, |(_, is_increment)| is_increment), takes_back) {
                        (true, true) => added[axis] - values[axis],
                        (true, false) => added[axis] + values[axis],
                        (false, true) => 0.0,
                        (false, false) => values[axis],
                    };
            }
        }
        if !is_used {
            return self.emitter.refuse(program::word_unused('L'));
        }
        let offset = self.modes().offsets_with(&self.emitter.setup.tables, self.emitter.state.tool).tool;
        self.emitter.state.modes.tool_offset = ToolOffset::Given(offset - before + added);
        self.own().change_rare(|rare| rare.added = added);
        Ok(())
    }

    /// G59.
    pub(super) fn shift_zero(&mut self) -> Result {
        self.require_axis()?;
        for axis in Axis::ALL {
            if let Some(word) = self.take_coordinate(axis) {
                self.emitter.state.modes.local_shift[axis] = self.increment(axis, word);
            }
        }
        self.emitter.update_offsets();
        Ok(())
    }

    /// G92 and G50.
    pub(super) fn preset(&mut self) -> Result {
        if !self.words.has(b'S') {
            self.require_axis()?;
        }
        for axis in Axis::ALL {
            let Some((word, _)) = self.axis_word(axis)? else { continue };
            self.words.take(word.letter);
            let now = self.emitter.program_position()[axis];
            let wanted = match word.letter {
                b'U' | b'W' => now + self.increment(axis, word),
                _ => word.value * self.modes().axis_unit(axis),
            };
            self.emitter.preset(axis, wanted);
            self.own().unapplied[axis] = 0.0;
        }
        self.emitter.update_offsets();
        Ok(())
    }

    /// A line after `%TO`. What it does not name stays as it is.
    pub(super) fn store_tool(&mut self) -> Result {
        let codes = &self.frame.g;
        let has_others = codes.motion.or(codes.cycle).or(codes.length).or(codes.shift).is_some()
            || self.frame.m.iter().any(|(number, _)| !MCodes::ENDS.contains(&number));
        match self.enter(codes.once) {
            Some(Once::Preset) if !has_others => {}
            None if !has_others && !self.frame.m.is_empty() => return self.frame.refuse_untaken(self.words),
            _ => return self.emitter.refuse(gost::not_tool_data()),
        }
        let word = self.require(b'T')?;
        let written = digits(word, self.frame.tool_digits, 1, 4)?;
        let row = if self.frame.tool_digits == 4 { written % 100 } else { written };
        let number = Word { value: row.into(), ..word }.whole(1..=MAX_TOOL)?;
        let mut tool = self.emitter.setup.tables.tools.get(&number).copied().unwrap_or_default();
        for axis in [Axis::X, Axis::Y, Axis::Z] {
            if let Some(word) = self.take_coordinate(axis) {
                tool.measure(axis, word.value);
            }
        }
        if let Some(word) = self.words.take(b'B') {
            tool.measure_radius(word.within(DIAMETERS.start() / 2.0..=DIAMETERS.end() / 2.0)?);
        }
        if let Some(word) = self.words.take(b'A') {
            tool.tip = TIPS[word.whole(0..=9)? as usize];
        }
        self.frame.refuse_untaken(self.words)?;
        self.emitter.store(TableChange::Tool { number, tool })
    }
}

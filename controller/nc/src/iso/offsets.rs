//! Zero shifts and their rotation, tool offsets, radius compensation, and what G10 writes to the tables.

use pult_model::problem::{iso, program};
use pult_model::tables::{DIAMETERS, MAX_TOOL, SHIFT_NAMES};
use pult_model::{Axis, Plane, TableChange, Tables, Vector};

use super::execution::Execution;
use super::frame::{Length, Once};
use super::motion::AXIS_LETTERS;
use super::parameters::rotation_number;
use crate::Result;
use crate::compensation::{Cutter, Side, Style};
use crate::emitter::Emitter;
use crate::modes::{SHIFT_CODES, ToolOffset};
use crate::transform::{Transform, Turn};

/// G10 L11 measures a tool against the last zero shift.
const FIXTURE: usize = SHIFT_NAMES.len() - 1;

pub(super) fn rotation(tables: &Tables, shift: usize) -> f64 {
    tables.variables.get(&rotation_number(shift)).copied().unwrap_or(0.0)
}

pub(super) fn store_rotation(emitter: &mut Emitter, shift: usize, degrees: f64) -> Result {
    emitter.state.modes.iso.known_rotations[shift] = true;
    if degrees != rotation(&emitter.setup.tables, shift) {
        let value = (degrees != 0.0).then_some(degrees);
        emitter.store(TableChange::Variable { number: rotation_number(shift), value })?;
    }
    follow(emitter)
}

/// Follows a change of any shift. The rotation is about the stored zero, so it turns G92's shift too.
pub(super) fn follow(emitter: &mut Emitter) -> Result {
    let modes = &mut emitter.state.modes;
    let (shift, centre) = (modes.shift, Vector::ZERO - modes.preset_shift);
    let degrees = rotation(&emitter.setup.tables, shift);
    if degrees != 0.0 && !std::mem::replace(&mut modes.iso.known_rotations[shift], true) {
        emitter.warn(iso::stored_rotation(SHIFT_CODES[shift], degrees));
    }
    emitter.update_offsets();
    let turn = (degrees != 0.0).then_some(Turn { plane: Plane::Xy, centre, degrees });
    emitter.change_transform(|transform| transform.turn = turn)
}

fn turned(vector: Vector, degrees: f64) -> Vector {
    Transform { turn: Some(Turn { plane: Plane::Xy, centre: Vector::ZERO, degrees }), ..Transform::NONE }.apply(vector)
}

impl Execution<'_> {
    pub(super) fn refuse_under_compensation(&self, code: impl FnOnce() -> String) -> Result {
        self.modes().cutter.map_or(Ok(()), |_| self.emitter.refuse(program::not_under_compensation(code())))
    }

    /// The axis words, in millimetres.
    fn take_axes(&mut self) -> [Option<f64>; 4] {
        Axis::ALL.map(|axis| self.words.take(AXIS_LETTERS[axis as usize]).map(|word| self.distance(axis, word)))
    }

    fn take_some_axes(&mut self, code: String) -> Result<[Option<f64>; 4]> {
        let axes = self.take_axes();
        if axes == [None; 4] { Err(iso::axis_missing(code)) } else { Ok(axes) }
    }

    /// The tool that H or D names; with none, or 0, that at work.
    fn take_tool(&mut self, letter: u8) -> Result<u32> {
        let named = self.words.take(letter).map(|word| word.whole(0..=MAX_TOOL)).transpose()?;
        Ok(named.filter(|&number| number != 0).map_or(self.emitter.state.tool, |row| self.emitter.stand_in(row)))
    }

    pub(super) fn compensation(&mut self) -> Result {
        let (Some(code), Some(tenths)) = (self.frame.cutter, self.enter(self.frame.cutter)) else { return Ok(()) };
        if tenths == 400 {
            self.emitter.compensate(None);
            return Ok(());
        }
        self.refuse_under_compensation(|| code.name())?;
        let (diameter, tip) = if tenths % 10 == 1 {
            let diameter = self.require(b'D', &code.name())?.within(DIAMETERS)? * self.modes().unit();
            (diameter, self.words.take(b'L').map_or(Ok(0), |word| word.whole(0..=9))? as u8)
        } else {
            let number = self.take_tool(b'D')?;
            self.emitter.note_corrector(number);
            match self.emitter.setup.tables.tools.get(&number) {
                Some(tool) => (2.0 * tool.worn_radius(), tool.tip),
                None if number == 0 => (0.0, 0),
                None => return Err(program::tool_not_in_table(number)),
            }
        };
        let plane = self.modes().plane;
        if plane == Plane::Yz || (plane == Plane::Xy && !matches!(tip, 0 | 9)) {
            return Err(iso::wrong_plane(code.name(), if plane == Plane::Yz { "G17, G18" } else { "G18" }));
        }
        let side = if tenths < 420 { Side::Left } else { Side::Right };
        let cutter = Cutter { side, radius: diameter / 2.0, tip, plane, style: Style::LinuxCnc };
        self.emitter.compensate(Some(cutter));
        Ok(())
    }

    pub(super) fn tool_offset(&mut self) -> Result {
        let (Some(code), Some(length)) = (self.frame.length, self.enter(self.frame.length)) else { return Ok(()) };
        self.refuse_under_compensation(|| code.name())?;
        let now = self.emitter.state.offsets.tool;
        self.emitter.state.modes.tool_offset = match length {
            Length::None => ToolOffset::None,
            Length::Given => {
                let axes = self.take_axes();
                ToolOffset::Given(Vector::from_fn(|axis| axes[axis as usize].unwrap_or(now[axis])))
            }
            Length::Added if !self.words.has(b'H') => {
                ToolOffset::Given(now + Vector(self.take_some_axes(code.name())?.map(Option::unwrap_or_default)))
            }
            Length::Added | Length::OfTool => {
                let number = self.take_tool(b'H')?;
                self.emitter.require_measured(number, false)?;
                let sum = now + self.emitter.setup.tables.tool_offset(number);
                if length == Length::Added { ToolOffset::Given(sum) } else { ToolOffset::Of(number) }
            }
        };
        self.emitter.update_offsets();
        Ok(())
    }

    pub(super) fn zero_shift(&mut self) -> Result {
        let Some(shift) = self.enter(self.frame.shift).map(usize::from) else { return Ok(()) };
        self.refuse_under_compensation(|| SHIFT_CODES[shift].into())?;
        self.emitter.state.modes.shift = shift;
        follow(self.emitter)
    }

    /// G10, G28.1, G30.1, G52 and G92.
    pub(super) fn set_offsets(&mut self) -> Result {
        let (Some(code), Some(once)) = (self.frame.once, self.enter(self.frame.once)) else { return Ok(()) };
        match once {
            Once::Dwell | Once::GoHome(_) | Once::MachineCoordinates => Ok(()),
            Once::Table => self.write_table(),
            Once::SetHome(index) => {
                self.refuse_under_compensation(|| code.name())?;
                self.emitter.store(TableChange::Home { index: index.into(), point: self.emitter.state.slides })
            }
            Once::LocalShift | Once::Preset => {
                self.refuse_under_compensation(|| code.name())?;
                for (axis, value) in Axis::ALL.into_iter().zip(self.take_some_axes(code.name())?) {
                    match value {
                        Some(value) if once == Once::Preset => self.emitter.preset(axis, value),
                        Some(value) => self.emitter.state.modes.preset_shift[axis] = value,
                        None => {}
                    }
                }
                let modes = &mut self.emitter.state.modes;
                (modes.iso.kept_preset, modes.iso.preset_applies) = (modes.preset_shift, true);
                if self.emitter.is_manual_input {
                    self.emitter.warn(iso::shift_by_hand());
                }
                follow(self.emitter)
            }
        }
    }

    /// G92.1 forgets the shift, G92.2 suspends it and G92.3 brings it back.
    pub(super) fn switch_preset(&mut self) -> Result {
        let (Some(code), Some(tenths)) = (self.frame.preset, self.enter(self.frame.preset)) else { return Ok(()) };
        self.refuse_under_compensation(|| code.name())?;
        let modes = &mut self.emitter.state.modes;
        modes.iso.preset_applies = tenths == 923;
        if tenths == 921 {
            modes.iso.kept_preset = Vector::ZERO;
        }
        modes.preset_shift = if tenths == 923 { modes.iso.kept_preset } else { Vector::ZERO };
        modes.preset_under = [None; 4];
        follow(self.emitter)
    }

    fn write_table(&mut self) -> Result {
        let kind = self.require(b'L', "G10")?;
        let number = |execution: &mut Self, range| {
            execution.take_p("G10")?.ok_or_else(|| program::word_missing("G10", 'P'))?.whole(range)
        };
        match kind.whole(0..=99)? {
            // It reads the tool table again, which is never stale here.
            0 => Ok(()),
            kind @ (1 | 10 | 11) => number(self, 1..=MAX_TOOL).and_then(|number| self.write_tool(number, kind)),
            kind @ (2 | 20) => {
                let index = (number(self, 0..=9)? as usize).checked_sub(1).unwrap_or(self.modes().shift);
                self.write_shift(index, kind == 20)
            }
            _ => Err(program::unknown_code(format!("G10 {kind}"), self.modes().dialect.name()).at(kind.place)),
        }
    }

    /// How far a point of the machine is from being the one that the axis words name, under this shift.
    fn miss(&self, point: Vector, index: usize, preset: Vector, axes: [Option<f64>; 4]) -> Vector {
        let tables = &self.emitter.setup.tables;
        let degrees = rotation(tables, index);
        let seen = turned(point - tables.shifts[index].vector(), -degrees) - preset;
        turned(Vector::from_fn(|axis| axes[axis as usize].map_or(0.0, |value| seen[axis] - value)), degrees)
    }

    fn write_shift(&mut self, index: usize, by_position: bool) -> Result {
        if index == self.modes().shift {
            self.refuse_under_compensation(|| "G10".into())?;
        }
        let (axes, state) = (self.take_axes(), &self.emitter.state);
        let miss = self.miss(state.slides.0 - state.offsets.tool, index, state.modes.preset_shift, axes);
        let mut shift = self.emitter.setup.tables.shifts[index];
        for axis in Axis::ALL {
            let value = match axes[axis as usize] {
                Some(value) if !by_position => self.machine_zero()?[axis] + value,
                None if !by_position || miss[axis] == 0.0 => continue,
                _ => shift.vector()[axis] + miss[axis],
            };
            shift.set(axis, value);
        }
        self.emitter.store(TableChange::Shift { index, shift })?;
        match if by_position { None } else { self.words.take(b'R') } {
            Some(degrees) => store_rotation(self.emitter, index, degrees.value),
            None => Ok(()),
        }
    }

    fn write_tool(&mut self, number: u32, kind: u32) -> Result {
        if self.words.first_of(b"XYZARQIJ").is_none() {
            return Err(iso::axis_missing("G10"));
        }
        let mut tool = self.emitter.setup.tables.tools.get(&number).copied().unwrap_or_default();
        let (axes, state) = (self.take_axes(), &self.emitter.state);
        let worn = tool.worn_offset();
        let measured = if kind == 1 {
            Vector(axes.map(Option::unwrap_or_default))
        } else {
            let (index, preset) =
                if kind == 11 { (FIXTURE, Vector::ZERO) } else { (state.modes.shift, state.modes.preset_shift) };
            for axis in Axis::ALL.into_iter().filter(|&axis| axes[axis as usize].is_some()) {
                if self.emitter.setup.tables.shifts[index].get(axis).is_none() {
                    return Err(program::part_zero_not_set(axis, SHIFT_CODES[index]));
                }
            }
            worn + self.miss(state.slides.0 - worn, index, preset, axes)
        };
        for axis in Axis::ALL.into_iter().filter(|&axis| axes[axis as usize].is_some()) {
            tool.measure(axis, measured[axis]);
        }
        if let Some(radius) = self.words.take(b'R') {
            tool.measure_radius(radius.value * self.modes().unit());
        }
        tool.tip = self.words.take(b'Q').map_or(Ok(tool.tip.into()), |word| word.whole(0..=9))? as u8;
        // The front and back angles of a lathe tool only draw it.
        self.words.take(b'I');
        self.words.take(b'J');
        // The offset in force changes only with the next G43.
        let state = &mut self.emitter.state;
        if state.modes.tool_offset == ToolOffset::Of(number) && tool.worn_offset() != state.offsets.tool {
            state.modes.tool_offset = ToolOffset::Given(state.offsets.tool);
        }
        self.emitter.store(TableChange::Tool { number, tool })
    }
}

//! One frame carried out, in LinuxCNC's order.

use pult_model::problem::{iso, program};
use pult_model::profile::BuilderAction;
use pult_model::tables::MAX_TOOL;
use pult_model::{Command, Coolant, TableChange};

use super::control::{Keyword, Tag, find_subprogram};
use super::frame::{CoolantCode, FeedMode, Frame, Halt, Once};
use super::{Iso, modes, parameters, saved};
use crate::Result;
use crate::emitter::Emitter;
use crate::flow::Call;
use crate::limits::{MAX_DWELL_SECONDS, MAX_FEED, MAX_REPEATED_FRAMES, MAX_RPM, MIN_FEED};
use crate::modes::{Joints, Modes, ToolOffset, plane_code};
use crate::words::{Code, Word, Words};

pub(super) struct Execution<'a> {
    pub iso: &'a mut Iso,
    pub frame: &'a Frame<'a>,
    pub words: &'a mut Words,
    pub emitter: &'a mut Emitter,
}

impl Execution<'_> {
    pub fn run(&mut self) -> Result {
        self.assign()?;
        if let Some(remark) = self.frame.remark {
            remark.carry_out(self.emitter)?;
        }
        if self.frame.has_settings {
            self.set_modes()?;
        }
        self.feed()?;
        if let Some(word) = self.words.take(b'T') {
            self.emitter.select_tool(word.whole(0..=MAX_TOOL)?, word.place);
        }
        if !self.frame.has_settings && !self.words.has(b'S') {
            self.motion()?;
            return self.words.refuse_untaken();
        }
        self.change_tool()?;
        self.spindle()?;
        if let Some(code) = self.enter(self.frame.saving) {
            saved::carry_out(code.into(), &mut self.iso.saved, self.emitter)?;
        }
        self.coolant();
        self.overrides()?;
        self.builder_codes(false)?;
        self.dwell()?;
        self.compensation()?;
        self.tool_offset()?;
        self.zero_shift()?;
        self.blending()?;
        self.set_offsets()?;
        self.switch_preset()?;
        self.motion()?;
        self.builder_codes(true)?;
        self.halt()
    }

    #[inline(always)]
    pub fn assign(&mut self) -> Result {
        self.words.take(b'N').map(|word| word.within(0.0..=999_999_999.0)).transpose()?;
        for (name, value, place) in &self.frame.assignments {
            self.emitter.place = *place;
            parameters::set(self.emitter, name.clone(), *value)?;
        }
        Ok(())
    }

    pub fn modes(&self) -> &Modes {
        &self.emitter.state.modes
    }

    /// The meaning of a code that the frame holds; what is emitted next gets its place.
    pub fn enter<T: Copy>(&mut self, code: Option<Code<T>>) -> Option<T> {
        let code = code?;
        self.emitter.place = self.words.place_of(code);
        Some(code.meaning)
    }

    pub fn require(&mut self, letter: u8, code: &str) -> Result<Word> {
        let word = if letter == b'P' { self.take_p(code)? } else { self.words.take(letter) };
        word.ok_or_else(|| program::word_missing(code, char::from(letter)).at(self.emitter.place))
    }

    /// Takes P, which several codes use but no two may share.
    pub fn take_p(&mut self, user: &str) -> Result<Option<Word>> {
        let Some(word) = self.words.take(b'P') else { return Ok(None) };
        let frame = self.frame;
        let others = [
            frame.once(Once::Dwell).map(|_| "G4"),
            frame.once(Once::Table).map(|_| "G10"),
            frame.joints.filter(|code| code.meaning == Joints::Blended).map(|_| "G64"),
            frame.halt.filter(|code| code.meaning == Halt::Call).map(|_| "M98"),
        ];
        match others.into_iter().flatten().find(|&other| other != user) {
            Some(other) => Err(program::words_conflict(format!("{user} P"), format!("{other} P")).at(word.place)),
            None => Ok(Some(word)),
        }
    }

    /// These emit nothing, so their order does not matter, except that F is read in the frame's own units.
    fn set_modes(&mut self) -> Result {
        fn set<T>(mode: &mut T, code: Option<Code<T>>) {
            if let Some(code) = code {
                *mode = code.meaning;
            }
        }
        let frame = self.frame;
        if let Some(plane) = self.enter(frame.plane).filter(|&plane| plane != self.modes().plane) {
            if frame.cutter.is_none_or(|code| code.meaning != 400) {
                self.refuse_under_compensation(|| plane_code(plane).into())?;
            }
            modes::set_plane(&mut self.emitter.state.modes, plane);
        }
        let modes = &mut self.emitter.state.modes;
        match frame.feed_mode.map(|code| code.meaning) {
            Some(FeedMode::InverseTime) => modes.set_inverse_time(),
            Some(mode) => modes.set_feed_mode(mode == FeedMode::PerRevolution),
            None => {}
        }
        set(&mut modes.inches, frame.inches);
        set(&mut modes.diameters, frame.diameters);
        set(&mut modes.joints, frame.joints);
        set(&mut modes.incremental, frame.incremental);
        set(&mut modes.absolute_centres, frame.absolute_centres);
        set(&mut modes.retract_to_initial, frame.retract_to_initial);
        set(&mut modes.surface_speed, frame.surface_speed);
        Ok(())
    }

    #[inline(always)]
    fn feed(&mut self) -> Result {
        let modes = &mut self.emitter.state.modes;
        match self.words.take(b'F') {
            Some(word) if word.value != 0.0 => modes.set_feed(word.within(MIN_FEED..=MAX_FEED)?),
            None if !modes.inverse_time => {}
            _ => modes.feed = None,
        }
        Ok(())
    }

    fn change_tool(&mut self) -> Result {
        let Some(changes) = self.enter(self.frame.tool_change) else { return Ok(()) };
        let number = if changes {
            self.modes().selected_tool.ok_or_else(program::no_tool_selected)?
        } else {
            self.require(b'Q', "M61")?.whole(0..=MAX_TOOL)?
        };
        if self.frame.cutter.is_some_and(|code| code.meaning == 400) {
            self.compensation()?;
        }
        self.refuse_under_compensation(|| if changes { "M6" } else { "M61" }.into())?;
        // Only G43 and G49 change the offset.
        let state = &mut self.emitter.state;
        if state.modes.tool_offset == ToolOffset::OfToolAtWork {
            state.modes.tool_offset = ToolOffset::Of(state.tool);
        }
        if !changes {
            state.tool = number;
            return self.emitter.store(TableChange::ToolAtWork(number));
        }
        self.emitter.stop_spindle();
        self.emitter.place = self.words.get(b'T').map_or(self.emitter.place, |word| word.place);
        self.emitter.stay_beside_contour();
        self.emitter.change_tool(number);
        Ok(())
    }

    /// S and M3 make one command, so that the spindle never turns at the new speed in the old direction.
    fn spindle(&mut self) -> Result {
        let mode = self.enter(self.frame.surface_speed);
        if mode == Some(true) {
            self.require(b'S', "G96")?;
            let limit = self.words.take(b'D').map(|word| word.within(1.0..=MAX_RPM)).transpose()?;
            self.emitter.state.modes.rpm_limit = limit;
        }
        let (speed, rotation) = (self.words.take(b'S'), self.enter(self.frame.rotation));
        if speed.is_none() && rotation.is_none() && (mode.is_none() || self.emitter.state.spindle.surface.is_none()) {
            return Ok(());
        }
        self.emitter.place = speed.map_or(self.emitter.place, |word| word.place);
        self.emitter.program_spindle(rotation, speed.map(|word| word.within(0.0..=MAX_RPM)).transpose()?)
    }

    fn coolant(&mut self) {
        if let Some(code) = self.enter(self.frame.coolant) {
            let now = self.emitter.state.coolant;
            self.emitter.command_coolant(match code {
                CoolantCode::Mist => Coolant { mist: true, ..now },
                CoolantCode::Flood => Coolant { flood: true, ..now },
                CoolantCode::Off => Coolant::default(),
            });
        }
    }

    /// The two overrides are locked together. Feed hold cannot be switched off, nor an adaptive feed on.
    fn overrides(&mut self) -> Result {
        let Some(code) = self.enter(self.frame.overrides) else { return Ok(()) };
        let on = match code {
            48 | 49 => code == 48,
            _ => self.take_p(&format!("M{code}"))?.is_none_or(|word| word.value != 0.0),
        };
        match (code, on) {
            (48..=51, _) => drop(self.emitter.lock_overrides(!on)),
            (52, false) | (53, true) => {}
            _ => self.emitter.builder_code(code.into())?,
        }
        Ok(())
    }

    /// Those that stop the program come after the move.
    fn builder_codes(&mut self, after_move: bool) -> Result {
        for word in &self.frame.builder {
            self.emitter.place = word.place;
            let action = self.emitter.builder_action(word.value as u32)?;
            if action == BuilderAction::Nothing {
                b"PQE".iter().for_each(|&argument| _ = self.words.take(argument));
            }
            let is_last = matches!(action, BuilderAction::Stop | BuilderAction::End) || action.is_sequence_after_move();
            if is_last == after_move && !self.emitter.state.ended {
                self.emitter.builder_code(word.value as u32)?;
            }
        }
        Ok(())
    }

    fn dwell(&mut self) -> Result {
        if self.enter(self.frame.once(Once::Dwell)).is_some() {
            let seconds = self.require(b'P', "G4")?.within(0.0..=MAX_DWELL_SECONDS)?;
            self.emitter.dwell(seconds);
        }
        Ok(())
    }

    /// P and Q allow the path to stray. A board never leaves it, so any allowance is kept.
    fn blending(&mut self) -> Result {
        if self.enter(self.frame.joints) == Some(Joints::Blended) {
            for word in [self.take_p("G64")?, self.words.take(b'Q')].into_iter().flatten() {
                word.within(0.0..=1000.0)?;
            }
        }
        Ok(())
    }

    fn halt(&mut self) -> Result {
        let halt = self.enter(self.frame.halt).filter(|_| !self.emitter.state.ended);
        if halt == Some(Halt::Call) {
            return self.call();
        }
        self.words.refuse_untaken()?;
        match (halt, self.emitter.flow.call()) {
            (Some(Halt::Stop(stop)), _) => self.emitter.emit(Command::Stop(stop)),
            (Some(Halt::Return), Some(call)) if call.has_locals => return Err(program::return_without_call("M99")),
            (Some(Halt::Return), Some(_)) => self.iso.end_run(self.emitter)?,
            (Some(halt), _) => {
                if halt == Halt::Return {
                    self.emitter.warn(iso::runs_once());
                }
                self.emitter.switch_off();
                self.emitter.rewind();
            }
            (None, _) => {}
        }
        Ok(())
    }

    fn call(&mut self) -> Result {
        let tag = Tag::Number(self.require(b'P', "M98")?.whole(0..=999_999_999)?);
        let runs = self.words.take(b'L').map_or(Ok(1), |word| word.whole(0..=MAX_REPEATED_FRAMES))?;
        self.words.refuse_untaken()?;
        let call = find_subprogram(self.emitter, &tag, Keyword::Heading)?;
        if runs == 0 { Ok(()) } else { self.emitter.call(Call { runs, ..call }) }
    }
}

//! The spindle, coolant, tools and the builder's M codes.

use std::f64::consts::TAU;

use pult_model::problem::program;
use pult_model::profile::BuilderAction;
use pult_model::{Axis, Command, Coolant, Place, Rotation, Spindle, Stop, SurfaceSpeed, Vector};

use super::{Emitter, State};
use crate::Result;

impl Emitter {
    pub fn set_spindle(&mut self, spindle: Spindle) {
        if spindle != self.state.spindle {
            self.command_spindle(spindle);
        }
    }

    /// Gives the command even if it seems to change nothing: the operator's keys may have acted since the last.
    pub fn command_spindle(&mut self, spindle: Spindle) {
        self.state.spindle = spindle;
        self.emit(Command::Spindle(spindle));
    }

    pub fn stop_spindle(&mut self) {
        self.command_spindle(Spindle { rotation: Rotation::Stopped, surface: None, ..self.state.spindle });
    }

    /// One command for a frame's M3 to M5, S, G96 or G97 and limit of speed, after `modes.surface_speed` and
    /// `modes.rpm_limit` are set. Under G96 `speed` is m/min, or ft/min in inches; G97 without one keeps the rpm.
    pub fn program_spindle(&mut self, rotation: Option<Rotation>, speed: Option<f64>) -> Result {
        let (now, slides) = (self.state.spindle, self.state.slides);
        let rpm = if now.turns() { now.rpm_at(slides) } else { now.rpm };
        let mut spindle = Spindle { rotation: rotation.unwrap_or(now.rotation), rpm, surface: None, ..now };
        let modes = &mut self.state.modes;
        if !modes.surface_speed {
            spindle.rpm = speed.unwrap_or(rpm);
        } else {
            let millimetres = if modes.inches { 304.8 } else { 1000.0 };
            modes.cutting_speed = speed.map_or(modes.cutting_speed, |speed| speed * millimetres);
            let surface = self.surface_speed(spindle.gear)?;
            let turning = Spindle { rotation: Rotation::Cw, rpm: 1.0, gear: None, surface: Some(surface) };
            spindle.rpm = if surface.rpm_radius > 0.0 { turning.rpm_at(slides) } else { 0.0 };
            spindle.surface = spindle.turns().then_some(surface);
        }
        self.command_spindle(spindle);
        Ok(())
    }

    fn surface_speed(&self, gear: Option<u8>) -> Result<SurfaceSpeed> {
        let (drive, modes) = (&self.setup.profile.spindle, &self.state.modes);
        let gear = gear.and_then(|gear| drive.gears.get(&gear)).unwrap_or(&drive.speeds);
        let allowed = |rpm: f64| rpm.min(gear.max).max(gear.min).min(modes.rpm_limit.unwrap_or(f64::INFINITY));
        Ok(SurfaceSpeed {
            rpm_radius: modes.cutting_speed / TAU,
            min_rpm: allowed(drive.surface_speeds.min),
            max_rpm: allowed(drive.surface_speeds.max),
            axis_x: self.machine_coordinate(Axis::X, 0.0)?,
        })
    }

    /// With other offsets, the tool tip is on the spindle axis at another position of the slide.
    pub(super) fn update_surface_speed(&mut self) {
        let State { spindle, offsets, .. } = self.state;
        let axis_x = offsets.work[Axis::X] + offsets.tool[Axis::X];
        let surface = spindle.surface.filter(|_| self.state.modes.surface_speed);
        self.set_spindle(Spindle { surface: surface.map(|surface| SurfaceSpeed { axis_x, ..surface }), ..spindle });
    }

    pub fn command_coolant(&mut self, coolant: Coolant) {
        self.state.coolant = coolant;
        self.emit(Command::Coolant(coolant));
    }

    /// M49 and M48. Tells whether they were locked before.
    pub fn lock_overrides(&mut self, locked: bool) -> bool {
        let before = std::mem::replace(&mut self.state.modes.overrides_locked, locked);
        if before != locked {
            self.emit(Command::LockOverrides(locked));
        }
        before
    }

    pub fn switch_off(&mut self) {
        self.stop_spindle();
        self.command_coolant(Coolant::default());
    }

    pub fn select_tool(&mut self, number: u32, place: Place) {
        self.state.modes.selected_tool = Some(number);
        if self.highest_selection.as_ref().is_none_or(|(highest, ..)| number > *highest) {
            self.highest_selection = Some((number, place, self.origin.clone()));
        }
    }

    /// The tool, or the row, that a program means by this number.
    pub fn stand_in(&self, number: u32) -> u32 {
        self.setup.sisters.get(&number).copied().unwrap_or(number)
    }

    pub fn change_tool(&mut self, number: u32) {
        let number = self.stand_in(number);
        self.state.tool = number;
        self.correctors_read.clear();
        self.emit(Command::Tool(number));
    }

    pub fn note_corrector(&mut self, number: u32) {
        if let Err(index) = self.correctors_read.binary_search(&number) {
            self.correctors_read.insert(index, number);
        }
    }

    /// A tool missing from the table has no offset. That is right on a machine whose zero is set anew for
    /// each tool, and a crash on one where the other tools are measured.
    pub fn require_measured(&mut self, number: u32, may_be_new: bool) -> Result {
        self.note_corrector(number);
        let tools = &self.setup.tables.tools;
        if number == 0 || tools.contains_key(&number) {
            return Ok(());
        }
        if !may_be_new && tools.values().any(|tool| tool.offset != Vector::ZERO) {
            return self.refuse(program::tool_not_in_table(number));
        }
        self.warn(program::tool_not_measured(number));
        Ok(())
    }

    /// What the profile binds an M code to, which tells whether it belongs before or after the frame's move.
    pub fn builder_action(&self, number: u32) -> Result<BuilderAction> {
        let code = self.setup.profile.m_codes.get(&number);
        code.map(|code| code.action).ok_or_else(|| program::m_code_not_bound(number).at(self.place))
    }

    /// Carries out an M code that the dialect does not define.
    pub fn builder_code(&mut self, number: u32) -> Result {
        let (action, coolant) = (self.builder_action(number)?, self.state.coolant);
        if let Some(message) = self.setup.profile.m_codes[&number].message.clone() {
            self.emit(Command::Message(message));
        }
        match action {
            BuilderAction::Nothing => {}
            BuilderAction::Sequence { .. } => self.emit(Command::Builder(number)),
            BuilderAction::Stop => self.emit(Command::Stop(Stop::Program)),
            BuilderAction::Flood => self.command_coolant(Coolant { flood: true, ..coolant }),
            BuilderAction::Mist => self.command_coolant(Coolant { mist: true, ..coolant }),
            BuilderAction::CoolantOff => self.command_coolant(Coolant::default()),
            BuilderAction::End => {
                self.switch_off();
                self.rewind();
            }
        }
        Ok(())
    }
}

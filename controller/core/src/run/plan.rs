//! Turns a command into the operations that carry it out safely on this machine.

use std::collections::VecDeque;
use std::time::Duration;

use pult_boards::grbl::Line;
use pult_model::bus::RunOption;
use pult_model::problem::{board, logic, machine};
use pult_model::profile::ToolChange;
use pult_model::profile::logic::Scope;
use pult_model::tables::TableChange;
use pult_model::{
    Axis, Bounds, Command, Coolant, Kind, MachinePoint, Move, Path, Problem, Rate, Spindle, Step, Stop, Vector,
};

use super::Context;
use super::barrier::Barrier;
use super::cutter::Cutter;
use super::mechanisms::can_follow_surface;
use super::probe::Probe;
use super::trial::Glide;
use crate::logic::Errand;
use crate::outputs::Drive;
use crate::state::Pause;

/// A board stops its axes to change the spindle's speed, so a constant cutting speed ignores smaller changes.
const SURFACE_SPEED_BAND: f64 = 0.05;

#[derive(Debug)]
pub enum Op {
    Move(Box<Cutter>),
    /// A move that is only shown.
    Glide(Box<Glide>),
    Probe(Box<Probe>),
    /// Brings the axes to rest at this point of the path, without waiting for it.
    ExactStop,
    /// Waits for the board, and checks where it stands.
    Sync(Barrier),
    Drive(Drive),
    Coolant(Coolant),
    /// The speed has changed with no word to the board, and must be measured again.
    DoubtSpeed,
    /// Stops for the operator while an interlock forbids this.
    Allowed(Scope),
    Errand {
        errand: Errand,
        is_begun: bool,
    },
    /// Waits for the spindle to reach its speed, or to come to rest.
    Steady,
    Dwell(Duration),
    LockOverrides(bool),
    /// Of the moves that follow, and whether they begin in air.
    Care(Option<super::load::Care>, bool),
    /// Measures the spindle's load with no cut, from this second on.
    TakeIdle(Option<f64>),
    DropSpindleOverride,
    BeginStroke(Stroke),
    EndStroke,
    SetSpindle(Spindle),
    SetTool(u32),
    SetGear(Option<u8>),
    Store(TableChange),
    Pause(Pause),
    /// What follows if the key is on.
    OptionalStop(Vec<Op>),
    /// Shown when the axes get here.
    Notice(Problem),
    /// Lets the rest of the core have its turn.
    Breathe,
    FrameEnd,
    Fail(Problem),
    End,
}

/// Motion that no hold and no override may break into.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stroke {
    /// A pass, with the beginning of the move that takes the tool out.
    Thread,
    /// In, and out again.
    Tap,
}

pub const SYNC: Op = Op::Sync(Barrier::MOTION);

/// Use only when every earlier operation is done, since it plans from the outputs as they stand.
pub struct Planner<'a> {
    pub context: &'a Context<'a>,
    pub stroke: Option<Stroke>,
    pub fence: Bounds,
    /// The axes are locked.
    pub glides: bool,
    pub ops: &'a mut VecDeque<Op>,
}

impl Planner<'_> {
    pub fn plan(&mut self, step: &Step) {
        let placed = |problem: Problem| step.origin.claim(problem.at(step.place));
        if let Command::Move(motion) | Command::Probe { motion, .. } = &step.command
            && !self.glides
            && let Some(problem) = self.objection(motion)
        {
            return self.ops.extend([SYNC, Op::Fail(placed(problem))]);
        }
        match &step.command {
            &Command::Move(motion) if self.glides => self.ops.push_back(Op::Glide(Box::new(Glide::new(motion)))),
            Command::Move(motion) => self.plan_move(motion),
            &Command::Probe { motion, towards, must_touch } => {
                self.ops.extend([SYNC, Op::Probe(Box::new(Probe::new(motion, towards, must_touch)))]);
            }
            Command::Dwell { seconds } => {
                self.ops.extend([SYNC, Op::Dwell(Duration::try_from_secs_f64(*seconds).unwrap_or(Duration::MAX))]);
            }
            Command::Spindle(spindle) => self.plan_spindle(spindle),
            &Command::Coolant(coolant) => {
                let has_pump = self.context.state.profile.logic.mist.is_some();
                let mist = coolant.mist && (has_pump || self.context.link.info().is_some_and(|it| it.takes_mist()));
                self.ops.extend((mist != coolant.mist).then(|| Op::Notice(placed(board::no_mist()))));
                if (Coolant { mist, ..coolant }) != self.context.outputs.wanted_coolant {
                    self.ops.extend([SYNC, Op::Coolant(Coolant { mist, ..coolant })]);
                }
            }
            Command::Tool(tool) => self.plan_tool(*tool),
            Command::Builder(number) => self.plan_sequence(*number),
            Command::Offsets(_) => {}
            Command::Store(change) => self.ops.extend([SYNC, Op::Store(*change)]),
            Command::Stop(Stop::Program) => self.ops.extend([SYNC, Op::Pause(Pause::ProgramStop)]),
            // The key may be pressed until the axes get there.
            Command::Stop(Stop::Optional) => {
                self.ops.extend([SYNC, Op::OptionalStop(vec![Op::Pause(Pause::OptionalStop)])])
            }
            Command::Stop(Stop::OptionalWithOutputsOff) => {
                let stop = self.with_outputs_off([Op::Pause(Pause::OptionalStop)]);
                self.ops.extend([SYNC, Op::OptionalStop(stop)]);
            }
            Command::Message(text) => self.ops.push_back(Op::Notice(machine::program_says(text))),
            Command::LockOverrides(locked) => self.ops.extend([SYNC, Op::LockOverrides(*locked)]),
            Command::Idle => self.ops.push_back(Op::Breathe),
            Command::End => self.ops.extend([SYNC, Op::End]),
        }
        let stops_anyway = match step.command {
            Command::Stop(Stop::Program) | Command::End => true,
            Command::Stop(_) => self.context.state.options.is_on(RunOption::OptionalStop),
            _ => false,
        };
        if step.ends_frame && !stops_anyway {
            self.ops.push_back(Op::FrameEnd);
        }
    }

    /// The check has passed the program, but a key or a probe may have led it another way since.
    fn objection(&self, motion: &Move) -> Option<Problem> {
        let (state, profile) = (&self.context.state, &self.context.state.profile);
        let rpm = self.drive_for(motion).rpm();
        match profile.overtravel(&motion.bounds()) {
            Some(overtravel) => Some(overtravel.problem(profile.kind, &state.offsets)),
            None if motion.rate != Rate::Rapid && state.io.has(logic::turret_not_clamped().code) => {
                Some(logic::turret_not_clamped())
            }
            None if motion.per_turn().is_some() && rpm == 0.0 => Some(machine::no_speed()),
            None => profile.refuses_stroke(motion, rpm),
        }
    }

    fn drive_for(&self, motion: &Move) -> Drive {
        let state = &self.context.state;
        state.drive(&state.spindle, state.spindle.rpm_for(motion))
    }

    fn plan_move(&mut self, motion: &Move) {
        let mut motion = *motion;
        let drive = self.drive_for(&motion);
        let is_far_off = (drive.rpm() - self.context.outputs.rpm()).abs() > drive.rpm() * SURFACE_SPEED_BAND;
        let follows = can_follow_surface(self.context.state);
        let is_paced = matches!(motion.rate, Rate::Thread { .. } | Rate::Tap { .. });
        if motion.rate != Rate::Rapid && self.stroke.is_none() && if follows { is_paced } else { is_far_off } {
            self.ops.extend([SYNC, Op::Drive(drive)]);
        }
        let mut last = motion.exact_stop.then_some(Op::ExactStop);
        match (motion.rate, self.stroke) {
            (Rate::Rapid, _) => (motion.from, motion.to) = (self.context.commanded, fenced(&self.fence, motion.to)),
            (Rate::Thread { .. }, Some(Stroke::Thread)) => last = None,
            (Rate::Thread { .. }, _) => {
                self.ops.extend([SYNC, Op::DropSpindleOverride, Op::Steady, Op::BeginStroke(Stroke::Thread)]);
                last = None;
            }
            (Rate::Tap { .. }, Some(Stroke::Tap)) => {
                self.ops.push_back(Op::Steady);
                last = Some(Op::EndStroke);
            }
            (Rate::Tap { .. }, _) => {
                self.ops.extend([SYNC, Op::DropSpindleOverride, Op::Steady, Op::BeginStroke(Stroke::Tap)])
            }
            _ => self.ops.push_back(Op::Steady),
        }
        let tolerance = self.context.state.profile.motion.arc_tolerance;
        self.ops.extend([Op::Move(Box::new(Cutter::new(motion, tolerance)))].into_iter().chain(last));
        let [before, after] = [motion.from, motion.to].map(|point| self.context.state.spindle.rpm_at(point));
        // A rapid outruns the spindle, which the next cut then waits for.
        if follows && motion.rate == Rate::Rapid && (after - before).abs() > after * SURFACE_SPEED_BAND {
            self.ops.extend([SYNC, Op::DoubtSpeed]);
        }
    }

    fn plan_spindle(&mut self, spindle: &Spindle) {
        let Context { state, outputs, commanded, .. } = self.context;
        let drive = state.drive(spindle, spindle.rpm_at(*commanded));
        let gear = drive.ratio().gear.or(spindle.gear);
        if let Some(gear) = gear.filter(|gear| state.profile.spindle.shift_by_hand && Some(*gear) != outputs.gear) {
            self.ops.extend([SYNC, Op::Drive(Drive::STOPPED), Op::Steady]);
            self.ops.extend([Op::SetGear(None), Op::Pause(Pause::GearChange(gear)), Op::SetGear(Some(gear))]);
        } else if drive != outputs.wanted_drive {
            self.ops.push_back(SYNC);
        }
        self.ops.extend([Op::SetSpindle(*spindle), Op::Drive(drive)]);
    }

    fn plan_tool(&mut self, tool: u32) {
        let state = &self.context.state;
        let has_turret = state.profile.logic.turret.is_some();
        let change = match state.profile.tools.change {
            ToolChange::Automatic if tool > 0 && has_turret => {
                Op::Errand { errand: Errand::Turret(tool), is_begun: false }
            }
            // Even to the same tool: only the changer knows where it stands.
            ToolChange::Automatic if tool > 0 => Op::Sync(Barrier::Unsent(Line::Tool(tool))),
            ToolChange::Manual if tool > 0 && tool != state.tables.tool => Op::Pause(Pause::ToolChange(tool)),
            _ => return self.ops.extend([SYNC, Op::SetTool(tool)]),
        };
        // After a change that is broken off, nobody knows which tool is in.
        let change = [Op::SetTool(0), change, Op::SetTool(tool)];
        if state.profile.logic.interlocks.iter().any(|interlock| interlock.stops == Scope::Tool) {
            self.ops.extend([SYNC, Op::Allowed(Scope::Tool)]);
        }
        if state.profile.tools.change == ToolChange::Automatic && state.profile.kind == Kind::Lathe {
            return self.ops.extend([SYNC].into_iter().chain(change));
        }
        let change = self.with_outputs_off(change);
        self.ops.extend([SYNC].into_iter().chain(change));
    }

    fn plan_sequence(&mut self, number: u32) {
        let errand = [Op::Errand { errand: Errand::Code(number), is_begun: false }];
        let stops_spindle = self.context.state.profile.logic.sequences.get(&number).is_some_and(|it| it.stops_spindle);
        let ops = if stops_spindle { self.with_outputs_off(errand) } else { errand.into() };
        self.ops.extend([SYNC].into_iter().chain(ops));
    }

    fn with_outputs_off(&self, ops: impl IntoIterator<Item = Op>) -> Vec<Op> {
        let (drive, coolant) = (self.context.outputs.wanted_drive, self.context.outputs.wanted_coolant);
        let off = [Op::Drive(Drive::STOPPED), Op::Coolant(Coolant::default()), Op::Steady];
        off.into_iter().chain(ops).chain([Op::Drive(drive), Op::Coolant(coolant)]).collect()
    }
}

pub fn fenced(fence: &Bounds, point: MachinePoint) -> MachinePoint {
    MachinePoint(Vector::from_fn(|axis| point[axis].min(fence.max[axis]).max(fence.min[axis])))
}

/// The tool leaves the work before it travels, and travels before it comes nearer. `clear` is the axis that it leaves by.
pub fn clearing_axis_goes_first(clear: Axis, from: MachinePoint, to: MachinePoint) -> bool {
    to[clear] >= from[clear]
}

/// Two rapids that take the tool to `to`.
pub fn way_to(clear: Axis, from: MachinePoint, to: MachinePoint) -> [Command; 2] {
    let (mut corner, level) = if clearing_axis_goes_first(clear, from, to) { (from, to) } else { (to, from) };
    corner[clear] = level[clear];
    [(from, corner), (corner, to)]
        .map(|(from, to)| Command::Move(Move { from, to, path: Path::Line, rate: Rate::Rapid, exact_stop: true }))
}

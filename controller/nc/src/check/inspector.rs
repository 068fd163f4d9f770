//! Holds each step against the machine: its travel, axes, feeds, spindle and tools.

use std::sync::Arc;

use pult_model::problem::{cutting, program};
use pult_model::{
    Axis, Bounds, Command, Kind, MachinePoint, Move, Offsets, Path, Place, Problem, Profile, Rate, Severity, Spindle,
    Step, TableChange, Tables,
};

use super::Report;
use super::findings::Findings;
use super::timer::Timer;
use super::waits::Waits;
use crate::{Interpreter, Setup};

/// Less than this along an axis is rounding, not motion.
const STANDING_MM: f64 = 1e-6;

pub(crate) struct Inspector {
    pub(super) findings: Findings,
    /// A copy, which follows the program's writes.
    pub(super) tables: Tables,
    profile: Arc<Profile>,
    is_manual_input: bool,
    missing_axes: Vec<Axis>,
    timer: Timer,
    waits: Waits,
    /// Where the slides stand.
    at: MachinePoint,
    sisters: Vec<u32>,
    pub(super) offsets: Offsets,
    pub(super) spindle: Spindle,
    pub(super) tool: u32,
    /// The speed of the last cut, which changes from cut to cut under constant cutting speed.
    cutting_rpm: f64,
    /// No cut has been seen with this spindle, tool and offsets.
    conditions_changed: bool,
    feed_reported: bool,
    last_was_thread: bool,
    overrides_locked: bool,
    /// The last move, if it was a plain cut with the overrides locked: a tap's, if the spindle now reverses.
    locked_cut: Option<(Move, Spindle, Place)>,
    /// Later points may rest on a touch that is only assumed. The run checks each again.
    has_probed: bool,
    /// The limit that the last move was beyond: one excursion is one problem.
    beyond: Option<(Axis, f64)>,
    extents: Option<Bounds>,
    /// Moves under these offsets have reached so far, within the travel.
    cleared: Option<Bounds>,
    tools: Vec<u32>,
}

impl Inspector {
    pub fn new(setup: &Setup, is_manual_input: bool) -> Self {
        let profile = &setup.profile;
        Self {
            findings: Findings::default(),
            tables: (*setup.tables).clone(),
            profile: profile.clone(),
            is_manual_input,
            missing_axes: Axis::ALL.into_iter().filter(|&axis| !profile.has_axis(axis)).collect(),
            timer: Timer::new(profile.clone()),
            waits: Waits::new(profile.clone(), &setup.spindle),
            at: setup.position,
            sisters: setup.sisters.values().copied().collect(),
            offsets: Offsets::default(),
            spindle: setup.spindle,
            tool: setup.tables.tool,
            cutting_rpm: 0.0,
            conditions_changed: true,
            feed_reported: false,
            last_was_thread: false,
            overrides_locked: false,
            locked_cut: None,
            has_probed: false,
            beyond: None,
            extents: None,
            cleared: None,
            tools: Vec::new(),
        }
    }

    /// Those found since the last call.
    pub fn new_problems(&mut self, interpreter: &Interpreter) -> &[Problem] {
        self.require_selection(interpreter);
        self.findings.take_new()
    }

    fn require_selection(&mut self, interpreter: &Interpreter) {
        // T0101 with no M6 is another dialect's tool change, which would be passed over in silence.
        if let Some((number, place, origin)) = interpreter.highest_selection() {
            self.findings.origin = origin.clone();
            self.require_tool(*number, *place);
        }
    }

    pub fn report(mut self, interpreter: &Interpreter) -> Report {
        self.require_selection(interpreter);
        self.findings.problems.sort_by_key(|problem| (problem.file.clone(), problem.place));
        let seconds = self.timer.rest();
        let Self { findings, timer, extents, tools, .. } = self;
        Report { problems: findings.problems, seconds, schedule: timer.schedule, extents, tools }
    }

    #[inline]
    pub fn follow(&mut self, step: &Step, interpreter: &Interpreter) {
        if self.findings.origin.file != step.origin.file {
            self.findings.origin = step.origin.clone();
        }
        match step.command {
            Command::Move(ref travel) => {
                self.reach(travel, step, interpreter);
                let feed = self.feed(travel, step, interpreter);
                let is_plain = matches!(travel.rate, Rate::PerMinute(_) | Rate::PerRevolution(_));
                if self.overrides_locked && is_plain {
                    self.locked_cut = Some((*travel, self.spindle, step.place));
                } else {
                    self.locked_cut = None;
                }
                let is_thread = matches!(travel.rate, Rate::Thread { .. });
                if std::mem::replace(&mut self.last_was_thread, is_thread) && is_thread {
                    self.findings.add(program::thread_joint().at(step.place));
                }
                if is_thread {
                    // From rest, after half a turn on average for the index.
                    self.timer.wait(30.0 / self.cutting_rpm.max(1.0));
                }
                self.timer.travel(travel, feed);
                self.at = travel.to;
            }
            // A probe neither cuts nor wants the spindle.
            Command::Probe { ref motion, .. } => {
                self.reach(motion, step, interpreter);
                self.has_probed = true;
                let limit = self.profile.motion.max_feed;
                let feed = motion.feed(self.spindle.rpm_for(motion)).filter(|&feed| feed > 0.0);
                self.timer.travel(motion, feed.unwrap_or(limit).min(limit));
                if feed.is_none() {
                    self.findings.add(program::feed_needs_spindle().at(step.place));
                }
            }
            Command::Store(TableChange::ToolAtWork(number)) => {
                self.tool = number;
                self.change_tool(number, step.place);
            }
            Command::Store(ref change) => self.tables.apply(change),
            Command::Dwell { seconds } => Waits::barrier(&mut self.timer, seconds),
            Command::Spindle(spindle) => self.set_spindle(spindle, step.place),
            Command::Tool(number) => self.change_tool(number, step.place),
            Command::Offsets(offsets) => (self.offsets, self.conditions_changed, self.cleared) = (offsets, true, None),
            Command::Builder(number) => self.run_sequence(number, step.place),
            Command::Coolant(_) | Command::Stop(_) | Command::End => Waits::barrier(&mut self.timer, 0.0),
            Command::LockOverrides(locked) => self.overrides_locked = locked,
            Command::Message(_) | Command::Idle => {}
        }
    }

    #[inline(always)]
    fn reach(&mut self, travel: &Move, step: &Step, interpreter: &Interpreter) {
        let bounds = travel.bounds();
        if !self.cleared.is_some_and(|cleared| cleared.contains(&bounds)) {
            self.reach_further(bounds, step, interpreter);
        }
    }

    fn reach_further(&mut self, bounds: Bounds, step: &Step, interpreter: &Interpreter) {
        let place_of = |axis| interpreter.place_of_axis(axis, step);
        for &axis in self.missing_axes.iter().filter(|&&axis| bounds.max[axis] - bounds.min[axis] > STANDING_MM) {
            self.findings.add(program::no_such_axis(axis).at(place_of(axis)));
        }
        let overtravel = self.profile.overtravel(&bounds);
        let beyond = overtravel.map(|over| (over.axis, over.limit));
        if let Some(over) = overtravel.filter(|_| beyond != self.beyond) {
            let severity = if self.has_probed { Severity::Warning } else { Severity::Error };
            let problem = over.problem(self.profile.kind, &self.offsets).at(place_of(over.axis));
            self.findings.add(Problem { severity, ..problem });
        }
        self.beyond = beyond;
        let shift = self.offsets.work + self.offsets.tool;
        let extents = self.extents.get_or_insert(Bounds::at(bounds.min - shift));
        extents.include(bounds.min - shift);
        extents.include(bounds.max - shift);
        let mut cleared = self.cleared.unwrap_or(bounds);
        [bounds.min, bounds.max].into_iter().for_each(|corner| cleared.include(corner));
        let is_flat = self.missing_axes.iter().all(|&axis| cleared.min[axis] == cleared.max[axis]);
        self.cleared = Some(cleared).filter(|_| beyond.is_none() && is_flat);
    }

    /// The feed that the machine will keep, in mm/min; infinite for a rapid.
    #[inline(always)]
    fn feed(&mut self, travel: &Move, step: &Step, interpreter: &Interpreter) -> f64 {
        if travel.rate == Rate::Rapid {
            return f64::INFINITY;
        }
        let place = step.place;
        if std::mem::take(&mut self.conditions_changed) && !self.is_manual_input {
            self.first_cut(travel.rate, place);
        }
        let rpm = match self.spindle.surface {
            Some(_) => self.waits.surface_rpm(&mut self.timer, &self.spindle, travel),
            None => self.spindle.rpm_for(travel),
        };
        let rpm = rpm.min(self.profile.spindle.speeds.max);
        self.cutting_rpm = rpm;
        self.waits.await_speed(&mut self.timer);
        let (feed, limit) = (travel.feed(rpm).unwrap_or_default(), self.profile.motion.max_feed);
        if feed <= 0.0 {
            self.findings.add(program::feed_needs_spindle().at(place));
            return limit;
        }
        if matches!(travel.rate, Rate::Thread { .. } | Rate::Tap { .. }) {
            self.stroke(travel, self.spindle, place);
            return feed;
        }
        // The feed of the rotary axis alone is in degrees, and only that axis's own rate bounds it.
        if feed <= limit || (travel.path == Path::Line && (travel.to - travel.from).linear_length() < STANDING_MM) {
            return feed;
        }
        if !std::mem::replace(&mut self.feed_reported, true) {
            self.findings.add(program::feed_too_high(feed, limit).at(interpreter.place_of(b"F", step)));
        }
        limit
    }

    /// A thread or a tap, which must keep its pitch at the speed that the spindle really has.
    fn stroke(&mut self, travel: &Move, spindle: Spindle, place: Place) {
        let drive = &self.profile.spindle;
        let least = spindle.gear.and_then(|gear| drive.gears.get(&gear)).unwrap_or(&drive.speeds).min;
        let rpm = spindle.rpm_for(travel).min(drive.speeds.max);
        let too_slow =
            (matches!(travel.rate, Rate::Tap { .. }) && rpm < least).then(|| program::tap_too_slow(rpm, least));
        let refusal = self.profile.refuses_stroke(travel, rpm.max(least)).or(too_slow);
        refusal.into_iter().for_each(|it| self.findings.add(it.at(place)));
    }

    fn first_cut(&mut self, rate: Rate, place: Place) {
        if !self.spindle.turns() && matches!(rate, Rate::PerMinute(_)) {
            self.findings.add(program::cut_without_spindle().at(place));
        }
        if self.tool == 0 {
            self.findings.add(program::cut_without_tool().at(place));
        } else if self.offsets.tool != self.tables.tool_offset(self.tool) {
            let is_sister = self.sisters.contains(&self.tool);
            let problem = if is_sister { cutting::sister_offset } else { program::tool_offset_not_applied };
            self.findings.add(problem(self.tool).at(place));
        }
    }

    fn set_spindle(&mut self, spindle: Spindle, place: Place) {
        let reverses =
            |(_, was, _): &mut (_, Spindle, _)| was.turns() && spindle.turns() && was.rotation != spindle.rotation;
        if let Some((cut, was, place)) = self.locked_cut.take_if(reverses) {
            let rpm = was.rpm_for(&cut);
            self.stroke(
                &Move { rate: Rate::Tap { pitch: cut.feed(rpm).unwrap_or_default() / rpm }, ..cut },
                was,
                place,
            );
        }
        self.spindle = spindle;
        let drive = &self.profile.spindle;
        self.waits.set_spindle(&mut self.timer, &spindle, spindle.rpm_at(self.at).min(drive.speeds.max));
        self.conditions_changed = true;
        let speeds = spindle.gear.and_then(|gear| drive.gears.get(&gear)).unwrap_or(&drive.speeds);
        if !spindle.turns() || (speeds.min..=speeds.max).contains(&spindle.rpm) {
            return;
        }
        // A chuck that turns too fast throws the work; a router only turns slower than it was asked to.
        let problem = if spindle.rpm > speeds.max && self.profile.kind == Kind::Lathe {
            program::speed_too_high(spindle.rpm, speeds.max)
        } else {
            program::speed_beyond_spindle(spindle.rpm, speeds.min, speeds.max)
        };
        self.findings.add(problem.at(place));
    }

    fn run_sequence(&mut self, number: u32, place: Place) {
        let Some(sequence) = self.profile.logic.sequences.get(&number) else { return };
        self.timer.wait(sequence.seconds());
        if sequence.needs_spindle_stopped() && self.spindle.turns() {
            self.findings.add(pult_model::problem::logic::code_needs_rest(number).at(place));
        }
    }

    fn require_tool(&mut self, number: u32, place: Place) {
        let count = self.profile.tools.count;
        if number > count {
            self.findings.add(program::no_such_tool(number, count).at(place));
        }
    }

    fn change_tool(&mut self, number: u32, place: Place) {
        self.require_tool(number, place);
        if number != 0 && !self.tools.contains(&number) {
            self.tools.push(number);
        }
        self.timer.wait(0.0);
        self.timer.schedule.change_tool(number);
        self.waits.change_tool(&mut self.timer, self.tool, number);
        (self.tool, self.conditions_changed) = (number, true);
    }
}

//! A start from the middle of a program: the state there, and the stages that bring the machine to it.
//! `docs/restart.md` describes both.

mod index;
mod interruption;
mod seek;
mod side;
mod stages;
mod standoff;
mod survey;
mod walk;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use pult_model::problem::{machine, program, restart};
use pult_model::{
    Axis, Command, Coolant, Dialect, Kind, MachinePoint, Mark, Offsets, Problem, Rate, Spindle, Tables, Vector,
};

pub use self::index::Index;
pub use self::interruption::Interruption;
use self::seek::{Found, Search};
pub(crate) use self::standoff::Standoff;
use self::survey::Survey;
use crate::approach::Route;
use crate::{Interpreter, Modes, Result, Setup, Source};

/// Any small way will do that is no round figure.
const NUDGE: Vector = Vector([0.137, 0.173, 0.119, 0.151]);
const SAME_MM: f64 = 1e-6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    /// Both count from 1.
    Line { line: u32, pass: u32 },
    /// Where a run was when it was broken off.
    Reached(Mark),
}

impl Target {
    pub fn line(self) -> u32 {
        match self {
            Self::Line { line, .. } | Self::Reached(Mark { line, .. }) => line,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Withdraw,
    /// The tool, the spindle and the coolant.
    Prepare,
    Over,
    Enter,
}

/// How often the program passes the line, which pass is meant, and how to start there or why not.
pub struct Sought {
    pub passes: u32,
    pub pass: u32,
    pub restart: Result<Restart>,
}

pub struct Restart {
    /// In their order. One with nothing to do is left out.
    pub stages: Vec<(Stage, Vec<Command>)>,
    /// The rest of the program, which goes on from `point`.
    pub rest: Interpreter,
    /// Those in which the first frame is carried out.
    pub modes: Modes,
    pub moves_left: u32,
    /// Where the program was taken to have begun.
    pub origin: MachinePoint,
    pub point: MachinePoint,
    pub offsets: Offsets,
    pub tool: u32,
    pub spindle: Spindle,
    pub coolant: Coolant,
    /// Of the way in.
    pub feed: Rate,
}

pub struct Planner<'a> {
    pub source: &'a Source,
    pub dialect: Dialect,
    /// The machine as it stands now.
    pub setup: &'a Setup,
    /// Where the run began that is to be taken up. Only a program that counts from there needs it.
    pub began_at: Option<MachinePoint>,
    /// The greatest part coordinates of the blank, if it is known.
    pub blank: Option<Vector>,
    pub cancel: &'a AtomicBool,
    pub index: &'a Index,
}

impl Planner<'_> {
    pub fn seek(&self, target: Target) -> Sought {
        let sought = self.seek_from(None, target);
        match (&sought.restart, self.began_at) {
            (Err(problem), Some(_)) if *problem == restart::counts_from_start() => {
                self.seek_from(self.began_at, target)
            }
            _ => sought,
        }
    }

    /// Does ahead of time the readings that a search needs. Returns where the program is taken to begin.
    pub fn prepare_search(&self) -> Result<MachinePoint> {
        let survey = self.survey_from(self.home()?)?.0.with_blank(self);
        let begin = self.route(&survey)?.clear;
        for origin in [begin, self.nudged(begin, &survey)] {
            self.course(origin, &self.setup.tables, survey.front)?;
        }
        Ok(begin)
    }

    fn nudged(&self, begin: MachinePoint, survey: &Survey) -> MachinePoint {
        let counts = |axis| self.setup.profile.has_axis(axis) && (axis != Axis::A || survey.turns_table);
        begin + Vector::from_fn(|axis| if counts(axis) { NUDGE[axis] } else { 0.0 })
    }

    fn seek_from(&self, origin: Option<MachinePoint>, target: Target) -> Sought {
        let reading = self.home().and_then(|home| self.survey_from(origin.unwrap_or(home)));
        match reading.and_then(|(survey, course)| survey.with_blank(self).with_passes(self, &course, target)) {
            Ok(survey) => {
                Sought { passes: survey.passes, pass: survey.pass, restart: self.plan(&survey, origin, target.line()) }
            }
            Err(problem) => Sought { passes: 0, pass: 0, restart: Err(problem) },
        }
    }

    fn interpreter(&self, position: MachinePoint, tables: &Tables) -> Interpreter {
        let setup = Setup { position, tables: Arc::new(tables.clone()), ..self.setup.clone() };
        Interpreter::new(self.source.clone(), self.dialect, setup)
    }

    fn go_on(&self) -> Result {
        if self.cancel.load(Ordering::Relaxed) { Err(program::check_cancelled()) } else { Ok(()) }
    }

    fn kind(&self) -> Kind {
        self.setup.profile.kind
    }

    /// A place that the operator knows to be clear of the work: on a mill, the highest above the tool.
    fn home(&self) -> Result<MachinePoint> {
        let Setup { tables, reference, mut position, .. } = self.setup.clone();
        if self.kind() == Kind::Lathe {
            return tables.start_point.or(reference).ok_or_else(machine::no_start_point);
        }
        let heights = [tables.start_point, reference].into_iter().flatten().map(|point| point[Axis::Z]);
        position[Axis::Z] = heights.fold(position[Axis::Z], f64::max);
        Ok(position)
    }

    fn within_travel(&self, axis: Axis, coordinate: f64) -> f64 {
        let travel = self.setup.profile.axis(axis).and_then(|limits| limits.travel);
        travel.map_or(coordinate, |(_, max)| coordinate.min(max))
    }

    fn route(&self, survey: &Survey) -> Result<Route> {
        let (kind, tables, mut clear) = (self.kind(), &self.setup.tables, self.home()?);
        for axis in [kind.clearing_axis(), Axis::Z] {
            let hover = survey.hover(axis, tables.tool_offset(tables.tool));
            clear[axis] = clear[axis].max(self.within_travel(axis, hover));
        }
        Ok(Route { kind, clear })
    }

    fn plan(&self, survey: &Survey, origin: Option<MachinePoint>, line: u32) -> Result<Restart> {
        let (setup, route) = (self.setup, self.route(survey)?);
        match survey.passes {
            0 if self.dialect == Dialect::Nc31 => return Err(restart::not_group_head(line)),
            0 => return Err(restart::not_reached(line)),
            passes if !(1..=passes).contains(&survey.pass) => return Err(restart::no_such_pass(passes)),
            _ => {}
        }
        let search = Search { planner: self, line, pass: survey.pass, front: survey.front };
        let begin = origin.unwrap_or(route.clear);
        let mut found = search.run(begin, &setup.tables)?;
        refuse_within_stroke(&found)?;
        if origin.is_none() {
            let nudged = self.nudged(begin, survey);
            require_same_cut(&found, begin, search.run(nudged, &setup.tables), restart::counts_from_start)?;
        }
        if !found.standing.stores.is_empty() {
            // The broken run has made these writes already, and one that adds must not count twice.
            let mut written = Tables::clone(&setup.tables);
            found.standing.stores.iter().for_each(|change| written.apply(change));
            let again = require_same_cut(&found, begin, search.run(begin, &written), restart::adds_to_tables)?;
            found.standing.stores.retain(|change| again.standing.stores.contains(change));
        }

        self.keep_new_tool_back(survey, &route, &mut found, false)?;
        let out = self.withdraw(survey, &route, &found)?;
        let entry = self.enter(survey, &route, &found, self.end_of(&out))?;
        self.assemble(survey, found, begin, out, entry)
    }
}

fn refuse_within_stroke(found: &Found) -> Result {
    let standing = &found.standing;
    let has_stopped = standing.spindle_turned_in_last_move && !standing.spindle.turns();
    match standing.last_move.map(|motion| motion.rate) {
        None | Some(Rate::Rapid) => Ok(()),
        Some(Rate::Thread { .. }) => Err(restart::in_thread()),
        // This is how a tap in a floating holder is programmed.
        Some(Rate::PerMinute(_) | Rate::PerRevolution(_)) if standing.overrides_locked => Err(restart::in_thread()),
        Some(_) if has_stopped && !found.at_first_move.spindle.turns() => Err(restart::spindle_stands()),
        Some(_) => Ok(()),
    }
}

/// A second reading on other assumptions must come to the same point and cut, or the first was only a guess.
fn require_same_cut(
    found: &Found,
    begin: MachinePoint,
    again: Result<Found>,
    problem: fn() -> Problem,
) -> Result<Found> {
    let again = again.map_err(|_| problem())?;
    let is_same = match (found.next_cut, again.next_cut) {
        (Some((one, its)), Some((other, others))) => {
            [one.to - other.to, its.work - others.work, its.tool - others.tool].iter().all(|way| way.length() < SAME_MM)
        }
        (one, other) => one.is_none() && other.is_none(),
    };
    let (point, other) = (found.standing.position, again.standing.position);
    let is_sure = |axis| point[axis] == begin[axis] || (point[axis] - other[axis]).abs() < SAME_MM;
    if is_same && Axis::ALL.into_iter().all(is_sure) { Ok(again) } else { Err(problem()) }
}

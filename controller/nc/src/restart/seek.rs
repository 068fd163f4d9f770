//! Reads up to a pass of a line, and tells how the machine stands there.

use pult_model::problem::restart;
use pult_model::tables::TableChange;
use pult_model::{Axis, Command, Coolant, MachinePoint, Move, Offsets, Place, Rate, Spindle, Step, Stop, Tables};

use super::Planner;
use super::side::{Evidence, Side};
use super::walk::{Walk, next_step};
use crate::{Interpreter, Result, Setup};

/// A macro can write to the tables without end.
const MOST_STORES: usize = 10_000;

/// The machine as the steps so far leave it.
#[derive(Clone)]
pub(super) struct Standing {
    pub position: MachinePoint,
    pub offsets: Offsets,
    /// The tool that the program has called.
    pub tool: Option<u32>,
    pub spindle: Spindle,
    pub coolant: Coolant,
    pub overrides_locked: bool,
    /// The last write to each cell of the tables.
    pub stores: Vec<TableChange>,
    pub moves: u32,
    /// The rest is of this tool only.
    pub last_move: Option<Move>,
    /// The axes that have not moved since the tool change.
    pub is_left_by_old_tool: [bool; 4],
    pub last_feed: Option<Rate>,
    pub spindle_turned_in_last_move: bool,
    /// The least X since the tool was last in front of the work.
    pub lane: Option<f64>,
    pub evidence: Evidence,
    front: f64,
}

pub(super) struct Found {
    /// It gives the rest of the program.
    pub interpreter: Interpreter,
    pub standing: Standing,
    /// As the first move finds the machine.
    pub at_first_move: Standing,
    /// The next cut, by whichever tool, and its offsets.
    pub next_cut: Option<(Move, Offsets)>,
    /// Those of this tool's next cut.
    pub cutting_offsets: Option<Offsets>,
    pub next_feed: Option<Rate>,
    /// Of all this tool's moves, those to come too, where the table does not tell its side.
    pub evidence: Evidence,
}

impl Standing {
    pub fn new(setup: &Setup, front: f64) -> Self {
        Self {
            position: setup.position,
            offsets: Offsets::default(),
            tool: None,
            spindle: setup.spindle,
            coolant: setup.coolant,
            overrides_locked: false,
            stores: Vec::new(),
            moves: 0,
            last_move: None,
            is_left_by_old_tool: [false; 4],
            last_feed: None,
            spindle_turned_in_last_move: false,
            lane: None,
            evidence: Evidence::default(),
            front,
        }
    }

    pub fn follow(&mut self, step: &Step) {
        match &step.command {
            Command::Move(motion) | Command::Probe { motion, .. } => {
                (self.position, self.last_move, self.moves) = (motion.to, Some(*motion), self.moves + 1);
                self.spindle_turned_in_last_move = self.spindle.turns();
                self.last_feed = plain_feed(motion).or(self.last_feed);
                self.evidence.add(motion);
                for axis in Axis::ALL
                    .into_iter()
                    .filter(|axis| motion.rate != Rate::Rapid || motion.to[*axis] != motion.from[*axis])
                {
                    self.is_left_by_old_tool[axis as usize] = false;
                }
                let is_in_front = motion.to[Axis::Z] - self.offsets.tool[Axis::Z] >= self.front;
                let least = motion.bounds().min[Axis::X].min(self.lane.unwrap_or(f64::MAX));
                self.lane = Some(if is_in_front { motion.to[Axis::X] } else { least });
            }
            Command::Offsets(offsets) => self.offsets = *offsets,
            Command::Spindle(spindle) => self.spindle = *spindle,
            Command::Coolant(coolant) => self.coolant = *coolant,
            Command::LockOverrides(locked) => self.overrides_locked = *locked,
            Command::Tool(number) | Command::Store(TableChange::ToolAtWork(number)) => {
                (self.tool, self.last_move, self.last_feed, self.lane) = (Some(*number), None, None, None);
                (self.evidence, self.is_left_by_old_tool) = (Evidence::default(), [true; 4]);
            }
            Command::Store(change) => match self.stores.iter().position(|earlier| is_same_cell(earlier, change)) {
                Some(index) => self.stores[index] = *change,
                None if self.stores.len() < MOST_STORES => self.stores.push(*change),
                None => {}
            },
            _ => {}
        }
    }
}

fn plain_feed(motion: &Move) -> Option<Rate> {
    matches!(motion.rate, Rate::PerMinute(_) | Rate::PerRevolution(_)).then_some(motion.rate)
}

fn is_same_cell(one: &TableChange, other: &TableChange) -> bool {
    use TableChange::*;
    match (one, other) {
        (Shift { index: one, .. }, Shift { index: other, .. })
        | (Home { index: one, .. }, Home { index: other, .. }) => one == other,
        (Tool { number: one, .. }, Tool { number: other, .. })
        | (Variable { number: one, .. }, Variable { number: other, .. }) => one == other,
        _ => false,
    }
}

pub(super) struct Search<'a> {
    pub planner: &'a Planner<'a>,
    pub line: u32,
    pub pass: u32,
    /// Of the work, for [`Standing::lane`].
    pub front: f64,
}

impl Search<'_> {
    /// Reads the program as if it had begun at `origin` with these tables.
    pub fn run(&self, origin: MachinePoint, tables: &Tables) -> Result<Found> {
        let (planner, course) = (self.planner, self.planner.course(origin, tables, self.front)?);
        let (mut walk, mut standing) = (Walk::new(&course, self.line), course.stretches[0].standing.clone());
        let first = loop {
            walk.leap().into_iter().for_each(|later| standing.clone_from(later));
            let step = planner.go_on().and_then(|()| walk.next())?.ok_or_else(restart::lost)?;
            match step.command {
                _ if walk.passes >= self.pass => break step,
                Command::Probe { .. } => return Err(restart::after_probe(step.main_line())),
                _ => standing.follow(&step),
            }
        };
        if let Some(&(_, cycle)) = walk.in_cycles.iter().find(|(pass, _)| *pass == self.pass) {
            return Err(restart::in_contour(cycle));
        }
        let mut interpreter = walk.interpreter;
        interpreter.watch(None);
        interpreter.put_back(first);
        self.pass_idle_way_to_tool(&mut interpreter, &mut standing)?;
        self.go_on_from(interpreter, standing)
    }

    /// `interpreter` gives what follows on `standing`.
    pub fn go_on_from(&self, interpreter: Interpreter, standing: Standing) -> Result<Found> {
        let mut found = self.look_ahead(interpreter, standing)?;
        let place = Place { line: self.line, column: 1 };
        if found.standing.overrides_locked {
            found.interpreter.put_back(Step::new(place, Command::LockOverrides(true)));
        }
        found.interpreter.put_back(Step::new(place, Command::Offsets(found.standing.offsets)));
        Ok(found)
    }

    /// The old tool is not brought to the work only to be taken away again.
    fn pass_idle_way_to_tool(&self, interpreter: &mut Interpreter, standing: &mut Standing) -> Result {
        let (mut ahead, mut after) = (interpreter.clone(), standing.clone());
        while let Some(step) = self.planner.go_on().and_then(|()| next_step(&mut ahead))? {
            after.follow(&step);
            match step.command {
                Command::Tool(_) => {
                    (*interpreter, *standing) = (ahead, after);
                    break;
                }
                Command::Move(Move { rate: Rate::Rapid, .. }) => {}
                Command::Move(_) | Command::Probe { .. } | Command::Stop(Stop::Program) | Command::Message(_) => break,
                Command::Builder(_) => break,
                _ => {}
            }
        }
        Ok(())
    }

    fn look_ahead(&self, interpreter: Interpreter, standing: Standing) -> Result<Found> {
        let (mut ahead, mut after) = (interpreter.clone(), standing.clone());
        let (evidence, at_first_move) = (standing.evidence, standing.clone());
        let mut found = Found {
            interpreter,
            standing,
            at_first_move,
            next_cut: None,
            cutting_offsets: None,
            next_feed: None,
            evidence,
        };
        let (mut is_same_tool, setup) = (true, self.planner.setup);
        let tool = setup.tables.tools.get(&found.standing.tool.unwrap_or(setup.tables.tool));
        let needs_evidence = Side::of(setup.profile.kind, tool).is_none();
        while let Some(step) = self.planner.go_on().and_then(|()| next_step(&mut ahead))? {
            is_same_tool &= !matches!(step.command, Command::Tool(_));
            if let Command::Move(motion) | Command::Probe { motion, .. } = step.command {
                if motion.rate != Rate::Rapid {
                    found.next_cut.get_or_insert((motion, after.offsets));
                }
                if is_same_tool {
                    found.evidence.add(&motion);
                    found.cutting_offsets =
                        found.cutting_offsets.or((motion.rate != Rate::Rapid).then_some(after.offsets));
                    found.next_feed = found.next_feed.or(plain_feed(&motion));
                    if after.moves == found.standing.moves {
                        found.at_first_move = after.clone();
                    }
                }
            }
            if found.next_cut.is_some() && (!is_same_tool || (found.next_feed.is_some() && !needs_evidence)) {
                break;
            }
            after.follow(&step);
        }
        Ok(found)
    }
}

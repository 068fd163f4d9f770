//! The frame search as a client sees it: the pointer, the approach to it, and what may be asked.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use pult_model::bus::{Direction, Mode};
use pult_model::problem::{machine, restart, run};
use pult_model::search::{Query, Search};
use pult_model::{Axis, Command, Kind, MachinePoint, Move, Problem, Rate, Vector};
use pult_nc::Setup;
use pult_nc::restart::{Index, Interruption, Planner, Restart, Stage, Target};

use crate::controller::Done;
use crate::machine::linear_axes;
use crate::program::{Program, by_identity};
use crate::rules::{Verdict, require};
use crate::state::{Activity, Job, State};
use crate::storage::Text;

/// A way this short is the rounding of a position to steps.
const UNTOLD_MM: f64 = 0.002;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Pointer {
    pub line: Option<u32>,
    /// Which of the line's `passes` is meant, from 1.
    pub pass: u32,
    pub passes: u32,
    /// How to start there, or why not. `None` while the program is being read.
    pub approach: Option<Result<Arc<Approach>, Problem>>,
    /// While Start is to begin in mid-program: the stages done so far.
    pub stages_done: Option<usize>,
    /// It is on the point where the run was left, and not on the beginning of a frame.
    pub is_return: bool,
    pub backwards: bool,
    /// The number or the words last looked for.
    pub last_query: Option<Query>,
    /// A run stops before this line.
    pub stop_at: Option<u32>,
    /// The name of a program that was broken off, and the line.
    pub offer: Option<(String, u32)>,
}

pub struct Approach {
    /// Of the whole program, when it is to be entered at a frame.
    pub(crate) warnings: Vec<Problem>,
    pub restart: Restart,
    /// Where the tool tip goes at each move, in machine coordinates.
    pub legs: Vec<Leg>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Leg {
    pub from: Vector,
    pub to: Vector,
    pub rapid: bool,
}

by_identity!(Approach, Left);

impl Pointer {
    pub fn way(&self) -> Direction {
        if self.backwards { Direction::Minus } else { Direction::Plus }
    }

    pub fn ready(&self) -> Option<&Arc<Approach>> {
        self.approach.as_ref()?.as_ref().ok()
    }
}

impl Approach {
    /// `tool` is the offset of the tool now at work.
    fn new(restart: Restart, tool: Vector) -> Self {
        let legs = restart.stages.iter().flat_map(|(stage, commands)| {
            let tool = if *stage == Stage::Withdraw { tool } else { restart.offsets.tool };
            moves(commands).map(move |it| Leg {
                from: it.from.0 - tool,
                to: it.to.0 - tool,
                rapid: it.rate == Rate::Rapid,
            })
        });
        Self { warnings: Vec::new(), legs: legs.collect(), restart }
    }

    pub fn rpm(&self) -> f64 {
        self.restart.spindle.rpm_at(self.restart.point)
    }
}

fn moves(commands: &[Command]) -> impl Iterator<Item = &Move> {
    commands.iter().filter_map(|command| if let Command::Move(motion) = command { Some(motion) } else { None })
}

/// What is read on a thread of its own. Each supersedes the last.
pub enum Reading {
    Find {
        program: Arc<Program>,
        kind: Kind,
        query: Query,
        from: u32,
        way: Direction,
    },
    Seek(Box<Seek>),
    /// The operator is about to search, and is spared the wait.
    Prepare(Arc<Program>, Box<Setup>),
}

#[derive(Clone, PartialEq)]
pub enum Aim {
    Frame(Target),
    Return(Arc<Left>),
}

/// A run that the operator has left.
#[derive(Clone)]
pub struct Left(pub Interruption);

#[derive(Clone, PartialEq)]
pub struct Seek {
    pub program: Arc<Program>,
    pub setup: Setup,
    pub aim: Aim,
    pub began_at: Option<MachinePoint>,
    /// What the program must still be.
    pub text: Option<Text>,
}

pub enum Read {
    Found(Arc<Program>, Result<u32, Problem>),
    Sought { seek: Box<Seek>, pass: u32, passes: u32, approach: Result<Arc<Approach>, Problem> },
}

/// What one search leaves for the next.
#[derive(Default)]
pub(crate) struct Recall {
    index: Index,
    checked: Option<(Arc<Program>, Setup, Vec<Problem>)>,
}

impl Recall {
    fn planner<'a>(&'a self, program: &'a Program, setup: &'a Setup, cancel: &'a AtomicBool) -> Planner<'a> {
        let blank = program.blank.as_ref().map(|blank| blank.reach());
        let blank = blank.map(|[x, y, _]| Vector::xyz(setup.profile.kind.distance(Axis::X, x), y, 0.0));
        Planner {
            source: &program.source,
            dialect: program.dialect,
            setup,
            began_at: None,
            blank,
            cancel,
            index: &self.index,
        }
    }

    fn problems(&mut self, program: &Arc<Program>, setup: Setup, cancel: &AtomicBool) -> Vec<Problem> {
        if let Some((.., problems)) = self.checked.as_ref().filter(|it| (&it.0, &it.1) == (program, &setup)) {
            return problems.clone();
        }
        let go_on =
            |_: &_| if cancel.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        let problems = pult_nc::check(&program.source, program.dialect, &setup, go_on).problems;
        self.checked = (!cancel.load(Ordering::Relaxed)).then(|| (program.clone(), setup, problems.clone()));
        problems
    }
}

impl Reading {
    pub(crate) fn perform(self, recall: &mut Recall, cancel: &AtomicBool) -> Option<Done> {
        Some(Done::Read(match self {
            Self::Find { program, kind, query, from, way } => {
                let found = pult_nc::search::find(&program.source, program.dialect, kind, &query, from, way);
                Read::Found(program, found)
            }
            Self::Seek(seek) => Some(seek.perform(recall, cancel)).filter(|_| !cancel.load(Ordering::Relaxed))?,
            Self::Prepare(program, setup) => {
                let position = recall.planner(&program, &setup, cancel).prepare_search().ok()?;
                recall.problems(&program, Setup { position, ..*setup }, cancel);
                return None;
            }
        }))
    }
}

impl Seek {
    fn perform(self: Box<Self>, recall: &mut Recall, cancel: &AtomicBool) -> Read {
        let Self { program, setup, aim, began_at, text } = &*self;
        if text.as_ref().is_some_and(|text| !text.is_that_of(program)) {
            return Read::Sought {
                approach: Err(restart::file_changed(program.name())),
                pass: 0,
                passes: 0,
                seek: self,
            };
        }
        let (planner, mut warnings) =
            (Planner { began_at: *began_at, ..recall.planner(program, setup, cancel) }, Vec::new());
        let (pass, passes, restart) = match aim {
            Aim::Frame(target) => {
                let sought = planner.seek(*target);
                let check = |restart: Restart| {
                    warnings = recall.problems(program, Setup { position: restart.origin, ..setup.clone() }, cancel);
                    warnings.iter().find(|problem| problem.is_error()).cloned().map_or(Ok(restart), Err)
                };
                (sought.pass, sought.passes, sought.restart.and_then(check))
            }
            Aim::Return(left) => (0, 0, planner.come_back(&left.0)),
        };
        let approach = restart.map(|it| {
            Arc::new(Approach { warnings, ..Approach::new(it, setup.tables.tool_offset(setup.tables.tool)) })
        });
        Read::Sought { pass, passes, approach, seek: self }
    }
}

impl State {
    pub(crate) fn allows_search(&self, search: &Search) -> Verdict {
        if matches!(search, Search::StopAt(false) | Search::Backwards(_)) {
            return Ok(());
        }
        if *search == Search::Restart(false) && matches!(self.activity, Activity::Paused(Job::Restart, _)) {
            return Ok(());
        }
        require(*search != Search::Return || self.interrupted.is_some(), run::not_interrupted)?;
        require(self.job().is_none(), machine::job_in_progress)?;
        require(!self.loading, machine::loading)?;
        let pointer = &self.pointer;
        let has_line = || require(pointer.line.is_some(), restart::no_pointer);
        match search {
            Search::Resume => {
                require(pointer.offer.is_some(), restart::no_offer)?;
                require(self.referenced, machine::not_referenced)
            }
            Search::Restart(false) | Search::Return => Ok(()),
            _ if self.program.is_none() => Err(machine::no_program()),
            Search::Find(..) | Search::Point(_) | Search::Backwards(_) => Ok(()),
            Search::StopAt(_) => has_line(),
            Search::Pass(pass) => {
                has_line()?;
                require((1..=pointer.passes).contains(pass), || restart::no_such_pass(pointer.passes))
            }
            Search::Restart(true) => has_line().and_then(|()| self.allows_stage()),
        }
    }

    pub(crate) fn allows_stage(&self) -> Verdict {
        self.can_run()?;
        self.records_nothing()?;
        require(self.trial.is_true_to_program(), run::no_restart_in_trial)?;
        self.has_no_unsaved_edits()?;
        require(!self.loading, machine::loading)?;
        if let Some(axis) = linear_axes(&self.profile).find(|axis| !self.has_zero(*axis)) {
            return Err(machine::zero_missing(axis));
        }
        self.pointer.approach.clone().ok_or_else(restart::working)?.map(drop)
    }

    /// How many moves of the checked path lie before the pointer.
    pub fn moves_before_pointer(&self) -> Option<u32> {
        let (last, approach) = self.checked.as_ref()?.route.points.last().zip(self.pointer.ready())?;
        Some((last.move_index + 1).saturating_sub(approach.restart.moves_left))
    }

    /// The next Start begins in mid-program.
    pub fn is_restarting(&self) -> bool {
        self.pointer.stages_done.is_some() && matches!(self.mode, Mode::Auto | Mode::Search)
    }

    pub(crate) fn offer(&self) -> Option<Problem> {
        self.pointer.offer.as_ref().map(|(name, line)| restart::offer(name, *line))
    }

    pub(crate) fn search_prompt(&self) -> Option<Problem> {
        let Some(line) = self.pointer.line else {
            return self.offer();
        };
        match (self.allows_stage(), self.pointer.stages_done) {
            (Err(refusal), _) => Some(refusal),
            (Ok(()), None) if self.pointer.is_return => Some(run::off_contour(line)),
            (Ok(()), None) => Some(self.warning_to_accept().unwrap_or_else(|| restart::ready(line))),
            (Ok(()), Some(done)) => Some(stage_prompt(self.pointer.ready()?, done, line, self.pointer.is_return)),
        }
    }
}

fn stage_prompt(approach: &Approach, done: usize, line: u32, is_return: bool) -> Problem {
    let Some((stage, commands)) = approach.restart.stages.get(done) else {
        return if is_return { run::ready_to_go_on(line) } else { restart::run_on(line) };
    };
    let axes = |motion: &Move| {
        let way = motion.to - motion.from;
        let moving = Axis::ALL.into_iter().filter(|axis| way[*axis].abs() > UNTOLD_MM);
        moving
            .map(|axis| format!("{}{}", axis.letter(), if way[axis] > 0.0 { '+' } else { '-' }))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let axes = moves(commands).map(axes).filter(|axes| !axes.is_empty()).collect::<Vec<_>>().join(", ");
    let feed = approach.restart.feed.per_minute(approach.rpm()).unwrap_or(0.0).round();
    match stage {
        Stage::Withdraw => restart::withdraw(axes),
        Stage::Prepare => {
            let Restart { tool, spindle, coolant, .. } = approach.restart;
            let turning = if spindle.surface.is_some() { "surface" } else { "rpm" };
            let coolant = if coolant.flood || coolant.mist { "on" } else { "off" };
            restart::prepare(tool, if spindle.turns() { turning } else { "off" }, approach.rpm().round(), coolant)
        }
        Stage::Over => restart::over(axes),
        Stage::Enter if is_return => run::enter_again(axes, feed),
        Stage::Enter => restart::enter(axes, feed),
    }
}

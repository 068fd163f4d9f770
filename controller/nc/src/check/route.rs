//! The path of the tool's tip, as the pictures and the simulation of the stock take it.

use std::sync::Arc;

use pult_model::duty::{Duty, Floor};
use pult_model::tables::Tool;
use pult_model::{Axis, Command, Kind, MachinePoint, Mark, Move, Path, Rate, Step, Vector};

use super::Inspector;
use crate::{Interpreter, Setup};

const MOST_CHORDS: u64 = 2000;
/// Beyond this an arc is one line, so that a file of helices cannot fill the memory.
const MOST_POINTS: usize = 4_000_000;
const MOST_FLOORS: usize = 100;

#[derive(Clone, Debug, Default)]
pub struct Route {
    /// With arcs as chords. The first is where the first move begins.
    pub points: Vec<PathPoint>,
    /// What they are measured from, in machine coordinates: the part zero at the first cut, with no local shift.
    pub origin: Vector,
    /// Each with its number, as the table had it when it cut.
    pub tools: Vec<(u32, Tool)>,
    /// Of each thread's pass, by the index of the point at which it ends.
    pub pitches: Vec<(usize, f32)>,
    /// Each with its tool, and the slides' place when the tip is at the origin.
    pub floors: Vec<(Arc<Floor>, u32, Vector)>,
    /// The first point after the part has turned.
    pub turned_at: Option<usize>,
    /// From this point on the path is not the program's: a frame was refused, or arcs were cut short.
    pub doubtful_from: Option<usize>,
    /// In machine coordinates.
    pub highest_cut: Option<f64>,
    pub probes: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PathPoint {
    /// X, Y and Z; a lathe's X is a radius.
    pub at: [f32; 3],
    /// Of the move that leads here.
    pub line: u32,
    pub mark: Mark,
    pub move_index: u32,
    pub rapid: bool,
    pub cut: Cut,
    /// An index into [`Route::tools`].
    pub tool: u16,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Cut {
    #[default]
    Plain,
    /// The spindle stands.
    Dead,
    Thread,
    /// A probing move, or another tool's tip taking the place of the last: nothing need have come this way.
    Unswept,
}

pub(super) struct Tracer {
    /// In machine coordinates until `finish`.
    route: Route,
    tolerance: f64,
    origin: Option<Vector>,
    last_work: Vector,
    moves: u32,
    /// None when the tool or the tables may have changed.
    tool: Option<u16>,
}

impl Tracer {
    pub fn new(setup: &Setup) -> Self {
        // A lathe's sizes are to be true to a hundredth on the diameter.
        let tolerance = if setup.profile.kind == Kind::Lathe { 0.003 } else { 0.02 };
        Self { route: Route::default(), tolerance, origin: None, last_work: Vector::ZERO, moves: 0, tool: None }
    }

    #[inline]
    pub fn follow(&mut self, step: &Step, inspector: &Inspector, interpreter: &Interpreter) {
        match &step.command {
            Command::Move(motion) | Command::Probe { motion, .. } => self.add(motion, step, inspector, interpreter),
            Command::Tool(_) | Command::Store(_) => self.tool = None,
            Command::Offsets(offsets) => self.last_work = offsets.work,
            _ => {}
        }
    }

    fn tool(&mut self, inspector: &Inspector) -> u16 {
        *self.tool.get_or_insert_with(|| {
            let known = inspector.tables.tools.get(&inspector.tool).copied().unwrap_or_default();
            let own = (inspector.tool, Tool { offset: Vector::ZERO, wear: Vector::ZERO, ..known });
            let tools = &mut self.route.tools;
            let index = tools.iter().position(|known| *known == own).unwrap_or(tools.len());
            tools.extend((index == tools.len() && index <= usize::from(u16::MAX)).then_some(own));
            index.min(tools.len() - 1) as u16
        })
    }

    fn add(&mut self, motion: &Move, step: &Step, inspector: &Inspector, interpreter: &Interpreter) {
        let (tool, offsets, route) = (self.tool(inspector), inspector.offsets, &mut self.route);
        let (rapid, move_index) = (motion.rate == Rate::Rapid, self.moves);
        let cut = match motion.rate {
            _ if matches!(step.command, Command::Probe { .. }) => Cut::Unswept,
            Rate::Thread { .. } => Cut::Thread,
            _ if !inspector.spindle.turns() => Cut::Dead,
            _ => Cut::Plain,
        };
        let (line, mark) = (step.listed_line(), step.mark());
        let tip = |at: MachinePoint| [Axis::X, Axis::Y, Axis::Z].map(|axis| (at[axis] - offsets.tool[axis]) as f32);
        let point = |at| PathPoint { at: tip(at), line, mark, move_index, rapid, cut, tool };
        if !rapid {
            self.origin.get_or_insert_with(|| offsets.work - interpreter.emitter().state.modes.local_shift);
            let top = if motion.path == Path::Line {
                motion.from[Axis::Z].max(motion.to[Axis::Z])
            } else {
                motion.bounds().max[Axis::Z]
            };
            route.highest_cut = Some(top.max(route.highest_cut.unwrap_or(f64::MIN)));
        }
        if route.points.last().is_none_or(|last| last.at != tip(motion.from) || last.tool != tool) {
            route.points.push(PathPoint { rapid: true, cut: Cut::Unswept, ..point(motion.from) });
        }
        let (next, is_full) = (route.points.len(), route.points.len() >= MOST_POINTS);
        route.probes |= cut == Cut::Unswept;
        // An axis that is only brought to its zero before the first cut turns nothing that matters.
        if motion.from[Axis::A] != motion.to[Axis::A] && self.origin.is_some() {
            route.turned_at.get_or_insert(next);
        }
        if inspector.findings.refused_frames > 0 || (is_full && motion.path != Path::Line) {
            route.doubtful_from.get_or_insert(next);
        }
        if let Rate::Thread { pitch } = motion.rate {
            route.pitches.push((next, pitch as f32));
        }
        if let Duty::Floored(floor) = &step.origin.duty
            && route.floors.len() < MOST_FLOORS
            && route.floors.last().is_none_or(|(last, ..)| !Arc::ptr_eq(last, floor))
        {
            route.floors.push((floor.clone(), inspector.tool, offsets.tool + self.origin.unwrap_or(offsets.work)));
        }
        match motion.path {
            Path::Arc(arc) if !is_full => {
                let sweep = arc.sweep(motion.from, motion.to);
                let chords = sweep.chords(self.tolerance).min(MOST_CHORDS);
                route.points.extend((1..=chords).map(|chord| point(sweep.point_at(chord as f64 / chords as f64))));
            }
            _ => route.points.push(point(motion.to)),
        }
        self.moves = self.moves.saturating_add(1);
    }

    pub fn finish(mut self) -> Route {
        let origin = self.origin.unwrap_or(self.last_work);
        for point in &mut self.route.points {
            point.at = std::array::from_fn(|axis| point.at[axis] - origin.0[axis] as f32);
        }
        self.route.points.shrink_to_fit();
        Route { origin, ..self.route }
    }
}

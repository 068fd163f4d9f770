//! A program as the core holds it, and its check with the path to draw.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::SystemTime;

use pult_model::{Axis, Command, Dialect, MachinePoint, Mark, Move, Offsets, Path, Problem, Rate, Step, Vector};
use pult_nc::{Library, Report, Setup, Source};

use crate::storage::Subprograms;

#[derive(Clone)]
pub struct Program {
    pub path: PathBuf,
    /// The path with no links in it, by which files are compared.
    pub(crate) identity: PathBuf,
    pub source: Source,
    pub dialect: Dialect,
    pub blank: Option<Blank>,
    /// When the file was last written, as of reading it.
    pub(crate) modified: Option<SystemTime>,
    /// The files that it calls.
    pub library: Library,
    pub(crate) subprograms: Arc<Subprograms>,
}

/// The line that the program's listing shows for a step: for one in another file, the call.
pub(crate) fn listed_line(step: &Step) -> u32 {
    if step.origin.file.is_some() { step.main_line() } else { step.place.line }
}

impl Program {
    pub(crate) fn with_source(&self, source: Source) -> Self {
        Self { source, ..self.clone() }
    }

    pub fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }
}

/// The stock that a program is written for, in millimetres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Blank {
    /// Its face is at Z0 and the chuck begins at minus `length`.
    Bar { diameter: f64, length: f64 },
    /// The part zero is the top corner with the least X and Y.
    Block { x: f64, y: f64, z: f64 },
}

/// A file in the library.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub path: PathBuf,
    pub(crate) identity: PathBuf,
    /// The path within the library.
    pub name: String,
    pub bytes: u64,
    pub modified: Option<SystemTime>,
    /// The dialect stored with it, else the profile's.
    pub dialect: Dialect,
}

impl Entry {
    pub fn is_file_of(&self, program: &Program) -> bool {
        self.identity == program.identity
    }
}

pub struct Checked {
    pub report: Report,
    /// The tool tip's path, with arcs as chords. The first point is where the first move begins.
    pub path: Vec<PathPoint>,
    /// What `path` is measured from, in machine coordinates: the part zero at the first cut.
    pub origin: Vector,
    /// The machine was not ready, so its position, zero or start point were assumed.
    pub provisional: bool,
    pub(crate) setup: Setup,
    /// In machine coordinates.
    pub(crate) highest_cut: Option<f64>,
    pub(crate) probes: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PathPoint {
    /// X, Y and Z; a lathe's X is a radius.
    pub at: [f32; 3],
    /// Of the move that leads here.
    pub line: u32,
    pub mark: Mark,
    pub move_index: u32,
    pub rapid: bool,
}

// Both are large and never change, so a snapshot compares them by identity and prints them briefly.
macro_rules! by_identity {
    ($($name:ident),*) => {$(
        impl PartialEq for $name {
            fn eq(&self, other: &Self) -> bool {
                std::ptr::eq(self, other)
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
                formatter.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    )*};
}

pub(crate) use by_identity;

by_identity!(Program, Checked);

impl Checked {
    pub fn first_error(&self) -> Option<Problem> {
        self.report.problems.iter().find(|problem| problem.is_error()).cloned()
    }

    /// Checks the whole program, unless `cancel` is set meanwhile.
    pub(crate) fn make(program: &Program, setup: Setup, provisional: bool, cancel: &AtomicBool) -> Option<Self> {
        let mut drawing = Drawing::default();
        let report = pult_nc::check(&program.source, program.dialect, &setup, |step| {
            drawing.add(step);
            if cancel.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let (highest_cut, probes) = (drawing.highest_cut, drawing.probes);
        let (path, origin) = drawing.finish();
        (!cancel.load(Ordering::Relaxed)).then_some(Self {
            report,
            path,
            origin,
            provisional,
            setup,
            highest_cut,
            probes,
        })
    }
}

/// A chord this near to its arc looks round on any panel.
const DRAWN_TOLERANCE_MM: f64 = 0.02;
const MOST_CHORDS: u64 = 2000;
/// Beyond this an arc is drawn as one line, so that a file of helices cannot fill the memory.
const MOST_POINTS: usize = 2_000_000;

#[derive(Default)]
struct Drawing {
    /// In machine coordinates until `finish`.
    points: Vec<PathPoint>,
    offsets: Offsets,
    origin: Option<Vector>,
    moves: u32,
    highest_cut: Option<f64>,
    probes: bool,
}

impl Drawing {
    fn add(&mut self, step: &Step) {
        self.probes |= matches!(step.command, Command::Probe { .. });
        match &step.command {
            Command::Offsets(offsets) => self.offsets = *offsets,
            Command::Move(motion) | Command::Probe { motion, .. } => self.add_move(motion, step),
            _ => {}
        }
    }

    fn add_move(&mut self, motion: &Move, step: &Step) {
        let (rapid, move_index, tool) = (motion.rate == Rate::Rapid, self.moves, self.offsets.tool);
        let point = |at: MachinePoint| PathPoint {
            at: [Axis::X, Axis::Y, Axis::Z].map(|axis| (at[axis] - tool[axis]) as f32),
            line: listed_line(step),
            mark: step.mark(),
            move_index,
            rapid,
        };
        if !rapid {
            self.origin.get_or_insert(self.offsets.work);
            self.highest_cut = Some(motion.bounds().max[Axis::Z].max(self.highest_cut.unwrap_or(f64::MIN)));
        }
        // The tip jumps when another tool's offsets come into force.
        if self.points.last().is_none_or(|last| last.at != point(motion.from).at) {
            self.points.push(PathPoint { rapid: true, ..point(motion.from) });
        }
        match motion.path {
            Path::Arc(arc) if self.points.len() < MOST_POINTS => {
                let sweep = arc.sweep(motion.from, motion.to);
                let chords = sweep.chords(DRAWN_TOLERANCE_MM).min(MOST_CHORDS);
                self.points.extend((1..=chords).map(|chord| point(sweep.point_at(chord as f64 / chords as f64))));
            }
            _ => self.points.push(point(motion.to)),
        }
        self.moves = self.moves.saturating_add(1);
    }

    fn finish(mut self) -> (Vec<PathPoint>, Vector) {
        let origin = self.origin.unwrap_or(self.offsets.work);
        for point in &mut self.points {
            point.at = std::array::from_fn(|axis| point.at[axis] - origin.0[axis] as f32);
        }
        (self.points, origin)
    }
}

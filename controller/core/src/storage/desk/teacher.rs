//! Keeps the program that is being taught, and carries out what is asked of it.

use pult_model::problem::{hand, lesson};
use pult_model::teach::TeachRequest;
use pult_model::{Axis, Command, PartPoint, Path, Problem, Rate};
use pult_nc::PathPoint;
use pult_nc::teach::{Keep, Lesson, Moment, Vertex};
use pult_nc::{Interpreter, Modes, Setup, Source};

use super::lesson_file::{Host, Kept};
use crate::teaching::Teaching;

const FIRST_TOLERANCE_MM: f64 = 0.05;

/// The machine at one moment.
#[derive(Clone)]
pub struct Snapshot {
    pub setup: Setup,
    pub modes: Modes,
    pub feed: Option<Rate>,
    /// The coolant is off because the board was reset, and not because the operator wants it so.
    pub coolant_was_lost: bool,
}

pub struct TeachWork {
    pub witnessed: Witnessed,
    pub now: Snapshot,
}

pub enum Witnessed {
    Request(TeachRequest),
    /// The tool has come to rest, or something has changed while it stands.
    Stood {
        was_rapid: bool,
        was_seen: bool,
    },
    /// It is about to be made.
    ToolChange,
    /// A manual input has run to its end from this state.
    Input(String, Box<Snapshot>),
}

impl Snapshot {
    fn as_meant(&self, lesson: &Lesson) -> Self {
        let mut meant = self.clone();
        meant.setup.coolant = lesson.coolant().filter(|_| self.coolant_was_lost).unwrap_or(self.setup.coolant);
        meant
    }

    fn moment(&self) -> Moment<'_> {
        Moment { setup: &self.setup, modes: &self.modes, feed: self.feed }
    }
}

pub struct Teacher {
    pub kept: Kept,
    arc_middle: Option<PartPoint>,
    is_recording: bool,
    last_input: Option<(String, Box<Snapshot>)>,
}

impl Teacher {
    pub fn new(name: String, host: Option<Host>, lesson: Lesson) -> Self {
        Self::resume(Kept { name, host, tolerance: FIRST_TOLERANCE_MM, lesson })
    }

    pub fn resume(mut kept: Kept) -> Self {
        kept.lesson.interrupt();
        Self { kept, arc_middle: None, is_recording: false, last_input: None }
    }

    pub fn is_recording(&self) -> bool {
        self.is_recording
    }

    pub fn witness(&mut self, mut witnessed: Witnessed, now: &Snapshot) -> Result<Option<Problem>, Problem> {
        let lesson = &mut self.kept.lesson;
        let now = &now.as_meant(lesson);
        if let Witnessed::Input(_, before) = &mut witnessed {
            **before = before.as_meant(lesson);
        }
        match witnessed {
            Witnessed::Request(request) => return self.obey(request, now),
            Witnessed::Stood { was_rapid, was_seen } if self.is_recording => {
                if !was_seen {
                    lesson.interrupt();
                }
                // What follows a lost move would be a wrong part, so the record ends there.
                lesson.follow(&now.moment(), was_rapid).inspect_err(|_| self.is_recording = false)?;
            }
            Witnessed::Stood { .. } => {}
            Witnessed::ToolChange => {
                self.arc_middle = None;
                lesson.tool_change(&now.moment())?;
            }
            Witnessed::Input(text, before) if self.is_recording => {
                self.record_input(&text, &before, now).inspect_err(|_| self.stop_recording())?;
            }
            Witnessed::Input(text, before) => {
                let changes_tool = before.setup.tables.tool != now.setup.tables.tool;
                if changes_tool && before.setup.position == now.setup.position {
                    lesson.tool_change(&before.moment())?;
                }
                self.last_input = Some((text, before));
            }
        }
        Ok(None)
    }

    fn stop_recording(&mut self) {
        self.is_recording = false;
        self.kept.lesson.interrupt();
    }

    /// Plain moves join the record. An arc or a cycle is worth more as it was typed.
    fn record_input(&mut self, text: &str, before: &Snapshot, now: &Snapshot) -> Result<(), Problem> {
        let Kept { lesson, tolerance, .. } = &mut self.kept;
        let steps = Interpreter::manual_input(text, before.setup.clone(), before.modes.clone()).flatten();
        let motions: Vec<_> = steps
            .filter_map(|step| match step.command {
                Command::Move(motion) | Command::Probe { motion, .. } => Some(Some(motion)),
                Command::Dwell { .. } => Some(None),
                _ => None,
            })
            .collect();
        let changes_tool = before.setup.tables.tool != now.setup.tables.tool;
        match motions[..] {
            _ if changes_tool && motions.iter().flatten().all(|motion| motion.rate == Rate::Rapid) => {
                lesson.interrupt()
            }
            [] => {}
            [Some(motion)] if motion.path == Path::Line && !changes_tool && motion.rate == Rate::Rapid => {
                return lesson.follow(&now.moment(), true);
            }
            [Some(motion)] if motion.path == Path::Line && !changes_tool && Some(motion.rate) == now.feed => {}
            _ => {
                if lesson.is_recording() {
                    lesson.reduce(*tolerance, &before.setup)?;
                }
                lesson.keep(text, &before.moment())?;
            }
        }
        lesson.follow(&now.moment(), false)
    }

    fn obey(&mut self, request: TeachRequest, now: &Snapshot) -> Result<Option<Problem>, Problem> {
        let (Kept { lesson, tolerance, name, .. }, moment, setup) = (&mut self.kept, now.moment(), &now.setup);
        let distance = |axis: Axis, figure| setup.profile.kind.distance(axis, figure);
        let mut told = None;
        match request {
            TeachRequest::Rapid => {
                lesson.rapid(&moment)?;
                told = lesson.has_gone_round().then(hand::gone_round);
            }
            TeachRequest::Feed => lesson.feed(&moment)?,
            TeachRequest::Arc => match self.arc_middle {
                Some(middle) => lesson.arc(middle, &moment).map(|()| self.arc_middle = None)?,
                // What would refuse the arc is told now, and not after the cut.
                None => {
                    lesson.clone().feed(&moment).and_then(|()| moment.tip()).map(|tip| self.arc_middle = Some(tip))?
                }
            },
            TeachRequest::Keep => {
                let (text, before) = self.last_input.as_ref().ok_or_else(hand::no_frame_to_keep)?;
                lesson.keep(text, &before.moment())?;
                told = Some(hand::kept(&*name));
            }
            TeachRequest::Undo if self.arc_middle.take().is_some() => {}
            TeachRequest::Undo => {
                lesson.undo()?;
                self.is_recording = false;
            }
            TeachRequest::Size { point, axis, size } => lesson.set_size(point, axis, distance(axis, size), setup)?,
            TeachRequest::RepeatPass { axis, size, step } => {
                lesson.repeat(axis, distance(axis, size), distance(axis, step), setup)?;
            }
            TeachRequest::Record(true) => lesson.follow(&moment, false).map(|()| self.is_recording = true)?,
            TeachRequest::Record(false) => self.stop_recording(),
            TeachRequest::Tolerance(new) => *tolerance = new,
            TeachRequest::Reduce => lesson.reduce(*tolerance, setup)?,
            TeachRequest::Settle { keeps_places } => {
                lesson.settle(if keeps_places { Keep::Places } else { Keep::Figures }, setup)?;
                self.arc_middle = None;
            }
            TeachRequest::Begin | TeachRequest::BeginAtCursor => return Err(hand::lesson_is_open(&*name)),
            TeachRequest::Finish | TeachRequest::Discard => return Err(lesson::recording()),
        }
        self.last_input = None;
        Ok(told)
    }

    /// The whole program, with the record that the operator has looked at.
    pub fn finished_text(&self, setup: &Setup) -> Result<String, Problem> {
        let mut lesson = self.kept.lesson.clone();
        if lesson.is_recording() {
            lesson.reduce(self.kept.tolerance, setup)?;
        }
        lesson.finish(setup)
    }

    /// With no machine known yet, it has no text.
    pub fn view(&self, setup: Option<&Setup>) -> Teaching {
        let Kept { lesson, tolerance, name, .. } = &self.kept;
        let disagreement = setup.and_then(|setup| lesson.disagreement(setup));
        let is_looked_at = lesson.is_recording() && !self.is_recording;
        let reduction = setup.filter(|_| is_looked_at).map(|setup| lesson.reduction(*tolerance, setup));
        let (listing, recorded, unreduced) = match &reduction {
            Some(Ok(reduction)) => (reduction.after.clone(), Vec::new(), path_of(reduction.before.iter())),
            _ => {
                (setup.and_then(|setup| lesson.listing(setup).ok()).unwrap_or_default(), lesson.recorded(), Vec::new())
            }
        };
        Teaching {
            name: name.clone(),
            dialect: lesson.dialect(),
            source: Source::from_text(&listing.text),
            path: path_of(listing.path.iter().chain(&recorded)),
            points: listing.points,
            first_line: self.kept.host.as_ref().map_or(0, |host| host.after),
            unreduced,
            can_undo: lesson.can_undo(),
            awaits_arc_end: self.arc_middle.is_some(),
            is_recording: self.is_recording,
            has_record: lesson.is_recording(),
            tolerance: *tolerance,
            reduction: reduction.map(|reduction| reduction.map(|it| (it.frames_before, it.frames_after))),
            last_input: self.last_input.as_ref().map(|(text, _)| text.clone()),
            disagreement,
        }
    }
}

fn path_of<'a>(vertices: impl Iterator<Item = &'a Vertex>) -> Vec<PathPoint> {
    let point = |vertex: &Vertex| PathPoint {
        at: [Axis::X, Axis::Y, Axis::Z].map(|axis| vertex.point[axis] as f32),
        rapid: vertex.is_rapid,
        ..PathPoint::default()
    };
    vertices.map(point).collect()
}

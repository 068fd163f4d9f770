//! Remembers readings of a program stretch by stretch, so that a search reads again only those that have its line.

use std::cell::RefCell;
use std::sync::Arc;

use pult_model::{Command, Dialect, MachinePoint, Rate, Step, Tables};

use super::Planner;
use super::seek::Standing;
use super::survey::Survey;
use super::walk::next_step;
use crate::{Interpreter, Result, Setup, Source};

/// A longer program has longer stretches.
const USUAL_STRETCHES: usize = 500;
const LEAST_STEPS: u64 = 256;
/// A reading that holds more steps, variables or writes than this is too large to be kept many times.
const MOST_HELD: usize = 256;
const MOST_READINGS: usize = 6;

/// Of one program on one machine as it stands. It empties itself when either changes.
#[derive(Default)]
pub struct Index(RefCell<Known>);

type Surveyed = Result<(Survey, Arc<Course>)>;

#[derive(Default)]
struct Known {
    of: Option<(Source, Dialect, Setup)>,
    surveys: Vec<(MachinePoint, Surveyed)>,
    courses: Vec<((MachinePoint, Tables, f64), Arc<Course>)>,
}

pub(super) struct Course {
    /// The last goes on to the program's end, or to an error.
    pub stretches: Vec<Stretch>,
    pub outcome: Result,
}

pub(super) struct Stretch {
    /// The first three are as it begins.
    pub steps_before: u64,
    pub interpreter: Interpreter,
    pub standing: Standing,
    /// The least and the greatest of the main file's.
    lines: [u32; 2],
    probes: bool,
    pub moves: bool,
    pub cuts: bool,
}

impl Stretch {
    fn new(steps_before: u64, interpreter: &Interpreter, standing: &Standing) -> Self {
        let (interpreter, standing) = (interpreter.clone(), standing.clone());
        Self { steps_before, interpreter, standing, lines: [u32::MAX, 0], probes: false, moves: false, cuts: false }
    }

    pub fn is_nothing_to(&self, line: u32) -> bool {
        !self.probes && !(self.lines[0]..=self.lines[1]).contains(&line)
    }

    fn include(&mut self, [least, most]: [u32; 2]) {
        self.lines = [self.lines[0].min(least), self.lines[1].max(most)];
    }
}

impl Course {
    /// Fails only if it is cancelled.
    pub fn read(
        planner: &Planner,
        mut interpreter: Interpreter,
        front: f64,
        mut see: impl FnMut(&Step),
    ) -> Result<Self> {
        let mut standing = Standing::new(&interpreter.history().0.beginning, front);
        let mut stride = (u64::from(planner.source.line_count()) / USUAL_STRETCHES as u64).max(LEAST_STEPS);
        interpreter.watch(Some(0));
        let (mut stretches, mut stretch, mut steps) = (Vec::new(), Stretch::new(0, &interpreter, &standing), 0);
        let outcome = loop {
            planner.go_on()?;
            let step = match next_step(&mut interpreter) {
                Ok(Some(step)) => step,
                end => break end.map(drop),
            };
            see(&step);
            standing.follow(&step);
            steps += 1;
            if step.frame.line > 0 {
                stretch.include([step.frame.line; 2]);
            }
            stretch.probes |= matches!(step.command, Command::Probe { .. });
            if let Command::Move(motion) = &step.command {
                (stretch.moves, stretch.cuts) = (true, stretch.cuts || motion.rate != Rate::Rapid);
            }
            if steps >= stretch.steps_before + stride
                && interpreter.emitter().held() + standing.stores.len() < MOST_HELD
            {
                stretch.include(interpreter.emitter().lines_seen());
                interpreter.watch(Some(0));
                stretches.push(std::mem::replace(&mut stretch, Stretch::new(steps, &interpreter, &standing)));
                stride <<= u32::from(stretches.len().is_multiple_of(USUAL_STRETCHES));
            }
        };
        stretches.push(stretch);
        Ok(Self { stretches, outcome })
    }
}

impl Planner<'_> {
    fn known(&self) -> std::cell::RefMut<'_, Known> {
        let mut known = self.index.0.borrow_mut();
        let is_current =
            |(source, dialect, setup): &_| (source, dialect, setup) == (self.source, &self.dialect, self.setup);
        if !known.of.as_ref().is_some_and(is_current) || known.surveys.len() + known.courses.len() > MOST_READINGS {
            *known = Known { of: Some((self.source.clone(), self.dialect, self.setup.clone())), ..Known::default() };
        }
        known
    }

    pub(super) fn survey_from(&self, origin: MachinePoint) -> Surveyed {
        if let Some((_, survey)) = self.known().surveys.iter().find(|(known, _)| *known == origin) {
            return survey.clone();
        }
        let made = Survey::make(self, self.interpreter(origin, &self.setup.tables));
        self.go_on()?;
        let made = made.map(|(survey, course)| (survey, Arc::new(course)));
        self.known().surveys.push((origin, made.clone()));
        made
    }

    /// Of the program as if it had begun at `origin` with these tables.
    pub(super) fn course(&self, origin: MachinePoint, tables: &Tables, front: f64) -> Result<Arc<Course>> {
        let key = (origin, tables.clone(), front);
        if let Some((_, course)) = self.known().courses.iter().find(|(known, _)| *known == key) {
            return Ok(course.clone());
        }
        let course = Arc::new(Course::read(self, self.interpreter(origin, tables), front, |_| ())?);
        self.known().courses.push((key, course.clone()));
        Ok(course)
    }
}

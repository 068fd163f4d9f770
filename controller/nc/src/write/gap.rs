//! A place between two lines of a program, and the proof that frames put there harm no others.

use pult_model::problem::lesson;
use pult_model::{Command, Coolant, Dialect, Move, Offsets, PartPoint, Path, Rate, Spindle, Vector};

use super::Writer;
use crate::{Interpreter, Modes, Result, Setup, Source, edit};

/// The machine as the program leaves it at the end of a line.
#[derive(Clone, Debug)]
pub struct Gap {
    pub modes: Modes,
    /// None before the program's first move, where that is a matter of chance.
    pub position: Option<PartPoint>,
    pub tool: u32,
    pub spindle: Spindle,
    pub coolant: Coolant,
    source: Source,
    line: u32,
    setup: Setup,
}

impl Gap {
    /// `line` counts from 1, and 0 is before the first. The program must come to the next line.
    pub fn after(source: &Source, dialect: Dialect, setup: &Setup, line: u32) -> Result<Self> {
        let mut interpreter = Interpreter::new(source.clone(), dialect, setup.clone());
        loop {
            let emitter = interpreter.emitter();
            let (state, has_moved, is_main) = (emitter.state.clone(), emitter.has_moved(), emitter.flow.depth() == 0);
            if state.ended || line > source.line_count() {
                return Err(lesson::not_reached(line));
            }
            let outcome = interpreter.transcribe_frame();
            let emitter = interpreter.emitter();
            let is_at_end = emitter.frame.line == 0
                && emitter.flow.cursor.line == line
                && (outcome.is_err() || emitter.state.ended);
            if is_main && (emitter.frame.line > line || is_at_end) {
                let position = has_moved.then(|| state.offsets.to_part(state.position));
                let (modes, tool, spindle, coolant) =
                    (Modes::clone(&state.modes), state.tool, state.spindle, state.coolant);
                return Ok(Self {
                    modes,
                    position,
                    tool,
                    spindle,
                    coolant,
                    source: source.clone(),
                    line,
                    setup: setup.clone(),
                });
            }
            outcome?;
        }
    }

    /// A [`Writer::fragment`] that also knows the position, the spindle and the coolant.
    pub fn writer(&self) -> Result<Writer<'_>> {
        let mut writer = Writer::fragment(&self.setup.profile, &self.modes)?;
        if let Some(point) = self.position {
            writer.stands_at(point);
            (writer.spindle, writer.coolant) = (Some(self.spindle), Some(self.coolant));
        }
        Ok(writer)
    }

    /// Closes the fragment and gives the whole program with it. It is refused unless each cut of the other frames
    /// stays as it was: its way, feed, tool, spindle and coolant. Rapids after it may begin elsewhere.
    pub fn fill(&self, mut writer: Writer) -> Result<String> {
        writer.hand_back()?;
        let text = self.text_with(&writer)?;
        let added = self.line + 1..=self.line + writer.line_count();
        let is_cut = |deed: &Result<Deed>| !deed.as_ref().is_ok_and(|deed| deed.motion.rate == Rate::Rapid);
        let mut new = self
            .deeds(Source::from_text(&text))
            .filter(is_cut)
            .filter(|deed| !deed.as_ref().is_ok_and(|deed| added.contains(&deed.line)));
        let mut old = self.deeds(self.source.clone()).filter(is_cut);
        loop {
            match (old.next(), new.next()) {
                (None, None) => return Ok(text),
                (Some(Ok(old)), Some(Ok(new))) if old.is_like(&new, 1e-4) => {}
                // An unfinished program may be added to.
                (Some(Err(old)), Some(Err(new))) if old.code == new.code => return Ok(text),
                (_, Some(Err(new))) if new.place.is_some_and(|place| added.contains(&place.line)) => return Err(new),
                (Some(Err(old)), _) => return Err(old),
                (old, _) => return Err(lesson::spoils(old.and_then(Result::ok).map_or(self.line + 1, |old| old.line))),
            }
        }
    }

    /// The next thing that the program does is to change the tool or to end, so it needs the tool in no set place.
    pub(crate) fn is_between_tools(&self) -> bool {
        let steps = Interpreter::new(self.source.clone(), self.modes.dialect, self.setup.clone()).flatten();
        let mut steps = steps.skip_while(|step| step.frame.line <= self.line).peekable();
        let is_break = |command: &Command| matches!(command, Command::Tool(_) | Command::End);
        while steps.next_if(|step| !is_break(&step.command) && !matches!(step.command, Command::Move(_))).is_some() {}
        // In `2r22` the frame first goes to the start point.
        let frame = steps.peek().map(|step| step.frame);
        let own = steps.take_while(|step| Some(step.frame) == frame);
        own.take(if self.modes.dialect == Dialect::R22 { 9 } else { 1 }).any(|step| is_break(&step.command))
    }

    /// With the frames so far, unproven.
    pub(crate) fn text_with(&self, writer: &Writer) -> Result<String> {
        edit::inserted(&self.source, self.modes.dialect, self.setup.profile.kind, self.line, &writer.text()?)
    }

    fn deeds(&self, source: Source) -> Deeds {
        Deeds::of(Interpreter::new(source, self.modes.dialect, self.setup.clone()))
    }
}

/// A move with all that decides what it cuts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Deed {
    pub line: u32,
    pub motion: Move,
    pub offsets: Offsets,
    pub tool: u32,
    pub spindle: Spindle,
    pub coolant: Coolant,
}

impl Deed {
    pub fn is_like(&self, other: &Self, tolerance: f64) -> bool {
        let near = |way: Vector| way.length() <= tolerance;
        let (one, two) = (self.motion, other.motion);
        let same_path = match (one.path, two.path) {
            (Path::Arc(a), Path::Arc(b)) => (a.plane, a.turns) == (b.plane, b.turns) && near(a.centre - b.centre),
            (a, b) => a == b,
        };
        let close = |a: f64, b: f64| (a - b).abs() <= a.abs() * 0.01;
        let same_rate = std::mem::discriminant(&one.rate) == std::mem::discriminant(&two.rate)
            && close(one.feed(1.0).unwrap_or(0.0), two.feed(1.0).unwrap_or(0.0));
        let same_spindle = close(self.spindle.rpm_for(&one), other.spindle.rpm_for(&two))
            && (!self.spindle.turns() || self.spindle.rotation == other.spindle.rotation);
        let same_outputs = one.rate == Rate::Rapid || (same_spindle && self.coolant == other.coolant);
        near(one.from - two.from)
            && near(one.to - two.to)
            && same_path
            && same_rate
            && same_outputs
            && self.tool == other.tool
    }
}

/// The moves of a program, up to its first error.
pub(crate) struct Deeds {
    pub interpreter: Interpreter,
    offsets: Offsets,
    tool: u32,
    spindle: Spindle,
    coolant: Coolant,
}

impl Deeds {
    pub fn of(interpreter: Interpreter) -> Self {
        let state = &interpreter.emitter().state;
        let (tool, spindle, coolant) = (state.tool, state.spindle, state.coolant);
        Self { interpreter, offsets: Offsets::default(), tool, spindle, coolant }
    }
}

impl Iterator for Deeds {
    type Item = Result<Deed>;

    fn next(&mut self) -> Option<Result<Deed>> {
        loop {
            let step = match self.interpreter.next()? {
                Ok(step) => step,
                Err(problem) if problem.is_error() => return Some(Err(problem)),
                Err(_) => continue,
            };
            match step.command {
                Command::Offsets(offsets) => self.offsets = offsets,
                Command::Tool(number) => self.tool = number,
                Command::Spindle(spindle) => self.spindle = spindle,
                Command::Coolant(coolant) => self.coolant = coolant,
                Command::Move(motion) | Command::Probe { motion, .. } => {
                    let Self { offsets, tool, spindle, coolant, .. } = *self;
                    return Some(Ok(Deed { line: step.main_line(), motion, offsets, tool, spindle, coolant }));
                }
                _ => {}
            }
        }
    }
}

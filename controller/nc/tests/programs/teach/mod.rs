//! Programs taught by hand, and replayed.

mod adding;
mod any_input;
mod changes;
mod kept;
mod parts;
mod record;

use std::sync::Arc;

use pult_model::{Command, Dialect, Offsets, PartPoint, Problem, Rate, Vector};
use pult_nc::teach::{Lesson, Moment};
use pult_nc::{Interpreter, Modes, Setup};

use crate::support::{check, path};
use crate::write::{FLOOD, speaking, turning, xz};

type Outcome = Result<(), Problem>;

/// An operator at a machine.
#[derive(Clone)]
struct Shop {
    setup: Setup,
    home: Setup,
    modes: Modes,
    feed: Option<Rate>,
    lesson: Lesson,
}

impl Shop {
    fn new(machine: &str, dialect: Dialect) -> Self {
        let home = speaking(machine, dialect);
        let (modes, lesson) = (Modes::power_on(dialect, &home.profile), Lesson::new(dialect, &home).unwrap());
        let setup = Setup { spindle: turning(800.0), coolant: FLOOD, ..home.clone() };
        let feed = Some(if machine == "lathe" { Rate::PerRevolution(0.2) } else { Rate::PerMinute(200.0) });
        Self { setup, home, modes, feed, lesson }
    }

    fn lathe(dialect: Dialect) -> Self {
        Self::new("lathe", dialect)
    }

    fn go(&mut self, to: PartPoint) -> &mut Self {
        let tables = &self.setup.tables;
        let offsets =
            Offsets { work: tables.shifts[self.modes.shift()].vector(), tool: tables.tool_offset(tables.tool) };
        self.setup.position = offsets.to_machine(to);
        self
    }

    fn with<T>(&mut self, act: impl FnOnce(&mut Lesson, &Moment) -> T) -> T {
        act(&mut self.lesson, &Moment { setup: &self.setup, modes: &self.modes, feed: self.feed })
    }

    fn rapid(&mut self, x: f64, z: f64) -> &mut Self {
        self.go(xz(x, z)).with(Lesson::rapid).unwrap();
        self
    }

    fn cut(&mut self, x: f64, z: f64) -> &mut Self {
        self.go(xz(x, z)).with(Lesson::feed).unwrap();
        self
    }

    fn arc(&mut self, middle: PartPoint, to: PartPoint) -> Outcome {
        self.go(to).with(|lesson, moment| lesson.arc(middle, moment))
    }

    fn tool(&mut self, number: u32) -> &mut Self {
        Arc::make_mut(&mut self.setup.tables).tool = number;
        self.modes.tool_changed(number);
        self
    }

    /// Manual input.
    fn run(&mut self, text: &str) -> &mut Self {
        let mut run = Interpreter::manual_input(text, self.setup.clone(), self.modes.clone());
        for step in run.by_ref().filter(|step| !step.as_ref().is_err_and(|problem| !problem.is_error())) {
            match step.unwrap().command {
                Command::Move(motion) => self.setup.position = motion.to,
                Command::Spindle(spindle) => self.setup.spindle = spindle,
                Command::Coolant(coolant) => self.setup.coolant = coolant,
                Command::Tool(number) => Arc::make_mut(&mut self.setup.tables).tool = number,
                _ => {}
            }
        }
        self.modes = run.modes();
        self
    }

    fn keep(&mut self, text: &str) -> Outcome {
        let outcome = self.with(|lesson, before| lesson.keep(text, before));
        self.run(text);
        outcome
    }

    /// It passes the check without a warning, and the lesson is stored whole.
    fn finish(&self) -> String {
        assert_eq!(Lesson::from_toml(&self.lesson.to_toml().unwrap()).as_ref(), Ok(&self.lesson));
        let text = self.lesson.finish(&self.setup).unwrap();
        let mut problems = check(&self.home, &text).problems;
        problems.retain(|problem| problem.code != "nc31-cycle-reconstructed");
        assert_eq!(problems, [], "{text}");
        text
    }

    fn path(&self) -> String {
        path(&self.home, &self.finish())
    }

    #[track_caller]
    fn replays(&self, part: &str) {
        assert!(self.path().contains(part), "{}\n{}", self.path(), self.finish());
    }
}

fn xyz(x: f64, y: f64, z: f64) -> PartPoint {
    PartPoint(Vector::xyz(x, y, z))
}

#[track_caller]
fn refusal<T: std::fmt::Debug>(outcome: Result<T, Problem>) -> &'static str {
    outcome.unwrap_err().code
}

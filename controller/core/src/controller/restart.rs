//! Moves the pointer, keeps the approach to it up to date, and carries that out stage by stage.

use std::sync::Arc;

use pult_model::bus::{Direction, Mode};
use pult_model::problem::{machine, restart};
use pult_model::search::{Query, Search};
use pult_model::{Command, Problem};
use pult_nc::Setup;
use pult_nc::restart::{Stage, Target};

use super::{Controller, Effect, Task};
use crate::machine::{linear_axes, planning_setup};
use crate::run::Steps;
use crate::search::{Aim, Pointer, Read, Reading, Seek};
use crate::state::{Job, Progress};
use crate::storage::Text;

#[derive(Default)]
pub(super) struct Seeker {
    target: Option<Target>,
    /// What the pointer's approach is of, or is being made for. A stage brings its `setup` up to date.
    seek: Option<Seek>,
    /// What the program must still be, if the target is from an earlier run.
    text: Option<Text>,
    is_finding: bool,
    /// The search has been open with no line pointed at, and the program has been read ahead.
    is_prepared: bool,
    /// The program that was broken off is being loaded.
    is_resuming: bool,
    /// A stage has begun and has not come to its end.
    is_in_stage: bool,
}

impl Controller {
    pub(super) fn search(&mut self, search: Search) -> Result<(), Problem> {
        match search {
            Search::Find(query, way) => return self.find(query, way),
            Search::Point(mark) => self.point_at(Some(Target::Reached(mark))),
            Search::Backwards(on) => self.state.pointer.backwards = on,
            Search::Pass(pass) => {
                let Pointer { line, passes, .. } = self.state.pointer;
                self.point_at(line.map(|line| Target::Line { line, pass }));
                self.state.pointer.passes = passes;
            }
            Search::Restart(true) => self.state.pointer.stages_done = self.state.pointer.stages_done.or(Some(0)),
            Search::Restart(false) => {
                if self.state.job() == Some(Job::Restart) {
                    let datum = self.modes.datum();
                    self.stop();
                    self.modes.take_datum(datum);
                    self.show_modes();
                }
                self.give_up_restart();
            }
            Search::StopAt(on) => {
                self.state.pointer.stop_at = self.state.pointer.line.filter(|_| on);
                if let Task::Run(run) = &mut self.task {
                    run.stop_at(self.state.pointer.stop_at);
                }
            }
            Search::Return => {
                if !self.state.pointer.is_return {
                    self.aim_at_return();
                }
                let pointer = &mut self.state.pointer;
                (pointer.stages_done, self.state.mode) = (pointer.stages_done.or(Some(0)), Mode::Search);
            }
            Search::Resume => {
                let point = self.recovery.point.clone().ok_or_else(restart::no_offer)?;
                self.seeker.is_resuming = true;
                self.select(point.path, Some(point.dialect));
            }
        }
        Ok(())
    }

    fn find(&mut self, query: Query, way: Direction) -> Result<(), Problem> {
        let program = self.state.program.clone().ok_or_else(machine::no_program)?;
        // The reading of an approach is superseded, and is asked for again afterwards.
        if self.state.pointer.approach.is_none() {
            self.seeker.seek = None;
        }
        self.give_up_restart();
        self.seeker.is_finding = true;
        if matches!(query, Query::Number(_) | Query::Words(_)) {
            self.state.pointer.last_query = Some(query.clone());
        }
        let (kind, from) = (self.state.profile.kind, self.state.pointer.line.unwrap_or(0));
        self.effects.push(Effect::Read(Reading::Find { program, kind, query, from, way }));
        Ok(())
    }

    pub(super) fn aim_at_return(&mut self) {
        self.point_at(None);
        (self.state.pointer.line, self.state.pointer.is_return) = (self.state.interrupted.map(|left| left.line), true);
    }

    pub(super) fn point_at(&mut self, target: Option<Target>) {
        self.give_up_restart();
        (self.seeker.target, self.seeker.seek, self.seeker.text) = (target, None, None);
        let pointer = &mut self.state.pointer;
        pointer.pass = if let Some(Target::Line { pass, .. }) = target { pass } else { 0 };
        (pointer.line, pointer.passes, pointer.approach) = (target.map(Target::line), 0, None);
        pointer.is_return = false;
    }

    pub(super) fn give_up_restart(&mut self) {
        if self.state.pointer.stages_done.take().is_some_and(|done| done > 0) {
            (self.seeker.seek, self.state.pointer.approach) = (None, None);
            self.show_modes();
        }
    }

    /// Lines mean nothing in another text.
    pub(super) fn point_anew(&mut self) {
        self.drop_interruption();
        let is_resuming = self.loads == 0 && std::mem::take(&mut self.seeker.is_resuming);
        let path = self.state.program.as_ref().map(|program| &program.path);
        let point = self.recovery.point.as_ref().filter(|point| is_resuming && Some(&point.path) == path).cloned();
        self.point_at(point.as_ref().map(|point| Target::Reached(point.mark)));
        (self.seeker.text, self.state.pointer.stop_at) = (point.map(|point| point.text), None);
    }

    pub(super) fn on_read(&mut self, read: Read) {
        match read {
            Read::Found(program, found) => {
                self.seeker.is_finding = false;
                match found {
                    _ if self.state.program != Some(program) || self.state.job().is_some() => {}
                    Ok(line) => self.point_at(Some(Target::Line { line, pass: 1 })),
                    Err(problem) => self.show_refusal(problem),
                }
            }
            Read::Sought { seek, pass, passes, approach } if self.seeker.seek.as_ref() == Some(&seek) => {
                let pointer = &mut self.state.pointer;
                (pointer.pass, pointer.passes, pointer.approach) = (pass, passes, Some(approach));
            }
            Read::Sought { .. } => {}
        }
    }

    /// Whatever changes under an approach, it is planned anew, and begins with its first stage.
    pub(super) fn keep_sought(&mut self) {
        let stands = matches!(self.task, Task::None) && !self.jog.is_active();
        if stands && std::mem::take(&mut self.seeker.is_in_stage) {
            (self.seeker.seek, self.state.pointer.approach) = (None, None);
        }
        let is_looked_at = self.state.mode == Mode::Search
            || self.state.is_restarting()
            || (self.state.mode == Mode::Auto && self.state.pointer.is_return);
        let is_open = stands && self.state.mode == Mode::Search && self.state.pointer.line.is_none();
        if !std::mem::replace(&mut self.seeker.is_prepared, is_open)
            && let Some(program) = self.state.program.clone().filter(|_| is_open && !self.seeker.is_finding)
        {
            let setup = Box::new(self.setup_for_search(&program));
            self.effects.push(Effect::Read(Reading::Prepare(program, setup)));
        }
        let Some(wanted) = (stands && is_looked_at && !self.seeker.is_finding).then(|| self.wanted_seek()).flatten()
        else {
            return;
        };
        if self.seeker.seek.as_ref() != Some(&wanted) {
            let pointer = &mut self.state.pointer;
            (pointer.approach, pointer.stages_done) = (None, pointer.stages_done.and(Some(0)));
            self.seeker.seek = Some(wanted.clone());
            self.effects.push(Effect::Read(Reading::Seek(Box::new(wanted))));
            self.show_modes();
        }
    }

    fn wanted_seek(&self) -> Option<Seek> {
        let left =
            self.absence.as_ref().filter(|absence| self.state.pointer.is_return && !absence.left.0.trail.is_empty());
        let aim = left.map(|absence| Aim::Return(absence.left.clone())).or(self.seeker.target.map(Aim::Frame));
        let (aim, program) = aim.zip(self.state.program.clone())?;
        let setup = self.setup_for_search(&program);
        let point = self.recovery.point.as_ref().filter(|point| point.path == program.path);
        let text = self.seeker.text.clone();
        Some(Seek { program, setup, aim, began_at: point.map(|point| point.began_at), text })
    }

    fn setup_for_search(&self, program: &crate::Program) -> Setup {
        let setup = self.setup(program.library.clone());
        if self.state.referenced && linear_axes(&setup.profile).all(|axis| self.state.has_zero(axis)) {
            return setup;
        }
        Setup { skip: setup.skip, ..planning_setup(&setup.profile, &setup.tables, setup.library).0 }
    }

    pub(super) fn start_stage(&mut self) -> Result<(), Problem> {
        let is_current = !self.seeker.is_in_stage && self.seeker.seek == self.wanted_seek();
        let approach = self.state.pointer.ready().cloned().filter(|_| is_current).ok_or_else(restart::working)?;
        self.clear_program_groove(&approach.warnings)?;
        let pointer = &self.state.pointer;
        let done = pointer.stages_done.unwrap_or(0);
        let restart = &approach.restart;
        if let Some((_, commands)) = restart.stages.get(done) {
            self.seeker.is_in_stage = true;
            self.begin(Job::Restart, Steps::Listed(commands.iter().cloned().collect()));
            return Ok(());
        }
        let moves_done = self.state.moves_before_pointer().unwrap_or(0);
        let line = pointer.line.unwrap_or(1);
        let elapsed = if pointer.is_return { self.state.progress.elapsed } else { Default::default() };
        self.point_at(None);
        (self.state.mode, self.state.offsets) = (Mode::Auto, restart.offsets);
        self.state.progress = Progress { runs: self.state.progress.runs + 1, ..Progress::default() };
        self.begin_program(restart.rest.clone(), restart.origin);
        if let Task::Run(run) = &mut self.task {
            run.take_up_at(line, moves_done, elapsed);
        }
        Ok(())
    }

    pub(super) fn end_stage(&mut self) {
        self.seeker.is_in_stage = false;
        let (Some(approach), Some(done), Some(seek)) =
            (self.state.pointer.ready().cloned(), self.state.pointer.stages_done, self.seeker.seek.take())
        else {
            return;
        };
        let Some((stage, commands)) = approach.restart.stages.get(done) else {
            return;
        };
        // Only what the stage itself has done is expected: any other change must show as one.
        let Setup { mut tables, skip, library, .. } = seek.setup.clone();
        for command in commands {
            match command {
                Command::Store(change) => Arc::make_mut(&mut tables).apply(change),
                Command::Tool(tool) => Arc::make_mut(&mut tables).tool = *tool,
                _ => {}
            }
        }
        self.seeker.seek = Some(Seek { setup: Setup { tables, skip, ..self.setup(library) }, ..seek });
        self.state.pointer.stages_done = Some(done + 1);
        if *stage != Stage::Withdraw {
            self.state.offsets = approach.restart.offsets;
        }
    }
}

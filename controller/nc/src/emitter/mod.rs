//! What the front ends act on: it follows the state of the machine and queues the steps of one frame.

mod coordinates;
mod cutter;
mod machine;
mod moves;
mod revocable;
mod transcript;
mod visits;

use std::collections::VecDeque;
use std::sync::Arc;

use pult_model::duty::{Duty, Floor};
use pult_model::{Command, Coolant, Frame, MachinePoint, Offsets, Origin, Place, Problem, Spindle, Step, Tables};

use self::revocable::Revocable;
pub(crate) use self::transcript::{Entry, Note, OffsetCodes};
pub use self::visits::Visit;
pub(crate) use self::visits::Watch;
use crate::compensation::{Compensator, Cutter};
use crate::flow::{Flow, Pace};
use crate::language::{Language, with_language};
use crate::{Modes, Result, Setup, Source};

/// All that a frame can change, and that a refused frame must leave as it was.
#[derive(Clone, Debug)]
pub(crate) struct State {
    pub modes: Revocable<Modes>,
    /// The programmed point with the offsets added, before mirror, scale and rotation.
    pub position: MachinePoint,
    /// The same after them.
    pub slides: MachinePoint,
    pub offsets: Offsets,
    pub spindle: Spindle,
    pub coolant: Coolant,
    pub tool: u32,
    pub ended: bool,
}

/// The rest of [`State`], as it was before a frame.
pub(crate) struct Before(MachinePoint, MachinePoint, Offsets, Spindle, Coolant, u32, bool);

#[derive(Clone, Debug)]
pub(crate) struct Emitter {
    pub setup: Setup,
    pub state: State,
    pub flow: Flow,
    pub pace: Pace,
    pub is_manual_input: bool,
    /// The word being carried out: steps and problems get its place.
    pub place: Place,
    /// That of the frame being carried out.
    pub origin: Origin,
    pub frame: Frame,
    pub watch: Option<Watch>,
    /// The highest tool selected and where, for the check: a selection makes no step.
    pub highest_selection: Option<(u32, Place, Origin)>,
    /// The rows of the tool table that were read or written since the last tool change.
    pub correctors_read: Vec<u32>,
    /// Only in a frame that has written to the tables.
    tables_before: Option<Arc<Tables>>,
    queue: VecDeque<Result<Step>>,
    compensator: Compensator,
    /// In this frame, each with the number of steps queued before it.
    cutter_changes: Vec<(usize, Option<Cutter>)>,
    /// Only for `convert`. Each note has the number of steps queued before it.
    notes: Option<Vec<(usize, Note)>>,
    moves: u32,
    frame_moves: u32,
    passes: u32,
    floor: Option<Arc<Floor>>,
}

impl Emitter {
    pub fn new(source: Source, setup: Setup, modes: Modes, is_manual_input: bool) -> Self {
        let (offsets, flow) = (modes.offsets(&setup.tables), Flow::new(source, modes.dialect));
        let Setup { position, spindle, coolant, .. } = setup;
        let tool = setup.tables.tool;
        let mut emitter = Self {
            state: State {
                modes: Revocable::new(modes),
                position,
                slides: position,
                offsets,
                spindle,
                coolant,
                tool,
                ended: false,
            },
            setup,
            flow,
            pace: Pace::default(),
            is_manual_input,
            place: Place { line: 1, column: 1 },
            origin: Origin::default(),
            frame: Frame::default(),
            watch: None,
            highest_selection: None,
            correctors_read: Vec::new(),
            tables_before: None,
            queue: VecDeque::new(),
            compensator: Compensator::default(),
            cutter_changes: Vec::new(),
            notes: None,
            moves: 0,
            frame_moves: 0,
            passes: 0,
            floor: None,
        };
        emitter.state.position = emitter.untransformed(position);
        emitter.emit(Command::Offsets(offsets));
        emitter.update_surface_speed();
        emitter
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Result<Step>> {
        self.queue.pop_front()
    }

    #[inline(always)]
    pub fn emit(&mut self, command: Command) {
        let (place, origin, frame) = (self.place, self.origin.clone(), self.frame);
        self.queue.push_back(Ok(Step { place, origin, frame, ends_frame: false, command }));
    }

    #[inline]
    pub fn ahead(&self) -> Option<&Result<Step>> {
        self.queue.front()
    }

    pub fn put_back(&mut self, item: Result<Step>) {
        self.queue.push_front(item);
    }

    /// The problem gets the place of the word being carried out, unless it has one.
    pub fn warn(&mut self, problem: Problem) {
        self.queue.push_back(Err(self.locate(problem)));
    }

    pub fn refuse<T>(&self, problem: Problem) -> Result<T> {
        Err(problem.at(self.place))
    }

    pub fn locate(&self, problem: Problem) -> Problem {
        let place = problem.place.unwrap_or(self.place);
        self.origin.claim(problem.at(place))
    }

    /// Gives the state to go back to if the frame is refused.
    #[inline(always)]
    pub fn begin_frame(&mut self) -> Before {
        (self.origin, self.frame_moves, self.passes, self.floor) = (self.flow.origin(), 0, 0, None);
        self.frame = Frame { count: self.frame.count.saturating_add(1), line: 0 };
        let State { ref mut modes, position, slides, offsets, spindle, coolant, tool, ended } = self.state;
        modes.accept();
        Before(position, slides, offsets, spindle, coolant, tool, ended)
    }

    /// Single frame stops after the last step so far.
    #[inline]
    pub fn mark_frame_end(&mut self) {
        if let Some(Ok(step)) = self.queue.iter_mut().rev().find(|item| item.is_ok()) {
            step.ends_frame = true;
        }
    }

    /// The steps that follow belong to the next pass of a cycle. Single frame stops between passes.
    pub fn next_pass(&mut self) {
        if self.passes > 0 {
            self.mark_frame_end();
        }
        self.passes += 1;
        (self.origin.pass, self.origin.duty) = (self.passes, Duty::Exact);
    }

    /// Releases the steps of a frame that has been accepted, and takes all of it back otherwise.
    #[inline(always)]
    pub fn finish_frame(&mut self, before: Before, outcome: Result) -> Result {
        let tables_before = self.tables_before.take();
        if let Err(problem) = outcome {
            let State { modes, position, slides, offsets, spindle, coolant, tool, ended } = &mut self.state;
            Before(*position, *slides, *offsets, *spindle, *coolant, *tool, *ended) = before;
            modes.revoke();
            if let Some(tables) = tables_before {
                self.setup.tables = tables;
            }
            self.queue.clear();
            self.cutter_changes.clear();
            return Err(self.locate(problem));
        }
        self.mark_frame_end();
        if self.is_compensating() {
            self.compensate_frame();
        }
        self.state.modes.accept().variables.settle();
        Ok(())
    }

    /// Carries out frames only to learn their steps, as a cycle reads its contour, and restores the state.
    pub fn record(&mut self, frames: impl FnOnce(&mut Self) -> Result) -> Result<Vec<Step>> {
        let (state, place, tables) = (self.state.clone(), self.place, self.setup.tables.clone());
        let (queue, changes) = (std::mem::take(&mut self.queue), self.cutter_changes.len());
        let notes = self.notes.take();
        let outcome = frames(self);
        self.notes = notes;
        self.cutter_changes.truncate(changes);
        let recorded = std::mem::replace(&mut self.queue, queue);
        (self.state, self.place, self.setup.tables) = (state, place, tables);
        self.pace.spend(recorded.len() as u32);
        outcome
            .map(|()| recorded.into_iter().filter_map(|item| item.map_err(|warning| self.warn(warning)).ok()).collect())
    }

    /// The steps of this frame so far.
    pub fn queued(&self) -> impl Iterator<Item = &Step> {
        self.queue.iter().flatten()
    }

    /// The steps and the variables that a copy may have to keep.
    pub fn held(&self) -> usize {
        self.queue.len() + self.state.modes.variables.count()
    }

    pub fn has_moved(&self) -> bool {
        self.moves > 0
    }

    pub fn dwell(&mut self, seconds: f64) {
        self.emit(Command::Dwell { seconds });
    }

    /// Resets the modes as the dialect's end of program does, and ends.
    pub fn rewind(&mut self) {
        self.compensate(None);
        let (modes, profile) = (&mut self.state.modes, &self.setup.profile);
        modes.variables.clear_locals();
        with_language!(modes.dialect, L => L::rewind(modes, profile));
        self.update_offsets();
        self.end();
    }

    pub fn end(&mut self) {
        self.state.ended = true;
        self.emit(Command::End);
    }
}

//! Tells the lesson, which lives on the desk's thread, what the operator asks and does.

use std::sync::Arc;

use pult_model::bus::{Mode, RunOption};
use pult_model::offsets::Corrector;
use pult_model::teach::TeachRequest;
use pult_model::{Coolant, MachinePoint, Rate, Spindle, Tables, Vector};

use super::Controller;
use crate::storage::{DeskWork, Snapshot, TeachWork, Witnessed};

#[derive(Default)]
pub(super) struct Witness {
    /// What the lesson was last told of.
    seen: Option<Seen>,
    way: Way,
    /// The manual input under way, and the machine as it found it.
    input: Option<(String, Snapshot)>,
}

#[derive(PartialEq)]
struct Seen {
    position: MachinePoint,
    outputs: (Spindle, Coolant, Option<Rate>),
    zero: Vector,
    tables: Arc<Tables>,
}

/// How the tool has come from where it was last seen.
#[derive(Clone, Copy, Default, PartialEq)]
enum Way {
    /// A stop may have cut a jog short, so it counts as a cut.
    #[default]
    Slow,
    Rapid,
    Unseen,
}

impl Witness {
    pub fn loses_sight(&mut self) {
        (self.way, self.input) = (Way::Unseen, None);
    }

    pub fn moves_straight(&mut self, is_rapid: bool) {
        self.way = if is_rapid { Way::Rapid } else { Way::Slow };
    }

    pub fn has_jogged(&mut self, was_rapid: bool) {
        if self.way != Way::Unseen {
            self.moves_straight(was_rapid);
        }
    }
}

impl Controller {
    fn snapshot(&self) -> Snapshot {
        let (feed, coolant_was_lost) = (self.state.hand_feed, !self.outputs.coolant_is_chosen);
        Snapshot { setup: self.input_setup(), modes: self.modes.clone(), feed, coolant_was_lost }
    }

    fn tell_lesson(&mut self, witnessed: Witnessed) {
        let now = self.snapshot();
        self.hand_over(DeskWork::Teach(Box::new(TeachWork { witnessed, now })));
    }

    pub(super) fn teach(&mut self, request: TeachRequest) {
        if self.state.activity == crate::Activity::Idle {
            self.follow_lesson();
        }
        self.state.armed = None;
        self.tell_lesson(Witnessed::Request(request));
    }

    /// Call between moves.
    pub(super) fn follow_lesson(&mut self) {
        if !self.state.referenced {
            return;
        }
        let (state, tool) = (&self.state, self.state.tables.tool);
        // A taught program has the tool's length in force, and the readout must show its figures.
        let lacks_length =
            state.offset_desk.corrector == Corrector::Off && state.tables.tool_offset(tool) != Vector::ZERO;
        if state.teaching.is_some() && lacks_length && state.interrupted.is_none() {
            self.modes.use_corrector_of(tool);
            self.show_modes();
        }
        let (seen, way) = (self.seen(), std::mem::take(&mut self.witness.way));
        if self.state.teaching.is_none() {
            return self.witness.seen = None;
        }
        // Whether it is recording only the lesson knows for sure.
        if self.witness.seen.as_ref() != Some(&seen) || way == Way::Unseen {
            self.tell_lesson(Witnessed::Stood { was_rapid: way == Way::Rapid, was_seen: way != Way::Unseen });
        }
        self.witness.seen = Some(seen);
    }

    fn seen(&self) -> Seen {
        let state = &self.state;
        let outputs = (state.spindle, self.outputs.wanted_coolant, state.hand_feed);
        Seen { position: self.commanded, outputs, zero: state.offsets.work, tables: state.tables.clone() }
    }

    pub(super) fn note_tool_change(&mut self) {
        if self.state.teaching.is_some() {
            self.tell_lesson(Witnessed::ToolChange);
        }
    }

    pub(super) fn note_input_begun(&mut self, text: &str) {
        self.witness.input = self.state.teaching.is_some().then(|| (text.trim().to_owned(), self.snapshot()));
    }

    pub(super) fn note_input_run(&mut self) {
        if let Some((text, before)) = self.witness.input.take() {
            self.tell_lesson(Witnessed::Input(text, Box::new(before)));
            (self.witness.seen, self.witness.way) = (Some(self.seen()), Way::default());
        }
    }

    /// The first replay is offered a frame at a time.
    pub(super) fn offer_replay(&mut self, path: std::path::PathBuf, dialect: pult_model::Dialect) {
        self.state.options.set(RunOption::SingleFrame, true);
        if self.state.is_between_programs().is_ok() {
            self.select(path, Some(dialect));
            self.jog.cancel(self.now);
            (self.state.mode, self.state.armed) = (Mode::Auto, None);
        }
    }
}

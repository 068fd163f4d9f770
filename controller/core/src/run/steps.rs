//! Takes a run's next step from its source, and has it planned.

use pult_model::{Command, Path, Place, Rate, Step};

use super::plan::{self, Op, Stroke};
use super::{Barrier, Context, Run, Steps};
use crate::state::Pause;

impl Run {
    pub(super) fn read_step(&mut self, context: &Context) {
        if self.plan_own_move(context).is_some() {
            return;
        }
        let waited = self.load.as_mut().and_then(|load| load.take_waiting());
        let step = waited.or_else(|| self.next_step(context));
        if let Some(step) = step.and_then(|step| self.after_own_passes(step, context)) {
            self.take_step(step, context);
        }
    }

    /// With none, there is something else to do first.
    fn next_step(&mut self, context: &Context) -> Option<Step> {
        let place = Place { line: self.tag.line, column: 1 };
        let next = match &mut self.steps {
            Steps::Text(_) if self.intake.is_some() => Some(self.next_from_line(context)?),
            Steps::Text(interpreter) => interpreter.next(),
            Steps::Listed(commands) => commands.pop_front().map(|command| Ok(Step::new(place, command))),
            // It goes by the probe's input, so the axes and the spindle must stand first.
            Steps::Cycle(_) if !self.is_synced => {
                self.ops.extend([Op::Steady, plan::SYNC]);
                return None;
            }
            Steps::Cycle(walk) => {
                walk.next(context.commanded, context.state.probe_closed).map(|it| Ok(Step::new(place, it)))
            }
        };
        match next.unwrap_or(Ok(Step::new(place, Command::End))) {
            Ok(step) => return Some(step),
            // The check has shown the warnings.
            Err(problem) if !problem.is_error() => {}
            Err(problem) => self.ops.extend([Op::Sync(Barrier::MOTION), Op::Fail(problem)]),
        }
        None
    }

    fn take_step(&mut self, step: Step, context: &Context) {
        let (step, programmed_rate) = self.rehearse(step, context);
        self.tag.line = step.listed_line();
        self.tag.mark = Some(step.mark()).filter(|mark| mark.line > 0).or(self.tag.mark);
        match &step.command {
            Command::Move(motion) | Command::Probe { motion, .. } => {
                (self.tag.move_index, self.tag.move_end, self.tag.rate) =
                    (self.moves_read, motion.to, programmed_rate.unwrap_or(motion.rate));
                self.moves_read = self.moves_read.saturating_add(1);
                self.threading &= self.stroke.is_some() || matches!(motion.rate, Rate::Rapid | Rate::Thread { .. });
            }
            Command::Offsets(offsets) => self.tag.offsets = *offsets,
            _ => {}
        }
        if let Steps::Text(interpreter) = &self.steps {
            self.tag.spot = interpreter.spot();
            // Compensation reads ahead of its steps.
            let (datum, offsets) = interpreter.datum();
            self.tag.datum = if offsets == self.tag.offsets { datum } else { self.tag.datum };
        }
        if !matches!(step.command, Command::Move(_) | Command::Offsets(_) | Command::Message(_) | Command::Idle) {
            self.stroke.take_if(|stroke| *stroke == Stroke::Thread);
        }
        self.has_bent |=
            matches!(step.command, Command::Tool(_)) || step.command.motion().is_some_and(|it| it.path != Path::Line);
        self.has_threaded |=
            step.command.motion().is_some_and(|it| matches!(it.rate, Rate::Thread { .. } | Rate::Tap { .. }));
        self.stop_before(&step);
        if self.is_replaced(&step, context) {
            return;
        }
        let glides = !self.trial().moves_axes();
        plan::Planner { context, stroke: self.stroke, fence: self.fence, glides, ops: &mut self.ops }.plan(&step);
    }

    pub(super) fn peek(&self) -> Option<Step> {
        match &self.steps {
            Steps::Text(interpreter) => interpreter.as_ref().clone().find_map(Result::ok),
            Steps::Listed(_) | Steps::Cycle(_) => None,
        }
    }

    pub(super) fn point_at_next_frame(&mut self) {
        self.tag.line = self.peek().map_or(self.tag.line, |step| step.listed_line());
    }

    /// A stop that falls within a thread or a tap waits for the end of the stroke.
    fn stop_before(&mut self, step: &Step) {
        let (Steps::Text(interpreter), (line, frames)) = (&mut self.steps, &mut self.stop_at) else {
            return;
        };
        frames.extend(interpreter.take_visits().iter().map(|visit| visit.frame));
        if self.stroke.is_none() && frames.front().is_some_and(|frame| *frame <= step.frame.count) {
            frames.retain(|frame| *frame > step.frame.count);
            self.ops.extend([Op::Sync(Barrier::MOTION), Op::Pause(Pause::BeforeLine(*line))]);
        }
    }
}

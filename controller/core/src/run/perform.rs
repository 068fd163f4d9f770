//! Carries out one operation of a run, as far as it can be now.

use std::time::Duration;

use pult_boards::grbl::{Line, Link};
use pult_model::bus::RunOption;
use pult_model::problem::{board, machine};
use pult_model::profile::logic::Scope;
use pult_model::{Command, MachinePoint, Move, Problem, Rate};

use super::barrier::Barrier;
use super::cutter::{Conditions, Cutter};
use super::plan::{Op, SYNC, Stroke};
use super::probe::{Found, Probe};
use super::{Context, Outcome, Run};
use crate::state::{Job, Pause, State};

pub enum Progress {
    Done,
    /// The next operation waits for the next tick.
    DoneForNow,
    Blocked,
    Tell(Outcome),
}

fn done_if(condition: bool) -> Progress {
    if condition { Progress::Done } else { Progress::Blocked }
}

fn failed(problem: Problem) -> Progress {
    Progress::Tell(Outcome::Failed(problem))
}

impl Run {
    pub(super) fn perform(&mut self, op: &mut Op, context: &mut Context) -> Progress {
        match op {
            Op::Move(cutter) => return done_if(self.send_pieces(cutter, context)),
            Op::Glide(glide) => return done_if(self.glide(glide, context.state)),
            Op::Probe(probe) => return self.probe(probe, context),
            Op::ExactStop => return done_if(context.link.send(Line::Barrier).is_some()),
            Op::Sync(barrier) => return self.sync(barrier, context),
            Op::Drive(drive) => return self.set_drive(*drive, context),
            Op::DoubtSpeed => context.outputs.doubts_speed = context.outputs.relayed.is_some(),
            Op::Allowed(scope) => return self.ask_leave(*scope, context),
            Op::Errand { errand, is_begun } => return Self::run_errand(*errand, is_begun, context),
            Op::Coolant(coolant) => {
                context.outputs.choose_coolant(*coolant);
                return done_if(context.outputs.is_settled());
            }
            Op::Steady => return done_if(context.outputs.is_steady(context.now)),
            Op::Dwell(left) => return done_if(left.is_zero()),
            Op::LockOverrides(locked) => {
                (self.ignores_overrides, self.waiting_since) = (*locked, Some(context.now));
                return Progress::DoneForNow;
            }
            Op::Care(care, is_in_air) => self.take_care(*care, *is_in_air, context),
            Op::TakeIdle(since) => return self.take_idle(since, context),
            Op::DropSpindleOverride => return self.drop_spindle_override(context),
            Op::BeginStroke(stroke) => return self.begin_stroke(*stroke, context),
            Op::EndStroke => self.stroke = None,
            Op::SetSpindle(spindle) => context.state.spindle = *spindle,
            Op::SetTool(tool) => return Progress::Tell(Outcome::ToolChanged(*tool)),
            Op::SetGear(_) if context.state.profile.logic.spindle.senses_gear() => {}
            Op::SetGear(gear) => context.outputs.gear = *gear,
            Op::Store(change) => return Progress::Tell(Outcome::Store(*change)),
            Op::Pause(pause) => return self.pause(*pause, context),
            Op::OptionalStop(stop) if context.state.options.is_on(RunOption::OptionalStop) => {
                stop.drain(..).rev().for_each(|op| self.ops.push_front(op));
            }
            Op::OptionalStop(_) => {}
            Op::Notice(notice) => {
                self.notices.push_back((self.moves_read, notice.clone()));
                return Progress::DoneForNow;
            }
            Op::Breathe => return Progress::DoneForNow,
            Op::FrameEnd => self.end_frame(context.state),
            Op::Fail(problem) => return failed(problem.clone()),
            Op::End => return if self.notices.is_empty() { Progress::Tell(Outcome::Ended) } else { Progress::Blocked },
        }
        Progress::Done
    }

    fn pause(&mut self, pause: Pause, context: &mut Context) -> Progress {
        // A message before a stop is what the operator stops for.
        if !self.notices.is_empty() {
            return Progress::Blocked;
        }
        match pause {
            Pause::SingleFrame if !context.state.options.is_on(RunOption::SingleFrame) => return Progress::Done,
            Pause::SingleFrame => self.point_at_next_frame(),
            Pause::Warned => {}
            // Nothing may hide what the operator has to do.
            Pause::ToolChange(_) | Pause::GearChange(_) => context.state.notice = None,
            _ => _ = context.state.notice.take_if(|it| !it.is_error() && it.code != machine::program_says("").code),
        }
        (self.holds.paused, self.is_halting) = (Some(pause), false);
        Progress::Done
    }

    /// A frame that ends in the thread runs on into the next, which takes the tool out.
    fn end_frame(&mut self, state: &State) {
        self.tag.frame += 1;
        if self.stroke.is_some() {
            return;
        }
        // A tap in a floating holder must come out first.
        if self.job == Job::Program && !self.trial().is_simulation() && !self.ignores_overrides {
            self.ops.extend(
                state
                    .io
                    .allows(Scope::Program)
                    .is_err()
                    .then_some([SYNC, Op::Pause(Pause::Halted)])
                    .into_iter()
                    .flatten(),
            );
        }
        if !state.options.is_on(RunOption::SingleFrame) || !self.ops.is_empty() {
            return;
        }
        let is_last = || self.peek().is_none_or(|step| step.command == Command::End);
        if self.job == Job::Program || !is_last() {
            self.ops.extend([SYNC, Op::Pause(Pause::SingleFrame)]);
        }
    }

    /// grblHAL drops the override by itself as the pass begins, too late for the spindle to follow.
    fn drop_spindle_override(&mut self, context: &Context) -> Progress {
        self.threading = true;
        if context.link.overrides().spindle != 100 {
            self.ops.push_front(Op::DoubtSpeed);
            self.ops.push_front(Op::Dwell(Duration::from_secs_f64(context.state.profile.spindle.spin_up)));
        }
        Progress::DoneForNow
    }

    fn begin_stroke(&mut self, stroke: Stroke, context: &Context) -> Progress {
        let overrides = self.overrides(context.state.overrides);
        if !context.link.overrides_settled() || overrides.feed == 0 {
            self.waiting_since = Some(context.now);
            return Progress::Blocked;
        }
        (self.stroke, self.locked_overrides) = (Some(stroke), Some(overrides));
        self.holds.put_off();
        Progress::Done
    }

    /// Returns whether the whole move has been sent.
    fn send_pieces(&mut self, cutter: &mut Cutter, context: &mut Context) -> bool {
        let (profile, overrides) = (&context.state.profile, self.overrides(context.state.overrides));
        while !cutter.is_finished() {
            // The way out of a thread goes to the board with the pass, so that it follows at once.
            let leaves_thread = self.stroke == Some(Stroke::Thread) && !matches!(cutter.rate(), Rate::Thread { .. });
            let has_room = leaves_thread || (self.queue.has_room(profile, overrides) && self.meter(cutter, context));
            // After the door, the spindle is wanted before it turns again.
            let has_speed = context.state.spindle_rpm > 0.0 || context.outputs.rpm() == 0.0;
            let may_send = has_room && has_speed && overrides.feed > 0 && context.outputs.is_settled();
            let Some(board) = context.link.info().filter(|_| may_send) else {
                return false;
            };
            let piece =
                cutter.peek(&Conditions { profile, board, overrides, rpm: self.cutting_rpm(context, cutter.rate()) });
            let Some(piece) = self.pace(self.shorten(piece, cutter, context), cutter, context) else { return false };
            let is_taken = match piece
                .feed_as_short_cut(cutter)
                .filter(|_| self.job == Job::Program && self.stroke.is_none())
            {
                Some(rate) => context.link.send_short(context.commanded, piece.to, rate, profile.motion.join_tolerance),
                None => context.link.send(piece.line()).is_some(),
            };
            if !is_taken {
                return false;
            }
            cutter.take(&piece);
            self.queue.push(piece, self.tag, self.stroke.is_some(), profile, overrides);
            self.stroke.take_if(|_| leaves_thread);
            (context.commanded, self.idle_reports, self.is_synced) = (piece.to, 0, false);
        }
        true
    }

    fn probe(&mut self, probe: &mut Probe, context: &mut Context) -> Progress {
        let profile = &context.state.profile;
        let rate = probe.motion.feed(context.state.spindle_rpm).unwrap_or(0.0).min(profile.motion.max_feed);
        let touched = match probe.tick(context.link, rate, &mut context.commanded) {
            None => return Progress::Blocked,
            Some(Found::NoAnswer) => return failed(board::unexpected_state()),
            Some(Found::Nothing) if probe.must_touch => return failed(board::probe_missed()),
            Some(Found::Nothing) => None,
            Some(Found::Touch(point)) => {
                // The axes have stopped beyond it, and the program goes on from the touch.
                let back = Move { from: context.commanded, to: point, ..probe.motion };
                self.ops.push_front(Op::Move(Box::new(Cutter::new(back, profile.motion.arc_tolerance))));
                self.tag.move_end = point;
                Some(point)
            }
        };
        self.tell_touch(touched);
        self.is_synced = false;
        Progress::Done
    }

    fn sync(&mut self, barrier: &mut Barrier, context: &mut Context) -> Progress {
        if (self.is_synced && *barrier == Barrier::MOTION) || self.trial().is_simulation() {
            return Progress::Done;
        }
        barrier.tick(context.link);
        match barrier {
            Barrier::Passed => {
                self.queue.clear();
                self.is_synced = true;
                off_target(context.link, context.state, context.commanded).map_or(Progress::Done, failed)
            }
            Barrier::Failed => failed(board::unexpected_state()),
            _ => Progress::Blocked,
        }
    }
}

/// The problem, if the board does not stand at `expected` to within a step.
pub fn off_target(link: &Link, state: &State, expected: MachinePoint) -> Option<Problem> {
    let (board, status) = link.info().zip(link.status())?;
    state.profile.axes.iter().find_map(|limits| {
        let distance = (status.position - expected)[limits.axis].abs();
        (distance > board.grain(limits.axis)).then(|| board::off_target(limits.axis, distance))
    })
}

//! Lets the load set the feed of a run's rough cuts, and decide the passes of a cycle.

use std::collections::VecDeque;
use std::f64::consts::PI;
use std::sync::Arc;

use pult_model::cutting::{Figure, Switch};
use pult_model::duty::{Duty, Floor};
use pult_model::problem::cutting;
use pult_model::tables::Feature;
use pult_model::{Axis, Command, MachinePoint, Move, Path, Problem, Rate, Step};

use super::cutter::{Cutter, Piece};
use super::perform::Progress;
use super::plan::{Op, Planner, SYNC};
use super::{Context, Outcome, Run};
use crate::cutting::Live;
use crate::cutting::regulator::{LEAST_SPEED, Regulator, Situation};
use crate::cutting::sensor::Sensor;
use crate::cutting::walk::{Gait, Walk};
use crate::state::{Job, State};

/// A new feed acts only when the board has run what it holds. With less than this it would brake between pieces.
const AHEAD_SECONDS: f64 = 0.11;
const PIECE_SECONDS: f64 = 0.03;
const SIGNAL_LOST_SECONDS: f64 = 0.2;
/// That of an edge which meets the material with its whole height.
const SHEER: f64 = 1000.0;

/// How the move being sent is looked after.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Care {
    /// Its feed is the program's, and an overload holds it.
    Guarded,
    Regulated,
    Walked(Gait),
}

pub struct Load {
    sensor: Sensor,
    regulator: Option<Regulator>,
    care: Option<Care>,
    /// The way that the axes have been seen to go, and their place.
    seen: (f64, Option<MachinePoint>),
    is_in_air: bool,
    walk: Option<Walk>,
    /// Whose fixed passes are being passed over, with the first of their steps and the end of the last.
    replaced: Option<(Arc<Floor>, Step, MachinePoint)>,
    /// The cycle that has been refused its own passes.
    refused: Option<Arc<Floor>>,
    /// The frame whose finishing pass may meet what the edge could not reach.
    guarded_frame: Option<u32>,
    way_back: VecDeque<(MachinePoint, Gait)>,
    /// It comes after the way back.
    waiting: Option<Step>,
}

impl Load {
    /// None where it can never act.
    pub fn for_job(job: Job, state: &State) -> Option<Box<Self>> {
        let sensor = Sensor::new(state.load_signal().ok().filter(|_| job == Job::Program && !state.trial.is_on())?);
        let (regulator, care, seen, walk, replaced, refused, guarded_frame, way_back, waiting) = Default::default();
        Some(Box::new(Self {
            sensor,
            regulator,
            care,
            seen,
            is_in_air: false,
            walk,
            replaced,
            refused,
            guarded_frame,
            way_back,
            waiting,
        }))
    }

    pub fn is_walking(&self) -> bool {
        self.replaced.is_some() || self.waiting.is_some()
    }

    pub fn take_waiting(&mut self) -> Option<Step> {
        self.waiting.take()
    }

    fn regulates(&self) -> bool {
        matches!(self.care, Some(Care::Regulated | Care::Walked(Gait::Pass(_) | Gait::Follow)))
    }

    fn counts_edge(&self) -> bool {
        self.walk.is_some() && matches!(self.care, Some(Care::Walked(Gait::Pass(_) | Gait::Out)))
    }

    fn care_for(&self, step: &Step, state: &State) -> Option<Care> {
        let motion =
            step.command.motion().filter(|it| matches!(it.rate, Rate::PerMinute(_) | Rate::PerRevolution(_)))?;
        let (cutting, rpm) = (&state.cutting, state.spindle.rpm_for(&motion));
        let is_rough = match step.origin.duty {
            Duty::Rough | Duty::Floored(_) => true,
            Duty::Exact => false,
            // A finer feed, or a contour that a cycle calls, is for a finished surface.
            Duty::Plain => {
                let is_coarse = motion.feed(rpm).is_some_and(|feed| feed >= cutting.law.feeds()[0] * rpm);
                f64::from(state.tables.tool) == cutting.law[Figure::Tool] && is_coarse && step.origin.caller.is_none()
            }
        };
        let is_cut = rpm > 0.0 && state.tables.tool != 0 && matches!(step.command, Command::Move(_));
        let is_guarded = self.guarded_frame == Some(step.frame.count);
        (is_rough && cutting.is_on(Switch::Feed))
            .then_some(Care::Regulated)
            .or(is_guarded.then_some(Care::Guarded))
            .filter(|_| is_cut)
    }
}

fn slope_of_tool(state: &State) -> f64 {
    let lead = state.tables.tools.get(&state.tables.tool).and_then(|tool| tool.form.get(Feature::Lead));
    lead.filter(|lead| *lead < 90.0).map_or(SHEER, |lead| lead.to_radians().tan())
}

impl Run {
    /// Plans the next move that is not the program's. Gives none if none is due.
    pub(super) fn plan_own_move(&mut self, context: &Context) -> Option<()> {
        let load = self.load.as_mut()?;
        let next = match load.walk.as_mut().map(|walk| walk.next(context.commanded)) {
            Some(Err(problem)) => {
                self.ops.extend([SYNC, Op::Fail(problem)]);
                return Some(());
            }
            Some(Ok(Some(next))) => next,
            _ => {
                load.walk = None;
                load.way_back.pop_front()?
            }
        };
        let (to, gait) = next;
        let feed = context.state.cutting.law.feeds()[usize::from(gait == Gait::Out)];
        let rate = if gait == Gait::Rapid { Rate::Rapid } else { Rate::PerRevolution(feed) };
        let motion = Move { from: context.commanded, to, path: Path::Line, rate, exact_stop: false };
        let pattern = load.replaced.as_ref().map(|(_, first, _)| first).or(load.waiting.as_ref());
        let step = Step { command: Command::Move(motion), ends_frame: false, ..pattern?.clone() };
        (self.tag.move_end, self.tag.rate) = (to, rate);
        self.look_after(Some(Care::Walked(gait)), &step, context);
        Planner { context, stroke: None, fence: self.fence, glides: false, ops: &mut self.ops }.plan(&step);
        Some(())
    }

    /// Gives the step back unless it must wait for the way back from passes that the load has decided.
    pub(super) fn after_own_passes(&mut self, step: Step, context: &Context) -> Option<Step> {
        let is_over = |(floor, ..): &mut (Arc<Floor>, _, _)| !matches!(&step.origin.duty, Duty::Floored(own) if Arc::ptr_eq(own, floor));
        let Some((load, (floor, _, end))) =
            self.load.as_mut().and_then(|load| load.replaced.take_if(is_over).map(|it| (load, it)))
        else {
            return Some(step);
        };
        load.way_back = Walk::way_back(&floor, context.commanded, end).into();
        load.waiting = Some(step);
        None
    }

    /// Returns whether the step is a move that the load's own passes replace.
    pub(super) fn is_replaced(&mut self, step: &Step, context: &Context) -> bool {
        let (Some(load), state) = (&mut self.load, &context.state) else { return false };
        if let (Command::Move(motion), Duty::Floored(floor)) = (&step.command, &step.origin.duty) {
            let is_at_start = (context.commanded - floor.start).length() < 0.002;
            let is_refused = load.refused.as_ref().is_some_and(|refused| Arc::ptr_eq(refused, floor));
            if load.replaced.is_none() && is_at_start && !is_refused && state.cutting.is_on(Switch::Depth) {
                let fastest = 60.0 / load.sensor.signal.period;
                let rpm = state.spindle.rpm_at(floor.point([0.0, floor.outline[0][1]]));
                let slope = state.slope_for_passes(state.tables.tool);
                match slope
                    .and_then(|slope| if rpm <= fastest { Ok(slope) } else { Err(cutting::too_slow(fastest.floor())) })
                {
                    Ok(slope) => load.walk = Some(Walk::new(floor.clone(), slope, state.cutting.law)),
                    Err(problem) => {
                        load.refused = Some(floor.clone());
                        self.ops.push_back(Op::Notice(problem));
                    }
                }
            }
            if load.walk.is_some() || load.replaced.is_some() {
                load.replaced.get_or_insert_with(|| (floor.clone(), step.clone(), motion.to)).2 = motion.to;
                load.guarded_frame = Some(step.frame.count);
                return true;
            }
        }
        if step.command.motion().is_some() {
            let care = load.care_for(step, state).filter(|_| !self.ignores_overrides);
            self.look_after(care, step, context);
        }
        false
    }

    fn look_after(&mut self, care: Option<Care>, step: &Step, context: &Context) {
        let (Some(load), Some(motion)) = (&mut self.load, step.command.motion()) else { return };
        let needs_idle = care.is_some() && !load.sensor.knows_idle(context.state.spindle.rpm_at(motion.from));
        if needs_idle && motion.rate != Rate::Rapid {
            self.ops.extend([SYNC, Op::Steady, Op::TakeIdle(None)]);
        }
        // The axes are seen a moment behind, so a cut is looked after until they have come to its end.
        if load.care.is_some() && (care.is_none() || care == Some(Care::Walked(Gait::Rapid))) {
            self.ops.push_back(SYNC);
        }
        if care != load.care || (load.is_in_air && motion.rate != Rate::Rapid) {
            self.ops.push_back(Op::Care(care, load.is_in_air));
        }
        load.is_in_air = motion.rate == Rate::Rapid;
    }

    pub(super) fn take_care(&mut self, care: Option<Care>, is_in_air: bool, context: &Context) {
        let Some(load) = &mut self.load else { return };
        let counted_edge = load.counts_edge();
        load.care = care;
        if load.counts_edge() != counted_edge {
            load.sensor.forget_ways();
        }
        let law = context.state.cutting.law;
        let regulator = match self.situation(context) {
            _ if care.is_none() || care == Some(Care::Walked(Gait::Rapid)) => None,
            Some(at) if is_in_air => Some(Regulator::from_air(law, &at)),
            _ => self.load.as_mut().and_then(|load| load.regulator.take()).or(Some(Regulator::new(law))),
        };
        self.load.iter_mut().zip([regulator]).for_each(|(load, regulator)| load.regulator = regulator);
    }

    pub(super) fn take_idle(&mut self, since: &mut Option<f64>, context: &Context) -> Progress {
        let (now, rpm) = (context.now.as_secs_f64(), context.state.spindle_rpm);
        let is_taken = self.load.as_mut().is_none_or(|it| it.sensor.take_idle(now, *since.get_or_insert(now), rpm));
        if is_taken { Progress::Done } else { Progress::Blocked }
    }

    pub(super) fn see_way(&mut self, position: MachinePoint, rpm: f64) {
        let Some(load) = self.load.as_mut().filter(|load| load.care.is_some()) else { return };
        let (way, last) = load.seen;
        load.seen = (way + last.map_or(0.0, |last| (position - last).length()), Some(position));
        let edge = load.walk.as_ref().filter(|_| load.counts_edge()).map(|walk| walk.way_of(position));
        load.sensor.follow(self.last_tick.as_secs_f64(), edge.unwrap_or(load.seen.0), rpm);
    }

    fn situation(&self, context: &Context) -> Option<Situation> {
        let (load, state) = (self.load.as_ref()?, &context.state);
        let (position, rpm, signal) = (state.position?, state.spindle_rpm, load.sensor.signal);
        let walk = load.walk.as_ref().filter(|_| load.counts_edge());
        let (nose, roughness) =
            (state.tables.tools.get(&state.tables.tool)?.diameter / 2.0, state.cutting.law[Figure::Roughness]);
        let span = load.sensor.span(rpm);
        Some(Situation {
            now: context.now.as_secs_f64(),
            rpm,
            span,
            period: signal.period,
            latency: signal.delay + span + AHEAD_SECONDS + PIECE_SECONDS,
            diameter: 2.0 * state.offsets.to_part(position)[Axis::X].abs(),
            way_sent: walk
                .map_or_else(|| load.seen.0 + self.queue.length_left(), |walk| walk.way_of(context.commanded)),
            way_left: (self.tag.move_end - position).length(),
            slope: if load.care == Some(Care::Walked(Gait::Follow)) { SHEER } else { slope_of_tool(state) },
            most_feed: if nose > 0.0 && roughness > 0.0 { (8.0 * nose * roughness / 1000.0).sqrt() } else { f64::MAX },
            can_step_out: walk.is_some(),
            checks_breakage: state.cutting.is_on(Switch::Breakage) && load.care != Some(Care::Walked(Gait::Follow)),
            wall: walk.and_then(Walk::wall),
        })
    }

    /// Call on each tick.
    pub(super) fn follow_load(&mut self, context: &mut Context) -> Option<Outcome> {
        let problem = self.regulate(context).err();
        let load = self.load.as_mut()?;
        let round = |figure: f64, parts: f64| (figure * parts).round() / parts;
        context.state.cutting.live =
            load.regulator.as_ref().filter(|_| load.care != Some(Care::Guarded)).map(|it| Live {
                force: round(it.force, 0.1),
                feed: round(it.feed, 1000.0),
                depth: round(it.depth, 10.0),
                pass: load.walk.as_ref().map(|walk| walk.pass),
            });
        // After a hold the edge stands in the cut.
        if let Some(regulator) = load.regulator.as_mut().filter(|_| problem.is_some() || self.holds.pause().is_some()) {
            *regulator = Regulator::new(context.state.cutting.law);
        }
        problem.map(Outcome::Held)
    }

    fn regulate(&mut self, context: &mut Context) -> Result<(), Problem> {
        let takes_idle = matches!(self.ops.front(), Some(Op::TakeIdle(_)));
        let Some(load) = self.load.as_mut().filter(|load| load.regulator.is_some() || takes_idle) else {
            return Ok(());
        };
        let (drive, now, rpm) = (&context.machinery.field.drive, context.now.as_secs_f64(), context.state.spindle_rpm);
        let patience = SIGNAL_LOST_SECONDS.max(4.0 * load.sensor.signal.period);
        let amperes = drive.amperes.filter(|_| now - drive.asked_at.as_secs_f64() <= patience);
        amperes.into_iter().for_each(|amperes| load.sensor.hear(now, amperes, rpm));
        if self.holds.pause().is_some() {
            return Ok(());
        }
        amperes.ok_or_else(cutting::signal_lost)?;
        context.link.hurry();
        let (Some(at), Some(load)) = (self.situation(context), &mut self.load) else { return Ok(()) };
        let (regulates, is_pass) = (load.regulates(), matches!(load.care, Some(Care::Walked(Gait::Pass(_)))));
        let (Some(reading), Some(regulator)) = (load.sensor.read(now, rpm), &mut load.regulator) else { return Ok(()) };
        if !regulates || PI * at.diameter * rpm / 1000.0 < LEAST_SPEED {
            regulator.feed = regulator.feed.min(context.state.cutting.law.feeds()[0]);
            return regulator.guard(&reading, &Situation { can_step_out: true, ..at });
        }
        let estimate = regulator.regulate(&reading, &at)?;
        if regulator.is_steady() && regulator.depth > 0.0 && estimate.is_some_and(|it| it.is_new_turn) {
            let last = &mut context.state.cutting.last_depth;
            *last = Some(
                last.filter(|last| (last / regulator.depth - 1.0).abs() < 0.1)
                    .map_or(regulator.depth, |last| 0.8 * last + 0.2 * regulator.depth),
            );
        }
        let is_sending = matches!(self.ops.front(), Some(Op::Move(_)));
        if let Some(walk) = load.walk.as_mut().filter(|_| is_pass && is_sending)
            && walk.judge(estimate, regulator.is_steady(), context.commanded)
        {
            self.ops.pop_front();
        }
        Ok(())
    }

    /// Gives the cut its regulated feed. Returns whether the board may have more of it now.
    pub(super) fn meter(&self, cutter: &mut Cutter, context: &Context) -> bool {
        let Some((load, regulator)) = self.regulator() else { return true };
        let overrides = self.overrides(context.state.overrides);
        let along = if let Some(Care::Walked(Gait::Pass(ratio))) = load.care { ratio.min(2.0) } else { 1.0 };
        let is_clear = load.walk.as_ref().is_some_and(|walk| load.counts_edge() && walk.is_clear(context.commanded));
        let feed = if is_clear { context.state.cutting.law.feeds()[2] } else { regulator.feed };
        // The operator may only lower it.
        cutter.set_rate(Rate::PerRevolution(feed * along * 100.0 / f64::from(overrides.feed.max(100))));
        self.queue.seconds_left(&context.state.profile, overrides) < AHEAD_SECONDS
    }

    pub(super) fn shorten(&self, piece: Piece, cutter: &Cutter, context: &Context) -> Piece {
        let longest = piece.speed(&context.state.profile, self.overrides(context.state.overrides)) * PIECE_SECONDS;
        let share = longest.max(0.02) / (piece.to - piece.from).length();
        if self.regulator().is_some() && share < 0.7 { cutter.beginning_of(&piece, share) } else { piece }
    }

    fn regulator(&self) -> Option<(&Load, &Regulator)> {
        let load = self.load.as_deref().filter(|load| load.regulates())?;
        Some((load, load.regulator.as_ref()?))
    }
}

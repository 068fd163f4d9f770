//! A run: a program, a manual input or a key's move, fed to the board a moment ahead of the axes.

mod barrier;
mod cutter;
mod holds;
mod leaving;
mod load;
mod mechanisms;
mod perform;
mod plan;
mod probe;
mod proving;
mod queue;
mod steps;
mod stream;
mod trial;

use std::collections::VecDeque;
use std::time::Duration;

use pult_boards::grbl::{BoardState, Link, Status};
use pult_model::bus::{Overrides, RunOption};
use pult_model::problem::board;
use pult_model::tables::TableChange;
use pult_model::{Bounds, Command, MachinePoint, Mark, Problem, Rate, Vector};
use pult_nc::{Datum, Interpreter, Modes, Spot};

pub use barrier::Barrier;
pub use cutter::LOWEST_BOARD_OVERRIDE;
use holds::Holds;
use perform::Progress;
pub use perform::off_target;
use plan::{Op, Stroke};
pub use plan::{clearing_axis_goes_first, way_to};
use queue::{Queue, Tag};
use trial::Rehearsal;

use crate::logic::Machinery;
use crate::outputs::Outputs;
use crate::state::{Activity, Job, Pause, State};

/// So that a stretch of frames with nothing to send cannot keep a stop key waiting.
const MOST_STEPS_A_TICK: usize = 2000;
const OVERRIDE_PATIENCE: Duration = Duration::from_secs(8);
/// The age of a report, and the steps that a board has prepared before it hears a hold.
const HOLD_LAG_SECONDS: f64 = 0.12;

/// What a run acts on.
pub struct Context<'a> {
    pub now: Duration,
    pub link: &'a mut Link,
    pub outputs: &'a mut Outputs,
    pub machinery: &'a mut Machinery,
    pub state: &'a mut State,
    /// Where the last piece sent ends.
    pub commanded: MachinePoint,
}

pub enum Steps {
    Text(Box<Interpreter>),
    Listed(VecDeque<Command>),
    Cycle(Box<crate::probing::Walk>),
}

pub enum Outcome {
    Notice(Problem),
    /// The feed is to be held for this.
    Held(Problem),
    ToolChanged(u32),
    Store(TableChange),
    Ended,
    Failed(Problem),
}

pub struct Run {
    pub job: Job,
    steps: Steps,
    intake: Option<Box<stream::Intake>>,
    /// What a rapid stays within, so that it does not trip a switch at the very end of the travel.
    fence: Bounds,
    ops: VecDeque<Op>,
    queue: Queue,
    /// Nothing has moved since the last barrier.
    is_synced: bool,
    /// Of the step being sent.
    tag: Tag,
    moves_read: u32,
    /// It has made an arc or changed the tool.
    has_bent: bool,
    /// So its F was a pitch.
    pub has_threaded: bool,
    /// Each is shown once the axes have come to that move.
    notices: VecDeque<(u32, Problem)>,
    holds: Holds,
    /// The run is to stop as soon as the board has finished what it holds.
    is_halting: bool,
    rehearsal: Rehearsal,
    load: Option<Box<load::Load>>,
    proving: proving::Proving,
    /// Single frame was switched on when the board had later frames than this one already.
    hold_after: Option<u64>,
    /// The line to stop before, and the frames at which the interpreter has come to it.
    stop_at: (u32, VecDeque<u32>),
    stroke: Option<Stroke>,
    /// The overrides as they were when the stroke began.
    locked_overrides: Option<Overrides>,
    /// The program has switched the feed and spindle overrides off. Zero feed still holds.
    ignores_overrides: bool,
    /// From a thread's first pass to the next plain cut: all passes must be cut at one speed.
    threading: bool,
    /// Until the board has taken the overrides.
    waiting_since: Option<Duration>,
    idle_reports: u8,
    last_tick: Duration,
    elapsed: Duration,
}

impl Run {
    pub fn new(job: Job, steps: Steps, fence: Bounds, datum: Datum, state: &State, now: Duration) -> Self {
        let (offsets, move_end, spot) = (state.offsets, MachinePoint::default(), Spot::default());
        let rehearsal = Rehearsal::new(if job == Job::Program { state.trial } else { Default::default() });
        Self {
            job,
            steps,
            intake: None,
            fence,
            ops: VecDeque::new(),
            queue: Queue::default(),
            is_synced: false,
            tag: Tag {
                line: 1,
                frame: 0,
                mark: None,
                spot,
                move_index: 0,
                move_end,
                rate: Rate::Rapid,
                offsets,
                datum,
            },
            moves_read: 0,
            has_bent: false,
            has_threaded: false,
            notices: VecDeque::new(),
            holds: Holds::new(rehearsal.trial.is_simulation()),
            is_halting: false,
            rehearsal,
            load: load::Load::for_job(job, state),
            proving: Default::default(),
            hold_after: None,
            stop_at: Default::default(),
            stroke: None,
            locked_overrides: None,
            ignores_overrides: false,
            threading: false,
            waiting_since: Some(now),
            idle_reports: 0,
            last_tick: now,
            elapsed: Duration::ZERO,
        }
    }

    pub fn trial(&self) -> pult_model::trial::Trial {
        self.rehearsal.trial
    }

    pub fn modes(&self) -> Option<Modes> {
        match &self.steps {
            Steps::Text(interpreter) => Some(interpreter.modes()),
            Steps::Listed(_) | Steps::Cycle(_) => None,
        }
    }

    pub fn interpreter(&mut self) -> Option<&mut Interpreter> {
        if let Steps::Text(interpreter) = &mut self.steps { Some(interpreter) } else { None }
    }

    /// The axes are making a cut of the program's.
    pub fn is_cutting(&self) -> bool {
        let is_fed = self.queue.executing().is_some_and(|tag| tag.rate != Rate::Rapid);
        is_fed && self.job == Job::Program && !self.trial().is_on() && self.is_under_way()
    }

    /// The line being executed.
    pub fn line(&self) -> u32 {
        self.queue.executing().unwrap_or(&self.tag).line
    }

    /// The frame being executed. All before it are done.
    pub fn mark(&self) -> Option<Mark> {
        self.queue.executing().unwrap_or(&self.tag).mark
    }

    /// For a run that begins in mid-program.
    pub fn take_up_at(&mut self, line: u32, moves_done: u32, elapsed: Duration) {
        (self.tag.line, self.moves_read, self.elapsed) = (line, moves_done, elapsed);
    }

    pub fn stop_at(&mut self, line: Option<u32>) {
        if let Steps::Text(interpreter) = &mut self.steps {
            interpreter.watch(line);
            self.stop_at = (line.unwrap_or(0), VecDeque::new());
        }
    }

    pub fn activity(&self) -> Activity {
        self.holds.pause().map_or(Activity::Running(self.job), |pause| Activity::Paused(self.job, pause))
    }

    /// The overrides in force, given the operator's.
    pub fn overrides(&self, chosen: Overrides) -> Overrides {
        let feed = if self.ignores_overrides && chosen.feed > 0 { 100 } else { chosen.feed };
        let spindle = if self.ignores_overrides || self.threading { 100 } else { chosen.spindle };
        self.locked_overrides.unwrap_or(Overrides { feed, spindle, rapid: self.proving.rapid(chosen.rapid) })
    }

    pub fn hold(&mut self, link: &mut Link) {
        self.holds.hold(link);
    }

    pub fn resume(&mut self) {
        self.proving.is_let_go |= matches!(self.holds.paused, Some(Pause::BeforeStroke { .. }));
        self.holds.resume();
    }

    pub fn set_option(&mut self, option: RunOption, on: bool) {
        match (option, &mut self.steps) {
            (RunOption::Skip, Steps::Text(interpreter)) => match &mut self.intake {
                Some(intake) => intake.gate.set_skip(on),
                None => interpreter.set_skip(on),
            },
            (RunOption::SingleFrame, Steps::Text(_)) => {
                self.hold_after = self.queue.executing().filter(|_| on).map(|tag| tag.frame);
            }
            _ => {}
        }
        if self.holds.paused == Some(Pause::SingleFrame) {
            self.point_at_next_frame();
        }
    }

    pub fn on_report(&mut self, status: &Status, link: &mut Link, tolerance: f64, rpm: f64) {
        self.queue.follow(status.position, tolerance);
        self.see_way(status.position, rpm);
        let is_empty = status.state == BoardState::Idle && link.all_answered();
        self.idle_reports = if is_empty { self.idle_reports.saturating_add(1) } else { 0 };
        if is_empty && self.queue.executing().is_some() {
            // The board has run dry, and only reports make room for more.
            link.hurry();
        }
        // The first such report may be older than the last line.
        if self.idle_reports >= 2 {
            self.queue.clear();
        }
        match self.ops.front_mut() {
            Some(Op::Sync(barrier)) => barrier.on_report(status.state),
            Some(Op::Probe(probe)) => probe.barrier().into_iter().for_each(|it| it.on_report(status.state)),
            _ => {}
        }
    }

    pub fn on_probed(&mut self, touched: Option<MachinePoint>) {
        if let Some(Op::Probe(probe)) = self.ops.front_mut() {
            probe.said = Some(touched);
        }
    }

    /// Call again while it returns something.
    pub fn tick(&mut self, context: &mut Context) -> Option<Outcome> {
        let passed = context.now.saturating_sub(std::mem::replace(&mut self.last_tick, context.now));
        self.hold_at_frame_end(context);
        let in_stroke = self.is_in_stroke();
        self.locked_overrides.take_if(|_| !in_stroke);
        let is_next = matches!(self.ops.front(), Some(Op::Move(_) | Op::Glide(_) | Op::Probe(_) | Op::BeginStroke(_)));
        let no_feed = context.state.overrides.feed == 0 && (is_next || self.queue.executing().is_some());
        self.follow_hand(context);
        self.holds.awaits_spindle = self.awaits_spindle(context);
        self.holds.follow(context.link, context.state.door_open, no_feed, in_stroke);
        let mut outcome = self.follow_load(context);
        if self.holds.pause().is_none() && outcome.is_none() {
            self.elapsed += passed;
            self.rehearsal.seconds_in_hand = self.seconds_to_glide(passed.as_secs_f64(), context.state);
            if let Some(Op::Dwell(left)) = self.ops.front_mut() {
                *left = left.saturating_sub(passed);
            }
            outcome = self.due_notice().map(Outcome::Notice).or_else(|| self.feed(context));
        }
        self.show(context.state);
        context.state.way_out = self.way_out(context);
        outcome
    }

    pub fn is_in_stroke(&self) -> bool {
        self.stroke.is_some() || self.queue.has_stroke()
    }

    /// Lines cannot be taken back from a board without stopping its spindle, so it is held at the frame's end.
    fn hold_at_frame_end(&mut self, context: &Context) {
        let Some(frame) = self.hold_after.filter(|_| !self.holds.held) else {
            return;
        };
        let speed = context.state.actual_feed / 60.0;
        let reach = speed * HOLD_LAG_SECONDS + self.queue.braking_distance(speed, &context.state.profile);
        match self.queue.frame_after(frame) {
            Some((next, way)) if way <= reach => (self.holds.held, self.hold_after) = (true, Some(next)),
            Some(_) => {}
            None => self.hold_after = None,
        }
    }

    fn due_notice(&mut self) -> Option<Problem> {
        let reached = self.queue.executing().map_or(u32::MAX, |tag| tag.move_index);
        self.notices.front().filter(|(move_index, _)| *move_index <= reached)?;
        self.notices.pop_front().map(|(_, notice)| notice)
    }

    fn feed(&mut self, context: &mut Context) -> Option<Outcome> {
        // A reset puts the board's overrides back to 100 %, which may be far more than the screen shows.
        if let Some(since) =
            self.waiting_since.filter(|_| self.trial().moves_axes() && !context.link.overrides_settled())
        {
            return (context.now >= since + OVERRIDE_PATIENCE).then(|| Outcome::Failed(board::ignores_overrides()));
        }
        self.waiting_since = None;
        for _ in 0..MOST_STEPS_A_TICK {
            if self.holds.paused.is_some() || (self.holds.held && !self.is_in_stroke()) {
                break;
            }
            self.halt_if_due();
            self.stand_before_stroke(context.state);
            if self.ops.is_empty() && self.awaits_hand(context.state) {
                break;
            }
            let Some(mut op) = self.ops.pop_front() else {
                self.read_step(context);
                continue;
            };
            match self.perform(&mut op, context) {
                Progress::Done => {}
                Progress::DoneForNow => break,
                Progress::Tell(outcome) => return Some(outcome),
                Progress::Blocked => {
                    self.ops.push_front(op);
                    break;
                }
            }
        }
        None
    }

    fn show(&self, state: &mut State) {
        let unsent = self.ops.iter().any(|op| matches!(op, Op::Move(_) | Op::Glide(_) | Op::Probe(_)));
        let moving = self.queue.executing().or(unsent.then_some(&self.tag));
        let tag = moving.unwrap_or(&self.tag);
        (state.offsets, state.shift) = (tag.offsets, tag.datum.shift);
        (state.simulated, state.is_halting) = (self.rehearsal.simulated, self.is_halting);
        state.to_go =
            moving.zip(state.shown_position()).map_or(Vector::ZERO, |(tag, position)| tag.move_end - position);
        if tag.rate != Rate::Rapid {
            state.feed = Some(state.cutting.live.map_or(tag.rate, |live| Rate::PerRevolution(live.feed)));
        }
        state.progress.dwell = match self.ops.front() {
            Some(Op::Dwell(left)) => Some((left.as_secs_f64() * 10.0).ceil() / 10.0),
            _ => None,
        };
        if self.job == Job::Program {
            state.progress.line = Some(tag.line);
            state.progress.moves_done = moving.map_or(self.moves_read, |tag| tag.move_index);
            let share = self.queue.share_done().filter(|_| !self.load.as_ref().is_some_and(|load| load.is_walking()));
            state.progress.share_done = share.unwrap_or(0.0) as f32;
            state.progress.elapsed = Duration::from_secs(self.elapsed.as_secs());
        }
    }
}

//! The machine as the frames of a form will find it.

use std::sync::atomic::{AtomicBool, Ordering};

use pult_model::problem::{forms, program};
use pult_model::{Axis, Dialect, Kind, Offsets, Problem, Profile, Rate, Vector};

use super::text::{Frame, frames};
use super::values::{Values, rounded};
use crate::emitter::State;
use crate::modes::{Feed, ToolOffset, default_plane, plane_code};
use crate::{Interpreter, Modes, Result, Setup, Source};

/// A program that is still being written has these problems, and they are no fault of a form.
const UNFINISHED: [&str; 6] =
    ["end-required", "end-missing", "nc31-end-missing", "program-empty", "r22-no-program", "gost-no-main-program"];
const STEPS_AT_A_TIME: u32 = 1000;
/// No heading is longer.
const NEAR_LINES: u32 = 200;
/// The bar or block that defaults are made for when the program has none.
const USUAL_STOCK: [Vector; 2] = [Vector::xyz(40.0, 0.0, 80.0), Vector::xyz(100.0, 60.0, 20.0)];

/// A program, and the machine that it is for.
#[derive(Clone, Debug)]
pub struct Job {
    pub source: Source,
    pub dialect: Dialect,
    pub setup: Setup,
    /// A bar's diameter as X and its length as Z, or the sizes of a block.
    pub stock: Option<Vector>,
}

#[derive(Clone, Debug)]
pub(super) struct Site {
    pub modes: Modes,
    /// With the position, the spindle and the tool of this place.
    pub setup: Setup,
    /// As a readout shows it.
    pub at: Vector,
    pub stock: Vector,
    /// The tool has been brought from the start point.
    pub is_near: bool,
    pub is_by_hand: bool,
    /// No frame comes before.
    pub is_opening: bool,
    /// That of the frame before.
    pub last_number: u32,
    /// The figures of the last roughing cycle before this place.
    pub roughing: Option<Values>,
    /// Of the work on a mill, as the last form before this place gave it.
    pub top: f64,
}

pub(super) fn is_unfinished(problem: &Problem) -> bool {
    UNFINISHED.contains(&problem.code)
}

/// An interpreter that has read most of a long program before this line. That is quicker by steps than by frames.
fn short_of(job: &Job, line: u32, cancel: &AtomicBool) -> Interpreter {
    let mut ahead = Interpreter::new(job.source.clone(), job.dialect, job.setup.clone());
    loop {
        let kept = ahead.clone();
        for _ in 0..STEPS_AT_A_TIME {
            let is_sound = ahead.next().is_some_and(|item| !item.is_err_and(|problem| problem.is_error()));
            let emitter = ahead.emitter();
            if !is_sound || emitter.state.ended || emitter.frame.line >= line || cancel.load(Ordering::Relaxed) {
                return kept;
            }
        }
    }
}

impl Site {
    /// When the program first comes to this line, or passes it.
    pub fn before(job: &Job, line: u32, cancel: &AtomicBool) -> Result<Self> {
        let mut interpreter = short_of(job, line, cancel);
        while !cancel.load(Ordering::Relaxed) {
            let (state, is_in_main) = (interpreter.emitter().state.clone(), interpreter.emitter().flow.depth() == 0);
            let outcome = interpreter.transcribe_frame();
            let emitter = interpreter.emitter();
            let (entered, has_ended) = (emitter.frame.line, emitter.state.ended);
            let text_is_over = outcome.as_ref().is_err_and(is_unfinished) || (has_ended && entered == 0);
            if entered == line || (is_in_main && entered > line) || text_is_over {
                let earlier = frames(&job.source, job.dialect, line.saturating_sub(NEAR_LINES).max(1)..line);
                let is_heading = |frame: &Frame| frame.tokens.iter().all(|token| " O".contains(token.letter));
                let is_opening = line <= NEAR_LINES && earlier.iter().all(is_heading);
                let last_number = earlier.last().and_then(|frame| frame.number).unwrap_or(0);
                return Ok(Self { is_opening, last_number, ..Self::of(job, state, emitter.setup.clone()) });
            }
            outcome?;
            if has_ended {
                return Err(forms::not_reached());
            }
        }
        Err(program::check_cancelled())
    }

    /// Manual input goes on from these codes, offsets and feed, where `job.setup` stands.
    pub fn by_hand(job: &Job, codes: &[String], offsets: Offsets, feed: Option<Rate>) -> Self {
        let setup = &job.setup;
        let mut modes = Modes::power_on(job.dialect, &setup.profile);
        // The other codes do not bear on how a frame is read, and some would move.
        let wanted: &[u8] = match (job.dialect, setup.profile.kind) {
            (Dialect::Fanuc, Kind::Lathe) => &[17, 18, 19, 20, 21, 98, 99],
            (Dialect::Gost, _) => &[17, 18, 19, 90, 91, 93, 94, 95],
            _ => &[7, 8, 16, 17, 18, 19, 20, 21, 90, 91, 93, 94, 95],
        };
        for code in codes.iter().filter(|code| wanted.iter().any(|number| **code == format!("G{number}"))) {
            let mut interpreter = Interpreter::manual_input(code, setup.clone(), modes);
            interpreter.by_ref().for_each(drop);
            modes = interpreter.modes();
        }
        (modes.shift, modes.tool_offset) = (setup.shift, ToolOffset::Given(offsets.tool));
        modes.local_shift = offsets.work - setup.tables.shifts[setup.shift].vector();
        modes.feed = feed.and_then(|rate| rate.per_minute(1.0)).map(|it| Feed { millimetres: it, degrees: it });
        let state = Interpreter::manual_input("", setup.clone(), modes).emitter().state.clone();
        Self { is_near: true, is_by_hand: true, ..Self::of(job, state, setup.clone()) }
    }

    fn of(job: &Job, state: State, mut setup: Setup) -> Self {
        let (kind, part) = (setup.profile.kind, state.offsets.to_part(state.position).0);
        let stock = job.stock.unwrap_or(USUAL_STOCK[usize::from(kind == Kind::Mill)]);
        let at = Vector::from_fn(|axis| rounded(kind.readout(axis, part[axis]), 0.001));
        let is_near = (state.slides - job.setup.position).linear_length() > 1.0 && at[Axis::Z] < 15.0;
        (setup.position, setup.spindle, setup.coolant) = (state.slides, state.spindle, state.coolant);
        std::sync::Arc::make_mut(&mut setup.tables).tool = state.tool;
        Self {
            modes: Modes::clone(&state.modes),
            setup,
            at,
            stock,
            is_near,
            is_by_hand: false,
            is_opening: false,
            last_number: 0,
            roughing: None,
            top: 0.0,
        }
    }

    pub fn profile(&self) -> &Profile {
        &self.setup.profile
    }

    pub fn dialect(&self) -> Dialect {
        self.modes.dialect
    }

    pub fn is_lathe(&self) -> bool {
        self.modes.kind == Kind::Lathe
    }

    pub fn rpm(&self) -> f64 {
        self.setup.spindle.rpm_at(self.setup.position)
    }

    /// The nearest size that the dialect writes in its usual way.
    pub fn even(&self, size: f64) -> f64 {
        rounded(size, if self.dialect() == Dialect::Nc31 { self.profile().nc31.unit } else { 0.001 })
    }

    pub fn modal_feed(&self) -> Option<f64> {
        self.modes.feed.map(|feed| feed.millimetres)
    }

    /// The feed in force, unless that is what a thread or a tap has left.
    pub fn usual_feed(&self) -> f64 {
        let (most, usual) = match (self.modes.per_revolution, self.is_lathe()) {
            (true, _) => (0.7, 0.2),
            (false, true) => (f64::MAX, 100.0),
            (false, false) => (f64::MAX, 300.0),
        };
        self.modal_feed().filter(|feed| *feed <= most).unwrap_or(usual)
    }

    /// Where a cycle on the outside of the bar begins: where the tool stands if it was brought there.
    pub fn corner(&self) -> (f64, f64) {
        let (x, z) = (self.at[Axis::X], self.at[Axis::Z]);
        if self.is_near && z >= 0.0 && x >= 10.0 { (x, z) } else { (self.stock[Axis::X] + 2.0, 2.0) }
    }

    /// What a recipe may use beside the fields.
    pub fn constants(&self) -> Values {
        Values::of([
            ("turns", if self.modes.per_revolution { 1.0 } else { self.rpm() }),
            ("relative_r", if self.profile().fanuc.absolute_hole_r { 0.0 } else { 1.0 }),
            ("u_share", if self.profile().gost.diameter_increments { 1.0 } else { 0.5 }),
        ])
    }

    /// Forms write absolute sizes in the machine's own plane, with a plain feed and no compensation.
    pub fn require_plain_modes(&self) -> Result {
        let (modes, codes) = (&self.modes, self.modes.codes());
        let flags = [(modes.incremental, "G91"), (modes.inverse_time, "G93"), (modes.cutter.is_some(), "G41, G42")];
        let plane = (modes.plane != default_plane(modes.kind), plane_code(modes.plane));
        let named =
            ["G16", "G66"].map(|code| (self.dialect() == Dialect::Fanuc && codes.iter().any(|it| it == code), code));
        if let Some((_, code)) = flags.into_iter().chain([plane]).chain(named).find(|(is_on, _)| *is_on) {
            return Err(forms::under_mode(code));
        }
        if self.dialect() == Dialect::Gost && !self.profile().gost.feed_codes.is_empty() {
            return Err(forms::coded_feeds());
        }
        Ok(())
    }
}

//! Which requests are allowed now, and why not. The controller enforces this, and a screen dims its keys by it.

use std::ops::RangeInclusive;

use pult_model::bus::{Action, JOG_STEPS, JogRate, Mode, Overrides, Request};
use pult_model::document::COORDINATES;
use pult_model::problem::{board, hand, logic, machine, restart, run, stream};
use pult_model::profile::logic::Scope;
use pult_model::profile::{Homing, ToolChange};
use pult_model::trial::Repeat;
use pult_model::{Axis, Coolant, Problem, Rotation};

use crate::machine::linear_axes;
use crate::state::{Activity, Job, LinkState, Pause, State};

const LONGEST_INPUT: usize = 256;

pub(crate) type Verdict = Result<(), Problem>;

pub(crate) fn require(condition: bool, problem: impl FnOnce() -> Problem) -> Verdict {
    if condition { Ok(()) } else { Err(problem()) }
}

fn within(value: f64, range: RangeInclusive<f64>) -> Verdict {
    require(range.contains(&value), || machine::out_of_range(*range.start(), *range.end()))
}

fn moves_nothing(mode: Mode) -> bool {
    matches!(mode, Mode::Edit | Mode::Offsets | Mode::Programs | Mode::Diagnostics)
}

impl State {
    /// Why this request would be refused now.
    pub fn refusal(&self, request: &Request) -> Option<Problem> {
        self.allows(request).err()
    }

    fn allows(&self, request: &Request) -> Verdict {
        self.allows_beside_restore(request)?;
        self.passes_access(request)?;
        self.passes_panel_test(request)?;
        if self.leaves_run(request) {
            return self.allows_leaving(request);
        }
        self.passes_locks(request)?;
        match *request {
            Request::Start => self.allows_start(),
            Request::Halt => {
                let moves_on = matches!(self.pause(), None | Some(Pause::FeedHold | Pause::NoFeed | Pause::Door));
                let runs = self.job() == Some(Job::Program) && self.activity != Activity::Checking;
                require(runs && moves_on, run::nothing_to_halt)
            }
            Request::SetTrial(trial) => self.allows_trial(trial),
            Request::SetRepeat(repeat) if repeat != Repeat::Off && self.stream.is_some() => Err(stream::needs_memory()),
            Request::SetRepeat(Repeat::Times(count)) => within(count.into(), 1.0..=Repeat::MOST.into()),
            Request::SetMode(mode) => self.allows_mode(mode),
            Request::FeedOverride(share) => within(share.into(), 0.0..=Overrides::MAX_FEED.into()),
            Request::SpindleOverride(share) => {
                within(share.into(), (*Overrides::SPINDLE.start()).into()..=(*Overrides::SPINDLE.end()).into())
            }
            Request::Arm(action @ Action::Probe(_)) => self.allows_action(action),
            Request::Arm(action) => self.in_manual().and_then(|()| self.allows_action(action)),
            Request::SetJogRate(JogRate::Rapid) => require(self.has_soft_limits(), machine::rapid_needs_limits),
            Request::SetJogStep(Some(step)) => within(step, JOG_STEPS[0]..=JOG_STEPS[JOG_STEPS.len() - 1]),
            Request::SetJogRate(JogRate::Feed) => require(self.hand_feed.is_some(), hand::no_feed),
            Request::JogPress(axis, _) => {
                self.has(axis)?;
                self.takes_manual_keys()?;
                if self.jog_rate == JogRate::Feed { self.jog_feed().map(drop) } else { Ok(()) }
            }
            Request::Wheel(request) => self.allows_wheel(request),
            Request::Manual(request) => self.allows_manual(request),
            Request::SetFeed(feed) => {
                require(self.job().is_none(), machine::job_in_progress)?;
                within(feed, self.hand_feeds())
            }
            Request::Teach(request) => self.allows_teaching(request),
            Request::CheckManualInput if self.keeps_at_enter().is_some() => Ok(()),
            Request::SetPartZero { axis, readout } => {
                self.has(axis)?;
                self.stands_referenced()?;
                within(readout, COORDINATES)
            }
            Request::SetStartPoint | Request::LendPlaces { .. } => self.stands_referenced(),
            Request::Offsets(ref request) => self.allows_offsets(request),
            Request::Unlock => {
                self.is_sound()?;
                self.is_idle()?;
                require(self.is_locked(), machine::not_locked)
            }
            Request::Spindle(Rotation::Stopped) => require(self.job().is_none(), machine::job_in_progress),
            Request::Spindle(rotation) => {
                self.takes_manual_keys()?;
                require(self.spindle.rpm > 0.0, machine::no_speed)?;
                self.allows_turning(rotation, self.spindle.rpm)
            }
            Request::SpindleSpeed(rpm) => {
                require(self.job().is_none(), machine::job_in_progress)?;
                let speeds = self.speed_range();
                within(rpm, speeds.min.max(1.0)..=speeds.max)?;
                self.allows_turning(self.spindle.rotation, rpm)?;
                require(!self.must_stop_for(rpm), logic::shift_needs_stop)
            }
            Request::Coolant(_) => self.takes_manual_keys(),
            Request::Machine(request) => self.allows_machine_key(request),
            Request::CheckManualInput => {
                self.has_input()?;
                self.stands_referenced()
            }
            Request::Search(ref search) => self.allows_search(search),
            Request::SetInputDialect(dialect) => {
                require(crate::set_up::suits(dialect, self.profile.kind), machine::dialect_of_lathes)?;
                self.is_idle()
            }
            Request::ClearHistory => require(!self.history.is_empty(), machine::no_history),
            Request::SelectProgram { .. } => self.is_between_programs(),
            Request::SetBlank(ref blank) => self.allows_blank(blank.as_ref()),
            Request::SkipSimulation(skips) => self.allows_skipping(skips),
            Request::Cutting(request) => self.allows_cutting(request),
            Request::Editor(ref request) => self.allows_editor(request),
            Request::Library(ref request) => self.allows_library(request),
            Request::Transfer(ref request) => self.allows_transfer(request),
            Request::Access(ref request) => self.allows_access(request),
            Request::Backup(ref request) => self.allows_backup(request),
            Request::Diagnostics(ref request) => self.allows_diagnostics(request),
            Request::SetUp(ref request) => self.allows_set_up(request),
            Request::SetDialect(_) => {
                self.is_between_programs()?;
                require(!self.loading, machine::loading)?;
                require(self.program.is_some(), machine::no_program)
            }
            _ => Ok(()),
        }
    }

    fn allows_turning(&self, rotation: Rotation, rpm: f64) -> Verdict {
        let spindle = pult_model::Spindle { rotation, rpm, surface: None, ..self.spindle };
        self.allows_drive(self.drive(&spindle, rpm), self.io.gear)
    }

    fn allows_start(&self) -> Verdict {
        self.is_sound()?;
        self.allows_cycle()?;
        match self.activity {
            Activity::Paused(_, Pause::NoFeed) => return Err(machine::no_feed()),
            Activity::Paused(..) => return require(!self.is_run_out_of_sight(), run::goes_on_in_auto),
            Activity::Running(_) | Activity::Checking => return Err(machine::already_running()),
            _ => self.is_idle()?,
        }
        match self.mode {
            _ if self.is_restarting() => self.allows_stage(),
            _ if self.confirms_tool().is_some() => Ok(()),
            Mode::Search => Err(restart::not_armed()),
            Mode::Auto => {
                self.interrupted.map_or_else(|| self.allows_program(), |left| self.allows_going_on(left.line))
            }
            Mode::Manual | Mode::Offsets => self.allows_action(self.armed.ok_or_else(machine::nothing_to_start)?),
            Mode::Mdi => self.can_run().and_then(|()| self.has_input()),
            Mode::Edit | Mode::Programs | Mode::Diagnostics => Err(machine::nothing_to_start()),
        }
    }

    pub(crate) fn allows_program(&self) -> Verdict {
        let needs_machine = !self.trial.is_simulation();
        if needs_machine {
            self.can_run()?;
            self.io.allows(Scope::Program)?;
            self.records_nothing()?;
        }
        require(!self.loading, machine::loading)?;
        match &self.stream {
            Some(stream) => stream.allows_start()?,
            None => require(self.program.is_some(), machine::no_program).and_then(|()| self.has_no_unsaved_edits())?,
        }
        let has_no_zero = |axis: &Axis| self.tables.shifts.iter().all(|shift| shift.get(*axis).is_none());
        if let Some(axis) = linear_axes(&self.profile).find(has_no_zero).filter(|_| needs_machine) {
            return Err(machine::zero_missing(axis));
        }
        let is_sure = self.checked.as_ref().is_some_and(|checked| !checked.provisional && !self.checking);
        self.first_error().filter(|_| is_sure).map_or_else(|| self.suits_trial(), Err)
    }

    fn allows_mode(&self, mode: Mode) -> Verdict {
        let own = match self.job() {
            Some(Job::Program) if matches!(mode, Mode::Manual | Mode::Mdi) => {
                return require(self.pause().is_some(), run::hold_first);
            }
            // To switch the run to a frame off.
            Some(Job::Program) if mode == Mode::Search && self.pointer.stop_at.is_some() => mode,
            Some(Job::Program) => Mode::Auto,
            Some(Job::ManualInput) => Mode::Mdi,
            Some(Job::Key) => Mode::Manual,
            Some(Job::Restart) if mode == Mode::Auto => mode,
            Some(Job::Restart) => Mode::Search,
            None => mode,
        };
        require(mode == own || moves_nothing(mode), machine::job_in_progress)
    }

    /// The page in view is of something else, so a Start would not be meant for the run.
    pub(crate) fn is_run_out_of_sight(&self) -> bool {
        matches!(self.job(), Some(Job::Program | Job::Restart)) && moves_nothing(self.mode)
    }

    fn allows_action(&self, action: Action) -> Verdict {
        self.is_sound()?;
        self.is_idle()?;
        match action {
            Action::Reference if self.profile.homing == Homing::ByHand => require(!self.is_locked(), machine::locked),
            // Homing runs the board's start-up lines, which may switch either off unseen.
            Action::Reference => {
                require(!self.spindle.turns() && self.coolant == Coolant::default(), machine::outputs_on)
            }
            Action::GoToStartPoint => {
                self.can_run()?;
                require(self.tables.start_point.is_some(), machine::no_start_point)
            }
            Action::Move { axis, to, way } => self.can_run().and_then(|()| self.hand_move(axis, to, way).map(drop)),
            Action::Probe(cycle) => self.allows_probing(cycle),
            Action::ChangeTool(tool) => {
                within(tool.into(), 1.0..=self.profile.tools.count.into())?;
                match self.profile.tools.change {
                    ToolChange::Manual => require(!self.spindle.turns(), machine::spindle_turns),
                    ToolChange::Automatic => self.can_run().and_then(|()| self.io.allows(Scope::Tool)),
                }
            }
        }
    }

    /// No alarm, a board that answers, a shut door, and no interlock against motion.
    fn is_sound(&self) -> Verdict {
        match (&self.alarm, &self.link) {
            (Some(problem), _) | (None, LinkState::Down(problem)) => Err(problem.clone()),
            _ if self.emergency_stop => Err(board::emergency_stop()),
            _ => require(!self.door_open, machine::door_open).and_then(|()| self.io.allows(Scope::Motion)),
        }
    }

    pub(crate) fn is_idle(&self) -> Verdict {
        self.set_up.leaves_board_free()?;
        require(self.job().is_none(), machine::job_in_progress)?;
        require(self.activity == Activity::Idle, machine::busy)
    }

    pub fn is_between_programs(&self) -> Verdict {
        require(self.job().is_none(), machine::job_in_progress)?;
        self.interrupted.map_or(Ok(()), |left| Err(run::off_contour(left.line)))
    }

    fn in_manual(&self) -> Verdict {
        require(self.mode == Mode::Manual, machine::wrong_mode)
    }

    pub(crate) fn can_run(&self) -> Verdict {
        self.passed_self_test()?;
        require(self.referenced, machine::not_referenced)?;
        require(!self.is_locked(), machine::locked)
    }

    pub(crate) fn stands_referenced(&self) -> Verdict {
        self.is_sound()?;
        self.is_idle()?;
        require(self.referenced, machine::not_referenced)
    }

    fn takes_manual_keys(&self) -> Verdict {
        self.in_manual()?;
        self.is_sound()?;
        if self.activity != Activity::Jogging {
            self.is_idle()?;
        }
        require(!self.is_locked(), machine::locked)
    }

    fn has(&self, axis: Axis) -> Verdict {
        require(self.profile.has_axis(axis), || machine::no_such_axis(axis))
    }

    fn has_input(&self) -> Verdict {
        require(!self.manual_input.trim().is_empty(), machine::empty_input)?;
        require(self.manual_input.chars().count() <= LONGEST_INPUT, || machine::input_too_long(LONGEST_INPUT))
    }
}

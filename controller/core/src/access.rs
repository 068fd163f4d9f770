//! Which level is open, and which level each request needs. `docs/access.md` describes it.

use pult_model::access::{AccessRequest, Level, Pin};
use pult_model::backup::BackupRequest;
use pult_model::bus::{Action, Mode, Request};
use pult_model::cutting::{CuttingRequest, Switch};
use pult_model::diagnostics::DiagnosticsRequest;
use pult_model::edit::{EditorRequest, LibraryRequest};
use pult_model::manual::ManualRequest;
use pult_model::offsets::{Cell, Column, Edit, OffsetsRequest, Row};
use pult_model::problem::access;
use pult_model::profile::ToolChange;
use pult_model::teach::TeachRequest;
use pult_model::transfer::TransferRequest;
use pult_model::{Problem, Rotation};

use crate::offsets::{Difference, UNSEEN_MM};
use crate::rules::{Verdict, require};
use crate::state::State;

/// That an operator may enter.
const MOST_WEAR_MM: f64 = 1.0;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Access {
    /// By [`Level`].
    pub has_pin: [bool; 3],
    /// The level whose PIN was entered.
    pub signed_in: Option<Level>,
    pub is_memory_locked: bool,
    /// The level that can unlock it.
    pub panel_lock: Option<Level>,
    /// Until the next PIN may be tried.
    pub(crate) seconds_to_wait: u64,
    pub(crate) is_checking: bool,
    /// The client was started from a shell, which has the files anyway.
    pub(crate) is_waived: bool,
}

/// What a request does, as far as levels and locks care.
#[derive(Clone, Copy, PartialEq)]
enum Need {
    Nothing,
    Level(Level),
    Memory,
    AllData,
}

impl State {
    /// By a PIN or by a key switch.
    pub fn is_guarded(&self, level: Level) -> bool {
        self.access.has_pin[level as usize] || self.profile.logic.access.keys[level as usize].is_some()
    }

    /// The highest that is open: a level with no guard of its own opens with the one below it.
    pub fn level(&self) -> Option<Level> {
        let proved = self.access.signed_in.max(self.io.key_level);
        let above = Level::ALL.into_iter().filter(|level| Some(*level) > proved);
        above.take_while(|level| self.access.is_waived || !self.is_guarded(*level)).last().or(proved)
    }

    pub fn opens(&self, level: Level) -> bool {
        self.level() >= Some(level)
    }

    /// The level whose PIN or key opens this one.
    pub fn guard_of(&self, level: Level) -> Level {
        Level::ALL.into_iter().rfind(|own| *own <= level && self.is_guarded(*own)).unwrap_or(level)
    }

    pub fn needs_level(&self, level: Level) -> Verdict {
        require(self.opens(level), || access::needs_level(self.guard_of(level).name()))
    }

    /// Why no program can be changed.
    pub fn memory_refusal(&self) -> Option<Problem> {
        let lock = || self.access.is_memory_locked.then(access::memory_locked);
        self.lock_out().or_else(lock).or_else(|| self.needs_level(Level::Setter).err())
    }

    /// Wear with no limit would be a way round the guard on a tool's size.
    pub(crate) fn allows_wear(&self, differences: &[Difference]) -> Verdict {
        let grows_large = |difference: &Difference| {
            let [old, new] = difference.figures().map(f64::abs);
            is_wear(&difference.cell) && new > old.max(MOST_WEAR_MM) + UNSEEN_MM
        };
        require(self.opens(Level::Setter) || !differences.iter().any(grows_large), || access::much_wear(MOST_WEAR_MM))
    }

    /// A program cannot go on past a change by hand until its tool is measured.
    fn measures_tool_put_in(&self, edit: &Edit) -> bool {
        let is_in = matches!(edit, Edit::Touch(cell, _) if cell.row == Row::Tool(self.tables.tool));
        is_in && self.interrupted.is_some() && self.profile.tools.change == ToolChange::Manual
    }

    /// Why nothing but the stop keys works.
    pub(crate) fn lock_out(&self) -> Option<Problem> {
        self.access.panel_lock.map(|_| access::panel_locked()).or_else(|| self.needs_level(Level::Operator).err())
    }

    pub(crate) fn passes_access(&self, request: &Request) -> Verdict {
        let need = self.need_of(request);
        match (need, self.lock_out()) {
            (Need::Nothing, _) => Ok(()),
            (_, Some(lock_out)) => Err(lock_out),
            (Need::Level(level), None) => self.needs_level(level),
            (Need::Memory, None) => self.memory_refusal().map_or(Ok(()), Err),
            (Need::AllData, None) => {
                self.needs_level(Level::Service)?;
                require(!self.access.is_memory_locked, access::memory_locked)
            }
        }
    }

    /// Every request is named, so that a new one cannot pass for the operator's unseen.
    fn need_of(&self, request: &Request) -> Need {
        use Request::*;
        let [operator, setter, service] = Level::ALL.map(Need::Level);
        match request {
            FeedHold | Halt | Reset | Spindle(Rotation::Stopped) | JogRelease | Disarm => Need::Nothing,
            Manual(ManualRequest::Rapid(false)) | Access(_) | Warn(_) | SetLanguage(_) | SetTheme(_) => Need::Nothing,
            // A screen asks for these by itself.
            ListPrograms | Library(LibraryRequest::Sketch(_)) | ManualInput(_) => Need::Nothing,
            Editor(EditorRequest::Try(_)) | Offsets(OffsetsRequest::ListFiles) => Need::Nothing,
            Diagnostics(DiagnosticsRequest::Look(_) | DiagnosticsRequest::Service(false)) => Need::Nothing,

            Editor(EditorRequest::Open(_) | EditorRequest::Move(_)) => operator,
            // No program runs while it is on.
            Teach(TeachRequest::Record(false)) => operator,
            Editor(_) | Library(_) | Teach(_) | SetDialect(_) | Diagnostics(DiagnosticsRequest::TakeSample(_)) => {
                Need::Memory
            }
            Transfer(TransferRequest::Import { .. } | TransferRequest::Receive(_)) => Need::Memory,
            Transfer(_) => operator,
            SetBlank(_) => Need::Memory,
            Cutting(CuttingRequest::Renew(_) | CuttingRequest::Switch(Switch::Monitor, true)) => operator,
            SkipSimulation(false) => operator,
            // They take a guard away, or change how a program cuts.
            SkipSimulation(true) | Cutting(_) => setter,
            Backup(BackupRequest::Restore(_) | BackupRequest::FactoryReset) => Need::AllData,
            Backup(BackupRequest::Erase(_)) | Diagnostics(DiagnosticsRequest::Service(true)) => service,

            Offsets(OffsetsRequest::Change { edit, .. }) if is_of_wear(edit) || self.measures_tool_put_in(edit) => {
                operator
            }
            Offsets(OffsetsRequest::Change { .. }) | SetPartZero { .. } | SetStartPoint | LendPlaces { .. } => setter,
            // A block can write to the tables.
            Start if self.mode == Mode::Mdi && self.job() != Some(crate::Job::ManualInput) => setter,
            CheckManualInput if self.keeps_at_enter().is_some() => Need::Memory,
            CheckManualInput | ClearHistory | Arm(Action::Probe(_)) => setter,

            Start | Acknowledge | SetMode(_) | SetOption(..) | SetTrial(_) | SetRepeat(_) | AcceptGroove => operator,
            FeedOverride(_) | RapidOverride(_) | SpindleOverride(_) | Arm(_) | SetJogRate(_) | SetJogStep(_) => {
                operator
            }
            JogPress(..) | JogRenew | Wheel(_) | Manual(_) | Unlock | Spindle(_) | SpindleSpeed(_) => operator,
            Coolant(_) | Machine(_) | SetFeed(_) | SetInputDialect(_) | Search(_) | SelectProgram { .. } => operator,
            // What they change is refused until the service level is switched on.
            Offsets(_) | Backup(BackupRequest::Make) | Diagnostics(_) | SetUp(_) => operator,
        }
    }

    pub(crate) fn allows_access(&self, request: &AccessRequest) -> Verdict {
        let is_free = || require(!self.access.is_checking, access::checking);
        let is_pin =
            |pin: &Pin| require(pin.is_well_formed(), || access::bad_pin(*Pin::DIGITS.start(), *Pin::DIGITS.end()));
        match request {
            AccessRequest::SignIn(pin) => self.takes_pin().and_then(|()| is_pin(pin)),
            AccessRequest::SignOut => require(self.access.signed_in.is_some(), access::nobody_signed_in),
            AccessRequest::SetPin(_, pin) => {
                self.lock_out().map_or(Ok(()), Err)?;
                self.needs_level(Level::Service)?;
                is_free().and_then(|()| pin.as_ref().map_or(Ok(()), is_pin))
            }
            AccessRequest::LockMemory(on) => {
                self.lock_out().map_or(Ok(()), Err)?;
                self.needs_level(if *on { Level::Operator } else { Level::Setter })
            }
            AccessRequest::LockPanel(true) => self.lock_out().map_or(Ok(()), Err),
            AccessRequest::LockPanel(false) => self.needs_level(self.access.panel_lock.unwrap_or_default()),
        }
    }

    pub fn takes_pin(&self) -> Verdict {
        let access = &self.access;
        require(access.has_pin.contains(&true), access::no_pins)?;
        require(!access.is_checking, access::checking)?;
        require(access.seconds_to_wait == 0, || access::must_wait(access.seconds_to_wait))
    }
}

fn is_wear(cell: &Cell) -> bool {
    matches!(cell.column, Column::Wear(_) | Column::RadiusWear)
}

fn is_of_wear(edit: &Edit) -> bool {
    matches!(edit, Edit::Correct { .. }) || matches!(edit, Edit::Set(cell, _) | Edit::Add(cell, _) if is_wear(cell))
}

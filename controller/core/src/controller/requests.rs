//! Carries out the requests that the rules allow.

use std::sync::Arc;

use pult_boards::grbl::Line;
use pult_model::bus::{JogRate, Mode, Request};
use pult_model::edit::{EditorRequest, LibraryRequest};
use pult_model::manual::{ManualRequest, WheelRequest};
use pult_model::problem::machine;
use pult_model::teach::TeachRequest;
use pult_model::trial::{Repeat, Trial};
use pult_model::{Coolant, Problem};

use super::{Controller, DiskWork, Effect, Task};
use crate::state::{Job, LinkState, Pause};

impl Controller {
    pub(super) fn on_request(&mut self, request: Request) -> Result<(), Problem> {
        let action = self.action_record(&request);
        let answer = match self.state.refusal(&request) {
            Some(problem) => Err(problem),
            None => {
                if self.state.leaves_run(&request) {
                    self.leave_run();
                }
                self.obey(request)
            }
        };
        if let Some(action) = action.filter(|_| answer.is_ok()) {
            self.keep_record(action);
        }
        if let Err(problem) = &answer {
            // Any other key than the one held is a second finger.
            self.jog.release(self.now);
            self.show_refusal(problem.clone());
        }
        answer
    }

    fn obey(&mut self, request: Request) -> Result<(), Problem> {
        if moves_on(&request) {
            self.doorkeeper.last_key = self.now;
            (self.state.notice, self.notice_ends) = (None, None);
        }
        match request {
            Request::Start => return self.start(),
            Request::FeedHold => self.hold(),
            Request::Halt => {
                if let Task::Run(run) = &mut self.task {
                    run.halt();
                }
            }
            Request::Reset => self.reset(),
            Request::SetTrial(trial) => {
                let clearance = if trial.takes_clearance() { trial.clearance } else { 0.0 };
                (self.state.trial, self.state.armed) = (Trial { clearance, ..trial }, None);
                self.give_up_restart();
            }
            Request::SetRepeat(repeat) => {
                self.state.repeat = repeat;
                if repeat != Repeat::Off {
                    self.state.parts = 0;
                    self.save_recent();
                }
            }
            Request::AcceptGroove => return self.accept_groove(),
            Request::Acknowledge => {
                self.state.alarm = None;
                self.restore_drives();
            }
            Request::SetMode(mode) => self.set_mode(mode),
            Request::SetOption(option, on) => {
                self.state.options.set(option, on);
                if let Task::Run(run) = &mut self.task {
                    run.set_option(option, on);
                }
            }
            Request::FeedOverride(share) => {
                if self.state.jog_rate == JogRate::Feed {
                    self.jog.cancel(self.now);
                }
                self.state.overrides.feed = share;
            }
            Request::RapidOverride(share) => self.state.overrides.rapid = share,
            Request::SpindleOverride(share) => self.state.overrides.spindle = share,

            Request::Arm(action) => self.state.armed = Some(action),
            Request::Disarm => self.state.armed = None,
            Request::SetJogRate(rate) => {
                self.jog.cancel(self.now);
                self.state.jog_rate = rate;
            }
            Request::SetJogStep(step) => {
                self.jog.cancel(self.now);
                (self.state.jog_step, self.state.wheel.jogs) = (step, false);
            }
            Request::JogPress(axis, direction) => {
                self.state.armed = None;
                return self.press_jog(axis, direction);
            }
            Request::JogRenew => self.jog.renew(self.now, self.lease),
            Request::JogRelease => self.jog.release(self.now),
            Request::Wheel(request) => return self.obey_wheel(request),
            Request::Manual(request) => return self.obey_manual(request),
            Request::Warn(problem) => {
                self.notify(problem.clone());
                self.show_refusal(problem);
            }
            Request::SetPartZero { axis, readout } => return self.set_part_zero(axis, readout),
            Request::LendPlaces { zero, start_point } => self.lend_places(zero, start_point),
            Request::SetStartPoint => return self.set_start_point(),
            Request::Offsets(request) => return self.obey_offsets(request),
            Request::Unlock => {
                self.link.send(Line::Unlock).ok_or_else(machine::busy)?;
            }
            Request::Spindle(rotation) => self.set_spindle(rotation, self.state.spindle.rpm),
            Request::SpindleSpeed(rpm) => self.set_spindle(self.state.spindle.rotation, rpm),
            Request::Coolant(flood) => self.outputs.choose_coolant(Coolant { flood, mist: false }),
            Request::Machine(request) => return self.obey_machine_key(request),

            Request::SetFeed(feed) => self.set_hand_feed(feed),
            Request::Teach(request) => self.teach(request),
            Request::CheckManualInput if self.state.keeps_at_enter().is_some() => self.teach(TeachRequest::Keep),
            Request::ManualInput(text) => self.state.manual_input = text,
            Request::CheckManualInput => {
                let notice =
                    self.check_input(&self.input_setup())?.into_iter().next().unwrap_or_else(machine::run_input);
                self.notify(notice);
            }
            Request::SetInputDialect(dialect) => self.set_input_dialect(dialect),
            Request::ClearHistory => {
                self.state.history = Arc::default();
                self.save_recent();
            }

            Request::Search(search) => return self.search(search),
            Request::SelectProgram { path, dialect } => self.select(path, dialect),
            Request::SetDialect(dialect) => self.set_dialect(dialect),
            Request::SetBlank(blank) => self.set_blank(blank),
            Request::SkipSimulation(skips) => self.skip_simulation(skips),
            Request::Cutting(request) => self.obey_cutting(request),
            Request::ListPrograms => self.effects.push(Effect::Disk(DiskWork::List)),
            Request::Library(request) => self.on_library(request),
            Request::Editor(request) => self.on_editor(request),
            Request::Transfer(request) => self.obey_transfer(request),
            Request::Access(request) => self.obey_access(request),
            Request::Backup(request) => return self.obey_backup(request),
            Request::Diagnostics(request) => self.obey_diagnostics(request),
            Request::SetUp(request) => return self.obey_set_up(request),
            Request::SetLanguage(language) => {
                self.state.settings.language = Some(language);
                self.save_settings();
            }
            Request::SetTheme(theme) => {
                self.state.settings.theme = Some(theme);
                self.save_settings();
            }
        }
        Ok(())
    }

    pub(super) fn save_settings(&mut self) {
        self.effects.push(Effect::Disk(DiskWork::SaveSettings(self.state.settings.clone())));
    }

    fn start(&mut self) -> Result<(), Problem> {
        if let Some(tool) =
            self.state.confirms_tool().filter(|_| matches!(self.task, Task::None | Task::Stopping { .. }))
        {
            self.take_tool(tool);
            self.show_modes();
            return Ok(());
        }
        match (&mut self.task, self.state.armed.take()) {
            (Task::Run(run), _) => run.resume(),
            _ if self.state.is_restarting() => return self.start_stage(),
            (_, Some(action)) => return self.start_action(action),
            _ if self.state.mode == Mode::Mdi => return self.start_input(),
            _ if self.state.interrupted.is_some() => return self.start_stage(),
            _ if self.state.stream.is_some() => self.start_stream(),
            _ => self.check_and_start(),
        }
        Ok(())
    }

    pub(super) fn hold(&mut self) {
        // A wheel that is still turning must not undo the stop.
        (self.state.armed, self.state.wheel.jogs) = (None, false);
        self.jog.cancel(self.now);
        match &mut self.task {
            Task::Run(run) => run.hold(&mut self.link),
            Task::Starting => self.task = Task::None,
            Task::Homing(_) => {
                self.stop();
                self.notify(machine::homing_stopped());
            }
            Task::None | Task::Stopping { .. } => {}
        }
    }

    fn reset(&mut self) {
        (self.state.alarm, self.state.armed, self.state.wheel.jogs) = (None, None, false);
        let is_off_board =
            matches!(self.task, Task::None | Task::Starting | Task::Run(_)) && self.task.on_board().is_none();
        let has_nothing_to_stop = is_off_board && !self.jog.is_active() && self.outputs.are_off();
        match self.state.link {
            LinkState::Down(_) => self.link.wake(),
            // grblHAL takes neither an unlock nor a homing after some alarms until it is reset.
            LinkState::Up { locked: false, .. } if has_nothing_to_stop => self.task = Task::None,
            LinkState::Up { .. } => self.stop(),
        }
        self.machinery.halt();
        self.restore_drives();
        self.give_up_restart();
        self.drop_interruption();
        self.restore_modes();
        self.rewind();
    }

    fn set_mode(&mut self, mode: Mode) {
        self.jog.cancel(self.now);
        (self.state.mode, self.state.armed) = (mode, None);
        self.show_codes_of_stop();
        match mode {
            Mode::Auto | Mode::Search => self.refresh_program(),
            Mode::Edit => self.enter_editor(),
            Mode::Programs => self.effects.push(Effect::Disk(DiskWork::List)),
            // A feed override that is raised from zero must not move the axes under the manual keys.
            Mode::Manual | Mode::Mdi
                if self.state.pause() == Some(Pause::NoFeed) && self.state.job() == Some(Job::Program) =>
            {
                self.hold()
            }
            Mode::Manual | Mode::Mdi | Mode::Offsets | Mode::Diagnostics => {}
        }
    }
}

/// Whether the operator has gone on to something else, so that the last notice has had its time.
fn moves_on(request: &Request) -> bool {
    use Request::*;
    !matches!(request, JogRenew | JogRelease | ListPrograms | SetLanguage(_) | SetTheme(_) | Disarm)
        && !matches!(request, Wheel(WheelRequest::Turn(_)) | Manual(ManualRequest::Rapid(_)))
        && !matches!(request, Diagnostics(pult_model::diagnostics::DiagnosticsRequest::Look(_)))
        && !matches!(request, Library(LibraryRequest::Sketch(_)) | Editor(EditorRequest::Try(None)))
}

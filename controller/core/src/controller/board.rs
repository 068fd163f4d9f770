//! What the controller makes of the board: its link, its reports, its alarms, and stopping it.

use std::sync::Arc;

use pult_boards::WireEvent;
use pult_boards::grbl::{self, Alarm, BoardState, Line, Refusal, Status};
use pult_model::bus::JogRate;
use pult_model::problem::{board, machine};
use pult_model::profile::Firmware;
use pult_model::{Axis, Coolant, MachinePoint, Place, Problem, Rotation, Vector};
use pult_nc::Modes;

use super::{Controller, Effect, Event, Task};
use crate::jog::Jog;
use crate::run::off_target;
use crate::state::{Job, LinkState};

/// A report may be older than the end of a move.
const STRAY_REPORTS: u8 = 4;

impl Controller {
    pub(super) fn on_wire(&mut self, event: WireEvent) {
        match event {
            WireEvent::Opened => {
                self.lose_link(board::connecting());
                self.link.wire_opened(self.now);
            }
            WireEvent::Bytes(bytes) => self.link.receive(self.now, &bytes),
            WireEvent::Down(problem) => {
                self.lose_link(problem);
                self.link.wire_closed();
            }
        }
        self.on_link_events();
    }

    pub(super) fn on_link_events(&mut self) {
        while let Some(event) = self.link.next_event() {
            match event {
                grbl::Event::Connected => self.on_connected(),
                grbl::Event::Unusable(problem) => self.lose_link(problem),
                grbl::Event::Silent => self.lose_link(board::silent()),
                grbl::Event::Restarted => {
                    self.raise(board::restarted());
                    self.lose_link(board::connecting());
                }
                grbl::Event::Report => {
                    if let Some(status) = self.link.status().cloned() {
                        self.on_report(&status);
                    }
                }
                grbl::Event::Probed(touched) => {
                    if let Task::Run(run) = &mut self.task {
                        run.on_probed(touched);
                    }
                }
                grbl::Event::Refused { error } => self.on_refused(error),
                grbl::Event::Alarm(alarm) => self.on_alarm(alarm),
            }
        }
    }

    fn on_connected(&mut self) {
        let (Some(info), Some(status)) = (self.link.info(), self.link.status()) else {
            return;
        };
        self.state.link = LinkState::Up { board: info.title(), locked: status.state == BoardState::Alarm };
        self.state.profile = Arc::new(self.machine.profile_with(info, None));
    }

    fn on_report(&mut self, status: &Status) {
        let LinkState::Up { locked, .. } = &mut self.state.link else {
            return;
        };
        let was_locked = std::mem::replace(locked, status.state == BoardState::Alarm);
        let became_locked = *locked && !was_locked;
        self.locate(status);
        if status.emergency_stop {
            return self.on_emergency_stop();
        }
        let grain = self.grain();
        match &mut self.task {
            Task::Stopping { .. } => {}
            Task::Homing(barrier) => barrier.on_report(status.state),
            _ if became_locked => {
                self.forget_reference();
                self.fault(board::unexpected_state());
            }
            Task::Run(run) if !run.trial().is_simulation() => {
                // Joined cuts stray by their tolerance, and the chords of their arcs by as much again.
                let tolerance = 2.0 * (grain.length() + self.state.profile.motion.join_tolerance);
                run.on_report(status, &mut self.link, tolerance, self.state.spindle_rpm)
            }
            Task::None | Task::Starting | Task::Run(_) => self.watch_idle_board(status),
        }
    }

    /// Plain grbl only resets as the button goes down, and would then go on stepping into drives with no power.
    fn on_emergency_stop(&mut self) {
        self.raise_emergency_stop();
        if !matches!(self.task, Task::None) || self.jog.is_active() || self.outputs.are_wanted() {
            self.stop();
        }
    }

    /// Other alarms only follow from it.
    pub(super) fn raise_emergency_stop(&mut self) {
        let alarm = board::emergency_stop();
        let place = self.state.alarm.take_if(|earlier| earlier.code != alarm.code).and_then(|earlier| earlier.place);
        self.forget_reference();
        self.raise(Problem { place, ..alarm });
    }

    /// How far a reported position may lie from the one commanded.
    fn grain(&self) -> Vector {
        let board = self.link.info();
        Vector::from_fn(|axis| board.filter(|_| self.state.profile.has_axis(axis)).map_or(0.0, |it| it.grain(axis)))
    }

    pub(super) fn locate(&mut self, status: &Status) {
        let (grain, commanded, reported) = (self.grain(), self.commanded, status.position);
        let (before, is_running) = (std::mem::replace(&mut self.reported, reported), self.task.on_board().is_some());
        // Outside a run, an axis that has moved is where the board says.
        let is_there = |axis| {
            (reported[axis] - commanded[axis]).abs() <= grain[axis] && (is_running || reported[axis] == before[axis])
        };
        let position =
            MachinePoint(Vector::from_fn(|axis| if is_there(axis) { commanded[axis] } else { reported[axis] }));
        if !is_running {
            self.commanded = position;
        }
        self.follow_cut(before, reported);
        let state = &mut self.state;
        state.position = Some(position);
        state.probe_closed = status.probe_closed;
        state.at_switch = status.at_switch;
        state.pins.clone_from(&status.pins);
        // grblHAL's figure can stay above zero at rest.
        let moves =
            matches!(status.state, BoardState::Run | BoardState::Jog | BoardState::Braking | BoardState::Homing);
        state.actual_feed = if moves { status.feed } else { 0.0 };
        state.moving = Axis::ALL.map(|axis| moves && reported[axis] != before[axis]);
        self.show_guards();
    }

    fn watch_idle_board(&mut self, status: &Status) {
        use BoardState::*;
        self.jog.on_report(status.state);
        let strays = matches!(status.state, Run | Jog | Homing) && !self.jog.holds_board();
        self.stray_reports = if strays { self.stray_reports + 1 } else { 0 };
        match status.state {
            _ if self.stray_reports >= STRAY_REPORTS => self.fault(board::unexpected_state()),
            DoorOpen | Braking => self.jog.cancel(self.now),
            // Resuming would restart the spindle unasked, so only a reset frees the board.
            Held | DoorClosed | Other => {
                if !self.outputs.are_off() {
                    self.notify(if status.state == DoorClosed {
                        machine::stopped_by_door()
                    } else {
                        machine::held_by_board()
                    });
                }
                self.stop();
            }
            _ => {}
        }
    }

    fn on_refused(&mut self, error: u32) {
        let firmware = self.link.info().map_or(Firmware::Grbl, |info| info.firmware);
        let refusal = Refusal { firmware, number: error };
        if self.jog.holds_board() {
            self.jog.cancel(self.now);
            self.link.send(Line::Blank);
            self.notify(refusal.of_jog());
        } else {
            self.fault(refusal.of_line());
        }
    }

    fn on_alarm(&mut self, alarm: Alarm) {
        if !alarm.keeps_position() {
            self.forget_reference();
        }
        let we_stopped_homing =
            matches!(self.task, Task::Stopping { was_homing: true, .. }) && alarm.is_aborted_homing();
        let is_at_rest = matches!(self.task, Task::None) && !self.jog.is_active();
        if we_stopped_homing || (alarm.asks_for_homing() && !matches!(self.task, Task::Run(_))) {
            return;
        }
        // A report may tell of the alarm before the board has named it.
        self.state.alarm.take_if(|earlier| earlier.code == board::unexpected_state().code);
        self.raise(alarm.problem());
        // Some alarms come again after every reset.
        if !(is_at_rest && self.state.is_locked()) {
            self.stop();
        }
    }

    /// Latches the first alarm: later ones follow from it.
    pub(super) fn raise(&mut self, mut problem: Problem) {
        if self.state.alarm.is_some() {
            return;
        }
        if let Task::Run(run) = &self.task
            && run.job == Job::Program
        {
            problem.place.get_or_insert(Place { line: run.line(), column: 1 });
        }
        (self.state.alarm, self.state.notice, self.state.armed) = (Some(problem.clone()), None, None);
        self.effects.push(Effect::Event(Event::Alarm(problem)));
    }

    pub(super) fn fault(&mut self, problem: Problem) {
        if problem.code == board::off_target('X', 0.0).code {
            self.forget_reference();
        }
        self.raise(problem);
        self.stop();
    }

    pub(super) fn forget_reference(&mut self) {
        (self.state.referenced, self.home) = (false, None);
        self.state.offset_desk.probed = None;
        self.drop_interruption();
        self.witness.loses_sight();
        if self.state.jog_rate == JogRate::Rapid {
            self.state.jog_rate = JogRate::Medium;
        }
    }

    /// Brakes, and then resets the board, which stops the spindle after the feed.
    pub(super) fn stop(&mut self) {
        self.link.stop();
        // A jog may be waiting for the reset that frees a held board.
        self.jog = Jog::default();
        if !matches!(self.task, Task::Stopping { .. }) {
            let was_homing = matches!(self.task, Task::Homing(_));
            self.drop_work();
            self.task = Task::Stopping { rest: None, was_homing };
        }
    }

    fn drop_work(&mut self) {
        if self.state.actual_feed > 0.0 || self.task.on_board().is_some() || self.jog.is_active() {
            self.machinery.spindle.linger(self.now);
        }
        self.machinery.halt();
        if matches!(self.task, Task::Run(_)) {
            self.restore_modes();
        }
        (self.task, self.jog, self.stray_reports) = (Task::None, Jog::default(), 0);
        self.outputs.board_was_reset(self.now, self.state.profile.spindle.spin_up);
        let state = &mut self.state;
        (state.spindle.rotation, state.spindle.surface) = (Rotation::Stopped, None);
        (state.spindle_rpm, state.coolant, state.armed) = (0.0, Coolant::default(), None);
    }

    pub(super) fn restore_modes(&mut self) {
        self.modes = Modes::power_on(self.state.profile.dialect, &self.state.profile);
        self.show_modes();
    }

    /// Ends a stop once the board is back, and checks that the reset has kept the position.
    pub(super) fn follow_stop(&mut self) {
        let (Task::Stopping { rest, .. }, Some(status)) = (&mut self.task, self.link.status().cloned()) else {
            return;
        };
        if !self.link.is_ready() {
            *rest = Some(status.position);
            return self.locate(&status);
        }
        let has_moved = rest.is_some_and(|rest| off_target(&self.link, &self.state, rest).is_some());
        self.task = Task::None;
        if self.state.referenced && (has_moved || (self.state.is_locked() && self.state.alarm.is_none())) {
            self.forget_reference();
            self.raise(machine::position_lost());
            self.jog = Jog::default();
        }
    }

    fn lose_link(&mut self, problem: Problem) {
        if matches!(self.state.link, LinkState::Up { .. }) {
            let was_at_work = !matches!(self.task, Task::None) || self.jog.is_active() || !self.outputs.are_off();
            if was_at_work && problem.is_error() {
                self.raise(problem.clone());
            }
            self.drop_work();
            self.forget_reference();
            self.machinery.field.forget(None);
            let state = &mut self.state;
            (state.position, state.at_switch, state.notice) = (None, None, None);
            state.actual_feed = 0.0;
            self.show_guards();
        }
        self.state.link = LinkState::Down(problem);
    }
}

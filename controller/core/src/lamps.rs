//! The lamps of the panel.

use pult_model::bus::RunOption;
use pult_model::problem::{board, logic};
pub use pult_model::profile::logic::LampClass;
use pult_model::profile::logic::{Scope, UserLamp};

use crate::state::{Activity, LinkState, Pause, State};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lamp {
    pub id: &'static str,
    pub class: LampClass,
    pub lit: bool,
}

impl State {
    /// Every lamp, always in the same order.
    pub fn lamps(&self) -> Vec<Lamp> {
        use LampClass::{Alarm, State, Warning};
        let linked = matches!(self.link, LinkState::Up { .. });
        let pause = self.pause();
        let at_limit = self.alarm.as_ref().is_some_and(|alarm| alarm.code == board::hard_limit(0).code);
        let lamps = [
            ("lamp-power", State, linked),
            ("lamp-nc-ready", State, self.passed_self_test().is_ok()),
            ("lamp-referenced", State, self.referenced),
            (
                "lamp-ready",
                State,
                linked && self.referenced && self.alarm.is_none() && self.io.allows(Scope::Motion).is_ok(),
            ),
            ("lamp-running", State, matches!(self.activity, Activity::Running(_) | Activity::Referencing)),
            ("lamp-dwell", State, self.progress.dwell.is_some()),
            ("lamp-frame-stop", State, pause == Some(Pause::SingleFrame)),
            ("lamp-optional-stop", State, self.options.is_on(RunOption::OptionalStop)),
            ("lamp-skip", State, self.options.is_on(RunOption::Skip)),
            ("lamp-stop-at", State, self.pointer.stop_at.is_some()),
            ("lamp-teach", State, self.teaching.is_some()),
            ("lamp-end", State, self.progress.done),
            ("lamp-feed-hold", Warning, matches!(pause, Some(Pause::FeedHold | Pause::NoFeed | Pause::Door))),
            (
                "lamp-program-stop",
                Warning,
                matches!(pause, Some(Pause::ProgramStop | Pause::OptionalStop | Pause::Halted)),
            ),
            ("lamp-suspended", Warning, self.interrupted.is_some()),
            ("lamp-trial", Warning, self.trial.is_on()),
            ("lamp-service", Warning, self.at_service_level().is_ok()),
            ("lamp-restart", Warning, self.pointer.stages_done.is_some()),
            ("lamp-memory-full", Warning, self.backups.unsaved.is_some()),
            ("lamp-no-soft-limits", Warning, self.referenced && !self.has_soft_limits()),
            ("lamp-limit", Alarm, at_limit || (self.at_switch.is_some() && self.activity != Activity::Referencing)),
            ("lamp-machine-fault", Alarm, self.alarm.is_some()),
        ];
        lamps.into_iter().chain(self.lamps_of_sensors()).map(|(id, class, lit)| Lamp { id, class, lit }).collect()
    }

    /// A lamp whose sensor the machine lacks is left out, not shown as healthy.
    fn lamps_of_sensors(&self) -> impl Iterator<Item = (&'static str, LampClass, bool)> {
        use LampClass::{Alarm, State, Warning};
        let (fitted, io) = (&self.profile.logic, &self.io);
        let is_raised = |problem: pult_model::Problem| self.alarm.as_ref().is_some_and(|it| it.code == problem.code);
        let drive_has_failed =
            [logic::axis_drive_fault('X'), logic::drives_dropped(), board::drive_fault()].into_iter().any(is_raised);
        let is_locked =
            self.lock_out().is_some() || io.bars.iter().any(|bar| !matches!(bar.scope, Scope::Nothing | Scope::All));
        let has_line = self.profile.transfer.line.is_some();
        let lamps = [
            (!fitted.devices.is_empty(), ("lamp-plc", State, io.troubles.iter().all(Option::is_none))),
            (true, ("lamp-locked", Warning, is_locked)),
            (fitted.overheat.is_some(), ("lamp-overheat", Warning, io.has(logic::overheat().code))),
            (fitted.on_battery.is_some(), ("lamp-battery", Warning, io.has(logic::on_battery().code))),
            (fitted.supply_fault.is_some(), ("lamp-voltage", Alarm, is_raised(logic::supply_fault()))),
            (fitted.drives.is_some() || drive_has_failed, ("lamp-drive-fault", Alarm, drive_has_failed)),
            (
                has_line,
                ("lamp-reader-stop", Warning, self.stream.as_ref().is_some_and(|it| it.is_starved && !it.is_spent)),
            ),
            (has_line, ("lamp-buffer-full", Alarm, self.stream.as_ref().is_some_and(crate::Stream::has_overrun))),
            (true, ("emergency-stop", Alarm, self.emergency_stop)),
        ];
        let own = fitted.lamps.iter().map(|(number, lamp)| (*number as usize - 1, lamp.class));
        let own = own.map(|(place, class)| (UserLamp::IDS[place], class, io.user_lamps[place]));
        lamps.into_iter().filter_map(|(is_fitted, lamp)| is_fitted.then_some(lamp)).chain(own)
    }

    /// The builder's words for a lamp of theirs.
    pub fn lamp_label(&self, id: &str) -> Option<&pult_model::problem::Phrase> {
        let number = UserLamp::IDS.iter().position(|known| *known == id)? as u32 + 1;
        self.profile.logic.lamps.get(&number).map(|lamp| &lamp.label)
    }
}

//! The lamps that the top bar has no room for, since the readout or the message says the same.

use pult_model::{Axis, Severity, Vector};

use crate::lamps::{Lamp, LampClass};
use crate::state::{Activity, Job, LinkState, Pause, State};

/// The window within which an axis is at a point.
const THERE_MM: f64 = 0.002;

#[derive(Clone, Debug, PartialEq)]
pub struct Sign {
    pub lamp: Lamp,
    /// Those that it is lit for, where each has a lamp of its own.
    pub axes: Vec<Axis>,
}

impl State {
    pub fn signs(&self) -> Vec<Sign> {
        let of_axes = |id, is_lit: &dyn Fn(Axis) -> bool| {
            let axes: Vec<_> = self.profile.axes.iter().map(|it| it.axis).filter(|axis| is_lit(*axis)).collect();
            Sign { lamp: Lamp { id, class: LampClass::State, lit: !axes.is_empty() }, axes }
        };
        let is_nil = |way: Option<Vector>, axis| self.referenced && way.is_some_and(|it| it[axis].abs() <= THERE_MM);
        let from_reference = self.position.zip(self.referenced_at).map(|(now, then)| now.0 - then.0);
        let of_axes = [
            of_axes("lamp-at-reference", &|axis| is_nil(from_reference, axis)),
            of_axes("lamp-at-machine-zero", &|axis| is_nil(self.position.map(|it| it.0), axis)),
            of_axes("lamp-at-origin", &|axis| self.has_zero(axis) && is_nil(self.part_position().map(|it| it.0), axis)),
            of_axes("lamp-axis-moving", &|axis| self.moving[axis as usize]),
        ];
        of_axes.into_iter().chain(self.plain_signs().map(|lamp| Sign { lamp, axes: Vec::new() })).collect()
    }

    fn plain_signs(&self) -> impl Iterator<Item = Lamp> {
        use LampClass::{Alarm, State, Warning};
        let is_linked = matches!(self.link, LinkState::Up { .. });
        let is_at_end_of_move = matches!(self.activity, Activity::Idle)
            || self.pause().is_some_and(|pause| !matches!(pause, Pause::FeedHold | Pause::NoFeed | Pause::Door));
        let needs_operator = self.notice.as_ref().is_some_and(|notice| notice.severity > Severity::Notice)
            || matches!(self.pause(), Some(Pause::ToolChange(_) | Pause::GearChange(_)));
        let has_zero = self.tables.shifts.iter().any(|shift| Axis::ALL.iter().any(|axis| shift.get(*axis).is_some()));
        let lamps = [
            ("lamp-in-position", State, self.referenced && is_at_end_of_move && self.alarm.is_none()),
            ("lamp-cycle", State, self.job() == Some(Job::Program)),
            ("lamp-step", State, self.jog_step.is_some()),
            ("lamp-loading", State, self.loading),
            ("lamp-warning", Warning, needs_operator),
            ("lamp-memory-clear", Warning, !has_zero && self.tables.tools.is_empty()),
            ("lamp-nc-fault", Alarm, !is_linked || self.passed_self_test().is_err()),
            ("lamp-read-error", Alarm, self.first_error().is_some()),
        ];
        lamps.into_iter().map(|(id, class, lit)| Lamp { id, class, lit })
    }
}

//! Brings the board's spindle and coolant to what is wanted, one line at a time.

use std::time::Duration;

use pult_boards::grbl::{Line, Link, Ticket};
use pult_model::{Coolant, Rotation};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Drive {
    rotation: Rotation,
    rpm: f64,
}

impl Drive {
    pub const STOPPED: Self = Self { rotation: Rotation::Stopped, rpm: 0.0 };

    pub fn new(rotation: Rotation, rpm: f64) -> Self {
        if rotation == Rotation::Stopped || rpm < 0.5 { Self::STOPPED } else { Self { rotation, rpm: rpm.round() } }
    }

    pub fn rpm(self) -> f64 {
        self.rpm
    }
}

#[derive(Debug, Default)]
pub struct Outputs {
    pub wanted_drive: Drive,
    pub wanted_coolant: Coolant,
    /// By a key or a code, since the last reset.
    pub coolant_is_chosen: bool,
    drive: Drive,
    coolant: Coolant,
    /// The way the spindle last turned, which it may still be coasting.
    last_rotation: Rotation,
    unanswered: Option<Ticket>,
    /// When the spindle will have reached its speed, or come to rest.
    steady_at: Duration,
    /// The gear range that the operator is known to have engaged.
    pub gear: Option<u8>,
}

impl Outputs {
    /// Call only while the axes stand: a board makes these lines wait for them, and refuses them in a jog.
    pub fn tick(&mut self, link: &mut Link, now: Duration, spin_up: f64) {
        self.unanswered.take_if(|ticket| link.is_answered(*ticket));
        if self.unanswered.is_some() {
            return;
        }
        if self.drive != self.wanted_drive {
            self.send_drive(link, now, spin_up);
        } else if self.coolant != self.wanted_coolant {
            self.send_coolant(link);
        }
    }

    fn send_drive(&mut self, link: &mut Link, now: Duration, spin_up: f64) {
        let reverses = self.wanted_drive != Drive::STOPPED && self.wanted_drive.rotation != self.last_rotation;
        let next = match (reverses, self.drive == Drive::STOPPED) {
            (true, false) => Drive::STOPPED,
            (true, true) if now < self.steady_at => return,
            _ => self.wanted_drive,
        };
        self.unanswered = link.send(Line::Spindle { rotation: next.rotation, rpm: next.rpm });
        if self.unanswered.is_some() {
            self.note_drive(next, now, spin_up);
        }
    }

    fn note_drive(&mut self, next: Drive, now: Duration, spin_up: f64) {
        if next == self.drive {
            return;
        }
        let share = (next.rpm - self.drive.rpm).abs() / next.rpm.max(self.drive.rpm);
        self.steady_at = self.steady_at.max(now + Duration::from_secs_f64(spin_up * share));
        self.drive = next;
        if next != Drive::STOPPED {
            self.last_rotation = next.rotation;
        }
    }

    /// M9 is the only way off, and takes both.
    fn send_coolant(&mut self, link: &mut Link) {
        let (now, wanted) = (self.coolant, self.wanted_coolant);
        let (line, next) = if (now.flood && !wanted.flood) || (now.mist && !wanted.mist) {
            (Line::CoolantOff, Coolant::default())
        } else if wanted.flood && !now.flood {
            (Line::Flood, Coolant { flood: true, ..now })
        } else {
            (Line::Mist, Coolant { mist: true, ..now })
        };
        self.unanswered = link.send(line);
        if self.unanswered.is_some() {
            self.coolant = next;
        }
    }

    pub fn choose_coolant(&mut self, coolant: Coolant) {
        (self.wanted_coolant, self.coolant_is_chosen) = (coolant, true);
    }

    /// A reset switches everything off.
    pub fn board_was_reset(&mut self, now: Duration, spin_up: f64) {
        self.note_drive(Drive::STOPPED, now, spin_up);
        (self.wanted_drive, self.wanted_coolant, self.coolant_is_chosen) = Default::default();
        (self.coolant, self.unanswered) = (Coolant::default(), None);
    }

    pub fn is_settled(&self) -> bool {
        self.unanswered.is_none() && self.drive == self.wanted_drive && self.coolant == self.wanted_coolant
    }

    pub fn is_steady(&self, now: Duration) -> bool {
        self.is_settled() && now >= self.steady_at
    }

    pub fn are_off(&self) -> bool {
        self.is_settled() && self.drive == Drive::STOPPED && self.coolant == Coolant::default()
    }

    /// The speed last sent.
    pub fn rpm(&self) -> f64 {
        self.drive.rpm
    }
}

//! What the spindle and the tool changer add to a run, as the core waits for them.

use std::sync::Arc;

use pult_model::profile::{SpeedRange, ToolChange};
use pult_model::{Move, Profile, Rotation, Spindle};

use super::timer::Timer;

/// A line to the board, its answer and the report that follows.
const BARRIER_SECONDS: f64 = 0.04;
/// Until a drive's own figures have shown its speed.
const DRIVE_LAG_SECONDS: f64 = 0.2;

pub(super) struct Waits {
    profile: Arc<Profile>,
    /// Negative in reverse.
    rpm: f64,
    gear: Option<u8>,
    /// When the spindle will have its speed, if no cut has waited for that yet.
    steady_at: Option<f64>,
}

impl Waits {
    pub fn new(profile: Arc<Profile>, spindle: &Spindle) -> Self {
        Self { profile, rpm: signed(spindle, spindle.rpm), gear: spindle.gear, steady_at: None }
    }

    pub fn barrier(timer: &mut Timer, seconds: f64) {
        timer.wait(BARRIER_SECONDS + seconds);
    }

    /// `rpm` is the speed where the slides stand.
    pub fn set_spindle(&mut self, timer: &mut Timer, spindle: &Spindle, rpm: f64) {
        let (wanted, wiring) = (signed(spindle, rpm), &self.profile.logic.spindle);
        let gear = if wanted == 0.0 { self.gear } else { self.gear_for(spindle, rpm) };
        if (wanted, gear) == (self.rpm, self.gear) {
            return;
        }
        Self::barrier(timer, 0.0);
        let shifts = gear != self.gear && wiring.shifts_gears();
        let shift_seconds = if shifts { wiring.shift_time.as_secs_f64() } else { 0.0 };
        if shifts || wanted * self.rpm < 0.0 {
            self.bring_to(timer, 0.0);
            self.await_speed(timer);
            timer.wait(shift_seconds);
        }
        self.gear = gear;
        self.bring_to(timer, wanted);
    }

    fn bring_to(&mut self, timer: &mut Timer, rpm: f64) {
        let (before, drive) = (std::mem::replace(&mut self.rpm, rpm), &self.profile.spindle);
        let top = self.gear.and_then(|gear| drive.gears.get(&gear)).unwrap_or(&drive.speeds).max;
        let seconds = match self.profile.logic.spindle.vfd() {
            _ if before == rpm => return,
            Some(vfd) => DRIVE_LAG_SECONDS + vfd.ramp.unwrap_or(drive.spin_up) * (rpm - before).abs() / top,
            None => drive.spin_up * (rpm - before).abs() / rpm.abs().max(before.abs()),
        };
        self.steady_at = Some(self.steady_at.unwrap_or(0.0).max(timer.rest() + seconds));
    }

    /// Rapids do not wait for it.
    #[inline]
    pub fn await_speed(&mut self, timer: &mut Timer) {
        if let Some(steady_at) = self.steady_at.take() {
            let now = timer.rest();
            timer.wait((steady_at - now).max(0.0));
        }
    }

    /// The mean speed of a cut at a constant cutting speed. Only a frequency drive follows the tool within a move.
    pub fn surface_rpm(&mut self, timer: &mut Timer, spindle: &Spindle, cut: &Move) -> f64 {
        const SAMPLES: u8 = 8;
        let follows = self.profile.logic.spindle.vfd().is_some();
        let at_first = if follows { spindle.rpm_at(cut.from) } else { spindle.rpm_for(cut) };
        if (at_first - self.rpm.abs()).abs() > 0.05 * at_first {
            self.bring_to(timer, signed(spindle, at_first));
        }
        if !follows {
            return self.rpm.abs();
        }
        self.rpm = signed(spindle, spindle.rpm_at(cut.to));
        let slowness = |index| spindle.rpm_at(cut.point_at((f64::from(index) + 0.5) / f64::from(SAMPLES))).recip();
        f64::from(SAMPLES) / (0..SAMPLES).map(slowness).sum::<f64>()
    }

    pub fn change_tool(&mut self, timer: &mut Timer, from: u32, to: u32) {
        let tools = self.profile.tools;
        if from == to || to == 0 {
            return Self::barrier(timer, 0.0);
        }
        let stations = (to + tools.count - from.min(tools.count)) % tools.count;
        if tools.change == ToolChange::Automatic && self.profile.kind == pult_model::Kind::Lathe {
            return Self::barrier(timer, tools.change_seconds + f64::from(stations) * tools.station_seconds);
        }
        let rpm = self.rpm;
        self.bring_to(timer, 0.0);
        self.await_speed(timer);
        Self::barrier(timer, tools.change_seconds);
        self.bring_to(timer, rpm);
    }

    fn gear_for(&self, spindle: &Spindle, rpm: f64) -> Option<u8> {
        let highest = spindle.surface.map_or(rpm, |surface| surface.max_rpm);
        let gears = &self.profile.spindle.gears;
        let fits = |speeds: &SpeedRange| (speeds.min..=speeds.max).contains(&highest);
        let kept = self.gear.filter(|gear| gears.get(gear).is_some_and(fits));
        spindle.gear.or(kept).or_else(|| gears.iter().find(|(_, speeds)| fits(speeds)).map(|(gear, _)| *gear))
    }
}

fn signed(spindle: &Spindle, rpm: f64) -> f64 {
    match spindle.rotation {
        Rotation::Stopped => 0.0,
        Rotation::Cw => rpm,
        Rotation::Ccw => -rpm,
    }
}

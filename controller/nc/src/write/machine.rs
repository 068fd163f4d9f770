//! The tool, the spindle, the coolant, the feed, the zero shift and a dwell.

use std::f64::consts::TAU;

use pult_model::problem::{lesson, program};
use pult_model::{Axis, Coolant, Dialect, Kind, Rate, Rotation, Spindle, SurfaceSpeed};

use super::{Slot, Writer};
use crate::Result;
use crate::limits::{MAX_DWELL_SECONDS, MAX_RPM};
use crate::modes::SHIFT_CODES;

impl Writer<'_> {
    /// Changes the tool and takes its offset. In `2r22` that first goes to the start point, along X and then Z.
    /// It may stop the spindle, so call [`Self::spindle`] after it.
    pub fn tool(&mut self, number: u32) -> Result {
        let count = self.profile.tools.count;
        if !(1..=count).contains(&number) {
            return Err(program::no_such_tool(number, count));
        }
        let is_lathe = self.profile.kind == Kind::Lathe;
        let with_row = number < 100 && self.digit_count('T').is_none_or(|count| count >= 4);
        let (mut word, mut needs_length) = (self.whole('T', number, 1)?, false);
        let needs_m6 = match self.dialect {
            _ if number > 99 && is_lathe && self.dialect != Dialect::Iso => return Err(self.lacks(word)),
            Dialect::Gost if number > 999 => return Err(self.lacks(word)),
            Dialect::Gost => !self.profile.gost.changes_on_t,
            Dialect::Iso => true,
            _ => !is_lathe,
        };
        match self.dialect {
            Dialect::Gost | Dialect::Fanuc if with_row && (is_lathe || self.dialect == Dialect::Gost) => {
                word = self.whole('T', number * 101, 4)?;
            }
            _ => needs_length = self.dialect == Dialect::Iso || !is_lathe || self.is_gost_with_l_rows(),
        }
        self.own_modes()?;
        self.put([word].into_iter().chain(needs_m6.then(|| self.m(6)).transpose()?).collect());
        if needs_length {
            self.put(vec![self.g(430)?, self.whole('H', number, self.code_width())?]);
        }
        if needs_m6 {
            self.spindle = Some(Spindle { rotation: Rotation::Stopped, ..self.spindle.unwrap_or_default() });
        }
        self.at = [None, None, None, self.at[Axis::A as usize]];
        Ok(())
    }

    fn is_gost_with_l_rows(&self) -> bool {
        self.dialect == Dialect::Gost && self.profile.gost.l_is_corrector
    }

    /// An index into [`pult_model::Tables::shifts`].
    pub fn shift(&mut self, index: usize) -> Result {
        if self.shift.replace(index) == Some(index) {
            return Ok(());
        }
        let words = match (self.dialect, index as u16) {
            _ if index >= SHIFT_CODES.len() => return Err(self.lacks(format!("G54.1 P{index}"))),
            (Dialect::R22 | Dialect::Nc31, 0) => return Ok(()),
            (Dialect::Iso, _) => vec![SHIFT_CODES[index].into()],
            (Dialect::Fanuc, index @ 0..=5) | (Dialect::Gost, index @ 0..=4) => vec![self.g(540 + 10 * index)?],
            (Dialect::Fanuc, index) => vec!["G54.1".into(), format!("P{}", index - 5)],
            _ => return Err(self.lacks(SHIFT_CODES[index])),
        };
        self.put(words);
        self.at = [None; 4];
        Ok(())
    }

    /// Starts, changes or stops it. Where the dialect needs a gear range and none is given, one is chosen.
    pub fn spindle(&mut self, wanted: Spindle) -> Result {
        let known = self.spindle.replace(wanted);
        if !wanted.turns() {
            self.spindle = Some(Spindle { surface: known.and_then(|known| known.surface), ..wanted });
            return if known.is_some_and(|known| !known.turns()) { Ok(()) } else { self.stop_spindle(known) };
        }
        let speed = |it: Spindle| it.surface.map_or([it.rpm, 0.0], |surface| [surface.rpm_radius, surface.max_rpm]);
        let turning = known.filter(Spindle::turns);
        if turning.is_some_and(|it| (it.rotation, it.gear, speed(it)) == (wanted.rotation, wanted.gear, speed(wanted)))
        {
            return Ok(());
        }
        if !(1.0..=MAX_RPM).contains(&wanted.rpm) {
            return Err(self.lacks(format!("S{}", wanted.rpm)));
        }
        let was_surface =
            known.is_some_and(|it| it.surface.is_some()) || self.host.as_ref().is_some_and(|it| it.surface_speed);
        let mut words = match self.dialect {
            Dialect::R22 => self.r22_speed(wanted, was_surface)?,
            Dialect::Nc31 => self.nc31_speed(wanted)?,
            _ => self.iso_speed(wanted, was_surface)?,
        };
        if self.dialect != Dialect::R22 && turning.is_none_or(|known| known.rotation != wanted.rotation) {
            words.push(self.m(if wanted.rotation == Rotation::Cw { 3 } else { 4 })?);
        }
        self.put(words);
        self.spindle_line = Some(self.lines.len()).filter(|_| self.dialect != Dialect::Nc31);
        Ok(())
    }

    fn stop_spindle(&mut self, known: Option<Spindle>) -> Result {
        let gear = known.and_then(|known| self.gear(known, 4).ok().flatten());
        let word =
            if self.dialect == Dialect::R22 { gear.map_or("S0".into(), |it| format!("S{it} 0")) } else { self.m(5)? };
        self.put(vec![word]);
        if self.dialect == Dialect::Gost {
            self.coolant = Some(Coolant::default());
        }
        Ok(())
    }

    /// The range that is asked for, else the lowest that gives the speed; none for a spindle without gears.
    fn gear(&self, spindle: Spindle, highest: u8) -> Result<Option<u8>> {
        let gears = &self.profile.spindle.gears;
        let mut fitting =
            gears.range(1..=highest).filter(|(_, speeds)| (speeds.min..=speeds.max).contains(&spindle.rpm));
        let found = fitting.clone().find(|(gear, _)| Some(**gear) == spindle.gear).or(fitting.next());
        match found {
            None if !gears.is_empty() => Err(lesson::no_gear(spindle.rpm)),
            _ => Ok(found.map(|(gear, _)| *gear)),
        }
    }

    fn r22_speed(&self, mut spindle: Spindle, was_surface: bool) -> Result<Vec<String>> {
        if let Some(surface) = spindle.surface {
            // G10 holds the cutting speed that S gives where the tool stands.
            spindle.rpm = surface.rpm_radius / self.at[Axis::X as usize].ok_or_else(|| self.lacks("G10"))?.abs();
        }
        let (rpm, sign) = (spindle.rpm.round(), if spindle.rotation == Rotation::Cw { ' ' } else { '-' });
        let gear = self.gear(spindle, 4)?.unwrap_or(1);
        if !(1.0..=9999.0).contains(&rpm) {
            return Err(self.lacks(format!("S{rpm}")));
        }
        let mode = if spindle.surface.is_some() { Some("G10") } else { was_surface.then_some("G11") };
        Ok([format!("S{gear}{sign}{rpm}")].into_iter().chain(mode.map(String::from)).collect())
    }

    fn nc31_speed(&self, spindle: Spindle) -> Result<Vec<String>> {
        let gear = self.gear(spindle, 3)?;
        let code_in =
            |gear: u8| self.profile.nc31.speeds[usize::from(gear - 1)].iter().position(|it| *it == spindle.rpm);
        let speed = match gear.and_then(code_in) {
            _ if spindle.surface.is_some() => return Err(self.lacks("G96")),
            Some(index) => format!("S{}", index + 1),
            None if spindle.rpm >= 10.0 => format!("S{}", spindle.rpm.round()),
            None => return Err(self.lacks(format!("S{}", spindle.rpm))),
        };
        Ok(gear.map(|gear| format!("M{}", 37 + gear)).into_iter().chain([speed]).collect())
    }

    fn iso_speed(&mut self, spindle: Spindle, was_surface: bool) -> Result<Vec<String>> {
        let is_free =
            |gear: &u8| (1..=4).contains(gear) && !self.profile.m_codes.contains_key(&(40 + u32::from(*gear)));
        let gear = spindle.gear.filter(|gear| self.dialect == Dialect::Fanuc && is_free(gear));
        let gear = gear.filter(|gear| self.profile.spindle.gears.contains_key(gear));
        let mut words: Vec<_> = gear.map(|gear| format!("M{}", 40 + gear)).into_iter().collect();
        let Some(SurfaceSpeed { rpm_radius, max_rpm, .. }) = spindle.surface else {
            // The limit of `gost` holds under G97 too.
            if self.dialect == Dialect::Gost && std::mem::take(&mut self.is_speed_limited) {
                self.limit_speed(self.profile.spindle.speeds.max)?;
            }
            words.extend(was_surface.then(|| self.g(970)).transpose()?);
            words.push(self.speed_word(spindle.rpm)?);
            return Ok(words);
        };
        self.own_modes()?;
        words.push(self.g(960)?);
        match self.dialect {
            Dialect::Iso => words.push(format!("D{}", max_rpm.round())),
            _ => self.limit_speed(max_rpm)?,
        }
        self.is_speed_limited = true;
        words.push(self.speed_word(rpm_radius * TAU / if self.unit() == 1.0 { 1000.0 } else { 304.8 })?);
        Ok(words)
    }

    fn limit_speed(&mut self, rpm: f64) -> Result {
        let is_fanuc_lathe = self.dialect == Dialect::Fanuc && self.profile.kind == Kind::Lathe;
        self.put(vec![self.g(if is_fanuc_lathe { 500 } else { 920 })?, self.whole('S', rpm.round() as u32, 1)?]);
        Ok(())
    }

    fn speed_word(&self, speed: f64) -> Result<String> {
        self.coded('S', speed, &self.profile.gost.speed_codes)
            .unwrap_or_else(|| self.whole('S', speed.round() as u32, 1))
    }

    pub fn coolant(&mut self, wanted: Coolant) -> Result {
        let known = self.coolant.replace(wanted);
        let mut on = known.unwrap_or_default();
        if wanted.mist && !on.mist && matches!(self.dialect, Dialect::R22 | Dialect::Nc31) {
            return Err(self.lacks("M7"));
        }
        if (on.flood && !wanted.flood) || (on.mist && !wanted.mist) || (known.is_none() && wanted == on) {
            self.put(vec![self.m(9)?]);
            on = Coolant::default();
        }
        for (number, _) in [(8, wanted.flood && !on.flood), (7, wanted.mist && !on.mist)].into_iter().filter(|it| it.1)
        {
            let (word, follows_spindle) = (self.m(number)?, self.spindle_line.take() == Some(self.lines.len()));
            match self.lines.last_mut().filter(|_| follows_spindle) {
                Some(line) => line.extend([" ", &word]),
                None => self.put(vec![word]),
            }
        }
        Ok(())
    }

    /// For the cuts that follow; it is written with the first of them.
    pub fn feed(&mut self, feed: Rate) {
        self.feed = Some(feed);
    }

    pub(super) fn feed_words(&mut self) -> Result<Vec<String>> {
        let rpm = self.spindle.filter(Spindle::turns).map(|spindle| spindle.rpm);
        let (feed, per_revolution, value) = match (self.feed, rpm) {
            (Some(feed @ Rate::PerRevolution(value)), _) => (feed, true, value),
            (Some(feed @ Rate::PerMinute(value)), _) if self.dialect != Dialect::Nc31 => (feed, false, value),
            (Some(Rate::PerMinute(value)), Some(rpm)) => (Rate::PerRevolution(value / rpm), true, value / rpm),
            (Some(Rate::PerMinute(_)), None) => return Err(self.lacks("G94")),
            _ => return Err(lesson::no_feed()),
        };
        let mut words = Vec::new();
        if self.dialect != Dialect::Nc31 {
            let codes = if self.dialect == Dialect::Fanuc && self.profile.kind == Kind::Lathe {
                [980, 990]
            } else {
                [940, 950]
            };
            words.extend(self.mode(Slot::FeedMode, codes[usize::from(per_revolution)])?);
        }
        if self.feed_in_force.replace(feed) == Some(feed) {
            return Ok(words);
        }
        if self.in_force[Slot::Units] != self.own[Slot::Units] {
            self.own_modes()?;
        }
        let plain = || {
            // A feed that the digits cannot hold must not become another one.
            let figure = self.length('F', value)?;
            let most = match self.dialect {
                Dialect::R22 if per_revolution => 99.999,
                Dialect::R22 => 5000.0,
                _ => f64::MAX,
            };
            let is_near = value > 0.0 && value <= most && (figure.value - value).abs() <= value * 0.05;
            if is_near { Ok(figure.word) } else { Err(self.lacks(format!("F{value}"))) }
        };
        words.push(self.coded('F', value, &self.profile.gost.feed_codes).unwrap_or_else(plain)?);
        Ok(words)
    }

    pub fn dwell(&mut self, seconds: f64) -> Result {
        if !(0.0..=MAX_DWELL_SECONDS).contains(&seconds) {
            return Err(self.lacks(format!("G4 P{seconds}")));
        }
        let words = match self.dialect {
            Dialect::Iso => vec![self.g(40)?, self.figure('P', seconds)?.word],
            Dialect::Fanuc => vec![self.g(40)?, format!("P{}", (seconds * 1000.0).round())],
            Dialect::Gost => vec![self.g(40)?, self.figure('X', seconds).or_else(|_| self.figure('E', seconds))?.word],
            Dialect::R22 => vec![self.figure('D', seconds)?.word],
            Dialect::Nc31 if seconds < 9999.99 => vec!["G4*".into(), format!("P{}", (seconds * 100.0).round())],
            Dialect::Nc31 => return Err(self.lacks(format!("G4 P{seconds}"))),
        };
        self.own_modes()?;
        self.put(words);
        Ok(())
    }
}

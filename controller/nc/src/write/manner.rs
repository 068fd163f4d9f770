//! The G codes that decide how a frame is read.

use std::ops::{Index, IndexMut};

use pult_model::{Dialect, Kind};

use super::Writer;
use crate::{Modes, Result};

const NO_HOLES: u16 = 800;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Slot {
    Holes,
    Units,
    Distance,
    Centres,
    Diameter,
    Plane,
    FeedMode,
    Retract,
    Motion,
}

use Slot::*;

const SLOTS: [Slot; 9] = [Holes, Units, Distance, Centres, Diameter, Plane, FeedMode, Retract, Motion];

/// The code of each slot in tenths; none where it is unknown or the dialect has none. It is stored with a lesson.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Manner(pub [Option<u16>; SLOTS.len()]);

impl Index<Slot> for Manner {
    type Output = Option<u16>;
    fn index(&self, slot: Slot) -> &Option<u16> {
        &self.0[slot as usize]
    }
}

impl IndexMut<Slot> for Manner {
    fn index_mut(&mut self, slot: Slot) -> &mut Option<u16> {
        &mut self.0[slot as usize]
    }
}

impl Manner {
    pub fn of(modes: &Modes) -> Self {
        let mut manner = Self::default();
        for code in modes.codes().iter().filter_map(|code| code.strip_prefix('G')?.parse::<f64>().ok()) {
            manner.note((code * 10.0).round() as u16, modes.dialect, modes.kind);
        }
        if modes.dialect == Dialect::Iso {
            manner[Holes].get_or_insert(NO_HOLES);
        }
        manner
    }

    /// The same with absolute coordinates and no cycle.
    pub(super) fn plain(modes: &Modes) -> Self {
        let mut manner = Self::of(modes);
        (manner[Distance], manner[Holes]) = (manner[Distance].and(Some(900)), manner[Holes].and(Some(NO_HOLES)));
        manner
    }

    /// Takes a code that a frame has given.
    pub(super) fn note(&mut self, code: u16, dialect: Dialect, kind: Kind) {
        let (is_lathe, is_fanuc_lathe) = (kind == Kind::Lathe, (dialect, kind) == (Dialect::Fanuc, Kind::Lathe));
        let slot = match (code, dialect) {
            (940 | 950, Dialect::R22) => FeedMode,
            (_, Dialect::R22 | Dialect::Nc31) => return,
            (900 | 920 | 940, _) if is_fanuc_lathe => Motion,
            (980 | 990, _) if is_fanuc_lathe => FeedMode,
            (0 | 10 | 20 | 30 | 320 | 330, _) => Motion,
            (170 | 180 | 190, _) => Plane,
            (200 | 210, Dialect::Iso | Dialect::Fanuc) => Units,
            (70 | 80, Dialect::Iso) => Diameter,
            (901 | 911, Dialect::Iso) => Centres,
            (900 | 910, _) => Distance,
            (930 | 940 | 950, _) => FeedMode,
            (980 | 990, _) => Retract,
            (800..=890, _) => Holes,
            (730 | 740 | 760, Dialect::Iso | Dialect::Fanuc) if !is_lathe => Holes,
            _ => return,
        };
        self[slot] = Some(code);
    }
}

/// The code of a mode under which plain coordinates or feeds would mean something else.
pub(crate) fn obstacle(modes: &Modes) -> Option<String> {
    let is_obstacle = |code: &String| ["G41", "G42", "G93", "G16", "G66", "G51", "G51.1", "G68"].contains(&&**code);
    modes.codes().into_iter().find(is_obstacle).or(modes.transform.as_ref().map(|_| "G51.1/G68".into()))
}

impl Writer<'_> {
    /// The word, unless it is in force.
    pub(super) fn mode(&mut self, slot: Slot, code: u16) -> Result<Option<String>> {
        if self.in_force[slot].replace(code) == Some(code) {
            return Ok(None);
        }
        match slot {
            Holes => self.in_force[Motion] = None,
            FeedMode => self.feed_in_force = None,
            _ => {}
        }
        self.g(code).map(Some)
    }

    fn set_modes(&mut self, wanted: &Manner, slots: &[Slot]) -> Result {
        let mut words = Vec::new();
        for &slot in slots {
            words.extend(wanted[slot].map(|code| self.mode(slot, code)).transpose()?.flatten());
        }
        self.put(words);
        Ok(())
    }

    pub(super) fn own_modes(&mut self) -> Result {
        self.set_modes(&self.own.clone(), &[Holes, Units, Distance, Centres, Diameter])
    }

    /// Gives the code of an arc or a cycle that is wanted and is not in force: only a move could bring it back.
    pub(super) fn restore(&mut self, wanted: &Manner) -> Result<Option<String>> {
        let mut slots = vec![Units, Distance, Centres, Diameter, Plane, FeedMode, Retract];
        if wanted[Holes] == Some(NO_HOLES) {
            self.set_modes(wanted, &[Holes])?;
            slots.extend(matches!(wanted[Motion], Some(0 | 10)).then_some(Motion));
        }
        self.set_modes(wanted, &slots)?;
        let lost =
            [Holes, Motion].into_iter().find(|&slot| wanted[slot].is_some() && wanted[slot] != self.in_force[slot]);
        Ok(lost.and_then(|slot| wanted[slot]).map(|code| format!("G{}", f64::from(code) / 10.0)))
    }

    /// Millimetres in one unit of the frames.
    pub(super) fn unit(&self) -> f64 {
        if self.own[Units] == Some(200) { 25.4 } else { 1.0 }
    }
}

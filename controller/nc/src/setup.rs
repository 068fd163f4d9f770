//! The machine as a program finds it.

use std::collections::BTreeMap;
use std::sync::Arc;

use pult_model::tables::{MAX_TOOL, Shift, Tool};
use pult_model::{Coolant, MachinePoint, Profile, Spindle, Tables, Vector};

use crate::{Library, OwnShifts};

#[derive(Clone, Debug, PartialEq)]
pub struct Setup {
    pub profile: Arc<Profile>,
    pub tables: Arc<Tables>,
    pub position: MachinePoint,
    /// Where G28 and G30 go unless [`Tables::homes`] says otherwise. With neither they are errors.
    pub reference: Option<MachinePoint>,
    /// The machine coordinates of G53's origin. With none G53 is an error.
    pub machine_zero: Option<Vector>,
    /// The zero shift that a program begins with, as an index into [`Tables::shifts`].
    pub shift: usize,
    pub own_shifts: OwnShifts,
    pub spindle: Spindle,
    pub coolant: Coolant,
    /// The frame skip key.
    pub skip: bool,
    pub library: Library,
    /// By each spent tool, the one that is called in its place, with its rows.
    pub sisters: BTreeMap<u32, u32>,
}

impl Setup {
    /// The places that programs go to by the machine's own coordinates.
    pub(crate) fn homes(&self) -> Vec<MachinePoint> {
        let homes = [self.tables.start_point, self.reference, self.machine_zero.map(MachinePoint)];
        homes.into_iter().chain(self.tables.homes).flatten().collect()
    }

    /// A machine with no stored state: every zero is set and is the machine's, and no tool is at work.
    /// Without `tools`, every tool exists and has no size.
    pub fn for_trace(profile: Arc<Profile>, start: Option<Vector>, tools: Option<BTreeMap<u32, Tool>>) -> Self {
        let position = MachinePoint(start.unwrap_or(profile.start_point.0));
        let tools = tools.unwrap_or_else(|| (1..=MAX_TOOL).map(|number| (number, Tool::default())).collect());
        let mut tables = Tables { start_point: Some(position), tools, ..Tables::default() };
        tables.shifts.fill(Shift::whole(Vector::ZERO));
        Self {
            profile,
            tables: Arc::new(tables),
            position,
            reference: Some(MachinePoint::default()),
            machine_zero: Some(Vector::ZERO),
            shift: 0,
            own_shifts: OwnShifts::default(),
            spindle: Spindle::default(),
            coolant: Coolant::default(),
            skip: false,
            library: Library::default(),
            sisters: BTreeMap::new(),
        }
    }
}

//! Which machine this is, and what holds for it once its board has spoken.

use std::path::Path;
use std::sync::Arc;

use pult_boards::grbl::BoardInfo;
use pult_model::profile::{BuilderAction, Homing, ToolChange};
use pult_model::{Axis, Coolant, MachinePoint, Profile, Spindle, Tables, Vector};
use pult_nc::{Library, Setup};

/// A file that comes with a virtual machine: its name and text. The first in the profile's dialect is selected
/// at the first start.
pub type Sample = (&'static str, &'static str);

#[derive(Clone, Debug)]
pub struct Machine {
    pub profile: Profile,
    /// A built-in profile describes the virtual machine, so its travel and rates never apply to a real one.
    pub built_in: bool,
    pub samples: &'static [Sample],
}

impl Machine {
    pub fn is_virtual(&self) -> bool {
        self.profile.board.port.is_none()
    }

    /// The folder of its tables. A built-in profile may stand for another machine on each port.
    pub(crate) fn folder_name(&self) -> String {
        let name = &self.profile.name;
        match &self.profile.board.port {
            None => format!("{name}.virtual"),
            Some(port) if self.built_in => {
                format!("{name}@{}", Path::new(port).file_name().unwrap_or_default().to_string_lossy())
            }
            Some(_) => name.clone(),
        }
    }

    /// Which a search for boards must leave alone.
    pub(crate) fn ports_in_use(&self) -> Vec<String> {
        self.ports_of_machine()
            .into_iter()
            .chain(self.profile.transfer.line.iter().map(|line| line.port.clone()))
            .collect()
    }

    pub(crate) fn ports_of_machine(&self) -> Vec<String> {
        let buses = self.profile.logic.buses.iter().map(|bus| &bus.port);
        [&self.profile.board.port].into_iter().chain(buses).flatten().cloned().collect()
    }

    pub(crate) fn first_tables(&self) -> Tables {
        if self.is_virtual() { self.profile.virtual_tables() } else { Tables::default() }
    }

    pub(crate) fn follows_board(&self) -> bool {
        self.built_in && !self.is_virtual()
    }

    pub fn unconnected_profile(&self) -> Profile {
        let mut profile = self.profile.clone();
        if self.follows_board() {
            profile.axes.iter_mut().for_each(|limits| limits.travel = None);
            // A rigid holder would break the tap, so only the machine's own profile can promise a floating one.
            profile.spindle.floating_holder = false;
            profile.probe = None;
            if profile.logic.buses.iter().all(|bus| bus.port.is_none()) {
                profile.m_codes.retain(|_, code| !matches!(code.action, BuilderAction::Sequence { .. }));
                (profile.logic, profile.pendant) = Default::default();
            }
        }
        profile
    }

    /// The profile in force with this board. `home` is where homing ended, if it has.
    pub fn profile_with(&self, board: &BoardInfo, home: Option<MachinePoint>) -> Profile {
        let mut profile = self.unconnected_profile();
        let follows = self.follows_board();
        if follows && !board.can_home() {
            profile.homing = Homing::ByHand;
        }
        let by_switches = profile.homing == Homing::Switches;
        for limits in &mut profile.axes {
            let axis = limits.axis;
            let choose =
                |ours: f64, its: Option<f64>| its.map_or(ours, |its| if follows { its } else { its.min(ours) });
            limits.rate = choose(limits.rate, board.rate(axis));
            limits.acceleration = choose(limits.acceleration, board.acceleration(axis));
            let its_travel = board
                .slide_travel(axis, home.map(|home| home[axis]), limits.backlash)
                .filter(|_| by_switches && axis != Axis::A);
            limits.travel = match (limits.travel, its_travel) {
                _ if follows => its_travel,
                (Some(ours), Some(its)) if board.has_soft_limits() => Some((ours.0.max(its.0), ours.1.min(its.1))),
                (ours, _) => ours,
            };
        }
        if follows {
            profile.motion.max_feed = profile.axes.iter().map(|limits| limits.rate).fold(1.0, f64::max);
        }
        profile.motion.junction_deviation = board.junction_deviation().unwrap_or(profile.motion.junction_deviation);
        profile.spindle.encoder &= board.has_encoder;
        if !board.has_tool_changer && profile.logic.turret.is_none() {
            profile.tools.change = ToolChange::Manual;
        }
        profile
    }
}

pub(crate) fn linear_axes(profile: &Profile) -> impl Iterator<Item = Axis> {
    profile.axes.iter().map(|limits| limits.axis).filter(|axis| *axis != Axis::A)
}

/// Whether machine coordinates mean the same after each referencing.
pub(crate) fn has_machine_zero(profile: &Profile) -> bool {
    profile.homing == Homing::Switches || profile.axes.iter().any(|limits| limits.travel.is_some())
}

/// The set-up for a check made away from the machine, or before it is ready. The tool is taken to stand at the
/// start point. Also tells whether the travel could be checked: it cannot on an axis with no part zero.
pub fn planning_setup(profile: &Profile, tables: &Tables, library: Library) -> (Setup, bool) {
    let (mut profile, mut tables) = (profile.clone(), tables.clone());
    for limits in &mut profile.axes {
        if tables.shifts[0].get(limits.axis).is_none() {
            limits.travel = None;
            tables.shifts.iter_mut().for_each(|shift| shift.set(limits.axis, 0.0));
        }
    }
    let travel = |axis| profile.axis(axis).and_then(|limits| limits.travel);
    let within_travel = |point: Vector| {
        let within = |axis| travel(axis).map_or(point[axis], |(min, max)| point[axis].min(max).max(min));
        MachinePoint(Vector::from_fn(within))
    };
    let start = *tables.start_point.get_or_insert(within_travel(tables.shifts[0].vector() + profile.start_point.0));
    let reference = if has_machine_zero(&profile) { within_travel(Vector::ZERO) } else { start };
    let machine_zero = if has_machine_zero(&profile) { Vector::ZERO } else { start.0 };
    let travel_is_known = linear_axes(&profile).all(|axis| travel(axis).is_some());
    let setup = Setup {
        profile: Arc::new(profile),
        tables: Arc::new(tables),
        position: start,
        reference: Some(reference),
        machine_zero: Some(machine_zero),
        shift: 0,
        own_shifts: Default::default(),
        spindle: Spindle::default(),
        coolant: Coolant::default(),
        skip: false,
        library,
        sisters: Default::default(),
    };
    (setup, travel_is_known)
}

//! The rest of the machine, built from the profile's logic: mechanisms that see only the devices' terminals.

mod action;
mod spindle;
mod terminals;
mod turret;

use std::sync::Arc;
use std::time::Duration;

use pult_model::Profile;
use pult_model::profile::logic::{Channel, ClampKind, Logic, Motor, Source};

pub use self::action::PlantAction;
use self::spindle::VirtualSpindle;
use self::terminals::Terminals;
use self::turret::VirtualTurret;
use crate::modbus::{Act, VirtualBus};

const DRIVES_START_SECONDS: f64 = 0.2;
/// A clamp ends its stroke within this share of the time that the profile gives it.
const IN_TIME: f64 = 0.6;
/// A Delta's code for its own stop input.
const EXTERNAL_FAULT: u16 = 6;

#[derive(Debug)]
pub struct Plant {
    logic: Arc<Logic>,
    terminals: Terminals,
    cables_in: Vec<bool>,
    /// A host has spoken on a bus. Until then the board's own outputs work the machine.
    is_wired: bool,
    now: Duration,
    turret: VirtualTurret,
    spindle: VirtualSpindle,
    /// For each clamp, from 0, open, to 1, closed; and which way its valve stands.
    clamps: Vec<(f64, bool)>,
    drives_on_for: f64,
    /// By signal: for how long an input has owed its reply.
    reply_owed_for: Vec<f64>,
    has_power: bool,
    pub abuses: Vec<&'static str>,
}

impl Plant {
    /// Mechanisms are worked out at this pace.
    pub const STEP: Duration = Duration::from_millis(5);

    pub fn new(profile: &Profile) -> Self {
        let logic = profile.logic.clone();
        let mut terminals = Terminals::new(logic.clone());
        let troubles =
            [&logic.emergency_stop, &logic.door_open, &logic.overheat, &logic.supply_fault, &logic.on_battery];
        (troubles.into_iter().flatten())
            .chain(logic.lubrication.iter().flat_map(|it| &it.empty))
            .chain(logic.drives.iter().flat_map(|it| &it.faults).map(|(_, fault)| fault))
            .chain(logic.interlocks.iter().map(|it| &it.when))
            .for_each(|trouble| terminals.show(trouble, false));
        let holds_at_first = |kind| if kind == ClampKind::Tailstock { (0.0, false) } else { (1.0, true) };
        Self {
            terminals,
            cables_in: vec![true; logic.buses.len()],
            is_wired: logic.buses.is_empty() && !logic.signals.is_empty(),
            now: Duration::ZERO,
            turret: VirtualTurret::default(),
            spindle: VirtualSpindle::new(profile.spindle.clone(), &logic.spindle),
            clamps: logic.clamps.iter().map(|clamp| holds_at_first(clamp.kind)).collect(),
            drives_on_for: 0.0,
            reply_owed_for: vec![0.0; logic.signals.len()],
            has_power: true,
            abuses: Vec::new(),
            logic,
        }
    }

    /// When it next has to be worked out.
    pub fn next_step(&self) -> Option<Duration> {
        self.is_wired.then(|| self.now + Self::STEP)
    }

    pub fn advance_buses(&mut self, now: Duration) {
        if self.is_wired {
            self.terminals.buses.iter_mut().for_each(|bus| bus.advance(now));
        } else {
            self.now = now;
        }
    }

    /// One [`Self::STEP`]. The board gives its spindle speed, negative in reverse, and its auxiliary outputs.
    pub fn step(&mut self, board_rpm: f64, aux: u32) {
        let (logic, seconds) = (self.logic.clone(), Self::STEP.as_secs_f64());
        self.now += Self::STEP;
        self.advance_buses(self.now);
        let terminals = &mut self.terminals;
        terminals.aux = aux;
        let mut abuse = self.spindle.pass(&logic.spindle, terminals, board_rpm, self.has_power, seconds);
        if let Some(turret) = &logic.turret {
            let is_shorted = self.turret.pass(turret, terminals, if self.has_power { seconds } else { 0.0 });
            abuse = abuse.or(is_shorted.then_some("the turret's motor both ways"));
        }
        for (clamp, (grip, closes)) in logic.clamps.iter().zip(&mut self.clamps) {
            let was_closing = *closes;
            // A valve with two coils stays where it was put.
            *closes = match [clamp.close, clamp.open].map(|id| id.map(|id| terminals.is_on(id))) {
                [Some(close), Some(open)] if close == open => *closes,
                [Some(close), _] => close,
                [None, open] => open != Some(true),
            };
            abuse =
                abuse.or((was_closing && !*closes && self.spindle.rpm != 0.0).then_some("a clamp let go in a spin"));
            let stroke = seconds / (clamp.stroke.as_secs_f64() * IN_TIME);
            *grip = (*grip + if *closes { stroke } else { -stroke }).clamp(0.0, 1.0);
            terminals.show(&clamp.is_open, *grip == 0.0);
            terminals.show(&clamp.is_closed, *grip == 1.0);
        }
        if let Some(drives) = &logic.drives {
            let is_on = self.has_power && drives.on.is_none_or(|on| terminals.is_on(on));
            self.drives_on_for = if is_on { self.drives_on_for + seconds } else { 0.0 };
            terminals.show(&drives.ready, self.drives_on_for >= DRIVES_START_SECONDS);
        }
        for id in logic.signal_ids() {
            let Some(reply) = &logic.signal(id).reply else { continue };
            let (wanted, owed_for) = (terminals.holds(&reply.follows), &mut self.reply_owed_for[id.0]);
            *owed_for = if wanted { *owed_for + seconds } else { 0.0 };
            terminals.sense(id, wanted && *owed_for >= reply.after.as_secs_f64());
        }
        terminals.publish();
        self.abuses.extend(abuse.filter(|abuse| !self.abuses.contains(abuse)));
    }

    pub fn load_spindle(&mut self, watts: f64) {
        if let Some((vfd, signal)) = self.logic.spindle.vfd().and_then(|vfd| Some((vfd, vfd.load?))) {
            self.terminals.act(vfd.device, Act::Load(watts / signal.watts_per_ampere));
        }
    }

    pub fn write(&mut self, bus: usize, bytes: &[u8]) {
        if !std::mem::replace(&mut self.is_wired, true) {
            self.advance_buses(self.now);
        }
        self.plugged(bus).into_iter().for_each(|bus| bus.write(bytes));
    }

    pub fn read(&mut self, bus: usize) -> Vec<u8> {
        let arrived = self.terminals.buses.get_mut(bus).map(VirtualBus::read);
        arrived.filter(|_| self.cable_in(bus)).unwrap_or_default()
    }

    pub fn cable_in(&self, bus: usize) -> bool {
        self.cables_in.get(bus) == Some(&true)
    }

    fn plugged(&mut self, bus: usize) -> Option<&mut VirtualBus> {
        self.cable_in(bus).then(|| &mut self.terminals.buses[bus])
    }

    /// The wired stop takes the power from every motor.
    pub fn set_emergency_stop(&mut self, pressed: bool) {
        self.has_power = !pressed;
        self.terminals.show(&self.logic.emergency_stop, pressed);
        if let Motor::Vfd(vfd) = self.logic.spindle.motor {
            self.terminals.act(vfd.device, Act::Trip(if pressed { EXTERNAL_FAULT } else { 0 }));
        }
    }

    /// Returns whether the door's switch is wired to the plant, and so not to the board.
    pub fn set_door(&mut self, open: bool) -> bool {
        self.terminals.show(&self.logic.door_open, open);
        self.is_wired && self.logic.door_open.is_some()
    }

    /// Returns whether the machine has what the action names.
    pub fn act(&mut self, action: PlantAction) -> bool {
        let (logic, terminals) = (&self.logic, &mut self.terminals);
        let input =
            |name: &str| logic.find(name).filter(|id| logic.signal(*id).is_bit() && !logic.signal(*id).is_output());
        let done = match action {
            PlantAction::Input(name, held) => input(&name).map(|id| terminals.held[id.0] = held),
            PlantAction::Analog(name, value) => match logic.find(&name).map(|id| logic.signal(id).source) {
                Some(Source::Device(device, Channel::Analog(number))) => {
                    terminals.act(device, Act::Analog(number.into(), value));
                    Some(())
                }
                _ => None,
            },
            PlantAction::Wheel(counts) => {
                let wheel =
                    |source| if let Source::Device(it, Channel::Handwheel(_)) = source { Some(it) } else { None };
                let device = logic.signals.iter().find_map(|signal| wheel(signal.source));
                device.map(|device| terminals.act(device, Act::Turn(counts)))
            }
            PlantAction::Device(name, act) => {
                logic.devices.iter().position(|it| it.name == name).map(|device| terminals.act(device, act))
            }
            PlantAction::Bus { name, plugged } => {
                logic.buses.iter().position(|it| it.name == name).map(|bus| self.cables_in[bus] = plugged)
            }
            PlantAction::TurretJammed(is_jammed) => logic.turret.as_ref().map(|_| self.turret.is_jammed = is_jammed),
            PlantAction::SpindleStalled(is_stalled) => {
                if let Motor::Vfd(vfd) = logic.spindle.motor {
                    terminals.act(vfd.device, Act::Stall(is_stalled));
                }
                self.is_wired.then(|| self.spindle.is_stalled = is_stalled)
            }
            PlantAction::SpindleSlips(share) => self.is_wired.then(|| self.spindle.kept_share = share),
            PlantAction::Gear(gear) => {
                let has_lever = logic.spindle.gears.contains_key(&gear) && !logic.spindle.shifts_gears();
                has_lever.then(|| self.spindle.gear = Some(gear))
            }
        };
        done.is_some()
    }

    /// Negative in reverse; none where the board's output is all that there is to it.
    pub fn spindle_rpm(&self) -> Option<f64> {
        self.is_wired.then_some(self.spindle.rpm * self.spindle.kept_share)
    }

    /// The tool in a clamped turret, or else 0; none with no turret.
    pub fn tool(&self) -> Option<u32> {
        self.logic.turret.as_ref().filter(|_| self.is_wired).map(|_| self.turret.tool().unwrap_or(0))
    }

    pub fn drives_are_off(&self) -> bool {
        self.is_wired && self.logic.drives.as_ref().and_then(|it| it.on).is_some_and(|on| !self.terminals.is_on(on))
    }

    pub fn pins(&self) -> String {
        self.terminals.pins()
    }

    /// The pumps of flood and mist, where the logic has them.
    pub fn pumps(&self) -> [Option<bool>; 2] {
        [self.logic.flood, self.logic.mist].map(|id| id.filter(|_| self.is_wired).map(|id| self.terminals.is_on(id)))
    }

    pub fn signal(&self, name: &str) -> Option<bool> {
        self.logic.find(name).map(|id| self.terminals.is_on(id))
    }

    pub fn is_clamped(&self, kind: ClampKind) -> Option<bool> {
        self.logic.clamps.iter().zip(&self.clamps).find(|(clamp, _)| clamp.kind == kind).map(|(_, it)| it.0 == 1.0)
    }
}

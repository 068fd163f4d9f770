//! A device's place on the bus: its power, its cable, and what goes wrong with its replies.

use std::collections::VecDeque;
use std::time::Duration;

use pult_model::device::DeviceMap;

use super::mapped::Mapped;
use super::module::Module;
use super::server;
use super::vfd::Vfd;

const BOOT_TIME: Duration = Duration::from_millis(500);
const MODULE_DELAY: Duration = Duration::from_millis(2);
const DRIVE_DELAY: Duration = Duration::from_millis(8);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    WaveshareRelay,
    WaveshareIo,
    OwenMk110,
    OwenMu110,
    OwenMv110,
    /// No maker's model: a quadrature count of 32 bits in the holding registers 0x10 and 0x11, low word first.
    Encoder,
    Delta,
    Yl620,
    H100,
    Huanyang,
}

impl Model {
    /// The device that a shipped map is of.
    pub fn of_map(name: &str) -> Option<Self> {
        Some(match name {
            "waveshare-relay" => Self::WaveshareRelay,
            "waveshare-io-8ch" => Self::WaveshareIo,
            "owen-mk110-8d-4r" => Self::OwenMk110,
            "owen-mu110-16r" => Self::OwenMu110,
            "owen-mv110-16d" => Self::OwenMv110,
            "delta-vfd-e" => Self::Delta,
            "yl620" => Self::Yl620,
            "h100" => Self::H100,
            "huanyang-hy" => Self::Huanyang,
            _ => return None,
        })
    }
}

/// What the world does to a device. One that has no such part ignores it.
#[derive(Clone, Debug, PartialEq)]
pub enum Act {
    /// An input, numbered from 1.
    Input(usize, bool),
    /// An analog input, numbered from 1.
    Analog(usize, f64),
    /// Counts of an encoder.
    Turn(i32),
    /// Whether it is cut off from the bus.
    Silent(bool),
    /// Switched on again, it has kept only its settings, and is deaf while it starts.
    Power(bool),
    /// A drive trips with this code; zero clears the fault, as its own key does.
    Trip(u16),
    /// Whether the spindle is held fast.
    Stall(bool),
    /// The amperes that a cut adds.
    Load(f64),
    /// Befalls the next request that is not yet spoken for.
    Next(Mishap),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Mishap {
    /// The request is not heard.
    Deaf,
    /// The request is refused with this code.
    Exception(u8),
    /// The request is carried out, here and below, but not answered.
    Mute,
    BadCrc,
    /// These bytes come before the reply.
    Garbage(Vec<u8>),
    Split(Duration),
    Late(Duration),
}

#[derive(Debug)]
enum Device {
    Module(Module),
    Drive(Vfd),
    Mapped(Box<Mapped>),
}

#[derive(Debug)]
pub struct Station {
    device: Device,
    now: Duration,
    has_power: bool,
    is_cut_off: bool,
    /// It is starting, or working on a reply.
    deaf_until: Duration,
    last_heard: Duration,
    mishaps: VecDeque<Mishap>,
}

pub struct Reply {
    pub bytes: Vec<u8>,
    pub delay: Duration,
    pub split: Duration,
}

impl Station {
    pub fn new(model: Model, now: Duration) -> Self {
        let device = match model {
            Model::Delta | Model::Yl620 | Model::H100 | Model::Huanyang => Device::Drive(Vfd::new(model)),
            _ => Device::Module(Module::new(model)),
        };
        Self::of(device, now)
    }

    pub fn mapped(map: DeviceMap, now: Duration) -> Self {
        Self::of(Device::Mapped(Box::new(Mapped::new(map))), now)
    }

    fn of(device: Device, now: Duration) -> Self {
        let mishaps = VecDeque::new();
        Self { device, now, has_power: true, is_cut_off: false, deaf_until: now, last_heard: now, mishaps }
    }

    pub fn act(&mut self, act: Act) {
        match (act, &mut self.device) {
            (Act::Silent(is_cut_off), _) => self.is_cut_off = is_cut_off,
            (Act::Next(mishap), _) => self.mishaps.push_back(mishap),
            (Act::Power(has_power), device) if has_power != self.has_power => {
                (self.has_power, self.deaf_until, self.last_heard) = (has_power, self.now + BOOT_TIME, self.now);
                match device {
                    Device::Module(module) => module.restart(),
                    Device::Drive(drive) => drive.restart(),
                    Device::Mapped(mapped) => mapped.restart(),
                }
            }
            (Act::Input(number, on), Device::Module(module)) => module.set_input(number, on),
            (Act::Turn(counts), Device::Module(module)) => module.turn(counts),
            (Act::Trip(code), Device::Drive(drive)) => drive.trip(code),
            (Act::Stall(is_stalled), Device::Drive(drive)) => drive.is_stalled = is_stalled,
            (Act::Load(amperes), Device::Drive(drive)) => drive.cut_amperes = amperes,
            (act, Device::Mapped(mapped)) => mapped.act(act),
            _ => {}
        }
    }

    pub fn output(&self, number: usize) -> bool {
        matches!(&self.device, Device::Module(module) if module.output(number))
            || matches!(&self.device, Device::Mapped(mapped) if mapped.output(number))
    }

    pub fn shaft(&self) -> f64 {
        match &self.device {
            Device::Drive(drive) => drive.shaft(),
            Device::Mapped(mapped) => mapped.drive.shaft(),
            Device::Module(_) => 0.0,
        }
    }

    pub fn advance(&mut self, now: Duration) {
        if !self.has_power {
            self.last_heard = now;
        }
        let (passed, unheard) = (now - self.now, now - self.last_heard);
        self.now = now;
        match &mut self.device {
            Device::Module(module) => module.pass(passed, unheard),
            Device::Drive(drive) => drive.pass(passed, unheard),
            Device::Mapped(mapped) => mapped.pass(passed, unheard),
        }
    }

    pub fn hear_broadcast(&mut self, request: &[u8]) {
        if self.listens() {
            self.carry_out(request);
        }
    }

    pub fn hear(&mut self, unit: u8, request: &[u8]) -> Option<Reply> {
        let function = *request.first().filter(|_| self.listens())?;
        let mishap = self.mishaps.pop_front();
        let answer = match mishap {
            Some(Mishap::Deaf) => return None,
            Some(Mishap::Exception(code)) => server::exception(function, code),
            _ => self.carry_out(request)?,
        };
        let delay = if matches!(self.device, Device::Drive(_)) { DRIVE_DELAY } else { MODULE_DELAY };
        let mut reply = Reply { bytes: server::sealed(unit, &answer), delay, split: Duration::ZERO };
        match mishap {
            Some(Mishap::Mute) => return None,
            Some(Mishap::BadCrc) => *reply.bytes.last_mut()? ^= 0x10,
            Some(Mishap::Garbage(garbage)) => reply.bytes = [garbage, reply.bytes].concat(),
            Some(Mishap::Split(gap)) => reply.split = gap,
            Some(Mishap::Late(time)) => reply.delay += time,
            _ => {}
        }
        self.deaf_until = self.now + reply.delay;
        Some(reply)
    }

    fn listens(&self) -> bool {
        self.has_power && !self.is_cut_off && self.now >= self.deaf_until
    }

    fn carry_out(&mut self, request: &[u8]) -> Option<Vec<u8>> {
        let (&function, data) = request.split_first()?;
        self.last_heard = self.now;
        match &mut self.device {
            Device::Module(module) => Some(server::serve(module, function, data)),
            Device::Drive(drive) => drive.serve(function, data),
            Device::Mapped(mapped) => Some(server::serve(&mut **mapped, function, data)),
        }
    }
}

//! The core and the virtual mill on a virtual clock.

use std::path::Path;
use std::time::Duration;

use pult_core::{Activity, Bus, LinkState, Machine, Options, Shell, State};
use pult_model::bus::{Action, Mode, Request};

pub fn options(machine: &str, data: &Path) -> Options {
    let (profile, samples) = (pult_machines::built_in(machine).unwrap(), pult_machines::samples(machine));
    Options {
        machine: Machine { profile, samples, built_in: true },
        data: data.into(),
        speed: 1.0,
        program: None,
        dialect: None,
    }
}

/// Whatever passes time for a core.
pub trait Driver {
    fn bus(&self) -> &Bus;
    fn step(&mut self);

    fn until(&mut self, is_reached: impl Fn(&State) -> bool) {
        while !is_reached(&self.bus().state()) {
            self.step();
        }
    }

    fn press(&mut self, request: Request) {
        let mut answer = self.bus().send(request.clone());
        loop {
            self.step();
            if let Ok(outcome) = answer.try_recv() {
                return assert_eq!(outcome, Ok(()), "{request:?}");
            }
        }
    }

    fn reference(&mut self) {
        self.until(|state| matches!(state.link, LinkState::Up { .. }) && !state.io.is_starting());
        for request in [Request::SetMode(Mode::Manual), Request::Arm(Action::Reference), Request::Start] {
            self.press(request);
        }
        self.until(|state| state.activity == Activity::Idle);
        self.press(Request::SetMode(Mode::Auto));
    }

    fn select(&mut self, path: &Path) {
        self.press(Request::SelectProgram { path: path.into(), dialect: None });
        self.until(|state| !state.loading && state.checked.is_some());
    }
}

pub struct Rig {
    pub shell: Shell,
    bus: Bus,
    pub now: Duration,
}

impl Rig {
    pub fn referenced(options: &Options) -> Self {
        let shell = Shell::open(options).unwrap();
        let mut rig = Self { bus: shell.bus(), shell, now: Duration::ZERO };
        rig.reference();
        rig
    }

    pub fn pass(&mut self, time: Duration) {
        self.now += time;
        self.shell.pump(self.now);
        self.shell.settle();
    }
}

impl Driver for Rig {
    fn bus(&self) -> &Bus {
        &self.bus
    }

    fn step(&mut self) {
        self.pass(Shell::TICK);
    }
}

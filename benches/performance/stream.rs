//! Short moves to a virtual grbl at 115200 baud, by Pult and by a plain sender.

use std::collections::VecDeque;
use std::time::Duration;

use pult_model::Profile;
use pult_model::bus::Request;
use pult_virtual::VirtualMachine;

use crate::programs::{save, surface};
use crate::rig::{Driver, Rig, options};

const STEP: Duration = Duration::from_millis(1);
const BUFFER: usize = 128;
const BYTES_A_SECOND: f64 = 11_520.0;

/// From the first motion to the last.
#[derive(Default)]
struct Tally {
    steps: u32,
    full: u32,
    first_bytes: u64,
    so_far: [f64; 3],
}

impl Tally {
    fn follow(&mut self, machine: &VirtualMachine) {
        if self.steps == 0 && !machine.is_moving() {
            self.first_bytes = machine.bytes_heard();
            return;
        }
        (self.steps, self.full) = (self.steps + 1, self.full + u32::from(machine.is_planner_full()));
        if machine.is_moving() {
            self.so_far = [self.steps.into(), self.full.into(), (machine.bytes_heard() - self.first_bytes) as f64];
        }
    }

    fn tell(&self, name: &str) {
        let [steps, full, bytes] = self.so_far;
        let seconds = steps * STEP.as_secs_f64();
        let (busy, full) = (100.0 * bytes / BYTES_A_SECOND / seconds, 100.0 * full / steps);
        println!("  {name}: {seconds:.1} s, {:.0} kB; link busy {busy:.0} %, planner full {full:.0} %", bytes / 1000.0);
    }
}

pub fn measure() {
    let data = tempfile::tempdir().unwrap();
    let options = options("mill", data.path());
    // Noise that no line and no arc can follow.
    let roughen =
        |(index, line): (usize, &str)| line.replace("Y0.", if index % 2 == 0 { "Y0.00" } else { "Y0.01" }) + "\n";
    let smooth = surface(20).replace("T1 M6\nG43 H1\nS12000 M3\n", "");
    let rough: String = smooth.lines().enumerate().map(roughen).collect();
    for (name, text) in [("smooth", &smooth), ("rough", &rough)] {
        let mut rig = Rig::referenced(&options);
        rig.select(&save(data.path(), "a.nc", text));
        let estimate = rig.bus().state().checked.as_ref().unwrap().report.seconds;
        println!(
            "  {name}: the file is {:.0} kB, and takes {estimate:.1} s with no limit of link or planner",
            text.len() as f64 / 1000.0
        );
        let (machine, mut tally) = (rig.shell.virtual_machine().unwrap(), Tally::default());
        rig.press(Request::Start);
        while !rig.bus().state().progress.done {
            assert_eq!(rig.bus().state().alarm, None);
            rig.pass(STEP);
            tally.follow(&machine.lock().unwrap());
        }
        tally.tell("  Pult");
        by_counting(&options.machine.profile, text).tell("  line by line");
    }
}

fn by_counting(profile: &Profile, text: &str) -> Tally {
    let (mut machine, mut now, [x, y, z, _]) =
        (VirtualMachine::new(profile), Duration::ZERO, profile.virtual_machine.part_zero.0);
    for line in [String::new(), "$H".into(), format!("G10L2P1X{x}Y{y}Z{z}")] {
        machine.write(format!("{line}\n").as_bytes());
        now += Duration::from_secs(60);
        machine.advance(now);
        machine.read();
    }
    let mut lines = text.lines().map(|line| line.replace(' ', "") + "\n").peekable();
    let (mut unanswered, mut tally) = (VecDeque::new(), Tally::default());
    while lines.peek().is_some() || !unanswered.is_empty() {
        while let Some(line) = lines.next_if(|line| unanswered.iter().sum::<usize>() + line.len() <= BUFFER) {
            machine.write(line.as_bytes());
            unanswered.push_back(line.len());
        }
        now += STEP;
        machine.advance(now);
        unanswered.drain(..machine.read().iter().filter(|byte| **byte == b'k').count().min(unanswered.len()));
        tally.follow(&machine);
    }
    assert_eq!((machine.errors(), machine.lost_bytes()), (0, 0));
    tally
}

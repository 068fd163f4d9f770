//! A week of one shift a day on the virtual clock: parts, with an edit or a fault now and then.

use std::time::Duration;

use pult_core::Activity;
use pult_model::bus::{Mode, Request};
use pult_model::edit::{Change, EditorRequest};

use crate::rig::{Driver, Rig, options};
use crate::{megabytes, of_process};

const HOUR: Duration = Duration::from_secs(3600);
/// As the core is woken when nothing goes on.
const QUIET_TICK: Duration = Duration::from_millis(50);

pub fn measure() {
    let data = tempfile::tempdir().unwrap();
    let (mut rig, mut parts) = (Rig::referenced(&options("mill", data.path())), 0_u32);
    let written = || of_process("self", "io", "wchar") / 1000.0;
    for day in 1..=7 {
        let (morning, before) = (rig.now, written());
        while rig.now < morning + 8 * HOUR {
            parts += 1;
            make_part(&mut rig, parts.is_multiple_of(25));
            if parts.is_multiple_of(10) {
                edit(
                    &mut rig,
                    if parts.is_multiple_of(20) { Change::DeleteFrames } else { Change::EndFrame("(A)".into()) },
                );
            }
        }
        let evening = written();
        while rig.now < morning + 24 * HOUR {
            rig.pass(QUIET_TICK);
        }
        let journal = data.path().join("machines/mill.virtual/journal.sqlite").metadata().unwrap().len() / 1000;
        let (busy, idle) = ((evening - before) / 8.0, (written() - evening) / 16.0);
        let memory = megabytes("self", "VmRSS");
        println!(
            "  day {day}: {parts} parts, {memory:.1} MB, journal {journal} kB; {busy:.0} kB written in a working hour, {idle:.0} kB in an idle one"
        );
    }
}

fn make_part(rig: &mut Rig, has_fault: bool) {
    rig.until(|state| !state.loading && state.findings().is_some());
    rig.press(Request::Start);
    if !has_fault {
        rig.until(|state| state.activity == Activity::Idle);
        return assert!(rig.bus().state().progress.done);
    }
    rig.until(|state| state.progress.elapsed.as_secs() >= 20);
    let machine = rig.shell.virtual_machine().unwrap();
    machine.lock().unwrap().restart();
    rig.until(|state| state.alarm.is_some());
    rig.until(|state| matches!(state.link, pult_core::LinkState::Up { .. }));
    rig.press(Request::Acknowledge);
    rig.reference();
}

fn edit(rig: &mut Rig, change: Change) {
    rig.press(Request::SetMode(Mode::Edit));
    for request in [EditorRequest::Change(change), EditorRequest::Save(Default::default())] {
        rig.press(Request::Editor(request));
    }
    rig.press(Request::SetMode(Mode::Auto));
}

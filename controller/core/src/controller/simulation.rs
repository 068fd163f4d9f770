//! Has the blank cut after each check, and stores the blank that the operator declares.

use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering};

use pult_model::blank::Blank;
use pult_model::problem::stock;

use super::{Controller, DiskWork, Effect};
use crate::program::{Checked, Program};
use crate::simulation::Findings;

#[derive(Clone)]
pub struct Simulation {
    pub checked: Arc<Checked>,
    pub blank: Blank,
    pub per_cent: Arc<AtomicU8>,
}

#[derive(Default)]
pub(super) struct Simulator {
    pub under_way: Option<Simulation>,
    /// The operator will not wait for this program's.
    skipped: Option<Arc<Program>>,
}

impl Controller {
    /// Call while `state.checked` is up to date. Returns whether there is nothing more to wait for.
    pub(super) fn keep_simulated(&mut self) -> bool {
        let (Some(checked), Some(blank), None) =
            (self.state.checked.clone(), self.state.blank(), self.state.findings())
        else {
            return true;
        };
        if self.simulator.skipped == self.state.program {
            self.state.last_findings = Some(Arc::new(Findings::of(checked, None, vec![stock::skipped()])));
            return true;
        }
        if self.simulator.under_way.as_ref().is_none_or(|it| it.checked != checked) {
            let simulation = Simulation { checked, blank: blank.clone(), per_cent: Arc::default() };
            (self.simulator.under_way, self.check) = (Some(simulation.clone()), None);
            self.effects.push(Effect::Simulate(Some(simulation)));
        }
        false
    }

    /// Called at every tick.
    pub(super) fn show_simulation(&mut self) {
        let checked = self.state.checked.as_ref();
        self.state.last_findings.take_if(|findings| Some(&findings.of) != checked);
        self.simulator.under_way.take_if(|it| Some(&it.checked) != checked);
        self.simulator.skipped.take_if(|it| Some(&*it) != self.state.program.as_ref());
        self.state.simulating = self.simulator.under_way.as_ref().map(|it| it.per_cent.load(Ordering::Relaxed));
    }

    pub(super) fn on_simulated(&mut self, findings: Findings) {
        if self.simulator.under_way.take_if(|it| it.checked == findings.of).is_some() {
            self.state.last_findings = Some(Arc::new(findings));
        }
    }

    pub(super) fn skip_simulation(&mut self, skips: bool) {
        (self.simulator.skipped, self.state.last_findings) = (self.state.program.clone().filter(|_| skips), None);
        if self.simulator.under_way.take().is_some() {
            self.effects.push(Effect::Simulate(None));
        }
        // Start was pressed for a program that would be checked.
        if matches!(self.task, super::Task::Starting) {
            self.task = super::Task::None;
        }
    }

    pub(super) fn set_blank(&mut self, blank: Option<Blank>) {
        let Some(program) = self.state.program.take() else { return };
        self.effects.push(Effect::Disk(DiskWork::SaveBlank(program.path.clone(), blank.clone())));
        self.state.program = Some(Arc::new(Program { blank, ..Program::clone(&program) }));
        (self.state.checked, self.checked_program) = (None, None);
        self.rewind();
    }
}

//! The selected program's blank, cut ahead of the run; and the time that a run has left.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering};

use pult_model::blank::Blank;
use pult_model::problem::{machine, stock};
use pult_model::{Problem, Severity};
use pult_nc::stock::{Stock, simulate};

use crate::program::{Checked, by_identity};
use crate::rules::{Verdict, require};
use crate::state::State;

pub struct Findings {
    pub of: Arc<Checked>,
    /// None if it was not cut to its end.
    pub part: Option<Stock>,
    /// With those of the check.
    pub problems: Vec<Problem>,
}

by_identity!(Findings);

impl Findings {
    /// None if `cancel` is set meanwhile.
    pub fn make(of: Arc<Checked>, blank: &Blank, per_cent: &AtomicU8, cancel: &AtomicBool) -> Option<Self> {
        if let Err(problem) = blank.suits(of.setup.profile.kind) {
            return Some(Self::of(of, None, vec![problem]));
        }
        let simulated = simulate(blank, &of.route, |share| {
            per_cent.store((share * 100.0) as u8, Ordering::Relaxed);
            if cancel.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        Some(Self::of(of, Some(simulated.stock), simulated.problems))
    }

    pub(crate) fn of(of: Arc<Checked>, part: Option<Stock>, found: Vec<Problem>) -> Self {
        let mut problems = [of.report.problems.clone(), found].concat();
        problems.sort_by_key(|problem| (problem.place.is_none(), problem.file.clone(), problem.place));
        Self { of, part, problems }
    }
}

impl State {
    pub fn findings(&self) -> Option<&Arc<Findings>> {
        self.last_findings.as_ref().filter(|findings| Some(&findings.of) == self.checked.as_ref())
    }

    /// Of the selected program, as far as they are known.
    pub fn problems(&self) -> &[Problem] {
        let checked = self.checked.as_ref().map_or(&[][..], |checked| &checked.report.problems);
        self.findings().map_or(checked, |findings| &findings.problems)
    }

    pub(crate) fn first_error(&self) -> Option<Problem> {
        self.problems().iter().find(|problem| problem.severity == Severity::Error).cloned()
    }

    pub fn blank(&self) -> Option<&Blank> {
        self.program.as_ref()?.blank.as_ref()
    }

    pub fn is_simulation_skipped(&self) -> bool {
        self.problems().contains(&stock::skipped())
    }

    pub(crate) fn allows_blank(&self, blank: Option<&Blank>) -> Verdict {
        self.is_between_programs()?;
        require(!self.loading, machine::loading)?;
        require(self.program.is_some(), machine::no_program)?;
        blank.map_or(Ok(()), |blank| blank.suits(self.profile.kind))
    }

    pub(crate) fn allows_skipping(&self, skips: bool) -> Verdict {
        require(if skips { self.simulating.is_some() } else { self.is_simulation_skipped() }, stock::nothing_to_skip)
    }

    /// The seconds to the end at the overrides in force; and the next tool, with the seconds to its change.
    pub fn time_left(&self) -> Option<(f64, Option<(u32, f64)>)> {
        let schedule = &self.checked.as_ref().filter(|_| self.overrides.feed > 0)?.report.schedule;
        let fastest = self.profile.axes.iter().map(|limits| limits.rate).fold(1.0, f64::max);
        let moves = if self.progress.line.is_some() && !self.progress.done { self.progress.moves() } else { 0.0 };
        Some(schedule.left(moves, self.overrides, self.profile.motion.creep_rate / fastest))
    }
}

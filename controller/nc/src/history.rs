//! What was done to an interpreter from outside, so that a second reading of the run comes the same way.

use std::sync::Arc;

use pult_model::offsets::Record;
use pult_model::problem::run;
use pult_model::{Axis, Command, MachinePoint};

use crate::emitter::Emitter;
use crate::{Result, Setup};

#[derive(Clone, Debug)]
pub(crate) enum Amendment {
    Skip(bool),
    Probed(Option<MachinePoint>),
    /// Rows of the tables that nothing in force depends on.
    Rows(Vec<Record>),
    /// Rows that may be in force. The tool tip keeps its part coordinates, so the slides do not.
    RowsInForce(Vec<Record>),
}

#[derive(Clone, Debug)]
pub(crate) struct History {
    pub beginning: Arc<Setup>,
    /// Each with the number of frames read before it.
    amendments: Arc<Vec<(u32, Amendment)>>,
    applied: usize,
}

impl History {
    pub fn new(beginning: Setup) -> Self {
        Self { beginning: Arc::new(beginning), amendments: Arc::default(), applied: 0 }
    }

    pub fn rewound(&self) -> Self {
        Self { applied: 0, ..self.clone() }
    }

    pub fn schedule(&mut self, frames: u32, amendment: Amendment) {
        let index = self.amendments.partition_point(|(after, _)| *after <= frames);
        Arc::make_mut(&mut self.amendments).insert(index, (frames, amendment));
    }

    /// Applies the amendment now.
    pub fn amend(&mut self, amendment: Amendment, emitter: &mut Emitter) -> Result {
        self.schedule(emitter.frame.count, amendment);
        self.catch_up(emitter)
    }

    #[inline]
    pub fn is_due(&self, frames: u32) -> bool {
        self.amendments.get(self.applied).is_some_and(|(after, _)| *after <= frames)
    }

    pub fn catch_up(&mut self, emitter: &mut Emitter) -> Result {
        while self.is_due(emitter.frame.count) {
            self.applied += 1;
            emitter.take(&self.amendments[self.applied - 1].1)?;
        }
        Ok(())
    }

    /// The first reading was ahead of the axes, and what was done to it there has not happened.
    pub fn forget_the_rest(&mut self) {
        Arc::make_mut(&mut self.amendments).truncate(self.applied);
    }
}

impl Emitter {
    fn take(&mut self, amendment: &Amendment) -> Result {
        match amendment {
            Amendment::Skip(skip) => self.setup.skip = *skip,
            Amendment::Probed(touched_at) => self.probed(*touched_at),
            Amendment::Rows(rows) => self.put_rows(rows),
            Amendment::RowsInForce(_) if !self.is_settled() => {
                return Err(run::offset_cannot_apply());
            }
            Amendment::RowsInForce(rows) => {
                let (old, slides) = (self.state.offsets, self.state.slides);
                let homes = self.setup.homes();
                self.put_rows(rows);
                let new = self.state.modes.offsets_with(&self.setup.tables, self.state.tool);
                let moved = new.to_machine(old.to_part(slides));
                // A home is a place of the machine, whatever the offsets.
                for axis in Axis::ALL.into_iter().filter(|axis| homes.iter().all(|home| home[*axis] != slides[*axis])) {
                    self.state.slides[axis] = if new == old { slides[axis] } else { moved[axis] };
                }
                self.update_offsets();
            }
        }
        Ok(())
    }

    fn put_rows(&mut self, rows: &[Record]) {
        let tables = Arc::make_mut(&mut self.setup.tables);
        rows.iter().for_each(|row| tables.put(row.clone()));
    }

    /// Every move that has been worked out has been given, so `state.slides` is where the last one ended.
    pub fn is_settled(&self) -> bool {
        let moves = self.queued().any(|step| matches!(step.command, Command::Move(_) | Command::Probe { .. }));
        !moves && !self.is_compensating() && self.state.modes.cutter.is_none()
    }
}

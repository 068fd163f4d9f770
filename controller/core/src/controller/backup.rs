//! Makes backups and restores them.

use std::sync::Arc;

use pult_model::Problem;
use pult_model::backup::BackupRequest;
use pult_model::problem::backup;

use super::disk::Saving;
use super::{Controller, DiskWork, Effect};
use crate::machine::has_machine_zero;
use crate::program::Program;
use crate::storage::{BackupDone, DeskWork, Stored};

impl Controller {
    pub(super) fn obey_backup(&mut self, request: BackupRequest) -> Result<(), Problem> {
        self.save_now();
        let under_way = match request {
            BackupRequest::Make => backup::making(),
            BackupRequest::Erase(_) => backup::erasing(),
            BackupRequest::Restore(_) | BackupRequest::FactoryReset => {
                (self.state.armed, self.state.backups.is_restoring) = (None, true);
                self.give_up_restart();
                backup::restoring()
            }
        };
        self.state.backups.under_way = Some(under_way.clone());
        self.notify(under_way);
        self.effects.push(Effect::Disk(DiskWork::Backup(request)));
        Ok(())
    }

    pub(super) fn on_backup_done(&mut self, done: BackupDone) {
        let backups = &mut self.state.backups;
        (backups.under_way, backups.is_restoring) = (None, false);
        match done {
            BackupDone::Told(problem) => self.notify(problem),
            BackupDone::Restored { stored, program, told } => {
                self.take_restored(*stored, program.map(|program| *program));
                self.notify(told);
            }
            BackupDone::Halfway(problem) => {
                (backups.under_way, backups.is_restoring) = (Some(problem.clone()), true);
                self.notify(problem);
            }
        }
        self.effects.push(Effect::Disk(DiskWork::List));
    }

    /// As at power-on, but for what the machine itself is known to hold: its position and its tool.
    fn take_restored(
        &mut self,
        Stored { tables, settings, recent, guards, cutting, good_part, warnings }: Stored,
        program: Option<Program>,
    ) {
        let (tool, state) = (self.state.tables.tool, &mut self.state);
        (state.tables, state.settings, self.own_tables) = (Arc::new(tables), settings, None);
        (state.offset_desk, state.desk.sketches) = Default::default();
        state.history = Arc::new(recent.histories[state.profile.dialect as usize].clone());
        (state.backups.restores, state.backups.unsaved) = (state.backups.restores + 1, None);
        (self.histories, self.saving) = (recent.histories, Saving::default());
        self.tell_in_turn(warnings);
        self.take_guards(guards);
        self.take_cutting(cutting, good_part);
        if self.state.tables.tool != tool {
            self.change_tables(|tables| tables.tool = tool);
        }
        // Its zeros were counted from wherever the board woke up on another day.
        if !has_machine_zero(&self.state.profile) {
            self.forget_reference();
        }
        self.restore_modes();
        self.recall(None);
        match program {
            Some(program) => self.on_loaded(Some(Ok(program))),
            None => {
                self.deselect();
                self.point_anew();
            }
        }
        self.state.parts = recent.parts;
        self.save_recent();
        self.hand_over(DeskWork::Reopen);
    }
}

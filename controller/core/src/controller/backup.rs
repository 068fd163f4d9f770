//! Makes backups and restores them.

use pult_model::Problem;
use pult_model::backup::BackupRequest;

use super::Controller;

impl Controller {
    pub(super) fn obey_backup(&mut self, request: BackupRequest) -> Result<(), Problem> {
        match request {}
    }
}

//! What the core tells of backups and of the disk, and which requests about them it allows.

use pult_model::backup::BackupRequest;

use crate::rules::Verdict;
use crate::state::State;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Backups {}

impl State {
    pub(crate) fn allows_backup(&self, request: &BackupRequest) -> Verdict {
        match *request {}
    }
}

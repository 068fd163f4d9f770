//! What a client can ask about backups.

#[derive(Clone, Debug, PartialEq)]
pub enum BackupRequest {}

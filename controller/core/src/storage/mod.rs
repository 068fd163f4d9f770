//! The data folder: a machine's tables, the settings and the library of programs. `docs/files.md` describes it.

mod backup;
mod carriers;
mod cutting;
mod desk;
mod examiner;
mod exchange;
mod files;
mod folder;
mod guarded;
mod journal;
mod library;
mod own_profile;
mod pins;
mod settings;
mod subprograms;

use std::path::{Path, PathBuf};

use pult_model::backup::BackupRequest;
use pult_model::problem::{self, file};
use pult_model::{Dialect, Problem, Tables};

pub use backup::{Restored, back_up_folder, backups_folder, require_whole, restore_folder, settle_restore};
pub use carriers::{Carried, CarrierWork, Porter};
pub use cutting::Kept;
pub use desk::{Arrival, Clash, Clerk, Consequence, DeskWork, Outcome, Snapshot, TeachWork, Witnessed, sketch};
pub use examiner::{Bundle, Examination, Examined, Examiner};
pub use exchange::{ExchangeWork, Exchanged, exchange_folder};
pub use files::{identity, read_bytes, read_text, replace as replace_file};
pub use folder::Lock;
pub use journal::{Journal, ResumePoint, Text};
pub use library::{Listed, library_folder, load_program};
pub use pins::Guards;
pub use settings::{Histories, Recent, Settings};
pub use subprograms::Subprograms;

use crate::controller::{DiskWork, Done, SetUpDone};
use crate::cutting::GoodPart;
use crate::machine::Machine;
use crate::program::Program;

/// The profile of the machine that this panel has been set up for.
pub const OWN_PROFILE: &str = "machine.toml";
const MACHINES: &str = "machines";
const TABLES: &str = "tables.toml";
const RECENT: &str = "recent.toml";
const CUTTING: &str = "cutting.toml";
const GOOD_PART: &str = "good-part.toml";
const ACCESS: &str = "access.toml";
const SETTINGS: &str = "settings.toml";

pub struct Storage {
    data: PathBuf,
    machine_folder: PathBuf,
    machine: Machine,
}

/// What a start finds in the data folder.
pub struct Stored {
    pub tables: Tables,
    pub settings: Settings,
    pub recent: Recent,
    pub guards: Guards,
    pub cutting: Kept,
    pub good_part: Option<GoodPart>,
    /// What had to be set aside or could not be written.
    pub warnings: Vec<Problem>,
}

/// What Pult writes unasked, and so must try again by itself. The gravest loss comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Store {
    Tables,
    Guards,
    Draft,
    Journal,
    Cutting,
    GoodPart,
    Settings,
    Recent,
}

pub enum BackupDone {
    Told(Problem),
    Restored {
        stored: Box<Stored>,
        program: Option<Box<Program>>,
        told: Problem,
    },
    /// The folder is not fit to be used before the next start.
    Halfway(Problem),
}

fn machine_folder(data: &Path, machine: &Machine) -> PathBuf {
    data.join(MACHINES).join(machine.folder_name())
}

/// The machine's tables, with nothing in the data folder locked or changed.
pub fn peek_tables(data: &Path, machine: &Machine) -> Result<Tables, Problem> {
    let tables = guarded::peek(&machine_folder(data, machine).join(TABLES), Tables::parse)?;
    Ok(tables.unwrap_or_else(|| machine.first_tables()))
}

/// The same for the sisters of its spent tools.
pub fn peek_sisters(data: &Path, machine: &Machine) -> Result<std::collections::BTreeMap<u32, u32>, Problem> {
    let kept = guarded::peek(&machine_folder(data, machine).join(CUTTING), Kept::parse)?;
    Ok(pult_model::cutting::stand_ins(&kept.unwrap_or_default().lives))
}

impl Storage {
    /// The folder must be locked.
    pub fn new(data: &Path, machine: &Machine) -> Self {
        Self { data: data.to_owned(), machine_folder: machine_folder(data, machine), machine: machine.clone() }
    }

    pub fn recall(&self) -> Result<Stored, Problem> {
        let (mut warnings, own) = (Vec::new(), |name| self.machine_folder.join(name));
        let tables = guarded::recover(&own(TABLES), Tables::parse, &mut warnings)?;
        // Until they are set up anew: nobody may have read it the first time.
        if tables.is_none() && warnings.is_empty() && guarded::has_left_traces(&own(TABLES)) {
            warnings.push(file::beyond_repair(&*own(TABLES), &*files::first_damaged(&own(TABLES))));
        }
        let settings = guarded::recover(&self.data.join(SETTINGS), Settings::parse, &mut warnings)?;
        let recent = match guarded::recover(&own(RECENT), |text| Recent::parse(text, &self.data), &mut warnings)? {
            Some(recent) => recent,
            None => self.first_start().unwrap_or_else(|problem| {
                warnings.push(problem);
                Recent::default()
            }),
        };
        let tables = tables.unwrap_or_else(|| self.machine.first_tables());
        let guards = guarded::recover(&self.data.join(ACCESS), Guards::parse, &mut warnings)?.unwrap_or_default();
        let cutting = guarded::recover(&own(CUTTING), Kept::parse, &mut warnings)?.unwrap_or_default();
        let good_part = guarded::recover(&own(GOOD_PART), cutting::read_good_part, &mut warnings)?;
        Ok(Stored { tables, settings: settings.unwrap_or_default(), recent, guards, cutting, good_part, warnings })
    }

    /// Gives a virtual machine its samples. They are put there once, so that the operator can delete them.
    fn first_start(&self) -> Result<Recent, Problem> {
        let machine = &self.machine;
        let samples = if machine.is_virtual() { machine.samples } else { &[] };
        let library = self.library();
        files::make_folder(&library)?;
        for (name, text) in samples.iter().filter(|(name, _)| !library.join(name).exists()) {
            files::replace(&library.join(name), text)?;
        }
        let dialect = machine.profile.dialect;
        let first =
            samples.iter().map(|(name, _)| library.join(name)).find(|it| library::stored_dialect(it) == Some(dialect));
        let program = first.map(|path| (path, dialect));
        let recent = Recent { program, ..Recent::default() };
        self.save_recent(&recent).map(|()| recent)
    }

    fn save_recent(&self, recent: &Recent) -> Result<(), Problem> {
        guarded::save(&self.machine_folder.join(RECENT), &recent.to_toml(&self.data))
    }

    pub fn journal(&self) -> Journal {
        Journal::in_folder(&self.data, &self.machine_folder)
    }

    fn library(&self) -> PathBuf {
        library_folder(&self.data)
    }

    pub fn load(&self, path: &Path, dialect: Option<Dialect>) -> Result<Program, Problem> {
        load_program(path, dialect, self.machine.profile.dialect, &self.data)
    }

    /// The program selected last time, which may have been deleted since.
    pub fn load_recent(&self, recent: &Recent) -> Option<Program> {
        recent.program.as_ref().and_then(|(path, dialect)| self.load(path, Some(*dialect)).ok())
    }

    pub fn perform(&self, work: DiskWork) -> Option<Done> {
        Some(match work {
            DiskWork::Load { path, dialect } => Done::Loaded(self.load(&path, dialect)),
            DiskWork::Refresh(program) => {
                let is_rewritten = files::modified(&program.path).is_some_and(|now| Some(now) != program.modified);
                let has_changed = is_rewritten || program.subprograms.have_changed();
                Done::Refreshed(has_changed.then(|| self.load(&program.path, Some(program.dialect))))
            }
            DiskWork::List => Done::Listed(library::list(&self.data, self.machine.profile.dialect)),
            DiskWork::SaveTables(tables) => {
                Done::Saved(Store::Tables, guarded::save(&self.machine_folder.join(TABLES), &tables.to_toml()))
            }
            DiskWork::Exchange(work) => Done::Exchanged(exchange::perform(&self.data, work)),
            DiskWork::SaveSettings(settings) => {
                Done::Saved(Store::Settings, guarded::save(&self.data.join(SETTINGS), &settings.to_toml()))
            }
            DiskWork::SaveGuards(guards) => {
                Done::Saved(Store::Guards, guarded::save(&self.data.join(ACCESS), &guards.to_toml()))
            }
            DiskWork::CheckPin(guards, pin) => Done::PinChecked(guards.owner_of(&pin)),
            DiskWork::HashPin(guards, level, pin) => Done::PinHashed(level, guards.hash_for(level, &pin)),
            DiskWork::SaveRecent(recent) => Done::Saved(Store::Recent, self.save_recent(&recent)),
            DiskWork::SaveDialect(path, dialect) => {
                Done::Failed(library::store_dialect(&self.library(), &path, dialect).err()?)
            }
            DiskWork::SaveBlank(path, blank) => {
                Done::Failed(library::store_blank(&self.library(), &path, blank).err()?)
            }
            DiskWork::SaveCutting(kept) => {
                Done::Saved(Store::Cutting, guarded::save(&self.machine_folder.join(CUTTING), &kept.to_toml()))
            }
            DiskWork::SaveGoodPart(part) => {
                let text = cutting::write_good_part(&part);
                Done::Saved(Store::GoodPart, guarded::save(&self.machine_folder.join(GOOD_PART), &text))
            }
            DiskWork::LookForProfile => Done::SetUp(SetUpDone::Looked { has_profile: own_profile::exists(&self.data) }),
            DiskWork::SaveProfile { text, replaces } => {
                let told = own_profile::save(&self.data, &text, replaces).unwrap_or_else(|problem| problem);
                Done::SetUp(SetUpDone::Saved { has_profile: own_profile::exists(&self.data), told })
            }
            DiskWork::Backup(request) => Done::Backup(self.perform_backup(request)),
        })
    }

    fn perform_backup(&self, request: BackupRequest) -> BackupDone {
        let path = |name: &str| backups_folder(&self.data).join(name);
        let told = match request {
            BackupRequest::Make => backup::make(&self.data, None).map(|(_, told)| told),
            BackupRequest::Erase(name) => files::remove(&path(&name)).map(|()| problem::backup::erased(name)),
            BackupRequest::FactoryReset => match backup::make(&self.data, None) {
                Ok((kept, _)) => return self.reset(&kept).unwrap_or_else(BackupDone::Told),
                Err(problem) => Err(problem),
            },
            BackupRequest::Restore(name) => match backup::restore(&self.data, &path(&name)) {
                Ok(restored) => return self.recall_restored(restored.told()).unwrap_or_else(BackupDone::Halfway),
                Err(problem) => {
                    return require_whole(&self.data).map_or_else(BackupDone::Halfway, |()| BackupDone::Told(problem));
                }
            },
        };
        BackupDone::Told(told.unwrap_or_else(|problem| problem))
    }

    /// The tables are written last: after an error, those in force are still those stored.
    fn reset(&self, kept: &Path) -> Result<BackupDone, Problem> {
        guarded::save(&self.data.join(SETTINGS), &Settings::default().to_toml())?;
        guarded::save(&self.machine_folder.join(CUTTING), &Kept::default().to_toml())?;
        self.journal().forget_resume_point()?;
        guarded::save(&self.machine_folder.join(TABLES), &self.machine.first_tables().to_toml())?;
        let told = problem::diagnostics::factory_reset_done(files::name_of(kept));
        Ok(self.recall_restored(told).unwrap_or_else(BackupDone::Halfway))
    }

    fn recall_restored(&self, told: Problem) -> Result<BackupDone, Problem> {
        let mut stored = Box::new(self.recall()?);
        stored.warnings.extend(self.journal().read().err());
        let program = self.load_recent(&stored.recent).map(Box::new);
        Ok(BackupDone::Restored { stored, program, told })
    }
}

//! A program as the core holds it, and its check with the path to draw.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::SystemTime;

use pult_model::Dialect;
use pult_model::blank::Blank;
use pult_nc::{Library, Report, Route, Setup, Source};

use crate::storage::Subprograms;

#[derive(Clone)]
pub struct Program {
    pub path: PathBuf,
    /// The path with no links in it, by which files are compared.
    pub(crate) identity: PathBuf,
    pub source: Source,
    pub dialect: Dialect,
    pub blank: Option<Blank>,
    /// When the file was last written, as of reading it.
    pub(crate) modified: Option<SystemTime>,
    /// The files that it calls.
    pub library: Library,
    pub(crate) subprograms: Arc<Subprograms>,
}

impl Program {
    pub(crate) fn with_source(&self, source: Source) -> Self {
        Self { source, ..self.clone() }
    }

    pub fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }
}

/// A file in the library.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub path: PathBuf,
    pub(crate) identity: PathBuf,
    /// The path within the library.
    pub name: String,
    pub bytes: u64,
    pub modified: Option<SystemTime>,
    /// The dialect stored with it, else the profile's.
    pub dialect: Dialect,
}

impl Entry {
    pub fn is_file_of(&self, program: &Program) -> bool {
        self.identity == program.identity
    }
}

pub struct Checked {
    pub report: Report,
    pub route: Route,
    /// The machine was not ready, so its position, zero or start point were assumed.
    pub provisional: bool,
    pub(crate) setup: Setup,
    /// Of the program's text.
    pub(crate) digest: u64,
}

// Both are large and never change, so a snapshot compares them by identity and prints them briefly.
macro_rules! by_identity {
    ($($name:ident),*) => {$(
        impl PartialEq for $name {
            fn eq(&self, other: &Self) -> bool {
                std::ptr::eq(self, other)
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
                formatter.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    )*};
}

pub(crate) use by_identity;

by_identity!(Program, Checked);

impl Checked {
    /// Checks the whole program, unless `cancel` is set meanwhile.
    pub fn make(program: &Program, setup: Setup, provisional: bool, cancel: &AtomicBool) -> Option<Self> {
        let (report, route) = pult_nc::survey(&program.source, program.dialect, &setup, cancel);
        let digest = xxhash_rust::xxh3::xxh3_64(program.source.text().as_bytes());
        (!cancel.load(Ordering::Relaxed)).then_some(Self { report, route, provisional, setup, digest })
    }
}

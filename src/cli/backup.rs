//! `pult backup` and `pult restore`. They need no machine, so a broken profile does not stand in their way.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::ArgMatches;
use pult_core::backup::{back_up_folder, restore_folder};
use pult_model::{Problem, Severity};

use super::console::Console;
use super::{Failure, Outcome};

pub fn make(arguments: &ArgMatches, data: &Path, console: &Console) -> Outcome {
    let target = arguments.get_one::<PathBuf>("output").map(PathBuf::as_path);
    let (path, told) = back_up_folder(data, target).map_err(Failure::Call)?;
    if told.severity > Severity::Notice {
        console.tell(&told, None);
    }
    let _ = writeln!(std::io::stdout(), "{}", path.display());
    Ok(ExitCode::SUCCESS)
}

pub fn restore(arguments: &ArgMatches, data: &Path, console: &Console) -> Outcome {
    let archive = arguments.get_one::<PathBuf>("archive").cloned().unwrap_or_default();
    let restored = restore_folder(data, &archive).map_err(Failure::Call)?;
    restored.kept.iter().for_each(|kept| console.print("restore-kept", &[("path", kept.as_path().into())]));
    console.tell(&Problem { severity: Severity::Notice, ..pult_model::problem::backup::restored() }, None);
    Ok(ExitCode::SUCCESS)
}

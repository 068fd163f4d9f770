//! The command line. `docs/command-line.md` describes it.

mod arguments;
mod backup;
mod check;
mod console;
mod convert;
mod describe;
mod exec;
mod from;
mod plot;
mod ports;
mod serve;
mod stock;
mod trace;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

use clap::ArgMatches;
use pult::language::{Language, Words};
use pult_core::backup::{OWN_PROFILE, require_whole, settle_restore};
use pult_core::{Machine, Options, Program, Settings};
use pult_model::problem::{cli, file, logic};
use pult_model::{Dialect, Problem, Profile};

use console::Console;

const WRONG_CALL: u8 = 2;

/// Why a command ends badly. Whoever returns one with no problem has explained it already.
enum Failure {
    /// The program is refused, or the run has failed.
    Refused(Option<Problem>),
    /// A wrong call, an unreadable file or a bad profile.
    Call(Problem),
}

type Outcome = Result<ExitCode, Failure>;

/// What every command is given.
struct Call<'a> {
    arguments: &'a ArgMatches,
    options: Options,
    console: &'a Console,
}

impl Call<'_> {
    fn program(&self) -> Result<Program, Failure> {
        let path = self.options.program.as_deref().unwrap_or(Path::new(""));
        let Options { dialect, machine, data, .. } = &self.options;
        pult_core::load_program(path, *dialect, machine.profile.dialect, data).map_err(Failure::Call)
    }
}

pub fn run(words_given: Vec<OsString>) -> ExitCode {
    // A limit on the size of files then shows as a full disk, and does not end the process in mid-cut.
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
    let data = arguments::early_value(&words_given, "--data").map_or_else(default_data_folder, PathBuf::from);
    let chosen = arguments::early_value(&words_given, "--lang").and_then(|code| Language::from_code(code.to_str()?));
    let stored = || Language::from_code(&Settings::read(&data).language?);
    let language = chosen.or_else(stored).unwrap_or_else(Language::from_locale);
    let console = Console::new(Words::new(language, Some(&data)));
    let outcome = match arguments::parse(words_given.clone(), &console.words) {
        Ok(Some(arguments)) => match make_whole(&arguments, &data) {
            // The stored language may be another now.
            Ok(true) => return run(words_given),
            Ok(false) => dispatch(&arguments, data.clone(), &console),
            Err(problem) => Err(Failure::Call(problem)),
        },
        Ok(None) => Ok(ExitCode::SUCCESS),
        Err(problem) => Err(Failure::Call(problem)),
    };
    outcome.unwrap_or_else(|failure| {
        let (problem, status) = match failure {
            Failure::Refused(problem) => (problem, 1),
            Failure::Call(problem) => (Some(problem), WRONG_CALL),
        };
        problem.iter().for_each(|problem| console.fail(problem, None));
        // A console has no terminal, and would otherwise restart for ever behind a black screen.
        if let Some(problem) = problem.filter(|_| words_given.iter().any(|word| word == "--kiosk"))
            && let Err(unseen) = pult::panel::explain(&problem, &data)
        {
            console.fail(&unseen, None);
        }
        ExitCode::from(status)
    })
}

/// A restore that was broken off may have left the folder without its profile and its tables.
/// Returns whether the folder has been changed.
fn make_whole(arguments: &ArgMatches, data: &Path) -> Result<bool, Problem> {
    match arguments.subcommand_name() {
        None | Some("exec" | "script" | "backup" | "restore") => settle_restore(data),
        Some(_) => require_whole(data).map(|()| false),
    }
}

fn dispatch(all: &ArgMatches, data: PathBuf, console: &Console) -> Outcome {
    let (command, arguments) = all.subcommand().unwrap_or(("", all));
    if !command.is_empty()
        && let Some(stray) = all.get_one::<PathBuf>("program")
    {
        return Err(Failure::Call(cli::unexpected(stray.as_path())));
    }
    match command {
        "describe" => return Ok(describe::run(arguments, &console.words)),
        "backup" => return backup::make(arguments, &data, console),
        "restore" => return backup::restore(arguments, &data, console),
        _ => {}
    }
    let mut machine = machine(arguments, &data).map_err(Failure::Call)?;
    // A scenario presses Start by itself, so the profile alone must not lead it to a real machine.
    machine.profile.board.port.take_if(|_| command == "script" && !arguments.contains_id("port"));
    let options = Options {
        machine,
        speed: arguments.get_one("speed").copied().unwrap_or(1.0),
        program: arguments.try_get_one::<PathBuf>("program").ok().flatten().cloned(),
        dialect: arguments.get_one::<Dialect>("dialect").copied(),
        data,
    };
    let (call, language) = (Call { arguments, options, console }, console.words.language());
    match command {
        "check" => check::run(&call),
        "plot" => plot::run(&call),
        "trace" => trace::run(&call),
        "convert" => convert::run(&call),
        "exec" => exec::run(&call),
        "virtual" => serve::run(&call),
        "ports" => ports::run(&call),
        "script" => {
            let scenario = arguments.get_one::<PathBuf>("scenario").cloned().unwrap_or_default();
            let size = arguments.get_one("size").copied().unwrap_or((1280, 800));
            Ok(pult::script::run(&call.options, language, &scenario, size))
        }
        _ => {
            pult::panel::run(&call.options, language, all.get_flag("kiosk")).map_err(Failure::Call)?;
            Ok(ExitCode::SUCCESS)
        }
    }
}

fn default_data_folder() -> PathBuf {
    dirs::data_dir().unwrap_or_default().join("pult")
}

fn machine(arguments: &ArgMatches, data: &Path) -> Result<Machine, Problem> {
    let own = Some(data.join(OWN_PROFILE)).filter(|path| path.exists());
    let named = arguments.get_one::<PathBuf>("machine").cloned().or(own).unwrap_or_else(|| "lathe".into());
    let name = named.to_string_lossy();
    let mut machine = match pult_machines::built_in(&name) {
        Some(profile) => Machine { profile, built_in: true, samples: pult_machines::samples(&name) },
        None if !named.exists() && !name.contains(['/', '.']) => {
            return Err(file::unknown_machine(name.as_ref(), pult_machines::PROFILES.map(|(name, _)| name).join(", ")));
        }
        None => {
            let profile =
                Profile::parse(&pult_core::read_text(&named)?).and_then(|it| pult_core::vet_logic(&it).map(|()| it));
            let profile = profile.map_err(|problem| problem.in_file(&named))?;
            Machine { profile, built_in: false, samples: &[] }
        }
    };
    machine.profile.dialect = arguments.get_one("dialect").copied().unwrap_or(machine.profile.dialect);
    if let Some(port) = arguments.get_one::<String>("port") {
        machine.profile.board.port = Some(port.clone());
    }
    for (name, port) in arguments.get_many::<(String, String)>("bus").into_iter().flatten() {
        // A virtual machine must never work real outputs.
        machine.profile.board.port.as_ref().ok_or_else(|| cli::missing("--port"))?;
        let buses = &mut Arc::make_mut(&mut machine.profile.logic).buses;
        let names = buses.iter().map(|bus| bus.name.as_str()).collect::<Vec<_>>().join(", ");
        let unknown = || logic::unknown("--bus", name, if names.is_empty() { "—" } else { &names });
        buses.iter_mut().find(|bus| bus.name == *name).ok_or_else(unknown)?.port = Some(port.clone());
    }
    Ok(machine)
}

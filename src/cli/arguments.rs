//! The commands and their options, with help and complaints in the user's language.

use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;

use clap::error::{ContextKind, ErrorKind};
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use pult::language::{Language, Words};
use pult_model::document::COORDINATES;
use pult_model::problem::cli;
use pult_model::text::Encoding;
use pult_model::{Dialect, Problem, Vector};

/// An option's value, before the call is parsed: the language is needed to complain of the call itself.
pub fn early_value(words: &[OsString], option: &str) -> Option<OsString> {
    let joined = format!("{option}=");
    let words = words.split(|word| word == "--").next()?;
    words.iter().enumerate().rev().find_map(|(index, word)| match word.to_str() {
        Some(word) if word == option => words.get(index + 1).cloned(),
        word => word?.strip_prefix(&joined).map(OsString::from),
    })
}

/// `None` when the help or the version was asked for, and has been printed.
pub fn parse(given: Vec<OsString>, words: &Words) -> Result<Option<ArgMatches>, Problem> {
    let error = match command(words).try_get_matches_from(given) {
        Ok(arguments) => return Ok(Some(arguments)),
        Err(error) => error,
    };
    let detail = |kind| error.get(kind).map(ToString::to_string).unwrap_or_default();
    let subject = detail(ContextKind::InvalidArg);
    Err(match error.kind() {
        ErrorKind::DisplayHelp | ErrorKind::DisplayVersion => {
            let _ = write!(std::io::stdout(), "{}", error.render());
            return Ok(None);
        }
        ErrorKind::ValueValidation => {
            let allowed = std::error::Error::source(&error).map(ToString::to_string).unwrap_or_default();
            cli::bad_value(subject, detail(ContextKind::InvalidValue), allowed)
        }
        ErrorKind::MissingRequiredArgument | ErrorKind::InvalidValue => cli::missing(subject),
        ErrorKind::ArgumentConflict => cli::repeated(subject),
        _ => cli::unexpected(subject + &detail(ContextKind::InvalidSubcommand)),
    })
}

pub fn command(words: &Words) -> Command {
    let help = |name: &str| words.text(&format!("help-{name}"));
    let flag = |name: &'static str| Arg::new(name).long(name).help(help(name)).action(ArgAction::SetTrue);
    let option = |name: &'static str, value: &'static str| flag(name).action(ArgAction::Set).value_name(value);
    let path = |name, value| option(name, value).value_parser(value_parser!(PathBuf));
    let place = |name| option(name, "X,Y,Z").value_parser(point).allow_hyphen_values(true);
    let file =
        |name: &'static str| Arg::new(name).value_name("FILE").value_parser(value_parser!(PathBuf)).help(help(name));
    let from = || option("from", "LINE|N120").value_parser(super::from::parse);
    let blank = || option("blank", "SIZES").value_parser(sizes).allow_hyphen_values(true);
    let program = || file("program").required(true);
    let template = |usage: &str, commands: &str| {
        let (heading, options) = (help("usage"), help("options"));
        format!("{{about}}\n\n{heading} pult {usage}\n\n{commands}{options}\n{{options}}")
    };
    let named = |name: &'static str, usage: &str| {
        Command::new(name)
            .about(help(&format!("command-{name}")))
            .help_template(template(&format!("{name} {usage}"), ""))
    };
    let everywhere = [
        path("machine", "NAME|FILE"),
        option("port", "PATH"),
        option("bus", "NAME=PATH").value_parser(bus).action(ArgAction::Append),
        option("dialect", "NAME").value_parser(dialect),
        path("data", "DIR"),
        option("lang", "ru|en").value_parser(language),
        option("speed", "N").value_parser(speed).allow_hyphen_values(true),
        flag("help").short('h').action(ArgAction::Help),
    ];
    Command::new("pult")
        .version(env!("CARGO_PKG_VERSION"))
        .about(help("command-panel"))
        .help_template(template("[FILE]", &format!("{}\n{{subcommands}}\n\n", help("commands"))))
        .disable_help_flag(true)
        .disable_help_subcommand(true)
        .disable_version_flag(true)
        .args(everywhere.map(|option| option.global(true)))
        .args([file("program"), flag("kiosk"), flag("version").short('V').action(ArgAction::Version)])
        .subcommands([
            named("check", "FILE").args([program(), flag("json"), flag("stock"), blank()]),
            named("plot", "FILE -o PICTURE").args([
                program(),
                path("output", "PICTURE").short('o').required(true).help(help("picture")),
                blank(),
                option("view", "NAME"),
                flag("no-path"),
                option("theme", "NAME"),
                option("size", "WxH").value_parser(picture_size).help(help("picture-size")),
            ]),
            named("trace", "FILE").args([program(), place("start"), path("tools", "FILE"), from()]),
            named("convert", "FILE --to NAME").args([
                program(),
                option("to", "NAME").value_parser(dialect).required(true),
                option("code", "text|iso|eia").value_parser(code),
                path("output", "FILE").short('o'),
                place("start"),
                path("tools", "FILE"),
            ]),
            named("exec", "FILE").args([program(), flag("home"), place("zero"), place("park"), from()]),
            named("script", "FILE|-").args([
                file("scenario").required(true),
                path("program", "FILE"),
                option("size", "WxH").value_parser(size),
            ]),
            named("virtual", "").args([path("log", "FILE"), flag("control")]),
            named("ports", ""),
            named("backup", "").arg(path("output", "FILE").short('o').help(help("backup-output"))),
            named("restore", "FILE").arg(file("archive").required(true)),
            named("describe", "man|bash|zsh|fish")
                .arg(Arg::new("form").value_name("man|bash|zsh|fish").value_parser(form).required(true)),
        ])
}

// Each parser's error is what it allows, in figures that need no translation.

fn bus(text: &str) -> Result<(String, String), String> {
    let parts = text.split_once('=').filter(|(name, path)| !name.is_empty() && !path.is_empty());
    parts.map(|(name, path)| (name.to_owned(), path.to_owned())).ok_or_else(|| "io=/dev/ttyUSB1".to_owned())
}

fn dialect(text: &str) -> Result<Dialect, String> {
    let found = Dialect::NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
    found.map(|(_, dialect)| *dialect).ok_or_else(|| Dialect::NAMES.map(|(name, _)| name).join(", "))
}

fn code(text: &str) -> Result<Encoding, &'static str> {
    let found = Encoding::CODES.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
    found.map(|(_, code)| code.unwrap_or_default()).ok_or("text, iso, eia")
}

/// A shell, or none for the man page.
fn form(text: &str) -> Result<Option<clap_complete::Shell>, &'static str> {
    if text == "man" { Ok(None) } else { text.parse().map(Some).map_err(|_| "man, bash, zsh, fish") }
}

fn language(text: &str) -> Result<Language, String> {
    Language::from_code(text).ok_or_else(|| Language::ALL.map(Language::code).join(", "))
}

fn speed(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|speed| (0.01..=1_000_000.0).contains(speed)).ok_or("0.01…1000000")
}

fn point(text: &str) -> Result<Vector, &'static str> {
    let number = |part: &str| part.trim().parse().ok().filter(|value| COORDINATES.contains(value));
    match text.split(',').map(number).collect::<Option<Vec<f64>>>().as_deref() {
        Some(&[x, y, z]) => Ok(Vector::xyz(x, y, z)),
        Some(&[x, y, z, a]) => Ok(Vector([x, y, z, a])),
        _ => Err("X,Y,Z; X,Y,Z,A (-120.5,-80,-40)"),
    }
}

fn sizes(text: &str) -> Result<Vec<f64>, &'static str> {
    let size = |part: &str| part.trim().parse().ok().filter(|size| pult_model::blank::SIZES.contains(size));
    text.split(',').map(size).collect::<Option<_>>().ok_or("50,100; 100,70,10")
}

fn sides(text: &str, least: (u32, u32)) -> Option<(u32, u32)> {
    let sides = text.split_once(['x', '×']).and_then(|(width, height)| width.parse().ok().zip(height.parse().ok()));
    sides.filter(|(width, height)| (least.0..=3840).contains(width) && (least.1..=2160).contains(height))
}

fn size(text: &str) -> Result<(u32, u32), &'static str> {
    sides(text, (1024, 600)).ok_or("1024x600…3840x2160")
}

fn picture_size(text: &str) -> Result<(u32, u32), &'static str> {
    sides(text, (100, 100)).ok_or("100x100…3840x2160")
}

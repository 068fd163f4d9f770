//! `pult plot`: the path and the finished part as a picture.

use std::path::PathBuf;
use std::process::ExitCode;

use pult::panel::drawing::{self, Aspect, Camera, Canvas, Gaze};
use pult::theme::Themes;
use pult_model::Problem;
use pult_model::problem::{cli, screen};

use super::stock::Cut;
use super::{Call, Failure, Outcome, check};

pub fn run(call: &Call) -> Outcome {
    let (program, kind) = (call.program()?, call.options.machine.profile.kind);
    let (themes, _) = Themes::load(&call.options.data);
    let colours = choose(call, "theme", themes.all().iter().map(|theme| (theme.name.as_str(), &theme.colours)))?;
    let aspect = choose(call, "view", Aspect::of(kind).iter().copied())?.unwrap_or_default();
    let (setup, _) = check::setup(call, &program)?;
    let cut = Cut::of(call, &program, setup.clone())?;
    let size = call.arguments.get_one("size").copied().unwrap_or((1280, 800));
    let canvas = Canvas { size, unit: (size.0 as f32 / 1000.0).max(1.0) };
    let gaze =
        Gaze { camera: Camera::fitted(aspect), hides_path: call.arguments.get_flag("no-path"), ..Gaze::default() };
    let part = cut.part.as_ref().map(|(blank, findings)| (blank, findings));
    let picture =
        drawing::plot(cut.checked.clone(), part, kind, gaze, canvas, colours.unwrap_or(&themes.get(None).colours));
    let bytes =
        picture.and_then(|it| it.encode_png().ok()).ok_or_else(|| screen::no_picture(format!("{}×{}", size.0, size.1)));
    let path = call.arguments.get_one::<PathBuf>("output").cloned().unwrap_or_default();
    if path.canonicalize().is_ok_and(|path| program.path.canonicalize().is_ok_and(|own| own == path)) {
        return Err(Failure::Call(cli::bad_value("-o", path.as_path(), "*.png")));
    }
    bytes.and_then(|bytes| pult_core::replace_file(&path, bytes)).map_err(Failure::Call)?;
    // A crash is worth seeing, so it is drawn all the same.
    let problems = cut.problems();
    check::tell(&problems, &program, &setup, call.console);
    if problems.iter().any(Problem::is_error) { Err(Failure::Refused(None)) } else { Ok(ExitCode::SUCCESS) }
}

fn choose<'a, T>(
    call: &Call,
    option: &str,
    choices: impl Iterator<Item = (&'a str, T)> + Clone,
) -> Result<Option<T>, Failure> {
    let Some(name) = call.arguments.get_one::<String>(option) else { return Ok(None) };
    let names = choices.clone().map(|(name, _)| name).collect::<Vec<_>>().join(", ");
    let found = choices.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
    found
        .map(|(_, choice)| Some(choice))
        .ok_or_else(|| Failure::Call(cli::bad_value(format!("--{option}"), name, names)))
}

//! `pult check`: a program against the machine, with no motion.

use std::io::Write;
use std::ops::ControlFlow;
use std::process::ExitCode;

use pult::language::clock;
use pult_core::Program;
use pult_model::problem::{cli, machine, stock};
use pult_model::{Axis, Dialect, Problem, Profile, Severity, Vector};
use pult_nc::{Interpreter, Report, Setup};
use serde_json::{Value, json};

use super::console::{self, Console};
use super::stock::Cut;
use super::{Call, Failure, Outcome};

pub fn run(call: &Call) -> Outcome {
    let program = call.program()?;
    let (setup, doubts) = setup(call, &program)?;
    let cuts = call.arguments.get_flag("stock") || call.arguments.contains_id("blank");
    let cut = cuts.then(|| Cut::of(call, &program, setup.clone())).transpose()?;
    let mut report = cut.map_or_else(
        || check(&program, &setup),
        |cut| Report { problems: cut.problems(), ..cut.checked.report.clone() },
    );
    report.problems.extend(doubts);
    if call.arguments.get_flag("json") {
        let _ = writeln!(std::io::stdout(), "{}", to_json(&report, call.console));
    } else {
        tell(&report.problems, &program, &setup, call.console);
        summarise(&report, &setup.profile, call.console);
        if report.ok() && !report.problems.iter().any(|it| stock::ALL.iter().any(|known| known.code == it.code)) {
            call.console.print(if cuts { "check-no-collisions" } else { "check-collisions-unchecked" }, &[]);
        }
    }
    if report.ok() { Ok(ExitCode::SUCCESS) } else { Err(Failure::Refused(None)) }
}

/// The machine as it is stored, with what could not be known of it.
pub fn setup(call: &Call, program: &Program) -> Result<(Setup, Vec<Problem>), Failure> {
    let (data, machine) = (&call.options.data, &call.options.machine);
    let tables = pult_core::peek_tables(data, machine).map_err(Failure::Call)?;
    let (profile, unreached) = match profile_in_force(call) {
        Ok(profile) => (profile, None),
        Err(problem) => (machine.unconnected_profile(), Some(Problem { severity: Severity::Warning, ..problem })),
    };
    let (setup, travel_is_known) = pult_core::planning_setup(&profile, &tables, program.library.clone());
    let doubts = unreached.into_iter().chain((!travel_is_known).then(machine::travel_not_checked)).collect();
    Ok((Setup { sisters: pult_core::peek_sisters(data, machine).map_err(Failure::Call)?, ..setup }, doubts))
}

/// Only a built-in profile has to ask the board.
fn profile_in_force(call: &Call) -> Result<Profile, Problem> {
    let machine = &call.options.machine;
    let Some(port) = machine.profile.board.port.as_ref().filter(|_| machine.built_in) else {
        return Ok(machine.unconnected_profile());
    };
    let axes = machine.profile.axes.iter().map(|limits| limits.axis).collect();
    Ok(machine.profile_with(&pult_core::identify(port, machine.profile.board.baud, axes)?, None))
}

pub fn check(program: &Program, setup: &Setup) -> Report {
    pult_nc::check(&program.source, program.dialect, setup, |_| ControlFlow::Continue(()))
}

/// Tells the problems, and names another dialect if the program is refused in its own and reads well in that.
pub fn tell(problems: &[Problem], program: &Program, setup: &Setup, console: &Console) {
    problems.iter().for_each(|problem| console.tell(problem, Some(program)));
    let reads_as = |dialect: Dialect| {
        !Interpreter::new(program.source.clone(), dialect, setup.clone())
            .any(|step| step.is_err_and(|it| it.is_error()))
    };
    if problems.iter().any(Problem::is_error)
        && !reads_as(program.dialect)
        && let Some((name, _)) =
            Dialect::NAMES.into_iter().find(|&(_, other)| other != program.dialect && reads_as(other))
    {
        console.tell(&cli::other_dialect(name), None);
    }
}

fn summarise(report: &Report, profile: &Profile, console: &Console) {
    if !report.ok() {
        let errors = report.problems.iter().filter(|problem| problem.is_error()).count();
        return console.print("check-refused", &[("errors", errors.into())]);
    }
    console.print("check-passed", &[("time", clock(report.seconds).into())]);
    for (extents, limits) in report.extents.iter().flat_map(|extents| profile.axes.iter().map(move |it| (extents, it)))
    {
        let axis = limits.axis;
        let shown = |point: Vector| console.words.number(profile.kind.readout(axis, point[axis]), 3).into();
        let key = if profile.kind.is_diameter(axis) { "check-diameters" } else { "check-extent" };
        console.print(key, &[("axis", axis.into()), ("min", shown(extents.min)), ("max", shown(extents.max))]);
    }
    if !report.tools.is_empty() {
        let tools: Vec<_> = report
            .schedule
            .seconds_by_tool()
            .into_iter()
            .map(|(tool, time)| format!("T{tool} {}", clock(time)))
            .collect();
        console.print("check-tools", &[("tools", tools.join(", ").into())]);
    }
}

fn to_json(report: &Report, console: &Console) -> Value {
    let point = |point: Vector| [Axis::X, Axis::Y, Axis::Z].map(|axis| number(point[axis], 1e6));
    let problem = |problem: &Problem| {
        let mut object = json!({
            "severity": console::severity_name(problem.severity),
            "code": problem.code,
            "line": problem.place.map(|place| place.line),
            "column": problem.place.map(|place| place.column),
            "message": console.sentence(problem),
        });
        if let Some(file) = &problem.file {
            object["file"] = file.to_string_lossy().into();
        }
        object
    };
    json!({
        "ok": report.ok(),
        "seconds": number(report.seconds, 1e3),
        "min": report.extents.map(|extents| point(extents.min)),
        "max": report.extents.map(|extents| point(extents.max)),
        "tools": report.tools,
        "tool_seconds": report.schedule.seconds_by_tool().into_iter().map(|(_, time)| number(time, 1e3)).collect::<Vec<_>>(),
        "problems": report.problems.iter().map(problem).collect::<Vec<_>>(),
    })
}

/// Rounded to one part in `parts`; a whole number has no point.
fn number(value: f64, parts: f64) -> Value {
    let rounded = (value * parts).round() / parts;
    if rounded.fract() == 0.0 && rounded.abs() < 1e15 { (rounded as i64).into() } else { rounded.into() }
}

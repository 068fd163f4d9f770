//! `pult trace`: what a program says, as JSON Lines.

use std::io::{self, ErrorKind, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, mpsc};
use std::thread;

use pult_core::Program;
use pult_model::problem::cli;
use pult_model::{Axis, Command, Move, Path, Place, Problem, Rate, Rotation, Spindle, Step, Stop, Vector};
use pult_nc::restart::{Planner, Target};
use pult_nc::{Interpreter, Setup};

use super::{Call, Failure, Outcome, check, from};

const BYTES_AT_ONCE: usize = 1 << 16;
const STEPS_AT_ONCE: usize = 1024;
const BATCHES_AHEAD: usize = 4;

/// The machine as `--start` and `--tools` give it, with no stored state.
pub fn setup(call: &Call, program: &Program) -> Result<Setup, Failure> {
    let read_tools = |path: &PathBuf| {
        pult_nc::parse_tool_table(&pult_core::read_text(path)?).map_err(|problem: Problem| problem.in_file(path))
    };
    let tools = call.arguments.get_one("tools").map(read_tools).transpose().map_err(Failure::Call)?;
    let (profile, start) = (Arc::new(call.options.machine.profile.clone()), call.arguments.get_one("start").copied());
    Ok(Setup { library: program.library.clone(), ..Setup::for_trace(profile, start, tools) })
}

pub fn run(call: &Call) -> Outcome {
    let program = call.program()?;
    let setup = setup(call, &program)?;
    let mut printer = Printer {
        out: Vec::new(),
        has_rotary: setup.profile.has_axis(Axis::A),
        tool: Vector::ZERO,
        spindle: Spindle::default(),
    };
    let (approach, rest) = beginning(call, &program, &setup).map_err(|problem| {
        call.console.fail(&problem, Some(&program));
        Failure::Refused(None)
    })?;
    let mut refused = false;
    let printed = read_ahead(approach.into_iter().map(Ok).chain(rest), |step| match step {
        Ok(step) => {
            printer.print(step).and_then(|()| if printer.out.len() < BYTES_AT_ONCE { Ok(()) } else { printer.flush() })
        }
        Err(problem) => printer.flush().map(|()| {
            refused |= problem.is_error();
            check::tell(std::slice::from_ref(problem), &program, &setup, call.console);
        }),
    });
    match printed.and_then(|()| printer.flush()) {
        // The reader has seen all that it wants.
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Failure::Call(cli::not_written(error.to_string()))),
        _ if refused => Err(Failure::Refused(None)),
        _ => Ok(ExitCode::SUCCESS),
    }
}

/// Printing takes nearly as long as reading, so they go on side by side.
fn read_ahead<T: Send>(
    mut items: impl Iterator<Item = T> + Send,
    mut print: impl FnMut(&T) -> io::Result<()>,
) -> io::Result<()> {
    thread::scope(|scope| {
        let (sender, batches) = mpsc::sync_channel(BATCHES_AHEAD);
        scope.spawn(move || {
            loop {
                let mut batch = Vec::with_capacity(STEPS_AT_ONCE);
                batch.extend(items.by_ref().take(STEPS_AT_ONCE));
                if batch.is_empty() || sender.send(batch).is_err() {
                    break;
                }
            }
        });
        batches.into_iter().try_for_each(|batch| batch.iter().try_for_each(&mut print))
    })
}

/// The approach that `--from` asks for, if it does, and the program from there on.
fn beginning(call: &Call, program: &Program, setup: &Setup) -> Result<(Vec<Step>, Interpreter), Problem> {
    let (source, dialect) = (&program.source, program.dialect);
    let named =
        from::line_and_pass(call, program, setup.profile.kind).map_err(|problem| from::refusal(problem, None))?;
    let Some((line, pass)) = named else {
        return Ok((Vec::new(), Interpreter::new(source.clone(), dialect, setup.clone())));
    };
    let mut setup = setup.clone();
    Arc::make_mut(&mut setup.profile).axes.iter_mut().for_each(|limits| limits.travel = None);
    let (began_at, cancel) = (Some(setup.position), &AtomicBool::new(false));
    let planner = Planner { source, dialect, setup: &setup, began_at, blank: None, cancel, index: &Default::default() };
    let restart =
        planner.seek(Target::Line { line, pass }).restart.map_err(|problem| from::refusal(problem, Some(line)))?;
    let commands = restart.stages.into_iter().flat_map(|(_, commands)| commands);
    Ok((commands.map(|command| Step::new(Place { line, column: 1 }, command)).collect(), restart.rest))
}

struct Printer {
    out: Vec<u8>,
    has_rotary: bool,
    /// The tool offset in force: moves are of the slides, and the trace is of the tip.
    tool: Vector,
    spindle: Spindle,
}

impl Printer {
    fn flush(&mut self) -> io::Result<()> {
        let written = io::stdout().write_all(&self.out);
        self.out.clear();
        written
    }

    fn print(&mut self, step: &Step) -> io::Result<()> {
        let op = match &step.command {
            Command::Offsets(offsets) => {
                self.tool = offsets.tool;
                return Ok(());
            }
            Command::Store(_) | Command::LockOverrides(_) | Command::Idle => return Ok(()),
            Command::Probe { .. } => "probe",
            Command::Move(Move { rate: Rate::Thread { .. } | Rate::Tap { .. }, .. }) => "thread",
            Command::Move(Move { path: Path::Arc(_), .. }) => "arc",
            Command::Move(Move { rate: Rate::Rapid, .. }) => "rapid",
            Command::Move(_) => "feed",
            Command::Dwell { .. } => "dwell",
            Command::Spindle(_) => "spindle",
            Command::Coolant(_) => "coolant",
            Command::Tool(_) => "tool",
            Command::Stop(_) => "stop",
            Command::Builder(_) => "m",
            Command::Message(_) => "message",
            Command::End => "end",
        };
        self.out.extend_from_slice(br#"{"line":"#);
        self.whole(step.place.line.into());
        self.out.extend_from_slice(br#","op":""#);
        self.out.extend(op.bytes().chain(*b"\""));
        match &step.command {
            Command::Move(motion) | Command::Probe { motion, .. } => self.print_move(motion)?,
            Command::Dwell { seconds } => self.number("seconds", *seconds)?,
            Command::Spindle(spindle) => self.print_spindle(*spindle)?,
            Command::Coolant(coolant) => write!(self.out, r#","flood":{},"mist":{}"#, coolant.flood, coolant.mist)?,
            Command::Tool(number) | Command::Builder(number) => write!(self.out, r#","number":{number}"#)?,
            Command::Stop(stop) => write!(self.out, r#","optional":{}"#, *stop != Stop::Program)?,
            Command::Message(text) => write!(self.out, r#","text":{}"#, serde_json::Value::from(text.as_str()))?,
            _ => {}
        }
        if let Some(file) = &step.origin.file {
            write!(self.out, r#","file":{}"#, serde_json::Value::from(&**file))?;
        }
        self.out.write_all(b"}\n")
    }

    fn print_move(&mut self, motion: &Move) -> io::Result<()> {
        let tip = motion.to.0 - self.tool;
        for &axis in &Axis::ALL[..if self.has_rotary { 4 } else { 3 }] {
            self.number(axis.key(), tip[axis])?;
        }
        if let Path::Arc(arc) = motion.path {
            let centre = arc.centre.0 - self.tool;
            for (key, axis) in [("cx", Axis::X), ("cy", Axis::Y), ("cz", Axis::Z)] {
                self.number(key, centre[axis])?;
            }
            write!(self.out, r#","plane":"{}","turns":{}"#, arc.plane.key(), arc.turns)?;
        }
        if let Rate::Thread { pitch } | Rate::Tap { pitch } = motion.rate {
            return self.number("pitch", pitch);
        }
        motion.rate.per_minute(self.spindle.rpm_at(motion.from)).map_or(Ok(()), |feed| self.number("f", feed))
    }

    fn print_spindle(&mut self, spindle: Spindle) -> io::Result<()> {
        self.spindle = spindle;
        let direction = match spindle.rotation {
            Rotation::Stopped => "stop",
            Rotation::Cw => "cw",
            Rotation::Ccw => "ccw",
        };
        write!(self.out, r#","direction":"{direction}""#)?;
        self.number("rpm", if spindle.turns() { spindle.rpm } else { 0.0 })?;
        spindle.gear.map_or(Ok(()), |gear| self.number("gear", gear.into()))
    }

    /// To a millionth. The standard formatting of a fraction would take longer than all the rest.
    #[inline(always)]
    fn number(&mut self, key: &str, value: f64) -> io::Result<()> {
        self.out.extend_from_slice(b",\"");
        key.bytes().for_each(|byte| self.out.push(byte));
        self.out.extend_from_slice(b"\":");
        let millionths = (value.abs() * 1e6 + 0.5) as u64;
        self.out.extend((value < 0.0 && millionths > 0).then_some(b'-'));
        self.whole(millionths / 1_000_000);
        let fraction = millionths % 1_000_000;
        if fraction > 0 {
            // A leading 1 keeps the zeros after it, and gives its place to the point.
            let point = self.out.len();
            self.whole(1_000_000 + fraction);
            self.out[point] = b'.';
            while self.out.pop_if(|digit| *digit == b'0').is_some() {}
        }
        Ok(())
    }

    #[inline(always)]
    fn whole(&mut self, number: u64) {
        self.out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
    }
}

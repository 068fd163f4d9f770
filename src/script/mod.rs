//! Plays a scenario on the real screens with no display. `docs/scenarios.md` describes the steps.

mod elements;
mod player;
mod stage;
mod step;

use std::io::BufRead;
use std::path::Path;
use std::process::ExitCode;
use std::sync::mpsc::{self, Receiver};

use pult_core::Options;
use pult_model::Problem;

use self::player::Player;
use self::stage::Stage;
use self::step::Step;
use crate::language::{Language, Words};
use crate::panel::fonts;

const STEP_FAILED: u8 = 1;
const CANNOT_PLAY: u8 = 2;

/// Why a scenario has ended early.
struct Failure {
    status: u8,
    /// The scenario's line.
    line: Option<usize>,
    problems: Vec<Problem>,
}

impl Failure {
    fn cannot_play(line: Option<usize>, problem: Problem) -> Self {
        Self { status: CANNOT_PLAY, line, problems: vec![problem] }
    }
}

/// Where a finger would touch the element with this id.
pub fn place_of(window: &pult_ui::PanelWindow, id: &str) -> Result<slint::LogicalPosition, Problem> {
    elements::find(window, &step::Target::Id(id.into())).map(|element| element.centre())
}

/// A `scenario` of `-` is the standard input, read as it comes. Call this before any thread is started.
pub fn run(options: &Options, language: Language, scenario: &Path, size: (u32, u32)) -> ExitCode {
    let Err(failure) = play(options, language, scenario, size) else { return ExitCode::SUCCESS };
    let words = Words::new(language, Some(&options.data));
    let mut lead = failure.line.map(|line| format!("{}:{line}: ", scenario.display())).unwrap_or_default();
    for problem in &failure.problems {
        for text in [words.cause(problem)].into_iter().chain(words.remedy(problem)) {
            eprintln!("{}{text}", std::mem::replace(&mut lead, "  ".to_owned()));
        }
    }
    ExitCode::from(failure.status)
}

fn play(options: &Options, language: Language, scenario: &Path, size: (u32, u32)) -> Result<(), Failure> {
    let own_fonts = fonts::hide_system_fonts();
    let clock = stage::install_platform().map_err(|problem| Failure::cannot_play(None, problem))?;
    drop(own_fonts);
    let lines = if scenario == Path::new("-") { lines_of_input() } else { lines_of_file(scenario)? };
    let stage = Stage::open(options, language, size, clock).map_err(|problem| Failure::cannot_play(None, problem))?;
    let mut player = Player::new(stage);
    for number in 1.. {
        let failed = |problems| Failure { status: STEP_FAILED, line: Some(number), problems };
        let Some(line) = player.stage.await_line(&lines).map_err(|problem| failed(vec![problem]))? else { break };
        match Step::parse(&line).map_err(|problem| Failure::cannot_play(Some(number), problem))? {
            None => {}
            Some(Step::Restart) => {
                player = Player::new(player.stage.restart().map_err(|problem| failed(vec![problem]))?);
            }
            Some(Step::Act(act)) => player.play(&act).map_err(|problem| failed(vec![problem, player.screen_said()]))?,
        }
    }
    player.stage.finish();
    Ok(())
}

/// The whole file is read first, so that a slip of the pen does not end it with the machine in mid-cut.
fn lines_of_file(path: &Path) -> Result<Receiver<String>, Failure> {
    let text = pult_core::read_text(path).map_err(|problem| Failure::cannot_play(None, problem))?;
    let (sender, lines) = mpsc::channel();
    for (index, line) in text.lines().enumerate() {
        Step::parse(line).map_err(|problem| Failure::cannot_play(Some(index + 1), problem))?;
        let _ = sender.send(line.to_owned());
    }
    Ok(lines)
}

fn lines_of_input() -> Receiver<String> {
    let (sender, lines) = mpsc::sync_channel(0);
    std::thread::spawn(move || {
        let mut read = std::io::stdin().lock().split(b'\n').map_while(Result::ok);
        read.try_for_each(|bytes| sender.send(pult_model::text::decode(bytes)))
    });
    lines
}

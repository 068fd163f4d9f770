//! The automatic mode: the listing, the check's report and the times.

mod load;
mod part;
mod stream;
pub mod trial;

use std::sync::Arc;

use pult_core::{Checked, Program, State};
use pult_model::bus::{Mode, RapidOverride, Request, RunOption};
use pult_model::cutting::Switch;
use pult_model::manual::WheelRequest;
use pult_model::problem::machine;
use pult_model::search::Search;
use pult_model::{Problem, Severity};
use pult_ui::{Auto, Row, Tone, Work, WorkView};

pub use self::load::LoadPage;
pub use self::part::PartPage;
use super::fonts::visible;
use super::frame::{tell, tone_of};
use super::keys::{Deed, Key, Sight};
use super::list::screenful;
use super::readout::coordinate;
use crate::language::Words;

/// Lines kept in view above the one that matters.
const LINES_ABOVE: usize = 2;
/// No screen has room for more, and shaping a line of a megabyte would freeze it.
const LONGEST_LINE: usize = 160;
/// For about four seconds after a finger has moved the listing, it does not follow the run.
const POLLS_LEFT_ALONE: u32 = 100;

pub fn key(name: &str, sight: &Sight) -> Option<Key> {
    let state = &*sight.state;
    let option = |option| {
        let is_on = state.options.is_on(option);
        Key::sending(Request::SetOption(option, !is_on), state).lit(is_on)
    };
    let rapid = |rapid| Key::sending(Request::RapidOverride(rapid), state).lit(state.overrides.rapid == rapid);
    Some(match name {
        "opt-single" => option(RunOption::SingleFrame),
        "opt-skip" => option(RunOption::Skip),
        "opt-stop" => option(RunOption::OptionalStop),
        "opt-wheel" => {
            Key::sending(Request::Wheel(WheelRequest::Prove(!state.wheel.proves)), state).lit(state.wheel.proves)
        }
        "override-rapid-creep" => rapid(RapidOverride::Creep),
        "override-rapid-25" => rapid(RapidOverride::Quarter),
        "override-rapid-50" => rapid(RapidOverride::Half),
        "override-rapid-100" => rapid(RapidOverride::Full),
        "page-trial" => Key::doing(Deed::ToggleReport)
            .lit(sight.shows_report)
            .unless(state.program.is_none().then(machine::no_program)),
        "program-halt" => Key::sending(Request::Halt, state).lit(state.is_halting),
        "return-to-path" => Key::sending(Request::Search(Search::Return), state),
        "view-run" => Key::doing(Deed::Show(WorkView::Run)),
        "view-part" => Key::doing(Deed::Show(WorkView::Part)).unless(state.program.is_none().then(machine::no_program)),
        "view-load" => Key::doing(Deed::Show(WorkView::Load)).lit(
            [Switch::Feed, Switch::Depth, Switch::Learn, Switch::Monitor].into_iter().any(|it| state.cutting.is_on(it)),
        ),
        _ if name.starts_with("part-") => return sight.part.key(name, state),
        _ if name.starts_with("load-") || ["tool-life", "tool-renew"].contains(&name) => {
            return sight.load.key(name, state);
        }
        _ => return trial::key(name, state).or_else(|| stream::key(name, state)),
    })
}

#[derive(Default)]
pub struct AutoPage {
    pub view: WorkView,
    pub part: PartPage,
    pub load: LoadPage,
    pub shows_report: bool,
    pub first_problem: usize,
    first_line: usize,
    chosen_problem: Option<usize>,
    polls_left_alone: u32,
    // What the page last adjusted itself to.
    program: Option<Arc<Program>>,
    error: Option<Problem>,
    line: Option<u32>,
    runs: u64,
}

impl AutoPage {
    pub fn scroll_listing(&mut self, first: usize) {
        (self.first_line, self.polls_left_alone) = (first, POLLS_LEFT_ALONE);
    }

    pub fn open(&mut self, view: WorkView, state: &State) {
        (self.view, self.part, self.load) = (view, self.part.opened(state), LoadPage::opened(state));
    }

    /// Returns whether the part has played on, or the listing is now to follow the run again.
    pub fn poll(&mut self, state: &State) -> bool {
        let was_left_alone = self.polls_left_alone > 0;
        self.polls_left_alone = self.polls_left_alone.saturating_sub(1);
        self.part.poll(state) || (was_left_alone && self.polls_left_alone == 0)
    }

    /// Brings the problem's line into view, and returns the problem if it was chosen already.
    pub fn choose_problem(&mut self, index: usize, state: &State) -> Option<Problem> {
        let problem = state.problems().get(index)?;
        if let Some(line) = listed_line(problem) {
            self.scroll_listing(first_line_for(line));
        }
        (self.chosen_problem.replace(index) == Some(index)).then(|| problem.clone())
    }

    pub fn follow(&mut self, state: &State) {
        if self.program != state.program {
            let (view, part) = (self.view, PartPage::default().opened(state));
            *self = Self {
                program: state.program.clone(),
                view,
                part,
                load: self.load,
                runs: self.runs,
                ..Self::default()
            };
        }
        if std::mem::replace(&mut self.runs, state.progress.runs) != state.progress.runs {
            self.part = self.part.at(None);
        }
        if state.mode != Mode::Auto {
            self.open(WorkView::Run, state);
        }
        let error = state.problems().iter().find(|problem| problem.is_error());
        if self.error.as_ref() != error {
            self.error = error.cloned();
            (self.shows_report, self.first_problem, self.chosen_problem) = (error.is_some(), 0, None);
            self.first_line = error.and_then(listed_line).map_or(0, first_line_for);
        }
        if self.line != marked_line(state) && (self.polls_left_alone == 0 || state.mode == Mode::Search) {
            self.line = marked_line(state);
            self.first_line = self.line.map_or(0, first_line_for);
        }
    }

    pub fn show_view(&self, page: &Work, state: &State, words: &Words) {
        page.set_view(self.view);
        match self.view {
            WorkView::Run => {}
            WorkView::Part => self.part.show(page, state, words),
            WorkView::Load => self.load.show(page, state, words),
        }
    }

    pub fn show(&self, page: &Auto, state: &State, words: &Words) {
        let (problems, checked) = (state.problems(), state.checked.as_deref());
        page.set_has_program(state.program.is_some());
        page.set_has_wheel(state.has_wheel());
        page.set_shows_report(self.shows_report);
        self.show_listing(page, state);
        stream::show(page, state, words);
        if self.shows_report {
            page.set_extents(checked.map(|checked| extents(checked, state, words)).unwrap_or_default().into());
            page.set_problems(screenful(page.get_problems(), self.first_problem, problems.len(), |index| Row {
                name: format!("problem-{}", index + 1).into(),
                text: visible(&tell(&problems[index], words)),
                current: self.chosen_problem == Some(index),
                tone: tone_of(&problems[index]),
                ..Row::default()
            }));
        }
        let (verdict, tone) = verdict(state, words);
        page.set_verdict(verdict.into());
        page.set_verdict_tone(tone);

        let progress = state.progress;
        let estimate = checked.map(|checked| checked.report.seconds);
        page.set_elapsed(clock_time(progress.elapsed.as_secs_f64().floor()).into());
        page.set_estimate(estimate.map_or_else(|| "––:––".to_owned(), clock_time).into());
        let (left, next_tool) = state.time_left().unzip();
        page.set_left(
            left.map_or_else(|| "––:––".to_owned(), |left| clock_time(if progress.done { 0.0 } else { left })).into(),
        );
        let next_tool = next_tool.flatten().filter(|_| progress.line.is_some() && !progress.done);
        let told = |(tool, seconds): (u32, f64)| {
            words.format("time-next-tool", &[("tool", tool.into()), ("time", clock_time(seconds).into())])
        };
        page.set_next_tool(next_tool.map(told).unwrap_or_default().into());
        let share =
            checked.map_or(0.0, |it| it.report.schedule.seconds_at(progress.moves()) / it.report.seconds.max(1e-9));
        page.set_share_done(if progress.done { 1.0 } else { (share * 200.0).round() as f32 / 200.0 });
        page.set_parts(trial::parts(state, words).into());
        let dwell = progress.dwell.map(|left| words.format("time-dwell", &[("seconds", left.ceil().into())]));
        page.set_dwell(dwell.unwrap_or_default().into());
    }

    fn show_listing(&self, page: &Auto, state: &State) {
        let source = state.listed_text();
        let total = source.map_or(0, |source| source.line_count());
        let width = total.to_string().len();
        page.set_listing(screenful(page.get_listing(), self.first_line, total as usize, |index| {
            let line = index as u32 + 1;
            let text = source.and_then(|source| source.line(line)).unwrap_or_default();
            let here = state.problems().iter().filter(|problem| listed_line(problem) == Some(line));
            Row {
                name: format!("line-{line}").into(),
                number: format!("{line:width$}").into(),
                text: visible(&text.chars().take(LONGEST_LINE).collect::<String>()),
                current: marked_line(state) == Some(line),
                tone: here.max_by_key(|problem| problem.severity).map_or(Tone::Quiet, tone_of),
                ..Row::default()
            }
        }));
    }
}

fn marked_line(state: &State) -> Option<u32> {
    if state.mode == Mode::Search || state.is_restarting() { state.pointer.line } else { state.progress.line }
}

/// A problem in a called file has no line in the listing.
fn listed_line(problem: &Problem) -> Option<u32> {
    problem.place.filter(|_| problem.file.is_none()).map(|place| place.line)
}

fn first_line_for(line: u32) -> usize {
    (line as usize).saturating_sub(1 + LINES_ABOVE)
}

fn verdict(state: &State, words: &Words) -> (String, Tone) {
    let Some(checked) = state.checked.as_ref() else { return (words.text("verdict-checking"), Tone::Notice) };
    let count = |severity| state.problems().iter().filter(|problem| problem.severity == severity).count();
    match (count(Severity::Error), count(Severity::Warning)) {
        (0, _) if state.simulating.is_some() => {
            (words.format("verdict-simulating", &[("share", state.simulating.unwrap_or(0).into())]), Tone::Notice)
        }
        (0, 0) if checked.provisional => (words.text("verdict-provisional"), Tone::Notice),
        (0, 0) if state.blank().is_none() => (words.text("verdict-no-blank"), Tone::Notice),
        (0, 0) => (words.text("verdict-sound"), Tone::Normal),
        (0, count) => (words.format("verdict-warnings", &[("count", count.into())]), Tone::Warning),
        (count, _) => (words.format("verdict-errors", &[("count", count.into())]), Tone::Alarm),
    }
}

fn extents(checked: &Checked, state: &State, words: &Words) -> String {
    let profile = &state.profile;
    let spans = checked.report.extents.iter().flat_map(|bounds| {
        profile.axes.iter().map(|limits| {
            let figure = |value| coordinate(limits.axis, value, 1, state, words);
            format!(
                "{} {} … {}",
                limits.axis.letter(),
                figure(bounds.min[limits.axis]),
                figure(bounds.max[limits.axis])
            )
        })
    });
    let tools: Vec<_> = checked
        .report
        .schedule
        .seconds_by_tool()
        .into_iter()
        .map(|(tool, time)| format!("T{tool} {}", clock_time(time)))
        .collect();
    spans.chain((!tools.is_empty()).then(|| tools.join(", "))).collect::<Vec<_>>().join("  ·  ")
}

pub fn clock_time(seconds: f64) -> String {
    let seconds = seconds.round() as u64;
    match seconds / 3600 {
        0 => format!("{:02}:{:02}", seconds / 60, seconds % 60),
        hours => format!("{hours}:{:02}:{:02}", seconds / 60 % 60, seconds % 60),
    }
}

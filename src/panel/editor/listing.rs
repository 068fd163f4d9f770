//! The lines in view, with their words and their problems.

use pult_core::State;
use pult_model::{Place, Problem, Severity};
use pult_nc::edit::{View, words};
use pult_ui::{CodeWord, Editor, Row, Tone};

use crate::language::Words;
use crate::panel::fonts::visible;
use crate::panel::frame::tone_of;
use crate::panel::list::{refilled, screenful};

/// The letters of a line that are in view on any screen.
const COLUMNS: usize = 28;
/// No screen has room for more, and shaping a line of a megabyte would freeze it.
const MOST_COLUMNS: usize = 80;
const MOST_ROWS: usize = 14;

fn problems(state: &State) -> impl Iterator<Item = &Problem> + Clone {
    state.desk.checked.iter().flat_map(|checked| &checked.report.problems)
}

/// A problem in a called file has no place in the listing.
fn place_of(problem: &Problem) -> Option<Place> {
    problem.place.filter(|_| problem.file.is_none())
}

fn in_line(state: &State, line: u32) -> Option<&Problem> {
    let here = problems(state).filter(|problem| place_of(problem).is_some_and(|place| place.line == line));
    here.min_by_key(|problem| std::cmp::Reverse(problem.severity))
}

/// That of the cursor's line, else the first error.
pub fn problem_to_tell(state: &State) -> Option<&Problem> {
    let line = state.desk.editing.as_ref()?.view.caret.line;
    in_line(state, line).or_else(|| problems(state).find(|problem| problem.is_error()))
}

pub fn next_problem(state: &State) -> Option<Place> {
    let (line, places) = (state.desk.editing.as_ref()?.view.caret.line, problems(state).filter_map(place_of));
    places.clone().filter(|place| place.line > line).min().or(places.min())
}

/// The letters left out at the start of a line, so that the cursor's word is in view.
pub fn hidden_columns(view: &View, line: u32) -> usize {
    let (Some(text), Some(word)) = (view.source.line(line).filter(|_| line == view.caret.line), view.word()) else {
        return 0;
    };
    let start = text[..word.start].chars().count();
    (start + word.text.chars().count()).saturating_sub(COLUMNS).min(start.saturating_sub(2))
}

pub fn show(page: &Editor, view: &View, first: usize, state: &State, catalogue: &Words) {
    let total = view.source.line_count().max(1);
    let (width, mut shown_words) = (total.to_string().len(), Vec::new());
    let first = first.min(total as usize - 1);
    page.set_listing(screenful(page.get_listing(), first, total as usize, |index| {
        let line = index as u32 + 1;
        let (text, hidden) = (view.source.line(line).unwrap_or_default(), hidden_columns(view, line));
        let problem = in_line(state, line);
        // While a word is being typed, the columns are those of the line as it would be.
        let checked = state.desk.editing.as_ref().and_then(|editing| editing.program.source.line(line));
        let wrong = problem
            .filter(|it| it.is_error() && checked == Some(text))
            .and_then(place_of)
            .map(|place| (place.column as usize).saturating_sub(1));
        let end = text.char_indices().nth(hidden + MOST_COLUMNS).map_or(text.len(), |(offset, _)| offset);
        let (mut column, mut counted) = (0, 0);
        for (number, word) in words(&text[..end], view.dialect).enumerate().filter(|_| index - first < MOST_ROWS) {
            column += text[std::mem::replace(&mut counted, word.start)..word.start].chars().count();
            let length = word.text.chars().count();
            shown_words.extend(column.checked_sub(hidden).map(|shown_at| CodeWord {
                name: format!("word-{line}-{}", number + 1).into(),
                text: visible(word.text),
                row: (index - first) as i32,
                column: shown_at as i32,
                length: length as i32,
                selected: (line, number) == (view.caret.line, view.caret.word),
                wrong: wrong.is_some_and(|wrong| (column..column + length).contains(&wrong)),
            }));
        }
        let shown = text[..end].chars().skip(hidden + hidden.min(1));
        Row {
            name: format!("line-{line}").into(),
            number: format!("{line:width$}").into(),
            text: visible(&(hidden > 0).then_some('…').into_iter().chain(shown).collect::<String>()),
            current: view.range().contains(&line),
            tone: problem.map_or(Tone::Quiet, tone_of),
            ..Row::default()
        }
    }));
    page.set_words(refilled(page.get_words(), shown_words));

    let count = |severity| problems(state).filter(|problem| problem.severity == severity).count();
    let (verdict, tone) = match (count(Severity::Error), count(Severity::Warning)) {
        _ if state.desk.checking || state.desk.checked.is_none() => (catalogue.text("editor-checking"), Tone::Notice),
        (0, 0) => (catalogue.text("editor-sound"), Tone::Normal),
        (0, count) => (catalogue.format("editor-warnings", &[("count", count.into())]), Tone::Warning),
        (count, _) => (catalogue.format("editor-errors", &[("count", count.into())]), Tone::Alarm),
    };
    page.set_verdict(verdict.into());
    page.set_verdict_tone(tone);
}

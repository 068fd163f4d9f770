//! What is on the screen in every mode: the selector, the state, the message, the lamps and the cycle keys.

use std::path::Path;

use pult_core::{State, Word};
use pult_model::access::Level;
use pult_model::bus::{Mode, Overrides, Request};
use pult_model::problem::{machine, screen};
use pult_model::{Problem, Severity};
use pult_ui::{Frame, Page, Tone};

use super::fonts::visible;
use super::keys::{Deed, Key, Moment, Sight};
use super::list::refilled;
use super::{dialects, lamps};
use crate::language::Words;

const OVERRIDE_STEP: u8 = 10;

pub fn key(name: &str, sight: &Sight) -> Option<Key> {
    let state = &*sight.state;
    let sending = |request| Key::sending(request, state);
    let mode = |mode| sending(Request::SetMode(mode)).lit(state.mode == mode);
    let Overrides { feed, spindle, .. } = state.overrides;
    Some(match name {
        "cycle-start" => sending(Request::Start),
        "feed-hold" => Key::doing(Deed::Send(Request::FeedHold)).at(Moment::Down),
        "reset" => Key::doing(Deed::Send(Request::Reset)).at(Moment::Down),
        "mode-auto" => mode(Mode::Auto),
        "mode-manual" => mode(Mode::Manual),
        "mode-mdi" => mode(Mode::Mdi),
        "mode-edit" => mode(Mode::Edit),
        "mode-programs" => mode(Mode::Programs),
        "override-feed-plus" => sending(Request::FeedOverride(feed.saturating_add(OVERRIDE_STEP))),
        "override-feed-minus" => sending(Request::FeedOverride(feed.saturating_sub(OVERRIDE_STEP)))
            .unless((feed == 0).then(|| machine::out_of_range(0, Overrides::MAX_FEED))),
        "override-spindle-plus" => sending(Request::SpindleOverride(spindle.saturating_add(OVERRIDE_STEP))),
        "override-spindle-minus" => sending(Request::SpindleOverride(spindle.saturating_sub(OVERRIDE_STEP))),
        "clear-error" => {
            let has_any = state.alarm.is_some() || state.notice.is_some() || sight.has_own_notice;
            sending(Request::Acknowledge).unless((!has_any).then(screen::nothing_to_clear))
        }
        "lang" => Key::doing(Deed::NextLanguage),
        "theme" => Key::doing(Deed::NextTheme),
        _ => return None,
    })
}

pub fn show(frame: &Frame, state: &State, words: &Words) {
    frame.set_page(match state.mode {
        Mode::Auto => Page::Auto,
        Mode::Manual => Page::Manual,
        Mode::Mdi => Page::Mdi,
        Mode::Search => Page::Search,
        Mode::Edit => Page::Edit,
        Mode::Offsets => Page::Offsets,
        Mode::Programs => Page::Programs,
        Mode::Diagnostics => Page::Diagnostics,
    });
    let (word, tone) = match state.word() {
        Word::NoLink => ("state-no-link", Tone::Alarm),
        Word::NotReferenced => ("state-not-referenced", Tone::Warning),
        Word::Ready => ("state-ready", Tone::Quiet),
        Word::Running => ("state-running", Tone::Normal),
        Word::Stopped => ("state-stopped", Tone::Warning),
        Word::Done => ("state-done", Tone::Notice),
        Word::Error => ("state-error", Tone::Alarm),
    };
    frame.set_state(words.text(word).into());
    frame.set_state_tone(tone);
    frame.set_banner(super::auto::trial::banner(state, words).into());
    frame.set_is_guarded(
        !state.opens(Level::Service) || state.access.is_memory_locked || state.access.panel_lock.is_some(),
    );
    frame.set_is_virtual(state.is_virtual);
    let name = state.program.as_ref().map_or_else(
        || words.text(if state.stream.is_some() { "channel-host" } else { "frame-no-program" }),
        |program| program.name(),
    );
    let teaching = state.teaching.as_ref().filter(|_| matches!(state.mode, Mode::Manual | Mode::Mdi));
    let (name, place) = match teaching {
        Some(teaching) => {
            let dialect = dialects::title_with_unit(teaching.dialect, &state.profile, words);
            (teaching.name.clone(), words.format("frame-teaching", &[("dialect", dialect.into())]))
        }
        None => (name, place_in_program(state, words).unwrap_or_default()),
    };
    frame.set_program(visible(&name));
    frame.set_frame(place.into());
    let lamps = state.lamps().into_iter().map(|lamp| lamps::shown(lamp, state, words));
    frame.set_lamps(refilled(frame.get_lamps(), lamps));
}

fn place_in_program(state: &State, words: &Words) -> Option<String> {
    let program = state.program.as_ref()?;
    let lines = program.source.line_count();
    let Some(line) = state.progress.line else {
        let dialect = dialects::title_with_unit(program.dialect, &state.profile, words);
        return Some(words.format("frame-at-rest", &[("dialect", dialect.into()), ("lines", lines.into())]));
    };
    Some(match program.source.line(line).and_then(|text| dialects::frame_label(program.dialect, text)) {
        Some(number) => words.format("frame-numbered", &[("number", number.into()), ("line", line.into())]),
        None => words.format("frame-unnumbered", &[("line", line.into()), ("lines", lines.into())]),
    })
}

pub fn tone_of(problem: &Problem) -> Tone {
    match problem.severity {
        Severity::Notice => Tone::Notice,
        Severity::Warning => Tone::Warning,
        Severity::Error => Tone::Alarm,
    }
}

/// The cause and the way out, after the place. A place with no file is in the program.
pub fn tell(problem: &Problem, words: &Words) -> String {
    let mut text = words.cause(problem);
    if let Some(remedy) = words.remedy(problem) {
        let stop = if text.ends_with(['.', '!', '?']) { "" } else { "." };
        text = format!("{text}{stop} {remedy}");
    }
    let Some(place) = problem.place else { return text };
    let name = problem.file.as_deref().and_then(Path::file_name).map(|name| name.to_string_lossy().into_owned());
    let key = if name.is_some() { "message-in-file" } else { "message-at-place" };
    let (line, column) = (("line", place.line.into()), ("column", place.column.into()));
    words.format(key, &[("file", name.unwrap_or_default().into()), line, column, ("text", text.into())])
}

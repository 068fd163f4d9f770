//! Teaching, within the manual mode: its keys, and the frames as they grow.

use pult_core::{State, Teaching};
use pult_model::Axis;
use pult_model::bus::{Mode, Request};
use pult_model::problem::hand;
use pult_model::teach::TeachRequest;
use pult_ui::{LessonKeys, Manual, Row};

use crate::panel::dialog::{Consent, Dialog, Quantity};
use crate::panel::fonts::visible;
use crate::panel::keys::{Deed, Key, Sight};
use crate::panel::list::screenful;

/// The least that the listing has room for.
const LINES_SHOWN: usize = 4;

#[derive(Clone, Copy, Default)]
pub struct LessonPage {
    /// The operator wants the other keys of the manual mode meanwhile.
    pub is_put_aside: bool,
    pub first_line: usize,
    chosen_line: Option<u32>,
    /// The number of points and the last one's line, as last shown.
    seen: (usize, u32),
}

pub fn key(name: &str, sight: &Sight) -> Option<Key> {
    use TeachRequest::*;
    let (state, teaching) = (&*sight.state, sight.state.teaching.as_deref());
    let sending = |request| Key::sending(Request::Teach(request), state);
    let opening = |dialog, like| Key::doing(Deed::Open(dialog)).unless(sending(like).refusal);
    let is_recording = teaching.is_some_and(|it| it.is_recording);
    let point = teaching.and_then(|it| sight.lesson.point(it)).unwrap_or(0);
    let any_size = Size { point, axis: Axis::X, size: 0.0 };
    Some(match name {
        "teach" if teaching.is_none() => sending(Begin),
        "teach" => Key::doing(Deed::ToggleLesson)
            .lit(true)
            .unless((!state.referenced).then(pult_model::problem::machine::not_referenced)),
        "teach-add" => sending(BeginAtCursor),
        "teach-rapid" => sending(Rapid),
        "teach-feed" => sending(Feed),
        "teach-arc" => sending(Arc).lit(teaching.is_some_and(|it| it.awaits_arc_end)),
        "teach-keep" => sending(Keep),
        "teach-undo" if teaching.is_some_and(|it| it.has_record) => opening(Dialog::Consent(Consent::UndoRecord), Undo),
        "teach-undo" => sending(Undo),
        "teach-size" => opening(Dialog::number(Quantity::Size(point)), any_size),
        "teach-repeat" => opening(Dialog::number(Quantity::Passes), any_size),
        "teach-record" => sending(Record(!is_recording)).lit(is_recording),
        "teach-tolerance" => {
            Key::doing(Deed::Open(Dialog::number(Quantity::Tolerance))).unless(teaching.is_none().then(hand::no_lesson))
        }
        "teach-reduce" => sending(Reduce),
        "teach-keep-places" => sending(Settle { keeps_places: true }),
        "teach-keep-figures" => sending(Settle { keeps_places: false }),
        "teach-discard" => opening(Dialog::Consent(Consent::DiscardLesson), Discard),
        "teach-finish" => sending(Finish),
        _ => return None,
    })
}

impl LessonPage {
    pub fn is_shown(&self, state: &State) -> bool {
        state.mode == Mode::Manual && state.teaching.is_some() && state.referenced && !self.is_put_aside
    }

    pub fn choose(&mut self, index: usize) {
        self.chosen_line = u32::try_from(index + 1).ok();
    }

    /// The one that the chosen line leads to, else the last.
    fn point(&self, teaching: &Teaching) -> Option<usize> {
        let chosen = self.chosen_line.and_then(|line| teaching.points.iter().position(|point| point.line >= line));
        chosen.or(teaching.points.len().checked_sub(1))
    }

    pub fn marked_point(&self, state: &State) -> Option<usize> {
        self.point(state.teaching.as_ref()?)
    }

    pub fn follow(&mut self, state: &State) {
        let Some(teaching) = &state.teaching else { return *self = Self::default() };
        let seen = (teaching.points.len(), teaching.points.last().map_or(teaching.first_line, |point| point.line));
        if std::mem::replace(&mut self.seen, seen) != seen {
            (self.chosen_line, self.first_line) = (None, (seen.1 as usize).saturating_sub(LINES_SHOWN));
        }
    }

    pub fn show(&self, page: &Manual, state: &State) {
        page.set_shows_lesson(self.is_shown(state));
        let Some(teaching) = &state.teaching else { return };
        page.set_lesson_keys(match (&teaching.disagreement, teaching.has_record || teaching.is_recording) {
            (Some(_), _) => LessonKeys::Settling,
            (None, true) => LessonKeys::Record,
            (None, false) => LessonKeys::Points,
        });
        let (source, marked) =
            (&teaching.source, self.point(teaching).map_or(teaching.first_line, |index| teaching.points[index].line));
        page.set_listing(screenful(page.get_listing(), self.first_line, source.line_count() as usize, |index| {
            let line = index as u32 + 1;
            Row {
                name: format!("line-{line}").into(),
                text: visible(&source.line(line).unwrap_or_default().chars().take(80).collect::<String>()),
                current: marked == line,
                ..Row::default()
            }
        }));
    }
}

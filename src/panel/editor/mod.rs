//! The editor's page. The text and the cursor are the core's; the input line and the keypad are kept here.

mod keys;
mod listing;

use std::sync::Arc;

use pult_core::{Editing, Progress, State};
use pult_model::bus::Request;
use pult_model::edit::{Change, EditorRequest, Motion};
use pult_model::problem::screen;
use pult_model::{Dialect, Place, Problem, Profile};
use pult_nc::edit::words;
use pult_ui::{Choice, Editor, Pad, Typed};

pub use self::keys::key;
pub use self::listing::problem_to_tell;
use super::fonts::visible;
use super::frame::tell;
use super::keyboard::Question;
use super::list::refilled;
use super::{dialects, keypad};
use crate::language::{Language, Words};

/// What the input line can show whole.
const LONGEST_LINE: usize = 80;
/// Three rows of eight. The signs that find no room are on the full keyboard.
const MOST_ADDRESSES: usize = 24;
// The lines that are in view on any screen.
const ROWS_FOR_READING: usize = 8;
const ROWS_FOR_TYPING: usize = 4;

#[derive(Clone, Debug)]
pub enum EditorDeed {
    Show(Pad),
    /// Makes this change of the input line, and empties it.
    Enter(Change),
    /// Makes the change of a cycle dialogue, and shows the text.
    Put(Change),
    Recall {
        line: String,
        is_frame: bool,
    },
}

#[derive(Clone, Default)]
pub struct EditorPage {
    pub line: String,
    pub first: usize,
    pad: Pad,
    /// The input line holds a whole frame, which Enter puts in place of the cursor's.
    holds_frame: bool,
    pattern: String,
    /// What the page last adjusted itself to.
    editing: Option<Arc<Editing>>,
}

pub fn changing(change: Change) -> Request {
    Request::Editor(EditorRequest::Change(change))
}

/// The state in which the tool path would be that of the edited text.
pub fn as_selected(state: &State) -> State {
    let program = state.desk.editing.as_ref().map(|editing| editing.program.clone());
    State { program, checked: state.desk.checked.clone(), progress: Progress::default(), ..state.clone() }
}

impl EditorPage {
    pub fn pad(&self) -> Pad {
        self.pad
    }

    /// What Enter does.
    pub fn entry(&self) -> Change {
        (if self.holds_frame { Change::ReplaceFrame } else { Change::InsertWords })(self.line.clone())
    }

    pub fn work(&mut self, deed: EditorDeed, state: &State) -> Result<Request, Problem> {
        let mut request = None;
        match deed {
            EditorDeed::Show(Pad::Away) => self.put_away(),
            EditorDeed::Put(change) => {
                self.put_away();
                return Ok(changing(change));
            }
            EditorDeed::Show(pad) => self.pad = pad,
            EditorDeed::Recall { line, is_frame } => (self.line, self.holds_frame) = (line, is_frame),
            EditorDeed::Enter(change) => {
                request = Some(changing(change));
                request.iter().find_map(|request| state.refusal(request)).map_or(Ok(()), Err)?;
                (self.line, self.holds_frame) = (String::new(), false);
            }
        }
        if self.pad == Pad::Away && (request.is_some() || self.holds_frame) {
            self.pad = Pad::Addresses;
        }
        self.show_caret();
        Ok(request.unwrap_or_else(|| self.trial()))
    }

    fn put_away(&mut self) {
        (self.pad, self.line, self.holds_frame) = (Pad::Away, String::new(), false);
    }

    /// The keypad has small letters for its names, and one key for either decimal mark.
    pub fn type_letter(&mut self, letter: char, state: &State, language: Language) -> Result<(), Problem> {
        state.editing_refusal().map_or(Ok(()), Err)?;
        if self.line.chars().count() >= LONGEST_LINE {
            return Err(screen::line_full(LONGEST_LINE));
        }
        let is_in_comment = self.line.rfind('(') > self.line.rfind(')') || self.line.contains(';');
        self.line.push(match letter {
            _ if self.pad == Pad::Letters => letter,
            '.' | ',' if !is_in_comment => keypad::decimal_mark(self.dialect(state), language),
            _ => letter.to_ascii_uppercase(),
        });
        if self.pad == Pad::Away {
            self.pad = Pad::Addresses;
            self.show_caret();
        }
        Ok(())
    }

    /// Has the input line checked in its place, unless its last word is plainly unfinished.
    pub fn trial(&self) -> Request {
        let view = self.editing.as_ref().map(|editing| &editing.view);
        let address = view.and_then(|view| words(&self.line, view.dialect).next()?.address());
        let is_replacement = address.is_some() && address == view.and_then(|view| view.word()?.address());
        let change = match self.entry() {
            Change::InsertWords(line) if is_replacement => Change::ReplaceWord(line),
            entry => entry,
        };
        let is_whole = self.line.trim_end().ends_with(|last: char| last.is_ascii_digit() || ")]~@*".contains(last));
        Request::Editor(EditorRequest::Try(is_whole.then_some(change)))
    }

    /// A finger has touched this row in view, at this letter of it.
    pub fn point(&self, row: usize, column: usize) -> Option<Request> {
        let view = &self.editing.as_ref()?.view;
        let line = u32::try_from(self.first + row + 1).ok()?;
        let column = u32::try_from(listing::hidden_columns(view, line) + column + 1).ok()?;
        Some(keys::moving(Motion::To(Place { line, column })))
    }

    /// Remembers what was looked for.
    pub fn note(&mut self, request: &Request) {
        if let Request::Editor(EditorRequest::Move(Motion::Find { pattern, .. })) = request {
            self.pattern.clone_from(pattern);
        }
    }

    /// Gives the question that a save waits for.
    pub fn follow(&mut self, state: &State, words: &Words) -> Option<Question> {
        if state.editing_refusal().is_some() {
            self.put_away();
        }
        if self.editing == state.desk.editing {
            return None;
        }
        let before = std::mem::replace(&mut self.editing, state.desk.editing.clone());
        let editing = self.editing.clone()?;
        match before.filter(|before| before.program.path == editing.program.path) {
            // A frame that was recalled must not take the place of another.
            Some(before) if self.holds_frame && before.view.caret.line != editing.view.caret.line => {
                (self.line, self.holds_frame) = (String::new(), false);
            }
            Some(_) => {}
            None => {
                self.put_away();
                self.first = 0;
                if editing.view.source.line_count() == 0 {
                    self.pad = Pad::Addresses;
                }
            }
        }
        self.show_caret();
        let (problem, consent) = editing.objection.as_ref()?;
        let request = Request::Editor(EditorRequest::Save(*consent));
        Some(Question::consent("editor-save-anyway", &tell(problem, words), request))
    }

    fn show_caret(&mut self) {
        let Some(view) = self.editing.as_ref().map(|editing| &editing.view) else { return };
        let rows = if self.pad == Pad::Away { ROWS_FOR_READING } else { ROWS_FOR_TYPING };
        let (index, total) = (view.caret.line as usize - 1, view.source.line_count() as usize);
        if !(self.first..self.first + rows).contains(&index) {
            self.first = index.saturating_sub(rows / 2);
        }
        self.first = self.first.min(total.saturating_sub(rows));
    }

    fn dialect(&self, state: &State) -> Dialect {
        self.editing.as_ref().map_or(state.profile.dialect, |editing| editing.view.dialect)
    }

    pub fn show(&self, page: &Editor, state: &State, words: &Words) {
        page.set_is_open(self.editing.is_some());
        page.set_pad(self.pad);
        let Some(editing) = &self.editing else { return };
        listing::show(page, &editing.view, self.first, state, words);
        let dialect = editing.view.dialect;
        let status = match editing.is_unsaved {
            _ if state.editing_refusal().is_some() => "editor-status-running",
            true => "editor-status-unsaved",
            false => "editor-status-saved",
        };
        let title = dialects::title_with_unit(dialect, &state.profile, words);
        page.set_name(visible(&editing.program.name()));
        page.set_status(words.format(status, &[("dialect", title.into())]).into());
        page.set_is_unsaved(editing.is_unsaved);
        let decimal_mark = keypad::decimal_mark(dialect, words.language()).into();
        page.set_typed(Typed { text: visible(&self.line), wrong_column: 0, decimal_mark });
        let addresses = keypad::addresses(&Profile { dialect, ..state.profile.as_ref().clone() });
        let choice = |letter: char| Choice { name: keypad::id_of(letter).into(), caption: letter.into() };
        let letters = std::iter::once('N').chain(addresses).take(MOST_ADDRESSES);
        page.set_addresses(refilled(page.get_addresses(), letters.map(choice)));
    }
}

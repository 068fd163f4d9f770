//! A program being edited word by word. Every edit makes a new [`Source`], in which all else is as it was.

mod changes;
mod find;
mod jumps;
mod numbers;
mod splice;
mod words;

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use pult_model::edit::{Change, Motion};
use pult_model::problem::editor;
use pult_model::{Dialect, Kind, Problem};

pub(crate) use self::changes::inserted;
use self::find::Pattern;
use self::jumps::Ties;
pub use self::numbers::usual_step;
use self::splice::{Line, Splice, lines};
pub use self::words::{Word, words};
use crate::{Result, Source};

/// The oldest steps are forgotten beyond this.
const MOST_UNDO_BYTES: usize = 128 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Caret {
    /// From 1.
    pub line: u32,
    /// From 0.
    pub word: usize,
}

/// The text and the cursor, with what can be done to them.
#[derive(Clone, Debug, PartialEq)]
pub struct View {
    pub source: Source,
    pub dialect: Dialect,
    pub caret: Caret,
    /// The line at which a range was begun.
    pub mark: Option<u32>,
    pub can_undo: bool,
    pub can_redo: bool,
    pub can_paste: bool,
}

/// The way to another state of the text.
struct Step {
    splice: Splice,
    caret: Caret,
    ties: Ties,
}

pub struct Document {
    view: View,
    kind: Kind,
    ties: Ties,
    past: VecDeque<Step>,
    future: Vec<Step>,
    copied: String,
}

impl View {
    pub fn word(&self) -> Option<Word<'_>> {
        words(self.line().text, self.dialect).nth(self.caret.word)
    }

    /// The lines from the mark to the cursor.
    pub fn range(&self) -> RangeInclusive<u32> {
        let (mark, line) = (self.mark.unwrap_or(self.caret.line), self.caret.line);
        mark.min(line)..=mark.max(line)
    }

    /// Why this change cannot be made, as far as that is known at a glance.
    pub fn refusal(&self, change: &Change) -> Option<Problem> {
        use Change::*;
        match change {
            InsertWords(text)
            | ReplaceWord(text)
            | ReplaceFrame(text)
            | EndFrame(text)
            | ReplaceAll { with: text, .. }
                if text.contains(['\r', '\n']) =>
            {
                Some(editor::one_line())
            }
            InsertWords(text) | ReplaceWord(text) | ReplaceFrame(text) if text.trim().is_empty() => {
                Some(editor::nothing_typed())
            }
            ReplaceWord(_) | DeleteWord | ClearFrame | MarkSkip if self.line().text.trim().is_empty() => {
                Some(editor::no_word())
            }
            DeleteFrames | Renumber { .. } if self.source.line_count() == 0 => Some(editor::no_frames()),
            Renumber { step } if !(1..=1000).contains(step) => Some(editor::bad_step(1000)),
            MarkMain if self.dialect != Dialect::Gost => Some(editor::no_main_frames()),
            Paste if !self.can_paste => Some(editor::nothing_copied()),
            Undo if !self.can_undo => Some(editor::nothing_to_undo()),
            Redo if !self.can_redo => Some(editor::nothing_to_redo()),
            _ => None,
        }
    }

    fn line(&self) -> Line<'_> {
        Line::of(&self.source, self.caret.line)
    }

    fn last_line(&self) -> u32 {
        self.source.line_count().max(1)
    }

    /// The nearest place that exists.
    fn put_caret(&mut self, line: u32, word: usize) {
        self.caret.line = line.clamp(1, self.last_line());
        self.caret.word = word.min(words(self.line().text, self.dialect).count().saturating_sub(1));
    }

    fn word_at(&self, line: &str, offset: usize) -> usize {
        words(line, self.dialect).take_while(|word| word.start <= offset).count().saturating_sub(1)
    }

    /// Goes round the end of the text.
    fn find(&self, pattern: &str, backwards: bool) -> Option<Caret> {
        if let Ok(line) = pattern.parse() {
            return (1..=self.source.line_count()).contains(&line).then_some(Caret { line, word: 0 });
        }
        let (pattern, here) = (Pattern::new(pattern, self.dialect), (self.caret.line, self.caret.word));
        let in_line = |line: Line| {
            let found = pattern.matches(line.text).into_iter();
            found.map(|range| (line.number, self.word_at(line.text, range.start))).collect::<Vec<_>>()
        };
        let (all, own) = (1..=self.source.line_count(), self.caret.line);
        let at = |number| in_line(Line::of(&self.source, number));
        let (line, word) = if backwards {
            let earlier = (1..=own).rev().flat_map(|number| at(number).into_iter().rev()).find(|found| *found < here);
            earlier.or_else(|| all.rev().take_while(|number| *number >= own).find_map(|number| at(number).pop()))
        } else {
            let later = lines(self.source.text()).skip(own as usize - 1).flat_map(in_line).find(|found| *found > here);
            later.or_else(|| lines(self.source.text()).take(own as usize).flat_map(in_line).next())
        }?;
        Some(Caret { line, word })
    }
}

impl Document {
    pub fn new(source: Source, dialect: Dialect, kind: Kind) -> Self {
        let caret = Caret { line: 1, word: 0 };
        let view = View { source, dialect, caret, mark: None, can_undo: false, can_redo: false, can_paste: false };
        Self { view, kind, ties: Ties::default(), past: VecDeque::new(), future: Vec::new(), copied: String::new() }
    }

    pub fn view(&self) -> &View {
        &self.view
    }

    pub fn set_dialect(&mut self, dialect: Dialect) {
        if std::mem::replace(&mut self.view.dialect, dialect) != dialect {
            self.view.put_caret(self.view.caret.line, 0);
            self.ties = Ties::default();
        }
    }

    /// Frames can be copied from one program into the next.
    pub fn take_copy(&mut self, earlier: Self) {
        (self.copied, self.view.can_paste) = (earlier.copied, earlier.view.can_paste);
    }

    /// Another text altogether, as one step that can be undone.
    pub fn set_text(&mut self, text: &str) {
        self.record(&Source::from_text(text), self.view.caret, Ties::default());
    }

    /// Gives what there is to tell the operator.
    pub fn go(&mut self, motion: &Motion) -> Result<Option<Problem>> {
        let view = &mut self.view;
        let Caret { line, word } = view.caret;
        match motion {
            Motion::To(place) => {
                let text = Line::of(&view.source, place.line).text;
                let offset = text.char_indices().nth((place.column as usize).saturating_sub(1));
                view.put_caret(place.line, view.word_at(text, offset.map_or(text.len(), |(offset, _)| offset)));
            }
            Motion::NextWord if words(view.line().text, view.dialect).nth(word + 1).is_some() => view.caret.word += 1,
            Motion::PreviousWord if word > 0 => view.caret.word -= 1,
            Motion::NextWord | Motion::NextFrame => view.put_caret(line % view.last_line() + 1, 0),
            Motion::PreviousWord | Motion::PreviousFrame => {
                let word = if *motion == Motion::PreviousWord { usize::MAX } else { 0 };
                view.put_caret(if line > 1 { line - 1 } else { u32::MAX }, word);
            }
            Motion::Find { pattern, backwards } => {
                view.caret = view.find(pattern.trim(), *backwards).ok_or_else(|| editor::not_found(pattern))?;
            }
            Motion::MarkRange => view.mark = view.mark.xor(Some(line)),
            Motion::Copy => {
                let (range, count) = (view.range_in_text(), view.range().count());
                if range.is_empty() {
                    return Err(editor::no_frames());
                }
                if view.has_ties() && jumps::has_jumps_within(view.source.text(), &range) {
                    return Err(editor::jump_in_copy());
                }
                self.copied = view.source.text()[range].to_owned();
                (view.mark, view.can_paste) = (None, true);
                return Ok(Some(editor::copied(count)));
            }
        }
        Ok(None)
    }

    /// Gives what there is to tell the operator. A change that is refused changes nothing.
    pub fn change(&mut self, change: &Change) -> Result<Option<Problem>> {
        self.view.refusal(change).map_or(Ok(()), Err)?;
        match change {
            Change::Undo => {
                let back = self.past.pop_back().map(|step| self.take(step));
                self.future.extend(back);
            }
            Change::Redo => {
                let back = self.future.pop().map(|step| self.take(step));
                self.past.extend(back);
            }
            _ => {
                let edit = self.edited(change)?;
                self.record(&edit.view.source, edit.view.caret, edit.ties);
                return Ok(edit.notice);
            }
        }
        self.show_history();
        Ok(None)
    }

    /// The text as it would be after this change.
    pub fn tried(&self, change: &Change) -> Option<Source> {
        let edit = self.view.refusal(change).is_none().then(|| self.edited(change).ok())??;
        Some(edit.view.source)
    }

    fn record(&mut self, new: &Source, caret: Caret, ties: Ties) {
        let old = self.view.source.text();
        let (range, text) = new.change_from(&self.view.source).unwrap_or_else(|| (0..old.len(), new.text()));
        let mut splice = Splice::between(&old[range.clone()], text);
        splice.range = range.start + splice.range.start..range.start + splice.range.end;
        if splice.range.is_empty() && splice.text.is_empty() {
            return self.view.put_caret(caret.line, caret.word);
        }
        let back = self.take(Step { splice, caret, ties });
        self.past.push_back(back);
        self.future.clear();
        while self.past.len() > 1
            && self.past.iter().map(|step| step.splice.text.len()).sum::<usize>() > MOST_UNDO_BYTES
        {
            self.past.pop_front();
        }
        self.show_history();
    }

    /// Returns the step back.
    fn take(&mut self, Step { splice, caret, ties }: Step) -> Step {
        let text = self.view.source.text();
        let ties = std::mem::replace(&mut self.ties, ties);
        let back = Step { splice: splice.inverse(text), caret: self.view.caret, ties };
        (self.view.source, self.view.mark) = (self.view.source.with(splice.range, &splice.text), None);
        self.view.put_caret(caret.line, caret.word);
        back
    }

    fn show_history(&mut self) {
        (self.view.can_undo, self.view.can_redo) = (!self.past.is_empty(), !self.future.is_empty());
    }
}

//! What each editing key makes of the text.

mod whole_lines;

use std::ops::Range;

use pult_model::edit::Change;
use pult_model::problem::editor;
use pult_model::{Dialect, Kind, Problem};

use super::find::Pattern;
use super::jumps::{self, Ties};
use super::numbers::{self, Numbering, leading_word, number_of, usual_step};
use super::splice::{Line, Splice, lines, spliced};
use super::words::{Word, words};
use super::{Document, View};
use crate::{Result, Source};

const DIMENSIONS: &str = "XYZABCUVWIJK";
/// A text of more bytes is no program of a thousand frames, and would be slow to follow.
const MOST_NC31_BYTES: usize = 256 << 10;

/// A change in the making, on a copy.
pub(super) struct Edit {
    pub view: View,
    pub ties: Ties,
    pub notice: Option<Problem>,
}

impl View {
    pub(super) fn has_ties(&self) -> bool {
        self.dialect == Dialect::Nc31 && self.source.length() <= MOST_NC31_BYTES
    }

    pub(super) fn range_in_text(&self) -> Range<usize> {
        let line = |number| Line::of(&self.source, number);
        line(*self.range().start()).start..line(*self.range().end()).next_start()
    }

    /// That of the cursor's line, else of the first.
    fn line_ending(&self) -> String {
        let endings = [self.line().ending, Line::of(&self.source, 1).ending, "\n"];
        endings.into_iter().find(|ending| !ending.is_empty()).unwrap_or_default().to_owned()
    }
}

impl Document {
    pub(super) fn edited(&self, change: &Change) -> Result<Edit> {
        let mut edit = Edit { view: self.view.clone(), ties: self.ties.clone(), notice: None };
        let (view, line) = (&self.view, self.view.line());
        let (dialect, text) = (view.dialect, view.source.text());
        match change {
            Change::InsertWords(typed) => edit.insert(typed.trim()),
            Change::EndFrame(typed) => edit.end_frame(typed.trim()),
            Change::ReplaceWord(typed) => edit.put(view.word().ok_or_else(editor::no_word)?.range(), typed.trim()),
            Change::ReplaceFrame(typed) => edit.put(0..line.text.len(), typed.trim_end()),
            Change::DeleteWord => edit.delete(view.word().ok_or_else(editor::no_word)?),
            Change::DeleteFrames => {
                edit.splice(Splice::new(view.range_in_text(), ""));
                edit.view.put_caret(*view.range().start(), 0);
            }
            Change::ClearFrame => {
                let kept = number_of(line.text, dialect).map_or(0, |(_, digits)| digits.end);
                edit.put(kept..line.text.len(), "");
            }
            Change::MarkSkip => match words(line.text, dialect).next().filter(|word| word.text.starts_with('/')) {
                Some(mark) => edit.delete(mark),
                None => edit.put(0..0, "/"),
            },
            Change::MarkMain => {
                let number = leading_word(line.text, dialect).filter(|word| word.is_number(dialect));
                let (word, (_, digits)) =
                    number.and_then(|word| Some((word, word.whole()?))).ok_or_else(editor::main_needs_number)?;
                edit.put(word.start..digits.start, if word.text.starts_with(':') { "N" } else { ":" });
            }
            Change::Paste => edit.add_lines(&self.copy_to_paste()?),
            Change::ReplaceAll { pattern, with } => edit.replace_all(pattern.trim(), with.trim())?,
            Change::Renumber { step } => {
                let numbering = Numbering { dialect, kind: self.kind, first: *step, step: *step, is_part: false };
                let (text, count) =
                    if dialect == Dialect::Nc31 { edit.ties.renumber(text)? } else { numbering.apply(text)? };
                (edit.view.source, edit.notice) = (Source::from_text(&text), Some(editor::renumbered(count)));
            }
            Change::PutLines { first, old, new } => {
                edit.put_lines(*first, old, new)?;
                if dialect == Dialect::R22 && new.len() > old.len() {
                    edit.keep_numbers_rising(*first, new.len() as u32, self.kind);
                }
            }
            Change::Undo | Change::Redo => {}
        }
        edit.view.source.refusal().cloned().map_or(Ok(edit), Err)
    }

    /// Two frames with one number would lead a reference astray, so a copy gets numbers above all others.
    fn copy_to_paste(&self) -> Result<String> {
        let dialect = self.view.dialect;
        if dialect == Dialect::Nc31 {
            return Ok(jumps::without_numbers(&self.copied));
        }
        let numbers = |text| lines(text).filter_map(|line| Some(number_of(line.text, dialect)?.0));
        let own: std::collections::BTreeSet<u32> = numbers(self.view.source.text()).collect();
        let Some(highest) = own.last().filter(|_| numbers(&self.copied).any(|number| own.contains(&number))) else {
            return Ok(self.copied.clone());
        };
        let step = usual_step(dialect);
        let numbering =
            Numbering { dialect, kind: self.kind, first: highest.saturating_add(step), step, is_part: true };
        numbering.apply(&self.copied).map(|(text, _)| text).map_err(|problem| Problem { place: None, ..problem })
    }
}

/// The text with whole lines put in after line `after`, which may be 0. Jumps follow their frames.
/// In `2r22` the new frames get the numbers after that line's, and all are renumbered if there is no room.
pub(crate) fn inserted(source: &Source, dialect: Dialect, kind: Kind, after: u32, new: &str) -> Result<String> {
    if new.is_empty() {
        return Ok(source.text().to_owned());
    }
    let numbers = || lines(source.text()).filter_map(|line| Some((line.number, number_of(line.text, dialect)?.0)));
    let (mut new, mut renumbers) = (new.to_owned(), false);
    if dialect == Dialect::R22 {
        let last = numbers().take_while(|(line, _)| *line <= after).last().map_or(0, |(_, number)| number);
        let room = last.saturating_add(1)..=last.saturating_add(lines(&new).count() as u32);
        renumbers = numbers().any(|(line, number)| line > after && number <= *room.end());
        let first = if renumbers { numbers().map(|(_, number)| number).max().unwrap_or(0) } else { last };
        new = Numbering { dialect, kind, first: first.saturating_add(1), step: 1, is_part: true }.apply(&new)?.0;
    }
    let mut edit =
        Edit { view: Document::new(source.clone(), dialect, kind).view, ties: Ties::default(), notice: None };
    edit.view.put_caret(after, 0);
    match after {
        0 => edit.splice(Splice::new(0..0, new.replace('\n', &edit.view.line_ending()))),
        _ => edit.add_lines(&new),
    }
    let text = edit.view.source.text();
    let numbering = Numbering { dialect, kind, first: 1, step: 1, is_part: false };
    Ok(if renumbers { numbering.apply(text)?.0 } else { text.to_owned() })
}

impl Edit {
    fn splice(&mut self, splice: Splice) {
        if !self.view.has_ties() {
            self.view.source = self.view.source.with(splice.range, &splice.text);
            return;
        }
        let (text, notice) = self.ties.splice(self.view.source.text(), splice);
        (self.view.source, self.notice) = (Source::from_text(&text), notice.or(self.notice.take()));
    }

    /// Replaces a part of the cursor's line, and leaves the cursor on the last word put in.
    fn put(&mut self, range: Range<usize>, typed: &str) {
        let line = self.view.line();
        let new_line = spliced(line.text, vec![Splice::new(range.clone(), typed)]);
        let word = self.view.word_at(&new_line, (range.start + typed.len()).saturating_sub(1));
        let ending = if self.view.source.length() == 0 { "\n" } else { "" };
        let (number, splice) = (line.number, Splice::new(line.place(range), [typed, ending].concat()));
        self.splice(splice);
        self.view.put_caret(number, word);
    }

    fn delete(&mut self, word: Word) {
        let (text, range) = (self.view.line().text, word.range());
        let (before, after) = (text[..range.start].trim_end(), text[range.end..].trim_start());
        let range = match (before.is_empty(), after.len() + range.end == text.len() && !after.is_empty()) {
            (true, _) => range.start..text.len() - after.len(),
            // The blank before it is all that parts its neighbours.
            (false, true) => range,
            (false, false) => before.len()..range.end,
        };
        self.put(range, "");
    }

    fn insert(&mut self, typed: &str) {
        let dialect = self.view.dialect;
        let mut new: Vec<_> = words(typed, dialect).collect();
        let is_dimension =
            |word: &Word| dialect != Dialect::Nc31 && word.address().is_some_and(|it| DIMENSIONS.contains(it));
        // A frame has one number, and so the one that was offered gives way to one that is typed.
        let is_single = |word: &Word| is_dimension(word) || (word.is_number(dialect) && dialect != Dialect::Nc31);
        let (mut caret, count) = (self.view.caret, new.len());
        new.retain(|word| {
            let twin = words(self.view.line().text, dialect).find(|own| own.address() == word.address());
            let Some(twin) = twin.filter(|twin| is_single(word) && is_single(twin)).map(|twin| twin.range()) else {
                return true;
            };
            self.put(twin, word.text);
            false
        });
        if new.is_empty() {
            return;
        }
        std::mem::swap(&mut caret, &mut self.view.caret);
        let rest: Vec<_> = new.iter().map(|word| word.text).collect();
        let typed = if new.len() == count { typed.to_owned() } else { rest.join(" ") };
        let text = self.view.line().text;
        match self.view.word().map(|word| (word.range(), word.text.starts_with(';'))) {
            None => self.put(text.len()..text.len(), &typed),
            Some(_) if new[0].is_number(dialect) && number_of(text, dialect).is_none() => {
                let start = leading_word(text, dialect).map_or(0, |word| word.start);
                self.put(start..start, &format!("{typed} "));
            }
            // All that follows a semicolon is a comment.
            Some((comment, true)) => self.put(comment.start..comment.start, &format!("{typed} ")),
            Some((word, false)) => self.put(word.end..word.end, &format!(" {typed}")),
        }
    }

    fn end_frame(&mut self, typed: &str) {
        let offered = |view: &View| numbers::free_number(view.source.text(), view.dialect, view.caret.line);
        if self.view.source.length() == 0
            && let Some(number) = offered(&self.view)
        {
            self.insert(&number);
            if typed.is_empty() {
                return;
            }
        }
        self.insert(typed);
        self.add_lines(&format!("{}\n", offered(&self.view).unwrap_or_default()));
    }

    /// After the cursor's line, and with its line end.
    fn add_lines(&mut self, text: &str) {
        let (line, ending) = (self.view.line(), self.view.line_ending());
        let is_open = line.ending.is_empty() && !line.text.is_empty();
        let added: String = is_open
            .then_some("")
            .into_iter()
            .chain(lines(text).map(|line| line.text))
            .flat_map(|text| [text, &ending])
            .collect();
        let last = line.number.min(self.view.source.line_count()) + lines(text).count() as u32;
        self.splice(Splice::new(line.next_start()..line.next_start(), added));
        self.view.put_caret(last, usize::MAX);
    }

    fn replace_all(&mut self, wanted: &str, with: &str) -> Result {
        let pattern = Pattern::new(wanted, self.view.dialect);
        let found = |source: &Source| -> Vec<Splice> {
            let in_line = |line: Line| {
                let ranges = pattern.matches(line.text).into_iter();
                ranges.map(|range| Splice::new(line.place(range), with)).collect::<Vec<_>>()
            };
            lines(source.text()).flat_map(in_line).collect()
        };
        let splices = found(&self.view.source);
        let count = splices.len();
        if count == 0 {
            return Err(editor::not_found(wanted));
        }
        let frames_in = |text| words(text, Dialect::Nc31).filter(|word| word.address().is_some()).count();
        if self.view.has_ties() && frames_in(wanted) != frames_in(with) && matches!(pattern, Pattern::Words(..)) {
            // Each may correct a jump, which moves the others.
            for index in (0..count).rev() {
                found(&self.view.source).into_iter().nth(index).into_iter().for_each(|splice| self.splice(splice));
            }
        } else {
            self.view.source = Source::from_text(&spliced(self.view.source.text(), splices));
            self.ties = Ties::default();
        }
        self.notice = Some(editor::replaced(count));
        Ok(())
    }
}

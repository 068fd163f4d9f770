//! The text of a program, by lines.

use std::fmt;
use std::sync::Arc;

use pult_model::Problem;
use pult_model::problem::program;
use pult_model::text::{self, Decoded, Format, LineEnd};

use crate::Result;
use crate::flow::LabelCache;
use crate::limits::MAX_FILE_BYTES;
use crate::stream::Window;

/// Only every so many lines are indexed, so that the index stays small beside a text of short lines.
const LINES_PER_MARK: u32 = 32;

/// Clones share the text.
#[derive(Clone, PartialEq)]
pub struct Source(Arc<Text>);

#[derive(PartialEq)]
struct Text {
    text: String,
    marks: Vec<usize>,
    line_count: u32,
    format: Format,
    /// Those of the title, or all of a text that is refused.
    hidden_lines: u32,
    refusal: Option<Problem>,
    labels: LabelCache,
    /// What a stream has let go of.
    start: Cursor,
    window: Option<Window>,
}

/// A place between two lines.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Cursor {
    pub offset: usize,
    /// The number of the line last read.
    pub line: u32,
}

impl Source {
    /// A file that is too large, or no text, makes a source with no lines, which the interpreter refuses.
    pub fn from_bytes(bytes: Vec<u8>) -> Self {
        Self(Arc::new(Text::index(fits(bytes.len()).and_then(|()| text::read(bytes)))))
    }

    pub fn from_text(text: &str) -> Self {
        let format = Format { line_end: LineEnd::of(text), ..Format::default() };
        let decoded = fits(text.len()).map(|()| Decoded { text: text.to_owned(), format, doubt: None });
        Self(Arc::new(Text::index(decoded)))
    }

    /// The lines of a stream after `start`.
    pub(crate) fn of_stream(text: String, start: Cursor, title: u32, window: Window) -> Self {
        let text = Text::index(Ok(Decoded { text, ..Decoded::default() }));
        Self(Arc::new(Text { start, hidden_lines: title, window: Some(window), ..text }))
    }

    pub(crate) fn window(&self) -> Option<&Window> {
        self.0.window.as_ref()
    }

    /// The whole text, with its own line ends.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// How the file was saved.
    pub fn format(&self) -> Format {
        self.0.format
    }

    /// Why it cannot be run in any dialect.
    pub fn refusal(&self) -> Option<&Problem> {
        self.0.refusal.as_ref()
    }

    pub fn line_count(&self) -> u32 {
        self.0.start.line + self.0.line_count
    }

    /// The line with this number, from 1, without its line end.
    pub fn line(&self, number: u32) -> Option<&str> {
        let before = number.checked_sub(1 + self.0.start.line)?;
        let mut cursor = Cursor { offset: *self.0.marks.get((before / LINES_PER_MARK) as usize)?, line: 0 };
        std::iter::from_fn(|| cursor.read(&self.0.text, 0)).nth((before % LINES_PER_MARK) as usize)
    }

    /// Where this line begins in the text; for a line that is not there, the text's end.
    pub(crate) fn line_start(&self, number: u32) -> usize {
        self.line(number).map_or(self.text().len(), |line| line.as_ptr().addr() - self.text().as_ptr().addr())
    }

    /// The lines of a title come as blank ones. A text that is refused has none.
    pub(crate) fn next_line(&self, cursor: &mut Cursor) -> Option<&str> {
        let Some(line) = cursor.read(&self.0.text, self.0.start.offset) else {
            self.window()?.note_miss(cursor.offset < self.0.start.offset);
            return None;
        };
        if cursor.line > self.0.hidden_lines { Some(line) } else { self.0.refusal.is_none().then_some("") }
    }

    pub(crate) fn labels(&self) -> &LabelCache {
        &self.0.labels
    }
}

impl Text {
    fn index(decoded: Result<Decoded>) -> Self {
        let Decoded { text, format, doubt: refusal } =
            decoded.unwrap_or_else(|problem| Decoded { doubt: Some(problem), ..Decoded::default() });
        let (mut marks, mut cursor) = (vec![0], Cursor::default());
        while cursor.read(&text, 0).is_some() {
            if cursor.line.is_multiple_of(LINES_PER_MARK) {
                marks.push(cursor.offset);
            }
        }
        let (line_count, labels) = (cursor.line, LabelCache::default());
        let hidden_lines = if refusal.is_some() { line_count } else { text::title_lines(text.as_bytes()) };
        Self { text, format, marks, line_count, hidden_lines, refusal, labels, start: Cursor::default(), window: None }
    }
}

fn fits(bytes: usize) -> Result {
    if bytes as u64 <= MAX_FILE_BYTES { Ok(()) } else { Err(program::too_large(MAX_FILE_BYTES >> 20)) }
}

impl fmt::Debug for Source {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Source").field("line_count", &self.line_count()).finish_non_exhaustive()
    }
}

impl Cursor {
    /// `text` begins at the offset `start`.
    fn read<'a>(&mut self, text: &'a str, start: usize) -> Option<&'a str> {
        let rest = text.get(self.offset.checked_sub(start)?..).filter(|rest| !rest.is_empty())?;
        let length = memchr::memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len());
        self.offset += length + if rest.as_bytes()[length..].starts_with(b"\r\n") { 2 } else { 1 };
        self.line += 1;
        Some(&rest[..length])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_line_end_ends_one_line() {
        let source = Source::from_text("a\nb\r\nc\r\rd");
        let lines: Vec<_> = (0..=6).map(|number| source.line(number)).collect();
        assert_eq!(lines, [None, Some("a"), Some("b"), Some("c"), Some(""), Some("d"), None]);
        assert_eq!(source.line_count(), 5);
    }

    #[test]
    fn lines_are_found_between_the_marks() {
        for count in [0, 31, 32, 33, 100] {
            let source = Source::from_text(&(1..=count).map(|number| format!("{number}\r\n")).collect::<String>());
            assert_eq!((source.line_count(), source.line(count + 1)), (count, None));
            assert!((1..=count).all(|number| source.line(number) == Some(&number.to_string())));
        }
    }

    #[test]
    fn a_file_over_the_limit_is_not_decoded() {
        let source = Source::from_bytes(vec![0; MAX_FILE_BYTES as usize + 1]);
        assert_eq!((source.refusal().unwrap().code, source.line_count()), ("program-too-large", 0));
    }
}

//! The text of a program, by lines.

mod patch;

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use pult_model::Problem;
use pult_model::problem::program;
use pult_model::text::{self, Decoded, Format, LineEnd};

use self::patch::Patch;
use crate::Result;
use crate::flow::LabelCache;
use crate::limits::MAX_FILE_BYTES;
use crate::stream::Window;

/// Lines are counted for each so many bytes.
const BLOCK: usize = 512;

/// Clones share the text.
#[derive(Clone)]
pub struct Source(Arc<Version>);

/// It has one of the two from the start.
struct Version {
    whole: OnceLock<Arc<Text>>,
    patch: Option<Patch>,
}

struct Text {
    text: String,
    /// The lines that end before each block.
    ended: Vec<u32>,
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
        Self::of(Text::index(fits(bytes.len()).and_then(|()| text::read(bytes))))
    }

    fn of(text: Text) -> Self {
        Self(Arc::new(Version { whole: Arc::new(text).into(), patch: None }))
    }

    #[inline]
    fn whole(&self) -> &Arc<Text> {
        self.0.whole.get_or_init(|| Arc::new(Text::plain(self.0.patch.as_ref().map(Patch::joined).unwrap_or_default())))
    }

    /// With `new` in place of these bytes. Its lines can be shown at once: the text is copied when it is first wanted whole.
    pub(crate) fn with(&self, range: Range<usize>, new: &str) -> Self {
        let patch = Patch::new(self.whole().clone(), range, new);
        match fits(patch.length()) {
            Ok(()) => Self(Arc::new(Version { whole: OnceLock::new(), patch: Some(patch) })),
            Err(problem) => Self::of(Text::index(Err(problem))),
        }
    }

    /// If it was made [`Self::with`] a change of `old`: which bytes of that were replaced, and by what.
    pub(crate) fn change_from(&self, old: &Self) -> Option<(Range<usize>, &str)> {
        self.0.patch.as_ref().zip(old.0.whole.get()).and_then(|(patch, old)| patch.change_from(old))
    }

    pub fn has_text_of(&self, other: &Self) -> bool {
        let is_seen_to_differ =
            |one: &Self, other: &Self| one.0.patch.as_ref().is_some_and(|it| it.differs_from(other));
        Arc::ptr_eq(&self.0, &other.0)
            || (self.length() == other.length()
                && !is_seen_to_differ(self, other)
                && !is_seen_to_differ(other, self)
                && self.text() == other.text())
    }

    /// In bytes.
    pub(crate) fn length(&self) -> usize {
        self.0.patch.as_ref().map_or_else(|| self.text().len(), Patch::length)
    }

    pub fn from_text(text: &str) -> Self {
        Self::of(Text::plain(text.to_owned()))
    }

    /// The lines of a stream after `start`.
    pub(crate) fn of_stream(text: String, start: Cursor, title: u32, window: Window) -> Self {
        let text = Text::index(Ok(Decoded { text, ..Decoded::default() }));
        Self::of(Text { start, hidden_lines: title, window: Some(window), ..text })
    }

    pub(crate) fn window(&self) -> Option<&Window> {
        self.whole().window.as_ref()
    }

    /// The whole text, with its own line ends.
    pub fn text(&self) -> &str {
        &self.whole().text
    }

    /// How the file was saved.
    pub fn format(&self) -> Format {
        self.whole().format
    }

    /// Why it cannot be run in any dialect.
    pub fn refusal(&self) -> Option<&Problem> {
        self.0.whole.get()?.refusal.as_ref()
    }

    pub fn line_count(&self) -> u32 {
        self.0.patch.as_ref().map_or_else(|| self.whole().start.line + self.whole().line_count, Patch::line_count)
    }

    /// The line with this number, from 1, without its line end.
    pub fn line(&self, number: u32) -> Option<&str> {
        Cursor::default().read(self.ahead_of(number).1, 0)
    }

    /// Where this line begins, and a text that begins with it; for a line that is not there, the text's end.
    pub(crate) fn ahead_of(&self, number: u32) -> (usize, &str) {
        self.0.patch.as_ref().map_or_else(|| self.whole().ahead_of(number), |patch| patch.ahead_of(number))
    }

    /// The number of the line that this byte is in.
    pub(crate) fn line_at(&self, offset: usize) -> u32 {
        self.whole().line_at(offset)
    }

    /// The lines of a title come as blank ones. A text that is refused has none.
    #[inline(always)]
    pub(crate) fn next_line(&self, cursor: &mut Cursor) -> Option<&str> {
        let whole = self.whole();
        let Some(line) = cursor.read(&whole.text, whole.start.offset) else {
            self.window()?.note_miss(cursor.offset < whole.start.offset);
            return None;
        };
        if cursor.line > whole.hidden_lines { Some(line) } else { whole.refusal.is_none().then_some("") }
    }

    pub(crate) fn labels(&self) -> &LabelCache {
        &self.whole().labels
    }
}

impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        self.line_count() == other.line_count() && self.has_text_of(other) && self.refusal() == other.refusal()
    }
}

impl Text {
    fn plain(text: String) -> Self {
        let format = Format { line_end: LineEnd::of(&text), ..Format::default() };
        Self::index(fits(text.len()).map(|()| Decoded { text, format, doubt: None }))
    }

    fn ahead_of(&self, number: u32) -> (usize, &str) {
        let before = number.checked_sub(1 + self.start.line).filter(|before| *before < self.line_count);
        let start = before.map_or(self.text.len(), |before| {
            let block = self.ended.partition_point(|ended| *ended < before).saturating_sub(1);
            self.line_starts(block).take((before - self.ended[block]) as usize).last().unwrap_or(0)
        });
        (start, &self.text[start..])
    }

    fn line_at(&self, offset: usize) -> u32 {
        let block = (offset / BLOCK).min(self.ended.len() - 1);
        let before = self.ended[block] + self.line_starts(block).take_while(|start| *start <= offset).count() as u32;
        self.start.line + (before + 1).min(self.line_count)
    }

    /// Of the lines after those that end from this block on.
    fn line_starts(&self, block: usize) -> impl Iterator<Item = usize> {
        let bytes = self.text.as_bytes();
        let ends = memchr::memchr2_iter(b'\n', b'\r', &bytes[block * BLOCK..]).map(move |end| block * BLOCK + end);
        ends.filter(|end| !bytes[*end..].starts_with(b"\r\n")).map(|end| end + 1)
    }

    fn index(decoded: Result<Decoded>) -> Self {
        let Decoded { text, format, doubt: refusal } =
            decoded.unwrap_or_else(|problem| Decoded { doubt: Some(problem), ..Decoded::default() });
        let (mut ended, mut count) = (vec![0], 0);
        for start in (0..text.len()).step_by(BLOCK) {
            count += line_ends(&text.as_bytes()[start..text.len().min(start + BLOCK + 1)]);
            ended.extend((start + BLOCK < text.len()).then_some(count));
        }
        let (line_count, labels) = (count + u32::from(!text.is_empty()), LabelCache::default());
        let hidden_lines = if refusal.is_some() { line_count } else { text::title_lines(text.as_bytes()) };
        Self { text, format, ended, line_count, hidden_lines, refusal, labels, start: Cursor::default(), window: None }
    }
}

/// Lines are too short to repay a call of `memchr`.
#[inline]
fn line_length(bytes: &[u8]) -> usize {
    const EACH: u64 = u64::MAX / 0xFF;
    let (words, rest) = bytes.as_chunks::<8>();
    let zeros = |word: u64| word.wrapping_sub(EACH) & !word & (EACH << 7);
    for (index, word) in words.iter().map(|word| u64::from_le_bytes(*word)).enumerate() {
        let ends = zeros(word ^ (EACH * u64::from(b'\n'))) | zeros(word ^ (EACH * u64::from(b'\r')));
        if ends != 0 {
            return 8 * index + ends.trailing_zeros() as usize / 8;
        }
    }
    8 * words.len() + rest.iter().take_while(|byte| !matches!(byte, b'\n' | b'\r')).count()
}

/// Those that end before the last byte.
fn line_ends(bytes: &[u8]) -> u32 {
    let is_end = |(&byte, &next): (&u8, &u8)| u16::from((byte == b'\n') | ((byte == b'\r') & (next != b'\n')));
    bytes.iter().zip(&bytes[1..]).map(is_end).fold(0, u16::wrapping_add).into()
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
    #[inline(always)]
    fn read<'a>(&mut self, text: &'a str, start: usize) -> Option<&'a str> {
        let rest = text.get(self.offset.checked_sub(start)?..).filter(|rest| !rest.is_empty())?;
        let length = line_length(rest.as_bytes());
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
    fn lines_are_found_in_every_block() {
        for count in [0, 1, 124, 125, 1000] {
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

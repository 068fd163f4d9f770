//! Replacing parts of a text, and finding its lines.

use std::ops::Range;

use crate::Source;

#[derive(Clone, Debug)]
pub(super) struct Splice {
    pub range: Range<usize>,
    pub text: String,
}

impl Splice {
    pub fn new(range: Range<usize>, text: impl Into<String>) -> Self {
        Self { range, text: text.into() }
    }

    /// Another number for the digits at `range`, as wide as they are if they have leading zeros.
    pub fn number(text: &str, range: Range<usize>, number: u32) -> Self {
        let width = if range.len() > 1 && text[range.clone()].starts_with('0') { range.len() } else { 0 };
        Self::new(range, format!("{number:0width$}"))
    }

    /// The least that makes `new` of `old`.
    pub fn between(old: &str, new: &str) -> Self {
        let start = old.floor_char_boundary(old.bytes().zip(new.bytes()).take_while(|(a, b)| a == b).count());
        let tail = old[start..].bytes().rev().zip(new[start..].bytes().rev()).take_while(|(a, b)| a == b).count();
        let end = old.ceil_char_boundary(old.len() - tail);
        Self::new(start..end, &new[start..new.len() - (old.len() - end)])
    }

    /// What takes this splice of `old` back.
    pub fn inverse(&self, old: &str) -> Self {
        Self::new(self.range.start..self.range.start + self.text.len(), &old[self.range.clone()])
    }
}

/// The splices do not overlap.
pub(super) fn spliced(text: &str, mut splices: Vec<Splice>) -> String {
    splices.sort_by_key(|splice| splice.range.start);
    let (mut result, mut copied) = (String::with_capacity(text.len() + 64), 0);
    for splice in &splices {
        result.push_str(&text[copied..splice.range.start]);
        result.push_str(&splice.text);
        copied = splice.range.end;
    }
    result + &text[copied..]
}

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub number: u32,
    pub start: usize,
    pub text: &'a str,
    /// Empty for a last line that has none.
    pub ending: &'a str,
}

impl<'a> Line<'a> {
    /// Beyond the text there is an empty line at its end.
    pub fn of(source: &'a Source, number: u32) -> Self {
        let (start, rest) = source.ahead_of(number);
        Self::at(rest, start, number)
    }

    fn at(rest: &'a str, start: usize, number: u32) -> Self {
        let (text, after) = rest.split_at(memchr::memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len()));
        Self { number, start, text, ending: &after[..if after.starts_with("\r\n") { 2 } else { after.len().min(1) }] }
    }

    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn next_start(&self) -> usize {
        self.end() + self.ending.len()
    }

    /// The place in the text of a place in the line.
    pub fn place(&self, range: Range<usize>) -> Range<usize> {
        self.start + range.start..self.start + range.end
    }
}

pub(super) fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let next = move |line: &Line| Some(Line::at(&text[line.next_start()..], line.next_start(), line.number + 1));
    std::iter::successors(Some(Line::at(text, 0, 1)), next).take_while(|line| line.start < text.len())
}

/// The lines below the title, which is prose.
pub(super) fn program_lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    lines(text).skip(pult_model::text::title_lines(text.as_bytes()) as usize)
}

//! A text as an earlier one with a few lines replaced.

use std::ops::Range;
use std::sync::Arc;

use super::{Source, Text};

pub(super) struct Patch {
    base: Arc<Text>,
    /// Whole lines of the base, by their bytes and by their numbers.
    replaced: Range<usize>,
    numbers: Range<u32>,
    lines: Text,
}

impl Patch {
    pub fn new(base: Arc<Text>, range: Range<usize>, new: &str) -> Self {
        // With a line more at each side, no CR LF is parted or made at a border.
        let first = base.line_at(range.start).saturating_sub(1).max(1);
        let numbers = first..(base.line_at(range.end) + 2).min(base.line_count + 1);
        let replaced = base.ahead_of(numbers.start).0..base.ahead_of(numbers.end).0;
        let lines = [&base.text[replaced.start..range.start], new, &base.text[range.end..replaced.end]].concat();
        Self { base, replaced, numbers, lines: Text::plain(lines) }
    }

    pub fn length(&self) -> usize {
        self.base.text.len() - self.replaced.len() + self.lines.text.len()
    }

    pub fn line_count(&self) -> u32 {
        self.base.line_count - self.numbers.len() as u32 + self.lines.line_count
    }

    pub fn joined(&self) -> String {
        [&self.base.text[..self.replaced.start], &self.lines.text, &self.base.text[self.replaced.end..]].concat()
    }

    pub fn ahead_of(&self, number: u32) -> (usize, &str) {
        let (text, number, own_start, start) = match number.checked_sub(self.numbers.start) {
            None if number == 0 => return (self.length(), ""),
            None => return self.base.ahead_of(number),
            Some(index) if index < self.lines.line_count => (&self.lines, index + 1, 0, self.replaced.start),
            Some(index) => {
                let number = self.numbers.end.saturating_add(index - self.lines.line_count);
                (&*self.base, number, self.replaced.end, self.replaced.start + self.lines.text.len())
            }
        };
        let (offset, ahead) = text.ahead_of(number);
        (offset - own_start + start, ahead)
    }

    pub fn change_from(&self, old: &Arc<Text>) -> Option<(Range<usize>, &str)> {
        Arc::ptr_eq(&self.base, old).then(|| (self.replaced.clone(), self.lines.text.as_str()))
    }

    /// As far as its own lines tell.
    pub fn differs_from(&self, other: &Source) -> bool {
        let numbers = 1..=self.lines.line_count;
        let mut own = numbers.map(|number| (number, super::Cursor::default().read(self.lines.ahead_of(number).1, 0)));
        own.any(|(number, line)| other.line(self.numbers.start + number - 1) != line)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use crate::Source;

    proptest! {
        #[test]
        fn a_patched_text_reads_as_its_copy_does(text in "[ab\r\n]{0,1100}", new in "[ac\r\n]{0,5}", ends: [prop::sample::Index; 2]) {
            let [one, other] = ends.map(|end| end.index(text.len() + 1));
            let (range, mut copy, old) = (one.min(other)..one.max(other), text.clone(), Source::from_text(&text));
            copy.replace_range(range.clone(), &new);
            let (patched, copy) = (old.with(range, &new), Source::from_text(&copy));
            prop_assert_eq!((patched.line_count(), patched.length()), (copy.line_count(), copy.length()));
            for number in 0..copy.line_count() + 3 {
                prop_assert_eq!((patched.line(number), patched.ahead_of(number).0), (copy.line(number), copy.ahead_of(number).0));
            }
            prop_assert_eq!(patched.has_text_of(&old), copy.text() == text);
            prop_assert_eq!(patched.text(), copy.text());
        }
    }
}

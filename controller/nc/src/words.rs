//! The words of one frame. Each must be taken by whatever uses it; one left over is an error, so none is skipped.

use std::fmt;
use std::ops::RangeInclusive;

use pult_model::problem::program;
use pult_model::{Place, Problem};

use crate::Result;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Word {
    /// A Latin capital.
    pub letter: u8,
    pub value: f64,
    pub place: Place,
}

impl Word {
    pub fn address(self) -> char {
        self.letter.into()
    }

    pub fn within(self, range: RangeInclusive<f64>) -> Result<f64> {
        if range.contains(&self.value) {
            Ok(self.value)
        } else {
            Err(program::out_of_range(self.address(), self.value, *range.start(), *range.end()).at(self.place))
        }
    }

    pub fn whole(self, range: RangeInclusive<u32>) -> Result<u32> {
        let whole = self.within(f64::from(*range.start())..=f64::from(*range.end()))? as u32;
        if f64::from(whole) == self.value {
            Ok(whole)
        } else {
            Err(program::not_whole(self.address(), self.value).at(self.place))
        }
    }

    /// The number of a G or M code in tenths: 591 for G59.1.
    pub fn tenths(self) -> Option<u16> {
        let tenths = (self.value * 10.0 + 0.5) as u16;
        (f64::from(tenths) / 10.0 == self.value).then_some(tenths)
    }
}

impl fmt::Display for Word {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}{}", self.address(), self.value)
    }
}

/// Two addresses that may not share a frame, reported at the later one.
pub(crate) fn addresses_conflict(one: Word, other: Word) -> Problem {
    let (first, second) = if one.place < other.place { (one, other) } else { (other, one) };
    program::words_conflict(first.address(), second.address()).at(second.place)
}

/// A G or M code with what it means. It is small, because a frame has a slot for each group.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Code<T> {
    pub meaning: T,
    letter: u8,
    tenths: u16,
    column: u16,
}

impl<T> Code<T> {
    /// Fills the slot of a group, from which a frame may hold only one code.
    pub fn put(slot: &mut Option<Self>, meaning: T, word: Word) -> Result {
        if let Some(earlier) = slot {
            return Err(program::words_conflict(earlier.name(), word.to_string()).at(word.place));
        }
        let tenths = word.tenths().unwrap_or_default();
        *slot = Some(Self { meaning, letter: word.letter, tenths, column: word.place.column as u16 });
        Ok(())
    }

    pub fn name(&self) -> String {
        format!("{}{}", char::from(self.letter), f64::from(self.tenths) / 10.0)
    }
}

/// The words that a frame may hold once each, by address.
#[derive(Clone, Debug, Default)]
pub(crate) struct Words {
    line: u32,
    present: u32,
    taken: u32,
    values: [f64; 26],
    columns: [u16; 26],
}

fn index(letter: u8) -> usize {
    usize::from(letter - b'A')
}

impl Words {
    pub fn begin(&mut self, line: u32) {
        (self.line, self.present, self.taken) = (line, 0, 0);
    }

    #[inline(always)]
    pub fn insert(&mut self, word: Word) -> Result {
        if self.has(word.letter) {
            return Err(program::word_repeated(word.address()).at(word.place));
        }
        let index = index(word.letter);
        self.present |= 1 << index;
        (self.values[index], self.columns[index]) = (word.value, word.place.column as u16);
        Ok(())
    }

    #[inline]
    pub fn has(&self, letter: u8) -> bool {
        self.present & (1 << index(letter)) != 0
    }

    #[inline]
    pub fn get(&self, letter: u8) -> Option<Word> {
        let index = index(letter);
        self.has(letter).then(|| Word { letter, value: self.values[index], place: self.at(self.columns[index]) })
    }

    #[inline]
    pub fn take(&mut self, letter: u8) -> Option<Word> {
        self.taken |= 1 << index(letter);
        self.get(letter)
    }

    /// Removes the words taken so far, so that no later code takes one of them for its own as well.
    pub fn drop_taken(&mut self, letters: &[u8]) {
        self.present &= !(self.taken & letters.iter().fold(0, |mask, &letter| mask | 1 << index(letter)));
    }

    /// The leftmost word with one of these addresses.
    #[inline]
    pub fn first_of(&self, letters: &[u8]) -> Option<Word> {
        let column = |letter: &u8| if self.has(*letter) { u32::from(self.columns[index(*letter)]) } else { u32::MAX };
        let first = letters.iter().map(|letter| u64::from(column(letter)) << 8 | u64::from(*letter)).min()?;
        self.get(first as u8)
    }

    pub fn place_of<T>(&self, code: Code<T>) -> Place {
        self.at(code.column)
    }

    fn at(&self, column: u16) -> Place {
        Place { line: self.line, column: column.into() }
    }

    pub fn refuse_untaken(&self) -> Result {
        let left = self.present & !self.taken;
        if left == 0 {
            return Ok(());
        }
        let index = left.trailing_zeros() as usize;
        Err(program::word_unused(char::from(b'A' + index as u8)).at(self.at(self.columns[index])))
    }
}

//! Parts a line into the words that a cursor steps over. Any text has words, however faulty.

use std::ops::Range;

use pult_model::Dialect;
use pult_model::text::look_alike;

const FLAGS: [char; 3] = ['~', '@', '*'];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Word<'a> {
    /// The offset in its line.
    pub start: usize,
    pub text: &'a str,
}

/// The ASCII capital or sign that an interpreter reads for this letter.
fn plain(letter: char) -> char {
    look_alike(letter).map_or(letter, char::from).to_ascii_uppercase()
}

fn is_blank(letter: char) -> bool {
    plain(letter) == ' '
}

impl<'a> Word<'a> {
    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    /// Without the flags of `nc31` that are signs of their own.
    pub(super) fn unflagged(self) -> Self {
        let text = self.text.trim_start_matches(FLAGS);
        Self { start: self.range().end - text.len(), text: text.trim_end_matches(FLAGS) }
    }

    pub fn is_comment(&self) -> bool {
        self.text.starts_with(['(', ';'])
    }

    /// Where its letters are. Only the flags of `nc31` and the mark of a main frame can stand before them.
    pub(super) fn letters(&self) -> Range<usize> {
        let start = self.text.find(char::is_alphabetic).filter(|_| !self.text.starts_with(['(', ';', '#', '[', '%']));
        let Some(start) = start else { return 0..0 };
        start..self.text[start..].find(|it: char| !it.is_alphabetic()).map_or(self.text.len(), |length| start + length)
    }

    pub fn address(&self) -> Option<char> {
        let mut letters = self.text[self.letters()].chars();
        letters.next().filter(|_| letters.next().is_none()).map(plain)
    }

    pub(super) fn is_keyword(&self, keyword: &str) -> bool {
        self.text[self.letters()].chars().map(plain).eq(keyword.chars())
    }

    fn value(&self) -> &'a str {
        self.text[self.letters().end..].trim_start_matches([':', ' ', '\t'])
    }

    /// Its value, if that is a plain whole number, with the place of the digits in the line.
    pub(super) fn whole(&self) -> Option<(u32, Range<usize>)> {
        let value = self.value();
        let (digits, rest) = value.split_at(value.bytes().take_while(u8::is_ascii_digit).count());
        let start = self.range().end - value.len();
        let is_whole = matches!(rest.trim_start_matches('.').trim_start_matches('0'), "" | "*");
        Some((digits.parse().ok().filter(|_| is_whole)?, start..start + digits.len()))
    }

    pub(crate) fn is_code(&self, address: char, numbers: &[u32]) -> bool {
        self.address() == Some(address) && self.whole().is_some_and(|(number, _)| numbers.contains(&number))
    }

    pub(super) fn is_number(&self, dialect: Dialect) -> bool {
        self.address() == Some('N') || (dialect == Dialect::Gost && self.text.starts_with(':'))
    }

    /// `G1` is `G01`, and an address alone is any word with it.
    pub(super) fn matches(&self, wanted: &Word) -> bool {
        let spelt = |word: &Word| word.value().chars().map(plain).collect::<String>().replace(',', ".");
        wanted.address().is_some_and(|address| self.address() == Some(address)) && {
            let (own, other) = (spelt(self), spelt(wanted));
            other.is_empty() || own == other || own.parse::<f64>().is_ok_and(|own| other.parse() == Ok(own))
        }
    }
}

pub fn words(line: &str, dialect: Dialect) -> impl Iterator<Item = Word<'_>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let rest = line[end..].trim_start_matches(is_blank);
        let start = line.len() - rest.len();
        end = start + length_of_first(rest, dialect)?;
        Some(Word { start, text: &line[start..end] })
    })
}

fn length_of_first(text: &str, dialect: Dialect) -> Option<usize> {
    let length_of = |from: usize, holds: &dyn Fn(char) -> bool| {
        text[from..].find(|letter| !holds(letter)).map_or(text.len(), |length| from + length)
    };
    let first = text.chars().next()?;
    let has_macros = !matches!(dialect, Dialect::R22 | Dialect::Nc31);
    let head = match first {
        '(' => return Some(text.find(')').map_or(text.len(), |at| at + 1)),
        ';' => return Some(text.len()),
        '/' => return Some(if has_macros { length_of(1, &|letter| letter.is_ascii_digit()) } else { 1 }),
        ':' if text[1..].starts_with(['N', 'n']) => 2,
        _ if first.is_alphabetic() && has_macros => length_of(0, &char::is_alphabetic),
        _ if first.is_alphabetic() => first.len_utf8(),
        '~' | '@' | '*' | '+' | '-' if dialect == Dialect::Nc31 => {
            let flags = length_of(0, &|letter| "~@*+-45°".contains(letter));
            flags + text[flags..].chars().next().filter(|letter| letter.is_alphabetic()).map_or(0, char::len_utf8)
        }
        '[' => 0,
        _ => first.len_utf8(),
    };
    if (Word { start: 0, text: &text[..head] }).is_number(dialect) {
        let digits = length_of(head, &is_blank);
        let end = length_of(digits, &|letter| letter.is_ascii_digit() || letter == '.');
        return Some(if end > digits { end } else { head });
    }
    let (mut depth, mut end, mut last) = (0_usize, head, plain(first));
    for (offset, letter) in text[head..].char_indices() {
        let (at, sign) = (head + offset, plain(letter));
        let is_operand = has_macros && end > head && (last.is_alphabetic() || "=+-*/".contains(last));
        let goes_on = match sign {
            '(' | ';' => false,
            ' ' => continue,
            _ if depth > 0 => true,
            // As in `S2 600` and `X -5`.
            _ if at > end => sign.is_ascii_digit() || (end == head && "+-.#[".contains(sign)),
            _ => !letter.is_alphabetic() || is_operand,
        };
        if !goes_on {
            break;
        }
        depth = (depth + usize::from("[<".contains(sign))).saturating_sub(usize::from("]>".contains(sign)));
        (end, last) = (at + letter.len_utf8(), sign);
    }
    Some(end)
}

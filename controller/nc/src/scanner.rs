//! The characters of one line: addresses, numbers and comments, however an editor or a typist left them.

use pult_model::problem::program;
use pult_model::text::look_alike;
use pult_model::{Place, Problem};

use crate::Result;
use crate::limits::{MAX_LINE_BYTES, MAX_WHOLE_DIGITS};
use crate::words::Word;

/// What any character with no meaning in a program is read as.
const FOREIGN: u8 = 0x7F;
/// What the end of the line is read as.
const END: u8 = 0xFF;
/// Cyrillic Ze, which looks like a 3 and is no address.
const ZE: u8 = 0x80;
/// With the whole digits these still fit a `u64`; later ones change nothing that a machine can do.
pub(crate) const POWERS_OF_TEN: [f64; 11] = [1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10];
const TOO_LARGE: u64 = 10_u64.pow(MAX_WHOLE_DIGITS as u32);

pub(crate) enum Token<'a> {
    /// A Latin capital. Its number, if it has one, is next.
    Address(u8),
    Comment(&'a str),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum DecimalMark {
    Point,
    PointOrComma,
}

#[derive(Clone, Copy)]
pub(crate) struct Written {
    pub has_mark: bool,
    /// Leading zeros count.
    pub whole_digits: usize,
}

/// A copy looks ahead.
#[derive(Clone, Copy)]
pub(crate) struct Scanner<'a> {
    text: &'a str,
    offset: usize,
    line: u32,
    /// The bytes before `offset` that begin no character.
    trailing: usize,
    /// The character at `offset` in its plain form, and its length in bytes.
    ahead: (u8, u8),
    /// A sum over the figures that the line has tested or rounded: `convert` sees by it what a choice rested on.
    pub weighed: f64,
}

impl<'a> Scanner<'a> {
    #[inline]
    pub fn new(text: &'a str, line: u32) -> Result<Self> {
        fitting(text, line).map(|text| Self::of(text, line))
    }

    /// Of a line that is [`fitting`].
    #[inline(always)]
    pub fn of(text: &'a str, line: u32) -> Self {
        Self { text, offset: 0, line, trailing: 0, ahead: plain_at(text, 0), weighed: 0.0 }
    }

    pub fn weigh(&mut self, value: Option<f64>) -> Option<f64> {
        // Unequal weights, so that two changes do not cancel.
        self.weighed = 0.9 * self.weighed + value.unwrap_or(-0.123);
        value
    }

    #[inline(always)]
    pub fn place(&self) -> Place {
        Place { line: self.line, column: (self.offset - self.trailing) as u32 + 1 }
    }

    #[inline(always)]
    pub fn peek(&self) -> Option<u8> {
        (self.ahead.0 != END).then_some(self.ahead.0)
    }

    #[inline(always)]
    pub fn advance(&mut self) {
        self.offset += usize::from(self.ahead.1);
        self.trailing += usize::from(self.ahead.1.saturating_sub(1));
        self.ahead = plain_at(self.text, self.offset);
    }

    #[inline(always)]
    fn skip_blanks(&mut self) {
        while self.ahead.0 == b' ' {
            self.advance();
        }
    }

    /// Passes blanks, and then `sign` if it is next.
    #[inline(always)]
    pub fn eat(&mut self, sign: u8) -> bool {
        self.skip_blanks();
        let found = self.ahead.0 == sign;
        if found {
            self.advance();
        }
        found
    }

    #[inline]
    pub fn expect(&mut self, sign: u8) -> Result {
        if self.eat(sign) { Ok(()) } else { Err(program::sign_expected(char::from(sign)).at(self.place())) }
    }

    /// Passes a keyword, given in capitals, if it is next. Blanks within it do not count.
    #[inline]
    pub fn eat_text(&mut self, text: &str) -> bool {
        let start = self.bookmark();
        let found = text.bytes().all(|sign| self.eat(sign));
        if !found {
            self.back_to(start);
        }
        found
    }

    /// Quicker than a copy.
    #[inline(always)]
    pub fn bookmark(&self) -> (usize, usize) {
        (self.offset, self.trailing)
    }

    #[inline(always)]
    pub fn back_to(&mut self, (offset, trailing): (usize, usize)) {
        (self.offset, self.trailing, self.ahead) = (offset, trailing, plain_at(self.text, offset));
    }

    /// Passes the first of these keywords that is next.
    #[inline]
    pub fn eat_any<'k, T>(&mut self, all: &'k [T], name: impl Fn(&T) -> &str) -> Option<&'k T> {
        self.skip_blanks();
        let first = self.peek().filter(|first| *first != b']')?;
        all.iter().find(|it| name(it).as_bytes().first() == Some(&first) && self.eat_text(name(it)))
    }

    /// Passes blanks, and tells where the next character stands.
    #[inline(always)]
    pub fn next_place(&mut self) -> Place {
        self.skip_blanks();
        self.place()
    }

    /// The rest of the line as it was written.
    pub fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    /// Leaves out so many bytes at the end of [`Self::rest`].
    pub fn cut_tail(&mut self, bytes: usize) {
        self.text = &self.text[..self.text.len() - bytes];
        self.ahead = plain_at(self.text, self.offset);
    }

    /// After `<`: the name up to `>`, in lower case and without blanks.
    pub fn name(&mut self) -> Result<String> {
        let (rest, start) = (self.rest(), self.offset);
        while self.peek().is_some_and(|sign| sign != b'>') {
            self.advance();
        }
        let written = &rest[..self.offset - start];
        self.expect(b'>')?;
        Ok(written.chars().filter(|&letter| plain(letter) != b' ').flat_map(char::to_lowercase).collect())
    }

    /// A number within an expression, where a comma or any letter may follow it.
    pub fn number(&mut self, letter: u8, place: Place) -> Result<f64> {
        let figures = self.figures(DecimalMark::Point);
        if figures.is_empty() || self.peek() == Some(b'.') {
            return Err(self.broken_number(letter, place, DecimalMark::Point));
        }
        figures.size().ok_or_else(|| program::number_too_long(char::from(letter)).at(place))
    }

    /// Passes one digit, if it is next, and gives its value.
    #[inline]
    pub fn digit(&mut self) -> Option<u8> {
        let digit = self.peek().filter(u8::is_ascii_digit)?;
        self.advance();
        Some(digit - b'0')
    }

    /// Passes digits, a decimal mark and more digits, as far as there are any.
    #[inline(always)]
    fn figures(&mut self, mark: DecimalMark) -> Figures {
        let (bytes, start) = (self.text.as_bytes(), self.offset);
        let digit_at =
            |offset: usize| bytes.get(offset).map(|byte| byte.wrapping_sub(b'0')).filter(|digit| *digit < 10);
        let (mut end, mut digits, mut decimals) = (start, 0, 0);
        while let Some(digit) = digit_at(end) {
            (end, digits) = (end + 1, (digits * 10 + u64::from(digit)).min(TOO_LARGE));
        }
        let (whole_digits, is_too_large) = (end - start, digits == TOO_LARGE);
        let sign = bytes.get(end).copied().unwrap_or(END);
        let has_mark = sign == b'.' || (sign == b',' && mark == DecimalMark::PointOrComma);
        end += usize::from(has_mark);
        while let Some(digit) = digit_at(end) {
            if decimals < POWERS_OF_TEN.len() - 1 {
                (digits, decimals) = (digits * 10 + u64::from(digit), decimals + 1);
            }
            end += 1;
        }
        (self.offset, self.ahead) = (end, plain_at(self.text, end));
        Figures { written: Written { has_mark, whole_digits }, digits, decimals, is_too_large }
    }

    pub fn number_follows(&mut self) -> bool {
        self.skip_blanks();
        matches!(self.peek(), Some(b'0'..=b'9' | b'+' | b'-' | b'.' | b','))
    }

    #[inline(always)]
    pub fn token(&mut self) -> Result<Option<(Token<'a>, Place)>> {
        self.skip_blanks();
        let place = self.place();
        match self.peek() {
            None | Some(b';') => Ok(None),
            Some(letter @ b'A'..=b'Z') => {
                self.advance();
                Ok(Some((Token::Address(letter), place)))
            }
            Some(b'(') => Ok(Some((Token::Comment(self.comment()?), place))),
            Some(_) => Err(self.unexpected()),
        }
    }

    fn comment(&mut self) -> Result<&'a str> {
        let inside = &self.text[self.offset + 1..];
        let Some(length) = memchr::memchr2(b'(', b')', inside.as_bytes()) else {
            return Err(program::comment_not_closed().at(self.place()));
        };
        self.offset += length + 1;
        self.trailing += length - inside[..length].chars().count();
        self.ahead = plain_at(self.text, self.offset);
        if !self.eat(b')') {
            return Err(program::comment_nested().at(self.place()));
        }
        Ok(&inside[..length])
    }

    /// Reads the number of the address just passed.
    #[inline(always)]
    pub fn word(&mut self, letter: u8, place: Place, mark: DecimalMark) -> Result<Word> {
        self.written_word(letter, place, mark).map(|(word, _)| word)
    }

    /// Like [`Self::word`], for dialects in which it matters how the number was written.
    #[inline(always)]
    pub fn written_word(&mut self, letter: u8, place: Place, mark: DecimalMark) -> Result<(Word, Written)> {
        let negative = self.eat(b'-');
        if !negative {
            self.eat(b'+');
        }
        self.skip_blanks();
        let figures = self.figures(mark);
        if figures.is_empty() || matches!(self.ahead.0, b'O' | ZE | b'.' | b',') {
            return Err(self.broken_number(letter, place, mark));
        }
        // LinuxCNC would join the digits, and so read a forgotten address as a move ten times as long.
        let end = self.bookmark();
        self.skip_blanks();
        if matches!(self.ahead.0, b'0'..=b'9' | b'.') {
            let place = Place { line: self.line, column: (end.0 - end.1) as u32 + 1 };
            return Err(program::blank_in_number(char::from(letter)).at(place));
        }
        let size = figures.size().ok_or_else(|| program::number_too_long(char::from(letter)).at(place))?;
        let word = Word { letter, value: if negative { 0.0 - size } else { size }, place };
        Ok((word, figures.written))
    }

    #[cold]
    fn broken_number(&self, letter: u8, place: Place, mark: DecimalMark) -> Problem {
        let address = char::from(letter);
        match self.peek() {
            Some(b'O' | ZE) => program::letter_in_number(self.character()).at(self.place()),
            Some(b',') if mark == DecimalMark::Point => program::decimal_comma().at(self.place()),
            Some(b'.' | b',') => program::second_decimal_mark(address).at(self.place()),
            Some(b'#' | b'[' | FOREIGN) => self.unexpected(),
            _ => program::number_missing(address).at(place),
        }
    }

    #[cold]
    pub fn unexpected(&self) -> Problem {
        let problem = match self.peek() {
            Some(b'#' | b'[') => program::macro_not_supported(),
            Some(b'0'..=b'9' | b'+' | b'-' | b'.') => program::address_missing(),
            _ if self.text[self.offset..].starts_with(char::REPLACEMENT_CHARACTER) => program::unread_character(),
            _ => program::bad_character(self.character()),
        };
        problem.at(self.place())
    }

    /// The character ahead as it was written, or its code where a font may have nothing to show.
    fn character(&self) -> String {
        match self.text[self.offset..].chars().next().unwrap_or_default() {
            shown @ ('!'..='~' | '\u{410}'..='\u{44F}') => shown.into(),
            other => format!("U+{:04X}", u32::from(other)),
        }
    }
}

#[inline(always)]
pub(crate) fn fitting(text: &str, line: u32) -> Result<&str> {
    if text.len() > MAX_LINE_BYTES { without_leader(text, Place { line, column: 1 }) } else { Ok(text) }
}

/// A tape's leader and trailer may be longer than any line.
#[cold]
fn without_leader(text: &str, place: Place) -> Result<&str> {
    let text = text.trim_matches(['\0', '\u{1A}']);
    if text.len() > MAX_LINE_BYTES { Err(program::line_too_long(MAX_LINE_BYTES).at(place)) } else { Ok(text) }
}

struct Figures {
    written: Written,
    /// Without the mark.
    digits: u64,
    decimals: usize,
    is_too_large: bool,
}

impl Figures {
    #[inline(always)]
    fn is_empty(&self) -> bool {
        self.written.whole_digits + self.decimals == 0
    }

    /// None if there are too many whole digits.
    #[inline(always)]
    fn size(&self) -> Option<f64> {
        (!self.is_too_large).then(|| self.digits as f64 / POWERS_OF_TEN[self.decimals])
    }
}

#[inline(always)]
fn plain_at(text: &str, offset: usize) -> (u8, u8) {
    match text.as_bytes().get(offset) {
        Some(&byte @ b' '..=b'~') => (byte.to_ascii_uppercase(), 1),
        Some(_) => folded_at(text, offset),
        None => (END, 0),
    }
}

#[cold]
fn folded_at(text: &str, offset: usize) -> (u8, u8) {
    text[offset..].chars().next().map_or((END, 0), |character| (plain(character), character.len_utf8() as u8))
}

/// Folds case, blanks, dashes and the Cyrillic letters that look like Latin ones.
fn plain(character: char) -> u8 {
    match character {
        ' '..='~' => character.to_ascii_uppercase() as u8,
        'З' | 'з' => ZE,
        _ => look_alike(character).map_or(FOREIGN, |plain| plain.to_ascii_uppercase()),
    }
}

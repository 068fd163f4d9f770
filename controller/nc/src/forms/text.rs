//! The lines of a program as frames of words, and the lines that a form makes.

use std::ops::Range;

use pult_model::Dialect;

use super::recipe::{Content, Pattern};
use super::site::Site;
use super::values::{Key, Values};
use crate::Source;
use crate::edit::{Word, words};

/// No form writes a longer line, or reads one.
const LONGEST_LINE: usize = 400;

/// A word that is neither a frame's number, a skip mark nor a comment.
#[derive(Clone, Debug)]
pub(super) struct Token {
    pub line: u32,
    /// In its line, without the flags of `nc31`.
    pub range: Range<usize>,
    /// A blank for what has no address.
    pub letter: char,
    /// None unless it is a plain number.
    pub number: Option<f64>,
    pub has_point: bool,
}

/// A line with words, or a group of `nc31`.
#[derive(Clone, Debug)]
pub(super) struct Frame {
    pub first: u32,
    pub last: u32,
    pub number: Option<u32>,
    pub tokens: Vec<Token>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Line {
    pub text: String,
    /// It is a new frame, and has no number yet.
    pub is_new: bool,
    /// The contour of a cycle begins or ends here.
    pub is_label: bool,
    /// The field behind each address.
    pub keys: Vec<(char, Key)>,
}

impl Line {
    pub fn kept(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    pub fn new(text: impl Into<String>) -> Self {
        Self { is_new: true, ..Self::kept(text) }
    }
}

impl Frame {
    pub fn has(&self, letter: char, number: f64) -> bool {
        self.tokens.iter().any(|token| token.letter == letter && token.number == Some(number))
    }

    pub fn number_at(&self, letter: char) -> Option<f64> {
        self.tokens.iter().find(|token| token.letter == letter)?.number
    }
}

pub(super) fn is_number(word: &Word, dialect: Dialect) -> bool {
    word.address() == Some('N') || (dialect == Dialect::Gost && word.text.starts_with(':'))
}

/// A number, a skip mark or a comment.
pub(super) fn is_frill(word: &Word, dialect: Dialect) -> bool {
    is_number(word, dialect) || word.is_comment() || word.text.starts_with('/')
}

pub(super) fn digits_of<'a>(word: &Word<'a>) -> &'a str {
    word.text.trim_start_matches(|letter: char| !letter.is_ascii_digit())
}

pub(super) fn number_word(line: &str, dialect: Dialect) -> Option<Word<'_>> {
    let leading = words(line, dialect).find(|word| !word.is_comment() && !word.text.starts_with('/'));
    leading.filter(|word| is_number(word, dialect))
}

pub(super) fn number_of(line: &str, dialect: Dialect) -> Option<u32> {
    digits_of(&number_word(line, dialect)?).parse().ok()
}

pub(super) fn token(word: &Word, line: u32) -> Token {
    let bare = word.text.trim_start_matches(['~', '*']);
    let start = word.range().end - bare.len();
    let bare = bare.trim_end_matches(['~', '*', '°']);
    let figure = bare.chars().skip(1).filter(|letter| *letter != ' ').collect::<String>().replace(',', ".");
    let is_plain = figure.chars().all(|letter| letter.is_ascii_digit() || "+-.".contains(letter));
    let (letter, has_point) = (word.address().unwrap_or(' '), figure.contains('.'));
    Token {
        line,
        range: start..start + bare.len(),
        letter,
        number: figure.parse().ok().filter(|_| is_plain),
        has_point,
    }
}

pub(super) fn frames(source: &Source, dialect: Dialect, lines: Range<u32>) -> Vec<Frame> {
    let (mut frames, mut goes_on) = (Vec::<Frame>::new(), false);
    for line in lines {
        let Some(text) = source.line(line) else { continue };
        let text = if text.len() > LONGEST_LINE && !text.starts_with('(') { "?" } else { text };
        for word in words(text, dialect).filter(|word| !is_frill(word, dialect)) {
            let is_same_line = dialect != Dialect::Nc31 && frames.last().is_some_and(|frame| frame.last == line);
            if !goes_on && !is_same_line {
                frames.push(Frame { first: line, last: line, number: number_of(text, dialect), tokens: Vec::new() });
            }
            let Some(frame) = frames.last_mut() else { continue };
            frame.last = line;
            frame.tokens.push(token(&word, line));
            if dialect == Dialect::Nc31 {
                goes_on = word.text.contains('*');
                if word.text.contains('~') && !frame.tokens.iter().any(|token| token.letter == '~') {
                    frame.tokens.push(Token { letter: '~', number: None, range: 0..0, ..token(&word, line) });
                }
            }
        }
    }
    frames
}

impl Pattern {
    /// For each slot, the word that fills it. None if one is missing, or is no plain number.
    pub fn bind(&self, frame: &Frame) -> Option<Vec<Option<usize>>> {
        let mut bound: Vec<Option<usize>> = Vec::new();
        for slot in &self.slots {
            let fits = |token: &Token| match slot.content {
                Content::Code(code) if "GLM".contains(slot.letter) => token.number == code[1..].parse().ok(),
                _ => true,
            };
            let mut free = frame.tokens.iter().enumerate().filter(|(index, _)| !bound.contains(&Some(*index)));
            let found = free.find(|(_, token)| token.letter == slot.letter && fits(token));
            match found {
                None if slot.is_required => return None,
                Some((_, token)) if token.number.is_none() && slot.keys().next().is_some() => return None,
                _ => bound.push(found.map(|(index, _)| index)),
            }
        }
        let tells = |(slot, token): (&super::recipe::Slot, &Option<usize>)| {
            token.is_some() && (self.slots.len() == 1 || !"F~E".contains(slot.letter))
        };
        self.slots.iter().zip(&bound).any(tells).then_some(bound)
    }

    pub fn keys(&self) -> Vec<(char, Key)> {
        let is_own = |key: &Key| !["side", "turns", "u_share"].contains(key);
        self.slots.iter().filter_map(|slot| Some((slot.letter, slot.keys().find(is_own)?))).collect()
    }

    /// One line, or in `nc31` one for each word.
    pub fn lines(&self, values: &Values, site: &Site) -> Vec<Line> {
        let mut spelt: Vec<String> = self.spelt(values, site).into_iter().flatten().collect();
        if site.dialect() != Dialect::Nc31 {
            return vec![Line { keys: self.keys(), ..Line::new(spelt.join(" ")) }];
        }
        if spelt.len() > 1 && spelt[0] == "~" {
            spelt.remove(0);
            spelt[0].push('~');
        }
        let (count, mut keys) = (spelt.len(), self.keys());
        let line = |(index, word): (usize, String)| {
            let key = keys.iter().position(|(letter, _)| word.starts_with(*letter)).map(|at| keys.remove(at));
            Line { keys: key.into_iter().collect(), ..Line::new(word + if index + 1 < count { "*" } else { "" }) }
        };
        spelt.into_iter().enumerate().map(line).collect()
    }
}

/// `new` in place of the words of `old` that the form owns, line for line and last for last. The others stay.
pub(super) fn carried(old: &[String], new: Vec<Line>, dialect: Dialect, owns: impl Fn(&Word) -> bool) -> Vec<Line> {
    let is_own = |text: &String| words(text, dialect).any(|word| owns(&word));
    let (last, mut new, mut lines) = (old.iter().rposition(is_own), std::collections::VecDeque::from(new), Vec::new());
    for (index, text) in old.iter().enumerate() {
        if !is_own(text) {
            lines.push(Line::kept(text));
            continue;
        }
        if Some(index) == last {
            lines.extend(new.drain(..new.len().saturating_sub(1)));
        }
        let own = if Some(index) == last || new.len() > 1 { new.pop_front() } else { None };
        let (head, tail): (Vec<_>, Vec<_>) =
            words(text, dialect).filter(|word| !owns(word)).partition(|it| is_frill(it, dialect) && !it.is_comment());
        if own.is_some() || !tail.is_empty() {
            let own = own.unwrap_or_default();
            let all = head.iter().map(|it| it.text).chain([&*own.text]).chain(tail.iter().map(|it| it.text));
            let text = all.filter(|text| !text.is_empty()).collect::<Vec<_>>().join(" ");
            lines.push(Line { text, is_new: false, ..own });
        }
    }
    lines.extend(new);
    lines
}

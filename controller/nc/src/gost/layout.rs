//! How a file is laid out: its notes, its programs, and the subprograms among them.

use std::collections::BTreeMap;

use pult_model::Place;
use pult_model::problem::{gost, program};
use pult_model::transfer::Heading;

use super::codes::MCodes;
use super::frame::{drop_closing, require_only_comments};
use crate::Result;
use crate::emitter::Emitter;
use crate::flow::{File, Label};
use crate::scanner::Scanner;
use crate::source::Cursor;

/// What a line is, as far as can be told without running it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Line {
    Blank,
    /// `%`, and not the `%%` of a carrier.
    Start,
    /// A lone `L05` or `O9081`.
    Heading(u8, u32),
    End,
    Return,
    Other,
}

/// The place after each subprogram's heading.
pub(super) type Headings = BTreeMap<(u8, u32), Cursor>;

/// With the number of its digits.
fn whole_number(scanner: &mut Scanner) -> Option<(u32, usize)> {
    scanner.next_place();
    let digits = std::iter::from_fn(|| scanner.digit());
    let (number, count) =
        digits.fold((0u32, 0), |(sum, count), digit| (sum.saturating_mul(10).saturating_add(digit.into()), count + 1));
    (count > 0).then_some((number, count))
}

impl Line {
    pub fn of(mut scanner: Scanner) -> Self {
        drop_closing(&mut scanner);
        if scanner.eat(b'%') {
            return if scanner.eat(b'%') { Self::Blank } else { Self::Start };
        }
        if require_only_comments(scanner).is_ok() {
            return Self::Blank;
        }
        for (letter, digits) in [(b'L', 2..=3), (b'O', 1..=5)] {
            let mut ahead = scanner;
            if ahead.eat(letter)
                && let Some((number, count)) = whole_number(&mut ahead)
                && digits.contains(&count)
                && require_only_comments(ahead).is_ok()
            {
                return Self::Heading(letter, number);
            }
        }
        let mut in_comment = false;
        while let Some(sign) = scanner.peek() {
            scanner.advance();
            in_comment = sign == b'(' || (in_comment && sign != b')');
            let code = (sign == b'M' && !in_comment).then(|| whole_number(&mut scanner)).flatten();
            match code.and_then(|(number, _)| u16::try_from(number).ok()) {
                Some(number) if MCodes::ENDS.contains(&number) => return Self::End,
                Some(number) if MCodes::RETURNS.contains(&number) => return Self::Return,
                _ => {}
            }
        }
        Self::Other
    }

    /// The next line that is not blank.
    pub fn next(file: &File, cursor: &mut Cursor) -> Option<Self> {
        let mut lines = std::iter::from_fn(|| file.scan(cursor).map(|line| line.map_or(Self::Other, Self::of)));
        lines.find(|&line| line != Self::Blank)
    }
}

/// The place before the first `%`. A file with none, or with nothing after it, has no notes.
pub(super) fn past_notes(file: &File) -> Cursor {
    let mut cursor = Cursor::default();
    loop {
        let before = cursor;
        let Some(text) = file.source().next_line(&mut cursor) else { return Cursor::default() };
        // A main frame needs no earlier text.
        if file.is_stream() && cursor.line == 1 && Heading::MainFrame.begins(text) {
            return before;
        }
        let has_sign = memchr::memchr(b'%', text.as_bytes()).is_some();
        if has_sign && Scanner::new(text, cursor.line).is_ok_and(|line| Line::of(line) == Line::Start) {
            return Line::next(file, &mut cursor).map_or(Cursor::default(), |_| before);
        }
    }
}

/// Goes past the main file's notes, with a warning if they look like frames.
pub(super) fn skip_notes(emitter: &mut Emitter) {
    let (file, mut cursor) = (emitter.flow.main.clone(), Cursor::default());
    emitter.flow.cursor = past_notes(&file);
    while cursor.line < emitter.flow.cursor.line {
        if let Some(Ok(mut line)) = file.scan(&mut cursor)
            && (line.eat(b'N') || line.eat(b'G'))
            && line.digit().is_some()
        {
            return emitter.warn(gost::frame_before_start().at(Place { line: cursor.line, column: 1 }));
        }
    }
}

pub(super) fn headings(file: &File) -> Headings {
    let (mut headings, mut cursor, mut before) = (Headings::new(), Cursor::default(), Line::Start);
    while let Some(line) = Line::next(file, &mut cursor) {
        if let Line::Heading(letter, number) = line
            && (letter == b'O' || matches!(before, Line::Start | Line::End | Line::Return))
        {
            headings.entry((letter, number)).or_insert(cursor);
        }
        before = line;
    }
    headings
}

/// Passes the subprogram whose heading has just been read, ahead of the main program.
pub(super) fn skip_subprogram(emitter: &mut Emitter) -> Result {
    let (file, mut cursor) = (&emitter.flow.file, emitter.flow.cursor);
    let mut lines = std::iter::from_fn(|| Line::next(file, &mut cursor));
    match lines.find(|line| matches!(line, Line::Return | Line::End | Line::Start)) {
        Some(Line::Return) => emitter.flow.cursor = cursor,
        Some(_) => return Err(gost::no_main_program()),
        None => return Err(program::subprogram_not_ended()),
    }
    Ok(())
}

pub(super) fn labels(scanner: &mut Scanner, found: &mut Vec<Label>) {
    let is_main = scanner.eat(b':');
    if scanner.eat(b'N') || is_main {
        found.extend(whole_number(scanner).map(|(number, _)| Label::numbered(b'N', number)));
    }
    let kind = if scanner.eat_text("WHILE") {
        while scanner.peek().is_some() && !scanner.eat_text("]DO") {
            scanner.advance();
        }
        b'W'
    } else if scanner.eat_text("END") {
        b'E'
    } else {
        return;
    };
    found.extend(whole_number(scanner).map(|(number, _)| Label::numbered(kind, number)));
}

//! Finds frames by their words, whatever the blanks, zeros and look-alike letters.

use memchr::memmem;
use pult_model::bus::Direction;
use pult_model::problem::restart;
use pult_model::search::Query;
use pult_model::{Dialect, Kind};

use crate::scanner::Scanner;
use crate::{Result, Source};

/// An address and its number, if it has one. A main frame's colon is an address too.
type Word = (u8, Option<f64>);

/// The first line past `from` that answers the query, going round the end of the text.
pub fn find(source: &Source, dialect: Dialect, kind: Kind, query: &Query, from: u32, way: Direction) -> Result<u32> {
    let count = source.line_count();
    let (wanted, missing): (Vec<Word>, _) = match query {
        Query::Line(line) if (1..=count).contains(line) => return Ok(*line),
        Query::Line(_) => return Err(restart::no_such_line(count)),
        Query::Number(number) => (vec![(b'N', Some(f64::from(*number)))], restart::not_found(format!("N{number}"))),
        Query::Words(text) => match words(text).collect::<Vec<_>>() {
            wanted if wanted.is_empty() => return Err(restart::no_word()),
            wanted => (wanted, restart::not_found(text.trim())),
        },
        Query::ToolChange if kind == Kind::Mill => (vec![(b'M', Some(6.0))], restart::no_tool_change()),
        Query::ToolChange => (vec![(b'T', None)], restart::no_tool_change()),
        // Elsewhere a colon begins a program.
        Query::Main if dialect == Dialect::Gost => (vec![(b':', None)], restart::no_main_frame()),
        Query::Main => return Err(restart::no_main_frame()),
        Query::Frame => (Vec::new(), restart::no_frame()),
    };
    let answers = |(letter, value): Word, (sought, number): Word| {
        let is_number = sought == b'N' && letter == b':' && dialect == Dialect::Gost;
        (letter == sought || is_number) && number.is_none_or(|number| value == Some(number))
    };
    let matches = |line: &u32| {
        let text = source.line(*line).unwrap_or_default();
        words(text).next().is_some() && wanted.iter().all(|&sought| words(text).any(|word| answers(word, sought)))
    };
    // A line can have a figure only if it has the digits on either side of its mark, which are quick to look for.
    let figures: Vec<_> =
        wanted.iter().filter_map(|(_, number)| Some(number.filter(|it| it.abs() < 1e15)?.abs().to_string())).collect();
    let digits =
        figures.iter().flat_map(|it| it.split('.')).filter(|it| *it != "0" && it.len() < 10).max_by_key(|it| it.len());
    let text = source.text().as_bytes();
    let among = |first: u32, last: u32| {
        let [start, end] = [first, last + 1].map(|line| source.ahead_of(line).0);
        let within = text.get(start..end).unwrap_or_default();
        let line_at = |offset| source.line_at(start + offset);
        match (&digits, way) {
            (Some(digits), Direction::Plus) => memmem::find_iter(within, digits).map(line_at).find(matches),
            (Some(digits), Direction::Minus) => memmem::rfind_iter(within, digits).map(line_at).find(matches),
            (None, Direction::Plus) => (first..=last).find(matches),
            (None, Direction::Minus) => (first..=last).rfind(matches),
        }
    };
    let from = from.min(count);
    let found = match way {
        Direction::Plus => among(from + 1, count).or_else(|| among(1, from)),
        Direction::Minus => among(1, from.saturating_sub(1)).or_else(|| among(from.max(1), count)),
    };
    found.ok_or(missing)
}

/// A faulty line gives the words that can be read.
fn words(text: &str) -> impl Iterator<Item = Word> {
    let mut scanner = Scanner::new(text, 1).ok();
    std::iter::from_fn(move || {
        let scanner = scanner.as_mut()?;
        let mut is_comment = false;
        loop {
            let sign = scanner.peek()?;
            scanner.advance();
            match sign {
                b'(' | b')' => is_comment = sign == b'(',
                _ if is_comment => {}
                b';' => return None,
                b'A'..=b'Z' | b':' | b'#' => return Some((sign, number(scanner))),
                _ => {}
            }
        }
    })
}

fn number(scanner: &mut Scanner) -> Option<f64> {
    let mut figures = String::from(if scanner.eat(b'-') { "-" } else { "" });
    scanner.eat(b'+');
    while let Some(sign @ (b'0'..=b'9' | b'.' | b',')) = scanner.peek() {
        figures.push(if sign == b',' { '.' } else { sign.into() });
        scanner.advance();
    }
    figures.trim_end_matches('.').parse().ok()
}

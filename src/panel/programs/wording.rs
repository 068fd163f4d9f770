//! What the rows of the library say.

use std::time::SystemTime;

use chrono::{DateTime, Local, NaiveDateTime};
use pult_core::{Entry, State};

use crate::language::Words;
use crate::panel::dialects;

/// As many wide letters as a row has room for beside the picture of the selected program.
const LETTERS_IN_ROW: usize = 20;
const LETTERS_OF_BEGINNING: usize = 7;

pub fn dated(time: NaiveDateTime, clock: &str, words: &Words) -> String {
    let part = |name, pattern| (name, time.format(pattern).to_string().into());
    words.format("library-date", &[part("year", "%Y"), part("month", "%m"), part("day", "%d"), part("time", clock)])
}

pub fn date(time: Option<SystemTime>, words: &Words) -> Option<String> {
    // A file's time can be anything, and chrono's own conversion panics beyond its range.
    let seconds = time?.duration_since(std::time::UNIX_EPOCH).ok()?;
    let time = DateTime::from_timestamp(u32::try_from(seconds.as_secs()).ok()?.into(), 0)?;
    Some(dated(time.with_timezone(&Local).naive_local(), "%H:%M", words))
}

pub fn size(bytes: u64, words: &Words) -> String {
    let (key, size) = match bytes as f64 {
        bytes if bytes < 1e3 => ("size-bytes", bytes),
        bytes if bytes < 1e6 => ("size-kilobytes", bytes / 1e3),
        bytes => ("size-megabytes", bytes / 1e6),
    };
    words.format(key, &[("size", ((size * 10.0).round() / 10.0).into())])
}

pub fn details(entry: &Entry, state: &State, words: &Words) -> String {
    // The selected program may be read in another dialect than the one stored with it.
    let selected = state.program.as_ref().filter(|program| entry.is_file_of(program));
    let dialect = selected.map_or(entry.dialect, |program| program.dialect);
    let dialect = dialects::title_with_unit(dialect, &state.profile, words);
    [dialect, size(entry.bytes, words)].into_iter().chain(date(entry.modified, words)).collect::<Vec<_>>().join(" · ")
}

/// A row cuts off the end of a long name. Where that would make two alike, the middle that they share goes instead.
pub fn distinct<'a>(name: &str, neighbours: impl Iterator<Item = &'a str>) -> String {
    let letters: Vec<char> = name.chars().collect();
    let shared = |other: &str| letters.iter().zip(other.chars()).take_while(|(own, other)| **own == *other).count();
    let first_hidden = neighbours.filter(|other| *other != name).map(shared).filter(|it| *it >= LETTERS_IN_ROW).min();
    let Some(difference) = first_hidden.filter(|_| letters.len() > LETTERS_IN_ROW) else { return name.to_owned() };
    let resumed = (difference - 3).min(letters.len() + LETTERS_OF_BEGINNING + 1 - LETTERS_IN_ROW);
    let begins_word = |at: &usize| letters[*at].is_alphanumeric() && !letters[at - 1].is_alphanumeric();
    let resumed = (resumed - 2..=resumed + 2).find(begins_word).unwrap_or(resumed);
    letters[..LETTERS_OF_BEGINNING].iter().chain(&['…']).chain(&letters[resumed..]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_names_keep_what_tells_them_apart() {
        let names = [
            "Корпус редуктора верхний, установ 1.nc",
            "Корпус редуктора верхний, установ 2.nc",
            "Крышка редуктора нижняя, чистовая.nc",
            "Bracket for the left spindle OP10 roughing of the pocket.nc",
            "Bracket for the left spindle OP20 roughing of the pocket.nc",
            "a.nc",
        ];
        let shown = names.map(|name| distinct(name, names.into_iter()));
        assert_eq!(shown[..3], ["Корпус …установ 1.nc", "Корпус …установ 2.nc", names[2]]);
        assert_eq!(shown[4..], ["Bracket…OP20 roughing of the pocket.nc", "a.nc"]);
    }
}

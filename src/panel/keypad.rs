//! Which letters and signs the keypad has in each dialect, and the ids of their keys.

use pult_model::{Axis, Dialect, Kind, Profile};

use crate::language::Language;

pub const SHIFT: &str = "pad-shift";

const SIGNS: [(char, &str); 17] = [
    ('-', "minus"),
    ('.', "point"),
    (',', "comma"),
    (' ', "space"),
    ('#', "hash"),
    ('=', "equals"),
    ('[', "open"),
    (']', "close"),
    ('+', "plus"),
    ('*', "star"),
    ('/', "slash"),
    ('~', "tilde"),
    ('@', "at"),
    ('^', "caret"),
    ('<', "less"),
    ('>', "greater"),
    ('_', "underscore"),
];

pub fn id_of(letter: char) -> String {
    match SIGNS.iter().find(|(sign, _)| *sign == letter) {
        Some((_, name)) => format!("pad-{name}"),
        None => format!("pad-{}", letter.to_lowercase()),
    }
}

pub fn letter_of(id: &str) -> Option<char> {
    let name = id.strip_prefix("pad-")?;
    SIGNS.iter().find(|(_, known)| *known == name).map(|(sign, _)| *sign).or_else(|| name.parse().ok())
}

pub fn addresses(profile: &Profile) -> Vec<char> {
    let is_absent = |axis: Axis| {
        // Elsewhere A is also an angle or a cycle's argument.
        let is_only_an_axis = axis != Axis::A
            || profile.dialect == Dialect::Iso
            || (profile.dialect, profile.kind) == (Dialect::Fanuc, Kind::Mill);
        is_only_an_axis && !profile.has_axis(axis)
    };
    profile.dialect.addresses().chars().filter(|letter| !Axis::from_letter(*letter).is_some_and(is_absent)).collect()
}

/// What the shift key brings: the whole alphabet, so that a word is spelt without going back. A dialect with no
/// macros has no such key.
pub fn shifted(dialect: Dialect) -> Option<Vec<char>> {
    let signs = match dialect {
        Dialect::Iso => "[]<>_@^",
        Dialect::Fanuc => "[]#=,",
        Dialect::Gost => "[]#=",
        Dialect::R22 | Dialect::Nc31 => return None,
    };
    Some(('A'..='Z').chain(signs.chars()).collect())
}

pub fn decimal_mark(dialect: Dialect, language: Language) -> char {
    match dialect {
        Dialect::R22 | Dialect::Nc31 => language.decimal_mark(),
        Dialect::Iso | Dialect::Fanuc | Dialect::Gost => '.',
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_letter_has_an_id_in_words_that_leads_back_to_it() {
        for (_, dialect) in Dialect::NAMES {
            for letter in dialect.addresses().chars().chain(shifted(dialect).unwrap_or_default()) {
                let id = id_of(letter);
                assert!(id.chars().all(|it| it.is_ascii_lowercase() || it == '-'), "{id}");
                assert_eq!(letter_of(&id), Some(letter.to_ascii_lowercase()));
            }
        }
    }

    #[test]
    fn a_letter_is_left_out_only_as_an_axis_that_the_machine_lacks() {
        let left_out = |machine, dialect: Dialect| {
            let offered = addresses(&Profile { dialect, ..pult_machines::built_in(machine).unwrap() });
            dialect.addresses().chars().filter(|letter| !offered.contains(letter)).collect::<String>()
        };
        assert_eq!(Dialect::NAMES.map(|(_, dialect)| left_out("lathe", dialect)), ["YA", "Y", "Y", "", ""]);
        assert_eq!(Dialect::NAMES.map(|(_, dialect)| left_out("mill", dialect)), ["A", "A", "", "", ""]);
        assert_eq!(left_out("mill4", Dialect::Iso), "");
    }
}

//! Errors and notices as data: a stable code, arguments and a place. Fluent puts them into words at the edge,
//! from the message of the same name.

/// Declares a constructor for each code, and `ALL`, against which a test checks the catalogues.
macro_rules! problems {
    ($($(#[$doc:meta])* $severity:ident $function:ident $code:literal ($($argument:ident),*);)*) => {
        $(
            $(#[$doc])*
            pub fn $function($($argument: impl Into<$crate::problem::Argument>),*) -> $crate::Problem {
                $crate::Problem {
                    code: $code,
                    severity: $crate::Severity::$severity,
                    place: None,
                    file: None,
                    arguments: vec![$((stringify!($argument), $argument.into())),*],
                }
            }
        )*

        pub const ALL: &[$crate::problem::Signature] =
            &[$($crate::problem::Signature { code: $code, arguments: &[$(stringify!($argument)),*] }),*];
    };
}

pub mod access;
pub mod backup;
pub mod board;
pub mod cli;
pub mod console;
pub mod cutting;
pub mod cycles;
pub mod diagnostics;
pub mod editor;
pub mod fanuc;
pub mod file;
pub mod firmware;
pub mod forms;
pub mod gost;
pub mod hand;
pub mod iso;
pub mod journal;
pub mod lesson;
pub mod logic;
pub mod machine;
pub mod nc31;
pub mod offsets;
pub mod pendant;
pub mod probing;
pub mod program;
pub mod r22;
pub mod restart;
pub mod run;
pub mod screen;
pub mod set_up;
pub mod stock;
pub mod stream;
pub mod text;
pub mod transfer;

#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    /// Shown to users' scripts by `check --json`, so never renamed.
    pub code: &'static str,
    pub severity: Severity,
    pub place: Option<Place>,
    /// The file that `place` is in, unless it is the program at hand.
    pub file: Option<Box<std::path::Path>>,
    pub arguments: Vec<(&'static str, Argument)>,
}

impl Problem {
    pub fn at(self, place: Place) -> Self {
        Self { place: Some(place), ..self }
    }

    pub fn in_file(self, path: &std::path::Path) -> Self {
        Self { file: Some(path.into()), ..self }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    pub fn argument(&self, name: &str) -> Option<&Argument> {
        self.arguments.iter().find(|(known, _)| *known == name).map(|(_, value)| value)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// Something to know or to do; nothing is wrong.
    Notice,
    Warning,
    Error,
}

/// Line and column in a text, both from 1. Columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub line: u32,
    pub column: u32,
}

/// A code with the names of its arguments.
#[derive(Clone, Copy, Debug)]
pub struct Signature {
    pub code: &'static str,
    pub arguments: &'static [&'static str],
}

#[derive(Clone, Debug, PartialEq)]
pub enum Argument {
    Text(String),
    /// Shown to four decimals at most, with the language's decimal mark.
    Number(f64),
    Phrase(Phrase),
}

/// A builder's own words, in both languages.
#[derive(Clone, Debug, PartialEq)]
pub struct Phrase {
    pub ru: String,
    pub en: String,
}

macro_rules! argument_from {
    ($variant:ident, |$value:ident| $convert:expr, $($source:ty),*) => {
        $(impl From<$source> for Argument {
            fn from($value: $source) -> Self {
                Self::$variant($convert)
            }
        })*
    };
}

argument_from!(Text, |value| value, String);
argument_from!(Text, |value| value.into(), &str, &String, char);
argument_from!(Text, |value| value.letter().into(), crate::Axis);
argument_from!(Text, |value| value.display().to_string(), &std::path::Path);
argument_from!(Number, |value| value, f64);
argument_from!(Number, |value| value.into(), u8, u32, i32);
argument_from!(Number, |value| value as f64, usize, u64);
argument_from!(Phrase, |value| value.clone(), &Phrase);

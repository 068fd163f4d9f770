//! What a client can ask about programs that come and go: on sticks, in shared folders and over the serial line.

use std::path::PathBuf;

/// A name is a path within the library.
#[derive(Clone, Debug, PartialEq)]
pub enum TransferRequest {
    /// Lists this folder of a carrier, or with none the carriers.
    Browse(Option<Location>),
    /// A file of the folder that is listed. With `replaces`, a program of its name goes to the bin.
    Import {
        file: PathBuf,
        folder: String,
        replaces: bool,
    },
    /// Into the folder that is listed.
    Export(String),
    Eject,
    Send(String),
    Receive(String),
    Stop,
    /// Takes the text on the line as the program to run, in place of the selected one; or gives it up.
    Stream(bool),
    /// Passes over the stream up to the next such line, or stops doing so.
    Wind(Option<Heading>),
}

/// A line at which a stream can begin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Heading {
    Program,
    MainFrame,
}

impl Heading {
    pub fn sign(self) -> char {
        if self == Self::Program { '%' } else { ':' }
    }

    pub fn begins(self, line: &str) -> bool {
        line.trim_start_matches([' ', '\0']).starts_with(self.sign())
    }
}

pub fn in_folder(folder: &str, name: &str) -> String {
    if folder.is_empty() { name.to_owned() } else { format!("{folder}/{name}") }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Location {
    /// Where the carrier is mounted.
    pub root: PathBuf,
    pub folder: PathBuf,
}

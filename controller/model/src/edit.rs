//! What can be asked of the editor and of the library.

use std::path::PathBuf;

use crate::Dialect;

#[derive(Clone, Debug, PartialEq)]
pub enum EditorRequest {
    /// From the library, this also leads on to the editing mode.
    Open(PathBuf),
    Move(Motion),
    Change(Change),
    /// Has the program checked as if this change were made.
    Try(Option<Change>),
    Save(Consent),
    /// Goes back to what the file holds.
    Revert,
}

/// What the operator has agreed to, after a save was refused for it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Consent {
    pub to_overwrite: bool,
    pub to_convert: bool,
}

/// What leaves the text as it is.
#[derive(Clone, Debug, PartialEq)]
pub enum Motion {
    /// To the word nearest to this place.
    To(crate::Place),
    NextWord,
    PreviousWord,
    NextFrame,
    PreviousFrame,
    /// Words, an address, any other text, or the number of a line.
    Find {
        pattern: String,
        backwards: bool,
    },
    /// Begins a range of frames at the cursor, or drops it.
    MarkRange,
    /// The range, or else the frame.
    Copy,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Change {
    /// After the cursor. A dimension that the frame already has is replaced.
    InsertWords(String),
    ReplaceWord(String),
    DeleteWord,
    /// Inserts these words, if any, and opens the next frame with a free number.
    EndFrame(String),
    ReplaceFrame(String),
    /// The range, or else the frame.
    DeleteFrames,
    ClearFrame,
    MarkMain,
    MarkSkip,
    Paste,
    ReplaceAll {
        pattern: String,
        with: String,
    },
    Renumber {
        step: u32,
    },
    /// Puts `new` in place of the lines from `first` on, which must still read as `old`.
    PutLines {
        first: u32,
        old: Vec<String>,
        new: Vec<String>,
    },
    Undo,
    Redo,
}

/// A name is a path within the library, with `/` after each folder.
#[derive(Clone, Debug, PartialEq)]
pub enum LibraryRequest {
    /// Makes an empty program and opens it in the editor.
    New(String, Dialect),
    NewFolder(String),
    Copy {
        from: String,
        to: String,
    },
    /// Of a program or a folder, also into another folder.
    Rename {
        from: String,
        to: String,
    },
    /// Puts a program into the bin, or removes an empty folder.
    Erase(String),
    /// By its number in the bin.
    Restore(u32),
    EmptyBin,
    SetDialect(String, Dialect),
    /// Has the thumbnails of these programs made, in place of those asked for before.
    Sketch(Vec<String>),
}

//! What a client can ask in the frame search.

use crate::Mark;
use crate::bus::Direction;

#[derive(Clone, Debug, PartialEq)]
pub enum Search {
    /// Moves the pointer. Nothing else moves.
    Find(Query, Direction),
    /// Puts the pointer on a place of the checked path.
    Point(Mark),
    /// The way that the panel's keys search. The core only keeps it.
    Backwards(bool),
    /// Chooses which pass of the pointer's line is meant, from 1.
    Pass(u32),
    /// Whether Start begins the approach to the pointer, and not the program.
    Restart(bool),
    /// Whether a run stops before the pointer's line.
    StopAt(bool),
    /// Selects the program that was broken off, and puts the pointer where it was.
    Resume,
    /// Makes Start begin the way back to the point where the run was left.
    Return,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Query {
    /// The N of a frame.
    Number(u32),
    Line(u32),
    /// Words or bare addresses, all of which the frame must hold.
    Words(String),
    ToolChange,
    Main,
    /// Any line with a word.
    Frame,
}

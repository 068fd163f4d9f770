//! Cycle dialogues: forms whose figures become frames, and are read back from them. See `docs/dialogues.md`.
//!
//! An [`Opening`] tells what can be written at a line. A [`Sheet`] is one [`Form`] being filled in, and its
//! [`Trial`] runs the frames through the interpreter and gives the change to make. Opening and trying read the
//! program up to that line, so they are for a thread that may wait.

mod approach;
mod catalogue;
mod contour;
mod draft;
mod fields;
mod holes;
mod marker;
mod milling;
mod numbers;
mod opening;
mod plain;
mod recipe;
mod reopen;
mod roughing;
mod sheet;
mod site;
mod text;
mod threads;
mod trial;
mod turning;
mod values;
mod watcher;

pub use self::catalogue::Form;
pub use self::fields::{Field, Unit};
pub use self::opening::Opening;
pub use self::sheet::{Entry, Sheet};
pub use self::site::Job;
pub use self::threads::{Series, Thread};
pub use self::trial::{LONGEST_INPUT, Outcome, Trial};
pub use self::values::{Fault, Key};
pub use self::watcher::{Stroke, Trace};

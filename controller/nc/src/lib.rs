//! Part programs: text to commands.
//!
//! An [`Interpreter`] takes one line of a [`Source`] at a time. A dialect's front end reads it into words
//! with the shared scanner and carries them out on the shared emitter, which follows the machine's state and
//! queues the steps. [`check`] reads the same stream against the machine.

pub mod approach;
mod arc;
mod check;
mod compensation;
mod convert;
mod correctors;
mod cycles;
pub mod edit;
mod emitter;
mod expression;
mod fanuc;
mod flat;
mod flow;
pub mod forms;
mod gost;
mod history;
mod interpreter;
mod iso;
mod language;
mod limits;
mod modes;
mod nc31;
mod r22;
pub mod restart;
mod scanner;
pub mod search;
mod setup;
mod source;
mod spot;
pub mod stock;
pub mod stream;
pub mod teach;
mod tool_table;
mod transform;
mod variables;
mod words;
pub mod write;

pub use check::{Cut, PathPoint, Report, Route, Schedule, check, check_manual_input, survey};
pub use convert::convert;
pub use correctors::{Datum, arithmetic};
pub use emitter::Visit;
pub use flow::Library;
pub use interpreter::Interpreter;
pub use limits::MAX_FILE_BYTES;
pub use modes::{Modes, OwnShifts};
pub use setup::Setup;
pub use source::Source;
pub use spot::Spot;
pub use tool_table::{parse_named_tools, parse_tool_table};

type Result<T = ()> = std::result::Result<T, pult_model::Problem>;

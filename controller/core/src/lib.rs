//! The controller core: modes, runs, jogs, tables and storage, behind one bus.
//!
//! [`controller`] decides everything and has no I/O and no clock; [`shell`] gives it both.
//! This crate knows nothing of Slint or of any human language.

mod access;
pub mod backup;
mod controller;
pub mod cutting;
mod desk;
pub mod diagnostics;
mod hand;
mod interruption;
mod jog;
mod lamps;
mod logic;
mod machine;
mod offsets;
mod outputs;
mod pendant;
mod probing;
mod program;
mod prompt;
mod rules;
mod run;
mod search;
pub mod set_up;
mod shell;
mod simulation;
mod state;
mod storage;
mod stream;
mod teaching;
mod transfer;
mod trial;
mod wheel;

pub use access::Access;
pub use controller::Event;
pub use desk::{Binned, Desk, Editing, Sketch};
pub use interruption::{Interrupted, WayOut};
pub use lamps::{Lamp, LampClass};
pub use logic::{Bar, Errand, Io, MachineKey, Value, vet as vet_logic};
pub use machine::{Machine, Sample, planning_setup};
pub use offsets::{Difference, Import, OffsetDesk, Proposal};
pub use program::{Checked, Entry, Program};
pub use search::{Approach, Leg, Pointer};
pub use shell::{Answer, Bus, Live, Options, Shell, identify, system_ports};
pub use simulation::Findings;
pub use state::{Activity, Job, LinkState, Pause, Progress, State, Word};
pub use storage::exchange_folder;
pub use storage::{Settings, library_folder, load_program, peek_sisters, peek_tables, read_text, replace_file};
pub use stream::Stream;
pub use teaching::Teaching;
pub use transfer::{CarriedItem, Carrier, Transfer};
pub use wheel::Wheel;

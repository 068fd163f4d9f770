//! A machine simulated behind the grbl 1.1 and Modbus protocols, with no I/O and no clock of its own.
//! `docs/virtual-machine.md` lists its habits. This crate knows nothing of the core.

mod action;
mod bar;
mod board;
mod cable;
mod gcode;
mod habits;
mod machine;
mod mechanics;
pub mod modbus;
mod motion;
mod plant;
mod refusal;
mod settings;
mod touch;
mod workpiece;

pub use action::Action;
pub use bar::Gauge;
pub use machine::{VirtualMachine, Waypoint};
pub use plant::PlantAction;
pub use touch::Thing;
pub use workpiece::Toll;

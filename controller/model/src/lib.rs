//! The words that all of Pult shares: geometry, commands, the profile, tables, problems and bus messages.
//! This crate knows nothing of the others.

pub mod access;
pub mod backup;
pub mod blank;
pub mod bus;
pub mod command;
pub mod cutting;
pub mod device;
pub mod diagnostics;
pub mod document;
pub mod duty;
pub mod edit;
pub mod geometry;
pub mod machine;
pub mod manual;
pub mod offsets;
pub mod probing;
pub mod problem;
pub mod profile;
pub mod search;
pub mod set_up;
pub mod tables;
pub mod teach;
pub mod text;
pub mod transfer;
pub mod trial;

pub use command::{
    Command, Coolant, Frame, Mark, Move, Offsets, Origin, Path, Rate, Rotation, Spindle, Step, Stop, SurfaceSpeed,
};
pub use geometry::{Arc, Axis, Bounds, MachinePoint, PartPoint, Plane, Vector};
pub use problem::{Place, Problem, Severity};
pub use profile::{Dialect, Kind, Profile};
pub use tables::{TableChange, Tables};

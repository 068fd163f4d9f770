//! The master of one RS-485 bus, in Modbus RTU and Huanyang's framing. [`Master`] makes one exchange at a time;
//! [`Bus`] drives it, and speaks in named signals. `docs/modbus.md` says how they behave.

mod bus;
mod frame;
mod master;
mod plan;
mod setup;

pub use bus::{Bus, Command, DriveFigure, Event, Health, PollingTime, Reading, Ticket};
pub use frame::Request;
pub use master::{Failure, Line, Master, Reply};
pub use setup::{Device, Kind, Signal};

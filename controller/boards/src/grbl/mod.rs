//! The grbl 1.1 protocol, as grbl, grblHAL and FluidNC speak it. `docs/boards.md` gives the reasons for its rules.

mod backlash;
mod cancel;
mod errors;
mod faults;
mod flow;
mod hold;
mod info;
mod join;
mod line;
mod link;
mod overrides;
mod poll;
mod reply;
pub mod setting;
mod stop;

pub use errors::Refusal;
pub use faults::Alarm;
pub use flow::Ticket;
pub use info::BoardInfo;
pub use line::Line;
pub use link::{Event, Link, Status, Written};
pub use overrides::BoardOverrides;
pub use realtime::RESET;
pub use reply::BoardState;

/// Bytes that act at once, wherever they stand in the stream, and take no room in the receive buffer.
mod realtime {
    pub const REPORT: u8 = b'?';
    pub const HOLD: u8 = b'!';
    pub const RESUME: u8 = b'~';
    pub const RESET: u8 = 0x18;
    pub const DOOR: u8 = 0x84;
    pub const CANCEL_JOG: u8 = 0x85;
}

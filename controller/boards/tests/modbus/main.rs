//! The Modbus master against the virtual bus, on one virtual clock.

mod devices;
mod faults;
mod frames;
mod random;
mod rig;
mod schedule;

//! The panel, driven through `pult script` as a finger drives it.

mod access;
mod backup;
mod bench;
mod console;
mod diagnostics;
mod dialects;
mod editor;
mod failures;
mod first_profile;
mod forms;
mod help;
mod jog;
mod layout;
mod offsets;
mod part;
mod pendant;
mod probing;
mod runs;
mod search;
mod teaching;
mod transfer;
mod workflows;

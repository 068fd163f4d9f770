//! Programs run through the public interface.

mod any_input;
mod builder;
mod check;
mod compensation;
mod convert;
mod edit;
mod fanuc;
mod files;
mod forms;
mod from_line;
mod gost;
mod iso;
mod iso_cycles;
mod iso_flow;
mod iso_offsets;
mod linuxcnc;
mod nc31;
mod r22;
mod r22_cycles;
mod restart;
mod stock;
mod stream;
mod support;
mod teach;
mod tool_table;
mod write;

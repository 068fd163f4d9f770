//! Where programs come from: shared folders, and the serial line.

use std::path::PathBuf;
use std::time::Duration;

use super::read::number_or;
use crate::Problem;
use crate::document::{Field, Section};
use crate::text::Encoding;

/// A path is taken from the data folder.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Transfer {
    /// They are browsed as a stick is.
    pub folders: Vec<PathBuf>,
    pub watched: Option<PathBuf>,
    pub line: Option<Line>,
}

/// It has eight data bits and no parity. Seven with even parity are the same bits as an ISO tape's.
#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    pub port: String,
    pub baud: u32,
    pub stop_bits: u32,
    pub flow: Flow,
    /// A tape's, or else the bytes go as they are.
    pub code: Option<Encoding>,
    /// So long a silence ends what is being received.
    pub silence: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    None,
    XonXoff,
    RtsCts,
}

impl Transfer {
    pub(super) fn read(top: &Section) -> Result<Self, Problem> {
        let read = |transfer: &Section| {
            let folders = transfer.field("folders").optional(Field::texts)?.unwrap_or_default();
            let watched = transfer.field("watch").optional(Field::text)?.map(PathBuf::from);
            Ok(Self { folders: folders.into_iter().map(PathBuf::from).collect(), watched, line: None })
        };
        let transfer = top.field("transfer").optional(|field| field.section(read))?.unwrap_or_default();
        Ok(Self { line: top.field("dnc").optional(|field| field.section(read_line))?, ..transfer })
    }
}

fn read_line(line: &Section) -> Result<Line, Problem> {
    let flows = [("xon-xoff", Flow::XonXoff), ("rts-cts", Flow::RtsCts), ("none", Flow::None)];
    Ok(Line {
        port: line.field("port").text()?,
        baud: line.field("baud").optional(|field| field.whole(50..=4_000_000))?.unwrap_or(9600),
        stop_bits: line.field("stop_bits").optional(|field| field.whole(1..=2))?.unwrap_or(1),
        flow: line.field("flow").optional(|field| field.choice(&flows))?.unwrap_or(Flow::XonXoff),
        code: line.field("code").optional(|field| field.choice(&Encoding::CODES))?.flatten(),
        silence: Duration::from_secs_f64(number_or(line, "silence", 0.2, 600.0, 5.0)?),
    })
}

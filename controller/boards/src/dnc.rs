//! A program's bytes over a serial line, to or from another computer or control. The calls block.

use std::io::ErrorKind;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::sleep;
use std::time::{Duration, Instant};

use pult_model::Problem;
use pult_model::problem::{file, transfer};
use pult_model::profile::transfer::{Flow, Line};
use pult_model::text::Encoding;
use serialport::{ClearBuffer, FlowControl, SerialPort};

use crate::serial::{self, Format, StopBits};

const XON: u8 = 0x11;
const XOFF: u8 = 0x13;
/// End of transmission, and punch off.
const ENDS: [u8; 2] = [0x04, 0x14];
/// An old control takes only some ten bytes more after its XOFF.
const BYTES_AT_ONCE: usize = 8;
const LOOK_EVERY: Duration = Duration::from_millis(5);

pub struct Session<'a> {
    port: Box<dyn SerialPort>,
    line: &'a Line,
    format: Format,
    stop: &'a AtomicBool,
}

/// In the ISO code it comes with its parity.
fn control(byte: u8) -> u8 {
    byte & 0x7F
}

impl<'a> Session<'a> {
    pub fn open(line: &'a Line, stop: &'a AtomicBool) -> Result<Self, Problem> {
        let stop_bits = if line.stop_bits == 2 { StopBits::Two } else { StopBits::One };
        let format = Format { stop_bits, ..Format::plain(line.baud) };
        let mut session = Self { port: serial::open(&line.port, format)?, line, format, stop };
        // The system's own XON/XOFF misses an XOFF with its parity bit, and eats the EIA code's 3.
        let flow = if line.flow == Flow::RtsCts { FlowControl::Hardware } else { FlowControl::None };
        session.port.set_flow_control(flow).and(session.port.clear(ClearBuffer::All)).map_err(|_| session.lost())?;
        Ok(session)
    }

    fn lost(&self) -> Problem {
        transfer::line_lost(&self.line.port)
    }

    fn goes_on(&self) -> Result<(), Problem> {
        if self.stop.load(Ordering::Relaxed) { Err(transfer::stopped()) } else { Ok(()) }
    }

    /// What has come, after a short wait if nothing has.
    fn read(&mut self) -> Result<Vec<u8>, Problem> {
        self.goes_on()?;
        let mut buffer = [0; 1024];
        match self.port.read(&mut buffer) {
            Ok(count @ 1..) => Ok(buffer[..count].to_vec()),
            Err(error) if matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted) => Ok(Vec::new()),
            _ => Err(self.lost()),
        }
    }

    /// Returns when the bytes have left the line, so that no buffer runs on after an XOFF.
    fn write(&mut self, mut bytes: &[u8]) -> Result<(), Problem> {
        let due = Instant::now() + self.format.byte_time() * bytes.len() as u32;
        while !bytes.is_empty() {
            self.goes_on()?;
            match self.port.write(bytes) {
                Ok(count) => bytes = &bytes[count..],
                Err(error) if matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted) => {}
                Err(_) => return Err(self.lost()),
            }
        }
        sleep(due.saturating_duration_since(Instant::now()));
        while self.port.bytes_to_write().map_err(|_| self.lost())? > 0 {
            self.goes_on()?;
            sleep(LOOK_EVERY);
        }
        Ok(())
    }

    /// `progress` is told how many bytes have gone.
    pub fn send(&mut self, bytes: &[u8], mut progress: impl FnMut(usize)) -> Result<(), Problem> {
        let mut is_held = false;
        for (index, part) in bytes.chunks(BYTES_AT_ONCE).enumerate() {
            while is_held || self.port.bytes_to_read().map_err(|_| self.lost())? > 0 {
                let last = self.read()?.into_iter().map(control).rfind(|byte| [XON, XOFF].contains(byte));
                is_held = self.line.flow == Flow::XonXoff && last.map_or(is_held, |last| last == XOFF);
            }
            self.write(part)?;
            progress(index * BYTES_AT_ONCE + part.len());
        }
        Ok(())
    }

    /// Waits for the first byte as long as it takes. Memory is always faster than the line, so it never says XOFF.
    pub fn receive(&mut self, most: usize, mut progress: impl FnMut(usize)) -> Result<Vec<u8>, Problem> {
        if self.line.flow == Flow::XonXoff {
            self.write(&[XON])?;
        }
        let (mut bytes, mut heard_at) = (Vec::new(), Instant::now());
        while bytes.is_empty() || heard_at.elapsed() < self.line.silence {
            for byte in self.read()? {
                heard_at = Instant::now();
                match bytes.is_empty() {
                    true if self.is_leader(byte) => {}
                    false if self.is_end(byte) => return Ok(bytes),
                    _ => bytes.push(byte),
                }
            }
            if bytes.len() > most {
                return Err(file::too_large(&self.line.port, most >> 20));
            }
            progress(bytes.len());
        }
        Ok(bytes)
    }

    /// Hands on what comes, until the sender says that it has ended. No bytes mean a silence.
    /// `wants_more` is told how many bytes have come, and whether the sender is going.
    pub fn stream(
        &mut self,
        mut wants_more: impl FnMut(usize, bool) -> bool,
        mut heard: impl FnMut(Vec<u8>),
    ) -> Result<(), Problem> {
        let (mut count, mut is_going, mut heard_at) = (0, false, None);
        loop {
            let wanted = wants_more(count, is_going);
            if std::mem::replace(&mut is_going, wanted) != wanted {
                heard_at = heard_at.map(|_| Instant::now());
                if self.line.flow == Flow::XonXoff {
                    self.write(&[if wanted { XON } else { XOFF }])?;
                }
            }
            // The driver drops RTS when its own buffer fills.
            if !is_going && self.line.flow == Flow::RtsCts {
                self.goes_on()?;
                sleep(LOOK_EVERY);
                continue;
            }
            let mut bytes: Vec<_> =
                self.read()?.into_iter().skip_while(|it| count == 0 && self.is_leader(*it)).collect();
            let end = bytes.iter().position(|byte| self.is_end(*byte)).inspect(|end| bytes.truncate(*end));
            if !bytes.is_empty() {
                (count, heard_at) = (count + bytes.len(), Some(Instant::now()));
                heard(bytes);
            } else if heard_at.take_if(|then| is_going && then.elapsed() >= self.line.silence).is_some() {
                heard(Vec::new());
            }
            if end.is_some() {
                return Ok(());
            }
        }
    }

    /// In text the eighth bit belongs to a letter, and the EIA code has no controls.
    fn as_control(&self, byte: u8) -> Option<u8> {
        match self.line.code {
            Some(Encoding::EiaTape) => None,
            Some(_) => Some(control(byte)),
            None => Some(byte),
        }
    }

    fn is_leader(&self, byte: u8) -> bool {
        byte == 0 || self.as_control(byte).is_some_and(|it| (0x11..=0x14).contains(&it))
    }

    fn is_end(&self, byte: u8) -> bool {
        self.as_control(byte).is_some_and(|it| ENDS.contains(&it))
    }
}

/// Closing a port waits for what CTS holds back.
impl Drop for Session<'_> {
    fn drop(&mut self) {
        if self.goes_on().is_err() {
            let _ = self.port.clear(ClearBuffer::Output);
        }
    }
}

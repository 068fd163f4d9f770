//! One exchange at a time: the silence before a request, its echo, its reply or its time-out.

use std::time::Duration;

use super::Request;
use crate::serial::Format;

/// The silence between frames is never shorter, however fast the line.
const LEAST_SILENCE: Duration = Duration::from_micros(1750);
/// Of a babbling line only the end is kept: more than the longest request and reply.
const MOST_KEPT: usize = 600;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line {
    pub format: Format,
    /// Whether the adapter sends each request back.
    pub echo: bool,
    /// What a sound device, the adapter and the host add to the time of an exchange's bytes, at most.
    pub turnaround: Duration,
    /// How long a reply is awaited beyond the time of the bytes.
    pub timeout: Duration,
}

impl Line {
    pub fn new(format: Format) -> Self {
        Self { format, echo: false, turnaround: Duration::from_millis(30), timeout: Duration::from_millis(100) }
    }

    pub(super) fn silence(&self) -> Duration {
        (self.format.byte_time() * 7 / 2).max(LEAST_SILENCE)
    }

    /// For how long a request and its reply fill the line.
    pub(super) fn time_of(&self, request: &Request) -> Duration {
        self.format.byte_time() * (request.bytes().len() + request.reply_length()) as u32 + self.silence()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Reply {
    pub values: Vec<u16>,
    /// An echo would have looked the same, so by itself this reply proves nothing.
    pub may_be_echo: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    Silence,
    /// Bytes came, but no reply with a good CRC.
    Garbled,
    Exception(u8),
    /// The request came back, though the line is set to have no echo.
    Echo,
    /// The reply came without the echo that the line is set to have.
    NoEcho,
}

/// It repeats nothing: only its caller knows what is safe to repeat.
#[derive(Debug)]
pub struct Master {
    line: Line,
    exchange: Option<Exchange>,
    /// When the line will have been silent for long enough.
    quiet_at: Duration,
    /// When it last was.
    busy_since: Duration,
    stray_bytes: u64,
}

#[derive(Debug)]
struct Exchange {
    request: Request,
    sent: Vec<u8>,
    deadline: Duration,
    awaits_echo: bool,
    heard: Vec<u8>,
}

impl Master {
    pub fn new(line: Line) -> Self {
        Self { line, exchange: None, quiet_at: Duration::ZERO, busy_since: Duration::ZERO, stray_bytes: 0 }
    }

    /// A line that never falls silent is spoken on all the same, or its devices would never be missed.
    pub fn is_free(&self, now: Duration) -> bool {
        self.exchange.is_none() && (now >= self.quiet_at || now >= self.busy_since + self.line.timeout)
    }

    /// Gives the bytes to write, unless the line is not free.
    pub fn send(&mut self, now: Duration, request: Request) -> Option<Vec<u8>> {
        if !self.is_free(now) {
            return None;
        }
        let (sent, deadline) = (request.bytes(), now + self.line.time_of(&request) + self.line.timeout);
        let awaits_echo = self.line.echo;
        self.exchange = Some(Exchange { request, sent: sent.clone(), deadline, awaits_echo, heard: Vec::new() });
        Some(sent)
    }

    pub fn receive(&mut self, now: Duration, bytes: &[u8]) {
        if now >= self.quiet_at || self.exchange.is_some() {
            self.busy_since = now;
        }
        self.quiet_at = now + self.line.silence();
        let Some(exchange) = &mut self.exchange else {
            self.stray_bytes += bytes.len() as u64;
            return;
        };
        exchange.heard.extend(bytes);
        let mut stray = exchange.heard.len().saturating_sub(MOST_KEPT);
        exchange.heard.drain(..stray);
        if let Some(start) = exchange.echo().filter(|_| exchange.awaits_echo) {
            exchange.heard.drain(..start + exchange.sent.len());
            exchange.awaits_echo = false;
            stray += start;
        }
        self.stray_bytes += stray as u64;
    }

    /// How the exchange has ended, once.
    pub fn outcome(&mut self, now: Duration) -> Option<Result<Reply, Failure>> {
        let exchange = self.exchange.as_ref()?;
        let found = exchange.request.find_reply(&exchange.heard);
        let stray = exchange.heard.len() - found.as_ref().map_or(0, |found| found.frame.len());
        let is_echoed = !self.line.echo && !exchange.request.may_mirror() && exchange.echo().is_some();
        let outcome = match found {
            Some(found) if !is_echoed && !exchange.awaits_echo => {
                let may_be_echo = !self.line.echo && exchange.sent.starts_with(found.frame);
                found.answer.map(|values| Reply { values, may_be_echo }).map_err(Failure::Exception)
            }
            // Behind an echo or damaged bytes the device may still be about to speak.
            _ if now < exchange.deadline => return None,
            _ if is_echoed => Err(Failure::Echo),
            Some(_) => Err(Failure::NoEcho),
            None if exchange.heard.is_empty() => Err(Failure::Silence),
            None => Err(Failure::Garbled),
        };
        self.stray_bytes += stray as u64;
        self.exchange = None;
        Some(outcome)
    }

    /// Forgets the exchange, when the port has gone.
    pub fn abandon(&mut self) {
        self.exchange = None;
    }

    /// Bytes that were no part of a reply or of an expected echo.
    pub fn stray_bytes(&self) -> u64 {
        self.stray_bytes
    }
}

impl Exchange {
    fn echo(&self) -> Option<usize> {
        self.heard.windows(self.sent.len()).position(|bytes| bytes == self.sent)
    }
}

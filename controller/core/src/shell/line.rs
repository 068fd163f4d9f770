//! Sends and receives programs over the serial line, on a thread for each transfer.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

use pult_boards::dnc::Session;
use pult_model::Problem;
use pult_model::problem::{stream, transfer};
use pult_model::profile::transfer::Line;
use pult_model::text::{self, Decoded};
use pult_nc::MAX_FILE_BYTES;
use pult_nc::stream::Buffer;

use super::Waker;
use crate::controller::{LineNews, LineWork};
use crate::machine::Machine;
use crate::storage::{Arrival, Clash, identity, read_bytes};

pub struct SerialLine {
    line: Option<Line>,
    ports_in_use: Vec<String>,
    stop: Arc<AtomicBool>,
    /// Of a stream's bytes, those that the core is done with.
    used: Arc<AtomicUsize>,
    sender: Sender<LineNews>,
    pub news: Receiver<LineNews>,
}

impl SerialLine {
    pub fn new(machine: &Machine) -> Self {
        let (line, ports_in_use, (sender, news)) =
            (machine.profile.transfer.line.clone(), machine.ports_of_machine(), mpsc::channel());
        Self { line, ports_in_use, stop: Arc::default(), used: Arc::default(), sender, news }
    }

    pub fn set_used(&self, bytes: usize) {
        self.used.store(bytes, Ordering::Relaxed);
    }

    pub fn work(&mut self, work: LineWork, waker: &Waker) {
        self.used = Arc::default();
        std::mem::take(&mut self.stop).store(true, Ordering::Relaxed);
        let Some(line) = self.line.clone().filter(|_| !matches!(work, LineWork::Stop)) else { return };
        let (stop, sender, waker) = (self.stop.clone(), self.sender.clone(), waker.clone());
        // A program's text must never reach a board.
        let is_taken = self.ports_in_use.iter().any(|port| identity(port.as_ref()) == identity(line.port.as_ref()));
        let used = self.used.clone();
        thread::spawn(move || {
            let tell = |news| {
                let _ = sender.send(news);
                waker.wake();
            };
            let mut last = None;
            let progress = |shown: Problem| {
                if last.replace(shown.clone()).as_ref() != Some(&shown) {
                    tell(LineNews::Progress(shown));
                }
            };
            let ended = match work {
                _ if is_taken => Err(transfer::port_in_use(&line.port)),
                LineWork::Send { name, path } => send(&line, &stop, &name, &path, progress).map(LineNews::Ended),
                LineWork::Receive(name) => receive(&line, &stop, name, progress).map(LineNews::Received),
                LineWork::Stream => take_stream(&line, &stop, &used, &tell).map(LineNews::Ended),
                LineWork::Stop => return,
            };
            tell(ended.unwrap_or_else(LineNews::Ended));
        });
    }
}

impl Drop for SerialLine {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
    }
}

fn sure_text(decoded: Decoded) -> Result<String, Problem> {
    decoded.doubt.map_or(Ok(decoded.text), Err)
}

fn send(
    line: &Line,
    stop: &AtomicBool,
    name: &str,
    path: &Path,
    mut progress: impl FnMut(Problem),
) -> Result<Problem, Problem> {
    let mut bytes = read_bytes(path, MAX_FILE_BYTES)?;
    if let Some(code) = line.code {
        bytes = text::read(bytes)
            .and_then(sure_text)
            .and_then(|text| text::tape_of(&text, code))
            .map_err(|it| it.in_file(path))?;
    }
    Session::open(line, stop)?.send(&bytes, |count| progress(transfer::sending(name, 100 * count / bytes.len())))?;
    Ok(transfer::sent(name))
}

fn receive(
    line: &Line,
    stop: &AtomicBool,
    name: String,
    mut progress: impl FnMut(Problem),
) -> Result<Arrival, Problem> {
    let told = |count| progress(transfer::receiving(&name, count));
    let mut bytes = Session::open(line, stop)?.receive(MAX_FILE_BYTES as usize, told)?;
    let (count, placed) = (bytes.len(), |problem: Problem| problem.in_file(name.as_ref()));
    let text = match line.code {
        Some(code) => sure_text(text::read_tape(&bytes, code)).inspect(|text| bytes = text.clone().into()),
        None => text::read(bytes.clone()).map(|decoded| decoded.text),
    };
    if !text::has_end(&text.map_err(placed)?) {
        return Err(transfer::cut_short(count));
    }
    Ok(Arrival { name, bytes, card: None, clash: Clash::Renumber, is_unasked: false })
}

fn take_stream(
    line: &Line,
    stop: &AtomicBool,
    used: &AtomicUsize,
    tell: &impl Fn(LineNews),
) -> Result<Problem, Problem> {
    let wants_more = |count: usize, is_going| {
        count.saturating_sub(used.load(Ordering::Relaxed)) < if is_going { Buffer::FULL } else { Buffer::REFILL }
    };
    Session::open(line, stop)?.stream(wants_more, |bytes| tell(LineNews::Streamed(bytes)))?;
    Ok(stream::cut_short())
}

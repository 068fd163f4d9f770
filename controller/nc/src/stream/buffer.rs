//! The lines of a stream that have come and are still needed.

use pult_model::problem::stream;
use pult_model::text::{self, Encoding};
use pult_model::transfer::Heading;
use pult_model::{Place, Problem};

use super::Window;
use crate::Source;
use crate::source::Cursor;

#[derive(Default)]
pub struct Buffer {
    code: Option<Encoding>,
    /// Whole lines only: the beginning of `X100` is another move.
    text: String,
    /// What each of them took on the line.
    sizes: std::collections::VecDeque<usize>,
    start: Cursor,
    title: u32,
    unended: Vec<u8>,
    follows_return: bool,
    held: usize,
    is_complete: bool,
    sought: Option<Heading>,
    last_main_frame: Option<String>,
    /// Why nothing comes after `text`.
    fault: Option<Problem>,
}

impl Buffer {
    /// With so many bytes in it, the sender is told to wait.
    pub const FULL: usize = 64 << 10;
    /// It is let go on below this.
    pub const REFILL: usize = 48 << 10;
    /// With room for what adapters and drivers send after they were told to wait.
    pub const CAPACITY: usize = 256 << 10;

    pub fn new(code: Option<Encoding>) -> Self {
        Self { code, ..Self::default() }
    }

    /// In bytes as they came.
    pub fn held(&self) -> usize {
        self.held + self.unended.len()
    }

    pub fn fault(&self) -> Option<&Problem> {
        self.fault.as_ref()
    }

    pub fn sought(&self) -> Option<Heading> {
        self.sought
    }

    pub fn push(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            let is_second_end = std::mem::replace(&mut self.follows_return, byte == b'\r') && byte == b'\n';
            match byte {
                _ if self.fault.is_some() => return,
                _ if self.held() >= Self::CAPACITY => self.fail(stream::overrun()),
                _ if is_second_end && self.code.is_none() => {}
                _ if text::ends_line(byte, self.code) => self.end_line(),
                _ => self.unended.push(byte),
            }
        }
    }

    fn end_line(&mut self) {
        let size = self.unended.len() + 1;
        let line = text::read_line(std::mem::take(&mut self.unended), self.code);
        if self.sought.is_some_and(|heading| !line.as_ref().is_some_and(|line| heading.begins(line))) {
            return;
        }
        let Some(line) = line else {
            return self.fail(self.last_main_frame.clone().map_or_else(stream::unreadable, stream::unreadable_after));
        };
        if Heading::MainFrame.begins(&line) {
            let number = line.chars().skip_while(|sign| *sign != ':').skip(1).take_while(char::is_ascii_digit);
            self.last_main_frame = Some([':'].into_iter().chain(number).collect());
        }
        self.text.extend([&line, "\n"]);
        self.sizes.push_back(size);
        (self.held, self.sought, self.is_complete) = (self.held + size, None, false);
    }

    /// The sender has paused. Only a line that ends a program is taken without its line end.
    pub fn fall_silent(&mut self) {
        let last = text::read_line(self.unended.clone(), self.code).unwrap_or_default();
        if self.fault.is_none() && (text::has_end(&last) || last.trim() == "%") {
            self.end_line();
        }
        let is_closed = self.start.line > 0 && self.text.trim_end().ends_with('%');
        self.is_complete = self.fault.is_none() && (is_closed || text::has_end(&self.text));
    }

    /// Nothing more will come.
    pub fn end(&mut self, why: Problem) {
        self.fall_silent();
        if !self.is_complete {
            self.fail(why);
        }
    }

    fn fail(&mut self, problem: Problem) {
        let line = self.start.line.saturating_add(self.sizes.len() as u32 + 1);
        self.fault.get_or_insert(problem.at(Place { line, column: 1 }));
        self.is_complete = false;
    }

    /// Before a run: drops the first line, and all up to the next heading. Lines count from there.
    pub fn wind(&mut self, to: Option<Heading>) {
        self.sought = None;
        let Some(heading) = to else { return };
        let found = self.text.split_terminator('\n').skip(1).position(|line| heading.begins(line));
        self.release_before(found.map_or(u32::MAX, |index| index as u32 + 2));
        (self.start, self.title, self.sought) = (Cursor::default(), 0, to.filter(|_| found.is_none()));
        self.fault.take().into_iter().for_each(|fault| self.fail(fault));
    }

    /// Returns whether any line was let go.
    pub fn release_before(&mut self, line: u32) -> bool {
        let count = (line.saturating_sub(self.start.line + 1) as usize).min(self.sizes.len());
        let length: usize = self.text.split_inclusive('\n').take(count).map(str::len).sum();
        self.text.drain(..length);
        self.held -= self.sizes.drain(..count).sum::<usize>();
        self.start = Cursor { offset: self.start.offset + length, line: self.start.line + count as u32 };
        count > 0
    }

    pub fn source(&mut self) -> Source {
        if self.start.line == 0 {
            self.title = text::title_lines(self.text.as_bytes());
        }
        let too_far = (self.held() >= Self::REFILL).then(|| stream::too_far(Self::REFILL >> 10));
        let window = Window::new(self.is_complete, self.fault.clone().or(too_far));
        Source::of_stream(self.text.clone(), self.start, self.title, window)
    }
}

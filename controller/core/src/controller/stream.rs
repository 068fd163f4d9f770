//! Keeps the text that comes over the line, and feeds a run with it.

use pult_model::Problem;
use pult_model::bus::Mode;
use pult_model::problem::stream;
use pult_model::transfer::Heading;
use pult_nc::Interpreter;
use pult_nc::stream::Buffer;

use super::{Controller, Effect, LineWork, Task};
use crate::state::{Job, Progress};
use crate::stream::Stream;

/// The listing shows a few lines above the one being executed.
const LINES_KEPT: u32 = 4;

#[derive(Default)]
pub(super) struct Reader {
    buffer: Buffer,
    heard: usize,
    has_news: bool,
    has_begun: bool,
}

impl Reader {
    pub fn hear(&mut self, bytes: &[u8]) {
        if bytes.is_empty() {
            self.buffer.fall_silent()
        } else {
            self.buffer.push(bytes)
        }
        (self.heard, self.has_news) = (self.heard + bytes.len(), true);
    }

    pub fn end(&mut self, why: Problem) {
        self.buffer.end(why);
        self.has_news = true;
    }
}

impl Controller {
    pub(super) fn open_stream(&mut self) {
        self.deselect();
        self.point_anew();
        let code = self.state.profile.transfer.line.as_ref().and_then(|line| line.code);
        self.reader = Reader { buffer: Buffer::new(code), ..Reader::default() };
        self.state.stream = Some(Stream::of(&mut self.reader.buffer));
        (self.state.repeat, self.state.mode, self.state.armed) = (Default::default(), Mode::Auto, None);
        self.use_line(stream::open(), LineWork::Stream);
    }

    pub(super) fn give_up_stream(&mut self) {
        if self.state.stream.take().is_some() {
            self.close_line();
            self.rewind();
        }
    }

    fn close_line(&mut self) {
        if self.state.transfer.on_line == Some(stream::open()) {
            self.effects.push(Effect::Line(LineWork::Stop));
        }
    }

    pub(super) fn wind_stream(&mut self, to: Option<Heading>) {
        self.reader.buffer.wind(to);
        self.reader.has_news = true;
    }

    pub(super) fn start_stream(&mut self) {
        let interpreter =
            Interpreter::new(self.reader.buffer.source(), self.state.profile.dialect, self.setup_in_library());
        self.state.progress = Progress { runs: self.state.progress.runs + 1, ..Progress::default() };
        self.begin_program(interpreter, self.commanded);
        if let Task::Run(run) = &mut self.task {
            run.read_from_line();
        }
        self.reader.has_begun = true;
    }

    /// Called at every tick.
    pub(super) fn follow_stream(&mut self) {
        let Some(shown) = self.state.stream.as_mut().filter(|stream| !stream.is_spent) else { return };
        let reader = &mut self.reader;
        let mut run =
            if let Task::Run(run) = &mut self.task { Some(run).filter(|it| it.job == Job::Program) } else { None };
        // What is left is the middle of a program, which no Start may take for a beginning.
        if reader.has_begun && run.is_none() {
            shown.is_spent = true;
            return self.close_line();
        }
        if let Some(run) = &run {
            reader.has_news |= reader.buffer.release_before(run.first_line_needed().saturating_sub(LINES_KEPT));
        }
        if std::mem::take(&mut reader.has_news) {
            *shown = Stream::of(&mut reader.buffer);
            self.state.notice.take_if(|notice| *notice == stream::empty());
            run.iter_mut().for_each(|run| run.supply(shown.text.clone()));
            self.effects.push(Effect::LineUsed(reader.heard.saturating_sub(reader.buffer.held())));
        }
        shown.is_starved = run.is_some_and(|run| run.is_starved());
    }
}

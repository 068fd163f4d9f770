//! A program that is run from the serial line, as a client sees it.

use pult_model::Problem;
use pult_model::problem::stream;
use pult_model::transfer::Heading;
use pult_nc::Source;
use pult_nc::stream::Buffer;

use crate::rules::{Verdict, require};
use crate::state::State;

#[derive(Clone, Debug, PartialEq)]
pub struct Stream {
    /// The lines in the buffer, with their numbers in the whole.
    pub text: Source,
    /// In per cent.
    pub fill: usize,
    pub sought: Option<Heading>,
    /// The run will fail when it comes to this.
    pub fault: Option<Problem>,
    pub is_starved: bool,
    /// Its run is over, and the line is closed.
    pub is_spent: bool,
}

impl Stream {
    pub(crate) fn of(buffer: &mut Buffer) -> Self {
        let (fill, fault) = ((100 * buffer.held() / Buffer::FULL).min(100), buffer.fault().cloned());
        Self { text: buffer.source(), fill, sought: buffer.sought(), fault, is_starved: false, is_spent: false }
    }

    pub(crate) fn allows_start(&self) -> Verdict {
        require(!self.is_spent, stream::spent)?;
        // It would break off in mid-cut.
        self.fault.clone().or(self.sought.map(|it| stream::winding(it.sign()))).map_or(Ok(()), Err)?;
        require(self.text.line_count() > 0, stream::empty)
    }

    pub(crate) fn prompt(&self) -> Problem {
        let title = pult_model::text::title_lines(self.text.text().as_bytes()) as usize;
        let first = self.text.text().lines().skip(title).find(|line| !line.trim().is_empty()).unwrap_or_default();
        let has_heading = [Heading::Program, Heading::MainFrame].iter().any(|it| it.begins(first));
        if has_heading { stream::ready() } else { stream::no_heading() }
    }

    pub(crate) fn has_overrun(&self) -> bool {
        self.fault.as_ref().is_some_and(|fault| fault.code == stream::overrun().code)
    }
}

impl State {
    /// The text that the automatic mode lists.
    pub fn listed_text(&self) -> Option<&Source> {
        self.program.as_ref().map(|program| &program.source).or(self.stream.as_ref().map(|stream| &stream.text))
    }

    pub fn is_streaming(&self) -> bool {
        self.stream.as_ref().is_some_and(|stream| !stream.is_spent)
    }
}

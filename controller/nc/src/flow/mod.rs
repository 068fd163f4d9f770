//! Which line is read next: jumps, calls and their repeats.
//!
//! A refused frame does not undo these, so a front end jumps or calls last. Problems here have no place;
//! the interpreter gives them that of the word being carried out.

mod file;
mod pace;

use pult_model::problem::program;
use pult_model::{Dialect, Origin};

pub use self::file::Library;
pub(crate) use self::file::{File, Label, LabelCache};
pub(crate) use self::pace::Pace;
use crate::emitter::Emitter;
use crate::limits::MAX_CALL_DEPTH;
use crate::source::Cursor;
use crate::{Result, Source};

#[derive(Clone, Debug)]
pub(crate) struct Flow {
    pub main: File,
    pub file: File,
    /// After the line being carried out. To set it is to jump.
    pub cursor: Cursor,
    stack: Vec<Return>,
}

#[derive(Clone, Debug)]
pub(crate) struct Call {
    pub file: File,
    pub start: Cursor,
    /// A range of frames, which returns by itself after this line.
    pub last_line: Option<u32>,
    /// At least 1.
    pub runs: u32,
    /// It gets a fresh set of local variables, which all its runs share.
    pub has_locals: bool,
}

#[derive(Clone, Debug)]
struct Return {
    call: Call,
    run: u32,
    file: File,
    cursor: Cursor,
    /// The line that called.
    line: u32,
}

impl Call {
    pub fn once(file: File, start: Cursor) -> Self {
        Self { file, start, last_line: None, runs: 1, has_locals: false }
    }
}

impl Flow {
    pub fn new(source: Source, dialect: Dialect) -> Self {
        let main = File::new(None, source, dialect);
        Self { file: main.clone(), main, cursor: Cursor::default(), stack: Vec::new() }
    }

    /// Where a subprogram is looked for before the library.
    pub fn files_at_hand(&self) -> impl Iterator<Item = &File> {
        [&self.file, &self.main].into_iter().filter(|file| !file.is_stream())
    }

    /// Takes another window on the same stream.
    pub fn move_window(&mut self, source: Source) {
        let new = self.main.with_source(source);
        let in_calls = self.stack.iter_mut().flat_map(|level| [&mut level.file, &mut level.call.file]);
        for file in in_calls.chain([&mut self.file, &mut self.main]).filter(|file| file.is_stream()) {
            *file = new.clone();
        }
    }

    /// The last line read of the main file.
    pub fn main_line(&self) -> u32 {
        self.stack.first().map_or(self.cursor, |level| level.cursor).line
    }

    pub fn depth(&self) -> usize {
        self.stack.len()
    }

    /// The innermost call.
    pub fn call(&self) -> Option<&Call> {
        self.stack.last().map(|top| &top.call)
    }

    #[inline]
    pub fn origin(&self) -> Origin {
        let pass = self.stack.iter().rfind(|level| level.call.runs > 1).map_or(0, |level| level.run);
        let caller = self.stack.first().map(|level| level.line);
        Origin { file: self.file.name().cloned(), caller, pass, ..Origin::default() }
    }

    #[inline]
    pub fn range_is_done(&self) -> bool {
        self.call().and_then(|call| call.last_line).is_some_and(|last| self.cursor.line >= last)
    }
}

impl Emitter {
    /// The first of these files that the library has.
    pub fn open<Name: AsRef<str>>(&mut self, names: impl IntoIterator<Item = Name>) -> Result<Option<File>> {
        for name in names {
            self.pace.spend(Pace::FILE_SEARCH);
            let Some(source) = self.setup.library.find(name.as_ref()) else { continue };
            return match source.refusal().cloned() {
                Some(problem) if problem.place.is_some() => Err(problem.in_file(name.as_ref().as_ref())),
                Some(problem) => self.refuse(problem),
                None => Ok(Some(File::new(Some(name.as_ref()), source, self.state.modes.dialect))),
            };
        }
        Ok(None)
    }

    /// It returns to where `flow.cursor` stands now. Arguments are set after this.
    pub fn call(&mut self, call: Call) -> Result {
        if self.flow.depth() >= MAX_CALL_DEPTH {
            return self.refuse(program::calls_too_deep(MAX_CALL_DEPTH));
        }
        if call.has_locals {
            self.state.modes.variables.enter_scope();
        }
        let file = std::mem::replace(&mut self.flow.file, call.file.clone());
        let cursor = std::mem::replace(&mut self.flow.cursor, call.start);
        self.flow.stack.push(Return { call, run: 1, file, cursor, line: self.place.line });
        Ok(())
    }

    /// Ends a run of the innermost call: begins the next, or returns. True if it has returned.
    pub fn end_run(&mut self) -> bool {
        let Some(top) = self.flow.stack.last_mut() else { return false };
        if top.run < top.call.runs {
            top.run += 1;
            (self.flow.file, self.flow.cursor) = (top.call.file.clone(), top.call.start);
            return false;
        }
        self.leave_call();
        true
    }

    /// Returns from the innermost call, whatever runs are left.
    pub fn leave_call(&mut self) {
        let Some(top) = self.flow.stack.pop() else { return };
        if top.call.has_locals {
            self.state.modes.variables.leave_scope();
        }
        (self.flow.file, self.flow.cursor) = (top.file, top.cursor);
    }
}

//! Subprograms and macro calls: M98, M99, G65 and G66.

use pult_model::Kind;
use pult_model::problem::{fanuc, program};

use super::block::MAX_NUMBER;
use super::execution::Execution;
use super::modes::MacroCall;
use super::tape;
use crate::Result;
use crate::flow::{Call, File};
use crate::source::Cursor;
use crate::variables::{Name, Scope};

const MAX_RUNS: u32 = 9999;
const MAX_MODAL_CALLS: usize = 4;
/// The address of each local variable from #1; a blank has none.
const ARGUMENTS: &[u8; 26] = b"ABCIJKDEF H M   QRSTUVWXYZ";
const LAST_LOCAL: u32 = 33;

/// Where the program goes after a block. It is worked out first and taken last, since it cannot be taken back.
pub(super) enum Transfer {
    Call(Call, Vec<(u32, f64)>),
    /// With the block of the caller to go on from.
    Return(Option<u32>),
}

impl Execution<'_> {
    /// Takes the words of M98 or M99 before a cycle in force can mistake them for its own.
    pub(super) fn subprogram_words(&mut self) -> Result<Option<Transfer>> {
        let calls = self.block.has_m_code(98) || self.block.has_m_code(198);
        match (calls, self.block.has_m_code(99)) {
            (false, false) => return Ok(None),
            (true, true) => return self.emitter.refuse(program::words_conflict("M98", "M99")),
            _ => self.require_free_flow()?,
        }
        let number = self.whole(b'P', 0..=MAX_NUMBER)?;
        if !calls {
            return Ok(Some(Transfer::Return(number)));
        }
        let letter = if self.words.has(b'L') || self.modes().kind == Kind::Lathe { b'L' } else { b'K' };
        let mut runs = self.whole(letter, 0..=MAX_RUNS)?;
        let (file, start) = match number {
            Some(number) if number > 9999 && runs.is_none() && self.look_for(number)?.is_none() => {
                runs = Some(number / 10_000);
                self.find_program(number % 10_000)?
            }
            Some(number) => self.find_program(number)?,
            None => {
                let block = self.whole(b'Q', 1..=MAX_NUMBER)?.ok_or_else(|| program::word_missing("M98", 'P'))?;
                (self.emitter.flow.file.clone(), tape::find_block(&self.emitter.flow, block)?)
            }
        };
        let call = Call { runs: runs.unwrap_or(1), ..Call::once(file, start) };
        Ok((call.runs > 0).then_some(Transfer::Call(call, Vec::new())))
    }

    fn look_for(&mut self, number: u32) -> Result<Option<(File, Cursor)>> {
        for file in self.emitter.flow.files_at_hand() {
            if let Some(start) = tape::find_program(file, number)? {
                return Ok(Some((file.clone(), start)));
            }
        }
        let stems = [format!("O{number:04}"), format!("o{number:04}"), format!("{number:04}")];
        let short = [format!("O{number}"), format!("o{number}"), number.to_string()];
        let stems = stems.iter().chain(short.iter().filter(|_| number < 1000));
        let names = stems.flat_map(|stem| [".nc", ".NC", ""].map(|ending| format!("{stem}{ending}")));
        let Some(file) = self.emitter.open(names)? else { return Ok(None) };
        let start = tape::find_program(&file, number)?.unwrap_or_default();
        Ok(Some((file, start)))
    }

    fn find_program(&mut self, number: u32) -> Result<(File, Cursor)> {
        let name = || format!("O{number:04}");
        let (file, start) = self.look_for(number)?.ok_or_else(|| program::subprogram_not_found(name()))?;
        if file.is(&self.emitter.flow.file)
            && let Some(line) = tape::mark_before(&self.emitter.flow, start)?
        {
            self.doubt(fanuc::program_past_end(name(), line));
        }
        Ok((file, start))
    }

    /// The words of G65 or G66. Each further I, J or K begins the next set of three variables.
    pub(super) fn macro_words(&mut self, code: &str) -> Result<MacroCall> {
        let program = self.whole(b'P', 0..=MAX_NUMBER)?.ok_or_else(|| program::word_missing(code, 'P'))?;
        let runs = self.whole(b'L', 1..=MAX_RUNS)?.unwrap_or(1);
        let (mut arguments, mut last_of_set, mut seen) = (Vec::new(), 3, 0u32);
        for &(word, form) in &self.block.arguments {
            let mut number = ARGUMENTS.iter().position(|&letter| letter == word.letter).unwrap_or(0) as u32 + 1;
            let mut is_repeated = seen & 1 << number != 0;
            seen |= 1 << number;
            if matches!(word.letter, b'I'..=b'K') {
                while number <= last_of_set {
                    number += 3;
                }
                (last_of_set, is_repeated) = (number, number > LAST_LOCAL);
            }
            if is_repeated {
                return Err(program::word_repeated(word.address()).at(word.place));
            }
            arguments.push((number, self.argument(word, form)));
        }
        Ok(MacroCall { program, runs, arguments })
    }

    pub(super) fn macro_transfer(&mut self, call: MacroCall) -> Result<Transfer> {
        self.require_free_flow()?;
        let (file, start) = self.find_program(call.program)?;
        Ok(Transfer::Call(Call { runs: call.runs, has_locals: true, ..Call::once(file, start) }, call.arguments))
    }

    pub(super) fn begin_modal_call(&mut self) -> Result {
        let call = self.macro_words("G66")?;
        self.find_program(call.program)?;
        let calls = &mut self.own().keep().modal_calls;
        calls.push(call);
        if calls.len() > MAX_MODAL_CALLS { Err(program::calls_too_deep(MAX_MODAL_CALLS)) } else { Ok(()) }
    }

    /// The macro that follows a move. The moves of that macro call the G66 given before it, if any.
    #[inline]
    pub(super) fn modal_call(&self) -> Option<MacroCall> {
        self.modes().fanuc.kept(|kept| kept.modal_calls.iter().rev().nth(self.tape.modal_runs.len()).cloned())
    }

    pub(super) fn transfer(&mut self, transfer: Transfer) -> Result {
        match transfer {
            Transfer::Call(call, arguments) => {
                self.emitter.call(call).map_err(|problem| self.tape.strand(problem))?;
                self.tape.begun = false;
                let variables = &mut self.emitter.state.modes.variables;
                for (number, value) in arguments {
                    variables.set(Scope::Local, Name::Number(number), Some(value))?;
                }
            }
            Transfer::Return(None) if self.emitter.flow.depth() == 0 => {
                if self.emitter.is_manual_input {
                    return self.emitter.refuse(program::return_without_call("M99"));
                }
                self.doubt(fanuc::main_repeats());
                self.end_program();
            }
            Transfer::Return(block) => {
                self.tape.begun = self.emitter.flow.depth() == 0 || self.emitter.end_run();
                let depth = self.emitter.flow.depth();
                self.tape.modal_runs.retain(|&run| run <= depth);
                if let Some(number) = block.filter(|_| self.tape.begun) {
                    let found = tape::find_block(&self.emitter.flow, number);
                    self.emitter.flow.cursor = found.map_err(|problem| self.tape.strand(problem))?;
                }
            }
        }
        Ok(())
    }
}

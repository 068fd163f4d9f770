//! Subprograms, macros, repeats and loops.

use std::collections::BTreeMap;
use std::sync::Arc;

use pult_model::problem::{gost, program};
use pult_model::{MachinePoint, Place};

use super::codes::{MCodes, Once};
use super::frame::{MAX_FRAME_NUMBER, Repetition};
use super::layout::{self, Headings, Line};
use super::{Execution, Gost, machine};
use crate::Result;
use crate::emitter::Emitter;
use crate::flow::{Call, File, Label};
use crate::source::Cursor;
use crate::variables::{Name, Scope};
use crate::words::Word;

const MAX_NESTING: usize = 8;
const STOCK_REMOVAL: u32 = 950;

/// Where the program goes after a frame, if not to the next one.
pub(super) enum Transfer {
    Jump(Cursor),
    Range(Call),
    /// G70: a range, and then the way back.
    Finish(Call),
    Subprogram {
        word: Word,
        number: u32,
        runs: u32,
    },
}

/// What is left of a frame that has made a call.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sequel {
    /// That of the frame.
    depth: usize,
    place: Place,
    back_to: Option<MachinePoint>,
    codes: MCodes,
}

/// The headings of each file that has been searched, by its name.
#[derive(Clone, Debug, Default)]
pub(super) struct Directory(Arc<BTreeMap<Option<Arc<str>>, Arc<Headings>>>);

impl Directory {
    fn find(&mut self, file: &File, heading: (u8, u32)) -> Option<Cursor> {
        let name = file.name().cloned();
        if !self.0.contains_key(&name) {
            Arc::make_mut(&mut self.0).insert(name.clone(), layout::headings(file).into());
        }
        self.0[&name].get(&heading).copied()
    }
}

impl Execution<'_> {
    /// The frames P to Q. Subprograms number their frames anew, so the nearest P is meant.
    pub(super) fn range(&mut self, looks_back: bool) -> Result<Call> {
        let (first, last) = (self.require(b'P')?, self.require(b'Q')?);
        let (file, line) = (self.emitter.flow.file.clone(), self.emitter.flow.cursor.line);
        let label = |word: Word| word.whole(0..=MAX_FRAME_NUMBER).map(|number| Label::numbered(b'N', number));
        let missing = |word: Word| program::label_not_found(format!("N{}", word.value)).at(word.place);
        let (back, ahead) = (file.find_back(label(first)?, line)?, file.find_after(label(first)?, line)?);
        let start = if looks_back { back.or(ahead) } else { ahead.or(back) }.ok_or_else(|| missing(first))?;
        let last_line = file.find_after(label(last)?, start.line)?.ok_or_else(|| missing(last))?.line + 1;
        if (start.line + 1..=last_line).contains(&line) {
            return self.emitter.refuse(gost::range_holds_caller(self.code_name()));
        }
        Ok(Call { last_line: Some(last_line), ..Call::once(file, start) })
    }

    /// Takes the words of a call, a repeat or a loop.
    pub(super) fn transfer(&mut self) -> Result<Option<Transfer>> {
        if let Some(repetition) = self.frame.repetition {
            return repeat(repetition, self.emitter);
        }
        match self.frame.once() {
            Some(Once::Repeat) => {
                self.enter(self.frame.g.once);
                let runs = self.words.take(b'R').map_or(Ok(1), |word| word.whole(1..=9999))?;
                Ok(Some(Transfer::Range(Call { runs, ..self.range(true)? })))
            }
            Some(Once::Macro) => {
                let word = self.require(b'P')?;
                Ok(Some(Transfer::Subprogram { word, number: word.whole(1..=99_999)?, runs: 1 }))
            }
            _ if !self.has_call() => Ok(None),
            _ => {
                let word = self.require(b'L')?;
                let written = digits(word, self.frame.l_digits, 2, 5)?;
                let (number, runs) =
                    if self.frame.l_digits > 3 { (written / 100, written % 100) } else { (written, 1) };
                if runs == 0 {
                    return Err(
                        program::out_of_range('L', word.value, word.value + 1.0, word.value + 99.0).at(word.place)
                    );
                }
                match self.words.get(b'P').filter(|_| self.modes().gost.holes.is_none()) {
                    Some(parameter) => Err(gost::old_parameter('P').at(parameter.place)),
                    None => Ok(Some(Transfer::Subprogram { word, number, runs })),
                }
            }
        }
    }

    /// The frame has an L, and it is no size, count or corrector.
    pub(super) fn has_call(&self) -> bool {
        self.words.has(b'L') && !self.settings().l_is_corrector && !self.l_belongs_to_cycle()
    }

    pub(super) fn l_belongs_to_cycle(&self) -> bool {
        let drills = self.frame.g.cycle.map_or(self.modes().gost.holes.is_some(), |code| code.meaning != 80);
        matches!(self.frame.once(), Some(Once::Turning(_))) || (drills && self.frame.l_digits == 1)
    }
}

/// The number of a word in which the count of digits has a meaning.
pub(super) fn digits(word: Word, count: usize, min: usize, max: usize) -> Result<u32> {
    if !(min..=max).contains(&count) || word.value < 0.0 {
        return Err(gost::word_digits(word.address(), min, max).at(word.place));
    }
    word.whole(0..=99_999)
}

fn repeat(repetition: Repetition, emitter: &Emitter) -> Result<Option<Transfer>> {
    let (Repetition::While { number: word, .. } | Repetition::End { number: word }) = repetition;
    let unpaired = || gost::loop_not_paired(word.value).at(word.place);
    let number = word.whole(1..=99).map_err(|_| unpaired())?;
    let (file, line) = (&emitter.flow.file, emitter.flow.cursor.line);
    let (opening, closing) = (Label::numbered(b'W', number), Label::numbered(b'E', number));
    let start = file.find_back(opening, line)?.ok_or_else(unpaired)?;
    let mut end = file.find_after(closing, start.line)?.ok_or_else(unpaired)?;
    let is_reopened = file.find_after(opening, start.line + 1)?.is_some_and(|next| next.line < end.line);
    file.source().next_line(&mut end);
    match repetition {
        _ if is_reopened || end.line < line => Err(unpaired()),
        Repetition::While { holds, .. } => Ok((!holds).then_some(Transfer::Jump(end))),
        Repetition::End { .. } => Ok(Some(Transfer::Jump(start))),
    }
}

impl Gost {
    /// The last thing that a frame does: nothing here is taken back.
    pub(super) fn go(&mut self, transfer: Transfer, frame: &super::Frame, emitter: &mut Emitter) -> Result {
        let back_to = matches!(transfer, Transfer::Finish(_)).then_some(emitter.state.position);
        let depth = emitter.flow.depth();
        let call = match transfer {
            Transfer::Jump(cursor) => {
                emitter.flow.cursor = cursor;
                return machine::conclude(frame.m, emitter);
            }
            Transfer::Range(call) | Transfer::Finish(call) => call,
            Transfer::Subprogram { word, number, runs } => {
                emitter.place = word.place;
                if depth >= MAX_NESTING {
                    return emitter.refuse(program::calls_too_deep(MAX_NESTING));
                }
                Call { runs, has_locals: word.letter == b'P', ..self.find(word, number, runs, emitter)? }
            }
        };
        emitter.call(call)?;
        if back_to.is_some() || !frame.m.is_empty() {
            self.sequels.push(Sequel { depth, place: emitter.place, back_to, codes: frame.m });
        }
        let variables = &mut emitter.state.modes.variables;
        frame
            .arguments
            .iter()
            .try_for_each(|&(number, value)| variables.set(Scope::Local, Name::Number(number), Some(value)))
    }

    fn find(&mut self, word: Word, number: u32, runs: u32, emitter: &mut Emitter) -> Result<Call> {
        let (letter, name) = match word.letter {
            b'L' => (b'L', format!("L{number:02}")),
            _ => (b'O', format!("O{number:04}")),
        };
        for file in emitter.flow.files_at_hand() {
            // A lone L in manual input is a call, not a heading.
            let is_typed = emitter.is_manual_input && file.name().is_none();
            let is_caller =
                |start: &Cursor| is_typed && start.line <= emitter.flow.origin().caller.unwrap_or(word.place.line);
            if let Some(start) = self.directory.find(file, (letter, number)).filter(|start| !is_caller(start)) {
                return Ok(Call::once(file.clone(), start));
            }
        }
        let stems = [name.clone(), name.to_lowercase()];
        let Some(file) =
            emitter.open(stems.iter().flat_map(|stem| [format!("{stem}.nc"), format!("{stem}.NC"), stem.clone()]))?
        else {
            return emitter.refuse(match letter {
                b'L' if number == STOCK_REMOVAL => gost::old_stock_removal(),
                b'L' if word.value != f64::from(number) => gost::counted_call_not_found(name, runs),
                _ => program::subprogram_not_found(name),
            });
        };
        let start = self.directory.find(&file, (letter, number)).unwrap_or_else(|| {
            emitter.pace.spend(file.source().line_count());
            let mut after = layout::past_notes(&file);
            if Line::next(&file, &mut after) == Some(Line::Start) { after } else { Cursor::default() }
        });
        Ok(Call::once(file, start))
    }

    /// Ends the frame whose call has returned, if there is one.
    pub(super) fn resume(&mut self, emitter: &mut Emitter) -> Result<bool> {
        let Some(sequel) = self.sequels.pop_if(|sequel| emitter.flow.depth() <= sequel.depth) else { return Ok(false) };
        emitter.place = sequel.place;
        if let Some(start) = sequel.back_to {
            super::roughing::return_to(start, emitter)?;
            super::motion::require_within_zone(emitter)?;
        }
        machine::conclude(sequel.codes, emitter).map(|()| true)
    }
}

//! O-words: subroutines, conditions and loops; and the numbered subprograms of M98.

use std::fmt;

use pult_model::problem::{iso, program};

use super::parameters::LAST_ARGUMENT;
use super::values::value;
use super::{Iso, saved};
use crate::Result;
use crate::emitter::Emitter;
use crate::flow::{Call, File, Label};
use crate::scanner::Scanner;
use crate::source::Cursor;
use crate::variables::{Name, Scope};
use crate::words::Word;

const MAX_OPEN_REPEATS: usize = 256;

#[derive(Clone, Debug, PartialEq, Hash)]
pub(super) enum Tag {
    Number(u32),
    Name(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub(super) enum Keyword {
    Sub,
    EndSub,
    Call,
    Return,
    Do,
    While,
    EndWhile,
    Break,
    Continue,
    Repeat,
    EndRepeat,
    If,
    ElseIf,
    Else,
    EndIf,
    /// A number alone, which names the program or heads a subprogram of M98.
    Heading,
}

/// In the order of [`Keyword`].
const KEYWORDS: [(&str, Keyword); 15] = [
    ("SUB", Keyword::Sub),
    ("ENDSUB", Keyword::EndSub),
    ("CALL", Keyword::Call),
    ("RETURN", Keyword::Return),
    ("DO", Keyword::Do),
    ("WHILE", Keyword::While),
    ("ENDWHILE", Keyword::EndWhile),
    ("BREAK", Keyword::Break),
    ("CONTINUE", Keyword::Continue),
    ("REPEAT", Keyword::Repeat),
    ("ENDREPEAT", Keyword::EndRepeat),
    ("IF", Keyword::If),
    ("ELSEIF", Keyword::ElseIf),
    ("ELSE", Keyword::Else),
    ("ENDIF", Keyword::EndIf),
];

/// A `repeat` under way.
#[derive(Clone, Copy, Debug)]
pub(super) struct Count {
    depth: usize,
    line: u32,
    left: u32,
}

pub(super) struct OWord {
    tag: Tag,
    keyword: Keyword,
}

impl fmt::Display for Tag {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(number) => write!(formatter, "o{number}"),
            Self::Name(name) => write!(formatter, "o<{name}>"),
        }
    }
}

impl Keyword {
    fn name(self) -> String {
        KEYWORDS.get(self as usize).map_or("", |(name, _)| name).to_lowercase()
    }
}

impl OWord {
    /// Reads the label and the keyword, if the line has them after any block number.
    #[inline]
    pub fn read(scanner: &mut Scanner, emitter: Option<&Emitter>) -> Result<Option<Self>> {
        let place = scanner.next_place();
        if !matches!(scanner.peek(), Some(b'N' | b'O')) {
            return Ok(None);
        }
        let start = scanner.bookmark();
        if scanner.eat(b'N') {
            scanner.next_place();
            while scanner.digit().is_some() || scanner.eat(b'.') {}
        }
        if !scanner.eat(b'O') {
            scanner.back_to(start);
            return Ok(None);
        }
        let tag = if scanner.eat(b'<') {
            Tag::Name(scanner.name()?)
        } else {
            let number = value(scanner, emitter).map_err(|_| iso::unknown_o_word().at(place))?;
            Tag::Number(Word { letter: b'O', value: number, place }.whole(0..=999_999_999)?)
        };
        let keyword = scanner.eat_any(&KEYWORDS, |it| it.0);
        Ok(Some(Self { tag, keyword: keyword.map_or(Keyword::Heading, |found| found.1) }))
    }

    pub fn labels(&self, found: &mut Vec<Label>) {
        found.push(Label::named((self.keyword, &self.tag)));
        if matches!(self.keyword, Keyword::Sub | Keyword::EndSub) {
            found.push(Label::named(self.keyword));
        }
    }

    fn unmatched(&self, wanted: Keyword) -> pult_model::Problem {
        iso::unmatched(format!("{} {}", self.tag, self.keyword.name()), wanted.name())
    }

    /// The nearest later line with this label and one of these keywords.
    fn ahead(&self, emitter: &mut Emitter, keywords: &[Keyword]) -> Result<Cursor> {
        let mut nearest: Option<Cursor> = None;
        for &keyword in keywords {
            let found = self.search(emitter, keyword, true)?;
            nearest = nearest.into_iter().chain(found).min_by_key(|cursor| cursor.line);
        }
        nearest.ok_or_else(|| self.unmatched(keywords[0]))
    }

    fn behind(&self, emitter: &mut Emitter, keyword: Keyword) -> Result<Cursor> {
        self.search(emitter, keyword, false)?.ok_or_else(|| self.unmatched(keyword))
    }

    /// Each subroutine has labels of its own, and so has the main program.
    fn search(&self, emitter: &mut Emitter, keyword: Keyword, forward: bool) -> Result<Option<Cursor>> {
        let (file, here) = (&emitter.flow.file, emitter.flow.cursor.line);
        let (label, home, mut line) = (Label::named((keyword, &self.tag)), subroutine_at(file, here)?, here);
        loop {
            emitter.pace.spend(1);
            let found = if forward { file.find_after(label, line)? } else { file.find_back(label, line - 1)? };
            match found {
                Some(cursor) if subroutine_at(file, cursor.line + 1)? != home => line = cursor.line + 1,
                _ => return Ok(found),
            }
            // Only the main program goes on beyond a subroutine.
            if home.is_some() {
                return Ok(None);
            }
        }
    }

    /// Where the `do` stands, if the innermost loop with this label is one.
    fn open_do(&self, emitter: &mut Emitter) -> Result<Option<Cursor>> {
        let (start, closed) = (self.search(emitter, Keyword::Do, false)?, self.search(emitter, Keyword::While, false)?);
        Ok(start.filter(|start| closed.is_none_or(|closed| closed.line < start.line)))
    }
}

/// Tells the subroutine that this line is in from any other.
fn subroutine_at(file: &File, line: u32) -> Result<Option<u32>> {
    let last = |keyword: Keyword| Ok(file.find_back(Label::named(keyword), line)?.map(|cursor| cursor.line));
    let (begun, ended) = (last(Keyword::Sub)?, last(Keyword::EndSub)?);
    Ok(begun.filter(|_| begun > ended))
}

fn past(file: &File, mut cursor: Cursor) -> Cursor {
    file.scan(&mut cursor);
    cursor
}

fn jump_past(emitter: &mut Emitter, cursor: Cursor) {
    emitter.flow.cursor = past(&emitter.flow.file, cursor);
}

/// The values in brackets that follow a keyword, up to the end of the line.
fn arguments(scanner: &mut Scanner, emitter: &Emitter) -> Result<Vec<f64>> {
    let mut values = Vec::new();
    loop {
        let place = scanner.next_place();
        match scanner.peek() {
            Some(b'[') => values.push(value(scanner, Some(emitter))?),
            Some(b'(') => _ = scanner.token()?,
            Some(b';') | None => return Ok(values),
            Some(_) => return Err(iso::unknown_o_word().at(place)),
        }
    }
}

/// Looks in the file being read, in the main program, and in the library.
pub(super) fn find_subprogram(emitter: &mut Emitter, tag: &Tag, keyword: Keyword) -> Result<Call> {
    let label = Label::named((keyword, tag));
    let within = |file: &File| Ok(file.find(label)?.map(|start| Call::once(file.clone(), past(file, start))));
    for file in emitter.flow.files_at_hand() {
        if let Some(call) = within(file)? {
            return Ok(call);
        }
    }
    let name = match tag {
        Tag::Number(number) => format!("{number}.ngc"),
        Tag::Name(name) => format!("{name}.ngc"),
    };
    let call = emitter.open([name])?.map_or(Ok(None), |file| within(&file))?;
    call.ok_or_else(|| program::subprogram_not_found(tag.to_string()))
}

pub(super) fn call_subroutine(emitter: &mut Emitter, tag: &Tag, values: &[f64]) -> Result {
    if values.len() > LAST_ARGUMENT as usize {
        return Err(iso::too_many_arguments(LAST_ARGUMENT));
    }
    let call = find_subprogram(emitter, tag, Keyword::Sub)?;
    emitter.call(Call { has_locals: true, ..call })?;
    let variables = &mut emitter.state.modes.variables;
    variables.set(Scope::Local, Name::Text("n_args".into()), Some(values.len() as f64))?;
    (1..).zip(values).try_for_each(|(number, &value)| variables.set(Scope::Local, Name::Number(number), Some(value)))
}

impl Iso {
    pub(super) fn control(&mut self, word: &OWord, scanner: &mut Scanner, emitter: &mut Emitter) -> Result {
        use Keyword::*;
        let line = emitter.flow.cursor.line;
        let is_sought = self.branch_sought.take() == Some(line);
        let exit = self.looped.take().filter(|&(start, _)| start == line).map(|(_, exit)| exit);
        if matches!(word.keyword, ElseIf | Else) && !is_sought {
            word.behind(emitter, If)?;
            return word.ahead(emitter, &[EndIf]).map(|end| jump_past(emitter, end));
        }
        let values = arguments(scanner, emitter)?;
        let first = match (word.keyword, &values[..]) {
            (While | Repeat | If | ElseIf, []) => return Err(program::sign_expected('[').at(scanner.place())),
            (Call, _) | (_, []) => None,
            (While | Repeat | If | ElseIf | Return | EndSub, &[only]) => Some(only),
            _ => return Err(iso::unknown_o_word()),
        };
        match word.keyword {
            Heading if emitter.has_moved() && emitter.flow.depth() == 0 => emitter.warn(iso::runs_into_subprogram()),
            Sub => {
                let end = emitter.flow.file.find_after(Label::named((EndSub, &word.tag)), line)?;
                jump_past(emitter, end.ok_or_else(|| word.unmatched(EndSub))?);
            }
            Call => call_subroutine(emitter, &word.tag, &values)?,
            Return | EndSub if !emitter.flow.call().is_some_and(|call| call.has_locals) => {
                return Err(program::return_without_call(format!("{} {}", word.tag, word.keyword.name())));
            }
            Return | EndSub => {
                emitter.state.modes.iso.returned = first;
                self.end_run(emitter)?;
            }
            If | ElseIf if first == Some(0.0) => {
                emitter.flow.cursor = word.ahead(emitter, &[EndIf, ElseIf, Else])?;
                self.branch_sought = Some(emitter.flow.cursor.line + 1);
            }
            If => drop(word.ahead(emitter, &[EndIf])?),
            EndIf => drop(word.behind(emitter, If)?),
            Repeat | EndRepeat => self.repeat(word, first, emitter)?,
            EndWhile => {
                let start = word.behind(emitter, While)?;
                self.looped = Some((start.line + 1, std::mem::replace(&mut emitter.flow.cursor, start)));
            }
            While if exit.is_some() => {
                emitter.flow.cursor = exit.filter(|_| first == Some(0.0)).unwrap_or(emitter.flow.cursor);
            }
            While | Break | Continue => while_loop(word, first != Some(0.0), emitter)?,
            Heading | Do | ElseIf | Else => {}
        }
        Ok(())
    }

    pub(super) fn end_run(&mut self, emitter: &mut Emitter) -> Result {
        let depth = emitter.flow.depth();
        self.counts.retain(|count| count.depth < depth);
        saved::on_return(&mut self.saved, emitter)?;
        emitter.end_run();
        Ok(())
    }

    /// `runs` is none at the end of the loop.
    fn repeat(&mut self, word: &OWord, runs: Option<f64>, emitter: &mut Emitter) -> Result {
        let start = if runs.is_some() { emitter.flow.cursor } else { word.behind(emitter, Keyword::Repeat)? };
        let (depth, line) = (emitter.flow.depth(), start.line + u32::from(runs.is_none()));
        let known = self.counts.iter().rposition(|count| (count.depth, count.line) == (depth, line));
        let left = known.map_or(0, |index| self.counts[index].left);
        self.counts.truncate(known.unwrap_or(self.counts.len()));
        let left = runs.map_or(left, |runs| runs.round() as u32);
        if self.counts.len() >= MAX_OPEN_REPEATS {
            return Err(iso::repeats_too_deep(MAX_OPEN_REPEATS));
        }
        if left > 0 {
            self.counts.push(Count { depth, line, left: left - 1 });
        }
        match runs {
            Some(_) => word.ahead(emitter, &[Keyword::EndRepeat]).map(|end| {
                if left == 0 {
                    jump_past(emitter, end);
                }
            })?,
            None if left > 0 => jump_past(emitter, start),
            None => {}
        }
        Ok(())
    }
}

fn while_loop(word: &OWord, holds: bool, emitter: &mut Emitter) -> Result {
    use Keyword::*;
    match (word.keyword, word.open_do(emitter)?) {
        (While, Some(start)) if holds => jump_past(emitter, start),
        (While, Some(_)) => {}
        (While, None) if holds => drop(word.ahead(emitter, &[EndWhile])?),
        (While | Break, None) => word.ahead(emitter, &[EndWhile]).map(|end| jump_past(emitter, end))?,
        (Break, Some(_)) => word.ahead(emitter, &[While]).map(|end| jump_past(emitter, end))?,
        (_, Some(_)) => emitter.flow.cursor = word.ahead(emitter, &[While])?,
        (_, None) => emitter.flow.cursor = word.behind(emitter, While)?,
    }
    Ok(())
}

//! Numbers for the frames that a form adds.

use std::collections::HashSet;
use std::ops::Range;

use pult_model::Dialect;

use super::site::Job;
use super::text::{Line, digits_of, is_frill, number_of, number_word};
use crate::edit::{usual_step, words};
use crate::source::Cursor;

/// Subroutines that hold contours are numbered from here, a hundred apart.
const LABEL_STEP: u32 = 100;

/// The numbers of a program, round the lines that a form takes.
#[derive(Clone, Debug, Default)]
pub(super) struct Numbers {
    used: HashSet<u32>,
    before: u32,
    after: Option<u32>,
    /// Of the digits, if they have leading zeros.
    width: usize,
    /// Every frame has one, and not only those that are referred to.
    are_usual: bool,
    pub free_label: u32,
}

impl Numbers {
    pub fn round(job: &Job, lines: Range<u32>) -> Self {
        let (dialect, is_r22) = (job.dialect, job.dialect == Dialect::R22);
        let mut numbers = Self { width: if is_r22 { 3 } else { 0 }, free_label: LABEL_STEP, ..Self::default() };
        let (mut cursor, mut frames, mut numbered) = (Cursor::default(), 0_u32, 0_u32);
        while let Some(text) = job.source.next_line(&mut cursor) {
            // Most lines of a long program need no closer look.
            if text.starts_with(['G', 'X', 'Y', 'Z']) {
                frames += 1;
                continue;
            }
            let Some(head) = words(text, dialect).find(|word| !is_frill(word, dialect)).or(number_word(text, dialect))
            else {
                continue;
            };
            if head.address() == Some('O') {
                let label = digits_of(&head).parse::<u32>().unwrap_or(0);
                numbers.free_label = numbers.free_label.max((label / LABEL_STEP + 1).saturating_mul(LABEL_STEP));
            }
            frames += u32::from(head.address().is_some_and(|letter| letter != 'O'));
            let Some(digits) = number_word(text, dialect).map(|word| digits_of(&word)) else { continue };
            let Ok(number) = digits.parse() else { continue };
            numbered += 1;
            numbers.used.insert(number);
            if cursor.line < lines.start {
                (numbers.before, numbers.width) = (number, if digits.starts_with('0') { digits.len() } else { 0 });
            } else if cursor.line >= lines.end {
                numbers.after.get_or_insert(number);
            }
        }
        // In `nc31` a frame's number is its place.
        numbers.are_usual = is_r22 || (dialect != Dialect::Nc31 && numbered > frames / 4 * 3 + frames % 4 / 2);
        numbers
    }

    /// Each run of new frames is numbered between its neighbours if there is room, and otherwise above all.
    pub fn give(&self, lines: &mut [Line], dialect: Dialect) {
        let wants = |line: &Line| line.is_new && (self.are_usual || line.is_label);
        let (mut before, mut highest) = (self.before, self.used.iter().copied().max().unwrap_or(0));
        let mut index = 0;
        while index < lines.len() {
            if !wants(&lines[index]) {
                before = number_of(&lines[index].text, dialect).unwrap_or(before);
                index += 1;
                continue;
            }
            let numbered = |at: usize| Some((at, number_of(&lines[at].text, dialect)?));
            let next = (index..lines.len()).find_map(numbered);
            let (end, after) = next.map_or((lines.len(), self.after), |(at, number)| (at, Some(number)));
            let count = lines[index..end].iter().filter(|line| wants(line)).count() as u32;
            let usual = if before % 10 == 0 { usual_step(dialect) } else { 1 };
            let fits = |step: &u32| {
                let is_free = |number| after.is_none_or(|after| number < after) && !self.used.contains(&number);
                (1..=count).all(|place| is_free(before.saturating_add(place * step)))
            };
            let (mut number, step) = [usual, 1].into_iter().find(fits).map_or((highest, usual), |step| (before, step));
            for line in lines[index..end].iter_mut().filter(|line| wants(line)) {
                number = number.saturating_add(step);
                (line.text, line.is_new) = (format!("N{number:0width$} {}", line.text, width = self.width), false);
            }
            (highest, index) = (highest.max(number), end);
        }
    }
}

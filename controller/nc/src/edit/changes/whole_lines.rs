//! Puts the lines of a cycle dialogue in place of others.

use pult_model::problem::{editor, forms};
use pult_model::{Dialect, Kind};

use super::Edit;
use crate::edit::numbers::{Numbering, number_of};
use crate::edit::splice::{Line, Splice, lines, spliced};
use crate::{Result, Source};

impl Edit {
    pub(super) fn put_lines(&mut self, first: u32, old: &[String], new: &[String]) -> Result {
        let source = self.view.source.clone();
        let is_there = (1..=source.line_count() + 1).contains(&first);
        if !is_there || old.iter().zip(first..).any(|(text, number)| source.line(number) != Some(text)) {
            return Err(forms::text_changed());
        }
        if self.view.has_ties() {
            self.put_frames_of_nc31(first, old, new);
        } else {
            // Each line keeps its own line end as far as it can.
            let kept = old.len().min(new.len());
            self.rewrite_lines((first..).zip(&new[..kept]));
            self.swap_lines(first + kept as u32, old.len() - kept, &new[kept..]);
        }
        self.view.put_caret(first + (new.len() as u32).saturating_sub(1), 0);
        Ok(())
    }

    fn rewrite_lines<'a>(&mut self, lines: impl Iterator<Item = (u32, &'a String)>) {
        let splice = |(number, text)| {
            let line = Line::of(&self.view.source, number);
            Splice::new(line.start..line.end(), text)
        };
        let splices: Vec<_> = lines.map(splice).collect();
        if !splices.is_empty() {
            self.view.source = Source::from_text(&spliced(self.view.source.text(), splices));
        }
    }

    fn swap_lines(&mut self, first: u32, count: usize, new: &[String]) {
        let [start, end] = [first, first + count as u32].map(|number| Line::of(&self.view.source, number).start);
        let is_open = start > 0 && !new.is_empty() && !self.view.source.text()[..start].ends_with(['\r', '\n']);
        let (ending, added) =
            (self.view.line_ending(), is_open.then_some("").into_iter().chain(new.iter().map(|it| &**it)));
        if count > 0 || !new.is_empty() {
            self.splice(Splice::new(start..end, added.flat_map(|text| [text, &ending]).collect::<String>()));
        }
    }

    /// A line with the same number, or else address, is rewritten in its place, so that a jump to it still leads
    /// there. The others come and go one by one.
    fn put_frames_of_nc31(&mut self, first: u32, old: &[String], new: &[String]) {
        let head = |text: &str| (number_of(text, Dialect::Nc31).map(|it| it.0), text.chars().next());
        let (mut pairs, mut next) = (Vec::new(), 0);
        for (number, text) in (first..).zip(old) {
            let twin = (next..new.len()).find(|&index| head(&new[index]) == head(text));
            pairs.push((number, next, twin));
            next = twin.map_or(next, |index| index + 1);
        }
        // The jumps are learnt first: after a new star, one would read as an argument.
        self.splice(Splice::new(0..0, ""));
        self.rewrite_lines(pairs.iter().filter_map(|&(number, _, twin)| Some((number, &new[twin?]))));
        self.swap_lines(first + old.len() as u32, 0, &new[next..]);
        for (number, next, twin) in pairs.into_iter().rev() {
            self.swap_lines(number, usize::from(twin.is_none()), &new[next..twin.unwrap_or(next)]);
        }
    }

    /// `2r22` warns of each number that does not rise, so new frames with no room between their neighbours
    /// have the program renumbered.
    pub(super) fn keep_numbers_rising(&mut self, first: u32, count: u32, kind: Kind) {
        let (text, dialect) = (self.view.source.text(), self.view.dialect);
        let numbered = lines(text).filter_map(|line| Some((line.number, number_of(line.text, dialect)?.0)));
        let falls = |pair: &[(u32, u32)]| pair[1].0 >= first && pair[0].0 < first + count && pair[0].1 >= pair[1].1;
        if numbered.collect::<Vec<_>>().windows(2).any(falls)
            && let Ok((text, count)) = (Numbering { dialect, kind, first: 1, step: 1, is_part: false }).apply(text)
        {
            (self.view.source, self.notice) = (Source::from_text(&text), Some(editor::renumbered(count)));
        }
    }
}

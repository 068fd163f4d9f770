//! A form under the finger: the page and the field in hand, and what is being typed there.

use std::sync::Arc;

use pult_model::Problem;
use pult_model::problem::{forms, screen};
use pult_nc::arithmetic;
use pult_nc::forms::{Entry, Fault, Key, Sheet, Trial};

const LONGEST_SUM: usize = 20;

#[derive(Clone)]
pub struct Filling {
    pub sheet: Sheet,
    pub page: usize,
    pub entries: Vec<Entry>,
    pub current: Option<Key>,
    /// With a point for its decimal mark. While it is empty, the field shows its value.
    pub typed: String,
    /// The latest, which is of earlier figures unless `is_tried`.
    pub trial: Option<Arc<Trial>>,
    pub is_tried: bool,
}

impl Filling {
    pub fn new(sheet: Sheet) -> Self {
        let mut filling = Self {
            sheet,
            page: 0,
            entries: Vec::new(),
            current: None,
            typed: String::new(),
            trial: None,
            is_tried: false,
        };
        filling.turn_to(0);
        filling
    }

    pub fn entry(&self) -> Option<&Entry> {
        self.entries.iter().find(|entry| Some(entry.field.key) == self.current)
    }

    fn unfinished_sum(&self) -> Option<Problem> {
        arithmetic(&self.typed).err().filter(|_| !self.typed.is_empty())
    }

    /// Why nothing can be written, as far as that is known yet.
    pub fn fault(&self) -> Option<Fault> {
        let unfinished = self.unfinished_sum().map(|problem| Fault { problem, page: self.page, key: self.current });
        unfinished.or_else(|| self.trial.as_ref().filter(|_| self.is_tried)?.outcome.clone().err())
    }

    /// Follows a change of the sheet.
    pub fn refresh(&mut self) {
        (self.entries, self.is_tried) = (self.sheet.entries(self.page), false);
        if self.entry().is_none() {
            self.current = self.entries.iter().find(|it| it.field.choices.is_empty()).map(|it| it.field.key);
        }
    }

    pub fn turn_to(&mut self, page: usize) {
        (self.page, self.current) = (page.min(self.sheet.element_count()), None);
        self.refresh();
    }

    pub fn leave_field(&mut self) -> Result<(), Problem> {
        self.unfinished_sum().map_or(Ok(()), Err)?;
        self.typed.clear();
        Ok(())
    }

    /// A field with choices goes on to its next one.
    pub fn choose(&mut self, key: Key) -> Result<(), Problem> {
        self.leave_field()?;
        self.current = Some(key);
        if let Some(Entry { field, value, .. }) = self.entry().filter(|entry| !entry.field.choices.is_empty()) {
            let at = field.choices.iter().position(|(own, _)| Some(*own) == *value).unwrap_or(0);
            let (next, _) = field.choices[(at + 1) % field.choices.len()];
            self.sheet.set(self.page, key, Some(next));
            self.refresh();
        }
        Ok(())
    }

    pub fn next_field(&mut self) -> Result<(), Problem> {
        self.leave_field()?;
        let at = self.entries.iter().position(|entry| Some(entry.field.key) == self.current).unwrap_or(0);
        let mut onward = self.entries.iter().cycle().skip(at + 1).take(self.entries.len());
        self.current = onward.find(|entry| entry.field.choices.is_empty()).map(|entry| entry.field.key);
        Ok(())
    }

    pub fn type_letter(&mut self, letter: char) -> Result<(), Problem> {
        if !self.entry().is_some_and(|entry| entry.field.choices.is_empty()) {
            return Err(forms::no_number_field());
        }
        if self.typed.len() >= LONGEST_SUM {
            return Err(screen::line_full(LONGEST_SUM));
        }
        let letter = if letter == ',' { '.' } else { letter };
        if letter.is_ascii_digit() || ".+-*/()".contains(letter) {
            self.retype(|typed| typed.push(letter));
        }
        Ok(())
    }

    /// With nothing typed the field goes back to its default.
    pub fn retype(&mut self, change: impl FnOnce(&mut String)) {
        change(&mut self.typed);
        if let Some(key) = self.current.filter(|_| self.unfinished_sum().is_none()) {
            self.sheet.set(self.page, key, arithmetic(&self.typed).ok());
            self.refresh();
        }
    }

    /// Beyond the last element comes a new one.
    pub fn next_page(&mut self) -> Result<(), Problem> {
        self.leave_field()?;
        if self.page == self.sheet.element_count() {
            self.sheet.add_element(self.page)?;
        }
        self.turn_to(self.page + 1);
        Ok(())
    }
}

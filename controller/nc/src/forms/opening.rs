//! What the forms can do at a line of a program, or in manual input.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use pult_model::{Dialect, Move, Offsets, Problem, Rate};

use super::catalogue::Form;
use super::numbers::Numbers;
use super::reopen::{Found, Reader};
use super::sheet::Sheet;
use super::site::{Job, Site};
use super::text::Frame;
use super::{marker, watcher};
use crate::Result;

/// The lines that a form takes, with all that is round them.
#[derive(Debug)]
pub(super) struct Spot {
    pub job: Job,
    pub site: Site,
    pub first: u32,
    /// None for a new form.
    pub old: Vec<String>,
    /// How they match the form's recipe, unless a marker tells of them.
    pub found: Option<Found>,
    pub numbers: Numbers,
    /// The first moves after them, each with the count of lines from their end.
    pub later: Vec<(u32, Move)>,
    /// The line of the next finishing cycle.
    pub finishing: Option<u32>,
}

#[derive(Clone, Debug)]
pub struct Opening {
    forms: Vec<Form>,
    new: Result<Arc<Spot>>,
    reopened: Option<Sheet>,
}

impl Spot {
    /// It has no numbers and no later moves yet, which take long to find.
    pub fn bare(job: &Job, site: Site, lines: Range<u32>, found: Option<Found>) -> Self {
        let old = lines.clone().filter_map(|line| job.source.line(line)).map(str::to_owned).collect();
        Self {
            job: job.clone(),
            site,
            first: lines.start,
            old,
            found,
            numbers: Numbers::default(),
            later: Vec::new(),
            finishing: None,
        }
    }

    pub fn end(&self) -> u32 {
        self.first + self.old.len() as u32
    }

    fn surveyed(&self, reader: &Reader) -> Arc<Self> {
        let (job, lines) = (&self.job, self.first..self.end());
        let site = Site {
            roughing: reader.last_roughing(self.first),
            top: marker::last_top(job, self.first),
            ..self.site.clone()
        };
        let (numbers, later) =
            (Numbers::round(job, lines.clone()), watcher::moves_after(job, lines.end, reader.cancel));
        let finishing = reader.next_finishing(lines.end);
        Arc::new(Self { numbers, later, finishing, ..Self::bare(job, site, lines, self.found.clone()) })
    }
}

fn ends_program(frame: &Frame) -> bool {
    frame.has('M', 2.0) || frame.has('M', 30.0)
}

impl Opening {
    /// New frames go after the cursor's frame or the whole of its form, but before the end of the program.
    pub fn at(job: &Job, line: u32, cancel: &AtomicBool) -> Self {
        let reader = Reader::new(job, line, cancel);
        let reopened = reader.reopen(line).map(|sheet| Sheet { spot: sheet.spot.surveyed(&reader), ..sheet });
        let own = reader.frames.iter().find(|frame| (frame.first..=frame.last).contains(&line));
        let after = reopened.as_ref().map_or(own.map_or(line, |frame| frame.last) + 1, |sheet| sheet.spot.end());
        let mut first = after.min(job.source.line_count() + 1);
        let is_mark = |frame: &&Frame| job.dialect != Dialect::Nc31 && frame.tokens.iter().all(|it| it.letter == ' ');
        let mut before = reader.frames.iter().rev().skip_while(|frame| frame.first >= first || is_mark(frame));
        if let Some(end) = before.next().filter(|frame| ends_program(frame)) {
            first = end.first;
        }
        let new =
            Site::before(job, first, cancel).map(|site| Spot::bare(job, site, first..first, None).surveyed(&reader));
        Self { forms: reader.forms, new, reopened }
    }

    /// For the input line. `job.setup` is the machine as it stands.
    pub fn by_hand(job: &Job, codes: &[String], offsets: Offsets, feed: Option<Rate>) -> Self {
        let mut forms = Form::all(job.dialect, job.setup.profile.kind);
        forms.retain(Form::runs_by_hand);
        let spot = Spot::bare(job, Site::by_hand(job, codes, offsets, feed), 1..1, None);
        Self { forms, new: Ok(Arc::new(spot)), reopened: None }
    }

    pub fn forms(&self) -> &[Form] {
        &self.forms
    }

    /// Why no new form can be begun here.
    pub fn refusal(&self) -> Option<&Problem> {
        self.new.as_ref().err()
    }

    pub fn begin(&self, form: Form) -> Result<Sheet> {
        Ok(Sheet::new(form, self.new.clone()?))
    }

    /// The form that the cursor stands in, with its figures.
    pub fn reopened(&self) -> Option<&Sheet> {
        self.reopened.as_ref()
    }
}

//! Finds the form that some frames were written from, or could have been, and reads its figures.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use pult_model::{Axis, Dialect, Kind};

use super::catalogue::Form;
use super::marker;
use super::opening::Spot;
use super::recipe::{Content, Pattern, Role, Slot, Style};
use super::roughing::{self, FINISH, ROUGH};
use super::sheet::Sheet;
use super::site::{Job, Site};
use super::text::{Frame, frames};
use super::values::Values;

/// A form is looked for so many lines to either side of the cursor.
const REACH: u32 = 1000;
/// Figures that have no field in some forms, and must stay as they were read.
const UNSHOWN: [&str; 6] = ["from", "to", "label", "front", "least", "pattern"];

#[derive(Clone, Debug)]
pub(super) enum Part {
    /// With the word that fills each slot.
    Frame(Frame, Vec<Option<usize>>),
    /// Its own lines, and those with the heading and the end of its subroutine.
    Contour(Range<u32>, Range<u32>),
}

#[derive(Clone, Debug)]
pub(super) struct Found {
    /// One for each pattern of the recipe.
    pub parts: Vec<Option<Part>>,
    /// As they were read.
    pub values: Values,
    pub elements: Vec<Values>,
}

pub(super) struct Reader<'a> {
    pub job: &'a Job,
    pub forms: Vec<Form>,
    pub frames: Vec<Frame>,
    pub cancel: &'a AtomicBool,
}

impl Part {
    pub fn lines(&self) -> Range<u32> {
        match self {
            Self::Frame(frame, _) => frame.first..frame.last + 1,
            Self::Contour(_, whole) => whole.clone(),
        }
    }
}

fn span(parts: &[Option<Part>]) -> Range<u32> {
    let mut all = parts.iter().flatten().map(Part::lines);
    let first = all.next().unwrap_or_default();
    first.start..all.next_back().map_or(first.end, |last| last.end)
}

impl<'a> Reader<'a> {
    pub fn new(job: &'a Job, line: u32, cancel: &'a AtomicBool) -> Self {
        let frames = frames(&job.source, job.dialect, line.saturating_sub(REACH).max(1)..line.saturating_add(REACH));
        Self { job, forms: Form::all(job.dialect, job.setup.profile.kind), frames, cancel }
    }

    pub fn reopen(&self, line: u32) -> Option<Sheet> {
        // A plain move may be a part of a cycle's form.
        let (moves, cycles): (Vec<&Form>, Vec<_>) = self.forms.iter().partition(|form| form.code().is_none());
        let in_recipe = |form: &&Form| {
            let mut matches = self.matches(form).filter(|parts| span(parts).contains(&line));
            matches.find_map(|parts| self.read(form, parts).filter(|it| (it.spot.first..it.spot.end()).contains(&line)))
        };
        marker::reopen(self, line).or_else(|| cycles.iter().chain(&moves).find_map(in_recipe))
    }

    pub fn last_roughing(&self, before: u32) -> Option<Values> {
        let roughing = self.forms.iter().filter(|form| form.sketch() == ROUGH.sketch);
        let all = roughing.flat_map(|form| self.matches(form).map(move |parts| (form, parts)));
        let (form, parts) = all.filter(|(_, parts)| span(parts).start < before).max_by_key(|it| span(&it.1).start)?;
        Some(self.read(form, parts)?.spot.found.as_ref()?.values.clone())
    }

    /// The line of the first finishing cycle after this one.
    pub fn next_finishing(&self, after: u32) -> Option<u32> {
        let finishing = self.forms.iter().filter(|form| form.sketch() == FINISH.sketch);
        finishing.flat_map(|form| self.matches(form)).map(|parts| span(&parts).start).find(|line| *line >= after)
    }

    /// By their words alone.
    fn matches(&self, form: &Form) -> impl Iterator<Item = Vec<Option<Part>>> {
        let patterns = form.patterns(self.job.dialect, self.job.setup.profile.kind);
        (0..self.frames.len()).filter_map(move |index| self.match_at(&patterns, index))
    }

    fn match_at(&self, patterns: &[Pattern], index: usize) -> Option<Vec<Option<Part>>> {
        let anchor = patterns.iter().position(|it| matches!(it.role, Role::Main | Role::Contour))?;
        let bound = |pattern: &Pattern, at: usize| {
            // Lines are rewritten whole, and in `nc31` one may hold several groups.
            let near = self.frames.get(at.saturating_sub(1)..(at + 2).min(self.frames.len()))?;
            let frame = self.frames.get(at).filter(|_| near.windows(2).all(|pair| pair[0].last < pair[1].first))?;
            let slots = pattern.bind(frame).filter(|slots| self.has_no_rivals(frame, slots, pattern.role))?;
            // Under a format of `gost`, a size with no point is not what it seems.
            let is_size = |slot: &Slot| matches!(slot.content, Content::Figure { style, .. } if !matches!(style, Style::Whole(_)));
            let mut sizes = pattern.slots.iter().zip(&slots).filter(|(slot, _)| is_size(slot)).filter_map(|it| *it.1);
            let has_format = self.job.dialect == Dialect::Gost && self.job.setup.profile.gost.format.is_some();
            if has_format && sizes.any(|at| !frame.tokens[at].has_point) {
                return None;
            }
            Some(Part::Frame(frame.clone(), slots))
        };
        let (mut parts, mut next) = (Vec::new(), index);
        for pattern in &patterns[anchor..] {
            parts.push(match pattern.role {
                Role::Contour => Some(self.contour_at(&mut next)?),
                Role::Main => Some(bound(pattern, next).inspect(|_| next += 1)?),
                Role::Holes => None,
                Role::Lead | Role::Companion => bound(pattern, next).inspect(|_| next += 1),
            });
        }
        let mut first = index;
        for pattern in patterns[..anchor].iter().rev() {
            parts.insert(0, first.checked_sub(1).and_then(|at| bound(pattern, at)).inspect(|_| first -= 1));
        }
        Some(parts)
    }

    /// The other words of the frame do not change what the form's words mean.
    fn has_no_rivals(&self, frame: &Frame, slots: &[Option<usize>], role: Role) -> bool {
        let (dialect, kind) = (self.job.dialect, self.job.setup.profile.kind);
        let others = frame.tokens.iter().enumerate().filter(|(index, _)| !slots.contains(&Some(*index)));
        others.into_iter().all(|(_, token)| match (token.letter, token.number.unwrap_or(-1.0) as i32) {
            ('F' | 'S', _) | ('G', 5 | 9 | 40) => true,
            ('M', code) => dialect != Dialect::R22 || !matches!(code, 17 | 18),
            ('T', _) => role != Role::Main,
            ('D', _) => dialect == Dialect::R22,
            ('H' | 'K' | 'L', _) | ('G', 43 | 17) => kind == Kind::Mill,
            ('G', 90 | 98 | 99) => (dialect, kind) != (Dialect::Fanuc, Kind::Lathe),
            ('G', 54) => role == Role::Lead,
            _ => false,
        })
    }

    fn contour_at(&self, next: &mut usize) -> Option<Part> {
        let (first, rest) = (self.frames.get(*next)?, &self.frames[*next..]);
        let says = |frame: &Frame, word: &str| {
            let text = |token: &super::text::Token| self.job.source.line(token.line)?.get(token.range.clone());
            frame.tokens.get(1).and_then(text).is_some_and(|text| text.eq_ignore_ascii_case(word))
        };
        let count = 1 + match self.job.dialect {
            Dialect::R22 => rest.iter().position(|frame| frame.has('M', 17.0))?,
            Dialect::Iso if says(first, "sub") => rest.iter().position(|frame| says(frame, "endsub"))?,
            Dialect::Iso | Dialect::Nc31 => return None,
            Dialect::Fanuc | Dialect::Gost => {
                let cycle = &self.frames[next.checked_sub(1)?];
                let is_named = |frame: &Frame, letter| frame.number.map(f64::from) == cycle.number_at(letter);
                rest.iter().position(|frame| is_named(frame, 'Q')).filter(|_| is_named(first, 'P'))?
            }
        };
        *next += count;
        let (whole, margin) = (first.first..rest[count - 1].last + 1, u32::from(self.job.dialect == Dialect::Iso));
        Some(Part::Contour(whole.start + margin..whole.end - margin, whole))
    }

    fn read(&self, form: &Form, parts: Vec<Option<Part>>) -> Option<Sheet> {
        let patterns = form.patterns(self.job.dialect, self.job.setup.profile.kind);
        let (_, main) = patterns.iter().zip(&parts).find(|(pattern, _)| pattern.role == Role::Main)?;
        let site = Site::before(self.job, main.as_ref()?.lines().start, self.cancel).ok()?;
        // Which side the work is on shows only in figures that make sense.
        let [outside, inside] = [1.0, -1.0].map(|side| self.read_as(form, &patterns, parts.clone(), &site, side));
        let is_sound = |sheet: &Sheet| sheet.with_figures(|figures| sheet.check(figures).is_ok());
        outside.clone().filter(is_sound).or(inside.filter(is_sound)).or(outside)
    }

    fn read_as(
        &self,
        form: &Form,
        patterns: &[Pattern],
        mut parts: Vec<Option<Part>>,
        site: &Site,
        side: f64,
    ) -> Option<Sheet> {
        let mut values = site.constants();
        values.set("side", side);
        values.defaults(form.presets);
        values.set("pattern", 0.0);
        for roles in [&[Role::Lead, Role::Main][..], &[Role::Companion]] {
            let own = patterns.iter().zip(&parts).filter(|(pattern, _)| roles.contains(&pattern.role));
            let known: Vec<_> = own.flat_map(|(pattern, part)| known_words(pattern, part.as_ref(), site)).collect();
            while known.iter().any(|(slot, value)| slot.solve(*value, &mut values)) {}
        }
        let mut elements = Vec::new();
        if let Some(Part::Contour(lines, whole)) = parts.iter().flatten().find(|it| matches!(it, Part::Contour(..))) {
            let head = self.frames.iter().find(|frame| frame.first == whole.start)?;
            if self.job.dialect == Dialect::Iso && head.number_at('O') != values.get("label") {
                return None;
            }
            values.or("from", head.number.unwrap_or(0).into());
            elements = roughing::read_contour(self.job, site, lines.clone(), &mut values)?;
        }

        let spot = |parts: &[Option<Part>], values: &Values| {
            let found = Found { parts: parts.to_vec(), values: values.clone(), elements: elements.clone() };
            Arc::new(Spot::bare(self.job, site.clone(), span(parts), Some(found)))
        };
        let mut sheet = Sheet { form: *form, spot: spot(&parts, &values), given: values, elements: elements.clone() };
        let values = sheet.with_figures(|figures| figures.values.clone());
        // A neighbour that only looks like a frame of the form is left alone.
        for (pattern, part) in patterns.iter().zip(&mut parts).filter(|(it, _)| it.role == Role::Companion) {
            let words = known_words(pattern, part.as_ref(), site);
            if !pattern.applies(&values)
                || words.iter().any(|(slot, value)| (slot.value(&values) - value).abs() > 0.002)
            {
                *part = None;
            }
        }
        sheet.spot = spot(&parts, &values);
        let keys = sheet.with_figures(|figures| figures.keys.to_vec());
        let is_kept = |key| (keys.contains(&key) && key != "root") || UNSHOWN.contains(&key);
        sheet.given = Values::of(values.iter().filter(|(key, _)| is_kept(*key)));
        Some(sheet)
    }
}

/// The value of each word that is there, or that goes without saying.
fn known_words<'a>(pattern: &'a Pattern, part: Option<&Part>, site: &Site) -> Vec<(&'a Slot, f64)> {
    let word = |(index, slot): (usize, &'a Slot)| {
        let Content::Figure { style, .. } = slot.content else { return None };
        let token = match part {
            // The machine is as a leading frame has left it.
            _ if pattern.role == Role::Lead => None,
            Some(Part::Frame(frame, slots)) => slots[index].map(|at| &frame.tokens[at]),
            _ => return None,
        };
        let implied = || match Axis::from_letter(slot.letter) {
            _ if slot.omits_zero() => Some(0.0),
            Some(axis) => Some(site.at[axis]),
            None => site.modal_feed().filter(|_| style == Style::Feed),
        };
        Some((slot, token.and_then(|it| Some(slot.read(it.number?, it.has_point, site))).or_else(implied)?))
    };
    pattern.slots.iter().enumerate().filter_map(word).collect()
}

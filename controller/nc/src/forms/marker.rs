//! The comment before frames that do not tell the figures that they were made from:
//! `(PULT1 POCKET X=50 … LINES=42 SUM=4711)`, and then `(PULT1 + X=20 …)` for each element of a contour.
//! The 1 is the version. The sum of the lines, less their numbers, shows that nobody has changed them since.

use std::sync::Arc;

use pult_model::Dialect;

use super::fields::Field;
use super::opening::Spot;
use super::reopen::Reader;
use super::sheet::{Figures, Sheet};
use super::site::{Job, Site};
use super::text::{Line, number_word};
use super::values::{Values, rounded};

const OPENING: &str = "(PULT1 ";
pub(super) const MOST_LINES: usize = 3000;

pub(super) fn is_marker(line: &str) -> bool {
    line.starts_with(OPENING)
}

fn sum<'a>(lines: impl Iterator<Item = &'a str>, dialect: Dialect) -> u32 {
    let bare = |line: &'a str| line[number_word(line, dialect).map_or(0, |word| word.range().end)..].trim();
    lines
        .flat_map(|line| bare(line).bytes().chain([b'\n']))
        .fold(0, |sum, byte| (sum * 131 + u32::from(byte)) % 999_983)
}

fn listed(values: impl Iterator<Item = (&'static str, f64)>) -> String {
    values.map(|(key, value)| format!(" {}={}", key.to_ascii_uppercase(), rounded(value, 1e-6))).collect()
}

/// The lines that go before `body`.
pub(super) fn lines(sheet: &Sheet, figures: &Figures, body: &[Line]) -> Vec<Line> {
    // What follows from another figure must go on following it.
    let follows = |key: &str| match key {
        "rpm" | "gear" => !sheet.given.has(key),
        "speed" => sheet.given.has("rpm"),
        _ => false,
    };
    let own = listed(figures.keys.iter().filter(|key| !follows(key)).map(|key| (*key, figures.values.at(key))));
    let (name, dialect) = (sheet.form.name.to_ascii_uppercase(), figures.site.dialect());
    let head =
        format!("{OPENING}{name}{own} LINES={} SUM={})", body.len(), sum(body.iter().map(|it| &*it.text), dialect));
    let elements = figures.elements.iter().map(|element| format!("{OPENING}+{})", listed(element.iter())));
    [head].into_iter().chain(elements).map(Line::kept).collect()
}

/// Its name, its fields, and its count and sum.
fn read(line: &str) -> Option<(&str, Values, [u32; 2])> {
    let mut words = line.strip_prefix(OPENING)?.trim_end().strip_suffix(')')?.split(' ');
    let (name, mut values, mut seal) = (words.next()?, Values::default(), [0; 2]);
    for word in words {
        match word.split_once('=')? {
            ("LINES", count) => seal[0] = count.parse().ok()?,
            ("SUM", sum) => seal[1] = sum.parse().ok()?,
            (key, value) => _ = values.set(Field::named(key)?.key, value.parse().ok()?),
        }
    }
    Some((name, values, seal))
}

pub(super) fn last_top(job: &Job, before: u32) -> f64 {
    let mut above = (before.saturating_sub(4 * MOST_LINES as u32)..before).rev();
    above.find_map(|line| read(job.source.line(line)?)?.1.get("top")).unwrap_or(0.0)
}

pub(super) fn reopen(reader: &Reader, line: u32) -> Option<Sheet> {
    let (job, source) = (reader.job, &reader.job.source);
    let marker_at = |line: u32| read(source.line(line)?);
    let mut above = (line.saturating_sub(MOST_LINES as u32 + 200)..=line).rev();
    let (first, (name, given, [count, sealed])) =
        above.find_map(|line| Some((line, marker_at(line).filter(|(name, ..)| *name != "+")?)))?;
    let form = *reader.forms.iter().find(|form| form.name.eq_ignore_ascii_case(name))?;
    let elements: Vec<_> = (first + 1..).map_while(marker_at).take_while(|it| it.0 == "+").map(|it| it.1).collect();
    let start = first + 1 + elements.len() as u32;
    let end = start.checked_add(count).filter(|end| (line + 1..=source.line_count() + 1).contains(end))?;
    if sum((start..end).filter_map(|line| source.line(line)), job.dialect) != sealed {
        return None;
    }
    let site = Site::before(job, first, reader.cancel).ok()?;
    Some(Sheet { form, spot: Arc::new(Spot::bare(job, site, first..end, None)), given, elements })
}

//! The lines that a sheet makes: new ones, or the old ones with only the changed words rewritten.

use std::ops::Range;

use pult_model::problem::forms;
use pult_model::{Axis, Dialect};

use super::recipe::{Pattern, Role};
use super::reopen::{Found, Part};
use super::sheet::{Figures, Sheet};
use super::text::{Frame, Line, carried, is_frill, number_of};
use super::values::{Checked, Fault};
use super::{holes, marker, roughing};
use crate::edit::words;

impl Sheet {
    pub(super) fn lines(&self, figures: &Figures) -> Checked<Vec<Line>> {
        let (spot, dialect) = (&self.spot, figures.site.dialect());
        let numbered = |figures: &Figures| -> Checked<Vec<Line>> {
            let mut lines = match &spot.found {
                Some(found) => self.patched(found, figures)?,
                None => self.anew(figures)?,
            };
            spot.numbers.give(&mut lines, dialect);
            Ok(lines)
        };
        if spot.found.is_some() || !self.has_contour() {
            return numbered(figures);
        }
        // The cycle names the frames of its contour, whose numbers are known only once they are given.
        let mut values = figures.values.clone();
        values.set("label", spot.numbers.free_label.into());
        let lines = numbered(&Figures { values: &values, ..*figures })?;
        let labels = lines.iter().filter(|line| line.is_label).filter_map(|line| number_of(&line.text, dialect));
        ["from", "to"].into_iter().zip(labels).for_each(|(key, number)| _ = values.set(key, number.into()));
        numbered(&Figures { values: &values, ..*figures })
    }

    fn anew(&self, figures: &Figures) -> Checked<Vec<Line>> {
        let (make, dialect) = (self.form.family.make, figures.site.dialect());
        let mut body = make.map_or_else(|| self.by_recipe(figures), |make| make(figures))?;
        if body.len() > marker::MOST_LINES {
            return Err(forms::too_many_frames(marker::MOST_LINES).into());
        }
        let is_told = make.is_none() && figures.values.at("pattern") == 0.0;
        let head = if is_told || self.form.name == "end" { Vec::new() } else { marker::lines(self, figures, &body) };
        let old: Vec<_> = self.spot.old.iter().filter(|line| !marker::is_marker(line)).cloned().collect();
        body = carried(&old, body, dialect, |word| !is_frill(word, dialect));
        let legs = [("via_x", "rapid X{via_x}"), ("via_z", "rapid Z{via_z}")].into_iter();
        let leg = legs.filter(|(key, _)| figures.values.has(key)).map(|(_, leg)| Pattern::new(leg, dialect, true));
        Ok(leg.flat_map(|leg| leg.lines(figures.values, figures.site)).chain(head).chain(body).collect())
    }

    fn by_recipe(&self, figures: &Figures) -> Checked<Vec<Line>> {
        let (site, mut values, mut lines) = (figures.site, figures.values.clone(), Vec::new());
        let has_pattern = values.at("pattern") != 0.0;
        let mut places = if has_pattern { holes::places(&values) } else { Vec::new() }.into_iter();
        let go_to = |values: &mut super::values::Values, (x, y)| _ = (values.set("x", x), values.set("y", y));
        places.next().into_iter().for_each(|place| go_to(&mut values, place));
        for pattern in self.patterns() {
            match pattern.role {
                _ if !pattern.applies(&values) => {}
                Role::Contour => lines.extend(roughing::framed_contour(figures)?),
                Role::Holes => {
                    let hole = Pattern::new("X{x} Y{y}", site.dialect(), false);
                    for place in places.by_ref() {
                        go_to(&mut values, place);
                        lines.extend(hole.lines(&values, site));
                    }
                }
                _ => lines.extend(pattern.lines(&values, site)),
            }
        }
        Ok(lines)
    }

    /// The one line of manual input, which cannot bring the tool to the start first.
    pub(super) fn input_line(&self, figures: &Figures) -> Checked<Line> {
        let (site, values, mut lines) = (figures.site, figures.values, Vec::new());
        for pattern in self.patterns().iter().filter(|pattern| pattern.applies(values)) {
            let axes = pattern.slots.iter().filter_map(|slot| Some((slot, Axis::from_letter(slot.letter)?)));
            match pattern.role {
                Role::Lead if axes.clone().next().is_some() => {
                    let tolerance = if site.dialect() == Dialect::Nc31 { site.profile().nc31.unit } else { 0.002 };
                    let mut apart = axes.filter(|(slot, axis)| (slot.value(values) - site.at[*axis]).abs() > tolerance);
                    if let Some((slot, axis)) = apart.next() {
                        return Err(Fault { key: slot.plain_key(), ..forms::starts_at_tool(site.at[axis]).into() });
                    }
                }
                Role::Companion if site.dialect() != Dialect::Fanuc => {}
                Role::Contour | Role::Holes => {}
                _ => lines.extend(pattern.lines(values, site)),
            }
        }
        let texts: Vec<_> = lines.iter().map(|line| line.text.as_str()).collect();
        let text = texts.join(if site.dialect() == Dialect::Fanuc { "; " } else { " " });
        Ok(Line { keys: lines.iter().rev().flat_map(|line| line.keys.clone()).collect(), ..Line::kept(text) })
    }

    fn patched(&self, found: &Found, figures: &Figures) -> Checked<Vec<Line>> {
        let (spot, site, values) = (&self.spot, figures.site, figures.values);
        let old = |lines: Range<u32>| &spot.old[(lines.start - spot.first) as usize..(lines.end - spot.first) as usize];
        let (mut lines, mut done, mut has_new_way) = (Vec::new(), spot.first, false);
        for (pattern, part) in self.patterns().iter().zip(&found.parts) {
            let (before, now) = (pattern.spelt(&found.values, site), pattern.spelt(values, site));
            // A groove that has become an inside one needs its way in and out.
            let is_newly_needed = pattern.applies(values) && !pattern.applies(&found.values);
            has_new_way |= is_newly_needed;
            let own = match part {
                None if is_newly_needed || (pattern.role == Role::Lead && (before != now || has_new_way)) => {
                    lines.extend(pattern.lines(values, site));
                    continue;
                }
                None => continue,
                Some(Part::Frame(frame, _)) => frame.first..frame.last + 1,
                Some(Part::Contour(own, _)) => own.clone(),
            };
            lines.extend(old(done..own.start).iter().map(Line::kept));
            done = own.end;
            match part {
                Some(Part::Frame(frame, slots)) => {
                    let texts = rewritten(old(own), frame, slots, [before, now], site.dialect());
                    lines.extend(texts.into_iter().map(|text| Line { keys: pattern.keys(), ..Line::kept(text) }));
                }
                _ => lines.extend(roughing::changed_contour(old(own), found, figures)?),
            }
        }
        lines.extend(old(done..spot.end()).iter().map(Line::kept));
        Ok(lines)
    }
}

/// The lines of a frame with the words that differ between the two spellings replaced, added or removed.
fn rewritten(
    old: &[String],
    frame: &Frame,
    slots: &[Option<usize>],
    [before, now]: [Vec<Option<String>>; 2],
    dialect: Dialect,
) -> Vec<String> {
    let (mut texts, is_grouped) = (old.to_vec(), dialect == Dialect::Nc31);
    let words_of = || frame.tokens.iter().filter(|token| token.letter != '~');
    let Some(last) = words_of().next_back().filter(|_| before != now) else { return texts };
    let (mut edits, mut added) = (Vec::new(), String::new());
    for ((slot, before), now) in slots.iter().zip(before).zip(now) {
        match (slot.map(|at| &frame.tokens[at]), now) {
            (Some(_), now) if now == before => {}
            (Some(token), Some(word)) => edits.push((token.line, token.range.clone(), word)),
            (Some(token), None) => {
                let kept = texts[(token.line - frame.first) as usize][..token.range.start].trim_end().len();
                edits.push((token.line, kept..token.range.end, String::new()));
                // Only the last word of a group is ever left out, and the one before then ends it.
                if let Some(previous) = words_of().nth_back(1).filter(|_| is_grouped) {
                    let rest = &texts[(previous.line - frame.first) as usize][previous.range.end..];
                    let star = rest.find('*').map(|at| previous.range.end + at);
                    edits.extend(star.map(|at| (previous.line, at..at + 1, String::new())));
                }
            }
            (None, Some(word)) if !word.starts_with('G') => {
                added += &[if is_grouped { "*\n" } else { " " }, &word].concat()
            }
            (None, _) => {}
        }
    }
    edits.push((last.line, last.range.end..last.range.end, added));
    edits.sort_by_key(|(line, range, _)| std::cmp::Reverse((*line, range.start)));
    for (line, range, word) in edits {
        texts[(line - frame.first) as usize].replace_range(range, &word);
    }
    let is_emptied = |(new, old): &(String, &String)| {
        new != *old && words(new, dialect).all(|word| is_frill(&word, dialect) && !word.is_comment())
    };
    let left = texts.into_iter().zip(old).filter(|pair| !is_emptied(pair));
    left.flat_map(|(text, _)| text.split('\n').map(str::to_owned).collect::<Vec<_>>()).collect()
}

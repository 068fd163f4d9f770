//! Puts the dialogues into words and pictures.

use std::collections::HashMap;
use std::sync::Arc;

use pult_model::Kind;
use pult_nc::forms::{Entry, Form, Opening, Series, Trial, Unit};
use pult_ui::{Choice, Colours, FormTile, Forms, FormsStage, SheetField, Tone};
use slint::Image;

use super::filling::Filling;
use super::keys::thread_id;
use super::{FormsPage, Ground, pictures, sketches};
use crate::language::Words;
use crate::panel::fonts::visible;
use crate::panel::frame::tell;
use crate::panel::list::refilled;

/// What the pictures on the page were made from, so that they are made only once.
#[derive(Default)]
pub struct Drawn {
    pub kind: Option<Kind>,
    icons: HashMap<&'static str, Image>,
    sketch: String,
    path: Option<(Option<Arc<Trial>>, usize, Colours)>,
}

fn image(svg: &str) -> Image {
    Image::load_from_svg_data(svg.as_bytes()).unwrap_or_default()
}

fn title(form: Form, words: &Words) -> String {
    let name = words.text(&format!("form-name-{}", form.name));
    form.code().map_or_else(|| name.clone(), |code| format!("{code} {name}"))
}

/// A field's label or hint: that for this kind of work if there is one, else the common one.
fn about(what: &str, sketch: &str, key: &str, words: &Words) -> String {
    let own = format!("form-{what}-{sketch}-{key}");
    Some(words.text(&own)).filter(|text| *text != own).unwrap_or_else(|| words.text(&format!("form-{what}-{key}")))
}

impl FormsPage {
    pub fn show(&mut self, page: &Forms, words: &Words, colours: &Colours) {
        let view = self.view.clone();
        page.set_stage(match (&view.filling, view.table) {
            _ if !view.is_open() => return page.set_stage(FormsStage::Closed),
            (None, _) => FormsStage::Menu,
            (Some(_), None) => FormsStage::Sheet,
            (Some(_), Some(_)) => FormsStage::Threads,
        });
        let is_by_hand = matches!(view.ground, Some(Ground::Machine(..)));
        match (&view.filling, view.table) {
            (None, _) => self.show_menu(page, view.opening.as_deref(), is_by_hand, words),
            (Some(filling), Some((series, is_inside))) => show_table(page, filling, series, is_inside, words),
            (Some(filling), None) => {
                let caption = match filling.sheet.is_reopened() {
                    _ if is_by_hand => "form-to-line",
                    true => "form-replace",
                    false => "form-write",
                };
                page.set_write(words.text(caption).into());
                self.show_sheet(page, filling, words);
                self.show_pictures(page, filling, colours);
            }
        }
    }

    fn is_lathe(&self) -> bool {
        self.drawn.kind == Some(Kind::Lathe)
    }

    fn show_menu(&mut self, page: &Forms, opening: Option<&Opening>, is_by_hand: bool, words: &Words) {
        let is_lathe = self.is_lathe();
        let tile = |form: &Form| {
            let sketch = sketches::of_form(*form, is_lathe);
            let symbol = self.drawn.icons.entry(sketch.name).or_insert_with(|| image(&pictures::icon(sketch))).clone();
            FormTile { name: format!("form-{}", form.name).into(), caption: title(*form, words).into(), symbol }
        };
        page.set_tiles(refilled(page.get_tiles(), opening.map_or(&[][..], Opening::forms).iter().map(tile)));
        let reopened = opening.and_then(Opening::reopened).map(|sheet| title(sheet.form(), words));
        let caption = reopened.map(|name| words.format("form-reopen-named", &[("name", name.into())]));
        page.set_reopen(caption.unwrap_or_else(|| words.text("form-reopen")).into());
        let note = match opening.map(Opening::refusal) {
            None => words.text("form-reading"),
            Some(Some(problem)) => tell(problem, words),
            Some(None) => words.text(if is_by_hand { "form-menu-by-hand" } else { "form-menu" }),
        };
        page.set_note(visible(&note));
    }

    fn show_sheet(&self, page: &Forms, filling: &Filling, words: &Words) {
        let (sheet, fault, mark) = (&filling.sheet, filling.fault(), words.language().decimal_mark().to_string());
        let sketch_on = |page| if page == 0 { sheet.form().sketch() } else { "element" };
        let sketch = sketch_on(filling.page);
        let field = |entry: &Entry| {
            let (key, choices) = (entry.field.key, entry.field.choices);
            let is_typed = filling.current == Some(key) && !filling.typed.is_empty();
            let text = match (entry.value, choices.iter().find(|(own, _)| Some(*own) == entry.value)) {
                _ if is_typed => filling.typed.replace('.', &mark).replace('*', "×"),
                (_, Some((_, name))) => words.text(&format!("form-choice-{name}")),
                (Some(value), None) => words.short_number(value).chars().take(20).collect(),
                (None, None) => "–".into(),
            };
            SheetField {
                name: format!("field-{key}").into(),
                label: about("label", sketch, key, words).into(),
                mark: entry.mark.as_str().into(),
                text: text.into(),
                is_choice: !choices.is_empty(),
                is_given: entry.is_given || is_typed,
                is_wrong: fault.as_ref().is_some_and(|fault| (fault.page, fault.key) == (filling.page, Some(key))),
            }
        };
        page.set_fields(refilled(page.get_fields(), filling.entries.iter().map(field)));
        let element = |page: usize| {
            words.format("form-element", &[("number", page.into()), ("count", sheet.element_count().into())])
        };
        page.set_title(if filling.page == 0 { title(sheet.form(), words) } else { element(filling.page) }.into());
        let hint = |entry: &Entry| {
            let unit = match entry.field.unit {
                Unit::None => "none",
                Unit::Millimetres => "mm",
                Unit::Feed if sheet.feeds_per_revolution() => "per-revolution",
                Unit::Feed => "per-minute",
                Unit::Seconds => "seconds",
                Unit::Degrees => "degrees",
                Unit::Rpm => "rpm",
                Unit::MetresAMinute => "metres-a-minute",
                Unit::PerCent => "per-cent",
            };
            words.format(
                "form-with-unit",
                &[("hint", about("hint", sketch, entry.field.key, words).into()), ("unit", unit.into())],
            )
        };
        page.set_hint(filling.entry().map_or_else(|| words.text("form-no-fields"), hint).into());
        let warning = filling.trial.as_ref().and_then(|trial| trial.warning.as_ref());
        let (note, tone) = match (fault, warning) {
            (Some(fault), _) => {
                let label = fault.key.map(|key| about("label", sketch_on(fault.page), key, words));
                let parts = (fault.page != filling.page && fault.page > 0).then(|| element(fault.page)).into_iter();
                (parts.chain(label).chain([tell(&fault.problem, words)]).collect::<Vec<_>>().join(": "), Tone::Alarm)
            }
            (None, Some(warning)) => (tell(warning, words), Tone::Warning),
            (None, None) => (String::new(), Tone::Quiet),
        };
        page.set_note(visible(&note));
        page.set_note_tone(tone);
        page.set_frames(visible(filling.trial.as_ref().map_or("", |trial| &trial.summary)));
        page.set_decimal_mark(mark.into());
        page.set_has_threads(filling.page == 0 && sheet.takes_threads());
        page.set_has_contour(sheet.has_contour());
        let next = match filling.page {
            0 => "form-to-contour",
            page if page == sheet.element_count() => "form-add",
            _ => "form-onward",
        };
        page.set_next(words.text(next).into());
    }

    fn show_pictures(&mut self, page: &Forms, filling: &Filling, colours: &Colours) {
        let is_lathe = self.is_lathe();
        let sketch = sketches::of_page(filling.sheet.form(), filling.page, &filling.entries, is_lathe);
        let (svg, marks) = pictures::sketch(sketch, &filling.entries, filling.current, colours);
        page.set_marks(refilled(page.get_marks(), marks));
        if svg != self.drawn.sketch {
            page.set_sketch(image(&svg));
            self.drawn.sketch = svg;
        }
        let is_drawn = self.drawn.path.as_ref().is_some_and(|(trial, page, own)| {
            trial.as_ref().map(Arc::as_ptr) == filling.trial.as_ref().map(Arc::as_ptr)
                && (*page, own) == (filling.page, colours)
        });
        if !is_drawn {
            let strokes = filling.trial.as_ref().map_or(&[][..], |trial| &trial.strokes);
            page.set_path(image(&pictures::path(strokes, is_lathe, filling.page, colours)));
            self.drawn.path = Some((filling.trial.clone(), filling.page, colours.clone()));
        }
    }
}

fn show_table(page: &Forms, filling: &Filling, series: Series, is_inside: bool, words: &Words) {
    let offered =
        Series::NAMES.iter().filter(|(_, it)| *it != Series::Tapered || filling.sheet.takes_tapered_threads());
    let tab = |(name, _): &(&str, Series)| Choice {
        name: format!("threads-{name}").into(),
        caption: words.text(&format!("form-series-{name}")).into(),
    };
    page.set_series(refilled(page.get_series(), offered.map(tab)));
    let mark = words.language().decimal_mark().to_string();
    let threads = series.threads(is_inside);
    let sizes =
        threads.iter().map(|it| Choice { name: thread_id(it).into(), caption: it.name.replace('.', &mark).into() });
    page.set_threads(refilled(page.get_threads(), sizes));
    let note = if filling.sheet.takes_whole_threads() { "form-table-whole" } else { "form-table-pitch" };
    page.set_note(words.text(note).into());
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicBool;

    use pult_model::Dialect;
    use pult_nc::forms::{Job, Sheet};
    use pult_nc::{Setup, Source};

    use super::*;
    use crate::language::Language;

    /// Each with an element, and with each pattern of holes, side and shape.
    fn every_sheet() -> Vec<(Sheet, bool)> {
        let mut sheets = Vec::new();
        for (machine, (_, dialect)) in
            ["lathe", "mill"].into_iter().flat_map(|it| Dialect::NAMES.map(|name| (it, name)))
        {
            let setup = Setup::for_trace(Arc::new(pult_machines::built_in(machine).unwrap()), None, None);
            let text = if dialect == Dialect::R22 { "N1 T1\n" } else { "M8\n" };
            let job = Job { source: Source::from_text(text), dialect, setup, stock: None };
            let opening = Opening::at(&job, 1, &AtomicBool::new(false));
            for (form, choice) in opening.forms().iter().flat_map(|form| [0.0, 1.0, 2.0].map(|choice| (*form, choice)))
            {
                let mut sheet = opening.begin(form).unwrap();
                sheet.add_element(0).unwrap();
                let has_pattern = sheet.entries(0).iter().any(|entry| entry.field.key == "pattern");
                sheet.set(0, "pattern", Some(choice).filter(|_| has_pattern));
                sheet.set(0, "side", Some(-1.0).filter(|_| choice == 1.0));
                sheet.set(1, "shape", Some(choice));
                sheets.push((sheet, machine == "lathe"));
            }
        }
        sheets
    }

    #[test]
    fn every_field_has_its_place_its_words_and_its_size_on_the_drawing() {
        let (catalogues, mut faults) =
            (Language::ALL.map(|it| Words::new(it, None)), std::collections::BTreeSet::new());
        for (sheet, is_lathe) in every_sheet() {
            let form = sheet.form();
            for (page, name) in
                [form.sketch(), "element"].into_iter().enumerate().take(1 + usize::from(sheet.has_contour()))
            {
                let entries = sheet.entries(page);
                let room = if sheet.has_contour() { 12 } else { 15 - usize::from(sheet.takes_threads()) };
                assert!(entries.len() <= room, "{}", form.name);
                let sketch = sketches::of_page(form, page, &entries, is_lathe);
                for Entry { field, .. } in &entries {
                    if field.unit == Unit::Millimetres && !sketch.sizes.iter().any(|size| size.key == field.key) {
                        faults.insert(format!("{} has no {}", sketch.name, field.key));
                    }
                    for words in &catalogues {
                        let own = [("label", 16), ("hint", 88)]
                            .map(|(what, most)| (about(what, name, field.key, words), most));
                        let choices =
                            field.choices.iter().map(|(_, name)| (words.text(&format!("form-choice-{name}")), 14));
                        let texts = own.into_iter().chain(choices).chain([(title(form, words), 26)]);
                        faults.extend(
                            texts
                                .filter(|(text, most)| text.contains("form-") || text.chars().count() > *most)
                                .map(|it| it.0),
                        );
                    }
                }
            }
        }
        assert_eq!(faults, [].into());
    }
}

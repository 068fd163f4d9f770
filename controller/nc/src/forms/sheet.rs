//! One form being filled in.

use std::sync::Arc;

use pult_model::Problem;
use pult_model::problem::forms;

use super::catalogue::Form;
use super::contour::{Drawing, MOST_ELEMENTS};
use super::fields::{Field, RIVALS};
use super::opening::Spot;
use super::recipe::{Pattern, Role};
use super::site::Site;
use super::threads::Thread;
use super::values::{Checked, Fault, Key, Values};
use super::{holes, roughing, turning};

/// Its first page has the form's own fields, and each further one an element of its contour.
#[derive(Clone, Debug)]
pub struct Sheet {
    pub(super) form: Form,
    pub(super) spot: Arc<Spot>,
    /// What was typed or read. The rest follows from it.
    pub(super) given: Values,
    pub(super) elements: Vec<Values>,
}

/// A field as the page shows it.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub field: &'static Field,
    /// Its letter on the drawing.
    pub mark: String,
    pub value: Option<f64>,
    /// It is neither a default nor worked out.
    pub is_given: bool,
}

/// All that a sheet comes to.
pub(super) struct Figures<'a> {
    pub site: &'a Site,
    pub values: &'a Values,
    pub elements: &'a [Values],
    pub keys: &'a [Key],
}

impl Figures<'_> {
    /// The form has this field.
    pub fn has(&self, key: &str) -> bool {
        self.keys.contains(&key)
    }

    pub fn drawing(&self) -> Drawing {
        Drawing { is_lathe: self.site.is_lathe() }
    }
}

impl Sheet {
    pub(super) fn new(form: Form, spot: Arc<Spot>) -> Self {
        let mut sheet = Self { form, spot, given: Values::default(), elements: Vec::new() };
        if sheet.spot.site.is_by_hand {
            // The cycle begins where the tool stands.
            let patterns = sheet.patterns();
            let slots = patterns.iter().filter(|it| it.role == Role::Lead).flat_map(|it| &it.slots);
            for (slot, axis) in slots.filter_map(|slot| Some((slot, pult_model::Axis::from_letter(slot.letter)?))) {
                slot.solve(sheet.spot.site.at[axis], &mut sheet.given);
            }
        }
        sheet
    }

    pub fn form(&self) -> Form {
        self.form
    }

    /// It takes the place of frames that are there.
    pub fn is_reopened(&self) -> bool {
        !self.spot.old.is_empty()
    }

    pub fn feeds_per_revolution(&self) -> bool {
        let site = &self.spot.site;
        if self.form.name == "tool" { site.is_lathe() } else { site.modes.per_revolution }
    }

    pub fn has_contour(&self) -> bool {
        self.form.family.has_contour
    }

    pub fn element_count(&self) -> usize {
        self.elements.len()
    }

    pub(super) fn patterns(&self) -> Vec<Pattern> {
        self.form.patterns(self.spot.site.dialect(), self.spot.site.modes.kind)
    }

    pub(super) fn with_figures<T>(&self, work: impl FnOnce(&Figures) -> T) -> T {
        let (site, mut values) = (&self.spot.site, self.given.clone());
        values.defaults(self.form.presets);
        site.constants().iter().for_each(|(key, value)| _ = values.set(key, value));
        (self.form.family.complete)(site, &mut values);
        let is_begun = |element: &Values| element.iter().any(|(key, _)| key != "shape");
        let mut elements =
            self.elements[..self.elements.iter().rposition(is_begun).map_or(0, |last| last + 1)].to_vec();
        if self.has_contour() {
            roughing::complete_contour(site, &mut values, &mut elements);
        }
        let keys = self.keys(&values);
        work(&Figures { site, values: &values, elements: &elements, keys: &keys })
    }

    fn keys(&self, values: &Values) -> Vec<Key> {
        let (site, found, mut patterns) = (&self.spot.site, self.spot.found.as_ref(), self.patterns());
        // A frame that an old cycle does without will not be written.
        let mut is_there = found.into_iter().flat_map(|found| &found.parts).map(Option::is_some);
        patterns.retain(|pattern| is_there.next().unwrap_or(true) || pattern.role == Role::Lead);
        let has_holes = !site.is_by_hand && patterns.iter().any(|pattern| pattern.role == Role::Holes);
        let shown = |word: Key| {
            let key = word.trim_end_matches(['!', '?']);
            let is_shown = match holes::belongs_to(key).filter(|_| self.form.sketch() == holes::HOLE.sketch) {
                Some(pattern) => values.at("pattern") == pattern,
                None if key == "pattern" => has_holes,
                None if word.ends_with('?') => values.has(key),
                None => word.ends_with('!') || patterns.iter().any(|it| it.uses(key) && it.applies(values)),
            };
            is_shown.then_some(key)
        };
        self.form.family.fields.split_whitespace().filter_map(shown).collect()
    }

    pub fn entries(&self, page: usize) -> Vec<Entry> {
        self.with_figures(|figures| {
            let Some(index) = page.checked_sub(1) else {
                let patterns = self.patterns();
                let slots = || patterns.iter().filter(|it| it.role == Role::Main).flat_map(|it| &it.slots);
                let entry = |key: &Key| {
                    let (field, own) = (Field::named(key)?, slots().find(|slot| slot.plain_key() == Some(key)));
                    // A letter that stands for two sizes tells neither.
                    let is_single =
                        |letter| !"XYZ".contains(letter) && slots().filter(|it| it.letter == letter).count() == 1;
                    let address = own.filter(|slot| is_single(slot.letter)).map(|slot| slot.letter.to_string());
                    let mark = address.unwrap_or_else(|| field.mark.to_owned());
                    Some(Entry { field, mark, value: figures.values.get(key), is_given: self.given.has(key) })
                };
                return figures.keys.iter().filter_map(entry).collect();
            };
            let (drawing, Some(element)) = (figures.drawing(), self.elements.get(index)) else { return Vec::new() };
            let (segments, _) = drawing.sharp(drawing.start(figures.values), &self.elements);
            let mut found = segments.get(index).map(|segment| drawing.figures(segment.to)).unwrap_or_default();
            found.set("shape", 0.0);
            let entry = |key| {
                let (field, value) = (Field::named(key)?, element.get(key).or(found.get(key)));
                Some(Entry { field, mark: field.mark.to_owned(), value, is_given: element.has(key) })
            };
            drawing.fields(element).into_iter().filter_map(entry).collect()
        })
    }

    /// With no value the field goes back to its default, or is worked out.
    pub fn set(&mut self, page: usize, key: Key, value: Option<f64>) {
        let values = if page == 0 { Some(&mut self.given) } else { self.elements.get_mut(page - 1) };
        let Some(values) = values else { return };
        let Some(value) = value else { return values.remove(key) };
        RIVALS.iter().filter(|pair| pair.contains(&key)).flatten().for_each(|rival| values.remove(rival));
        match key {
            "shape" => values.remove(if value == 0.0 { "radius" } else { "angle" }),
            "crest" => values.remove("face_crest"),
            // A standard depth and a groove of one plunge follow what they were made from.
            "pitch" if (0.5..0.7).contains(&(values.at("height") / values.at("pitch"))) => values.remove("height"),
            "zs" if self.form.family.sketch == turning::GROOVE.sketch && values.get("z") == values.get("zs") => {
                values.remove("z");
            }
            _ => {}
        }
        values.set(key, value);
    }

    /// Puts a blank element after this page.
    pub fn add_element(&mut self, page: usize) -> Result<(), Problem> {
        if self.elements.len() >= MOST_ELEMENTS {
            return Err(forms::contour_full(MOST_ELEMENTS));
        }
        self.elements.insert(page.min(self.elements.len()), Values::default());
        Ok(())
    }

    pub fn remove_element(&mut self, page: usize) {
        if (1..=self.elements.len()).contains(&page) {
            self.elements.remove(page - 1);
        }
    }

    fn has(&self, key: &str) -> bool {
        self.with_figures(|figures| figures.has(key))
    }

    pub fn takes_threads(&self) -> bool {
        self.has("pitch")
    }

    /// The table gives it the diameters too, and not only the pitch.
    pub fn takes_whole_threads(&self) -> bool {
        self.has("crest")
    }

    pub fn takes_tapered_threads(&self) -> bool {
        self.has("crest") && self.has("taper")
    }

    pub fn is_inside(&self) -> bool {
        self.with_figures(|figures| figures.values.at("side") < 0.0)
    }

    pub fn take_thread(&mut self, thread: &Thread) {
        self.given.set("pitch", thread.pitch);
        if !self.takes_whole_threads() {
            return;
        }
        let site = &self.spot.site;
        let following = ["crest", "root", "taper", "first", "infeed"];
        following.into_iter().chain((!site.is_by_hand).then_some("xs")).for_each(|key| self.given.remove(key));
        let side = if thread.is_inside { -1.0 } else { 1.0 };
        let sizes = [("face_crest", thread.crest), ("height", site.even(thread.height)), ("cone", thread.cone)];
        for (key, value) in sizes.into_iter().chain([("side", side), ("tip", thread.tip_degrees)]) {
            self.given.set(key, value);
        }
    }

    /// What can be told without the interpreter.
    pub(super) fn check(&self, figures: &Figures) -> Checked {
        let (site, values) = (figures.site, figures.values);
        if !(site.is_opening && self.form.name == "tool") {
            site.require_plain_modes()?;
        }
        let in_range = |values: &Values, key: &str| match (Field::named(key), values.get(key)) {
            (Some(field), Some(value)) => field.check(value),
            _ => Ok(()),
        };
        // A default that follows from a wrong figure is not to blame.
        let (given, following): (Vec<Key>, Vec<Key>) = figures.keys.iter().partition(|key| self.given.has(key));
        given.into_iter().try_for_each(|key| in_range(values, key))?;
        turning::check_root(values)?;
        following.into_iter().try_for_each(|key| in_range(values, key))?;
        for (index, element) in self.elements.iter().enumerate() {
            let checked = element.iter().try_for_each(|(key, _)| in_range(element, key));
            checked.map_err(|fault| Fault { page: index + 1, ..fault })?;
        }
        (self.form.family.check)(figures)
    }
}

//! Cycle dialogues: every form in every dialect.

mod any_input;
mod contours;
mod programs;
mod sizes;
mod ways;

use std::sync::atomic::AtomicBool;

use pult_model::edit::Change;
use pult_model::{Dialect, Kind};
use pult_nc::Source;
use pult_nc::edit::Document;
use pult_nc::forms::{Fault, Form, Job, Key, Opening, Outcome, Sheet, Stroke, Trace, Trial};

use crate::support;

const LATHES: [Dialect; 5] = [Dialect::R22, Dialect::Nc31, Dialect::Iso, Dialect::Fanuc, Dialect::Gost];
const MILLS: [Dialect; 3] = [Dialect::Iso, Dialect::Fanuc, Dialect::Gost];

type Figures<'a> = &'a [(Key, f64)];

/// A program in the editor, with its cursor.
#[derive(Clone)]
struct Desk {
    job: Job,
    line: u32,
}

impl Desk {
    /// With the cursor on the last line.
    fn with(machine: &str, dialect: Dialect, text: &str) -> Self {
        let job = Job { source: Source::from_text(text), dialect, setup: support::machine(machine), stock: None };
        Self { line: job.source.line_count().max(1), job }
    }

    fn begun(machine: &str, dialect: Dialect) -> Self {
        let mut desk = Self::with(machine, dialect, "");
        desk.add("tool", &[("rpm", if machine == "lathe" { 500.0 } else { 1000.0 })]);
        desk
    }

    fn all() -> impl Iterator<Item = Self> {
        let lathes = LATHES.into_iter().map(|dialect| Self::begun("lathe", dialect));
        lathes.chain(MILLS.into_iter().map(|dialect| Self::begun("mill", dialect)))
    }

    fn text(&self) -> &str {
        self.job.source.text()
    }

    fn kind(&self) -> Kind {
        self.job.setup.profile.kind
    }

    fn opening(&self) -> Opening {
        Opening::at(&self.job, self.line, &AtomicBool::new(false))
    }

    fn forms(&self) -> Vec<Form> {
        self.opening().forms().to_vec()
    }

    fn has(&self, name: &str) -> bool {
        self.forms().iter().any(|form| form.name == name)
    }

    #[track_caller]
    fn sheet(&self, name: &str, figures: Figures) -> Sheet {
        let form = self.forms().into_iter().find(|form| form.name == name).expect(name);
        filled(self.opening().begin(form).unwrap(), figures)
    }

    #[track_caller]
    fn reopen(&self, line: u32, figures: Figures) -> Sheet {
        let opening = Self { line, ..self.clone() }.opening();
        filled(opening.reopened().unwrap_or_else(|| panic!("line {line} of\n{}", self.text())).clone(), figures)
    }

    fn line_with(&self, text: &str) -> u32 {
        self.text().lines().position(|line| line.contains(text)).expect(text) as u32 + 1
    }

    #[track_caller]
    fn write(&mut self, sheet: &Sheet) -> Trial {
        let trial = try_out(sheet);
        let Ok(Outcome::Change(change @ Change::PutLines { .. })) = &trial.outcome else {
            panic!(
                "{} in {:?}: {:?}\n{}{}",
                sheet.form().name,
                self.job.dialect,
                trial.outcome,
                self.text(),
                trial.summary
            )
        };
        let mut document = Document::new(self.job.source.clone(), self.job.dialect, self.kind());
        document.change(change).unwrap();
        let (source, line) = (document.view().source.clone(), document.view().caret.line);
        if source != self.job.source {
            document.change(&Change::Undo).unwrap();
            assert_eq!(document.view().source.text(), self.text());
        }
        (self.job.source, self.line) = (source, line);
        trial
    }

    #[track_caller]
    fn add(&mut self, name: &str, figures: Figures) -> Trial {
        self.write(&self.sheet(name, figures))
    }

    /// A finishing cycle and a repeat need frames to refer to.
    fn prepare(&mut self, name: &str) {
        match name {
            "finish" => _ = self.add("rough", &[]),
            "repeat" => _ = self.add("turn-pass", &[]),
            "left-tap" => _ = self.add("tool", &[("rpm", 500.0), ("rotation", 1.0)]),
            _ => {}
        }
    }

    fn problems(&self) -> Vec<&'static str> {
        let report = support::check_as(&self.job.setup, self.job.dialect, self.text());
        // These tell of the cycle, however it is written.
        let is_inherent = |code: &&str| code.ends_with("reconstructed") || code.ends_with("orient-by-hand");
        report.problems.iter().map(|problem| problem.code).filter(|code| !is_inherent(code)).collect()
    }
}

fn filled(mut sheet: Sheet, figures: Figures) -> Sheet {
    figures.iter().for_each(|&(key, value)| sheet.set(0, key, Some(value)));
    sheet
}

fn with_contour(mut sheet: Sheet, elements: &[Figures]) -> Sheet {
    for figures in elements {
        sheet.add_element(sheet.element_count()).unwrap();
        figures.iter().for_each(|&(key, value)| sheet.set(sheet.element_count(), key, Some(value)));
    }
    sheet
}

fn try_out(sheet: &Sheet) -> Trial {
    sheet.try_out(&AtomicBool::new(false))
}

/// Its page, its field and its code.
#[track_caller]
fn fault(sheet: &Sheet) -> (usize, Option<Key>, &'static str) {
    let Fault { problem, page, key } = try_out(sheet).outcome.unwrap_err();
    (page, key, problem.code)
}

fn cuts(trial: &Trial) -> impl Iterator<Item = &Stroke> {
    trial.strokes.iter().filter(|stroke| stroke.trace == Trace::Cut)
}

/// The least and the greatest X, Y and Z of the cuts, as a readout shows them.
fn extents(trial: &Trial, kind: Kind) -> [[f64; 2]; 3] {
    [0, 1, 2].map(|axis| {
        let scale = if axis == 0 && kind == Kind::Lathe { 2.0 } else { 1.0 };
        let all =
            || cuts(trial).flat_map(|it| [it.from, it.to]).map(|it| (it.0[axis] * scale * 1e3).round() / 1e3 + 0.0);
        [all().fold(f64::MAX, f64::min), all().fold(f64::MIN, f64::max)]
    })
}

fn value(sheet: &Sheet, page: usize, key: &str) -> Option<f64> {
    sheet.entries(page).iter().find(|entry| entry.field.key == key)?.value.map(|it| (it * 1e4).round() / 1e4)
}

#[test]
fn the_defaults_of_every_form_pass_the_check_and_come_back_from_any_of_its_lines() {
    for begun in Desk::all() {
        for form in begun.forms().into_iter().filter(|form| form.name != "end") {
            let mut desk = begun.clone();
            desk.prepare(form.name);
            let (first, sheet) = (desk.job.source.line_count() + 1, desk.sheet(form.name, &[]));
            let trial = desk.write(&sheet);
            let last = desk.line;
            desk.add("end", &[]);
            let (text, place) = (desk.text().to_owned(), format!("{} in {:?}", form.name, desk.job.dialect));
            assert_eq!(desk.problems(), [""; 0], "{place}\n{text}");
            assert!(cuts(&trial).next().is_some() || ["tool", "rapid", "line"].contains(&form.name), "{place}");
            for line in (first..=last).filter(|line| line - first < 12 || *line == last) {
                let again = desk.reopen(line, &[]);
                let shown = |sheet: &Sheet| {
                    let keys =
                        sheet.entries(0).into_iter().map(|entry| entry.field.key).filter(|key| *key != "pattern");
                    keys.map(|key| (key, value(sheet, 0, key))).collect::<Vec<_>>()
                };
                assert_eq!(
                    (again.form().name, shown(&again)),
                    (form.name, shown(&sheet)),
                    "{place}, line {line}\n{text}"
                );
                desk.write(&again);
                assert_eq!(desk.text(), text, "{place}");
            }
        }
    }
}

/// Whatever a field is changed to, the frames are those that a new form with these figures gives.
#[test]
fn a_changed_field_of_a_reopened_form_cuts_as_a_new_form_does() {
    let mut compared = 0;
    for begun in Desk::all() {
        for form in begun.forms().into_iter().filter(|form| form.name != "end") {
            let mut before = begun.clone();
            before.prepare(form.name);
            let mut after = before.clone();
            after.add(form.name, &[]);
            let reopened = after.reopen(after.line, &[]);
            let mut all: Vec<_> = reopened.entries(0).iter().filter_map(|it| Some((it.field.key, it.value?))).collect();
            all.retain(|(key, _)| !["root", "speed"].contains(key));
            for (key, step) in all.iter().flat_map(|(key, value)| [1.0, 0.02, -value].map(|step| (*key, step))) {
                let change = [(key, value(&reopened, 0, key).unwrap() + step)];
                let mut anew = filled(before.sheet(form.name, &all), &change);
                for page in 1..=reopened.element_count() {
                    let given = reopened.entries(page).into_iter().filter(|it| it.is_given);
                    anew =
                        with_contour(anew, &[&given.map(|it| (it.field.key, it.value.unwrap())).collect::<Vec<_>>()]);
                }
                let [anew, changed] = [anew, filled(reopened.clone(), &change)].map(|sheet| try_out(&sheet));
                let place =
                    format!("{} {change:?} in\n{}{:?}", form.name, after.text(), (&anew.outcome, &changed.outcome));
                assert_eq!(anew.outcome.is_ok(), changed.outcome.is_ok(), "{place}");
                assert!(anew.outcome.is_err() || cuts(&anew).eq(cuts(&changed)), "{place}");
                compared += usize::from(anew.outcome.is_ok());
            }
        }
    }
    assert!(compared > 1500, "{compared}");
}

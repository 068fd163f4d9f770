//! The offsets mode: the tables, and the steps by which a figure in them is changed.

mod fields;
mod form;
mod probing;
mod table;
pub(super) mod wording;

use std::path::{Path, PathBuf};

use pult_core::State;
use pult_model::bus::{Mode, Request};
use pult_model::offsets::{Cell, Column, Edit, Format, OffsetsRequest, Row, Surface, Units};
use pult_model::problem::{machine, offsets};
use pult_model::tables::Shape;
use pult_model::{Kind, Problem};
use pult_ui::{Choice, Offsets, OffsetsView};

use self::fields::Fields;
use self::form::{Form, Purpose, Side};
use self::table::{Tab, Table};
use super::dialog::Dialog;
use super::fonts::visible;
use super::frame::tell;
use super::keyboard::Question;
use super::keys::{Deed, Key, Sight};
use super::list::{refilled, screenful};
use crate::language::{Language, Words};

/// As the tip lies on the screen, where the chuck is on the left and +X is down.
const TIPS: [(u8, &str); 9] = [
    (2, ": -Z -X"),
    (6, ": -X"),
    (1, ": +Z -X"),
    (7, ": -Z"),
    (0, ""),
    (5, ": +Z"),
    (3, ": -Z +X"),
    (8, ": +X"),
    (4, ": +Z +X"),
];

#[derive(Clone, Debug, Default)]
pub struct OffsetsPage {
    folder: PathBuf,
    table: Table,
    /// It stays while the operator goes to the manual mode for a trial cut.
    step: Option<Step>,
    /// Waits for consent, in front of `step`.
    review: Option<Edit>,
    first_difference: usize,
}

#[derive(Clone, Debug)]
pub enum Step {
    Form(Form),
    Shape(u32),
    Tip(u32),
    Cycle(probing::Guide),
}

#[derive(Clone, Debug)]
pub enum Act {
    Open(Tab),
    Begin(Step),
    Field(usize),
    Side(Side),
    CycleSide(usize),
    Offer(Edit),
    Export(Format),
    Confirm,
    Cancel,
}

/// What is to be asked of the core, if anything, or what to tell the operator.
type Outcome = Result<Option<Request>, Problem>;

fn change(edit: Edit, confirmed: bool) -> Request {
    Request::Offsets(OffsetsRequest::Change { edit, confirmed })
}

pub fn key(name: &str, sight: &Sight) -> Option<Key> {
    let (state, page) = (&*sight.state, &sight.offsets);
    let act = |act| Key::doing(Deed::Offsets(act));
    let tab = |tab| act(Act::Open(tab)).lit(page.table.tab == tab);
    let offer = |edit: Edit| act(Act::Offer(edit.clone())).unless(state.propose(&edit).err());
    let export =
        |format| act(Act::Export(format)).unless(state.refusal(&Request::Offsets(OffsetsRequest::Export(format))));
    let units = if state.settings.table_units == Units::Inches { Units::Millimetres } else { Units::Inches };
    Some(match name {
        "mode-offsets" => Key::sending(Request::SetMode(Mode::Offsets), state).lit(state.mode == Mode::Offsets),
        "page-correctors" => tab(Tab::Tools),
        "page-sizes" => tab(Tab::Sizes),
        "page-shifts" => tab(Tab::Zeros),
        "page-probing" => tab(Tab::Cycles),
        "page-parameters" => tab(Tab::Variables),
        "page-constants" => tab(Tab::Parameters),
        "page-exchange" => tab(Tab::Files),
        "offsets-units" => Key::sending(Request::Offsets(OffsetsRequest::SetUnits(units)), state),
        "exchange-refresh" => act(Act::Open(Tab::Files)),
        "export-csv" => export(Format::Csv),
        "export-tbl" => export(Format::LinuxCnc),
        "corrector-undo" => offer(Edit::Undo),
        "offsets-confirm" => act(Act::Confirm),
        // It must not be taken for a stop key.
        "offsets-cancel" if matches!(page.step, Some(Step::Cycle(_))) && probing::is_running(state) => {
            act(Act::Cancel).unless(Some(machine::job_in_progress()))
        }
        "offsets-cancel" => act(Act::Cancel),
        "offsets-field-1" => act(Act::Field(0)),
        "offsets-field-2" => act(Act::Field(1)),
        "corrector-set" | "corrector-add" | "corrector-measure" | "corrector-size" | "corrector-name"
        | "corrector-shape" | "clear-correctors" => {
            let key = page.table.cell(state).and_then(|cell| cell_key(name, cell, state));
            key.unwrap_or_else(|refusal| act(Act::Cancel).unless(Some(refusal)))
        }
        _ if name.starts_with("probing-") => return probing::key(&name["probing-".len()..], page.step.as_ref(), state),
        _ => return page.choice_key(name.strip_prefix("offsets-")?, state),
    })
}

/// A step opens only if the core would take some answer to it.
fn cell_key(name: &str, cell: Cell, state: &State) -> Result<Key, Problem> {
    let begin = |step, like: Edit| state.propose(&like).map(|_| Key::doing(Deed::Offsets(Act::Begin(step))));
    let form = |purpose, like| begin(Step::Form(Form::new(cell, purpose)), like);
    let offer = |edit: Edit| state.propose(&edit).map(|_| Key::doing(Deed::Offsets(Act::Offer(edit))));
    // Enough to count as a change, and too little to count as a large one.
    let nudge = 1e-6;
    let now = state.tables.record(cell.row).figure(cell.column, state.profile.kind).unwrap_or(0.0);
    match (name, cell.row, cell.column) {
        ("corrector-set", Row::Tool(number), Column::Tip) => {
            begin(Step::Tip(number), Edit::Set(cell, if now == 0.0 { 1.0 } else { 0.0 }))
        }
        ("corrector-set", ..) => form(Purpose::Set, Edit::Set(cell, now - nudge)),
        ("corrector-add", ..) => form(Purpose::Add, Edit::Add(cell, -nudge)),
        ("corrector-measure", Row::StartPoint, _) => offer(Edit::StartHere),
        ("corrector-measure", ..) => form(Purpose::Touch, Edit::Touch(cell, 0.0)),
        ("corrector-size", ..) => {
            form(Purpose::Correct, Edit::Correct { cell, drawing: nudge, measured: 0.0, surface: Surface::Outside })
        }
        ("clear-correctors", row, _) => offer(Edit::Clear(row)),
        ("corrector-shape", Row::Tool(number), _) => {
            let is_known = state.tables.tool_shape(number) != Shape::Unknown;
            begin(Step::Shape(number), Edit::Shape(number, if is_known { Shape::Unknown } else { Shape::Drill }))
        }
        ("corrector-name", Row::Tool(number), _) => {
            let known = state.tables.tool_names.get(&number).map_or("", String::as_str);
            let answer = move |typed: &str| Ok(change(Edit::Name(number, typed.to_owned()), false));
            let question = Question::text("offsets-name", &format!("T{number}"), known, answer);
            Ok(Key::doing(Deed::Open(Dialog::Question(question))))
        }
        _ => Err(offsets::not_a_tool()),
    }
}

impl OffsetsPage {
    pub fn new(data: &Path) -> Self {
        let folder = pult_core::exchange_folder(data);
        Self { folder: std::path::absolute(&folder).unwrap_or(folder), ..Self::default() }
    }

    /// These keys may be asked for their looks just after their step has ended.
    fn choice_key(&self, name: &str, state: &State) -> Option<Key> {
        let act = |act| Key::doing(Deed::Offsets(act));
        if let Some(side) = Side::ALL.into_iter().find(|side| side.name() == name) {
            return Some(
                act(Act::Side(side)).lit(matches!(&self.step, Some(Step::Form(form)) if form.side == Some(side))),
            );
        }
        let number = if let Some(Step::Shape(number) | Step::Tip(number)) = self.step { number } else { 0 };
        let tool = state.tables.tools.get(&number).copied().unwrap_or_default();
        if let Some(tip) = name.strip_prefix("tip-") {
            let (tip, cell) = (tip.parse::<u8>().ok()?, Cell { row: Row::Tool(number), column: Column::Tip });
            return Some(act(Act::Offer(Edit::Set(cell, tip.into()))).lit(tool.tip % 9 == tip));
        }
        let (_, shape) = Shape::NAMES.into_iter().find(|(known, _)| name.strip_prefix("shape-") == Some(known))?;
        Some(act(Act::Offer(Edit::Shape(number, shape))).lit(tool.shape == shape))
    }

    pub fn act(&mut self, act: Act, state: &State, language: Language) -> Outcome {
        let asking = |request| Ok(Some(Request::Offsets(request)));
        match (act, &mut self.step) {
            (Act::Open(tab), _) => {
                self.table = Table::opened(tab, state);
                if tab == Tab::Files {
                    return asking(OffsetsRequest::ListFiles);
                }
            }
            (Act::Begin(step), _) => self.step = Some(step),
            (Act::Field(index), _) => self.fields().into_iter().for_each(|fields| fields.current = index),
            (Act::Side(side), Some(Step::Form(form))) => form.choose_side(side),
            (Act::CycleSide(side), Some(Step::Cycle(guide))) => guide.side = side,
            (Act::Side(_) | Act::CycleSide(_), _) => {}
            (Act::Offer(edit), _) => return self.offer(edit, state),
            (Act::Export(Format::Csv), _) if language.decimal_mark() == ',' => {
                return asking(OffsetsRequest::Export(Format::CsvWithCommas));
            }
            (Act::Export(format), _) => return asking(OffsetsRequest::Export(format)),
            (Act::Confirm, _) => {
                let Some(edit) = self.under_review(state) else { return Ok(None) };
                state.propose(&edit)?;
                (self.step, self.review) = (None, None);
                return Ok(Some(change(edit, true)));
            }
            (Act::Cancel, _) if self.review.is_some() => self.review = None,
            (Act::Cancel, _) if state.offset_desk.import.is_some() => return asking(OffsetsRequest::ListFiles),
            (Act::Cancel, _) if state.offset_desk.probed.is_some() => return asking(OffsetsRequest::DropProbed),
            (Act::Cancel, _) if probing::is_armed(state) => return Ok(Some(Request::Disarm)),
            (Act::Cancel, _) => self.step = None,
        }
        Ok(None)
    }

    fn offer(&mut self, edit: Edit, state: &State) -> Outcome {
        if state.propose(&edit)?.doubts.is_empty() && edit != Edit::StartHere {
            self.step = None;
            return Ok(Some(change(edit, false)));
        }
        (self.review, self.first_difference) = (Some(edit), 0);
        Ok(None)
    }

    fn under_review(&self, state: &State) -> Option<Edit> {
        let desk = &state.offset_desk;
        self.review
            .clone()
            .or(desk.import.as_ref().map(|_| Edit::Import))
            .or(desk.probed.as_ref().map(|_| Edit::Probed))
    }

    /// Consent is given to what is in view: the slides may be elsewhere when the operator comes back.
    pub fn leave(&mut self) {
        self.review = None;
    }

    fn fields(&mut self) -> Option<&mut Fields> {
        match self.step.as_mut().filter(|_| self.review.is_none())? {
            Step::Form(form) => Some(&mut form.fields),
            Step::Cycle(guide) => Some(&mut guide.fields),
            Step::Shape(_) | Step::Tip(_) => None,
        }
    }

    pub fn typed(&mut self) -> Option<&mut String> {
        self.fields().map(Fields::typed)
    }

    pub fn type_letter(&mut self, letter: char) -> Result<(), Problem> {
        self.typed().map_or(Ok(()), |typed| fields::type_letter(typed, letter))
    }

    pub fn enter(&mut self, state: &State) -> Outcome {
        let is_in_view = self.under_review(state).is_none() && !probing::is_armed(state);
        let form = match self.step.as_mut().filter(|_| is_in_view) {
            Some(Step::Form(form)) => form,
            Some(Step::Cycle(guide)) => return guide.enter(state),
            _ => return Ok(None),
        };
        if form.goes_to_next_field(state.profile.kind) {
            return Ok(None);
        }
        let edit = form.edit(state)?;
        self.offer(edit, state)
    }

    pub fn scroll(&mut self, first: usize, state: &State) {
        *(if self.under_review(state).is_some() { &mut self.first_difference } else { &mut self.table.first }) = first;
    }

    pub fn choose(&mut self, index: usize, column: i32, state: &State) -> Option<Request> {
        if self.under_review(state).is_some() {
            return None;
        }
        if self.table.tab != Tab::Files {
            self.table.choose(index, column, state);
            return None;
        }
        self.first_difference = 0;
        Some(Request::Offsets(OffsetsRequest::Read(state.offset_desk.files.get(index)?.clone())))
    }

    pub fn show(&self, page: &Offsets, state: &State, words: &Words) {
        let units = [("units", wording::units(state, words).into())];
        page.set_has_parameters(state.profile.kind == Kind::Lathe);
        page.set_units(words.format("offsets-units", &units).into());
        let choose = |topic: &str, number: u32, choices: Vec<(String, String)>| {
            page.set_title(words.format(topic, &[("tool", number.into())]).into());
            page.set_text(words.text(&format!("{topic}-text")).into());
            let choice = |(name, caption): (String, String)| Choice { name: name.into(), caption: caption.into() };
            page.set_choices(refilled(page.get_choices(), choices.into_iter().map(choice)));
            OffsetsView::Choice
        };
        page.set_view(match (self.under_review(state), &self.step) {
            (Some(edit), _) => {
                self.show_review(&edit, page, state, words);
                OffsetsView::Review
            }
            (_, Some(Step::Form(form))) => {
                form.show(page, state, words);
                OffsetsView::Form
            }
            (_, Some(Step::Cycle(guide))) => guide.show(page, state, words),
            (_, Some(Step::Shape(number))) => {
                let is_fit = |shape: &Shape| match shape {
                    Shape::Unknown | Shape::Drill => true,
                    _ => matches!(shape, Shape::EndMill | Shape::BallMill) == (state.profile.kind == Kind::Mill),
                };
                let shapes = Shape::NAMES.into_iter().map(|(_, shape)| shape).filter(is_fit);
                let choice = |shape: Shape| (format!("offsets-shape-{}", shape.name()), wording::shape(shape, words));
                choose("offsets-shape", *number, shapes.map(choice).collect())
            }
            (_, Some(Step::Tip(number))) => {
                let choice = |(tip, way)| (format!("offsets-tip-{tip}"), format!("{tip}{way}"));
                choose("offsets-tip", *number, TIPS.map(choice).into())
            }
            _ if self.table.tab == Tab::Cycles => {
                probing::show_menu(page, state, words);
                OffsetsView::Cycles
            }
            _ if self.table.tab == Tab::Files => {
                let [units] = units;
                page.set_text(visible(
                    &words.format("offsets-files", &[("folder", self.folder.as_path().into()), units]),
                ));
                let files = &state.offset_desk.files;
                page.set_rows(screenful(page.get_rows(), self.table.first, files.len(), |index| pult_ui::Row {
                    name: format!("file-{}", index + 1).into(),
                    text: visible(&files[index]),
                    ..Default::default()
                }));
                OffsetsView::Files
            }
            _ => {
                self.table.show(page, state, words);
                OffsetsView::Table
            }
        });
    }

    fn show_review(&self, edit: &Edit, page: &Offsets, state: &State, words: &Words) {
        let (doubts, differences) = match state.propose(edit) {
            Ok(proposal) => (proposal.doubts, proposal.differences),
            Err(refusal) => (vec![refusal], Vec::new()),
        };
        let own = (*edit == Edit::StartHere).then(|| words.text("offsets-start-here"));
        let none = differences.is_empty().then(|| words.text("offsets-no-difference"));
        let told: Vec<_> = own.into_iter().chain(doubts.iter().map(|doubt| tell(doubt, words))).chain(none).collect();
        page.set_text(visible(&told.join(" ")));
        page.set_rows(screenful(page.get_rows(), self.first_difference, differences.len(), |index| pult_ui::Row {
            name: format!("difference-{}", index + 1).into(),
            text: visible(&wording::difference(&differences[index], state, words)),
            ..Default::default()
        }));
    }
}

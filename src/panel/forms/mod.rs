//! Cycle dialogues, which take the place of the editor's page or of manual input.

mod filling;
mod keys;
mod pictures;
mod show;
mod sketches;
mod worker;

use std::sync::Arc;

use pult_core::{Activity, State, planning_setup};
use pult_model::bus::Mode;
use pult_model::problem::{editor, forms};
use pult_model::{MachinePoint, Offsets, Problem, Vector};
pub use pult_nc::forms::Outcome as Written;
use pult_nc::forms::{Job, Opening, Series, Sheet};
use pult_nc::{Library, Setup, Source};

use self::filling::Filling;
pub use self::keys::{Act, key};
use self::worker::{Done, Worker};
use super::keys::Deed;

/// What the dialogues were opened on. They close when it changes.
#[derive(Clone)]
enum Ground {
    Text(Box<Job>),
    Machine(Arc<Vec<String>>, Offsets, Option<MachinePoint>),
}

/// All that the keys depend on.
#[derive(Clone, Default)]
pub struct FormsView {
    ground: Option<Ground>,
    /// They wait while the operator is in another mode.
    is_in_view: bool,
    /// None while the program is being read.
    opening: Option<Arc<Opening>>,
    filling: Option<Filling>,
    /// The form that Back has left. It comes again with its figures.
    left: Option<Filling>,
    /// The series on show, and whether inside.
    table: Option<(Series, bool)>,
    last_series: Series,
    /// Write was touched, and waits for the trial of these very figures.
    wants_to_write: bool,
}

#[derive(Default)]
pub struct FormsPage {
    pub view: FormsView,
    /// On the real clock the screen never waits for the worker. On a virtual one, time passes only when it is idle.
    pub is_hurried: bool,
    worker: Worker,
    written: Option<Written>,
    drawn: show::Drawn,
}

impl FormsView {
    pub fn is_open(&self) -> bool {
        self.ground.is_some() && self.is_in_view
    }

    fn take_up(&mut self, sheet: Sheet) {
        let identity = |sheet: &Sheet| (sheet.form().name, sheet.is_reopened());
        let left = self.left.take_if(|left| identity(&left.sheet) == identity(&sheet));
        self.filling = Some(left.unwrap_or_else(|| Filling::new(sheet)));
    }
}

impl Ground {
    fn mode(&self) -> Mode {
        if matches!(self, Self::Text(_)) { Mode::Edit } else { Mode::Mdi }
    }

    fn holds(&self, state: &State) -> bool {
        match self {
            Self::Text(job) => state.desk.editing.as_ref().is_some_and(|editing| {
                editing.view.source.has_text_of(&job.source) && editing.view.dialect == job.dialect
            }),
            Self::Machine(codes, offsets, position) => {
                let is_same = (codes, offsets, position) == (&state.codes, &state.offsets, &state.position);
                is_same && state.mode == Mode::Mdi && state.activity == Activity::Idle
            }
        }
    }
}

impl FormsPage {
    /// None for a deed that is not the dialogues'.
    pub fn work(&mut self, deed: &Deed, state: &State) -> Option<Result<(), Problem>> {
        let is_typing = matches!(deed, Deed::Type(_) | Deed::Erase | Deed::Enter) && self.view.is_open();
        if !is_typing && !matches!(deed, Deed::Forms(_)) {
            return None;
        }
        self.view.wants_to_write = false;
        let outcome = match (deed, self.view.filling.as_mut().filter(|_| self.view.table.is_none())) {
            (Deed::Forms(act), _) => self.act(act, state),
            (Deed::Type(letter), Some(filling)) => filling.type_letter(*letter),
            (Deed::Enter, Some(filling)) => filling.next_field(),
            (Deed::Erase, Some(filling)) => {
                filling.retype(|typed| _ = typed.pop());
                Ok(())
            }
            _ => Ok(()),
        };
        self.order_trial();
        Some(outcome)
    }

    pub fn retype(&mut self, change: impl FnOnce(&mut String)) {
        if let Some(filling) = &mut self.view.filling {
            filling.retype(change);
            self.view.wants_to_write = false;
            self.order_trial();
        }
    }

    fn order_trial(&mut self) {
        if let Some(sheet) = self.view.filling.as_ref().filter(|it| !it.is_tried).map(|it| it.sheet.clone()) {
            self.worker.give(move |cancel| Done::Tried(Box::new(sheet.try_out(cancel))));
        }
    }

    fn act(&mut self, act: &Act, state: &State) -> Result<(), Problem> {
        let view = &mut self.view;
        let opening = || view.opening.clone().ok_or_else(forms::still_reading);
        match (act, &mut view.filling) {
            (Act::Open, _) => return self.open(state),
            (Act::Begin(form), _) => view.take_up(opening()?.begin(*form)?),
            (Act::Reopen, _) => view.take_up(opening()?.reopened().cloned().ok_or_else(forms::nothing_to_reopen)?),
            (Act::Back, Some(_)) if view.table.is_some() => view.table = None,
            (Act::Back, Some(_)) => view.left = view.filling.take(),
            (Act::Back, None) => self.close(),
            (_, None) => {}
            (Act::Field(key), Some(filling)) => filling.choose(key)?,
            (Act::NextPage, Some(filling)) => filling.next_page()?,
            (act, Some(filling)) => {
                filling.leave_field()?;
                let (sheet, page) = (&mut filling.sheet, filling.page);
                match act {
                    Act::Write => view.wants_to_write = true,
                    Act::Table(series, is_inside) => {
                        let is_offered = *series != Series::Tapered || sheet.takes_tapered_threads();
                        view.last_series = if is_offered { *series } else { Series::Pipe };
                        view.table = Some((view.last_series, *is_inside));
                    }
                    Act::Thread(thread) => {
                        sheet.take_thread(thread);
                        view.table = None;
                        filling.refresh();
                    }
                    Act::InsertElement => sheet.add_element(page.saturating_sub(1)).map(|()| filling.turn_to(page))?,
                    Act::RemoveElement => {
                        sheet.remove_element(page);
                        filling.turn_to(page);
                    }
                    _ => filling.turn_to(page.saturating_sub(1)),
                }
            }
        }
        Ok(())
    }

    fn close(&mut self) {
        self.worker.cancel();
        self.view = FormsView { last_series: self.view.last_series, ..FormsView::default() };
    }

    fn open(&mut self, state: &State) -> Result<(), Problem> {
        self.close();
        self.drawn.kind = Some(state.profile.kind);
        let setup = |library| planning_setup(&state.profile, &state.tables, library).0;
        self.view.ground = Some(if state.mode == Mode::Mdi {
            let position = state.position.ok_or_else(forms::position_unknown)?;
            let (shift, spindle, coolant) = (state.shift, state.spindle, state.coolant);
            let setup = Setup { position, shift, spindle, coolant, ..setup(Library::default()) };
            let job = Job { source: Source::from_text(""), dialect: state.profile.dialect, setup, stock: None };
            self.view.opening = Some(Arc::new(Opening::by_hand(&job, &state.codes, state.offsets, state.feed)));
            // Start must not run a line that the dialogues hide.
            self.written = Some(Written::Input(String::new()));
            Ground::Machine(state.codes.clone(), state.offsets, state.position)
        } else {
            let editing = state.desk.editing.as_ref().ok_or_else(editor::nothing_open)?;
            let stock = editing.program.blank.as_ref().map(|blank| blank.reach()).map(|[x, y, z]| Vector::xyz(x, y, z));
            let (view, setup) = (&editing.view, setup(editing.program.library.clone()));
            let job = Job { source: view.source.clone(), dialect: view.dialect, setup, stock };
            let (read, line) = (job.clone(), view.caret.line);
            self.worker.give(move |cancel| Done::Opened(Box::new(Opening::at(&read, line, cancel))));
            Ground::Text(Box::new(job))
        });
        Ok(())
    }

    /// Returns whether the worker has brought anything.
    pub fn poll(&mut self) -> bool {
        match (self.worker.take(!self.is_hurried), &mut self.view.filling) {
            (Some(Done::Opened(opening)), _) => self.view.opening = Some(opening.into()),
            (Some(Done::Tried(trial)), Some(filling)) => (filling.trial, filling.is_tried) = (Some(trial.into()), true),
            _ => return false,
        }
        true
    }

    /// Gives what is to go into the program or the input line.
    pub fn follow(&mut self, state: &State) -> Option<Written> {
        if self.view.ground.as_ref().is_some_and(|ground| !ground.holds(state)) {
            self.close();
        }
        let view = &mut self.view;
        view.is_in_view = view.ground.as_ref().is_some_and(|ground| ground.mode() == state.mode);
        view.wants_to_write &= view.is_in_view;
        if let Some(trial) = view.filling.as_ref().filter(|it| it.is_tried).and_then(|it| it.trial.clone())
            && std::mem::take(&mut view.wants_to_write)
            && let Ok(written) = &trial.outcome
        {
            self.close();
            return Some(written.clone());
        }
        self.written.take()
    }
}

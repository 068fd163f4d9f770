//! Hands the requests of the editor and the library to their threads, and takes in what comes of them.

use std::sync::Arc;

use pult_model::bus::Mode;
use pult_model::diagnostics::Topic;
use pult_model::edit::{EditorRequest, LibraryRequest};

use super::{Check, Controller, DiskWork, Effect};
use crate::desk::{Sketch, require_unused};
use crate::machine::planning_setup;
use crate::program::{Checked, Entry, Program};
use crate::storage::{Consequence, DeskWork, Outcome};

const MOST_SKETCHES: usize = 64;

pub enum DeskEffect {
    Work(DeskWork),
    /// Supersedes any check of the editor that is under way.
    Check(Box<Check>),
    Sketch(Vec<Entry>, Box<pult_nc::Setup>),
}

pub enum DeskDone {
    Worked(Outcome),
    Checked(Arc<Program>, Box<Checked>),
    Sketched(Vec<Sketch>),
}

impl Controller {
    pub(super) fn on_editor(&mut self, request: EditorRequest) {
        self.hand_over(match request {
            EditorRequest::Open(path) => {
                DeskWork::Open { path, selected: self.state.program.clone(), consequence: Some(Consequence::Opened) }
            }
            _ => DeskWork::Editor(request, self.state.running_program().cloned()),
        });
    }

    pub(super) fn on_library(&mut self, request: LibraryRequest) {
        let LibraryRequest::Sketch(names) = request else {
            return self.hand_over(DeskWork::Library(request, self.state.running_program().cloned()));
        };
        let wanted = self.state.library.iter().filter(|entry| names.contains(&entry.name));
        let entries = wanted.take(MOST_SKETCHES / 2).cloned().collect();
        let setup = planning_setup(&self.state.profile, &self.state.tables, pult_nc::Library::default()).0;
        self.effects.push(Effect::Desk(DeskEffect::Sketch(entries, Box::new(setup))));
    }

    /// The mode key opens the selected program, unless the operator is at work on another.
    pub(super) fn enter_editor(&mut self) {
        let (state, editing) = (&self.state, self.state.desk.editing.as_ref());
        let own = editing.filter(|it| it.is_unsaved || state.running_program().is_some() || state.program.is_none());
        if let Some(program) = own.map(|editing| &editing.program).or(state.program.as_ref()) {
            self.hand_over(DeskWork::Open {
                path: program.path.clone(),
                selected: state.program.clone(),
                consequence: None,
            });
        }
    }

    pub(super) fn hand_over(&mut self, work: DeskWork) {
        self.state.desk.pending += 1;
        self.effects.push(Effect::Desk(DeskEffect::Work(work)));
    }

    pub(super) fn on_desk_done(&mut self, done: DeskDone) {
        let desk = &mut self.state.desk;
        match done {
            DeskDone::Worked(outcome) => self.on_outcome(outcome),
            DeskDone::Checked(program, checked) => {
                if desk.editing.as_ref().is_some_and(|editing| editing.program == program) {
                    (desk.checked, desk.checking) = (Some(Arc::from(checked)), false);
                }
            }
            DeskDone::Sketched(sketches) => {
                desk.sketches.retain(|old| sketches.iter().all(|new| new.of.name != old.of.name));
                desk.sketches.splice(0..0, sketches.into_iter().map(Arc::new));
                desk.sketches.truncate(MOST_SKETCHES);
            }
        }
    }

    fn on_outcome(&mut self, Outcome { editing, teaching, told, consequence }: Outcome) {
        self.state.teaching = teaching;
        let (before, desk) = (self.state.desk.editing.clone(), &mut self.state.desk);
        (desk.editing, desk.pending) = (editing.clone(), desk.pending.saturating_sub(1));
        if before.as_ref().map(|it| &it.identity) != editing.as_ref().map(|it| &it.identity) {
            desk.checked = None;
        }
        let is_new = |program: &Arc<Program>| before.as_ref().is_none_or(|before| before.program != *program);
        if let Some(program) = editing.map(|editing| editing.program.clone()).filter(is_new) {
            desk.checking = true;
            let setup = planning_setup(&self.state.profile, &self.state.tables, program.library.clone()).0;
            self.effects.push(Effect::Desk(DeskEffect::Check(Box::new(Check { program, setup, provisional: true }))));
        }
        if self.state.desk.pending == 0 {
            self.effects.push(Effect::Desk(DeskEffect::Work(DeskWork::KeepDraft)));
        }
        if let Some(consequence) = consequence {
            self.follow(consequence);
        }
        if let Some(problem) = told {
            self.show_refusal(problem);
        }
    }

    /// The selected program must be what its file now holds, under the name that it now has.
    fn follow(&mut self, consequence: Consequence) {
        let selected = self.state.program.clone().filter(|_| self.state.running_program().is_none());
        let using = |file: &std::path::Path| selected.as_ref().filter(|it| require_unused(Some(it), file).is_err());
        match consequence {
            Consequence::Opened | Consequence::Made(_) => {
                if let (Consequence::Made(path), Ok(())) = (consequence, self.state.is_between_programs()) {
                    self.select(path, None);
                }
                // The operator may have gone on to another mode meanwhile.
                if self.state.mode == Mode::Programs {
                    self.state.mode = Mode::Edit;
                }
            }
            Consequence::Written(file, changes) => {
                changes.into_iter().for_each(|change| self.record(Topic::Action, change));
                using(&file).into_iter().for_each(|program| self.select(program.path.clone(), Some(program.dialect)));
            }
            Consequence::Arrived { file, noted, is_unasked } => {
                self.on_arrived(noted.first().cloned(), is_unasked);
                return self.follow(Consequence::Written(file, noted));
            }
            Consequence::Moved { from, to } => match using(&from).map(|it| (it, it.identity.strip_prefix(&from), to)) {
                Some((_, Ok(rest), Some(to))) => self.select(to.join(rest).components().collect(), None),
                Some((_, Ok(_), None)) => self.deselect(),
                Some((program, Err(_), _)) => self.select(program.path.clone(), Some(program.dialect)),
                None => {}
            },
            Consequence::Reopened(told) => self.tell_in_turn(told),
            Consequence::Taught(path, dialect) => self.offer_replay(path, dialect),
            Consequence::Added => {}
        }
        self.effects.push(Effect::Disk(DiskWork::List));
    }

    pub(super) fn deselect(&mut self) {
        (self.state.program, self.state.checked, self.checked_program) = (None, None, None);
        self.drop_interruption();
        self.rewind();
        self.save_recent();
    }
}

//! Follows the finger in the lists and the editor's text.

use pult_model::bus::Mode;
use pult_model::search::Query;
use pult_ui::ListName;
use slint::ComponentHandle;

use super::Presenter;
use crate::panel::dialog::Dialog;
use crate::panel::search;

impl Presenter {
    pub fn scrolled(&mut self, list: ListName, first: i32) {
        let first = usize::try_from(first).unwrap_or(0);
        match list {
            ListName::Listing if self.state.mode == Mode::Manual => self.lesson.first_line = first,
            ListName::Listing => self.auto.scroll_listing(first),
            ListName::Problems => self.auto.first_problem = first,
            ListName::History => self.mdi.first_in_history = first,
            ListName::Offsets => self.offsets.scroll(first, &self.state),
            ListName::Library => self.programs.first = first,
            ListName::Load => self.auto.load.first = first,
            ListName::Editor => self.editor.first = first,
            ListName::Diagnostics => self.diagnostics.first = first,
        }
    }

    pub fn chosen(&mut self, list: ListName, index: i32) {
        let (index, state) = (usize::try_from(index).unwrap_or(0), self.state.clone());
        self.notice = None;
        match list {
            ListName::Listing if state.mode == Mode::Search => {
                self.send(search::find(Query::Line(index as u32 + 1), &state))
            }
            ListName::Listing if state.mode == Mode::Manual => self.lesson.choose(index),
            ListName::Listing | ListName::Editor => {}
            ListName::Problems => {
                self.dialog = self.auto.choose_problem(index, &state).map(Dialog::Message);
            }
            ListName::History => {
                if let Some(recalled) = state.history.get(index) {
                    self.edit(|line| line.clone_from(recalled));
                }
            }
            ListName::Offsets => {
                let column = self.window.global::<pult_ui::Offsets>().get_touched_column();
                if let Some(request) = self.offsets.choose(index, column, &state) {
                    self.send(request);
                }
            }
            ListName::Diagnostics => {
                let key = self.diagnostics.choose(index, &state, &self.words);
                self.work_unless_refused(key);
            }
            ListName::Load => self.work_unless_refused(self.auto.load.choose(index, &state)),
            ListName::Library => self.programs.choose(index, &state).into_iter().for_each(|request| self.send(request)),
        }
    }

    pub fn pointed(&mut self, row: i32, column: i32) {
        let whole = |number| usize::try_from(number).unwrap_or(0);
        self.editor.point(whole(row), whole(column)).into_iter().for_each(|request| self.send(request));
    }
}

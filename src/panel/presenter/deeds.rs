//! Carries out what a key does.

use std::rc::Rc;

use pult_core::State;
use pult_model::Problem;
use pult_model::bus::{Mode, Request};
use pult_model::problem::screen;
use pult_ui::DialogKind;

use super::Presenter;
use crate::language::{Language, Words};
use crate::panel::dialog::Dialog;
use crate::panel::editor::EditorDeed;
use crate::panel::keys::{Deed, Key};
use crate::panel::offsets::OffsetsPage;

impl Presenter {
    pub(super) fn work(&mut self, key: Key) {
        self.notice = None;
        if let Some(outcome) = self.dialog.is_none().then(|| self.forms.work(&key.deed, &self.state)).flatten() {
            return outcome.unwrap_or_else(|problem| self.notify(problem));
        }
        match key.deed {
            Deed::Forms(_) => {}
            // It may have been touched in place of Enter.
            Deed::Send(Request::Start) if self.dialog.as_ref().is_some_and(Dialog::asks) => {
                self.notify(screen::dialog_open())
            }
            Deed::Send(request) => {
                if matches!(
                    request,
                    Request::SetMode(_)
                        | Request::Start
                        | Request::Reset
                        | Request::SetInputDialect(_)
                        | Request::SetBlank(_)
                ) {
                    self.dialog = None;
                }
                if request == Request::SetMode(Mode::Programs) {
                    self.send(Request::ListPrograms);
                }
                self.send(request);
            }
            Deed::Open(dialog) => {
                self.send(Request::Disarm);
                self.dialog = Some(dialog);
            }
            Deed::Type(letter) => self.type_letter(letter),
            Deed::Shift => self.mdi.is_shifted ^= true,
            Deed::Editor(deed) => self.work_in_editor(deed),
            Deed::Library(deed) => self.programs.work(deed).into_iter().for_each(|request| self.send(request)),
            Deed::SwitchKeyboard(keyboard) => self.letters = keyboard,
            Deed::Erase => self.edit(|line| _ = line.pop()),
            Deed::Enter => match self.dialog {
                Some(ref dialog) if matches!(dialog.kind(), DialogKind::Number | DialogKind::Text) => {
                    self.answer_dialog()
                }
                None if self.state.mode == Mode::Mdi => self.send(Request::CheckManualInput),
                None if self.state.mode == Mode::Edit => self.work_in_editor(EditorDeed::Enter(self.editor.entry())),
                None if self.state.mode == Mode::Offsets => self.work_offsets(OffsetsPage::enter),
                _ => {}
            },
            Deed::ChooseAxis(axis) => self.dialog.iter_mut().for_each(|dialog| dialog.choose_axis(axis, &self.state)),
            Deed::Confirm => self.answer_dialog(),
            Deed::CloseDialog => self.dialog = None,
            Deed::Offsets(act) => {
                let language = self.words.language();
                self.work_offsets(|page, state| page.act(act, state, language));
            }
            Deed::Diagnostics(page) => self.diagnostics = *page,
            Deed::SaveProfile => self.work(crate::panel::diagnostics::save_profile(&self.state, &self.words)),
            Deed::ToggleLesson => self.lesson.is_put_aside ^= true,
            Deed::NextSheet => self.sheet.turn(&self.state),
            Deed::SingleCycle => {
                self.wants_cycle = true;
                self.send(Request::SetMode(Mode::Mdi));
            }
            Deed::ToggleReport => self.auto.shows_report ^= true,
            Deed::Show(view) => self.auto.open(view, &self.state),
            Deed::Part(page) => self.auto.part = page,
            Deed::Load(page) => self.auto.load = page,
            Deed::NextLanguage => {
                let language = Language::ALL[(self.words.language() as usize + 1) % Language::ALL.len()];
                self.words = Rc::new(Words::new(language, Some(&self.data)));
                self.publish_words();
                self.send(Request::SetLanguage(language.code().to_owned()));
            }
            Deed::NextTheme => {
                self.theme = self.themes.after(&self.theme.name).clone();
                self.send(Request::SetTheme(self.theme.name.clone()));
            }
        }
    }

    pub(super) fn work_in_editor(&mut self, deed: EditorDeed) {
        match self.editor.work(deed, &self.state) {
            Ok(request) => self.send(request),
            Err(problem) => self.notify(problem),
        }
    }

    fn work_offsets(&mut self, work: impl FnOnce(&mut OffsetsPage, &State) -> Result<Option<Request>, Problem>) {
        match work(&mut self.offsets, &self.state) {
            Ok(request) => request.into_iter().for_each(|request| self.send(request)),
            Err(problem) => self.notify(problem),
        }
    }

    fn type_letter(&mut self, letter: char) {
        let typed = match &mut self.dialog {
            Some(dialog) => dialog.type_letter(letter, &self.state),
            None if self.state.mode == Mode::Mdi => {
                self.mdi.type_letter(letter, &self.state, self.words.language()).map(|()| self.send_line())
            }
            None if self.state.mode == Mode::Edit => self
                .editor
                .type_letter(letter, &self.state, self.words.language())
                .map(|()| self.send(self.editor.trial())),
            None if self.state.mode == Mode::Offsets => self.offsets.type_letter(letter),
            None => Ok(()),
        };
        if let Err(problem) = typed {
            self.notify(problem);
        }
    }

    /// Changes the input line that is in view, if there is one.
    pub(super) fn edit(&mut self, change: impl FnOnce(&mut String)) {
        match &mut self.dialog {
            Some(dialog) => _ = dialog.typed().map(change),
            None if self.forms.view.is_open() => self.forms.retype(change),
            None if self.state.mode == Mode::Mdi => {
                change(&mut self.mdi.line);
                self.send_line();
            }
            None if self.state.mode == Mode::Edit => {
                change(&mut self.editor.line);
                self.send(self.editor.trial());
            }
            None if self.state.mode == Mode::Offsets => _ = self.offsets.typed().map(change),
            None => {}
        }
    }

    /// The dialog stays open for a correction while the core would refuse its answer.
    fn answer_dialog(&mut self) {
        let Some(dialog) = &mut self.dialog else { return };
        if let Dialog::Console(step) = dialog {
            return match step.errand(&self.state) {
                Ok(errand) => (self.errand, self.dialog) = (errand, None),
                Err(problem) => self.notify(problem),
            };
        }
        let accepted = |requests: Vec<Request>| {
            requests.iter().find_map(|request| self.state.refusal(request)).map_or(Ok(requests), Err)
        };
        match dialog.requests(&self.state).and_then(accepted) {
            Ok(requests) if requests.is_empty() => {}
            Ok(requests) => {
                requests.iter().for_each(|request| self.editor.note(request));
                requests.into_iter().for_each(|request| self.send(request));
                self.dialog = None;
            }
            Err(problem) => self.notify(problem),
        }
    }
}

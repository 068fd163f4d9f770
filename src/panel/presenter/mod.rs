//! Joins the pages: keeps what only the screen knows, follows the finger, and shows the result.

mod deeds;
mod lists;
mod picture;

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use pult_core::{Activity, Bus, Job, LinkState, Options, State};
use pult_model::Problem;
use pult_model::bus::{Action, Mode, Request};
use pult_ui::{Catalogue, DialogKind, Dialogue, Frame, Keys, Pad, PanelWindow, Tone, Touch};
use slint::platform::Key as Code;
use slint::{ComponentHandle, SharedString};

use super::auto::AutoPage;
use super::diagnostics::DiagnosticsPage;
use super::dialog::{Console, Dialog};
use super::drawing::Easel;
use super::editor::{self, EditorDeed, EditorPage};
use super::fingers::Shield;
use super::fonts::visible;
use super::forms::{FormsPage, FormsView, Written};
use super::keyboard::{Keyboard, Question};
use super::keys::{Deed, Key, Looks, Moment, Sight};
use super::manual::LessonPage;
use super::mdi::MdiPage;
use super::notice::Notice;
use super::offsets::OffsetsPage;
use super::programs::{Browser, ProgramsPage};
use super::rest::Rest;
use super::system::Errand;
use super::{frame, manual, readout, search};
use crate::language::{Language, Words};
use crate::theme::{Theme, Themes};

pub struct Presenter {
    window: PanelWindow,
    bus: Bus,
    data: PathBuf,
    state: Arc<State>,
    words: Rc<Words>,
    themes: Themes,
    theme: Theme,
    looks: Rc<RefCell<Looks>>,
    notice: Option<Notice>,
    /// The key under the finger, as it was when the finger came down.
    pressed: Option<Key>,
    circumstances: Circumstances,
    /// The circumstances have changed under a finger, and the driver has not been told yet.
    touch_is_void: bool,
    /// Since the last poll.
    has_shown_news: bool,
    dialog: Option<Dialog>,
    auto: AutoPage,
    lesson: LessonPage,
    sheet: manual::Sheet,
    /// The cycle dialogues are to open once manual input is in view.
    wants_cycle: bool,
    mdi: MdiPage,
    letters: Keyboard,
    editor: EditorPage,
    forms: FormsPage,
    offsets: OffsetsPage,
    programs: ProgramsPage,
    diagnostics: DiagnosticsPage,
    easel: Easel,
    rest: Rest,
    pub is_kiosk: bool,
    pub spares_processor: bool,
    has_sat_out: bool,
    /// For the driver to carry out.
    pub errand: Option<Errand>,
}

/// What gives a touch its meaning. When any of it changes, the touch is void.
#[derive(PartialEq)]
struct Circumstances {
    mode: Mode,
    dialog: Option<DialogKind>,
    step: Option<f64>,
    wheel_jogs: bool,
    armed: Option<Action>,
    stages_done: Option<usize>,
    is_sound: bool,
    pad: Pad,
    shows_lesson: bool,
}

impl Circumstances {
    fn of(state: &State, dialog: Option<&Dialog>, pad: Pad, lesson: &LessonPage) -> Self {
        let is_sound = state.alarm.is_none() && matches!(state.link, LinkState::Up { .. });
        Self {
            mode: state.mode,
            dialog: dialog.map(Dialog::kind),
            step: state.jog_step,
            wheel_jogs: state.wheel.jogs,
            armed: state.armed,
            stages_done: state.pointer.stages_done,
            is_sound,
            pad,
            shows_lesson: lesson.is_shown(state),
        }
    }
}

impl Presenter {
    pub fn new(window: PanelWindow, bus: Bus, options: &Options, language: Language) -> Self {
        let state = bus.state();
        let (themes, theme_problems) = Themes::load(&options.data);
        let sight = Sight {
            state: state.clone(),
            has_own_notice: false,
            shows_report: false,
            view: Default::default(),
            help: None,
            part: Default::default(),
            load: Default::default(),
            is_shifted: false,
            lesson: LessonPage::default(),
            sheet: Default::default(),
            keyboard: Keyboard::default(),
            editor: EditorPage::default(),
            forms: FormsView::default(),
            library: Browser::default(),
            offsets: OffsetsPage::default(),
            diagnostics: DiagnosticsPage::default(),
            is_kiosk: false,
            has_dialog: false,
            dialog_axis: None,
        };
        let looks = Rc::new(RefCell::new(Looks::new(sight)));
        let shared_looks = looks.clone();
        window.global::<Keys>().on_look(move |_, name| shared_looks.borrow_mut().get(name));
        let folder = pult_core::library_folder(&options.data);
        let mut presenter = Self {
            window,
            bus,
            data: options.data.clone(),
            words: Rc::new(Words::new(language, Some(&options.data))),
            theme: themes.get(state.settings.theme.as_deref()).clone(),
            themes,
            looks,
            notice: theme_problems.into_iter().next().map(Notice::new),
            pressed: None,
            circumstances: Circumstances::of(&state, None, Pad::Away, &LessonPage::default()),
            touch_is_void: false,
            has_shown_news: false,
            dialog: None,
            auto: AutoPage::default(),
            lesson: LessonPage::default(),
            sheet: Default::default(),
            wants_cycle: false,
            mdi: MdiPage::default(),
            letters: Keyboard::default(),
            editor: EditorPage::default(),
            forms: FormsPage::default(),
            programs: ProgramsPage::new(folder),
            offsets: OffsetsPage::new(&options.data),
            diagnostics: DiagnosticsPage::default(),
            easel: Easel::default(),
            rest: Rest::default(),
            is_kiosk: false,
            spares_processor: false,
            has_sat_out: false,
            errand: None,
            state,
        };
        presenter.publish_words();
        presenter.show();
        presenter
    }

    /// Returns whether anything has changed, and whether the touch in progress must be cancelled.
    pub fn poll(&mut self) -> (bool, bool) {
        let has_news = (!self.sits_out() && self.catch_up())
            | std::mem::take(&mut self.has_shown_news)
            | self.auto.poll(&self.state)
            | self.notice.take_if(|it| it.has_had_its_time(&self.state)).is_some();
        self.bus.note_screen(self.dialog.as_ref().is_some_and(Dialog::asks));
        let has_news = has_news | self.forms.poll() | self.poll_console();
        if has_news {
            self.show();
        }
        (has_news, std::mem::take(&mut self.touch_is_void))
    }

    /// While a program only runs on, its figures are shown at every other poll: nobody reads them faster.
    fn sits_out(&mut self) -> bool {
        let runs = |state: &State| state.activity == Activity::Running(Job::Program);
        self.has_sat_out = self.spares_processor && !self.has_sat_out && runs(&self.state) && runs(&self.bus.state());
        self.has_sat_out
    }

    pub fn show_news(&mut self) {
        self.has_shown_news |= self.catch_up();
        if self.has_shown_news {
            self.show();
        }
    }

    fn poll_console(&mut self) -> bool {
        let Some(Dialog::Console(step)) = &mut self.dialog else { return false };
        step.poll(&self.state).unwrap_or_else(|| self.dialog.take().is_some())
    }

    /// Call once a poll.
    pub fn shield(&mut self, was_touched: bool) -> Shield {
        match self.dialog {
            _ if self.rest.poll(&self.state, was_touched, self.is_kiosk) => Shield::Whole,
            Some(Dialog::Console(Console::Cleaning(_))) => Shield::StopKeysOnly,
            _ => Shield::None,
        }
    }

    /// Takes the core's latest state. Returns whether it is new.
    pub fn catch_up(&mut self) -> bool {
        let state = self.bus.state();
        if Arc::ptr_eq(&state, &self.state) {
            return false;
        }
        if state.mode != self.state.mode {
            self.dialog = None;
            self.sheet = Default::default();
            self.offsets.leave();
        }
        // An old refusal must not hide what the next Start will do.
        if state.activity != self.state.activity || (state.notice.is_some() && state.notice != self.state.notice) {
            self.notice = None;
        }
        if state.groove_questions != self.state.groove_questions {
            self.dialog = Some(Dialog::Question(Question::consent("groove-question", "", Request::AcceptGroove)));
        }
        let is_restored = state.backups.restores != self.state.backups.restores;
        self.state = state;
        if is_restored {
            self.follow_restored_settings();
        }
        if self.state.mode != Mode::Manual && std::mem::take(&mut self.wants_cycle) && self.state.mode == Mode::Mdi {
            self.work(Key::doing(Deed::Forms(super::forms::Act::Open)));
        }
        // Told again, in case a letter was typed after Start: the core must hold what the line shows.
        if self.mdi.follow(&self.state) {
            self.send_line();
        }
        self.void_stale_touch();
        true
    }

    fn follow_restored_settings(&mut self) {
        let settings = &self.state.settings;
        let language = settings.language.as_deref().and_then(Language::from_code).unwrap_or(self.words.language());
        self.words = Rc::new(Words::new(language, Some(&self.data)));
        self.themes = Themes::load(&self.data).0;
        self.theme = self.themes.get(settings.theme.as_deref()).clone();
        self.publish_words();
    }

    pub fn show(&mut self) {
        if let Some(question) = self.editor.follow(&self.state, &self.words).filter(|_| self.state.mode == Mode::Edit) {
            self.dialog = Some(Dialog::Question(question));
        }
        match self.forms.follow(&self.state) {
            Some(Written::Change(change)) => self.work_in_editor(EditorDeed::Put(change)),
            Some(Written::Input(line)) => {
                self.mdi.line = line;
                self.send_line();
                if !self.mdi.line.is_empty() {
                    self.send(Request::CheckManualInput);
                }
            }
            None => {}
        }
        self.void_stale_touch();
        self.auto.follow(&self.state);
        self.lesson.follow(&self.state);
        self.diagnostics.follow(&self.state, &self.words, &self.data).into_iter().for_each(|it| self.send(it));
        let (window, state, words) = (&self.window, &*self.state, &*self.words);
        let frame = window.global::<Frame>();
        window.global::<pult_ui::Theme>().set_colours(self.theme.colours.clone());
        frame::show(&frame, state, words);
        readout::show(&frame, state, words);
        let message = self.message();
        let told = message.as_ref().map(|problem| visible(&frame::tell(problem, words)));
        frame.set_message(told.unwrap_or_default());
        frame.set_message_tone(message.as_ref().map_or(Tone::Quiet, frame::tone_of));
        match state.mode {
            Mode::Auto => {
                self.auto.show(&window.global(), state, words);
                self.auto.show_view(&window.global(), state, words);
            }
            Mode::Manual => {
                manual::show(&window.global(), state, words);
                self.lesson.show(&window.global(), state);
                self.sheet.show(&window.global(), state, words);
            }
            Mode::Mdi => self.mdi.show(&window.global(), state, words),
            Mode::Search => {
                self.auto.show(&window.global(), state, words);
                search::show(&window.global(), state, words);
            }
            Mode::Offsets => self.offsets.show(&window.global(), state, words),
            Mode::Programs => {
                self.auto.show(&window.global(), state, words);
                let sketches = self.programs.show(&window.global(), state, words);
                sketches.into_iter().for_each(|request| self.send(request));
            }
            Mode::Edit => self.editor.show(&window.global(), state, words),
            Mode::Diagnostics => self.diagnostics.show(&window.global(), state, words),
        }
        self.forms.show(&window.global(), words, &self.theme.colours);
        self.letters.show(&window.global(), words);
        window.global::<Dialogue>().set_kind(self.dialog.as_ref().map_or(DialogKind::None, Dialog::kind));
        if let Some(dialog) = &self.dialog {
            dialog.show(&window.global(), state, words);
        }
        if self.looks.borrow_mut().update(self.sight()) {
            let keys = window.global::<Keys>();
            keys.set_revision(keys.get_revision().wrapping_add(1));
        }
    }

    pub fn touched(&mut self, name: SharedString, touch: Touch) {
        match touch {
            Touch::Down => {
                self.end_touch();
                self.touch_is_void = false;
                self.pressed = Key::named(&name, &self.sight());
                if let Some(key) = self.pressed.clone().filter(|key| key.moment != Moment::Lifted) {
                    self.work(key);
                }
            }
            Touch::Held => match &self.pressed {
                Some(Key { moment: Moment::WhileHeld, .. }) => self.send(Request::JogRenew),
                Some(Key { deed: Deed::Erase, .. }) => self.edit(String::clear),
                _ => {}
            },
            Touch::Lifted => {
                let key = self.end_touch().filter(|key| key.moment == Moment::Lifted);
                self.work_unless_refused(key);
            }
            Touch::Lost => drop(self.end_touch()),
        }
    }

    /// A keyboard types and stops. It never starts anything.
    pub fn keyboard(&mut self, text: SharedString) {
        let Ok(letter) = text.parse::<char>() else { return };
        let is = |key: Code| letter == char::from(key);
        // Slint gives the keys that are not letters codes of private use.
        let is_letter = !letter.is_control() && !('\u{E000}'..='\u{F8FF}').contains(&letter);
        if is(Code::Escape) && self.state.activity != Activity::Idle {
            self.send(Request::FeedHold);
        }
        let deed = match letter {
            _ if is(Code::Escape) => Deed::CloseDialog,
            _ if is(Code::Return) => Deed::Enter,
            _ if is(Code::Backspace) => Deed::Erase,
            _ if is_letter => Deed::Type(letter),
            _ => return,
        };
        self.work(Key::doing(deed));
    }

    pub fn open_lamps(&mut self) {
        self.dialog = Some(Dialog::Lamps);
    }

    pub fn open_message(&mut self) {
        if let Some(problem) = self.message() {
            self.dialog = Some(Dialog::Message(problem));
        }
    }

    /// A key that was dimmed when touched must not act because the machine has since become ready.
    fn work_unless_refused(&mut self, key: Option<Key>) {
        match key {
            Some(Key { refusal: Some(refusal), .. }) => self.notify(refusal),
            key => key.into_iter().for_each(|key| self.work(key)),
        }
    }

    fn end_touch(&mut self) -> Option<Key> {
        let key = self.pressed.take()?;
        if key.moment == Moment::WhileHeld {
            self.send(Request::JogRelease);
        }
        Some(key)
    }

    // A key that has left the screen never reports the end of its touch.
    fn void_stale_touch(&mut self) {
        let now = Circumstances::of(&self.state, self.dialog.as_ref(), self.editor.pad(), &self.lesson);
        if std::mem::replace(&mut self.circumstances, now) != self.circumstances {
            self.touch_is_void |= self.end_touch().is_some();
        }
    }

    fn message(&self) -> Option<Problem> {
        let own = self.notice.as_ref().map(|notice| notice.problem.clone()).filter(|_| self.state.alarm.is_none());
        let of_page = match self.state.mode {
            // What the core has to tell, and what the next Start will do, come first.
            _ if self.state.alarm.is_some() || self.state.notice.is_some() || self.state.pause().is_some() => None,
            Mode::Edit if !self.forms.view.is_open() => editor::problem_to_tell(&self.state).cloned(),
            Mode::Programs => self.programs.browser.prompt(&self.state),
            _ => None,
        };
        let mut problem = own.or(of_page).or_else(|| self.state.message())?;
        // The input line marks the column itself, and its line number would pass for one of the program.
        problem.place.take_if(|_| self.state.mode == Mode::Mdi && problem.file.is_none());
        Some(problem)
    }

    fn notify(&mut self, problem: Problem) {
        self.notice = Some(Notice::new(problem));
    }

    fn sight(&self) -> Sight {
        Sight {
            state: self.state.clone(),
            has_own_notice: self.notice.is_some(),
            shows_report: self.auto.shows_report,
            view: self.auto.view,
            help: if let Some(Dialog::Help(id)) = self.dialog { Some(id) } else { None },
            part: self.auto.part,
            load: self.auto.load,
            is_shifted: self.mdi.is_shifted,
            lesson: self.lesson,
            sheet: self.sheet,
            keyboard: self.letters,
            editor: self.editor.clone(),
            forms: self.forms.view.clone(),
            library: self.programs.browser.clone(),
            offsets: self.offsets.clone(),
            diagnostics: self.diagnostics.clone(),
            is_kiosk: self.is_kiosk,
            has_dialog: self.dialog.is_some(),
            dialog_axis: self.dialog.as_ref().and_then(Dialog::axis),
        }
    }

    fn publish_words(&self) {
        let (catalogue, words) = (self.window.global::<Catalogue>(), self.words.clone());
        catalogue.on_look_up(move |_, key| visible(&words.text(&key)));
        catalogue.set_revision(catalogue.get_revision().wrapping_add(1));
    }

    fn send_line(&self) {
        self.send(Request::ManualInput(self.mdi.line.clone()));
    }

    /// The answer is not awaited: a refusal shows in the state's message.
    fn send(&self, request: Request) {
        drop(self.bus.send(request));
    }
}

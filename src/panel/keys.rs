//! What a key does and how it looks. Each page names its own keys; the core says which are refused.

use std::collections::HashMap;
use std::sync::Arc;

use pult_core::State;
use pult_model::bus::{Mode, Request};
use pult_model::{Axis, Problem};
use pult_ui::Look;
use slint::SharedString;

use super::diagnostics::{self, DiagnosticsPage};
use super::dialog::Dialog;
use super::editor::{self, EditorDeed, EditorPage};
use super::forms::{self, FormsView};
use super::keyboard::{self, Keyboard};
use super::offsets::{self, OffsetsPage};
use super::programs::{Browser, LibraryDeed};
use super::{auto, dialog, frame, manual, mdi, programs, search};

/// All that the keys depend on.
#[derive(Clone)]
pub struct Sight {
    pub state: Arc<State>,
    pub has_own_notice: bool,
    pub shows_report: bool,
    pub view: pult_ui::WorkView,
    /// The section of the guide that is open.
    pub help: Option<&'static str>,
    pub part: auto::PartPage,
    pub load: auto::LoadPage,
    pub is_shifted: bool,
    pub lesson: manual::LessonPage,
    pub sheet: manual::Sheet,
    pub keyboard: Keyboard,
    pub editor: EditorPage,
    pub forms: FormsView,
    pub library: Browser,
    pub offsets: OffsetsPage,
    pub diagnostics: DiagnosticsPage,
    pub is_kiosk: bool,
    pub has_dialog: bool,
    pub dialog_axis: Option<Axis>,
}

#[derive(Clone, Debug)]
pub enum Deed {
    Send(Request),
    Open(Dialog),
    Type(char),
    Shift,
    SwitchKeyboard(Keyboard),
    Editor(EditorDeed),
    Forms(forms::Act),
    Library(LibraryDeed),
    Erase,
    Enter,
    ChooseAxis(Axis),
    Confirm,
    CloseDialog,
    Offsets(offsets::Act),
    /// The page as it is to become.
    Diagnostics(Box<DiagnosticsPage>),
    SaveProfile,
    ToggleReport,
    Show(pult_ui::WorkView),
    /// These two are the page as it is to become.
    Part(auto::PartPage),
    Load(auto::LoadPage),
    /// Between the keys of teaching and the other keys of the manual mode.
    ToggleLesson,
    NextSheet,
    SingleCycle,
    NextLanguage,
    NextTheme,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    /// For what stops something.
    Down,
    /// A release inside the key, so that a touch can be taken back.
    Lifted,
    /// A continuous jog.
    WhileHeld,
}

#[derive(Clone, Debug)]
pub struct Key {
    pub deed: Deed,
    pub moment: Moment,
    pub lit: bool,
    pub refusal: Option<Problem>,
}

impl Key {
    pub fn named(name: &str, sight: &Sight) -> Option<Self> {
        let pages = [
            frame::key,
            auto::key,
            search::key,
            manual::key,
            mdi::key,
            keyboard::key,
            offsets::key,
            programs::key,
            diagnostics::key,
            dialog::key,
            forms::key,
        ];
        let elsewhere = || pages.into_iter().find_map(|key| key(name, sight));
        let elsewhere = || elsewhere().or_else(|| manual::own_key(name, &sight.state));
        // The editor shares some names with other pages.
        if sight.state.mode == Mode::Edit {
            editor::key(name, sight).or_else(elsewhere)
        } else {
            elsewhere().or_else(|| editor::key(name, sight))
        }
    }

    pub fn doing(deed: Deed) -> Self {
        Self { deed, moment: Moment::Lifted, lit: false, refusal: None }
    }

    pub fn sending(request: Request, state: &State) -> Self {
        let refusal = state.refusal(&request);
        Self::doing(Deed::Send(request)).unless(refusal)
    }

    pub fn unless(self, refusal: Option<Problem>) -> Self {
        Self { refusal: self.refusal.or(refusal), ..self }
    }

    pub fn lit(self, lit: bool) -> Self {
        Self { lit, ..self }
    }

    pub fn at(self, moment: Moment) -> Self {
        Self { moment, ..self }
    }
}

/// The looks that the screens have asked for, so that they are redrawn only when one changes.
pub struct Looks {
    sight: Sight,
    known: HashMap<SharedString, Look>,
}

impl Looks {
    pub fn new(sight: Sight) -> Self {
        Self { sight, known: HashMap::new() }
    }

    pub fn get(&mut self, name: SharedString) -> Look {
        self.known.entry(name).or_insert_with_key(|name| look(name, &self.sight)).clone()
    }

    /// Returns whether any look has changed.
    pub fn update(&mut self, sight: Sight) -> bool {
        let changed = self.known.iter().any(|(name, known)| look(name, &sight) != *known);
        if changed {
            self.known.clear();
        }
        self.sight = sight;
        changed
    }
}

fn look(name: &str, sight: &Sight) -> Look {
    let key = Key::named(name, sight);
    debug_assert!(key.is_some(), "no presenter knows the key {name}");
    key.map(|key| Look { enabled: key.refusal.is_none(), lit: key.lit }).unwrap_or_default()
}

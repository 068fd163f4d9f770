//! The panel: presenters that show the core's state on the Slint screens, and turn touches into requests.
//!
//! A driver, which is the real [`window`] or a scenario, feeds [`Fingers`] and calls [`Panel::poll`].

mod auto;
#[cfg(feature = "desktop")]
mod desktop;
mod diagnostics;
mod dialects;
mod dialog;
pub mod drawing;
mod editor;
mod fault;
mod fingers;
pub mod fonts;
mod forms;
mod frame;
pub(crate) mod keyboard;
pub(crate) mod keypad;
mod keys;
#[cfg(feature = "kms")]
mod kms;
mod lamps;
mod list;
mod manual;
mod mdi;
mod notice;
mod offsets;
mod presenter;
mod programs;
mod readout;
mod rest;
mod search;
mod soft;
mod symbols;
mod system;
mod window;

use std::cell::RefCell;
use std::rc::{Rc, Weak};
use std::time::Duration;

use pult_core::{Bus, Options};
use pult_ui::{Editor, Frame, Keys, Lists, PanelWindow, ToolPath, Work};
use slint::{ComponentHandle, PlatformError};

pub use self::fingers::{Finger, Fingers};
use self::presenter::Presenter;
pub use self::window::{explain, run};
use crate::language::Language;

pub struct Panel {
    pub window: PanelWindow,
    pub fingers: Rc<Fingers>,
    presenter: Rc<RefCell<Presenter>>,
}

/// The core mostly answers a touch long before the next poll.
fn await_answer(presenter: &Weak<RefCell<Presenter>>) {
    for delay in [2, 12].map(Duration::from_millis) {
        let presenter = presenter.clone();
        slint::Timer::single_shot(delay, move || {
            presenter.upgrade().into_iter().for_each(|it| it.borrow_mut().show_news())
        });
    }
}

impl Panel {
    /// How often [`Self::poll`] is to be called.
    pub const POLL: Duration = Duration::from_millis(40);

    pub fn new(bus: Bus, options: &Options, language: Language) -> Result<Self, PlatformError> {
        let window = PanelWindow::new()?;
        let presenter = Rc::new(RefCell::new(Presenter::new(window.clone_strong(), bus, options, language)));

        // The presenter holds the window, so the window must not hold the presenter.
        macro_rules! forward {
            ($global:ident . $callback:ident => $method:ident($($argument:ident),*)) => {{
                let presenter = Rc::downgrade(&presenter);
                window.global::<$global>().$callback(move |$($argument),*| {
                    await_answer(&presenter);
                    if let Some(presenter) = presenter.upgrade() {
                        let mut presenter = presenter.borrow_mut();
                        presenter.catch_up();
                        presenter.$method($($argument),*);
                        presenter.show();
                    }
                });
            }};
        }
        forward!(Keys.on_touched => touched(name, touch));
        forward!(Lists.on_scrolled => scrolled(list, first));
        forward!(Lists.on_chosen => chosen(list, index));
        forward!(ToolPath.on_touched => touched_path(x, y));
        forward!(ToolPath.on_dragged => dragged(right, down));
        forward!(ToolPath.on_zoomed => zoomed(x, y, times));
        forward!(Work.on_slid => slid(share));
        forward!(Editor.on_pointed => pointed(row, column));
        forward!(Frame.on_keyboard => keyboard(text));
        forward!(Frame.on_open_lamps => open_lamps());
        forward!(Frame.on_open_message => open_message());

        let panel = Self { fingers: Rc::new(Fingers::new(window.clone_strong())), window, presenter };
        panel.show_clock();
        Ok(panel)
    }

    /// Shows the latest state. Returns whether there was any news.
    pub fn poll(&self) -> bool {
        let (has_news, touch_is_void) = self.presenter.borrow_mut().poll();
        if touch_is_void {
            self.fingers.cancel();
        }
        let shield = self.presenter.borrow_mut().shield(self.fingers.was_touched.take());
        self.window.set_is_dim(shield == fingers::Shield::Whole);
        has_news | (self.fingers.shield.replace(shield) != shield)
    }

    /// For the real clock.
    pub fn spare_processor(&self) {
        self.presenter.borrow_mut().spares_processor = true;
    }

    pub fn show_clock(&self) {
        self.window.global::<Frame>().set_clock(chrono::Local::now().format("%H:%M").to_string().into());
    }

    /// Keeps the tool path up to date, and never waits for it.
    pub fn draw(&self) {
        self.presenter.borrow_mut().draw(false);
    }

    pub fn draw_and_wait(&self) {
        self.presenter.borrow_mut().draw(true);
    }
}

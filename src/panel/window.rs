//! The panel in a real window or straight on the display, on the real clock.

use std::cell::{Cell, OnceCell};
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use pult_core::{Bus, Live, Options, Shell};
use pult_model::Problem;
use pult_model::bus::Request;
use pult_model::problem::screen;
use pult_ui::PanelWindow;
use slint::{ComponentHandle, PlatformError, Timer, TimerMode};

use super::{Fingers, Panel, fault, fonts, system};
use crate::language::Language;

const SECOND: Duration = Duration::from_secs(1);

/// Runs until the window is closed or the process is told to end, and then stops the machine.
/// Call it before any thread is started.
pub fn run(options: &Options, language: Language, is_kiosk: bool) -> Result<(), Problem> {
    let display = Display::open();
    // A wrong file is the more likely mistake, so it is told first.
    let mut shell = Shell::open(options)?;
    shell.search_on(pult_core::system_ports);
    shell.look_for_sticks();
    let (display, bus) = (display?, shell.bus());
    let panel = Rc::new(Panel::new(shell.bus(), options, language).map_err(no_display)?);
    panel.presenter.borrow_mut().is_kiosk = is_kiosk;
    panel.spare_processor();
    // Before the machine, so that it is dropped after the stop and tells of it.
    let _telemetry = crate::telemetry::start(shell.bus(), &options.data, language);
    // The timer below finds the news, at a pace that the screen can keep.
    let machine = Rc::new(Live::start(shell, || ()));

    let (polled, was_dim) = (panel.clone(), Cell::new(None));
    let _polls = every(Panel::POLL, move || {
        polled.poll();
        polled.draw();
        run_errand(&polled, &bus);
        let is_dim = polled.window.get_is_dim();
        if is_kiosk && was_dim.replace(Some(is_dim)) != Some(is_dim) {
            system::dim_backlight(is_dim);
        }
    });
    let (timed, core) = (panel.clone(), Rc::downgrade(&machine));
    let _seconds = every(SECOND, move || {
        timed.show_clock();
        // This thread is the screen's, so both are alive.
        if core.upgrade().is_some_and(|core| core.has_ticked()) {
            system::feed_watchdog();
        }
    });
    display.run(&panel.fingers)
}

/// Shows why a console cannot start, until it is told to try again. Call it before any thread is started.
pub fn explain(problem: &Problem, data: &Path) -> Result<(), Problem> {
    Display::open()?.explain(problem, data)
}

fn run_errand(panel: &Panel, bus: &Bus) {
    let Some(errand) = panel.presenter.borrow_mut().errand.take() else { return };
    let bus = bus.clone();
    std::thread::spawn(move || errand.run().map(|told| drop(bus.send(Request::Warn(told)))));
}

fn every(period: Duration, work: impl FnMut() + 'static) -> Timer {
    let timer = Timer::default();
    timer.start(TimerMode::Repeated, period, work);
    timer
}

/// Before the reason comes a place in the window library's source.
fn no_display(error: PlatformError) -> Problem {
    screen::no_display(error.to_string().rsplit(": ").next().unwrap_or_default())
}

#[derive(Clone)]
struct Display {
    must_end: Arc<AtomicBool>,
    #[cfg(feature = "kms")]
    hook: Rc<super::kms::Hook>,
}

impl Display {
    /// Slint takes a display only once.
    fn open() -> Result<Self, Problem> {
        thread_local!(static OPENED: OnceCell<Result<Display, Problem>> = const { OnceCell::new() });
        OPENED.with(|opened| opened.get_or_init(Self::take).clone())
    }

    fn take() -> Result<Self, Problem> {
        let _own_fonts = fonts::hide_system_fonts();
        let selector = slint::BackendSelector::new();
        #[cfg(feature = "kms")]
        let hook = super::kms::Hook::new();
        #[cfg(feature = "kms")]
        let selector = selector.with_libinput_event_hook({
            let hook = hook.clone();
            move |event| hook.takes(event)
        });
        selector.select().map_err(no_display)?;
        let must_end = Arc::default();
        crate::signals::catch(&must_end);
        Ok(Self {
            must_end,
            #[cfg(feature = "kms")]
            hook,
        })
    }

    fn run(&self, fingers: &Rc<Fingers>) -> Result<(), Problem> {
        #[cfg(feature = "desktop")]
        super::desktop::filter_fingers(fingers);
        #[cfg(feature = "kms")]
        self.hook.fingers.replace(Rc::downgrade(fingers));
        let must_end = self.must_end.clone();
        let _watch = every(Panel::POLL, move || {
            if must_end.load(Ordering::Relaxed) {
                let _ = slint::quit_event_loop();
            }
        });
        fingers.window.run().map_err(no_display)
    }

    fn explain(&self, problem: &Problem, data: &Path) -> Result<(), Problem> {
        let window = PanelWindow::new().map_err(no_display)?;
        fault::show(&window, problem, data);
        let _seconds = every(SECOND, system::feed_watchdog);
        self.run(&Rc::new(Fingers::new(window)))
    }
}

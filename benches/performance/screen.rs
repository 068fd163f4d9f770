//! The real screens at 1280×800 on the software renderer, beside a core on its own thread and the real clock.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use pult::language::Language;
use pult::panel::{Finger, Panel, fonts};
use pult_core::{Activity, Bus, Live, Options, Shell, State};
use pult_model::bus::{Direction, Mode, Request};
use pult_model::edit::{Change, EditorRequest, Motion};
use pult_model::search::{Query, Search};
use pult_model::{Axis, Place};
use serialport::{SerialPort, TTYPort};
use slint::platform::software_renderer::{MinimalSoftwareWindow, PremultipliedRgbaColor, RepaintBufferType};
use slint::platform::{Platform, WindowAdapter};
use slint::{ComponentHandle, LogicalPosition, Model};

use crate::programs::{save, surface};
use crate::rig::{Driver, options};
use crate::{megabytes, milliseconds, spread};

const SIZE: (usize, usize) = (1280, 800);
const NAP: Duration = Duration::from_micros(200);

struct Glass(Rc<MinimalSoftwareWindow>);

impl Platform for Glass {
    fn create_window_adapter(&self) -> Result<Rc<dyn WindowAdapter>, slint::PlatformError> {
        Ok(self.0.clone())
    }
}

struct Screen {
    panel: Panel,
    glass: Rc<MinimalSoftwareWindow>,
    pixels: Vec<PremultipliedRgbaColor>,
    bus: Bus,
    next_poll: Instant,
    /// Each with the presenters' work for it.
    frames: Vec<Duration>,
    _core: Live,
}

impl Driver for Screen {
    fn bus(&self) -> &Bus {
        &self.bus
    }

    /// One turn of a window's event loop.
    fn step(&mut self) {
        let began = Instant::now();
        if began >= self.next_poll {
            self.next_poll = began + Panel::POLL;
            self.panel.poll();
            self.panel.draw();
        }
        slint::platform::update_timers_and_animations();
        if self.glass.draw_if_needed(|renderer| _ = renderer.render(&mut self.pixels, SIZE.0)) {
            self.frames.push(began.elapsed());
        } else {
            thread::sleep(NAP);
        }
    }
}

impl Screen {
    fn referenced(options: &Options) -> Self {
        let mut screen = Self::open(options);
        screen.reference();
        screen.pass(0.5);
        screen
    }

    /// Call it before any thread is started.
    fn open(options: &Options) -> Self {
        let (_fonts, glass) = (fonts::hide_system_fonts(), MinimalSoftwareWindow::new(RepaintBufferType::ReusedBuffer));
        slint::platform::set_platform(Box::new(Glass(glass.clone()))).unwrap();
        let shell = Shell::open(options).unwrap();
        let (bus, panel) = (shell.bus(), Panel::new(shell.bus(), options, Language::Ru).unwrap());
        glass.set_size(slint::PhysicalSize::new(SIZE.0 as u32, SIZE.1 as u32));
        panel.spare_processor();
        panel.window.show().unwrap();
        let (pixels, _core) = (vec![Default::default(); SIZE.0 * SIZE.1], Live::start(shell, || ()));
        Self { panel, glass, pixels, bus, next_poll: Instant::now(), frames: Vec::new(), _core }
    }

    fn pass(&mut self, seconds: f64) {
        let until = Instant::now() + Duration::from_secs_f64(seconds);
        self.until(|_| Instant::now() >= until);
    }

    fn place(&self, id: &str) -> LogicalPosition {
        pult::script::place_of(&self.panel.window, id).unwrap()
    }

    fn tap(&mut self, place: LogicalPosition) {
        self.panel.fingers.down(Finger::Mouse, place);
        self.panel.fingers.up(Finger::Mouse, place);
    }

    /// From the request until the core's answer, with the screen standing meanwhile.
    fn answer(&self, request: Request, is_answered: impl Fn(&State) -> bool) -> Duration {
        let (began, mut answer) = (Instant::now(), self.bus.send(request));
        while !is_answered(&self.bus.state()) {
            assert_eq!(answer.try_recv().unwrap_or(Ok(())), Ok(()));
            thread::sleep(NAP / 4);
        }
        began.elapsed()
    }

    fn open_in_editor(&mut self, path: &Path) {
        self.press(Request::Editor(EditorRequest::Open(path.into())));
    }
}

fn huge_files(data: &Path) -> [PathBuf; 2] {
    let text = surface(1000);
    ["a.nc", "b.nc"].map(|name| save(&data.join("programs"), name, &text))
}

fn scattered() -> impl Iterator<Item = u32> {
    (1..=40).map(|it| 10 + it * 618_034 % 999_983)
}

pub fn search_and_edit() {
    let data = tempfile::tempdir().unwrap();
    let mut screen = Screen::referenced(&options("mill", data.path()));
    let [path, _] = huge_files(data.path());
    screen.select(&path);
    screen.press(Request::SetMode(Mode::Search));
    screen.until(|state| !state.loading);
    let seek = |screen: &Screen, query, line| {
        let is_ready = |state: &State| state.pointer.line == Some(line) && state.pointer.ready().is_some();
        screen.answer(Request::Search(Search::Find(query, Direction::Plus)), is_ready)
    };
    println!("  a search at once after opening Search: {:.0} ms", milliseconds(seek(&screen, Query::Line(9), 9)));
    screen.pass(2.0);
    println!(
        "  a line, with its state and approach: {}",
        spread(scattered().map(|line| seek(&screen, Query::Line(line), line)).collect())
    );
    let source = screen.bus.state().program.as_ref().unwrap().source.clone();
    let by_words = scattered().map(|line| seek(&screen, Query::Words(source.line(line).unwrap().into()), line));
    println!("  the same by its words: {}", spread(by_words.collect()));

    screen.press(Request::SetMode(Mode::Edit));
    let (mut answers, mut shown) = (Vec::new(), Vec::new());
    for line in scattered() {
        screen.until(|state| state.desk.editing.is_some() && state.desk.pending == 0 && !state.desk.checking);
        screen.press(Request::Editor(EditorRequest::Move(Motion::To(Place { line, column: 1 }))));
        screen.pass(0.7);
        let is_changed =
            |state: &State| state.desk.editing.as_ref().unwrap().view.source.line(line).unwrap().starts_with("X1.5 ");
        answers.push(
            screen.answer(Request::Editor(EditorRequest::Change(Change::ReplaceWord("X1.5".into()))), is_changed),
        );
        screen.next_poll = Instant::now();
        screen.step();
        assert!(screen.panel.window.global::<pult_ui::Editor>().get_words().iter().any(|word| word.text == "X1.5"));
        shown.push(answers[answers.len() - 1] + screen.frames[screen.frames.len() - 1]);
    }
    println!("  an edit, until the core has made it: {}\n  until it is drawn: {}", spread(answers), spread(shown));
}

pub fn stock() {
    let data = tempfile::tempdir().unwrap();
    let mut screen = Screen::referenced(&options("mill", data.path()));
    let [path, _] = huge_files(data.path());
    save(data.path(), "programs/a.nc.toml", "version = 1\nblank = { x = 100, y = 100, z = 10 }\n");
    screen.frames.clear();
    let began = Instant::now();
    screen.select(&path);
    // The picture of the last program goes, and this one's comes.
    screen.panel.poll();
    screen.panel.draw_and_wait();
    screen.step();
    let drawn = began.elapsed().as_secs_f64();
    screen.until(|state| state.findings().is_some_and(|findings| findings.part.is_some()));
    println!("  a million moves: on screen in {drawn:.2} s, cut in {:.1} s", began.elapsed().as_secs_f64());
    for id in ["view-part", "part-slider", "part-zoom-in", "part-aspect"] {
        screen.tap(screen.place(id));
        screen.pass(2.0);
    }
    println!("  frames meanwhile, and on the Part page: {}", spread(screen.frames.clone()));
    println!("  at most {:.0} MB", megabytes("self", "VmHWM"));
}

pub fn frames() {
    let data = tempfile::tempdir().unwrap();
    let mut screen = Screen::referenced(&options("mill", data.path()));
    let files = huge_files(data.path());
    screen.until(|state| state.findings().is_some());
    screen.press(Request::Start);
    screen.frames.clear();
    screen.pass(45.0);
    println!("  during a run: {}", spread(std::mem::take(&mut screen.frames)));
    screen.press(Request::SetMode(Mode::Edit));
    for path in files.iter().cycle().take(12) {
        screen.open_in_editor(path);
        screen.pass(1.2);
    }
    assert!(matches!(screen.bus.state().activity, Activity::Running(_)));
    println!("  while huge files are opened beside it: {}", spread(screen.frames));
}

/// The board is on a pseudo-terminal, so the byte really is written.
pub fn hold() {
    let (data, (mut port, host_end), (heard, holds)) =
        (tempfile::tempdir().unwrap(), TTYPort::pair().unwrap(), mpsc::channel());
    let mut options = options("mill", data.path());
    let mut machine = pult_virtual::VirtualMachine::new(&options.machine.profile);
    (options.machine.profile.board.port, options.machine.built_in) = (host_end.name(), false);
    port.set_timeout(Duration::from_millis(2)).unwrap();
    let mut screen = Screen::open(&options);
    thread::spawn(move || {
        let (began, mut buffer) = (Instant::now(), [0; 1024]);
        loop {
            let count = port.read(&mut buffer).unwrap_or(0);
            if buffer[..count].contains(&b'!') && heard.send(Instant::now()).is_err() {
                break;
            }
            machine.advance(began.elapsed());
            machine.write(&buffer[..count]);
            let _ = port.write_all(&machine.read());
        }
    });
    screen.reference();
    for axis in [Axis::X, Axis::Y, Axis::Z] {
        screen.press(Request::SetMode(Mode::Manual));
        screen.press(Request::SetPartZero { axis, readout: 0.0 });
    }
    screen.press(Request::SetMode(Mode::Auto));
    screen.select(&save(data.path(), "long.nc", "G1 X-400 F60\nM2\n"));
    let (files, key, mut times) = (huge_files(data.path()), screen.place("feed-hold"), Vec::new());
    for round in 0..200 {
        screen.press(Request::Start);
        screen.until(|state| state.actual_feed > 0.0 && state.pause().is_none());
        screen.open_in_editor(&files[round % 2]);
        // The finger does not wait for a frame to end.
        let touched = Instant::now() + Duration::from_micros(round as u64 * 61_803 % 250_000);
        screen.until(|_| Instant::now() >= touched);
        holds.try_iter().for_each(drop);
        screen.tap(key);
        screen.until(|state| state.pause().is_some() && state.actual_feed == 0.0);
        times.push(holds.recv().unwrap() - touched);
    }
    println!("  from the touch to the byte, while a huge file loads: {}", spread(times));
}

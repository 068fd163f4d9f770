//! The tool path, drawn on a thread of its own so that no program can freeze the keys.

mod bar;
mod lesson;
mod painter;
mod pen;
mod pointer;
mod view;

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};

use pult_core::{Approach, Blank, Checked, PathPoint, State, Teaching};
use pult_model::bus::Mode;
use pult_model::{Axis, Kind, Mark, Vector};
use pult_ui::{Colours, ToolPath};
use slint::{Image, Rgba8Pixel, SharedPixelBuffer};

use self::painter::Painter;
use self::view::View;
pub use self::view::flatten;

/// X, Y and Z from the part zero; a lathe's X is a radius.
type Spot = [f32; 3];

/// What stays the same while a program runs.
#[derive(Clone, PartialEq)]
struct Scene {
    drawn: Drawn,
    blank: Option<Blank>,
    /// The line that the search points at, and the way to it.
    line: Option<u32>,
    approach: Option<Arc<Approach>>,
    kind: Kind,
    size: (u32, u32),
    /// Screen pixels in a design pixel.
    unit: f32,
    colours: Colours,
}

#[derive(Clone, PartialEq)]
enum Drawn {
    Program(Arc<Checked>),
    /// With the point that is marked.
    Lesson(Arc<Teaching>, Option<usize>),
}

impl Drawn {
    fn path(&self) -> &[PathPoint] {
        match self {
            Self::Program(checked) => &checked.path,
            Self::Lesson(teaching, _) => &teaching.path,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
struct Moment {
    moves_done: u32,
    /// The next move has begun.
    is_under_way: bool,
    tip: Option<Spot>,
    tool_diameter: f32,
}

type Order = (Scene, Moment);
type Pixels = SharedPixelBuffer<Rgba8Pixel>;
/// What a picture shows, and how.
type Shown = (Scene, View);

pub struct Easel {
    orders: Sender<Order>,
    pictures: Receiver<Option<(Pixels, Shown)>>,
    shown: Option<Shown>,
    last_order: Option<Order>,
    is_busy: bool,
}

impl Default for Easel {
    fn default() -> Self {
        let (orders, ordered) = mpsc::channel::<Order>();
        let (painted, pictures) = mpsc::channel();
        std::thread::spawn(move || {
            let mut painter: Option<Painter> = None;
            for (scene, moment) in ordered {
                painter =
                    painter.filter(|painter| painter.can_go_on_to(&scene, moment)).or_else(|| Painter::new(scene));
                let picture = painter.as_mut().map(|painter| painter.paint(moment));
                let pixels =
                    picture.map(|picture| Pixels::clone_from_slice(picture.data(), picture.width(), picture.height()));
                if painted.send(pixels.zip(painter.as_ref().map(Painter::shown))).is_err() {
                    break;
                }
            }
        });
        Self { orders, pictures, shown: None, last_order: None, is_busy: false }
    }
}

impl Easel {
    /// Shows the picture that is ready, and orders the next one if it would differ.
    pub fn show(&mut self, page: &ToolPath, state: &State, colours: &Colours, wait: bool) {
        self.take(page, order(page, state, colours), wait);
    }

    pub fn show_lesson(&mut self, page: &ToolPath, state: &State, point: Option<usize>, colours: &Colours, wait: bool) {
        self.take(page, lesson::order(page, state, point, colours), wait);
    }

    fn take(&mut self, page: &ToolPath, order: Option<Order>, wait: bool) {
        self.collect(page, wait);
        if self.is_busy || order == self.last_order {
            return;
        }
        match &order {
            Some(order) => self.is_busy = self.orders.send(order.clone()).is_ok(),
            None => page.set_picture(Image::default()),
        }
        self.last_order = order;
        self.collect(page, wait);
    }

    /// The place in the program whose path passes nearest to this pixel of the picture.
    pub fn mark_near(&self, x: f32, y: f32) -> Option<Mark> {
        let (scene, view) = self
            .shown
            .as_ref()
            .filter(|(scene, _)| self.last_order.as_ref().is_some_and(|(latest, _)| latest.drawn == scene.drawn))?;
        pointer::mark_near(scene, view, tiny_skia::Point::from_xy(x, y))
    }

    fn collect(&mut self, page: &ToolPath, wait: bool) {
        let picture = if wait && self.is_busy { self.pictures.recv().ok() } else { self.pictures.try_recv().ok() };
        if let Some((pixels, shown)) = picture.map(Option::unzip) {
            self.shown = shown;
            page.set_picture(pixels.map(Image::from_rgba8_premultiplied).unwrap_or_default());
            self.is_busy = false;
        }
    }
}

fn order(page: &ToolPath, state: &State, colours: &Colours) -> Option<Order> {
    let checked = state.checked.clone()?;
    // A provisional path is measured from an assumed zero, so the real tool has no place on it.
    let position = state.simulated.or(state.position.filter(|_| state.referenced && !checked.provisional));
    let tip = position.map(|position| position.0 - state.offsets.tool - checked.origin);
    let points = state.mode == Mode::Search || state.is_restarting();
    let moves_done = if state.progress.done { u32::MAX } else { state.progress.moves_done };
    let moment = Moment {
        moves_done: if points { state.moves_before_pointer().unwrap_or(0) } else { moves_done },
        is_under_way: state.progress.line.is_some() && !points,
        ..Moment::at_rest(tip, state)
    };
    let scene = Scene {
        blank: state.program.as_ref()?.blank,
        line: state.pointer.line.filter(|_| points),
        approach: state.pointer.ready().filter(|_| points).cloned(),
        ..Scene::bare(Drawn::Program(checked), page, state, colours)
    };
    Some((scene, moment))
}

fn spot(point: Vector) -> Spot {
    [Axis::X, Axis::Y, Axis::Z].map(|axis| point[axis] as f32)
}

impl Scene {
    fn bare(drawn: Drawn, page: &ToolPath, state: &State, colours: &Colours) -> Self {
        let (size, unit) = ((page.get_width() as u32, page.get_height() as u32), page.get_unit());
        Self {
            drawn,
            blank: None,
            line: None,
            approach: None,
            kind: state.profile.kind,
            size,
            unit,
            colours: colours.clone(),
        }
    }
}

impl Moment {
    /// With every move done.
    fn at_rest(tip: Option<Vector>, state: &State) -> Self {
        let tool_diameter = state.tables.tools.get(&state.tables.tool).map_or(0.0, |tool| tool.diameter as f32);
        Self { moves_done: u32::MAX, is_under_way: false, tip: tip.map(spot), tool_diameter }
    }
}

//! Orders pictures from the painting thread, shows them, and tells what is under a finger.

use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use pult_core::State;
use pult_core::cutting::Cutting;
use pult_nc::PathPoint;
use pult_nc::stock::Stock;
use pult_ui::{Colours, PictureLabel, ToolPath};
use slint::{Image, Rgb8Pixel, SharedPixelBuffer};
use tiny_skia::{Pixmap, Point};

use super::carver::Carver;
use super::painter::Painter;
use super::view::View;
use super::{Canvas, Drawn, Gaze, Order, Scene, Size, Spot, chart, lesson, milled, order, pointer, turned};
use crate::language::{Language, Words};
use crate::panel::list::refilled;

/// A long way through a blank is shown in stages, so that a new order is soon heard.
const LONGEST_CARVING: Duration = Duration::from_millis(150);
/// A picture that only follows the machine is not worth more of the processor.
const LIVE_EVERY: Duration = Duration::from_millis(200);

type Pixels = SharedPixelBuffer<Rgb8Pixel>;

struct Painted {
    pixels: Pixels,
    scene: Scene,
    view: View,
    /// In per cent, while the blank has yet to come to the moment.
    carved: Option<u8>,
}

pub struct Easel {
    /// Each with whether it is to be finished at once.
    orders: Sender<(Order, bool)>,
    pictures: Receiver<Option<Painted>>,
    carver: Arc<Mutex<Option<Carver>>>,
    shown: Option<(Scene, View)>,
    carved: Option<u8>,
    last_order: Option<Order>,
    ordered_at: Instant,
    last_chart: Option<(Cutting, Canvas, Colours, Language)>,
    is_busy: bool,
}

/// With no alpha, the renderer copies it and need not blend.
fn pixels(picture: &Pixmap) -> Pixels {
    let mut pixels = Pixels::new(picture.width(), picture.height());
    for (pixel, [r, g, b, _]) in pixels.make_mut_slice().iter_mut().zip(picture.data().as_chunks().0) {
        *pixel = Rgb8Pixel { r: *r, g: *g, b: *b };
    }
    pixels
}

fn paint(
    painter: &mut Option<Painter>,
    carver: &mut Option<Carver>,
    (scene, moment): Order,
    at_once: bool,
) -> Option<Painted> {
    let subject = if let (Drawn::Program(checked), Some(blank)) = (&scene.drawn, &scene.blank) {
        Some((checked, blank))
    } else {
        None
    };
    if carver.as_ref().map(|it| (&it.checked, &it.blank)) != subject {
        *carver = subject.map(|(checked, blank)| Carver::new(checked.clone(), blank.clone()));
    }
    let carved = carver.as_mut().and_then(|it| it.go_to(&moment, (!at_once).then(|| Instant::now() + LONGEST_CARVING)));
    *painter = painter.take().filter(|painter| painter.can_go_on_to(&scene, &moment)).or_else(|| Painter::new(scene));
    let painter = painter.as_mut()?;
    let picture = painter.paint(&moment, carver.as_ref().map(|carver| &carver.stock));
    Some(Painted { pixels: pixels(&picture), scene: painter.scene.clone(), view: painter.view, carved })
}

impl Default for Easel {
    fn default() -> Self {
        let ((orders, ordered), (painted, pictures)) = (mpsc::channel(), mpsc::channel());
        let carver = Arc::<Mutex<_>>::default();
        let shared = carver.clone();
        std::thread::spawn(move || {
            let mut painter = None;
            for (order, at_once) in ordered {
                let picture =
                    paint(&mut painter, &mut shared.lock().unwrap_or_else(PoisonError::into_inner), order, at_once);
                if painted.send(picture).is_err() {
                    break;
                }
            }
        });
        let (shown, carved, last_order, last_chart, is_busy) = Default::default();
        Self { orders, pictures, carver, shown, carved, last_order, ordered_at: Instant::now(), last_chart, is_busy }
    }
}

impl Easel {
    /// Shows the picture that is ready, and orders the next one if it would differ.
    pub fn show(&mut self, page: &ToolPath, state: &State, gaze: Gaze, colours: &Colours, words: &Words, wait: bool) {
        let order = order(page, state, gaze, colours);
        let passes = order.iter().flat_map(|(scene, _)| &scene.forecasts).map(|it| it.levels.len()).sum::<usize>();
        self.take(page, order, wait);
        let note = match self.carved {
            Some(share) => Some(words.format("picture-carving", &[("share", share.into())])),
            None => (passes > 0).then(|| words.format("picture-forecast", &[("passes", passes.into())])),
        };
        let label =
            |text: String| PictureLabel { text: text.into(), x: 10.0 * page.get_unit(), y: 16.0 * page.get_unit() };
        page.set_labels(refilled(page.get_labels(), note.map(label)));
    }

    pub fn show_lesson(&mut self, page: &ToolPath, state: &State, point: Option<usize>, colours: &Colours, wait: bool) {
        self.take(page, lesson::order(page, state, point, colours), wait);
        page.set_labels(refilled(page.get_labels(), []));
    }

    pub fn show_chart(&mut self, page: &ToolPath, state: &State, colours: &Colours, words: &Words) {
        let subject =
            (Cutting { live: None, ..state.cutting.clone() }, Canvas::of(page), colours.clone(), words.language());
        if self.last_chart.as_ref() != Some(&subject)
            && let Some((picture, labels)) = chart::paint(state, subject.1, colours, words)
        {
            page.set_picture(Image::from_rgb8(pixels(&picture)));
            page.set_labels(refilled(page.get_labels(), labels));
            (self.last_chart, self.last_order) = (Some(subject), None);
        }
    }

    fn take(&mut self, page: &ToolPath, order: Option<Order>, wait: bool) {
        if self.last_chart.take().is_some() {
            page.set_picture(Image::default());
        }
        self.collect(page, wait);
        let only_follows = |((scene, moment), (last, _)): (&Order, &Order)| scene == last && !moment.is_ahead;
        let is_early = order.as_ref().zip(self.last_order.as_ref()).is_some_and(only_follows)
            && self.ordered_at.elapsed() < LIVE_EVERY;
        if self.is_busy || (self.carved.is_none() && (order == self.last_order || (is_early && !wait))) {
            return;
        }
        match &order {
            Some(order) => self.is_busy = self.orders.send((order.clone(), wait)).is_ok(),
            None => {
                page.set_picture(Image::default());
                (self.shown, self.carved) = (None, None);
            }
        }
        (self.last_order, self.ordered_at) = (order, Instant::now());
        self.collect(page, wait);
    }

    fn in_view(&self) -> Option<&(Scene, View)> {
        self.shown
            .as_ref()
            .filter(|(scene, _)| self.last_order.as_ref().is_some_and(|(latest, _)| latest.drawn == scene.drawn))
    }

    /// The place in the program whose path passes within so many design pixels of this pixel of the picture.
    pub fn point_near(&self, [x, y]: [f32; 2], reach: f32) -> Option<PathPoint> {
        let (scene, view) = self.in_view().filter(|(scene, _)| scene.shows_path)?;
        pointer::point_near(scene, view, Point::from_xy(x, y), reach)
    }

    pub fn measure(&self, [x, y]: [f32; 2]) -> Option<(Size, Spot)> {
        let (_, view) = self.in_view()?;
        match &self.carver.lock().ok()?.as_ref()?.stock {
            Stock::Turned(part) => turned::measure(view, part, Point::from_xy(x, y)),
            Stock::Milled(part) => milled::measure(view, part, Point::from_xy(x, y)),
        }
    }

    fn collect(&mut self, page: &ToolPath, wait: bool) {
        let picture = if wait && self.is_busy { self.pictures.recv().ok() } else { self.pictures.try_recv().ok() };
        let Some(picture) = picture else { return };
        (self.is_busy, self.carved) = (false, picture.as_ref().and_then(|it| it.carved));
        let (pixels, shown) = picture.map(|it| (it.pixels, (it.scene, it.view))).unzip();
        page.set_picture(pixels.map(Image::from_rgb8).unwrap_or_default());
        self.shown = shown;
    }
}

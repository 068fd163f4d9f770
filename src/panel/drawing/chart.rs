//! The load and the feed of the last minute, each against its limits.

use pult_core::State;
use pult_core::cutting::Sample;
use pult_model::cutting::{Figure, Switch};
use pult_ui::{Colours, PictureLabel};
use tiny_skia::{Pixmap, Point};

use super::Canvas;
use super::pen::{Pen, skia_colour};
use crate::language::Words;

/// Room for the figures, and for the titles, in design pixels.
const LEFT: f32 = 58.0;
const TITLE: f32 = 30.0;

struct Plot<'a> {
    title: &'static str,
    top: f64,
    value: &'a dyn Fn(&Sample) -> Option<f64>,
    /// Each with whether it is the one aimed at.
    limits: Vec<(f64, bool)>,
    shows_band: bool,
}

pub fn paint(state: &State, canvas: Canvas, colours: &Colours, words: &Words) -> Option<(Pixmap, Vec<PictureLabel>)> {
    let (mut picture, mut labels) = (Pixmap::new(canvas.size.0, canvas.size.1)?, Vec::new());
    picture.fill(skia_colour(colours.surface));
    let (cutting, unit) = (&state.cutting, canvas.unit);
    let (set, [least, _, most]) = (cutting.law[Figure::Force], cutting.law.feeds());
    let is_switched_on = cutting.is_on(Switch::Feed) || cutting.is_on(Switch::Depth);
    let regulates = is_switched_on && (cutting.chart.is_empty() || cutting.chart.iter().any(|it| it.force.is_some()));
    let fastest = cutting.chart.iter().map(|sample| sample.feed).fold(0.1, f64::max);
    let plots = if regulates {
        [
            Plot {
                title: "chart-force",
                top: 1.7 * set,
                value: &|it| it.force,
                limits: vec![(set, true), (1.5 * set, false)],
                shows_band: false,
            },
            Plot {
                title: "chart-feed",
                top: 1.2 * most,
                value: &|it| Some(it.feed),
                limits: vec![(least, false), (most, false)],
                shows_band: false,
            },
        ]
    } else {
        [
            Plot {
                title: "chart-load",
                top: 160.0,
                value: &|it| Some(it.load),
                limits: vec![(100.0, false)],
                shows_band: true,
            },
            Plot {
                title: "chart-feed",
                top: 1.2 * fastest,
                value: &|it| Some(it.feed),
                limits: vec![(fastest, true)],
                shows_band: false,
            },
        ]
    };
    let (left, right, each) = (LEFT * unit, canvas.size.0 as f32 - 8.0 * unit, canvas.size.1 as f32 / 2.0);
    for (index, plot) in plots.into_iter().enumerate().filter(|_| state.measures_load()) {
        let (top, bottom) = (index as f32 * each + TITLE * unit, (index + 1) as f32 * each - 10.0 * unit);
        let y_of = |value: f64| bottom - (bottom - top) * (value / plot.top).clamp(0.0, 1.0) as f32;
        let across = |value| [left, right].map(|x| Point::from_xy(x, y_of(value)));
        let mut label = |text: String, x: f32, y: f32| labels.push(PictureLabel { text: text.into(), x, y });
        label(words.text(plot.title), left, top - 14.0 * unit);
        Pen::solid(colours.dimmed, unit).line(&mut picture, [Point::from_xy(left, top)].into_iter().chain(across(0.0)));
        for (limit, is_aim) in plot.limits {
            let pen = if is_aim {
                Pen::dashed(colours.normal, 1.5 * unit, 3.0 * unit)
            } else {
                Pen::dashed(colours.warning, 1.5 * unit, 10.0 * unit)
            };
            pen.line(&mut picture, across(limit));
            label(words.number(limit, if limit < 10.0 { 2 } else { 0 }), 6.0 * unit, y_of(limit));
        }
        let mut trace = |pen: Pen, value: &dyn Fn(&Sample) -> Option<f64>| {
            let x_of = |age: usize| right - (right - left) * age as f32 / Sample::IN_CHART as f32;
            let points = cutting
                .chart
                .iter()
                .rev()
                .enumerate()
                .map(|(age, it)| Some(Point::from_xy(x_of(age), y_of(value(it)?))));
            points
                .collect::<Vec<_>>()
                .split(Option::is_none)
                .for_each(|run| pen.line(&mut picture, run.iter().flatten().copied()));
        };
        for side in (0..2).filter(|_| plot.shows_band) {
            trace(Pen::solid(colours.warning, unit), &|sample| sample.band.map(|band| band[side]));
        }
        trace(Pen::solid(colours.accent, 2.2 * unit), plot.value);
    }
    Some((picture, labels))
}

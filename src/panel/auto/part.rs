//! The part, large: cut live or ahead of the machine, turned about and measured.

use pult_core::State;
use pult_model::bus::Request;
use pult_model::problem::machine;
use pult_model::{Axis, Kind};
use pult_nc::{PathPoint, Schedule};
use pult_ui::Work;

use super::clock_time;
use crate::language::Words;
use crate::panel::Panel;
use crate::panel::dialog::describe_blank;
use crate::panel::drawing::{ALL_MOVES, Aspect, Camera, Gaze, Size};
use crate::panel::fonts::visible;
use crate::panel::keys::{Deed, Key};
use crate::panel::readout::coordinate;
use crate::panel::soft::{Soft, soft_rows};

const SPEEDS: [u32; 4] = [10, 50, 200, 1];
const ZOOM_STEP: f32 = 1.6;
const LONGEST_QUOTE: usize = 44;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PartPage {
    pub gaze: Gaze,
    /// The second of the run that is shown, while it plays.
    playing: Option<f64>,
    /// An index into [`SPEEDS`].
    speed: usize,
}

fn schedule(state: &State) -> Option<&Schedule> {
    state.checked.as_ref().map(|checked| &checked.report.schedule)
}

fn path(state: &State) -> &[PathPoint] {
    state.checked.as_ref().map_or(&[], |checked| &checked.route.points)
}

fn move_count(state: &State) -> f64 {
    path(state).last().map_or(0.0, |last| f64::from(last.move_index) + 1.0)
}

impl PartPage {
    /// With no run to follow, it opens on the finished part.
    pub fn opened(self, state: &State) -> Self {
        self.at((state.job().is_none() && state.progress.line.is_none()).then_some(ALL_MOVES))
    }

    pub fn at(self, ahead: Option<f64>) -> Self {
        Self { gaze: Gaze { ahead, measured: None, ..self.gaze }, playing: None, ..self }
    }

    pub fn at_share(self, share: f32, state: &State) -> Self {
        let moves = schedule(state).map(|it| it.moves_at(it.seconds() * f64::from(share)));
        self.at(moves.filter(|_| share < 1.0).or(Some(ALL_MOVES)))
    }

    fn moves(&self, state: &State) -> f64 {
        let live = if state.progress.done { ALL_MOVES } else { state.progress.moves() };
        self.gaze.ahead.unwrap_or(live).min(move_count(state))
    }

    /// Returns whether it has moved on.
    pub fn poll(&mut self, state: &State) -> bool {
        let Some((seconds, schedule)) = self.playing.zip(schedule(state)) else { return false };
        let seconds = seconds + Panel::POLL.as_secs_f64() * f64::from(SPEEDS[self.speed]);
        *self = match seconds < schedule.seconds() {
            true => Self { playing: Some(seconds), ..self.at(Some(schedule.moves_at(seconds))) },
            false => self.at(Some(ALL_MOVES)),
        };
        true
    }

    pub fn key(self, name: &str, state: &State) -> Option<Key> {
        let (moves, count, camera) = (self.moves(state), move_count(state), self.gaze.camera);
        let becoming = |page| Key::doing(Deed::Part(page)).unless(state.program.is_none().then(machine::no_program));
        let looking = |camera| becoming(Self { gaze: Gaze { camera, ..self.gaze }, ..self });
        Some(match name {
            "part-start" => becoming(self.at(Some(0.0))),
            "part-back" => becoming(self.at(Some((moves.ceil() - 1.0).max(0.0)))),
            "part-step" => becoming(self.at(Some((moves.floor() + 1.0).min(count)))),
            "part-end" => becoming(self.at(Some(ALL_MOVES))),
            "part-play" if self.playing.is_some() => becoming(Self { playing: None, ..self }).lit(true),
            "part-play" => {
                let from = if moves >= count { 0.0 } else { moves };
                becoming(Self { playing: schedule(state).map(|it| it.seconds_at(from)), ..self.at(Some(from)) })
            }
            "part-speed" => becoming(Self { speed: (self.speed + 1) % SPEEDS.len(), ..self }),
            "part-live" => becoming(self.at(None)).lit(self.gaze.ahead.is_none()),
            "part-path" => becoming(Self { gaze: Gaze { hides_path: !self.gaze.hides_path, ..self.gaze }, ..self })
                .lit(!self.gaze.hides_path),
            "part-zoom-in" => looking(camera.zoomed(ZOOM_STEP, [0.0; 2])),
            "part-zoom-out" => looking(camera.zoomed(ZOOM_STEP.recip(), [0.0; 2])),
            "part-fit" => looking(Camera::fitted(camera.aspect)),
            "part-aspect" => {
                let all = Aspect::of(state.profile.kind);
                looking(Camera::fitted(all[(self.aspect(state.profile.kind) + 1) % all.len()].1))
            }
            "part-skip" => Key::sending(Request::SkipSimulation(!state.is_simulation_skipped()), state)
                .lit(state.is_simulation_skipped()),
            _ => return None,
        })
    }

    fn aspect(&self, kind: Kind) -> usize {
        Aspect::of(kind).iter().position(|(_, aspect)| *aspect == self.gaze.camera.aspect).unwrap_or(0)
    }

    pub fn show(&self, page: &Work, state: &State, words: &Words) {
        let (kind, moves) = (state.profile.kind, self.moves(state));
        let [now, all] = schedule(state).map_or([0.0; 2], |it| [it.seconds_at(moves), it.seconds()]);
        page.set_share((now / all.max(1e-9)) as f32);
        let first = match self.gaze.measured {
            Some((size, _)) => measurement(size, state, words),
            None => format!("{} {}.", describe_blank(state.blank(), words), super::verdict(state, words).0),
        };
        let point =
            path(state).get(path(state).partition_point(|point| f64::from(point.move_index) < moves.ceil() - 1.0));
        let line = point.filter(|_| moves > 0.0).map(|point| {
            let text = state.listed_text().and_then(|text| text.line(point.line)).unwrap_or_default();
            let text = text.trim().chars().take(LONGEST_QUOTE).collect::<String>();
            words.format("part-line", &[("line", point.line.into()), ("text", text.into())])
        });
        let second = visible(&format!("{} / {}  {}", clock_time(now), clock_time(all), line.unwrap_or_default()));
        page.set_info(format!("{first}\n{}", second.trim_end()).into());
        let named = |name, symbol, caption| Soft { caption: Some(caption), ..Soft::new(name, symbol) };
        let play = if self.playing.is_some() {
            named("part-play", "pause", words.text("part-pause"))
        } else {
            Soft::new("part-play", "play")
        };
        let time = vec![
            Soft::new("part-start", "wind-back"),
            Soft::new("part-back", "left"),
            play,
            Soft::new("part-step", "right"),
            Soft::new("part-end", "wind-forward"),
            named("part-speed", "fast-run", format!("×{}", SPEEDS[self.speed])),
            Soft::new("part-live", if kind == Kind::Lathe { "lathe" } else { "mill" }),
            Soft::new("part-skip", "stop"),
        ];
        let sight = vec![
            Soft::new("part-zoom-out", "zoom-out"),
            Soft::new("part-zoom-in", "zoom-in"),
            Soft::new("part-fit", "fit"),
            named("part-aspect", "part", words.text(&format!("aspect-{}", Aspect::of(kind)[self.aspect(kind)].0))),
            Soft::new("part-path", "path"),
            Soft::new("part-blank", "bar"),
            Soft::new("view-run", "cross"),
        ];
        page.set_key_rows(soft_rows(page.get_key_rows(), vec![time, sight], words));
    }
}

fn measurement(size: Size, state: &State, words: &Words) -> String {
    let along = |axis, value: f32| coordinate(axis, value.into(), 2, state, words).into();
    let length = |value| along(Axis::Z, value);
    match size {
        Size::Turned { diameter, bore, z, span: [left, right] } => {
            let hole = (bore > 0.0).then(|| words.format("size-bore", &[("bore", length(bore))]));
            let figures = [
                ("diameter", length(diameter)),
                ("z", length(z)),
                ("from", length(right)),
                ("to", length(left)),
                ("length", length(right - left)),
            ];
            words.format(if right - left > 0.1 { "size-cylinder" } else { "size-diameter" }, &figures)
                + &hole.unwrap_or_default()
        }
        Size::Milled { at: [x, y, z], depth } => words
            .format("size-depth", &[("depth", length(depth)), ("x", length(x)), ("y", length(y)), ("z", length(z))]),
    }
}

//! The part and the tool path, drawn on a thread of their own so that no program can freeze the keys.

mod carver;
mod chart;
mod easel;
mod forecast;
mod lesson;
mod milled;
mod painter;
mod pen;
mod pointer;
mod turned;
mod view;

use std::sync::Arc;

use pult_core::{Approach, Checked, Findings, State, Teaching};
use pult_model::blank::Blank;
use pult_model::bus::Mode;
use pult_model::tables::Tool;
use pult_model::{Axis, Kind, Vector};
use pult_nc::PathPoint;
use pult_ui::{Colours, ToolPath};
use tiny_skia::Pixmap;

pub use self::easel::Easel;
use self::forecast::Forecast;
pub use self::forecast::forecasts;
use self::painter::Painter;
pub use self::view::{Aspect, Camera, flatten};

/// X, Y and Z from the part zero; a lathe's X is a radius.
type Spot = [f32; 3];

/// More moves than any program has.
pub const ALL_MOVES: f64 = u32::MAX as f64;

/// What stays the same while a program runs.
#[derive(Clone, PartialEq)]
struct Scene {
    drawn: Drawn,
    blank: Option<Blank>,
    /// The line that the search points at, and the way to it.
    line: Option<u32>,
    approach: Option<Arc<Approach>>,
    forecasts: Vec<Forecast>,
    kind: Kind,
    camera: Camera,
    shows_path: bool,
    size: (u32, u32),
    /// Screen pixels in a design pixel.
    unit: f32,
    colours: Colours,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Canvas {
    pub size: (u32, u32),
    pub unit: f32,
}

impl Canvas {
    pub fn of(page: &ToolPath) -> Self {
        Self { size: (page.get_width() as u32, page.get_height() as u32), unit: page.get_unit() }
    }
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
            Self::Program(checked) => &checked.route.points,
            Self::Lesson(teaching, _) => &teaching.path,
        }
    }
}

#[derive(Clone, Default, PartialEq)]
struct Moment {
    /// Those done, with a share of the next.
    moves: f64,
    marks_done: bool,
    /// The machine has not come there, so the tool is drawn on the path.
    is_ahead: bool,
    /// The load decides the passes, so the tip cuts wherever it goes.
    is_off_path: bool,
    tip: Option<Spot>,
    tool: Tool,
    findings: Option<Arc<Findings>>,
    measured: Option<Spot>,
}

type Order = (Scene, Moment);

/// How the operator looks at the part.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Gaze {
    pub camera: Camera,
    pub hides_path: bool,
    /// The moves to show as done, in place of the machine's.
    pub ahead: Option<f64>,
    pub measured: Option<(Size, Spot)>,
}

/// What a touch on the part reads.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Size {
    /// `span` is where along Z that diameter begins and ends.
    Turned {
        diameter: f32,
        bore: f32,
        z: f32,
        span: [f32; 2],
    },
    Milled {
        at: Spot,
        depth: f32,
    },
}

fn order(page: &ToolPath, state: &State, gaze: Gaze, colours: &Colours) -> Option<Order> {
    let checked = state.checked.clone()?;
    // A provisional path is measured from an assumed zero, so the real tool has no place on it.
    let position = state.simulated.or(state.position.filter(|_| state.referenced && !checked.provisional));
    let tip = position.map(|position| position.0 - state.offsets.tool - checked.route.origin);
    let points = state.mode == Mode::Search || state.is_restarting();
    let is_preview = matches!(state.mode, Mode::Programs | Mode::Edit) && state.progress.line.is_none();
    let moves = match gaze.ahead {
        Some(moves) => moves,
        None if points => state.moves_before_pointer().unwrap_or(0).into(),
        None if state.progress.done || (is_preview && state.findings().is_some()) => ALL_MOVES,
        None => state.progress.moves(),
    };
    let moment = Moment {
        moves,
        marks_done: !is_preview && gaze.ahead != Some(ALL_MOVES),
        is_ahead: gaze.ahead.is_some(),
        is_off_path: gaze.ahead.is_none() && state.cutting.live.is_some_and(|live| live.pass.is_some()),
        findings: state.findings().cloned(),
        measured: gaze.measured.map(|(_, spot)| spot),
        ..Moment::at_rest(tip.filter(|_| gaze.ahead.is_none()), state)
    };
    let scene = Scene {
        blank: state.blank().filter(|blank| blank.suits(state.profile.kind).is_ok()).cloned(),
        line: state.pointer.line.filter(|_| points),
        approach: state.pointer.ready().filter(|_| points).cloned(),
        forecasts: forecasts(state),
        camera: gaze.camera,
        shows_path: !gaze.hides_path,
        ..Scene::bare(Drawn::Program(checked), state.profile.kind, Canvas::of(page), colours)
    };
    Some((scene, moment))
}

/// The picture of a finished part, as the panel would draw it. None if it has no size.
pub fn plot(
    checked: Arc<Checked>,
    part: Option<(&Blank, &Findings)>,
    kind: Kind,
    gaze: Gaze,
    canvas: Canvas,
    colours: &Colours,
) -> Option<Pixmap> {
    let part = part.and_then(|(blank, findings)| Some((blank.clone(), findings.part.as_ref()?)));
    let (blank, stock) = part.unzip();
    let bare = Scene::bare(Drawn::Program(checked), kind, canvas, colours);
    let scene = Scene { blank, camera: gaze.camera, shows_path: !gaze.hides_path, ..bare };
    Some(Painter::new(scene)?.paint(&Moment::default(), stock))
}

fn spot(point: Vector) -> Spot {
    [Axis::X, Axis::Y, Axis::Z].map(|axis| point[axis] as f32)
}

impl Scene {
    fn bare(drawn: Drawn, kind: Kind, Canvas { size, unit }: Canvas, colours: &Colours) -> Self {
        let (blank, line, approach, forecasts, camera) = Default::default();
        Self {
            drawn,
            blank,
            line,
            approach,
            forecasts,
            kind,
            camera,
            shows_path: true,
            size,
            unit,
            colours: colours.clone(),
        }
    }
}

impl Moment {
    /// With every move done.
    fn at_rest(tip: Option<Vector>, state: &State) -> Self {
        let tool = state.tables.tools.get(&state.tables.tool).copied().unwrap_or_default();
        Self { moves: ALL_MOVES, marks_done: true, tip: tip.map(spot), tool, ..Self::default() }
    }
}

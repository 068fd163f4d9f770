//! A program that is taught by making the first part by hand. See `docs/teach.md`.
//!
//! A [`Lesson`] holds points and not text: the text is written anew from them. Each change is tried by writing it,
//! and one that is refused leaves the lesson as it was.

mod item;
mod kept;
mod moment;
mod record;
mod repeat;
mod route;
mod scribe;
mod script;
mod size;
mod store;

use pult_model::problem::lesson;
use pult_model::{Coolant, Dialect, PartPoint, Vector};
use serde::{Deserialize, Serialize};

use self::item::{Item, SAME_MM, Way, curve_through};
use self::moment::Basis;
pub use self::moment::{Keep, Moment};
pub use self::record::{Reduction, TOLERANCES};
use self::record::{Stretch, is_obstructed};
use self::script::Script;
pub use self::script::{Listing, Taught, Vertex};
use crate::{Result, Setup};

const MOST_ITEMS: usize = 2000;
const MOST_HOST_BYTES: usize = 1 << 20;
/// The points and samples that undo may hold; beyond that the oldest steps are forgotten.
const MOST_UNDO_WEIGHT: usize = 60_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lesson {
    version: u32,
    #[serde(with = "store::dialect")]
    dialect: Dialect,
    host: Option<Host>,
    now: Content,
    undo: Vec<Undo>,
}

/// The program that is added to.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Host {
    text: String,
    after: u32,
    /// Those in force when the lesson began, which the program works with until it names its own.
    tool: u32,
    shift: usize,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Content {
    items: Vec<Item>,
    bases: Vec<Basis>,
    /// The continuous record that is not yet reduced.
    record: Vec<Stretch>,
    /// The tool may have moved unseen since the last sample.
    is_interrupted: bool,
    /// By how much measured sizes have moved the last point from where the tool stood.
    #[serde(default, with = "store::vector")]
    correction: Vector,
}

/// An earlier content, without the items that it shares with the next.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Undo {
    shared: usize,
    rest: Content,
}

impl Lesson {
    pub fn new(dialect: Dialect, setup: &Setup) -> Result<Self> {
        Self::begin(dialect, None, setup)
    }

    /// Frames that go into `text` after line `after`, which counts from 1.
    pub fn adding(text: &str, after: u32, dialect: Dialect, setup: &Setup) -> Result<Self> {
        if text.len() > MOST_HOST_BYTES {
            return Err(lesson::host_too_large(MOST_HOST_BYTES >> 20));
        }
        Self::begin(
            dialect,
            Some(Host { text: text.into(), after, tool: setup.tables.tool, shift: setup.shift }),
            setup,
        )
    }

    fn begin(dialect: Dialect, host: Option<Host>, setup: &Setup) -> Result<Self> {
        let lesson = Self { version: store::VERSION, dialect, host, now: Content::default(), undo: Vec::new() };
        lesson.listing(setup).map(|_| lesson)
    }

    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    pub fn is_empty(&self) -> bool {
        self.now.items.is_empty() && self.now.record.is_empty()
    }

    /// A straight rapid to where the tool stands. A tool's first point is reached axis by axis, and so is one that
    /// lies behind the work.
    pub fn rapid(&mut self, moment: &Moment) -> Result {
        let state = moment.state();
        let mut item = Item { to: self.corrected(moment.tip()?, &state), state, way: Way::Rapid };
        if is_obstructed(&self.now.items, &item, moment.setup) {
            item.way = Way::Reach;
        }
        self.add(moment, item)
    }

    /// The last point is come to by a way of the program's own.
    pub fn has_gone_round(&self) -> bool {
        self.now.items.last().is_some_and(|last| last.way == Way::Reach)
    }

    /// As it was at the last record.
    pub fn coolant(&self) -> Option<Coolant> {
        let recorded = self.now.record.last().map(|stretch| stretch.state);
        recorded.or(self.now.items.last().map(|item| item.state)).map(|state| state.coolant)
    }

    /// A straight cut to where the tool stands.
    pub fn feed(&mut self, moment: &Moment) -> Result {
        self.cut(moment, Way::Line)
    }

    /// From the last point, through `middle`, to where the tool stands. `middle` is an earlier [`Moment::tip`].
    pub fn arc(&mut self, middle: PartPoint, moment: &Moment) -> Result {
        self.cut(moment, Way::Arc { via: self.corrected(middle, &moment.state()) })
    }

    /// The tool is about to be changed where it stands. Without this call, changes are made at the start point.
    pub fn tool_change(&mut self, before: &Moment) -> Result {
        let state = before.state();
        match self.last_point() {
            Some(last) if last.state.shares_place(&state) && !self.is_recording() => {
                self.add(before, Item { to: before.tip()?, state, way: Way::Park })
            }
            // That tool has done nothing, or the record sees the change by itself.
            _ => Ok(()),
        }
    }

    fn cut(&mut self, moment: &Moment, way: Way) -> Result {
        let mut state = moment.state();
        let to = self.corrected(moment.tip()?, &state);
        self.require_ready(moment.setup)?;
        let last = self.last_point().filter(|last| last.state.shares_place(&state) && last.way != Way::Park);
        let from = last.ok_or_else(lesson::place_unknown)?.to;
        match way {
            Way::Arc { via } => drop(curve_through(from, via, to)?),
            _ if (to - from).length() < SAME_MM => return Err(lesson::same_point()),
            _ => {}
        }
        state.feed.ok_or_else(lesson::no_feed)?;
        if !state.spindle.turns() {
            // It was stopped after the cut, in order to measure.
            let mut earlier = self.now.items.iter().rev().map(|item| item.state).take_while(|it| it.tool == state.tool);
            let turning = earlier.find(|it| it.spindle.turns()).ok_or_else(lesson::no_spindle)?;
            (state.spindle, state.coolant) = (turning.spindle, turning.coolant);
        }
        self.add(moment, Item { to, state, way })
    }

    fn last_point(&self) -> Option<&Item> {
        self.now.items.iter().rfind(|item| item.moves())
    }

    fn require_ready(&self, setup: &Setup) -> Result {
        if self.is_recording() {
            return Err(lesson::recording());
        }
        self.disagreement(setup).map_or(Ok(()), Err)
    }

    fn add(&mut self, moment: &Moment, item: Item) -> Result {
        self.require_ready(moment.setup)?;
        if self.now.items.last() == Some(&item) {
            return if item.way == Way::Park { Ok(()) } else { Err(lesson::same_point()) };
        }
        let mut content = self.now.clone();
        content.note_basis(&item.state, moment.setup);
        content.correction = item.to - moment.tip()?;
        content.items.push(item);
        self.commit(content, moment.setup)
    }

    fn commit(&mut self, content: Content, setup: &Setup) -> Result {
        self.script(&content, setup)?;
        self.replace(content);
        Ok(())
    }

    fn script(&self, content: &Content, setup: &Setup) -> Result<Script> {
        if content.items.len() > MOST_ITEMS {
            return Err(lesson::too_many_frames(MOST_ITEMS));
        }
        if !content.is_sound() {
            return Err(lesson::bad_figure());
        }
        Script::write(self, &content.items, setup, false)
    }

    /// The machine as the program will find it, whatever the operator has switched on or moved since.
    fn at_rest(&self, setup: &Setup) -> Setup {
        let position = setup.tables.start_point.unwrap_or(setup.position);
        let mut rest = Setup { position, spindle: Default::default(), coolant: Default::default(), ..setup.clone() };
        if let Some(host) = &self.host {
            (std::sync::Arc::make_mut(&mut rest.tables).tool, rest.shift) = (host.tool, host.shift);
        }
        rest
    }

    fn replace(&mut self, content: Content) {
        let mut rest = std::mem::replace(&mut self.now, content);
        let shared = rest.items.iter().zip(&self.now.items).take_while(|(old, new)| old == new).count();
        rest.items.drain(..shared);
        self.undo.push(Undo { shared, rest });
        let weight = |step: &Undo| 4 + 4 * step.rest.items.len() + step.rest.bases.len() + step.rest.sample_count();
        let mut total: usize = self.undo.iter().map(weight).sum();
        while total > MOST_UNDO_WEIGHT && self.undo.len() > 1 {
            total -= weight(&self.undo.remove(0));
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    /// Takes back the last action. A continuous record is one action, and its reduction another.
    pub fn undo(&mut self) -> Result {
        let Undo { shared, mut rest } = self.undo.pop().ok_or_else(lesson::nothing_to_undo)?;
        rest.items.splice(0..0, self.now.items.drain(..).take(shared));
        rest.is_interrupted = !rest.record.is_empty();
        self.now = rest;
        Ok(())
    }

    /// The text so far, with no ending, and without a continuous record that is not yet reduced.
    pub fn listing(&self, setup: &Setup) -> Result<Listing> {
        Ok(self.script(&self.now, setup)?.listing(self, &self.now.items, setup))
    }

    /// The whole program with its closing return, checked against the machine.
    pub fn finish(&self, setup: &Setup) -> Result<String> {
        self.require_ready(setup)?;
        if self.now.items.is_empty() {
            return Err(lesson::empty());
        }
        Script::write(self, &self.now.items, setup, true)?.proven(self, setup)
    }
}

//! Writes items, with all that must come between them: approaches, tool changes, the spindle and the coolant.

use pult_model::problem::lesson;
use pult_model::{Axis, Coolant, Dialect, Kind, PartPoint};

use super::item::{Item, State, Way, curve_through};
use super::kept::Kept;
use super::moment::{is_unshifted, offsets};
use super::route::{NEAR_MM, Route};
use crate::write::{Gap, Writer};
use crate::{Result, Setup};

/// The last of the way to a place that may touch the work goes at feed.
const CREEP_MM: f64 = 1.0;

pub(super) struct Scribe<'a> {
    pub writer: Writer<'a>,
    dialect: Dialect,
    setup: &'a Setup,
    items: &'a [Item],
    done: usize,
    state: State,
    /// The program has set the tool and the zero shift of `state`.
    is_equipped: bool,
    at: Option<PartPoint>,
    /// The way from `at` to the next point was not shown.
    is_astray: bool,
    is_parked: bool,
}

fn state_at(gap: &Gap, setup: &Setup) -> Result<State> {
    let Gap { tool, spindle, coolant, ref modes, .. } = *gap;
    let has_own_row = modes.offsets_with(&setup.tables, tool).tool == setup.tables.tool_offset(tool);
    if !is_unshifted(modes) || (gap.position.is_some() && !has_own_row) {
        return Err(lesson::host_shifted());
    }
    Ok(State { shift: modes.shift, tool, spindle, coolant, feed: modes.feed() })
}

impl<'a> Scribe<'a> {
    pub fn new(gap: Option<&'a Gap>, dialect: Dialect, setup: &'a Setup, items: &'a [Item]) -> Result<Self> {
        let writer = gap.map_or_else(|| Writer::program(&setup.profile, dialect), Gap::writer)?;
        let state = gap.map(|gap| state_at(gap, setup)).transpose()?.unwrap_or_default();
        let at = gap.and_then(|gap| gap.position);
        let (is_equipped, is_astray, is_parked) = (at.is_some(), true, false);
        Ok(Self { writer, dialect, setup, items, done: 0, state, is_equipped, at, is_astray, is_parked })
    }

    /// Each of the items in turn. Gives the first line of a kept frame.
    pub fn item(&mut self, item: &Item) -> Result<Option<u32>> {
        let first = self.write(item);
        self.done += 1;
        first
    }

    fn write(&mut self, item: &Item) -> Result<Option<u32>> {
        let (to, state) = (item.to, &item.state);
        match &item.way {
            Way::Kept(kept) => return self.kept(kept, item).map(Some),
            Way::Park => self.park(to)?,
            Way::Reach => self.reach(to, state, true)?,
            Way::Rapid if self.is_astray || !self.state.shares_place(state) => self.reach(to, state, false)?,
            Way::Rapid => {
                self.switch(state, false)?;
                self.writer.rapid(to)?;
                self.switch(state, true)?;
            }
            Way::Line | Way::Arc { .. } => {
                let from = self.at.filter(|_| self.state.shares_place(state)).ok_or_else(lesson::place_unknown)?;
                self.switch(state, true)?;
                self.writer.feed(state.feed.ok_or_else(lesson::no_feed)?);
                match item.way {
                    Way::Arc { via } => self.writer.arc(to, curve_through(from, via, to)?),
                    _ => self.writer.line(to),
                }?;
                self.at = Some(to);
            }
        }
        if item.way != Way::Park {
            (self.at, self.is_astray, self.is_parked) = (Some(to), false, false);
        }
        Ok(None)
    }

    fn route(&self) -> Result<Route> {
        Route::new(self.setup, &self.state, &self.items[..self.done], self.items)
    }

    /// Before a rapid things are only started, since the tool may still touch the work; `all` also stops them.
    fn switch(&mut self, wanted: &State, all: bool) -> Result {
        if wanted.spindle.turns() || (all && self.state.spindle.turns()) {
            self.writer.spindle(wanted.spindle)?;
            self.state.spindle = wanted.spindle;
        }
        let (now, new) = (self.state.coolant, wanted.coolant);
        let coolant = if all { new } else { Coolant { flood: now.flood || new.flood, mist: now.mist || new.mist } };
        // Stopping the spindle may have stopped it too.
        if coolant != now || coolant != Coolant::default() {
            self.writer.coolant(coolant)?;
            self.state.coolant = coolant;
        }
        Ok(())
    }

    fn park(&mut self, to: PartPoint) -> Result {
        // There T itself goes to the start point.
        if self.dialect != Dialect::R22 {
            self.route()?.travel(&mut self.writer, self.at, to, 0.0)?;
            (self.at, self.is_parked) = (Some(to), true);
        }
        self.is_astray = true;
        Ok(())
    }

    /// To the start point, or as far as the `2r22` control needs to go on by itself, X first. A mill only rises.
    fn go_home(&mut self) -> Result {
        let (Some(from), route) = (self.at, self.route()?) else { return Ok(()) };
        let goes_round = route.clear[Axis::X] > route.start[Axis::X] + CREEP_MM;
        if self.setup.profile.kind == Kind::Mill {
            route.leave(&mut self.writer, from)?;
        } else if self.dialect != Dialect::R22 || (goes_round && route.axis_at(from)? == Axis::X) {
            let axis = route.leave(&mut self.writer, from)?;
            let other = if axis == Axis::X { Axis::Z } else { Axis::X };
            self.writer.rapid_along(&[other], route.start)?;
            self.writer.rapid_along(&[axis], route.start)?;
        } else if route.axis_at(from)? == Axis::Z {
            route.leave(&mut self.writer, from)?;
        }
        self.at = None;
        Ok(())
    }

    /// Changes the tool and the zero shift, away from the work.
    fn equip(&mut self, wanted: &State) -> Result {
        if self.is_equipped && self.state.shares_place(wanted) {
            return Ok(());
        }
        let changes_tool = wanted.tool != 0 && (!self.is_equipped || wanted.tool != self.state.tool);
        if self.is_equipped && wanted.tool == 0 && self.state.tool != 0 {
            return Err(lesson::no_tool());
        }
        if !self.is_parked && self.at.is_some() {
            self.go_home()?;
        }
        self.writer.shift(wanted.shift)?;
        if changes_tool {
            self.writer.tool(wanted.tool)?;
        }
        let [old, new] = [&self.state, wanted].map(|state| offsets(self.setup, state.shift, state.tool));
        let moves_itself = self.dialect == Dialect::Gost && self.setup.profile.gost.change_position != [None; 4];
        self.at = self.at.filter(|_| !moves_itself).map(|at| new.to_part(old.to_machine(at)));
        (self.state.shift, self.state.tool, self.is_equipped) = (wanted.shift, wanted.tool, true);
        if changes_tool && self.dialect == Dialect::R22 {
            self.at = Some(self.route()?.start);
        }
        (self.is_astray, self.is_parked) = (true, false);
        Ok(())
    }

    /// By a way of our own. With `creeps` the place may touch the work.
    fn reach(&mut self, to: PartPoint, state: &State, creeps: bool) -> Result {
        let is_new = !(self.is_equipped && self.state.shares_place(state));
        self.equip(state)?;
        // The cutting speed of `2r22` is set at the diameter where it is wanted.
        let can_start = state.spindle.surface.is_none() || self.dialect != Dialect::R22;
        if can_start {
            self.switch(state, false)?;
        }
        let route = self.route()?;
        let is_there = self.at.is_some_and(|at| (to - at).length() < NEAR_MM) && !is_new;
        let is_clear = route.axis_at(to).is_ok_and(|axis| to[axis] >= route.start[axis] - NEAR_MM);
        let feed = state.feed.filter(|_| creeps && can_start && state.spindle.turns() && !is_there && !is_clear);
        if is_new
            && self.at == Some(route.start)
            && (to - route.start)[Axis::X].abs().min((to - route.start)[Axis::Z].abs()) < CREEP_MM
        {
            // The start point may be moved later, so no axis is left out for being there already.
            self.at = None;
        }
        route.travel(&mut self.writer, self.at, to, if feed.is_some() { CREEP_MM } else { 0.0 })?;
        if let Some(feed) = feed {
            self.writer.feed(feed);
            self.writer.line(to)?;
        }
        (self.at, self.is_astray, self.is_parked) = (Some(to), false, false);
        self.switch(state, true)
    }

    fn kept(&mut self, kept: &Kept, item: &Item) -> Result<u32> {
        let (before, after) = (&kept.before, &item.state);
        if kept.moves && !(self.state.shares_place(before) && self.at == Some(kept.from) && !self.is_astray) {
            self.reach(kept.from, before, true)?;
        }
        self.equip(before)?;
        self.switch(before, kept.moves)?;
        if let Some(feed) = before.feed.filter(|_| kept.needs_feed) {
            self.writer.feed(feed);
            self.writer.state_feed()?;
        }
        let first = self.writer.foreign(&kept.text, &kept.manner_before, &kept.manner_after)?;
        let is_known = kept.needs_feed || after.feed != before.feed;
        if kept.moves || (before.spindle, before.coolant) != (after.spindle, after.coolant) {
            self.state = *after;
        }
        self.writer.assume(after.shift, self.state.spindle, self.state.coolant, after.feed.filter(|_| is_known));
        if kept.moves {
            self.at = Some(item.to);
        }
        if let Some(at) = self.at {
            self.writer.stands_at(at);
        }
        Ok(first)
    }

    /// Takes the tool clear, or leaves the machine as the rest of the program expects it.
    pub fn finish(&mut self, gap: Option<&Gap>) -> Result {
        let Some(gap) = gap else { return self.go_home() };
        let host = state_at(gap, self.setup)?;
        match gap.position.filter(|_| !gap.is_between_tools()) {
            Some(point) => self.reach(point, &host, true),
            None => {
                self.go_home()?;
                self.switch(&host, true)
            }
        }
    }
}

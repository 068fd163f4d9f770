//! The way back into a run that the operator has left, with whatever has changed in the tables since.
//!
//! The run is read again up to its spot, so a new offset or radius counts as if the tool had been called with it.

use std::sync::Arc;

use pult_model::offsets::Record;
use pult_model::problem::run;
use pult_model::{Axis, Command, MachinePoint, Move, Step, TableChange, Tables};

use super::seek::{Found, Search, Standing};
use super::survey::Survey;
use super::walk::next_step;
use super::{Planner, Restart, SAME_MM, refuse_within_stroke};
use crate::approach::{Access, Entry, Route, feeds};
use crate::history::Amendment;
use crate::{Interpreter, Result, Spot};

/// With an offset changed by more, the tool is another one, and the way that the old one left by proves nothing.
const SMALL_CORRECTION_MM: f64 = 1.0;

#[derive(Clone, Debug)]
pub struct Interruption {
    /// As the run left it.
    pub reading: Interpreter,
    pub spot: Spot,
    pub line: u32,
    pub tables: Arc<Tables>,
    /// Where the slides stood, and then the corners of the operator's moves, as far as they are known.
    pub trail: Vec<MachinePoint>,
}

/// A reading that has come to the spot.
struct Reached {
    interpreter: Interpreter,
    standing: Standing,
    step: Step,
    /// The frames before the last place from which a change of the tables can act.
    anchor: u32,
}

impl Planner<'_> {
    pub fn come_back(&self, left: &Interruption) -> Result<Restart> {
        let setup = self.setup;
        let mut reading = left.reading.reread(self.source.clone(), self.dialect);
        let origin = reading.history().0.beginning.position;
        let before = self.reach(reading.clone(), left, f64::MAX)?;
        let rows = setup.tables.rows_changed_since(&left.tables);
        let sizes: Vec<_> = rows.iter().filter(|row| !matches!(row, Record::Variable(..))).cloned().collect();
        if !sizes.is_empty() {
            reading.history().0.schedule(before.anchor, Amendment::RowsInForce(sizes));
        }
        let survey = Survey::make(self, reading.clone())?.0.with_blank(self);
        let Reached { mut interpreter, mut standing, step, .. } = self.reach(reading, left, survey.front)?;
        let kind_of = |step: &Step| (step.mark(), std::mem::discriminant(&step.command));
        if kind_of(&step) != kind_of(&before.step) {
            return Err(run::spot_lost());
        }
        let (history, emitter) = interpreter.history();
        history.amend(Amendment::Rows(rows), emitter)?;
        interpreter.set_skip(setup.skip);

        let correction = standing.position - before.standing.position;
        let tool = standing.tool.unwrap_or(left.tables.tool);
        standing.tool = Some(tool).filter(|tool| *tool != setup.tables.tool);
        let is_same_tool = standing.tool.is_none() && correction.length() <= SMALL_CORRECTION_MM;
        let has_stayed = is_same_tool && correction.length() < SAME_MM && left.trail == [setup.position];
        let route = self.route(&survey)?;
        self.require_travel(interpreter.clone(), &standing)?;
        let search = Search { planner: self, line: left.line, pass: 1, front: survey.front };
        let mut found = search.go_on_from(interpreter, standing)?;
        let is_moved = self.keep_new_tool_back(&survey, &route, &mut found, has_stayed)?
            || (!has_stayed && self.spare_way_down(&mut found)?);
        let (out, entry) = if has_stayed {
            Default::default()
        } else if is_moved || (matches!(step.command, Command::Tool(_)) && left.spot.done() >= 1.0) {
            self.way_back(&survey, &route, &found, &[], false)?
        } else {
            refuse_within_stroke(&found)?;
            let point = found.standing.position;
            let corners = left.trail.iter().skip(1).map(|corner| *corner + correction);
            let is_whole = is_same_tool && left.trail.last() == Some(&setup.position);
            self.way_back(&survey, &route, &found, &[point].into_iter().chain(corners).collect::<Vec<_>>(), is_whole)?
        };
        self.assemble(&survey, found, origin, out, entry)
    }

    fn reach(&self, mut interpreter: Interpreter, left: &Interruption, front: f64) -> Result<Reached> {
        let mut standing = Standing::new(&interpreter.history().0.beginning, front);
        let (mut anchor, done) = (0, left.spot.done());
        let mut take = |standing: &mut Standing, step: &Step| {
            standing.follow(step);
            anchor = match step.command {
                Command::Tool(_) => step.frame.count.saturating_sub(1).max(anchor),
                Command::Store(TableChange::Variable { .. }) => anchor,
                Command::Store(_) | Command::Probe { .. } => step.frame.count,
                _ => anchor,
            };
        };
        let step = loop {
            let step = self.go_on().and_then(|()| next_step(&mut interpreter))?.ok_or_else(run::spot_lost)?;
            if interpreter.spot().is_in_step_of(left.spot) {
                break step;
            }
            take(&mut standing, &step);
        };
        match step.command {
            _ if done >= 1.0 => take(&mut standing, &step),
            Command::Move(motion) if done > 0.0 => {
                take(&mut standing, &step);
                if let Some(rest) = motion.rest_after(done) {
                    (standing.position, standing.moves) = (rest.from, standing.moves - 1);
                    interpreter.put_back_rest(Step { command: Command::Move(rest), ..step.clone() }, done);
                }
            }
            _ => interpreter.put_back(step.clone()),
        }
        let (history, emitter) = interpreter.history();
        history.catch_up(emitter)?;
        history.forget_the_rest();
        // A probe or a new offset may have left the slides elsewhere than the last move did.
        let next_move = emitter.queued().find_map(|step| step.command.motion()).map(|motion| motion.from);
        let settled = emitter.is_settled().then_some(emitter.state.slides);
        standing.position = next_move.or(settled).unwrap_or(standing.position);
        if settled.is_some() {
            standing.offsets = emitter.state.offsets;
        }
        // The run has made them.
        standing.stores.clear();
        Ok(Reached { interpreter, standing, step, anchor })
    }

    /// The check knew only the old offsets. After a probe the points are only assumed.
    fn require_travel(&self, mut rest: Interpreter, standing: &Standing) -> Result {
        let (profile, mut offsets) = (&self.setup.profile, standing.offsets);
        while let Some(step) = self.go_on().and_then(|()| next_step(&mut rest))? {
            match step.command {
                Command::Offsets(new) => offsets = new,
                Command::Probe { .. } => break,
                Command::Move(motion) => {
                    if let Some(beyond) = profile.overtravel(&motion.bounds()) {
                        return Err(step.origin.claim(beyond.problem(profile.kind, &offsets).at(step.place)));
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// The operator's own way out is known to be free, which no rule about the tool's shape is.
    /// `is_whole` says that it ends where the tool stands.
    fn way_back(
        &self,
        survey: &Survey,
        route: &Route,
        found: &Found,
        trail: &[MachinePoint],
        is_whole: bool,
    ) -> Result<(Vec<Move>, Entry)> {
        let feed = self.entry_feed(found);
        let outside_along = |point: &MachinePoint| {
            let hovers = [self.kind().clearing_axis(), Axis::Z].map(|axis| (axis, self.hover(survey, found, axis)));
            hovers.into_iter().find(|(axis, hover)| point[*axis] >= *hover)
        };
        let exit = trail.iter().enumerate().find_map(|(index, corner)| Some((index, outside_along(corner)?)));
        if exit.is_none() && is_whole {
            let inward = feeds(self.setup.position, trail.iter().rev().copied(), feed);
            return Ok((Vec::new(), Entry { over: Vec::new(), inward }));
        }
        let out = self.withdraw(survey, route, found)?;
        let Some((index @ 1.., (axis, hover))) = exit else {
            return self.enter(survey, route, found, self.end_of(&out)).map(|entry| (out, entry));
        };
        let (inside, way) = (trail[index - 1], trail[index] - trail[index - 1]);
        let mut gate = inside + way * ((hover - inside[axis]) / way[axis]);
        gate[axis] = hover;
        let access = if axis == self.kind().clearing_axis() { Access::Across } else { Access::Axial { lane: None } };
        let over = route.enter(access, self.end_of(&out), hover, gate, feed).over;
        Ok((out, Entry { over, inward: feeds(gate, trail[..index].iter().rev().copied(), feed) }))
    }
}

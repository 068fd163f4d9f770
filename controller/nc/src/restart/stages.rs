//! The stages that take the tool out of the work, make the machine ready, and bring the tool to a point.

use pult_model::problem::restart;
use pult_model::tables::TableChange;
use pult_model::{Axis, Command, MachinePoint, Move, Rate, Spindle, Tables};

use super::seek::{Found, Standing};
use super::side::Side;
use super::survey::Survey;
use super::{Planner, Restart, SAME_MM, Stage};
use crate::Result;
use crate::approach::{Access, Entry, Route};

const PARKED_MM: f64 = 0.01;

impl Found {
    /// That in which the tool goes in.
    fn turning_spindle(&self) -> Option<Spindle> {
        [&self.at_first_move, &self.standing].map(|it| it.spindle).into_iter().find(Spindle::turns)
    }
}

impl Planner<'_> {
    pub(super) fn withdraw(&self, survey: &Survey, route: &Route) -> Result<Vec<Move>> {
        let (setup, kind, home) = (self.setup, self.kind(), self.home()?);
        let at_work = Side::of(kind, setup.tables.tools.get(&setup.tables.tool));
        let is_parked = [Axis::X, Axis::Z].into_iter().all(|axis| setup.position[axis] >= home[axis] - PARKED_MM);
        let way_out = if is_parked { Access::Axial { lane: None } } else { Side::access(at_work, survey.lane_out) };
        route.withdraw(way_out, setup.position).ok_or_else(|| {
            let clear = |axis| kind.readout(axis, route.clear[axis] - setup.position[axis]).ceil();
            restart::jog_clear(setup.tables.tool, clear(Axis::X), clear(Axis::Z))
        })
    }

    pub(super) fn end_of(&self, out: &[Move]) -> MachinePoint {
        out.last().map_or(self.setup.position, |motion| motion.to)
    }

    /// The slower of the feeds on either side of the point.
    pub(super) fn entry_feed(&self, found: &Found) -> Rate {
        let rpm = found.turning_spindle().map_or(0.0, |spindle| spindle.rpm_at(found.standing.position));
        let speed = |rate: &Rate| rate.per_minute(rpm).unwrap_or(0.0);
        let feeds = [found.standing.last_feed, found.next_feed].into_iter().flatten().filter(|rate| speed(rate) > 0.0);
        let slowest = feeds.min_by(|one, other| speed(one).total_cmp(&speed(other)));
        slowest.unwrap_or(Rate::PerMinute(self.setup.profile.motion.creep_rate))
    }

    /// Where the slide stands with the tool just outside the work. Its length may not be in force yet.
    pub(super) fn hover(&self, survey: &Survey, found: &Found, axis: Axis) -> f64 {
        let hovers = [&found.standing, &found.at_first_move].map(|it| survey.hover(axis, it.offsets.tool));
        self.within_travel(axis, hovers[0].max(hovers[1]))
    }

    pub(super) fn enter(&self, survey: &Survey, route: &Route, found: &Found, from: MachinePoint) -> Result<Entry> {
        let (kind, Standing { position: point, lane, offsets, tool, .. }) = (route.kind, &found.standing);
        let (tool, hover) = (tool.unwrap_or(self.setup.tables.tool), |axis| self.hover(survey, found, axis));
        let side = Side::of(kind, self.setup.tables.tools.get(&tool)).or(found.evidence.side());
        let access = match Side::access(side, lane.or(Some(point[Axis::X]))) {
            _ if point[Axis::X] >= hover(Axis::X) => Access::Across,
            Access::Unknown if point[Axis::Z] - offsets.tool[Axis::Z] >= survey.front => Access::Axial { lane: None },
            Access::Unknown => return Err(restart::side_unknown(tool)),
            access => access,
        };
        if (*point - from).length() < SAME_MM {
            return Ok(Entry::default());
        }
        Ok(route.enter(access, from, hover(access.axis(kind)), *point, self.entry_feed(found)))
    }

    pub(super) fn assemble(
        &self,
        survey: &Survey,
        found: Found,
        origin: MachinePoint,
        out: Vec<Move>,
        Entry { over, inward }: Entry,
    ) -> Result<Restart> {
        let profile = &self.setup.profile;
        if let Some(beyond) = out.iter().chain(&over).chain(&inward).find_map(|it| profile.overtravel(&it.bounds())) {
            return Err(beyond.problem(profile.kind, &found.standing.offsets));
        }
        let (spindle, feed) = (found.turning_spindle().filter(|_| !inward.is_empty()), self.entry_feed(&found));
        let Found { standing, interpreter: rest, .. } = found;
        let spindle = spindle.unwrap_or(standing.spindle);
        let moves = |moves: Vec<Move>| moves.into_iter().map(Command::Move).collect::<Vec<_>>();
        let stages = [
            (Stage::Withdraw, moves(out)),
            (Stage::Prepare, self.prepare(&standing, spindle)),
            (Stage::Over, moves(over)),
            (Stage::Enter, moves(inward)),
        ];
        Ok(Restart {
            stages: stages.into_iter().filter(|(_, commands)| !commands.is_empty()).collect(),
            modes: rest.modes(),
            rest,
            moves_left: survey.moves.saturating_sub(standing.moves),
            origin,
            point: standing.position,
            offsets: standing.offsets,
            tool: standing.tool.unwrap_or(self.setup.tables.tool),
            spindle,
            coolant: standing.coolant,
            feed,
        })
    }

    fn prepare(&self, standing: &Standing, spindle: Spindle) -> Vec<Command> {
        let setup = self.setup;
        let is_new = |change: &&TableChange| {
            let mut tables = Tables::clone(&setup.tables);
            tables.apply(change);
            tables != *setup.tables
        };
        let mut commands: Vec<_> = standing.stores.iter().filter(is_new).copied().map(Command::Store).collect();
        commands.extend(standing.tool.map(Command::Tool));
        let is_as_wanted = spindle == setup.spindle || !(spindle.turns() || setup.spindle.turns() || spindle.rpm > 0.0);
        if !commands.is_empty() || !is_as_wanted || standing.coolant != setup.coolant {
            let offsets = Command::Offsets(standing.offsets);
            commands.extend([offsets, Command::Spindle(spindle), Command::Coolant(standing.coolant)]);
        }
        commands
    }
}

//! The passes that the load decides, between a cycle's start and its floor.
//!
//! The tool's edge leads its tip, so it meets material by going in as well as by going on. One figure, the edge's
//! way, counts both: the depth grows with it alone, and a step out takes it back.

use std::sync::Arc;

use pult_model::cutting::{Figure, Law};
use pult_model::duty::Floor;
use pult_model::problem::cutting;
use pult_model::{MachinePoint, Problem};

use super::regulator::Estimate;

const MOST_PASSES: u32 = 50;
const LIFT_MM: f64 = 1.0;
const CLEAR_MM: f64 = 1.2;
/// Of greatest depths. A forging's hollow is crossed sooner than a new pass is begun.
const THIN_LENGTH: f64 = 4.0;
const SAME_MM: f64 = 1e-4;

/// How a move of the walk is made.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gait {
    Rapid,
    /// Away from the material, at the best feed.
    Out,
    /// Regulated, by the edge's way; with the millimetres of the move for each of that way.
    Pass(f64),
    /// Regulated, along the floor.
    Follow,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Stage {
    Infeed,
    Along,
    StepOut(f64),
    Lift,
    Return,
    /// To this point of the floor.
    Follow(usize),
}

/// What the edge has left where it stepped out.
#[derive(Clone, Copy, Debug)]
struct Wall {
    way: f64,
    depth: f64,
    step: f64,
    pass: u32,
}

#[derive(Debug)]
pub struct Walk {
    pub floor: Arc<Floor>,
    pub slope: f64,
    pub pass: u32,
    law: Law,
    /// What the tip can reach of it with the edge above it.
    outline: Vec<[f64; 2]>,
    /// Of the next move.
    stage: Stage,
    is_raised: bool,
    is_loaded: bool,
    is_settling: bool,
    /// The way from which it has been too thin.
    thin_from: Option<f64>,
    /// Those not yet passed and measured, the nearest last.
    ahead: Vec<Wall>,
    /// Those of this pass.
    made: Vec<Wall>,
    /// Where the last pass ended. Before that, no material stands higher.
    last_end: Option<[f64; 2]>,
    /// Up to here the floor is cut, so a pass need not begin before.
    entry: f64,
}

impl Walk {
    pub fn new(floor: Arc<Floor>, slope: f64, law: Law) -> Self {
        let (outline, ahead, made) = (floor.within_reach(slope), Vec::new(), Vec::new());
        let (is_raised, is_loaded, is_settling) = Default::default();
        Self {
            floor,
            slope,
            pass: 1,
            law,
            outline,
            stage: Stage::Infeed,
            is_raised,
            is_loaded,
            is_settling,
            thin_from: None,
            ahead,
            made,
            last_end: None,
            entry: 0.0,
        }
    }

    pub fn way_of(&self, point: MachinePoint) -> f64 {
        let [along, height] = self.floor.see(point);
        along - height / self.slope
    }

    pub fn wall(&self) -> Option<[f64; 2]> {
        self.ahead.last().map(|wall| [wall.way, wall.depth])
    }

    /// The edge has stepped out, and is still well short of the material.
    pub fn is_clear(&self, at: MachinePoint) -> bool {
        self.stage != Stage::Along && self.made.last().is_some_and(|wall| self.way_of(at) < wall.way - CLEAR_MM)
    }

    /// The last point of the floor that is no higher than this, and the index of the next.
    fn meeting(&self, height: f64) -> ([f64; 2], usize) {
        let next = self.outline.iter().position(|point| point[1] > height + SAME_MM).unwrap_or(self.outline.len());
        let before = self.outline[next.saturating_sub(1)];
        let share = |after: &[f64; 2]| ((height - before[1]) / (after[1] - before[1])).clamp(0.0, 1.0);
        let along = self.outline.get(next).map_or(before[0], |after| before[0] + (after[0] - before[0]) * share(after));
        ([along, height], next)
    }

    /// The next move from where the last one has ended or was broken off; none at the end of the floor.
    pub fn next(&mut self, at: MachinePoint) -> Result<Option<(MachinePoint, Gait)>, Problem> {
        let [along, height] = self.floor.see(at);
        let (to, gait, stage) = match self.stage {
            Stage::Infeed => ([self.entry, self.outline[0][1]], Gait::Pass(self.slope), Stage::Along),
            Stage::Along => {
                let (end, next) = self.meeting(height);
                (end, Gait::Pass(1.0), if self.is_raised { Stage::Lift } else { Stage::Follow(next) })
            }
            Stage::StepOut(step) if height + step >= 0.0 => return Err(cutting::blank_too_large()),
            Stage::StepOut(step) => ([along, height + step], Gait::Out, Stage::Along),
            Stage::Lift => {
                self.last_end = Some([along, height]);
                ([along, height + LIFT_MM], Gait::Out, Stage::Return)
            }
            Stage::Return if self.pass == MOST_PASSES => return Err(cutting::too_many_passes(MOST_PASSES)),
            Stage::Return => {
                self.begin_pass();
                ([self.entry, height], Gait::Rapid, Stage::Infeed)
            }
            Stage::Follow(next) => match self.outline.get(next) {
                Some(point) => (*point, Gait::Follow, Stage::Follow(next + 1)),
                None => return Ok(None),
            },
        };
        self.stage = stage;
        Ok(Some((self.floor.point(to), gait)))
    }

    fn begin_pass(&mut self) {
        let pass = self.pass;
        self.ahead.retain(|wall| wall.pass != pass);
        self.ahead.append(&mut self.made);
        self.ahead.sort_by(|one, other| other.way.total_cmp(&one.way));
        (self.pass, self.is_raised, self.is_loaded, self.is_settling, self.thin_from) =
            (pass + 1, false, false, false, None);
    }

    /// Returns whether the move is to end where it has been sent to.
    pub fn judge(&mut self, estimate: Option<Estimate>, is_steady: bool, sent: MachinePoint) -> bool {
        let Some(Estimate { depth, ahead, way, .. }) = estimate else { return false };
        let (least, best, most) = (self.law[Figure::LeastDepth], self.law.best_depth(), self.law[Figure::MostDepth]);
        let ([along, height], sent) = (self.floor.see(sent), self.way_of(sent));
        let room = self.last_end.filter(|end| along < end[0]).map_or(f64::MAX, |end| end[1] - height);
        // A depth that cannot be there is noise, unless the material is much harder than it was taken for.
        let is_hard = room < most && depth > most * 1.1;
        let [depth, ahead] = if is_hard { [depth; 2] } else { [depth, ahead].map(|it| it.min(room)) };
        while self.ahead.pop_if(|wall| way > wall.way).is_some() {}
        // The edge has been taken back, and has yet to come to the material again.
        if self.made.last().is_some_and(|wall| way <= wall.way) {
            return false;
        }
        self.is_loaded |= depth >= least;
        let is_thin = self.is_raised && self.is_loaded && depth < least;
        self.thin_from = is_thin.then(|| self.thin_from.unwrap_or(way));
        let is_spent = self.thin_from.is_some_and(|from| way > from + THIN_LENGTH * most);
        // The shoulder that an earlier pass has left is met with its whole height at once.
        let near = self.ahead.iter().filter(|wall| wall.pass < self.pass && self.is_loaded && wall.way < sent + 1.0);
        let shoulder = near.map(|wall| wall.step).sum::<f64>().min(room - depth).max(0.0);
        let too_deep = match () {
            () if depth >= most => ahead,
            () if depth + shoulder >= most => depth + shoulder,
            () if self.is_settling && is_steady && depth > 1.1 * best => depth,
            () => 0.0,
        };
        self.is_settling &= !is_steady;
        if too_deep > 0.0 {
            if !self.is_raised {
                self.entry = self.entry.max(along - most);
            }
            let wall = Wall { way: sent, depth: ahead, step: too_deep - best, pass: self.pass };
            let passed = self.ahead.iter_mut().filter(|earlier| earlier.way < sent + 1.0);
            passed.for_each(|earlier| earlier.step = 0.0);
            self.ahead.push(wall);
            self.made.push(Wall { depth: most, ..wall });
            (self.stage, self.is_raised, self.is_loaded, self.is_settling) =
                (Stage::StepOut(wall.step), true, false, true);
        } else if is_spent {
            self.made.push(Wall { way: sent, depth: most, step: depth, pass: self.pass });
            self.stage = Stage::Lift;
        }
        too_deep > 0.0 || is_spent
    }

    /// The moves from the end of the floor to where the cycle's own passes end.
    pub fn way_back(floor: &Floor, at: MachinePoint, to: MachinePoint) -> Vec<(MachinePoint, Gait)> {
        let ([along, height], end) = (floor.see(at), floor.see(to));
        if end[0] > SAME_MM {
            return vec![(to, Gait::Follow)];
        }
        let lifted = height + LIFT_MM;
        vec![(floor.point([along, lifted]), Gait::Out), (floor.point([0.0, lifted]), Gait::Rapid), (to, Gait::Rapid)]
    }
}

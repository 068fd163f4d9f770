//! Stock removal on a lathe: in straight passes down to a contour, or in copies of the contour.

use std::ops::Range;

use pult_model::problem::program;

use super::contour::{Contour, Piece, at_level, refuse_pockets};
use super::stroke::{Along, Infeed, Pen, Stroke, steps};
use crate::Result;
use crate::flat::{Point, Segment, TOUCH_MM};
use crate::limits::MAX_FRAME_MOVES;

/// The stock is all that lies between the contour and the level of `start`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Roughing {
    pub along: Along,
    pub start: Point,
    pub depth: f64,
    pub retract: f64,
    pub lift: Lift,
    pub infeed: Infeed,
    /// After each pass the tool follows the contour up to the level before, and so leaves no step.
    pub climb: bool,
    pub pockets: Pockets,
    pub closing: Closing,
    /// The cycle ends at `start`, and not where its last cut does.
    pub returns: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lift {
    Square,
    /// Up and back at 45°.
    Diagonal,
}

/// What is done about the hollows that no pass from the front can reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pockets {
    Refuse,
    Skip,
    /// The rest has been cut already.
    Only,
    Cut,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Closing {
    None,
    /// One more straight pass at the lowest level of the contour.
    Floor,
    /// A pass along the contour.
    Contour,
}

/// A straight cut at one level, between two points of the contour or from the front.
struct Pass {
    /// Into the levels.
    level: usize,
    /// The pieces that it runs over, with the two that it ends on.
    over: Range<usize>,
    from: f64,
    to: f64,
    /// It begins at the front, in the air.
    open: bool,
}

struct Job<'a> {
    plan: &'a Roughing,
    pen: Pen,
    outline: Vec<Segment>,
    /// The level of the start, and then those of the passes.
    levels: Vec<f64>,
    front: f64,
    /// The highest level of stock or part.
    top: f64,
}

impl Roughing {
    pub fn strokes(&self, contour: &Contour) -> Result<Vec<Stroke>> {
        let view = contour.view(self.start, self.along);
        let pieces = contour.slopes(view)?;
        if self.pockets == Pockets::Refuse {
            refuse_pockets(&pieces, self.along)?;
        }
        let (start, first) = (view.see(self.start), view.see(contour.first()));
        let front = start.u.min(first.u);
        let lead = Segment::line(Point::new(front, first.v), first);
        let mut outline: Vec<Segment> = [lead].into_iter().chain(pieces.iter().map(|piece| piece.segment)).collect();
        if self.pockets == Pockets::Skip {
            outline = bridged(&outline);
        }
        let floor = outline.iter().map(|segment| segment.to.v).fold(start.v, f64::min);
        let top = outline.iter().map(|segment| segment.to.v).fold(start.v, f64::max);
        let mut levels = vec![start.v];
        levels.extend(steps(start.v - floor, self.depth)?.map(|depth| start.v - depth));
        if self.closing != Closing::Floor {
            levels.pop();
        }
        // Each level looks at every piece, whether or not it makes a move.
        if levels.len() * outline.len() > 1000 * MAX_FRAME_MOVES as usize {
            return Err(program::too_many_moves(MAX_FRAME_MOVES));
        }
        let mut job = Job { plan: self, pen: Pen::new(view, self.start), outline, levels, front, top };
        job.pen.rapid(front, start.v)?;
        job.cut_levels()?;
        job.close(start)?;
        job.pen.finish()
    }
}

impl Job<'_> {
    /// Each hollow is cut to its bottom before the next, so the tool always has the level above it free.
    fn cut_levels(&mut self) -> Result {
        let mut waiting = self.passes(1, 0..self.outline.len());
        while let Some(pass) = waiting.pop() {
            if !(pass.open && self.plan.pockets == Pockets::Only) {
                self.pen.begin_rough_pass()?;
                self.enter(&pass)?;
                self.cut(&pass)?;
            }
            waiting.extend(self.passes(pass.level + 1, pass.over));
        }
        Ok(())
    }

    /// The passes of a level over these pieces, the last one first.
    fn passes(&self, level: usize, over: Range<usize>) -> Vec<Pass> {
        let Some(&height) = self.levels.get(level) else { return Vec::new() };
        let is_free = |point: Point| point.v <= height + TOUCH_MM;
        let mut passes = Vec::new();
        let mut begun =
            (over.start == 0 && is_free(self.outline[0].from)).then_some((0, self.front)).map(|begun| (begun, true));
        for index in over {
            let segment = &self.outline[index];
            if !is_free(segment.from) && is_free(segment.to) {
                begun = Some(((index, at_level(segment, height).u), false));
            }
            let to = match is_free(segment.to) {
                false => at_level(segment, height).u,
                true if index + 1 == self.outline.len() => segment.to.u,
                true => continue,
            };
            // A cone that comes to its floor at the very front has a last pass that only climbs.
            let only_climbs = self.plan.climb && self.plan.closing == Closing::Floor;
            let cuts = |&((_, from), open): &((usize, f64), bool)| to - from > TOUCH_MM || (open && only_climbs);
            if let Some(((first, from), open)) = begun.take().filter(cuts) {
                passes.push(Pass { level, over: first..index + 1, from, to, open });
            }
        }
        passes.reverse();
        passes
    }

    fn enter(&mut self, pass: &Pass) -> Result {
        let (above, height) = (self.levels[pass.level - 1], self.levels[pass.level]);
        if pass.open {
            self.pen.rapid(self.front, self.pen.at.v)?;
            return self.pen.infeed(self.plan.infeed, height);
        }
        // Down the wall of the hollow, which is easier on the tool than a plunge.
        let mut first = pass.over.start;
        while first > 0 && self.outline[first].from.v < above && falls(&self.outline[first - 1]) {
            first -= 1;
        }
        let wall = &self.outline[first..=pass.over.start];
        let brink = at_level(&wall[0], above);
        let clear = if pass.level == 1 { self.top } else { above } + self.plan.retract;
        let travel = clear.max(self.pen.at.v);
        self.pen.rapid(self.pen.at.u, travel)?;
        self.pen.rapid(brink.u, travel)?;
        self.pen.rapid(brink.u, clear)?;
        self.pen.feed(brink.u, brink.v)?;
        for segment in wall {
            self.pen.follow(&segment.between(self.pen.at, at_level(segment, height)))?;
        }
        Ok(())
    }

    fn cut(&mut self, pass: &Pass) -> Result {
        let (above, height) = (self.levels[pass.level - 1], self.levels[pass.level]);
        self.pen.feed(pass.to, height)?;
        if self.plan.climb {
            self.climb(pass.over.end - 1, above)?;
        }
        let Roughing { retract, lift, .. } = *self.plan;
        let back = if lift == Lift::Diagonal { retract.min(pass.to - pass.from) } else { 0.0 };
        self.pen.rapid(self.pen.at.u - back, self.pen.at.v + retract)
    }

    /// Follows the contour from the piece at hand for as long as it does not fall, up to `level`.
    fn climb(&mut self, from: usize, level: f64) -> Result {
        let first = from + usize::from(self.outline[from].to.v <= self.pen.at.v + TOUCH_MM);
        for segment in self.outline[first..].iter().take_while(|segment| !falls(segment)) {
            if self.pen.at.v > level - TOUCH_MM {
                return Ok(());
            }
            self.pen.follow(&segment.between(self.pen.at, at_level(segment, level)))?;
        }
        // Past the end of the contour the stock stands as a wall.
        let at_end = self.outline.last().is_some_and(|last| last.to.u < self.pen.at.u + TOUCH_MM);
        if at_end { self.pen.feed(self.pen.at.u, level.max(self.pen.at.v)) } else { Ok(()) }
    }

    fn close(&mut self, start: Point) -> Result {
        if self.plan.closing == Closing::Contour {
            self.pen.begin_pass()?;
            self.go_to_front()?;
            self.pen.infeed(self.plan.infeed, self.outline[0].from.v)?;
            for segment in &self.outline {
                self.pen.follow(segment)?;
            }
            if self.plan.returns {
                self.pen.feed(self.pen.at.u, self.pen.at.v.max(start.v))?;
                self.pen.rapid(self.pen.at.u, self.top + self.plan.retract)?;
            }
        }
        if self.plan.returns {
            self.go_to_front()?;
            self.pen.rapid(self.front, start.v)?;
            self.pen.rapid(start.u, start.v)?;
        }
        Ok(())
    }

    /// Out of a hollow the way leads over the top, for nothing is known of what stands on its brink.
    fn go_to_front(&mut self) -> Result {
        let at = self.pen.at;
        let mut behind = self.outline.iter().take_while(|segment| segment.from.u < at.u + TOUCH_MM);
        if behind.any(falls) {
            self.pen.rapid(at.u, at.v.max(self.top + self.plan.retract))?;
        }
        self.pen.rapid(self.front, self.pen.at.v)
    }
}

fn falls(segment: &Segment) -> bool {
    segment.to.v < segment.from.v - TOUCH_MM
}

/// The outline with its hollows filled level.
fn bridged(outline: &[Segment]) -> Vec<Segment> {
    let mut at = outline[0].from;
    let mut bridged = vec![Segment::line(at, at)];
    for segment in outline {
        if segment.to.v > at.v + TOUCH_MM {
            let foot = at_level(segment, at.v);
            bridged.extend([Segment::line(at, foot), segment.between(foot, segment.to)]);
            at = segment.to;
        }
    }
    bridged.extend(outline.last().map(|last| Segment::line(at, Point::new(last.to.u, at.v))));
    bridged
}

/// Passes along copies of a contour, for stock that already has the shape of the part.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pattern {
    pub along: Along,
    pub start: Point,
    pub infeed: Infeed,
    /// The tool runs back no lower than `start`, and ends there.
    pub returns: bool,
}

impl Pattern {
    /// The last of the passes is the deepest, and tells on which side the work lies.
    pub fn strokes(&self, passes: impl Iterator<Item = Contour>) -> Result<Vec<Stroke>> {
        let (mut contours, mut moves) = (Vec::new(), 0);
        for contour in passes {
            moves += 1 + contour.segments().count();
            if moves > MAX_FRAME_MOVES as usize {
                return Err(program::too_many_moves(MAX_FRAME_MOVES));
            }
            contours.push(contour);
        }
        let Some(deepest) = contours.last() else { return Ok(Vec::new()) };
        let view = deepest.view(self.start, self.along);
        let mut pen = Pen::new(view, self.start);
        let start = pen.at;
        let mut cut_to = view.see(contours[0].first()).v.max(start.v);
        pen.rapid(start.u, cut_to)?;
        for (index, contour) in contours.iter().enumerate() {
            let first = view.see(contour.first());
            pen.begin_pass()?;
            pen.rapid(first.u, pen.at.v)?;
            pen.rapid(first.u, cut_to)?;
            pen.infeed(self.infeed, first.v)?;
            for (segment, _) in contour.segments() {
                pen.follow(&view.see_segment(segment))?;
            }
            if self.returns || index + 1 < contours.len() {
                let heights = contour.quarters(view).into_iter().map(|Piece { segment, .. }| segment.to.v);
                let least = if self.returns { start.v } else { first.v };
                pen.rapid(pen.at.u, heights.fold(least.max(first.v), f64::max))?;
            }
            cut_to = first.v;
        }
        if self.returns {
            pen.rapid(start.u, pen.at.v)?;
            pen.rapid(start.u, start.v)?;
        }
        pen.finish()
    }
}

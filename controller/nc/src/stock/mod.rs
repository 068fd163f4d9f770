//! Cuts a blank along a route, and finds what would crash. `docs/simulation.md` gives the method and its limits.

mod milled;
mod outline;
mod turned;

use std::ops::ControlFlow;

use pult_model::blank::Blank;
use pult_model::problem::stock;
use pult_model::tables::{Feature, Tool};
use pult_model::{Place, Problem, Severity};

pub use self::milled::{Cutter, End, Milled};
pub use self::outline::{Flat, Outline};
pub use self::turned::Turned;
use crate::{Cut, PathPoint, Route};

const MOST_OF_A_KIND: usize = 10;
/// A cut may be deeper than its tool allows by the rounding of a size.
const DEPTH_SLACK_MM: f32 = 0.02;
/// On a lathe, a cut is too deep only over this length: a wall's allowance is taller than any pass.
const SUSTAINED_MM: f32 = 1.5;
const MOST_JOINED: usize = 24;
const LONGEST_JOINED_MM: f32 = 1.4;

#[derive(Clone)]
pub enum Stock {
    Turned(Turned),
    Milled(Milled),
}

/// What one straight piece of the path has met.
#[derive(Clone, Copy, Default)]
struct Contact {
    has_cut: bool,
    /// It was no more than what a turning tool scrapes as it lifts off.
    is_scrape: bool,
    depth: f32,
    /// For how far it was deeper than the tool allows.
    too_deep_for: f32,
    /// A drill or a blade was loaded from the side.
    bends: bool,
    holder_meets: bool,
    /// The chuck or the table.
    meets_machine: bool,
}

impl Stock {
    pub fn new(blank: &Blank) -> Self {
        match blank {
            Blank::Round { steps, bore, face } => Self::Turned(Turned::new(steps, *bore, *face)),
            Blank::Block { size, corner } => Self::Milled(Milled::new(*size, *corner)),
        }
    }
}

/// The tools of a route, in the forms that cut.
#[derive(Clone)]
pub struct Kit {
    pub outlines: Vec<Outline>,
    pub cutters: Vec<Cutter>,
}

impl Kit {
    pub fn new(route: &Route) -> Self {
        let tools = || route.tools.iter().map(|(_, tool)| tool);
        Self { outlines: tools().map(Outline::of).collect(), cutters: tools().map(Cutter::of).collect() }
    }

    /// Takes off what the way to the route's point `next` does, and to those before `limit` that go straight on.
    /// Returns the first that is left.
    pub fn cut(&self, stock: &mut Stock, route: &Route, next: usize, limit: usize) -> usize {
        let last = straight_on(stock, route, next, limit);
        self.cut_until(stock, route, next, route.points[last].at);
        last + 1
    }

    /// From the point before `next` to this place.
    pub fn cut_until(&self, stock: &mut Stock, route: &Route, next: usize, at: [f32; 3]) {
        let point = PathPoint { at, ..route.points[next] };
        if point.cut != Cut::Unswept && route.turned_at.is_none_or(|turned| next < turned) {
            self.sweep(stock, route, route.points[next - 1].at, point, next);
        }
    }

    /// The same for a way that is not the route's.
    pub fn cut_freely(&self, stock: &mut Stock, tool: u16, from: [f32; 3], to: [f32; 3]) {
        self.sweep(stock, &Route::default(), from, PathPoint { at: to, tool, ..PathPoint::default() }, 0);
    }

    fn sweep(&self, stock: &mut Stock, route: &Route, from: [f32; 3], to: PathPoint, end: usize) -> Contact {
        let tool = usize::from(to.tool);
        match stock {
            Stock::Milled(block) => block.cut(&self.cutters[tool], from, to.at),
            Stock::Turned(bar) => {
                let pitch =
                    route.pitches.binary_search_by_key(&end, |(end, _)| *end).ok().map(|it| route.pitches[it].1);
                bar.cut(&self.outlines[tool], [from[2], from[0]], [to.at[2], to.at[0]], pitch)
            }
        }
    }

    fn is_buried(&self, stock: &Stock, point: &PathPoint) -> bool {
        match stock {
            Stock::Milled(block) => block.buries(&self.cutters[usize::from(point.tool)], point.at),
            Stock::Turned(bar) => bar.buries(&self.outlines[usize::from(point.tool)], [point.at[2], point.at[0]]),
        }
    }
}

/// The last point before `limit` up to which short cuts from `next` on are one straight stroke.
fn straight_on(stock: &Stock, route: &Route, next: usize, limit: usize) -> usize {
    let tolerance: f32 = if matches!(stock, Stock::Turned(_)) { 0.001 } else { 0.01 };
    let (from, points) = (route.points[next - 1].at, &route.points[next..limit.min(next + MOST_JOINED)]);
    let way_to = |point: &PathPoint| [0, 1, 2].map(|axis| point.at[axis] - from[axis]);
    let dot = |one: [f32; 3], other: [f32; 3]| (0..3).map(|axis| one[axis] * other[axis]).sum::<f32>();
    let is_joined = |last: &usize| {
        let (point, way) = (&points[*last], way_to(&points[*last]));
        let is_on_way = |corner: &PathPoint| {
            let corner = way_to(corner);
            let share = (dot(corner, way) / dot(way, way)).clamp(0.0, 1.0);
            let off = [0, 1, 2].map(|axis| corner[axis] - way[axis] * share);
            dot(off, off) <= tolerance * tolerance
        };
        let is_plain = |it: &PathPoint| !it.rapid && it.cut == Cut::Plain && it.tool == points[0].tool;
        is_plain(&points[0])
            && is_plain(point)
            && dot(way, way) < LONGEST_JOINED_MM.powi(2)
            && points[..*last].iter().all(is_on_way)
    };
    next + (1..points.len()).take_while(is_joined).count()
}

fn most_depth(tool: &Tool) -> Option<f32> {
    tool.form.get(Feature::Depth).map(|depth| depth as f32 + DEPTH_SLACK_MM)
}

pub struct Simulated {
    pub stock: Stock,
    pub problems: Vec<Problem>,
}

/// `progress` is told the share that is done. None if it breaks off.
pub fn simulate(blank: &Blank, route: &Route, mut progress: impl FnMut(f32) -> ControlFlow<()>) -> Option<Simulated> {
    let (mut stock, kit, mut judge) = (Stock::new(blank), Kit::new(route), Judge::default());
    // A tool may stand in what an earlier run has cut, or in what a probe is only assumed to have gone through.
    let mut may_be_buried = true;
    let (mut next, limit) = (1, route.turned_at.unwrap_or(route.points.len()));
    while next < limit {
        if progress(next as f32 / limit as f32).is_break() {
            return None;
        }
        let (end, last) = (next, straight_on(&stock, route, next, limit));
        let (before, point) = (&route.points[end - 1], PathPoint { at: route.points[last].at, ..route.points[end] });
        next = last + 1;
        if point.cut == Cut::Unswept {
            may_be_buried |= !point.rapid;
            judge.has_probed |= !point.rapid;
            continue;
        }
        may_be_buried = may_be_buried && point.rapid && kit.is_buried(&stock, &PathPoint { at: before.at, ..point });
        if !may_be_buried {
            let contact = kit.sweep(&mut stock, route, before.at, point, end);
            let is_known = match stock {
                Stock::Turned(_) => kit.outlines[usize::from(point.tool)].is_known,
                Stock::Milled(_) => kit.cutters[usize::from(point.tool)].is_known,
            };
            if route.doubtful_from.is_none_or(|doubtful| end < doubtful) {
                let tool = &route.tools[usize::from(point.tool)];
                judge.judge(contact, before, &point, tool, is_known, matches!(stock, Stock::Turned(_)));
            }
        }
    }
    route.turned_at.into_iter().for_each(|turned| judge.add(stock::part_turns(), &route.points[turned]));
    Some(Simulated { stock, problems: judge.problems })
}

#[derive(Default)]
struct Judge {
    problems: Vec<Problem>,
    /// A tool of no known shape has cut, so the stock is not known either.
    is_blind: bool,
    has_probed: bool,
    too_deep_for: f32,
    was_in_machine: bool,
}

impl Judge {
    fn judge(
        &mut self,
        contact: Contact,
        before: &PathPoint,
        point: &PathPoint,
        (number, tool): &(u32, Tool),
        is_known: bool,
        is_lathe: bool,
    ) {
        // One excursion is one problem.
        if !std::mem::replace(&mut self.was_in_machine, contact.meets_machine) && contact.meets_machine {
            self.add(if is_lathe { stock::into_chuck(*number) } else { stock::into_table(*number) }, point);
        }
        if contact.has_cut && !point.rapid && !is_known && !std::mem::replace(&mut self.is_blind, true) {
            self.add(stock::tool_unknown(*number), point);
        }
        self.too_deep_for = if contact.too_deep_for > 0.0 { self.too_deep_for + contact.too_deep_for } else { 0.0 };
        // A thread is cut in one section only, so its way out crosses a crest that is not there.
        let leaves_thread =
            before.cut == Cut::Thread && (point.at[2] - before.at[2]).abs() <= 2.0 * (point.at[0] - before.at[0]).abs();
        let lifts_off = (contact.is_scrape && !before.rapid) || leaves_thread;
        let problem = match point.cut {
            _ if self.is_blind => return,
            _ if contact.has_cut && point.rapid && !lifts_off => stock::rapid_through(*number),
            Cut::Dead if contact.has_cut && !point.rapid => stock::spindle_stands(*number),
            _ if contact.bends && !point.rapid => stock::side_load(*number),
            _ if self.too_deep_for >= SUSTAINED_MM && !point.rapid => {
                let depth = (f64::from(contact.depth) * 100.0).round() / 100.0;
                stock::too_deep(*number, depth, tool.form.get(Feature::Depth).unwrap_or_default())
            }
            _ if contact.holder_meets && is_known => stock::holder_in_material(*number),
            _ => return,
        };
        self.add(problem, point);
    }

    fn add(&mut self, problem: Problem, point: &PathPoint) {
        let severity = if self.has_probed { problem.severity.min(Severity::Warning) } else { problem.severity };
        let problem = Problem { severity, ..problem.at(Place { line: point.line.max(1), column: 1 }) };
        let mut alike = self.problems.iter().filter(|known| known.code == problem.code);
        if alike.clone().count() < MOST_OF_A_KIND && !alike.any(|known| known.place == problem.place) {
            self.problems.push(problem);
        }
    }
}

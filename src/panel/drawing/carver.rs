//! The blank as it is at some moment of the program.

use std::sync::Arc;
use std::time::Instant;

use pult_core::Checked;
use pult_model::blank::Blank;
use pult_nc::stock::{Kit, Stock};
use pult_nc::{Cut, PathPoint};

use super::{Moment, Spot};

pub struct Carver {
    pub checked: Arc<Checked>,
    pub blank: Blank,
    pub kit: Kit,
    pub stock: Stock,
    /// The segments that end before this point are cut.
    next_point: usize,
    moves: f64,
    free_tip: Option<Spot>,
}

/// The first point that these moves have not reached, and how far toward it they have come.
pub fn reached(path: &[PathPoint], moves: f64) -> (usize, Option<Spot>) {
    let [first, end] =
        [0.0, 1.0].map(|more| path.partition_point(|it| f64::from(it.move_index) < moves.floor() + more).max(1));
    let first =
        first + usize::from(path.get(first).is_some_and(|it| it.cut == Cut::Unswept && it.rapid) && first < end);
    let along = moves.fract() * end.saturating_sub(first) as f64;
    let (next, share) = (first + along as usize, along.fract() as f32);
    let between = |to: &PathPoint| [0, 1, 2].map(|axis| path[next - 1].at[axis] * (1.0 - share) + to.at[axis] * share);
    (next, path.get(next).filter(|_| share > 0.0).map(between))
}

impl Carver {
    pub fn new(checked: Arc<Checked>, blank: Blank) -> Self {
        Self {
            kit: Kit::new(&checked.route),
            stock: Stock::new(&blank),
            checked,
            blank,
            next_point: 1,
            moves: 0.0,
            free_tip: None,
        }
    }

    /// Returns the per cent that is done, if it has to stop at the deadline.
    pub fn go_to(&mut self, moment: &Moment, deadline: Option<Instant>) -> Option<u8> {
        let route = &self.checked.route;
        let (next, partly) = reached(&route.points, moment.moves);
        if std::mem::replace(&mut self.moves, moment.moves) > moment.moves {
            (self.stock, self.next_point) = (Stock::new(&self.blank), 1);
        }
        let finished = moment.findings.as_ref().and_then(|findings| findings.part.as_ref());
        if let Some(part) = finished.filter(|_| next >= route.points.len() && self.next_point < next) {
            (self.stock, self.next_point) = (part.clone(), next);
        }
        while self.next_point < next.min(route.points.len()) {
            self.next_point = self.kit.cut(&mut self.stock, route, self.next_point, next.min(route.points.len()));
            if deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                return Some((100 * self.next_point / next) as u8);
            }
        }
        // A pass of a thread leaves a ring wherever it is made to end.
        if let Some(at) = partly.filter(|_| route.points[next].cut != Cut::Thread) {
            self.kit.cut_until(&mut self.stock, route, next, at);
        }
        let tip = moment.tip.filter(|_| moment.is_off_path);
        if let Some(((from, to), point)) =
            std::mem::replace(&mut self.free_tip, tip).zip(tip).zip(route.points.get(next))
        {
            self.kit.cut_freely(&mut self.stock, point.tool, from, to);
        }
        None
    }
}

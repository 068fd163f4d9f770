//! Where radius compensation joins the stream, and the strokes of the lathe cycles.

use pult_model::duty::{Duty, Floor};
use pult_model::{Axis, Command, Plane};

use super::{Emitter, Note};
use crate::Result;
use crate::compensation::Cutter;
use crate::cycles::{Contour, Stroke};
use crate::flat::{Point, Segment, TOUCH_MM};

impl Emitter {
    /// G41, G42 or G40, from the next move on. The side is the program's: a mirror changes it by itself.
    pub fn compensate(&mut self, cutter: Option<Cutter>) {
        if std::mem::replace(&mut self.state.modes.cutter, cutter) != cutter {
            self.select_cutter();
        }
    }

    /// For moves that go to their very point, such as a return to the reference. The next move enters anew.
    pub fn uncompensated(&mut self, moves: impl FnOnce(&mut Self) -> Result) -> Result {
        let cutter = self.state.modes.cutter;
        self.compensate(None);
        moves(self)?;
        self.compensate(cutter);
        Ok(())
    }

    /// After G40 with no move: the point where the tool really stands becomes the programmed one.
    pub fn stay_beside_contour(&mut self) {
        let is_settled =
            self.cutter_changes.is_empty() && self.queued().all(|step| !matches!(step.command, Command::Move(_)));
        if let Some(slides) = self.compensator.left_at().filter(|_| is_settled) {
            (self.state.slides, self.state.position) = (slides, self.untransformed(slides));
        }
    }

    pub(super) fn select_cutter(&mut self) {
        let modes = &self.state.modes;
        let flips = |cutter: &Cutter| modes.transform.as_ref().is_some_and(|transform| transform.flips(cutter.plane));
        let real = modes.cutter.map(|cutter| if flips(&cutter) { cutter.mirrored() } else { cutter });
        if !self.note(Note::Cutter(real)) {
            self.cutter_changes.push((self.queue.len(), real));
        }
    }

    /// The slides may then stand off the programmed point, so a move to that very point is still a move.
    #[inline]
    pub fn is_compensating(&self) -> bool {
        !self.compensator.is_idle() || !self.cutter_changes.is_empty()
    }

    /// Replaces the steps of an accepted frame with those that compensation can give by now.
    pub(super) fn compensate_frame(&mut self) {
        let mut changes = std::mem::take(&mut self.cutter_changes).into_iter().peekable();
        let count = self.queue.len();
        for index in 0..=count {
            while let Some((_, cutter)) = changes.next_if(|&(before, _)| before <= index) {
                self.compensator.select(cutter, self.place.line, &mut self.queue);
            }
            match (index < count).then(|| self.queue.pop_front()).flatten() {
                Some(Ok(step)) => self.compensator.push(step, &mut self.queue),
                warning => self.queue.extend(warning),
            }
        }
    }

    /// Carries out a lathe cycle at the modal feed, with no compensation.
    pub fn run_strokes(&mut self, strokes: &[Stroke]) -> Result {
        self.uncompensated(|emitter| strokes.iter().try_for_each(|&stroke| emitter.run_stroke(stroke)))
    }

    /// The rough passes of this frame begin where the tool stands, and go along Z down to `contour`.
    pub fn offer_floor(&mut self, contour: &Contour) {
        const CHORD_TOLERANCE_MM: f64 = 0.0005;
        let start = self.state.position;
        let (way, depth) = (contour.last().u - start[Axis::Z], start[Axis::X] - contour.first().v);
        let mut floor = Floor { start, forward: way.signum(), outward: depth.signum(), outline: Vec::new() };
        let points = contour.segments().flat_map(|(segment, _)| {
            let chords =
                (segment.length() * (segment.curvature().abs() / (8.0 * CHORD_TOLERANCE_MM)).sqrt()).ceil().max(1.0);
            (1..=chords as u32).map(move |chord| segment.point_at(segment.length() * f64::from(chord) / chords))
        });
        let points = [contour.first()].into_iter().chain(points);
        floor.outline = points.map(|point| floor.see(point.placed(Plane::Zx, start))).collect();
        let rises = floor.outline.windows(2).all(|pair| [0, 1].iter().all(|&it| pair[1][it] > pair[0][it] - TOUCH_MM));
        let is_plain = self.state.modes.transform.is_none() && !self.is_compensating();
        self.floor = (rises && is_plain).then(|| floor.into());
    }

    /// Unlike [`Self::run_strokes`], under any compensation in force.
    pub fn run_stroke(&mut self, stroke: Stroke) -> Result {
        let from = self.state.position;
        let placed = |point: Point| point.placed(Plane::Zx, from);
        let cut = |to, bend| Segment { from: Point::of(from, Plane::Zx), to, bend }.path(Plane::Zx, from);
        match stroke {
            Stroke::Rapid(to) => return self.rapid(placed(to), true),
            Stroke::Feed(to) => return self.cut(placed(to), cut(to, None), false),
            Stroke::Arc(to, bend) => return self.cut(placed(to), cut(to, Some(bend)), false),
            Stroke::Thread(to, lead) => {
                let way = to - Point::of(from, Plane::Zx);
                return self.thread(placed(to), lead * (way.v / way.u).abs().max(1.0));
            }
            Stroke::Dwell(seconds) => self.dwell(seconds),
            Stroke::Pass => self.next_pass(),
            Stroke::RoughPass => {
                self.next_pass();
                self.origin.duty = self.floor.clone().map_or(Duty::Rough, Duty::Floored);
            }
        }
        Ok(())
    }
}

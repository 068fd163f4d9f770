//! L08 and L09: roughing down to the contour that the next frames describe.

use std::collections::BTreeMap;

use pult_model::problem::{cycles, program, r22};
use pult_model::{Command, Place, Plane, Step};

use super::cycles::JUMP_MM;
use super::frame::{Cycle, Frame};
use super::{Execution, R22};
use crate::Result;
use crate::cycles::{Along, Closing, Contour, Infeed, Lift, Pattern, Pockets, Roughing, Stroke};
use crate::emitter::Emitter;
use crate::flat::{Point, Segment, TOUCH_MM};
use crate::limits::MAX_FRAME_MOVES;
use crate::source::Cursor;
use crate::words::Words;

impl Execution<'_> {
    pub(super) fn rough(&mut self, cycle: Cycle) -> Result {
        let (start, allowance, depth) = (self.start(), self.zero_or_more(b'A')?, self.positive(b'P')?);
        let (mut cursor, mut program) = (self.emitter.flow.cursor, self.program.clone());
        let steps = self.emitter.record(|emitter| {
            self.end_in_contour = program.read_contour(cycle, &mut cursor, emitter)?;
            Ok(())
        })?;
        self.emitter.cuts_by_contour(self.emitter.flow.cursor.line + 1..=cursor.line);
        let part = contour(&steps, start)?;
        let stock = 2.0 * (start.v - part.first().v);
        // An allowance is on the diameter, and a quarter of it is left on the faces.
        let leaving =
            |left: f64| part.shifted(Point::new(left / 4.0, stock.signum() * left / 2.0)).begun_at(start, Along::Z);
        let last = leaving(allowance)?;
        let has_stock = (start.v - last.first().v) * stock.signum() > TOUCH_MM;
        if has_stock && cycle == Cycle::RoughBar {
            self.emitter.offer_floor(&last);
            self.cut_strokes(&from_bar(start, depth).strokes(&last)?)?;
            let front = Point::new(start.u, self.start().v);
            // With no allowance the pass along the contour makes the finished surface.
            self.cut_strokes(&[if allowance > 0.0 { Stroke::RoughPass } else { Stroke::Pass }, Stroke::Rapid(front)])?;
        } else if has_stock {
            let (spare, most) = (stock.abs() - allowance, f64::from(MAX_FRAME_MOVES));
            let count = ((spare - TOUCH_MM) / (2.0 * depth)).ceil().max(1.0);
            if count > most {
                return Err(program::too_many_moves(MAX_FRAME_MOVES));
            }
            // A pass that lies wholly before the start would cut only air.
            let shares = (1..count as u32).rev().map(|left| f64::from(left) / count);
            let passes = shares.filter_map(|share| leaving(allowance + spare * share).ok());
            let pattern = Pattern { along: Along::Z, start, infeed: Infeed::Feed, returns: false };
            let mut strokes = pattern.strokes(passes.chain([Contour::new(last.first())]))?;
            let marks = strokes.iter_mut().rev().filter(|stroke| **stroke == Stroke::Pass);
            marks.skip(usize::from(allowance == 0.0)).for_each(|mark| *mark = Stroke::RoughPass);
            self.cut_strokes(&strokes)?;
        }
        self.cut_strokes(&[Stroke::Feed(last.first())])?;
        self.follow(&last, steps)?;
        self.emitter.origin.duty = Default::default();
        (self.emitter.flow.cursor, self.program.last_number) = (cursor, program.last_number);
        Ok(())
    }

    /// The last pass goes frame by frame, with each frame's dwell, coolant and stops.
    fn follow(&mut self, contour: &Contour, steps: Vec<Step>) -> Result {
        let mut frames: BTreeMap<u32, Vec<&Segment>> = BTreeMap::new();
        for (segment, place) in contour.segments() {
            frames.entry(place.line).or_default().push(segment);
        }
        let (place, base) = (self.emitter.place, self.emitter.state.position);
        for frame in steps.chunk_by(|one, other| one.place.line == other.place.line) {
            self.emitter.mark_frame_end();
            let stops = frame.iter().any(|step| matches!(step.command, Command::Move(cut) if cut.exact_stop));
            for step in frame {
                self.emitter.place = step.place;
                match step.command {
                    Command::Move(_) => {
                        let segments = frames.remove(&step.place.line).unwrap_or_default();
                        for (index, segment) in segments.iter().enumerate() {
                            let (to, path) = (segment.to.placed(Plane::Zx, base), segment.path(Plane::Zx, base));
                            self.emitter.cut(to, path, stops && index + 1 == segments.len())?;
                        }
                    }
                    Command::Coolant(coolant) => self.emitter.command_coolant(coolant),
                    Command::Spindle(_) => {}
                    ref other => self.emitter.emit(other.clone()),
                }
            }
        }
        self.emitter.place = place;
        Ok(())
    }
}

fn from_bar(start: Point, depth: f64) -> Roughing {
    Roughing {
        along: Along::Z,
        start,
        depth,
        retract: JUMP_MM,
        lift: Lift::Square,
        infeed: Infeed::Feed,
        climb: false,
        pockets: Pockets::Refuse,
        closing: Closing::None,
        returns: false,
    }
}

impl R22 {
    /// Carries out the frames from `cursor` through the one with M17. Gives the place of an M02 beside that.
    fn read_contour(&mut self, cycle: Cycle, cursor: &mut Cursor, emitter: &mut Emitter) -> Result<Option<Place>> {
        let (file, mut words) = (emitter.flow.file.clone(), Words::default());
        let unended = r22::contour_not_ended(cycle.name()).at(emitter.place);
        while let Some(line) = file.scan(cursor) {
            let mut scanner = line?;
            emitter.pace.spend(1);
            emitter.pace.within_limits()?;
            words.begin(cursor.line);
            let is_skipped = scanner.eat(b'/') && emitter.setup.skip;
            let Some(mut frame) = Frame::of_line(&mut scanner, &mut words)? else { continue };
            let end = frame.end.take().filter(|_| !is_skipped).map(|code| words.place_of(code));
            if !is_skipped {
                frame.require_contour(&words, cycle)?;
                self.run_frame(&frame, &mut words, emitter)?;
            }
            if emitter.state.ended || (end.is_some() && !frame.ends_contour()) {
                break;
            }
            if frame.ends_contour() {
                return Ok(end);
            }
        }
        Err(unended)
    }
}

/// The first move gives the diameter at which the contour begins, square with the start.
fn contour(steps: &[Step], start: Point) -> Result<Contour> {
    let mut moves = steps.iter().filter_map(|step| match step.command {
        Command::Move(cut) => Some((Segment::of(cut.from, cut.to, cut.path, Plane::Zx), step.place)),
        _ => None,
    });
    let (opening, place) = moves.next().ok_or_else(|| cycles::contour_empty('Z'))?;
    if opening.bend.is_some() || (opening.to.v - start.v).abs() < TOUCH_MM {
        return Err(r22::contour_needs_diameter().at(place));
    }
    let mut contour = Contour::new(Point::new(start.u, opening.to.v));
    for (segment, place) in [(Segment::line(contour.first(), opening.to), place)].into_iter().chain(moves) {
        if segment.to.u > segment.from.u + TOUCH_MM {
            return Err(cycles::contour_reverses('Z').at(place));
        }
        contour.push(segment, place);
    }
    contour.require_monotonic(start, Along::Z)?;
    Ok(contour)
}

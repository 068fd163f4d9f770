//! A contour from the sizes of a drawing: each element gives some, and the rest are worked out.

use pult_model::Problem;
use pult_model::problem::forms;

use super::values::{Checked, Fault, Key, SAME_MM, Values, rounded};
use crate::cycles::{Corner, corner};
use crate::flat::{Bend, Point, Segment};

pub(super) const MOST_ELEMENTS: usize = 99;
const LINE: f64 = 0.0;
const CLOCKWISE: f64 = 1.0;
const ANTICLOCKWISE: f64 = 2.0;
/// A longer slant between two square lines is a cone, and not a chamfer.
const LONGEST_CHAMFER_MM: f64 = 5.0;

/// The plane of the drawing. On a lathe `u` is Z and `v` a radius, which the picture shows downward.
#[derive(Clone, Copy)]
pub(super) struct Drawing {
    pub is_lathe: bool,
}

/// A line or an arc, with the number of the element that it comes from.
pub(super) type Piece = (usize, Segment);

fn fault(index: usize, key: Key, problem: Problem) -> Fault {
    Fault { problem, page: index + 1, key: Some(key) }
}

impl Drawing {
    pub fn keys(self) -> [Key; 2] {
        if self.is_lathe { ["z", "x"] } else { ["x", "y"] }
    }

    /// How many units of a field are one millimetre of `v`.
    fn scale(self) -> f64 {
        if self.is_lathe { 2.0 } else { 1.0 }
    }

    pub fn start(self, values: &Values) -> Point {
        let [u, v] = if self.is_lathe { ["cz", "cx"] } else { ["cx", "cy"] }.map(|key| values.at(key));
        Point::new(u, v / self.scale())
    }

    pub fn figures(self, point: Point) -> Values {
        Values::of(self.keys().into_iter().zip([point.u, point.v * self.scale()].map(|size| rounded(size, 0.001))))
    }

    pub fn fields(self, element: &Values) -> [Key; 6] {
        let size = if element.at("shape") == LINE { "angle" } else { "radius" };
        ["shape", "x", if self.is_lathe { "z" } else { "y" }, size, "chamfer", "fillet"]
    }

    fn given(self, element: &Values) -> (Option<f64>, Option<f64>) {
        let [u, v] = self.keys().map(|key| element.get(key));
        (u, v.map(|v| v / self.scale()))
    }

    /// On a lathe an angle counts from the way toward the chuck, and is positive where the diameter grows.
    fn heading(self, degrees: f64) -> Point {
        let (sine, cosine) = degrees.to_radians().sin_cos();
        Point::new(if self.is_lathe { -cosine } else { cosine }, sine)
    }

    /// One segment for each element, up to the first that is at fault.
    pub fn sharp(self, start: Point, elements: &[Values]) -> (Vec<Segment>, Checked) {
        let mut segments: Vec<Segment> = Vec::new();
        for index in 0..elements.len() {
            let last = segments.last();
            let (from, heading) = (last.map_or(start, |it| it.to), last.map(|it| it.heading(it.to)));
            let segment = match elements[index].at("shape") == LINE {
                true => self.line_end(from, elements, index).map(|to| Segment::line(from, to)),
                false => self.arc(from, heading, &elements[index], index),
            };
            match segment {
                Ok(it) if it.from.distance(it.to) > SAME_MM => segments.push(it),
                Ok(_) => return (segments, Err(fault(index, "x", forms::no_length()))),
                Err(fault) => return (segments, Err(fault)),
            }
        }
        (segments, Ok(()))
    }

    fn line_end(self, from: Point, elements: &[Values], index: usize) -> Checked<Point> {
        let (given, element) = (self.given(&elements[index]), &elements[index]);
        let Some(way) = element.get("angle").map(|degrees| self.heading(degrees)) else {
            return match given {
                (None, None) => Err(fault(index, "x", forms::needs_end())),
                (u, v) => Ok(Point::new(u.unwrap_or(from.u), v.unwrap_or(from.v))),
            };
        };
        let onward = |distance: f64| match distance > 0.0 && distance < 1e5 {
            true => Ok(from + way * distance),
            false => Err(fault(index, "angle", forms::never_gets_there())),
        };
        match given {
            (Some(u), Some(v)) if (Point::new(u, v) - from).cross(way).abs() < 4.0 * SAME_MM => Ok(Point::new(u, v)),
            (Some(_), Some(_)) => Err(fault(index, "angle", forms::too_many_sizes())),
            (Some(u), None) => onward((u - from.u) / way.u),
            (None, Some(v)) => onward((v - from.v) / way.v),
            (None, None) => {
                let next = elements.get(index + 1).filter(|next| next.at("shape") == LINE);
                let Some(((Some(u), Some(v)), Some(degrees))) = next.map(|it| (self.given(it), it.get("angle"))) else {
                    return Err(fault(index, "angle", forms::needs_next_line()));
                };
                let other = self.heading(degrees);
                onward((Point::new(u, v) - from).cross(other) / way.cross(other))
            }
        }
    }

    fn arc(self, from: Point, heading: Option<Point>, element: &Values, index: usize) -> Checked<Segment> {
        let ccw = (element.at("shape") == ANTICLOCKWISE) != self.is_lathe;
        let (sense, tangent) =
            (if ccw { 1.0 } else { -1.0 }, || heading.ok_or(fault(index, "radius", forms::no_tangent())));
        let about = |centre, to| Segment { from, to, bend: Some(Bend { centre, ccw }) };
        match (self.given(element), element.get("radius")) {
            ((Some(u), Some(v)), radius) => {
                let (to, half) = (Point::new(u, v), (Point::new(u, v) - from) * 0.5);
                let Some(radius) = radius else {
                    let (aside, reach) = (tangent()?.left() * sense, half.dot(half));
                    return match half.dot(aside) > SAME_MM {
                        true => Ok(about(from + aside * (reach / half.dot(aside)), to)),
                        false => Err(fault(index, "shape", forms::no_tangent())),
                    };
                };
                if radius < half.length() - 2.0 * SAME_MM {
                    return Err(fault(index, "radius", forms::radius_too_small(rounded(half.length(), 0.001))));
                }
                let rise = (radius * radius - half.dot(half)).max(0.0).sqrt();
                Ok(about(from + half + half.unit().left() * (rise * sense), to))
            }
            ((None, None), _) | (_, None) => Err(fault(index, "x", forms::needs_end())),
            ((u, v), Some(radius)) => {
                let circle = about(from + tangent()?.left() * (radius * sense), from);
                let on = Point::new(u.unwrap_or(0.0), v.unwrap_or(0.0));
                let level = Segment::line(on, on + Point::new(f64::from(u.is_none()), f64::from(v.is_none())));
                let ends = circle.meetings(&level).filter(|end| end.distance(from) > SAME_MM);
                let first = ends.min_by(|one, other| circle.way_to(*one).total_cmp(&circle.way_to(*other)));
                first.map(|to| Segment { to, ..circle }).ok_or(fault(index, "radius", forms::never_gets_there()))
            }
        }
    }

    /// With its chamfers and fillets. A closed contour on a mill begins in the middle of its first element, so that
    /// its last corner is like any other.
    pub fn solve(self, start: Point, elements: &[Values]) -> Checked<Vec<Piece>> {
        let (segments, outcome) = self.sharp(start, elements);
        outcome?;
        let mut sharp: Vec<Piece> = segments.into_iter().enumerate().collect();
        if let [(_, first), .., (_, last)] = sharp[..]
            && !self.is_lathe
            && last.to.distance(start) < SAME_MM
        {
            let middle = first.point_at(first.length() / 2.0);
            sharp[0].1.from = middle;
            sharp.push((elements.len(), Segment { to: middle, ..first }));
        }
        let mut pieces = Vec::new();
        for at in 0..sharp.len() {
            let (index, segment) = sharp[at];
            let size = |key| elements.get(index)?.get(key).filter(|size| *size > 0.0).map(|size| (key, size));
            let Some((key, size)) = size("chamfer").or(size("fillet")) else {
                pieces.push((index % elements.len(), segment));
                continue;
            };
            let (_, next) = sharp.get_mut(at + 1).ok_or(fault(index, key, forms::corner_needs_next()))?;
            let shape = if key == "chamfer" { Corner::Chamfer(size) } else { Corner::Fillet(size) };
            let [kept, between, rest] = corner(segment, *next, shape).map_err(|problem| fault(index, key, problem))?;
            pieces.extend([(index, kept), (index, between)]);
            *next = rest;
        }
        pieces.retain(|(_, segment)| segment.from.distance(segment.to) > SAME_MM);
        Ok(pieces)
    }

    /// The elements that give these segments. A tangent arc or a short even slant between two lines is a corner.
    pub fn elements(self, segments: &[Segment]) -> Vec<Values> {
        let (mut elements, mut index) = (Vec::new(), 0);
        while let Some(segment) = segments.get(index) {
            let corner = segments.get(index..index + 3).and_then(corner_between);
            let mut element = self.figures(corner.map_or(segment.to, |(sharp, ..)| sharp));
            if let Some(bend) = segment.bend {
                element.set("shape", if bend.ccw != self.is_lathe { ANTICLOCKWISE } else { CLOCKWISE });
                element.set("radius", rounded(bend.centre.distance(segment.from), 0.001));
            } else {
                // A size that does not change is left out, so that it follows when the one before is changed.
                let from = self.figures(segment.from);
                let same: Vec<_> = from.iter().filter(|(key, value)| element.get(key) == Some(*value)).collect();
                same.into_iter().take(1).for_each(|(key, _)| element.remove(key));
            }
            corner.into_iter().for_each(|(_, key, size)| _ = element.set(key, rounded(size, 0.001)));
            elements.push(element);
            index += if corner.is_some() { 2 } else { 1 };
        }
        elements
    }
}

fn corner_between(three: &[Segment]) -> Option<(Point, Key, f64)> {
    let [first, middle, last] = three else { return None };
    let (into, out) = (first.heading(first.to), last.heading(last.from));
    let sharp = first.meetings(last).next().filter(|_| first.bend.is_none() && last.bend.is_none())?;
    let (before, after) = ((sharp - middle.from).dot(into), (middle.to - sharp).dot(out));
    let is_even = before > SAME_MM && (before - after).abs() < 4.0 * SAME_MM;
    match middle.bend {
        Some(bend) if is_even && middle.heading(middle.from).dot(into) > 1.0 - 1e-6 => {
            Some((sharp, "fillet", bend.centre.distance(middle.from)))
        }
        None if is_even && into.dot(out).abs() < 1e-6 && before <= LONGEST_CHAMFER_MM => {
            Some((sharp, "chamfer", before))
        }
        _ => None,
    }
}

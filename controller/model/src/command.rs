//! The one stream that every dialect yields, and that run, preview, check and trace all read.

use crate::geometry::{Arc, Axis, Bounds, MachinePoint, PartPoint, Vector};
use crate::problem::{Place, Problem};
use crate::tables::TableChange;

/// A command with its place in the program.
#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    /// In the file that `origin` names.
    pub place: Place,
    pub origin: Origin,
    pub frame: Frame,
    /// True on the last command of a frame, or of a pass of a cycle: single frame stops after it.
    pub ends_frame: bool,
    pub command: Command,
}

/// The frame that gave a step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Frame {
    /// Counts the frames read, from 1.
    pub count: u32,
    /// Where it begins in the main file; within another file, the call. Zero for what a dialect adds by itself.
    pub line: u32,
}

/// A place in a run, which another reading of the same program comes to again.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mark {
    pub line: u32,
    pub frame: u32,
    pub pass: u32,
}

/// How the program came to a step.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Origin {
    /// The name of the subprogram's file; none for the program's own.
    pub file: Option<std::sync::Arc<str>>,
    /// Within a call, the line of the main program that made it.
    pub caller: Option<u32>,
    /// The pass of a cycle, else the run of a repeated call, from 1; else 0.
    pub pass: u32,
    pub duty: crate::duty::Duty,
}

impl Origin {
    /// Names the file in a problem that has its place there.
    pub fn claim(&self, problem: Problem) -> Problem {
        match &self.file {
            Some(file) if problem.file.is_none() => problem.in_file(std::path::Path::new(&**file)),
            _ => problem,
        }
    }
}

impl Step {
    pub fn new(place: Place, command: Command) -> Self {
        Self { place, origin: Origin::default(), frame: Frame::default(), ends_frame: false, command }
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark { line: self.frame.line, frame: self.frame.count, pass: self.origin.pass }
    }

    /// The line that the program's listing shows: for a step in another file, the call.
    #[inline]
    pub fn listed_line(&self) -> u32 {
        if self.origin.file.is_some() { self.main_line() } else { self.place.line }
    }

    /// The line of the main program that is being carried out.
    pub fn main_line(&self) -> u32 {
        self.origin.caller.unwrap_or(self.place.line)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    Move(Move),
    /// A straight feed that ends where the probe touches, or with `towards` false where it loses touch.
    Probe {
        motion: Move,
        towards: bool,
        /// To reach the end is an alarm.
        must_touch: bool,
    },
    Dwell {
        seconds: f64,
    },
    Spindle(Spindle),
    Coolant(Coolant),
    /// Put this tool to work; 0 is none. Its offsets come in [`Command::Offsets`].
    Tool(u32),
    /// The offsets in force from here on. Moves already include them; readouts need them.
    Offsets(Offsets),
    Stop(Stop),
    /// The sequence that the profile binds to this M code.
    Builder(u32),
    /// Text for the operator.
    Message(String),
    /// Holds the feed and spindle overrides at 100 %, as for a tap in a floating holder, or frees them.
    /// They are free when a run begins.
    LockOverrides(bool),
    /// A write to the tables. Later steps already reckon with it.
    Store(TableChange),
    /// Nothing to do: the interpreter has read many frames without a command, and lets its caller breathe.
    Idle,
    End,
}

impl Command {
    /// Of a move or a probing move.
    pub fn motion(&self) -> Option<Move> {
        if let Self::Move(motion) | Self::Probe { motion, .. } = self { Some(*motion) } else { None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Program,
    Optional,
    /// An optional stop for which the spindle and the coolant go off, and come back at Start.
    OptionalWithOutputsOff,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Move {
    pub from: MachinePoint,
    pub to: MachinePoint,
    pub path: Path,
    pub rate: Rate,
    /// The axes come to rest at the end.
    pub exact_stop: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Path {
    Line,
    Arc(Arc),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rate {
    Rapid,
    /// mm/min along the path in space; degrees a minute when only the rotary axis moves.
    PerMinute(f64),
    /// mm for each turn of the spindle.
    PerRevolution(f64),
    /// A straight move in step with the spindle, which begins on its index unless it goes on from another.
    /// `pitch` is mm for each turn along the axis that moves furthest; see [`Move::per_turn`].
    Thread {
        pitch: f64,
    },
    /// One stroke of a tap, in mm along the path for each turn. They come in pairs: the stroke in, a
    /// [`Command::Spindle`] that reverses, the stroke out, and a [`Command::Spindle`] that restores.
    Tap {
        pitch: f64,
    },
}

impl Rate {
    /// The feed in mm/min at this spindle speed; `None` for a rapid. For a taper thread, see [`Move::feed`].
    #[inline]
    pub fn per_minute(self, rpm: f64) -> Option<f64> {
        match self {
            Self::Rapid => None,
            Self::PerMinute(feed) => Some(feed),
            Self::PerRevolution(pitch) | Self::Thread { pitch } | Self::Tap { pitch } => Some(pitch * rpm),
        }
    }
}

impl Move {
    /// The length that the feed refers to.
    pub fn length(&self) -> f64 {
        match self.path {
            Path::Arc(arc) => arc.sweep(self.from, self.to).length(),
            Path::Line => {
                let way = self.to - self.from;
                let in_space = way.linear_length();
                if in_space > 1e-9 { in_space } else { way.length() }
            }
        }
    }

    /// The distance along the path for each turn of the spindle, if the spindle paces the move.
    #[inline]
    pub fn per_turn(&self) -> Option<f64> {
        match self.rate {
            Rate::Rapid | Rate::PerMinute(_) => None,
            Rate::PerRevolution(pitch) | Rate::Tap { pitch } => Some(pitch),
            Rate::Thread { pitch } => {
                let furthest = (self.to - self.from).0[..3].iter().fold(0.0, |most, way| way.abs().max(most));
                Some(if furthest > 0.0 { pitch * self.length() / furthest } else { pitch })
            }
        }
    }

    /// The feed along the path in mm/min at this spindle speed; `None` for a rapid.
    #[inline]
    pub fn feed(&self, rpm: f64) -> Option<f64> {
        self.per_turn().map_or(self.rate.per_minute(rpm), |distance| Some(distance * rpm))
    }

    pub fn point_at(&self, share: f64) -> MachinePoint {
        match self.path {
            _ if share <= 0.0 => self.from,
            _ if share >= 1.0 => self.to,
            Path::Arc(arc) => arc.sweep(self.from, self.to).point_at(share),
            Path::Line => self.from + (self.to - self.from) * share,
        }
    }

    /// What is left after this share of it, unless that is too short to tell an arc from a full circle.
    pub fn rest_after(&self, share: f64) -> Option<Self> {
        let from = self.point_at(share);
        let whole = self.length().max((self.to - self.from).length());
        if share > 0.0 && whole * (1.0 - share) < 1e-4 {
            return None;
        }
        let Path::Arc(arc) = self.path else { return Some(Self { from, ..*self }) };
        let angle = arc.sweep(self.from, self.to).angle * (1.0 - share);
        let whole_turns = (angle.abs() / std::f64::consts::TAU) as i32;
        let arcs = [whole_turns.max(1), whole_turns + 1].map(|turns| Arc { turns: turns * arc.turns.signum(), ..arc });
        let miss = |arc: &Arc| (arc.sweep(from, self.to).angle - angle).abs();
        let best = arcs.into_iter().min_by(|one, other| miss(one).total_cmp(&miss(other)));
        // Its ends may have met in the plane, as those of a steep helix do.
        Some(Self { from, path: best.filter(|arc| miss(arc) < 1.0).map_or(Path::Line, Path::Arc), ..*self })
    }

    #[inline]
    pub fn bounds(&self) -> Bounds {
        let mut bounds = Bounds::at(self.from.0);
        bounds.include(self.to.0);
        if let Path::Arc(arc) = self.path {
            arc.sweep(self.from, self.to).widen(&mut bounds);
        }
        bounds
    }
}

/// What parts machine coordinates from part coordinates.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Offsets {
    /// The part zero, with every shift in force.
    pub work: Vector,
    /// From the tool tip to the slide: a tool's length on a mill, its X and Z on a lathe.
    pub tool: Vector,
}

impl Offsets {
    pub fn to_part(&self, point: MachinePoint) -> PartPoint {
        PartPoint(point.0 - self.work - self.tool)
    }

    pub fn to_machine(&self, point: PartPoint) -> MachinePoint {
        MachinePoint(point.0 + self.work + self.tool)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Rotation {
    #[default]
    Stopped,
    /// M3.
    Cw,
    /// M4.
    Ccw,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Spindle {
    pub rotation: Rotation,
    /// The set speed. It is kept while the spindle stands.
    pub rpm: f64,
    /// The gear range, from 1, where the program names one.
    pub gear: Option<u8>,
    pub surface: Option<SurfaceSpeed>,
}

/// Constant cutting speed: the spindle turns faster as the tool nears the axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SurfaceSpeed {
    /// rpm times the radius in mm.
    pub rpm_radius: f64,
    pub min_rpm: f64,
    pub max_rpm: f64,
    /// Machine X with the tool tip on the spindle axis.
    pub axis_x: f64,
}

impl Spindle {
    #[inline]
    pub fn turns(&self) -> bool {
        self.rotation != Rotation::Stopped && self.rpm > 0.0
    }

    /// The speed that the program asks for with the slide at `point`; zero while stopped.
    #[inline]
    pub fn rpm_at(&self, point: MachinePoint) -> f64 {
        match self.surface {
            _ if !self.turns() => 0.0,
            Some(cut) => (cut.rpm_radius / (point[Axis::X] - cut.axis_x).abs()).min(cut.max_rpm).max(cut.min_rpm),
            None => self.rpm,
        }
    }

    /// The one speed at which a move is cut. A board stops its axes to change speed, so a constant
    /// cutting speed is followed from move to move, and is never exceeded within one.
    #[inline]
    pub fn rpm_for(&self, cut: &Move) -> f64 {
        if self.surface.is_none() {
            return self.rpm_at(cut.from);
        }
        let bounds = cut.bounds();
        self.rpm_at(MachinePoint(bounds.min)).min(self.rpm_at(MachinePoint(bounds.max)))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Coolant {
    pub flood: bool,
    pub mist: bool,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Plane;

    fn cut(from: Vector, to: Vector, path: Path) -> Move {
        Move { from: MachinePoint(from), to: MachinePoint(to), path, rate: Rate::Rapid, exact_stop: false }
    }

    #[test]
    fn bounds_hold_the_bulge_of_an_arc() {
        let arc = Arc { centre: MachinePoint::default(), plane: Plane::Xy, turns: -1 };
        let bounds = cut(Vector::xyz(10.0, 0.0, 0.0), Vector::xyz(-10.0, 0.0, 0.0), Path::Arc(arc)).bounds();
        assert_eq!((bounds.min[Axis::Y], bounds.max[Axis::Y]), (-10.0, 0.0));
    }

    #[test]
    fn the_rest_of_a_helix_has_the_turns_that_are_left() {
        let arc = Arc { centre: MachinePoint::default(), plane: Plane::Xy, turns: -4 };
        let helix = cut(Vector::xyz(10.0, 0.0, 0.0), Vector::xyz(10.0, 0.0, -8.0), Path::Arc(arc));
        for share in [0.0, 1e-12, 0.1, 0.25 - 1e-12, 0.25, 0.25 + 1e-12, 0.5 + 1e-5, 0.99999] {
            let left = helix.rest_after(share).unwrap().length();
            assert!((left - helix.length() * (1.0 - share)).abs() < 1e-6, "{share}: {left}");
        }
        assert_eq!(helix.rest_after(1.0 - 1e-9), None);
    }

    #[test]
    fn a_taper_thread_has_its_pitch_along_the_longer_axis() {
        let taper = cut(Vector::ZERO, Vector::xyz(3.0, 0.0, -4.0), Path::Line);
        assert_eq!(Move { rate: Rate::Thread { pitch: 2.0 }, ..taper }.feed(100.0), Some(250.0));
    }

    #[test]
    fn a_facing_cut_runs_at_the_speed_of_its_largest_diameter() {
        let surface = SurfaceSpeed { rpm_radius: 700.0 * 52.0, min_rpm: 100.0, max_rpm: 1000.0, axis_x: 0.0 };
        let spindle = Spindle { rotation: Rotation::Cw, rpm: 700.0, gear: None, surface: Some(surface) };
        assert_eq!(spindle.rpm_for(&cut(Vector::xyz(52.0, 0.0, 0.0), Vector::ZERO, Path::Line)), 700.0);
        assert_eq!(spindle.rpm_at(MachinePoint::default()), 1000.0);
    }
}

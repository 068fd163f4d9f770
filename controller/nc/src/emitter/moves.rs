//! Rapids, cuts, threads, taps and probing moves.

use pult_model::geometry::Sweep;
use pult_model::problem::program;
use pult_model::{Axis, Command, MachinePoint, Move, Path, Rate, Rotation, Spindle};

use super::Emitter;
use crate::Result;
use crate::limits::{MAX_COORDINATE, MAX_FRAME_MOVES, MAX_PROGRAM_MOVES, PITCHES};
use crate::modes::Touch;

/// A straight move shorter than this is the rounding of a sum of offsets.
const NO_MOVE_MM: f64 = 1e-9;

impl Emitter {
    pub fn rapid(&mut self, to: MachinePoint, exact_stop: bool) -> Result {
        self.travel(to, Path::Line, Rate::Rapid, exact_stop)
    }

    /// A move at the modal feed.
    #[inline(always)]
    pub fn cut(&mut self, to: MachinePoint, path: Path, exact_stop: bool) -> Result {
        self.travel(to, path, self.modal_rate(to, path)?, exact_stop)
    }

    #[inline(always)]
    fn modal_rate(&self, to: MachinePoint, path: Path) -> Result<Rate> {
        let (modes, from) = (&self.state.modes, self.state.position);
        let Some(feed) = modes.feed else { return self.refuse(program::no_feed()) };
        if modes.inverse_time {
            let length = Move { from, to, path, rate: Rate::Rapid, exact_stop: false }.length();
            // A block with no length still moves the tool if it enters or leaves radius compensation.
            return Ok(Rate::PerMinute(if length > NO_MOVE_MM { length } else { 1.0 } * feed.degrees));
        }
        let only_turns =
            to[Axis::A] != from[Axis::A] && path == Path::Line && (to - from).linear_length() <= NO_MOVE_MM;
        Ok(modes.rate(if only_turns { feed.degrees } else { feed.millimetres }))
    }

    /// `pitch` is along the axis that moves furthest.
    pub fn thread(&mut self, to: MachinePoint, pitch: f64) -> Result {
        self.require_threading(pitch)?;
        self.travel(to, Path::Line, Rate::Thread { pitch }, false)
    }

    /// Taps to `bottom`, reverses the spindle, comes out to `out` and restores the spindle.
    pub fn tap(&mut self, bottom: MachinePoint, out: MachinePoint, pitch: f64) -> Result {
        self.require_threading(pitch)?;
        if (bottom - self.state.position).linear_length() <= NO_MOVE_MM {
            return Ok(());
        }
        let spindle = self.state.spindle;
        let rotation = if spindle.rotation == Rotation::Cw { Rotation::Ccw } else { Rotation::Cw };
        self.travel(bottom, Path::Line, Rate::Tap { pitch }, true)?;
        self.command_spindle(Spindle { rotation, ..spindle });
        self.travel(out, Path::Line, Rate::Tap { pitch }, true)?;
        self.command_spindle(spindle);
        Ok(())
    }

    /// The pitch that the modal feed gives at the spindle's speed.
    pub fn pitch_of_feed(&self) -> Result<f64> {
        match self.state.modes.feed() {
            _ if !self.state.spindle.turns() => self.refuse(program::thread_without_spindle()),
            Some(Rate::PerRevolution(pitch)) => Ok(pitch),
            Some(Rate::PerMinute(feed)) => Ok(feed / self.state.spindle.rpm_at(self.state.slides)),
            _ => self.refuse(program::no_feed()),
        }
    }

    fn require_threading(&self, pitch: f64) -> Result {
        if !PITCHES.contains(&pitch) {
            return self.refuse(program::pitch_out_of_range(*PITCHES.start(), *PITCHES.end()));
        }
        if self.state.spindle.turns() { Ok(()) } else { self.refuse(program::thread_without_spindle()) }
    }

    /// At the modal feed. It must be the frame's last move, since where it ends is not yet known.
    pub fn probe(&mut self, to: MachinePoint, towards: bool, must_touch: bool) -> Result {
        let Some(motion) = self
            .advance(to, Path::Line, self.modal_rate(to, Path::Line)?, true)?
            .filter(|motion| motion.to != motion.from)
        else {
            self.probed(None);
            return if must_touch { self.refuse(program::probe_goes_nowhere()) } else { Ok(()) };
        };
        self.emit(Command::Probe { motion, towards, must_touch });
        self.probed(Some(motion.to));
        Ok(())
    }

    /// The last probing move ended here with a touch, or at its end with none.
    pub fn probed(&mut self, touched_at: Option<MachinePoint>) {
        if let Some(point) = touched_at {
            (self.state.slides, self.state.position) = (point, self.untransformed(point));
        }
        self.state.modes.touch = Some(Touch { point: self.program_position(), touched: touched_at.is_some() });
    }

    #[inline(always)]
    pub fn travel(&mut self, to: MachinePoint, path: Path, rate: Rate, exact_stop: bool) -> Result {
        if let (Path::Arc(arc), Some(transform)) = (path, &self.state.modes.transform)
            && transform.tilts(arc.plane)
        {
            return self.travel_in_chords(arc.sweep(self.state.position, to), rate, exact_stop);
        }
        if let Some(motion) = self.advance(to, path, rate, exact_stop)? {
            self.emit(Command::Move(motion));
        }
        Ok(())
    }

    /// An arc that a rotation takes out of the machine's planes.
    #[inline(never)]
    fn travel_in_chords(&mut self, sweep: Sweep, rate: Rate, exact_stop: bool) -> Result {
        let count = sweep.chords(self.setup.profile.motion.arc_tolerance);
        (1..=count).try_for_each(|chord| {
            self.travel(sweep.point_at(chord as f64 / count as f64), Path::Line, rate, exact_stop && chord == count)
        })
    }

    #[inline(always)]
    fn advance(&mut self, to: MachinePoint, path: Path, rate: Rate, exact_stop: bool) -> Result<Option<Move>> {
        let (from, slides) = (self.state.slides, self.transformed(to));
        if let Some(axis) = Axis::ALL.into_iter().find(|&axis| !(0.0..=MAX_COORDINATE).contains(&slides[axis].abs())) {
            return self.refuse(program::too_far(axis));
        }
        (self.moves, self.frame_moves) = (self.moves + 1, self.frame_moves + 1);
        if self.moves > MAX_PROGRAM_MOVES {
            return self.refuse(program::too_many_moves(MAX_PROGRAM_MOVES));
        }
        if self.frame_moves > MAX_FRAME_MOVES {
            return self.refuse(program::too_many_moves(MAX_FRAME_MOVES));
        }
        if path == Path::Line && (slides - from).0.iter().all(|way| way.abs() <= NO_MOVE_MM) {
            self.pace.spend(u32::from(self.frame_moves > 1));
            let may_leave_contour = matches!(rate, Rate::Rapid | Rate::PerMinute(_) | Rate::PerRevolution(_))
                && self.state.modes.cutter.is_none()
                && self.is_compensating();
            return Ok((may_leave_contour || self.notes.is_some()).then_some(Move {
                from,
                to: from,
                path,
                rate,
                exact_stop,
            }));
        }
        self.pace.moved(self.frame_moves);
        let path = self.transformed_path(path)?;
        (self.state.position, self.state.slides) = (to, slides);
        Ok(Some(Move { from, to: slides, path, rate, exact_stop }))
    }
}

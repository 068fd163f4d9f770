//! Short cuts, which go to the board joined.

use pult_model::{MachinePoint, Vector};

use super::Link;
use crate::grbl::Line;
use crate::grbl::join::Chain;

/// The board's `$12`: how far its own chords lie from an arc.
const ARC_TOLERANCE: u32 = 12;

impl Link {
    /// Returns whether the cut has been taken. It is sent with the next output for which the board has room.
    pub fn send_short(&mut self, from: MachinePoint, to: MachinePoint, rate: f64, tolerance: f64) -> bool {
        if !self.is_ready() || !(Line::Feed { to, rate }).is_sound() {
            return false;
        }
        let has_fine_arcs = self.info.value(ARC_TOLERANCE).is_some_and(|own| own <= tolerance);
        let may_bend = has_fine_arcs && !self.has_play() && self.encoder.takes_increment();
        if self.chain.as_mut().is_some_and(|chain| chain.extend(to, rate, tolerance, may_bend)) {
            return true;
        }
        let is_free = self.send_chain();
        if is_free {
            self.chain = Some(Chain::new(from, to, rate));
        }
        is_free
    }

    /// Returns whether none is left.
    pub(super) fn send_chain(&mut self) -> bool {
        let Some((to, rate, bend)) = self.chain.as_ref().map(|it| (it.end(), it.rate, it.bend)) else { return true };
        let line = if self.has_play() { Line::Feed { to, rate } } else { Line::Short { to, rate, bend } };
        let is_sent = self.send_line(line).is_some();
        self.chain.take_if(|_| is_sent);
        is_sent
    }

    fn has_play(&self) -> bool {
        self.backlash.width() != Vector::ZERO
    }
}

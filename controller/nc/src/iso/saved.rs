//! M70 to M73: modes saved and restored, once for each level of calls.

use pult_model::problem::iso;
use pult_model::{Coolant, Spindle};

use super::offsets;
use crate::emitter::Emitter;
use crate::{Modes, Result};

#[derive(Clone, Debug)]
pub(super) struct Saved {
    depth: usize,
    /// M73.
    restores_itself: bool,
    modes: Modes,
    spindle: Spindle,
    coolant: Coolant,
}

pub(super) fn carry_out(code: u32, saved: &mut Vec<Saved>, emitter: &mut Emitter) -> Result {
    let depth = emitter.flow.depth();
    if code == 72 {
        return saved.last().filter(|last| last.depth == depth).ok_or_else(iso::nothing_saved)?.restore(emitter);
    }
    saved.retain(|earlier| earlier.depth < depth);
    if code != 71 {
        let state = &emitter.state;
        let mut modes = Modes::clone(&state.modes);
        modes.variables = Default::default();
        saved.push(Saved { depth, restores_itself: code == 73, modes, spindle: state.spindle, coolant: state.coolant });
    }
    Ok(())
}

pub(super) fn on_return(saved: &mut Vec<Saved>, emitter: &mut Emitter) -> Result {
    let own = saved.pop_if(|last| last.depth >= emitter.flow.depth());
    own.filter(|own| own.restores_itself).map_or(Ok(()), |own| own.restore(emitter))
}

impl Saved {
    /// The motion mode and G92 stay as they are.
    fn restore(&self, emitter: &mut Emitter) -> Result {
        let (now, then) = (&mut emitter.state.modes, &self.modes);
        super::modes::set_plane(now, then.plane);
        (now.inches, now.diameters, now.joints) = (then.inches, then.diameters, then.joints);
        (now.incremental, now.absolute_centres) = (then.incremental, then.absolute_centres);
        (now.per_revolution, now.inverse_time, now.feed) = (then.per_revolution, then.inverse_time, then.feed);
        (now.surface_speed, now.cutting_speed, now.rpm_limit) =
            (then.surface_speed, then.cutting_speed, then.rpm_limit);
        (now.shift, now.tool_offset, now.retract_to_initial) = (then.shift, then.tool_offset, then.retract_to_initial);
        emitter.compensate(then.cutter);
        offsets::follow(emitter)?;
        if then.surface_speed {
            emitter.program_spindle(Some(self.spindle.rotation), None)?;
        } else {
            emitter.set_spindle(self.spindle);
        }
        if emitter.state.coolant != self.coolant {
            emitter.command_coolant(self.coolant);
        }
        emitter.lock_overrides(then.overrides_locked);
        Ok(())
    }
}

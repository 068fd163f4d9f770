//! From the program's coordinates to the machine's: mirror, scale and rotation, the program's own shifts,
//! the zero shift, the tool offset.
//!
//! Front ends and cycles add only the offsets, and so work as if nothing were mirrored or turned: `state.position`
//! is in those terms. The transform is applied to each move as it is queued, and `state.slides` follows that.

use pult_model::problem::program;
use pult_model::{Arc, Axis, Command, MachinePoint, PartPoint, Path, TableChange, Vector};

use super::Emitter;
use crate::Result;
use crate::limits::SCALES;
use crate::modes::SHIFT_CODES;
use crate::transform::Transform;

impl Emitter {
    /// The coordinate, in the terms of `state.position`, at which the tool tip stands at this one of the program.
    #[inline(always)]
    pub fn machine_coordinate(&self, axis: Axis, part: f64) -> Result<f64> {
        let modes = &self.state.modes;
        // No zero can be set on an axis that the machine lacks; the check names the real fault.
        if self.setup.tables.shifts[modes.shift].get(axis).is_none()
            && modes.preset_under[axis as usize] != Some(modes.shift as u8)
            && self.setup.profile.has_axis(axis)
        {
            return self.refuse(program::part_zero_not_set(axis, SHIFT_CODES[modes.shift]));
        }
        Ok(part + self.state.offsets.work[axis] + self.state.offsets.tool[axis])
    }

    /// Where the tool tip stands, as the program would write it, in millimetres and with X a radius.
    pub fn program_position(&self) -> Vector {
        self.state.offsets.to_part(self.state.position).0
    }

    /// Where the slides really go for a point in the terms of `state.position`.
    #[inline(always)]
    pub fn transformed(&self, point: MachinePoint) -> MachinePoint {
        let Some(transform) = &self.state.modes.transform else { return point };
        let offsets = &self.state.offsets;
        offsets.to_machine(PartPoint(transform.apply(offsets.to_part(point).0)))
    }

    /// The reverse of [`Self::transformed`]. G53 and G28 begin with `state.slides`, and move to this of the result.
    pub fn untransformed(&self, point: MachinePoint) -> MachinePoint {
        let Some(transform) = &self.state.modes.transform else { return point };
        let offsets = &self.state.offsets;
        offsets.to_machine(PartPoint(transform.undo(offsets.to_part(point).0)))
    }

    #[inline(always)]
    pub(super) fn transformed_path(&self, path: Path) -> Result<Path> {
        let (Path::Arc(arc), Some(transform)) = (path, &self.state.modes.transform) else { return Ok(path) };
        if !transform.keeps_circles(arc.plane) {
            return self.refuse(program::arc_distorted());
        }
        let turns = if transform.flips(arc.plane) { -arc.turns } else { arc.turns };
        Ok(Path::Arc(Arc { centre: self.transformed(arc.centre), turns, ..arc }))
    }

    /// Changes the mirror, scale or rotation. The slides stay where they are.
    pub fn change_transform(&mut self, change: impl FnOnce(&mut Transform)) -> Result {
        let mut transform = self.state.modes.transform.as_deref().copied().unwrap_or(Transform::NONE);
        change(&mut transform);
        if !transform.scale.0.iter().all(|factor| SCALES.contains(&factor.abs())) {
            return self.refuse(program::scale_out_of_range(*SCALES.start(), *SCALES.end()));
        }
        self.state.modes.transform = (transform != Transform::NONE).then(|| transform.into());
        self.state.position = self.untransformed(self.state.slides);
        if self.state.modes.cutter.is_some() {
            self.select_cutter();
        }
        Ok(())
    }

    /// G92: shifts the zero so that the tool stands at this coordinate. Then call [`Self::update_offsets`].
    pub fn preset(&mut self, axis: Axis, coordinate: f64) {
        let now = self.program_position()[axis];
        let modes = &mut self.state.modes;
        // The shift itself is neither mirrored nor scaled.
        let factor = modes.transform.as_ref().map_or(1.0, |transform| transform.factor(axis));
        modes.preset_shift[axis] += (now - coordinate) * factor;
        modes.preset_under[axis as usize] = Some(modes.shift as u8);
    }

    /// Follows a change of any shift or of the tool offset. The slides stay where they are.
    pub fn update_offsets(&mut self) {
        let offsets = self.state.modes.offsets_with(&self.setup.tables, self.state.tool);
        let changed = std::mem::replace(&mut self.state.offsets, offsets) != offsets;
        self.state.position = self.untransformed(self.state.slides);
        self.note_offsets();
        if changed {
            self.emit(Command::Offsets(offsets));
            self.update_surface_speed();
        }
    }

    /// Writes to the tables: at once to the interpreter's copy, and to the machine's when the step is executed.
    pub fn store(&mut self, change: TableChange) -> Result {
        if !change.is_in_range() {
            return self.refuse(program::table_value_too_large());
        }
        if let TableChange::Tool { number, .. } = change {
            self.note_corrector(number);
        }
        let tables = &mut self.setup.tables;
        self.tables_before.get_or_insert_with(|| tables.clone());
        self.pace.spend(1 + (tables.tools.len() + tables.variables.len()) as u32 / 32);
        std::sync::Arc::make_mut(tables).apply(&change);
        self.emit(Command::Store(change));
        self.update_offsets();
        Ok(())
    }

    /// Where G28 (0) or G30 (1) goes, in machine coordinates.
    pub fn home(&self, index: usize) -> Result<MachinePoint> {
        let home = self.setup.tables.homes[index].or(self.setup.reference);
        home.ok_or_else(|| program::park_point_not_set().at(self.place))
    }

    /// A rapid of these axes to their places in [`Self::home`].
    pub fn go_home(&mut self, index: usize, axes: impl IntoIterator<Item = Axis>, exact_stop: bool) -> Result {
        let (home, mut to) = (self.home(index)?, self.state.slides);
        axes.into_iter().for_each(|axis| to[axis] = home[axis]);
        self.rapid(self.untransformed(to), exact_stop)
    }
}

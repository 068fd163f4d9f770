//! The machine at the moment of a record, and what a later change of a zero or an offset does to the lesson.

use pult_model::problem::{lesson, program};
use pult_model::{Offsets, PartPoint, Problem, Rate, SurfaceSpeed, Vector};
use serde::{Deserialize, Serialize};

use super::item::{State, Way};
use super::store::vector;
use super::{Content, Lesson};
use crate::modes::SHIFT_CODES;
use crate::{Modes, Result, Setup};

/// Less than any figure that can be typed.
const UNCHANGED_MM: f64 = 1e-6;

#[derive(Clone, Copy, Debug)]
pub struct Moment<'a> {
    /// With the present position, tables, spindle and coolant.
    pub setup: &'a Setup,
    /// Those of manual input, which hold the zero shift in force.
    pub modes: &'a Modes,
    /// The typed one.
    pub feed: Option<Rate>,
}

/// What stays when a zero or a tool's offset has changed under points that are already taught.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keep {
    /// The slides go where they went, and the figures change: the part was right, and the table was wrong.
    Places,
    /// The figures stay, and the slides go elsewhere: wear was corrected, or the part was moved.
    Figures,
}

/// The table's figures under which the points of one tool and one zero shift were taken.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Basis {
    pub shift: usize,
    pub tool: u32,
    #[serde(with = "vector")]
    pub zero: Vector,
    #[serde(with = "vector")]
    pub offset: Vector,
}

/// A taught program always works with the tool's own row, and with no shift of its own.
pub(super) fn offsets(setup: &Setup, shift: usize, tool: u32) -> Offsets {
    let work = setup.tables.shifts.get(shift).map_or(Vector::ZERO, |shift| shift.vector());
    Offsets { work, tool: setup.tables.tool_offset(tool) }
}

/// Whether coordinates under these modes count from the table's zero.
pub(super) fn is_unshifted(modes: &Modes) -> bool {
    (modes.local_shift + modes.preset_shift).length() < UNCHANGED_MM && modes.transform.is_none()
}

impl Moment<'_> {
    /// Where the tool tip stands, from the zero in force.
    pub fn tip(&self) -> Result<PartPoint> {
        let (setup, shift) = (self.setup, self.modes.shift);
        if !is_unshifted(self.modes) {
            return Err(lesson::own_shift());
        }
        let mut axes = setup.profile.axes.iter().map(|limits| limits.axis);
        if let Some(axis) = axes.find(|&axis| setup.tables.shifts[shift].get(axis).is_none()) {
            return Err(program::part_zero_not_set(axis, SHIFT_CODES[shift]));
        }
        let tip = offsets(setup, shift, setup.tables.tool).to_part(setup.position);
        let tip = PartPoint(Vector::from_fn(|axis| if setup.profile.has_axis(axis) { tip[axis] } else { 0.0 }));
        if super::store::is_near(tip.0) { Ok(tip) } else { Err(lesson::bad_figure()) }
    }

    pub(super) fn state(&self) -> State {
        let Setup { mut spindle, coolant, .. } = *self.setup;
        spindle.surface = spindle.surface.map(|surface| SurfaceSpeed { axis_x: 0.0, ..surface });
        let feed = self.feed.filter(|feed| matches!(*feed, Rate::PerMinute(it) | Rate::PerRevolution(it) if it > 0.0));
        State { shift: self.modes.shift, tool: self.setup.tables.tool, spindle, coolant, feed }
    }
}

impl Basis {
    fn of(shift: usize, tool: u32, setup: &Setup) -> Self {
        let Offsets { work, tool: offset } = offsets(setup, shift, tool);
        Self { shift, tool, zero: work, offset }
    }

    fn is_for(&self, state: &State) -> bool {
        (self.shift, self.tool) == (state.shift, state.tool)
    }
}

impl Content {
    pub(super) fn note_basis(&mut self, state: &State, setup: &Setup) {
        if !self.bases.iter().any(|basis| basis.is_for(state)) {
            self.bases.push(Basis::of(state.shift, state.tool, setup));
        }
    }
}

impl Lesson {
    /// A zero or an offset under taught points has changed. Records and the finish are refused with this until it is
    /// changed back, or [`Self::settle`] is told what to keep.
    pub fn disagreement(&self, setup: &Setup) -> Option<Problem> {
        self.now.bases.iter().find_map(|old| {
            let new = Basis::of(old.shift, old.tool, setup);
            if (new.zero - old.zero).length() > UNCHANGED_MM {
                return Some(lesson::zero_changed(*SHIFT_CODES.get(old.shift)?));
            }
            ((new.offset - old.offset).length() > UNCHANGED_MM).then(|| lesson::offset_changed(old.tool))
        })
    }

    pub fn settle(&mut self, keep: Keep, setup: &Setup) -> Result {
        if self.disagreement(setup).is_none() {
            return Ok(());
        }
        let mut content = self.now.clone();
        for basis in &mut content.bases {
            let old = std::mem::replace(basis, Basis::of(basis.shift, basis.tool, setup));
            let moved = old.zero + old.offset - basis.zero - basis.offset;
            let moved = Vector::from_fn(|axis| if setup.profile.has_axis(axis) { moved[axis] } else { 0.0 });
            if keep == Keep::Figures || moved.length() <= UNCHANGED_MM {
                continue;
            }
            for item in content.items.iter_mut().filter(|item| item.moves()) {
                match &item.way {
                    Way::Kept(kept) if old.is_for(&item.state) || old.is_for(&kept.before) => {
                        return Err(lesson::kept_figures());
                    }
                    _ if old.is_for(&item.state) => item.displace(|point| point + moved),
                    _ => {}
                }
            }
            let stretches = content.record.iter_mut().filter(|stretch| old.is_for(&stretch.state));
            stretches.flat_map(|stretch| &mut stretch.points).for_each(|point| *point = *point + moved);
        }
        content.is_interrupted |= keep == Keep::Figures && !content.record.is_empty();
        self.commit(content, setup)
    }
}

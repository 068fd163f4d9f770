//! What a client can ask while a program is taught by example. Figures are those of a readout in millimetres.

use crate::Axis;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TeachRequest {
    Begin,
    /// Adds to the program in the editor, after the cursor's line.
    BeginAtCursor,
    /// These three record the point where the tool stands. An arc takes two: its middle, and its end.
    Rapid,
    Feed,
    Arc,
    /// The manual input that was run last.
    Keep,
    Undo,
    /// Replaces a coordinate of a point, by its index, with the measured size.
    Size {
        point: usize,
        axis: Axis,
        size: f64,
    },
    RepeatPass {
        axis: Axis,
        size: f64,
        step: f64,
    },
    /// Whether all that the operator does is recorded.
    Record(bool),
    Tolerance(f64),
    /// Makes frames of the continuous record.
    Reduce,
    /// After a change of a zero or an offset: whether the slides go where they went, or the figures stay.
    Settle {
        keeps_places: bool,
    },
    Finish,
    Discard,
}

//! Every field that a form can have. The keys are stored in programs, so none is ever renamed.

use pult_model::problem::forms;

use super::values::{Checked, Key, require};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    None,
    Millimetres,
    /// Per revolution or per minute, as the mode at the cursor is.
    Feed,
    Seconds,
    Degrees,
    Rpm,
    MetresAMinute,
    PerCent,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Field {
    pub key: Key,
    /// Its letter on the drawing, unless the frame has an address for it alone.
    pub mark: &'static str,
    pub unit: Unit,
    /// If there are any, the value is one of these, each with its name.
    pub choices: &'static [(f64, &'static str)],
    range: (f64, f64),
    is_whole: bool,
}

const LONGEST: f64 = 9999.0;

const fn number(key: Key, mark: &'static str, unit: Unit, min: f64, max: f64) -> Field {
    Field { key, mark, unit, choices: &[], range: (min, max), is_whole: false }
}

const fn signed(key: Key, mark: &'static str) -> Field {
    number(key, mark, Unit::Millimetres, -LONGEST, LONGEST)
}

const fn size(key: Key, mark: &'static str) -> Field {
    number(key, mark, Unit::Millimetres, 0.01, LONGEST)
}

const fn size_or_none(key: Key, mark: &'static str) -> Field {
    number(key, mark, Unit::Millimetres, 0.0, LONGEST)
}

const fn count(key: Key, mark: &'static str, min: f64, max: f64) -> Field {
    Field { is_whole: true, ..number(key, mark, Unit::None, min, max) }
}

const fn choice(key: Key, choices: &'static [(f64, &'static str)]) -> Field {
    Field { choices, ..count(key, "", choices[0].0.min(choices[1].0), choices[0].0.max(choices[choices.len() - 1].0)) }
}

const NO_YES: &[(f64, &str)] = &[(0.0, "no"), (1.0, "yes")];

static FIELDS: &[Field] = &[
    signed("xs", "Xs"),
    signed("zs", "Zs"),
    signed("x", "X"),
    signed("y", "Y"),
    signed("z", "Z"),
    signed("x2", "X2"),
    signed("z2", "Z2"),
    signed("cx", "X0"),
    signed("cy", "Y0"),
    signed("cz", "Z0"),
    signed("x_out", "Xr"),
    signed("r", "R"),
    signed("safe", "Zs"),
    signed("top", "Z0"),
    signed("upper", "K"),
    signed("aside_x", "I"),
    signed("aside_y", "J"),
    signed("taper", "t"),
    signed("lean", "t"),
    signed("rise", "R"),
    signed("dx", "dX"),
    signed("dy", "dY"),
    size("depth", "a"),
    size("step", "s"),
    size("width", "B"),
    size("length", "L"),
    size("blade", "b"),
    size("diameter", "D"),
    size("cutter", "d"),
    size("crest", "Xc"),
    size("root", "Xr"),
    size("height", "h"),
    size("first", "a"),
    size("radius", "R"),
    size("shift", "Q"),
    size_or_none("peck", "q"),
    size_or_none("slope", "t"),
    size_or_none("allowance", "u"),
    size_or_none("allowance_z", "w"),
    size_or_none("stock", "e"),
    size_or_none("stock_z", "k"),
    size_or_none("retract", "r"),
    size_or_none("lift", "A"),
    size_or_none("finish", "R"),
    size_or_none("chamfer", "C"),
    size_or_none("fillet", "r"),
    number("pitch", "P", Unit::Millimetres, 0.05, 40.0),
    number("feed", "F", Unit::Feed, 0.001, 99_999.0),
    number("plunge", "Fz", Unit::Feed, 0.001, 99_999.0),
    number("dwell", "t", Unit::Seconds, 0.0, 999.0),
    number("run_out", "e", Unit::None, 0.0, 9.9),
    number("infeed", "Q", Unit::Degrees, 0.0, 80.0),
    number("angle", "A", Unit::Degrees, -360.0, 360.0),
    number("span", "B", Unit::Degrees, -360.0, 360.0),
    number("overlap", "s", Unit::PerCent, 5.0, 80.0),
    number("speed", "V", Unit::MetresAMinute, 0.1, 9999.0),
    number("rpm", "S", Unit::Rpm, 1.0, 99_999.0),
    Field { unit: Unit::Degrees, ..count("tip", "A", 0.0, 99.0) },
    count("spring", "n", 0.0, 98.0),
    count("passes", "n", 1.0, 99.0),
    count("runs", "n", 1.0, 999.0),
    count("holes", "n", 1.0, 360.0),
    count("columns", "nX", 1.0, 100.0),
    count("rows", "nY", 1.0, 100.0),
    count("from", "N", 0.0, 9_999_999.0),
    count("to", "N", 0.0, 9_999_999.0),
    count("label", "O", 0.0, 999_999_999.0),
    count("tool", "T", 1.0, 9999.0),
    count("gear", "", 1.0, 9.0),
    choice("side", &[(1.0, "outside"), (-1.0, "inside")]),
    choice("runs_out", NO_YES),
    choice("coolant", NO_YES),
    choice("rotation", &[(0.0, "forward"), (1.0, "reverse")]),
    choice("pattern", &[(0.0, "one"), (1.0, "circle"), (2.0, "grid")]),
    choice("shape", &[(0.0, "line"), (1.0, "clockwise"), (2.0, "anticlockwise")]),
    choice("offset", &[(0.0, "centre"), (1.0, "left"), (2.0, "right")]),
];

/// Of two fields that each decide the other, the one typed last counts.
pub(super) const RIVALS: [[Key; 2]; 3] = [["root", "height"], ["speed", "rpm"], ["chamfer", "fillet"]];

impl Field {
    pub(super) fn named(key: &str) -> Option<&'static Self> {
        FIELDS.iter().find(|field| field.key.eq_ignore_ascii_case(key))
    }

    pub(super) fn check(&self, value: f64) -> Checked {
        let (min, max) = self.range;
        let is_offered = self.choices.is_empty() || self.choices.iter().any(|(own, _)| *own == value);
        require((min..=max).contains(&value) && is_offered, self.key, forms::out_of_range(min, max))?;
        require(!self.is_whole || value.fract() == 0.0, self.key, forms::not_whole())
    }
}

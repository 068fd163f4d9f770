//! The stock that a program is written for, in millimetres from the part zero.

use std::ops::RangeInclusive;

use toml::{Table, Value};

use crate::document::{Field, Section};
use crate::problem::stock;
use crate::{Kind, Problem};

pub const SIZES: RangeInclusive<f64> = 0.1..=100_000.0;
pub const MOST_STEPS: usize = 20;
const SHIFTS: RangeInclusive<f64> = -100_000.0..=100_000.0;

#[derive(Clone, Debug, PartialEq)]
pub enum Blank {
    /// A bar, a tube or a forging. The chuck begins where its last step ends.
    Round { steps: Vec<Step>, bore: f64, face: f64 },
    /// It lies on the table. `corner` is the top one with the least X and Y.
    Block { size: [f64; 3], corner: [f64; 3] },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    pub diameter: f64,
    /// From Z0 to where it ends.
    pub length: f64,
}

impl Blank {
    pub fn bar(diameter: f64, length: f64) -> Self {
        Self::Round { steps: vec![Step { diameter, length }], bore: 0.0, face: 0.0 }
    }

    pub fn block(size: [f64; 3]) -> Self {
        Self::Block { size, corner: [0.0; 3] }
    }

    /// How far it reaches from the part zero along +X, +Y and -Z. A lathe's X is a diameter.
    pub fn reach(&self) -> [f64; 3] {
        match self {
            Self::Round { steps, .. } => {
                let most = |size: fn(&Step) -> f64| steps.iter().map(size).fold(0.0, f64::max);
                [most(|step| step.diameter), 0.0, most(|step| step.length)]
            }
            Self::Block { size, corner } => [corner[0] + size[0], corner[1] + size[1], size[2] - corner[2]],
        }
    }

    pub fn suits(&self, kind: Kind) -> Result<(), Problem> {
        if matches!(self, Self::Round { .. }) == (kind == Kind::Lathe) {
            self.is_sound()
        } else {
            Err(stock::other_machine())
        }
    }

    fn is_sound(&self) -> Result<(), Problem> {
        let holds = match self {
            Self::Round { steps, bore, face } => {
                (1..=MOST_STEPS).contains(&steps.len())
                    && steps.iter().all(|it| SIZES.contains(&it.diameter) && SIZES.contains(&it.length))
                    && steps.iter().all(|step| (0.0..step.diameter).contains(bore))
                    && steps.windows(2).all(|pair| pair[0].length < pair[1].length)
                    && (0.0..=*SIZES.end()).contains(face)
            }
            Self::Block { size, corner } => {
                size.iter().all(|size| SIZES.contains(size)) && corner.iter().all(|at| SHIFTS.contains(at))
            }
        };
        if holds { Ok(()) } else { Err(stock::wrong_blank(MOST_STEPS)) }
    }

    pub fn read(field: &Field) -> Result<Self, Problem> {
        let blank = field.section(|blank| {
            let size = |section: &Section, key| section.field(key).number(SIZES);
            let or_zero = |key| Ok(blank.field(key).optional(|it| it.number(0.0..=*SIZES.end()))?.unwrap_or(0.0));
            let step = |it: &Section| Ok(Step { diameter: size(it, "diameter")?, length: size(it, "length")? });
            let steps = match blank.field("steps") {
                list if list.is_given() => list.items()?.iter().map(|it| it.section(step)).collect::<Result<_, _>>()?,
                _ if blank.field("diameter").is_given() => vec![step(blank)?],
                _ => {
                    let [x, y, z, _] = blank.field("corner").optional(Field::vector)?.unwrap_or_default().0;
                    let size = [size(blank, "x")?, size(blank, "y")?, size(blank, "z")?];
                    return Ok(Self::Block { size, corner: [x, y, z] });
                }
            };
            Ok(Self::Round { steps, bore: or_zero("bore")?, face: or_zero("face")? })
        })?;
        blank.is_sound().map(|()| blank).map_err(|problem| field.locate(problem))
    }

    pub fn to_toml(&self) -> Value {
        let table = |keys: &[&str], sizes: &[f64]| -> Table {
            keys.iter()
                .zip(sizes)
                .filter(|(_, mm)| **mm != 0.0)
                .map(|(key, mm)| (key.to_string(), (*mm).into()))
                .collect()
        };
        let of_step = |step: &Step| table(&["diameter", "length"], &[step.diameter, step.length]);
        let mut all = Table::new();
        match self {
            Self::Round { steps, bore, face } => {
                match &steps[..] {
                    [only] => all.extend(of_step(only)),
                    _ => drop(all.insert("steps".into(), steps.iter().map(of_step).collect::<Vec<_>>().into())),
                }
                all.extend(table(&["bore", "face"], &[*bore, *face]));
            }
            Self::Block { size, corner } => {
                all.extend(table(&["x", "y", "z"], size));
                all.extend((*corner != [0.0; 3]).then(|| ("corner".into(), table(&["x", "y", "z"], corner).into())));
            }
        }
        all.into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Blank, Problem> {
        crate::document::read(&format!("version = 1\nblank = {text}"), 1, |top| Blank::read(&top.field("blank")))
    }

    #[test]
    fn every_kind_comes_back_as_it_was_written() {
        let steps = vec![Step { diameter: 40.0, length: 20.0 }, Step { diameter: 60.5, length: 70.0 }];
        let shifted = Blank::Block { size: [10.0, 20.0, 5.0], corner: [-5.0, -10.0, 0.0] };
        for blank in [Blank::bar(50.0, 90.0), Blank::Round { steps, bore: 12.0, face: 1.0 }, shifted] {
            assert_eq!(read(&blank.to_toml().to_string()), Ok(blank));
        }
    }

    #[test]
    fn a_blank_that_cannot_be_is_refused() {
        let back = "{ steps = [{ diameter = 9, length = 9 }, { diameter = 12, length = 5 }] }";
        for text in ["{ diameter = 20, length = 9, bore = 20 }", "{ steps = [] }", back] {
            assert_eq!(read(text).unwrap_err().code, "blank-wrong", "{text}");
        }
    }
}

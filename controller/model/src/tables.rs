//! What the operator has set up on one machine: zero shifts, the start point and tools.

use std::collections::BTreeMap;
use std::fmt::Write;

use crate::document::{self, Section};
use crate::{Axis, MachinePoint, Problem, Vector};

/// The zero shifts, by the names they have in the file. The first is the part zero, or floating zero.
pub const SHIFT_NAMES: [&str; 9] = ["g54", "g55", "g56", "g57", "g58", "g59", "g59_1", "g59_2", "g59_3"];
pub const MAX_TOOL: u32 = 9999;
/// Stored variables have numbers up to this, and values within [`VARIABLE_VALUES`].
pub const MAX_VARIABLE: u32 = 99_999;
pub const VARIABLE_VALUES: std::ops::RangeInclusive<f64> = -1e47..=1e47;
/// A negative diameter is a wear correction, or puts the cutter on the other side.
pub const DIAMETERS: std::ops::RangeInclusive<f64> = -10_000.0..=10_000.0;
pub const MAX_NAME_LENGTH: usize = 60;
const HOME_NAMES: [&str; 2] = ["g28", "g30"];
const VERSION: u32 = 1;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tables {
    pub shifts: [Shift; SHIFT_NAMES.len()],
    /// The place clear of the work that the operator chose: a lathe's start point, a mill's park point.
    pub start_point: Option<MachinePoint>,
    pub tools: BTreeMap<u32, Tool>,
    /// What the operator calls the tools.
    pub tool_names: BTreeMap<u32, String>,
    /// The tool at work; 0 is none.
    pub tool: u32,
    /// Where G28 and G30 go, if a program has said so.
    pub homes: [Option<MachinePoint>; HOME_NAMES.len()],
    /// The variables that programs keep from run to run.
    pub variables: BTreeMap<u32, f64>,
}

/// What a program writes to the tables.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TableChange {
    Shift {
        index: usize,
        shift: Shift,
    },
    Tool {
        number: u32,
        tool: Tool,
    },
    /// The tool at work has this number; nothing is changed.
    ToolAtWork(u32),
    Home {
        index: usize,
        point: MachinePoint,
    },
    Variable {
        number: u32,
        value: Option<f64>,
    },
}

impl TableChange {
    /// The tables could be read back after it.
    pub fn is_in_range(&self) -> bool {
        let near = |vector: Vector| vector.0.iter().all(|value| document::COORDINATES.contains(value));
        match *self {
            Self::Shift { index, shift } => index < SHIFT_NAMES.len() && near(shift.vector()),
            Self::Tool { number, tool } => {
                (1..=MAX_TOOL).contains(&number)
                    && near(tool.offset)
                    && near(tool.wear)
                    && DIAMETERS.contains(&tool.diameter)
                    && DIAMETERS.contains(&tool.radius_wear)
                    && tool.tip <= 9
                    && tool.form.given().all(|(feature, size)| (0.0..=feature.most()).contains(&size))
            }
            Self::ToolAtWork(number) => number <= MAX_TOOL,
            Self::Home { index, point } => index < HOME_NAMES.len() && near(point.0),
            Self::Variable { number, value } => {
                number <= MAX_VARIABLE && value.is_none_or(|value| VARIABLE_VALUES.contains(&value))
            }
        }
    }
}

/// A zero shift. An axis has no value until it is set: nobody's zero is a default.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Shift([Option<f64>; 4]);

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tool {
    /// From the tip to the slide: `z` is a mill tool's length.
    pub offset: Vector,
    /// Twice the nose radius of a lathe tool.
    pub diameter: f64,
    /// Where a lathe tool's imaginary tip lies from the centre of its nose, 1 to 8; 0 and 9 are the centre.
    pub tip: u8,
    /// Added to `offset`. A lathe's X is a radius in both.
    pub wear: Vector,
    /// Added to half of `diameter`.
    pub radius_wear: f64,
    pub shape: Shape,
    pub form: Form,
}

/// What the simulation and the load control know of a tool beside its shape. Zero is not given.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Form([f32; Feature::ALL.len()]);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    /// Of a blade or a threading insert; the diameter of a lathe's drill.
    Width,
    /// The deepest cut.
    Depth,
    /// From the tip to the holder.
    Reach,
    /// The thickness of the holder or the boring bar.
    Holder,
    /// In degrees from the feed to the main edge.
    Lead,
    /// In degrees between the edges.
    Wedge,
}

impl Feature {
    pub const ALL: [Self; 6] = [Self::Width, Self::Depth, Self::Reach, Self::Holder, Self::Lead, Self::Wedge];

    pub fn name(self) -> &'static str {
        ["width", "depth", "reach", "holder", "lead", "wedge"][self as usize]
    }

    pub fn is_angle(self) -> bool {
        matches!(self, Self::Lead | Self::Wedge)
    }

    pub fn most(self) -> f64 {
        if self.is_angle() { 150.0 } else { 2000.0 }
    }
}

impl Form {
    pub fn get(self, feature: Feature) -> Option<f64> {
        // So that what was typed comes back with its own digits.
        Some((f64::from(self.0[feature as usize]) * 1e4).round() / 1e4).filter(|size| *size != 0.0)
    }

    pub fn set(&mut self, feature: Feature, size: f64) {
        self.0[feature as usize] = size as f32;
    }

    pub fn given(self) -> impl Iterator<Item = (Feature, f64)> {
        Feature::ALL.into_iter().filter_map(move |feature| Some((feature, self.get(feature)?)))
    }
}

/// What kind of tool it is, which tells the way by which it may leave the work.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shape {
    #[default]
    Unknown,
    Outside,
    /// An outside grooving or parting tool.
    Grooving,
    /// An outside threading tool.
    Threading,
    Boring,
    InsideGrooving,
    InsideThreading,
    FaceGrooving,
    /// Also a tap or a reamer.
    Drill,
    EndMill,
    BallMill,
}

impl Shape {
    pub const NAMES: [(&str, Self); 11] = [
        ("unknown", Self::Unknown),
        ("outside", Self::Outside),
        ("grooving", Self::Grooving),
        ("threading", Self::Threading),
        ("boring", Self::Boring),
        ("inside-grooving", Self::InsideGrooving),
        ("inside-threading", Self::InsideThreading),
        ("face-grooving", Self::FaceGrooving),
        ("drill", Self::Drill),
        ("end-mill", Self::EndMill),
        ("ball-mill", Self::BallMill),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    /// It cuts the wall of a bore.
    pub fn is_inside(self) -> bool {
        matches!(self, Self::Boring | Self::InsideGrooving | Self::InsideThreading)
    }

    /// On a lathe it goes into the part along Z, and must leave that way.
    pub fn is_axial(self) -> bool {
        self.is_inside() || matches!(self, Self::FaceGrooving | Self::Drill)
    }
}

impl Tool {
    /// The offset that moves are made with.
    pub fn worn_offset(&self) -> Vector {
        self.offset + self.wear
    }

    /// The radius that compensation works with.
    pub fn worn_radius(&self) -> f64 {
        self.diameter / 2.0 + self.radius_wear
    }

    /// A new measurement takes in the wear.
    pub fn measure(&mut self, axis: Axis, offset: f64) {
        (self.offset[axis], self.wear[axis]) = (offset, 0.0);
    }

    pub fn measure_radius(&mut self, radius: f64) {
        (self.diameter, self.radius_wear) = (2.0 * radius, 0.0);
    }
}

impl Shift {
    pub fn whole(zero: Vector) -> Self {
        Self(zero.0.map(Some))
    }

    pub fn get(&self, axis: Axis) -> Option<f64> {
        self.0[axis as usize]
    }

    pub fn set(&mut self, axis: Axis, value: f64) {
        self.0[axis as usize] = Some(value);
    }

    /// The shift, with zero where none is set.
    pub fn vector(&self) -> Vector {
        Vector(self.0.map(Option::unwrap_or_default))
    }
}

// As for the profile: these are compared at every tick.
impl Eq for Tables {}

impl Tables {
    /// With the wear.
    pub fn tool_offset(&self, number: u32) -> Vector {
        self.tools.get(&number).map_or(Vector::ZERO, Tool::worn_offset)
    }

    pub fn tool_shape(&self, number: u32) -> Shape {
        self.tools.get(&number).map_or(Shape::Unknown, |tool| tool.shape)
    }

    pub fn apply(&mut self, change: &TableChange) {
        match *change {
            TableChange::Shift { index, shift } => self.shifts[index] = shift,
            TableChange::Tool { number, tool } => drop(self.tools.insert(number, tool)),
            TableChange::ToolAtWork(number) => self.tool = number,
            TableChange::Home { index, point } => self.homes[index] = Some(point),
            TableChange::Variable { number, value: Some(value) } => drop(self.variables.insert(number, value)),
            TableChange::Variable { number, value: None } => drop(self.variables.remove(&number)),
        }
    }

    pub fn parse(text: &str) -> Result<Self, Problem> {
        document::read(text, VERSION, |top| {
            let mut tables = Self {
                tool: top.field("tool").optional(|field| field.whole(0..=MAX_TOOL))?.unwrap_or(0),
                start_point: top.field("start_point").optional(|field| field.vector())?.map(MachinePoint),
                ..Self::default()
            };
            for (name, shift) in SHIFT_NAMES.iter().zip(&mut tables.shifts) {
                *shift = top.field(name).optional(|field| field.section(read_shift))?.unwrap_or_default();
            }
            tables.tools = top.field("tools").optional(|field| field.section(read_tools))?.unwrap_or_default();
            tables.tool_names = top.field("names").optional(|field| field.section(read_names))?.unwrap_or_default();
            for (name, home) in HOME_NAMES.iter().zip(&mut tables.homes) {
                *home = top.field(name).optional(|field| field.vector())?.map(MachinePoint);
            }
            tables.variables =
                top.field("variables").optional(|field| field.section(read_variables))?.unwrap_or_default();
            Ok(tables)
        })
    }

    pub fn to_toml(&self) -> String {
        let mut text = format!("version = {VERSION}\ntool = {}\n", self.tool);
        // Writing to a string cannot fail.
        for (name, point) in
            [("start_point", self.start_point)].into_iter().chain(HOME_NAMES.into_iter().zip(self.homes))
        {
            if let Some(point) = point {
                let _ = writeln!(text, "{name} = {{ {} }}", coordinates(Shift::whole(point.0)));
            }
        }
        for (name, shift) in SHIFT_NAMES.iter().zip(self.shifts).filter(|(_, shift)| *shift != Shift::default()) {
            let _ = writeln!(text, "{name} = {{ {} }}", coordinates(shift));
        }
        text.push_str("\n[tools]\n");
        for (number, tool) in &self.tools {
            let offset = coordinates(Shift::whole(tool.offset));
            let _ = write!(text, "{number} = {{ {offset}, diameter = {:?}, tip = {}", tool.diameter, tool.tip);
            if tool.wear != Vector::ZERO {
                let _ = write!(text, ", wear = {{ {} }}", coordinates(Shift::whole(tool.wear)));
            }
            if tool.radius_wear != 0.0 {
                let _ = write!(text, ", radius_wear = {:?}", tool.radius_wear);
            }
            for (feature, size) in tool.form.given() {
                let _ = write!(text, ", {} = {size:?}", feature.name());
            }
            let _ = writeln!(text, ", shape = \"{}\" }}", tool.shape.name());
        }
        if !self.tool_names.is_empty() {
            text.push_str("\n[names]\n");
        }
        for (number, name) in &self.tool_names {
            let _ = writeln!(text, "{number} = {}", toml::Value::from(name.as_str()));
        }
        if !self.variables.is_empty() {
            text.push_str("\n[variables]\n");
        }
        for (number, value) in &self.variables {
            let _ = writeln!(text, "{number} = {value:?}");
        }
        text
    }
}

fn coordinates(shift: Shift) -> String {
    let set = Axis::ALL.into_iter().filter_map(|axis| Some(format!("{} = {:?}", axis.key(), shift.get(axis)?)));
    set.collect::<Vec<_>>().join(", ")
}

fn read_shift(section: &Section) -> Result<Shift, Problem> {
    let mut shift = Shift::default();
    for axis in Axis::ALL {
        shift.0[axis as usize] = section.field(axis.key()).optional(|field| field.number(document::COORDINATES))?;
    }
    Ok(shift)
}

fn read_variables(section: &Section) -> Result<BTreeMap<u32, f64>, Problem> {
    section
        .numbered(0..=MAX_VARIABLE)?
        .iter()
        .map(|(number, field)| Ok((*number, field.number(VARIABLE_VALUES)?)))
        .collect()
}

fn read_names(section: &Section) -> Result<BTreeMap<u32, String>, Problem> {
    section.numbered(1..=MAX_TOOL)?.iter().map(|(number, field)| Ok((*number, field.text()?))).collect()
}

pub(crate) fn read_tools(section: &Section) -> Result<BTreeMap<u32, Tool>, Problem> {
    let read_tool = |tool: &Section| {
        let diameter = tool.field("diameter").optional(|field| field.number(DIAMETERS))?.unwrap_or(0.0);
        let tip = tool.field("tip").optional(|field| field.whole(0..=9))?.unwrap_or(0) as u8;
        let mut form = Form::default();
        for feature in Feature::ALL {
            form.set(feature, crate::profile::number_or(tool, feature.name(), 0.0, feature.most(), 0.0)?);
        }
        Ok(Tool {
            form,
            offset: tool.coordinates()?,
            diameter,
            tip,
            wear: tool.field("wear").optional(|field| field.vector())?.unwrap_or_default(),
            radius_wear: tool.field("radius_wear").optional(|field| field.number(DIAMETERS))?.unwrap_or(0.0),
            shape: tool.field("shape").optional(|field| field.choice(&Shape::NAMES))?.unwrap_or_default(),
        })
    };
    section.numbered(1..=MAX_TOOL)?.iter().map(|(number, field)| Ok((*number, field.section(read_tool)?))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tables_come_back_as_they_were_written() {
        let mut tables =
            Tables { tool: 3, start_point: Some(MachinePoint(Vector::xyz(-80.0, 0.0, 1e-7))), ..Tables::default() };
        tables.shifts[0].set(Axis::Z, -725.99);
        tables.shifts[8] = Shift::whole(Vector([0.1 + 0.2, 2.0, 3.0, 4.0]));
        let mut new = Tool { offset: Vector::xyz(0.0, 0.0, 41.25), diameter: 6.0, tip: 3, ..Tool::default() };
        new.form.set(Feature::Width, 3.1);
        for (number, (_, shape)) in (12..).zip(Shape::NAMES) {
            tables.tools.insert(number, Tool { wear: Vector::xyz(-0.01, 0.0, 0.2), radius_wear: -0.05, shape, ..new });
        }
        tables.tools.insert(1, new);
        tables.tool_names.insert(12, "Резец \"16\" \\ 'Т15К6' #1".into());
        tables.apply(&TableChange::Home { index: 1, point: MachinePoint(Vector::xyz(1.0, 2.0, 3.0)) });
        tables.apply(&TableChange::Variable { number: 500, value: Some(-1e30) });
        assert_eq!(Tables::parse(&tables.to_toml()), Ok(tables));
    }

    #[test]
    fn a_tool_number_written_two_ways_is_refused() {
        let problem = Tables::parse("version = 1\n[tools]\n1 = { z = 5 }\n01 = { z = 6 }\n").unwrap_err();
        assert_eq!((problem.code, problem.place.map(|place| place.line)), ("key-unknown", Some(4)));
    }
}

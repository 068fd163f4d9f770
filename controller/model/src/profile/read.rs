//! The profile's file format.

use super::logic::Logic;
use super::*;
use crate::Problem;
use crate::document::{self, COORDINATES, Field, Section};
use crate::probing::Probe;
use crate::problem::file;
use crate::tables::{MAX_TOOL, read_tools};

const VERSION: u32 = 1;
const MAX_RATE: f64 = 1_000_000.0;
pub(super) const MAX_RPM: f64 = 200_000.0;

impl Profile {
    pub fn parse(text: &str) -> Result<Self, Problem> {
        document::read(text, VERSION, |top| {
            let name = name(&top.field("name"))?;
            let kind = top.field("kind").choice(&[("lathe", Kind::Lathe), ("mill", Kind::Mill)])?;
            let dialect = top.field("dialect").choice(&Dialect::NAMES)?;
            let homing = top.field("homing").choice(&[("switches", Homing::Switches), ("hand", Homing::ByHand)])?;
            let start_point = PartPoint(top.field("start_point").optional(Field::vector)?.unwrap_or_default());
            let axes = top.field("axes").section(|axes| read_axes(axes, kind, homing))?;
            let mut logic = Logic::read(top)?;
            let spindle = top.field("spindle").section(|spindle| read_spindle(spindle, &mut logic))?;
            let m_codes =
                top.field("m_codes").optional(|field| field.section(|codes| read_m_codes(codes, &mut logic)))?;
            let offer = pendant::Offer { axes: &axes, logic: &logic };
            Ok(Self {
                board: section_or_defaults(top, "board", read_board)?,
                motion: section_or_defaults(top, "motion", |motion| read_motion(motion, &axes))?,
                pendant: section_or_defaults(top, "pendant", |section| pendant::Pendant::read(section, &offer))?,
                probe: top.field("probe").optional(|field| field.section(|probe| Probe::read(probe, kind)))?,
                spindle,
                tools: section_or_defaults(top, "tools", |tools| read_tool_holder(tools, &logic))?,
                m_codes: m_codes.unwrap_or_default(),
                logic: logic.into(),
                transfer: transfer::Transfer::read(top)?,
                dim_after: top
                    .field("screen")
                    .optional(|field| field.section(|it| it.field("dim_after").whole(0..=86_400)))?,
                shop: shop::Shop::read(top, &name)?,
                iso: section_or_defaults(top, "iso", iso::Settings::read)?,
                fanuc: section_or_defaults(top, "fanuc", |section| fanuc::Settings::read(section, kind))?,
                gost: section_or_defaults(top, "gost", |section| gost::Settings::read(section, kind))?,
                r22: section_or_defaults(top, "2r22", |section| r22::Settings::read(section, kind))?,
                nc31: section_or_defaults(top, "nc31", |section| nc31::Settings::read(section, kind))?,
                virtual_machine: section_or_defaults(top, "virtual", |setup| read_virtual(setup, &axes))?,
                name,
                kind,
                dialect,
                start_point,
                homing,
                axes,
            })
        })
    }
}

/// A table whose every key has a default may be left out.
fn section_or_defaults<T>(
    top: &Section,
    key: &str,
    read: impl Fn(&Section) -> Result<T, Problem>,
) -> Result<T, Problem> {
    match top.field(key).optional(|field| field.section(&read))? {
        Some(value) => Ok(value),
        None => document::read("version = 1", 1, read),
    }
}

pub(crate) fn number_or(section: &Section, key: &str, min: f64, max: f64, default: f64) -> Result<f64, Problem> {
    Ok(section.field(key).optional(|field| field.number(min..=max))?.unwrap_or(default))
}

/// The name becomes a folder's, so it must not lead anywhere else.
pub fn is_name(name: &str) -> bool {
    let plain = name.chars().all(|letter| letter.is_alphanumeric() || matches!(letter, '-' | '_' | ' '));
    plain && (1..=40).contains(&name.chars().count())
}

fn name(field: &Field) -> Result<String, Problem> {
    let name = field.text()?;
    if is_name(&name) { Ok(name) } else { Err(field.locate(file::not_a_name(field.name(), field.found()))) }
}

fn read_axes(axes: &Section, kind: Kind, homing: Homing) -> Result<Vec<AxisLimits>, Problem> {
    let read = |field: &Field, axis| field.section(|section| read_axis(section, axis, homing));
    let required: &[Axis] = if kind == Kind::Lathe { &[Axis::X, Axis::Z] } else { &[Axis::X, Axis::Y, Axis::Z] };
    let mut all = required.iter().map(|&axis| read(&axes.field(axis.key()), axis)).collect::<Result<Vec<_>, _>>()?;
    if kind == Kind::Mill {
        all.extend(axes.field(Axis::A.key()).optional(|field| read(field, Axis::A))?);
    }
    Ok(all)
}

fn read_axis(section: &Section, axis: Axis, homing: Homing) -> Result<AxisLimits, Problem> {
    let (min, max) = (section.field("min"), section.field("max"));
    let given = min.optional(|_| Ok(()))?.or(max.optional(|_| Ok(()))?).is_some();
    let travel = if given || (homing == Homing::Switches && axis != Axis::A) {
        let min = min.number(COORDINATES)?;
        Some((min, max.number(min + 1.0..=*COORDINATES.end())?))
    } else {
        None
    };
    let rate = section.field("rate").number(1.0..=MAX_RATE)?;
    let acceleration = section.field("acceleration").number(0.1..=100_000.0)?;
    Ok(AxisLimits {
        axis,
        travel,
        rate,
        acceleration,
        backlash: number_or(section, "backlash", 0.0, MAX_BACKLASH, 0.0)?,
    })
}

fn read_play(section: &Section) -> Result<Vector, Problem> {
    let mut play = Vector::ZERO;
    for axis in Axis::ALL {
        play[axis] = number_or(section, axis.key(), 0.0, MAX_BACKLASH, 0.0)?;
    }
    Ok(play)
}

fn read_board(board: &Section) -> Result<Board, Problem> {
    Ok(Board {
        port: board.field("port").optional(Field::text)?,
        baud: board.field("baud").optional(|field| field.whole(1200..=4_000_000))?.unwrap_or(115_200),
    })
}

fn read_motion(motion: &Section, axes: &[AxisLimits]) -> Result<Motion, Problem> {
    let fastest = axes.iter().filter(|limits| limits.axis != Axis::A).map(|limits| limits.rate).fold(1.0, f64::max);
    let rate = |key, default| number_or(motion, key, 1.0, MAX_RATE, default);
    Ok(Motion {
        max_feed: rate("max_feed", fastest)?,
        arc_tolerance: number_or(motion, "arc_tolerance", 0.0001, 0.1, 0.002)?,
        join_tolerance: number_or(motion, "join_tolerance", 0.0, 0.1, 0.002)?,
        junction_deviation: number_or(motion, "junction_deviation", 0.0, 1.0, 0.01)?,
        jog_rates: [rate("jog_slow", 30.0)?, rate("jog_medium", 300.0)?, rate("jog_fast", 1000.0)?],
        creep_rate: rate("creep", 200.0)?,
        trial_rate: rate("trial_rate", 2000.0)?,
        jog_reach: number_or(motion, "jog_reach", 1.0, 10_000.0, 100.0)?,
    })
}

fn read_speeds(section: &Section) -> Result<SpeedRange, Problem> {
    let min = number_or(section, "min_rpm", 0.0, MAX_RPM - 1.0, 0.0)?;
    Ok(SpeedRange { min, max: section.field("max_rpm").number(min + 1.0..=MAX_RPM)? })
}

fn read_spindle(spindle: &Section, logic: &mut Logic) -> Result<SpindleDrive, Problem> {
    let speeds = read_speeds(spindle)?;
    logic.read_motor(spindle)?;
    let read_gears = |gears: &Section| {
        let mut read = |number: u8, gear: &Section| logic.read_gear(number, gear).and_then(|()| read_speeds(gear));
        let numbered = gears.numbered(1..=9)?;
        numbered.iter().map(|(number, gear)| Ok((*number as u8, gear.section(|it| read(*number as u8, it))?))).collect()
    };
    let gears = spindle.field("gears").optional(|field| field.section(read_gears))?.unwrap_or_default();
    let shift_by_hand = logic.shifts_by_hand(spindle)?;
    Ok(SpindleDrive {
        speeds,
        spin_up: number_or(spindle, "spin_up", 0.0, 120.0, 2.0)?,
        gears,
        shift_by_hand,
        surface_speeds: spindle.field("surface").optional(|field| field.section(read_speeds))?.unwrap_or(speeds),
        encoder: spindle.field("encoder").optional(Field::flag)?.unwrap_or(false),
        floating_holder: spindle.field("floating_holder").optional(Field::flag)?.unwrap_or(false),
    })
}

/// `10 = "nothing"`, or `11 = { action = "stop", message = "…" }`.
fn read_m_codes(codes: &Section, logic: &mut Logic) -> Result<BTreeMap<u32, BuilderCode>, Problem> {
    const ACTIONS: [(&str, BuilderAction); 6] = [
        ("nothing", BuilderAction::Nothing),
        ("stop", BuilderAction::Stop),
        ("flood", BuilderAction::Flood),
        ("mist", BuilderAction::Mist),
        ("coolant-off", BuilderAction::CoolantOff),
        ("end", BuilderAction::End),
    ];
    let mut read = |number: u32, field: &Field| match field.text() {
        Ok(_) => Ok(BuilderCode { action: field.choice(&ACTIONS)?, message: None }),
        Err(_) => field.section(|code| {
            let action = match code.field("steps").is_given() {
                true => BuilderAction::Sequence { after_move: logic.read_sequence(number, code)? },
                false => code.field("action").choice(&ACTIONS)?,
            };
            Ok(BuilderCode { action, message: code.field("message").optional(Field::text)? })
        }),
    };
    codes.numbered(0..=9999)?.iter().map(|(number, field)| Ok((*number, read(*number, field)?))).collect()
}

fn read_tool_holder(tools: &Section, logic: &Logic) -> Result<ToolHolder, Problem> {
    let changes = [("automatic", ToolChange::Automatic), ("manual", ToolChange::Manual)];
    // A turret leaves no choice of either.
    let (counts, count, changes) = match logic.turret.as_ref().map(|turret| turret.stations.len() as u32) {
        Some(stations) => (stations..=stations, stations, &changes[..1]),
        None => (1..=MAX_TOOL, 99, &changes[..]),
    };
    Ok(ToolHolder {
        count: tools.field("count").optional(|field| field.whole(counts))?.unwrap_or(count),
        change: tools.field("change").optional(|field| field.choice(changes))?.unwrap_or(changes[changes.len() - 1].1),
        change_seconds: number_or(tools, "change_seconds", 0.0, 120.0, 2.0)?,
        station_seconds: number_or(tools, "station_seconds", 0.0, 120.0, 0.0)?,
    })
}

fn read_virtual(setup: &Section, axes: &[AxisLimits]) -> Result<VirtualSetup, Problem> {
    let travel = |axis| axes.iter().find(|limits| limits.axis == axis).and_then(|limits| limits.travel);
    let middle = Vector::from_fn(|axis| travel(axis).map_or(0.0, |(min, max)| (min + max) / 2.0));
    // Plain grbl has no fourth axis.
    let firmware = if axes.iter().any(|limits| limits.axis == Axis::A) { Firmware::GrblHal } else { Firmware::Grbl };
    Ok(VirtualSetup {
        firmware: setup.field("firmware").optional(|field| field.choice(&Firmware::NAMES))?.unwrap_or(firmware),
        steps_per_mm: number_or(setup, "steps_per_mm", 1.0, 10_000.0, 1000.0)?,
        part_zero: setup.field("part_zero").optional(Field::vector)?.unwrap_or(middle),
        backlash: setup.field("backlash").optional(|field| field.section(read_play))?.unwrap_or_default(),
        tools: setup.field("tools").optional(|field| field.section(read_tools))?.unwrap_or_default(),
    })
}

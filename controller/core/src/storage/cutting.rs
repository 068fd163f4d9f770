//! The figures of load control, the lives of the tools, and the load of a good part, as files.

use std::collections::BTreeMap;
use std::fmt::Write;

use pult_model::Problem;
use pult_model::cutting::{Figure, Law, Life};
use pult_model::document::{self, Field, Section};
use pult_model::problem::file;
use pult_model::tables::MAX_TOOL;

use crate::cutting::GoodPart;

const VERSION: u32 = 1;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Kept {
    pub law: Law,
    pub lives: BTreeMap<u32, Life>,
}

impl Kept {
    pub(super) fn parse(text: &str) -> Result<Self, Problem> {
        document::read(text, VERSION, |top| {
            let mut law = Law::default();
            for (figure, key, range, first) in Figure::ALL {
                law = law.with(figure, top.field(key).optional(|field| field.number(range))?.unwrap_or(first));
            }
            law.is_sound().map_err(|problem| top.field("force").locate(problem))?;
            let lives = |all: &Section| {
                all.numbered(1..=MAX_TOOL)?.iter().map(|(tool, field)| Ok((*tool, field.section(read_life)?))).collect()
            };
            Ok(Self { law, lives: top.field("lives").optional(|field| field.section(lives))?.unwrap_or_default() })
        })
    }

    pub(super) fn to_toml(&self) -> String {
        let mut text = format!("version = {VERSION}\n");
        // Writing to a string cannot fail.
        for (figure, key, ..) in Figure::ALL {
            let _ = writeln!(text, "{key} = {:?}", self.law[figure]);
        }
        text.push_str("\n[lives]\n");
        for (tool, Life { minutes, parts, sister, minutes_used, parts_made }) in &self.lives {
            let used = format!("minutes_used = {minutes_used:.4}, parts_made = {parts_made}");
            let _ = writeln!(text, "{tool} = {{ minutes = {minutes:?}, parts = {parts}, sister = {sister}, {used} }}");
        }
        text
    }
}

fn read_life(life: &Section) -> Result<Life, Problem> {
    let minutes = |key| Ok(life.field(key).optional(|field| field.number(0.0..=1e12))?.unwrap_or(0.0));
    let count = |key, most| Ok(life.field(key).optional(|field| field.whole(0..=most))?.unwrap_or(0));
    Ok(Life {
        minutes: minutes("minutes")?,
        parts: count("parts", Life::MOST)?,
        sister: count("sister", MAX_TOOL)?,
        minutes_used: minutes("minutes_used")?,
        parts_made: count("parts_made", u32::MAX)?,
    })
}

pub(super) fn read_good_part(text: &str) -> Result<GoodPart, Problem> {
    document::read(text, VERSION, |top| {
        let field = top.field("program");
        let digest = u64::from_str_radix(&field.text()?, 16);
        let digest = digest.map_err(|_| field.locate(file::not_text(field.name(), field.found())))?;
        let figures = |key| top.field(key).items()?.iter().map(|it: &Field| it.number(-1e10..=1e10)).collect();
        let (places, loads): (Result<Vec<_>, _>, Result<Vec<_>, _>) = (figures("places"), figures("loads"));
        let samples = places?.into_iter().zip(loads?).collect();
        Ok(GoodPart { digest, idle: top.field("idle").number(0.0..=1e10)?, samples })
    })
}

pub(super) fn write_good_part(GoodPart { digest, idle, samples }: &GoodPart) -> String {
    let places: Vec<_> = samples.iter().map(|(place, _)| format!("{place:.4}")).collect();
    let loads: Vec<_> = samples.iter().map(|(_, load)| format!("{load:.1}")).collect();
    let (places, loads) = (places.join(","), loads.join(","));
    format!(
        "version = {VERSION}\nprogram = \"{digest:016x}\"\nidle = {idle:?}\nplaces = [{places}]\nloads = [{loads}]\n"
    )
}

//! The small things that the panel remembers.

use std::path::{Path, PathBuf};

use pult_model::document::{self, Field};
use pult_model::offsets::Units;
use pult_model::{Dialect, Problem};
use toml::Value;

use super::folder::{from_stored, to_stored};

const VERSION: u32 = 1;

/// Of the panel, whichever machine it runs.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    pub language: Option<String>,
    pub theme: Option<String>,
    pub table_units: Units,
}

/// Manual inputs, the latest first, for each of [`Dialect::NAMES`]: the same words are another move in another.
pub type Histories = [Vec<String>; Dialect::NAMES.len()];

/// Of one machine.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Recent {
    pub program: Option<(PathBuf, Dialect)>,
    /// Made by that program.
    pub parts: u32,
    pub histories: Histories,
}

/// A versioned document of the keys that have a value.
pub fn to_document<const N: usize>(keys: [(&str, Option<Value>); N]) -> String {
    let lines = keys.into_iter().filter_map(|(key, value)| Some(format!("{key} = {}\n", value?)));
    format!("version = {VERSION}\n{}", lines.collect::<String>())
}

impl Settings {
    /// What is stored in this data folder, with nothing in it changed.
    pub fn read(data: &Path) -> Self {
        super::files::peek(&data.join(super::SETTINGS), Self::parse).ok().flatten().unwrap_or_default()
    }

    pub(super) fn parse(text: &str) -> Result<Self, Problem> {
        document::read(text, VERSION, |top| {
            let text = |key| top.field(key).optional(Field::text);
            let table_units =
                top.field("table_units").optional(|field| field.choice(&Units::NAMES))?.unwrap_or_default();
            Ok(Self { language: text("language")?, theme: text("theme")?, table_units })
        })
    }

    pub(super) fn to_toml(&self) -> String {
        to_document([
            ("language", self.language.clone().map(Value::from)),
            ("theme", self.theme.clone().map(Value::from)),
            ("table_units", Some(self.table_units.name().into())),
        ])
    }
}

impl Recent {
    pub(super) fn parse(text: &str, data: &Path) -> Result<Self, Problem> {
        document::read(text, VERSION, |top| {
            let path = top.field("program").optional(Field::text)?.map(|path| from_stored(data, path.as_ref()));
            let dialect = top.field("dialect").optional(|field| field.choice(&Dialect::NAMES))?;
            let mut histories = Histories::default();
            for ((name, _), history) in Dialect::NAMES.iter().zip(&mut histories) {
                *history = top.field(&format!("history_{name}")).optional(Field::texts)?.unwrap_or_default();
            }
            let parts = top.field("parts").optional(|field| field.whole(0..=u32::MAX))?.unwrap_or(0);
            Ok(Self { program: path.zip(dialect), parts, histories })
        })
    }

    pub(super) fn to_toml(&self, data: &Path) -> String {
        let path = self.program.as_ref().map(|(path, _)| to_stored(data, path));
        let mut text = to_document([
            ("program", path.and_then(|path| path.to_str().map(Value::from))),
            ("dialect", self.program.as_ref().map(|(_, dialect)| dialect.name().into())),
            ("parts", (self.parts > 0).then(|| self.parts.into())),
        ]);
        for ((name, _), history) in Dialect::NAMES.iter().zip(&self.histories).filter(|(_, it)| !it.is_empty()) {
            text += &format!("history_{name} = {}\n", Value::from(history.clone()));
        }
        text
    }
}

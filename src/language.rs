//! Puts messages and problems into words, from the Fluent catalogues.

use std::path::Path;

use fluent::concurrent::FluentBundle;
use fluent::{FluentArgs, FluentResource, FluentValue};
use pult_model::Problem;
use pult_model::problem::{Argument, Phrase};

/// Always with the hours, so that it cannot be read as hours and minutes.
pub fn clock(seconds: f64) -> String {
    let seconds = seconds.round() as u64;
    format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

macro_rules! catalogues {
    ($($name:literal),*) => {
        /// Each file's name with its text in Russian and in English.
        const CATALOGUES: &[(&str, [&str; 2])] = &[$((
            $name,
            [include_str!(concat!("../locales/ru/", $name)), include_str!(concat!("../locales/en/", $name))],
        )),*];
    };
}

catalogues!(
    "program.ftl",
    "cycles.ftl",
    "text.ftl",
    "iso.ftl",
    "fanuc.ftl",
    "gost.ftl",
    "r22.ftl",
    "restart.ftl",
    "search.ftl",
    "nc31.ftl",
    "machine.ftl",
    "logic.ftl",
    "logic-lamps.ftl",
    "offsets.ftl",
    "tables.ftl",
    "probing.ftl",
    "probing-page.ftl",
    "board.ftl",
    "firmware.ftl",
    "set-up.ftl",
    "set-up-page.ftl",
    "file.ftl",
    "editor.ftl",
    "editor-page.ftl",
    "backup.ftl",
    "diagnostics.ftl",
    "diagnostics-page.ftl",
    "journal.ftl",
    "forms.ftl",
    "lesson.ftl",
    "run.ftl",
    "backup-page.ftl",
    "forms-page.ftl",
    "hand.ftl",
    "hand-page.ftl",
    "pendant.ftl",
    "pendant-page.ftl",
    "access.ftl",
    "access-page.ftl",
    "transfer.ftl",
    "cutting-page.ftl",
    "part-page.ftl",
    "cutting.ftl",
    "stock.ftl",
    "stream.ftl",
    "transfer-page.ftl",
    "console.ftl",
    "console-page.ftl",
    "cli.ftl",
    "screen.ftl",
    "script.ftl"
);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Ru,
    En,
}

impl Language {
    pub const ALL: [Self; 2] = [Self::Ru, Self::En];

    pub fn from_code(code: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|language| language.code().eq_ignore_ascii_case(code))
    }

    pub fn code(self) -> &'static str {
        ["ru", "en"][self as usize]
    }

    /// The language of the first of `LC_ALL`, `LC_MESSAGES` and `LANG` that is set; English if it is not ours.
    pub fn from_locale() -> Self {
        let mut set = ["LC_ALL", "LC_MESSAGES", "LANG"].into_iter().filter_map(|name| std::env::var(name).ok());
        let locale = set.find(|value| !value.is_empty()).unwrap_or_default();
        locale.split(['_', '-', '.', '@']).next().and_then(Self::from_code).unwrap_or(Self::En)
    }

    pub fn decimal_mark(self) -> char {
        [',', '.'][self as usize]
    }

    fn number(self, value: f64, decimals: usize) -> String {
        let text = format!("{value:.decimals$}");
        let is_zero = text.bytes().all(|byte| matches!(byte, b'-' | b'0' | b'.'));
        let text = if is_zero { text.trim_start_matches('-') } else { &text };
        text.chars().map(|letter| if letter == '.' { self.decimal_mark() } else { letter }).collect()
    }

    fn short_number(self, value: f64) -> String {
        self.number(value, 4).trim_end_matches('0').trim_end_matches(self.decimal_mark()).to_owned()
    }
}

type Bundle = FluentBundle<FluentResource>;

pub struct Words {
    language: Language,
    /// With the user's overrides first, if there are any; the built-in catalogues last.
    bundles: Vec<Bundle>,
}

impl Words {
    /// Messages in `<data>/locales/<code>/` replace the built-in ones; those that are broken are passed over.
    pub fn new(language: Language, data: Option<&Path>) -> Self {
        let built_in = || CATALOGUES.iter().map(|(_, texts)| texts[language as usize].to_owned());
        let own = data.map(|data| read_overrides(&data.join("locales").join(language.code()))).unwrap_or_default();
        let overridden = (!own.is_empty()).then(|| bundle(language, built_in().chain(own)));
        Self { language, bundles: overridden.into_iter().chain([bundle(language, built_in())]).collect() }
    }

    pub fn language(&self) -> Language {
        self.language
    }

    pub fn text(&self, key: &str) -> String {
        self.format(key, &[])
    }

    /// A message that does not exist is shown as its key.
    pub fn format(&self, key: &str, arguments: &[(&str, Argument)]) -> String {
        self.find(key, None, arguments).unwrap_or_else(|| key.to_owned())
    }

    pub fn cause(&self, problem: &Problem) -> String {
        self.format(problem.code, &problem.arguments)
    }

    /// The way out, where the message has one.
    pub fn remedy(&self, problem: &Problem) -> Option<String> {
        self.find(problem.code, Some("remedy"), &problem.arguments)
    }

    pub fn phrase<'a>(&self, phrase: &'a Phrase) -> &'a str {
        if self.language == Language::Ru { &phrase.ru } else { &phrase.en }
    }

    /// With the language's decimal mark and an ASCII minus; never a negative zero.
    pub fn number(&self, value: f64, decimals: usize) -> String {
        self.language.number(value, decimals)
    }

    /// To four decimals at most, with no trailing zeros.
    pub fn short_number(&self, value: f64) -> String {
        self.language.short_number(value)
    }

    fn find(&self, key: &str, attribute: Option<&str>, arguments: &[(&str, Argument)]) -> Option<String> {
        let arguments: FluentArgs = arguments.iter().map(|(name, value)| (*name, self.value(value))).collect();
        let mut flawed = None;
        for bundle in &self.bundles {
            let pattern = bundle.get_message(key).and_then(|message| match attribute {
                Some(name) => message.get_attribute(name).map(|attribute| attribute.value()),
                None => message.value(),
            });
            let Some(pattern) = pattern else { continue };
            let mut errors = Vec::new();
            let text = bundle.format_pattern(pattern, Some(&arguments), &mut errors).into_owned();
            if errors.is_empty() {
                return Some(text);
            }
            flawed = Some(text);
        }
        flawed
    }

    fn value<'a>(&self, argument: &'a Argument) -> FluentValue<'a> {
        match argument {
            Argument::Text(text) => text.as_str().into(),
            Argument::Phrase(phrase) => self.phrase(phrase).into(),
            // Rounded first, so that the plural agrees with the figure shown.
            Argument::Number(number) if number.abs() < 1e11 => ((number * 1e4).round() / 1e4).into(),
            // Fluent's plural rules panic on what does not fit an integer.
            Argument::Number(number) => self.language.number(*number, 0).into(),
        }
    }
}

fn bundle(language: Language, texts: impl Iterator<Item = String>) -> Bundle {
    fn in_figures(language: Language, value: &FluentValue) -> Option<String> {
        match value {
            FluentValue::Number(number) => Some(language.short_number(number.value)),
            _ => None,
        }
    }

    let mut bundle = Bundle::new_concurrent(language.code().parse().into_iter().collect());
    // Isolation marks are invisible, have no glyph and break comparisons.
    bundle.set_use_isolating(false);
    bundle.set_formatter(Some(match language {
        Language::Ru => |value, _| in_figures(Language::Ru, value),
        Language::En => |value, _| in_figures(Language::En, value),
    }));
    for text in texts {
        bundle.add_resource_overriding(FluentResource::try_new(text).unwrap_or_else(|(sound_part, _)| sound_part));
    }
    bundle
}

fn read_overrides(folder: &Path) -> Vec<String> {
    let paths = CATALOGUES.iter().map(|(name, _)| folder.join(name)).filter(|path| path.is_file());
    let texts = paths.filter_map(|path| std::fs::read(path).ok()).map(pult_model::text::decode);
    texts.filter(|text| is_shallow(text)).collect()
}

/// Fluent's parser recurses on brackets, and would overflow the stack on a file of them.
fn is_shallow(text: &str) -> bool {
    let mut depths = text.bytes().scan(0_u32, |depth, byte| {
        match byte {
            b'{' | b'(' => *depth += 1,
            b'}' | b')' => *depth = depth.saturating_sub(1),
            _ => {}
        }
        Some(*depth)
    });
    depths.all(|depth| depth < 64)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn russian_with(text: &str) -> Words {
        let data = tempfile::tempdir().unwrap();
        std::fs::create_dir_all(data.path().join("locales/ru")).unwrap();
        std::fs::write(data.path().join("locales/ru/screen.ftl"), text).unwrap();
        Words::new(Language::Ru, Some(data.path()))
    }

    #[test]
    fn numbers_have_the_mark_of_the_language_and_no_negative_zero() {
        let words = Words::new(Language::Ru, None);
        assert_eq!([words.number(-18.42, 3), words.number(-0.0004, 3)], ["-18,420", "0,000"]);
        assert_eq!([words.short_number(100.0), words.short_number(0.123_456)], ["100", "0,1235"]);
        assert_eq!(Words::new(Language::En, None).number(2.5, 1), "2.5");
    }

    #[test]
    fn a_number_selects_its_plural() {
        let words = russian_with("n = { $n } { $n ->\n [one] кадр\n [few] кадра\n *[other] кадров\n }\n");
        let frames = |n: f64| words.format("n", &[("n", n.into())]);
        assert_eq!([frames(21.0), frames(22.000_001), frames(5.0)], ["21 кадр", "22 кадра", "5 кадров"]);
        assert_eq!(frames(f64::INFINITY), "inf кадров");
    }

    #[test]
    fn the_sound_messages_of_a_broken_file_are_used() {
        assert_eq!(russian_with("broken = {\n= =\nsound = Да\n").text("sound"), "Да");
        assert_eq!(russian_with(&format!("deep = {}", "{".repeat(100_000))).text("deep"), "deep");
    }
}

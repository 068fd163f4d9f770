//! The catalogues against each other, the problems, the screens and the fonts.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use fluent_syntax::ast::{Entry, Expression, InlineExpression, Pattern, PatternElement};
use pult::language::{Language, Words};
use pult::panel::fonts::has_glyph;
use pult_boards::grbl::{Alarm, Refusal};
use pult_model::Problem;
use pult_model::problem::{self, Signature};
use pult_model::profile::Firmware::{FluidNc, Grbl, GrblHal};

/// The variables of each message, its attributes included.
type Messages = BTreeMap<String, BTreeSet<String>>;

/// Each module of problems, with the catalogues that put them into words.
const MODULES: &[(&str, &[Signature], &[&str])] = &[
    ("access", problem::access::ALL, &["access"]),
    ("transfer", problem::transfer::ALL, &["transfer"]),
    ("stream", problem::stream::ALL, &["stream"]),
    ("stock", problem::stock::ALL, &["stock"]),
    ("cutting", problem::cutting::ALL, &["cutting"]),
    ("console", problem::console::ALL, &["console"]),
    ("hand", problem::hand::ALL, &["hand"]),
    ("backup", problem::backup::ALL, &["backup"]),
    ("forms", problem::forms::ALL, &["forms"]),
    ("lesson", problem::lesson::ALL, &["lesson"]),
    ("run", problem::run::ALL, &["run"]),
    ("board", problem::board::ALL, &["board"]),
    ("cli", problem::cli::ALL, &["cli"]),
    ("cycles", problem::cycles::ALL, &["cycles"]),
    ("diagnostics", problem::diagnostics::ALL, &["diagnostics"]),
    ("editor", problem::editor::ALL, &["editor"]),
    ("fanuc", problem::fanuc::ALL, &["fanuc"]),
    ("file", problem::file::ALL, &["file"]),
    ("firmware", problem::firmware::ALL, &["firmware"]),
    ("gost", problem::gost::ALL, &["gost"]),
    ("iso", problem::iso::ALL, &["iso"]),
    ("journal", problem::journal::ALL, &["journal"]),
    ("machine", problem::machine::ALL, &["machine"]),
    ("logic", problem::logic::ALL, &["logic"]),
    ("nc31", problem::nc31::ALL, &["nc31"]),
    ("offsets", problem::offsets::ALL, &["offsets"]),
    ("pendant", problem::pendant::ALL, &["pendant"]),
    ("probing", problem::probing::ALL, &["probing"]),
    ("program", problem::program::ALL, &["program"]),
    ("r22", problem::r22::ALL, &["r22"]),
    ("restart", problem::restart::ALL, &["restart"]),
    (
        "screen",
        problem::screen::ALL,
        &[
            "screen",
            "script",
            "diagnostics-page",
            "editor-page",
            "search",
            "set-up-page",
            "tables",
            "probing-page",
            "logic-lamps",
            "backup-page",
            "forms-page",
            "hand-page",
            "pendant-page",
            "console-page",
            "transfer-page",
            "access-page",
            "part-page",
            "cutting-page",
        ],
    ),
    ("set_up", problem::set_up::ALL, &["set-up"]),
    ("text", problem::text::ALL, &["text"]),
];

fn signatures() -> Vec<Signature> {
    MODULES.iter().flat_map(|(_, signatures, _)| *signatures).copied().collect()
}

fn stems(folder: &str, extension: &str) -> BTreeSet<String> {
    files(folder, extension).iter().map(|(path, _)| path.file_stem().unwrap().to_str().unwrap().to_owned()).collect()
}

fn files(folder: &str, extension: &str) -> Vec<(PathBuf, String)> {
    let (mut found, mut paths) = (Vec::new(), vec![Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)]);
    while let Some(path) = paths.pop() {
        if path.is_dir() {
            paths.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|own| own == extension) {
            found.push((path.clone(), std::fs::read_to_string(path).unwrap()));
        }
    }
    assert!(!found.is_empty(), "{folder}");
    found
}

fn add_variables(pattern: &Pattern<&str>, variables: &mut BTreeSet<String>) {
    for element in &pattern.elements {
        let PatternElement::Placeable { expression } = element else { continue };
        let (Expression::Inline(inline) | Expression::Select { selector: inline, .. }) = expression;
        if let InlineExpression::VariableReference { id } = inline {
            variables.insert(id.name.to_owned());
        }
        if let Expression::Select { variants, .. } = expression {
            variants.iter().for_each(|variant| add_variables(&variant.value, variables));
        }
    }
}

/// `within` is a file of the language's folder, or nothing for all of them.
fn messages(language: Language, within: &str) -> Messages {
    let mut messages = Messages::new();
    for (path, text) in files(&format!("locales/{}/{within}", language.code()), "ftl") {
        let resource =
            fluent_syntax::parser::parse(text.as_str()).unwrap_or_else(|(_, errors)| panic!("{path:?}: {errors:?}"));
        for entry in resource.body {
            let Entry::Message(message) = entry else { continue };
            let (key, mut variables) = (message.id.name, BTreeSet::new());
            let attributes = message.attributes.iter().map(|attribute| &attribute.value);
            message.value.iter().chain(attributes).for_each(|pattern| add_variables(pattern, &mut variables));
            for attribute in &message.attributes {
                messages.insert(format!("{key}.{}", attribute.id.name), BTreeSet::new());
            }
            assert!(messages.insert(key.to_owned(), variables).is_none(), "{path:?}: {key} is there twice");
        }
    }
    messages
}

fn screen_sources() -> Vec<(PathBuf, String)> {
    [files("src/panel", "rs"), files("ui", "slint")].concat()
}

#[test]
fn no_module_of_problems_and_no_catalogue_is_left_out() {
    let modules = MODULES.iter().map(|(name, ..)| *name).chain(["mod"]);
    assert_eq!(stems("controller/model/src/problem", "rs"), modules.map(str::to_owned).collect());
    for language in Language::ALL {
        let catalogues = MODULES.iter().flat_map(|(.., catalogues)| *catalogues).map(|name| name.to_string());
        assert_eq!(stems(&format!("locales/{}", language.code()), "ftl"), catalogues.collect());
    }
}

#[test]
fn every_problem_is_built_in_and_leaves_no_blank_unfilled() {
    for language in Language::ALL {
        let words = Words::new(language, None);
        for Signature { code, arguments } in signatures() {
            let arguments = arguments.iter().map(|name| (*name, 1.into())).collect();
            let problem = Problem { code, arguments, ..problem::screen::interrupted() };
            let text = words.cause(&problem) + &words.remedy(&problem).unwrap_or_default();
            assert!(!text.starts_with(code) && !text.contains("{$"), "{language:?} {code}: {text}");
        }
    }
}

/// The screens and the command line have other texts as well.
#[test]
fn every_other_message_is_that_of_a_problem() {
    let signatures = signatures();
    for (.., catalogues) in MODULES.iter().filter(|(name, ..)| !["screen", "cli"].contains(name)) {
        for key in catalogues.iter().flat_map(|name| messages(Language::Ru, &format!("{name}.ftl")).into_keys()) {
            let code = key.strip_suffix(".remedy").unwrap_or(&key);
            assert!(signatures.iter().any(|signature| signature.code == code), "{key}");
        }
    }
}

#[test]
fn both_languages_have_the_same_messages_with_the_same_variables() {
    let (russian, english) = (messages(Language::Ru, ""), messages(Language::En, ""));
    for key in russian.keys().chain(english.keys()) {
        assert_eq!(russian.get(key), english.get(key), "{key}");
    }
}

#[test]
fn every_problem_has_a_message_that_uses_only_its_arguments() {
    let mut codes = BTreeSet::new();
    for language in Language::ALL {
        let messages = messages(language, "");
        for Signature { code, arguments } in signatures() {
            assert!(codes.insert((language.code(), code)), "{code} is declared twice");
            let variables = messages.get(code).unwrap_or_else(|| panic!("{language:?} lacks {code}"));
            assert!(variables.iter().all(|name| arguments.contains(&name.as_str())), "{code}: {variables:?}");
        }
    }
}

#[test]
fn every_key_that_the_screens_look_up_has_a_message() {
    let messages = messages(Language::Ru, "");
    for (path, source) in screen_sources() {
        for call in ["words.text(\"", "words.format(\"", "Catalogue.text(\""] {
            let keys = source.split(call).skip(1).filter_map(|rest| rest.split('"').next());
            for key in keys.filter(|key| !key.ends_with('-')) {
                assert!(messages.contains_key(key), "{path:?}: {key}");
            }
        }
    }
}

/// This also finds a misspelt key that is chosen in a `match`, since its message is then unused.
/// The scenarios of the layout check the keys that are put together from names.
#[test]
fn every_message_of_the_screens_is_used_with_its_variables() {
    let (sources, signatures) = (screen_sources(), signatures());
    for (key, variables) in ["screen.ftl", "search.ftl"].into_iter().flat_map(|file| messages(Language::Ru, file)) {
        let is_composed =
            ["caption-", "position-", "about-"].iter().any(|start| key.starts_with(start)) && variables.is_empty();
        if is_composed || key.contains('.') || signatures.iter().any(|signature| signature.code == key) {
            continue;
        }
        // A question's text goes by the name of its title.
        let key = if key == "search-word-text" { "search-word".to_owned() } else { key };
        let uses = |source: &str| variables.iter().chain([&key]).all(|name| source.contains(&format!("\"{name}\"")));
        assert!(sources.iter().any(|(_, source)| uses(source)), "{key} with {variables:?}");
    }
}

#[test]
fn the_fonts_have_every_letter_of_the_catalogues_and_the_screens() {
    let own_code = screen_sources().into_iter().filter(|(path, _)| !path.ends_with("fonts.rs"));
    for (path, text) in files("locales", "ftl").into_iter().chain(own_code) {
        let lacking: String = text.chars().filter(|letter| *letter != '\n' && !has_glyph(*letter)).collect();
        assert_eq!(lacking, "", "{path:?}");
    }
}

/// The numbers are those in the sources of grbl 1.1h, grblHAL 20260817 and FluidNC 4.0.
#[test]
fn every_error_of_every_firmware_has_a_reason_of_its_own_and_a_way_out() {
    let grblhal = [1..=58, 60..=66, 70..=92, 253..=253];
    let fluidnc = [1..=40, 60..=70, 80..=83, 90..=90, 100..=101, 110..=114, 120..=120, 130..=130, 150..=152];
    let fluidnc = [&fluidnc[..], &[160..=162, 170..=181]].concat();
    for words in Language::ALL.map(|language| Words::new(language, None)) {
        for (firmware, known) in [(Grbl, &[1..=17, 20..=38][..]), (GrblHal, &grblhal), (FluidNc, &fluidnc)] {
            let told = |number: u32| {
                let refusal = Refusal { firmware, number };
                let [plain, of_line, of_jog] = [refusal.problem(), refusal.of_line(), refusal.of_jog()]
                    .map(|problem| (words.cause(&problem), words.remedy(&problem).unwrap()));
                assert!(of_line.0.starts_with(&plain.0) && of_line.1.starts_with(&plain.1) && of_jog == plain);
                (plain.0.split_once(&format!(" {number}: ")).unwrap().1.to_owned(), plain.1)
            };
            let (unknown, mut reasons) = (told(999), BTreeSet::new());
            for number in 0..=255 {
                let (reason, way_out) = told(number);
                let is_known = known.iter().any(|numbers| numbers.contains(&number));
                assert_eq!((reason != unknown.0, way_out != unknown.1), (is_known, is_known), "{firmware:?} {number}");
                // FluidNC has two numbers for a line that is too long.
                assert!(reasons.insert(reason) || !is_known || (firmware, number) == (FluidNc, 14), "{number}");
            }
        }
    }
}

#[test]
fn every_alarm_of_every_firmware_has_a_cause_of_its_own_and_few_keep_the_position() {
    for words in Language::ALL.map(|language| Words::new(language, None)) {
        for (firmware, last) in [(Grbl, 10), (GrblHal, 22), (FluidNc, 18)] {
            let mut causes = BTreeSet::new();
            for number in 0..=255 {
                let alarm = Alarm { firmware, number };
                let (problem, is_known) = (alarm.problem(), (1..=last).contains(&number));
                assert_eq!(problem.code != "alarm-other", is_known, "{alarm:?}");
                assert_eq!(alarm.keeps_position(), [2, 4, 5].contains(&number), "{alarm:?}");
                assert!(problem.is_error() && words.remedy(&problem).is_some(), "{alarm:?}");
                let cause = words.cause(&problem);
                assert!(is_known || cause.contains(firmware.title()) && cause.contains(&number.to_string()));
                assert!(causes.insert(cause.replace(char::is_numeric, "")) || !is_known, "{alarm:?}");
            }
        }
    }
}

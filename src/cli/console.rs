//! Says things on a terminal. A closed pipe is never a panic, and a file's text is never a terminal's command.

use std::io::{self, Write};

use pult::language::Words;
use pult_core::Program;
use pult_model::problem::Argument;
use pult_model::{Problem, Severity};

/// Of a long line, this many characters are quoted on either side of the mistake.
const QUOTED: usize = 60;

pub struct Console {
    pub words: Words,
}

impl Console {
    pub fn new(words: Words) -> Self {
        Self { words }
    }

    /// To standard output.
    pub fn print(&self, key: &str, arguments: &[(&str, Argument)]) {
        let _ = writeln!(io::stdout(), "{}", harmless(&self.words.format(key, arguments)));
    }

    /// To standard error.
    pub fn remark(&self, key: &str, arguments: &[(&str, Argument)]) {
        let _ = writeln!(io::stderr(), "{}", harmless(&self.words.format(key, arguments)));
    }

    /// The cause and the way out.
    pub fn sentence(&self, problem: &Problem) -> String {
        let remedy = self.words.remedy(problem).map(|remedy| format!(" {remedy}"));
        self.words.cause(problem) + &remedy.unwrap_or_default()
    }

    /// Tells of what has ended the command, however mild it would be on the panel.
    pub fn fail(&self, problem: &Problem, program: Option<&Program>) {
        self.tell(&Problem { severity: Severity::Error, ..problem.clone() }, program);
    }

    /// Writes `FILE:LINE:COLUMN`, the cause and the way out to standard error, and quotes the program's line.
    pub fn tell(&self, problem: &Problem, program: Option<&Program>) {
        let program = program.filter(|_| problem.file.is_none());
        let path = problem.file.as_deref().or(program.filter(|_| problem.place.is_some()).map(|it| it.path.as_path()));
        let origin = match (path, problem.place) {
            (Some(path), Some(place)) => format!("{}:{}:{}", path.display(), place.line, place.column),
            (Some(path), None) => path.display().to_string(),
            (None, _) => "pult".to_owned(),
        };
        let severity = self.words.text(&format!("severity-{}", severity_name(problem.severity)));
        let mut text = harmless(&format!("{origin}: {severity}: {}", self.sentence(problem)));
        if let Some((program, place)) = program.zip(problem.place).filter(|_| problem.severity > Severity::Notice) {
            text += &quote(program.source.line(place.line).unwrap_or_default(), place.column as usize);
        }
        let _ = writeln!(io::stderr(), "{text}");
    }
}

pub fn severity_name(severity: Severity) -> &'static str {
    ["notice", "warning", "error"][severity as usize]
}

fn quote(line: &str, column: usize) -> String {
    let skipped = column.saturating_sub(QUOTED);
    let shown: String = line.chars().skip(skipped).take(2 * QUOTED).collect();
    if shown.trim().is_empty() {
        String::new()
    } else {
        format!("\n  {}\n  {:>2$}", harmless(&shown), '^', column - skipped)
    }
}

fn harmless(text: &str) -> String {
    let stand_in = |letter: char| if letter == '\t' { ' ' } else { char::REPLACEMENT_CHARACTER };
    text.chars().map(|letter| if letter.is_control() { stand_in(letter) } else { letter }).collect()
}

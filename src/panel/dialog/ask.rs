//! The dialog that asks for figures one after another, as many as its owner wants.

use std::fmt;
use std::rc::Rc;

use pult_model::Problem;
use pult_model::bus::Request;
use pult_model::problem::screen;
use pult_ui::{Dialogue, Tone, Typed};

use crate::language::Words;
use crate::panel::list::refilled;

pub enum Next {
    /// By the message that prompts for it, with what an empty line stands for.
    Figure(&'static str, Option<f64>),
    Done(Request),
}

/// What follows on the figures given so far.
type Sequel = dyn Fn(&[f64]) -> Next;

/// The catalogue's message `topic` is its title, and `topic-text` explains it.
#[derive(Clone)]
pub struct Ask {
    topic: String,
    given: Vec<f64>,
    /// With a point for its decimal mark.
    pub typed: String,
    next: Rc<Sequel>,
}

impl Ask {
    pub fn new(topic: &str, next: impl Fn(&[f64]) -> Next + 'static) -> Self {
        Self { topic: topic.to_owned(), given: Vec::new(), typed: String::new(), next: Rc::new(next) }
    }

    /// Gives `None` if it has gone on to another figure.
    pub fn enter(&mut self) -> Result<Option<Request>, Problem> {
        let figure = match (self.next)(&self.given) {
            Next::Figure(_, Some(usual)) if self.typed.is_empty() => usual,
            _ => self.typed.parse().map_err(|_| screen::not_a_number())?,
        };
        if let Next::Done(request) = (self.next)(&[&self.given[..], &[figure]].concat()) {
            return Ok(Some(request));
        }
        self.given.push(figure);
        self.typed.clear();
        Ok(None)
    }

    pub fn show(&self, page: &Dialogue, words: &Words) {
        let given: Vec<_> = self.given.iter().map(|figure| words.short_number(*figure)).collect();
        let given = if given.is_empty() {
            String::new()
        } else {
            words.format("ask-given", &[("figures", given.join("; ").into())])
        };
        page.set_title(words.text(&self.topic).into());
        page.set_text(format!("{}\n\n{given}", words.text(&format!("{}-text", self.topic))).trim_end().into());
        page.set_tone(Tone::Notice);
        let mark = words.language().decimal_mark().to_string();
        page.set_typed(Typed {
            text: self.typed.replace('.', &mark).into(),
            wrong_column: 0,
            decimal_mark: mark.into(),
        });
        if let Next::Figure(prompt, usual) = (self.next)(&self.given) {
            let usual = usual.map(|usual| format!(" [{}]", words.short_number(usual))).unwrap_or_default();
            page.set_prompt((words.text(prompt) + &usual).into());
        }
        page.set_choices(refilled(page.get_choices(), []));
    }
}

impl PartialEq for Ask {
    fn eq(&self, other: &Self) -> bool {
        (&self.topic, &self.given, &self.typed) == (&other.topic, &other.given, &other.typed)
    }
}

impl fmt::Debug for Ask {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.topic)
    }
}

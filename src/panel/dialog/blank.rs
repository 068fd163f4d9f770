//! Declaring the selected program's blank.

use pult_core::State;
use pult_model::Kind;
use pult_model::blank::{Blank, Step};
use pult_model::bus::Request;
use pult_model::problem::stock;
use pult_ui::{Dialogue, Tone};

use super::{Ask, Dialog, Next};
use crate::language::Words;
use crate::panel::keys::{Deed, Key};
use crate::panel::soft::{Soft, soft_rows};

pub fn key(name: &str, state: &State) -> Option<Key> {
    let clearing = Key::sending(Request::SetBlank(None), state);
    let next: fn(&[f64]) -> Next = match name {
        "blank-none" => return Some(clearing.unless(state.blank().is_none().then(stock::no_blank))),
        "part-blank" => return Some(Key { deed: Deed::Open(Dialog::Blank), ..clearing }),
        "blank-bar" => bar,
        "blank-tube" => tube,
        "blank-forging" => forging,
        "blank-block" => block,
        _ => return None,
    };
    Some(Key { deed: Deed::Open(Dialog::Ask(Ask::new(name, next))), ..clearing })
}

fn round(sizes: &[f64], bore: f64, face: f64) -> Next {
    let steps = sizes.chunks_exact(2).map(|pair| Step { diameter: pair[0], length: pair[1].abs() }).collect();
    Next::Done(Request::SetBlank(Some(Blank::Round { steps, bore, face })))
}

fn bar(given: &[f64]) -> Next {
    match *given {
        [] => Next::Figure("blank-diameter", None),
        [_] => Next::Figure("blank-length", None),
        [_, _] => Next::Figure("blank-face", Some(0.0)),
        [diameter, length, face, ..] => round(&[diameter, length], 0.0, face),
    }
}

fn tube(given: &[f64]) -> Next {
    match *given {
        [] => bar(given),
        [_] => Next::Figure("blank-bore", None),
        [diameter, bore, length, face, ..] => round(&[diameter, length], bore, face),
        _ => bar(&given[1..]),
    }
}

fn forging(given: &[f64]) -> Next {
    let end = given.iter().step_by(2).skip(1).position(|diameter| *diameter == 0.0).map(|step| 2 * (step + 1));
    match end.map(|end| (&given[..end], &given[end + 1..])) {
        None if given.is_empty() => Next::Figure("blank-diameter", None),
        None if given.len() % 2 == 1 => Next::Figure("blank-step-end", None),
        None => Next::Figure("blank-next-diameter", Some(0.0)),
        Some((_, [])) => Next::Figure("blank-face", Some(0.0)),
        Some((_, [_])) => Next::Figure("blank-bore", Some(0.0)),
        Some((sizes, &[face, bore, ..])) => round(sizes, bore, face),
    }
}

fn block(given: &[f64]) -> Next {
    const PROMPTS: [&str; 6] = ["blank-x", "blank-y", "blank-z", "blank-left", "blank-front", "blank-top"];
    match *given {
        [x, y, z, left, front, top] => {
            Next::Done(Request::SetBlank(Some(Blank::Block { size: [x, y, z], corner: [left, front, top] })))
        }
        _ => Next::Figure(PROMPTS[given.len() % PROMPTS.len()], (given.len() >= 3).then_some(0.0)),
    }
}

pub fn describe(blank: Option<&Blank>, words: &Words) -> String {
    let figure = |size: &f64| words.short_number(*size);
    let (sizes, bore) = match blank {
        None => return words.text("blank-undeclared"),
        Some(Blank::Block { size, .. }) => (size.each_ref().map(figure).join(" × "), 0.0),
        Some(Blank::Round { steps, bore, .. }) => {
            let steps: Vec<_> =
                steps.iter().map(|it| format!("Ø{} × {}", figure(&it.diameter), figure(&it.length))).collect();
            (steps.join(", "), *bore)
        }
    };
    words.format(
        if bore > 0.0 { "blank-with-bore" } else { "blank-declared" },
        &[("sizes", sizes.into()), ("bore", bore.into())],
    )
}

pub fn show_menu(page: &Dialogue, state: &State, words: &Words) {
    page.set_title(words.text("caption-part-blank").into());
    page.set_text(format!("{}\n\n{}", describe(state.blank(), words), words.text("blank-text")).into());
    page.set_tone(Tone::Notice);
    let kinds: &[_] = match state.profile.kind {
        Kind::Lathe => {
            &[("blank-bar", "bar"), ("blank-tube", "tube"), ("blank-forging", "forging"), ("blank-none", "cross")]
        }
        Kind::Mill => &[("blank-block", "part"), ("blank-none", "cross")],
    };
    let row = kinds.iter().map(|(name, symbol)| Soft::new(name, symbol)).collect();
    page.set_key_rows(soft_rows(page.get_key_rows(), vec![row], words));
}

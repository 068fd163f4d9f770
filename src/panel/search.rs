//! The frame search: its keys, and the state that the program is in at the pointer.

use pult_core::{Approach, Pointer, State};
use pult_model::bus::{Direction, Mode, Request};
use pult_model::problem::restart;
use pult_model::search::{Query, Search};
use pult_model::{Rate, Rotation};
use pult_nc::restart::Stage;
use pult_ui::{ApproachStage, Finder};

use super::dialog::{Dialog, Quantity};
use super::keyboard::Question;
use super::keys::{Deed, Key, Sight};
use super::list::refilled;
use super::readout;
use crate::language::Words;

pub fn find(query: Query, state: &State) -> Request {
    Request::Search(Search::Find(query, state.pointer.way()))
}

pub fn key(name: &str, sight: &Sight) -> Option<Key> {
    let state = &*sight.state;
    let pointer = &state.pointer;
    let sending = |search| Key::sending(Request::Search(search), state);
    let finding = |query| Key::sending(find(query, state), state);
    let asking = |dialog| Key::doing(Deed::Open(dialog)).unless(finding(Query::Frame).refusal);
    let way = pointer.way();
    Some(match name {
        "mode-search" => Key::sending(Request::SetMode(Mode::Search), state).lit(state.mode == Mode::Search),
        "find-frame" => asking(Dialog::number(Quantity::Frame)),
        "find-line" => asking(Dialog::number(Quantity::Line)),
        "find-data" => asking(Dialog::Question(Question::text("search-word", "", "", move |typed| {
            Ok(Request::Search(Search::Find(Query::Words(typed.to_owned()), way)))
        }))),
        "find-again" => finding(pointer.last_query.clone().unwrap_or(Query::Frame))
            .unless(pointer.last_query.is_none().then(restart::nothing_to_repeat)),
        "find-tool" => finding(Query::ToolChange),
        "find-main" => finding(Query::Main),
        "find-back" => sending(Search::Backwards(!pointer.backwards)).lit(pointer.backwards),
        "frame-previous" => sending(Search::Find(Query::Frame, Direction::Minus)),
        "frame-next" => sending(Search::Find(Query::Frame, Direction::Plus)),
        "pass-previous" => sending(Search::Pass(pointer.pass.saturating_sub(1))),
        "pass-next" => sending(Search::Pass(pointer.pass.saturating_add(1))),
        "find-break" => sending(Search::Resume),
        "opt-stop-at" => sending(Search::StopAt(pointer.stop_at.is_none())).lit(pointer.stop_at.is_some()),
        "restart" => sending(Search::Restart(pointer.stages_done.is_none())).lit(pointer.stages_done.is_some()),
        _ => return None,
    })
}

pub fn show(page: &Finder, state: &State, words: &Words) {
    let pointer = &state.pointer;
    page.set_place(place(pointer, words).into());
    let hint = match &pointer.approach {
        _ if pointer.line.is_none() => words.text("search-hint"),
        None => words.cause(&restart::working()),
        Some(Err(problem)) => words.cause(problem),
        Some(Ok(approach)) => {
            show_approach(page, approach, state, words);
            String::new()
        }
    };
    page.set_hint(super::fonts::visible(&hint));
}

fn place(pointer: &Pointer, words: &Words) -> String {
    match pointer.line {
        None => words.text("search-no-place"),
        Some(line) if pointer.is_return => words.format("search-return", &[("line", line.into())]),
        Some(line) if pointer.passes > 1 => {
            let figures = [("line", line.into()), ("pass", pointer.pass.into()), ("passes", pointer.passes.into())];
            words.format("search-pass", &figures)
        }
        Some(line) => words.format("search-line", &[("line", line.into())]),
    }
}

fn show_approach(page: &Finder, approach: &Approach, state: &State, words: &Words) {
    let (restart, profile) = (&approach.restart, &state.profile);
    let rpm = [("rpm", approach.rpm().round().into())];
    let outputs = [
        words.format("search-tool", &[("tool", restart.tool.into())]),
        match restart.spindle.rotation {
            Rotation::Cw if restart.spindle.turns() => words.format("search-spindle-cw", &rpm),
            Rotation::Ccw if restart.spindle.turns() => words.format("search-spindle-ccw", &rpm),
            _ => words.text("search-spindle-off"),
        },
        match restart.modes.feed() {
            rate @ Some(Rate::PerRevolution(_) | Rate::PerMinute(_)) => {
                let (figure, unit) = readout::feed(rate, state, words);
                format!("F {figure} {unit}")
            }
            _ => words.text("search-no-feed"),
        },
        words.text(if restart.coolant.flood || restart.coolant.mist {
            "search-coolant-on"
        } else {
            "search-coolant-off"
        }),
    ];
    page.set_outputs(outputs.join("\n").into());
    let point = restart.offsets.to_part(restart.point);
    let axes = profile.axes.iter().map(|limits| limits.axis);
    let axes = axes.map(|axis| format!("{}{}", axis.letter(), readout::coordinate(axis, point[axis], 3, state, words)));
    let rows: Vec<_> = axes.collect::<Vec<_>>().chunks(2).map(|pair| pair.join("  ")).collect();
    page.set_point(rows.join("\n").into());
    page.set_codes(restart.modes.codes().join(" ").into());

    let stages = restart.stages.iter().map(|(stage, _)| match stage {
        Stage::Withdraw => "stage-withdraw",
        Stage::Prepare => "stage-prepare",
        Stage::Over => "stage-over",
        Stage::Enter => "stage-enter",
    });
    let done = state.pointer.stages_done;
    let stages = stages.chain(["stage-run-on"]).enumerate().map(|(index, name)| ApproachStage {
        name: name.into(),
        caption: words.text(name).into(),
        is_done: done.is_some_and(|done| index < done),
        is_next: done == Some(index),
    });
    page.set_stages(refilled(page.get_stages(), stages));
}

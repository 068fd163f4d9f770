//! The keys and the gauge of a program that is run from the serial line.

use pult_core::State;
use pult_model::bus::Request;
use pult_model::transfer::{Heading, TransferRequest};
use pult_ui::Auto;

use crate::language::Words;
use crate::panel::dialects;
use crate::panel::fonts::visible;
use crate::panel::keys::Key;

pub fn key(name: &str, state: &State) -> Option<Key> {
    let sending = |request| Key::sending(Request::Transfer(request), state);
    let winding = |heading| {
        let is_on = state.stream.as_ref().is_some_and(|stream| stream.sought == Some(heading));
        sending(TransferRequest::Wind(Some(heading).filter(|_| !is_on))).lit(is_on)
    };
    Some(match name {
        "mode-stream" => sending(TransferRequest::Stream(!state.is_streaming())).lit(state.is_streaming()),
        "find-start-forward" => winding(Heading::Program),
        "find-main-forward" => winding(Heading::MainFrame),
        _ => return None,
    })
}

pub fn show(page: &Auto, state: &State, words: &Words) {
    let line = state.profile.transfer.line.as_ref();
    page.set_has_stream(state.stream.is_some());
    let Some((stream, line)) = state.stream.as_ref().zip(line) else { return };
    let dialect = dialects::title_with_unit(state.profile.dialect, &state.profile, words);
    page.set_stream_title(visible(
        &words.format("stream-title", &[("port", (&line.port).into()), ("dialect", dialect.into())]),
    ));
    let figures = [("lines", stream.text.line_count().into()), ("share", stream.fill.into())];
    page.set_stream_fill(words.format("stream-fill", &figures).into());
    page.set_stream_share(stream.fill as f32 / 100.0);
}

//! The editor's keys.

use pult_core::State;
use pult_model::bus::Request;
use pult_model::edit::{Change, Consent, EditorRequest, Motion};
use pult_model::problem::editor;
use pult_nc::edit::usual_step;
use pult_ui::Pad;

use super::{EditorDeed, LONGEST_LINE, changing, listing};
use crate::panel::dialog::{Dialog, Quantity};
use crate::panel::keyboard::Question;
use crate::panel::keys::{Deed, Key, Sight};

pub fn key(name: &str, sight: &Sight) -> Option<Key> {
    let (state, page) = (&*sight.state, &sight.editor);
    let editing = state.desk.editing.as_deref();
    let view = editing.map(|editing| &editing.view);
    let own = |deed| Key::doing(Deed::Editor(deed));
    let asking = |question| Key::doing(Deed::Open(Dialog::Question(question)));
    let going = |motion| Key::sending(moving(motion), state);
    let making = |change| Key::sending(changing(change), state);
    let entering = |change: Change| own(EditorDeed::Enter(change.clone())).unless(state.refusal(&changing(change)));
    let needs_pattern = page.pattern.is_empty().then(editor::no_pattern);
    let finding = |backwards| going(Motion::Find { pattern: page.pattern.clone(), backwards });
    Some(match name {
        "keypad-show" => own(EditorDeed::Show(Pad::Addresses)).unless(state.editing_refusal()),
        "keypad-hide" => own(EditorDeed::Show(Pad::Away)),
        "pad-keyboard" if page.pad == Pad::Letters => own(EditorDeed::Show(Pad::Addresses)).lit(true),
        "pad-keyboard" => own(EditorDeed::Show(Pad::Letters)),
        "word-next" => going(Motion::NextWord),
        "word-previous" => going(Motion::PreviousWord),
        "frame-next" => going(Motion::NextFrame),
        "frame-previous" => going(Motion::PreviousFrame),
        "word-insert" => entering(Change::InsertWords(page.line.clone())),
        "word-replace" => entering(Change::ReplaceWord(page.line.clone())),
        "pad-eob" if page.holds_frame => entering(page.entry()),
        "pad-eob" | "frame-insert" => entering(Change::EndFrame(page.line.clone())),
        "pad-recall" => recalling(view.and_then(|view| view.word()).map(|word| word.text), false, state),
        "frame-replace" => recalling(view.and_then(|view| view.source.line(view.caret.line)), true, state),
        "word-delete" => making(Change::DeleteWord),
        "frame-delete" => making(Change::DeleteFrames),
        "frame-clear" => making(Change::ClearFrame),
        "mark-main" => making(Change::MarkMain),
        "mark-skip" => making(Change::MarkSkip),
        "undo" => making(Change::Undo),
        "redo" => making(Change::Redo),
        "range-mark" => going(Motion::MarkRange).lit(view.is_some_and(|view| view.mark.is_some())),
        "range-copy" => going(Motion::Copy),
        "range-paste" => making(Change::Paste),
        "find-next" => finding(false).unless(needs_pattern),
        "find-previous" => finding(true).unless(needs_pattern),
        "find-data" => asking(Question::text("editor-find", "", "", |pattern| match pattern {
            "" => Err(editor::nothing_typed()),
            _ => Ok(moving(Motion::Find { pattern: pattern.to_owned(), backwards: false })),
        }))
        .unless(view.is_none().then(editor::nothing_open)),
        "replace-all" => {
            let pattern = page.pattern.clone();
            let answer =
                move |with: &str| Ok(changing(Change::ReplaceAll { pattern: pattern.clone(), with: with.into() }));
            asking(Question::text("editor-replace", &page.pattern, "", answer))
                .unless(state.editing_refusal().or(needs_pattern))
        }
        "renumber" => {
            let request = changing(Change::Renumber { step: 1 });
            let dialog = match view.map(|view| view.dialect) {
                Some(pult_model::Dialect::Nc31) => {
                    Dialog::Question(Question::consent("editor-count-frames", "", request.clone()))
                }
                dialect => Dialog::number(Quantity::NumberStep(dialect.map_or(1, usual_step))),
            };
            Key::doing(Deed::Open(dialog)).unless(state.refusal(&request))
        }
        "problem-next" => {
            let place = listing::next_problem(state);
            going(place.map_or(Motion::NextFrame, Motion::To)).unless(place.is_none().then(editor::no_problems))
        }
        "edit-save" => Key::sending(Request::Editor(EditorRequest::Save(Consent::default())), state),
        "edit-revert" => {
            let (request, name) = (Request::Editor(EditorRequest::Revert), editing.map(|it| it.program.name()));
            asking(Question::consent("editor-revert", &name.unwrap_or_default(), request.clone()))
                .unless(state.refusal(&request))
        }
        _ => return None,
    })
}

pub fn moving(motion: Motion) -> Request {
    Request::Editor(EditorRequest::Move(motion))
}

fn recalling(text: Option<&str>, is_frame: bool, state: &State) -> Key {
    let line: String = text.unwrap_or_default().chars().take(LONGEST_LINE + 1).collect();
    let too_long = (line.chars().count() > LONGEST_LINE).then(|| editor::frame_too_long(LONGEST_LINE));
    Key::doing(Deed::Editor(EditorDeed::Recall { line, is_frame }))
        .unless(state.editing_refusal().or(too_long).or_else(|| text.is_none().then(editor::no_word)))
}

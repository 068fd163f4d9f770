//! A frame or a cycle that was run by manual input.

use pult_model::problem::lesson;
use pult_model::{Axis, Command, Dialect, PartPoint, Rate, Vector};
use serde::{Deserialize, Serialize};

use super::item::{Item, State, Way};
use super::moment::offsets;
use super::store::{manner, point};
use super::{Lesson, Moment};
use crate::edit::words;
use crate::write::{Deeds, Manner, obstacle};
use crate::{Interpreter, Result, Setup};

pub(super) const MOST_KEPT_BYTES: usize = 4096;
const MOST_KEPT_STEPS: usize = 100_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Kept {
    pub text: String,
    #[serde(with = "point")]
    pub from: PartPoint,
    pub moves: bool,
    /// It cuts at a feed that was given before it.
    pub needs_feed: bool,
    /// The nearest to a lathe's axis that it goes.
    pub least_x: f64,
    #[serde(with = "manner")]
    pub manner_before: Manner,
    #[serde(with = "manner")]
    pub manner_after: Manner,
    pub before: State,
}

impl Lesson {
    /// `before` is the machine as it was when the text began to run. The text is kept only if the program then makes
    /// the same moves with it.
    pub fn keep(&mut self, text: &str, before: &Moment) -> Result {
        let (setup, dialect, from) = (before.setup, self.dialect, before.tip()?);
        self.require_ready(setup)?;
        if text.len() > MOST_KEPT_BYTES || dialect != setup.profile.dialect {
            return Err(lesson::cannot_keep());
        }
        let lines: Vec<_> = text.split(['\r', '\n']).map(|line| unnumbered(line, dialect)).collect();
        let lines: Vec<_> = lines.into_iter().filter(|line| !line.is_empty()).collect();
        if lines.is_empty() || lines.iter().any(|line| line.starts_with(['%', '/'])) {
            return Err(lesson::cannot_keep());
        }
        let run = Interpreter::manual_input(text, setup.clone(), before.modes.clone());
        let mut deeds = Deeds::of(run.clone());
        let made: Vec<_> = deeds.by_ref().take(MOST_KEPT_STEPS).collect::<Result<_>>()?;
        let emitter = deeds.interpreter.emitter();
        if !emitter.state.ended || emitter.setup.tables != setup.tables {
            return Err(lesson::cannot_keep());
        }
        let has = |wanted: fn(&Command) -> bool| run.clone().flatten().any(|step| wanted(&step.command));
        if has(|command| matches!(command, Command::Tool(_))) {
            // A change records itself with the next point. With a move of the frame's own, that would be lost.
            let names_axis = lines
                .iter()
                .flat_map(|line| words(line, dialect))
                .any(|word| word.address().is_some_and(|address| "XYZUWABC".contains(address)));
            return if names_axis { Err(lesson::tool_with_move()) } else { self.tool_change(before) };
        }
        let end = &emitter.state;
        if let Some(code) = obstacle(&end.modes) {
            return Err(lesson::mode_in_force(code));
        }
        let setup_after = Setup { position: end.slides, spindle: end.spindle, coolant: end.coolant, ..setup.clone() };
        let after = Moment { setup: &setup_after, modes: &end.modes, feed: end.modes.feed() };
        let (to, state) = (after.tip()?, after.state());
        let own = offsets(setup, state.shift, state.tool);
        if made.is_empty() && state.shift != before.modes.shift {
            // That records itself too.
            return Ok(());
        }
        if end.offsets != own || has(|command| matches!(command, Command::Probe { .. })) {
            return Err(lesson::cannot_keep());
        }
        let old_feed = before.modes.feed();
        let first_feed = made.iter().map(|deed| deed.motion.rate).find(|rate| *rate != Rate::Rapid);
        let gives_feed = words(lines[0], dialect).any(|word| word.address() == Some('F'));
        let least = made.iter().map(|deed| deed.motion.bounds().min[Axis::X] - (own.work + own.tool)[Axis::X]);
        let kept = Kept {
            text: lines.join("\n"),
            from,
            moves: !made.is_empty(),
            needs_feed: first_feed.is_some() && !gives_feed,
            least_x: least.fold(from[Axis::X], f64::min),
            manner_before: Manner::of(before.modes),
            manner_after: Manner::of(&end.modes),
            before: Moment { feed: old_feed, ..*before }.state(),
        };
        let mut content = self.now.clone();
        [&kept.before, &state].into_iter().for_each(|state| content.note_basis(state, setup));
        if kept.moves {
            content.correction = Vector::ZERO;
        }
        content.items.push(Item { to, state, way: Way::Kept(kept.into()) });

        let script = self.script(&content, setup)?;
        let lines = &script.lines[content.items.len() - 1];
        let mut replay = script.replay(self, setup);
        let again: Vec<_> = replay.by_ref().flatten().filter(|deed| lines.contains(&deed.line)).collect();
        let is_same = made.len() == again.len()
            && made.iter().zip(&again).all(|(made, again)| made.is_like(again, 2.0 * script.rounding));
        let emitter = replay.interpreter.emitter();
        if !is_same || (emitter.state.ended && lines.contains(&emitter.frame.line)) || ends(text, dialect) {
            return Err(lesson::cannot_keep());
        }
        self.replace(content);
        Ok(())
    }
}

fn unnumbered(line: &str, dialect: Dialect) -> &str {
    let number = words(line, dialect).next().filter(|word| word.address() == Some('N'));
    line[number.map_or(0, |word| word.range().end)..].trim()
}

fn ends(text: &str, dialect: Dialect) -> bool {
    text.lines().flat_map(|line| words(line, dialect)).any(|word| word.is_code('M', &[2, 30, 99]))
}

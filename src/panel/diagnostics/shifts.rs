//! Each shift's run, idle and alarm time, and the link to the telemetry broker.

use pult_core::State;
use pult_core::diagnostics::{Shift, Tally};
use pult_ui::Tone;

use super::DiagnosticsPage;
use super::sheet::{Line, Lines, Sheet};
use crate::language::{Words, clock};
use crate::panel::frame::{tell, tone_of};
use crate::panel::programs::wording::dated;
use crate::panel::soft::Soft;

pub fn sheet(page: &DiagnosticsPage, state: &State, words: &Words) -> Sheet {
    let (shifts, failure) = match &state.diagnostics.shifts {
        Some(Ok(shifts)) => (shifts.as_slice(), None),
        unread => (&[][..], unread.clone().and_then(Result::err)),
    };
    let numbered: Vec<_> = shifts.iter().zip(1..).collect();
    let told = failure.or_else(|| state.diagnostics.broker.clone());
    Sheet {
        summary: told.as_ref().map(|problem| tell(problem, words)).unwrap_or_default(),
        tone: told.as_ref().map_or(Tone::Quiet, tone_of),
        lines: Lines::of(page, &numbered, |&(shift, number)| line(shift, number, words)),
        remark: words.text("shift-legend"),
        keys: vec![vec![Soft::new("shift-export", "memory-read")]],
        ..Sheet::default()
    }
}

fn line(Shift { began, tally }: &Shift, number: u32, words: &Words) -> Line {
    let Tally { run, idle, alarm, parts } = *tally;
    let [run, idle, alarm] = [run, idle, alarm].map(|time| time.as_secs_f64());
    let times = [("run", run), ("idle", idle), ("alarm", alarm)].map(|(name, time)| (name, clock(time).into()));
    let began = dated(*began, "%H:%M", words);
    let share = (100.0 * run / (run + idle + alarm).max(1.0)).round();
    Line {
        name: format!("shift-{number}"),
        text: words.format("shift-title", &[("began", began.into()), ("parts", parts.into())]),
        detail: words.format("shift-times", &times),
        value: words.format("per-cent", &[("share", share.into())]),
        ..Line::default()
    }
}

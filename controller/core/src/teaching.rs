//! What the core tells of the program that is being taught, and which requests about it it allows.

use pult_model::problem::{hand, lesson};
use pult_model::teach::TeachRequest;
use pult_model::{Dialect, Problem};
use pult_nc::PathPoint;
use pult_nc::Source;
use pult_nc::teach::{TOLERANCES, Taught};

use crate::program::by_identity;
use crate::rules::{Verdict, require};
use crate::state::State;

pub struct Teaching {
    pub name: String,
    pub dialect: Dialect,
    /// The program so far.
    pub source: Source,
    pub points: Vec<Taught>,
    /// The line after which the taught frames go.
    pub first_line: u32,
    /// From the part zero: the taught frames, and then the record or what it would be reduced to.
    pub path: Vec<PathPoint>,
    /// The record as it was made, while its reduction is looked at.
    pub unreduced: Vec<PathPoint>,
    pub can_undo: bool,
    pub awaits_arc_end: bool,
    /// All that the operator does is being recorded.
    pub is_recording: bool,
    /// There is a record that is not reduced yet.
    pub has_record: bool,
    pub tolerance: f64,
    /// The moves of the record before and after its reduction, or why it has none.
    pub reduction: Option<Result<(usize, usize), Problem>>,
    /// The manual input that can be kept.
    pub last_input: Option<String>,
    /// A zero or an offset has changed under the taught points.
    pub disagreement: Option<Problem>,
}

by_identity!(Teaching);

impl State {
    pub(crate) fn allows_teaching(&self, request: TeachRequest) -> Verdict {
        use TeachRequest::*;
        let stands = || {
            self.stands_referenced()?;
            self.is_between_programs()
        };
        let teaching = match (&self.teaching, request) {
            (Some(teaching), Begin | BeginAtCursor) => return Err(hand::lesson_is_open(&teaching.name)),
            (Some(teaching), _) => teaching,
            (None, Begin) => return stands(),
            (None, BeginAtCursor) => {
                self.desk.editing.as_ref().ok_or_else(hand::nothing_to_add_to)?.require_saved()?;
                return stands();
            }
            (None, _) => return Err(hand::no_lesson()),
        };
        let agrees = || teaching.disagreement.clone().map_or(Ok(()), Err);
        let is_ready = || {
            agrees()?;
            require(!teaching.is_recording && !teaching.has_record, lesson::recording)?;
            require(request == Arc || !teaching.awaits_arc_end, hand::arc_is_open)
        };
        match request {
            Rapid | Feed | Arc => is_ready().and_then(|()| stands()),
            Keep => is_ready().and_then(|()| require(teaching.last_input.is_some(), hand::no_frame_to_keep)),
            RepeatPass { step, .. } if step <= 0.0 => Err(hand::no_step()),
            Size { .. } | RepeatPass { .. } => {
                is_ready().and_then(|()| require(!teaching.points.is_empty(), lesson::empty))
            }
            Undo => require(teaching.can_undo || teaching.awaits_arc_end, lesson::nothing_to_undo),
            Record(true) => {
                require(!teaching.awaits_arc_end, hand::arc_is_open)?;
                agrees().and_then(|()| stands())
            }
            // The move under way belongs to the record.
            Record(false) => self.is_idle(),
            Tolerance(tolerance) => require(TOLERANCES.contains(&tolerance), || {
                lesson::bad_tolerance(*TOLERANCES.start(), *TOLERANCES.end())
            }),
            Reduce => teaching.reduction.clone().ok_or_else(hand::no_record)?.map(drop),
            Settle { .. } => require(teaching.disagreement.is_some(), hand::nothing_to_settle),
            Finish if teaching.is_recording => self.is_idle(),
            Finish if teaching.has_record => {
                teaching.reduction.clone().ok_or_else(hand::no_record)?.and_then(|_| stands())
            }
            Finish => is_ready().and_then(|()| stands()),
            Begin | BeginAtCursor | Discard => Ok(()),
        }
    }

    /// The record would go on from wherever a program left the tool.
    pub(crate) fn records_nothing(&self) -> Verdict {
        require(!self.teaching.as_ref().is_some_and(|it| it.is_recording), hand::record_is_on)
    }

    /// Enter on an empty line keeps the manual input that was just run, as on a 2Р22.
    pub(crate) fn keeps_at_enter(&self) -> Option<&String> {
        let text = self.teaching.as_ref()?.last_input.as_ref();
        text.filter(|_| self.manual_input.trim().is_empty() && self.allows_teaching(TeachRequest::Keep).is_ok())
    }

    pub(crate) fn teaching_prompt(&self) -> Option<Problem> {
        let teaching = self.teaching.as_ref()?;
        Some(match (&teaching.disagreement, &teaching.reduction) {
            (Some(problem), _) | (_, Some(Err(problem))) => problem.clone(),
            (_, Some(Ok((before, after)))) => hand::reduced(*before, *after, teaching.tolerance),
            _ if teaching.is_recording => hand::recording(),
            _ if teaching.awaits_arc_end => hand::arc_begun(),
            _ if teaching.first_line > 0 && teaching.points.is_empty() => hand::adding(teaching.first_line),
            _ => hand::teaching(),
        })
    }
}

//! Which problems a report keeps: enough to mend several at once, and none that only follows from another.

use std::ops::ControlFlow;

use pult_model::{Origin, Problem};

const MOST_OF_A_KIND: usize = 10;
/// After so many refused frames the text is no program in this dialect.
const MOST_REFUSED_FRAMES: u32 = 50;

/// Said once for the same arguments: the same mending cures every later frame.
const SAID_ONCE: &[&str] = &[
    "part-zero-not-set",
    "start-point-not-set",
    "park-point-not-set",
    "machine-zero-unknown",
    "no-such-axis",
    "no-such-tool",
    "tool-not-measured",
    "tool-offset-not-applied",
    "speed-beyond-spindle",
    "feed-needs-spindle",
    "cut-without-spindle",
    "cut-without-tool",
    "thread-needs-encoder",
    "thread-joint",
    "tap-needs-holder",
    "tap-too-slow",
    "thread-too-fast",
    "m-code-not-bound",
];

/// These depend on the position or the modes, which are in doubt once a frame has been refused.
const CONSEQUENCES: &[&str] = &[
    "no-motion-mode",
    "no-feed",
    "no-spindle-speed",
    "no-tool-selected",
    "word-unused",
    "word-missing",
    "machine-move-mode",
    "arc-no-centre",
    "arc-word-off-plane",
    "arc-zero-radius",
    "arc-radii-differ",
    "arc-radius-too-small",
    "arc-ends-at-start",
    "arc-over-quarter",
    "corner-runs-backward",
    "hole-bottom-above-r",
    "surface-speed-on-axis",
    "end-missing",
    "end-required",
    "beyond-travel",
    "feed-too-high",
    "feed-needs-spindle",
    "cut-without-spindle",
    "cut-without-tool",
    "tool-offset-not-applied",
    "thread-without-spindle",
    "variable-not-set",
    "division-by-zero",
    "iso-spindle-sense",
    "iso-centre-looks-absolute",
    "nc31-no-feed",
    "nc31-no-spindle",
    "nc31-range-assumed",
    "nc31-arc-impossible",
    "nc31-arc-radii-differ",
    "nc31-not-a-quarter",
    "nc31-cycle-goes-nowhere",
    "nc31-slope-too-long",
    "nc31-end-missing",
];

#[derive(Default)]
pub(super) struct Findings {
    pub problems: Vec<Problem>,
    /// That of the step being inspected.
    pub origin: Origin,
    pub refused_frames: u32,
    taken: usize,
}

impl Findings {
    pub fn add(&mut self, problem: Problem) {
        self.keep(self.origin.claim(problem));
    }

    pub fn take_new(&mut self) -> &[Problem] {
        let first = std::mem::replace(&mut self.taken, self.problems.len());
        &self.problems[first..]
    }

    fn keep(&mut self, problem: Problem) {
        if self.refused_frames > 0 && CONSEQUENCES.contains(&problem.code) {
            return;
        }
        let mut alike = self.problems.iter().filter(|known| known.code == problem.code);
        let repeats = |known: &Problem| {
            known.arguments == problem.arguments
                && ((known.place, &known.file) == (problem.place, &problem.file) || SAID_ONCE.contains(&known.code))
        };
        if alike.clone().count() < MOST_OF_A_KIND && !alike.any(repeats) {
            self.problems.push(problem);
        }
    }

    /// Breaks when there is no use in reading on.
    pub fn add_from_interpreter(&mut self, problem: Problem) -> ControlFlow<()> {
        let refused = problem.is_error();
        self.keep(problem);
        self.refused_frames += u32::from(refused);
        if self.refused_frames < MOST_REFUSED_FRAMES { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}

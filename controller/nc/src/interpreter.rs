//! The lazy stream of steps: reads a frame when the last one's steps have all been taken.

use pult_model::offsets::Record;
use pult_model::problem::{cycles, program};
use pult_model::{Axis, Command, Dialect, MachinePoint, Origin, Place, Step};

use crate::emitter::{Emitter, Entry, Note, Visit, Watch};
use crate::fanuc::Fanuc;
use crate::flow::File;
use crate::gost::Gost;
use crate::history::{Amendment, History};
use crate::iso::Iso;
use crate::language::Language;
use crate::limits::MAX_FILE_BYTES;
use crate::nc31::Nc31;
use crate::r22::R22;
use crate::restart::Standoff;
use crate::scanner::{Scanner, fitting};
use crate::spot::{Counter, Spot};
use crate::words::Words;
use crate::{Modes, Result, Setup, Source};

/// Yields steps and warnings up to [`Command::End`], or up to the first error.
/// No step of a refused frame is yielded. A clone shares the text, the tables and the variables.
#[derive(Clone, Debug)]
pub struct Interpreter {
    front_end: FrontEnd,
    reader: Reader,
    failed: bool,
    counter: Counter,
    standoff: Option<Standoff>,
}

#[derive(Clone, Debug)]
enum FrontEnd {
    Iso(Iso),
    Fanuc(Fanuc),
    Gost(Gost),
    R22(R22),
    Nc31(Nc31),
}

#[derive(Clone, Debug)]
struct Reader {
    /// A copy of the flow's, whose text can stay borrowed while a frame changes the flow.
    file: File,
    words: Words,
    emitter: Emitter,
    has_frames: bool,
    history: History,
}

impl Interpreter {
    /// A program, which begins in the power-on modes, but for the zero shifts: those are the ones on the readout.
    pub fn new(source: Source, dialect: Dialect, setup: Setup) -> Self {
        let mut modes = Modes::power_on(dialect, &setup.profile);
        modes.take_over(setup.shift, setup.own_shifts);
        Self::start(source, setup, modes, false)
    }

    /// Frames in the profile's dialect, going on from `modes`; modes of another dialect are not taken over.
    pub fn manual_input(text: &str, setup: Setup, mut modes: Modes) -> Self {
        if modes.dialect != setup.profile.dialect {
            modes = Modes::power_on(setup.profile.dialect, &setup.profile);
        }
        // The operator may have jogged since the last hole, or reset the machine within a call.
        (modes.initial_level, modes.overrides_locked, modes.cutter) = (None, false, None);
        modes.variables.return_to_main();
        Self::start(Source::from_text(text), setup, modes, true)
    }

    fn start(source: Source, setup: Setup, modes: Modes, is_manual_input: bool) -> Self {
        let front_end = match modes.dialect {
            Dialect::Iso => FrontEnd::Iso(Iso::default()),
            Dialect::Fanuc => FrontEnd::Fanuc(Fanuc::default()),
            Dialect::Gost => FrontEnd::Gost(Gost::default()),
            Dialect::R22 => FrontEnd::R22(R22::default()),
            Dialect::Nc31 => FrontEnd::Nc31(Nc31::default()),
        };
        let history = History::new(setup.clone());
        let emitter = Emitter::new(source, setup, modes, is_manual_input);
        let (file, words) = (emitter.flow.file.clone(), Words::default());
        let reader = Reader { file, words, emitter, has_frames: false, history };
        Self { front_end, reader, failed: false, counter: Counter::default(), standoff: None }
    }

    /// This program from its beginning, with all that was done to this reading of it.
    pub(crate) fn reread(&self, source: Source, dialect: Dialect) -> Self {
        let history = self.reader.history.rewound();
        let mut again = Self::new(source, dialect, Setup::clone(&history.beginning));
        again.reader.history = history;
        again
    }

    pub(crate) fn history(&mut self) -> (&mut History, &mut Emitter) {
        (&mut self.reader.history, &mut self.reader.emitter)
    }

    /// For the amendments that cannot fail.
    fn amend(&mut self, amendment: Amendment) {
        let _ = self.reader.history.amend(amendment, &mut self.reader.emitter);
    }

    /// Acts on the frames not yet read.
    pub fn set_skip(&mut self, skip: bool) {
        self.amend(Amendment::Skip(skip));
    }

    /// From the next frame read, notes each time that the program comes to this line of the main file.
    pub fn watch(&mut self, line: Option<u32>) {
        self.reader.emitter.watch = line.map(|line| Watch { line, visits: Vec::new(), seen: [u32::MAX, 0] });
    }

    /// Those since the last call. Compensation reads ahead, so their steps may be yet to come.
    pub fn take_visits(&mut self) -> Vec<Visit> {
        self.reader.emitter.watch.as_mut().map(|watch| std::mem::take(&mut watch.visits)).unwrap_or_default()
    }

    /// The step is yielded next.
    pub(crate) fn put_back(&mut self, step: Step) {
        self.put_back_rest(step, 0.0);
    }

    /// The same for what is left of the last step after the share `done`.
    pub(crate) fn put_back_rest(&mut self, step: Step, done: f64) {
        self.counter.take_back(&step, done);
        self.reader.emitter.put_back(Ok(step));
    }

    pub(crate) fn stand_off(&mut self, standoff: Standoff) {
        self.standoff = Some(standoff);
    }

    /// Where the step just yielded begins.
    pub fn spot(&self) -> Spot {
        self.counter.spot
    }

    /// Answers the [`Command::Probe`] just yielded: where it touched, or none if it reached its end without.
    /// The next move starts from that point. Unanswered, a probing move has touched at its end.
    pub fn probed(&mut self, touched_at: Option<MachinePoint>) {
        self.amend(Amendment::Probed(touched_at));
    }

    /// Acts on the frames not yet read, so it is not for a row that is in force or in [`Self::correctors_read`].
    pub fn amend_tool(&mut self, number: u32, tool: pult_model::tables::Tool) {
        self.amend(Amendment::Rows(vec![Record::Tool { number, tool: Some(tool), name: None }]));
    }

    /// The rows of the tool table that were read or written since the last tool change.
    pub fn correctors_read(&self) -> &[u32] {
        &self.reader.emitter.correctors_read
    }

    /// The tool, its corrector and the offset after the last frame read.
    pub fn corrector(&self) -> (u32, pult_model::offsets::Corrector, pult_model::Vector) {
        let state = &self.reader.emitter.state;
        (state.tool, state.modes.corrector(state.tool), state.offsets.tool)
    }

    /// After the last frame read, with the offsets that it gives.
    pub fn datum(&self) -> (crate::Datum, pult_model::Offsets) {
        let state = &self.reader.emitter.state;
        (state.modes.datum(), state.offsets)
    }

    /// The modes after the last frame read.
    pub fn modes(&self) -> Modes {
        Modes::clone(&self.reader.emitter.state.modes)
    }

    /// Like `next`, but goes on with the frame after a refused one.
    #[inline]
    pub(crate) fn next_past_errors(&mut self) -> Option<Result<Step>> {
        self.read_on();
        self.reader.emitter.pop()
    }

    /// Reads until there is something [ahead](Self::ahead), unless the program has ended.
    #[inline]
    pub(crate) fn read_on(&mut self) {
        match &mut self.front_end {
            FrontEnd::Iso(language) => self.reader.read_on(language),
            FrontEnd::Fanuc(language) => self.reader.read_on(language),
            FrontEnd::Gost(language) => self.reader.read_on(language),
            FrontEnd::R22(language) => self.reader.read_on(language),
            FrontEnd::Nc31(language) => self.reader.read_on(language),
        }
        self.reader.emitter.pace.stepped();
    }

    /// A step is large, so a reader in a hurry looks at it where it lies, and then [passes](Self::pass) it.
    #[inline]
    pub(crate) fn ahead(&self) -> Option<&Result<Step>> {
        self.reader.emitter.ahead()
    }

    #[inline]
    pub(crate) fn pass(&mut self) {
        self.reader.emitter.pop();
    }

    /// The place of the word that moves `axis` in the step's frame, or else the step's.
    pub(crate) fn place_of_axis(&self, axis: Axis, step: &Step) -> Place {
        self.place_of(&[axis.letter() as u8, b"UVWA"[axis as usize]], step)
    }

    pub(crate) fn place_of(&self, letters: &[u8], step: &Step) -> Place {
        let place = self.reader.words.first_of(letters).map(|word| word.place);
        let same_file = self.reader.emitter.origin.file == step.origin.file;
        place.filter(|place| same_file && place.line == step.place.line).unwrap_or(step.place)
    }

    /// In place of `next`: carries out one frame, and gives its transcript.
    pub(crate) fn transcribe_frame(&mut self) -> Result<Vec<Entry>> {
        match &mut self.front_end {
            FrontEnd::Iso(language) => self.reader.transcribe_frame(language),
            FrontEnd::Fanuc(language) => self.reader.transcribe_frame(language),
            FrontEnd::Gost(language) => self.reader.transcribe_frame(language),
            FrontEnd::R22(language) => self.reader.transcribe_frame(language),
            FrontEnd::Nc31(language) => self.reader.transcribe_frame(language),
        }
    }

    /// Something other than the program has moved the slides.
    pub(crate) fn displace(&mut self, to: MachinePoint) {
        let emitter = &mut self.reader.emitter;
        (emitter.state.slides, emitter.state.position) = (to, emitter.untransformed(to));
    }

    pub(crate) fn move_window(&mut self, source: Source) {
        self.reader.emitter.flow.move_window(source);
    }

    pub(crate) fn emitter(&self) -> &Emitter {
        &self.reader.emitter
    }

    pub(crate) fn highest_selection(&self) -> Option<&(u32, Place, Origin)> {
        self.reader.emitter.highest_selection.as_ref()
    }
}

impl Reader {
    #[inline]
    fn read_on(&mut self, language: &mut impl Language) {
        while self.emitter.ahead().is_none() && !self.emitter.state.ended {
            let emitter = &mut self.emitter;
            if let Err(problem) = emitter.pace.within_limits() {
                emitter.state.ended = true;
                emitter.warn(problem);
            } else if emitter.pace.needs_breath() {
                emitter
                    .put_back(Ok(Step { origin: emitter.origin.clone(), ..Step::new(emitter.place, Command::Idle) }));
            } else if self.history.is_due(emitter.frame.count) {
                self.history.catch_up(emitter).unwrap_or_else(|problem| emitter.put_back(Err(problem)));
            } else {
                let before = emitter.begin_frame();
                let mut is_last = false;
                let outcome = self.read_frame(language, &mut is_last);
                if let Err(problem) = self.emitter.finish_frame(before, outcome) {
                    self.emitter.state.ended |= is_last;
                    self.emitter.put_back(Err(problem));
                }
            }
        }
    }

    fn transcribe_frame(&mut self, language: &mut impl Language) -> Result<Vec<Entry>> {
        self.emitter.pace.within_limits().map_err(|problem| self.emitter.locate(problem))?;
        self.emitter.begin_transcript();
        let before = self.emitter.begin_frame();
        let outcome = self.read_frame(language, &mut false);
        self.emitter.finish_frame(before, outcome).map(|()| self.emitter.take_transcript())
    }

    #[inline]
    fn read_frame(&mut self, language: &mut impl Language, is_last: &mut bool) -> Result {
        let Self { file, words, emitter, has_frames, .. } = self;
        if language.before_line(words, emitter).inspect_err(|_| *has_frames = true)? {
            emitter.pace.spend(1);
            *has_frames = true;
            return Ok(());
        }
        if emitter.flow.range_is_done() {
            emitter.pace.spend(1);
            emitter.end_run();
            return Ok(());
        }
        if !file.is(&emitter.flow.file) {
            *file = emitter.flow.file.clone();
        }
        let text = file.source().next_line(&mut emitter.flow.cursor);
        let line = emitter.flow.cursor.line;
        emitter.place = Place { line: line.max(1), column: 1 };
        let Some(text) = text else {
            *is_last = true;
            return self.end_of_text(language);
        };
        emitter.pace.read(file.name().is_none().then_some(line), text.len());
        emitter.enter_line(line);
        words.begin(line);
        let mut scanner = Scanner::of(fitting(text, line).inspect_err(|_| *has_frames = true)?, line);
        if scanner.eat(b'/') {
            // `/2` is another skip key on other controls.
            if scanner.number_follows() {
                return Err(program::numbered_skip().at(scanner.place()));
            }
            emitter.note(Note::SkipMark);
            if emitter.setup.skip {
                *has_frames = true;
                return Ok(());
            }
        }
        emitter.place = scanner.place();
        let outcome = language.run_line(&mut scanner, words, emitter);
        *has_frames |= !matches!(outcome, Ok(false));
        if scanner.weighed != 0.0 {
            emitter.note(Note::Weighed(scanner.weighed));
        }
        outcome.map(drop)
    }

    fn end_of_text<L: Language>(&mut self, language: &mut L) -> Result {
        let emitter = &mut self.emitter;
        if let Some(problem) = self.file.source().refusal() {
            let limit = MAX_FILE_BYTES >> 20;
            return Err(if *problem == program::too_large(limit) { L::too_large(limit) } else { problem.clone() });
        }
        if emitter.flow.depth() > 0 {
            return Err(program::subprogram_not_ended());
        }
        if emitter.is_manual_input {
            if emitter.state.modes.cutter.is_some() {
                return Err(cycles::compensation_left_on());
            }
            emitter.end();
            return Ok(());
        }
        if self.has_frames { language.end_of_text(emitter) } else { Err(L::no_frames()) }
    }
}

impl Iterator for Interpreter {
    type Item = Result<Step>;

    fn next(&mut self) -> Option<Result<Step>> {
        if self.failed {
            return None;
        }
        let mut item = self.next_past_errors()?;
        match &mut item {
            Ok(step) => {
                self.counter.give(step);
                self.standoff.take_if(|standoff| !standoff.apply(step));
            }
            Err(problem) => self.failed = problem.is_error(),
        }
        Some(item)
    }
}

//! Writes frames as a programmer would, in any dialect. See `docs/teach.md`.
//!
//! Points are in part coordinates and millimetres, with a lathe's X a radius. A word in force is left out.
//! After an error the [`Writer`] may hold half of what was asked, and is of no further use.

mod figures;
mod gap;
mod machine;
mod manner;
mod moves;

use pult_model::problem::lesson;
use pult_model::{Coolant, Dialect, Kind, PartPoint, Profile, Rate, Spindle};

pub(crate) use self::gap::Deeds;
pub use self::gap::Gap;
use self::manner::Slot;
pub(crate) use self::manner::{Manner, obstacle};
pub use self::moves::Curve;
use crate::edit::words;
use crate::{Modes, Result};

/// In `2r22` and `nc31`.
const MOST_FRAMES: usize = 999;

#[derive(Clone, Debug)]
pub struct Writer<'a> {
    profile: &'a Profile,
    dialect: Dialect,
    lines: Vec<String>,
    /// The modes that the frames are written for.
    own: Manner,
    in_force: Manner,
    /// What the frames after a fragment count on; none for a whole program.
    host: Option<Modes>,
    at: [Option<f64>; 4],
    feed: Option<Rate>,
    feed_in_force: Option<Rate>,
    shift: Option<usize>,
    spindle: Option<Spindle>,
    coolant: Option<Coolant>,
    /// The line that has just started the spindle, and can take the coolant too.
    spindle_line: Option<usize>,
    is_speed_limited: bool,
}

impl<'a> Writer<'a> {
    /// A whole program, begun with the safe modes. It is ended by [`Self::end`].
    pub fn program(profile: &'a Profile, dialect: Dialect) -> Result<Self> {
        let mut modes = Modes::power_on(dialect, profile);
        (modes.inches, modes.absolute_centres) = (false, false);
        modes.diameters = profile.kind == Kind::Lathe;
        let mut writer = Self::new(profile, &modes)?;
        let opening: &[u16] = match (dialect, profile.kind) {
            (Dialect::Iso, Kind::Lathe) => &[210, 180, 70, 400, 800, 900, 911],
            (Dialect::Iso, Kind::Mill) => &[210, 170, 400, 490, 800, 900, 911],
            (Dialect::Fanuc, Kind::Lathe) => &[210, 180, 400, 800],
            (Dialect::Fanuc, Kind::Mill) => &[210, 170, 400, 490, 800, 900],
            (Dialect::Gost, Kind::Lathe) => &[180, 400, 800, 900],
            (Dialect::Gost, Kind::Mill) => &[170, 400, 800, 900],
            (Dialect::R22 | Dialect::Nc31, _) => &[],
        };
        match dialect {
            Dialect::Fanuc => writer.lines.extend(["%".into(), "O0001".into()]),
            Dialect::Gost => writer.lines.push("%".into()),
            _ => {}
        }
        writer.put(opening.iter().map(|&code| writer.g(code)).collect::<Result<_>>()?);
        writer.in_force = writer.own;
        writer.in_force[Slot::Motion] = None;
        if dialect != Dialect::R22 {
            writer.in_force[Slot::FeedMode] = None;
        }
        Ok(writer)
    }

    /// Frames for a place in a program where `modes` are in force, in its units. They are ended by [`Self::close`].
    /// [`Gap`] finds those modes, and proves that the rest of the program is unharmed.
    pub fn fragment(profile: &'a Profile, modes: &Modes) -> Result<Self> {
        if let Some(code) = manner::obstacle(modes) {
            return Err(lesson::mode_in_force(code));
        }
        let (feed, shift) = (modes.feed(), Some(modes.shift));
        Ok(Self { host: Some(modes.clone()), feed, feed_in_force: feed, shift, ..Self::new(profile, modes)? })
    }

    fn new(profile: &'a Profile, modes: &Modes) -> Result<Self> {
        if profile.kind == Kind::Mill && matches!(modes.dialect, Dialect::R22 | Dialect::Nc31) {
            return Err(lesson::lathe_dialect(modes.dialect.name()));
        }
        Ok(Self {
            profile,
            dialect: modes.dialect,
            lines: Vec::new(),
            own: Manner::plain(modes),
            in_force: Manner::of(modes),
            host: None,
            at: [None; 4],
            feed: None,
            feed_in_force: None,
            shift: None,
            spindle: None,
            coolant: None,
            spindle_line: None,
            is_speed_limited: false,
        })
    }

    /// Tells where the tool is, which is unknown at first and after a tool, a zero shift or [`Self::frame`].
    pub fn stands_at(&mut self, point: PartPoint) {
        self.at = point.0.0.map(Some);
    }

    /// The lines so far.
    pub fn line_count(&self) -> u32 {
        self.lines.len() as u32
    }

    /// A line of the caller's own, such as a cycle, with no frame number. Its figures are absolute, and come from
    /// [`Self::axis_word`] and its like. It may move the tool, and set the feed and the kind of move.
    pub fn frame(&mut self, text: &str) -> Result {
        self.own_modes()?;
        self.lines.extend(text.lines().map(String::from));
        (self.at, self.feed_in_force, self.in_force[Slot::Motion]) = ([None; 4], None, None);
        let codes = text.lines().flat_map(|line| words(line, self.dialect)).filter(|word| word.address() == Some('G'));
        for code in codes.filter_map(|word| word.text.get(1..)?.trim().parse::<f64>().ok()) {
            self.in_force.note((code * 10.0).round() as u16, self.dialect, self.profile.kind);
        }
        Ok(())
    }

    /// Puts the feed in force now, for a [`Self::frame`] that cuts at it. A line or an arc needs no such call.
    pub fn state_feed(&mut self) -> Result {
        let words = self.feed_words()?;
        self.put(words);
        Ok(())
    }

    /// Lines that were run in the modes `before`, and left the modes `after`. Gives the first one's number.
    pub(crate) fn foreign(&mut self, text: &str, before: &Manner, after: &Manner) -> Result<u32> {
        self.restore(before)?;
        let first = self.line_count() + 1;
        self.lines.extend(text.lines().map(String::from));
        (self.in_force, self.at) = (*after, [None; 4]);
        Ok(first)
    }

    /// What such lines have left in force.
    pub(crate) fn assume(&mut self, shift: usize, spindle: Spindle, coolant: Coolant, feed: Option<Rate>) {
        (self.shift, self.spindle, self.coolant) = (Some(shift), Some(spindle), Some(coolant));
        (self.feed, self.feed_in_force) = (feed, feed);
    }

    /// The text so far, with its frame numbers.
    pub fn text(&self) -> Result<String> {
        let blocks = |line: &String| match self.dialect {
            Dialect::Nc31 => words(line, self.dialect).filter(|word| word.address().is_some()).count(),
            Dialect::R22 => 1,
            _ => 0,
        };
        if self.lines.iter().map(blocks).sum::<usize>() > MOST_FRAMES {
            return Err(lesson::too_many_frames(MOST_FRAMES));
        }
        let numbers_gost = self.dialect == Dialect::Gost && self.host.is_none() && self.has_address('N');
        let (mut text, mut number) = (String::new(), 0);
        for line in &self.lines {
            if !line.starts_with(['%', 'N', ':', '/']) && (numbers_gost || self.dialect == Dialect::R22) {
                number += 1;
                text += &self.whole('N', number, if numbers_gost { 1 } else { 3 })?;
                text.push(' ');
            }
            text.extend([line, "\n"]);
        }
        Ok(text)
    }

    /// Ends a whole program, which stops the spindle and the coolant. Only `2r22` then moves: along X and then Z to
    /// the start point.
    pub fn end(mut self) -> Result<String> {
        let code = self.m(if matches!(self.dialect, Dialect::R22 | Dialect::Gost) { 2 } else { 30 })?;
        self.put(vec![code]);
        self.lines.extend((self.dialect == Dialect::Fanuc).then(|| "%".into()));
        self.text()
    }

    /// Ends a fragment: brings back the modes, the feed and the zero shift that it found. The tool, the spindle and
    /// the position stay as the caller has left them.
    pub fn close(mut self) -> Result<String> {
        match self.hand_back()? {
            Some(code) => Err(lesson::mode_in_force(code)),
            None => self.text(),
        }
    }

    /// Gives the code of a mode that cannot be brought back without a move.
    fn hand_back(&mut self) -> Result<Option<String>> {
        let Some(host) = self.host.clone() else { return Ok(None) };
        self.shift(host.shift)?;
        self.feed = host.feed();
        if self.feed.is_some() {
            self.state_feed()?;
        }
        self.restore(&Manner::of(&host))
    }

    /// One frame; in `nc31` a line for each word.
    fn put(&mut self, words: Vec<String>) {
        if self.dialect == Dialect::Nc31 {
            self.lines.extend(words);
        } else if !words.is_empty() {
            self.lines.push(words.join(" "));
        }
    }

    fn lacks(&self, what: impl Into<String>) -> pult_model::Problem {
        lesson::cannot_write(what.into(), self.dialect.name())
    }
}

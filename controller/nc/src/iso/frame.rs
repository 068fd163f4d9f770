//! Reads a line of `iso` into its codes, by modal group, its assignments and its other words.

use pult_model::problem::{iso, program};
use pult_model::{Dialect, Place, Plane, Problem, Rotation, Stop};

use super::comments::Remark;
use super::values;
use crate::Result;
use crate::emitter::Emitter;
use crate::modes::{Joints, Motion};
use crate::scanner::{Scanner, Token};
use crate::variables::Name;
use crate::words::{Code, Word, Words};

#[derive(Default)]
pub(super) struct Frame<'a> {
    /// It is part of the contour of a lathe cycle, where C, U and W have a meaning.
    pub in_contour: bool,
    pub has_words: bool,
    /// Most frames of a CAM program only move; they skip all the groups but `motion`.
    pub has_settings: bool,
    pub remark: Option<Remark<'a>>,
    /// They take effect when the whole line has been read.
    pub assignments: Vec<(Name, f64, Place)>,
    /// `@` and `^`.
    pub polar: [Option<Word>; 2],
    pub motion: Option<Code<Motion>>,
    pub once: Option<Code<Once>>,
    pub plane: Option<Code<Plane>>,
    pub inches: Option<Code<bool>>,
    pub incremental: Option<Code<bool>>,
    pub absolute_centres: Option<Code<bool>>,
    pub diameters: Option<Code<bool>>,
    pub feed_mode: Option<Code<FeedMode>>,
    pub surface_speed: Option<Code<bool>>,
    /// G40 to G42.1, in tenths.
    pub cutter: Option<Code<u16>>,
    pub length: Option<Code<Length>>,
    pub shift: Option<Code<u8>>,
    /// G92.1 to G92.3, in tenths.
    pub preset: Option<Code<u16>>,
    pub joints: Option<Code<Joints>>,
    pub retract_to_initial: Option<Code<bool>>,
    /// M6, or else M61.
    pub tool_change: Option<Code<bool>>,
    pub rotation: Option<Code<Rotation>>,
    pub coolant: Option<Code<CoolantCode>>,
    /// M48 to M53.
    pub overrides: Option<Code<u8>>,
    /// M70 to M73.
    pub saving: Option<Code<u8>>,
    /// The M codes that only a profile can give a meaning.
    pub builder: Vec<Word>,
    pub halt: Option<Code<Halt>>,
}

/// The codes that act in their own frame only.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Once {
    Dwell,
    Table,
    GoHome(u8),
    SetHome(u8),
    LocalShift,
    MachineCoordinates,
    Preset,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum FeedMode {
    InverseTime,
    PerMinute,
    PerRevolution,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Length {
    OfTool,
    Given,
    Added,
    None,
}

#[derive(Clone, Copy)]
pub(super) enum CoolantCode {
    Mist,
    Flood,
    Off,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Halt {
    Stop(Stop),
    End,
    Call,
    Return,
}

impl<'a> Frame<'a> {
    pub fn read(&mut self, scanner: &mut Scanner<'a>, words: &mut Words, emitter: &mut Emitter) -> Result {
        loop {
            let place = scanner.next_place();
            if let Some(sign @ (b'#' | b'@' | b'^' | b'$')) = scanner.peek() {
                self.read_sign(sign, place, scanner, emitter)?;
                continue;
            }
            match scanner.token()? {
                None => return Ok(()),
                Some((Token::Comment(text), _)) => self.remark = Remark::read(text, place).or(self.remark),
                Some((Token::Address(b'O'), _)) => return Err(iso::unknown_o_word().at(place)),
                Some((Token::Address(letter @ (b'B' | b'C' | b'U'..=b'W')), _))
                    if !self.in_contour || matches!(letter, b'B' | b'V') =>
                {
                    return Err(program::unknown_address(char::from(letter), Dialect::Iso.name()).at(place));
                }
                Some((Token::Address(letter), _)) => {
                    let word = Word { letter, value: values::of_address(scanner, letter, place, emitter)?, place };
                    self.has_words = true;
                    match letter {
                        b'G' => self.read_g(word)?,
                        b'M' => self.read_m(word)?,
                        _ => words.insert(word)?,
                    }
                }
            }
        }
    }

    #[inline(never)]
    fn read_sign(&mut self, sign: u8, place: Place, scanner: &mut Scanner, emitter: &mut Emitter) -> Result {
        self.has_words = true;
        if let Some(name) = values::evaluate(scanner, Some(emitter), |evaluator| evaluator.name())? {
            scanner.expect(b'=')?;
            self.assignments.push((name, values::value(scanner, Some(emitter))?, place));
            return Ok(());
        }
        scanner.advance();
        let word = Word { letter: sign, value: values::of_address(scanner, sign, place, emitter)?, place };
        if sign == b'$' {
            // The first spindle, or all of them.
            return word.within(-1.0..=0.0).map(drop);
        }
        match self.polar[usize::from(sign == b'^')].replace(word) {
            Some(_) => Err(program::word_repeated(word.address()).at(place)),
            None => Ok(()),
        }
    }

    fn read_g(&mut self, word: Word) -> Result {
        let motion = match word.tenths().ok_or_else(|| unknown(word))? {
            0 => Motion::Rapid,
            10 => Motion::Line,
            20 => Motion::Clockwise,
            30 => Motion::Counterclockwise,
            800 => Motion::None,
            tenths @ (330 | 331 | 382..=385 | 700 | 710..=712 | 720..=722 | 730 | 740 | 760) => Motion::Other(tenths),
            tenths @ 810..=890 if tenths % 10 == 0 => Motion::Other(tenths),
            tenths => return self.read_setting(tenths, word),
        };
        // G80 gives way to another motion code, as in the safety line `G0 G17 G40 G80`.
        self.motion.take_if(|earlier| earlier.meaning == Motion::None);
        if motion == Motion::None && self.motion.is_some() {
            return Ok(());
        }
        Code::put(&mut self.motion, motion, word)
    }

    fn read_setting(&mut self, tenths: u16, word: Word) -> Result {
        self.has_settings = true;
        match tenths {
            40 => Code::put(&mut self.once, Once::Dwell, word),
            70 | 80 => Code::put(&mut self.diameters, tenths == 70, word),
            100 => Code::put(&mut self.once, Once::Table, word),
            170 => Code::put(&mut self.plane, Plane::Xy, word),
            180 => Code::put(&mut self.plane, Plane::Zx, word),
            190 => Code::put(&mut self.plane, Plane::Yz, word),
            200 | 210 => Code::put(&mut self.inches, tenths == 200, word),
            280 | 300 => Code::put(&mut self.once, Once::GoHome((tenths == 300).into()), word),
            281 | 301 => Code::put(&mut self.once, Once::SetHome((tenths == 301).into()), word),
            400 | 410 | 411 | 420 | 421 => Code::put(&mut self.cutter, tenths, word),
            430 => Code::put(&mut self.length, Length::OfTool, word),
            431 => Code::put(&mut self.length, Length::Given, word),
            432 => Code::put(&mut self.length, Length::Added, word),
            490 => Code::put(&mut self.length, Length::None, word),
            520 => Code::put(&mut self.once, Once::LocalShift, word),
            530 => Code::put(&mut self.once, Once::MachineCoordinates, word),
            540 | 550 | 560 | 570 | 580 => Code::put(&mut self.shift, (tenths / 10 - 54) as u8, word),
            590..=593 => Code::put(&mut self.shift, (tenths - 590 + 5) as u8, word),
            610 => Code::put(&mut self.joints, Joints::ExactPath, word),
            611 => Code::put(&mut self.joints, Joints::ExactStop, word),
            640 => Code::put(&mut self.joints, Joints::Blended, word),
            900 | 910 => Code::put(&mut self.incremental, tenths == 910, word),
            901 | 911 => Code::put(&mut self.absolute_centres, tenths == 901, word),
            920 => Code::put(&mut self.once, Once::Preset, word),
            921..=923 => Code::put(&mut self.preset, tenths, word),
            930 => Code::put(&mut self.feed_mode, FeedMode::InverseTime, word),
            940 => Code::put(&mut self.feed_mode, FeedMode::PerMinute, word),
            950 => Code::put(&mut self.feed_mode, FeedMode::PerRevolution, word),
            960 | 970 => Code::put(&mut self.surface_speed, tenths == 960, word),
            980 | 990 => Code::put(&mut self.retract_to_initial, tenths == 980, word),
            _ => Err(unknown(word)),
        }
    }

    fn read_m(&mut self, word: Word) -> Result {
        self.has_settings = true;
        match word.whole(0..=9999).map_err(|_| unknown(word))? {
            // M60 is the stop for a change of pallet.
            0 | 60 => Code::put(&mut self.halt, Halt::Stop(Stop::Program), word),
            1 => Code::put(&mut self.halt, Halt::Stop(Stop::Optional), word),
            2 | 30 => Code::put(&mut self.halt, Halt::End, word),
            3 => Code::put(&mut self.rotation, Rotation::Cw, word),
            4 => Code::put(&mut self.rotation, Rotation::Ccw, word),
            5 => Code::put(&mut self.rotation, Rotation::Stopped, word),
            number @ (6 | 61) => Code::put(&mut self.tool_change, number == 6, word),
            7 => Code::put(&mut self.coolant, CoolantCode::Mist, word),
            8 => Code::put(&mut self.coolant, CoolantCode::Flood, word),
            9 => Code::put(&mut self.coolant, CoolantCode::Off, word),
            number @ 48..=53 => Code::put(&mut self.overrides, number as u8, word),
            number @ 70..=73 => Code::put(&mut self.saving, number as u8, word),
            98 => Code::put(&mut self.halt, Halt::Call, word),
            99 => Code::put(&mut self.halt, Halt::Return, word),
            _ => {
                self.builder.push(word);
                Ok(())
            }
        }
    }

    pub fn once(&self, meaning: Once) -> Option<Code<Once>> {
        self.once.filter(|code| code.meaning == meaning)
    }
}

fn unknown(word: Word) -> Problem {
    program::unknown_code(word.to_string(), Dialect::Iso.name()).at(word.place)
}

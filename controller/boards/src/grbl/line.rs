//! Every line that a board can be sent. They are made of numbers alone, so no user's text can reach a board.

use std::fmt::Write;

use pult_model::{Axis, MachinePoint, Plane, Rotation, Vector};

use super::join::Bend;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Line {
    Rapid(MachinePoint),
    /// `rate` is in mm/min over all axes, as [`Vector::length`] measures a move.
    Feed {
        to: MachinePoint,
        rate: f64,
    },
    /// A feed among many short ones, in as few bytes as may be.
    Short {
        to: MachinePoint,
        rate: f64,
        bend: Option<Bend>,
    },
    Jog {
        axis: Axis,
        to: f64,
        rate: f64,
    },
    /// A pass in step with the spindle, on grblHAL with an encoder. Answered at its end, and no hold stops it.
    Thread {
        way: Vector,
        /// mm along the path for each turn.
        lead: f64,
    },
    /// Goes `way` at most, until the probe closes, or opens if not `towards`. Answered after [`super::Event::Probed`].
    Probe {
        way: Vector,
        rate: f64,
        towards: bool,
    },
    /// Answered once all motion before it has ended.
    Barrier,
    Spindle {
        rotation: Rotation,
        rpm: f64,
    },
    Flood,
    Mist,
    CoolantOff,
    /// An auxiliary output, which plain grbl does not have.
    Output {
        number: u8,
        on: bool,
    },
    Tool(u32),
    Home,
    Unlock,
    /// Makes grblHAL take lines again after it has refused one.
    Blank,
}

/// With more digits a line could outgrow the smallest board.
const LARGEST_FIGURE: f64 = 1e6;

impl Line {
    /// Whether its figures can be written. What is no number would come out as zero, which is a place.
    pub(super) fn is_sound(self) -> bool {
        let is_place = |value: f64| value.abs() < LARGEST_FIGURE;
        let is_speed = |value: f64| (0.0..=LARGEST_FIGURE).contains(&value);
        match self {
            Self::Rapid(to) => to.0.0.into_iter().all(is_place),
            Self::Feed { to, rate } | Self::Short { to, rate, .. } => {
                to.0.0.into_iter().all(is_place) && is_speed(rate)
            }
            Self::Thread { way, lead: rate } | Self::Probe { way, rate, .. } => {
                way.0.into_iter().all(is_place) && is_speed(rate)
            }
            Self::Jog { to, rate, .. } => is_place(to) && is_speed(rate),
            Self::Spindle { rotation, rpm } => rotation == Rotation::Stopped || is_speed(rpm),
            _ => true,
        }
    }
}

/// A board adds increments up in single precision, so after this many it is told the place itself.
const MOST_INCREMENTS: u8 = 16;

/// Writes lines. Moves are G53 or increments, so that offsets stored on the board do not matter, and leave out
/// the words that the move before has given.
#[derive(Clone, Debug, Default)]
pub struct Encoder {
    /// In thousandths.
    target: [Option<i64>; 4],
    rate: Option<i64>,
    /// Whether the board is known to be in millimetres and feed per minute. Its start-up lines may say otherwise.
    modes_set: bool,
    /// Since the last G53.
    increments: u8,
    /// The G codes in force, where they are known.
    motion: Option<u8>,
    plane: Option<u8>,
}

impl Encoder {
    /// An arc can be sent only as an increment.
    pub fn takes_increment(&self) -> bool {
        self.modes_set && self.increments < MOST_INCREMENTS
    }

    /// `origin` is the board's coordinate of our machine zero.
    pub fn encode(&mut self, line: Line, axes: &[Axis], origin: Vector) -> String {
        let mut text = String::new();
        match line {
            Line::Rapid(to) => self.write_move(&mut text, 0, to + origin, axes),
            Line::Short { to, rate, bend } if self.takes_increment() => {
                self.write_increment(&mut text, to + origin, bend, axes);
                self.write_rate(&mut text, rate);
            }
            Line::Feed { to, rate } | Line::Short { to, rate, .. } => {
                self.write_move(&mut text, 1, to + origin, axes);
                self.write_rate(&mut text, rate);
            }
            Line::Jog { axis, to, rate } => {
                text.push_str("$J=G21G53");
                write_word(&mut text, axis.letter(), thousandths(to + origin[axis]));
                write_word(&mut text, 'F', thousandths(rate).max(1));
            }
            Line::Thread { way, lead } => {
                write_increments(&mut text, "G33", way, axes);
                // An error in the lead adds up over every turn.
                let _ = write!(text, "K{lead:.5}");
            }
            Line::Probe { way, rate, towards } => {
                // These two raise no alarm when nothing is touched.
                write_increments(&mut text, if towards { "G38.3" } else { "G38.5" }, way, axes);
                write_word(&mut text, 'F', thousandths(rate).max(1));
            }
            Line::Barrier => text.push_str("G4P0"),
            Line::Spindle { rotation: Rotation::Stopped, .. } => text.push_str("M5"),
            Line::Spindle { rotation, rpm } => {
                text.push_str(if rotation == Rotation::Cw { "M3" } else { "M4" });
                write_word(&mut text, 'S', thousandths(rpm.round()));
            }
            Line::Flood => text.push_str("M8"),
            Line::Mist => text.push_str("M7"),
            Line::CoolantOff => text.push_str("M9"),
            Line::Output { number, on } => text = format!("M{}P{number}", if on { 64 } else { 65 }),
            Line::Tool(number) => text = format!("M6T{number}"),
            Line::Home => text.push_str("$H"),
            Line::Unlock => text.push_str("$X"),
            Line::Blank => {}
        }
        use Line::{Home, Jog, Probe, Thread, Tool, Unlock};
        if matches!(line, Jog { .. } | Thread { .. } | Probe { .. } | Tool(_) | Home | Unlock) {
            // These move the axes, change the modes or run the board's own lines.
            *self = Self::default();
        }
        text.push('\n');
        text
    }

    fn write_rate(&mut self, text: &mut String, rate: f64) {
        let rate = thousandths(rate).max(1);
        if self.rate.replace(rate) != Some(rate) {
            write_word(text, 'F', rate);
        }
    }

    fn write_increment(&mut self, text: &mut String, to: MachinePoint, bend: Option<Bend>, axes: &[Axis]) {
        text.push_str(if self.increments == 0 { "G91" } else { "" });
        self.increments += 1;
        let plane = bend.map(|bend| match bend.plane {
            Plane::Xy => 17,
            Plane::Zx => 18,
            Plane::Yz => 19,
        });
        let motion = bend.map_or(1, |bend| if bend.is_clockwise { 2 } else { 3 });
        for (known, code) in [(&mut self.plane, plane), (&mut self.motion, Some(motion))] {
            if let Some(code) = code.filter(|code| known.replace(*code) != Some(*code)) {
                write_word(text, 'G', i64::from(code) * 1000);
            }
        }
        let bare = text.len();
        for &axis in axes {
            let value = thousandths(to[axis]);
            let way = value - self.target[axis as usize].replace(value).unwrap_or(value);
            if way != 0 || (text.len() == bare && Some(&axis) == axes.last()) {
                write_word(text, axis.letter(), way);
            }
        }
        for (letter, axis) in [('I', Axis::X), ('J', Axis::Y), ('K', Axis::Z)] {
            let offset = bend.map(|bend| thousandths(bend.centre[axis])).filter(|offset| *offset != 0);
            offset.into_iter().for_each(|offset| write_word(text, letter, offset));
        }
        // No board needs the zero before a point.
        for (long, short) in [("-0.", "-."), ("X0.", "X."), ("Y0.", "Y."), ("Z0.", "Z.")] {
            *text = text.replace(long, short);
        }
    }

    fn write_move(&mut self, text: &mut String, motion: u8, to: MachinePoint, axes: &[Axis]) {
        if !std::mem::replace(&mut self.modes_set, true) {
            text.push_str("G21G90G94");
        }
        if std::mem::take(&mut self.increments) > 0 {
            text.push_str("G90");
            self.target = Default::default();
        }
        text.push_str(if motion == 0 { "G53G0" } else { "G53G1" });
        self.motion = Some(motion);
        let bare = text.len();
        for &axis in axes {
            let value = thousandths(to[axis]);
            if self.target[axis as usize].replace(value) != Some(value) {
                write_word(text, axis.letter(), value);
            }
        }
        if let (true, Some(&axis)) = (text.len() == bare, axes.first()) {
            write_word(text, axis.letter(), thousandths(to[axis]));
        }
    }
}

/// G53 goes only with G0 and G1, and increments are the one other way past the board's offsets.
fn write_increments(text: &mut String, motion: &str, way: Vector, axes: &[Axis]) {
    text.extend(["G21G91G94", motion]);
    for &axis in axes.iter().filter(|&&axis| thousandths(way[axis]) != 0) {
        write_word(text, axis.letter(), thousandths(way[axis]));
    }
}

fn thousandths(value: f64) -> i64 {
    (value * 1000.0).round() as i64
}

fn write_word(text: &mut String, letter: char, thousandths: i64) {
    let sign = if thousandths < 0 { "-" } else { "" };
    let size = thousandths.unsigned_abs();
    // Writing to a string cannot fail.
    let _ = write!(text, "{letter}{sign}{}.{:03}", size / 1000, size % 1000);
    text.truncate(text.trim_end_matches('0').trim_end_matches('.').len());
}

#[cfg(test)]
mod tests {
    use super::*;

    fn encoded(lines: &[Line]) -> String {
        let mut encoder = Encoder::default();
        lines.iter().map(|line| encoder.encode(*line, &[Axis::X, Axis::Z], Vector::ZERO)).collect()
    }

    fn feed(x: f64, z: f64, rate: f64) -> Line {
        Line::Feed { to: MachinePoint(Vector::xyz(x, 0.0, z)), rate }
    }

    #[test]
    fn moves_carry_only_what_has_changed() {
        let lines = [feed(100.0, -0.0004, 150.0), feed(100.0, -0.25, 150.0), feed(0.0, -0.25, 0.5)];
        assert_eq!(encoded(&lines), "G21G90G94G53G1X100Z0F150\nG53G1Z-0.25\nG53G1X0F0.5\n");
    }

    #[test]
    fn short_moves_are_increments_between_whole_places() {
        let short = |x, bend| Line::Short { to: MachinePoint(Vector::xyz(x, 0.0, 2.0)), rate: 10.0, bend };
        let bend = Bend { centre: Vector::xyz(0.5, 0.0, -3.0), plane: Plane::Zx, is_clockwise: true };
        let lines =
            [short(1.0, None), short(0.9, None), short(1.9, Some(bend)), short(1.9, None), feed(1.9, 5.0, 10.0)];
        assert_eq!(encoded(&lines), "G21G90G94G53G1X1Z2F10\nG91X-.1\nG18G2X1I0.5K-3\nG1Z0\nG90G53G1X1.9Z5\n");
        let many: Vec<_> = (0..18).map(|it| short(f64::from(it), None)).collect();
        assert!(encoded(&many).ends_with("\nX1\nG90G53G1X17Z2\n"));
    }

    #[test]
    fn a_move_after_a_jog_names_every_axis() {
        let lines = [feed(1.0, 2.0, 10.0), Line::Jog { axis: Axis::Z, to: 5.0, rate: 30.0 }, feed(1.0, 2.0, 10.0)];
        assert!(encoded(&lines).ends_with("$J=G21G53Z5F30\nG21G90G94G53G1X1Z2F10\n"));
    }

    #[test]
    fn the_longest_line_fits_the_smallest_board() {
        let far = Line::Feed { to: MachinePoint(Vector([-999_999.999; 4])), rate: 999_999.999 };
        assert!(Encoder::default().encode(far, &Axis::ALL, Vector::ZERO).len() <= 79);
    }
}

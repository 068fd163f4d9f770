//! Images of punched tape, one byte a row: ISO with an even number of holes, and EIA RS-244 with an odd one.

use super::{Decoded, Encoding, Format};
use crate::problem::text;
use crate::{Place, Problem};

/// Blank rows at each end.
const LEADER: [u8; 64] = [0; 64];
const END_OF_MEDIUM: u8 = 0x19;
pub(super) const EIA_END_OF_BLOCK: u8 = 0x80;
/// Stands for a row that cannot be read, so that it can be found and mended in the editor.
const UNREAD: char = char::REPLACEMENT_CHARACTER;
/// Track 5 makes the parity. The digits' rows are their own value, with zero on track 6.
const EIA_SIGNS: [(u8, u8); 13] = [
    (b'0', 0x20),
    (b'+', 0x70),
    (b'-', 0x40),
    (b'.', 0x6B),
    (b',', 0x3B),
    (b'/', 0x31),
    (b'%', 0x0B),
    (b'(', 0x1A),
    (b')', 0x4A),
    (b' ', 0x10),
    (b'\n', EIA_END_OF_BLOCK),
    (b'\t', 0x3E),
    (0x08, 0x2A),
];
const EIA_RUB_OUT: u8 = 0x7F;

fn is_odd(row: u8) -> bool {
    row.count_ones() % 2 == 1
}

/// A letter is a zone on tracks 6 and 7, and a digit.
fn eia_row(letter: u8) -> Option<u8> {
    let holes = match letter {
        b'1'..=b'9' => letter - b'0',
        b'A'..=b'I' => 0x60 | (letter - b'A' + 1),
        b'J'..=b'R' => 0x40 | (letter - b'J' + 1),
        b'S'..=b'Z' => 0x20 | (letter - b'S' + 2),
        0x7F => EIA_RUB_OUT,
        _ => return EIA_SIGNS.iter().find(|(sign, _)| *sign == letter).map(|(_, row)| *row),
    };
    Some(if is_odd(holes) { holes } else { holes | 0x10 })
}

fn row_of(letter: u8, code: Encoding) -> Option<u8> {
    match code {
        Encoding::EiaTape => eia_row(letter),
        _ => letter.is_ascii().then(|| if is_odd(letter) { letter | 0x80 } else { letter }),
    }
}

/// By row.
fn letters(code: Encoding) -> [Option<u8>; 256] {
    let mut letters = [None; 256];
    (0..128)
        .for_each(|letter| row_of(letter, code).into_iter().for_each(|row| letters[usize::from(row)] = Some(letter)));
    letters
}

/// Text has no eighth bit but in a few comments, whose bytes are of either parity.
pub(super) fn recognise(bytes: &[u8]) -> Option<Encoding> {
    let rows = || bytes.iter().copied().filter(|row| *row != 0).take(super::SAMPLE_BYTES);
    let share = |counts: &dyn Fn(u8) -> bool| rows().filter(|row| counts(*row)).count() as f64 / rows().count() as f64;
    let (odd, high) = (share(&is_odd), share(&|row| row >= 0x80));
    let is_text = || std::str::from_utf8(bytes).is_ok();
    if high > 0.0 && rows().any(|row| row == b'\n') && (odd == 0.0 || (odd <= 0.1 && high >= 0.1 && !is_text())) {
        return Some(Encoding::IsoTape);
    }
    let eia = letters(Encoding::EiaTape);
    let is_eia = rows().any(|row| row == EIA_END_OF_BLOCK) && share(&|row| eia[usize::from(row)].is_some()) >= 0.9;
    is_eia.then_some(Encoding::EiaTape)
}

pub fn read(bytes: &[u8], code: Encoding) -> Decoded {
    let (letters, mut text, mut first_bad) = (letters(code), String::with_capacity(bytes.len()), None);
    for (offset, &row) in bytes.iter().enumerate().filter(|(_, row)| **row != 0) {
        match letters[usize::from(row)] {
            Some(END_OF_MEDIUM) => break,
            Some(letter @ (b'\n' | b' '..=b'~')) => text.push(letter.into()),
            // Backspace, tab, carriage return, the reader's controls, a row that was rubbed out.
            Some(0x08 | b'\t' | b'\r' | 0x11..=0x14 | 0x7F) => {}
            _ => {
                first_bad.get_or_insert_with(|| (offset, row, super::place_of(&text, text.len())));
                text.push(UNREAD);
            }
        }
    }
    let doubt = first_bad.map(|(offset, row, place)| {
        let has_parity = is_odd(row) == (code == Encoding::EiaTape);
        let fault = if has_parity { text::tape_sign } else { text::tape_parity };
        fault(code.name(), offset, format!("{row:02X}"), text.matches(UNREAD).count()).at(place)
    });
    Decoded { text, format: Format { encoding: code, ..Format::default() }, doubt }
}

/// Fails with the first letter that the code lacks.
pub(super) fn punch(text: &str, code: Encoding) -> Result<Vec<u8>, char> {
    let row = |letter: char| u8::try_from(letter).ok().and_then(|letter| row_of(letter, code)).ok_or(letter);
    Ok([&LEADER[..], &text.chars().map(row).collect::<Result<Vec<_>, _>>()?, &LEADER].concat())
}

/// The tape of any program's text. It has capitals only, and its comments are in Latin letters.
pub fn tape_of(text: &str, code: Encoding) -> Result<Vec<u8>, Problem> {
    let (mut plain, title) = (String::with_capacity(text.len()), super::title_lines(text.as_bytes()));
    for (line, number) in super::lines(text.as_bytes()).zip(1..) {
        let in_comment = super::with_comments(line).map(|(_, is_inside)| is_inside).collect::<Vec<_>>();
        for ((offset, letter), column) in String::from_utf8_lossy(line).char_indices().zip(1..) {
            let before = plain.len();
            for capital in letter.to_uppercase() {
                match super::look_alike(capital) {
                    _ if in_comment[offset] || number <= title => super::push_latin(capital, &mut plain),
                    like => plain.push(like.map_or(capital, char::from)),
                }
            }
            let is_carried =
                |letter: char| letter.is_ascii() && !letter.is_control() && row_of(letter as u8, code).is_some();
            if !plain[before..].chars().all(is_carried) {
                return Err(text::tape_lacks(code.name(), letter).at(Place { line: number, column }));
            }
        }
        plain.push('\n');
    }
    punch(&plain, code).map_err(|letter| text::tape_lacks(code.name(), letter))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::read as read_file;

    const PROGRAM: &str = "%\nN10 G01 X-12.5 Z+3 F0,2 (PASS 1)\n/N20 M30\n";

    #[test]
    fn the_rows_are_those_of_the_standards() {
        let rows = |code| punch("0123456789AIJRSZ+-.%/\n ", code).unwrap()[LEADER.len()..][..23].to_vec();
        let iso = b"\x30\xB1\xB2\x33\xB4\x35\x36\xB7\xB8\x39\x41\xC9\xCA\xD2\x53\x5A\x2B\x2D\x2E\xA5\xAF\x0A\xA0";
        let eia = b"\x20\x01\x02\x13\x04\x15\x16\x07\x08\x19\x61\x79\x51\x49\x32\x29\x70\x40\x6B\x0B\x31\x80\x10";
        assert_eq!((rows(Encoding::IsoTape), rows(Encoding::EiaTape)), (iso.to_vec(), eia.to_vec()));
    }

    #[test]
    fn a_tape_is_recognised_and_its_rub_outs_and_controls_are_skipped() {
        for (code, skipped) in [(Encoding::IsoTape, &b"\xFF\x8D\x09\x12\x93"[..]), (Encoding::EiaTape, b"\x7F\x3E\x2A")]
        {
            let mut tape = punch(PROGRAM, code).unwrap();
            tape.splice(70..70, skipped.iter().copied());
            let read = read_file(tape).unwrap();
            assert_eq!((read.text.as_str(), read.format.encoding, read.doubt), (PROGRAM, code, None));
        }
    }

    #[test]
    fn any_one_wrong_hole_is_found_at_its_row_and_its_frame() {
        for code in [Encoding::IsoTape, Encoding::EiaTape] {
            for (offset, track) in (66..98).flat_map(|offset| (0..8).map(move |track| (offset, track))) {
                let mut tape = punch(PROGRAM, code).unwrap();
                tape[offset] ^= 1 << track;
                // A row that has lost its only hole is blank tape, which no reader can tell.
                if tape[offset] != 0 {
                    let place = Place { line: 2, column: offset as u32 - 65 };
                    let expected = text::tape_parity(code.name(), offset, format!("{:02X}", tape[offset]), 1).at(place);
                    assert_eq!(read_file(tape).unwrap().doubt, Some(expected));
                }
            }
        }
    }

    #[test]
    fn every_bad_row_is_counted() {
        let mut tape = punch(PROGRAM, Encoding::IsoTape).unwrap();
        (tape[66], tape[80]) = (tape[66] ^ 0x80, tape[80] ^ 1);
        assert_eq!(
            read_file(tape).unwrap().doubt.map(|it| Problem { place: None, ..it }),
            Some(text::tape_parity("ISO", 66_usize, "CE", 2))
        );
    }

    #[test]
    fn text_whose_letters_happen_to_have_one_parity_is_no_tape() {
        let even = "G0\n".repeat(300);
        for text in [even.clone(), even.clone() + "X1 (Вал)\n", "X1Y2\n".into(), "(с)\n".into()] {
            assert_eq!(read_file(text.clone().into()).unwrap().text, text);
        }
        let in_1251 = [even.as_bytes(), b"(\xC2\xE0\xEB \xF1\xF2\xE0\xEB\xFC)\n"].concat();
        assert_eq!(read_file(in_1251).unwrap().format.encoding, Encoding::Windows1251);
    }

    #[test]
    fn a_program_is_punched_in_capitals_with_its_comments_in_latin_or_refused_at_what_the_code_lacks() {
        let tape = tape_of("Вал\r\n%\r\nn1 Х–5\tТ2 (Резец)", Encoding::EiaTape).unwrap();
        assert_eq!(read_file(tape).unwrap().text, "VAL\n%\nN1 X-5 T2 (REZETS)\n");
        let place = Place { line: 2, column: 4 };
        assert_eq!(tape_of("G0\nG1X#1", Encoding::EiaTape), Err(text::tape_lacks("EIA", '#').at(place)));
        assert_eq!(tape_of("G0\nG1XЖ", Encoding::IsoTape), Err(text::tape_lacks("ISO", 'Ж').at(place)));
    }
}

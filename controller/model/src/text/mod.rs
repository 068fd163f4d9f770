//! Bytes of a file as text, however an editor saved them. See `docs/program-files.md`.

mod code_page;
mod foreign;
mod latin;
mod piecemeal;
mod tape;
mod title;
mod write;

use encoding_rs::{IBM866, KOI8_R, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251};

pub use self::latin::push_latin;
pub use self::piecemeal::{ends_line, has_end, read_line};
pub use self::tape::{read as read_tape, tape_of};
pub use self::title::title_lines;
use crate::{Place, Problem};

/// So much of a file's start tells what kind of file it is.
const SAMPLE_BYTES: usize = 4096;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    #[default]
    Utf8,
    Utf16Le,
    Utf16Be,
    Windows1251,
    Cp866,
    Koi8R,
    IsoTape,
    EiaTape,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LineEnd {
    #[default]
    Lf,
    CrLf,
    Cr,
}

/// How a file was saved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Format {
    pub encoding: Encoding,
    pub byte_order_mark: bool,
    /// That of the first line.
    pub line_end: LineEnd,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Decoded {
    /// Without the byte-order mark, and otherwise whole.
    pub text: String,
    pub format: Format,
    /// Why the text must not be run as a program: an address in it is another letter in another likely encoding,
    /// or a row of its tape cannot be read.
    pub doubt: Option<Problem>,
}

impl Encoding {
    /// What a profile and the command line call the tapes. Text has no code of its own.
    pub const CODES: [(&str, Option<Self>); 3] =
        [("text", None), ("iso", Some(Self::IsoTape)), ("eia", Some(Self::EiaTape))];

    pub fn name(self) -> &'static str {
        match self {
            Self::IsoTape => "ISO",
            Self::EiaTape => "EIA",
            _ => self.codec().name(),
        }
    }

    fn codec(self) -> &'static encoding_rs::Encoding {
        [UTF_8, UTF_16LE, UTF_16BE, WINDOWS_1251, IBM866, KOI8_R].get(self as usize).unwrap_or(&UTF_8)
    }

    fn decode(self, bytes: &[u8]) -> String {
        self.codec().decode_without_bom_handling(bytes).0.into_owned()
    }
}

impl LineEnd {
    pub fn of(text: &str) -> Self {
        match text.find(['\r', '\n']).map(|at| &text.as_bytes()[at..]) {
            Some([b'\r', b'\n', ..]) => Self::CrLf,
            Some([b'\r', ..]) => Self::Cr,
            _ => Self::Lf,
        }
    }
}

/// Refuses a file that is no plain text, by the name of its kind.
pub fn read(bytes: Vec<u8>) -> Result<Decoded, Problem> {
    if let Some(code) = tape::recognise(&bytes) {
        return Ok(tape::read(&bytes, code));
    }
    match foreign::recognise(&bytes, utf16(&bytes).is_some()) {
        Some(problem) => Err(problem.at(Place { line: 1, column: 1 })),
        None => Ok(likeliest(bytes)),
    }
}

/// The likeliest text of any bytes.
pub fn decode(bytes: Vec<u8>) -> String {
    tape::recognise(&bytes).map(|code| tape::read(&bytes, code)).unwrap_or_else(|| likeliest(bytes)).text
}

fn likeliest(bytes: Vec<u8>) -> Decoded {
    let (mut text, encoding, doubt) = match utf16(&bytes) {
        Some(encoding) => (encoding.decode(&bytes), encoding, None),
        None => match String::from_utf8(bytes).map_err(|error| error.into_bytes()) {
            Ok(text) => (text, Encoding::Utf8, None),
            Err(bytes) if is_damaged_utf8(&bytes) => (Encoding::Utf8.decode(&bytes), Encoding::Utf8, None),
            Err(bytes) => {
                let (encoding, doubt) = code_page::choose(&bytes);
                (encoding.decode(&bytes), encoding, doubt)
            }
        },
    };
    let byte_order_mark = text.starts_with('\u{FEFF}');
    if byte_order_mark {
        text.remove(0);
    }
    Decoded { format: Format { encoding, byte_order_mark, line_end: LineEnd::of(&text) }, text, doubt }
}

/// Without a byte-order mark it shows in the high bytes: 0 for Latin, 4 for Cyrillic.
fn utf16(bytes: &[u8]) -> Option<Encoding> {
    match bytes {
        [0xFF, 0xFE, ..] => return Some(Encoding::Utf16Le),
        [0xFE, 0xFF, ..] => return Some(Encoding::Utf16Be),
        _ => {}
    }
    let pairs = bytes.chunks_exact(2).filter(|pair| *pair != [0, 0]).take(SAMPLE_BYTES);
    let fits = |high: usize| {
        let plain = pairs.clone().filter(|pair| matches!(pair[high], 0 | 4)).count();
        plain >= 2 && plain * 3 > pairs.clone().count() * 2
    };
    [(1, Encoding::Utf16Le), (0, Encoding::Utf16Be)].into_iter().find(|&(high, _)| fits(high)).map(|(_, found)| found)
}

/// A comment cut short in the middle of a letter, say.
fn is_damaged_utf8(bytes: &[u8]) -> bool {
    let (mut whole, mut broken) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        whole += chunk.valid().bytes().filter(|&byte| byte >= 0xC0).count();
        broken += chunk.invalid().len();
    }
    bytes.starts_with(b"\xEF\xBB\xBF") || whole >= 4 * broken
}

/// The ASCII character that this one passes for: a blank, a minus, or a Latin letter of the same case.
pub fn look_alike(character: char) -> Option<u8> {
    const CYRILLIC: &str = "АВСЕНКМОРТХавсенкмортх";
    const LATIN: &[u8] = b"ABCEHKMOPTXabcehkmoptx";
    match character {
        // A tape's leader, rub-out and reader controls, a page break, the DOS end of file.
        '\0' | '\u{7F}' | '\u{11}'..='\u{14}' | '\u{C}' | '\u{1A}' => Some(b' '),
        '\t' | '\u{A0}' | '\u{2000}'..='\u{200F}' | '\u{202F}' | '\u{2060}' | '\u{3000}' | '\u{FEFF}' => Some(b' '),
        '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{FE63}' | '\u{FF0D}' => Some(b'-'),
        _ => CYRILLIC.chars().position(|letter| letter == character).map(|index| LATIN[index]),
    }
}

/// The place of a byte offset in a text with LF or CR LF line ends.
pub(crate) fn place_of(text: &str, offset: usize) -> Place {
    let before = &text[..text.floor_char_boundary(offset)];
    let line = before.rsplit('\n').next().unwrap_or_default();
    Place { line: before.matches('\n').count() as u32 + 1, column: line.chars().count() as u32 + 1 }
}

/// Lines that end in CR, LF or both, in any encoding that holds ASCII.
fn lines(mut bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let length = bytes.iter().position(|byte| matches!(byte, b'\r' | b'\n')).unwrap_or(bytes.len());
        let (line, rest) = bytes.split_at(length);
        let is_over = bytes.is_empty();
        bytes = rest.strip_prefix(b"\r\n").or(rest.get(1..)).unwrap_or_default();
        (!is_over).then_some(line)
    })
}

/// Each byte of a line, and whether it is in a comment.
fn with_comments(line: &[u8]) -> impl Iterator<Item = (u8, bool)> {
    line.iter().scan(None, |closer, &byte| {
        let was_inside = closer.is_some();
        *closer = match (*closer, byte) {
            (None, b'(') => Some(b')'),
            (None, b';') => Some(b'\n'),
            (kept, _) => kept.filter(|&closer| closer != byte),
        };
        Some((byte, was_inside || closer.is_some()))
    })
}

#[cfg(test)]
mod tests;

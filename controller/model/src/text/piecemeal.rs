//! Text that comes over a line, where nothing says how much is still to come.

use super::tape::{self, EIA_END_OF_BLOCK};
use super::{Decoded, Encoding, likeliest};

/// The codes by which a program or a subprogram ends, in any dialect.
const ENDS: [u32; 4] = [2, 17, 30, 99];

pub fn ends_line(byte: u8, code: Option<Encoding>) -> bool {
    match code {
        Some(Encoding::EiaTape) => byte == EIA_END_OF_BLOCK,
        Some(_) => byte == b'\n',
        None => matches!(byte, b'\r' | b'\n'),
    }
}

/// One line without its end. None if it is damaged, or its addresses depend on the code page.
pub fn read_line(bytes: Vec<u8>, code: Option<Encoding>) -> Option<String> {
    let Decoded { text, doubt, .. } = match code {
        Some(code) => tape::read(&bytes, code),
        // A leader of zeros must not pass for UTF-16.
        None => likeliest(bytes.into_iter().filter(|byte| *byte != 0).collect()),
    };
    doubt.is_none().then_some(text)
}

/// A line that falls silent does not say whether the sender has finished.
pub fn has_end(text: &str) -> bool {
    let blocks = text.split(['\r', '\n']).filter_map(|line| line.split(['(', ';']).next());
    let blocks: Vec<_> =
        blocks.map(|block| block.trim_matches([' ', '\0'])).filter(|block| !block.is_empty()).collect();
    let number = |word: &str| word.trim_start().split(|sign: char| !sign.is_ascii_digit()).next()?.parse().ok();
    let ends =
        |block: &&str| block.split(['M', 'm', 'М', 'м']).skip(1).filter_map(number).any(|code| ENDS.contains(&code));
    blocks.iter().any(ends) || (blocks.len() > 2 && blocks.last() == Some(&"%"))
}

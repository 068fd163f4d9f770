//! Makes the screens independent of the system's fonts.

use std::sync::LazyLock;

use i_slint_common::sharedfontique::skrifa::charmap::Charmap;
use i_slint_common::sharedfontique::skrifa::{FontRef, MetadataProvider};
use slint::SharedString;
use tempfile::TempDir;

const STAND_IN: char = '□';

static CHARMAPS: LazyLock<Vec<Charmap<'static>>> =
    LazyLock::new(|| pult_ui::FONTS.iter().filter_map(|face| Some(FontRef::new(face).ok()?.charmap())).collect());

/// Whether every face has this letter. Slint draws a missing one as nothing.
pub fn has_glyph(letter: char) -> bool {
    CHARMAPS.iter().all(|charmap| charmap.map(letter).is_some())
}

/// One line of a user's text, letter for letter, with a stand-in for each that would not be seen.
pub fn visible(text: &str) -> SharedString {
    let shown = |letter: char| match letter {
        ' '..='~' => letter,
        '\t' | '\n' => ' ',
        '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{FEFF}' => STAND_IN,
        _ if !letter.is_control() && has_glyph(letter) => letter,
        _ => STAND_IN,
    };
    text.chars().map(shown).collect::<String>().into()
}

/// Shows fontconfig one font of ours and no others: Slint panics where that library finds none. The folder must
/// live until the Slint platform is set. Call this before any thread is started.
pub fn hide_system_fonts() -> Option<TempDir> {
    let folder = tempfile::tempdir().ok()?;
    let path = folder.path().to_str()?.replace('&', "&amp;").replace('<', "&lt;");
    let config = folder.path().join("fonts.conf");
    std::fs::write(folder.path().join("font.ttf"), pult_ui::FONTS[0]).ok()?;
    std::fs::write(&config, format!("<fontconfig><dir>{path}</dir><cachedir>{path}/cache</cachedir></fontconfig>"))
        .ok()?;
    // SAFETY: all callers begin with this, while the process has one thread.
    #[expect(unsafe_code, reason = "fontconfig is configured by the environment alone")]
    unsafe {
        std::env::set_var("FONTCONFIG_FILE", config);
    }
    Some(folder)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_letter_that_cannot_be_drawn_has_a_stand_in() {
        assert_eq!((CHARMAPS.len(), has_glyph(STAND_IN)), (pult_ui::FONTS.len(), true));
        assert_eq!(visible("X−1\t(Вал 軸\u{7}\u{200B})"), "X−1 (Вал □□□)");
    }
}

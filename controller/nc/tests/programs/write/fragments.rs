//! Frames put into the middle of a program.

use pult_model::{Dialect, Problem, Rate};
use pult_nc::Source;
use pult_nc::write::Gap;

use super::{speaking, xz};
use crate::support::{check, path};

/// Cuts to X30 Z-5, and comes back if asked to.
fn added(dialect: Dialect, text: &str, line: u32, comes_back: bool) -> Result<String, Problem> {
    let setup = speaking("lathe", dialect);
    let gap = Gap::after(&Source::from_text(text), dialect, &setup, line)?;
    let mut writer = gap.writer()?;
    writer.feed(Rate::PerMinute(50.0));
    writer.line(xz(30.0, -5.0))?;
    if comes_back {
        writer.rapid(gap.position.unwrap())?;
    }
    let whole = gap.fill(writer)?;
    assert_eq!(check(&setup, &whole).problems, [], "{whole}");
    assert!(path(&setup, &whole).contains("feed 30 -5"), "{whole}");
    Ok(whole)
}

#[test]
fn a_fragment_speaks_in_the_units_in_force_and_hands_the_modes_back() {
    let text = "G20 G8 S500 M3\nG0 X1 Z0\nG91 G95 G1 Z-0.1 F0.01\nZ-0.5\nM2\n";
    let middle = "G90\nG94 X0.59055 Z-0.19685 F1.9685\nG0 X1 Z-0.1\nG95 F0.01\nG91 G1\nZ-0.5";
    assert_eq!(added(Dialect::Iso, text, 3, true).unwrap(), text.replace("Z-0.5", middle));
    assert_eq!(added(Dialect::Iso, text, 3, false).unwrap_err().code, "lesson-spoils");
    for dialect in [Dialect::Fanuc, Dialect::Gost] {
        added(dialect, "S500 M03\nG00 X50. Z0.\nG01 W-1. F0.2\nW-5.\nM02\n", 3, true).unwrap();
    }
}

#[test]
fn numbers_and_jumps_follow_their_frames() {
    let text = "N001 T1 S2 500 F0,2\nN002 X50 Z0 E\nN003 W-1 M18\nN004 L11 H2 B3\nN005 M02\n";
    assert!(added(Dialect::R22, text, 2, true).unwrap().ends_with("N006 W-1 M18\nN007 L11 H2 B6\nN008 M02\n"));
    let text = "S500\nM3\nF20\nX5000~\nP6\nX0\nZ-100\nM30\n";
    assert!(added(Dialect::Nc31, text, 4, true).unwrap().ends_with("F20\nP12\nX0\nZ-100\nM30\n"));
}

#[test]
fn a_place_that_cannot_take_frames_is_refused() {
    let code = |text, line| added(Dialect::Iso, text, line, true).unwrap_err().code;
    assert_eq!(code("S500 M3 F90\nG0 X30 Z5\nG42.1 D1 G1 Z0\nZ-9\nG40\nM2\n", 3), "lesson-mode-in-force");
    assert_eq!(code("S500 M3 F90\nG0 X30 Z0\nG2 X32 Z-2 R2\nX34 Z0 R2\nM2\n", 3), "lesson-spoils");
    assert_eq!(code("G0 X30 Z0\nM2\n(end)\n", 2), "lesson-not-reached");
}

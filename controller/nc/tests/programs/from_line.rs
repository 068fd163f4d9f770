//! A program that comes piece by piece does what it does from memory, or is refused.

use pult_model::text::{Encoding, tape_of};
use pult_model::transfer::Heading;
use pult_model::{Command, Dialect, Rate};
use pult_nc::stream::{Buffer, Gate, Passage};
use pult_nc::{Interpreter, Library, Setup, Source};

use crate::support::{located, machine};

#[derive(Default)]
struct Outcome {
    commands: Vec<(u32, Command)>,
    /// The last command before each wait for text.
    waits: Vec<Command>,
    error: Option<String>,
    most_held: usize,
}

/// Text is given only when the run has none left, which is the worst that a sender can do.
fn drip(setup: &Setup, dialect: Dialect, bytes: &[u8], code: Option<Encoding>, at_once: usize) -> Outcome {
    let (mut buffer, mut pieces, mut outcome) = (Buffer::new(code), bytes.chunks(at_once), Outcome::default());
    let mut interpreter = Interpreter::new(buffer.source(), dialect, setup.clone());
    let mut gate = Gate::new(&interpreter);
    loop {
        match gate.next(&mut interpreter) {
            Err(problem) => return Outcome { error: Some(located(&problem)), ..outcome },
            Ok(Passage::Step(step)) if step.command == Command::End => return outcome,
            Ok(Passage::Step(step)) => outcome.commands.push((step.place.line, step.command)),
            Ok(Passage::Warnings(_)) => {}
            Ok(Passage::Starved) => {
                outcome.waits.extend(outcome.commands.last().map(|(_, command)| command.clone()));
                buffer.release_before(Gate::line_in_hand(&interpreter));
                match pieces.next() {
                    Some(piece) => buffer.push(piece),
                    None => buffer.end(pult_model::problem::stream::cut_short()),
                }
                outcome.most_held = outcome.most_held.max(buffer.held());
                gate.supply(&mut interpreter, buffer.source());
            }
        }
    }
}

fn from_memory(setup: &Setup, dialect: Dialect, text: &str) -> Vec<(u32, Command)> {
    let steps = Interpreter::new(Source::from_text(text), dialect, setup.clone()).flatten();
    steps.map(|step| (step.place.line, step.command)).filter(|(_, command)| *command != Command::End).collect()
}

fn on_mill(dialect: Dialect, text: &str) -> Outcome {
    drip(&machine("mill"), dialect, text.as_bytes(), None, 3)
}

#[test]
fn every_sample_gives_its_own_commands_up_to_its_end_or_its_first_jump() {
    let mut whole = Vec::new();
    for name in ["lathe", "mill"] {
        for pair in pult_machines::samples(name).chunks(2) {
            let ((file, text), setup) = (pair[0], machine(name));
            let dialect = Dialect::NAMES.iter().find(|(name, _)| pair[1].1.contains(&format!("\"{name}\""))).unwrap().1;
            let expected = from_memory(&setup, dialect, text);
            for at_once in [1, 17, 100_000] {
                let Outcome { commands, error, waits, .. } = drip(&setup, dialect, text.as_bytes(), None, at_once);
                assert!(expected.starts_with(&commands), "{file}");
                assert_eq!(error.is_none(), commands == expected, "{file}: {error:?}");
                let is_thread = |it: &Command| it.motion().is_some_and(|it| matches!(it.rate, Rate::Thread { .. }));
                assert!(!waits.iter().any(is_thread), "{file}");
                whole.extend((error.is_none() && at_once == 1).then_some(file));
            }
        }
    }
    assert_eq!(whole, ["shaft.nc", "knob.nc", "pin.nc", "plate.nc"]);
}

#[test]
fn a_long_program_passes_through_a_small_buffer_in_any_code() {
    let text = format!("%\nG1 F500\n{}M30\n%\n", "X10 Y1\nX1 Y10\n".repeat(6000));
    for code in [None, Some(Encoding::IsoTape), Some(Encoding::EiaTape)] {
        let bytes = code.map_or_else(|| text.replace('\n', "\r\n").into(), |code| tape_of(&text, code).unwrap());
        let outcome = drip(&machine("mill"), Dialect::Iso, &bytes, code, 500);
        assert!(outcome.error.is_none() && outcome.commands == from_memory(&machine("mill"), Dialect::Iso, &text));
        assert!(outcome.most_held < 600);
    }
}

#[test]
fn the_axes_never_wait_in_a_thread_or_with_a_tap_in_its_hole() {
    let thread = "T1 M6 S300 M3\nG0 X10 Z2\nG33 Z-20 K1.5\n(out)\nG0 X15\nZ2\nM2\n";
    let tap = "T1 M6 S300 M3\nG0 Z2\nM49\nG1 Z-9 F300\nM4\nZ2\nM48\nG0 Z20\nM2\n";
    for (name, text) in [("lathe", thread), ("mill", tap)] {
        let outcome = drip(&machine(name), Dialect::Iso, text.as_bytes(), None, 1);
        assert_eq!(outcome.error, None);
        assert!(outcome.waits.iter().filter_map(Command::motion).all(|it| it.rate == Rate::Rapid), "{name}");
    }
}

#[test]
fn what_cannot_be_run_is_refused_at_its_line_after_all_before_it() {
    for (dialect, text, error) in [
        (Dialect::Fanuc, "G0 X1.\nN5 X2.\nGOTO 5\nM30\n", "stream-no-search 3:1"),
        (Dialect::Iso, "G0 X1\nX2\no1 while [0]\no1 endwhile\nM2\n", "stream-no-search 3:1"),
        (Dialect::Iso, "G0 X1\nX2\nX10", "stream-cut-short 3:1"),
        (Dialect::Iso, "G0 X1\nX2\nX9000\nM2\n", "beyond-travel 3:1"),
        (Dialect::Iso, "G0 X1\nX2\nT100 M6\nM2\n", "no-such-tool 3:1"),
    ] {
        let outcome = on_mill(dialect, text);
        assert_eq!(outcome.error.as_deref(), Some(error));
        assert_eq!(outcome.commands.iter().filter_map(|(_, it)| it.motion()).count(), 2, "{text}");
    }
    assert_eq!(on_mill(Dialect::Iso, "G0 X1\nM30").error, None);
    let far = format!("N1 T1 S2 500 F1 X80 Z2\nN2 L08 A0 P5\n{}N3 X9 M17\n", "(..............)\n".repeat(4000));
    let outcome = drip(&machine("lathe"), Dialect::R22, far.as_bytes(), None, 4000);
    assert_eq!(outcome.error.unwrap(), "stream-too-far 2:1");
}

#[test]
fn a_subprogram_comes_from_the_library() {
    let library = Library::new(|name| (name == "O0007.nc").then(|| Source::from_text("O7\nG91 X1.\nM99\n")));
    let (setup, text) = (Setup { library, ..machine("mill") }, "%\nG0 X1.\nM98 P7 L3\nG90 Y2.\nM30\n%\n");
    assert_eq!(
        drip(&setup, Dialect::Fanuc, text.as_bytes(), None, 2).commands,
        from_memory(&setup, Dialect::Fanuc, text)
    );
}

#[test]
fn a_damaged_row_names_the_nearest_main_frame_and_an_overrun_its_first_lost_line() {
    let mut tape = tape_of("%\n:10 X1\n:20 X2\nN21 X3\nN22 X4\n", Encoding::IsoTape).unwrap();
    tape[64 + 18] ^= 2;
    let mut buffer = Buffer::new(Some(Encoding::IsoTape));
    buffer.push(&tape);
    let fault = buffer.fault().unwrap();
    assert_eq!(
        (located(fault).as_str(), fault.argument("frame")),
        ("stream-unreadable-after 4:1", Some(&":20".into()))
    );
    let mut buffer = Buffer::new(None);
    buffer.push("X1234.5\n".repeat(40_000).as_bytes());
    assert_eq!((located(buffer.fault().unwrap()), buffer.held()), ("stream-overrun 32769:1".into(), Buffer::CAPACITY));
}

#[test]
fn winding_goes_to_the_next_heading_whether_it_has_come_or_not() {
    let mut buffer = Buffer::new(None);
    buffer.push(b"%\nX1\n:5 X2\nX3\n");
    buffer.wind(Some(Heading::MainFrame));
    assert_eq!((buffer.source().line(1), buffer.sought()), (Some(":5 X2"), None));
    buffer.wind(Some(Heading::Program));
    buffer.push(b"X4\n%\nX5\n");
    assert_eq!((buffer.source().text(), buffer.held()), ("%\nX5\n", 5));
}

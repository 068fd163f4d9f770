//! Programs over the serial line, with pyserial on its far end.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use pult_core::{Activity, Pause, State};
use pult_model::bus::{Mode, Request};
use pult_model::text::{Encoding, tape_of};
use pult_model::transfer::TransferRequest::{self, Receive, Send, Stop, Stream};
use pult_model::{Axis, Profile};
use tempfile::TempDir;

use crate::rig::Rig;

const PROGRAM: &str = "%\nN1 G00 X3 Z13\nN2 G01 X33.5 F100\nN3 M02\n";
const MOMENT: Duration = Duration::from_millis(10);

fn mill_with(line: &str) -> Rig {
    Rig::new(Profile::parse(&format!("{}\n[dnc]\n{line}", pult_machines::PROFILES[1].1)).unwrap())
}

impl Rig {
    fn begin(&mut self, request: TransferRequest) {
        self.press(Request::Transfer(request));
    }

    /// The line is on the real clock.
    fn end_of_transfer(&mut self) -> &'static str {
        while self.state().transfer.on_line.is_some() {
            sleep(MOMENT);
            self.tick();
        }
        self.message()
    }

    fn until_heard(&mut self, lines: u32) {
        let has_them = |state: &State| state.listed_text().is_some_and(|text| text.line_count() >= lines);
        for _ in 0..6000 {
            if has_them(&self.state()) {
                return;
            }
            sleep(MOMENT);
            self.tick();
        }
        panic!("{:?}", self.state().stream);
    }

    fn is_lit(&self, id: &str) -> bool {
        self.state().lamps().iter().any(|lamp| lamp.id == id && lamp.lit)
    }
}

#[test]
fn a_missing_port_and_a_port_of_the_machine_are_refused_and_stop_ends_a_wait() {
    let (_far, near) = serialport::TTYPort::pair().unwrap();
    let port = serialport::SerialPort::name(&near).unwrap();
    for (line, told) in [
        ("port = \"/dev/no-such-port\"".to_owned(), "port-missing"),
        (format!("port = \"{port}\"\n[buses]\nio.port = \"{port}\""), "transfer-port-in-use"),
    ] {
        let mut rig = mill_with(&line);
        rig.begin(Send("plate.nc".into()));
        assert_eq!(rig.end_of_transfer(), told);
    }
    let mut rig = mill_with(&format!("port = \"{port}\""));
    rig.begin(Receive("a.nc".into()));
    assert_eq!(rig.refusal(Request::Transfer(Send("plate.nc".into()))), "transfer-busy");
    rig.begin(Stop);
    assert_eq!(rig.end_of_transfer(), "transfer-stopped");
}

/// The far end has been asked for text.
fn streaming() -> (Rig, [serialport::TTYPort; 2]) {
    let (mut far, near) = serialport::TTYPort::pair().unwrap();
    let mut rig = mill_with(&format!("port = {:?}", serialport::SerialPort::name(&near).unwrap()));
    rig.reference();
    rig.begin(Stream(true));
    serialport::SerialPort::set_timeout(&mut far, Duration::from_secs(60)).unwrap();
    far.read_exact(&mut [0]).unwrap();
    (rig, [far, near])
}

#[test]
fn a_stream_moves_only_at_start_and_after_a_silence_only_at_another() {
    let (mut rig, [mut far, _near]) = streaming();
    assert_eq!(rig.refusal(Request::Start), "stream-empty");
    far.write_all(b"%\nS900 M3\nG0 X5 Y0 Z9\nG1 X10 F900\nX2").unwrap();
    rig.until_heard(4);
    rig.assert_stands_still();
    assert_eq!(rig.message(), "stream-ready");
    rig.start_and_wait();
    assert_eq!((rig.state().pause(), rig.at(Axis::X)), (Some(Pause::Starved), 10.0));
    assert!(rig.is_lit("lamp-reader-stop"));
    rig.press(Request::SetMode(Mode::Manual));
    assert_eq!(rig.refusal(Request::Coolant(true)), "stream-needs-memory");
    rig.press(Request::SetMode(Mode::Auto));
    far.write_all(b"5\nM30\n").unwrap();
    rig.until_heard(6);
    rig.assert_stands_still();
    rig.start_and_wait();
    rig.assert_done();
    assert_eq!((rig.at(Axis::X), rig.state().parts, rig.refusal(Request::Start)), (25.0, 1, "stream-spent"));
}

#[test]
fn what_a_reset_leaves_of_a_stream_cannot_be_started() {
    let (mut rig, [mut far, _near]) = streaming();
    far.write_all(b"S900 M3\nG1 X50 F100\nX0\nM30\n").unwrap();
    rig.until_heard(4);
    assert_eq!(rig.message(), "stream-no-heading");
    rig.press(Request::Start);
    rig.sleep(5.0);
    rig.press(Request::Reset);
    rig.until_idle();
    assert_eq!(rig.refusal(Request::Start), "stream-spent");
    rig.select("G0 X1\nM2\n");
    rig.start_and_wait();
    rig.assert_done();
}

#[test]
fn a_warning_that_start_accepts_stops_a_stream_before_its_frame() {
    let (mut rig, [mut far, _near]) = streaming();
    far.write_all(b"G10 L1 P1 Z5\nS900 M3\nG0 X5\nG1 X10 F900\nM30\n").unwrap();
    rig.until_heard(5);
    rig.start_and_wait();
    assert_eq!((rig.message(), rig.at(Axis::X)), ("tool-offset-not-applied", 5.0));
    rig.start_and_wait();
    rig.assert_done();
}

struct Cable {
    socat: Child,
    folder: TempDir,
}

impl Cable {
    fn lay(settings: &str) -> (Self, Rig) {
        let folder = tempfile::tempdir().unwrap();
        let ends = ["ours", "theirs"].map(|name| folder.path().join(name));
        let socat =
            Command::new("socat").args(ends.iter().map(|end| format!("pty,raw,echo=0,link={}", end.display()))).spawn();
        (0..6000).take_while(|_| !ends.iter().all(|end| end.exists())).for_each(|_| sleep(MOMENT));
        let rig = mill_with(&format!("port = {:?}\nsilence = 2\n{settings}", ends[0]));
        (Self { socat: socat.unwrap(), folder }, rig)
    }

    /// Returns when its port is open.
    fn peer(&self, deed: &str, bytes: &[u8]) -> Child {
        std::fs::write(self.folder.path().join("bytes"), bytes).unwrap();
        let root = env!("CARGO_MANIFEST_DIR");
        let mut python = Command::new(format!("{root}/../../target/venv/bin/python"));
        python
            .arg(format!("{root}/tests/core/dnc_peer.py"))
            .args([deed, "theirs", "bytes"])
            .current_dir(self.folder.path());
        let mut peer = python.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        assert_eq!(BufReader::new(peer.stderr.as_mut().unwrap()).lines().next().unwrap().unwrap(), "open");
        peer
    }
}

impl Drop for Cable {
    fn drop(&mut self) {
        drop((self.socat.kill(), self.socat.wait()));
    }
}

#[test]
#[ignore = "needs socat and pyserial"]
fn a_program_is_sent_whole_and_stands_while_the_receiver_says_xoff() {
    for (code, xoff) in [("text", 0x13), ("iso", 0x93)] {
        let (cable, mut rig) = Cable::lay(&format!("code = \"{code}\"\nbaud = 2400"));
        let text = "N1 G01 X1.5 Y2.5\n".repeat(40);
        rig.write_program(&text);
        rig.press(Request::ListPrograms);
        let mut peer = cable.peer("receive", &[xoff]);
        rig.begin(Send("test.nc".into()));
        assert_eq!(rig.end_of_transfer(), "transfer-sent");
        let mut heard = Vec::new();
        peer.stdout.take().unwrap().read_to_end(&mut heard).unwrap();
        assert!(peer.wait().unwrap().success(), "it ran on after XOFF");
        assert_eq!(heard, if code == "iso" { tape_of(&text, Encoding::IsoTape).unwrap() } else { text.into() });
    }
}

#[test]
#[ignore = "needs socat and pyserial"]
fn what_is_received_is_stored_only_if_it_is_whole() {
    let tape = |code| tape_of(PROGRAM, code).unwrap();
    let mut torn = tape(Encoding::IsoTape);
    torn[75] ^= 4;
    for (settings, bytes, told) in [
        ("", [b"\x12", PROGRAM.as_bytes(), b"\x14"].concat(), "transfer-stored"),
        ("code = \"iso\"", tape(Encoding::IsoTape), "transfer-stored"),
        // Its 3 is the byte of XOFF.
        ("code = \"eia\"", tape(Encoding::EiaTape), "transfer-stored"),
        ("code = \"iso\"", torn, "tape-parity"),
        ("", PROGRAM.as_bytes()[..30].to_vec(), "transfer-cut-short"),
    ] {
        let (cable, mut rig) = Cable::lay(settings);
        let mut peer = cable.peer("send", &bytes);
        rig.begin(Receive("new.nc".into()));
        assert_eq!(rig.end_of_transfer(), told);
        let stored = std::fs::read_to_string(rig.options.data.join("programs/new.nc")).ok();
        assert_eq!(stored.as_deref(), (told == "transfer-stored").then_some(PROGRAM));
        assert!(peer.wait().unwrap().success());
    }
}

#[test]
#[ignore = "needs socat and pyserial"]
fn a_cable_that_is_pulled_ends_the_transfer() {
    let (cable, mut rig) = Cable::lay("baud = 300\nflow = \"rts-cts\"");
    rig.begin(Send("plate.nc".into()));
    while rig.state().transfer.on_line == Some(pult_model::problem::transfer::sending("plate.nc", 0)) {
        sleep(MOMENT);
        rig.tick();
    }
    drop(cable);
    assert_eq!(rig.end_of_transfer(), "transfer-line-lost");
}

#[test]
#[ignore = "needs socat and pyserial"]
fn a_program_larger_than_the_buffer_runs_from_the_line_under_flow_control() {
    let line = |index| format!("G1 X{:.2} F3000 ({})\n", f64::from(index) / 100.0, "-".repeat(150));
    let text = format!("%\nS900 M3\nG0 X0\n{}M30\n%\n", (1..=2500).map(line).collect::<String>());
    for (flow, deed) in [("xon-xoff", "drip"), ("rts-cts", "pour"), ("none", "pour")] {
        let (cable, mut rig) = Cable::lay(&format!("flow = \"{flow}\""));
        rig.reference();
        let mut peer = cable.peer(deed, text.as_bytes());
        rig.begin(Stream(true));
        rig.until_heard(if flow == "none" { 1500 } else { 380 });
        sleep(Duration::from_secs(1));
        rig.tick();
        assert_eq!(rig.is_lit("lamp-buffer-full"), flow == "none");
        if flow == "none" {
            assert_eq!(rig.refusal(Request::Start), "stream-overrun");
        } else {
            assert!(rig.state().listed_text().unwrap().line_count() < 1000, "{flow}");
            // The machine's clock runs ahead of the line's, so it may starve.
            while rig.state().activity != Activity::Idle || !rig.state().progress.done {
                rig.start_and_wait();
                sleep(MOMENT);
            }
            rig.assert_done();
            assert_eq!(rig.at(Axis::X), 25.0);
        }
        assert!(peer.wait().unwrap().success());
    }
}

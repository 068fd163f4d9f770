//! `pult check` and `pult trace` beside their peers, each as a whole process.

use std::fs::File;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use crate::programs::{self, save};

const PULT: &str = env!("CARGO_BIN_EXE_pult");
const TOOLPATH: &str = "const Toolpath = require('gcode-toolpath'); let moves = 0;
    new Toolpath({ addLine: () => moves++, addArcCurve: () => moves++ }).loadFromFileSync('a.nc');
    process.exit(moves < 1e6 ? 1 : 0);";

/// The least seconds of some runs, and the megabytes; the machine's other work can only add time.
fn run(folder: &Path, runs: u32, line: &[&str]) -> (f64, f64) {
    let once = |_| {
        let mut command = Command::new("time");
        command.args(["-f", "%M", "-o", "memory"]).args(line).current_dir(folder).env("HOME", folder);
        command.stdin(Stdio::null()).stdout(File::create(folder.join("out")).unwrap());
        let began = Instant::now();
        let output = command.output().expect("GNU time is installed");
        assert!(output.status.success(), "{line:?}: {}", String::from_utf8_lossy(&output.stderr));
        began.elapsed().as_secs_f64()
    };
    let seconds = (0..runs).map(once).fold(f64::MAX, f64::min);
    let kibibytes: f64 = std::fs::read_to_string(folder.join("memory")).unwrap().trim().parse().unwrap();
    (seconds, kibibytes * 1024.0 / 1e6)
}

fn pult(folder: &Path, runs: u32, command: &str) -> (f64, f64) {
    run(folder, runs, &[PULT, command, "a.nc", "--machine", "mill", "--data", "data"])
}

fn rs274(folder: &Path, output: &str) -> f64 {
    save(folder, "tool.tbl", "T1 P1 Z0 D0.25\n");
    run(folder, 3, &["rs274", "-t", "tool.tbl", "-g", "a.nc", output]).0
}

pub fn check() {
    let (folder, text) = (tempfile::tempdir().unwrap(), programs::surface(1000));
    let (folder, size) = (folder.path(), text.len() as f64 / 1e6);
    save(folder, "a.nc", &text);
    let ((seconds, memory), peer) = (pult(folder, 10, "check"), rs274(folder, "/dev/null"));
    println!(
        "  check of {size:.1} MB: {seconds:.3} s, {memory:.0} MB; rs274 {peer:.2} s, {:.1} times as long",
        peer / seconds
    );
    let ((seconds, _), peer) = (pult(folder, 5, "trace"), rs274(folder, "calls"));
    println!("  trace to a file: {seconds:.3} s; rs274 {peer:.2} s, {:.1} times as long", peer / seconds);
    let installed = Command::new("npm")
        .args(["install", "--silent", "--prefix", ".", "gcode-toolpath@3"])
        .current_dir(folder)
        .status();
    assert!(installed.expect("npm is installed").success());
    let (seconds, memory) = run(folder, 2, &["node", "-e", TOOLPATH]);
    println!("  gcode-toolpath: {seconds:.2} s, {memory:.0} MB");
}

pub fn scale() {
    let folder = tempfile::tempdir().unwrap();
    let [one, ten] = [1000, 10_000].map(|rows| {
        save(folder.path(), "a.nc", &programs::surface(rows));
        pult(folder.path(), 6, "check")
    });
    println!(
        "  ten million lines: {:.2} s, {:.0} MB; {:.1} and {:.1} times a million",
        ten.0,
        ten.1,
        ten.0 / one.0,
        ten.1 / one.1
    );
}

pub fn macros() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in
        [("macro loop", programs::spiral_by_macro()), ("compensated contour", programs::compensated_cam())]
    {
        save(folder.path(), "a.nc", &text);
        let ((seconds, _), peer) = (pult(folder.path(), 5, "check"), rs274(folder.path(), "/dev/null"));
        println!("  {name}: {seconds:.2} s; rs274 {peer:.2} s, {:.1} times as long", peer / seconds);
    }
}

//! Measures what `docs/performance.md` reports: `cargo bench`, or `cargo bench -- check screen` for some parts.

mod commands;
mod programs;
mod rig;
mod screen;
mod stream;
mod week;
mod window;

use std::process::{Command, ExitCode};
use std::time::Duration;

const PARTS: [(&str, fn()); 10] = [
    ("check", commands::check),
    ("scale", commands::scale),
    ("macros", commands::macros),
    ("stream", stream::measure),
    ("search", screen::search_and_edit),
    ("stock", screen::stock),
    ("frames", screen::frames),
    ("hold", screen::hold),
    ("window", window::measure),
    ("week", week::measure),
];

fn main() -> ExitCode {
    let asked: Vec<String> = std::env::args().skip(1).filter(|it| !it.starts_with('-')).collect();
    let parts: Vec<_> =
        PARTS.iter().filter(|(name, _)| asked.is_empty() || asked.iter().any(|it| it == name)).collect();
    if let [(name, measure)] = parts[..] {
        println!("\n{name}");
        measure();
        return ExitCode::SUCCESS;
    }
    // Each has a process of its own, so that its memory is its own.
    let passes = |name: &str| Command::new(std::env::current_exe().unwrap()).arg(name).status().unwrap().success();
    if parts.iter().filter(|(name, _)| passes(name)).count() == parts.len().max(1) {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}

fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1000.0
}

/// The median, the 99th percentile and the worst.
fn spread(mut times: Vec<Duration>) -> String {
    times.sort();
    let [median, most, worst] =
        [0.5, 0.99, 1.0].map(|share| milliseconds(times[((times.len() - 1) as f64 * share) as usize]));
    format!("median {median:.1} ms, 99 % {most:.1} ms, worst {worst:.1} ms, of {}", times.len())
}

/// The first figure of a line of `/proc/PROCESS/FILE`.
fn of_process(process: &str, file: &str, name: &str) -> f64 {
    let text = std::fs::read_to_string(format!("/proc/{process}/{file}")).unwrap();
    text.lines().find_map(|line| line.strip_prefix(name)?.split_whitespace().nth(1)?.parse().ok()).unwrap()
}

fn megabytes(process: &str, name: &str) -> f64 {
    of_process(process, "status", name) * 1024.0 / 1e6
}

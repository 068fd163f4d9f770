//! Our master and our virtual devices against other people's Modbus, over a pty pair. `.ci/run` installs the peers.

mod mbpoll;
mod pymodbus;

use std::process::{Child, Command};
use std::thread::sleep;
use std::time::Duration;

use tempfile::TempDir;

/// Of a hundredth of a second each; only so that a failure ends.
const PATIENCE: u32 = 6000;
const MOMENT: Duration = Duration::from_millis(10);

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

struct Cable {
    ours: String,
    theirs: String,
    _socat: Running,
    _folder: TempDir,
}

impl Cable {
    fn lay() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let ends = ["ours", "theirs"].map(|name| folder.path().join(name));
        let addresses = ends.iter().map(|end| format!("pty,raw,echo=0,link={}", end.display()));
        let socat = Running(Command::new("socat").args(addresses).spawn().expect("socat is installed"));
        let is_laid = || ends.iter().all(|end| end.exists());
        (0..PATIENCE).take_while(|_| !is_laid()).for_each(|_| sleep(MOMENT));
        let [ours, theirs] = ends.map(|end| end.to_str().unwrap().to_owned());
        Self { ours, theirs, _socat: socat, _folder: folder }
    }
}

//! The whole program in its real window, under Xvfb. The virtual machine's own work is counted with it.

use std::io::{BufRead, BufReader};
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::megabytes;
use crate::programs::save;

const WATCHED: Duration = Duration::from_secs(20);

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = Command::new("kill").arg(self.0.id().to_string()).status();
        let _ = self.0.wait();
    }
}

fn pult(machine: &str, data: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pult"));
    command.args(["--machine", machine, "--data"]).arg(data).env_remove("WAYLAND_DISPLAY");
    command
}

/// In per cent of a core.
fn load(process: &str) -> f64 {
    let nanoseconds = || {
        let tasks = std::fs::read_dir(format!("/proc/{process}/task")).unwrap().flatten();
        let figures = tasks.filter_map(|task| std::fs::read_to_string(task.path().join("schedstat")).ok());
        figures.filter_map(|text| text.split(' ').next()?.parse::<f64>().ok()).sum::<f64>()
    };
    let before = nanoseconds();
    sleep(WATCHED);
    (nanoseconds() - before) / WATCHED.as_nanos() as f64 * 100.0
}

pub fn measure() {
    for machine in ["mill", "lathe"] {
        let folder = tempfile::tempdir().unwrap();
        let (folder, data) = (folder.path(), folder.path().join("data"));
        let listed =
            pult(machine, &data).arg("script").arg(save(folder, "list", "tap mode-manual\nlist")).output().unwrap();
        let keys: Vec<Value> = serde_json::from_slice(&listed.stdout).unwrap();
        let mut server = Command::new("Xvfb");
        server.args(["-displayfd", "1", "-screen", "0", "1280x800x24", "-fbdir"]).arg(folder).stdout(Stdio::piped());
        let mut server = Running(server.spawn().expect("Xvfb is installed"));
        let display = format!(":{}", BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap());
        let click = |id: &str| {
            let key = keys.iter().find(|key| key["id"] == id).unwrap();
            let [x, y] = ["x", "y"].map(|axis| (key[axis].as_i64().unwrap() + 20).to_string());
            assert!(
                Command::new("xdotool")
                    .args(["mousemove", &x, &y, "click", "1"])
                    .env("DISPLAY", &display)
                    .status()
                    .unwrap()
                    .success()
            );
            sleep(Duration::from_secs(1));
        };

        let (glass, mut row) = (std::fs::File::open(folder.join("Xvfb_screen0")).unwrap(), [0; 4096]);
        let began = Instant::now();
        let panel = Running(pult(machine, &data).env("DISPLAY", &display).stderr(Stdio::null()).spawn().unwrap());
        while glass.read_exact_at(&mut row, 1280 * 4 * 780).is_ok() && row.iter().all(|byte| *byte == 0) {
            sleep(Duration::from_millis(2));
        }
        let (first, process) = (began.elapsed().as_secs_f64(), panel.0.id().to_string());
        sleep(Duration::from_secs(4));
        ["mode-manual", "go-reference", "cycle-start"].into_iter().for_each(click);
        sleep(Duration::from_secs(12));
        click("mode-auto");
        let idle = load(&process);
        click("cycle-start");
        sleep(Duration::from_secs(4));
        let (running, memory) = (load(&process), megabytes(&process, "VmHWM"));
        println!(
            "  {machine}: first frame in {first:.2} s; {memory:.0} MB; {idle:.1} % of a core idle, {running:.1} % running"
        );
    }
}

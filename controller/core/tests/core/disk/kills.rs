//! A child saves without end and is killed. It tells what will be stored before each step, and when the step is done.

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use pult_model::bus::{Mode, Request};

use super::{SAVE, as_child, contents, put, restore, set_length, task_of_child};
use crate::rig::Rig;

const KILLS: usize = 200;
const TASKS: [&str; 5] = ["tables", "settings", "editor", "journal", "restore"];
const SIGKILL: i32 = 9;
/// The marks of the two backups that are restored in turn.
const BACKUPS: [u32; 2] = [1, 2];

/// All that the steps change. Each figure only ever gets a new value, or that of a backup.
#[derive(Clone, Debug, PartialEq)]
struct Stored {
    length: u32,
    theme: u32,
    program: u32,
    draft: Option<u32>,
    selected: String,
    offered: Option<String>,
    /// Of the backup last restored: in a name at the top of the folder, and in a file deep in it.
    marks: (Vec<u32>, String),
}

fn program(x: u32) -> String {
    format!("G0 X{x}\n{}M2\n", "(a remark that makes the file many pages long)\n".repeat(400))
}

/// Panics unless the text is whole.
fn x_of(text: &str) -> u32 {
    let x = text.lines().next().and_then(|line| line.strip_prefix("G0 X")?.parse().ok());
    x.filter(|x| text == program(*x)).unwrap_or_else(|| panic!("a program of {} bytes is not whole", text.len()))
}

impl Stored {
    fn of(rig: &Rig) -> Self {
        let (state, read) = (rig.state(), |name| fs::read_to_string(rig.file(name)).unwrap());
        let at_top = BACKUPS.into_iter().filter(|mark| rig.file(&format!("mark-{mark}")).exists()).collect();
        Self {
            length: rig.length() as u32,
            theme: state.settings.theme.as_ref().unwrap().parse().unwrap(),
            program: x_of(&read("programs/edited.nc")),
            draft: rig.unsaved_text().as_deref().map(x_of),
            selected: state.program.as_ref().unwrap().name(),
            offered: state.pointer.offer.clone().map(|(name, _)| name),
            marks: (at_top, read("exchange/mark")),
        }
    }

    fn in_backup(mark: u32) -> Self {
        let (selected, marks) = ("run-0.nc".into(), (vec![mark], mark.to_string()));
        Self { length: mark, theme: mark, program: mark, draft: None, selected, offered: None, marks }
    }
}

fn prepare(data: &Path) {
    (0..3).for_each(|number| put(data.join(format!("programs/run-{number}.nc")), "G4 P600\nM2\n"));
    let mut rig = Rig::on(data);
    rig.press(Request::SelectProgram { path: rig.file("programs/run-0.nc"), dialect: None });
    for mark in BACKUPS {
        let _ = fs::remove_file(rig.file(&format!("mark-{}", mark - 1)));
        put(rig.file(&format!("mark-{mark}")), "");
        put(rig.file("exchange/mark"), mark.to_string());
        put(rig.file("programs/edited.nc"), program(mark));
        rig.press(set_length(mark.into()));
        rig.press(Request::SetTheme(mark.to_string()));
        fs::rename(rig.file("backups").join(rig.back_up()), rig.file(&format!("backups/{mark}.tar.gz"))).unwrap();
    }
}

fn step(rig: &mut Rig, change: impl FnOnce(&mut Stored), work: impl FnOnce(&mut Rig)) {
    let mut next = Stored::of(rig);
    change(&mut next);
    println!("\nnext {next:?}");
    work(rig);
    assert_eq!((Stored::of(rig), rig.state().backups.unsaved.clone()), (next, None));
    println!("done");
}

fn save_without_end(mut rig: Rig, task: &str) {
    let rig = &mut rig;
    let save = |it: &mut Stored| it.program = it.draft.take().unwrap();
    if task == "journal" {
        rig.reference();
        rig.press(Request::SetMode(Mode::Auto));
    }
    loop {
        let now = Stored::of(rig);
        match task {
            "tables" => step(rig, |it| it.length += 3, |rig| rig.press(set_length((now.length + 3).into()))),
            "settings" => {
                step(rig, |it| it.theme += 3, |rig| rig.press(Request::SetTheme((now.theme + 3).to_string())))
            }
            "editor" | "restore" if now.draft.is_some() => step(rig, save, |rig| rig.press(SAVE)),
            "editor" => step(rig, |it| it.draft = Some(it.program + 3), |rig| rig.type_x("edited.nc", now.program + 3)),
            "journal" if now.offered.as_ref() == Some(&now.selected) => {
                let name = format!("run-{}.nc", (now.selected[4..5].parse::<u32>().unwrap() + 1) % 3);
                let select = Request::SelectProgram { path: rig.file("programs").join(&name), dialect: None };
                step(rig, |it| it.selected = name, |rig| rig.press(select));
            }
            "journal" => step(
                rig,
                |it| it.offered = Some(it.selected.clone()),
                |rig| {
                    rig.press(Request::Start);
                    rig.until(|state| state.progress.dwell.is_some());
                    rig.press(Request::Reset);
                    rig.until_idle();
                },
            ),
            _ => {
                let mark = BACKUPS[usize::from(now.marks.0 == [BACKUPS[0]])];
                step(rig, |it| *it = Stored::in_backup(mark), |rig| rig.press(restore(&format!("{mark}.tar.gz"))));
            }
        }
    }
}

/// Returns what was last acknowledged, and what was being saved.
fn kill_at_random(data: &Path, scratch: &Path, task: &str, stored: String, step_takes: &mut Duration) -> [String; 2] {
    let mut command = as_child(Command::new(std::env::current_exe().unwrap()), data, task);
    let mut child = command.env("TMPDIR", scratch).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let mut told = [stored.clone(), stored];
    let mut hear = |line: String| {
        match line.strip_prefix("next ") {
            Some(next) => told[1] = next.to_owned(),
            None if line == "done" => told[0] = told[1].clone(),
            None => return None,
        }
        Some(line == "done")
    };
    assert!(lines.any(|line| hear(line).is_some()), "the child has failed");
    // The first child of each task shows how long its steps take on this disk.
    if step_takes.is_zero() {
        let began = std::time::Instant::now();
        assert!((0..4).all(|_| lines.any(|line| hear(line) == Some(true))), "the child has failed");
        *step_takes = began.elapsed() / 4;
    }
    std::thread::sleep(step_takes.mul_f64(1.5 * fastrand::f64()));
    child.kill().unwrap();
    assert_eq!(child.wait().unwrap().signal(), Some(SIGKILL));
    lines.for_each(|line| _ = hear(line));
    told
}

#[test]
fn two_hundred_kills_at_random_moments_of_saving_lose_nothing() {
    if let Some((rig, task)) = task_of_child() {
        return save_without_end(rig, &task);
    }
    let scratch = tempfile::tempdir().unwrap();
    let data = &scratch.path().join("data");
    prepare(data);
    let mut stored = format!("{:?}", Stored::in_backup(BACKUPS[1]));
    let (mut steps_take, mut in_mid_write) = ([Duration::ZERO; TASKS.len()], 0);
    let is_leftover = |name: &Path| name.starts_with(".restore") || name.to_string_lossy().contains(".pult-tmp-");
    for kill in 0..KILLS {
        let task = TASKS[kill % TASKS.len()];
        let allowed = kill_at_random(data, scratch.path(), task, stored, &mut steps_take[kill % TASKS.len()]);
        let left = contents(data);
        in_mid_write += usize::from(left.keys().any(|name| is_leftover(name)));
        // A start would mend a torn copy unseen.
        for (name, bytes) in left.iter().filter(|(name, _)| !is_leftover(name)) {
            let is_framed = [".good", "tables.toml", "settings.toml", "recent.toml"]
                .iter()
                .any(|end| name.to_string_lossy().ends_with(end));
            assert!(!is_framed || bytes.ends_with(b"# end\n"), "kill {kill} of {task}: {name:?} is torn");
        }

        let rig = Rig::on(data);
        stored = format!("{:?}", Stored::of(&rig));
        assert!(allowed.contains(&stored), "kill {kill} of {task}: {stored} is not in {allowed:#?}");
        let notice = rig.state().notice.as_ref().map_or("", |notice| notice.code);
        assert!(
            ["", "editor-draft-restored", "backup-restored", "backup-restore-undone"].contains(&notice),
            "{notice}"
        );
        for name in contents(data).into_keys() {
            assert!(!is_leftover(&name) && !name.to_string_lossy().contains("damaged"), "kill {kill}: {name:?}");
            if name.to_string_lossy().contains("before-restore") {
                fs::remove_file(data.join(name)).unwrap();
            }
        }
    }
    println!("{in_mid_write} of {KILLS} kills left a temporary file; a step takes {steps_take:?}");
    assert!(in_mid_write > 0, "no kill came in the middle of a write");
}

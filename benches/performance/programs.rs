//! The programs that are measured, written anew each time.

use std::fmt::Write;
use std::path::{Path, PathBuf};

const HEAD: &str = "G21 G90 G17\nT1 M6\nG43 H1\nS12000 M3\n";

pub fn save(folder: &Path, name: &str, text: &str) -> PathBuf {
    std::fs::create_dir_all(folder).unwrap();
    std::fs::write(folder.join(name), text).unwrap();
    folder.join(name)
}

/// Finishing a hilly surface 100 mm square in rows of a thousand moves, 0.1 mm each.
pub fn surface(rows: u32) -> String {
    let mut text = format!("{HEAD}G0 X0 Y0 Z5\nG1 Z-1 F3000\n");
    for (row, column) in (0..rows).flat_map(|row| (0..1000).map(move |column| (row, column))) {
        let x = f64::from(if row % 2 == 0 { column } else { 999 - column }) / 10.0;
        let y = f64::from(row) * 100.0 / f64::from(rows.max(1000));
        let z = 1.5 * (x / 7.0).sin() * (y / 9.0).cos() + 0.8 * ((x + y) / 3.0).sin() - 3.0;
        writeln!(text, "X{x:.3} Y{y:.3} Z{z:.3}").unwrap();
    }
    text + "G0 Z5\nM2\n"
}

pub fn spiral_by_macro() -> String {
    let round = "X[50+40*cos[#1/10]] Y[50+40*sin[#1/10]] Z[-#1/1000000]\n#1=[#1+1]";
    format!("{HEAD}G1 F3000\n#1=0\no1 while [#1 lt 1000000]\n{round}\no1 endwhile\nM2\n")
}

pub fn compensated_cam() -> String {
    let mut text = format!("{HEAD}G0 X130 Y20\nG42.1 D6\nG1 X130 Y50 F3000\n");
    for angle in (1..=1_000_000).map(|step| f64::from(step) / 200.0) {
        let radius = 76.0 + 4.0 * (3.0 * angle).cos();
        writeln!(text, "X{:.4} Y{:.4}", 50.0 + radius * angle.cos(), 50.0 + radius * angle.sin()).unwrap();
    }
    text + "G40\nG1 X200\nM2\n"
}

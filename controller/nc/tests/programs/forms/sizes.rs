//! The path reaches the sizes that were typed, and what cannot be cut is told at its field.

use pult_model::{Dialect, Kind};
use pult_nc::forms::Series;

use super::{Desk, Figures, LATHES, MILLS, cuts, extents, fault, value};

/// Some figures for a kind of work, and the least X and Z that its cuts must reach.
const TURNED: [(&str, Figures, f64, f64); 9] = [
    ("turn", &[("xs", 44.0), ("x", 31.26), ("z", -27.5), ("z2", -27.5)], 31.26, -27.5),
    ("face", &[("xs", 44.0), ("x", 12.5), ("z", -1.75)], 12.5, -1.75),
    ("groove", &[("xs", 44.0), ("zs", -18.5), ("x", 33.3), ("z", -16.0), ("width", 5.5)], 33.3, -18.5),
    ("face-groove", &[("xs", 30.0), ("x", 22.0), ("z", -4.25)], 22.0, -4.25),
    ("thread", &[("crest", 23.9), ("root", 22.1), ("z", -17.5)], 22.1, -17.5),
    ("pass", &[("xs", 28.0), ("x", 23.2), ("z", -17.5)], 23.2, -17.5),
    ("drill", &[("z", -22.25)], 0.0, -22.25),
    ("cross", &[("xs", 44.0), ("zs", -12.5), ("x", 21.0)], 21.0, -12.5),
    ("move", &[("x", 21.0), ("z", -12.5)], 21.0, -12.5),
];

#[test]
fn the_cycles_of_a_lathe_reach_the_typed_sizes_in_any_units() {
    let modes =
        [(Dialect::Iso, "G8"), (Dialect::Iso, "G20"), (Dialect::Iso, "G20 G8 G94"), (Dialect::Fanuc, "G20 G98")];
    for (dialect, codes) in LATHES.map(|dialect| (dialect, "")).into_iter().chain(modes) {
        let begun = Desk::with("lathe", dialect, &format!("{}{codes}\n", Desk::begun("lathe", dialect).text()));
        for form in begun.forms().into_iter().filter(|form| form.name != "rapid") {
            let Some((_, figures, x, z)) = TURNED.iter().find(|(sketch, ..)| *sketch == form.sketch()) else {
                continue;
            };
            let mut desk = begun.clone();
            desk.prepare(form.name);
            let [[least_x, _], _, [least_z, _]] = extents(&desk.add(form.name, figures), Kind::Lathe);
            // Fanuc counts the depth of a thread in steps of 0.0025 mm, which do not bear on its root.
            assert!(
                (least_x - x).abs() < 0.0015 && (least_z - z).abs() < 0.0015,
                "{least_x} {least_z}\n{}",
                desk.text()
            );
            let (again, text) = (desk.reopen(desk.line, &[]), desk.text().to_owned());
            for (key, typed) in figures.iter().filter(|(key, _)| value(&again, 0, key).is_some()) {
                assert!((value(&again, 0, key).unwrap() - typed).abs() < 0.003, "{key} in\n{text}");
            }
            desk.write(&again);
            assert_eq!(desk.text(), text);
        }
    }
}

#[test]
fn the_holes_of_a_mill_are_where_they_were_asked_for() {
    for dialect in MILLS {
        let begun = Desk::begun("mill", dialect);
        for form in begun.forms().into_iter().filter(|form| form.sketch() == "hole" && !form.name.starts_with("hole")) {
            let mut desk = begun.clone();
            desk.prepare(form.name);
            let [x, y, [bottom, _]] =
                extents(&desk.add(form.name, &[("x", 12.5), ("y", -7.0), ("z", -8.25)]), Kind::Mill);
            assert_eq!((x, y, bottom), ([12.5; 2], [-7.0; 2], -8.25), "{}", desk.text());
        }
        let holes = |name, figures| {
            let trial = begun.clone().add(name, figures);
            cuts(&trial).map(|cut| format!("{:.3} {:.3}", cut.to.0[0], cut.to.0[1])).collect::<Vec<_>>().join(", ")
        };
        let circle = [("x", 50.0), ("y", 30.0), ("diameter", 40.0), ("holes", 3.0), ("angle", 90.0), ("span", -90.0)];
        assert_eq!(holes("hole-circle", &circle[..5]), "50.000 50.000, 32.679 20.000, 67.321 20.000");
        assert_eq!(holes("hole-circle", &circle), "50.000 50.000, 64.142 44.142, 70.000 30.000");
        let grid = [("x", 10.0), ("y", 5.0), ("columns", 2.0), ("rows", 2.0), ("dx", 20.0), ("dy", -12.0)];
        assert_eq!(holes("hole-grid", &grid), "10.000 5.000, 30.000 5.000, 30.000 -7.000, 10.000 -7.000");
    }
}

#[test]
fn a_cutter_clears_all_of_a_pocket_or_a_face_and_nothing_beside_a_pocket() {
    let common = [("x", 50.0), ("y", 30.0), ("z", -4.0), ("cutter", 8.0), ("overlap", 80.0)];
    let rounded_box = |[x, y]: [f64; 2], [long, wide, radius]: [f64; 3]| {
        let (along, across) = ((x - 50.0).abs() - long / 2.0 + radius, (y - 30.0).abs() - wide / 2.0 + radius);
        along.max(0.0).hypot(across.max(0.0)) + along.max(across).min(0.0) - radius
    };
    let shapes = [
        [47.0, 31.0, 4.0],
        [22.0, 50.0, 9.0],
        [30.0, 8.0, 4.0],
        [40.0, 40.0, 4.0],
        [35.0, 35.0, 17.5],
        [8.0, 8.0, 4.0],
    ];
    for (dialect, shape @ [long, wide, radius]) in MILLS.into_iter().flat_map(|it| shapes.map(|shape| (it, shape))) {
        let name = if long == 2.0 * radius { "round-pocket" } else { "pocket" };
        let sizes = [("length", long), ("width", wide), ("fillet", radius), ("diameter", long)];
        let trial = Desk::begun("mill", dialect).add(name, &[&common[..], &sizes].concat());
        let floor: Vec<_> = cuts(&trial).filter(|cut| cut.to.0[2] < -3.9999).map(|it| (it.from.0, it.to.0)).collect();
        assert!(floor.iter().all(|(_, to)| rounded_box([to[0], to[1]], shape) < -3.998), "{shape:?}");
        let points = (0..=120).flat_map(|x| (0..=120).map(move |y| [20.0 + f64::from(x) / 2.0, f64::from(y) / 2.0]));
        for [x, y] in points.filter(|point| rounded_box(*point, shape) <= 0.0) {
            let distance = |(from, to): &([f64; 4], [f64; 4])| {
                let (dx, dy) = (to[0] - from[0], to[1] - from[1]);
                let share =
                    (((x - from[0]) * dx + (y - from[1]) * dy) / (dx * dx + dy * dy).max(1e-12)).clamp(0.0, 1.0);
                (from[0] + dx * share - x).hypot(from[1] + dy * share - y)
            };
            // The strokes are chords of the arcs.
            assert!(floor.iter().any(|cut| distance(cut) < 4.04), "{x} {y} of {shape:?}");
        }
    }
    let face =
        Desk::begun("mill", Dialect::Iso).add("facing", &[&common[..], &[("length", 40.0), ("width", 20.0)]].concat());
    assert_eq!(extents(&face, Kind::Mill), [[45.0, 95.0], [30.0, 50.0], [-4.0, 1.0]]);
}

#[test]
fn the_tables_give_the_diameters_of_the_standards() {
    // The name, and the major and minor diameters as the standards print them.
    let known = [
        (Series::Coarse, false, "M20", 20.0, 16.933),
        (Series::Coarse, true, "M20", 20.0, 17.294),
        (Series::Fine, false, "M24×1.5", 24.0, 22.160),
        (Series::Unc, true, "1/2-13", 12.7, 10.585),
        (Series::Unf, true, "3/4-16", 19.05, 17.331),
        (Series::Pipe, false, "G 1/2", 20.955, 18.631),
        (Series::Pipe, true, "G 1", 33.249, 30.291),
    ];
    for (dialect, (series, is_inside, name, major, minor)) in
        LATHES.into_iter().flat_map(|it| known.map(|row| (it, row)))
    {
        let mut desk = Desk::begun("lathe", dialect);
        let mut sheet = desk.sheet("thread", &[]);
        sheet.take_thread(series.threads(is_inside).iter().find(|thread| thread.name == name).unwrap());
        let (crest, root) = if is_inside { (minor, major) } else { (major, minor) };
        let tolerance = if dialect == Dialect::Nc31 { 0.015 } else { 0.0021 };
        let reached = extents(&desk.write(&sheet), Kind::Lathe)[0][usize::from(is_inside)];
        let again = desk.reopen(desk.line, &[]);
        assert_eq!(again.is_inside(), is_inside);
        assert!(
            (reached - root).abs() < tolerance && (value(&again, 0, "crest").unwrap() - crest).abs() < tolerance,
            "{}",
            desk.text()
        );
    }
}

#[test]
fn a_tapered_pipe_thread_has_its_size_in_the_gauge_plane() {
    for (dialect, is_inside) in
        LATHES.into_iter().filter(|it| *it != Dialect::Iso).flat_map(|it| [(it, false), (it, true)])
    {
        let mut desk = Desk::begun("lathe", dialect);
        let mut sheet = desk.sheet(if desk.has("taper-thread") { "taper-thread" } else { "thread" }, &[]);
        sheet.take_thread(&Series::Tapered.threads(is_inside)[4]);
        sheet.set(0, "z", Some(-15.0));
        let trial = desk.write(&sheet);
        let last = cuts(&trial).last().unwrap();
        let (plane, root) = if is_inside { (0.0, 20.955) } else { (-8.2, 18.631) };
        let slope = 2.0 * (last.to.0[0] - last.from.0[0]) / (last.to.0[2] - last.from.0[2]);
        let diameter = 2.0 * last.from.0[0] + slope * (plane - last.from.0[2]);
        assert!((diameter - root).abs() < 0.012 && (slope.abs() - 0.0625).abs() < 0.001, "{diameter}\n{}", desk.text());
    }
}

#[test]
fn the_speed_follows_from_the_cutting_speed_and_chooses_its_range() {
    let desk = Desk::with("lathe", Dialect::R22, "");
    let of = |figures, keys: [&str; 2]| keys.map(|key| value(&desk.sheet("tool", figures), 0, key).unwrap());
    assert_eq!(of(&[("speed", 120.0), ("diameter", 50.0)], ["rpm", "gear"]), [764.0, 2.0]);
    assert_eq!(of(&[("speed", 200.0), ("diameter", 10.0)], ["rpm", "gear"]), [2240.0, 3.0]);
    assert_eq!(of(&[("speed", 200.0), ("rpm", 100.0), ("diameter", 100.0)], ["speed", "gear"]), [31.4, 1.0]);
}

#[test]
fn an_impossible_value_is_told_at_its_field() {
    let (lathe, mill) = (Desk::begun("lathe", Dialect::R22), Desk::begun("mill", Dialect::Iso));
    let cases: [(&Desk, &str, Figures, &str, &str); 13] = [
        (&lathe, "thread", &[("root", 21.0)], "root", "form-root-on-wrong-side"),
        (&lathe, "thread", &[("pitch", 0.0)], "pitch", "form-out-of-range"),
        (&lathe, "thread", &[("first", 2.0)], "first", "form-must-be-below"),
        (&lathe, "thread", &[("taper", -1.0)], "taper", "value-out-of-range"),
        (&lathe, "groove", &[("width", 2.0)], "width", "form-narrower-than-tool"),
        (&lathe, "turn-pass", &[("z", -900.0)], "z", "beyond-travel"),
        (&lathe, "finish", &[], "from", "form-no-roughing"),
        (&lathe, "tool", &[("tool", 9.0)], "tool", "form-out-of-range"),
        (&lathe, "tool", &[("gear", 1.0), ("rpm", 900.0)], "rpm", "form-out-of-range"),
        (&mill, "drill", &[("z", 5.0)], "z", "form-must-be-below"),
        (&mill, "hole-circle", &[("holes", 2.5)], "holes", "form-not-whole"),
        (&mill, "pocket", &[("width", 5.0)], "width", "form-narrower-than-tool"),
        (&mill, "pocket", &[("depth", 0.01)], "depth", "form-too-many-frames"),
    ];
    for (desk, name, figures, key, code) in cases {
        assert_eq!(fault(&desk.sheet(name, figures)), (0, Some(key), code), "{name} {figures:?}");
    }
}

#[test]
fn a_diameter_beyond_the_axis_is_refused_at_its_field() {
    let desk = Desk::begun("lathe", Dialect::Fanuc);
    assert_eq!(fault(&desk.sheet("turn-pass", &[("x", -10.0)])), (0, Some("x"), "form-must-be-above"));
    assert!(super::try_out(&desk.sheet("face-pass", &[("x", -1.6)])).outcome.is_ok());
}

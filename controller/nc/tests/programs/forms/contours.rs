//! Contours with missing points, by themselves and in the roughing cycles.

use pult_model::{Dialect, Kind};

use super::{Desk, Figures, LATHES, MILLS, cuts, extents, fault, value, with_contour};

const SHAFT: &[Figures] = &[
    &[("x", 20.0), ("chamfer", 1.5)],
    &[("z", -20.0), ("fillet", 2.0)],
    &[("x", 28.0)],
    &[("x", 34.0), ("angle", 30.0)],
    &[("z", -40.0)],
    &[("shape", 2.0), ("x", 42.0), ("radius", 4.0)],
];

/// Its points as diameter and Z.
const POINTS: [[f64; 2]; 8] = [
    [17.0, 0.0],
    [20.0, -1.5],
    [20.0, -18.0],
    [24.0, -20.0],
    [28.0, -20.0],
    [34.0, -25.196],
    [34.0, -40.0],
    [42.0, -44.0],
];

fn assert_passes(trial: &pult_nc::forms::Trial, points: &[[f64; 2]], tolerance: f64, text: &str) {
    for [x, z] in points {
        let is_there = cuts(trial).any(|cut| (2.0 * cut.to.0[0] - x).hypot(cut.to.0[2] - z) < tolerance);
        assert!(is_there, "X{x} Z{z} in\n{text}");
    }
}

#[test]
fn a_shaft_is_roughed_and_finished_through_its_worked_out_points() {
    for dialect in LATHES {
        let (mut desk, start) = (Desk::begun("lathe", dialect), [("xs", 44.0), ("cx", 10.0)]);
        let plain = desk.clone().write(&with_contour(desk.sheet("contour", &start), SHAFT));
        assert_passes(&plain, &POINTS, 0.005, desk.text());
        for name in ["rough", "forging"].into_iter().filter(|name| desk.has(name)).collect::<Vec<_>>() {
            let rough = desk.write(&with_contour(desk.sheet(name, &start), SHAFT));
            assert!(extents(&rough, Kind::Lathe)[2][0] > -44.3, "{}", desk.text());
            let again = desk.reopen(desk.line, &[]);
            let read =
                [(1, "chamfer"), (2, "fillet"), (2, "z"), (4, "z"), (6, "radius")].map(|it| value(&again, it.0, it.1));
            assert_eq!(
                (again.element_count(), read),
                (6, [1.5, 2.0, -20.0, -25.196, 4.0].map(Some)),
                "{}",
                desk.text()
            );
            let finish = desk.add("finish", &[]);
            assert_passes(&finish, &POINTS, 0.001, desk.text());
        }
        desk.add("end", &[]);
        assert_eq!(desk.problems(), [""; 0], "{}", desk.text());
    }
}

#[test]
fn an_element_added_later_is_finished_too_and_the_other_words_stay() {
    for dialect in LATHES.into_iter().filter(|dialect| *dialect != Dialect::Nc31) {
        let mut desk = Desk::begun("lathe", dialect);
        desk.write(&with_contour(desk.sheet("rough", &[("xs", 44.0), ("cx", 10.0)]), &SHAFT[..3]));
        desk.add("finish", &[]);
        desk.add("end", &[]);
        let mut desk = Desk::with("lathe", dialect, &desk.text().replacen("Z-18", "(seat) Z-18", 1));
        desk.write(&with_contour(desk.reopen(desk.line_with("(seat)"), &[]), &SHAFT[3..]));
        assert!(desk.problems().is_empty() && desk.text().contains("(seat)"), "{}", desk.text());
        let finish = desk.reopen(desk.line_with(if dialect == Dialect::R22 { "L10" } else { "G70" }), &[]);
        assert_passes(&desk.clone().write(&finish), &POINTS, 0.001, desk.text());
    }
}

#[test]
fn a_bore_keeps_its_allowance_inside_and_is_left_along_its_axis() {
    for dialect in LATHES.into_iter().filter(|dialect| *dialect != Dialect::Nc31) {
        let mut desk = Desk::begun("lathe", dialect);
        let sheet = desk.sheet("rough", &[("xs", 18.0), ("cx", 30.0), ("allowance", 1.0)]);
        let trial = desk.write(&with_contour(sheet, &[&[("z", -15.0)], &[("x", 18.0)]]));
        assert_eq!(extents(&trial, Kind::Lathe)[0][1], 29.0, "{}", desk.text());
        assert_eq!(value(&desk.reopen(desk.line, &[]), 0, "allowance"), Some(1.0));
        for trial in [trial, desk.add("finish", &[])] {
            let last = trial.strokes.iter().rfind(|stroke| stroke.trace == pult_nc::forms::Trace::Rapid).unwrap();
            assert!(last.to.0[2] > 1.9 && last.from.0[0] < 9.1, "{last:?}\n{}", desk.text());
        }
    }
}

#[test]
fn two_angles_meet_and_an_arc_goes_on_from_its_line() {
    let desk = Desk::begun("mill", Dialect::Iso);
    let elements: &[Figures] = &[
        &[("angle", 45.0)],
        &[("x", 40.0), ("y", 10.0), ("angle", -45.0)],
        &[("shape", 2.0), ("x", 60.0), ("y", 10.0)],
    ];
    let sheet = with_contour(desk.sheet("contour", &[("cx", 0.0), ("cy", 0.0), ("offset", 0.0)]), elements);
    assert_eq!([value(&sheet, 1, "x"), value(&sheet, 1, "y")], [Some(25.0); 2]);
    // The arc leaves at -45° about X50 Y20, and so dips to 20 less the root of 200.
    let lowest =
        cuts(&desk.clone().write(&sheet)).filter(|cut| cut.to.0[0] > 40.0).map(|cut| cut.to.0[1]).fold(99.0, f64::min);
    assert!((lowest - 5.858).abs() < 0.04, "{lowest}");
}

#[test]
fn a_cutter_goes_round_a_closed_contour_on_either_side() {
    let square: &[Figures] =
        &[&[("y", 40.0)], &[("x", 60.0), ("fillet", 5.0)], &[("y", 10.0)], &[("x", 10.0), ("chamfer", 4.0)]];
    for dialect in MILLS {
        let mut desk = Desk::begun("mill", dialect);
        for (offset, x, y) in [(1.0, [7.0, 63.0], [7.0, 43.0]), (2.0, [13.0, 57.0], [13.0, 37.0])] {
            let trial = desk.write(&with_contour(desk.sheet("contour", &[("offset", offset)]), square));
            assert_eq!(extents(&trial, Kind::Mill), [x, y, [-3.0, 1.0]]);
            assert_eq!(value(&desk.reopen(desk.line, &[]), 4, "chamfer"), Some(4.0));
        }
        let too_large = with_contour(desk.sheet("contour", &[("offset", 2.0), ("cutter", 12.0)]), square);
        assert_eq!(fault(&too_large).2, "form-cutter-does-not-fit");
    }
}

#[test]
fn an_element_that_cannot_be_is_told_on_its_page() {
    let cases: [(&[Figures], _, _, _); 6] = [
        (&[&[("z", -5.0)], &[("x", 30.0), ("angle", -30.0)]], 2, "angle", "form-never-gets-there"),
        (&[&[("x", 30.0), ("z", -5.0), ("angle", 30.0)]], 1, "angle", "form-too-many-sizes"),
        (&[&[("angle", 30.0)], &[("x", 30.0)]], 1, "angle", "form-needs-next-line"),
        (&[&[("shape", 1.0), ("x", 40.0), ("z", -10.0), ("radius", 3.0)]], 1, "radius", "form-radius-too-small"),
        (&[&[("z", -5.0), ("fillet", 9.0)], &[("x", 40.0)]], 1, "fillet", "corner-too-large"),
        (&[&[("z", -5.0), ("chamfer", 1.0)]], 1, "chamfer", "form-corner-needs-next"),
    ];
    let desk = Desk::begun("lathe", Dialect::R22);
    for (elements, page, key, code) in cases {
        assert_eq!(fault(&with_contour(desk.sheet("rough", &[("cx", 20.0)]), elements)), (page, Some(key), code));
    }
}

#[test]
fn a_contour_that_outgrows_the_retreat_of_its_finishing_cycle_is_pointed_out_at_both() {
    for dialect in LATHES.into_iter().filter(|dialect| *dialect != Dialect::Nc31) {
        let mut desk = Desk::begun("lathe", dialect);
        desk.add("rough", &[]);
        let roughing = desk.line;
        desk.add("finish", &[]);
        let mut larger = desk.reopen(roughing, &[("xs", 62.0)]);
        larger.set(2, "x", Some(60.0));
        assert_eq!(desk.write(&larger).warning.unwrap().code, "form-finishing-stays");
        let mut finish = desk.reopen(desk.job.source.line_count(), &[]);
        let (_, key, code) = fault(&finish);
        assert_eq!(code, "form-way-back-barred");
        finish.set(0, key.unwrap(), None);
        desk.write(&finish);
    }
}

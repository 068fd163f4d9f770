mod roughing;

use super::*;
use crate::flat::{Bend, Point, Segment};

/// As a drawing gives it: a diameter, then Z.
fn at(diameter: f64, z: f64) -> Point {
    Point::new(z, diameter / 2.0)
}

/// Each move as its kind, diameter and Z.
fn told(strokes: &[Stroke]) -> String {
    let round = |value: f64| (value * 1000.0).round() / 1000.0 + 0.0;
    let tell = |stroke: &Stroke| {
        let (kind, to) = match *stroke {
            Stroke::Rapid(to) => ("rapid", to),
            Stroke::Feed(to) => ("feed", to),
            Stroke::Arc(to, _) => ("arc", to),
            Stroke::Thread(to, _) => ("thread", to),
            Stroke::Dwell(seconds) => return Some(format!("dwell {seconds}")),
            Stroke::Pass | Stroke::RoughPass => return None,
        };
        Some(format!("{kind} {} {}", round(2.0 * to.v), round(to.u)))
    };
    strokes.iter().filter_map(tell).collect::<Vec<_>>().join(", ")
}

fn thread(depths: Depths) -> Threading {
    Threading {
        start: at(24.0, 4.0),
        root_from: at(18.0, 4.0),
        root_to: at(18.0, -20.0),
        height: 1.0,
        outside: true,
        lead: 1.5,
        depths,
        spring: 0,
        flank: Flank::Radial,
        shifts_end: false,
        run_in: None,
        run_out: None,
        clear: Clear::Level(12.0),
    }
}

#[test]
fn each_rule_gives_its_depths() {
    for (depths, wanted) in [
        (Depths::Single, vec![1000]),
        (Depths::Even { step: 0.4 }, vec![400, 800, 1000]),
        (Depths::Degressive { first: 0.25, degression: 1.0 }, vec![250, 500, 750, 1000]),
        (Depths::Degressive { first: 0.5, degression: 2.0 }, vec![500, 707, 866, 1000]),
        (Depths::Root { first: 0.4, least: 0.15, finish: 0.05 }, vec![400, 566, 716, 866, 950, 1000]),
        (Depths::EqualArea { first: 0.55 }, vec![550, 778, 900, 1000]),
        (Depths::EqualArea { first: 1.0 }, vec![1000]),
    ] {
        let microns = thread(depths).strokes().unwrap().into_iter().filter_map(|stroke| match stroke {
            Stroke::Thread(to, _) => Some(((10.0 - to.v) * 1000.0).round() as i32),
            _ => None,
        });
        assert_eq!(microns.collect::<Vec<_>>(), wanted, "{depths:?}");
    }
}

#[test]
fn a_pass_with_both_tapers_moves_whole_along_the_flank() {
    let taper = Some(Taper { length: 2.0, rise: Rise::By(1.0) });
    let plan = Threading {
        flank: Flank::Behind(0.5),
        shifts_end: true,
        run_in: taper,
        run_out: taper,
        clear: Clear::AboveCut(3.0),
        ..thread(Depths::Even { step: 0.6 })
    };
    let first =
        "rapid 24.8 4.2, rapid 20.8 4.2, thread 18.8 2.2, thread 18.8 -17.8, thread 20.8 -19.8, rapid 24.8 -19.8";
    assert!(told(&plan.strokes().unwrap()).starts_with(first));
}

#[test]
fn a_thread_that_cannot_be_cut_is_refused() {
    let plain = thread(Depths::Even { step: 0.5 });
    for (plan, code) in [
        (Threading { clear: Clear::Level(9.2), ..plain }, "thread-not-cleared"),
        (Threading { run_out: Some(Taper { length: 30.0, rise: Rise::ToCrest }), ..plain }, "thread-too-short"),
        (Threading { height: 0.0, ..plain }, "thread-no-depth"),
        (Threading { spring: u32::MAX, ..plain }, "too-many-moves"),
        (thread(Depths::Degressive { first: 0.1, degression: 1e9 }), "too-many-moves"),
        (thread(Depths::Even { step: 0.0 }), "cycle-step-not-positive"),
    ] {
        assert_eq!(plan.strokes().unwrap_err().code, code);
    }
}

#[test]
fn a_groove_is_pecked_and_relieved_except_where_there_is_no_room() {
    let plan = Pecking {
        along: Along::X,
        start: at(40.0, -10.0),
        end: at(34.0, -12.0),
        peck: Some(2.0),
        back: Back::By(0.5),
        step: Some(3.0),
        relief: 0.2,
        dwell: 0.0,
    };
    assert_eq!(
        told(&plan.strokes().unwrap()),
        "feed 36 -10, rapid 37 -10, feed 34 -10, rapid 40 -10, \
         rapid 40 -12, feed 36 -12, rapid 37 -12, feed 34 -12, feed 34 -11.8, rapid 40 -11.8, rapid 40 -12"
    );
}

#[test]
fn corners_are_cut_between_lines_and_arcs() {
    let point = Point::new;
    let (along, up) =
        (Segment::line(point(-10.0, 0.0), point(0.0, 0.0)), Segment::line(point(0.0, 0.0), point(0.0, 4.0)));
    let [_, chamfer, _] = corner(along, up, Corner::Chamfer(2.0)).unwrap();
    assert_eq!(chamfer, Segment::line(point(-2.0, 0.0), point(0.0, 2.0)));
    let [_, fillet, rest] = corner(along, up, Corner::Fillet(4.0)).unwrap();
    assert_eq!(fillet.bend, Some(Bend { centre: point(-4.0, 4.0), ccw: true }));
    assert!(rest.is_point());
    assert_eq!(corner(along, up, Corner::Fillet(4.1)).unwrap_err().code, "corner-too-large");

    let dome = Segment { to: point(12.0, 12.0), bend: Some(Bend { centre: point(12.0, 0.0), ccw: false }), ..up };
    let [_, fillet, _] = corner(along, dome, Corner::Fillet(3.0)).unwrap();
    assert!(fillet.bend.unwrap().centre.touches(point(12.0 - 216f64.sqrt(), 3.0)));

    let straight_on = Segment::line(point(0.0, 0.0), point(5.0, 0.0));
    assert_eq!(corner(along, straight_on, Corner::Chamfer(1.0)).unwrap_err().code, "corner-missing");
}

#[test]
fn a_square_corner_turns_the_way_of_its_sign() {
    let [line, fillet] = square_corner(at(40.0, -50.0), at(40.0, -100.0), Point::new(0.0, 3.0), true).unwrap();
    assert_eq!((line.to, fillet.to), (at(40.0, -97.0), at(46.0, -100.0)));
    assert_eq!(fillet.bend, Some(Bend { centre: at(46.0, -97.0), ccw: false }));
}

//! CAM's short moves, joined on their way to the board.

use pult_model::Axis::{X, Y, Z};
use pult_model::Vector;
use pult_model::bus::Request;
use pult_model::profile::Firmware;

use crate::rig::{FIRMWARES, Rig};

/// A wave in each plane, a wave in none, a circle, and a zigzag that goes back on itself.
fn points() -> Vec<Vector> {
    let mut points = vec![Vector::ZERO];
    let shapes: [fn(f64) -> [f64; 3]; 6] = [
        |at| [at, (at / 3.0).sin(), 0.0],
        |at| [-at, 0.0, (at / 2.0).sin()],
        |at| [0.0, at, (at / 4.0).sin()],
        |at| [at * 0.7, at * 0.7, (at / 3.0).sin()],
        |at| [4.0 * (at / 4.0).sin(), 4.0 * (at / 4.0).cos() - 4.0, 0.0],
        |at| [(at % 2.0 - 1.0).abs() - 1.0, 0.0, -at / 500.0],
    ];
    for shape in shapes {
        let from = points[points.len() - 1];
        let placed = (1..=300).map(|it| shape(f64::from(it) / 10.0)).map(|[x, y, z]| from + Vector::xyz(x, y, z));
        points.extend(placed.map(|point| Vector::from_fn(|axis| (point[axis] * 1000.0).round() / 1000.0)));
    }
    points
}

fn program() -> String {
    let line = |point: &Vector| format!("X{:.3} Y{:.3} Z{:.3}\n", point[X], point[Y], point[Z]);
    format!("S1000 M3 G1 F1500\n{}M2", points()[1..].iter().map(line).collect::<String>())
}

fn distance(point: Vector, path: &[Vector]) -> f64 {
    let from_side = |side: &[Vector]| {
        let way = side[1] - side[0];
        (point - side[0] - way * ((point - side[0]).dot(way) / way.dot(way).max(1e-12)).clamp(0.0, 1.0)).length()
    };
    path.windows(2).map(from_side).fold(f64::MAX, f64::min)
}

#[test]
fn joined_cuts_keep_to_the_program_and_the_listing_to_the_frame() {
    let wanted = points();
    for firmware in FIRMWARES {
        let mut rig = Rig::with_program(firmware, &program());
        rig.press(Request::Start);
        rig.until(|state| state.progress.line > Some(1));
        while !rig.state().progress.done {
            let state = rig.state();
            let (at, line) = (state.offsets.to_part(state.position.unwrap()).0, state.progress.line.unwrap() as usize);
            assert!(line > 1500 || distance(at, &wanted[line - 2..line]) < 0.02, "line {line} at {at:?}");
            rig.sleep(0.05);
        }
        rig.assert_done();
        let made: Vec<_> = [Vector::ZERO].into_iter().chain(rig.path().iter().map(|it| it.point.0)).collect();
        assert!(made.len() < wanted.len() / 2, "{}", made.len());
        for (one, other) in [(&made, &wanted), (&wanted, &made)] {
            let worst = one.iter().map(|point| distance(*point, other)).fold(0.0, f64::max);
            assert!(worst < 0.005, "{firmware:?}: {worst}");
        }
        assert!((made[made.len() - 1] - wanted[wanted.len() - 1]).length() < 1e-6);
    }
}

#[test]
fn a_reset_among_joined_cuts_leaves_none_to_be_made_later() {
    let mut rig = Rig::with_program(Firmware::Grbl, &program());
    rig.press(Request::Start);
    rig.until(|state| state.progress.line > Some(400));
    rig.press(Request::Reset);
    rig.until_idle();
    rig.assert_stands_still();
    rig.input("G0 X1 Y2 Z3");
    assert_eq!([X, Y, Z].map(|axis| (rig.at(axis) * 1000.0).round()), [1000.0, 2000.0, 3000.0]);
}

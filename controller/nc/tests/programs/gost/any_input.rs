//! No input panics or hangs, and G82 never cuts into the part.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use pult_model::{Axis, Rate};
use pult_nc::Source;

use super::*;
use crate::any_input::assert_well_formed;

const NUMBERS: &[&str] = &[
    "0",
    "1",
    "2",
    "3",
    "-1",
    "5",
    "-5",
    "10",
    "20",
    "45",
    "90",
    "135",
    "180",
    "-30",
    ".001",
    "-.0000000001",
    "9999.999",
    "999999999.9",
    "R1",
    "=R1/3",
    "#1",
];
const CODES: &str = "G0 G1 G1 G1 G2 G3 G4 G9 G10 G11 G12 G13 G110 G18 G19 G20 G25 G28 G33K2 G37P1 G38 G40 G41D1 G42 G43H2 \
                     G53 G59 G60 G63 G65 G70P1Q3 G71P2Q4D2 G72P1Q3D1 G73P1Q2D3 G75K2 G76K2H1D.5 G80 G81 G82 G82D3 G83K2 \
                     G84 G84K1H1D1 G86H2 G87H1 G90 G91 G92 G93F9 G95F1 G96S90 G98 T0202M6 M0 M5 M17 M59 L05 L0502 \
                     G65P1 G20P1Q2 R1=2 #1=R1";
const SHAPES: &str = "X Z Z XZ XZ UW XY A XA ZA XZAA XZAB XZBA XB ZB XU YU XZR ZR XK ZI XZIK XYIJ AB UA ZRQ XZRL XZH R";

fn frames() -> impl Strategy<Value = String> {
    let list = |text: &'static str| select(text.split_whitespace().collect::<Vec<_>>());
    let words = (list(SHAPES), prop::array::uniform4(select(NUMBERS))).prop_map(|(letters, numbers)| {
        letters.chars().zip(numbers).map(|(letter, number)| format!(" {letter}{number}")).collect::<String>()
    });
    let frame = (prop::option::of(list(CODES)), prop::option::weighted(0.9, words));
    prop::collection::vec(frame, 0..8).prop_map(|frames| {
        let numbered = frames.iter().enumerate().map(|(number, (code, words))| {
            format!("N{number} {}{}\n", code.unwrap_or_default(), words.as_deref().unwrap_or_default())
        });
        format!("G1 F100 S900 M3 R1=4 #1=2\n{}M02\nL05\nG91 X1\nM17\nO1\nZ#26 M99", numbered.collect::<String>())
    })
}

fn assert_well_formed_anywhere(source: &Source) {
    assert_well_formed(source, Dialect::Gost, "lathe");
    assert_well_formed(source, Dialect::Gost, "mill");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(20999),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_bytes(bytes in prop::collection::vec(any::<u8>(), 0..200)) {
        assert_well_formed_anywhere(&Source::from_bytes(bytes));
    }

    #[test]
    fn any_characters(text in r"([GMNXZRLTABOЗ0-9 0-9.+()%/:;#=*\[\]\n\n-]|LF|ПС|%TO|WHILE|DO|END|SIN|M17|L05|R1){0,50}") {
        assert_well_formed_anywhere(&Source::from_text(&text));
    }

    #[test]
    fn any_frames(text in frames()) {
        assert_well_formed_anywhere(&Source::from_text(&text));
    }

    #[test]
    fn any_format(format in "[XYN±+DS%0-9 .]{0,12}", number in r"-?[0-9]{0,9}\.?[0-9]{0,4}") {
        if let Ok(profile) = profile("mill", &format!("format = \"M2 {format}\"")) {
            let setup = Setup { profile: Arc::new(profile), ..support::machine("mill") };
            let items: Vec<_> = support::interpreter(&setup, &format!("X{number}\nM02")).collect();
            prop_assert!(items.len() > 1);
        }
    }

    #[test]
    fn a_step_is_never_undercut(
        stock in 1..40u8, length in 1..40u8, rise in 1..40u8, run in 0..20u8, depth in 1..30u8, allowance in 0..30u8,
        outward in select(&[1.0, -1.0][..]),
    ) {
        let [stock, length, rise, run, depth, allowance] = [stock, length, rise, run, depth, allowance].map(|n| f64::from(n) / 4.0);
        let diameter = |height: f64| 60.0 + 2.0 * height * outward;
        let (start, top, end) = (diameter(stock), diameter(rise), -length - run);
        let setup = lathe();
        let frames = format!("X{start} Z0 | G82 X60 Z-{length} R{top} L{end} D{depth} H{allowance}");
        let moves = support::moves(&setup, &program(&frames));
        let zero = setup.profile.virtual_machine.part_zero;
        let mut cut_to = stock;
        for travel in &moves[1..] {
            for share in 0..=8 {
                let point = travel.from.0 + (travel.to - travel.from) * (f64::from(share) / 8.0) - zero;
                let (height, past) = ((point[Axis::X] - 30.0) * outward, -length - point[Axis::Z]);
                prop_assert!(height > -1e-6 && past < run + 1e-6 && height * run > past * rise - 1e-6, "{travel:?}");
            }
            let level = (travel.from[Axis::X] - zero[Axis::X] - 30.0) * outward;
            if travel.rate != Rate::Rapid && level > 1e-6 && travel.from[Axis::Z] != travel.to[Axis::Z] {
                prop_assert!(cut_to - level < depth + 1e-6, "{travel:?}");
                cut_to = level;
            }
        }
        prop_assert!((moves[moves.len() - 1].to - moves[0].to).length() < 1e-9);
    }
}

//! No order of actions, no figure and no stored text makes a panic, or a program that fails its check.

use proptest::prelude::*;
use pult_model::Axis;
use pult_nc::teach::Keep;

use super::parts::shaft;
use super::*;
use crate::write::LATHE_DIALECTS;

fn figure() -> impl Strategy<Value = f64> {
    let odd = prop::sample::select(vec![f64::NAN, f64::INFINITY, -1e300, 99_999.0, 1e-300, 0.0]);
    prop_oneof![12 => (-4..8).prop_map(|it| f64::from(it) * 2.5), 6 => -9.0..18.0, 1 => odd]
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(150))]

    #[test]
    fn any_actions(
        machine in 0..8_usize,
        actions in prop::collection::vec((0..16_u8, [figure(), figure(), figure()], 0..9_u32, "[GMXZFTN0-9 .*~ё(\n-]{0,12}"), 0..30),
    ) {
        let mut shop = Shop::new(if machine < 5 { "lathe" } else { "mill4" }, LATHE_DIALECTS[machine % 5]);
        for (action, [a, b, c], number, text) in actions {
            let (before, axis) = (shop.lesson.clone(), Axis::ALL[number as usize % 4]);
            shop.go(xyz(a, if machine < 5 { 0.0 } else { b }, c));
            let outcome = match action {
                0 | 1 => shop.with(Lesson::rapid),
                2 | 3 => shop.with(Lesson::feed),
                4 => shop.with(|lesson, moment| lesson.arc(xyz(b, 0.0, a), moment)),
                5 => shop.with(|lesson, moment| lesson.keep(&text, moment)),
                6 => shop.lesson.undo(),
                7 => shop.lesson.set_size(number as usize, axis, a, &shop.setup),
                8 => shop.lesson.repeat(axis, a, b, &shop.setup),
                9 => shop.with(Lesson::tool_change).map(|()| _ = shop.tool(number)),
                10 | 11 => shop.with(|lesson, moment| lesson.follow(moment, number < 3)).or(Ok(())),
                12 | 13 => shop.lesson.reduce(b.abs() / 20.0, &shop.setup),
                14 => {
                    Arc::make_mut(&mut shop.setup.tables).shifts[0].set(Axis::Z, f64::from(number) - 70.0);
                    shop.lesson.settle(Keep::Places, &shop.setup)
                }
                _ => {
                    shop.setup.spindle = turning(b * 100.0);
                    Ok(())
                }
            };
            prop_assert!(outcome.is_ok() || shop.lesson == before);
        }
        prop_assert_eq!(Lesson::from_toml(&shop.lesson.to_toml().unwrap()), Ok(shop.lesson.clone()));
        shop.setup.position = shop.home.position;
        if let Ok(text) = shop.lesson.finish(&shop.setup) {
            shop.home.tables = shop.setup.tables.clone();
 prop_assert!(check(&shop.home, &text).ok());
        }
    }
}

#[test]
fn a_damaged_file_is_refused_or_can_be_worked_with() {
    let mut shop = shaft(Dialect::Fanuc);
    shop.keep("G01 U2. F0.1").unwrap();
    shop.with(|lesson, moment| lesson.follow(moment, true)).unwrap();
    shop.go(xz(50.0, 3.0)).with(|lesson, moment| lesson.follow(moment, false)).unwrap();
    let text = shop.lesson.to_toml().unwrap();
    let lines: Vec<_> = text.lines().collect();
    let mut refused = 0;
    for (index, line) in lines.iter().enumerate().filter(|(index, _)| index % 3 == 0) {
        let Some((key, _)) = line.split_once(" = ") else { continue };
        let value = ["99999", "[]", "\"line\"", "[1e5, 0.0, -1e5, 0.0]", "false"][index % 5];
        let damaged = [&lines[..index], &[&format!("{key} = {value}")], &lines[index + 1..]].concat().join("\n");
        let Ok(mut lesson) = Lesson::from_toml(&damaged) else {
            refused += 1;
            continue;
        };
        _ = lesson.reduce(0.05, &shop.setup);
        if let Ok(text) = lesson.finish(&shop.home) {
            assert!(check(&shop.home, &text).ok());
        }
        while lesson.undo().is_ok() {}
    }
    assert!(refused > 0);
}

//! Teaching into a program that exists.

use super::parts::shaft;
use super::*;
use crate::write::{LATHE_DIALECTS, cuts};

#[test]
fn at_any_line_an_addition_is_refused_or_spoils_nothing() {
    for dialect in LATHE_DIALECTS {
        let host = shaft(dialect).finish();
        let mut taken = 0;
        for line in 0..=host.lines().count() as u32 + 1 {
            let mut shop = Shop::lathe(dialect);
            let Ok(lesson) = Lesson::adding(&host, line, dialect, &shop.setup) else { continue };
            (shop.lesson, shop.feed, shop.setup.spindle) = (lesson, Some(Rate::PerRevolution(0.11)), turning(300.0));
            let taught = shop.tool(3).go(xz(50.0, -44.0)).with(Lesson::rapid);
            let taught = taught.and_then(|()| shop.go(xz(41.0, -44.0)).with(Lesson::feed));
            if taught.and_then(|()| shop.lesson.finish(&shop.home)).is_err() {
                continue;
            }
            taken += 1;
            let text = shop.lesson.finish(&shop.home).unwrap();
            assert_eq!(check(&shop.home, &text).problems, [], "{text}");
            assert!(path(&shop.home, &text).contains("rapid 50 -44; feed 41 -44; rapid 115.8 -44"), "{text}");
            let mut new = cuts(&shop.home, &text).into_iter();
            for (points, rate) in cuts(&shop.home, &host) {
                let is_same = |(other, _): &(Vec<Vector>, Rate)| {
                    points.len() == other.len() && points.iter().zip(other).all(|(a, b)| (*a - *b).length() < 1e-6)
                };
                assert_eq!(new.find(is_same).map(|cut| cut.1), Some(rate), "{text}");
            }
        }
        assert!(taken >= 18, "{dialect:?} {taken}");
    }
}

#[test]
fn before_the_end_the_tool_only_goes_clear() {
    let mut shop = Shop::lathe(Dialect::Fanuc);
    let host = "T0101\r\nS500 M3 (как было)\r\nG0 X60. Z5.\r\nM30\r\n";
    shop.lesson = Lesson::adding(host, 3, Dialect::Fanuc, &shop.setup).unwrap();
    shop.rapid(30.0, 5.0).cut(30.0, -5.0);
    let added = "S800 M08\r\nX30.\r\nG01 Z-5. F0.2\r\nG00 X118.6\r\nZ18.7\r\nS500\r\nM09\r\nM30";
    assert_eq!(shop.finish(), host.replace("M30", added));
    assert_eq!(refusal(Lesson::adding("G50 X9. Z9.\nM30\n", 1, Dialect::Fanuc, &shop.setup)), "lesson-host-shifted");
}

//! No figures and no text make a form panic, and what is written passes the check.

use proptest::prelude::*;

use super::{Desk, try_out};

fn figure() -> impl Strategy<Value = f64> {
    let odd = [0.0, -0.0, 1e-9, 0.01, 1.0, 2.0, -1.0, 90.0, 360.0, 9999.0, -9999.0, 1e300, f64::INFINITY, f64::NAN];
    prop_oneof![3 => (-60..60).prop_map(f64::from), 2 => -60.0..60.0, 2 => prop::sample::select(odd.to_vec())]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_figures_are_refused_or_make_a_sound_program(
        (desk, form) in (0..8_usize, any::<prop::sample::Index>()),
        typed in prop::collection::vec((0..4_usize, any::<prop::sample::Index>(), figure()), 0..8),
    ) {
        let mut desk = Desk::all().nth(desk).unwrap();
        let name = form.get(&desk.forms()).name;
        desk.prepare(name);
        let mut sheet = desk.sheet(name, &[]);
        for (page, field, value) in typed {
            let page = if sheet.has_contour() { page.min(sheet.element_count() + 1) } else { 0 };
            if page > sheet.element_count() {
                sheet.add_element(page).unwrap();
            }
            if let entries @ [_, ..] = &sheet.entries(page)[..] {
                sheet.set(page, field.get(entries).field.key, Some(value));
            }
        }
        if try_out(&sheet).outcome.is_ok() && name != "end" {
            desk.write(&sheet);
            let text = desk.text().to_owned();
            desk.write(&desk.reopen(desk.line, &[]));
            prop_assert_eq!(desk.text(), &text);
            desk.add("end", &[]);
            prop_assert!(crate::support::check_as(&desk.job.setup, desk.job.dialect, desk.text()).ok(), "{}", text);
        }
    }

    #[test]
    fn any_damage_to_the_frames_leaves_them_readable_or_alone(
        (desk, form) in (0..8_usize, any::<prop::sample::Index>()),
        damage in prop::collection::vec((any::<prop::sample::Index>(), "[ \n*~/(;=.,0-9XZPQGNЖ-]{0,2}"), 1..4),
    ) {
        let mut desk = Desk::all().nth(desk).unwrap();
        let name = form.get(&desk.forms()).name;
        desk.prepare(name);
        let start = desk.text().len();
        desk.add(name, &[]);
        let mut text = desk.text().to_owned();
        for (place, with) in damage {
            let at = text.floor_char_boundary(start + place.index((text.len() - start).clamp(1, 200)));
            text.replace_range(at..text.ceil_char_boundary(at + 1), &with);
        }
        desk.job.source = pult_nc::Source::from_text(&text);
        for line in 0..desk.job.source.line_count().min(20) + 2 {
            let Some(mut sheet) = Desk { line, ..desk.clone() }.opening().reopened().cloned() else { continue };
            for entry in sheet.entries(0) {
                sheet.set(0, entry.field.key, entry.value.map(|value| value + 1.0).filter(|_| line % 2 == 0));
                try_out(&sheet);
            }
        }
    }
}

//! The rapids between forms, and the figures that one form takes from another.

use std::sync::Arc;

use pult_model::Axis;
use pult_model::tables::Shape;

use super::*;

impl Desk {
    /// Each point of the form's own path as `X Z`, with X as a readout shows it.
    fn way(&mut self, name: &str, figures: Figures) -> String {
        let trial = self.add(name, figures);
        self.points(&trial)
    }

    fn points(&self, trial: &Trial) -> String {
        let own = trial.strokes.iter().filter(|it| matches!(it.trace, Trace::Rapid | Trace::Cut));
        let figure = |it: &Stroke, axis| (self.kind().readout(axis, it.to[axis]) * 1e3).round() / 1e3 + 0.0;
        own.map(|it| format!("{} {}; ", figure(it, Axis::X), figure(it, Axis::Z))).collect()
    }

    fn with_shape(mut self, shape: Shape) -> Self {
        Arc::make_mut(&mut self.job.setup.tables).tools.get_mut(&1).unwrap().shape = shape;
        self
    }
}

#[test]
fn an_inside_thread_ends_in_front_of_its_bore() {
    for dialect in LATHES {
        let figures = [("side", -1.0), ("crest", 28.4), ("xs", 27.4), ("zs", 4.0)];
        let trial = Desk::begun("lathe", dialect).add("thread", &figures);
        let own: Vec<_> = trial.strokes.iter().filter(|it| matches!(it.trace, Trace::Rapid | Trace::Cut)).collect();
        assert!(own[own.len() - 1].to[Axis::Z] > 0.0, "{dialect:?}");
        assert!(dialect != Dialect::Gost || own.iter().all(|it| it.to[Axis::X] > 13.4));
    }
}

#[test]
fn an_approach_does_not_cut_the_corner_of_the_bar() {
    for dialect in [Dialect::R22, Dialect::Nc31, Dialect::Fanuc, Dialect::Gost] {
        let mut desk = Desk::begun("lathe", dialect);
        desk.add("rapid", &[("x", 0.0), ("z", 3.0)]);
        let way = desk.way("groove", &[]);
        assert!(way.starts_with("42 3; 42 -20; "), "{way}\n{}", desk.text());
        let way = desk.way("thread", &[]);
        assert!(way.starts_with("42 4; "), "{way}\n{}", desk.text());
    }
}

#[test]
fn a_tool_is_not_taken_out_through_the_wall_of_its_hole() {
    for dialect in LATHES {
        let mut desk = Desk::begun("lathe", dialect).with_shape(Shape::Boring);
        desk.write(&with_contour(desk.sheet("contour", &[("cx", 30.0)]), &[&[("z", -10.0)], &[("x", 20.0)]]));
        for form in ["tool", "end"] {
            assert_eq!(fault(&desk.sheet(form, &[])).2, "form-tool-in-hole", "{form} {dialect:?}");
        }
        let unknown = desk.clone().with_shape(Shape::Unknown).add("end", &[]);
        assert_eq!(unknown.warning.unwrap().code, "form-may-be-in-hole");
        desk.add("rapid", &[("z", 2.0)]);
        assert_eq!(desk.add("end", &[]).warning, None);
    }
}

#[test]
fn a_longer_tool_is_changed_further_from_the_work() {
    for machine in ["lathe", "mill"] {
        let mut desk = Desk::begun(machine, Dialect::Fanuc);
        let tables = Arc::make_mut(&mut desk.job.setup.tables);
        let offset = tables.tool_offset(1) + pult_model::Vector::xyz(0.0, 0.0, 9.0);
        tables.tools.entry(2).or_default().offset = offset;
        desk.add("rapid", &[("z", 3.0)]);
        let [same, longer] = [1.0, 2.0].map(|tool| value(&desk.sheet("tool", &[("tool", tool)]), 0, "z").unwrap());
        assert_eq!(longer - same, 9.0);
        let low = desk.sheet("tool", &[("tool", 2.0), ("x", 30.0), ("z", 8.0)]);
        assert_eq!(fault(&low), (0, Some("z"), "form-must-be-above"));
    }
}

#[test]
fn a_groove_that_is_changed_to_an_inside_one_gets_its_way_in_and_out() {
    for dialect in [Dialect::R22, Dialect::Nc31, Dialect::Fanuc, Dialect::Gost] {
        let mut desk = Desk::begun("lathe", dialect);
        desk.add("groove", &[]);
        let trial = desk.write(&desk.reopen(desk.line, &[("xs", 20.0), ("x", 26.0)]));
        let way = desk.points(&trial);
        assert!(way.starts_with("20 2; 20 -20; ") && way.ends_with("20 -20; 20 2; "), "{way}\n{}", desk.text());
    }
}

#[test]
fn figures_that_were_worked_out_follow_a_change() {
    let mut desk = Desk::begun("lathe", Dialect::Fanuc);
    desk.add("thread", &[]);
    assert_eq!(value(&desk.reopen(desk.line, &[("pitch", 2.5)]), 0, "height"), Some(1.534));
    desk.add("groove", &[("zs", -15.0)]);
    assert_eq!(value(&desk.reopen(desk.line, &[("zs", -12.0)]), 0, "z"), Some(-12.0));
}

#[test]
fn a_mill_remembers_the_top_of_the_work_and_the_feed() {
    let mut desk = Desk::begun("mill", Dialect::Iso);
    desk.add("round-pocket", &[("top", 12.0), ("cutter", 6.0), ("diameter", 6.0)]);
    let (drill, pocket) = (desk.sheet("drill", &[]), desk.sheet("pocket", &[]));
    assert_eq!(["safe", "r", "z"].map(|key| value(&drill, 0, key)), [22.0, 14.0, 7.0].map(Some));
    assert_eq!(["top", "feed"].map(|key| value(&pocket, 0, key)), [12.0, 300.0].map(Some));
}

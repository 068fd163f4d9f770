//! The search, and the start from a frame.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use pult_model::bus::Direction;
use pult_model::search::Query;
use pult_model::tables::Shape;
use pult_model::{
    Axis, Command, Coolant, Dialect, Kind, MachinePoint, Move, Offsets, Path, Rate, Spindle, Tables, Vector,
};
use pult_nc::restart::{Interruption, Planner, Restart, Sought, Stage, Target};
use pult_nc::{Interpreter, Library, Setup, Source};

use crate::support::{machine, set_offset, with_tables};

const BORE: &str = "N1 T6 S2 500 F0,1\nN2 X24 Z2 E\nN3 Z-30\nN4 X22\nN5 Z2 E\nN6 X28 E\nN7 Z-20\nN8 X26\nN9 Z2 E\n\
                    N10 T8\nN11 X22 Z2 E\nN12 Z-15 E\nN13 X32\nN14 X22\nN15 Z2 E\nN16 M02";
const LOOPS: &str = "o1 sub\nG41\nG1 X[#1] Y0 F300\nY20\nX[#1+10]\nG40\nG1 Y-10\no1 endsub\nT1 M6\nG43\nS900 M3 M8\nG0 X0 Y-10\n\
                     Z5\n#2=0\no2 while [#2 lt 3]\nG1 Z[-1-#2] F100\no1 call [#2*20]\n#2=[#2+1]\no2 endwhile\nG0 Z5\n\
                     G91 G99 G83 X5 Z-4 R-3 Q1.5 L3\nG90 G0 Z20\nM30";
const TURNED: &str = "T0101\nG97 S600 M3\nG0 X42. Z2.\nG71 U2. R0.5\nG71 P10 Q20 U0.4 W0.1 F0.2\nN10 G0 X20.\nG1 Z-10. F0.1\n\
                      X30. Z-20.\nN20 X42.\nG70 P10 Q20\nG0 X24. Z5.\nG32 X19. Z-8. F1.5\nG0 X42.\nG28 U0 W0\nM30";
const MAIN_FRAMES: &str = "%\n:1 G90 G00 X10. Y10. Z5. S500 M03 T1 M06 F100\nN2 G01 Z-2.\nN3 G91 X20.\nN4 Y10.\n\
                           :5 G90 G00 Z5. S500 F100 T1\nN6 X50.\nN7 G01 Z-1.\nN8 G00 Z20.\nN9 M02";

struct Job {
    setup: Setup,
    source: Source,
    dialect: Dialect,
    began_at: Option<MachinePoint>,
    index: pult_nc::restart::Index,
}

/// A cut with all that it is made under.
type Cut = (Move, u32, Spindle, Coolant, Offsets);

impl Job {
    fn new(setup: Setup, dialect: Dialect, text: &str) -> Self {
        Self { setup, source: Source::from_text(text), dialect, began_at: None, index: Default::default() }
    }

    fn seek(&self, target: Target) -> Sought {
        let (cancel, Self { setup, source, dialect, began_at, .. }) = (AtomicBool::new(false), self);
        Planner {
            source,
            dialect: *dialect,
            setup,
            began_at: *began_at,
            blank: None,
            cancel: &cancel,
            index: &self.index,
        }
        .seek(target)
    }

    fn from(&self, line: u32, pass: u32) -> Result<Restart, &'static str> {
        self.seek(Target::Line { line, pass }).restart.map_err(|problem| problem.code)
    }

    fn refusal(&self, line: u32, pass: u32) -> Option<&'static str> {
        self.from(line, pass).err()
    }

    fn whole(&self) -> Interpreter {
        Interpreter::new(self.source.clone(), self.dialect, self.setup.clone())
    }

    fn stand_at(&mut self, tool: u32, x: f64, z: f64) {
        Arc::make_mut(&mut self.setup.tables).tool = tool;
        self.setup.position = MachinePoint(self.setup.tables.shifts[0].vector() + Vector::xyz(x / 2.0, 0.0, z));
    }

    /// The ends of a stage's moves, as a lathe's readout shows them.
    fn way(&self, restart: &Restart, stage: Stage) -> Vec<(f64, f64)> {
        let commands = restart.stages.iter().filter(|(own, _)| *own == stage).flat_map(|(_, commands)| commands);
        let ends = commands.filter_map(motion).map(|it| it.to.0 - self.setup.tables.shifts[0].vector());
        ends.map(|end| (2.0 * end[Axis::X], end[Axis::Z])).collect()
    }
}

fn motion(command: &Command) -> Option<Move> {
    if let Command::Move(motion) = command { Some(*motion) } else { None }
}

/// Also checks that each move begins where the last one ended.
fn cuts(setup: &Setup, commands: impl Iterator<Item = Command>) -> Vec<Cut> {
    let (mut at, mut tool, mut cuts) = (setup.position, setup.tables.tool, Vec::new());
    let (mut spindle, mut coolant, mut offsets) = (setup.spindle, setup.coolant, Offsets::default());
    for command in commands {
        match command {
            Command::Move(motion) => {
                assert!((motion.from - at).length() < 1e-6, "{motion:?} does not begin at {at:?}");
                at = motion.to;
                let spindle = Spindle { rpm: spindle.rpm_for(&motion), ..spindle };
                cuts.extend((motion.rate != Rate::Rapid).then_some((motion, tool, spindle, coolant, offsets)));
            }
            Command::Tool(number) => tool = number,
            Command::Spindle(new) => spindle = new,
            Command::Coolant(new) => coolant = new,
            Command::Offsets(new) => offsets = new,
            _ => {}
        }
    }
    cuts
}

/// The blank, whole, in part coordinates.
fn is_in(blank: (f64, f64), kind: Kind, tip: Vector) -> bool {
    let (x, y) = (tip[Axis::X], tip[Axis::Y]);
    tip[Axis::Z] < 0.0
        && if kind == Kind::Lathe {
            x < blank.0 / 2.0
        } else {
            (0.0..blank.0).contains(&x) && (0.0..blank.1).contains(&y)
        }
}

/// Tries every pass of every line, and gives the number of starts and the codes of the refusals.
fn assert_every_restart(job: &Job, blank: (f64, f64)) -> (u32, Vec<&'static str>) {
    let steps: Vec<_> =
        job.whole().filter_map(|item| item.inspect_err(|it| assert!(!it.is_error(), "{it:?}")).ok()).collect();
    let whole = cuts(&job.setup, steps.iter().map(|step| step.command.clone()));
    let is_cut = |command: &Command| motion(command).is_some_and(|it| it.rate != Rate::Rapid);
    let check = |restart: &Restart, context: &str| {
        let approach = restart.stages.iter().flat_map(|(_, commands)| commands.iter().cloned());
        let made = cuts(&job.setup, approach.clone().chain(restart.rest.clone().flatten().map(|step| step.command)));
        let rest = &made[approach.filter(is_cut).count()..];
        assert_eq!(rest, &whole[whole.len() - rest.len()..], "{context}");
        for (stage, commands) in &restart.stages {
            for way in commands.iter().filter_map(motion) {
                assert_eq!((way.path, way.rate == Rate::Rapid), (Path::Line, *stage != Stage::Enter), "{context}");
                let tip =
                    |share: u32| restart.offsets.to_part(way.from + (way.to - way.from) * (f64::from(share) / 200.0)).0;
                let enters = (0..=200).any(|share| is_in(blank, job.setup.profile.kind, tip(share)));
                assert!(*stage == Stage::Enter || !enters, "{context}: {way:?}");
            }
        }
        rest.len()
    };
    let (mut starts, mut refusals) = (0, Vec::new());
    for line in 1..=job.source.line_count() {
        let mut left = whole.len();
        for pass in 1..=job.seek(Target::Line { line, pass: 1 }).passes {
            match job.from(line, pass) {
                Ok(restart) => {
                    let rest = check(&restart, &format!("line {line}, pass {pass}"));
                    assert!(rest <= std::mem::replace(&mut left, rest), "line {line}, pass {pass}");
                    starts += 1;
                }
                Err(code) => refusals.push(code),
            }
        }
    }
    // Wherever a run is broken off, it goes on with the first cut of that frame, or of that pass of its cycle.
    for (index, step) in steps.iter().enumerate().filter(|(_, step)| is_cut(&step.command) && step.frame.line > 0) {
        let first = steps[..=index].iter().position(|it| it.mark() == step.mark()).unwrap();
        let restart = job.seek(Target::Reached(step.mark())).restart.unwrap();
        let expected = steps[first..].iter().filter(|step| is_cut(&step.command)).count();
        assert_eq!(check(&restart, &format!("{:?}", step.mark())), expected, "{:?}", step.mark());
    }
    refusals.sort_unstable();
    refusals.dedup();
    (starts, refusals)
}

/// Each with its machine, its dialect and its blank.
fn samples(name: &'static str) -> impl Iterator<Item = (&'static str, Dialect, &'static str, (f64, f64))> {
    pult_machines::samples(name).chunks(2).map(move |pair| {
        let (text, card) = (pair[0].1, pair[1].1);
        let after = |key: &str| card.split_once(key).map(|(_, rest)| rest.split([',', ' ', '"']).next().unwrap());
        let dialect = Dialect::NAMES.iter().find(|(known, _)| after("dialect = \"") == Some(known)).unwrap().1;
        let size = |key| after(key).map_or(0.0, |figure| figure.parse().unwrap());
        (name, dialect, text, (size("diameter = ") + size("x = "), size("y = ")))
    })
}

fn with_lengths(name: &str, shapes_are_known: bool) -> Setup {
    let mut setup = with_tables(name, |tables| {
        for tool in (1..=8).filter(|tool| name == "lathe" || *tool == 1) {
            set_offset(tables, tool, if name == "lathe" { f64::from(tool) } else { 0.0 }, 9.0 - f64::from(tool));
        }
        tables.tools.values_mut().filter(|_| !shapes_are_known).for_each(|tool| tool.shape = Shape::Unknown);
    });
    setup.position[Axis::Z] += 25.0;
    setup
}

#[test]
fn a_restart_from_any_frame_of_any_sample_cuts_exactly_the_rest_and_never_enters_the_work_at_rapid() {
    for (name, shapes_are_known) in [("lathe", true), ("lathe", false), ("mill", true), ("mill4", true)] {
        for (_, dialect, file, blank) in samples(name) {
            let (starts, refusals) =
                assert_every_restart(&Job::new(with_lengths(name, shapes_are_known), dialect, file), blank);
            assert!(starts >= 20, "{file}: {starts}");
            assert!(
                refusals.iter().all(|code| ["restart-in-contour", "restart-in-thread"].contains(code)),
                "{file}: {refusals:?}"
            );
        }
    }
}

#[test]
fn so_does_one_within_loops_calls_compensation_cycles_and_bores() {
    for (name, dialect, text, blank, expected) in [
        ("mill", Dialect::Iso, LOOPS, (100.0, 50.0), &[][..]),
        ("mill", Dialect::Gost, MAIN_FRAMES, (100.0, 50.0), &[]),
        ("lathe", Dialect::Fanuc, TURNED, (40.0, 0.0), &["restart-in-contour", "restart-in-thread"]),
        ("lathe", Dialect::R22, BORE, (34.0, 0.0), &[]),
    ] {
        let (starts, refusals) = assert_every_restart(&Job::new(with_lengths(name, true), dialect, text), blank);
        assert!(starts >= 10, "{dialect:?}: {starts}");
        assert_eq!(refusals, expected, "{dialect:?}");
    }
}

/// Leaves the run part way through each move, changes the tables, and wants the rest of a run made with them.
fn assert_every_return(job: &Job, blank: (f64, f64), change: impl Fn(&mut Tables, u32)) -> u32 {
    let (mut reading, mut tool, mut moves, mut returns) = (job.whole(), job.setup.tables.tool, 0, 0);
    let mut cuts_made = 0;
    while let Some(item) = reading.next() {
        let Ok(step) = item else { continue };
        tool = if let Command::Tool(number) = step.command { number } else { tool };
        let Some(whole) = motion(&step.command) else { continue };
        (moves, cuts_made) = (moves + 1, cuts_made + usize::from(whole.rate != Rate::Rapid));
        if !matches!(whole.rate, Rate::PerMinute(_) | Rate::PerRevolution(_)) {
            continue;
        }
        let (mut anew, context) = (job.setup.clone(), format!("{:?}, move {moves}", job.dialect));
        change(Arc::make_mut(&mut anew.tables), tool);
        let wanted = Interpreter::new(job.source.clone(), job.dialect, anew.clone());
        let wanted = cuts(&anew, wanted.flatten().map(|step| step.command)).split_off(cuts_made - 1);
        let mut tables = Tables { tool, ..Tables::clone(&job.setup.tables) };
        let left = Interruption {
            reading: reading.clone(),
            spot: reading.spot().further(0.4),
            line: step.place.line,
            tables: Arc::new(tables.clone()),
            trail: vec![whole.point_at(0.4)],
        };
        change(&mut tables, tool);
        let (setup, cancel) = (Setup { tables: Arc::new(tables), ..job.setup.clone() }, &AtomicBool::new(false));
        let planner = Planner {
            source: &job.source,
            dialect: job.dialect,
            setup: &setup,
            began_at: None,
            blank: None,
            cancel,
            index: &job.index,
        };
        let back = match planner.come_back(&left) {
            Err(problem) if problem.code == "restart-in-thread" => continue,
            back => back.expect(&context),
        };
        let approach = back.stages.iter().flat_map(|(_, commands)| commands.iter().cloned());
        for way in approach.clone().filter_map(|it| motion(&it)).filter(|way| way.rate == Rate::Rapid) {
            let tip = |share: u32| back.offsets.to_part(way.point_at(f64::from(share) / 200.0)).0;
            assert!(!(0..=200).any(|share| is_in(blank, setup.profile.kind, tip(share))), "{context}");
        }
        let made = cuts(&setup, approach.clone().chain(back.rest.clone().flatten().map(|step| step.command)));
        let made = &made[cuts(&setup, approach).len()..];
        assert_eq!(made.len(), wanted.len(), "{context}");
        assert!((made[0].0.from - wanted[0].0.point_at(0.4)).length() < 1e-6, "{context}");
        assert!((made[0].0.length() - 0.6 * wanted[0].0.length()).abs() < 1e-3, "{context}");
        for (made, wanted) in made.iter().zip(&wanted) {
            assert!((made.0.to - wanted.0.to).length() < 1e-6, "{context}: {made:?} {wanted:?}");
            assert_eq!(
                (made.0.rate, made.1, made.2.rotation, made.3),
                (wanted.0.rate, wanted.1, wanted.2.rotation, wanted.3)
            );
        }
        returns += 1;
    }
    returns
}

#[test]
fn a_return_from_any_cut_with_a_new_wear_and_zero_cuts_the_rest_as_a_run_with_them_would() {
    let others = [("mill", Dialect::Iso, LOOPS, (100.0, 50.0)), ("lathe", Dialect::Fanuc, TURNED, (40.0, 0.0))];
    let others = others.into_iter().chain([("lathe", Dialect::R22, BORE, (34.0, 0.0))]);
    for (name, dialect, text, blank) in ["lathe", "mill"].into_iter().flat_map(samples).chain(others) {
        let mut setup = with_lengths(name, true);
        if name == "lathe" {
            setup.position = setup.tables.start_point.unwrap();
        }
        let returns = assert_every_return(&Job::new(setup, dialect, text), blank, |tables, tool| {
            let zero = tables.shifts[0].get(Axis::Z).unwrap();
            tables.shifts[0].set(Axis::Z, zero + 0.3);
            let tool = tables.tools.get_mut(&tool).unwrap();
            tool.wear = Vector::xyz(if name == "lathe" { -0.05 } else { 0.0 }, 0.0, 0.1);
            tool.radius_wear = if name == "lathe" { 0.0 } else { -0.04 };
        });
        assert!(returns >= 4, "{text}");
    }
}

#[test]
fn the_pass_of_a_loop_is_chosen() {
    let job = Job::new(machine("mill"), Dialect::Iso, LOOPS);
    let point = |pass| job.from(5, pass).map(|restart| restart.offsets.to_part(restart.point).0);
    // Beside the corner at X40 Y20, by the cutter's radius.
    assert_eq!(point(3), Ok(Vector::xyz(37.0, 20.0, -3.0)));
    assert_eq!(point(4), Err("restart-no-such-pass"));
}

#[test]
fn a_subprogram_in_another_file_is_entered_through_its_call() {
    let mut job = Job::new(machine("mill"), Dialect::Fanuc, "S500 M3\nG0 X0 Y0 Z1.\nM98 P7 L2\nG0 Z9.\nM30");
    job.setup.library = Library::new(|_| Some(Source::from_text("O7\nG91 G1 Z-2. F90\nX10.\nG90\nM99")));
    assert_eq!(assert_every_restart(&job, (50.0, 50.0)), (8, Vec::new()));
    assert_eq!(job.from(3, 4).map(|it| it.offsets.to_part(it.point).0), Ok(Vector::xyz(10.0, 0.0, -3.0)));
}

#[test]
fn a_contour_is_refused_on_the_roughing_pass_and_taken_on_the_finishing_one() {
    let text = pult_machines::samples("lathe").iter().find(|(name, _)| *name == "stud.nc").unwrap().1;
    let job = Job::new(machine("lathe"), Dialect::R22, text);
    assert_eq!(job.refusal(8, 1), Some("restart-in-contour"));
    assert_eq!(job.from(8, 2).map(|restart| restart.tool), Ok(3));
    // The old tool is not brought back for a frame that changes it.
    let restart = job.from(15, 1).unwrap();
    assert_eq!((restart.tool, restart.stages.len()), (2, 1));
}

#[test]
fn inside_tools_leave_and_enter_along_the_bore() {
    let mut job = Job::new(machine("lathe"), Dialect::R22, BORE);
    job.stand_at(8, 31.0, -15.0);
    let restart = job.from(14, 1).unwrap();
    assert_eq!(job.way(&restart, Stage::Withdraw), [(22.0, -15.0), (22.0, 20.0), (120.0, 20.0)]);
    assert_eq!(job.way(&restart, Stage::Over), [(120.0, 4.0), (22.0, 4.0)]);
    assert_eq!(job.way(&restart, Stage::Enter), [(22.0, -15.0), (32.0, -15.0)]);

    job.stand_at(2, 31.0, -15.0);
    assert_eq!(job.way(&job.from(14, 1).unwrap(), Stage::Withdraw), [(120.0, -15.0), (120.0, 20.0)]);

    Arc::make_mut(&mut job.setup.tables).tools.values_mut().for_each(|tool| tool.shape = Shape::Unknown);
    assert_eq!(job.refusal(14, 1), Some("restart-jog-clear"));
    job.stand_at(2, 31.0, 20.0);
    assert_eq!(job.way(&job.from(14, 1).unwrap(), Stage::Enter), [(22.0, -15.0), (32.0, -15.0)]);
}

#[test]
fn a_boring_bar_is_drawn_inwards_only_within_its_bore() {
    let mut job = Job::new(machine("lathe"), Dialect::R22, BORE);
    for (x, z) in [(69.0, -10.0), (28.0, 10.0)] {
        job.stand_at(6, x, z);
        assert_eq!(job.way(&job.from(3, 1).unwrap(), Stage::Withdraw), [(x, 20.0), (120.0, 20.0)]);
    }
    job.source = Source::from_text("N1 T1 S2 500 F0,1\nN2 X50 Z2 E\nN3 Z-30\nN4 M02");
    job.stand_at(6, 20.0, -20.0);
    assert_eq!(job.refusal(3, 1), Some("restart-jog-out-along-z"));
}

#[test]
fn no_approach_crosses_the_work_to_a_tool_beyond_the_axis() {
    let text = "T0101\nG97 S800 M4\nG0 Z5.\nX-46.\nG1 Z-20. F0.5\nZ-30.\nX-54.\nG0 Z5.\nX80.\nM30";
    let mut job = Job::new(machine("lathe"), Dialect::Fanuc, text);
    Arc::make_mut(&mut job.setup.profile).axes.iter_mut().for_each(|limits| limits.travel = None);
    assert_eq!([5, 6].map(|line| job.refusal(line, 1)), [None, Some("restart-behind-axis")]);
    job.stand_at(1, -46.0, -20.0);
    assert_eq!(job.refusal(5, 1), Some("restart-jog-out-along-z"));
}

#[test]
fn a_longer_tool_is_not_brought_to_where_the_old_one_was_changed() {
    let mill =
        "T1 M6\nG43 H1 S3000 M3\nG0 X0 Y0 Z10\nG1 Z-1 F300\nG0 Z10\nT2 M6\nM3\nG0 X50 Y30\nG43 H2 Z10\nG1 Z-5\nM30";
    let lathe = "T0101 S500 M3\nG0 X48. Z2.\nG1 Z-9. F0.2\nG0 X80.\nZ10.\nT0606\nM3\nG0 X30.\nZ2.\nG1 Z-5.\nM30";
    for (name, dialect, text, tool) in [("mill", Dialect::Iso, mill, 2), ("lathe", Dialect::Fanuc, lathe, 6)] {
        let job = Job::new(with_tables(name, |tables| set_offset(tables, tool, 0.0, 30.0)), dialect, text);
        for line in 6..=9 {
            let restart = job.from(line, 1).unwrap();
            let stages = restart.stages.iter().filter(|(stage, _)| *stage != Stage::Withdraw);
            let commands = stages.flat_map(|it| it.1.clone()).chain(restart.rest.flatten().map(|step| step.command));
            let face = job.setup.tables.shifts[0].vector()[Axis::Z] + 30.0;
            let heights: Vec<_> = commands.filter_map(|it| it.motion()).map(|it| it.to[Axis::Z] - face).collect();
            let (cut, ways) = heights.split_last().unwrap();
            assert!(*cut == -5.0 && ways.iter().all(|height| *height >= 2.0), "{name} {line}: {heights:?}");
        }
    }
}

#[test]
fn what_cannot_be_known_is_refused() {
    let refusal = |text: &str, line| Job::new(machine("mill"), Dialect::Iso, text).refusal(line, 1);
    let cut = "G1 X1 Y1 Z-1 F100\nX2\nM30";
    assert_eq!(refusal(&format!("G0 X0 Y0 Z5\nG38.2 Z-5 F50\n{cut}"), 4), Some("restart-after-probe"));
    assert_eq!(refusal(&format!("G0 X0 Y0 Z5\nG38.2 Z-5 F50\n{cut}"), 2), None);
    assert_eq!(refusal(&format!("G92 X0 Y0 Z5\n{cut}"), 3), Some("restart-counts-from-start"));
    assert_eq!(refusal("G91 G1 Z-9 F90\nG0 Z9\nM30", 2), Some("restart-counts-from-start"));
    assert_eq!(refusal(&format!("G10 L2 P1 X[#5221+5]\n{cut}"), 3), Some("restart-adds-to-tables"));
    assert_eq!(refusal(&format!("G10 L2 P1 X-300\n{cut}"), 3), None);
    assert_eq!(refusal("S90 M3\nG0 X0 Y0 Z1\nG1 Z-5 F90\nM5\nG0 Z5\nM30", 5), Some("restart-spindle-stands"));
    assert_eq!(refusal("S90 M3\nG0 X0 Y0 Z1\nM49\nG1 Z-5 F90\nM4\nZ1\nM30", 6), Some("restart-in-thread"));
    assert_eq!(refusal(&format!("{cut}\nG0 X9"), 4), Some("restart-not-reached"));
    let job = Job::new(machine("lathe"), Dialect::Nc31, "N0 X4000~*\nN1 Z200\nN2 M30");
    assert_eq!(job.refusal(2, 1), Some("restart-not-group-head"));
}

#[test]
fn a_program_that_counts_from_its_start_goes_on_from_where_its_run_began() {
    let mut job = Job::new(machine("mill"), Dialect::Iso, "G91 G1 Z-3 F100\nX10\nY10\nM30");
    let began_at = job.setup.position + Vector::xyz(5.0, 6.0, -7.0);
    job.began_at = Some(began_at);
    assert_eq!(job.from(3, 1).map(|restart| restart.point), Ok(began_at + Vector::xyz(10.0, 0.0, -3.0)));
}

#[test]
fn frames_are_found_both_ways_and_round_the_end() {
    let source = Source::from_text("%\n:1 Т01 М06 (N3 T2)\n\nN003 X-1,50 ; T2\nN30 t2 M6\n:5 X1.5");
    let find = |query, from, way| {
        pult_nc::search::find(&source, Dialect::Gost, Kind::Mill, &query, from, way).map_err(|it| it.code)
    };
    let (on, back, words) = (Direction::Plus, Direction::Minus, |text: &str| Query::Words(text.into()));
    assert_eq!([find(Query::Number(3), 0, on), find(Query::Number(5), 0, on)], [Ok(4), Ok(6)]);
    assert_eq!(
        [find(words("T2"), 0, on), find(words("x-1.5"), 4, on), find(words("X"), 4, back)],
        [Ok(5), Ok(4), Ok(6)]
    );
    assert_eq!(
        [find(Query::ToolChange, 2, on), find(Query::ToolChange, 5, on), find(Query::Main, 5, back)],
        [Ok(5), Ok(2), Ok(2)]
    );
    assert_eq!([find(Query::Frame, 2, on), find(Query::Frame, 4, back)], [Ok(4), Ok(2)]);
    let missing = [words("T2 X1.5"), words("15"), Query::Line(7)].map(|query| find(query, 0, on).unwrap_err());
    assert_eq!(missing, ["restart-not-found", "restart-no-word", "restart-no-such-line"]);
}

#[test]
fn a_long_program_is_entered_anywhere_with_its_state_and_a_changed_table_is_heeded() {
    let zigzag = |first: u32| {
        (first..first + 1500).map(|it| format!("X{} Y{} F{}\n", it % 2 * 20, it / 20, 100 + it)).collect::<String>()
    };
    let text = format!(
        "T1 M6 G43 S900 M3\nG0 X0 Y-20 Z5\nG1 Z-1 F90\n{}o1 repeat [700]\nG91 X0.1\nG90\no1 endrepeat\nM8 S500\n{}M2",
        zigzag(0),
        zigzag(1500)
    );
    let mut job = Job::new(machine("mill"), Dialect::Iso, &text);
    for length in [0.0, 7.0] {
        set_offset(Arc::make_mut(&mut job.setup.tables), 1, 0.0, length);
        let steps: Vec<_> = job.whole().flatten().filter(|step| step.command.motion().is_some()).collect();
        assert_eq!(job.seek(Target::Line { line: 1505, pass: 1 }).passes, 700);
        for (index, step) in steps.iter().enumerate().skip(3).step_by(51) {
            let pass = steps[..=index].iter().filter(|it| it.place.line == step.place.line).count() as u32;
            let restart = job.from(step.place.line, pass).unwrap();
            assert_eq!(job.seek(Target::Reached(step.mark())).pass, pass);
            assert_eq!(
                (restart.point, restart.coolant.flood),
                (step.command.motion().unwrap().from, step.place.line > 1508)
            );
            assert_eq!(restart.moves_left as usize, steps.len() - index);
            assert_eq!(restart.rest.flatten().find_map(|it| it.command.motion()), step.command.motion());
        }
    }
}

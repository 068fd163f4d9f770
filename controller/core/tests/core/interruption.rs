use pult_core::{Activity, Job, Pause, Word};
use pult_model::bus::{Direction, JogRate, Mode, Request, RunOption};
use pult_model::offsets::{Cell, Column, Edit, OffsetsRequest, Row};
use pult_model::profile::Firmware;
use pult_model::search::Search;
use pult_model::{Axis, Rotation};

use crate::rig::{FIRMWARES, Rig, assert_near};

const SLOT: &str = "T1 M6\nG43\nS1000 M3 M8\nG0 X0 Y0\nZ5\nG1 Z-2 F600\nX100\nY20\nG0 Z10\nM30\n";
const TWO_TOOLS: &str =
    "S1000 M3\nG0 X0 Y0 Z5\nG1 Z-1 F600\nG0 Z5\nT2 M6\nM3\nG43\nG0 X20\nZ2\nG1 Z-3\nM0\nG0 Z9\nM30\n";

impl Rig {
    pub fn step(&mut self, axis: Axis, way: f64) {
        self.press(Request::SetMode(Mode::Manual));
        self.press(Request::SetJogRate(JogRate::Fast));
        self.press(Request::SetJogStep(Some(way.abs())));
        self.press(Request::JogPress(axis, if way > 0.0 { Direction::Plus } else { Direction::Minus }));
        self.until_idle();
    }

    fn change(&mut self, edit: Edit) -> Result<(), &'static str> {
        self.ask(Request::Offsets(OffsetsRequest::Change { edit, confirmed: true })).map_err(|problem| problem.code)
    }

    /// Gives the prompt before each Start.
    fn come_back(&mut self) -> Vec<&'static str> {
        self.press(Request::Search(Search::Return));
        self.tick();
        let mut prompts = Vec::new();
        while self.message() != "return-ready" {
            prompts.push(self.message());
            self.start_and_wait();
        }
        prompts
    }

    fn held_in_the_slot(firmware: Firmware) -> Self {
        let mut rig = Self::with_program(firmware, SLOT);
        rig.press(Request::Start);
        rig.until(|state| state.progress.line == Some(7));
        rig.sleep(4.0);
        rig.press(Request::FeedHold);
        rig.sleep(1.0);
        rig
    }
}

fn cell(tool: u32, column: Column) -> Cell {
    Cell { row: Row::Tool(tool), column }
}

#[test]
fn a_held_run_is_left_and_goes_on_from_the_same_point_with_the_new_wear() {
    for firmware in FIRMWARES {
        let mut rig = Rig::held_in_the_slot(firmware);
        let left_at = rig.at(Axis::X);
        rig.press(Request::SetMode(Mode::Manual));
        assert_eq!((rig.message(), rig.machine().spindle().0), ("return-stops-spindle", Rotation::Cw));
        (0..2).for_each(|_| rig.step(Axis::Z, 10.0));
        rig.step(Axis::Y, -10.0);
        assert_eq!((rig.state().word(), rig.machine().spindle().0), (Word::Stopped, Rotation::Stopped));
        assert_near(rig.state().to_go[Axis::Z], -20.0, 0.002);
        assert_eq!(rig.change(Edit::Add(cell(1, Column::Wear(Axis::Z)), -0.2)), Ok(()));
        rig.press(Request::SetMode(Mode::Auto));
        assert_eq!(rig.refusal(Request::Start), "return-off-contour");
        rig.assert_stands_still();

        assert_eq!(rig.come_back(), ["restart-withdraw", "restart-prepare", "restart-over", "return-enter"]);
        assert_near(rig.at(Axis::X), left_at, 0.003);
        assert_eq!((rig.machine().spindle().0, rig.state().coolant.flood), (Rotation::Cw, true));
        rig.path();
        rig.start_and_wait();
        rig.assert_done();
        let path = rig.path();
        assert!(path.iter().all(|it| it.point[Axis::X] >= left_at - 0.003));
        path.iter().filter(|it| it.point[Axis::Y] < 19.9).for_each(|it| assert_near(it.point[Axis::Z], -2.2, 0.002));
        assert_near(rig.at(Axis::Z), 9.8, 0.002);
        assert_eq!((rig.state().parts, rig.state().interrupted), (1, None));
    }
}

#[test]
fn a_look_at_the_manual_keys_leaves_the_run_as_it_is() {
    let mut rig = Rig::held_in_the_slot(Firmware::Grbl);
    rig.press(Request::SetMode(Mode::Manual));
    assert_eq!(rig.refusal(Request::Start), "return-stops-spindle");
    rig.assert_stands_still();
    rig.press(Request::SetMode(Mode::Auto));
    rig.start_and_wait();
    rig.assert_done();
}

#[test]
fn a_program_stop_keeps_the_spindle_turning_and_a_short_way_out_is_retraced() {
    for from_hold in [false, true] {
        let mut rig = Rig::held_in_the_slot(Firmware::Grbl);
        if from_hold {
            rig.press(Request::Halt);
            assert_eq!(rig.message(), "halt-start-runs-out");
        }
        rig.press(Request::Start);
        let began_at = rig.at(Axis::X);
        let _ = rig.ask(Request::Halt);
        rig.until(|state| state.activity == Activity::Paused(Job::Program, Pause::Halted));
        let left_at = rig.at(Axis::X);
        assert!(left_at - began_at < 12.0);
        rig.step(Axis::X, -10.0);
        rig.step(Axis::Z, 1.0);
        rig.path();
        assert_eq!((rig.come_back(), rig.machine().spindle().0), (vec!["return-enter"], Rotation::Cw));
        assert!(rig.path().iter().all(|it| it.point[Axis::Z] < -1.99 || it.point[Axis::X] < left_at - 9.99));
        assert_near(rig.at(Axis::X), left_at, 0.003);
        rig.start_and_wait();
        rig.assert_done();
    }
}

#[test]
fn a_run_is_left_twice_in_one_move() {
    let mut rig = Rig::held_in_the_slot(Firmware::Grbl);
    for _ in 0..2 {
        let left_at = rig.at(Axis::X);
        rig.step(Axis::Z, 1.0);
        rig.come_back();
        assert_near(rig.at(Axis::X), left_at, 0.003);
        rig.press(Request::Start);
        rig.sleep(2.0);
        rig.press(Request::FeedHold);
        rig.sleep(1.0);
    }
}

#[test]
fn at_a_manual_change_the_new_tool_is_touched_off_and_not_brought_down_to_the_old_height() {
    let mut rig = Rig::with_program(Firmware::Grbl, TWO_TOOLS);
    rig.start_and_wait();
    assert_eq!(rig.state().pause(), Some(Pause::ToolChange(2)));
    (0..3).for_each(|_| rig.step(Axis::Z, 10.0));
    let touch = Edit::Touch(cell(2, Column::Along(Axis::Z)), 0.0);
    assert_eq!(
        (rig.change(touch.clone()), rig.message()),
        (Err("return-tool-not-confirmed"), "return-tool-not-confirmed")
    );
    rig.press(Request::Start);
    rig.assert_stands_still();
    assert_eq!((rig.state().tables.tool, rig.change(touch)), (2, Ok(())));
    rig.path();
    rig.come_back();
    rig.start_and_wait();
    assert_eq!((rig.state().pause(), rig.machine().spindle().0), (Some(Pause::ProgramStop), Rotation::Cw));
    assert_near(rig.at(Axis::Z), 32.0, 0.002);
    assert!(rig.path().iter().all(|it| it.point[Axis::Z] > 34.99 || it.point[Axis::X] > 19.99));
}

#[test]
fn a_zero_set_anew_for_the_new_tool_is_used() {
    let mut rig = Rig::with_program(Firmware::Grbl, &TWO_TOOLS.replace("G43\n", ""));
    rig.start_and_wait();
    rig.press(Request::SetMode(Mode::Manual));
    rig.press(Request::Start);
    rig.step(Axis::Z, 10.0);
    rig.press(Request::SetPartZero { axis: Axis::Z, readout: 0.0 });
    rig.come_back();
    rig.start_and_wait();
    assert_near(rig.at(Axis::Z), 12.0, 0.002);
}

#[test]
fn a_changed_offset_moves_nothing_by_itself_and_an_untouched_run_goes_on_at_start() {
    let mut rig = Rig::with_program(Firmware::Grbl, &SLOT.replace("X100", "X100\nM0\nY10\nM0"));
    rig.start_and_wait();
    assert_eq!(rig.change(Edit::Set(cell(7, Column::Radius), 3.0)), Ok(()));
    rig.sleep(0.1);
    assert_eq!(rig.message(), "offsets-stored");
    rig.start_and_wait();
    assert_near(rig.at(Axis::Y), 10.0, 0.002);
    assert_eq!(rig.change(Edit::Add(cell(1, Column::Wear(Axis::Z)), 0.5)), Ok(()));
    rig.assert_stands_still();
    assert_eq!(rig.refusal(Request::Start), "return-off-contour");
    assert_eq!(rig.come_back(), ["return-enter"]);
    assert_near(rig.at(Axis::Z), -1.5, 0.002);
}

#[test]
fn what_the_run_has_probed_counted_and_skipped_still_holds_after_a_return() {
    let text =
        "G0 X0 Y0 Z5\nG38.2 Z-9 F200\n#1=#5063\nG10 L2 P1 X[#5221+5]\nM0\n/#1=30\nG0 Z9\nM0\nG0 X0 Z[#1+1]\nM30\n";
    let mut rig = Rig::with_program(Firmware::Grbl, text);
    rig.fault("probe-level", "-67");
    rig.start_and_wait();
    rig.press(Request::SetOption(RunOption::Skip, true));
    rig.start_and_wait();
    rig.press(Request::SetOption(RunOption::Skip, false));
    rig.step(Axis::Z, 10.0);
    rig.come_back();
    rig.start_and_wait();
    rig.assert_done();
    assert_near(rig.at(Axis::Z), -1.0, 0.01);
    assert_near(rig.at(Axis::X), 5.0, 0.002);
}

#[test]
fn reset_the_break_point_and_a_lost_reference_drop_the_point() {
    let ends: [fn(&mut Rig); 3] =
        [|rig| rig.press(Request::Reset), |rig| rig.resume(), |rig| rig.fault("restart", "now")];
    for end in ends {
        let mut rig = Rig::held_in_the_slot(Firmware::Grbl);
        rig.step(Axis::Z, 1.0);
        end(&mut rig);
        rig.sleep(5.0);
        assert_eq!(rig.refusal(Request::Search(Search::Return)), "return-not-interrupted");
        assert_eq!(rig.state().pointer.offer, Some(("test.nc".into(), 7)));
    }
}

#[test]
fn a_stop_takes_back_the_jog_that_waits_for_the_board() {
    for stop in [Request::FeedHold, Request::Reset] {
        let mut rig = Rig::held_in_the_slot(Firmware::Grbl);
        rig.press(Request::SetMode(Mode::Manual));
        rig.press(Request::SetJogStep(Some(10.0)));
        rig.press(Request::JogPress(Axis::Z, Direction::Minus));
        rig.press(stop);
        rig.assert_stands_still();
    }
}

#[test]
fn a_raised_override_does_not_move_the_axes_under_the_manual_keys() {
    let mut rig = Rig::held_in_the_slot(Firmware::Grbl);
    rig.press(Request::FeedOverride(0));
    assert_eq!(rig.refusal(Request::Start), "paused-no-feed");
    rig.press(Request::SetMode(Mode::Manual));
    rig.press(Request::FeedOverride(100));
    rig.assert_stands_still();
}

#[test]
fn a_running_program_and_a_tap_in_its_hole_cannot_be_left() {
    let mut rig = Rig::with_program(Firmware::Grbl, "S100 M3\nM49\nG1 Z-20 F100\nM4\nZ0\nM48\nM30\n");
    rig.press(Request::Start);
    rig.sleep(5.0);
    assert_eq!(rig.refusal(Request::SetMode(Mode::Manual)), "return-hold-first");
    rig.press(Request::FeedHold);
    rig.sleep(1.0);
    rig.press(Request::SetMode(Mode::Manual));
    assert_eq!(rig.refusal(Request::JogPress(Axis::X, Direction::Plus)), "return-cannot-leave");
}

#[test]
fn a_threading_cycle_is_left_between_its_passes() {
    let mut rig = Rig::ready(crate::rig::profile("lathe"));
    rig.select("N1 T4 S2 500 F0,2\nN2 X29,8 Z6 E\nN3 L01 F1,5 W-26 X28 A0 P0,2 C0\nN4 M02\n");
    rig.press(Request::Start);
    rig.until(|state| state.progress.line == Some(3) && state.part_position().unwrap()[Axis::Z] < 0.0);
    let asked = rig.now;
    rig.press(Request::Halt);
    rig.until(|state| state.pause() == Some(Pause::Halted));
    assert!((rig.now - asked).as_secs() < 4 && rig.at(Axis::X) > 14.9);
    rig.step(Axis::X, 10.0);
    rig.come_back();
    rig.start_and_wait();
    rig.assert_done();
}

#[test]
fn a_way_out_made_by_manual_input_is_retraced_too() {
    let mut rig = Rig::with_program(Firmware::Grbl, &SLOT.replace("X100", "X100\nM0"));
    rig.start_and_wait();
    assert_eq!(rig.state().pause(), Some(Pause::ProgramStop));
    rig.input("G1 X-20 F900");
    rig.input("G0 Y5 Z30");
    assert_eq!(rig.refusal(Request::SelectProgram { path: "other.nc".into(), dialect: None }), "return-off-contour");
    rig.path();
    rig.come_back();
    assert!(rig.path().iter().all(|it| it.point[Axis::X] < -19.99 || it.point[Axis::Z] < -1.99));
}

#[test]
fn a_tool_taken_out_of_a_bore_by_hand_is_not_put_back() {
    let mut rig = Rig::with_program(Firmware::Grbl, "S500 M3\nG0 Z5\nG1 Z-9 F600\nM5\nM0\nG0 Z5\nX9\nM30\n");
    rig.start_and_wait();
    rig.step(Axis::Z, 10.0);
    rig.path();
    rig.come_back();
    rig.start_and_wait();
    rig.assert_done();
    assert!(rig.path().iter().all(|it| it.point[Axis::Z] > 0.99));
}

#[test]
fn a_doubtful_approach_is_given_up_and_the_point_is_kept() {
    let mut rig = Rig::held_in_the_slot(Firmware::Grbl);
    (0..2).for_each(|_| rig.step(Axis::Z, 10.0));
    rig.press(Request::Search(Search::Return));
    rig.tick();
    rig.press(Request::Start);
    rig.sleep(0.3);
    rig.press(Request::FeedHold);
    assert_eq!(rig.message(), "restart-stage-held");
    rig.press(Request::Search(Search::Restart(false)));
    rig.until_idle();
    rig.step(Axis::Y, 1.0);
    rig.come_back();
    rig.start_and_wait();
    rig.assert_done();
}

#[test]
fn an_inside_tool_goes_to_the_start_point_along_z_first() {
    let mut rig = Rig::ready(crate::rig::profile("lathe"));
    ["T6", "X20 Z2 E", "Z-20 E"].into_iter().for_each(|frame| rig.input(frame));
    rig.machine().record_path(true);
    rig.press(Request::SetMode(Mode::Manual));
    rig.act(pult_model::bus::Action::GoToStartPoint);
    let path = rig.path();
    assert!(path.len() > 1 && path.iter().all(|it| it.point[Axis::X] < 10.01 || it.point[Axis::Z] > 19.99));
}

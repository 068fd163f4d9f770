//! What the master makes of each fault of the line and of a device.

use pult_boards::WireEvent;
use pult_boards::modbus::{Command, DriveFigure, Kind, Line};
use pult_model::Rotation;
use pult_model::problem::board;
use pult_virtual::modbus::{Act, Mishap, Model};

use crate::rig::*;

const RUN: Command = Command::Run(Rotation::Cw, 30.0);

#[test]
fn one_mishap_does_not_fail_a_write() {
    for (mishap, writes) in [
        (Mishap::Garbage(vec![1, 5, 0, 1, 0x85, 0xFF]), 1),
        (Mishap::Split(ms(16)), 1),
        (Mishap::Late(ms(80)), 1),
        (Mishap::Late(ms(150)), 2),
        (Mishap::BadCrc, 2),
        (Mishap::Deaf, 2),
        (Mishap::Mute, 2),
        (Mishap::Exception(6), 2),
    ] {
        let mut rig = Rig::quiet(Model::WaveshareRelay, output(1));
        rig.mishaps(1, std::slice::from_ref(&mishap));
        assert_eq!(rig.obey("it", Command::Set(true)), Ok(()), "{mishap:?}");
        assert_eq!((rig.count_sent(&[1, 5]), rig.health(1).retries + 1), (writes, writes as u64), "{mishap:?}");
        assert!(rig.iron.output(1, 1) && rig.news().is_empty());
    }
}

#[test]
fn a_pulse_is_never_repeated() {
    for (mishap, code) in [
        (Mishap::Mute, "bus-pulse-unsure"),
        (Mishap::BadCrc, "bus-pulse-unsure"),
        (Mishap::Exception(4), "bus-pulse-unsure"),
        (Mishap::Exception(2), "bus-refused"),
    ] {
        let mut rig = Rig::quiet(Model::WaveshareRelay, output(1));
        rig.mishaps(1, &[mishap]);
        assert_eq!(rig.obey("it", Command::Pulse(ms(500))), Err(code));
        rig.run(3000);
        assert_eq!(rig.count_sent(&[1, 5]), 1);
    }
}

#[test]
fn a_refused_command_takes_those_behind_it_along() {
    let mut rig = Rig::quiet(Model::Yl620, Kind::Drive);
    rig.mishaps(1, &[Mishap::Exception(3)]);
    let tickets = [Command::Frequency(5.0), RUN].map(|command| rig.bus.command("it", command).unwrap());
    assert_eq!(tickets.map(|ticket| rig.wait(ticket)), [Err("bus-refused"), Err("bus-cancelled")]);
    assert_eq!((rig.count_sent(&[1, 6]), rig.health(1).exceptions, rig.is_ready()), (1, 1, true));
}

#[test]
fn a_lost_device_is_told_once_with_its_cause_and_comes_back() {
    for (mishap, code) in
        [(Mishap::Deaf, "bus-silent"), (Mishap::BadCrc, "bus-garbled"), (Mishap::Exception(4), "bus-device-failed")]
    {
        let mut rig = Rig::lathe();
        rig.mishaps(RELAYS, &vec![mishap; 12]);
        rig.run(2000);
        assert_eq!((rig.bus.bit("door"), rig.obey("turret", Command::Set(true))), (None, Err(code)));
        assert_eq!(rig.obey("pump", Command::Set(true)), Ok(()));
        rig.until(Rig::is_ready);
        assert_eq!(rig.news(), [code, "ready"]);
        let health = rig.health(RELAYS);
        assert_eq!([health.timeouts, health.garbled, health.exceptions].into_iter().max(), Some(12));
    }
}

#[test]
fn a_wrong_map_is_told_once() {
    let (_, delta) = device(1, Model::Delta, &[("it", Kind::Drive)]);
    let mut half_right = device(2, Model::Yl620, &[("other", Kind::Drive)]);
    half_right.1.map.drive.as_mut().unwrap().fault = delta.map.drive.unwrap().fault;
    let mut rig = Rig::new(line(9600), vec![(Model::Yl620, delta), half_right]);
    rig.run(10_000);
    assert_eq!(rig.news(), ["bus-refused"; 2]);
}

#[test]
fn a_wrong_echo_setting_is_named_whether_or_not_a_device_is_there() {
    for model in DRIVES {
        for (echo, is_there, code) in
            [(false, true, "bus-echo"), (false, false, "bus-echo"), (true, true, "bus-no-echo")]
        {
            let mut rig = Rig::new(Line { echo, ..line(9600) }, vec![device(1, model, &[("it", Kind::Drive)])]);
            rig.iron.set_echo(!echo);
            rig.iron.act(1, Act::Silent(!is_there));
            rig.run(3000);
            assert_eq!(rig.news(), [code], "{model:?}");
            assert!(rig.obey("it", Command::Stop).is_err());
        }
    }
}

#[test]
fn an_echo_that_begins_later_is_neither_a_success_nor_a_standing_spindle() {
    for model in DRIVES {
        let mut rig = Rig::ready(line(9600), lathe(model));
        rig.obey("spindle", RUN).unwrap();
        rig.run(2000);
        rig.iron.set_echo(true);
        [RELAYS, VFD].into_iter().for_each(|unit| rig.iron.act(unit, Act::Silent(true)));
        let tickets = ["turret", "spindle"].map(|name| rig.bus.command(name, Command::Stop).unwrap());
        for _ in 0..4000 {
            rig.run(1);
            assert!(rig.bus.drive("spindle", DriveFigure::Frequency).is_none_or(|reading| reading.value == 30.0));
        }
        assert_eq!(tickets.map(|ticket| rig.wait(ticket)), [Err("bus-echo"); 2], "{model:?}");
    }
}

#[test]
fn a_late_reply_is_not_taken_for_the_next_figure() {
    let mut rig = Rig::ready(line(38_400), vec![device(1, Model::Delta, &[("it", Kind::Drive)])]);
    rig.obey("it", RUN).unwrap();
    rig.run(1000);
    for late in (90..185).step_by(5) {
        rig.mishaps(1, &[Mishap::Late(ms(late))]);
        rig.run(517);
    }
    assert_eq!(rig.news(), [""; 0], "a frequency or a current passed for a fault");
    assert!(rig.health(1).timeouts > 10);
}

#[test]
fn a_babbling_line_loses_its_devices() {
    let mut rig = Rig::quiet(Model::WaveshareRelay, output(1));
    for _ in 0..3000 {
        rig.iron.noise(&[0x55; 3]);
        rig.run(1);
    }
    assert_eq!(rig.news(), ["bus-garbled"]);
    assert!(rig.bus.stray_bytes() > 8000);
}

#[test]
fn nothing_starts_again_after_a_power_cut() {
    for model in DRIVES {
        let mut rig = Rig::ready(line(38_400), lathe(model));
        rig.obey("spindle", RUN).unwrap();
        rig.obey("turret", Command::Set(true)).unwrap();
        [RELAYS, VFD].into_iter().for_each(|unit| rig.iron.act(unit, Act::Power(false)));
        let tickets =
            [("spindle", RUN), ("oil", Command::Set(true))].map(|(name, it)| rig.bus.command(name, it).unwrap());
        assert_eq!(tickets.map(|ticket| rig.wait(ticket)), [Err("bus-silent"); 2]);
        [RELAYS, VFD].into_iter().for_each(|unit| rig.iron.act(unit, Act::Power(true)));
        rig.until(Rig::is_ready);
        rig.obey("spindle", Command::Frequency(40.0)).unwrap();
        rig.run(3000);
        assert_eq!((rig.iron.shaft(VFD), rig.iron.output(RELAYS, 1), rig.iron.output(RELAYS, 2)), (0.0, false, false));
    }
}

#[test]
fn a_stop_that_did_not_arrive_is_delivered_when_it_can_be() {
    for is_port_lost in [false, true] {
        let mut rig = Rig::lathe();
        rig.obey("spindle", RUN).unwrap();
        rig.obey("turret", Command::Set(true)).unwrap();
        [RELAYS, VFD].into_iter().for_each(|unit| rig.iron.act(unit, Act::Silent(true)));
        if is_port_lost {
            (0..2).for_each(|_| rig.bus.receive(rig.now, WireEvent::Down(board::port_lost("port"))));
        }
        let code = if is_port_lost { "port-lost" } else { "bus-silent" };
        assert_eq!(["spindle", "turret"].map(|name| rig.obey(name, Command::Stop)), [Err(code); 2]);
        rig.run(5000);
        assert_eq!((rig.iron.shaft(VFD), rig.news().len()), (30.0, if is_port_lost { 4 } else { 2 }));
        [RELAYS, VFD].into_iter().for_each(|unit| rig.iron.act(unit, Act::Silent(false)));
        if is_port_lost {
            rig.bus.receive(rig.now, WireEvent::Opened);
        }
        rig.run(2500);
        assert_eq!((rig.iron.shaft(VFD), rig.iron.output(RELAYS, 1), rig.is_ready()), (0.0, false, true));
    }
}

#[test]
fn a_stalled_spindle_draws_current_and_trips_its_drive_which_stays_stopped() {
    let mut rig = Rig::lathe();
    rig.obey("spindle", RUN).unwrap();
    rig.run(1000);
    rig.iron.act(VFD, Act::Stall(true));
    rig.run(1000);
    let figures = [DriveFigure::Frequency, DriveFigure::Current].map(|it| rig.bus.drive("spindle", it).unwrap().value);
    assert_eq!((figures, rig.iron.shaft(VFD)), ([30.0, 15.0], 0.0));
    rig.run(4000);
    assert_eq!([rig.obey("spindle", RUN), rig.obey("spindle", Command::Stop)], [Err("bus-drive-tripped"), Ok(())]);
    rig.iron.act(VFD, Act::Stall(false));
    rig.iron.act(VFD, Act::Trip(0));
    rig.run(1000);
    assert_eq!((rig.news(), rig.iron.shaft(VFD)), (vec!["bus-drive-tripped", "ready"], 0.0));
}

#[test]
fn a_handwheel_wraps_and_drops_what_it_counted_in_a_gap() {
    let mut rig = Rig::lathe();
    let turn = |rig: &mut Rig, counts| {
        rig.iron.act(WHEEL, Act::Turn(counts));
        rig.run(300);
        rig.turned()
    };
    assert_eq!([turn(&mut rig, -5), turn(&mut rig, 12)], [-5, 7]);
    assert_eq!(turn(&mut rig, 20_000), 7, "no hand is so fast");
    rig.mishaps(WHEEL, &[Mishap::Deaf]);
    rig.run(100);
    assert_eq!(turn(&mut rig, 9), 7, "an exchange failed");
    rig.until(|rig| rig.bus.figure("wheel").unwrap().age < ms(12));
    rig.now += ms(400);
    assert_eq!(turn(&mut rig, 9), 7, "the host stood still");
    [false, true].into_iter().for_each(|on| rig.iron.act(WHEEL, Act::Power(on)));
    rig.run(3000);
    assert_eq!(turn(&mut rig, 1), 8, "a restart is no turn");
}

//! Each shipped map against its virtual device.

use pult_boards::WireEvent;
use pult_boards::modbus::{Bus, Command, Device, DriveFigure, Kind, Line};
use pult_model::Rotation;
use pult_virtual::modbus::{Act, Model};

use crate::rig::*;

#[test]
fn every_channel_of_every_module_is_where_its_map_says() {
    for (model, inputs, outputs) in [
        (Model::WaveshareRelay, 0, 8),
        (Model::WaveshareIo, 8, 8),
        (Model::OwenMk110, 8, 4),
        (Model::OwenMu110, 0, 16),
        (Model::OwenMv110, 16, 0),
    ] {
        for number in 1..=inputs {
            let mut rig = Rig::ready(line(9600), vec![device(7, model, &[("it", Kind::Input(number))])]);
            assert!(!rig.bus.bit("it").unwrap().value);
            rig.iron.act(7, Act::Input(number.into(), true));
            rig.run(100);
            assert!(rig.bus.bit("it").unwrap().value, "{model:?} {number}");
        }
        for number in 1..=outputs {
            let mut rig = Rig::ready(line(9600), vec![device(7, model, &[("it", output(number))])]);
            for on in [true, false] {
                assert_eq!(rig.obey("it", Command::Set(on)), Ok(()));
                assert_eq!(rig.bus.bit("it").unwrap().value, on);
                assert!((1..=16).all(|other| rig.iron.output(7, other.into()) == (on && other == number)));
            }
        }
    }
}

#[test]
fn every_drive_runs_both_ways_and_stops_with_an_echo_and_without() {
    for (model, echo) in DRIVES.into_iter().flat_map(|model| [(model, false), (model, true)]) {
        let mut rig = Rig::ready(Line { echo, ..line(9600) }, vec![device(1, model, &[("it", Kind::Drive)])]);
        let read = |rig: &Rig, which| rig.bus.drive("it", which).map(|reading| reading.value);
        for (command, shaft) in [
            (Command::Frequency(30.0), 0.0),
            (Command::Run(Rotation::Cw, 50.0), 50.0),
            (Command::Frequency(25.0), 25.0),
            (Command::Run(Rotation::Ccw, 40.0), -40.0_f64),
            (Command::Stop, 0.0),
        ] {
            assert_eq!(rig.obey("it", command), Ok(()), "{model:?}");
            rig.run(2000);
            assert_eq!(
                (rig.iron.shaft(1), read(&rig, DriveFigure::Frequency)),
                (shaft, Some(shaft.abs())),
                "{model:?}"
            );
            let current = (model != Model::H100).then_some(if shaft == 0.0 { 0.0 } else { 2.0 });
            assert_eq!(read(&rig, DriveFigure::Current), current);
        }
        assert_eq!((rig.iron.collisions(), rig.bus.stray_bytes(), rig.health(1).retries), (0, 0, 0));
    }
}

#[test]
fn a_drive_is_not_started_at_a_frequency_that_it_did_not_take() {
    for model in DRIVES {
        let mut rig = Rig::quiet(model, Kind::Drive);
        assert_eq!(rig.obey("it", Command::Run(Rotation::Cw, 500.0)), Err("bus-not-confirmed"));
        for hertz in [-1.0, 1e9, f64::NAN] {
            assert_eq!(rig.obey("it", Command::Run(Rotation::Cw, hertz)), Err("bus-out-of-range"));
        }
        rig.run(500);
        assert_eq!(rig.iron.shaft(1), 0.0);
    }
}

#[test]
fn a_module_times_its_own_pulse() {
    let mut rig = Rig::lathe();
    assert_eq!(rig.obey("oil", Command::Pulse(ms(700))), Ok(()));
    rig.run(600);
    assert!(rig.iron.output(RELAYS, 2));
    rig.run(200);
    assert!(!rig.iron.output(RELAYS, 2) && rig.news().is_empty());
    assert_eq!(rig.obey("oil", Command::Pulse(ms(10))), Err("bus-out-of-range"));
    assert_eq!(rig.obey("pump", Command::Pulse(ms(700))), Err("map-lacks"));
}

#[test]
fn counters_and_analog_inputs_are_figures() {
    let counter = device(1, Model::OwenMv110, &[("parts", Kind::Counter(16))]);
    let mut rig = Rig::ready(line(38_400), vec![counter, device(2, Model::Encoder, &[("knob", Kind::Analog(2))])]);
    [true, false, true].into_iter().for_each(|on| rig.iron.act(1, Act::Input(16, on)));
    rig.iron.act(2, Act::Turn(7 << 16));
    rig.run(100);
    assert_eq!(["parts", "knob"].map(|name| rig.bus.figure(name).unwrap().value), [2.0, 3.5]);
}

#[test]
fn a_dead_panel_leaves_the_chuck_clamped_and_the_pump_and_the_spindle_off() {
    for model in [Model::OwenMk110, Model::OwenMu110] {
        let mut devices = lathe(Model::Delta);
        devices[1] = device(OWEN, model, &[("chuck", Kind::Output { number: 1, safe: true }), ("pump", output(2))]);
        devices[1].1.link_timeout = Some(ms(2000));
        devices[3].1.link_timeout = Some(ms(1500));
        let mut rig = Rig::ready(line(38_400), devices);
        rig.obey("pump", Command::Set(true)).unwrap();
        rig.obey("turret", Command::Set(true)).unwrap();
        rig.obey("spindle", Command::Run(Rotation::Cw, 20.0)).unwrap();
        rig.run(4000);
        let state = |rig: &Rig| (rig.iron.output(OWEN, 1), rig.iron.output(OWEN, 2), rig.iron.shaft(VFD));
        for (time, expected) in [(1200, (false, true, 20.0)), (1000, (true, false, 0.0))] {
            rig.now += ms(time);
            rig.iron.advance(rig.now);
            assert_eq!(state(&rig), expected);
        }
        assert!(rig.iron.output(RELAYS, 1), "a Waveshare module has no time-out");
        rig.run(1000);
        assert_eq!((rig.news(), state(&rig)), (vec!["bus-output-changed"], (true, false, 0.0)));

        rig.sent.clear();
        rig.bus.receive(rig.now, WireEvent::Down(pult_model::problem::board::port_lost("port")));
        rig.bus.receive(rig.now, WireEvent::Opened);
        rig.until(Rig::is_ready);
        assert!(rig.sent.iter().all(|request| request[1] <= 4), "settings that are right are not written again");
    }
}

#[test]
fn a_setup_that_cannot_work_is_refused() {
    type Spoil = fn(&mut [Device]);
    let cases: [(Spoil, &str); 10] = [
        (|devices| devices[0].unit = 0, "bus-unit"),
        (|devices| devices[0].unit = VFD, "bus-unit"),
        (|devices| devices[1].signals[0].name = "door".into(), "bus-name-twice"),
        (|devices| devices[0].signals[0].kind = Kind::Input(0), "bus-out-of-range"),
        (|devices| devices[0].signals[0].kind = Kind::Input(9), "bus-out-of-range"),
        (|devices| devices[0].signals[0].kind = output(2), "bus-output-shared"),
        (|devices| devices[1].signals[0].kind = Kind::Handwheel(1), "map-lacks"),
        (|devices| devices[0].link_timeout = Some(ms(5000)), "map-lacks"),
        (|devices| devices[1].link_timeout = Some(ms(0)), "bus-out-of-range"),
        (|devices| devices[3].link_timeout = Some(ms(100)), "bus-out-of-range"),
    ];
    for (spoil, code) in cases {
        let mut devices: Vec<_> = lathe(Model::Delta).into_iter().map(|(_, device)| device).collect();
        spoil(&mut devices);
        assert_eq!(Bus::new(line(9600), devices).unwrap_err().code, code);
    }
    let mut rig = Rig::lathe();
    for (name, command) in [("nothing", Command::Stop), ("door", Command::Set(true)), ("chuck", Command::Stop)] {
        assert_eq!(rig.obey(name, command), Err("bus-no-signal"));
    }
}

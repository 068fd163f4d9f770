//! Who gets the line, and when.

use pult_boards::modbus::{Command, DriveFigure, Kind};
use pult_model::Rotation;
use pult_virtual::modbus::{Act, Model};

use crate::rig::*;

#[test]
fn a_stop_is_the_next_request_and_the_start_that_it_passed_is_never_sent() {
    for moment in 0..40 {
        let mut rig = Rig::lathe();
        let others: Vec<_> =
            (0..10).map(|count| rig.bus.command("pump", Command::Set(count % 2 == 1)).unwrap()).collect();
        let start = rig.bus.command("spindle", Command::Run(Rotation::Cw, 50.0)).unwrap();
        rig.run(moment * 5);
        rig.sent.clear();
        let stops = ["spindle", "turret"].map(|name| rig.bus.command(name, Command::Stop).unwrap());
        assert_eq!(stops.map(|stop| rig.wait(stop)), [Ok(()); 2]);
        assert_eq!([&rig.sent[0][..6], &rig.sent[1][..6]], [[VFD, 6, 0x20, 0, 0, 1], [RELAYS, 5, 0, 0, 0, 0]]);
        assert_eq!(rig.wait(start), Err("bus-cancelled"));
        assert!(others.into_iter().all(|ticket| rig.wait(ticket).is_ok()));
        assert_eq!((rig.count_sent(&[VFD, 6]), rig.iron.output(OWEN, 2)), (1, true));
    }
}

#[test]
fn a_stop_in_the_midst_of_a_start_wins() {
    for moment in 0..150 {
        let mut rig = Rig::quiet(Model::Huanyang, Kind::Drive);
        rig.bus.command("it", Command::Run(Rotation::Cw, 50.0)).unwrap();
        rig.run(moment);
        assert_eq!(rig.obey("it", Command::Run(Rotation::Stopped, 50.0)), Ok(()));
        rig.run(500);
        assert_eq!(rig.iron.shaft(1), 0.0);
    }
}

#[test]
fn cancelled_stale_and_outdated_commands_are_not_sent() {
    let mut rig = Rig::lathe();
    let tickets =
        [("oil", Command::Set(true)), ("pump", Command::Stop)].map(|(name, it)| rig.bus.command(name, it).unwrap());
    rig.bus.cancel();
    assert_eq!(tickets.map(|ticket| rig.wait(ticket)), [Err("bus-cancelled"), Ok(())]);
    let ticket = rig.bus.command("turret", Command::Set(true)).unwrap();
    rig.now += ms(4000);
    assert_eq!(rig.wait(ticket), Err("bus-too-late"));
    let tickets = [10.0, 20.0].map(|hertz| rig.bus.command("spindle", Command::Frequency(hertz)).unwrap());
    assert_eq!(tickets.map(|ticket| rig.wait(ticket)), [Err("bus-cancelled"), Ok(())]);
    assert_eq!([rig.count_sent(&[RELAYS, 5]), rig.count_sent(&[VFD, 6])], [0, 1]);
}

#[test]
fn no_reading_is_older_than_was_promised() {
    for (baud, model) in [(9600, Model::Delta), (9600, Model::Huanyang), (115_200, Model::H100)] {
        for are_others_silent in [false, true] {
            let mut rig = Rig::ready(line(baud), lathe(model));
            [OWEN, WHEEL].into_iter().for_each(|unit| rig.iron.act(unit, Act::Silent(are_others_silent)));
            let promised = ["door", "spindle"].map(|name| rig.bus.polling_time(name).unwrap());
            let promised = promised.map(|time| if are_others_silent { time.worst } else { time.sound });
            let mut oldest = ms(0);
            for count in 0..8000 {
                if count % 20 == 0 {
                    rig.bus.command("oil", Command::Set(count % 40 == 0)).unwrap();
                }
                rig.run(1);
                oldest = oldest.max(rig.bus.bit("door").unwrap().age);
                assert!(rig.bus.drive("spindle", DriveFigure::Frequency).unwrap().age <= promised[1]);
            }
            println!("{baud} {model:?}, silent {are_others_silent}: door {oldest:?} of {:?}", promised[0]);
            assert!(oldest <= promised[0] && oldest > promised[0] / 10);
            assert_eq!(rig.iron.collisions(), 0);
        }
    }
}

#[test]
fn inputs_of_one_module_share_a_request_at_the_shortest_period() {
    let mut module = device(1, Model::OwenMv110, &[("slow", Kind::Input(1)), ("fast", Kind::Input(16))]);
    module.1.signals[0].period = ms(500);
    let mut rig = Rig::ready(line(38_400), vec![module]);
    rig.sent.clear();
    rig.run(1000);
    assert_eq!(rig.sent.len(), 20);
}

#[test]
fn a_stop_asked_for_again_and_again_does_not_pile_up() {
    let mut rig = Rig::lathe();
    let tickets: Vec<_> = (0..100).map(|_| rig.bus.command("spindle", Command::Stop).unwrap()).collect();
    rig.run(500);
    assert!(tickets.into_iter().all(|ticket| rig.endings(ticket) == [Ok(())]));
    assert_eq!(rig.count_sent(&[VFD, 6]), 1);
}

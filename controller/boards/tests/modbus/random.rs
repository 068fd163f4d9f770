//! Seeded random commands, faults and bytes.

use std::collections::HashMap;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use pult_boards::WireEvent;
use pult_boards::modbus::{Command, Event, Line};
use pult_model::Rotation;
use pult_virtual::modbus::{Act, Mishap, Model};

use crate::rig::*;

#[derive(Clone, Debug)]
enum Happening {
    Asked(&'static str, Command),
    Done(u8, Act),
    Noise(Vec<u8>),
}

fn happening() -> impl Strategy<Value = Happening> {
    let bytes = || prop::collection::vec(any::<u8>(), 1..20);
    let commands = vec![
        ("spindle", Command::Run(Rotation::Cw, 10.0)),
        ("spindle", Command::Frequency(15.0)),
        ("spindle", Command::Stop),
        ("turret", Command::Set(true)),
        ("turret", Command::Stop),
        ("oil", Command::Pulse(ms(100))),
    ];
    let mishap = prop_oneof![
        prop::sample::select(vec![Mishap::Deaf, Mishap::Mute, Mishap::BadCrc]),
        (1..9_u8).prop_map(Mishap::Exception),
        bytes().prop_map(Mishap::Garbage),
        (1..80_u64).prop_map(|time| Mishap::Split(ms(time))),
        (1..180_u64).prop_map(|time| Mishap::Late(ms(time))),
    ];
    let act = prop_oneof![
        6 => mishap.prop_map(Act::Next),
        1 => prop::bool::weighted(0.3).prop_map(Act::Silent),
        1 => prop::bool::weighted(0.7).prop_map(Act::Power),
        1 => (0..2_u16).prop_map(Act::Trip),
    ];
    prop_oneof![
        4 => prop::sample::select(commands).prop_map(|(name, command)| Happening::Asked(name, command)),
        5 => (1..=VFD, act).prop_map(|(unit, act)| Happening::Done(unit, act)),
        1 => bytes().prop_map(Happening::Noise),
    ]
}

fn scraps() -> impl Strategy<Value = Vec<u8>> {
    prop::collection::vec(prop_oneof![0..5_u8, any::<u8>()], 0..7)
}

fn seeded() -> ProptestConfig {
    ProptestConfig { cases: 96, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..ProptestConfig::default() }
}

fn started_by(request: &[u8]) -> Option<&'static str> {
    match request {
        [RELAYS, 5, 0, 0, 0xFF, ..] => Some("turret"),
        [VFD, 6, 0x20, 0, 0, 0x12, ..] | [VFD, 5, 0, 0x49, ..] | [VFD, 3, 1, 1, ..] => Some("spindle"),
        _ => None,
    }
}

/// Each happening is followed by so many milliseconds. At the end every fault is mended.
fn live_through(model: Model, echo: bool, story: Vec<(Happening, u64)>) {
    let mut rig = Rig::ready(Line { echo, ..line(19_200) }, lathe(model));
    let (mut tickets, mut pulses) = (Vec::new(), 0);
    // The starts since each signal's last stop.
    let mut starts = HashMap::from([("spindle", Vec::new()), ("turret", Vec::new())]);
    let calm = (1..=VFD).flat_map(|unit| {
        [Act::Silent(false), Act::Power(true), Act::Trip(0)].map(|act| (Happening::Done(unit, act), 0))
    });
    // Each mishap still in store for a lost device costs it a second.
    let settling = (Happening::Noise(vec![0]), 20_000);
    for (happening, time) in story.into_iter().chain(calm).chain([settling]) {
        match happening {
            Happening::Asked(name, command) => {
                if let Ok(ticket) = rig.bus.command(name, command) {
                    tickets.push(ticket);
                    match command {
                        Command::Stop => starts.get_mut(name).unwrap().clear(),
                        Command::Run(..) | Command::Set(_) => starts.get_mut(name).unwrap().push(ticket),
                        Command::Pulse(_) => pulses += 1,
                        Command::Frequency(_) => {}
                    }
                }
            }
            Happening::Done(unit, act) => rig.iron.act(unit, act),
            Happening::Noise(bytes) => rig.iron.noise(&bytes),
        }
        for _ in 0..time {
            let before = rig.sent.len();
            rig.run(1);
            for name in rig.sent[before..].iter().filter_map(|request| started_by(request)) {
                assert!(
                    starts[name].iter().any(|ticket| rig.endings(*ticket).is_empty()),
                    "{name} was started unasked"
                );
            }
        }
    }
    assert!(rig.is_ready());
    assert!(tickets.iter().all(|ticket| rig.endings(*ticket).len() == 1));
    assert!(rig.count_sent(&[RELAYS, 5, 2]) <= pulses);
    assert!(!starts["spindle"].is_empty() || rig.iron.shaft(VFD) == 0.0);
    assert!(!starts["turret"].is_empty() || !rig.iron.output(RELAYS, 1));
    let is_turn = |event: &Event| matches!(event, Event::Turned { .. });
    assert!(!rig.events.iter().any(is_turn));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn nothing_starts_unasked_and_every_stop_arrives(
        model in prop::sample::select(DRIVES.to_vec()),
        echo: bool,
        story in prop::collection::vec((happening(), 0..250_u64), 60),
    ) {
        live_through(model, echo, story);
    }

    /// Half of them are whole frames from the device just asked, since noise never passes the CRC.
    #[test]
    fn no_bytes_panic_the_master(
        model in prop::sample::select(DRIVES.to_vec()),
        pieces in prop::collection::vec((scraps(), any::<bool>()), 200),
    ) {
        let mut rig = Rig::ready(line(115_200), lathe(model));
        for (mut bytes, is_framed) in pieces {
            if is_framed {
                bytes.splice(..0, rig.sent.last().unwrap()[..2].iter().copied());
                bytes.extend(crc::Crc::<u16>::new(&crc::CRC_16_MODBUS).checksum(&bytes).to_le_bytes());
            }
            rig.bus.receive(rig.now, WireEvent::Bytes(bytes));
            rig.run(7);
        }
        rig.run(500);
        rig.until(Rig::is_ready);
    }
}

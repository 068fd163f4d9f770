//! The virtual bus by its bytes alone.

use std::time::Duration;

use proptest::prelude::*;
use pult_virtual::modbus::{Act, Model, VirtualBus};

const COIL_ON: [u8; 8] = [1, 5, 0, 0, 0xFF, 0, 0x8C, 0x3A];

struct Bench {
    bus: VirtualBus,
    now: Duration,
}

impl Bench {
    fn with(model: Model) -> Self {
        let mut bus = VirtualBus::new(9600, 10);
        bus.attach(1, model);
        Self { bus, now: Duration::ZERO }
    }

    fn after(&mut self, milliseconds: u64) -> Vec<u8> {
        self.now += Duration::from_millis(milliseconds);
        self.bus.advance(self.now);
        self.bus.read()
    }

    /// Adds the CRC, and takes it off the reply.
    fn ask(&mut self, body: &[u8]) -> Vec<u8> {
        self.bus.write(body);
        self.bus.write(&crc::Crc::<u16>::new(&crc::CRC_16_MODBUS).checksum(body).to_le_bytes());
        let reply = self.after(50);
        reply[..reply.len().saturating_sub(2)].to_vec()
    }
}

#[test]
fn a_reply_takes_the_time_of_its_bytes() {
    let mut bench = Bench::with(Model::WaveshareRelay);
    bench.bus.write(&COIL_ON);
    assert_eq!([bench.after(14), bench.after(8), bench.after(1)], [&[], &COIL_ON[..7], &COIL_ON[7..]]);
}

#[test]
fn a_request_needs_silence_around_it_and_none_within() {
    let mut bench = Bench::with(Model::WaveshareRelay);
    bench.bus.write(&[COIL_ON, COIL_ON].concat());
    assert_eq!(bench.after(100), []);
    for half in COIL_ON.chunks(4) {
        bench.bus.write(half);
        assert_eq!(bench.after(30), []);
    }
    bench.bus.write(&COIL_ON);
    assert_eq!(bench.after(23), COIL_ON);
    assert_eq!((bench.ask(&COIL_ON[..6]), bench.bus.collisions()), (vec![], 1));
}

#[test]
fn broadcasts_and_other_units_get_silence_and_wrong_requests_exceptions() {
    let mut bench = Bench::with(Model::WaveshareRelay);
    assert_eq!([bench.ask(&[0, 5, 0, 0, 0xFF, 0]), bench.ask(&[2, 1, 0, 0, 0, 1])], [[]; 2]);
    assert!(bench.bus.output(1, 1));
    assert_eq!(bench.ask(&[1, 2, 0, 0, 0, 1]), [1, 0x82, 1]);
    assert_eq!(bench.ask(&[1, 1, 0, 0, 0, 9]), [1, 0x81, 2]);
    assert_eq!(bench.ask(&[1, 5, 0, 0, 0x12, 0x34]), [1, 0x85, 3]);
    bench.ask(&[1, 5, 0, 0, 0x55, 0]);
    assert!(!bench.bus.output(1, 1));
}

#[test]
fn a_drive_ramps_reports_late_and_coasts_when_it_trips() {
    let mut bench = Bench::with(Model::Yl620);
    bench.ask(&[1, 6, 0x20, 1, 0x03, 0xE8]);
    bench.ask(&[1, 6, 0x20, 0, 0, 0x12]);
    bench.after(1000);
    let shaft = bench.bus.shaft(1);
    let reply = bench.ask(&[1, 3, 0x20, 0x0B, 0, 1]);
    let told = f64::from(u16::from_be_bytes([reply[3], reply[4]])) / 10.0;
    assert!((50.0..53.0).contains(&shaft) && (2.0..5.5).contains(&(shaft - told)), "{shaft} {told}");
    bench.bus.act(1, Act::Trip(1));
    bench.after(1000);
    assert!((30.0..40.0).contains(&bench.bus.shaft(1)));
}

fn data() -> impl Strategy<Value = Vec<u8>> {
    prop::collection::vec(prop_oneof![0..4_u8, Just(0xFF), any::<u8>()], 0..9)
}

proptest! {
    #[test]
    fn no_request_panics_a_device_or_is_answered_by_another(
        requests in prop::collection::vec((0..18_u8, data()), 20),
    ) {
        use Model::*;
        for model in [WaveshareIo, OwenMk110, OwenMu110, Encoder, Delta, Yl620, H100, Huanyang] {
            let mut bench = Bench::with(model);
            for (function, data) in &requests {
                let reply = bench.ask(&[&[1, *function], data.as_slice()].concat());
                prop_assert!(reply.is_empty() && model == Huanyang || reply[0] == 1 && reply[1] & 0x7F == *function);
                bench.after(300);
            }
        }
    }
}

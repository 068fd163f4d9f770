//! mbpoll, which is built on libmodbus, as the client of our virtual devices.

use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use pult_boards::serial::SerialWire;
use pult_boards::{Wire, WireEvent};
use pult_virtual::modbus::{Act, Model, VirtualBus};

use crate::{Cable, MOMENT, PATIENCE};

struct Bench {
    bus: VirtualBus,
    now: Duration,
    wire: SerialWire,
    cable: Cable,
}

impl Bench {
    fn pass(&mut self, time: Duration) {
        self.now += time;
        self.bus.advance(self.now);
    }

    /// The values that mbpoll prints, or its complaint.
    fn mbpoll(&mut self, options: &str, values: &str) -> Result<Vec<i64>, String> {
        let mut mbpoll = Command::new("mbpoll");
        mbpoll.args("-m rtu -b 9600 -P none -0 -1 -o 10".split(' ')).args(options.split(' '));
        mbpoll.arg(&self.cable.theirs).args(values.split_whitespace());
        let mut client = mbpoll.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().expect("mbpoll is installed");
        while client.try_wait().unwrap().is_none() {
            sleep(MOMENT);
            while let Some(WireEvent::Bytes(bytes)) = self.wire.poll(self.now) {
                self.bus.write(&bytes);
            }
            self.pass(Duration::from_millis(5));
            self.wire.write(&self.bus.read());
        }
        self.pass(Duration::from_millis(20));
        let output = client.wait_with_output().unwrap();
        if !output.status.success() {
            return Err(String::from_utf8_lossy(&output.stderr).into());
        }
        let value = |line: &str| line.strip_prefix('[')?.split_whitespace().nth(1)?.parse().ok();
        Ok(String::from_utf8_lossy(&output.stdout).lines().filter_map(value).collect())
    }
}

#[test]
#[ignore = "needs socat and mbpoll"]
fn the_virtual_devices_serve_another_master() {
    let (cable, mut bus) = (Cable::lay(), VirtualBus::new(9600, 10));
    for (unit, model) in (1..).zip([Model::WaveshareIo, Model::OwenMk110, Model::Encoder, Model::Delta, Model::H100]) {
        bus.attach(unit, model);
    }
    bus.act(1, Act::Input(2, true));
    bus.act(2, Act::Input(3, true));
    bus.act(3, Act::Turn(-70_000));
    let mut wire = SerialWire::open(&cable.ours, 9600, || ());
    (0..PATIENCE).take_while(|_| wire.poll(Duration::ZERO) != Some(WireEvent::Opened)).for_each(|_| sleep(MOMENT));
    let mut bench = Bench { bus, now: Duration::ZERO, wire, cable };
    for (options, values) in [
        ("-a 1 -t 0 -r 0", "1"),
        ("-a 1 -t 0 -r 5", "1 0 1"),
        ("-a 2 -t 4 -r 1", "1000 0 1000"),
        ("-a 4 -t 4 -r 8193", "2500"),
        ("-a 4 -t 4 -r 8192", "34"),
        ("-a 5 -t 4 -r 513", "400"),
        ("-a 5 -t 0 -r 73", "1"),
    ] {
        assert_eq!(bench.mbpoll(options, values), Ok(vec![]), "{options}");
    }
    bench.pass(Duration::from_secs(2));
    assert!(bench.bus.output(1, 8) && bench.bus.output(2, 4));
    assert_eq!([bench.bus.shaft(4), bench.bus.shaft(5)], [-25.0, 40.0]);
    for (options, values) in [
        ("-a 1 -t 0 -r 0 -c 8", vec![1, 0, 0, 0, 0, 1, 0, 1]),
        ("-a 1 -t 1 -r 0 -c 3", vec![0, 1, 0]),
        ("-a 2 -t 4 -r 50 -c 2", vec![0b1010, 0b100]),
        ("-a 3 -t 4:int -r 16", vec![-70_000]),
        ("-a 4 -t 4 -r 8451 -c 2", vec![2500, 20]),
        ("-a 5 -t 3 -r 0 -c 2", vec![400, 400]),
    ] {
        assert_eq!(bench.mbpoll(options, ""), Ok(values), "{options}");
    }
    assert!(bench.mbpoll("-a 1 -t 0 -r 8", "").unwrap_err().contains("Illegal data address"));
    assert!(bench.mbpoll("-a 2 -t 4 -r 0", "1000").unwrap_err().contains("Illegal function"));
}

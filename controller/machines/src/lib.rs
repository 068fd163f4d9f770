//! The built-in machine profiles, the sample programs of their virtual machines, and the device maps.

use pult_model::Profile;
use pult_model::device::DeviceMap;

/// Each profile's name and text.
pub const PROFILES: [(&str, &str); 3] = [
    ("lathe", include_str!("../profiles/lathe.toml")),
    ("mill", include_str!("../profiles/mill.toml")),
    ("mill4", include_str!("../profiles/mill4.toml")),
];

pub fn built_in(name: &str) -> Option<Profile> {
    PROFILES.iter().find(|(known, _)| *known == name).and_then(|(_, text)| Profile::parse(text).ok())
}

/// Each device map's name and text. Users' files will name them, so they are never renamed.
pub const DEVICES: [(&str, &str); 9] = [
    ("delta-vfd-e", include_str!("../devices/delta-vfd-e.toml")),
    ("h100", include_str!("../devices/h100.toml")),
    ("huanyang-hy", include_str!("../devices/huanyang-hy.toml")),
    ("owen-mk110-8d-4r", include_str!("../devices/owen-mk110-8d-4r.toml")),
    ("owen-mu110-16r", include_str!("../devices/owen-mu110-16r.toml")),
    ("owen-mv110-16d", include_str!("../devices/owen-mv110-16d.toml")),
    ("waveshare-io-8ch", include_str!("../devices/waveshare-io-8ch.toml")),
    ("waveshare-relay", include_str!("../devices/waveshare-relay.toml")),
    ("yl620", include_str!("../devices/yl620.toml")),
];

pub fn device(name: &str) -> Option<DeviceMap> {
    DeviceMap::parse(DEVICES.iter().find(|(known, _)| *known == name)?.1).ok()
}

macro_rules! with_cards {
    ($($name:literal),*) => {
        &[$(
            ($name, include_str!(concat!("../samples/", $name))),
            (concat!($name, ".toml"), include_str!(concat!("../samples/", $name, ".toml"))),
        )*]
    };
}

/// The names and texts of the files that a built-in machine puts in the library. The first is selected at first.
pub fn samples(name: &str) -> &'static [(&'static str, &'static str)] {
    match name {
        "lathe" => with_cards!("shaft.nc", "knob.nc", "stud.nc", "pin.nc", "fitting.ngc", "axle.nc", "adapter.nc"),
        "mill" => with_cards!("plate.nc", "flange.nc", "cover.nc"),
        "mill4" => with_cards!("plate.nc", "cover.nc"),
        _ => &[],
    }
}

//! A lesson as TOML, so that it outlasts the power.

use pult_model::document::COORDINATES;
use pult_model::problem::{file, lesson};
use pult_model::tables::{MAX_TOOL, SHIFT_NAMES};
use pult_model::{Coolant, Dialect, PartPoint, Rate, Rotation, Spindle, SurfaceSpeed, Vector};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::item::{Item, State, Way};
use super::kept::MOST_KEPT_BYTES;
use super::record::MOST_SAMPLES;
use super::{Content, Lesson, MOST_HOST_BYTES, MOST_ITEMS};
use crate::Result;
use crate::write::Manner;

pub(super) const VERSION: u32 = 1;
const MOST_BYTES: usize = 128 << 20;

impl Lesson {
    pub fn to_toml(&self) -> Result<String> {
        toml::to_string(self).map_err(|error| file::syntax(error.to_string()))
    }

    /// The tool may have moved meanwhile, so call [`Self::interrupt`] after it.
    pub fn from_toml(text: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Heading {
            version: u32,
        }
        if text.len() > MOST_BYTES {
            return Err(lesson::damaged());
        }
        let read = toml::from_str::<Self>(text).ok();
        let heading = || toml::from_str::<Heading>(text).ok().map(|heading| heading.version);
        if let Some(found) = read.as_ref().map(|it| it.version).or_else(heading).filter(|found| *found != VERSION) {
            return Err(file::version(found, VERSION));
        }
        let is_sound = |it: &Self| {
            it.host.as_ref().is_none_or(|host| host.text.len() <= MOST_HOST_BYTES && host.shift < SHIFT_NAMES.len())
                && it.now.is_sound()
                && it.undo.iter().all(|step| step.rest.is_sound())
        };
        read.filter(is_sound).ok_or_else(lesson::damaged)
    }
}

pub(super) fn is_near(vector: Vector) -> bool {
    vector.0.iter().all(|value| COORDINATES.contains(value))
}

impl Content {
    /// All is within bounds, and so can be stored and read back.
    pub(super) fn is_sound(&self) -> bool {
        let is_sound = |item: &Item| {
            let way = match &item.way {
                Way::Arc { via } => is_near(via.0),
                Way::Kept(kept) => {
                    let is_short = kept.text.len() <= MOST_KEPT_BYTES;
                    is_short && is_near(kept.from.0) && kept.least_x.is_finite() && kept.before.is_sound()
                }
                _ => true,
            };
            way && is_near(item.to.0) && item.state.is_sound()
        };
        self.items.len() <= MOST_ITEMS
            && self.sample_count() <= MOST_SAMPLES + 100
            && self.correction.length().is_finite()
            && self.items.iter().all(is_sound)
            && self.bases.iter().all(|basis| (basis.zero + basis.offset).length().is_finite())
            && self.record.iter().all(|it| it.state.is_sound() && it.points.iter().all(|point| is_near(point.0)))
    }
}

impl State {
    pub(super) fn is_sound(&self) -> bool {
        let StoredState { rpm, surface, feed_per_minute, feed_per_revolution, .. } = StoredState::from(*self);
        let mut figures = surface.into_iter().flatten().chain([rpm]).chain(feed_per_minute).chain(feed_per_revolution);
        self.shift < SHIFT_NAMES.len() && self.tool <= MAX_TOOL && figures.all(|figure| (0.0..1e12).contains(&figure))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StoredState {
    shift: usize,
    tool: u32,
    /// 3, 4 or 5, as the M code.
    rotation: u8,
    rpm: f64,
    gear: Option<u8>,
    /// The rpm times the radius, and the least and the most rpm.
    surface: Option<[f64; 3]>,
    flood: bool,
    mist: bool,
    feed_per_minute: Option<f64>,
    feed_per_revolution: Option<f64>,
}

const ROTATIONS: [Rotation; 3] = [Rotation::Cw, Rotation::Ccw, Rotation::Stopped];

impl From<State> for StoredState {
    fn from(State { shift, tool, spindle, coolant, feed }: State) -> Self {
        Self {
            shift,
            tool,
            rotation: 3 + ROTATIONS.iter().position(|it| *it == spindle.rotation).unwrap_or(2) as u8,
            rpm: spindle.rpm,
            gear: spindle.gear,
            surface: spindle.surface.map(|it| [it.rpm_radius, it.min_rpm, it.max_rpm]),
            flood: coolant.flood,
            mist: coolant.mist,
            feed_per_minute: if let Some(Rate::PerMinute(feed)) = feed { Some(feed) } else { None },
            feed_per_revolution: if let Some(Rate::PerRevolution(feed)) = feed { Some(feed) } else { None },
        }
    }
}

impl From<StoredState> for State {
    fn from(it: StoredState) -> Self {
        let rotation = ROTATIONS.get(usize::from(it.rotation).wrapping_sub(3)).copied().unwrap_or_default();
        let surface =
            it.surface.map(|[rpm_radius, min_rpm, max_rpm]| SurfaceSpeed { rpm_radius, min_rpm, max_rpm, axis_x: 0.0 });
        Self {
            shift: it.shift,
            tool: it.tool,
            spindle: Spindle { rotation, rpm: it.rpm, gear: it.gear, surface },
            coolant: Coolant { flood: it.flood, mist: it.mist },
            feed: it.feed_per_revolution.map(Rate::PerRevolution).or(it.feed_per_minute.map(Rate::PerMinute)),
        }
    }
}

/// A module for `serde(with)`, which stores a type of another crate as a plain value.
macro_rules! stored_as {
    ($name:ident, $own:ty, $plain:ty, $write:expr, $read:expr) => {
        pub(super) mod $name {
            use super::*;

            pub fn serialize<S: Serializer>(value: &$own, to: S) -> std::result::Result<S::Ok, S::Error> {
                let write: fn(&$own) -> $plain = $write;
                write(value).serialize(to)
            }

            pub fn deserialize<'a, D: Deserializer<'a>>(from: D) -> std::result::Result<$own, D::Error> {
                let read: fn($plain) -> Option<$own> = $read;
                read(<$plain>::deserialize(from)?).ok_or_else(|| serde::de::Error::custom(stringify!($name)))
            }
        }
    };
}

type Points = Vec<PartPoint>;

stored_as!(vector, Vector, [f64; 4], |it| it.0, |it| Some(Vector(it)));
stored_as!(point, PartPoint, [f64; 4], |it| it.0.0, |it| Some(PartPoint(Vector(it))));
stored_as!(points, Points, Vec<[f64; 4]>, |all| all.iter().map(|it| it.0.0).collect(), |all| {
    Some(all.into_iter().map(|it| PartPoint(Vector(it))).collect())
});
stored_as!(dialect, Dialect, String, |it| it.name().into(), |name| {
    Dialect::NAMES.into_iter().find(|(known, _)| *known == name).map(|(_, dialect)| dialect)
});
// G codes in tenths, and -1 for none.
stored_as!(manner, Manner, [i32; 9], |it| it.0.map(|code| code.map_or(-1, i32::from)), |it| {
    Some(Manner(it.map(|code| code.try_into().ok())))
});

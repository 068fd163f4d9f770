//! What can be done to the virtual machine from outside the protocol: its inputs, its faults and its cable.

use pult_model::Axis;
use pult_model::profile::MAX_BACKLASH;

use crate::Thing;

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Cable {
        plugged: bool,
    },
    Restart,
    Plant(crate::PlantAction),
    /// Holds a limit switch closed, or lets it go.
    Limit {
        axis: Axis,
        closed: bool,
    },
    Door {
        open: bool,
    },
    EmergencyStop {
        pressed: bool,
    },
    /// The board still hears and obeys, but nothing that it says arrives.
    Silence {
        on: bool,
    },
    /// The next line gets this error and is not run.
    Refuse(u32),
    Alarm(u32),
    /// Changes `$name` behind the host's back. `N0` and `N1` are the start-up lines.
    Setting {
        name: String,
        value: String,
    },
    /// A line that the board never said reaches the host.
    Noise(String),
    /// Puts the surface that the probe touches at this machine Z.
    ProbeLevel(f64),
    /// Puts a probe in, or something for it to touch in place of the level surface.
    Place(Thing),
    /// The tool at work stands out this far along the axis, whatever the tables say.
    ToolLength(Axis, f64),
    Backlash(Axis, f64),
    HomingSwitch {
        present: bool,
    },
    /// Puts a new bar of this diameter in a lathe's chuck.
    Bar(f64),
    Workpiece(crate::workpiece::Change),
    /// Sets this tool anew, at a length that nobody is told.
    Mount(u32),
    /// The tool leaves diameters larger by so much.
    Wear {
        tool: u32,
        diameter: f64,
    },
}

impl Action {
    pub const USAGE: &str = "input NAME=on|off|free|NUMBER, wheel COUNTS, bus NAME=in|out, turret jammed|free, \
        device NAME=silent|heard|off|on|trip|clear|bad-crc|garbage|split|mute, spindle stalled|free, belt PERCENT, gear N, \
        cable in|out, restart now, limit-x|limit-y|limit-z|limit-a on|off, door open|closed, \
        estop on|off, silence on|off, refuse N, alarm N, setting N=VALUE, noise TEXT, homing-switch missing|present, \
        probe-level Z, probe BALL|off, block X Y Z X Y Z, bore X Y DIAMETER, boss X Y TOP DIAMETER, setter X Y Z, \
        tool-length AXIS=MM, backlash AXIS=MM, bar DIAMETER, mount TOOL, wear TOOL=MM, \
        blank DIAMETER LENGTH…, uneven MM, hard Z Z TIMES, edge broken|whole";

    /// Reads the scenario step `machine NAME VALUE`.
    pub fn parse(name: &str, value: &str) -> Option<Self> {
        if let Some(action) = crate::PlantAction::parse(name, value) {
            return Some(Self::Plant(action));
        }
        let either = |yes, no| (value == yes || value == no).then_some(value == yes);
        let code = || value.parse::<u8>().ok().filter(|code| *code > 0).map(u32::from);
        Some(match name {
            "cable" => Self::Cable { plugged: either("in", "out")? },
            "restart" if value == "now" => Self::Restart,
            "door" => Self::Door { open: either("open", "closed")? },
            "estop" => Self::EmergencyStop { pressed: either("on", "off")? },
            "silence" => Self::Silence { on: either("on", "off")? },
            "refuse" => Self::Refuse(code()?),
            "alarm" => Self::Alarm(code()?),
            "setting" => setting(value)?,
            "noise" if !value.is_empty() => Self::Noise(value.to_owned()),
            "probe-level" => Self::ProbeLevel(value.parse().ok().filter(|level: &f64| level.is_finite())?),
            "probe" | "block" | "bore" | "boss" | "setter" => Self::Place(Thing::parse(name, value)?),
            "tool-length" => along(value, -1000.0..=1000.0).map(|(axis, length)| Self::ToolLength(axis, length))?,
            "backlash" => along(value, 0.0..=MAX_BACKLASH).map(|(axis, play)| Self::Backlash(axis, play))?,
            "bar" => Self::Bar(value.parse().ok().filter(|diameter| (1.0..=1000.0).contains(diameter))?),
            "blank" | "uneven" | "hard" | "edge" => Self::Workpiece(crate::workpiece::Change::parse(name, value)?),
            "mount" => Self::Mount(code()?),
            "wear" => {
                let (tool, diameter) = value.split_once('=')?;
                let diameter = diameter.parse().ok().filter(|diameter: &f64| diameter.abs() <= 10.0)?;
                Self::Wear { tool: tool.parse().ok()?, diameter }
            }
            "homing-switch" => Self::HomingSwitch { present: either("present", "missing")? },
            _ => {
                let key = name.strip_prefix("limit-")?;
                let axis = Axis::ALL.into_iter().find(|axis| axis.key() == key)?;
                Self::Limit { axis, closed: either("on", "off")? }
            }
        })
    }
}

/// `x=0.1`.
fn along(text: &str, range: std::ops::RangeInclusive<f64>) -> Option<(Axis, f64)> {
    let (key, figure) = text.split_once('=')?;
    Axis::ALL.into_iter().find(|axis| axis.key() == key).zip(figure.parse().ok().filter(|it| range.contains(it)))
}

fn setting(text: &str) -> Option<Action> {
    let (name, value) = text.trim_start_matches('$').split_once('=')?;
    let numeric =
        name.parse::<u32>().is_ok() && value.parse::<f32>().is_ok_and(|value| value.is_finite() && value >= 0.0);
    (numeric || matches!(name, "N0" | "N1")).then(|| Action::Setting { name: name.to_owned(), value: value.to_owned() })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_are_read() {
        assert_eq!(Action::parse("limit-z", "on"), Some(Action::Limit { axis: Axis::Z, closed: true }));
        assert_eq!(Action::parse("cable", "out"), Some(Action::Cable { plugged: false }));
        assert_eq!(Action::parse("setting", "20=1"), Some(Action::Setting { name: "20".into(), value: "1".into() }));
    }

    #[test]
    fn a_wrong_step_is_refused() {
        let wrong = [("limit-q", "on"), ("door", "on"), ("alarm", "0"), ("setting", "20"), ("setting", "20=x")];
        let things = [("block", "1 2 3"), ("bore", "0 0 -5"), ("setter", "0 0 nan"), ("backlash", "x=3")];
        for (name, value) in wrong.into_iter().chain(things).chain([("restart", ""), ("noise", ""), ("spindle", "on")])
        {
            assert_eq!(Action::parse(name, value), None, "{name} {value}");
        }
    }
}

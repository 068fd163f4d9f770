//! The words, the pictogram and the colour of each lamp.

use pult_core::{Lamp, LampClass, State};
use pult_ui::Tone;

use super::fonts::visible;
use super::symbols;
use crate::language::Words;

pub fn shown(lamp: Lamp, state: &State, words: &Words) -> pult_ui::Lamp {
    let label = state.lamp_label(lamp.id).map_or_else(|| words.text(lamp.id), |own| words.phrase(own).to_owned());
    pult_ui::Lamp {
        name: lamp.id.into(),
        label: visible(&label),
        symbol: symbols::named(symbol(lamp.id)),
        lit: lamp.lit,
        tone: tone(lamp.class),
    }
}

pub fn tone(class: LampClass) -> Tone {
    match class {
        LampClass::State => Tone::Quiet,
        LampClass::Warning => Tone::Warning,
        LampClass::Alarm => Tone::Alarm,
    }
}

fn symbol(id: &str) -> &'static str {
    match id {
        "lamp-power" => "on-off",
        "lamp-referenced" => "reference",
        "lamp-nc-ready" => "checklist",
        "lamp-ready" => "tick",
        "lamp-running" => "program-run",
        "lamp-dwell" => "dwell",
        "lamp-frame-stop" => "single",
        "lamp-optional-stop" => "optional-stop",
        "lamp-skip" => "skip",
        "lamp-stop-at" => "stop-at",
        "lamp-suspended" => "reposition",
        "lamp-trial" => "trial",
        "lamp-memory-full" => "memory-full",
        "lamp-reader-stop" => "plug",
        "lamp-buffer-full" => "memory-error",
        "lamp-service" => "service",
        "lamp-teach" => "teach",
        "lamp-restart" => "restart",
        "lamp-end" => "program-end",
        "lamp-feed-hold" => "feed-stop",
        "lamp-program-stop" => "program-stop",
        "lamp-no-soft-limits" => "linear-both",
        "lamp-limit" => "limit",
        "lamp-machine-fault" => "machine-fault",
        "lamp-plc" => "signals",
        "lamp-locked" => "interlock",
        "lamp-overheat" => "overheat",
        "lamp-battery" => "battery",
        "lamp-voltage" => "voltage",
        "lamp-drive-fault" => "drive-fault",
        "emergency-stop" => "emergency-stop",
        _ => "lamp",
    }
}

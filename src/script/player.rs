//! Carries out the steps of a scenario.

use std::io::Write;
use std::path::Path;
use std::time::Duration;

use pult_model::Problem;
use pult_model::problem::{file, screen};
use pult_ui::Frame;
use slint::{ComponentHandle, LogicalPosition};
use tiny_skia::PixmapRef;

use super::elements::{self, Element};
use super::stage::Stage;
use super::step::{Act, Target};
use crate::panel::{Finger, Panel, keyboard, keypad};

const TOUCH: Duration = Duration::from_millis(40);
/// Long enough for the core to answer a touch, and for the screen to show it.
const AFTER_TOUCH: Duration = Duration::from_millis(160);
const LONGEST_WAIT: Duration = Duration::from_secs(3600);
const GAUGE_TOLERANCE_MM: f64 = 0.003;

struct Press {
    target: Target,
    finger: Finger,
    place: LogicalPosition,
}

pub struct Player {
    pub stage: Stage,
    presses: Vec<Press>,
    touches: u64,
}

impl Player {
    pub fn new(stage: Stage) -> Self {
        Self { stage, presses: Vec::new(), touches: 0 }
    }

    pub fn play(&mut self, act: &Act) -> Result<(), Problem> {
        match act {
            Act::Tap(target) => return self.tap(target),
            Act::Type(text) => return text.chars().try_for_each(|letter| self.type_letter(letter)),
            Act::Sleep(time) => return self.stage.pass(*time).map(drop),
            Act::Freeze(time) => return self.stage.freeze(*time),
            Act::Expect(target, wanted) => return self.expect(target, wanted),
            Act::Wait(target, wanted) => return self.wait(target, wanted),
            Act::Gauge(gauge, wanted) => {
                let size = self.stage.measure(*gauge)?;
                return if (size - wanted).abs() <= GAUGE_TOLERANCE_MM {
                    Ok(())
                } else {
                    Err(screen::other_size(*wanted, size))
                };
            }
            Act::TypeGauge(gauge) => return self.play(&Act::Type(format!("{:.3}", self.stage.measure(*gauge)?))),
            Act::List => return self.list(),
            Act::Shot(path) => return self.shoot(path),
            Act::Press(target) => {
                let press = self.press(target)?;
                self.presses.push(press);
            }
            Act::Release(target) => {
                let press = self.presses.remove(self.index_of_press(target)?);
                self.stage.panel.fingers.up(press.finger, press.place);
            }
            Act::Cancel(target) => {
                let press = self.presses.remove(self.index_of_press(target)?);
                self.stage.panel.fingers.lost(press.finger);
            }
            Act::Slide(target, right, down) => {
                let index = self.index_of_press(target)?;
                let Press { finger, place, .. } = &mut self.presses[index];
                *place = LogicalPosition::new(place.x + f32::from(*right), place.y + f32::from(*down));
                self.stage.panel.fingers.moved(*finger, *place);
            }
            Act::Machine(action) => self.stage.act(action.clone())?,
        }
        self.stage.pass(AFTER_TOUCH).map(drop)
    }

    /// The state word and the message, which mostly tell why a step has failed.
    pub fn screen_said(&self) -> Problem {
        let frame = self.stage.panel.window.global::<Frame>();
        screen::screen_said(frame.get_state().as_str(), frame.get_message().as_str())
    }

    fn find(&self, target: &Target) -> Result<Element, Problem> {
        elements::find(&self.stage.panel.window, target)
    }

    fn press(&mut self, target: &Target) -> Result<Press, Problem> {
        let place = self.find(target)?.centre();
        // What is touched on a picture must have been drawn.
        if *target == Target::Id("page-graphics".into()) {
            slint::platform::update_timers_and_animations();
            self.stage.panel.draw_and_wait();
        }
        self.touches += 1;
        let finger = Finger::Touch(self.touches);
        self.stage.panel.fingers.down(finger, place);
        Ok(Press { target: target.clone(), finger, place })
    }

    fn index_of_press(&self, target: &Target) -> Result<usize, Problem> {
        let index = self.presses.iter().position(|press| press.target == *target);
        index.ok_or_else(|| screen::not_pressed(target.to_string()))
    }

    fn tap(&mut self, target: &Target) -> Result<(), Problem> {
        let press = self.press(target)?;
        self.stage.pass(TOUCH)?;
        self.stage.panel.fingers.up(press.finger, press.place);
        self.stage.pass(AFTER_TOUCH).map(drop)
    }

    fn type_letter(&mut self, letter: char) -> Result<(), Problem> {
        if letter != ' ' && self.find(&Target::Id(keyboard::id_of('0'))).is_ok() {
            return self.type_on_keyboard(letter);
        }
        let key = Target::Id(keypad::id_of(match letter {
            ',' => '.',
            '−' => '-',
            _ => letter,
        }));
        let shift = Target::Id(keypad::SHIFT.to_owned());
        if self.find(&key).is_err() && self.find(&shift).is_ok() {
            self.tap(&shift)?;
        }
        self.tap(&key)
    }

    /// Goes through both alphabets in both cases, and the signs, until the letter is there.
    fn type_on_keyboard(&mut self, letter: char) -> Result<(), Problem> {
        let key = Target::Id(keyboard::id_of(letter));
        for switch in ["case", "alphabet", "case", "alphabet", "signs"] {
            if self.find(&key).is_err() {
                self.tap(&Target::Id(format!("keyboard-{switch}")))?;
            }
        }
        self.tap(&key)
    }

    fn expect(&self, target: &Target, wanted: &str) -> Result<(), Problem> {
        let seen = self.find(target)?.text();
        if seen == wanted { Ok(()) } else { Err(screen::other_text(target.to_string(), wanted, seen)) }
    }

    fn wait(&mut self, target: &Target, wanted: &str) -> Result<(), Problem> {
        // Searching the screen is slow, so an element that is not there yet is looked for only now and then.
        const SEARCH_EVERY: Duration = Duration::from_millis(200);
        let until = self.stage.now() + LONGEST_WAIT;
        let mut found = self.find(target);
        while !found.as_ref().is_ok_and(|element| element.text() == wanted) {
            if self.stage.now() >= until {
                return Err(screen::waited_in_vain(target.to_string(), wanted, found?.text()));
            }
            let has_news = self.stage.pass(if found.is_ok() { Panel::POLL } else { SEARCH_EVERY })?;
            if has_news && !found.as_ref().is_ok_and(|element| element.is(target)) {
                found = self.find(target);
            }
        }
        Ok(())
    }

    fn list(&self) -> Result<(), Problem> {
        let list: serde_json::Value =
            elements::visible(&self.stage.panel.window).iter().map(Element::describe).collect();
        writeln!(std::io::stdout(), "{list}").map_err(|error| file::not_saved("-", error.to_string()))
    }

    fn shoot(&self, path: &Path) -> Result<(), Problem> {
        let panel = &self.stage.panel;
        // The search builds the page, and the tool path learns its size from that.
        elements::visible(&panel.window);
        slint::platform::update_timers_and_animations();
        panel.show_clock();
        panel.draw_and_wait();
        let mut pixels =
            panel.window.window().take_snapshot().map_err(|error| screen::no_picture(error.to_string()))?;
        pixels.make_mut_slice().iter_mut().for_each(|pixel| pixel.a = u8::MAX);
        let picture = PixmapRef::from_bytes(pixels.as_bytes(), pixels.width(), pixels.height());
        let picture = picture.ok_or_else(|| screen::no_picture(format!("{}×{}", pixels.width(), pixels.height())))?;
        picture.save_png(path).map_err(|error| file::not_saved(path, error.to_string()))
    }
}

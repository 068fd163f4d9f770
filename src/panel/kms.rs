//! Takes touches and the mouse from libinput before Slint sees them, and gives them to the finger filter.

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};
use std::time::Duration;

use input::event::keyboard::{KeyState, KeyboardEventTrait};
use input::event::pointer::{Axis, ButtonState, PointerEventTrait, PointerScrollEvent};
use input::event::touch::{TouchEventPosition, TouchEventSlot, TouchEventTrait};
use input::event::{DeviceEvent, Event, KeyboardEvent, PointerEvent, TouchEvent};
use rustix::time::{ClockId, clock_gettime};
use slint::{ComponentHandle, LogicalPosition};

use super::{Finger, Fingers};

// Linux's codes.
const LEFT_BUTTON: u32 = 0x110;
const ALT_KEYS: [u32; 2] = [56, 100];
/// Backspace, Delete, and the keypad's Delete.
const QUITTING_KEYS: [u32; 3] = [14, 111, 83];

fn age(microseconds: u64) -> Duration {
    let now = Duration::try_from(clock_gettime(ClockId::Monotonic)).unwrap_or_default();
    now.saturating_sub(Duration::from_micros(microseconds))
}

#[derive(Default)]
pub struct Hook {
    pub fingers: RefCell<Weak<Fingers>>,
    /// Of the picture, clockwise. Slint turns that, and not the touch.
    degrees: u32,
    /// A release comes with no place of its own.
    places: RefCell<Vec<(Finger, LogicalPosition)>>,
    alts_down: Cell<[bool; 2]>,
}

impl Hook {
    pub fn new() -> Rc<Self> {
        let degrees = std::env::var("SLINT_KMS_ROTATION").ok().and_then(|text| text.parse().ok()).unwrap_or(0);
        Rc::new(Self { degrees, ..Self::default() })
    }

    /// Returns whether Slint must not see it.
    pub fn takes(&self, event: &Event) -> bool {
        let Some(fingers) = self.fingers.borrow().upgrade() else { return true };
        match event {
            Event::Keyboard(KeyboardEvent::Key(key)) => {
                fingers.was_touched.set(true);
                return self.would_quit(key.key(), key.key_state() == KeyState::Pressed);
            }
            Event::Touch(touch) => self.on_touch(touch, &fingers),
            Event::Pointer(pointer) => self.on_pointer(pointer, &fingers),
            // A jog key must not stay held by a screen that has been unplugged.
            Event::Device(DeviceEvent::Removed(_)) => fingers.all_lost(),
            _ => {}
        }
        true
    }

    /// Slint ends the program at Ctrl+Alt+Backspace and Ctrl+Alt+Delete.
    fn would_quit(&self, key: u32, is_down: bool) -> bool {
        let alts = self.alts_down.get();
        self.alts_down.set([0, 1].map(|side| if key == ALT_KEYS[side] { is_down } else { alts[side] }));
        is_down && alts.contains(&true) && QUITTING_KEYS.contains(&key)
    }

    fn on_touch(&self, event: &TouchEvent, fingers: &Fingers) {
        let finger = |slot: u32| Finger::Touch(slot.into());
        match event {
            TouchEvent::Down(down) => {
                let finger = finger(down.seat_slot());
                let place = self.put(finger, down.x_transformed(1), down.y_transformed(1), fingers);
                fingers.down_since(finger, place, age(down.time_usec()));
            }
            TouchEvent::Motion(motion) => {
                let finger = finger(motion.seat_slot());
                fingers.moved(finger, self.put(finger, motion.x_transformed(1), motion.y_transformed(1), fingers));
            }
            TouchEvent::Up(up) => fingers.up(finger(up.seat_slot()), self.place(finger(up.seat_slot()))),
            TouchEvent::Cancel(cancel) => fingers.lost(finger(cancel.seat_slot())),
            _ => {}
        }
    }

    /// A mouse that tells only how far it has moved is left out: nothing would draw its cursor.
    fn on_pointer(&self, event: &PointerEvent, fingers: &Fingers) {
        let mouse = Finger::Mouse;
        match event {
            PointerEvent::MotionAbsolute(to) => {
                let (x, y) = (to.absolute_x_transformed(1), to.absolute_y_transformed(1));
                fingers.moved(mouse, self.put(mouse, x, y, fingers));
            }
            PointerEvent::Motion(_) => {
                self.places.borrow_mut().retain(|(finger, _)| *finger != mouse);
                fingers.lost(mouse);
            }
            PointerEvent::ScrollWheel(wheel) if wheel.has_axis(Axis::Vertical) => {
                fingers.wheel(self.place(mouse), -wheel.scroll_value(Axis::Vertical) as f32)
            }
            PointerEvent::Button(button) if button.button() == LEFT_BUTTON => match button.button_state() {
                ButtonState::Pressed => fingers.down_since(mouse, self.place(mouse), age(button.time_usec())),
                ButtonState::Released => fingers.up(mouse, self.place(mouse)),
            },
            _ => {}
        }
    }

    /// `x` and `y` are shares of the glass.
    fn put(&self, finger: Finger, x: f64, y: f64, fingers: &Fingers) -> LogicalPosition {
        let window = fingers.window.window();
        let size = window.size().to_logical(window.scale_factor());
        let (x, y) = match self.degrees {
            90 => (y, 1.0 - x),
            180 => (1.0 - x, 1.0 - y),
            270 => (1.0 - y, x),
            _ => (x, y),
        };
        let (place, mut places) =
            (LogicalPosition::new(x as f32 * size.width, y as f32 * size.height), self.places.borrow_mut());
        places.retain(|(other, _)| *other != finger);
        places.push((finger, place));
        place
    }

    /// Off the screen, if it has had none.
    fn place(&self, finger: Finger) -> LogicalPosition {
        let known = self.places.borrow().iter().find(|(other, _)| *other == finger).map(|(_, place)| *place);
        known.unwrap_or(LogicalPosition::new(-1.0, -1.0))
    }
}

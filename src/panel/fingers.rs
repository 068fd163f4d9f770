//! Lets one finger at a time reach the screens.
//!
//! Slint's own handling clicks a held key when a second finger lands or the touch is cancelled, and presses it
//! again later. So it is never given touches, only the pointer events made here.

use std::cell::{Cell, RefCell};
use std::time::Duration;

use pult_ui::{PanelWindow, ToolPath};
use slint::platform::{PointerEventButton, WindowEvent};
use slint::{ComponentHandle, LogicalPosition};

const LEAST_PINCH: f32 = 20.0;
const OLDEST_TOUCH: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finger {
    Mouse,
    Touch(u64),
}

/// What is between a finger and the keys.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shield {
    #[default]
    None,
    StopKeysOnly,
    Whole,
}

pub struct Fingers {
    pub shield: Cell<Shield>,
    /// Set by every touch, whether it acts or not.
    pub was_touched: Cell<bool>,
    pub window: PanelWindow,
    on_glass: RefCell<Vec<(Finger, LogicalPosition)>>,
    /// The one that the screens see.
    acting: Cell<Option<Finger>>,
}

impl Fingers {
    pub fn new(window: PanelWindow) -> Self {
        Self {
            shield: Cell::default(),
            was_touched: Cell::default(),
            window,
            on_glass: RefCell::default(),
            acting: Cell::default(),
        }
    }

    /// A second finger ends the touch of the first, and itself acts only on Feed hold and Reset.
    pub fn down(&self, finger: Finger, position: LogicalPosition) {
        self.down_since(finger, position, Duration::ZERO);
    }

    /// A touch that has waited behind a stalled screen was meant for what it showed then, so it can only stop.
    pub fn down_since(&self, finger: Finger, position: LogicalPosition, age: Duration) {
        self.cancel();
        let mut on_glass = self.on_glass.take();
        on_glass.retain(|(other, _)| *other != finger);
        // A stop also forgets the other fingers: one whose release never came would lock the screen for good.
        let is_stop = self.window.invoke_is_stop_key(position.x, position.y);
        if is_stop {
            on_glass.clear();
        }
        let is_alone = on_glass.is_empty();
        on_glass.push((finger, position));
        self.on_glass.replace(on_glass);
        self.was_touched.set(true);
        let shield = self.shield.get();
        if is_alone && ((shield == Shield::None && age < OLDEST_TOUCH) || (is_stop && shield != Shield::Whole)) {
            self.acting.set(Some(finger));
            self.send(WindowEvent::PointerPressed { position, button: PointerEventButton::Left });
        }
    }

    pub fn moved(&self, finger: Finger, position: LogicalPosition) {
        if self.acting.get() == Some(finger) {
            self.send(WindowEvent::PointerMoved { position });
        }
        let before = self.pinch();
        self.on_glass
            .borrow_mut()
            .iter_mut()
            .filter(|(own, _)| *own == finger)
            .for_each(|(_, place)| *place = position);
        if let Some(((_, before), (middle, now))) = before.zip(self.pinch()) {
            self.window.global::<ToolPath>().invoke_zoomed(middle.x, middle.y, now / before);
        }
    }

    /// The middle of two fingers, and how far apart they are. It can only zoom a picture.
    fn pinch(&self) -> Option<(LogicalPosition, f32)> {
        let [(_, one), (_, other)] = self.on_glass.borrow()[..] else { return None };
        let middle = LogicalPosition::new((one.x + other.x) / 2.0, (one.y + other.y) / 2.0);
        Some((middle, (one.x - other.x).hypot(one.y - other.y)))
            .filter(|(_, span)| *span > LEAST_PINCH && self.shield.get() == Shield::None)
    }

    pub fn up(&self, finger: Finger, position: LogicalPosition) {
        if self.acting.get() == Some(finger) {
            self.send(WindowEvent::PointerReleased { position, button: PointerEventButton::Left });
        }
        self.lost(finger);
    }

    pub fn lost(&self, finger: Finger) {
        self.on_glass.borrow_mut().retain(|(other, _)| *other != finger);
        if self.acting.get() == Some(finger) {
            self.cancel();
        }
    }

    pub fn all_lost(&self) {
        self.on_glass.take();
        self.cancel();
    }

    /// Ends the touch with no effect. Its finger does nothing more until it is lifted.
    pub fn cancel(&self) {
        if self.acting.take().is_some() {
            self.send(WindowEvent::PointerExited);
        }
    }

    pub fn wheel(&self, position: LogicalPosition, delta_y: f32) {
        if self.on_glass.borrow().is_empty() {
            self.send(WindowEvent::PointerScrolled { position, delta_x: 0.0, delta_y });
        }
    }

    fn send(&self, event: WindowEvent) {
        self.window.window().dispatch_event(event);
    }
}

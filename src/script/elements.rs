//! The named elements that are on the screen now.

use std::ops::ControlFlow;

use i_slint_backend_testing::{AccessibleRole, ElementHandle, ElementRoot};
use pult_model::Problem;
use pult_model::problem::screen;
use pult_ui::PanelWindow;
use serde_json::{Value, json};
use slint::{ComponentHandle, LogicalPosition};

use super::step::Target;

#[derive(Clone)]
pub struct Element(ElementHandle);

impl Element {
    pub fn id(&self) -> String {
        self.0.accessible_id().unwrap_or_default().into()
    }

    pub fn text(&self) -> String {
        self.0.accessible_label().unwrap_or_default().into()
    }

    pub fn centre(&self) -> LogicalPosition {
        let (corner, size) = (self.0.absolute_position(), self.0.size());
        LogicalPosition::new(corner.x + size.width / 2.0, corner.y + size.height / 2.0)
    }

    /// False once it has left the screen, or a list has scrolled another row into its place.
    pub fn is(&self, target: &Target) -> bool {
        match target {
            Target::Id(id) => self.id() == *id,
            Target::Caption(caption) => self.0.is_valid() && self.text() == *caption,
        }
    }

    pub fn describe(&self) -> Value {
        let (corner, size) = (self.0.absolute_position(), self.0.size());
        let role = match self.0.accessible_role() {
            Some(AccessibleRole::Button) => "button",
            Some(AccessibleRole::ListItem) => "row",
            Some(AccessibleRole::TextInput) => "input",
            Some(AccessibleRole::Image) => "picture",
            Some(AccessibleRole::List) => "group",
            Some(AccessibleRole::Slider) => "slider",
            _ => "text",
        };
        let pixels = |length: f32| length.round() as i32;
        json!({
            "id": self.id(), "role": role, "text": self.text(),
            "x": pixels(corner.x), "y": pixels(corner.y), "w": pixels(size.width), "h": pixels(size.height),
            "enabled": self.0.accessible_enabled().unwrap_or(true),
            "lit": self.0.accessible_checked().unwrap_or(false),
            "clipped": self.0.accessible_expandable().unwrap_or(false),
        })
    }

    fn is_key(&self) -> bool {
        self.0.accessible_role() == Some(AccessibleRole::Button)
    }

    fn holds(&self, point: LogicalPosition) -> bool {
        let (corner, size) = (self.0.absolute_position(), self.0.size());
        (corner.x..corner.x + size.width).contains(&point.x) && (corner.y..corner.y + size.height).contains(&point.y)
    }
}

/// In the order in which they are drawn.
pub fn visible(window: &PanelWindow) -> Vec<Element> {
    let mut elements = Vec::new();
    window.root_element().visit_descendants(|element| {
        if element.accessible_id().is_some_and(|id| !id.is_empty()) {
            elements.push(Element(element));
        }
        ControlFlow::<()>::Continue(())
    });
    elements
}

/// The element, if a finger can reach it and an eye can see it. Of several with one caption, a key comes first.
pub fn find(window: &PanelWindow, target: &Target) -> Result<Element, Problem> {
    let elements = visible(window);
    let found = elements.iter().enumerate().filter(|(_, element)| element.is(target));
    let Some((index, element)) = found.min_by_key(|(_, element)| !element.is_key()) else {
        let keys = elements.iter().filter(|element| element.is_key()).map(Element::id);
        return Err(screen::not_on_screen(target.to_string(), keys.collect::<Vec<_>>().join(", ")));
    };
    let (centre, size) = (element.centre(), window.window().size());
    if !(0.0..size.width as f32).contains(&centre.x) || !(0.0..size.height as f32).contains(&centre.y) {
        return Err(screen::off_screen(target.to_string()));
    }
    match elements[index + 1..].iter().find(|later| later.is_key() && later.holds(centre)) {
        Some(cover) => Err(screen::covered(target.to_string(), cover.id())),
        None => Ok(element.clone()),
    }
}

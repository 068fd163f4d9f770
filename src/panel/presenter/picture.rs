//! Keeps the picture in view up to date, and follows the fingers on it.

use pult_model::bus::{Mode, Request};
use pult_model::search::Search;
use pult_ui::{ToolPath, WorkView};
use slint::ComponentHandle;

use super::Presenter;
use crate::panel::drawing::Gaze;
use crate::panel::editor;

/// In design pixels: a glove's touch is this far off. Where the part can be touched too, the path must be hit.
const REACH: f32 = 40.0;
const REACH_BESIDE_PART: f32 = 12.0;

impl Presenter {
    pub fn draw(&mut self, wait: bool) {
        self.forms.is_hurried |= !wait;
        let (page, state, colours, words) = (self.window.global(), &*self.state, &self.theme.colours, &*self.words);
        match (state.mode, self.auto.view) {
            _ if self.dialog.is_some() => {}
            (Mode::Auto, WorkView::Load) => self.easel.show_chart(&page, state, colours, words),
            (Mode::Auto, WorkView::Part) => self.easel.show(&page, state, self.auto.part.gaze, colours, words, wait),
            (Mode::Auto | Mode::Search | Mode::Programs, _) => {
                self.easel.show(&page, state, Gaze::default(), colours, words, wait)
            }
            (Mode::Edit, _) => {
                self.easel.show(&page, &editor::as_selected(state), Gaze::default(), colours, words, wait)
            }
            _ if self.lesson.is_shown(state) => {
                self.easel.show_lesson(&page, state, self.lesson.marked_point(state), colours, wait)
            }
            _ => {}
        }
    }

    fn shows_part(&self) -> bool {
        self.state.mode == Mode::Auto && self.auto.view == WorkView::Part && self.dialog.is_none()
    }

    pub fn touched_path(&mut self, x: f32, y: f32) {
        let reach = if self.shows_part() && self.state.blank().is_some() { REACH_BESIDE_PART } else { REACH };
        match (self.easel.point_near([x, y], reach), self.shows_part()) {
            (Some(point), true) => self.auto.part = self.auto.part.at(Some(f64::from(point.move_index) + 1.0)),
            (None, true) => self.auto.part.gaze.measured = self.easel.measure([x, y]),
            (Some(point), false) => {
                self.notice = None;
                self.send(Request::Search(Search::Point(point.mark)));
            }
            (None, false) => {}
        }
    }

    pub fn dragged(&mut self, right: f32, down: f32) {
        let camera = &mut self.auto.part.gaze.camera;
        *camera = camera.panned([right, down]);
    }

    pub fn zoomed(&mut self, x: f32, y: f32, times: f32) {
        let page = self.window.global::<ToolPath>();
        let (corner, half) = (page.get_corner(), [page.get_width() / 2.0, page.get_height() / 2.0]);
        let about = [x - corner.x - half[0], y - corner.y - half[1]];
        if self.shows_part() && about[0].abs() <= half[0] && about[1].abs() <= half[1] {
            let camera = &mut self.auto.part.gaze.camera;
            *camera = camera.zoomed(times, about);
        }
    }

    pub fn slid(&mut self, share: f32) {
        self.auto.part = self.auto.part.at_share(share, &self.state);
    }
}

//! The passes that the load is expected to decide, for the declared blank.

use pult_core::State;
use pult_model::cutting::Switch;
use pult_model::{Axis, Vector};

use super::{Spot, spot};

#[derive(Clone, PartialEq)]
pub struct Forecast {
    pub floor: Vec<Spot>,
    pub levels: Vec<[Spot; 2]>,
}

pub fn forecasts(state: &State) -> Vec<Forecast> {
    let checked = state.checked.as_ref().filter(|_| state.cutting.is_on(Switch::Depth));
    let floors = checked.into_iter().flat_map(|checked| &checked.route.floors);
    let forecast = |(floor, tool, zero): &(std::sync::Arc<pult_model::duty::Floor>, u32, Vector)| {
        let outline = floor.within_reach(state.slope_for_passes(*tool).ok()?);
        let place = |point| spot(floor.point(point).0 - *zero);
        // A bore's stock, and that of no declared blank, is taken to begin at the start.
        let start = (floor.start.0 - *zero)[Axis::X];
        let surface =
            state.blank().filter(|_| floor.outward > 0.0).map_or(0.0, |it| (it.reach()[0] / 2.0 - start).min(0.0));
        let level = |over: f64| {
            let height = outline[0][1] + over;
            let end = outline
                .windows(2)
                .find(|pair| pair[1][1] > height + 1e-6)
                .map_or(outline[outline.len() - 1][0], |pair| {
                    pair[0][0] + (pair[1][0] - pair[0][0]) * (height - pair[0][1]) / (pair[1][1] - pair[0][1])
                });
            [0.0, end].map(|way| place([way, height]))
        };
        let levels = state.cutting.law.levels(surface - outline[0][1]).into_iter().map(level).collect();
        Some(Forecast { floor: outline.iter().map(|point| place(*point)).collect(), levels })
    };
    floors.filter_map(forecast).collect()
}

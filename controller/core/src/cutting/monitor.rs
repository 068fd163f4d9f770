//! Holds a part's load against that of a good one at the same place of the program.

use pult_model::Problem;
use pult_model::problem::cutting;

/// So many samples to either side count as the same place: a drive's figure is late, and not always as late.
const NEIGHBOURS: usize = 6;
const CEILING: f64 = 1.3;
/// In per cent of the rated current, as are the next two.
const MARGIN: f64 = 5.0;
/// A lighter cut cannot be told from air.
const LEAST_CUT: f64 = 10.0;
const FLOOR: f64 = 0.3;
const SAMPLES_OVER: u32 = 3;
const SAMPLES_UNDER: u32 = 6;
/// Five and a half hours of cutting.
pub const MOST_SAMPLES: usize = 200_000;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct GoodPart {
    pub digest: u64,
    /// The load in air.
    pub idle: f64,
    /// The moves done, with a share of the next, counted from the last; and the load there at 100 % overrides.
    pub samples: Vec<(f64, f64)>,
}

impl GoodPart {
    /// `scale` is what the overrides make of the cut's load. None where nothing was learned.
    pub fn band(&self, place: f64, scale: f64) -> Option<[f64; 2]> {
        let next = self.samples.partition_point(|(at, _)| *at < place);
        let near = &self.samples[next.saturating_sub(NEIGHBOURS)..self.samples.len().min(next + NEIGHBOURS)];
        let cuts = near.iter().map(|(_, load)| (load - self.idle).max(0.0));
        let (least, most) = (cuts.clone().reduce(f64::min)? * scale.min(1.0), cuts.reduce(f64::max)? * scale.max(1.0));
        let floor = if least >= LEAST_CUT { self.idle + least * FLOOR } else { 0.0 };
        Some([floor, self.idle + most * CEILING + MARGIN]).filter(|_| next < MOST_SAMPLES)
    }
}

#[derive(Default)]
pub struct Watch {
    over: u32,
    under: u32,
}

impl Watch {
    pub fn judge(&mut self, load: f64, [floor, ceiling]: [f64; 2]) -> Option<Problem> {
        self.over = if load > ceiling { self.over + 1 } else { 0 };
        self.under = if load < floor { self.under + 1 } else { 0 };
        (self.over >= SAMPLES_OVER).then(cutting::overload).or((self.under >= SAMPLES_UNDER).then(cutting::check_tool))
    }
}

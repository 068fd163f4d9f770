//! Load control, the tool monitor and the lives of tools, as a client sees them.

pub(crate) mod monitor;
pub(crate) mod regulator;
pub(crate) mod sensor;
pub(crate) mod walk;

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use pult_model::cutting::{CuttingRequest, Figure, Law, Life, Switch};
use pult_model::problem::{cutting, machine};
use pult_model::profile::logic::LoadSignal;
use pult_model::tables::Feature;
use pult_model::{Kind, Problem};

pub use self::monitor::GoodPart;
use crate::rules::{Verdict, require};
use crate::state::State;

/// Of a tool's life.
const NEARLY_SPENT: f64 = 0.9;

#[derive(Clone, Debug, PartialEq)]
pub struct Cutting {
    pub law: Law,
    pub lives: Arc<BTreeMap<u32, Life>>,
    /// By [`Switch`]. None of them outlasts the power.
    pub switches: [bool; 5],
    /// Of the program whose good part is known.
    pub learned: Option<u64>,
    /// While the feed follows the load.
    pub live: Option<Live>,
    /// The depth that the last steady cut seemed to have.
    pub last_depth: Option<f64>,
    /// The last minute of the run, oldest first.
    pub chart: Arc<VecDeque<Sample>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Live {
    pub force: f64,
    /// In mm for each turn.
    pub feed: f64,
    pub depth: f64,
    /// Of passes that the load decides, from 1.
    pub pass: Option<u32>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sample {
    /// In per cent of the drive's rated current.
    pub load: f64,
    /// What the monitor allows of it.
    pub band: Option<[f64; 2]>,
    /// In mm for each turn; zero in a rapid.
    pub feed: f64,
    pub force: Option<f64>,
}

impl Sample {
    pub const EVERY: std::time::Duration = std::time::Duration::from_millis(100);
    pub const IN_CHART: usize = 600;
}

impl Default for Cutting {
    fn default() -> Self {
        let mut switches = [false; 5];
        switches[Switch::Breakage as usize] = true;
        let (law, lives, chart) = Default::default();
        Self { law, lives, switches, learned: None, live: None, last_depth: None, chart }
    }
}

impl Cutting {
    pub fn is_on(&self, switch: Switch) -> bool {
        self.switches[switch as usize]
    }

    pub(crate) fn calibrated(&self, depth: f64) -> Option<Law> {
        let ratio = (self.last_depth? / depth).powf(self.law[Figure::DepthPower]);
        Some(self.law.with(Figure::Material, (self.law[Figure::Material] * ratio * 1000.0).round() / 1000.0))
    }
}

fn within(value: f64, range: std::ops::RangeInclusive<f64>) -> Verdict {
    require(range.contains(&value), || machine::out_of_range(*range.start(), *range.end()))
}

impl State {
    pub fn load_signal(&self) -> Result<LoadSignal, Problem> {
        require(self.profile.kind == Kind::Lathe, cutting::lathes_only)?;
        self.profile.logic.spindle.vfd().and_then(|vfd| vfd.load).ok_or_else(cutting::no_signal)
    }

    pub fn measures_load(&self) -> bool {
        self.profile.logic.spindle.vfd().is_some_and(|vfd| vfd.rated_current.is_some())
    }

    pub fn has_good_part(&self) -> bool {
        self.checked.as_ref().is_some_and(|checked| Some(checked.digest) == self.cutting.learned)
    }

    /// How much deeper this tool's edge gets for each millimetre that it advances, if it may decide its passes.
    pub fn slope_for_passes(&self, tool: u32) -> Result<f64, Problem> {
        let form = self.tables.tools.get(&tool).map(|tool| tool.form).unwrap_or_default();
        let lead = form.get(Feature::Lead).filter(|lead| (10.0..90.0).contains(lead));
        let slope = lead.ok_or_else(|| cutting::needs_lead(tool))?.to_radians().tan();
        let most = form.get(Feature::Depth).filter(|most| *most < self.cutting.law[Figure::MostDepth]);
        most.map_or(Ok(slope), |most| Err(cutting::edge_too_short(tool, most)))
    }

    pub(crate) fn allows_cutting(&self, request: CuttingRequest) -> Verdict {
        let measures = || require(self.measures_load(), cutting::no_signal);
        match request {
            CuttingRequest::Switch(_, false) => Ok(()),
            CuttingRequest::Switch(Switch::Feed | Switch::Breakage, _) => self.load_signal().map(drop),
            CuttingRequest::Switch(Switch::Depth, _) => {
                self.load_signal()?;
                let floor = self.checked.as_ref().and_then(|checked| checked.route.floors.first());
                self.slope_for_passes(floor.map_or(self.tables.tool, |(_, tool, _)| *tool)).map(drop)
            }
            CuttingRequest::Switch(Switch::Learn, _) => measures().and_then(|()| self.is_between_programs()),
            CuttingRequest::Switch(Switch::Monitor, _) => {
                measures().and(require(self.has_good_part(), cutting::not_learned))
            }
            CuttingRequest::Set(figure, value) => {
                self.load_signal().and_then(|_| self.is_between_programs())?;
                within(value, figure.range()).and_then(|()| self.cutting.law.with(figure, value).is_sound())
            }
            CuttingRequest::Calibrate(depth) => {
                self.is_between_programs()?;
                let law = self.cutting.calibrated(depth).ok_or_else(cutting::no_cut)?;
                within(depth, Figure::MostDepth.range())?;
                within(law[Figure::Material], Figure::Material.range()).and_then(|()| law.is_sound())
            }
            CuttingRequest::SetLife { tool, life } => {
                self.is_between_programs()?;
                within(tool.into(), 1.0..=self.profile.tools.count.into())?;
                life.map_or(Ok(()), |life| self.allows_life(tool, life))
            }
            CuttingRequest::Renew(tool) => {
                require(self.cutting.lives.contains_key(&tool), cutting::no_life)?;
                self.is_between_programs()
            }
        }
    }

    fn allows_life(&self, tool: u32, Life { minutes, parts, sister, .. }: Life) -> Verdict {
        within(minutes, 0.0..=Life::MOST.into()).and(within(parts.into(), 0.0..=Life::MOST.into()))?;
        let is_alike = self.tables.tools.get(&sister).is_some_and(|it| it.shape == self.tables.tool_shape(tool));
        require(
            sister == 0 || (sister != tool && sister <= self.profile.tools.count && is_alike),
            cutting::wrong_sister,
        )
    }

    /// Of the tools that the selected program calls, the gravest first.
    pub(crate) fn life_warning(&self) -> Option<Problem> {
        let checked = self.checked.as_ref().filter(|_| !self.cutting.lives.is_empty())?;
        let used =
            checked.report.tools.iter().filter_map(|tool| Some((*tool, self.cutting.lives.get(tool)?.share_used())));
        let worst =
            used.max_by(|one, other| one.1.total_cmp(&other.1)).and_then(|(tool, share)| life_warning(tool, share));
        let sister = checked.setup.sisters.iter().find(|(_, sister)| checked.report.tools.contains(sister));
        worst.or(sister.map(|(tool, sister)| cutting::sister_cuts(*tool, *sister)))
    }
}

pub(crate) fn life_warning(tool: u32, share: f64) -> Option<Problem> {
    match share {
        1.0.. => Some(cutting::spent(tool)),
        NEARLY_SPENT.. => Some(cutting::nearly_spent(tool, (share * 100.0).floor())),
        _ => None,
    }
}

//! Counts the tools' lives, watches the load of a part, and keeps the figures of load control.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use pult_model::Problem;
use pult_model::cutting::{CuttingRequest, Figure, Life, Switch, stand_ins};
use pult_model::diagnostics::Topic;
use pult_model::problem::cutting;

use super::{Controller, DiskWork, Effect, Task};
use crate::cutting::monitor::{MOST_SAMPLES, Watch};
use crate::cutting::{GoodPart, Sample, life_warning};
use crate::state::Job;
use crate::storage::Kept;

/// A power cut loses no more of a tool's life than this.
const SAVE_EVERY: Duration = Duration::from_secs(600);
/// For so many samples after a start of the feed, the load is still that of its standing.
const SAMPLES_TO_START: u32 = 5;

#[derive(Default)]
pub(super) struct Toolkeeper {
    good_part: Option<Arc<GoodPart>>,
    /// Of the part under way, if it was begun with Learn on.
    lesson: Option<GoodPart>,
    watch: Watch,
    samples_fed: u32,
    sampled_at: Duration,
    /// Those that have cut the part under way.
    tools_used: BTreeSet<u32>,
    unsaved_since: Option<Duration>,
}

impl Controller {
    pub fn take_cutting(&mut self, kept: Kept, good_part: Option<GoodPart>) {
        let (law, lives, learned) = (kept.law, Arc::new(kept.lives), good_part.as_ref().map(|part| part.digest));
        self.state.cutting = crate::cutting::Cutting { law, lives, learned, ..Default::default() };
        self.toolkeeper = Toolkeeper { good_part: good_part.map(Arc::new), ..Toolkeeper::default() };
    }

    pub(super) fn obey_cutting(&mut self, request: CuttingRequest) {
        let cutting = &mut self.state.cutting;
        match request {
            CuttingRequest::Switch(switch, on) => return cutting.switches[switch as usize] = on,
            CuttingRequest::Set(figure, value) => cutting.law = cutting.law.with(figure, value),
            CuttingRequest::Calibrate(depth) => {
                (cutting.law, cutting.last_depth) = (cutting.calibrated(depth).unwrap_or(cutting.law), None);
            }
            CuttingRequest::SetLife { tool, life: Some(life) } => {
                Arc::make_mut(&mut cutting.lives).insert(tool, life);
            }
            CuttingRequest::SetLife { tool, life: None } => {
                Arc::make_mut(&mut cutting.lives).remove(&tool);
            }
            CuttingRequest::Renew(tool) => {
                self.change_life(tool, |life| (life.minutes_used, life.parts_made) = (0.0, 0))
            }
        }
        self.save_cutting();
    }

    pub(super) fn save_cutting(&mut self) {
        let kept = Kept { law: self.state.cutting.law, lives: self.state.cutting.lives.as_ref().clone() };
        self.toolkeeper.unsaved_since = None;
        self.effects.push(Effect::Disk(DiskWork::SaveCutting(kept)));
    }

    pub(super) fn save_lives(&mut self) {
        if self.toolkeeper.unsaved_since.is_some() && !self.state.backups.is_restoring {
            self.save_cutting();
        }
    }

    pub(super) fn save_good_part(&mut self) {
        self.effects.extend(self.toolkeeper.good_part.clone().map(|part| Effect::Disk(DiskWork::SaveGoodPart(part))));
    }

    fn change_life(&mut self, tool: u32, change: impl FnOnce(&mut Life)) {
        let Some(mut life) = self.state.cutting.lives.get(&tool).copied() else { return };
        let before = life_warning(tool, life.share_used()).map(|it| it.code);
        change(&mut life);
        Arc::make_mut(&mut self.state.cutting.lives).insert(tool, life);
        self.toolkeeper.unsaved_since.get_or_insert(self.now);
        if let Some(warning) = life_warning(tool, life.share_used()).filter(|it| Some(it.code) != before) {
            self.record(Topic::Action, warning.clone());
            self.notify(warning);
        }
    }

    pub(super) fn hold_for(&mut self, problem: Problem) {
        self.hold();
        self.record(Topic::Alarm, problem.clone());
        self.notify(problem);
    }

    /// A program starts from its beginning.
    pub(super) fn begin_part(&mut self) {
        let learns = self.state.cutting.is_on(Switch::Learn) && !self.state.trial.is_on();
        let digest = self.state.checked.as_ref().filter(|_| learns).map(|checked| checked.digest);
        self.toolkeeper.lesson = digest.map(|digest| GoodPart { digest, idle: f64::MAX, samples: Vec::new() });
        self.toolkeeper.tools_used.clear();
    }

    /// Returns whether the tools can make another.
    pub(super) fn end_part(&mut self) -> bool {
        if let Some(lesson) = self.toolkeeper.lesson.take().filter(|it| !it.samples.is_empty() && it.idle < f64::MAX) {
            (self.state.cutting.learned, self.state.cutting.switches[Switch::Learn as usize]) =
                (Some(lesson.digest), false);
            self.toolkeeper.good_part = Some(Arc::new(lesson));
            self.save_good_part();
            self.notify(cutting::learned());
        }
        let used = std::mem::take(&mut self.toolkeeper.tools_used);
        used.iter()
            .for_each(|tool| self.change_life(*tool, |life| life.parts_made = life.parts_made.saturating_add(1)));
        self.save_lives();
        let (lives, sisters) = (&self.state.cutting.lives, stand_ins(&self.state.cutting.lives));
        !used.iter().any(|tool| lives.get(tool).is_some_and(Life::is_spent) && !sisters.contains_key(tool))
    }

    /// Called at every tick.
    pub(super) fn follow_cutting(&mut self) {
        let run = if let Task::Run(run) = &self.task { Some(run).filter(|run| run.job == Job::Program) } else { None };
        let Some(is_cutting) = run.map(|run| run.is_cutting()) else {
            (self.state.cutting.live, self.toolkeeper.sampled_at) = (None, self.now);
            // A part that was broken off is no pattern.
            self.toolkeeper.lesson = None;
            return self.save_lives();
        };
        let tool = self.state.tables.tool;
        self.toolkeeper.tools_used.extend(is_cutting.then_some(tool));
        let passed = self.now - self.toolkeeper.sampled_at;
        if passed < Sample::EVERY {
            return;
        }
        self.toolkeeper.sampled_at = self.now;
        if is_cutting {
            self.change_life(tool, |life| life.minutes_used += passed.as_secs_f64() / 60.0);
        }
        if self.toolkeeper.unsaved_since.is_some_and(|since| self.now >= since + SAVE_EVERY) {
            self.save_lives();
        }
        if self.state.measures_load() && self.state.pause().is_none() {
            self.sample_load(is_cutting);
        } else {
            (self.toolkeeper.samples_fed, self.toolkeeper.watch) = Default::default();
        }
    }

    fn sample_load(&mut self, is_cutting: bool) {
        let (state, keeper) = (&mut self.state, &mut self.toolkeeper);
        let is_watched = is_cutting && state.cutting.live.is_none();
        let part = keeper.good_part.as_ref().filter(|_| state.cutting.is_on(Switch::Monitor) && state.has_good_part());
        let Some(load) = state.io.load else {
            return if part.is_some() && is_watched {
                self.hold_for(cutting::signal_lost())
            };
        };
        let [feed, spindle] = [state.overrides.feed, state.overrides.spindle].map(|share| f64::from(share) / 100.0);
        // The first moves depend on where the tool stood.
        let last = state.checked.as_ref().and_then(|it| it.route.points.last()).map_or(0, |last| last.move_index);
        let (place, scale) =
            (state.progress.moves() - f64::from(last), feed.powf(state.cutting.law[Figure::FeedPower]) * spindle);
        keeper.samples_fed += 1;
        let is_running = keeper.samples_fed > SAMPLES_TO_START && state.spindle_rpm > 0.0 && !state.io.gathers_speed;
        if let Some(lesson) = keeper.lesson.as_mut().filter(|it| is_running && it.samples.len() < MOST_SAMPLES) {
            lesson.idle = lesson.idle.min(load);
            let is_onward = lesson.samples.last().is_none_or(|(last, _)| place >= *last);
            lesson
                .samples
                .extend((is_watched && is_onward).then(|| (place, lesson.idle + (load - lesson.idle) / scale)));
        }
        let band = part.filter(|_| is_watched && is_running).and_then(|part| part.band(place, scale));
        let feed = if is_cutting && state.spindle_rpm > 0.0 { state.actual_feed / state.spindle_rpm } else { 0.0 };
        let (force, chart) = (state.cutting.live.map(|live| live.force), Arc::make_mut(&mut state.cutting.chart));
        chart.push_back(Sample { load, band, feed, force });
        chart.drain(..chart.len().saturating_sub(Sample::IN_CHART));
        if let Some(problem) = keeper.watch.judge(load, band.unwrap_or([0.0, f64::MAX])) {
            self.hold_for(problem);
        }
    }
}

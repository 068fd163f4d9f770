//! Makes a cutting force of a drive's current, and matches it with the feed that was made when it was measured.

use std::collections::VecDeque;

use pult_model::profile::logic::LoadSignal;

/// At another speed than this share away, the idle current is taken again.
const IDLE_HOLDS_WITHIN: f64 = 0.2;
/// The two turns that a figure is of must have had about the same feed.
const EVEN_WITHIN: f64 = 0.3;

/// Figures by their time in seconds, oldest first.
#[derive(Debug, Default)]
struct Series(VecDeque<(f64, f64)>);

impl Series {
    fn push(&mut self, now: f64, value: f64, kept: f64) {
        self.0.push_back((now, value));
        while self.0.get(1).is_some_and(|(then, _)| *then < now - kept) {
            self.0.pop_front();
        }
    }

    fn mean_since(&self, then: f64) -> Option<f64> {
        let recent = self.0.iter().rev().take_while(|(at, _)| *at >= then);
        let (count, sum) = recent.fold((0.0, 0.0), |(count, sum), (_, value)| (count + 1.0, sum + value));
        (count > 0.0).then(|| sum / count)
    }

    fn at(&self, then: f64) -> Option<f64> {
        let next = self.0.partition_point(|(at, _)| *at < then);
        let before = *self.0.get(next.checked_sub(1)?)?;
        let Some(after) = self.0.get(next) else { return Some(before.1) };
        Some(before.1 + (after.1 - before.1) * (then - before.0) / (after.0 - before.0))
    }
}

#[derive(Debug)]
pub struct Sensor {
    pub signal: LoadSignal,
    amperes: Series,
    /// How far the edge has advanced.
    ways: Series,
    /// With the speed at which it was taken.
    idle: Option<(f64, f64)>,
}

#[derive(Clone, Copy, Debug)]
pub struct Reading {
    /// The latest, and the mean of a turn.
    pub watts: [f64; 2],
    /// The feed at which that was cut, and the way at which; none while the feed was starting or stopping.
    pub made: Option<(f64, f64)>,
}

impl Sensor {
    pub fn new(signal: LoadSignal) -> Self {
        Self { signal, amperes: Series::default(), ways: Series::default(), idle: None }
    }

    /// A turn, or as long as a slow signal needs.
    pub fn span(&self, rpm: f64) -> f64 {
        (60.0 / rpm.max(6.0)).max(self.signal.period)
    }

    fn kept(&self, rpm: f64) -> f64 {
        self.signal.delay + 4.0 * self.span(rpm)
    }

    pub fn hear(&mut self, now: f64, amperes: f64, rpm: f64) {
        self.amperes.push(now, amperes, self.kept(rpm));
    }

    pub fn follow(&mut self, now: f64, way: f64, rpm: f64) {
        self.ways.push(now, way, self.kept(rpm));
    }

    /// The way is about to be measured otherwise.
    pub fn forget_ways(&mut self) {
        self.ways.0.clear();
    }

    pub fn knows_idle(&self, rpm: f64) -> bool {
        self.idle.is_some_and(|(_, taken_at)| (rpm - taken_at).abs() <= taken_at * IDLE_HOLDS_WITHIN)
    }

    /// The axes have stood since then. Returns whether that has been long enough.
    pub fn take_idle(&mut self, now: f64, since: f64, rpm: f64) -> bool {
        let span = self.span(rpm);
        let mean = self.amperes.mean_since(now - 2.0 * span).filter(|_| now >= since + self.signal.delay + 3.0 * span);
        self.idle = mean.map(|amperes| (amperes, rpm)).or(self.idle);
        mean.is_some()
    }

    pub fn read(&self, now: f64, rpm: f64) -> Option<Reading> {
        let (span, (idle, _), (_, latest)) = (self.span(rpm), self.idle?, *self.amperes.0.back()?);
        let watts = [latest, self.amperes.mean_since(now - span)?]
            .map(|it| (it - idle).max(0.0) * self.signal.watts_per_ampere);
        let way = |spans: f64| self.ways.at(now - self.signal.delay - spans * span);
        let made = way(0.0).zip(way(1.0)).zip(way(2.0)).and_then(|((last, middle), first)| {
            let (earlier, later) = (middle - first, last - middle);
            let is_even = earlier > 0.0 && (later - earlier).abs() <= EVEN_WITHIN * earlier.max(later);
            is_even.then_some(((last - first) / (2.0 * span * rpm / 60.0), middle))
        });
        Some(Reading { watts, made })
    }
}

//! The figures of a form, by key. Lengths are millimetres, and a lathe's X is a diameter.

use std::collections::BTreeMap;

use pult_model::Problem;
use pult_model::problem::forms;

/// Sizes nearer than this would be written alike.
pub(super) const SAME_MM: f64 = 0.0005;

pub type Key = &'static str;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Values(BTreeMap<Key, f64>);

/// Why nothing can be written.
#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    pub problem: Problem,
    /// 0 for the form's own fields, else the number of an element of its contour.
    pub page: usize,
    pub key: Option<Key>,
}

pub(super) type Checked<T = ()> = Result<T, Fault>;

impl Fault {
    pub(super) fn at(key: Key, problem: Problem) -> Self {
        Self { problem, page: 0, key: Some(key) }
    }
}

impl From<Problem> for Fault {
    fn from(problem: Problem) -> Self {
        Self { problem, page: 0, key: None }
    }
}

pub(super) fn require(holds: bool, key: Key, problem: Problem) -> Checked {
    if holds { Ok(()) } else { Err(Fault::at(key, problem)) }
}

pub(super) fn rounded(value: f64, step: f64) -> f64 {
    let scale = (1.0 / step).round();
    (value * scale).round() / scale + 0.0
}

impl Values {
    pub fn of(pairs: impl IntoIterator<Item = (Key, f64)>) -> Self {
        Self(pairs.into_iter().collect())
    }

    pub fn get(&self, key: &str) -> Option<f64> {
        self.0.get(key).copied()
    }

    /// Zero if it has none.
    pub fn at(&self, key: &str) -> f64 {
        self.get(key).unwrap_or(0.0)
    }

    pub fn has(&self, key: &str) -> bool {
        self.0.contains_key(key)
    }

    pub fn set(&mut self, key: Key, value: f64) -> f64 {
        self.0.insert(key, value);
        value
    }

    /// What it has, or else the default, which it then has.
    pub fn or(&mut self, key: Key, default: f64) -> f64 {
        *self.0.entry(key).or_insert(default)
    }

    pub fn defaults(&mut self, pairs: &[(Key, f64)]) {
        pairs.iter().for_each(|&(key, default)| _ = self.or(key, default));
    }

    pub fn remove(&mut self, key: &str) {
        self.0.remove(key);
    }

    pub fn iter(&self) -> impl Iterator<Item = (Key, f64)> {
        self.0.iter().map(|(key, value)| (*key, *value))
    }

    /// The cut must lead away from where it starts.
    pub fn require_apart(&self, key: Key, start: Key) -> Checked {
        require((self.at(key) - self.at(start)).abs() > SAME_MM, key, forms::same_as_start(self.at(start)))
    }

    pub fn require_below(&self, key: Key, limit: f64) -> Checked {
        require(self.at(key) < limit - SAME_MM, key, forms::must_be_below(limit))
    }

    pub fn require_at_least(&self, key: Key, limit: f64) -> Checked {
        require(self.at(key) > limit - SAME_MM, key, forms::must_be_above(limit))
    }
}

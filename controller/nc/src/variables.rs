//! A program's variables. Clones share them until one is written.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use pult_model::problem::program;

use crate::Result;
use crate::limits::MAX_VARIABLES;

/// None is vacant: never set, or cleared.
pub(crate) type Value = Option<f64>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Name {
    /// `#12`.
    Number(u32),
    /// `R12`.
    Lettered(u8, u32),
    /// `#<depth>`, in lower case and without blanks.
    Text(Arc<str>),
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(number) => write!(formatter, "#{number}"),
            Self::Lettered(letter, number) => write!(formatter, "{}{number}", char::from(*letter)),
            Self::Text(text) => write!(formatter, "#<{text}>"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Scope {
    Global,
    /// Of the innermost call that has its own.
    Local,
}

/// Level 0 is global, 1 the main program's.
type Key = (u8, Name);

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Variables {
    settled: Option<Arc<BTreeMap<Key, f64>>>,
    /// The writes of this frame. The state from before the frame shares `settled`, which a write would copy.
    written: Vec<(Key, Value)>,
    depth: u8,
    /// The levels from this one on are to be dropped.
    left: Option<u8>,
}

impl Variables {
    pub fn get(&self, scope: Scope, name: &Name) -> Value {
        let key = self.key(scope, name.clone());
        match self.written.iter().rfind(|(known, _)| *known == key) {
            Some(&(_, value)) => value,
            None if self.left.is_some_and(|left| key.0 >= left) => None,
            None => self.settled.as_ref()?.get(&key).copied(),
        }
    }

    pub fn set(&mut self, scope: Scope, name: Name, value: Value) -> Result {
        if self.count() >= MAX_VARIABLES && self.get(scope, &name).is_none() {
            return Err(program::too_many_variables(MAX_VARIABLES));
        }
        self.written.push((self.key(scope, name), value));
        Ok(())
    }

    pub fn count(&self) -> usize {
        self.settled.as_ref().map_or(0, |settled| settled.len()) + self.written.len()
    }

    fn key(&self, scope: Scope, name: Name) -> Key {
        (if scope == Scope::Global { 0 } else { self.depth + 1 }, name)
    }

    /// As they were when the last frame ended.
    pub fn of_main_program(&self) -> impl Iterator<Item = (Name, f64)> {
        let mut settled = self.clone();
        settled.settle();
        let all = settled.settled.map(Arc::unwrap_or_clone).unwrap_or_default();
        all.into_iter().filter(|((level, _), _)| *level <= 1).map(|((_, name), value)| (name, value))
    }

    pub fn enter_scope(&mut self) {
        self.depth += 1;
    }

    pub fn leave_scope(&mut self) {
        let level = self.depth + 1;
        self.written.retain(|(key, _)| key.0 < level);
        self.left = Some(self.left.map_or(level, |left| left.min(level)));
        self.depth = self.depth.saturating_sub(1);
    }

    pub fn return_to_main(&mut self) {
        while self.depth > 0 {
            self.leave_scope();
        }
    }

    /// Drops every local variable, the main program's too.
    pub fn clear_locals(&mut self) {
        self.depth = 0;
        self.leave_scope();
    }

    /// Called between frames.
    #[inline]
    pub fn settle(&mut self) {
        if self.written.is_empty() && self.left.is_none() {
            return;
        }
        let settled = Arc::make_mut(self.settled.get_or_insert_default());
        if let Some(level) = self.left.take() {
            settled.split_off(&(level, Name::Number(0)));
        }
        for (key, value) in self.written.drain(..) {
            match value {
                Some(value) => settled.insert(key, value),
                None => settled.remove(&key),
            };
        }
        self.settled.take_if(|settled| settled.is_empty());
    }
}

//! A value whose changes can be taken back. It is copied only when it is about to be changed.

use std::ops::{Deref, DerefMut};

#[derive(Clone, Debug)]
pub(crate) struct Revocable<T> {
    now: T,
    before: Option<T>,
}

impl<T: Clone> Revocable<T> {
    pub fn new(now: T) -> Self {
        Self { now, before: None }
    }

    /// Accepts the changes so far. What is changed through the result cannot be taken back.
    #[inline]
    pub fn accept(&mut self) -> &mut T {
        if self.before.is_some() {
            self.before = None;
        }
        &mut self.now
    }

    pub fn revoke(&mut self) {
        if let Some(before) = self.before.take() {
            self.now = before;
        }
    }

    #[inline(never)]
    fn save(&mut self) {
        self.before = Some(self.now.clone());
    }
}

impl<T> Deref for Revocable<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.now
    }
}

impl<T: Clone> DerefMut for Revocable<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        if self.before.is_none() {
            self.save();
        }
        &mut self.now
    }
}

//! Copies of a target, one for each job.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::interface::Target;

type Held<'p, 't> = MutexGuard<'p, Box<dyn Target + 't>>;

pub(crate) struct Pool<'t>(Vec<Mutex<Box<dyn Target + 't>>>);

impl<'t> Pool<'t> {
    /// There must be at least one.
    pub fn new(targets: impl IntoIterator<Item = Box<dyn Target + 't>>) -> Pool<'t> {
        Pool(targets.into_iter().map(Mutex::new).collect())
    }

    pub fn jobs(&self) -> usize {
        self.0.len()
    }

    pub fn take(&self, worker: usize) -> Held<'_, 't> {
        self.0[worker % self.0.len()].lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Lends one copy while no other is running, so that no neighbour can disturb a confirmation.
    pub fn alone<R>(&self, work: impl FnOnce(&mut dyn Target) -> R) -> R {
        let mut all: Vec<Held> = (0..self.jobs()).map(|worker| self.take(worker)).collect();
        work(&mut **all[0])
    }
}

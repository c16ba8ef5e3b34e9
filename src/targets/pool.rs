//! Copies of a target, one for each job. A job is one of the workers that run side by side.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::interface::Target;
use crate::interrupt::Deadline;

type Held<'p, 't> = MutexGuard<'p, Box<dyn Target + 't>>;

pub(crate) struct Pool<'t> {
    copies: Vec<Mutex<Box<dyn Target + 't>>>,
    /// How many of them are in use.
    jobs: AtomicUsize,
}

impl<'t> Pool<'t> {
    /// There must be at least one target.
    pub fn new(targets: impl IntoIterator<Item = Box<dyn Target + 't>>) -> Pool<'t> {
        let copies: Vec<_> = targets.into_iter().map(Mutex::new).collect();
        Pool { jobs: copies.len().into(), copies }
    }

    pub fn jobs(&self) -> usize {
        self.jobs.load(Relaxed)
    }

    /// From now on only one copy is used, for a target whose processes disturb each other.
    pub fn keep_to_one(&self) {
        (0..self.jobs()).for_each(|worker| self.take(worker).end_process());
        self.jobs.store(1, Relaxed);
    }

    pub fn set_deadline(&self, deadline: Deadline) {
        for copy in &self.copies {
            copy.lock().unwrap_or_else(PoisonError::into_inner).set_deadline(deadline);
        }
    }

    /// The copy for the worker with this index.
    pub fn take(&self, worker: usize) -> Held<'_, 't> {
        self.copies[worker % self.jobs()].lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Lends one copy while no other is running, so that no other process can disturb the confirming of a failure.
    pub fn alone<R>(&self, work: impl FnOnce(&mut dyn Target) -> R) -> R {
        let mut all: Vec<Held> = (0..self.jobs()).map(|worker| self.take(worker)).collect();
        // The other copies are idle, so this one may run as many processes at once as there are jobs.
        all[0].widen(self.jobs());
        work(&mut **all[0])
    }
}

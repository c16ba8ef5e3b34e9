//! Shares the places of a plan among threads in chunks, and hands their results on in order.

use std::collections::VecDeque;
use std::ops::{ControlFlow, Range};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use super::workers::{ChunkResult, WorkerContext};
use crate::targets::Pace;

/// The bytes of stack for each thread: room for an interpreter that recurses as deeply as its programs do.
/// The memory is only reserved until it is needed.
pub(crate) const STACK: usize = 64 << 20;

/// The places of one chunk, and where its result is to go.
type Job = (Range<u64>, mpsc::Sender<ChunkResult>);

/// Decides how many places the next chunk gets, so that each chunk takes about `goal_seconds`.
struct ChunkSizer {
    size: f64,
    largest: f64,
    goal_seconds: f64,
    /// The least factor from one size to the next.
    least_growth: f64,
}

impl ChunkSizer {
    /// The places of the first chunk.
    const FIRST: f64 = 32.0;
    const MOST_GROWTH: f64 = 8.0;
    /// The programs of a chunk are all in memory at once, and have about this many nodes at most.
    const MOST_NODES: usize = 140_000;

    fn new(context: &WorkerContext) -> ChunkSizer {
        // In nodes. A plan with a mix of sizes is taken to have 40, and the floor keeps a chunk to 4000 places.
        let mean_size = context.plan.profile.size.unwrap_or(40).max(35);
        let largest = (ChunkSizer::MOST_NODES / mean_size).max(1) as f64;
        // Starting a process takes its time whatever the size, so the chunks for a shared process never get smaller.
        let shared = ChunkSizer { size: ChunkSizer::FIRST, largest, goal_seconds: 0.1, least_growth: 1.0 };
        match context.pace {
            Pace::InProcess => ChunkSizer { goal_seconds: 0.01, least_growth: 0.25, ..shared },
            Pace::Stream => shared,
            Pace::Batch => ChunkSizer { goal_seconds: 2.0, ..shared },
            // A process for each program is the whole cost, and one that runs ahead of a failure may be wasted.
            Pace::Each => ChunkSizer { size: 1.0, largest: 1.0, ..shared },
        }
    }

    fn next(&self, context: &WorkerContext) -> u64 {
        // Some programs of a chunk go alone, so it has more places than a pack.
        context.packer.as_ref().map_or(self.size as u64, |packer| packer.size() as u64 * 3 / 2)
    }

    fn learn(&mut self, places: &Range<u64>, result: &ChunkResult) {
        let count = (places.end - places.start) as f64;
        let growth = (self.goal_seconds / result.elapsed.as_secs_f64())
            .clamp(self.least_growth, ChunkSizer::MOST_GROWTH);
        // The time of a chunk that was cut short says nothing.
        self.size = if result.end < places.end { count } else { (count * growth).clamp(1.0, self.largest) };
    }
}

/// Calls `take` with the result of each chunk in order, and with `None` now and then while it waits for one. Gives the
/// results of the chunks that were under way when `take` had had enough.
pub(super) fn in_order(
    context: &WorkerContext,
    mut take: impl FnMut(Option<ChunkResult>) -> ControlFlow<()>,
) -> Vec<ChunkResult> {
    // While one thread waits for a shared process, a second makes its next programs.
    let threads =
        context.pool.jobs() * if matches!(context.pace, Pace::Stream | Pace::Batch) { 2 } else { 1 };
    // Spare chunks keep the threads busy while a result is taken in. Where a chunk is costly, there are few
    // or none, since they are wasted if the run ends.
    let most_under_way = match context.pace {
        _ if context.packer.is_some() => threads,
        Pace::InProcess => 4 * threads,
        Pace::Batch => threads,
        Pace::Stream | Pace::Each => threads + 1,
    };
    let (sender, jobs) = mpsc::channel::<Job>();
    let jobs = Mutex::new(jobs);
    thread::scope(|scope| {
        for worker in 0..threads {
            let next_job = || jobs.lock().unwrap_or_else(PoisonError::into_inner).recv();
            let work = move || {
                while let Ok((places, result)) = next_job() {
                    // Nobody listens once the run has ended.
                    let _ = result.send(context.judge(places, worker));
                }
            };
            thread::Builder::new()
                .stack_size(STACK)
                .spawn_scoped(scope, work)
                .expect("a thread can be started");
        }
        let submit = move |places: Range<u64>| {
            let (result, receiver) = mpsc::channel();
            sender.send((places.clone(), result)).expect("the queue outlives this scope");
            (places, receiver)
        };
        let mut under_way = VecDeque::new();
        let mut sizer = ChunkSizer::new(context);
        let mut next = context.start;
        let end = context.plan.places();
        loop {
            while under_way.len() < most_under_way && next < end {
                let places = next..end.min(next + sizer.next(context));
                next = places.end;
                under_way.push_back(submit(places));
            }
            let Some((places, receiver)) = under_way.pop_front() else { break };
            let mut unfinished = None;
            let result = match receiver.recv_timeout(Duration::from_millis(100)) {
                Ok(result) => {
                    sizer.learn(&places, &result);
                    unfinished = Some(result.end..places.end).filter(|rest| !rest.is_empty());
                    Some(result)
                }
                Err(RecvTimeoutError::Timeout) => {
                    under_way.push_front((places, receiver));
                    None
                }
                // The worker panicked, and the scope passes that on.
                Err(RecvTimeoutError::Disconnected) => break,
            };
            if take(result).is_break() {
                break;
            }
            // A worker stops early at a time-out. The rest of its chunk comes next, so that the order is kept.
            if let Some(rest) = unfinished {
                under_way.push_front(submit(rest));
            }
        }
        context.stop.store(true, Relaxed);
        under_way.into_iter().filter_map(|(_, receiver)| receiver.recv().ok()).collect()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The size after a chunk of 100 places that has taken `seconds`, and has got to `end`.
    fn size_after(seconds: f64, end: u64) -> f64 {
        let mut sizer = ChunkSizer { size: 100.0, largest: 500.0, goal_seconds: 1.0, least_growth: 0.25 };
        let result = ChunkResult { elapsed: Duration::from_secs_f64(seconds), end, ..ChunkResult::default() };
        sizer.learn(&(0..100), &result);
        sizer.size
    }

    #[test]
    fn a_chunk_aims_at_its_time_within_its_bounds() {
        assert_eq!(
            [0.5, 2.0, 0.001, 100.0].map(|seconds| size_after(seconds, 100)),
            [200.0, 50.0, 500.0, 25.0]
        );
    }

    #[test]
    fn a_chunk_that_was_cut_short_leaves_the_size_as_it_is() {
        assert_eq!(size_after(0.001, 3), 100.0);
    }
}

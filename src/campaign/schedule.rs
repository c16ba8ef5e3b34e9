//! Shares the places of a plan among threads, and hands their results on in order.

use std::collections::VecDeque;
use std::ops::{ControlFlow, Range};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use super::workers::{Stretch, WorkerContext};
use crate::targets::Pace;

/// Room for an interpreter that recurses as deeply as its programs do. It is reserved, not used.
pub(crate) const STACK: usize = 64 << 20;

type Job = (Range<u64>, mpsc::Sender<Stretch>);

/// Calls `take` with each stretch in order, and with `None` now and then while it waits for one. Gives the
/// stretches that were under way when `take` had had enough.
pub(super) fn in_order(
    context: &WorkerContext,
    mut take: impl FnMut(Option<Stretch>) -> ControlFlow<()>,
) -> Vec<Stretch> {
    // While one thread waits for a process, a second makes its next programs.
    let streams = matches!(context.pace, Pace::Stream | Pace::Batch);
    let threads = context.pool.jobs() * if streams { 2 } else { 1 };
    let (goal, ahead) = match context.pace {
        _ if context.packer.is_some() => (0.0, threads),
        Pace::InProcess => (0.01, 4 * threads),
        Pace::Batch => (2.0, threads),
        _ => (0.1, threads + 1),
    };
    // This bounds the programs in memory at once.
    let most = (140_000 / context.plan.profile.size.unwrap_or(40).max(35)).max(1) as f64;
    // A process for each program is the whole cost, and one that runs ahead of a failure may be wasted.
    let most = if context.pace == Pace::Each { 1.0 } else { most };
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
        let mut waiting = VecDeque::new();
        let mut next = context.start;
        let end = context.plan.places();
        let mut size: f64 = if context.pace == Pace::Each { 1.0 } else { 32.0 };
        loop {
            while waiting.len() < ahead && next < end {
                // Some programs of a stretch go alone, so it has more places than a pack.
                let count =
                    context.packer.as_ref().map_or(size as u64, |packer| packer.size() as u64 * 3 / 2);
                let places = next..end.min(next + count);
                next = places.end;
                waiting.push_back(submit(places));
            }
            let Some((places, receiver)) = waiting.pop_front() else { break };
            let mut unfinished = None;
            let stretch = match receiver.recv_timeout(Duration::from_millis(100)) {
                Ok(stretch) => {
                    // Starting a process takes its time whatever the size, so a batch never gets smaller.
                    let count = (places.end - places.start) as f64;
                    let growth =
                        (goal / stretch.elapsed.as_secs_f64()).clamp(if streams { 1.0 } else { 0.25 }, 8.0);
                    size = (count * growth).clamp(1.0, most);
                    unfinished = Some(stretch.end..places.end).filter(|rest| !rest.is_empty());
                    if unfinished.is_some() {
                        size = count;
                    }
                    Some(stretch)
                }
                Err(RecvTimeoutError::Timeout) => {
                    waiting.push_front((places, receiver));
                    None
                }
                // The worker panicked, and the scope passes that on.
                Err(RecvTimeoutError::Disconnected) => break,
            };
            if take(stretch).is_break() {
                break;
            } else if let Some(rest) = unfinished {
                waiting.push_front(submit(rest));
            }
        }
        context.stop.store(true, Relaxed);
        waiting.into_iter().filter_map(|(_, receiver)| receiver.recv().ok()).collect()
    })
}

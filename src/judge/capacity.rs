//! How much of the enlarged programs a target can take. A right interpreter may be slow, so its speed is measured
//! before it gets the first of them.

use std::time::Duration;

use super::examiner::Examiner;
use super::folded::Folded;
use crate::targets::{Pace, Trial};
use crate::wording::count;

/// A program is sent only if the time-out is this many times what it is expected to take.
const TIME_TO_SPARE: u32 = 10;
/// A prompt may read a line into a buffer of 1,024 bytes, as that of clox does.
const LONGEST_LINE: usize = 1000;
/// A target that is slow to start gets one in so many of the enlarged programs, since each needs a process of its own.
const ONE_IN_WHEN_SLOW: u64 = 4;
/// The first program that is timed has this count, and each further one has `GROWTH` times that of the last.
const FIRST_TIMED_COUNT: usize = 256;
const GROWTH: usize = 4;
const MOST_TIMED: u32 = 5;

/// The default is that of a target with no limits.
#[derive(Clone, Debug, Default)]
pub(crate) struct Capacity {
    /// The most steps of the rules that a program may take, if the target is too slow for the whole allowance.
    pub most_steps: Option<u64>,
    /// The most bytes of a program's text.
    pub most_bytes: Option<usize>,
    /// Whether it gets only some of the enlarged programs.
    is_thinned: bool,
    /// Each program that it gets should end well within this time.
    pub ample_time: Duration,
}

/// How long a program of so many steps has taken, beyond the start of its process.
struct Timing {
    steps: u64,
    time: Duration,
}

impl Timing {
    fn time_for(&self, steps: u64) -> Duration {
        self.time.mul_f64(steps as f64 / self.steps as f64)
    }
}

impl Capacity {
    /// Times the target on `workload`. `uses_packs` says that it is slow to start, and gets its other programs in packs.
    pub(super) fn measure(examiner: &mut Examiner, workload: Option<&Folded>, uses_packs: bool) -> Capacity {
        let contract = examiner.contract;
        let mut capacity = Capacity {
            most_bytes: examiner.takes_lines().then_some(LONGEST_LINE),
            is_thinned: uses_packs && !contract.settings.stress,
            ..Capacity::default()
        };
        if examiner.pace() == Pace::InProcess {
            return capacity;
        }
        capacity.ample_time = examiner.timeout();
        let Some(timing) = workload.and_then(|workload| capacity.timing(examiner, workload)) else {
            return capacity;
        };
        let needed = timing.time_for(contract.enlarged_allowance().limits.steps) * TIME_TO_SPARE;
        if needed <= examiner.timeout() {
            capacity.ample_time = needed;
            return capacity;
        }
        let affordable =
            timing.steps as f64 * (examiner.timeout() / TIME_TO_SPARE).div_duration_f64(timing.time);
        // A power of two mostly stays the same from run to run. The steps of an ordinary program are always allowed.
        let rounded = 1 << (affordable as u64).max(1).ilog2();
        capacity.most_steps = Some(contract.allowance.limits.steps.max(rounded));
        capacity
    }

    /// Runs `workload` with ever larger counts, until that shows the target to be fast enough for any program, or takes
    /// so long that the noise of a start no longer matters.
    fn timing(&self, examiner: &mut Examiner, workload: &Folded) -> Option<Timing> {
        let contract = examiner.contract;
        let allowance = contract.enlarged_allowance();
        let trial = |count: usize| workload.with_count(count).trial(contract, self);
        let allowed = examiner.timeout() / TIME_TO_SPARE;
        let mut time = |trial: Trial| examiner.ask_alone(trial, 0, None).map(|(_, time)| time);
        let start = time(trial(Folded::MINIATURE)?)?;
        let mut latest = None;
        for round in 0..MOST_TIMED {
            let Some(trial) = trial(FIRST_TIMED_COUNT * GROWTH.pow(round)) else { break };
            let steps = allowance.run(&contract.rules, &trial.program).ok()?.usage.steps;
            let timing = Timing { steps, time: time(trial)?.saturating_sub(start) };
            let is_settled = timing.time_for(allowance.limits.steps) <= allowed || timing.time > allowed / 2;
            latest = Some(timing);
            if is_settled {
                break;
            }
        }
        latest
    }

    /// It gets one in so many of the enlarged programs of the plan.
    pub(super) fn one_in(&self) -> u64 {
        if self.is_thinned { ONE_IN_WHEN_SLOW } else { 1 }
    }

    pub(super) fn depends_on_speed(&self) -> bool {
        self.is_thinned || self.most_steps.is_some()
    }

    /// The enlarged programs that it does not get, each kind with the reason.
    pub fn omissions(&self) -> Vec<(String, &'static str)> {
        let thinned = self.is_thinned.then(|| {
            ("most enlarged programs".to_owned(), "the target is slow to start; --stress sends them all")
        });
        let slow = self.most_steps.map(|steps| {
            (
                format!("programs of more than {} steps", count(steps)),
                "they would come too near the --timeout",
            )
        });
        let long = self.most_bytes.map(|bytes| {
            (
                format!("enlarged programs of more than {} bytes", count(bytes as u64)),
                "a prompt may not take such a line",
            )
        });
        [thinned, slow, long].into_iter().flatten().collect()
    }
}

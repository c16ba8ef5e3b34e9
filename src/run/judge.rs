//! Puts a stretch of a plan to a target, and compares.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{PoisonError, RwLock};
use std::time::{Duration, Instant};

use bigstep_spec::{Expr, Features, Outcome};

use super::plan::{Plan, Trial};
use super::pool::Pool;
use crate::answer::{Reply, Trouble};
use crate::contract::{Contract, Skip};
use crate::diagnosis::catalogue::Hypothesis;
use crate::interrupt;
use crate::target::{Pace, Style, Target};

/// The places at the start of a run whose passes are kept too, as evidence for the diagnosis.
const SAMPLE: u64 = 3000;

pub(super) const RUNS_AWAY: Skip = "would not end, given the cause found";

/// A program, what the rules say and what the target said.
#[derive(Clone, Debug)]
pub(crate) struct Observation {
    pub program: Expr,
    pub expected: Outcome,
    pub reply: Reply,
    pub style: Style,
    pub passed: bool,
    /// Its place in the plan, unless the diagnosis asked for it.
    pub place: Option<u64>,
    /// How many programs had been judged by then.
    pub after: u64,
}

impl Observation {
    pub fn new(contract: &Contract, trial: Trial, reply: Reply, style: Style) -> Observation {
        let passed = contract.accepts(&trial.program, &trial.expected, &reply);
        Observation {
            program: trial.program,
            expected: trial.expected,
            reply,
            style,
            passed,
            place: None,
            after: 0,
        }
    }

    pub fn trial(&self) -> Trial {
        Trial { program: self.program.clone(), expected: self.expected.clone() }
    }
}

/// Asks about all of `programs`, unless the target hangs `most_hangs` times or `go_on` says no first.
pub(crate) fn ask_all(
    target: &mut dyn Target,
    programs: &[Expr],
    style: Style,
    most_hangs: usize,
    go_on: impl Fn() -> bool,
) -> Vec<Reply> {
    let (mut replies, mut hangs) = (Vec::with_capacity(programs.len()), 0);
    while replies.len() < programs.len() && hangs < most_hangs && go_on() {
        let more = target.ask(&programs[replies.len()..], style);
        hangs += more.iter().filter(|reply| reply.trouble() == Some(Trouble::Hang)).count();
        replies.extend(more);
    }
    replies
}

/// What came of a stretch. Each `after` counts from its start.
#[derive(Default)]
pub(super) struct Stretch {
    pub judged: u64,
    /// The first place that it has not dealt with.
    pub end: u64,
    pub observations: Vec<Observation>,
    pub skipped: Vec<(u64, Skip)>,
    pub elapsed: Duration,
}

/// What the workers of a run share.
pub(super) struct Bench<'r, 't> {
    pub contract: &'r Contract,
    pub plan: &'r Plan,
    pub pool: &'r Pool<'t>,
    pub pace: Pace,
    /// The features that the target was seen to have.
    pub working: Features,
    pub start: u64,
    pub stop: AtomicBool,
    /// The place of a time-out that has not been looked into. Later places wait, since they may hang too.
    pub hang: AtomicU64,
    /// What the target is known to do instead of the rules.
    pub explanation: RwLock<Option<Hypothesis>>,
}

impl Bench<'_, '_> {
    pub fn judge(&self, places: Range<u64>, worker: usize) -> Stretch {
        let mut stretch = Stretch { end: places.start, ..Stretch::default() };
        // A few at a time stay in the cache; a process wants all it can get.
        let bite = match self.pace {
            Pace::InProcess => 32,
            Pace::Each => 1,
            _ => u64::MAX,
        };
        let began = Instant::now();
        let mut asking = Duration::ZERO;
        while stretch.end < places.end && self.goes_on() {
            let end = places.end.min(stretch.end.saturating_add(bite));
            asking += self.bite(stretch.end..end, worker, &mut stretch);
            if stretch.end < end {
                break;
            }
        }
        // Waiting for a target that another worker has is no measure of the stretch.
        stretch.elapsed = if self.pace == Pace::InProcess { began.elapsed() } else { asking };
        stretch
    }

    pub fn learn(&self, explanation: Option<Hypothesis>) {
        *self.explanation.write().unwrap_or_else(PoisonError::into_inner) = explanation;
    }

    /// Such a program says nothing new, and costs a process a time-out or a restart.
    pub fn runs_away(&self, program: &Expr) -> bool {
        let known = || self.explanation.read().unwrap_or_else(PoisonError::into_inner).clone();
        self.pace != Pace::InProcess && known().is_some_and(|known| known.runs_away(self.contract, program))
    }

    fn goes_on(&self) -> bool {
        !self.stop.load(Relaxed) && !interrupt::requested()
    }

    /// Gives the time for which it had the target.
    fn bite(&self, places: Range<u64>, worker: usize, stretch: &mut Stretch) -> Duration {
        let (mut programs, mut rest) = (Vec::new(), Vec::new());
        for place in places.clone() {
            let mut skip = |why| stretch.skipped.push((place, why));
            match self.plan.trial(self.plan.number(place), self.contract, &mut skip) {
                Some(trial) if !self.working.allows(trial.program.features()) => {
                    skip("a feature that always fails")
                }
                Some(trial) if self.runs_away(&trial.program) => skip(RUNS_AWAY),
                Some(trial) => {
                    programs.push(trial.program);
                    rest.push((place, trial.expected));
                }
                None => {}
            }
        }
        let mut target = self.pool.take(worker);
        let (began, mut answered, mut by_style) = (Instant::now(), programs.len(), Vec::new());
        for style in 0..target.styles() {
            let go_on = || self.goes_on() && places.start <= self.hang.load(Relaxed);
            let replies = ask_all(&mut **target, &programs[..answered], style, 1, go_on);
            if let Some(index) = replies.iter().position(|reply| reply.trouble() == Some(Trouble::Hang)) {
                self.hang.fetch_min(rest[index].0, Relaxed);
            }
            answered = replies.len();
            by_style.push(replies.into_iter());
        }
        drop(target);
        let asking = began.elapsed();
        stretch.end = rest.get(answered).map_or(places.end, |(place, _)| *place);
        stretch.skipped.retain(|(place, _)| *place < stretch.end);
        for (program, (place, expected)) in programs.into_iter().zip(rest).take(answered) {
            // Of the replies in the several styles, the first that fails speaks for all.
            let mut chosen: Option<(Style, Reply, bool)> = None;
            for (style, reply) in by_style.iter_mut().filter_map(Iterator::next).enumerate() {
                let passed = self.contract.accepts(&program, &expected, &reply);
                if reply != Reply::Unsent && chosen.as_ref().is_none_or(|(.., earlier)| *earlier && !passed) {
                    chosen = Some((style, reply, passed));
                }
            }
            let Some((style, reply, passed)) = chosen else {
                stretch.skipped.push((place, "cannot be sent"));
                continue;
            };
            stretch.judged += 1;
            if !passed || place < self.start + SAMPLE {
                let (place, after) = (Some(place), stretch.judged);
                stretch.observations.push(Observation {
                    program,
                    expected,
                    reply,
                    style,
                    passed,
                    place,
                    after,
                });
            }
        }
        asking
    }
}

//! Puts a stretch of a plan to a target, and compares.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{PoisonError, RwLock};
use std::time::{Duration, Instant};

use bigstep_spec::{Expr, Features};

use crate::answer::Reply;
use crate::diagnosis::Avoidance;
use crate::dialect::Style;
use crate::interrupt;
use crate::judge::{Contract, Observation, Plan, Skip, Trial};
use crate::target::{Pace, Pool, Target};

/// The places at the start of a run whose passes are kept too, as evidence for the diagnosis.
const SAMPLE: u64 = 3000;

/// The replies to `programs`, up to the first time-out or until `go_on` says no.
fn ask_all(target: &mut dyn Target, programs: &[Expr], style: Style, go_on: impl Fn() -> bool) -> Vec<Reply> {
    let (mut replies, mut hangs) = (Vec::with_capacity(programs.len()), false);
    while replies.len() < programs.len() && !hangs && go_on() {
        let more = target.ask(&programs[replies.len()..], style);
        hangs = more.iter().any(Reply::is_hang);
        replies.extend(more);
    }
    replies
}

/// What came of a stretch. Each `after` counts from its start.
#[derive(Default)]
pub(super) struct Stretch {
    pub judged: u64,
    /// The features of the programs that were judged.
    pub used: Features,
    /// The first place that it has not dealt with.
    pub end: u64,
    pub observations: Vec<Observation>,
    pub skipped: Vec<(u64, Skip)>,
    /// The first program on which the rules got stuck.
    pub stuck: Option<Expr>,
    pub elapsed: Duration,
}

/// What the workers of a run share.
pub(super) struct Bench<'r, 't> {
    pub contract: &'r Contract,
    pub plan: &'r Plan,
    pub pool: &'r Pool<'t>,
    pub pace: Pace,
    pub start: u64,
    pub stop: AtomicBool,
    /// The place of a time-out that has not been looked into. Later places wait, since they may hang too.
    pub hang: AtomicU64,
    pub avoidance: RwLock<Avoidance>,
}

impl Bench<'_, '_> {
    pub fn judge(&self, places: Range<u64>, worker: usize) -> Stretch {
        let mut stretch = Stretch { end: places.start, ..Stretch::default() };
        // A few at a time stay in the cache; a process wants all it can get.
        let portion = match self.pace {
            Pace::InProcess => 32,
            Pace::Each => 1,
            _ => u64::MAX,
        };
        let began = Instant::now();
        let mut asking = Duration::ZERO;
        while stretch.end < places.end && self.goes_on() {
            let end = places.end.min(stretch.end.saturating_add(portion));
            asking += self.portion(stretch.end..end, worker, &mut stretch);
            if stretch.end < end {
                break;
            }
        }
        // Waiting for a target that another worker has is no measure of the stretch.
        stretch.elapsed = if self.pace == Pace::InProcess { began.elapsed() } else { asking };
        stretch
    }

    pub fn learn(&self, avoidance: Avoidance) {
        *self.avoidance.write().unwrap_or_else(PoisonError::into_inner) = avoidance;
    }

    /// Why a program would say nothing new, and cost a process a time-out or a restart.
    pub fn avoids(&self, program: &Expr) -> Option<Skip> {
        let known = || self.avoidance.read().unwrap_or_else(PoisonError::into_inner);
        (self.pace != Pace::InProcess).then(|| known().skips(self.contract, program))?
    }

    fn goes_on(&self) -> bool {
        !self.stop.load(Relaxed) && !interrupt::requested()
    }

    /// Gives the time for which it had the target.
    fn portion(&self, places: Range<u64>, worker: usize, stretch: &mut Stretch) -> Duration {
        let (mut programs, mut rest) = (Vec::new(), Vec::new());
        for place in places.clone() {
            let trial = self.plan.trial(place, self.contract, |why, program| {
                stretch.skipped.push((place, why));
                if why == Skip::Stuck {
                    stretch.stuck.get_or_insert_with(|| program.clone());
                }
            });
            let Some(trial) = trial else { continue };
            match self.avoids(&trial.program) {
                Some(why) => stretch.skipped.push((place, why)),
                None => {
                    programs.push(trial.program);
                    rest.push((place, trial.expected));
                }
            }
        }
        let mut target = self.pool.take(worker);
        let (began, mut answered, mut by_style) = (Instant::now(), programs.len(), Vec::new());
        for style in 0..target.styles() {
            let go_on = || self.goes_on() && places.start <= self.hang.load(Relaxed);
            let replies = ask_all(&mut **target, &programs[..answered], style, go_on);
            if let Some(index) = replies.iter().position(Reply::is_hang) {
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
                if reply == Reply::Unsent && chosen.is_some() && self.goes_on() {
                    stretch.skipped.push((place, Skip::OneStyle));
                }
                if reply != Reply::Unsent && chosen.as_ref().is_none_or(|(.., earlier)| *earlier && !passed) {
                    chosen = Some((style, reply, passed));
                }
            }
            let Some((style, reply, passed)) = chosen else {
                if interrupt::requested() {
                    // It was cut short, and a run that goes on from here has to ask again.
                    stretch.end = place;
                    break;
                }
                stretch.skipped.push((place, Skip::Unsendable));
                continue;
            };
            let unseen =
                self.contract.relies_on(&program, &expected, self.contract.working.beyond(stretch.used));
            (stretch.judged, stretch.used) =
                (stretch.judged + 1, unseen.fold(stretch.used.union(program.features()), Features::with));
            if !passed || place < self.start + SAMPLE {
                let seen = Observation::new(self.contract, Trial { program, expected }, reply, style);
                stretch.observations.push(Observation { place: Some(place), after: stretch.judged, ..seen });
            }
        }
        asking
    }
}

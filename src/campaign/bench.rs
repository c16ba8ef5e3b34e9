//! Puts a stretch of a plan to a target, and compares.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{PoisonError, RwLock};
use std::time::{Duration, Instant};
use std::vec::IntoIter;

use bigstep_spec::{Expr, Features};

use super::packing::{Packer, Route};
use crate::answer::Reply;
use crate::diagnosis::{Avoidance, Inquiry};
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
    /// The reasons that the target has given for skipping programs.
    pub declined: Vec<String>,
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
    pub styles: usize,
    pub start: u64,
    pub stop: AtomicBool,
    /// The place of a time-out that has not been looked into. Later places wait, since they may hang too.
    pub hang: AtomicU64,
    pub avoidance: RwLock<Avoidance>,
    /// Only a target that is slow to start has one.
    pub packer: Option<Packer<'r>>,
}

impl Bench<'_, '_> {
    pub fn judge(&self, places: Range<u64>, worker: usize) -> Stretch {
        let mut stretch = Stretch { end: places.start, ..Stretch::default() };
        // A few at a time stay in the cache; a process wants all it can get.
        let portion = match self.pace {
            Pace::InProcess => 32,
            Pace::Each if self.packer.is_none() => 1,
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
    pub fn avoids(&self, place: u64, program: &Expr) -> Option<Skip> {
        let known = || self.avoidance.read().unwrap_or_else(PoisonError::into_inner);
        (self.pace != Pace::InProcess)
            .then(|| known().skips(self.contract, program, self.plan.is_listed(place)))?
    }

    /// Whether copies of the target may have disturbed each other.
    pub fn is_crowded(&self, inquiry: &Inquiry) -> bool {
        self.pool.jobs() > 1 && self.pace != Pace::InProcess && inquiry.is_unsteady()
    }

    fn goes_on(&self) -> bool {
        !self.stop.load(Relaxed) && !interrupt::requested()
    }

    /// Gives the time for which it had the target.
    fn portion(&self, places: Range<u64>, worker: usize, stretch: &mut Stretch) -> Duration {
        let mut trials = Vec::new();
        for place in places.clone() {
            let trial = self.plan.trial(place, self.contract, |why, program| {
                stretch.skipped.push((place, why));
                if why == Skip::Stuck {
                    stretch.stuck.get_or_insert_with(|| program.clone());
                }
            });
            let Some(trial) = trial else { continue };
            match self.avoids(place, &trial.program) {
                Some(why) => stretch.skipped.push((place, why)),
                None => trials.push((place, trial)),
            }
        }
        let go_on = || self.goes_on() && places.start <= self.hang.load(Relaxed);
        let (mut target, began) = (self.pool.take(worker), Instant::now());
        let mut by_style = match &self.packer {
            Some(packer) => vec![
                self.ask_packed(packer, &mut **target, &mut trials, &mut stretch.skipped, go_on).into_iter(),
            ],
            None => self.ask_in_each_style(&mut **target, &trials, go_on),
        };
        drop(target);
        let (asking, answered) = (began.elapsed(), by_style.last().map_or(0, ExactSizeIterator::len));
        stretch.end = trials.get(answered).map_or(places.end, |(place, _)| *place);
        stretch.skipped.retain(|(place, _)| *place < stretch.end);
        for (place, trial) in trials.into_iter().take(answered) {
            if !self.record(place, trial, by_style.iter_mut().filter_map(Iterator::next), stretch) {
                // It was cut short, and a run that goes on from here has to ask again.
                stretch.end = place;
                break;
            }
        }
        asking
    }

    fn ask_in_each_style(
        &self,
        target: &mut dyn Target,
        trials: &[(u64, Trial)],
        go_on: impl Fn() -> bool,
    ) -> Vec<IntoIter<Reply>> {
        let mut programs: Vec<Expr> = trials.iter().map(|(_, trial)| trial.program.clone()).collect();
        let in_style = |style| {
            let replies = ask_all(target, &programs, style, &go_on);
            if let Some(index) = replies.iter().position(Reply::is_hang) {
                self.hang.fetch_min(trials[index].0, Relaxed);
            }
            programs.truncate(replies.len());
            replies.into_iter()
        };
        (0..self.styles).map(in_style).collect()
    }

    /// The replies to the first of `trials`, without those that are not sent.
    fn ask_packed(
        &self,
        packer: &Packer,
        target: &mut dyn Target,
        trials: &mut Vec<(u64, Trial)>,
        skipped: &mut Vec<(u64, Skip)>,
        go_on: impl Fn() -> bool,
    ) -> Vec<Reply> {
        let mut forms = Vec::new();
        trials.retain(|(place, trial)| {
            match packer.route(*place, trial) {
                Route::Alone => forms.push(None),
                Route::Packed(form) => forms.push(Some(form)),
                Route::Unsent => {
                    skipped.push((*place, Skip::NeedsProcess));
                    return false;
                }
            }
            true
        });
        let (mut replies, mut hangs) = (vec![None; trials.len()], false);
        for next in 0..trials.len() {
            if replies[next].is_some() {
                continue;
            } else if hangs || !go_on() {
                break;
            }
            let mut members: Vec<usize> = (next..trials.len())
                .filter(|at| forms[*at].is_some() && replies[*at].is_none())
                .take(packer.size())
                .collect();
            if forms[next].is_none() {
                members = vec![next];
            }
            let member = |at: &usize| {
                (trials[*at].1.clone(), forms[*at].clone().unwrap_or_else(|| trials[*at].1.program.clone()))
            };
            let mut ask = |program: &Expr| {
                ask_all(target, std::slice::from_ref(program), 0, || self.goes_on())
                    .pop()
                    .unwrap_or(Reply::Unsent)
            };
            for (at, (trial, reply)) in
                members.iter().zip(packer.judge(&members.iter().map(member).collect::<Vec<_>>(), &mut ask))
            {
                if reply.is_hang() {
                    hangs = true;
                    self.hang.fetch_min(trials[next].0, Relaxed);
                }
                (trials[*at].1, replies[*at]) = (trial, Some(reply));
            }
        }
        replies.into_iter().map_while(|reply| reply).collect()
    }

    /// Of the `replies` in the several styles, the first that fails speaks for all. Gives false if the run has cost them all.
    fn record(
        &self,
        place: u64,
        trial: Trial,
        replies: impl Iterator<Item = Reply>,
        stretch: &mut Stretch,
    ) -> bool {
        let (mut chosen, mut why): (Option<(Style, Reply, bool)>, _) = (None, Skip::Unsendable);
        for (style, reply) in replies.enumerate() {
            let passed = self.contract.accepts(&trial.program, &trial.expected, &reply);
            if let Reply::Declined(reason) = &reply {
                why = Skip::Declined;
                stretch.declined.extend(Some(reason.clone()).filter(|own| !stretch.declined.contains(own)));
            }
            if reply.is_void() && chosen.is_some() && self.goes_on() {
                stretch.skipped.push((place, Skip::OneStyle));
            }
            if !reply.is_void() && chosen.as_ref().is_none_or(|(.., earlier)| *earlier && !passed) {
                chosen = Some((style, reply, passed));
            }
        }
        let Some((style, reply, passed)) = chosen else {
            let is_cut = why != Skip::Declined && !self.goes_on();
            stretch.skipped.extend((!is_cut).then_some((place, why)));
            return !is_cut;
        };
        let unseen = self.contract.relies_on(
            &trial.program,
            &trial.expected,
            self.contract.working.beyond(stretch.used),
        );
        (stretch.judged, stretch.used) =
            (stretch.judged + 1, unseen.fold(stretch.used.union(trial.program.features()), Features::with));
        if !passed || place < self.start + SAMPLE {
            let seen = Observation::new(self.contract, trial, reply, style);
            stretch.observations.push(Observation { place: Some(place), after: stretch.judged, ..seen });
        }
        true
    }
}

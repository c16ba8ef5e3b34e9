//! Puts a stretch of a plan to a target, and compares.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{PoisonError, RwLock};
use std::time::{Duration, Instant};
use std::vec::IntoIter;

use bigstep_spec::{Expr, Features};

use super::packing::Packer;
use crate::answer::Reply;
use crate::diagnosis::{Avoidance, Inquiry};
use crate::dialect::Style;
use crate::interrupt;
use crate::judge::{Contract, Observation, Plan, Skip, Trial};
use crate::targets::{Pace, Pool, Target};

/// The places at the start of a run whose passes are kept too, as evidence for the diagnosis.
const SAMPLE: u64 = 3000;

/// The replies to `trials`, up to the first time-out or until `go_on` says no.
fn ask_all(target: &mut dyn Target, trials: &[Trial], style: Style, go_on: impl Fn() -> bool) -> Vec<Reply> {
    let mut replies = Vec::with_capacity(trials.len());
    let mut hangs = false;
    while replies.len() < trials.len() && !hangs && go_on() {
        let more = target.ask(&trials[replies.len()..], style);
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
    /// Failures at places beyond `end`.
    pub late_failures: Vec<Observation>,
    /// Each program that was passed over. A generated one gives its place to another.
    pub skipped: Vec<(u64, Skip)>,
    /// The places at which no program was judged.
    pub unsent: Vec<u64>,
    /// The reasons that the target has given for skipping programs.
    pub declined: Vec<String>,
    /// The first program on which the rules got stuck.
    pub stuck: Option<Expr>,
    pub elapsed: Duration,
}

impl Stretch {
    pub fn leave_out(&mut self, place: u64, why: Skip) {
        self.skipped.push((place, why));
        self.unsent.push(place);
    }
}

/// What the workers of a run share.
pub(super) struct WorkerContext<'r, 't> {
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

impl WorkerContext<'_, '_> {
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

    /// The programs at `places` that are to be sent, and their places. The others are entered in `stretch`.
    fn draw(&self, places: Range<u64>, stretch: &mut Stretch) -> (Vec<Trial>, Vec<u64>) {
        let mut trials = Vec::new();
        let mut trial_places = Vec::new();
        for place in places {
            let trial = self.plan.trial(place, self.contract, |why, program| {
                stretch.skipped.push((place, why));
                if why == Skip::Stuck {
                    stretch.stuck.get_or_insert_with(|| program.clone());
                }
            });
            let Some(trial) = trial else {
                stretch.unsent.push(place);
                continue;
            };
            if let Some(why) = self.avoids(place, &trial.program) {
                stretch.leave_out(place, why);
                continue;
            }
            trials.push(trial);
            trial_places.push(place);
        }
        (trials, trial_places)
    }

    /// Gives the time for which it had the target.
    fn portion(&self, places: Range<u64>, worker: usize, stretch: &mut Stretch) -> Duration {
        let (trials, trial_places) = self.draw(places.clone(), stretch);
        let go_on = || self.goes_on() && places.start <= self.hang.load(Relaxed);
        let mut target = self.pool.take(worker);
        let began = Instant::now();
        let mut by_style = match &self.packer {
            Some(packer) => {
                vec![self.ask_packed(packer, &mut **target, &trials, &trial_places, go_on).into_iter()]
            }
            None => self.ask_in_each_style(&mut **target, &trials, &trial_places, go_on),
        };
        drop(target);
        let asking = began.elapsed();
        let answered = by_style.last().map_or(0, ExactSizeIterator::len);
        stretch.end = trial_places.get(answered).copied().unwrap_or(places.end);
        for (place, trial) in trial_places.into_iter().zip(trials).take(answered) {
            let replies = by_style.iter_mut().filter_map(Iterator::next);
            if place < stretch.end {
                if !self.record(place, trial, replies, stretch) {
                    // It was cut short, and a run that goes on from here has to ask again.
                    stretch.end = place;
                }
            } else {
                let mut beyond = Stretch::default();
                self.record(place, trial, replies, &mut beyond);
                stretch.late_failures.extend(beyond.observations.into_iter().filter(|seen| !seen.passed));
            }
        }
        stretch.skipped.retain(|(place, _)| *place < stretch.end);
        stretch.unsent.retain(|place| *place < stretch.end);
        asking
    }

    fn ask_in_each_style(
        &self,
        target: &mut dyn Target,
        mut trials: &[Trial],
        places: &[u64],
        go_on: impl Fn() -> bool,
    ) -> Vec<IntoIter<Reply>> {
        let in_style = |style| {
            let replies = ask_all(target, trials, style, &go_on);
            if let Some(index) = replies.iter().position(Reply::is_hang) {
                self.hang.fetch_min(places[index], Relaxed);
            }
            trials = &trials[..replies.len()];
            replies.into_iter()
        };
        (0..self.styles).map(in_style).collect()
    }

    /// The replies to some of the first of `trials`.
    fn ask_packed(
        &self,
        packer: &Packer,
        target: &mut dyn Target,
        trials: &[Trial],
        places: &[u64],
        go_on: impl Fn() -> bool,
    ) -> Vec<Reply> {
        let mut replies = vec![None; trials.len()];
        let mut waiting: Vec<(usize, u64, &Trial)> =
            trials.iter().enumerate().map(|(index, trial)| (index, places[index], trial)).collect();
        let mut ask = |trial: &Trial| {
            // A pack that has failed is split up even once the time is up.
            ask_all(target, std::slice::from_ref(trial), 0, || !interrupt::by_user())
                .pop()
                .unwrap_or(Reply::Unsent)
        };
        while !waiting.is_empty() && go_on() {
            let indices = packer.next_members(&waiting);
            let members: Vec<&Trial> = indices.iter().map(|index| &trials[*index]).collect();
            let answers = packer.judge(&members, &mut ask);
            let hangs = answers.iter().any(Reply::is_hang);
            indices.iter().zip(answers).for_each(|(index, reply)| replies[*index] = Some(reply));
            if hangs {
                self.hang.fetch_min(waiting[0].1, Relaxed);
                break;
            }
            waiting.retain(|(index, ..)| replies[*index].is_none());
        }
        // The run goes on in order, so a failure must not lie beyond a program that has no reply yet.
        let is_failure = |index: &usize| {
            let Trial { program, expected } = &trials[*index];
            replies[*index].as_ref().is_some_and(|reply| !self.contract.accepts(program, expected, reply))
        };
        let last_failure = (0..trials.len()).rfind(is_failure).unwrap_or(0);
        for (reply, trial) in
            replies[..last_failure].iter_mut().zip(trials).filter(|(reply, _)| reply.is_none())
        {
            *reply = Some(ask(trial));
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
                stretch
                    .declined
                    .extend(Some(reason.clone()).filter(|reason| !stretch.declined.contains(reason)));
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
            if !is_cut {
                stretch.leave_out(place, why);
            }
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

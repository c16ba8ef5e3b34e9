//! The work of one thread: it takes a chunk of the plan's places, makes their programs, sends them to the
//! target, and compares the replies.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{PoisonError, RwLock};
use std::time::{Duration, Instant};
use std::vec::IntoIter;

use bigstep_spec::{Expr, Features};

use super::packing::Packer;
use crate::answer::Reply;
use crate::diagnosis::{Avoidance, Diagnoser};
use crate::dialect::Style;
use crate::interrupt::{self, Deadline};
use crate::judge::{Contract, Examiner, Folded, Observation, Plan, Skip, Trial};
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

/// Programs that are ready to be sent. The three lists have the same length.
#[derive(Default)]
struct Drawn {
    trials: Vec<Trial>,
    places: Vec<u64>,
    /// For an enlarged program, what it was unfolded from.
    folded: Vec<Option<Folded>>,
}

/// What came of one chunk of places. The `after` of each observation counts from the chunk's start.
#[derive(Default)]
pub(super) struct ChunkResult {
    /// How many programs have passed or failed.
    pub judged: u64,
    /// The features of the programs that were judged.
    pub used: Features,
    /// The first place that it has not dealt with.
    pub end: u64,
    /// Every failure, every enlarged program, and the passes at the start of the run.
    pub observations: Vec<Observation>,
    /// Failures at places beyond `end`, in a chunk that was cut short before them.
    pub late_failures: Vec<Observation>,
    /// Each program that was passed over. A generated one gives its place to another.
    pub skipped: Vec<(u64, Skip)>,
    /// The places at which no program was judged.
    pub unsent: Vec<u64>,
    /// The reasons that the target has given for skipping programs.
    pub declined: Vec<String>,
    /// The first program on which the rules got stuck.
    pub stuck: Option<Expr>,
    /// The time that it took, by which the next chunk is sized.
    pub elapsed: Duration,
}

impl ChunkResult {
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
    /// In how many styles each program is sent.
    pub styles: usize,
    /// The first place of the run, which is not 0 if it is resumed.
    pub start: u64,
    pub deadline: Deadline,
    /// Set once no more results are wanted.
    pub stop: AtomicBool,
    /// The place of a time-out that has not been looked into, or else `u64::MAX`. Later places wait, since
    /// they may hang too.
    pub hang: AtomicU64,
    /// The programs that are not worth sending, given what has been found.
    pub avoidance: RwLock<Avoidance>,
    /// Only a target that is slow to start has one.
    pub packer: Option<Packer<'r>>,
}

impl WorkerContext<'_, '_> {
    /// Judges the programs at `places` with the copy of the target for this `worker`. It may stop early, at a
    /// time-out.
    pub fn judge(&self, places: Range<u64>, worker: usize) -> ChunkResult {
        let mut chunk = ChunkResult { end: places.start, ..ChunkResult::default() };
        // The programs are made and sent in portions. A small portion stays in the processor's cache, and a
        // process wants all it can get.
        let portion = match self.pace {
            Pace::InProcess => 32,
            Pace::Each if self.packer.is_none() => 1,
            _ => u64::MAX,
        };
        let began = Instant::now();
        let mut asking = Duration::ZERO;
        while chunk.end < places.end && self.goes_on() {
            let end = places.end.min(chunk.end.saturating_add(portion));
            asking += self.portion(chunk.end..end, worker, &mut chunk);
            if chunk.end < end {
                break;
            }
        }
        // The time spent waiting for a copy that another worker holds says nothing of this chunk, and is left out.
        chunk.elapsed = if self.pace == Pace::InProcess { began.elapsed() } else { asking };
        chunk
    }

    pub fn learn(&self, avoidance: Avoidance) {
        *self.avoidance.write().unwrap_or_else(PoisonError::into_inner) = avoidance;
    }

    /// The reason not to send `program`, if it would say nothing new and cost a time-out or a restart. A
    /// target within this process gets every program.
    pub fn avoids(&self, place: u64, program: &Expr, folded: Option<&Folded>) -> Option<Skip> {
        if self.pace == Pace::InProcess {
            return None;
        }
        let known = self.avoidance.read().unwrap_or_else(PoisonError::into_inner);
        match folded {
            Some(folded) => known.skips_enlarged(self.contract, folded),
            None => known.skips(self.contract, program, self.plan.is_listed(place)),
        }
    }

    /// Whether copies of the target may have disturbed each other: several run at once, and some failure has
    /// not come again in a fresh process.
    pub fn is_crowded(&self, diagnoser: &Diagnoser) -> bool {
        self.pool.jobs() > 1 && self.pace != Pace::InProcess && diagnoser.is_unsteady()
    }

    fn goes_on(&self) -> bool {
        !self.stop.load(Relaxed) && !self.deadline.must_end()
    }

    /// Measures the target's speed, if the first enlarged program of the run is among `places`.
    fn measure_for(&self, mut places: Range<u64>, worker: usize) {
        if !self.plan.enlargement.is_measured() && places.any(|place| self.plan.is_enlarged(place)) {
            let mut target = self.pool.take(worker);
            let mut examiner = Examiner::new(self.contract, &mut **target, 0);
            self.plan.enlargement.measure(&mut examiner, self.packer.is_some());
        }
    }

    /// The programs at `places` that are to be sent. The others are entered in `chunk`.
    fn draw(&self, places: Range<u64>, chunk: &mut ChunkResult) -> Drawn {
        let mut drawn = Drawn::default();
        for place in places {
            let trial = self.plan.trial_and_folded(place, self.contract, |why, program| {
                chunk.skipped.push((place, why));
                if why == Skip::Stuck {
                    chunk.stuck.get_or_insert_with(|| program.clone());
                }
            });
            let Some((trial, folded)) = trial else {
                chunk.unsent.push(place);
                continue;
            };
            if let Some(why) = self.avoids(place, &trial.program, folded.as_ref()) {
                chunk.leave_out(place, why);
                continue;
            }
            drawn.trials.push(trial);
            drawn.places.push(place);
            drawn.folded.push(folded);
        }
        drawn
    }

    /// Judges the programs at `places`, and adds them to `chunk`. Gives the time for which it had the target.
    fn portion(&self, places: Range<u64>, worker: usize, chunk: &mut ChunkResult) -> Duration {
        self.measure_for(places.clone(), worker);
        let Drawn { trials, places: trial_places, folded } = self.draw(places.clone(), chunk);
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
        // The last style has the fewest replies, so this many programs have a reply in every style.
        let answered = by_style.last().map_or(0, ExactSizeIterator::len);
        chunk.end = trial_places.get(answered).copied().unwrap_or(places.end);
        for ((place, trial), folded) in trial_places.into_iter().zip(trials).zip(folded).take(answered) {
            let replies = by_style.iter_mut().filter_map(Iterator::next);
            if place < chunk.end {
                if !self.record(place, trial, folded, replies, chunk) {
                    // It was cut short, and a run that goes on from here has to ask again.
                    chunk.end = place;
                }
            } else {
                let mut beyond = ChunkResult::default();
                self.record(place, trial, folded, replies, &mut beyond);
                chunk.late_failures.extend(beyond.observations.into_iter().filter(|seen| !seen.passed));
            }
        }
        chunk.skipped.retain(|(place, _)| *place < chunk.end);
        chunk.unsent.retain(|place| *place < chunk.end);
        asking
    }

    /// For each style, the replies to the first few of `trials`. A later style gets only the programs that
    /// have a reply in the earlier ones.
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

    /// The replies to the first few of `trials`, which are sent in packs. Packs are always written in style 0.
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

    /// Enters one program in `chunk`. Of its `replies` in the several styles, the first that fails speaks for
    /// all. Gives false if it has no reply since the run has ended.
    fn record(
        &self,
        place: u64,
        trial: Trial,
        folded: Option<Folded>,
        replies: impl Iterator<Item = Reply>,
        chunk: &mut ChunkResult,
    ) -> bool {
        // The reply that speaks for all so far, with its style and whether it has passed.
        let mut chosen: Option<(Style, Reply, bool)> = None;
        let mut why = Skip::Unsendable;
        for (style, reply) in replies.enumerate() {
            let passed = self.contract.accepts(&trial.program, &trial.expected, &reply);
            if let Reply::Declined(reason) = &reply {
                why = Skip::Declined;
                chunk.declined.extend(Some(reason.clone()).filter(|reason| !chunk.declined.contains(reason)));
            }
            if reply.is_void() && chosen.is_some() && self.goes_on() {
                chunk.skipped.push((place, Skip::OneStyle));
            }
            if !reply.is_void() && chosen.as_ref().is_none_or(|(.., earlier)| *earlier && !passed) {
                chosen = Some((style, reply, passed));
            }
        }
        let Some((style, reply, passed)) = chosen else {
            let is_cut = why != Skip::Declined && !self.goes_on();
            if !is_cut {
                chunk.leave_out(place, why);
            }
            return !is_cut;
        };
        chunk.used = chunk.used.union(trial.program.features());
        if folded.is_none() {
            // A feature with no construct does not show in the tree, and counts as used if the outcome depends on it.
            // Only the features that the chunk has not used yet are tried. That would take long for an enlarged program.
            let unseen = self.contract.working.beyond(chunk.used);
            let relied_on = self.contract.relies_on(&trial.program, &trial.expected, unseen);
            chunk.used = relied_on.fold(chunk.used, Features::with);
        }
        chunk.judged += 1;
        if !passed || place < self.start + SAMPLE || folded.is_some() {
            let seen = Observation::new(self.contract, trial, reply, style);
            chunk.observations.push(Observation { place: Some(place), after: chunk.judged, folded, ..seen });
        }
        true
    }
}

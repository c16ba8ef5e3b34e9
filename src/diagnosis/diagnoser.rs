//! The diagnosis of one run. It is given each answer, and decides when the failures are worth looking into.
//!
//! A review takes the failures so far through all four stages: name, reproduce, group and rank. It sends requests of
//! its own to the target, so it is held at once only for a new kind of failure, and otherwise at growing intervals.
//!
//! The explanation is the set of known variants and mistakes that the target has been found to follow, if there is one.

use std::ops::Range;
use std::time::Instant;

use bigstep_spec::{Expr, Feature, Features};
use rustc_hash::FxHashSet;

use super::avoidance::Avoidance;
use super::budget::Budget;
use super::evidence::Evidence;
use super::exhibit::ConfirmedFailure;
use super::group::FailureMode;
use super::investigation::{DiagnosisOptions, Investigation, ReviewContext, Withdrawn};
use super::name::Naming;
use super::sizes::{Sizes, cause_for};
use super::tactics::Tactics;
use crate::answer::Reply;
use crate::corpus;
use crate::dialect::Style;
use crate::judge::setup::Setup;
use crate::judge::{Examiner, Folded, Observation, ReplyCache, Sizing, Spelling, Trial, measures};

/// At the end, the passes among this many first places of a run are compared with the explanation. Failures
/// always are.
pub(crate) const COMPARED: u64 = 100_000;
/// After this many reviews, a new kind of failure no longer interrupts a run that has findings.
const MOST_REVIEWS: usize = 60;
/// Between two reviews, this many answers that the explanation does not predict are kept even if the evidence
/// is full.
const SURPRISES_KEPT: usize = 20;
/// A review that is not urgent waits until the run is this many times as long, and has this many programs.
const GROWTH_BETWEEN_REVIEWS: u64 = 4;
const FIRST_ROUTINE_REVIEW: u64 = 200;
/// A resumed run sends this many of the earlier programs again, or fewer where each costs a process. They are
/// spread over the first `RECHECKED_AMONG` places.
const RECHECKED: u64 = 1000;
const RECHECKED_WHEN_SLOW: u64 = 40;
const RECHECKED_AMONG: u64 = 2000;
/// At the end, at most this many passes for which the explanation predicts a failure are sent again.
const MOST_DOUBTED: usize = 20;

/// Whether programs of the run are waiting while a review is held. If they are, the review keeps to its budget.
#[derive(Clone, Copy, PartialEq)]
enum RunState {
    GoingOn,
    /// The run has not begun yet, or it is over.
    Paused,
}

/// A program that has failed in an earlier run, as a baseline or a resumed report says.
pub(crate) struct EarlierFailure {
    pub program: Expr,
    pub style: Style,
    /// The `cause` of its finding in that run.
    pub cause: String,
}

/// When the next review is due.
#[derive(Default)]
struct ReviewSchedule {
    reviews: usize,
    /// Answers that the explanation does not predict, since the last review.
    surprises: usize,
    /// Whether one of those answers is a failure with no known cause.
    urgent: bool,
    /// Whether such a failure is a time-out.
    hangs: bool,
    /// How many programs the run will have judged when a review that is not urgent is due.
    next: u64,
}

pub(crate) struct Diagnoser<'b> {
    pub(super) options: DiagnosisOptions<'b>,
    pub(super) evidence: Evidence,
    /// The faults that the catalogue of known variants and mistakes explains.
    pub(super) naming: Naming,
    /// The faults that the catalogue does not explain.
    pub(super) investigation: Investigation<'b>,
    /// The faults that show only in large programs.
    pub(super) sizes: Sizes,
    /// The failures of enlarged programs that have yet to be looked into.
    enlarged_failures: Vec<(Folded, Observation)>,
    /// Replies that need not be asked for again. It also counts the requests of the diagnosis.
    cache: &'b ReplyCache,
    /// Whether the run's passes are worth keeping in the cache.
    remembers_passes: bool,
    /// The features whose probes have all failed with no value, each with one of those failures.
    pub(super) missing: Vec<(Feature, ConfirmedFailure)>,
    /// The features whose probes have all given wrong values.
    pub(super) wrong: Features,
    /// The kinds of value that are printed in a way that the user has not stated.
    pub(super) spellings: Vec<(Spelling, Observation)>,
    /// The present answers to the programs that failed in an earlier run.
    pub(super) recalled: Vec<Observation>,
    /// The places of the plan whose programs have failed, up to `COMPARED` of them.
    pub(super) failed_places: FxHashSet<u64>,
    /// The first place after the last case.
    corpus_end: u64,
    schedule: ReviewSchedule,
}

impl<'b> Diagnoser<'b> {
    /// Starts with what the set-up found, and asks about the programs that failed in an earlier run.
    pub fn open(
        options: DiagnosisOptions<'b>,
        setup: &Setup,
        recalled: &[EarlierFailure],
        cache: &'b ReplyCache,
        examiner: &mut Examiner,
    ) -> Diagnoser<'b> {
        let mut diagnoser = Diagnoser {
            options,
            evidence: Evidence::default(),
            naming: Naming::default(),
            investigation: Investigation::new(options),
            sizes: Sizes::default(),
            enlarged_failures: Vec::new(),
            cache,
            remembers_passes: examiner.shares_process(),
            missing: Vec::new(),
            wrong: setup.wrong,
            spellings: setup.spellings.clone(),
            recalled: Vec::new(),
            failed_places: FxHashSet::default(),
            corpus_end: options.plan.corpus_end(),
            schedule: ReviewSchedule::default(),
        };
        for (feature, seen) in &setup.missing {
            diagnoser
                .missing
                .push((*feature, ConfirmedFailure { seen: seen.clone(), exchange: examiner.fresh(seen).1 }));
        }
        for earlier in recalled {
            diagnoser.recall(earlier, examiner);
        }
        if diagnoser.schedule.surprises > 0 {
            diagnoser.review_in(examiner, RunState::Paused);
        }
        diagnoser
    }

    fn recall(&mut self, EarlierFailure { program, style, cause }: &EarlierFailure, examiner: &mut Examiner) {
        let contract = self.options.contract;
        let Ok(expected) = contract.admit_within(program, &contract.given_allowance()) else { return };
        let trial = Trial { program: program.clone(), expected };
        let unasked = Observation::unasked(trial, (*style).min(examiner.styles() - 1));
        let measure = measures(contract).into_iter().find(|measure| cause_for(measure) == *cause);
        let seen = match measure {
            Some(measure) => self.sizes.recall(examiner, measure, &unasked),
            None => examiner.fresh(&unasked).0,
        };
        if seen.reply == Reply::Unsent && examiner.must_end() {
            // The run was stopped before this program was sent, so it must not count as mended.
            return;
        } else if !seen.passed && measure.is_none() {
            self.evidence.keep(seen.clone());
            self.schedule.surprises += 1;
        }
        self.recalled.push(seen);
    }

    /// Asks again about a sample of the `places` that an earlier run has dealt with, as the target may have changed.
    pub fn recheck(&mut self, examiner: &mut Examiner, places: Range<u64>) {
        let DiagnosisOptions { contract, plan, .. } = self.options;
        let most = if examiner.is_slow() { RECHECKED_WHEN_SLOW } else { RECHECKED };
        let sample =
            places.clone().step_by((places.end.min(RECHECKED_AMONG) / most + 1) as usize).take(most as usize);
        // These programs are not sent in packs. Each is treated as a case, and so is skipped only if it may time out.
        let avoidance = self.avoidance(false);
        let trials = sample.filter_map(|place| plan.trial_unless_enlarged(place, contract));
        let answers = examiner.ask_in_any_style(
            trials.filter(|trial| avoidance.skips(contract, &trial.program, true).is_none()).collect(),
        );
        answers.into_iter().filter(|seen| !seen.reply.may_be_chance()).for_each(|seen| self.observe(seen));
        if self.schedule.urgent {
            self.review(examiner);
        }
    }

    pub fn reviews(&self) -> usize {
        self.schedule.reviews
    }

    pub fn has_findings(&self) -> bool {
        self.naming.explanation().is_some()
            || self.investigation.has_findings()
            || !self.missing.is_empty()
            || !self.sizes.faults.is_empty()
    }

    /// Whether some failure has not come again in a fresh process.
    pub fn is_unsteady(&self) -> bool {
        self.investigation.unsteady.is_some()
    }

    /// Whether a review is due at `place`, with `judged` programs so far. Reviews wait for the end of the
    /// corpus, unless the run has used half of its time by then, which it has at `half_time`.
    pub fn is_due(&self, place: u64, judged: u64, half_time: Option<Instant>) -> bool {
        let ReviewSchedule { urgent, hangs, surprises, next, .. } = self.schedule;
        // Each further program like one that hangs would cost a time-out.
        if hangs || (urgent && self.options.first) {
            return true;
        }
        let is_in_corpus = place + 1 < self.corpus_end;
        if is_in_corpus && half_time.is_none_or(|half_time| Instant::now() < half_time) {
            return false;
        }
        let budget = Budget { spent: self.cache.requests(), judged };
        let has_work = surprises > 0 || self.investigation.awaits_thorough_shrink();
        (urgent || (has_work && judged >= next)) && budget.allows_new_cause()
    }

    /// Which programs are not worth sending. `in_packs` says that many programs are sent as one, which makes
    /// any failure costly, since it spoils its whole pack.
    pub fn avoidance(&self, in_packs: bool) -> Avoidance {
        Avoidance {
            costly: self.investigation.costly_needs(&self.evidence, &self.naming, in_packs),
            hypothesis: self.naming.explanation().map(|(explanation, _)| explanation.hypothesis.clone()),
            measures: self.sizes.avoided(self.options.exhaustive),
        }
    }

    /// Takes in one answer of the run, and notes whether it calls for a review.
    pub fn observe(&mut self, mut seen: Observation) {
        if !seen.passed && (self.failed_places.len() as u64) < COMPARED {
            self.failed_places.extend(seen.place);
        }
        // An enlarged program is too large to be kept as evidence.
        if let Some(folded) = seen.folded.take() {
            let is_news = !seen.passed
                && !self.sizes.has_fault_in(folded.measure)
                && !self.naming.expects(self.options.contract, &seen);
            self.enlarged_failures.extend(is_news.then_some((folded, seen)));
            return;
        }
        if seen.passed && self.remembers_passes {
            self.cache.keep(&seen.program, seen.style, &seen.reply);
        }
        // An answer that the explanation predicts, or a pass where there is no explanation, is no surprise.
        if self.naming.expects(self.options.contract, &seen) {
            return self.evidence.offer(seen);
        }
        let has_room = self.schedule.reviews < MOST_REVIEWS || !self.has_findings();
        // An unsteady target fails in ever new places, and those wait for the next review.
        let is_new = has_room
            && !seen.passed
            && self.investigation.unsteady.is_none()
            && self.naming.leaves_open(self.options.contract, &seen)
            && !self.investigation.is_familiar(&seen);
        self.schedule.urgent |= is_new;
        self.schedule.hangs |= is_new && seen.reply.is_hang();
        self.schedule.surprises += 1;
        if is_new || self.schedule.surprises <= SURPRISES_KEPT {
            self.evidence.keep(seen)
        } else {
            self.evidence.offer(seen)
        }
    }

    pub fn has_enlarged_failure(&self) -> bool {
        !self.enlarged_failures.is_empty()
    }

    /// Finds out of each failure of an enlarged program whether it needs its size. One that does not is observed anew.
    pub fn look_into_enlarged(&mut self, examiner: &mut Examiner) {
        let capacity = self.options.plan.enlargement.capacity();
        for (folded, seen) in std::mem::take(&mut self.enlarged_failures) {
            let place = seen.place;
            let measure = folded.measure;
            if self.sizes.has_fault_in(measure) {
                continue;
            }
            match self.sizes.look_into(examiner, &capacity, folded, seen) {
                Some(ordinary) => self.observe(ordinary),
                // The findings have changed, as they may in a review.
                None if self.sizes.has_fault_in(measure) => self.schedule.reviews += 1,
                None => self.failed_places.retain(|failed| Some(*failed) != place),
            }
        }
    }

    /// Holds a review in the middle of the run.
    pub fn review(&mut self, examiner: &mut Examiner) {
        self.review_in(examiner, RunState::GoingOn);
    }

    fn review_in(&mut self, examiner: &mut Examiner, run: RunState) {
        let has_only_troubles = self.evidence.wrong_answers().next().is_none();
        let hangs = self.evidence.failures.iter().any(|seen| seen.reply.is_hang());
        if hangs && has_only_troubles && self.schedule.reviews == 0 {
            self.look_for_wrong_answers(examiner);
        }
        // Each name that is taken back adds to the rules that no name may change, so this loop ends.
        loop {
            self.explain_and_group(examiner, run);
            if !self.withdraw_contested_name() {
                break;
            }
        }
        let next = (examiner.after * GROWTH_BETWEEN_REVIEWS).max(FIRST_ROUTINE_REVIEW);
        self.schedule =
            ReviewSchedule { reviews: self.schedule.reviews + 1, next, ..ReviewSchedule::default() };
    }

    /// A fault that makes a program endless mostly gives wrong answers too, and those cost no time-outs. This looks for
    /// some among the cases that have no recursion.
    fn look_for_wrong_answers(&mut self, examiner: &mut Examiner) {
        let contract = self.options.contract;
        if !Sizing::of(contract.language()).loops_only_by_letrec {
            return;
        }
        let programs = corpus::built_in(contract.language()).into_iter().map(|case| case.program);
        let without_recursion = programs.filter(|program| !program.features().has(Feature::Letrec));
        let answers = examiner
            .ask_in_any_style(without_recursion.filter_map(|program| contract.trial(&program)).collect());
        self.evidence.learn(answers.into_iter().filter(|seen| seen.reply.trouble().is_none()));
    }

    /// Takes back the explanation if it changes a form on which a wrong answer with no name is blamed too. Gives whether
    /// it has.
    fn withdraw_contested_name(&mut self) -> bool {
        let contract = self.options.contract;
        if !Tactics::of(contract.language()).contests_names {
            return false;
        }
        let causes = self.investigation.causes.iter().zip(&self.investigation.blames);
        let of_wrong_answers = causes.filter(|(cause, _)| cause.mode == FailureMode::WrongAnswer);
        let blamed: Vec<usize> =
            of_wrong_answers.filter_map(|(_, blame)| blame.rules.first().copied()).collect();
        self.naming.withdraw_if_contested(contract, &blamed)
    }

    /// Runs the four stages once, and then forgets the failures that a fresh process has not confirmed.
    fn explain_and_group(&mut self, examiner: &mut Examiner, run: RunState) {
        if self.investigation.unsteady.is_none() {
            self.naming.review(examiner, &mut self.evidence, self.options.mistakes);
        }
        let has_findings = self.naming.explanation().is_some() || !self.missing.is_empty();
        let context = ReviewContext {
            evidence: &self.evidence,
            naming: &self.naming,
            recalled: &self.recalled,
            has_findings,
            run_goes_on: run == RunState::GoingOn,
        };
        self.investigation.review(examiner, &context);
        for Withdrawn { failure, .. } in &self.investigation.withdrawn {
            self.evidence.withdraw(&failure.program);
            if let Some(place) = failure.place {
                self.failed_places.remove(&place);
            }
        }
    }

    /// The last review, once the run has dealt with `places`.
    pub fn conclude(&mut self, examiner: &mut Examiner, places: Range<u64>) {
        let DiagnosisOptions { contract, plan, .. } = self.options;
        self.look_into_enlarged(examiner);
        if let Some((explanation, _)) = self.naming.explanation()
            && !examiner.must_end()
        {
            // Most passes were not kept, but their programs can be made again.
            let passed = places.take(COMPARED as usize).filter(|place| !self.failed_places.contains(place));
            let doubtful =
                passed.filter_map(|place| plan.trial_unless_enlarged(place, contract)).filter(|trial| {
                    let predicted = explanation.hypothesis.predict(contract, &trial.program);
                    predicted.is_some_and(|outcome| {
                        contract.tells_apart(&trial.program, &trial.expected, &outcome)
                    })
                });
            let answers = examiner.ask_in_any_style(doubtful.take(MOST_DOUBTED).collect());
            self.schedule.surprises +=
                answers.iter().filter(|seen| !self.naming.expects(contract, seen)).count();
            self.evidence.learn(answers);
        }
        if self.schedule.surprises > 0 || self.investigation.has_findings() || self.unresolved_count() > 0 {
            self.review_in(examiner, RunState::Paused);
        }
    }

    fn unresolved_count(&self) -> usize {
        let is_open = |seen: &&Observation| {
            self.naming.leaves_open(self.options.contract, seen) && !self.investigation.accounts_for(seen)
        };
        self.evidence.failures.iter().filter(is_open).count()
    }
}

//! The diagnosis of one run: it hears each answer, and decides when the failures are worth looking into.

use std::ops::Range;
use std::time::Instant;

use bigstep_spec::{Expr, Feature, Features};
use rustc_hash::FxHashSet;

use super::avoidance::Avoidance;
use super::budget::Budget;
use super::evidence::Evidence;
use super::exhibit::Shown;
use super::group::FailureMode;
use super::investigation::{DiagnosisOptions, Investigation, Known};
use super::name::Naming;
use crate::answer::Reply;
use crate::dialect::Style;
use crate::judge::setup::Setup;
use crate::judge::{Examiner, Memory, Observation, Spelling, Trial};
use crate::{corpus, interrupt};

/// The places of a run whose passes are compared with the explanation at the end. Failures always are.
pub(crate) const COMPARED: u64 = 100_000;
const MOST_REVIEWS: usize = 60;
/// So many answers that the explanation does not predict are kept for each review, even if the evidence is full.
const SURPRISES_KEPT: usize = 20;
/// A review that is not urgent waits until the run is this many times as long, and has this many programs.
const GROWTH_BETWEEN_REVIEWS: u64 = 4;
const FIRST_ROUTINE_REVIEW: u64 = 200;
/// A resumed run asks so many of its first programs again.
const RECHECKED: u64 = 1000;
const RECHECKED_WHEN_SLOW: u64 = 40;
const RECHECKED_AMONG: u64 = 2000;
/// So many passes for which the explanation predicts a failure are asked again at the end.
const MOST_DOUBTED: usize = 20;

/// When the next review is due.
#[derive(Default)]
struct ReviewSchedule {
    reviews: usize,
    /// Answers that the explanation does not predict, since the last review.
    surprises: usize,
    /// Whether one of them has no known cause either, and whether such a one is a time-out.
    urgent: bool,
    hangs: bool,
    /// The count of programs at which the others are looked into.
    next: u64,
}

pub(crate) struct Inquiry<'b> {
    pub(super) options: DiagnosisOptions<'b>,
    pub(super) evidence: Evidence,
    pub(super) naming: Naming,
    pub(super) investigation: Investigation<'b>,
    memory: &'b Memory,
    /// Whether the run's passes are worth keeping in the memory.
    remembers_passes: bool,
    /// The features that always fail with no value, and those that always give wrong ones.
    pub(super) missing: Vec<(Feature, Shown)>,
    pub(super) wrong: Features,
    /// The kinds of value that are printed in a way that the user has not stated.
    pub(super) spellings: Vec<(Spelling, Observation)>,
    /// The failures of an earlier run, as they fare now.
    pub(super) recalled: Vec<Observation>,
    pub(super) failed_places: FxHashSet<u64>,
    /// The first place after the last case.
    corpus_end: u64,
    schedule: ReviewSchedule,
}

impl<'b> Inquiry<'b> {
    /// Starts with what the set-up found, and asks about the programs that failed in an earlier run.
    pub fn open(
        options: DiagnosisOptions<'b>,
        setup: &Setup,
        recalled: &[(Expr, Style)],
        memory: &'b Memory,
        examiner: &mut Examiner,
    ) -> Inquiry<'b> {
        let mut inquiry = Inquiry {
            options,
            evidence: Evidence::default(),
            naming: Naming::default(),
            investigation: Investigation::new(options),
            memory,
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
            inquiry.missing.push((*feature, Shown { seen: seen.clone(), exchange: examiner.fresh(seen).1 }));
        }
        for (program, style) in recalled {
            let Ok(expected) = options.contract.admit_within(program, &options.contract.given_allowance())
            else {
                continue;
            };
            let trial = Trial { program: program.clone(), expected };
            let (seen, _) = examiner.fresh(&Observation::unasked(trial, (*style).min(examiner.styles() - 1)));
            if seen.reply == Reply::Unsent && interrupt::requested() {
                // It has not passed, and must not count as mended.
                continue;
            } else if !seen.passed {
                inquiry.evidence.keep(seen.clone());
                inquiry.schedule.surprises += 1;
            }
            inquiry.recalled.push(seen);
        }
        if inquiry.schedule.surprises > 0 {
            inquiry.review_if(examiner, false);
        }
        inquiry
    }

    /// Asks again about a sample of the `places` that an earlier run has dealt with, as the target may have changed.
    pub fn recheck(&mut self, examiner: &mut Examiner, places: Range<u64>) {
        let DiagnosisOptions { contract, plan, .. } = self.options;
        let most = if examiner.is_slow() { RECHECKED_WHEN_SLOW } else { RECHECKED };
        let sample =
            places.clone().step_by((places.end.min(RECHECKED_AMONG) / most + 1) as usize).take(most as usize);
        let avoidance = self.avoidance(false);
        let trials = sample.filter_map(|place| plan.trial(place, contract, |_, _| {}));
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
        self.naming.explanation().is_some() || self.investigation.has_findings() || !self.missing.is_empty()
    }

    /// Whether some failure has not come again in a fresh process.
    pub fn is_unsteady(&self) -> bool {
        self.investigation.unsteady.is_some()
    }

    /// Whether a review is due at `place`, with `judged` programs so far.
    /// From `half_time` on, the corpus no longer goes first.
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
        let budget = Budget { spent: self.memory.requests(), judged };
        let has_work = surprises > 0 || self.investigation.has_unpolished_witness();
        (urgent || (has_work && judged >= next)) && budget.allows_new_cause()
    }

    /// `in_packs` says that programs share files, which any failure breaks up.
    pub fn avoidance(&self, in_packs: bool) -> Avoidance {
        Avoidance {
            costly: self.investigation.costly_needs(&self.evidence, &self.naming, in_packs),
            hypothesis: self.naming.explanation().map(|(explanation, _)| explanation.hypothesis.clone()),
        }
    }

    pub fn observe(&mut self, seen: Observation) {
        if seen.passed && self.remembers_passes {
            self.memory.keep(&seen.program, seen.style, &seen.reply);
        }
        if !seen.passed && (self.failed_places.len() as u64) < COMPARED {
            self.failed_places.extend(seen.place);
        }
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

    pub fn review(&mut self, examiner: &mut Examiner) {
        self.review_if(examiner, true);
    }

    fn review_if(&mut self, examiner: &mut Examiner, run_goes_on: bool) {
        let hangs = self.evidence.failures.iter().any(|seen| seen.reply.is_hang());
        if hangs
            && self.schedule.reviews == 0
            && self.options.contract.language().has_core()
            && self.evidence.wrong_answers().next().is_none()
        {
            // A fault that makes a program endless mostly gives wrong answers too, and those cost no time-outs.
            let mut cases: Vec<Expr> = corpus::built_in(self.options.contract.language())
                .into_iter()
                .map(|case| case.program)
                .collect();
            cases.retain(|e| !e.features().has(Feature::Letrec));
            let trials = cases.iter().filter_map(|e| self.options.contract.trial(e)).collect();
            self.evidence.learn(
                examiner.ask_in_any_style(trials).into_iter().filter(|seen| seen.reply.trouble().is_none()),
            );
        }
        // Each round contests more rules, so this ends.
        loop {
            self.explain_and_group(examiner, run_goes_on);
            // In a language of statements, most programs use most forms, and one form may well have two faults.
            let is_contestable = !self.options.contract.language().prints;
            let causes = self.investigation.causes.iter().zip(&self.investigation.blames);
            let wrong_answers =
                causes.filter(|(cause, _)| is_contestable && cause.mode == FailureMode::WrongAnswer);
            let blamed: Vec<usize> =
                wrong_answers.filter_map(|(_, blame)| blame.rules.first().copied()).collect();
            if !self.naming.withdraw_if_contested(self.options.contract, &blamed) {
                break;
            }
        }
        let next = (examiner.after * GROWTH_BETWEEN_REVIEWS).max(FIRST_ROUTINE_REVIEW);
        self.schedule =
            ReviewSchedule { reviews: self.schedule.reviews + 1, next, ..ReviewSchedule::default() };
    }

    fn explain_and_group(&mut self, examiner: &mut Examiner, run_goes_on: bool) {
        if self.investigation.unsteady.is_none() {
            self.naming.review(examiner, &mut self.evidence, self.options.mistakes);
        }
        let has_findings = self.naming.explanation().is_some() || !self.missing.is_empty();
        let known = Known {
            evidence: &self.evidence,
            naming: &self.naming,
            recalled: &self.recalled,
            has_findings,
            run_goes_on,
        };
        self.investigation.review(examiner, &known);
        for (seen, _) in &self.investigation.withdrawn {
            self.evidence.withdraw(&seen.program);
            seen.place.inspect(|place| _ = self.failed_places.remove(place));
        }
    }

    /// The last review, once the run has dealt with `places`.
    pub fn conclude(&mut self, examiner: &mut Examiner, places: Range<u64>) {
        let DiagnosisOptions { contract, plan, .. } = self.options;
        if let Some((explanation, _)) = self.naming.explanation()
            && !interrupt::requested()
        {
            // Most passes were not kept, but their programs can be made again.
            let passed = places.take(COMPARED as usize).filter(|place| !self.failed_places.contains(place));
            let doubtful =
                passed.filter_map(|place| plan.trial(place, contract, |_, _| {})).filter(|trial| {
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
            self.review_if(examiner, false);
        }
    }

    fn unresolved_count(&self) -> usize {
        let is_open = |seen: &&Observation| {
            self.naming.leaves_open(self.options.contract, seen) && !self.investigation.accounts_for(seen)
        };
        self.evidence.failures.iter().filter(is_open).count()
    }
}

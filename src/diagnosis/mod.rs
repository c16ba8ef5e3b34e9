//! From failures to causes: one finding for each, with its smallest program and its rule.
//!
//! A failure is first offered to the catalogue of variants and mistakes. What that cannot explain is
//! confirmed alone, shrunk and blamed on a rule. Later failures that an explanation predicts, or that involve
//! a blamed rule, cost almost nothing, so a common fault leaves time for the rare ones.

mod blame;
pub(crate) mod catalogue;
mod clusters;
mod evidence;
mod explain;
pub(crate) mod findings;
mod hints;
pub(crate) mod probe;
pub(crate) mod profile;
mod search;
mod steadiness;
mod unexplained;

use std::ops::Range;
use std::sync::Arc;

use bigstep_spec::rules::RuleFile;
use bigstep_spec::{Expr, Feature};
use rustc_hash::FxHashSet;

use crate::answer::Trouble;
use crate::contract::Contract;
use crate::interrupt;
use crate::report::Finding;
use crate::run::judge::Observation;
use crate::run::plan::Plan;
use crate::run::setup::Setup;
use crate::target::{Style, Target};
use blame::Suspects;
use catalogue::{Fit, Hypothesis, fails};
use clusters::{Cluster, Witness};
use evidence::Evidence;
use explain::{Explainer, Explanation};
use probe::Prober;
use steadiness::Unsteady;

/// The places of a run whose passes are compared with the explanation at the end. Failures always are.
pub(crate) const COMPARED: u64 = 100_000;
const MOST_INVESTIGATIONS: usize = 40;

pub(crate) struct Triage<'t> {
    contract: &'t Contract,
    plan: &'t Plan,
    mistakes: &'t [Arc<RuleFile>],
    setup: Setup,
    /// Whether one finding is all that is wanted.
    first: bool,
    /// The findings of the run that this one resumes.
    inherited: Vec<Finding>,
    suspects: Suspects<'t>,
    evidence: Evidence,
    explainer: Option<Explainer>,
    explanation: Option<Explanation>,
    witnesses: Vec<Witness>,
    clusters: Vec<Cluster>,
    unsteady: Option<Box<Unsteady>>,
    /// Failures that were looked into already.
    tried: FxHashSet<Expr>,
    recalled: Vec<Observation>,
    failed_places: FxHashSet<u64>,
    missing_exchanges: Vec<crate::target::Exchange>,
    stoppages: (usize, usize),
    investigations: usize,
    /// Answers that the explanation does not predict, since the last investigation.
    surprises: usize,
    /// Whether one of them fits no cluster either.
    urgent: bool,
    next_review: u64,
}

impl<'t> Triage<'t> {
    pub fn new(
        contract: &'t Contract,
        plan: &'t Plan,
        mistakes: &'t [Arc<RuleFile>],
        setup: Setup,
        first: bool,
        inherited: &[Finding],
    ) -> Triage<'t> {
        Triage {
            urgent: !setup.missing.is_empty(),
            inherited: inherited.to_vec(),
            suspects: Suspects::new(contract),
            evidence: Evidence::default(),
            explainer: None,
            explanation: None,
            witnesses: Vec::new(),
            clusters: Vec::new(),
            unsteady: None,
            tried: FxHashSet::default(),
            recalled: Vec::new(),
            failed_places: FxHashSet::default(),
            missing_exchanges: Vec::new(),
            stoppages: (0, 0),
            investigations: 0,
            surprises: 0,
            next_review: 0,
            contract,
            plan,
            mistakes,
            setup,
            first,
        }
    }

    /// How many time-outs there were, and how many other programs brought the target down.
    pub fn stoppages(&self) -> (usize, usize) {
        self.stoppages
    }

    pub fn investigations(&self) -> usize {
        self.investigations
    }

    pub fn hypothesis(&self) -> Option<Hypothesis> {
        self.explanation.as_ref().map(|explanation| explanation.hypothesis.clone())
    }

    pub fn has_findings(&self) -> bool {
        self.explanation.is_some()
            || self.unsteady.is_some()
            || !self.clusters.is_empty()
            || !self.setup.missing.is_empty()
    }

    pub fn is_due(&self, after: u64) -> bool {
        self.urgent || (self.surprises > 0 && after >= self.next_review)
    }

    /// Whether `seen` is what the explanation, or else the rules in force, lead one to expect.
    fn is_expected(&self, seen: &Observation) -> bool {
        self.explanation
            .as_ref()
            .map_or(seen.passed, |e| e.hypothesis.fit(self.contract, seen) != Fit::Contradicted)
    }

    fn is_covered(&self, seen: &Observation) -> bool {
        let involved =
            if self.clusters.is_empty() { return false } else { self.suspects.involved(&seen.program) };
        self.clusters.iter().any(|cluster| cluster.covers(seen, &involved))
    }

    pub fn observe(&mut self, seen: Observation) {
        match seen.reply.trouble() {
            None | Some(Trouble::Unreadable) => {}
            Some(Trouble::Hang) => self.stoppages.0 += 1,
            Some(_) => self.stoppages.1 += 1,
        }
        if !seen.passed && (self.failed_places.len() as u64) < COMPARED {
            self.failed_places.extend(seen.place);
        }
        if self.is_expected(&seen) {
            return self.evidence.offer(seen);
        }
        self.surprises += 1;
        let has_room = self.investigations < MOST_INVESTIGATIONS || !self.has_findings();
        // An unsteady target fails in ever new places, and those wait for the next review.
        self.urgent |= has_room && !seen.passed && self.unsteady.is_none() && !self.is_covered(&seen);
        if self.urgent || self.surprises <= 20 { self.evidence.keep(seen) } else { self.evidence.offer(seen) }
    }

    /// Asks about the programs that failed in an earlier run, ahead of this one.
    pub fn recall(&mut self, target: &mut dyn Target, programs: &[(Expr, Style)]) {
        let (styles, mut prober) = (target.styles(), self.prober(target, 0));
        for (program, style) in programs {
            let Some(trial) = prober.admit(program) else { continue };
            let unasked = Observation::new(
                self.contract,
                trial,
                crate::answer::Reply::Unsent,
                (*style).min(styles - 1),
            );
            let seen = prober.fresh(&[], &unasked).0;
            if !seen.passed {
                self.evidence.keep(seen.clone());
                self.surprises += 1;
            }
            self.recalled.push(seen);
        }
        self.missing_exchanges =
            self.setup.missing.iter().map(|(_, seen)| prober.fresh(&[], seen).1).collect();
        self.investigate(target, 0);
    }

    fn prober<'p>(&self, target: &'p mut dyn Target, after: u64) -> Prober<'p>
    where
        't: 'p,
    {
        Prober { contract: self.contract, target, working: self.setup.working, after }
    }

    pub fn investigate(&mut self, target: &mut dyn Target, after: u64) {
        let mut prober = self.prober(target, after);
        let hangs = self.evidence.failures.iter().any(|seen| seen.reply.trouble() == Some(Trouble::Hang));
        if hangs && self.investigations == 0 && self.evidence.wrong_answers().next().is_none() {
            // A fault that makes a program endless mostly gives wrong answers too, and those cost no time-outs.
            let mut cases: Vec<Expr> =
                crate::corpus::built_in().into_iter().map(|case| case.program).collect();
            cases.retain(|e| !e.features().has(Feature::Letrec));
            cases.sort_by_key(Expr::size);
            let trials = cases.iter().filter_map(|e| prober.admit(e)).collect();
            self.evidence
                .learn(prober.ask(trials, 0).into_iter().filter(|seen| seen.reply.trouble().is_none()));
        }
        let unexplained = self.evidence.answers().any(|seen| !self.is_expected(seen));
        if unexplained && self.unsteady.is_none() && !interrupt::requested() {
            let explainer = self.explainer.get_or_insert_with(|| Explainer::new(&prober, self.mistakes));
            let explanation = explainer.explain(&mut prober, &mut self.evidence);
            // An interrupted search proves nothing against the explanation that there is.
            if explanation.is_some() || !interrupt::requested() {
                self.explanation = explanation;
            }
        }
        self.look_into_the_rest(&mut prober);
        (self.urgent, self.surprises, self.next_review) = (false, 0, (after * 4).max(200));
        self.investigations += 1;
    }

    /// The last review, once the run has dealt with `places`.
    pub fn conclude(&mut self, target: &mut dyn Target, after: u64, places: Range<u64>) {
        if let Some(explanation) = self.explanation.as_ref().filter(|_| !interrupt::requested()) {
            // Most passes were not kept, but their programs can be made again.
            let passed = places.take(COMPARED as usize).filter(|place| !self.failed_places.contains(place));
            let trials =
                passed.filter_map(|place| self.plan.trial(self.plan.number(place), self.contract, |_| {}));
            let doubtful = trials.filter(|trial| {
                let predicted = explanation.hypothesis.predict(self.contract, &trial.program);
                predicted.is_some_and(|own| fails(self.contract, &trial.program, &trial.expected, &own))
                    && self.setup.working.allows(trial.program.features())
            });
            let answers = self.prober(target, after).ask(doubtful.take(20).collect(), 0);
            self.surprises += answers.iter().filter(|seen| !self.is_expected(seen)).count();
            self.evidence.learn(answers);
        }
        if self.surprises > 0 {
            self.investigate(target, after);
        }
    }
}

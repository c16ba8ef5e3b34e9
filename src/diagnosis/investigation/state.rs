//! The state of the investigation: the witnesses so far and their causes. The methods in this file send no
//! requests to the target.
//!
//! The investigation deals with the failures that no named fault, which is a known variant or mistake, explains. A
//! review is one round of it. A `cause` that is a number is an index into `causes`.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use bigstep_generate::complexity;
use bigstep_spec::rules::RuleFile;
use bigstep_spec::{Expr, Form};
use rustc_hash::FxHashSet;

use crate::diagnosis::budget::Budget;
use crate::diagnosis::evidence::Evidence;
use crate::diagnosis::exhibit::ConfirmedFailure;
use crate::diagnosis::group::{
    Background, Cause, FailureMode, Needs, ProgramSet, Properties, PropertyCache, WitnessFacts,
    WitnessSamples, group, properties,
};
use crate::diagnosis::name::Naming;
use crate::diagnosis::name::{Fit, Hypothesis};
use crate::diagnosis::rank::{Blame, WrongStep, broken_premise, has_predicting_mutant, rank, suspects};
use crate::diagnosis::reproduce::{Misreading, Unsteady};
use crate::judge::{Contract, Examiner, Observation, Plan};
use crate::targets::CrashSite;

/// A run looks for at most this many causes, and only counts the failures that are then left.
pub(super) const MOST_CAUSES: usize = 24;
/// This many generated programs say which properties are rare.
const USUAL_PROGRAMS: u64 = 300;

/// What a diagnosis is asked to do.
#[derive(Clone, Copy)]
pub(crate) struct DiagnosisOptions<'b> {
    pub contract: &'b Contract,
    pub plan: &'b Plan,
    /// The user's own mistakes, beside those built in.
    pub mistakes: &'b [Arc<RuleFile>],
    /// Whether one finding is all that is wanted.
    pub first: bool,
    /// Whether the run has a baseline. Its findings may then be known ones, so the verdict depends on every
    /// program.
    pub exhaustive: bool,
}

/// What the rest of the diagnosis knows at the time of a review.
pub(in crate::diagnosis) struct ReviewContext<'k> {
    pub evidence: &'k Evidence,
    pub naming: &'k Naming,
    /// The failures of an earlier run. They are shrunk already.
    pub recalled: &'k [Observation],
    /// Whether a fault has been named already, or a feature is missing.
    pub has_findings: bool,
    /// Whether new programs are still waiting for the target.
    pub run_goes_on: bool,
}

/// A failure that is confirmed and shrunk, with the results of the experiments around it.
pub(in crate::diagnosis) struct Witness {
    pub smallest: ConfirmedFailure,
    /// A failure with the same cause that is easier to read, if one was found.
    pub clearest: Option<ConfirmedFailure>,
    /// The similar programs that have passed, or have failed like it.
    pub(super) neighbours: Vec<Observation>,
    /// The neighbours and the witness itself, indexed by their properties.
    pub(super) nearby: ProgramSet,
    /// What it shrinks to if any program that fails in the same way will do, once that has been tried.
    pub(super) freely_shrunk: Option<Observation>,
    /// Where in its derivation the target goes wrong.
    pub step: WrongStep,
    /// The fault in the target's parser that explains it, if an experiment has shown one.
    pub misread: Option<&'static Misreading>,
    /// A mistake that predicts this witness, though other answers refute it. The other failures that the
    /// mistake predicts probably have the same cause.
    pub lookalike: Option<Hypothesis>,
    pub(super) thorough_shrink: ThoroughShrink,
}

/// The state of the thorough search for a smaller witness, which follows the quick shrinking when the budget
/// allows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum ThoroughShrink {
    Due,
    Done,
    /// Each try would cost a process or a time-out, or an earlier run has made the search.
    Waived,
}

/// A failure that did not come again in a fresh process, and that may not have been the target's doing.
pub(crate) struct Withdrawn {
    pub failure: Observation,
    /// Whether its program has passed since. If not, the run was stopped before that could be tried.
    pub has_passed_since: bool,
}

/// All that is known of the failures that no named fault explains.
pub(in crate::diagnosis) struct Investigation<'b> {
    pub(super) options: DiagnosisOptions<'b>,
    pub(super) cache: PropertyCache,
    /// Generated programs, whether or not the target has seen them.
    usual: OnceCell<ProgramSet>,
    /// The passes and the unexplained failures that the run has kept.
    pub(super) run: ProgramSet,
    /// Simplest first.
    pub witnesses: Vec<Witness>,
    pub causes: Vec<Cause>,
    /// The rules that are blamed for each cause, in the same order.
    pub blames: Vec<Blame>,
    /// The first failure that needs earlier programs, or that comes and goes.
    pub unsteady: Option<Box<Unsteady>>,
    pub withdrawn: Vec<Withdrawn>,
    /// The failing programs that were looked into already.
    pub(super) tried: FxHashSet<Expr>,
    /// The failing programs that were tried again without the needs of their cause.
    pub(super) had_second_look: FxHashSet<Expr>,
}

fn mode(seen: &Observation) -> FailureMode {
    seen.reply.trouble().into()
}

fn can_loop(program: &Expr) -> bool {
    program.nodes().any(|node| match node.construct().map(|construct| construct.signature()) {
        Some(signature) => signature.is_function || signature.is_endless,
        None => matches!(node.form(), Form::Fun(..)),
    })
}

pub(super) fn budget(examiner: &Examiner) -> Budget {
    Budget { spent: examiner.requests(), judged: examiner.after }
}

/// Where a failure has come from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    Run,
    Shrinking,
}

impl<'b> Investigation<'b> {
    pub fn new(options: DiagnosisOptions<'b>) -> Investigation<'b> {
        Investigation {
            options,
            cache: PropertyCache::default(),
            usual: OnceCell::new(),
            run: ProgramSet::default(),
            witnesses: Vec::new(),
            causes: Vec::new(),
            blames: Vec::new(),
            unsteady: None,
            withdrawn: Vec::new(),
            tried: FxHashSet::default(),
            had_second_look: FxHashSet::default(),
        }
    }

    pub fn has_findings(&self) -> bool {
        self.unsteady.is_some() || !self.causes.is_empty()
    }

    /// Whether `seen` has been looked into, or is like a failure that has.
    pub fn accounts_for(&self, seen: &Observation) -> bool {
        self.tried.contains(&seen.program)
            || self.unsteady.is_some()
            || self.cause_of(seen).is_some()
            || self.resembles_known(seen)
    }

    /// The simplest witness of a cause.
    pub fn lead(&self, cause: usize) -> &Witness {
        &self.witnesses[self.causes[cause].members[0]]
    }

    /// An earlier cause that is probably the same fault: the wrong answer behind a time-out, or a crash at the same site.
    pub fn probably_same_fault(&self, cause: usize) -> Option<usize> {
        self.causes[cause].follows_from.or_else(|| {
            let site = self.crash_site(cause)?;
            (0..cause).find(|earlier| self.crash_site(*earlier) == Some(site))
        })
    }

    pub(super) fn crash_site(&self, cause: usize) -> Option<&CrashSite> {
        self.lead(cause).smallest.exchange.crash_site.as_ref()
    }

    /// The index of the cause of a failure that is kept as evidence.
    pub fn cause_of(&self, seen: &Observation) -> Option<usize> {
        let is_member = |cause: &Cause| {
            cause.members.iter().any(|member| self.witnesses[*member].smallest.seen.program == seen.program)
        };
        let as_member = self.causes.iter().position(is_member);
        as_member.or_else(|| self.covering(seen, &self.cache.of(self.options.contract, &seen.program)).next())
    }

    /// Whether the failure `seen` has a known cause, or probably has. This leaves its properties out of the
    /// cache, so it suits failures that are not kept.
    pub fn is_familiar(&self, seen: &Observation) -> bool {
        if self.causes.is_empty() {
            return false;
        }
        let properties = properties(self.options.contract, &seen.program);
        self.covering(seen, &properties).next().is_some() || self.resembles(seen, &properties)
    }

    pub(super) fn resembles_known(&self, seen: &Observation) -> bool {
        self.resembles(seen, &self.cache.of(self.options.contract, &seen.program))
    }

    /// How much `seen` is like the cause that it is most like, from 0 to 1.
    pub(super) fn resemblance(&self, seen: &Observation) -> f64 {
        let properties = self.cache.of(self.options.contract, &seen.program);
        self.causes.iter().map(|cause| cause.resemblance(&properties, self.background())).fold(0.0, f64::max)
    }

    fn resembles(&self, seen: &Observation, properties: &Properties) -> bool {
        // A time-out has to be looked into, so that programs like it are avoided.
        !seen.reply.is_hang()
            && self.causes.iter().any(|cause| cause.resembles(properties, mode(seen), self.background()))
    }

    /// The indices of the causes that `seen` may have.
    pub(super) fn covering(
        &self,
        seen: &Observation,
        properties: &Properties,
    ) -> impl Iterator<Item = usize> {
        let is_predicted = |rules: &Hypothesis| rules.fit(self.options.contract, seen) == Fit::Predicted;
        (0..self.causes.len()).filter(move |cause| {
            self.causes[*cause].covers(properties, mode(seen))
                || self.lead(*cause).lookalike.as_ref().is_some_and(is_predicted)
        })
    }

    /// The failures of a cause, with its witnesses first.
    pub fn failures<'s>(
        &'s self,
        cause: usize,
        evidence: &'s Evidence,
        naming: &Naming,
    ) -> Vec<&'s Observation> {
        let witnesses =
            self.causes[cause].members.iter().map(|member| &self.witnesses[*member].smallest.seen);
        let others = evidence.failures.iter().filter(|seen| self.cause_of(seen) == Some(cause));
        witnesses.chain(others.filter(|seen| naming.leaves_open(self.options.contract, seen))).collect()
    }

    /// Whether a later review with more of a budget could find a smaller witness.
    pub fn awaits_thorough_shrink(&self) -> bool {
        (0..self.causes.len()).any(|cause| self.lead(cause).thorough_shrink == ThoroughShrink::Due)
    }

    /// The `programs` with their verdicts, indexed by their properties.
    pub(super) fn sample<'o>(&self, programs: impl Iterator<Item = &'o Observation>) -> ProgramSet {
        let row = |seen: &Observation| {
            (self.cache.of(self.options.contract, &seen.program), (!seen.passed).then(|| mode(seen)))
        };
        ProgramSet::new(&programs.map(row).collect::<Vec<_>>())
    }

    /// The programs with which witnesses are compared. The usual ones are made on first use, from the fixed seed 0.
    /// Only their properties matter, so they are all entered as passes.
    pub(super) fn background(&self) -> Background<'_> {
        let contract = self.options.contract;
        let usual = self.usual.get_or_init(|| {
            let programs = (0..USUAL_PROGRAMS).map(|number| contract.profile.numbered(0, number));
            let admitted = programs.filter(|program| contract.admit(program).is_ok());
            ProgramSet::new(
                &admitted.map(|program| (Rc::new(properties(contract, &program)), None)).collect::<Vec<_>>(),
            )
        });
        Background { run: &self.run, usual }
    }

    /// Sorts the witnesses, and groups them into causes anew.
    pub(super) fn regroup(&mut self) {
        // Time-outs come last, so that their causes follow those of the wrong answers that may lie behind them.
        self.witnesses.sort_by_cached_key(|witness| {
            let seen = &witness.smallest.seen;
            (seen.reply.is_hang(), complexity(&seen.program))
        });
        let facts = |witness: &Witness| {
            let seen = &witness.smallest.seen;
            let properties = self.cache.of(self.options.contract, &seen.program).to_vec();
            WitnessFacts {
                properties,
                mode: mode(seen),
                can_loop: can_loop(&seen.program),
                nearby: witness.nearby.clone(),
            }
        };
        let witnesses: Vec<WitnessFacts> = self.witnesses.iter().map(facts).collect();
        self.causes = group(&witnesses, self.background());
    }

    /// `sample` without the programs that have the needs of a cause which `seen` does not have.
    fn without_other_causes(&self, sample: &ProgramSet, seen: &Observation) -> ProgramSet {
        self.needs_absent_from(seen).into_iter().fold(sample.clone(), |rest, needs| rest.without(&needs.0))
    }

    /// The needs of each cause that `seen` cannot have, since it lacks some of them.
    pub(super) fn needs_absent_from(&self, seen: &Observation) -> Vec<&Needs> {
        let properties = self.cache.of(self.options.contract, &seen.program);
        self.causes.iter().map(|cause| &cause.needs).filter(|needs| !needs.are_in(&properties)).collect()
    }

    /// Ranks the rules that may be to blame for `cause`.
    pub(super) fn blame(&self, cause: usize) -> Blame {
        let contract = self.options.contract;
        let witness = self.lead(cause);
        let Cause { mode, needs, .. } = &self.causes[cause];
        let seen = &witness.smallest.seen;
        // A checker that accepts the program has not demanded the one premise that it breaks.
        if let Some(premise) = broken_premise(contract, seen) {
            return Blame { rules: vec![contract.rules.of_typing_rule(premise.rule)], is_clear: true };
        }
        let in_run = self.without_other_causes(&self.run.failing_by(*mode).failing_with(&needs.0), seen);
        let nearby = self.without_other_causes(&witness.nearby, seen);
        let properties = self.cache.of(contract, &seen.program);
        let has_mutant = |rule: usize| has_predicting_mutant(contract, rule, seen, &witness.neighbours);
        rank(
            &suspects(contract, seen, &properties, &witness.step.rules),
            WitnessSamples { run: &in_run, nearby: &nearby },
            &has_mutant,
        )
    }
}

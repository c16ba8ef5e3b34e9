//! Takes the failures that no name explains through the other stages: reproduce, group and rank.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use bigstep_generate::{complexity, reductions};
use bigstep_spec::Expr;
use bigstep_spec::rules::RuleFile;
use rustc_hash::FxHashSet;

use super::budget::Budget;
use super::evidence::Evidence;
use super::exhibit::Shown;
use super::group::{
    Background, Case, Cause, Grounds, Manner, Needs, Properties, Property, PropertyCache, Sample, group,
    properties,
};
use super::name::Naming;
use super::name::catalogue::{Fit, Hypothesis};
use super::rank::{Blame, has_predicting_mutant, rank, suspects, wrong_step};
use super::reproduce::{
    Misreading, Steadiness, Symptom, Unsteady, ask_neighbours, clarify, examine, misreading,
};
use crate::answer::Trouble;
use crate::interrupt;
use crate::judge::{Contract, Effort, Examiner, Observation, Plan, Shrunk, Skip, Trial};
use crate::target::Pace;

const MOST_CAUSES: usize = 24;
/// The failures that one review looks into.
const MOST_ROUNDS: usize = 2 * MOST_CAUSES;
/// Once a target is known to be unsteady, so many failures are confirmed at most.
const MOST_UNSTEADY_TRIES: usize = 30;
/// A witness that is easier to read may have this many more nodes than the smallest.
const CLEARER_BY: usize = 12;
/// The search for a smaller witness than the shrinker's ends after so many requests with no gain.
const PATIENCE: u64 = 200;
/// In one review, so many failures that seem known are tried without what their cause needs.
const MOST_SECOND_LOOKS: usize = 25;
/// So many smaller programs are searched for one without those needs.
const MOST_REDUCTIONS: usize = 100;
/// So many generated programs say what is rare, and at most this share of them is avoided for one cause of time-outs.
const USUAL_PROGRAMS: u64 = 300;
const MOST_AVOIDED: f64 = 0.3;

/// What a diagnosis is asked to do.
#[derive(Clone, Copy)]
pub(crate) struct Brief<'b> {
    pub contract: &'b Contract,
    pub plan: &'b Plan,
    /// The user's own mistakes, beside those built in.
    pub mistakes: &'b [Arc<RuleFile>],
    /// Whether one finding is all that is wanted.
    pub first: bool,
    /// Whether its findings may be known ones, so that the verdict depends on every program.
    pub exhaustive: bool,
}

/// What is known when the failures are looked into.
pub(super) struct Known<'k> {
    pub evidence: &'k Evidence,
    pub naming: &'k Naming,
    /// The failures of an earlier run. They are shrunk already.
    pub recalled: &'k [Observation],
    /// Whether there is a finding of another kind.
    pub has_findings: bool,
    /// Whether new programs are still waiting for the target.
    pub run_goes_on: bool,
}

pub(super) struct Witness {
    pub smallest: Shown,
    pub clearest: Option<Shown>,
    /// The similar programs that have passed, or have failed like it.
    neighbours: Vec<Observation>,
    nearby: Sample,
    /// The step of its derivation at which the target goes wrong, and the rules there.
    pub step: Option<(usize, Vec<String>)>,
    pub misread: Option<&'static Misreading>,
    /// Rules that predict it, though not all that the target does. What else they predict most likely has the same cause.
    pub lookalike: Option<Hypothesis>,
    /// Whether a smaller one has been searched for beyond the shrinker's result.
    is_polished: bool,
}

pub(super) struct Investigation<'b> {
    brief: Brief<'b>,
    cache: PropertyCache,
    /// Generated programs, whether or not the target has seen them.
    usual: OnceCell<Sample>,
    run: Sample,
    /// Simplest first.
    pub witnesses: Vec<Witness>,
    pub causes: Vec<Cause>,
    /// For each cause.
    pub blames: Vec<Blame>,
    pub unsteady: Option<Box<Unsteady>>,
    /// Failures that were not the target's doing, each with whether the program has passed since.
    pub withdrawn: Vec<(Observation, bool)>,
    /// Failures that were looked into already, and those that have had a second look.
    tried: FxHashSet<Expr>,
    had_second_look: FxHashSet<Expr>,
}

fn manner(seen: &Observation) -> Manner {
    seen.reply.trouble().into()
}

fn budget(examiner: &Examiner) -> Budget {
    Budget { spent: examiner.requests(), judged: examiner.after }
}

impl<'b> Investigation<'b> {
    pub fn new(brief: Brief<'b>) -> Investigation<'b> {
        Investigation {
            brief,
            cache: PropertyCache::default(),
            usual: OnceCell::new(),
            run: Sample::default(),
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

    /// The index of the cause of a failure that is kept as evidence.
    pub fn cause_of(&self, seen: &Observation) -> Option<usize> {
        let is_member = |cause: &Cause| {
            cause.members.iter().any(|member| self.witnesses[*member].smallest.seen.program == seen.program)
        };
        let as_member = self.causes.iter().position(is_member);
        as_member.or_else(|| self.covering(seen, &self.cache.of(self.brief.contract, &seen.program)).next())
    }

    /// Whether a failure that need not be kept has some known cause, or probably has.
    pub fn is_familiar(&self, seen: &Observation) -> bool {
        let properties = if self.causes.is_empty() {
            return false;
        } else {
            properties(self.brief.contract, &seen.program)
        };
        self.covering(seen, &properties).next().is_some() || self.resembles(seen, &properties)
    }

    fn resembles_known(&self, seen: &Observation) -> bool {
        self.resembles(seen, &self.cache.of(self.brief.contract, &seen.program))
    }

    fn resembles(&self, seen: &Observation, properties: &Properties) -> bool {
        // A time-out has to be looked into, so that programs like it are avoided.
        !seen.reply.is_hang()
            && self.causes.iter().any(|cause| cause.resembles(properties, manner(seen), self.background()))
    }

    /// The indices of the causes that `seen` may have.
    fn covering(&self, seen: &Observation, properties: &Properties) -> impl Iterator<Item = usize> {
        let is_predicted = |rules: &Hypothesis| rules.fit(self.brief.contract, seen) == Fit::Predicted;
        (0..self.causes.len()).filter(move |cause| {
            self.causes[*cause].covers(properties, manner(seen))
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
        witnesses.chain(others.filter(|seen| naming.leaves_open(self.brief.contract, seen))).collect()
    }

    /// Whether a later review with more of a budget could find a smaller witness.
    pub fn has_unpolished_witness(&self) -> bool {
        (0..self.causes.len()).any(|cause| !self.lead(cause).is_polished)
    }

    pub fn review(&mut self, examiner: &mut Examiner, known: &Known) {
        let contract = self.brief.contract;
        self.witnesses.retain(|witness| known.naming.leaves_open(contract, &witness.smallest.seen));
        let failures: Vec<&Observation> =
            known.evidence.failures.iter().filter(|seen| known.naming.leaves_open(contract, seen)).collect();
        if self.witnesses.is_empty() && failures.is_empty() {
            self.causes.clear();
            self.blames.clear();
            return;
        }
        self.run = self.sample(known.evidence.passes.iter().chain(failures.iter().copied()));
        self.regroup();
        self.look_into_uncovered(examiner, known, &failures);
        if self.unsteady.is_none() {
            self.polish(examiner, known);
            self.take_second_looks(examiner, known, &failures);
            self.look_into_uncovered(examiner, known, &failures);
        }
        self.blames = (0..self.causes.len()).map(|cause| self.blame(cause)).collect();
        (0..self.causes.len()).for_each(|cause| self.find_clearest(examiner, known, cause));
    }

    fn sample<'o>(&self, programs: impl Iterator<Item = &'o Observation>) -> Sample {
        let row = |seen: &Observation| {
            (self.cache.of(self.brief.contract, &seen.program), (!seen.passed).then(|| manner(seen)))
        };
        Sample::new(&programs.map(row).collect::<Vec<_>>())
    }

    fn background(&self) -> Background<'_> {
        let contract = self.brief.contract;
        let usual = self.usual.get_or_init(|| {
            let programs = (0..USUAL_PROGRAMS).map(|number| contract.profile.numbered(0, number));
            let admitted = programs.filter(|program| contract.admit(program).is_ok());
            Sample::new(
                &admitted.map(|program| (Rc::new(properties(contract, &program)), None)).collect::<Vec<_>>(),
            )
        });
        Background { run: &self.run, usual }
    }

    fn regroup(&mut self) {
        self.witnesses.sort_by_cached_key(|witness| {
            let seen = &witness.smallest.seen;
            (seen.reply.is_hang(), complexity(&seen.program))
        });
        let case = |witness: &Witness| {
            let seen = &witness.smallest.seen;
            let properties = self.cache.of(self.brief.contract, &seen.program).to_vec();
            Case {
                properties,
                manner: manner(seen),
                nearby: self.without_other_causes(&witness.nearby, seen),
            }
        };
        let cases: Vec<Case> = self.witnesses.iter().map(case).collect();
        self.causes = group(&cases, self.background());
    }

    /// `sample` without the programs that may fail for a cause that `seen` is clear of.
    fn without_other_causes(&self, sample: &Sample, seen: &Observation) -> Sample {
        self.needs_absent_from(seen).into_iter().fold(sample.clone(), |rest, needs| rest.without(&needs.0))
    }

    fn look_into_uncovered(&mut self, examiner: &mut Examiner, known: &Known, failures: &[&Observation]) {
        for _ in 0..MOST_ROUNDS {
            let is_uncovered =
                |seen: &&&Observation| !self.tried.contains(&seen.program) && self.cause_of(seen).is_none();
            let may_refine = budget(examiner).left_for_refinement() > 0 && !self.brief.first;
            let candidates =
                failures.iter().filter(is_uncovered).map(|seen| (self.resembles_known(seen), seen));
            // What the run itself met comes before what the diagnosis happened on.
            let next = candidates
                .filter(|(resembles, _)| may_refine || !resembles)
                .min_by_key(|(resembles, seen)| (*resembles, seen.place.is_none()));
            let Some((_, seen)) = next.filter(|(_, seen)| self.may_look_into(examiner, known, seen)) else {
                return;
            };
            self.look_into(examiner, known, seen);
        }
    }

    fn may_look_into(&self, examiner: &Examiner, known: &Known, seen: &Observation) -> bool {
        if !known.has_findings && !self.has_findings() {
            return true;
        }
        let is_wanted = !self.brief.first || seen.place.is_some();
        // Each further program like one that hangs would cost a time-out.
        let is_affordable = !known.run_goes_on || seen.reply.is_hang() || budget(examiner).allows_new_cause();
        is_wanted
            && is_affordable
            && self.causes.len() < MOST_CAUSES + known.recalled.len()
            && !interrupt::requested()
    }

    /// Confirms `seen`, and shrinks it without the needs of the causes that it is clear of.
    fn look_into(&mut self, examiner: &mut Examiner, known: &Known, seen: &Observation) {
        self.tried.insert(seen.program.clone());
        // Of a target that is known to hang, only the smallest program is waited for.
        let hangs_again = seen.reply.is_hang()
            && self.witnesses.iter().any(|witness| witness.smallest.seen.reply.is_hang());
        let confirmed = if hangs_again { None } else { self.confirm(examiner, seen, Origin::Run) };
        let start = match &confirmed {
            Some(shown) => &shown.seen,
            None if hangs_again => seen,
            None => return,
        };
        let is_recalled = known.recalled.iter().any(|other| other.program == seen.program);
        let shrunk = examiner.isolated(self.unsteady.is_some(), |examiner| {
            let mut shrunk = self.shrink(examiner, known, start, Effort::Quick, &Needs::default());
            if is_recalled {
                shrunk.smallest = start.clone();
            }
            shrunk
        });
        if self.witnesses.iter().any(|witness| witness.smallest.seen.program == shrunk.smallest.program) {
            return;
        }
        let smallest = match confirmed {
            Some(shown) if shown.seen.program == shrunk.smallest.program => Some(shown),
            unshrunk => self.confirm(examiner, &shrunk.smallest, Origin::Shrinking).or(unshrunk),
        };
        let smallest = smallest.or_else(|| hangs_again.then(|| self.confirm(examiner, seen, Origin::Run))?);
        if let Some(smallest) =
            smallest.filter(|shown| known.naming.leaves_open(self.brief.contract, &shown.seen))
        {
            let witness = self.study(examiner, known, smallest, shrunk.passes);
            self.witnesses.push(Witness { is_polished: witness.is_polished || is_recalled, ..witness });
            self.regroup();
        }
    }

    /// Makes the experiments around a failure that is shrunk. `passes` are those that the shrinker has met.
    fn study(
        &self,
        examiner: &mut Examiner,
        known: &Known,
        smallest: Shown,
        passes: Vec<Observation>,
    ) -> Witness {
        let seen = &smallest.seen;
        let avoided = self.needs_absent_from(seen);
        let mut neighbours = ask_neighbours(examiner, seen, &|properties| {
            !avoided.iter().any(|needs| needs.are_in(properties))
        });
        neighbours.retain(|other| other.passed || self.is_like(known, seen, other));
        // An error hides what came before it, so a pass speaks only if it ends as the witness should.
        neighbours
            .extend(passes.into_iter().filter(|pass| pass.expected.is_error() == seen.expected.is_error()));
        Witness {
            nearby: self.sample(neighbours.iter().chain([seen])),
            step: wrong_step(examiner, seen),
            misread: misreading(examiner, seen),
            lookalike: known.naming.lookalike(self.brief.contract, seen),
            is_polished: examiner.is_slow() || seen.reply.is_hang(),
            clearest: None,
            neighbours,
            smallest,
        }
    }

    /// The needs of the causes that `seen` is clear of.
    fn needs_absent_from(&self, seen: &Observation) -> Vec<&Needs> {
        let properties = self.cache.of(self.brief.contract, &seen.program);
        self.causes.iter().map(|cause| &cause.needs).filter(|needs| !needs.are_in(&properties)).collect()
    }

    /// Shrinks through programs that have the `kept` needs. They get no needs of a cause that `seen` is clear of, or else
    /// shrinking would slip into that cause, and the new one would be lost.
    fn shrink(
        &self,
        examiner: &mut Examiner,
        known: &Known,
        seen: &Observation,
        effort: Effort,
        kept: &Needs,
    ) -> Shrunk {
        let contract = self.brief.contract;
        let avoided = self.needs_absent_from(seen);
        let keeps_its_cause = |program: &Expr| {
            let properties = std::cell::LazyCell::new(|| properties(contract, program));
            (kept.0.is_empty() || kept.are_in(&properties))
                && !avoided.iter().any(|needs| needs.are_in(&properties))
        };
        // Most edits break a program. Where each costs a process, a correct one is shrunk through correct ones only.
        let keeps_valid = examiner.is_slow() && seen.trial().is_valid() && contract.language().has_core();
        let is_wanted = |trial: &Trial| (!keeps_valid || trial.is_valid()) && keeps_its_cause(&trial.program);
        examiner.shrink(seen, effort, &is_wanted, &|other| self.is_like(known, seen, other))
    }

    fn is_like(&self, known: &Known, seen: &Observation, other: &Observation) -> bool {
        let contract = self.brief.contract;
        !other.passed
            && Symptom::of(contract, other).is_like(&Symptom::of(contract, seen))
            && known.naming.leaves_open(contract, other)
    }

    /// Searches beyond the shrinker's result for a smaller lead of each cause, as far as the budget goes.
    fn polish(&mut self, examiner: &mut Examiner, known: &Known) {
        while let Some(cause) = (0..self.causes.len()).find(|cause| !self.lead(*cause).is_polished) {
            let patience = match examiner.pace() {
                Pace::InProcess => usize::MAX,
                _ if budget(examiner).left_for_refinement() >= PATIENCE => PATIENCE as usize,
                _ => return,
            };
            let lead = self.causes[cause].members[0];
            self.witnesses[lead].is_polished = true;
            let kept =
                if self.causes.len() > 1 { self.causes[cause].needs.clone() } else { Needs::default() };
            let old = self.witnesses[lead].smallest.seen.clone();
            let shrunk = self.shrink(examiner, known, &old, Effort::Thorough { patience }, &kept);
            if shrunk.smallest.program != old.program
                && let Some(smallest) = self.confirm(examiner, &shrunk.smallest, Origin::Shrinking)
            {
                self.witnesses[lead] =
                    Witness { is_polished: true, ..self.study(examiner, known, smallest, shrunk.passes) };
                self.regroup();
            }
        }
    }

    /// Takes out of some failures what their known causes need. One that still fails has a cause of its own.
    fn take_second_looks(&mut self, examiner: &mut Examiner, known: &Known, failures: &[&Observation]) {
        let contract = self.brief.contract;
        if self.brief.first || examiner.is_slow() {
            return;
        }
        let is_due = |seen: &&&Observation| {
            seen.reply.trouble().is_none() && !self.had_second_look.contains(&seen.program)
        };
        let due: Vec<&Observation> = failures.iter().filter(is_due).copied().collect();
        for seen in due.iter().step_by(due.len() / MOST_SECOND_LOOKS + 1) {
            if interrupt::requested()
                || self.causes.len() >= MOST_CAUSES
                || budget(examiner).left_for_refinement() == 0
            {
                return;
            }
            self.had_second_look.insert(seen.program.clone());
            let is_clear = |trial: &Trial| {
                let properties = properties(contract, &trial.program);
                !self.causes.iter().any(|cause| cause.needs.are_in(&properties))
            };
            let largest_first =
                reductions(&contract.rules, &seen.program).into_iter().rev().take(MOST_REDUCTIONS);
            let cleared = largest_first.filter_map(|program| contract.trial(&program)).find(is_clear);
            let answer = examiner.ask(cleared.into_iter().collect(), seen.style).pop();
            if let Some(failure) = answer
                .filter(|answer| self.is_like(known, seen, answer) && !self.tried.contains(&answer.program))
            {
                self.look_into(examiner, known, &Observation { after: seen.after, ..failure });
            }
        }
    }

    fn blame(&self, cause: usize) -> Blame {
        let (contract, witness) = (self.brief.contract, self.lead(cause));
        let Cause { manner, needs, .. } = &self.causes[cause];
        let seen = &witness.smallest.seen;
        let in_run = self.without_other_causes(&self.run.failing_by(*manner).failing_with(&needs.0), seen);
        let nearby = self.without_other_causes(&witness.nearby, seen);
        let properties = self.cache.of(contract, &seen.program);
        let at_wrong_step = witness.step.as_ref().map_or(&[][..], |(_, rules)| rules);
        let has_mutant = |rule: usize| has_predicting_mutant(contract, rule, seen, &witness.neighbours);
        rank(
            &suspects(contract, seen, &properties, at_wrong_step),
            Grounds { run: &in_run, nearby: &nearby },
            &has_mutant,
        )
    }

    /// The needs of the causes whose failures cost a time-out or a restart each. `in_packs` says that any failure does.
    pub fn costly_needs(&self, evidence: &Evidence, naming: &Naming, in_packs: bool) -> Vec<(Needs, Skip)> {
        let costly = |(index, cause): (usize, &Cause)| match cause.manner {
            Manner::NoAnswer(Trouble::Hang | Trouble::Flood) => {
                Some((self.made_rare(cause, &self.failures(index, evidence, naming)), Skip::LikeTimeOut))
            }
            // A baseline has to know of every program whether it fails.
            _ if !cause.is_certain || self.brief.exhaustive => None,
            Manner::WrongAnswer if !in_packs => None,
            _ => Some((cause.needs.clone(), Skip::LikeFinding)),
        };
        self.causes.iter().enumerate().filter_map(costly).collect()
    }

    /// The needs of `cause`, with more of what all its `failures` share for as long as many programs have those needs.
    fn made_rare(&self, cause: &Cause, failures: &[&Observation]) -> Needs {
        let is_in_all = |property: &&Property| {
            failures.iter().all(|seen| self.cache.of(self.brief.contract, &seen.program).contains(property))
        };
        let mut needs = cause.needs.clone();
        for property in cause.shared.iter().filter(|property| property.is_coarse()).filter(is_in_all) {
            if self.background().usual.share(&needs.0) > MOST_AVOIDED {
                needs = needs.with(*property);
            }
        }
        needs
    }

    /// The failure as a fresh process shows it. One that is unsteady is noted as such, and so is one of the run that was
    /// not the target's doing.
    fn confirm(&mut self, examiner: &mut Examiner, seen: &Observation, origin: Origin) -> Option<Shown> {
        if self.unsteady.is_some()
            && (self.tried.len() > MOST_UNSTEADY_TRIES || examiner.fresh(seen).0.passed)
        {
            return None;
        }
        match examine(examiner, self.brief.plan, seen) {
            Steadiness::Solid(shown) => return Some(*shown),
            Steadiness::Unsteady(unsteady) => _ = self.unsteady.get_or_insert(unsteady),
            other if origin == Origin::Run => {
                self.withdrawn.push((seen.clone(), matches!(other, Steadiness::Vanished)))
            }
            _ => {}
        }
        None
    }

    /// Looks for a correct program that gives a wrong number for the same cause, and makes that or the smallest
    /// witness easy to read.
    fn find_clearest(&mut self, examiner: &mut Examiner, known: &Known, cause: usize) {
        let contract = self.brief.contract;
        let Witness { smallest: Shown { seen: smallest, .. }, clearest, misread, .. } = self.lead(cause);
        let is_steady = self.unsteady.is_none() && !smallest.reply.may_be_chance();
        if !is_steady
            || misread.is_some()
            || clearest.as_ref().is_some_and(|clear| clear.seen.is_plainly_wrong())
        {
            return;
        }
        // A program that another cause covers too may fail for that one.
        let covering = |seen: &Observation| {
            self.covering(seen, &properties(contract, &seen.program)).collect::<Vec<_>>()
        };
        let allowed = covering(smallest);
        let belongs = |seen: &Observation| {
            let causes = if self.is_like(known, smallest, seen) { covering(seen) } else { return false };
            causes.contains(&cause) && causes.iter().all(|other| allowed.contains(other))
        };
        let is_plain = |seen: &Observation| seen.is_plainly_wrong() && belongs(seen);
        // A second program is worth no requests where the first is plain already, or shows the first wrong line.
        let is_enough = smallest.is_plainly_wrong()
            || (examiner.pace() != Pace::InProcess
                && (contract.language().prints || budget(examiner).left_for_refinement() == 0));
        let failures =
            if is_enough { Vec::new() } else { self.failures(cause, known.evidence, known.naming) };
        let plain = failures.into_iter().find(|seen| is_plain(seen));
        let plain =
            plain.map(|seen| examiner.shrink(seen, Effort::Quick, &Trial::is_valid, &is_plain).smallest);
        let start = match plain.filter(|seen| seen.program.size() <= smallest.program.size() + CLEARER_BY) {
            Some(plain) => plain,
            None if clearest.is_some() => return,
            None => smallest.clone(),
        };
        let is_same_kind = |seen: &Observation| {
            belongs(seen)
                && seen.is_plainly_wrong() == start.is_plainly_wrong()
                && seen.trial().is_valid() == start.trial().is_valid()
        };
        let clear = clarify(&start.program, &contract.language().predefined, &mut |program| {
            examiner.ask(contract.trial(program).into_iter().collect(), start.style).iter().any(is_same_kind)
        });
        let trial = contract.trial(&clear).filter(|trial| trial.program != smallest.program);
        let shown = trial.map(|trial| Shown::from(examiner.fresh(&Observation::unasked(trial, start.style))));
        let shown = shown.filter(|shown| !shown.seen.reply.is_void() && is_same_kind(&shown.seen));
        self.witnesses[self.causes[cause].members[0]].clearest = shown;
    }
}

/// Where a failure has come from.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Run,
    Shrinking,
}

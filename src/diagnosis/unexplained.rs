//! Turns the failures that no name explains into witnesses, and groups those by the rule to blame.

use std::sync::Arc;

use bigstep_spec::Expr;
use bigstep_spec::rules::RuleFile;
use rustc_hash::FxHashSet;

use super::blame::{Clues, Suspects};
use super::clarity::clarify;
use super::clusters::{Cluster, Traces, Witness, group};
use super::evidence::Evidence;
use super::misreading::misreading;
use super::naming::Naming;
use super::needs::{Background, marks};
use super::shown::Shown;
use super::steadiness::{Steadiness, Unsteady, examine};
use super::symptom::Symptom;
use crate::interrupt;
use crate::judge::{Contract, Effort, Examiner, Observation, Plan, Shrunk, Trial};
use crate::target::Pace;

const MOST_CLUSTERS: usize = 16;
/// A witness that is easier to read may have this many more nodes than the smallest.
const CLEARER_BY: usize = 12;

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
}

pub(super) struct Unexplained<'b> {
    brief: Brief<'b>,
    pub suspects: Suspects<'b>,
    pub witnesses: Vec<Witness>,
    pub clusters: Vec<Cluster>,
    pub unsteady: Option<Box<Unsteady>>,
    /// Failures that were not the target's doing, each with whether the program has passed since.
    pub withdrawn: Vec<(Observation, bool)>,
    /// Failures that were looked into already.
    tried: FxHashSet<Expr>,
}

impl<'b> Unexplained<'b> {
    pub fn new(brief: Brief<'b>) -> Unexplained<'b> {
        let (witnesses, clusters, unsteady, withdrawn, tried) = Default::default();
        Unexplained {
            suspects: Suspects::new(brief.contract),
            brief,
            witnesses,
            clusters,
            unsteady,
            withdrawn,
            tried,
        }
    }

    pub fn has_findings(&self) -> bool {
        self.unsteady.is_some() || !self.clusters.is_empty()
    }

    /// Whether `seen` has been looked into, or is like a failure that has.
    pub fn accounts_for(&self, seen: &Observation) -> bool {
        self.tried.contains(&seen.program) || self.unsteady.is_some() || self.cluster_of(seen).is_some()
    }

    /// The index of the cluster that `seen` belongs to.
    pub fn cluster_of(&self, seen: &Observation) -> Option<usize> {
        let traces = if self.clusters.is_empty() { return None } else { Traces::of(&self.suspects, seen) };
        self.clusters.iter().position(|cluster| cluster.covers(self.brief.contract, seen, &traces))
    }

    /// The failures of a cluster, with its witnesses first.
    pub fn members<'s>(
        &'s self,
        cluster: usize,
        evidence: &'s Evidence,
        naming: &Naming,
    ) -> Vec<&'s Observation> {
        let witnesses =
            self.clusters[cluster].witnesses.iter().map(|index| &self.witnesses[*index].smallest.seen);
        let others = evidence.failures.iter().filter(|seen| naming.leaves_open(self.brief.contract, seen));
        witnesses.chain(others.filter(|seen| self.cluster_of(seen) == Some(cluster))).collect()
    }

    pub fn review(&mut self, examiner: &mut Examiner, known: &Known) {
        let contract = self.brief.contract;
        self.witnesses.retain(|witness| known.naming.leaves_open(contract, &witness.smallest.seen));
        self.clusters.clear();
        let failures: Vec<&Observation> =
            known.evidence.failures.iter().filter(|seen| known.naming.leaves_open(contract, seen)).collect();
        if self.witnesses.is_empty() && failures.is_empty() {
            return;
        }
        let passes = self.suspects.spectrum(&known.evidence.passes);
        let background =
            contract.language().prints.then(|| Background::new(contract, &known.evidence.passes));
        // A failure that involves a blamed rule may still have another cause, so a few are shrunk all the same.
        let mut samples =
            if self.brief.first || matches!(examiner.pace(), Pace::Each | Pace::Batch) { 0 } else { 2 };
        for round in 0.. {
            self.clusters = group(&self.suspects, &self.witnesses, &failures, (&passes, background.as_ref()));
            let next =
                self.next_to_look_into(&failures, known, &mut samples).filter(|_| round < 2 * MOST_CLUSTERS);
            let Some((seen, effort)) = next else { break };
            self.tried.insert(seen.program.clone());
            self.look_into(examiner, known, seen, effort);
        }
        (0..self.clusters.len()).for_each(|cluster| self.find_clearest(examiner, known, cluster));
    }

    fn next_to_look_into<'f>(
        &self,
        failures: &[&'f Observation],
        known: &Known,
        samples: &mut usize,
    ) -> Option<(&'f Observation, Effort)> {
        let untried: Vec<&Observation> =
            failures.iter().copied().filter(|seen| !self.tried.contains(&seen.program)).collect();
        let uncovered: Vec<&Observation> =
            untried.iter().copied().filter(|seen| self.cluster_of(seen).is_none()).collect();
        // What the run itself met comes before what the diagnosis happened on.
        let next = uncovered.iter().find(|seen| seen.place.is_some()).or(uncovered.first()).copied();
        let has_findings = known.has_findings || self.has_findings();
        if self.clusters.len() >= MOST_CLUSTERS + known.recalled.len()
            || (self.brief.first && has_findings && next.is_none_or(|seen| seen.place.is_none()))
            || (interrupt::requested() && has_findings)
        {
            return None;
        }
        next.map(|seen| (seen, Effort::Thorough)).or_else(|| {
            *samples = samples.checked_sub(1).filter(|_| self.unsteady.is_none())?;
            let answers: Vec<&Observation> =
                untried.into_iter().filter(|seen| seen.reply.trouble().is_none()).collect();
            answers.get(*samples * answers.len() / 2).map(|seen| (*seen, Effort::Quick))
        })
    }

    fn look_into(&mut self, examiner: &mut Examiner, known: &Known, seen: &Observation, effort: Effort) {
        // A sample is cheap until it proves new. Of a target that is known to hang, only the smallest program is waited for.
        let hangs_again =
            seen.reply.is_hang() && self.witnesses.iter().any(|own| own.smallest.seen.reply.is_hang());
        let is_put_off = effort == Effort::Quick || hangs_again;
        let confirmed = if is_put_off { None } else { self.confirm(examiner, seen, true) };
        let start = match &confirmed {
            Some(shown) => &shown.seen,
            None if is_put_off => seen,
            None => return,
        };
        let is_recalled = known.recalled.iter().any(|other| other.program == seen.program);
        let shrunk = examiner.isolated(self.unsteady.is_some(), |examiner| {
            let shrunk = self.shrink(examiner, known, start, Some(effort).filter(|_| !is_recalled));
            let sizes = self.witnesses.iter().map(|witness| witness.smallest.seen.program.size());
            let is_promising =
                shrunk.smallest.program.size() <= sizes.min().unwrap_or(0) + 2 && self.witnesses.len() < 4;
            if effort == Effort::Thorough || !is_promising {
                return shrunk;
            }
            let Shrunk { smallest, nearby } =
                self.shrink(examiner, known, &shrunk.smallest, Some(Effort::Thorough));
            Shrunk { smallest, nearby: [shrunk.nearby, nearby].concat() }
        });
        if self.witnesses.iter().any(|witness| witness.smallest.seen.program == shrunk.smallest.program) {
            return;
        }
        if self.widen_known(examiner, &shrunk.smallest) {
            return;
        }
        let smallest = match confirmed {
            Some(shown) if shown.seen.program == shrunk.smallest.program => Some(shown),
            unshrunk => (self.confirm(examiner, &shrunk.smallest, false).or(unshrunk)).or_else(|| {
                (hangs_again && effort == Effort::Thorough).then(|| self.confirm(examiner, seen, true))?
            }),
        };
        if let Some(smallest) =
            smallest.filter(|shown| known.naming.leaves_open(self.brief.contract, &shown.seen))
        {
            let (seen, avoids) = (&smallest.seen, self.clear_of_blamed(&smallest.seen));
            let shows = |other: &Observation| self.is_like(known, seen, other) && avoids(&other.program);
            let clues = Clues::gather(examiner, &self.suspects, seen, &shrunk.nearby, &shows);
            drop(avoids);
            let misread = misreading(examiner, seen);
            let lookalike = known.naming.lookalike(self.brief.contract, seen);
            self.witnesses.push(Witness { smallest, clearest: None, clues, misread, lookalike });
        }
    }

    /// Whether `seen` is a known failure with something added, which made it look new: a smaller program gives the
    /// same wrong answer for a known cause. That cause then needs less than was thought.
    fn widen_known(&mut self, examiner: &mut Examiner, seen: &Observation) -> bool {
        let contract = self.brief.contract;
        if !contract.language().prints || self.clusters.is_empty() || self.cluster_of(seen).is_some() {
            return false;
        }
        let avoids = self.clear_of_blamed(seen);
        // What follows a wrong error never runs, so cutting it off changes only what is expected.
        let is_cut = |other: &Expr| other.children().all(|part| seen.program.nodes().any(|own| own == part));
        let is_same = |other: &Observation| {
            other.reply == seen.reply
                && (other.expected == seen.expected
                    || (!other.passed && seen.reply.is_error() && is_cut(&other.program)))
        };
        let smaller =
            examiner.shrink(seen, Effort::Quick, &|trial| !avoids(&trial.program), &is_same).smallest;
        drop(avoids);
        let Some(cluster) = self.cluster_of(&smaller) else { return false };
        let essential = &mut self.witnesses[self.clusters[cluster].witnesses[0]].clues.essential;
        essential.iter_mut().zip(marks(contract, &seen.program)).for_each(|(needed, has)| *needed &= has);
        true
    }

    /// With no `effort` the program stays as it is.
    fn shrink(
        &self,
        examiner: &mut Examiner,
        known: &Known,
        seen: &Observation,
        effort: Option<Effort>,
    ) -> Shrunk {
        let avoids = self.clear_of_blamed(seen);
        // Most edits break a program. Where each costs a process, a correct one is shrunk through correct ones only.
        let keeps_valid =
            examiner.is_slow() && seen.trial().is_valid() && self.brief.contract.language().has_core();
        let wanted =
            |trial: &Trial| effort.is_some() && (!keeps_valid || trial.is_valid()) && avoids(&trial.program);
        examiner
            .shrink(seen, effort.unwrap_or(Effort::Quick), &wanted, &|other| self.is_like(known, seen, other))
    }

    fn is_like(&self, known: &Known, seen: &Observation, other: &Observation) -> bool {
        !other.passed
            && Symptom::of(self.brief.contract, other).is_like(&Symptom::of(self.brief.contract, seen))
            && known.naming.leaves_open(self.brief.contract, other)
    }

    /// A test for programs that keep clear of the blamed rules that `seen` is clear of. Without it, shrinking
    /// would slip into a cause that is known, and the new one would be lost.
    fn clear_of_blamed(&self, seen: &Observation) -> impl Fn(&Expr) -> bool + use<'_> {
        let traces = Traces::of(&self.suspects, seen);
        let avoided: Vec<&Cluster> =
            self.clusters.iter().filter(|cluster| !cluster.touches(&traces)).collect();
        move |program| {
            let traces =
                if avoided.is_empty() { return true } else { Traces::of_program(&self.suspects, program) };
            avoided.iter().all(|cluster| !cluster.touches(&traces))
        }
    }

    /// The failure as a fresh process shows it. One that is unsteady is noted as such, and so is one `of_the_run`
    /// that was not the target's doing.
    fn confirm(&mut self, examiner: &mut Examiner, seen: &Observation, of_the_run: bool) -> Option<Shown> {
        if self.unsteady.is_some() && (self.tried.len() > 30 || examiner.fresh(seen).0.passed) {
            return None;
        }
        match examine(examiner, self.brief.plan, seen) {
            Steadiness::Solid(shown) => return Some(*shown),
            Steadiness::Unsteady(unsteady) => _ = self.unsteady.get_or_insert(unsteady),
            other if of_the_run => self.withdrawn.push((seen.clone(), matches!(other, Steadiness::Vanished))),
            _ => {}
        }
        None
    }

    /// Looks for a correct program that gives a wrong number for the same cause, and makes that or the smallest
    /// witness easy to read.
    fn find_clearest(&mut self, examiner: &mut Examiner, known: &Known, cluster: usize) {
        let first = self.clusters[cluster].witnesses[0];
        let Witness { smallest, clearest, misread, .. } = &self.witnesses[first];
        let (smallest, is_steady) =
            (&smallest.seen, self.unsteady.is_none() && !smallest.seen.reply.may_be_chance());
        if !is_steady || misread.is_some() || clearest.as_ref().is_some_and(|own| own.seen.is_plainly_wrong())
        {
            return;
        }
        // A program that another cluster covers too may fail for that one's cause.
        let covering = |seen: &Observation| {
            let traces = Traces::of(&self.suspects, seen);
            self.clusters
                .iter()
                .map(|own| own.covers(self.brief.contract, seen, &traces))
                .collect::<Vec<bool>>()
        };
        let allowed = covering(smallest);
        let belongs = |seen: &Observation| {
            self.is_like(known, smallest, seen)
                && self.cluster_of(seen) == Some(cluster)
                && covering(seen).iter().zip(&allowed).all(|(covers, may)| !covers || *may)
        };
        let is_plain = |seen: &Observation| seen.is_plainly_wrong() && belongs(seen);
        let members = self.members(cluster, known.evidence, known.naming);
        // A second program is worth no starts where the first is plain already, or shows the first wrong line.
        let is_enough =
            examiner.is_slow() && (smallest.is_plainly_wrong() || self.brief.contract.language().prints);
        let plain = members.into_iter().find(|seen| !is_enough && is_plain(seen)).map(|seen| {
            let is_shrunk =
                self.witnesses.iter().any(|witness| witness.smallest.seen.program == seen.program);
            if is_shrunk {
                seen.clone()
            } else {
                examiner.shrink(seen, Effort::Quick, &Trial::is_valid, &is_plain).smallest
            }
        });
        let start = match plain.filter(|seen| seen.program.size() <= smallest.program.size() + CLEARER_BY) {
            Some(plain) => plain,
            None if clearest.is_some() => return,
            None => smallest.clone(),
        };
        let same_kind = |seen: &Observation| {
            belongs(seen)
                && seen.is_plainly_wrong() == start.is_plainly_wrong()
                && seen.trial().is_valid() == start.trial().is_valid()
        };
        let clear = clarify(&start.program, &self.brief.contract.language().predefined, &mut |program| {
            let trials = examiner.contract.trial(program).into_iter().collect();
            examiner.ask(trials, start.style).iter().any(same_kind)
        });
        let trial = examiner.contract.trial(&clear).filter(|trial| trial.program != smallest.program);
        let shown = trial.map(|trial| Shown::from(examiner.fresh(&Observation::unasked(trial, start.style))));
        let shown = shown.filter(|shown| !shown.seen.reply.is_void() && same_kind(&shown.seen));
        self.witnesses[first].clearest = shown;
    }
}

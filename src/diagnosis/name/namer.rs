//! Finds a hypothesis that explains the target's answers, and accepts it only after trying hard to prove it
//! wrong.
//!
//! It first looks for a whole explanation, which fits every answer. Failing that, it builds a partial one, a
//! member (or part) at a time, which explains some of the failures.
//!
//! The members come from the catalogue's candidates, which are the known variants and mistakes. A question is a program
//! that is sent to test a hypothesis, and a review is one round of the diagnosis.

use std::sync::Arc;

use bigstep_spec::rules::RuleFile;
use bigstep_spec::{Expr, Name};
use rustc_hash::FxHashSet;

use super::catalogue::Catalogue;
use super::cross_checks::{
    is_more_than_refusal, objections_have_other_causes, stands_alone, without_leftovers,
};
use super::explanation::{Explanation, NamedFault};
use super::fitting::{CandidateScore, FitSearch, promising};
use super::hypothesis::Hypothesis;
use super::questions::{Claim, Questions, pool};
use super::witness::Difference;
use crate::diagnosis::evidence::Evidence;
use crate::judge::{Contract, Examiner, Observation, Trial, probes};

/// One review tests at most this many hypotheses as a whole explanation, and this many candidates as a part.
const MOST_GUESSES: usize = 24;
const MOST_PARTS_TRIED: usize = 6;
/// The most members of a partial explanation.
const MOST_PARTS: usize = 12;
/// Where each question costs a process, a candidate is tried as a part only if it predicts this many failures
/// for each pass that it gets wrong.
const HITS_PER_MISS_WHEN_SLOW: usize = 8;

pub(super) struct Namer {
    pub catalogue: Catalogue,
    search: FitSearch,
    /// The programs from which questions are chosen.
    pool: Vec<Trial>,
    /// Candidates that are known not to be even a part of the explanation.
    rejected: FxHashSet<usize>,
    /// Rules in which there is a fault with no name. A candidate that changes one of them may describe only a
    /// piece of that fault, so it is not accepted as a part.
    pub contested: Vec<usize>,
    /// The members for which witnesses were found earlier. Those witnesses are used again.
    exhibited: Vec<NamedFault>,
    /// The partial explanation so far.
    partial: Option<Explanation>,
    /// The failing programs for which candidates have been sought already.
    offered: FxHashSet<Expr>,
}

impl Namer {
    pub fn new(examiner: &mut Examiner, users_mistakes: &[Arc<RuleFile>]) -> Namer {
        let contract = examiner.contract;
        // These programs have the free variable `q` where it never runs. A target that gives them a value does not look
        // for free variables before it runs a program.
        let open_programs = probes::unreached(contract.language(), &Expr::var(Name::new("q")));
        let reply = open_programs.iter().find_map(|probe| examiner.ask_one(probe)).map(|seen| seen.reply);
        let may_refuse_open = reply.is_none_or(|reply| !reply.is_value());
        Namer {
            catalogue: Catalogue::new(contract, users_mistakes, may_refuse_open),
            search: FitSearch::default(),
            pool: pool(contract),
            rejected: FxHashSet::default(),
            contested: Vec::new(),
            exhibited: Vec::new(),
            partial: None,
            offered: FxHashSet::default(),
        }
    }

    /// A candidate that was rejected, but that predicts `seen`.
    pub fn lookalike(&self, contract: &Contract, seen: &Observation) -> Option<&Hypothesis> {
        let mut rejected =
            self.catalogue.singles.iter().filter(|single| self.rejected.contains(&single.members[0]));
        rejected.find(|single| single.predicts(contract, seen))
    }

    pub fn forget_partial_explanation(&mut self) {
        self.partial = None;
        self.offered.clear();
    }

    /// A set that fits every answer, or else one that explains some of the failures.
    pub fn explain(&mut self, examiner: &mut Examiner, evidence: &mut Evidence) -> Option<Explanation> {
        for _ in 0..MOST_GUESSES {
            let mut fits = self.search.smallest_fits(examiner.contract, &self.catalogue, evidence);
            if fits.is_empty() || examiner.must_end() {
                break;
            }
            let leader = fits.remove(0);
            if let Some(explanation) = self.try_as_whole(examiner, evidence, leader, fits) {
                self.forget_partial_explanation();
                return Some(explanation);
            }
        }
        self.add_parts(examiner, evidence);
        self.partial.clone()
    }

    /// Tests a hypothesis that fits every answer so far. `rivals` are the others that fit as well.
    fn try_as_whole(
        &mut self,
        examiner: &mut Examiner,
        evidence: &mut Evidence,
        hypothesis: Hypothesis,
        rivals: Vec<Hypothesis>,
    ) -> Option<Explanation> {
        let questions = Questions::new(examiner.contract, &self.pool, evidence, &hypothesis);
        // The hypothesis must survive the questions that tell it from its rivals, and then those on each member.
        let rivals = questions.outlast(examiner, evidence, rivals)?;
        for member in &hypothesis.members {
            let rest = self.catalogue.without(&hypothesis, *member)?;
            if !questions.confirm(examiner, evidence, &rest, Claim::Whole) {
                return None;
            }
        }
        let named = self.exhibit(examiner, evidence, &hypothesis).filter(|members| {
            members
                .iter()
                .all(|named| is_more_than_refusal(examiner, evidence, &hypothesis, named, Claim::Whole))
        });
        if named.is_none() {
            // No answer contradicts it, so the search would come up with it again.
            self.search.refute(&hypothesis);
        }
        Some(Explanation { named: named?, hypothesis, rivals })
    }

    fn is_unexplained(&self, contract: &Contract, failure: &Observation) -> bool {
        self.partial.as_ref().is_none_or(|partial| partial.hypothesis.is_contradicted_by(contract, failure))
    }

    /// Widens the partial explanation by the candidates that predict new failures, one at a time.
    fn add_parts(&mut self, examiner: &mut Examiner, evidence: &mut Evidence) {
        let contract = examiner.contract;
        let is_new =
            |seen: &Observation| !self.offered.contains(&seen.program) && self.is_unexplained(contract, seen);
        let mut scores = promising(contract, &self.catalogue, evidence, &is_new);
        self.offered.extend(evidence.wrong_answers().map(|seen| seen.program.clone()));
        let is_worth_asking = |score: &CandidateScore| {
            !examiner.is_slow() || score.misses * HITS_PER_MISS_WHEN_SLOW <= score.hits
        };
        scores.retain(|score| is_worth_asking(score) && !self.rejected.contains(&score.member));
        for CandidateScore { member, .. } in scores.into_iter().take(MOST_PARTS_TRIED) {
            let Some(wider) = self.widened_by(member) else { continue };
            let explains_more = evidence
                .wrong_answers()
                .any(|seen| self.is_unexplained(contract, seen) && wider.predicts(contract, seen));
            if !explains_more || examiner.must_end() {
                continue;
            }
            match self.try_as_part(examiner, evidence, wider, member) {
                Some(explanation) => self.partial = Some(explanation),
                None => {
                    self.rejected.insert(member);
                }
            }
        }
    }

    fn widened_by(&self, member: usize) -> Option<Hypothesis> {
        let mut members =
            self.partial.as_ref().map_or(Vec::new(), |partial| partial.hypothesis.members.clone());
        members.push(member);
        if members.len() > MOST_PARTS { None } else { self.catalogue.compose(&members) }
    }

    /// Tests whether the member `newest` of `hypothesis` is one of the target's faults, though the target has
    /// others.
    fn try_as_part(
        &mut self,
        examiner: &mut Examiner,
        evidence: &mut Evidence,
        hypothesis: Hypothesis,
        newest: usize,
    ) -> Option<Explanation> {
        let contract = examiner.contract;
        let rest = self.catalogue.without(&hypothesis, newest)?;
        let questions = Questions::new(contract, &self.pool, evidence, &hypothesis);
        let is_confirmed = questions.confirm(examiner, evidence, &rest, Claim::Part);
        // If earlier programs in the same process have spoilt some answers, the test is made again without those
        // answers, and with a process for each program.
        if let Some(mut cleaned) = without_leftovers(examiner, evidence, &hypothesis, &rest) {
            return examiner
                .isolated(true, |examiner| self.try_as_part(examiner, &mut cleaned, hypothesis, newest));
        }
        if !is_confirmed || !objections_have_other_causes(examiner, evidence, &hypothesis, &rest) {
            return None;
        }
        let named = self.exhibit(examiner, evidence, &hypothesis)?;
        let part = named.last()?;
        let is_contested =
            part.changes(&contract.rules, &hypothesis).iter().any(|rule| self.contested.contains(rule));
        // The witness must not be explained by a parser's refusal, or by another fault in one of its parts.
        let holds = !is_contested
            && is_more_than_refusal(examiner, evidence, &hypothesis, part, Claim::Part)
            && stands_alone(examiner, &hypothesis, &part.smallest.seen);
        holds.then_some(Explanation { hypothesis, named, rivals: Vec::new() })
    }

    /// Finds witnesses for each member of `whole`. `None` if some member has none.
    fn exhibit(
        &mut self,
        examiner: &mut Examiner,
        evidence: &mut Evidence,
        whole: &Hypothesis,
    ) -> Option<Vec<NamedFault>> {
        let mut members = Vec::new();
        for &member in &whole.members {
            let rest = self.catalogue.without(whole, member)?;
            let difference = Difference { contract: examiner.contract, whole, member, rest };
            let serves = |named: &&NamedFault| {
                named.member == member && difference.is_confirmed_by(&named.smallest.seen)
            };
            if let Some(earlier) = self.exhibited.iter().find(serves) {
                members.push(NamedFault { rest: difference.rest, ..earlier.clone() });
            } else {
                let named = difference.exhibit(examiner, evidence, &self.pool)?;
                self.exhibited.push(named.clone());
                members.push(named);
            }
        }
        Some(members)
    }
}

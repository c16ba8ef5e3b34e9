//! Gives a name to what a target does instead, and only after trying hard to prove the name wrong.

use std::sync::Arc;

use bigstep_spec::Expr;
use bigstep_spec::rules::RuleFile;
use rustc_hash::FxHashSet;

use super::catalogue::Catalogue;
use super::cross_checks::{is_grounded, objections_have_other_causes, stands_alone, without_leftovers};
use super::explanation::{Explanation, Named};
use super::hypothesis::Hypothesis;
use super::questions::{Claim, Questions, stock};
use super::search::{CandidateScore, Search, promising};
use super::witness::Difference;
use crate::diagnosis::evidence::Evidence;
use crate::interrupt;
use crate::judge::{Contract, Examiner, Observation, Trial, probes};

/// So many sets that fit every answer are put to the test in one review, and so many candidates for a part.
const MOST_GUESSES: usize = 24;
const MOST_PARTS_TRIED: usize = 6;
/// The most members of a partial explanation.
const MOST_PARTS: usize = 12;
/// Where each question costs a process, a candidate for a part needs so many hits for each miss.
const HITS_PER_MISS_WHEN_SLOW: usize = 8;

pub(super) struct Namer {
    pub catalogue: Catalogue,
    search: Search,
    stock: Vec<Trial>,
    /// Candidates that are known not to be even a part of the explanation.
    rejected: FxHashSet<usize>,
    /// Rules with a fault that no name explains. A name for another fault in one of them may be for a part of that.
    pub contested: Vec<usize>,
    /// The members that have had witnesses, which serve again.
    exhibited: Vec<Named>,
    /// The partial explanation so far, and the failures for which candidates have been sought.
    partial: Option<Explanation>,
    offered: FxHashSet<Expr>,
}

impl Namer {
    pub fn new(examiner: &mut Examiner, users_mistakes: &[Arc<RuleFile>]) -> Namer {
        let contract = examiner.contract;
        let open = probes::unreached(&probes::program("q"));
        let may_refuse_open =
            open.iter().find_map(|probe| examiner.ask_one(probe)).is_none_or(|seen| !seen.reply.is_value());
        Namer {
            catalogue: Catalogue::new(contract, users_mistakes, may_refuse_open),
            search: Search::default(),
            stock: stock(contract),
            rejected: FxHashSet::default(),
            contested: Vec::new(),
            exhibited: Vec::new(),
            partial: None,
            offered: FxHashSet::default(),
        }
    }

    /// A candidate that was seen to be wrong as a whole, and that yet predicts `seen`.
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
            if fits.is_empty() || interrupt::requested() {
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

    fn try_as_whole(
        &mut self,
        examiner: &mut Examiner,
        evidence: &mut Evidence,
        hypothesis: Hypothesis,
        rivals: Vec<Hypothesis>,
    ) -> Option<Explanation> {
        let questions = Questions::new(examiner.contract, &self.stock, evidence, &hypothesis);
        let rivals = questions.outlast(examiner, evidence, rivals)?;
        for member in &hypothesis.members {
            let rest = self.catalogue.without(&hypothesis, *member)?;
            if !questions.confirm(examiner, evidence, &rest, Claim::Whole) {
                return None;
            }
        }
        let named = self.exhibit(examiner, evidence, &hypothesis).filter(|members| {
            members.iter().all(|named| is_grounded(examiner, evidence, &hypothesis, named, Claim::Whole))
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
            if !explains_more || interrupt::requested() {
                continue;
            }
            match self.try_as_part(examiner, evidence, wider, member) {
                Some(explanation) => self.partial = Some(explanation),
                None => _ = self.rejected.insert(member),
            }
        }
    }

    fn widened_by(&self, member: usize) -> Option<Hypothesis> {
        let mut members =
            self.partial.as_ref().map_or(Vec::new(), |partial| partial.hypothesis.members.clone());
        members.push(member);
        if members.len() > MOST_PARTS { None } else { self.catalogue.compose(&members) }
    }

    fn try_as_part(
        &mut self,
        examiner: &mut Examiner,
        evidence: &mut Evidence,
        hypothesis: Hypothesis,
        newest: usize,
    ) -> Option<Explanation> {
        let contract = examiner.contract;
        let rest = self.catalogue.without(&hypothesis, newest)?;
        let questions = Questions::new(contract, &self.stock, evidence, &hypothesis);
        let is_confirmed = questions.confirm(examiner, evidence, &rest, Claim::Part);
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
        let holds = !is_contested
            && is_grounded(examiner, evidence, &hypothesis, part, Claim::Part)
            && stands_alone(examiner, &hypothesis, &part.smallest.seen);
        holds.then_some(Explanation { hypothesis, named, rivals: Vec::new() })
    }

    /// Each member of `whole` with its witnesses, if all have one.
    fn exhibit(
        &mut self,
        examiner: &mut Examiner,
        evidence: &mut Evidence,
        whole: &Hypothesis,
    ) -> Option<Vec<Named>> {
        let mut members = Vec::new();
        for &member in &whole.members {
            let rest = self.catalogue.without(whole, member)?;
            let difference = Difference { contract: examiner.contract, whole, member, rest };
            let serves =
                |named: &&Named| named.member == member && difference.is_confirmed_by(&named.smallest.seen);
            if let Some(earlier) = self.exhibited.iter().find(serves) {
                members.push(Named { rest: difference.rest, ..earlier.clone() });
            } else {
                let named = difference.exhibit(examiner, evidence, &self.stock)?;
                self.exhibited.push(named.clone());
                members.push(named);
            }
        }
        Some(members)
    }
}

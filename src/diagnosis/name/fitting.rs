//! Finds the candidates, and the smallest sets of them, that fit the evidence. It asks the target nothing.
//!
//! A candidate is a known variant or mistake in the catalogue, and the evidence is the answers that have been kept.

use rustc_hash::FxHashSet;

use super::catalogue::Catalogue;
use super::hypothesis::Hypothesis;
use crate::diagnosis::evidence::Evidence;
use crate::diagnosis::tactics::Tactics;
use crate::judge::{Contract, Observation};

/// A candidate is compared with this many of the smallest failures, which are the most likely to have a
/// single cause.
const SMALLEST_FAILURES: usize = 100;
/// It is also compared with about this many of the other failures, and of the passes.
const SAMPLED_FAILURES: usize = 200;
const SAMPLED_PASSES: usize = 500;
/// Another fault may mask a candidate, so it can have this many more misses than hits and still be true.
const SPARE_MISSES: usize = 2;
/// In the order of candidates, one miss undoes so many hits.
const HITS_PER_MISS: usize = 4;
/// This many of the best candidates are tried in pairs, and this many in triples.
const PAIRED: usize = 14;
const TRIPLED: usize = 10;
/// This many of the best are paired with every candidate. One fault can mask another, which then predicts
/// nothing alone.
const MASKING: usize = 2;

/// How well a candidate does on its own.
pub(super) struct CandidateScore {
    pub member: usize,
    /// Failures that it predicts.
    pub hits: usize,
    /// Passes for which it predicts a failure.
    pub misses: usize,
}

/// The candidates that predict some of the `wanted` failures and do not have too many misses, best first.
pub(super) fn promising(
    contract: &Contract,
    catalogue: &Catalogue,
    evidence: &Evidence,
    wanted: &dyn Fn(&Observation) -> bool,
) -> Vec<CandidateScore> {
    let stride = evidence.failures.len() / SAMPLED_FAILURES + 1;
    let numbered = evidence.wrong_answers().filter(|seen| wanted(seen)).enumerate();
    let sampled = numbered.filter(|(index, _)| *index < SMALLEST_FAILURES || index % stride == 0);
    let failures: Vec<&Observation> = sampled.map(|(_, seen)| seen).collect();
    let mut scores = Vec::new();
    for (member, single) in catalogue.singles.iter().enumerate() {
        let hits = failures.iter().filter(|seen| single.predicts(contract, seen)).count();
        if hits == 0 {
            continue;
        }
        let is_missed = |pass: &&Observation| {
            let predicted = single.predict(contract, &pass.program);
            predicted.is_some_and(|predicted| contract.tells_apart(&pass.program, &predicted, &pass.expected))
        };
        let passes = evidence.passes.iter().rev().step_by(evidence.passes.len() / SAMPLED_PASSES + 1);
        let most_misses = hits + SPARE_MISSES;
        let misses = passes.filter(is_missed).take(most_misses + 1).count();
        if misses <= most_misses {
            scores.push(CandidateScore { member, hits, misses });
        }
    }
    scores.sort_by_key(|score| (score.misses * HITS_PER_MISS) as isize - score.hits as isize);
    scores
}

fn pairs(members: &[usize]) -> impl Iterator<Item = Vec<usize>> {
    (0..members.len())
        .flat_map(move |first| members[first + 1..].iter().map(move |second| vec![members[first], *second]))
}

fn triples(members: &[usize]) -> impl Iterator<Item = Vec<usize>> {
    (0..members.len()).flat_map(move |first| {
        pairs(&members[first + 1..]).map(move |pair| [vec![members[first]], pair].concat())
    })
}

#[derive(Default)]
pub(super) struct FitSearch {
    /// The members of each hypothesis that has been refuted. Evidence only grows, so such a hypothesis stays refuted.
    refuted: FxHashSet<Vec<usize>>,
}

impl FitSearch {
    pub fn refute(&mut self, hypothesis: &Hypothesis) {
        self.refuted.insert(hypothesis.members.clone());
    }

    /// All sets of the least size, up to three, that predict a failure and contradict no answer.
    pub fn smallest_fits(
        &mut self,
        contract: &Contract,
        catalogue: &Catalogue,
        evidence: &Evidence,
    ) -> Vec<Hypothesis> {
        let everyone = 0..catalogue.singles.len();
        let fits = self.fitting(contract, catalogue, evidence, everyone.clone().map(|member| vec![member]));
        if !fits.is_empty() || !Tactics::of(contract.language()).tries_combinations {
            return fits;
        }
        let scores = promising(contract, catalogue, evidence, &|_| true);
        let best: Vec<usize> = scores.iter().map(|score| score.member).take(PAIRED).collect();
        let masked = best.iter().take(MASKING).flat_map(|masking| {
            everyone.clone().filter(move |other| other != masking).map(|other| vec![*masking, other])
        });
        let fits = self.fitting(contract, catalogue, evidence, pairs(&best).chain(masked));
        if !fits.is_empty() {
            return fits;
        }
        self.fitting(contract, catalogue, evidence, triples(&best[..best.len().min(TRIPLED)]))
    }

    /// The hypotheses for those of `sets` that predict a failure and contradict no answer.
    fn fitting(
        &mut self,
        contract: &Contract,
        catalogue: &Catalogue,
        evidence: &Evidence,
        sets: impl Iterator<Item = Vec<usize>>,
    ) -> Vec<Hypothesis> {
        let mut fits: Vec<Hypothesis> = Vec::new();
        for mut members in sets {
            members.sort_unstable();
            if self.refuted.contains(&members) || fits.iter().any(|known| known.members == members) {
                continue;
            }
            let hypothesis = match members[..] {
                [only] => Some(catalogue.singles[only].clone()),
                _ => catalogue.compose(&members),
            };
            let unrefuted = hypothesis.filter(|hypothesis| {
                !evidence.answers().any(|seen| hypothesis.is_contradicted_by(contract, seen))
            });
            let Some(hypothesis) = unrefuted else {
                self.refuted.insert(members);
                continue;
            };
            if evidence.wrong_answers().any(|seen| hypothesis.predicts(contract, seen)) {
                fits.push(hypothesis);
            }
        }
        fits.sort_by(|a, b| a.members.cmp(&b.members));
        fits
    }
}

//! Finds the smallest sets of candidates that fit the evidence.

use rustc_hash::FxHashSet;

use super::catalogue::{Catalogue, Fit, Hypothesis};
use crate::diagnosis::evidence::Evidence;
use crate::judge::{Contract, Observation};

/// How well a candidate does on its own.
pub(in crate::diagnosis) struct Promise {
    pub member: usize,
    /// Failures that it predicts.
    pub hits: usize,
    /// Passes for which it predicts a failure.
    pub misses: usize,
}

/// The candidates that predict some of the failures that are `wanted` and are not plainly wrong, best first.
pub(in crate::diagnosis) fn promising(
    contract: &Contract,
    catalogue: &Catalogue,
    evidence: &Evidence,
    wanted: &dyn Fn(&Observation) -> bool,
) -> Vec<Promise> {
    let stride = evidence.failures.len() / 200 + 1;
    let (mut all, failures) =
        (Vec::new(), evidence.wrong_answers().filter(|seen| wanted(seen)).collect::<Vec<_>>());
    for (member, single) in catalogue.singles.iter().enumerate() {
        // The smallest failures are the most likely to have a single cause, so none of them is passed over.
        let sample = failures.iter().enumerate().filter(|(index, _)| *index < 100 || index % stride == 0);
        let hits = sample.filter(|(_, seen)| single.fit(contract, seen) == Fit::Predicted).count();
        let passes =
            evidence.passes.iter().rev().step_by(evidence.passes.len() / 500 + 1).filter(|_| hits > 0);
        let missed = passes.filter(|seen| {
            single
                .predict(contract, &seen.program)
                .is_some_and(|own| contract.tells_apart(&seen.program, &own, &seen.expected))
        });
        let misses = missed.take(hits + 3).count();
        if hits > 0 && misses <= hits + 2 {
            all.push(Promise { member, hits, misses });
        }
    }
    all.sort_by_key(|promise| (promise.misses * 4) as isize - promise.hits as isize);
    all
}

#[derive(Default)]
pub(in crate::diagnosis) struct Search {
    /// Evidence only grows, so what it has refuted stays refuted.
    refuted: FxHashSet<Vec<usize>>,
}

impl Search {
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
        let singles = self.fitting(contract, catalogue, evidence, everyone.clone().map(|a| vec![a]));
        // The many rules of a language that prints take long to compile, so its causes are added one at a time.
        if !singles.is_empty() || contract.language().prints {
            return singles;
        }
        let best: Vec<usize> =
            promising(contract, catalogue, evidence, &|_| true).iter().map(|p| p.member).take(14).collect();
        let pairs =
            || best.iter().enumerate().flat_map(|(i, a)| best[i + 1..].iter().map(move |b| vec![*a, *b]));
        // One fault can hide another so well that the second predicts nothing on its own.
        let masked = best
            .iter()
            .take(2)
            .flat_map(|a| everyone.clone().filter(move |b| b != a).map(move |b| vec![*a, b]));
        let pairs_found = self.fitting(contract, catalogue, evidence, pairs().chain(masked));
        if !pairs_found.is_empty() {
            return pairs_found;
        }
        let few = &best[..best.len().min(10)];
        let triples =
            pairs().filter(|pair| pair.iter().all(|member| few.contains(member))).flat_map(|pair| {
                few.iter()
                    .filter(|c| !pair.contains(c))
                    .map(|c| vec![pair[0], pair[1], *c])
                    .collect::<Vec<_>>()
            });
        self.fitting(contract, catalogue, evidence, triples)
    }

    fn fitting(
        &mut self,
        contract: &Contract,
        catalogue: &Catalogue,
        evidence: &Evidence,
        sets: impl Iterator<Item = Vec<usize>>,
    ) -> Vec<Hypothesis> {
        let mut found: Vec<Hypothesis> = Vec::new();
        for mut members in sets {
            members.sort_unstable();
            if self.refuted.contains(&members) || found.iter().any(|known| known.members == members) {
                continue;
            }
            let hypothesis = if let [only] = members[..] {
                Some(catalogue.singles[only].clone())
            } else {
                catalogue.compose(&members)
            };
            match hypothesis
                .filter(|h| evidence.answers().all(|seen| h.fit(contract, seen) != Fit::Contradicted))
            {
                Some(h) if evidence.wrong_answers().any(|seen| h.fit(contract, seen) == Fit::Predicted) => {
                    found.push(h)
                }
                Some(_) => {}
                None => _ = self.refuted.insert(members),
            }
        }
        found.sort_by(|a, b| a.members.cmp(&b.members));
        found
    }
}

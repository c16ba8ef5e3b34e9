//! The failures that no name explains, each shrunk to a witness and grouped by the rule to blame.

use bigstep_generate::complexity;
use bigstep_spec::{Feature, Features};

use super::blame::{Clues, Involved, Spectrum, Suspects};
use super::misreading::Misreading;
use super::shown::Shown;
use crate::answer::Trouble;
use crate::judge::Observation;

pub(super) struct Witness {
    pub smallest: Shown,
    pub clearest: Option<Shown>,
    pub clues: Clues,
    pub misread: Option<&'static Misreading>,
}

/// Failures of one kind that all involve one suspect.
pub(super) struct Cluster {
    pub trouble: Option<Trouble>,
    /// `None` covers every failure of the kind.
    pub suspect: Option<usize>,
    /// Those of the simplest witness.
    features: Features,
    /// Indices of witnesses, simplest first.
    pub witnesses: Vec<usize>,
    /// Indices of rules, most suspect first.
    pub rules: Vec<usize>,
    pub found_after: u64,
}

impl Cluster {
    pub fn covers(&self, seen: &Observation, involved: &Involved) -> bool {
        // A fault that gives wrong values can also keep a recursion from ending.
        let loops =
            self.trouble.is_none() && seen.reply.is_hang() && seen.program.features().has(Feature::Fun);
        // A reader or a compiler can crash or hang on a construct that is never evaluated.
        let holds_it = matches!(self.trouble, Some(Trouble::Crash | Trouble::Killed | Trouble::Hang))
            && self.features.iter().next().is_some()
            && seen.program.features().allows(self.features);
        (loops || self.trouble == seen.reply.trouble())
            && (holds_it || self.suspect.is_none_or(|suspect| involved[suspect]))
    }
}

/// Takes the simplest witness, blames a rule, sets aside all that involves that rule, and starts again.
pub(super) fn group(
    suspects: &Suspects,
    witnesses: &[Witness],
    failures: &[&Observation],
    passes: &Spectrum,
) -> Vec<Cluster> {
    let mut left: Vec<usize> = (0..witnesses.len()).collect();
    let hangs = |seen: &Observation| seen.reply.is_hang();
    left.sort_by_cached_key(|index| {
        (hangs(&witnesses[*index].smallest.seen), complexity(&witnesses[*index].smallest.seen.program))
    });
    let mut failures: Vec<(&Observation, Involved)> =
        failures.iter().map(|seen| (*seen, suspects.involved(&seen.program))).collect();
    let mut clusters = Vec::new();
    while let Some(first) = left.first().map(|index| &witnesses[*index]) {
        let trouble = first.smallest.seen.reply.trouble();
        let alike = |seen: &Observation| seen.reply.trouble() == trouble;
        let peers =
            || left.iter().map(|index| &witnesses[*index]).filter(|witness| alike(&witness.smallest.seen));
        let rank = |counts: &dyn Fn(&Involved) -> bool| {
            let mut spectrum = suspects.spectrum([]);
            for (_, involved) in failures.iter().filter(|(seen, involved)| alike(seen) && counts(involved)) {
                spectrum.add(involved, 1.0);
            }
            // A witness holds nothing by chance, so it says more than a failure as it came.
            let weight = (failures.len() as f64 / 4.0).max(2.0);
            for witness in peers().filter(|witness| counts(&witness.clues.involved)) {
                spectrum.add(&witness.clues.involved, weight);
            }
            suspects.rank(&first.clues, &spectrum, passes)
        };
        let mut ranked = rank(&|_| true);
        // Two faults share nothing but a rule that most programs use, which would take the blame for both.
        if ranked.first().is_some_and(|(_, suspect)| passes.share(*suspect) > 0.5)
            && let Some(own) = suspects.likeliest(&first.clues, passes)
            && peers().any(|other| {
                let theirs = suspects.likeliest(&other.clues, passes);
                !other.clues.involved[own] && theirs.is_some_and(|theirs| !first.clues.involved[theirs])
            })
        {
            ranked = rank(&|involved| involved[own]);
        }
        // Answers that are missing or cannot be read have one cure.
        let by_rule = matches!(trouble, None | Some(Trouble::Crash | Trouble::Killed | Trouble::Hang));
        let suspect = ranked.first().map(|(_, suspect)| *suspect).filter(|_| by_rule);
        let rules = ranked.into_iter().map(|(rule, _)| rule).take(3).collect();
        let features = first.smallest.seen.program.features();
        let mut cluster =
            Cluster { trouble, suspect, features, witnesses: Vec::new(), rules, found_after: 0 };
        (cluster.witnesses, left) = left.iter().partition(|index| {
            cluster.covers(&witnesses[**index].smallest.seen, &witnesses[**index].clues.involved)
        });
        let covered: Vec<_> =
            failures.extract_if(.., |(seen, involved)| cluster.covers(seen, involved)).collect();
        let all = covered
            .iter()
            .map(|(seen, _)| *seen)
            .chain(cluster.witnesses.iter().map(|index| &witnesses[*index].smallest.seen));
        cluster.found_after = first_seen(all);
        clusters.push(cluster);
    }
    clusters
}

/// How many programs the run had judged when it met the first of these, or else when the diagnosis did.
pub(super) fn first_seen<'o>(all: impl Iterator<Item = &'o Observation>) -> u64 {
    all.map(|seen| (seen.place.is_none(), seen.after)).min().map_or(0, |(_, after)| after)
}

//! What has become of the run's failures and of those of an earlier run, and which rules its programs have used.

use std::collections::BTreeSet;

use bigstep_spec::Limits;
use serde::{Deserialize, Serialize};

use crate::diagnosis::exhibit::Example;
use crate::diagnosis::inquiry::Inquiry;
use crate::diagnosis::name::Explanation;
use crate::dialect::Writer;
use crate::judge::Observation;

/// How many of the first programs used a rule.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Coverage {
    pub rule: String,
    pub programs: u64,
}

/// A failure of an earlier run, as it fares now.
#[derive(Clone, Debug)]
pub(crate) struct Recalled {
    pub example: Example,
    pub passes: bool,
    /// The cause under which it is reported.
    pub cause: Option<String>,
}

impl Inquiry<'_> {
    pub fn recalled(&self, writer: &Writer) -> Vec<Recalled> {
        let one = |seen: &Observation| Recalled {
            example: Example::of(seen, writer),
            passes: seen.passed,
            cause: self.cause_of(seen),
        };
        self.recalled.iter().map(one).collect()
    }

    pub fn failed_places(&self) -> BTreeSet<u64> {
        self.failed_places.iter().copied().collect()
    }

    /// The failures of the run that were not the target's doing, each with whether its program has passed since.
    pub fn withdrawn(&self) -> impl Iterator<Item = &(Observation, bool)> {
        self.investigation.withdrawn.iter().filter(|(seen, _)| seen.place.is_some())
    }

    /// The failures of the run that no finding accounts for, since there was no time to confirm them or to look into them.
    pub fn unresolved(&self) -> impl Iterator<Item = &Observation> {
        let unconfirmed = self.withdrawn().filter(|(_, has_passed)| !has_passed).map(|(seen, _)| seen);
        let is_open = |seen: &&Observation| {
            let is_accounted_for = || self.investigation.accounts_for(seen) && self.has_findings();
            seen.place.is_some()
                && self.naming.leaves_open(self.options.contract, seen)
                && !is_accounted_for()
        };
        unconfirmed.chain(self.evidence.failures.iter().filter(is_open))
    }

    pub fn coverage(&self) -> Vec<Coverage> {
        let rules = &self.options.contract.rules;
        let mut all: Vec<Coverage> =
            rules.iter().map(|rule| Coverage { rule: rule.name.clone(), programs: 0 }).collect();
        for seen in
            self.evidence.passes.iter().chain(&self.evidence.failures).filter(|seen| seen.place.is_some())
        {
            let counts = rules.uses(&seen.program, &Limits::DEFAULT).unwrap_or_default();
            all.iter_mut()
                .zip(counts)
                .for_each(|(coverage, count)| coverage.programs += u64::from(count > 0));
        }
        // No program that is sent uses a rule that leaves it unspecified.
        all.into_iter()
            .enumerate()
            .filter(|(rule, _)| rules.can_be_broken(*rule))
            .map(|(_, coverage)| coverage)
            .collect()
    }

    fn cause_of(&self, seen: &Observation) -> Option<String> {
        let named =
            self.naming.explanation().and_then(|(Explanation { hypothesis, named, .. }, catalogue)| {
                let accountable =
                    named.iter().find(|named| named.accounts_for(self.options.contract, hypothesis, seen))?;
                Some(catalogue.candidates[accountable.member].name.clone())
            });
        named.or_else(|| self.investigation.cause_of(seen).map(|cause| self.cause(cause)))
    }
}

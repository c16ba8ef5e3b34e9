//! The bookkeeping at the end of a diagnosis: what has become of each failure of this run and of an earlier
//! one, and which rules the programs have used.

use std::collections::BTreeSet;

use bigstep_spec::Limits;
use serde::{Deserialize, Serialize};

use crate::diagnosis::diagnoser::Diagnoser;
use crate::diagnosis::exhibit::Example;
use crate::diagnosis::investigation::Withdrawn;
use crate::diagnosis::name::Explanation;
use crate::dialect::Writer;
use crate::judge::Observation;

/// How many programs used a rule, among those from the start of the run that were kept as evidence.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Coverage {
    pub rule: String,
    pub programs: u64,
}

/// A failure from a baseline or a resumed report, with the result of sending its program again.
#[derive(Clone, Debug)]
pub(crate) struct Recalled {
    pub example: Example,
    pub passes: bool,
    /// The cause under which it is reported.
    pub cause: Option<String>,
}

impl Diagnoser<'_> {
    /// What has become of each failure of an earlier run.
    pub fn recalled(&self, writer: &Writer) -> Vec<Recalled> {
        let to_recalled = |seen: &Observation| Recalled {
            example: Example::of(seen, writer),
            passes: seen.passed,
            cause: self.cause_of(seen),
        };
        self.recalled.iter().map(to_recalled).collect()
    }

    /// The places in the run's plan whose programs have failed.
    pub fn failed_places(&self) -> BTreeSet<u64> {
        self.failed_places.iter().copied().collect()
    }

    /// The failures of the run that could not be confirmed in a fresh process.
    pub fn withdrawn(&self) -> impl Iterator<Item = &Withdrawn> {
        let all = self.investigation.withdrawn.iter().chain(&self.sizes.withdrawn);
        all.filter(|withdrawn| withdrawn.failure.place.is_some())
    }

    /// How many enlarged programs have timed out only because the target is slow.
    pub fn too_slow(&self) -> usize {
        self.sizes.too_slow.len()
    }

    /// The failures of the run that no finding accounts for, since there was no time to confirm them or to look into them.
    pub fn unresolved(&self) -> impl Iterator<Item = &Observation> {
        let unconfirmed = self
            .withdrawn()
            .filter(|withdrawn| !withdrawn.has_passed_since)
            .map(|withdrawn| &withdrawn.failure);
        // A failure is open if it came from the run's plan, and has neither a known mistake nor a cause behind it.
        let is_open = |seen: &&Observation| {
            let is_accounted_for = || self.investigation.accounts_for(seen) && self.has_findings();
            seen.place.is_some()
                && self.naming.leaves_open(self.options.contract, seen)
                && !is_accounted_for()
        };
        unconfirmed.chain(self.evidence.failures.iter().filter(is_open))
    }

    /// The coverage of each rule that a target can break. A rule that makes a program unspecified is left out, since
    /// such a program is never sent.
    pub fn coverage(&self) -> Vec<Coverage> {
        let rules = &self.options.contract.rules;
        let mut programs_by_rule = vec![0; rules.iter().len()];
        let kept = self.evidence.passes.iter().chain(&self.evidence.failures);
        for seen in kept.filter(|seen| seen.place.is_some()) {
            let uses = rules.uses(&seen.program, &Limits::DEFAULT).unwrap_or_default();
            for (programs, uses) in programs_by_rule.iter_mut().zip(uses) {
                *programs += u64::from(uses > 0);
            }
        }
        let breakable =
            programs_by_rule.into_iter().enumerate().filter(|(rule, _)| rules.can_be_broken(*rule));
        breakable.map(|(rule, programs)| Coverage { rule: rules[rule].name.clone(), programs }).collect()
    }

    /// The name of the finding that accounts for the failure `seen`, if one does.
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

//! Says which causes make failures so costly that programs with their needs should not be sent any more.

use super::state::Investigation;
use crate::answer::Trouble;
use crate::diagnosis::evidence::Evidence;
use crate::diagnosis::group::{Cause, FailureMode, Needs, Property};
use crate::diagnosis::name::Naming;
use crate::judge::{Observation, Skip};

/// At most about this share of the generated programs is avoided for one cause of time-outs.
const MOST_AVOIDED: f64 = 0.3;

impl Investigation<'_> {
    /// The needs of each cause whose failures cost a time-out or a restart, with the reason for skipping such
    /// programs. `in_packs` says that many programs are sent as one, which makes any failure costly.
    pub fn costly_needs(&self, evidence: &Evidence, naming: &Naming, in_packs: bool) -> Vec<(Needs, Skip)> {
        let costly = |(index, cause): (usize, &Cause)| match cause.mode {
            // These cost so much that they are avoided even before the needs are certain.
            FailureMode::NoAnswer(Trouble::Hang | Trouble::Flood) => {
                Some((self.made_rare(cause, &self.failures(index, evidence, naming)), Skip::LikeTimeOut))
            }
            // A cause is certain once several programs with its needs have failed, and next to none has passed. A run
            // with a baseline is `exhaustive`, since it has to know of every program whether it fails.
            _ if !cause.is_certain || self.options.exhaustive => None,
            FailureMode::WrongAnswer if !in_packs => None,
            _ => Some((cause.needs.clone(), Skip::LikeFinding)),
        };
        self.causes.iter().enumerate().filter_map(costly).collect()
    }

    /// The needs of `cause`, narrowed until few generated programs have them. They are narrowed by the rules and
    /// constructs (the coarse properties) that all its `failures` share.
    fn made_rare(&self, cause: &Cause, failures: &[&Observation]) -> Needs {
        let is_in_all = |property: &&Property| {
            failures.iter().all(|seen| self.cache.of(self.options.contract, &seen.program).contains(property))
        };
        let mut needs = cause.needs.clone();
        for property in cause.shared.iter().filter(|property| property.is_coarse()).filter(is_in_all) {
            if self.background().usual.share(&needs.0) > MOST_AVOIDED {
                needs = needs.with(*property);
            }
        }
        needs
    }
}

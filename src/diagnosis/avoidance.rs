//! The programs that would only show again what is known, often at the cost of a time-out each.

use bigstep_spec::Expr;

use super::catalogue::Hypothesis;
use super::needs::{Needs, marks, rule_counts};
use crate::judge::{Contract, Skip};

#[derive(Clone, Default)]
pub(crate) struct Avoidance {
    /// What the target is known to do instead of the rules.
    pub(super) hypothesis: Option<Hypothesis>,
    /// For each cause of time-outs, the rules that all its programs involve.
    pub(super) hangs: Vec<Vec<usize>>,
    /// What the failures of each known cause need, and why programs with that are not sent.
    pub(super) known: Vec<(Needs, Skip)>,
}

pub(super) fn rules_involved(contract: &Contract, program: &Expr) -> Vec<usize> {
    let counts = rule_counts(contract, program);
    (0..counts.len()).filter(|rule| counts[*rule] > 0).collect()
}

impl Avoidance {
    /// A case is always worth its answer, unless that may take a time-out.
    pub fn skips(&self, contract: &Contract, program: &Expr, is_case: bool) -> Option<Skip> {
        let own = if self.known.is_empty() { Vec::new() } else { marks(contract, program) };
        if let Some((_, why)) = self
            .known
            .iter()
            .find(|(needs, why)| (!is_case || *why == Skip::LikeTimeOut) && needs.are_in(&own))
        {
            return Some(*why);
        }
        if self.hypothesis.as_ref().is_some_and(|known| known.runs_away(contract, program)) {
            return Some(Skip::RunsAway);
        }
        let own = if self.hangs.is_empty() { return None } else { rules_involved(contract, program) };
        self.hangs
            .iter()
            .any(|rules| rules.iter().all(|rule| own.contains(rule)))
            .then_some(Skip::LikeTimeOut)
    }
}

//! The programs that would only show again what is known, at the cost of a time-out or a restart each.

use bigstep_spec::Expr;

use super::group::{Needs, properties};
use super::name::Hypothesis;
use crate::judge::{Contract, Skip};

#[derive(Clone, Default)]
pub(crate) struct Avoidance {
    /// What the target is known to do instead of the rules.
    pub(super) hypothesis: Option<Hypothesis>,
    /// What the failures of each costly cause need, and why programs with that are not sent.
    pub(super) costly: Vec<(Needs, Skip)>,
}

impl Avoidance {
    /// A case is always worth its answer, unless that may take a time-out.
    pub fn skips(&self, contract: &Contract, program: &Expr, is_case: bool) -> Option<Skip> {
        let properties = std::cell::LazyCell::new(|| properties(contract, program));
        let applies = |(needs, why): &&(Needs, Skip)| {
            (!is_case || *why == Skip::LikeTimeOut) && needs.are_in(&properties)
        };
        if let Some((_, why)) = self.costly.iter().find(applies) {
            return Some(*why);
        }
        self.hypothesis
            .as_ref()
            .is_some_and(|known| known.runs_away(contract, program))
            .then_some(Skip::RunsAway)
    }
}

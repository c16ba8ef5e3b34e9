//! Chooses programs that are not worth sending. They would only show a known fault again, and each would cost
//! a time-out or a restart of the target.

use bigstep_spec::Expr;
use bigstep_spec::productions::Measure;

use super::group::{Needs, properties};
use super::name::Hypothesis;
use crate::judge::{Contract, Folded, Skip};

/// A snapshot of what the diagnosis knows, which the workers of a run consult before they send a program.
#[derive(Clone, Default)]
pub(crate) struct Avoidance {
    /// What the target is known to do instead of the rules. A program is skipped if it runs away under this
    /// hypothesis, which means that the target would most likely hang or overflow its stack.
    pub(super) hypothesis: Option<Hypothesis>,
    /// For each cause whose failures are costly: what a program needs in order to fail for it, and the reason
    /// that the report gives for skipping such a program.
    pub(super) costly: Vec<(Needs, Skip)>,
    /// The measures in which no more programs are to be enlarged, each with the reason.
    pub(super) measures: Vec<(&'static Measure, Skip)>,
}

impl Avoidance {
    /// Why the enlarged program that `folded` stands for should be skipped, if it should.
    pub fn skips_enlarged(&self, contract: &Contract, folded: &Folded) -> Option<Skip> {
        match self.measures.iter().find(|(measure, _)| *measure == folded.measure) {
            Some((_, why)) => Some(*why),
            // It goes in no pack, so it is treated as a case is.
            None => self.skips(contract, &folded.miniature(contract.language())?, true),
        }
    }

    /// Why `program` should be skipped, if it should. A case of the corpus (`is_case`) is skipped only if it
    /// may time out.
    pub fn skips(&self, contract: &Contract, program: &Expr, is_case: bool) -> Option<Skip> {
        // Working out the properties costs two runs of the rules, so it waits until some needs are tested.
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

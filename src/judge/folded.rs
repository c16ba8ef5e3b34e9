//! An enlarged program before it is unfolded: a small tree that holds an enlarger, and a count.

use bigstep_spec::productions::{Measure, Unfolded, Unfolder};
use bigstep_spec::{Expr, Language, Limits};

use super::capacity::Capacity;
use super::contract::Contract;
use crate::targets::Trial;

#[derive(Clone, Debug)]
pub(crate) struct Folded {
    pub tree: Expr,
    pub measure: &'static Measure,
    pub count: usize,
}

impl Folded {
    /// With this count, the program is as small as an ordinary one. It is then called the miniature.
    pub const MINIATURE: usize = 2;

    pub fn with_count(&self, count: usize) -> Folded {
        Folded { count, ..self.clone() }
    }

    fn unfolder(language: &Language, count: usize) -> Option<Unfolder<'_>> {
        Some(Unfolder::new(&language.grammar, language.concrete.as_ref()?, count))
    }

    fn unfolded(&self, language: &Language, count: usize) -> Option<Unfolded> {
        Folded::unfolder(language, count)?.unfold(&self.tree)
    }

    /// The miniature stands in for the program wherever only its constructs and its rules matter, since it is far
    /// cheaper to look at.
    pub fn miniature(&self, language: &Language) -> Option<Expr> {
        Some(self.unfolded(language, Folded::MINIATURE)?.program)
    }

    /// The text of the program, with most of what is repeated left out.
    pub fn abridged(&self, language: &Language) -> Option<String> {
        Folded::unfolder(language, self.count)?.abridged(&self.tree)
    }

    /// The steps that the miniature takes, if it may be sent, ends well, and runs some of what the count stands for.
    /// A program whose miniature is fine asks no more of a target than an ordinary one does, but for its one measure.
    pub fn steps_of_miniature(&self, contract: &Contract) -> Option<u64> {
        let Unfolded { program, counting_nodes } = self.unfolded(contract.language(), Folded::MINIATURE)?;
        if !contract.admit(&program).ok()?.ends_well() {
            return None;
        }
        let evaluations = contract.rules.evaluations(&program, &Limits::DEFAULT).ok()?;
        let is_counting = |node: &Expr| counting_nodes.iter().any(|counting| counting.is(node));
        if !evaluations.iter().any(|evaluation| is_counting(&evaluation.node)) {
            return None;
        }
        Some(contract.allowance.run(&contract.rules, &program).ok()?.usage.steps)
    }

    /// The program with its outcome, if it ends well and is within the `capacity` of the target.
    pub fn trial(&self, contract: &Contract, capacity: &Capacity) -> Option<Trial> {
        let language = contract.language();
        let program = self.unfolded(language, self.count)?.program;
        if capacity.most_bytes.is_some_and(|most| language.store(&program).len() > most) {
            return None;
        }
        let mut allowance = contract.enlarged_allowance();
        allowance.limits.steps = allowance.limits.steps.min(capacity.most_steps.unwrap_or(u64::MAX));
        let expected = contract.admit_within(&program, &allowance).ok()?;
        expected.ends_well().then_some(Trial { program, expected })
    }
}

//! A set of variants and mistakes that says what a target does instead of the rules.

use bigstep_spec::Rules;
use bigstep_spec::rules::Rule;

use super::hypothesis::Hypothesis;
use crate::diagnosis::exhibit::ConfirmedFailure;
use crate::judge::{Contract, Observation};

/// One member of an explanation, with the programs that show it.
#[derive(Clone)]
pub(in crate::diagnosis) struct NamedFault {
    /// Its index in the catalogue, which lists the known variants and mistakes.
    pub member: usize,
    /// The explanation without this member.
    pub rest: Hypothesis,
    pub smallest: ConfirmedFailure,
    /// A witness that is easier to read than the smallest, if one was found.
    pub clearest: Option<ConfirmedFailure>,
}

/// A hypothesis that has stood every test, with a witness for each of its members.
#[derive(Clone)]
pub(in crate::diagnosis) struct Explanation {
    pub hypothesis: Hypothesis,
    pub named: Vec<NamedFault>,
    /// Other sets that no program at this level tells apart from it.
    pub rivals: Vec<Hypothesis>,
}

impl NamedFault {
    /// Whether `seen` is a failure that `whole`, the explanation's hypothesis, predicts only because of this member.
    pub fn accounts_for(&self, contract: &Contract, whole: &Hypothesis, seen: &Observation) -> bool {
        !whole.is_contradicted_by(contract, seen) && self.rest.is_contradicted_by(contract, seen)
    }

    /// The indices of the `rules` whose text this member changes in `whole`.
    pub fn changes(&self, rules: &Rules, whole: &Hypothesis) -> Vec<usize> {
        let differs = |rule: &Rule| {
            let [with, without] = [whole, &self.rest]
                .map(|hypothesis| hypothesis.rules.find(&rule.name).ok().map(|rule| &rule.text));
            with != without
        };
        (0..rules.iter().len()).filter(|rule| differs(&rules[*rule])).collect()
    }

    /// Whether this member brings a rule of its own for `form`.
    pub fn adds_to(&self, form: &str, whole: &Hypothesis) -> bool {
        whole.rules.iter().any(|rule| rule.form() == form && self.rest.rules.find(&rule.name).is_err())
    }
}

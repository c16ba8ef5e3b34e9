//! The explanation that stands at present, and which failures it leaves open.
//!
//! An explanation is a hypothesis that has stood every test, and each of its members is a named fault. The `Namer`
//! searches for one among the candidates of the catalogue, which are the known variants and mistakes.

use std::sync::Arc;

use bigstep_spec::rules::RuleFile;
use bigstep_spec::{Expr, Outcome};

use super::catalogue::Catalogue;
use super::explanation::Explanation;
use super::hypothesis::Hypothesis;
use super::namer::Namer;
use crate::diagnosis::evidence::Evidence;
use crate::diagnosis::tactics::Tactics;
use crate::judge::{Contract, Examiner, Observation};

#[derive(Default)]
pub(in crate::diagnosis) struct Naming {
    /// Made at the first failure, since a run that passes has no use for it.
    namer: Option<Namer>,
    explanation: Option<Explanation>,
}

impl Naming {
    pub fn explanation(&self) -> Option<(&Explanation, &Catalogue)> {
        self.explanation.as_ref().zip(self.namer.as_ref().map(|namer| &namer.catalogue))
    }

    /// Whether `seen` is what the explanation, or else the rules in force, lead one to expect.
    pub fn expects(&self, contract: &Contract, seen: &Observation) -> bool {
        self.explanation
            .as_ref()
            .map_or(seen.passed, |explanation| !explanation.hypothesis.is_contradicted_by(contract, seen))
    }

    /// Whether a named fault changes the outcome of `program`. Further causes are looked for in other
    /// programs.
    fn shows_in(&self, contract: &Contract, program: &Expr, expected: &Outcome) -> bool {
        // Another kind of error counts too, since the program then runs further than the rules in force would let it.
        self.explanation.as_ref().is_some_and(|explanation| {
            explanation.hypothesis.predict(contract, program).is_none_or(|other| other != *expected)
        })
    }

    /// Whether `seen` is a failure that no named fault explains or touches, so that it has to be
    /// investigated.
    pub fn leaves_open(&self, contract: &Contract, seen: &Observation) -> bool {
        !self.expects(contract, seen) && !self.shows_in(contract, &seen.program, &seen.expected)
    }

    /// A candidate that predicts the wrong value in `seen`, though it was rejected as a part of the explanation.
    pub fn lookalike(&self, contract: &Contract, seen: &Observation) -> Option<Hypothesis> {
        if !Tactics::of(contract.language()).mentions_lookalikes || !seen.reply.is_value() {
            return None;
        }
        self.namer.as_ref()?.lookalike(contract, seen).cloned()
    }

    /// Looks for another explanation, if some answer is not expected.
    pub fn review(&mut self, examiner: &mut Examiner, evidence: &mut Evidence, mistakes: &[Arc<RuleFile>]) {
        let contract = examiner.contract;
        if examiner.must_end() || evidence.answers().all(|seen| self.expects(contract, seen)) {
            return;
        }
        let namer = self.namer.get_or_insert_with(|| Namer::new(examiner, mistakes));
        let explanation = namer.explain(examiner, evidence);
        // An interrupted search proves nothing against the explanation that there is.
        if explanation.is_some() || !examiner.must_end() {
            self.explanation = explanation;
        }
    }

    /// Takes back a name that changes a form in which there is also a fault with no name, since both may be one
    /// wider fault. `blamed` holds the rules of those faults. Gives whether it took one back.
    pub fn withdraw_if_contested(&mut self, contract: &Contract, blamed: &[usize]) -> bool {
        let rules = &contract.rules;
        let (Some(namer), Some(explanation)) = (&mut self.namer, &self.explanation) else {
            return false;
        };
        let same_form = |rule: &usize| blamed.iter().any(|other| rules.form(*other) == rules.form(*rule));
        let mut changed =
            explanation.named.iter().flat_map(|named| named.changes(rules, &explanation.hypothesis));
        if !changed.any(|rule| same_form(&rule) && !namer.contested.contains(&rule)) {
            return false;
        }
        // The namer accepts no further part that changes a contested rule.
        namer.contested.extend((0..rules.iter().len()).filter(same_form));
        namer.forget_partial_explanation();
        self.explanation = None;
        true
    }
}

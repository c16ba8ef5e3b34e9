//! The rules that may be blamed for a witness, and the test of one by its mutants.

use bigstep_spec::rules::Mark;

use super::ochiai::Suspect;
use super::typing::AtFault;
use crate::diagnosis::group::{Properties, Property};
use crate::diagnosis::name::{Fit, Hypothesis};
use crate::judge::{Contract, Observation};

/// The rules that the run of `witness` involves, and that a target can break. `properties` are those of the witness,
/// and `at_wrong_step` names the rules of the step at which the target goes wrong.
pub(in crate::diagnosis) fn suspects(
    contract: &Contract,
    witness: &Observation,
    properties: &Properties,
    at_wrong_step: &[String],
) -> Vec<Suspect> {
    let rules = &contract.rules;
    let involved = properties.iter().filter_map(|property| match property {
        Property::Rule(rule) => Some(*rule),
        _ => None,
    });
    // A mark is a label that a rule file gives to a form. Rules marked `Static` are checks before the program runs, so
    // they are at fault only where the program is to be refused.
    let at_fault = AtFault::of(contract, witness);
    let can_be_at_fault = |rule: &usize| {
        rules.can_be_broken(*rule)
            && at_fault.includes(rules[*rule].is_typing)
            && (witness.expected.is_static_error() || !rules.is_marked(*rule, Mark::Static))
    };
    // Making a function tests little unless the function captures a variable. A fault in capturing first
    // shows where the function is used, so a wrong step there counts against the rule that made it.
    let captures =
        |rule: usize| rules.is_marked(rule, Mark::Closure) && properties.contains(&Property::Captures);
    let is_at_wrong_step = |rule: usize| at_wrong_step.contains(&rules[rule].name);
    let goes_wrong_at_use =
        involved.clone().any(|rule| rules.is_marked(rule, Mark::Use) && is_at_wrong_step(rule));
    let suspect = |rule: usize| Suspect {
        rule,
        sign: if captures(rule) { Property::Captures } else { Property::Rule(rule) },
        form: rules.first_of_form(rule),
        is_helper: rules.is_helper(rule) && !rules[rule].raises(),
        is_literal: rules.is_marked(rule, Mark::Literal),
        is_at_wrong_step: is_at_wrong_step(rule) || (captures(rule) && goes_wrong_at_use),
    };
    involved.filter(can_be_at_fault).map(suspect).collect()
}

/// Whether some small change of `rule` predicts the answer to `witness`, and goes against none of the `nearby` ones.
pub(in crate::diagnosis) fn has_predicting_mutant(
    contract: &Contract,
    rule: usize,
    witness: &Observation,
    nearby: &[Observation],
) -> bool {
    witness.reply.trouble().is_none()
        && contract.rules.variations(rule).any(|rules| {
            // A mutant is not in the catalogue, so it has no members. A refusal of a free variable does not excuse it.
            let mutant = Hypothesis { members: Vec::new(), rules: rules.into(), may_refuse_open: false };
            mutant.fit(contract, witness) == Fit::Predicted
                && nearby.iter().all(|seen| mutant.fit(contract, seen) != Fit::Contradicted)
        })
}

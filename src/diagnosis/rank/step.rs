//! Finds the step of a witness's derivation at which the target goes wrong.

use bigstep_spec::Limits;
use bigstep_spec::derivation::Derivation;

use super::typing::{AtFault, broken_premise};
use crate::diagnosis::reproduce::Symptom;
use crate::diagnosis::tactics::Tactics;
use crate::judge::{Examiner, Observation};

/// At most this many premises are sent to the target as programs of their own.
const MOST_QUESTIONS: usize = 16;

#[derive(Default)]
pub(in crate::diagnosis) struct WrongStep {
    /// Its index among the steps of the derivation. It is 0, the root, if nothing better is known.
    pub index: usize,
    /// The names of its rules, and of those that raise an error which the target has missed.
    pub rules: Vec<String>,
}

/// The deepest step that the target gets wrong when asked alone, in a language whose parts can be sent alone.
/// Otherwise it is the step that raises an error which the target has missed.
pub(in crate::diagnosis) fn wrong_step(examiner: &mut Examiner, witness: &Observation) -> WrongStep {
    let contract = examiner.contract;
    if let Some(premise) = broken_premise(contract, witness) {
        let rule = &contract.rules[contract.rules.of_typing_rule(premise.rule)];
        return WrongStep { index: premise.step, rules: vec![rule.name.clone()] };
    }
    let derivation = match AtFault::of(contract, witness) {
        AtFault::Evaluation => contract.rules.derive(&witness.program, &Limits::DEFAULT),
        _ => contract.rules.derive_type(&witness.program, &Limits::DEFAULT),
    };
    let Ok(derivation) = derivation else { return WrongStep::default() };
    let misses_error = Symptom::of(contract, witness) == Symptom::NoError
        || (witness.expected.is_error() && witness.reply.is_value());
    let raising = derivation.steps.iter().rposition(|step| misses_error && step.result.is_err());
    let wrong_alone = Tactics::of(contract.language())
        .can_ask_parts
        .then(|| deepest_wrong_premise(examiner, &derivation, witness));
    let steps = wrong_alone.iter().chain(&raising);
    WrongStep {
        index: wrong_alone.or(raising).unwrap_or(0),
        rules: steps.flat_map(|step| derivation.steps[*step].rules.clone()).collect(),
    }
}

/// Walks down from the root for as long as a premise goes wrong on its own.
fn deepest_wrong_premise(examiner: &mut Examiner, derivation: &Derivation, witness: &Observation) -> usize {
    let mut step = 0;
    let mut questions_left = if witness.reply.trouble().is_some() { 0 } else { MOST_QUESTIONS };
    // These are the premises that a drawing with no marked step shows, in which a helper gives way to its own premises.
    let mut pending = derivation.shown_premises(step, None);
    while questions_left > 0
        && let Some(premise) = pending.pop()
    {
        // `alone` is the premise as a program of its own, with a `let` for each free variable, if that can be written.
        let Some(alone) = &derivation.steps[premise].alone else {
            pending.extend(derivation.shown_premises(premise, None));
            continue;
        };
        questions_left -= 1;
        let trials = examiner.contract.trial(alone).into_iter().collect();
        if examiner.ask(trials, witness.style).iter().any(|seen| !seen.passed) {
            step = premise;
            pending = derivation.shown_premises(step, None);
        }
    }
    step
}

//! Finds the step of a witness's derivation at which the target goes wrong.

use bigstep_spec::Limits;
use bigstep_spec::derivation::Derivation;

use crate::diagnosis::reproduce::Symptom;
use crate::judge::{Examiner, Observation};

/// So many premises are put to the target alone.
const MOST_QUESTIONS: usize = 16;

/// The index of the step, and the names of its rules.
pub(in crate::diagnosis) fn wrong_step(
    examiner: &mut Examiner,
    witness: &Observation,
) -> Option<(usize, Vec<String>)> {
    let contract = examiner.contract;
    let mut derivation = contract.rules.derive(&witness.program, &Limits::DEFAULT).ok()?;
    let step = if !contract.language().prints {
        deepest_wrong_premise(examiner, &derivation, witness)
    } else if Symptom::of(contract, witness) == Symptom::NoError {
        // No part of a program of statements can be asked alone, but an error that is missed has its step.
        derivation.steps.iter().rposition(|step| step.result.is_err())?
    } else {
        return None;
    };
    Some((step, derivation.steps.swap_remove(step).rules))
}

/// Walks down from the root for as long as a premise goes wrong on its own.
fn deepest_wrong_premise(examiner: &mut Examiner, derivation: &Derivation, witness: &Observation) -> usize {
    let mut step = 0;
    let mut questions_left = if witness.reply.trouble().is_some() { 0 } else { MOST_QUESTIONS };
    let mut pending = derivation.shown_premises(step, None);
    while questions_left > 0
        && let Some(premise) = pending.pop()
    {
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

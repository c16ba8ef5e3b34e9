//! A hypothesis about a target: the rules in force with some variants and mistakes added, and what those
//! predict.

use std::sync::Arc;

use bigstep_spec::{Expr, Halt, Limits, Outcome, Rules};

use crate::judge::{Allowance, Contract, Observation};

/// A mistake may make a program run longer or reach wider integers. So under a hypothesis, the allowance's limits on
/// steps, depth and the bits of an integer are multiplied by these.
const MORE_STEPS: u64 = 2;
const MORE_DEPTH: u64 = 3;
const MORE_BITS: u64 = 4;

#[derive(Clone)]
pub(crate) struct Hypothesis {
    /// Indices in the catalogue, which lists the known variants and mistakes as candidates.
    pub members: Vec<usize>,
    pub rules: Arc<Rules>,
    /// Whether the target may refuse an open program, which is one with a free variable, before running it.
    /// If the target is known to run such programs, an error from it contradicts a hypothesis that finds a value for
    /// the variable.
    pub may_refuse_open: bool,
}

/// How an answer compares with what a hypothesis predicts.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Fit {
    Predicted,
    /// The program does not end under these rules, or they claim nothing for it.
    Open,
    Contradicted,
}

impl Hypothesis {
    /// The outcome of `program` under this hypothesis, with the limits of `allowance` widened.
    fn run(&self, contract: &Contract, allowance: &Allowance, program: &Expr) -> Result<Outcome, Halt> {
        let limits = Limits {
            steps: allowance.limits.steps * MORE_STEPS,
            depth: allowance.limits.depth * MORE_DEPTH,
            integer_bits: allowance.limits.integer_bits * MORE_BITS,
            ..allowance.limits
        };
        let run = self.rules.run(program, &limits)?;
        if let Some(accepted) = run.outcome.as_huge_type() {
            return Ok(accepted);
        }
        // A fault can lead the target into arithmetic that the rules in force never reach.
        let bounds = contract.bounds();
        let too_wide = matches!(bounds.signed_bits(), Ok(Some(bits)) if run.usage.integer_bits > bits.into());
        let is_inexact = run.usage.inexact_division && bounds.exact_division == Some(true);
        if too_wide || is_inexact || run.outcome.is_unspecified() {
            return Err(Halt::Unclaimed("the run is beyond the target's limits".into()));
        }
        Ok(run.outcome)
    }

    /// The outcome of `program` under this hypothesis. `None` if it does not end, or the rules claim nothing
    /// for it.
    pub fn predict(&self, contract: &Contract, program: &Expr) -> Option<Outcome> {
        self.run(contract, &contract.allowance, program).ok()
    }

    /// Whether a target with these rules would most likely hang or overflow its stack.
    pub fn runs_away(&self, contract: &Contract, program: &Expr) -> bool {
        matches!(self.run(contract, &contract.allowance, program), Err(Halt::Limit(..)))
    }

    pub fn fit(&self, contract: &Contract, seen: &Observation) -> Fit {
        let mut predicted = self.predict(contract, &seen.program);
        if predicted.is_none() && !seen.passed {
            // A case of the user's may need a larger allowance than the rest.
            predicted = self.run(contract, &contract.allowance_for(&seen.program), &seen.program).ok();
        }
        let Some(predicted) = predicted else {
            // Rules under which a program never ends excuse a crash or a time-out. Rules that leave it
            // unspecified do not.
            let is_unexcused =
                seen.reply.trouble().is_some() && self.leaves_unspecified(contract, &seen.program);
            return if is_unexcused { Fit::Contradicted } else { Fit::Open };
        };
        // The program has not been run under these rules, so it may well end in an error.
        if predicted.is_huge_type() && seen.reply.is_error() {
            return Fit::Open;
        }
        // Where the hypothesis agrees with the rules in force, a refusal says nothing against the hypothesis.
        let may_refuse_open = self.may_refuse_open || predicted == seen.expected;
        if contract.accepts_under(&self.rules, may_refuse_open, &seen.program, &predicted, &seen.reply) {
            Fit::Predicted
        } else {
            Fit::Contradicted
        }
    }

    pub fn predicts(&self, contract: &Contract, seen: &Observation) -> bool {
        self.fit(contract, seen) == Fit::Predicted
    }

    pub fn is_contradicted_by(&self, contract: &Contract, seen: &Observation) -> bool {
        self.fit(contract, seen) == Fit::Contradicted
    }

    fn leaves_unspecified(&self, contract: &Contract, program: &Expr) -> bool {
        self.rules.run(program, &contract.allowance.limits).is_ok_and(|run| run.outcome.is_unspecified())
    }
}

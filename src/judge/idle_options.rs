//! Finds the flags that cannot do anything in a language, or at a level, such as `--exact-division` where there is
//! no division. Such a flag is no error, but the report names it.

use bigstep_generate::{ERROR_PERCENT, Profile};
use bigstep_spec::{Expr, Run};
use serde::{Deserialize, Serialize};

use super::contract::Contract;
use super::enlargement::measures;
use super::sizing::Sizing;
use crate::corpus;

/// So many generated programs are searched for one that an option would leave out.
const SAMPLED: u64 = 300;

/// An option that was given, and has changed nothing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct IdleOption {
    pub option: String,
    pub why: String,
}

impl IdleOption {
    pub fn new(option: &str, why: &str) -> IdleOption {
        IdleOption { option: option.into(), why: why.into() }
    }
}

/// The options of `contract` that leave every program and every verdict as it is.
pub(crate) fn idle_options(contract: &Contract) -> Vec<IdleOption> {
    let language = contract.language();
    let bounds = contract.bounds();
    let is_on = |flag: Option<bool>| flag == Some(true);
    let depends_on_order = |program: &Expr, _: &Run| {
        contract.rules.depends_on_order(program, &contract.allowance.limits) == Ok(true)
    };
    let has_error = |_: &Expr, run: &Run| run.outcome.is_error() || run.usage.caught_error;
    let mut idle = Vec::new();
    if is_on(bounds.exact_division) && !has_program(contract, |_, run| run.usage.inexact_division) {
        idle.push(IdleOption::new("--exact-division", "no division at this level leaves a remainder"));
    }
    if is_on(bounds.any_order) && !has_program(contract, depends_on_order) {
        idle.push(IdleOption::new(
            "--any-order",
            "no program at this level depends on the order of evaluation",
        ));
    }
    if is_on(bounds.no_errors) && !has_program(contract, has_error) {
        idle.push(IdleOption::new("--no-errors", "no program at this level has an error"));
    }
    if is_on(bounds.well_typed) && !language.has_types() {
        idle.push(IdleOption::new("--well-typed", "the language has no types"));
    }
    if contract.settings.stress && !Sizing::of(language).has_stress_programs && measures(contract).is_empty()
    {
        idle.push(IdleOption::new(
            "--stress",
            "there are no larger programs to add at this level of the language, so it only raises the limits",
        ));
    }
    if contract.settings.strict_errors && is_on(bounds.no_errors) {
        idle.push(IdleOption::new("--strict-errors", "no program with an error is sent"));
    } else if contract.settings.strict_errors
        && !contract.can_compare_kinds()
        && !contract.learned.compares_statuses
    {
        let why = match language.implementations.statuses {
            Some(_) => "this way of running the target gives no exit statuses",
            None => "the language has no exit statuses for kinds of error",
        };
        idle.push(IdleOption::new("--strict-errors", why));
    }
    idle
}

/// Whether some case or generated program with the contract's features passes `test`. The programs are
/// made as if none of the options had been given.
fn has_program(contract: &Contract, test: impl Fn(&Expr, &Run) -> bool) -> bool {
    let unlimited = Profile {
        error_percent: ERROR_PERCENT,
        untyped: true,
        exact_division: false,
        any_order: false,
        ..contract.profile.clone()
    };
    let cases = corpus::built_in(contract.language()).into_iter().map(|case| case.program);
    // The seed is always 0, so that the answer does not depend on the run.
    let programs = cases.chain((0..SAMPLED).map(|number| unlimited.numbered(0, number)));
    programs.filter(|program| contract.features.allows(program.features())).any(|program| {
        contract
            .allowance
            .run(&contract.rules, &program)
            .is_ok_and(|run| !run.outcome.is_unspecified() && test(&program, &run))
    })
}

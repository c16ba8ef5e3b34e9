//! Hints: sentences in a finding on what else may be wrong, if no rule is.

use bigstep_spec::{Expr, Feature, Language};

use super::reproduce::long_names;
use crate::answer::Reply;
use crate::bounds::Bounds;
use crate::judge::{Contract, Observation};
use crate::wording::plural;

/// Suggests flags that state a limit of the target, such as `--integers 32`. A flag is suggested only if it
/// is not set yet, and if it would have kept every one of `failures` from being sent.
pub(super) fn limits(contract: &Contract, failures: &[&Observation]) -> Vec<String> {
    let removes = |more: Bounds| {
        let narrower = contract.with_bounds(more);
        narrower.is_ok_and(|narrower| {
            failures
                .iter()
                .all(|seen| narrower.admit_within(&seen.program, &narrower.given_allowance()).is_err())
        })
    };
    let set = contract.bounds();
    let mut hints = Vec::new();
    if set.any_order != Some(true) && removes(Bounds { any_order: Some(true), ..Bounds::default() }) {
        hints.push("If the language leaves the order of evaluation open, pass --any-order.".into());
    }
    // A width of 0 stands for no bound. Of the widths tried, 53 is for doubles, and the widest that serves is advised.
    let has_width = set.integers.is_some_and(|bits| bits > 0);
    if !has_width
        && let Some(bits) = [64, 53, 32]
            .into_iter()
            .find(|bits| removes(Bounds { integers: Some(*bits), ..Bounds::default() }))
    {
        hints.push(format!("If the language's integers have {bits} bits, pass --integers {bits}."));
    }
    // A `Foreign` reply is a value that the language does not have, such as `3.5`.
    if set.exact_division != Some(true)
        && failures.iter().any(|seen| matches!(seen.reply, Reply::Foreign(_)))
        && removes(Bounds { exact_division: Some(true), ..Bounds::default() })
    {
        hints.push("If division is meant to give fractions, pass --exact-division.".into());
    }
    hints
}

/// Points out the features that `witness` relies on, and that the witnesses of `others` findings rely on too.
/// One fault in such a feature, as in closures, shows under many rules, since no single construct stands for
/// it.
pub(super) fn shared(contract: &Contract, witness: &Observation, others: &[&Observation]) -> Vec<String> {
    let relied_on = |seen: &Observation| -> Vec<Feature> {
        contract.relies_on(&seen.program, &seen.expected, contract.working).collect()
    };
    let theirs: Vec<Feature> = others.iter().flat_map(|seen| relied_on(seen)).collect();
    let hint = |feature: Feature| {
        let count = theirs.iter().filter(|other| **other == feature).count() as u64;
        let name = feature.name();
        let others = plural(count, "other finding");
        (count > 0).then(|| {
            format!("It shares the feature `{name}` with {others}, so one fault there may cause them all.")
        })
    };
    relied_on(witness).into_iter().filter_map(hint).collect()
}

/// Points out a long name in `witness`. The shrinker makes names short wherever it can, so one that is left
/// may matter.
pub(super) fn names(language: &Language, witness: &Expr) -> Option<String> {
    let name = long_names(language, witness).next()?;
    Some(format!("The spelling of `{name}` may matter: see how names are read and compared."))
}

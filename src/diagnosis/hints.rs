//! What a finding suggests besides a broken rule. A limit is suggested only if it is not set and if, once set, it
//! would keep every failure of the finding from being sent.

use bigstep_spec::{Expr, Feature, Language};

use super::reproduce::long_names;
use crate::answer::Reply;
use crate::bounds::Bounds;
use crate::judge::{Contract, Observation};
use crate::wording::plural;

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
    let widths = if set.integers.is_some_and(|bits| bits > 0) { &[][..] } else { &[64, 53, 32] };
    if let Some(bits) =
        widths.iter().find(|bits| removes(Bounds { integers: Some(**bits), ..Bounds::default() }))
    {
        hints.push(format!("If the language's integers have {bits} bits, pass --integers {bits}."));
    }
    if set.exact_division != Some(true)
        && failures.iter().any(|seen| matches!(seen.reply, Reply::Foreign(_)))
        && removes(Bounds { exact_division: Some(true), ..Bounds::default() })
    {
        hints.push("If division is meant to give fractions, pass --exact-division.".into());
    }
    hints
}

/// The features that `witness` relies on as some of the `others` do. One fault in such a feature, as in closures, shows
/// under many rules, since no construct stands for it.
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

/// The shrinker makes names plain wherever it can.
pub(super) fn names(language: &Language, witness: &Expr) -> Option<String> {
    let name = long_names(language, witness).next()?;
    Some(format!("The spelling of `{name}` may matter: see how names are read and compared."))
}

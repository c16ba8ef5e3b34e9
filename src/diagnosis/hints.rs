//! What a finding suggests besides a broken rule. A limit is suggested only if it is not set and if, once set, it
//! would keep every failure of the finding from being sent.

use bigstep_spec::{Expr, Language};

use super::misreading::long_names;
use crate::answer::Reply;
use crate::bounds::Bounds;
use crate::judge::{Contract, Observation};

pub(super) fn limits(contract: &Contract, failures: &[&Observation]) -> Vec<String> {
    let removes = |more: Bounds| {
        let narrower = contract.with_bounds(more);
        narrower.is_ok_and(|own| {
            failures.iter().all(|seen| own.admit_within(&seen.program, &own.given_room()).is_err())
        })
    };
    let (set, mut hints) = (contract.bounds(), Vec::new());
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

/// The shrinker makes names plain wherever it can.
pub(super) fn names(language: &Language, witness: &Expr) -> Option<String> {
    let name = long_names(language, witness).next()?;
    Some(format!("The spelling of `{name}` may matter: see how names are read and compared."))
}

//! What a witness suggests besides a broken rule: a fault in the parser, or a limit that was not declared.

use bigstep_spec::{Expr, Form, Limits, signed_width};

use crate::contract::Contract;

pub(super) const MISREAD: &str =
    "With every part in brackets, the same program gives the right answer, so look at the parser.";

pub(super) fn order(contract: &Contract, witness: &Expr) -> Option<String> {
    (contract.rules.has_race(witness, &Limits::DEFAULT).ok()?)
        .then(|| "If the language leaves the order of evaluation open, pass --any-order.".into())
}

pub(super) fn width(contract: &Contract, witness: &Expr) -> Option<String> {
    let computed = contract.rules.run(witness, &Limits::DEFAULT).ok()?.usage.integer_bits;
    let literal = |e: &Expr| if let Form::Num(n) = e.form() { signed_width(n) } else { 0 };
    let widest = witness.nodes().map(literal).fold(computed, u64::max);
    let bits = [(64, 64), (54, 53), (32, 32)].into_iter().find(|(signed, _)| widest > *signed)?.1;
    Some(format!("If the language's integers have {bits} bits, pass --integers {bits}."))
}

/// The shrinker makes names plain wherever it can.
pub(super) fn names(witness: &Expr) -> Option<String> {
    let mut all = witness.nodes().flat_map(|e| e.binders().into_iter().chain(e.mention()));
    let name = all.find(|name| name.as_str().len() > 1)?;
    Some(format!("The spelling of `{name}` may matter: see how names are read and compared."))
}

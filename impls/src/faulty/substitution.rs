//! Planted faults in substitution. Each runs the interpreter of `crate::substitution` with a wrong way to substitute.

use bigstep_spec::{Expr, Form, Name, Outcome};

use crate::runtime::Fuel;
use crate::substitution::{run_with, substitute_renaming};

/// The work after which a run gives up, and gives `None`. A fault can make a program run for ever.
const FUEL: Fuel = Fuel(10_000_000);

/// Substitution that renames nothing, and replaces the names one after the other, as a naive interpreter
/// does. Where a node binds the name that is being replaced, the scope of that binder is left alone only if
/// `respects` holds of the node.
pub(super) fn paste(e: &Expr, values: &[(Name, Expr)], respects: fn(&Expr) -> bool) -> Expr {
    paste_from(e, values, respects, Expr::scope_start)
}

/// `scope_start` gives the first child that a node's binders hide names from.
fn paste_from(
    e: &Expr,
    values: &[(Name, Expr)],
    respects: fn(&Expr) -> bool,
    scope_start: fn(&Expr) -> usize,
) -> Expr {
    values.iter().fold(e.clone(), |e, value| match e.form() {
        Form::Var(name) if *name == value.0 => value.1.clone(),
        // A huge tree is left as it is, so that it cannot go on growing.
        _ if e.size() > 100_000 => e.clone(),
        _ => e.map(|index, child| {
            match index >= scope_start(&e) && respects(&e) && e.binders().contains(&value.0) {
                true => child.clone(),
                false => paste_from(child, std::slice::from_ref(value), respects, scope_start),
            }
        }),
    })
}

/// Every binder hides its name, but none is renamed, so a binder can capture a free variable of a value.
pub(super) fn captures(program: &Expr) -> Option<Outcome> {
    run_with(program, &|e, values| paste(e, values, |_| true), FUEL)
}

/// No binder hides its name.
pub(super) fn ignores_shadowing(program: &Expr) -> Option<Outcome> {
    run_with(program, &|e, values| paste(e, values, |_| false), FUEL)
}

pub(super) fn ignores_let(program: &Expr) -> Option<Outcome> {
    run_with(program, &|e, values| paste(e, values, |node| !matches!(node.form(), Form::Let(..))), FUEL)
}

/// Every scope starts at child 0, so a `let` hides its names from its own initialisers too.
pub(super) fn skips_shadowing_let(program: &Expr) -> Option<Outcome> {
    run_with(program, &|e, values| paste_from(e, values, |_| true, |_| 0), FUEL)
}

/// A binder that would capture is renamed to a name that may be in use: `fresh` ignores the expression and
/// the names that it is given to avoid.
pub(super) fn renames_carelessly(program: &Expr) -> Option<Outcome> {
    let fresh = |name: Name, _: &Expr, _: &_| Name::new(if name.as_str() == "y" { "z" } else { "y" });
    run_with(program, &|e, values| substitute_renaming(e, values, &fresh), FUEL)
}

//! A planted fault, and the ways of planting one.

use bigstep_spec::{Expr, Outcome};

use super::slip::Slip;

pub struct Fault {
    /// A fault that is in the catalogue has the name of its variant or mistake.
    pub name: &'static str,
    /// The smallest program known to show it. Empty if that is too large to write here and needs `--stress`.
    pub witness: &'static str,
    /// The rules that it breaks. Empty for one in the catalogue, whose file says which.
    pub breaks: &'static [&'static str],
    pub(super) plant: Plant,
}

#[derive(Clone, Copy)]
pub(super) enum Plant {
    /// A branch of the faulty tree walker.
    Walker(Slip),
    /// A wrong rewriting of the program before it runs.
    Pass(fn(&Expr) -> Expr),
    /// A wrong rewriting of each node, children first.
    Peephole(fn(&Expr) -> Option<Expr>),
    /// A whole interpreter.
    Whole(fn(&Expr) -> Option<Outcome>),
    /// A whole interpreter that has no assignment.
    Substituting(fn(&Expr) -> Option<Outcome>),
}

//! A planted fault, and the ways of planting one. Such a fault is put into an interpreter of the core on
//! purpose, to measure whether bigstep finds it. The catalogue is the set of the language's variants and
//! mistakes.

use bigstep_spec::{Expr, Outcome};

use super::slip::Slip;

pub struct Fault {
    /// A fault that is in the catalogue has the name of its variant or mistake.
    pub name: &'static str,
    /// The smallest program known to show it. Empty if that is too large to write here and needs `--stress`.
    pub witness: &'static str,
    /// The names of the rules that it breaks. Empty for a fault in the catalogue, whose rule file says which.
    pub breaks: &'static [&'static str],
    pub(super) plant: Plant,
}

#[derive(Clone, Copy)]
pub(super) enum Plant {
    /// A switch that makes the interpreter in `walker.rs` take a wrong branch.
    Walker(Slip),
    /// A wrong rewriting of the program before it runs.
    Pass(fn(&Expr) -> Expr),
    /// A wrong rewriting of each node, children first. `None` leaves the node as it is.
    Peephole(fn(&Expr) -> Option<Expr>),
    /// A whole interpreter. It gives `None` if it runs out of fuel.
    Whole(fn(&Expr) -> Option<Outcome>),
    /// A whole interpreter that works by substitution, and so has no assignment.
    Substituting(fn(&Expr) -> Option<Outcome>),
}

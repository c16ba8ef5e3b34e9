//! Names what a target does instead of the rules, by the variants and mistakes that predict its answers.
//!
//! A hypothesis is a set of candidates from the `catalogue`, which are called its members. `fitting` picks
//! the hypotheses that fit the evidence. The `namer` tries to refute each with `questions` and
//! `cross_checks`, and finds a `witness` for each member of one that stands. `current` holds the explanation
//! that stands at present.

mod catalogue;
mod cross_checks;
mod current;
mod explanation;
mod fitting;
mod hypothesis;
mod mistakes;
mod namer;
mod questions;
#[cfg(test)]
mod tests;
mod witness;

pub(crate) use catalogue::Catalogue;
pub(super) use current::Naming;
pub(super) use explanation::{Explanation, NamedFault};
pub(super) use hypothesis::{Fit, Hypothesis};
pub(crate) use mistakes::{check_mistakes, load_mistakes};

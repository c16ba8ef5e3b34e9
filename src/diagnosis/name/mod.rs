//! Names what a target does instead of the rules, by the variants and mistakes that predict its answers.
//!
//! `search` picks sets from the `catalogue` that fit the evidence. The `namer` tries to refute each with `questions` and
//! `cross_checks`, and gives a `witness` to each name that stands.

mod catalogue;
mod cross_checks;
mod explanation;
mod hypothesis;
mod mistakes;
mod namer;
mod naming;
mod questions;
mod search;
#[cfg(test)]
mod tests;
mod witness;

pub(crate) use catalogue::Catalogue;
pub(super) use explanation::{Explanation, Named};
pub(super) use hypothesis::{Fit, Hypothesis};
pub(crate) use mistakes::{check_mistakes, load_mistakes};
pub(super) use naming::Naming;

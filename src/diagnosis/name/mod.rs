//! Names what a target does instead of the rules, by the variants and mistakes that predict its answers.

pub(crate) mod catalogue;
mod explain;
mod explanation;
mod grounds;
mod naming;
mod search;

pub(super) use explanation::{Explanation, Named};
pub(super) use naming::Naming;

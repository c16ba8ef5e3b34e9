//! Rule files: reading them, laying one over another and printing them.

mod layers;
pub(crate) mod notation;
mod parse;
mod print;
mod pruning;
mod renaming;
#[cfg(test)]
mod tests;
mod tokens;

pub(crate) use layers::{Layers, Position};
pub use notation::{Mark, Purpose, Rule, RuleFile};
pub(crate) use pruning::UNIFY;
pub(crate) use renaming::with_new_names;

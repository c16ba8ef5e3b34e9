//! Rule files: reading them, laying one over another and printing them.

mod layers;
pub(crate) mod notation;
mod parse;
mod print;
mod pruning;
#[cfg(test)]
mod tests;
mod tokens;

pub(crate) use layers::{Layers, Position};
pub use notation::{Mark, Purpose, Rule, RuleFile};

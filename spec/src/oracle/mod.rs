//! The oracle: a set of rules, and what it says of a program.

mod evaluations;
mod mutation;
mod order;
mod record;
mod rules;
mod runs;
#[cfg(test)]
mod tests;
mod type_check;
mod watchers;

pub use evaluations::{Evaluation, ResultKind};
pub use mutation::Mutant;
pub use rules::Rules;
pub use runs::Run;
pub use type_check::TypeCheck;

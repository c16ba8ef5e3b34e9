//! Types. `rules` reads a language's typing rules once, and both inference (`infer`, with `unify`) and the
//! generator work from the result.

mod infer;
mod rules;
#[cfg(test)]
mod tests;
mod unify;

pub use infer::TypeError;
pub use rules::{Pattern, Typing, TypingRule};

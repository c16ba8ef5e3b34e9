//! New programs from old ones. These edits know only the signatures of a language, so many results have an error or no
//! meaning, and the caller lets the rules judge them.

mod pairs;
mod places;
mod stock;
#[cfg(test)]
mod tests;
mod varier;

pub use pairs::Pair;
pub use stock::Stock;
pub use varier::Varier;

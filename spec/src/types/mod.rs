//! Types. `rules` reads typing rules, and `solver` runs them. The generator's productions come from running the same
//! rules on a construct with holes, which `shapes` does. All of them share one `Unifier`.

mod choice;
mod derivation;
mod functions;
mod inference;
mod pattern;
mod premises;
mod reading;
mod rules;
mod shapes;
mod solver;
#[cfg(test)]
mod tests;
mod typing;
mod unifier;

pub use derivation::{BrokenPremise, ill_typed};
pub use inference::{Inferred, TypeError, TypingKind};
pub use pattern::{Pattern, ShowsTypes, WORDS};
pub use rules::TypingRule;
pub(crate) use shapes::Shape;
pub use typing::Typing;
pub use unifier::{Type, Unifier};

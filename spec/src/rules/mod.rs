//! Rule files: reading them, finding them, laying one over another and printing them.

mod layers;
mod library;
pub(crate) mod notation;
mod parse;
mod print;
mod tokens;

pub(crate) use layers::{Layers, Position};
pub use library::{base, designs, mistakes};
pub use notation::{Mark, Purpose, Rule, RuleFile};

//! Productions: pieces of program in a language's own syntax, with typed holes, from which its programs are generated.

mod production;
mod reading;
mod table;

pub use production::{Filling, Hole, Home, Production, ProductionVariable, is_phrase};
pub(crate) use reading::{draw, productions};
pub use table::Productions;

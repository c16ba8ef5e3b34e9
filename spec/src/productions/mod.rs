//! Productions: pieces of program in a language's own syntax, with typed holes, from which its programs are generated.
//! An enlarger is a production that can be made large in one measure, such as the number of local variables.

mod deriving;
mod measure;
mod production;
mod quotation;
mod reading;
mod table;
mod unfolding;

pub(crate) use deriving::Deriver;
pub use measure::Measure;
pub use production::{Filling, Hole, Home, Production, ProductionVariable, is_phrase};
pub(crate) use quotation::Quotation;
pub(crate) use reading::{ProductionReader, draw};
pub use table::Productions;
pub use unfolding::{Unfolded, Unfolder, has_repetition};

//! A language's own syntax. One set of templates both writes programs and reads them.

mod phrases;
mod precedence;
mod reading;
mod syntax;
mod template;
#[cfg(test)]
mod tests;
mod tokens;
mod writing;

pub use precedence::{Phrase, Precedence, PrecedenceTable};
pub use syntax::Concrete;
pub use template::{Holes, Row, Template, Templates};
pub use tokens::Lexicon;

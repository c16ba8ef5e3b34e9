//! Random programs from the productions of a language.
//!
//! Asked for a type and a size, the writer picks a production that gives the type and fills its holes. Types are matched
//! by unification, so a function's result may stay open until its body has been written. If a hole cannot be filled,
//! all that the production did is undone, and another is tried.

mod expansion;
mod scope;
mod search;
mod slips;
mod start;
#[cfg(test)]
mod tests;
mod unifier;
mod writer;

pub(crate) use start::program;

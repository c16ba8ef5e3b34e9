//! Random programs from the productions of a language, which are the `make` and `use` lines of its construct
//! files. A `make` line says how to write something of a type, and a `use` line says what can be done with an
//! expression of a type.
//!
//! Asked for a type and a size, `search` picks a production that gives the type, and `expansion` writes it out
//! and fills its holes. Types are matched by unification, so a function's result may stay open until its body
//! has been written. If a hole cannot be filled, all that the production did is undone, and another is tried.

mod aims;
mod expansion;
mod extras;
mod generator;
mod likeness;
mod scope;
mod search;
mod slips;
mod start;
#[cfg(test)]
mod tests;

pub(crate) use start::{enlarged, program};

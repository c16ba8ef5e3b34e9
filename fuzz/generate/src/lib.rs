//! Sources of programs: random generation, enumeration and shrinking.
//!
//! This crate serves `bigstep` and promises no stable interface of its own.

mod enumerate;
mod program;
mod random;
mod shrink;

pub use enumerate::Enumeration;
pub use program::Program;
pub use random::{ERROR_PERCENT, Profile};
pub use shrink::{Judge, Shrinker, complexity, mutants, shrink_by};

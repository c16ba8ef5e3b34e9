//! Sources of programs: random generation, variation, enumeration and shrinking.
//!
//! This crate serves `bigstep` and promises no stable interface of its own.

mod choices;
mod enumerate;
mod names;
mod productions;
mod profile;
mod program;
mod random;
mod seeds;
mod shrink;
mod specimens;
mod tree;
mod vary;

pub use enumerate::Enumeration;
pub use profile::{ERROR_PERCENT, Profile};
pub use program::Program;
pub use shrink::{Judge, Pass, Shrinker, complexity, neighbours, reductions, shrink_by};
pub use specimens::small_programs;
pub use vary::{Pair, Stock, Varier};

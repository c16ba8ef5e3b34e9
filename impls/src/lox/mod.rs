//! A Lox that takes source text, and nothing at all from the specification: a scanner, a parser, a resolver and a tree walker.

mod faults;
mod parser;
mod pipeline;
mod resolver;
mod rewriting;
mod scanner;
mod tree;
mod uncatalogued;
mod value;
mod walker;

pub use faults::{FAULTS, Fault};
pub use pipeline::{Faults, run};
pub use uncatalogued::UNCATALOGUED;
pub use value::Stop;

/// What `--impl` calls it, and the extension of the files that it runs.
pub const NAME: &str = "lox";

//! A hand-written interpreter for Lox: a scanner, a parser, a resolver and a tree walker. It takes source text,
//! and uses neither the tree nor the rules of the specification.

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

/// The name of this interpreter for `--impl`, and the extension of the files that it runs.
pub const NAME: &str = "lox";

//! Two hand-written interpreters for Lox: a tree walker and a bytecode machine, behind one scanner, parser and resolver.
//! They take source text, and use neither the tree nor the rules of the specification.

mod faults;
mod machine;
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
pub use machine::MachineFault;
pub use pipeline::{Faults, Lox, run};
pub use uncatalogued::UNCATALOGUED;
pub use value::Stop;

/// The name of the tree walker for `--impl`, and the extension of the files that it runs.
pub const NAME: &str = "lox";
/// The name of the bytecode machine for `--impl`.
pub const MACHINE_NAME: &str = "lox-machine";
/// Both give up on a long run, but finish any program that takes no more than this many steps of the rules.
pub const MOST_STEPS: u64 = 600_000;

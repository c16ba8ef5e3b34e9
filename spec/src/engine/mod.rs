//! The engine: compiles rules once, and runs programs by them. It knows no rule of its own.
//!
//! `compile` drives three steps: `lower` turns each rule into actions, `decision` merges the rules of a form
//! into a tree, and `code` compiles the tree to instructions. `execute` runs those.

mod arithmetic;
mod builtin;
mod closures;
mod code;
mod compile;
pub(crate) mod constructors;
mod conversions;
mod decision;
mod env;
mod execute;
mod functions;
mod fusion;
mod instruction;
mod lower;
mod machine;
mod proof;
mod spelling;
mod stop;
mod trace;
mod value;

pub use arithmetic::{signed_width, whole_width};
pub(crate) use closures::Closures;
pub(crate) use compile::{Compiled, ValueTemplate};
pub(crate) use machine::Machine;
pub use machine::Usage;
pub(crate) use proof::{Claims, Prover};
pub use spelling::Spellings;
pub(crate) use spelling::is_unspelled;
pub(crate) use stop::Stop;
pub(crate) use trace::Trace;
pub(crate) use value::{Environment, Heap, Value, schematic, with_heap};

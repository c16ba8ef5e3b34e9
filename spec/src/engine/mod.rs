//! The engine: compiles rules once and runs programs by them. It knows no rule of its own.

mod arithmetic;
mod builtin;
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
pub(crate) use compile::{Compiled, ValueTemplate};
pub(crate) use machine::Machine;
pub use machine::Usage;
pub(crate) use proof::{Claims, Prover};
pub use spelling::Spellings;
pub(crate) use stop::Stop;
pub(crate) use trace::Trace;
pub(crate) use value::{Heap, Scope, Value, schematic, with_heap};

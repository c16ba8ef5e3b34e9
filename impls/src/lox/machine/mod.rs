//! A bytecode machine for Lox, with a mark-and-sweep collector.
//!
//! `compiler` turns the tree into the instructions of `code`, and `execute` runs them on a stack. Strings, closures,
//! classes and instances are `object`s on the `heap`, which `collector` frees. Globals, fields, methods and the set of
//! strings are each a `table`. Each line that asks `faults.has(…)` is a place where real machines have gone wrong.

mod calls;
mod code;
mod collector;
mod compiler;
mod execute;
mod faults;
mod heap;
mod object;
mod scopes;
mod state;
mod table;

pub use faults::{MachineFault, MachineFaults};

use super::tree::Stmt;
use super::value::Stop;

/// What `program` prints, and what has stopped it. A program that is too large to compile is an `Err`.
pub(super) fn run(program: &[Stmt], faults: MachineFaults) -> Result<(String, Option<Stop>), Stop> {
    let mut heap = heap::Heap::new(faults);
    let script = compiler::compile(program, &mut heap, faults)?;
    let mut machine = state::Machine::new(heap, faults);
    let stop = machine.run(script).err();
    Ok((machine.output, stop))
}

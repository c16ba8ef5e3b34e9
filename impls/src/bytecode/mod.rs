//! An interpreter of the core that compiles to a stack machine, with flat closures, captured cells and tail
//! calls. A flat closure lists just the variables that it needs, and has no link to an outer environment.
//!
//! A frame holds the closure, then the arguments, then locals and temporaries. A variable lives in its slot
//! until a closure captures it; from then on the slot holds a cell that both share.

pub mod code;
pub mod compiler;
pub mod machine;

use bigstep_spec::{Expr, Outcome};

use crate::runtime::Fuel;

/// Gives `None` if the program runs out of fuel, of which each instruction takes one unit.
pub fn run(program: &Expr) -> Option<Outcome> {
    machine::run(&compiler::compile(program), Fuel(8_000_000))
}

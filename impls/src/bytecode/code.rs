//! The instructions of the stack machine.

use bigstep_spec::{Int, Op};

/// Where a variable is, as seen from one function.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    /// A slot of the frame.
    Local(usize),
    /// One of the closure's cells.
    Captured(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Instruction {
    Push(Int),
    Load(Place),
    /// Leaves the value on the stack.
    Store(Place),
    /// Stands for a variable that the compiler could not find; it is an error only if it is reached.
    Unbound,
    Operate(Op),
    Jump(usize),
    JumpIfZero(usize),
    /// Makes a closure of the function with this index, which captures these variables.
    Close(usize, Vec<Place>),
    Call(usize),
    /// A call that reuses the present frame.
    TailCall(usize),
    Pop,
    /// Removes this many slots from under the top value.
    Slide(usize),
    Return,
}

#[derive(Default)]
pub struct Function {
    pub arity: usize,
    pub code: Vec<Instruction>,
}

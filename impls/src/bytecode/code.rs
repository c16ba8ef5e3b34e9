//! The instructions of the stack machine, which `compiler` emits and `machine` runs. A frame is the part of the
//! stack that belongs to one call: the closure in slot 0, then the arguments, then locals and temporaries.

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
    /// Copies the top value into the variable, and leaves the value on the stack.
    Store(Place),
    /// Stands for a variable that the compiler could not find; it is an error only if it is reached.
    Unbound,
    /// Replaces the two top values by their result. The right operand is on top.
    Operate(Op),
    /// Goes on at this index of the function's code.
    Jump(usize),
    /// Pops a value, and jumps if it is 0.
    JumpIfZero(usize),
    /// Makes a closure of the function with this index, which captures these variables.
    Close(usize, Vec<Place>),
    /// Calls the closure that lies under this many arguments.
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

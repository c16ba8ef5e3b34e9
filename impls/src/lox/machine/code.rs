//! The instructions of the machine. Each is one byte, and its operands are the bytes after it.

use std::cell::Cell;

use super::object::{Handle, Value};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Op {
    // Pushes a constant. Its index follows.
    Constant,
    Nil,
    True,
    False,
    Pop,
    // These two are followed by a slot, which counts from the start of the frame.
    GetLocal,
    SetLocal,
    // These two are followed by an index among the upvalues of the running closure.
    GetUpvalue,
    SetUpvalue,
    // These six are followed by the index of a constant that holds a name.
    GetGlobal,
    SetGlobal,
    DefineGlobal,
    GetProperty,
    SetProperty,
    GetSuper,
    Add,
    Subtract,
    Multiply,
    Divide,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    Not,
    Negate,
    Print,
    // These three are followed by a distance in two bytes, the high one first. `JumpIfFalse` pops nothing.
    Jump,
    JumpIfFalse,
    JumpBack,
    // The number of arguments follows.
    Call,
    // The index of a function follows, and then two bytes for each upvalue: whether it is a local, and its slot or index.
    Closure,
    // Pops a local that some closure has captured.
    CloseUpvalue,
    Return,
    // These two are followed by the index of a name.
    Class,
    Method,
    Inherit,
}

impl Op {
    /// In the order of their bytes.
    #[rustfmt::skip]
    pub const ALL: [Op; 37] = [
        Op::Constant, Op::Nil, Op::True, Op::False, Op::Pop, Op::GetLocal, Op::SetLocal,
        Op::GetUpvalue, Op::SetUpvalue, Op::GetGlobal, Op::SetGlobal, Op::DefineGlobal, Op::GetProperty, Op::SetProperty,
        Op::GetSuper, Op::Add, Op::Subtract, Op::Multiply, Op::Divide, Op::Less, Op::LessEqual,
        Op::Greater, Op::GreaterEqual, Op::Equal, Op::Not, Op::Negate, Op::Print, Op::Jump,
        Op::JumpIfFalse, Op::JumpBack, Op::Call, Op::Closure, Op::CloseUpvalue, Op::Return, Op::Class,
        Op::Method, Op::Inherit,
    ];
}

/// A compiled function. It has no variables of its own: a closure pairs it with those.
pub(super) struct Function {
    /// The string with its name.
    pub name: Handle,
    pub arity: usize,
    pub upvalue_count: usize,
    pub code: Vec<u8>,
    pub constants: Vec<Value>,
    /// For each byte of `code` that is an `Add`, how many times in a row it has added numbers.
    pub heat: Vec<Cell<u16>>,
}

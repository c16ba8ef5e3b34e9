//! What an expression of Lox can give, and what can stop a program.

use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// An error that is found before the program runs, such as a syntax error.
    Static,
    Runtime,
    /// Only a planted fault crashes.
    Crash,
    /// The program is too long in running, or too deep.
    Fuel,
}

/// A function that is written in Rust, such as `clock`.
#[derive(Debug)]
pub(super) struct Native {
    pub arity: usize,
    pub run: fn(&[Value]) -> Result<Value, Stop>,
}

impl PartialEq for Native {
    fn eq(&self, other: &Native) -> bool {
        std::ptr::eq(self, other)
    }
}

/// A function, a class or an instance is an index into the walker's tables, so it is equal only to itself.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    Nil,
    Bool(bool),
    Number(f64),
    Text(Rc<str>),
    Native(&'static Native),
    Function(usize),
    Class(usize),
    Instance(usize),
}

impl Value {
    pub fn is_true(&self) -> bool {
        !matches!(self, Value::Nil | Value::Bool(false))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[rustfmt::skip]
pub(super) enum Operator { Add, Subtract, Multiply, Divide, Less, LessEqual, Greater, GreaterEqual, Equal, NotEqual }

/// The most bytes in a string. A loop that doubles a string would otherwise fill the memory.
const LONGEST_TEXT: usize = 1 << 20;

impl Operator {
    pub fn apply(self, left: &Value, right: &Value) -> Result<Value, Stop> {
        use Value::{Bool, Number, Text};
        Ok(match (self, left, right) {
            (Operator::Equal, ..) => Bool(left == right),
            (Operator::NotEqual, ..) => Bool(left != right),
            (Operator::Add, Text(a), Text(b)) if a.len() + b.len() > LONGEST_TEXT => return Err(Stop::Fuel),
            (Operator::Add, Text(a), Text(b)) => Text(format!("{a}{b}").into()),
            (Operator::Add, Number(a), Number(b)) => Number(a + b),
            (Operator::Subtract, Number(a), Number(b)) => Number(a - b),
            (Operator::Multiply, Number(a), Number(b)) => Number(a * b),
            (Operator::Divide, Number(a), Number(b)) => Number(a / b),
            (Operator::Less, Number(a), Number(b)) => Bool(a < b),
            (Operator::LessEqual, Number(a), Number(b)) => Bool(a <= b),
            (Operator::Greater, Number(a), Number(b)) => Bool(a > b),
            (Operator::GreaterEqual, Number(a), Number(b)) => Bool(a >= b),
            _ => return Err(Stop::Runtime),
        })
    }
}

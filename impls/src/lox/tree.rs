//! The syntax tree.

use std::rc::Rc;

use super::value::{Operator, Value};

pub(super) type Word = Rc<str>;

/// A use of a variable, or of `this` or `super`.
#[derive(Clone, Debug)]
pub(super) struct Use {
    pub name: Word,
    /// How many scopes out it is, once the resolver has said so. Until then, the nearest of that name is meant.
    pub distance: Option<usize>,
}

impl Use {
    pub fn of(name: impl Into<Word>) -> Use {
        Use { name: name.into(), distance: None }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Expr {
    Literal(Value),
    Group(Box<Expr>),
    Variable(Use),
    Assign(Use, Box<Expr>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    /// With the truth of the left operand at which it stops: true for `or`, and false for `and`.
    Logical(bool, Box<Expr>, Box<Expr>),
    Call(Box<Expr>, Vec<Expr>),
    Get(Box<Expr>, Word),
    Set(Box<Expr>, Word, Box<Expr>),
    This(Use),
    /// The superclass, the instance and the method.
    Super(Use, Use, Word),
}

#[derive(Clone, Debug)]
pub(super) struct Function {
    pub name: Word,
    pub parameters: Vec<Word>,
    pub body: Vec<Stmt>,
}

#[derive(Clone, Debug)]
pub(super) enum Stmt {
    Expression(Expr),
    Print(Expr),
    Var(Word, Expr),
    Block(Vec<Stmt>),
    If(Expr, Box<Stmt>, Option<Box<Stmt>>),
    /// With the step of a `for`.
    While(Expr, Box<Stmt>, Option<Expr>),
    Function(Function),
    Return(Option<Expr>),
    Class(Word, Option<Use>, Vec<Function>),
}

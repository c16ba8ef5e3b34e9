//! The syntax tree of Lox.

use std::rc::Rc;

use super::value::{Operator, Value};

pub(super) type Word = Rc<str>;

/// A use of a variable, or of `this` or `super`.
#[derive(Clone, Debug)]
pub(super) struct Use {
    pub name: Word,
    /// How many scopes out the name is declared, once the resolver has said so. With `None`, the nearest
    /// variable of that name is meant.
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
    /// An expression in round brackets.
    Group(Box<Expr>),
    Variable(Use),
    Assign(Use, Box<Expr>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    /// `or` if the flag is true, and `and` if it is false. The right operand is skipped if the truth of the
    /// left one equals the flag.
    Logical(bool, Box<Expr>, Box<Expr>),
    Call(Box<Expr>, Vec<Expr>),
    /// `object.name`
    Get(Box<Expr>, Word),
    /// `object.name = value`
    Set(Box<Expr>, Word, Box<Expr>),
    This(Use),
    /// `super.method`: the use of `super`, which finds the superclass; that of `this`; and the method's name.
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
    /// The condition, the body and the step. A `for` becomes a `While` with a step, and a plain `while` has none.
    While(Expr, Box<Stmt>, Option<Expr>),
    Function(Function),
    Return(Option<Expr>),
    /// The name, the superclass and the methods.
    Class(Word, Option<Use>, Vec<Function>),
}

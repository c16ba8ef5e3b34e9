//! What a program can come to.

use std::fmt;
use std::str::FromStr;

use crate::{Error, Int};

/// An error that the rules can raise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A variable that nothing binds is read or assigned.
    UnboundVariable,
    /// The divisor is zero.
    DivisionByZero,
    /// An integer is called.
    NotAFunction,
    /// A function is an operand or a condition.
    NotANumber,
    /// A function gets too few or too many arguments.
    ArityMismatch,
}

const KINDS: [(ErrorKind, &str); 5] = [
    (ErrorKind::UnboundVariable, "unbound-variable"),
    (ErrorKind::DivisionByZero, "division-by-zero"),
    (ErrorKind::NotAFunction, "not-a-function"),
    (ErrorKind::NotANumber, "not-a-number"),
    (ErrorKind::ArityMismatch, "arity-mismatch"),
];

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(KINDS[*self as usize].1)
    }
}

impl FromStr for ErrorKind {
    type Err = Error;

    fn from_str(text: &str) -> Result<ErrorKind, Error> {
        let known = KINDS.iter().find(|(_, name)| *name == text).map(|(kind, _)| *kind);
        known.ok_or_else(|| Error::unknown("error kind", text, KINDS.map(|(_, name)| name)))
    }
}

/// The result of a program. It displays as `42`, `<fun>` or `error: KIND`, and parses from those.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Outcome {
    /// An integer.
    Int(Int),
    /// Any function.
    Function,
    /// An error.
    Error(ErrorKind),
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Outcome::Int(n) => write!(f, "{n}"),
            Outcome::Function => f.write_str("<fun>"),
            Outcome::Error(kind) => write!(f, "error: {kind}"),
        }
    }
}

impl FromStr for Outcome {
    type Err = Error;

    fn from_str(text: &str) -> Result<Outcome, Error> {
        match text.strip_prefix("error:") {
            Some(kind) => kind.trim().parse().map(Outcome::Error),
            None if text == "<fun>" => Ok(Outcome::Function),
            None => crate::text::integer(text).map(Outcome::Int).ok_or_else(|| {
                Error::new(format!("`{text}` is no outcome: write an integer, `<fun>` or `error: KIND`"))
            }),
        }
    }
}

//! What a program can come to.

use std::fmt;
use std::str::FromStr;

use crate::{Error, Int, Name};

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

/// The name of each kind, in the order of the enum, since `Display` indexes this by the kind.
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
    /// What only a language beyond the core can come to. It displays as the lines printed, and then the ending.
    Other(Observed),
}

/// A conclusion that ends the whole run: an error, or that the program is unspecified.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Failure {
    /// An error of one of the core's kinds.
    Error(ErrorKind),
    /// An error of a kind that the language declares.
    Declared(Name),
    /// An error of a declared kind that is found before the program runs.
    Static(Name),
    /// The program is unspecified, for this reason.
    Unspecified(Name),
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Failure::Error(kind) => write!(f, "error: {kind}"),
            Failure::Declared(kind) | Failure::Static(kind) => write!(f, "error: {kind}"),
            Failure::Unspecified(why) => write!(f, "unspecified: {why}"),
        }
    }
}

/// The output of a program and its ending. It is opaque: display it to look inside.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Observed(Box<(Vec<String>, Result<String, Failure>)>);

#[doc(hidden)]
impl Observed {
    /// An `ending` that is no failure is the value, as the language writes it. A program of statements has an
    /// empty text there.
    pub fn new(output: Vec<String>, ending: Result<String, Failure>) -> Observed {
        Observed(Box::new((output, ending)))
    }

    pub fn output(&self) -> &[String] {
        &self.0.0
    }

    /// All that a target prints for it: the output, and then the value unless that is written as an empty text.
    pub fn lines(&self) -> impl Iterator<Item = &str> {
        self.output().iter().map(String::as_str).chain(self.ending().ok().filter(|value| !value.is_empty()))
    }

    pub fn ending(&self) -> Result<&str, Failure> {
        self.0.1.as_deref().map_err(|failure| *failure)
    }
}

#[doc(hidden)]
impl Outcome {
    pub fn is_error(&self) -> bool {
        match self {
            Outcome::Other(observed) => observed.ending().is_err() && !self.is_unspecified(),
            other => matches!(other, Outcome::Error(_)),
        }
    }

    /// The outcome as it displays, with a line end after each line. It is empty for a program that ends well
    /// and prints nothing.
    pub fn lines(&self) -> String {
        let is_silent = self
            .observed()
            .is_some_and(|observed| observed.ending().is_ok() && observed.lines().next().is_none());
        if is_silent { String::new() } else { format!("{self}\n") }
    }

    /// Whether it is neither an error nor unspecified.
    pub fn ends_well(&self) -> bool {
        !self.is_error() && !self.is_unspecified()
    }

    pub fn is_static_error(&self) -> bool {
        self.observed().is_some_and(|observed| matches!(observed.ending(), Err(Failure::Static(_))))
    }

    pub fn observed(&self) -> Option<&Observed> {
        if let Outcome::Other(observed) = self { Some(observed) } else { None }
    }

    pub fn is_unspecified(&self) -> bool {
        matches!(self, Outcome::Other(observed) if matches!(observed.ending(), Err(Failure::Unspecified(_))))
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Outcome::Int(n) => write!(f, "{n}"),
            Outcome::Function => f.write_str("<fun>"),
            Outcome::Error(kind) => write!(f, "error: {kind}"),
            Outcome::Other(observed) => {
                let ending = observed.ending().map_or_else(|failure| failure.to_string(), String::from);
                let lines = observed.output().iter().chain(Some(&ending).filter(|ending| !ending.is_empty()));
                f.write_str(&lines.map(String::as_str).collect::<Vec<_>>().join("\n"))
            }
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

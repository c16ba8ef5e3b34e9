//! Hand-written interpreters. From the specification they take the syntax tree and the outcome types, and
//! never its engine or its substitution.
//!
//! This crate serves `bigstep` and promises no stable interface of its own.

mod bytecode;
mod env;
mod environment;
pub mod faulty;
mod runtime;
mod scoping;
mod substitution;
mod walker;

use bigstep_spec::{Expr, Feature, Features, Outcome};

/// An interpreter that is meant to be right.
#[derive(Clone, Copy)]
pub struct Interpreter {
    pub name: &'static str,
    /// The rules that it follows, as `--rules` calls them.
    pub rules: &'static str,
    /// Gives `None` if it runs out of fuel.
    pub run: fn(&Expr) -> Option<Outcome>,
}

pub const INTERPRETERS: [Interpreter; 7] = [
    Interpreter { name: "substitution", rules: "substitution", run: substitution::run },
    Interpreter { name: "environment", rules: "lexical", run: environment::run },
    Interpreter { name: "lexical", rules: "lexical", run: walker::run::<scoping::Lexical> },
    Interpreter { name: "dynamic", rules: "dynamic", run: walker::run::<scoping::Dynamic> },
    Interpreter { name: "self-call", rules: "self-call", run: walker::run::<scoping::SelfCall> },
    Interpreter { name: "mixed", rules: "mixed", run: walker::run::<scoping::Mixed> },
    Interpreter { name: "bytecode", rules: "lexical", run: bytecode::run },
];

impl Interpreter {
    pub fn named(name: &str) -> Option<Interpreter> {
        INTERPRETERS.into_iter().find(|interpreter| interpreter.name == name)
    }

    pub fn features(&self) -> Features {
        if self.name == "substitution" { Features::ALL.disable(Feature::Assign) } else { Features::ALL }
    }
}

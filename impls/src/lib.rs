//! Hand-written interpreters. From the specification they take the syntax tree and the outcome types, and
//! never its engine or its substitution.
//!
//! This crate serves `bigstep` and promises no stable interface of its own.

mod bytecode;
mod env;
mod environment;
pub mod faulty;
pub mod lox;
mod runtime;
mod scoping;
mod store;
mod substitution;
mod walker;

use bigstep_spec::{Expr, Feature, Features, Outcome};

/// An interpreter that is meant to be right.
#[derive(Clone, Copy)]
pub struct Interpreter {
    pub name: &'static str,
    /// The rules that it follows, as `--rules` calls them.
    pub rules: &'static str,
    features: Features,
    /// Gives `None` if it runs out of fuel.
    pub run: fn(&Expr) -> Option<Outcome>,
}

const fn whole(name: &'static str, rules: &'static str, run: fn(&Expr) -> Option<Outcome>) -> Interpreter {
    Interpreter { name, rules, features: Features::ALL, run }
}

pub const INTERPRETERS: [Interpreter; 7] = [
    Interpreter {
        features: Features::ALL.beyond(Features::of(&[Feature::Assign])),
        ..whole("substitution", "substitution", substitution::run)
    },
    whole("environment", "lexical", environment::run),
    whole("lexical", "lexical", walker::run::<scoping::Lexical>),
    whole("dynamic", "dynamic", walker::run::<scoping::Dynamic>),
    whole("self-call", "self-call", walker::run::<scoping::SelfCall>),
    whole("mixed", "mixed", walker::run::<scoping::Mixed>),
    whole("bytecode", "lexical", bytecode::run),
];

impl Interpreter {
    pub fn named(name: &str) -> Option<Interpreter> {
        INTERPRETERS.into_iter().find(|interpreter| interpreter.name == name)
    }

    pub fn features(&self) -> Features {
        self.features
    }
}

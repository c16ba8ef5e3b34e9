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
    /// The features that a program may use if this interpreter is to run it.
    features: Features,
    /// Gives `None` if the run uses up its fuel, which is a bound on its work.
    pub run: fn(&Expr) -> Option<Outcome>,
}

/// An interpreter that has every feature of the core.
const fn whole(name: &'static str, rules: &'static str, run: fn(&Expr) -> Option<Outcome>) -> Interpreter {
    Interpreter { name, rules, features: Features::ALL, run }
}

/// The rules differ in what the body of a function sees. With `lexical` it sees the variables of the place
/// where the function was made, and with `dynamic` those of the caller. `self-call` is `lexical`, but a call
/// through a name also binds that name to the function. `mixed` finds functions where the function was made,
/// and other variables in the caller.
///
/// Three interpreters follow the rules `lexical`. The one called `lexical` walks the tree with the linked
/// environments of `env.rs`. `environment` first renames all bound variables apart, and so needs only plain
/// tables. `bytecode` compiles the program for a machine.
pub const INTERPRETERS: [Interpreter; 7] = [
    Interpreter {
        // `beyond` is the difference of two sets, so this is every feature but assignment.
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

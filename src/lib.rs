//! Tests an interpreter against executable rules, and names the broken rule and the smallest program that
//! shows it.
//!
//! Implement [`Interpreter`], over the syntax tree or over source text, and call [`Check::assert`] in a test:
//!
//! ```
//! use bigstep::{Answer, Check, Expr, Form, Int, Interpreter, Op};
//!
//! fn eval(e: &Expr) -> Int {
//!     match e.form() {
//!         Form::Num(n) => n.clone(),
//!         Form::Binary(Op::Add, a, b) => eval(a) + eval(b),
//!         Form::Binary(Op::Sub, a, b) => eval(a) - eval(b),
//!         _ => unreachable!("the level `ae` has nothing else"),
//!     }
//! }
//!
//! struct Calculator;
//!
//! impl Interpreter for Calculator {
//!     type Input = Expr;
//!     fn run(&mut self, program: &Expr) -> Answer {
//!         eval(program).into()
//!     }
//! }
//!
//! Check::new().level("ae").assert(Calculator);
//! ```
//!
//! With `default-features = false`, none of the command line's dependencies is built.
//!
//! What is documented here keeps working in later releases. The wording of reports, the programs that a seed
//! stands for, and anything hidden from these pages may change.

#![warn(missing_docs)]
// Parts of the harness have no caller but the command line.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod answer;
mod bounds;
mod campaign;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod corpus;
mod diagnosis;
mod dialect;
#[cfg(feature = "cli")]
mod discovery;
mod interrupt;
mod judge;
#[doc(hidden)]
pub mod languages;
mod library;
mod report;
mod settings;
mod stored;
#[cfg(feature = "cli")]
mod suite;
mod targets;
mod wording;

pub use answer::{Answer, Finish};
pub use bigstep_generate::Program;
pub use bigstep_spec::{Binding, Error, ErrorKind, Expr, Form, Int, Name, Op, Outcome};
pub use library::{Check, Finding, Input, Interpreter, Report};

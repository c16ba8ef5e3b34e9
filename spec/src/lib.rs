//! The specification: syntax, rule files, the engine that runs them, types and derivations.
//!
//! This crate serves `bigstep` and promises no stable interface of its own.

pub mod binding;
mod bits;
pub mod concrete;
pub mod derivation;
mod engine;
mod expr;
mod feature;
mod grammar;
mod language;
mod limits;
mod name;
mod naming;
mod oracle;
mod outcome;
mod parts;
pub mod productions;
pub mod rules;
pub mod signature;
pub mod syntax;
pub mod text;
pub mod types;

/// An unbounded integer.
pub use dashu_int::IBig as Int;
pub use engine::{Spellings, Usage, signed_width, whole_width};
pub use expr::{Binding, Construct, Expr, Form, Item, Items, Op};
pub use feature::{Feature, Features};
pub use grammar::{Grammar, expression_sort};
pub use language::{CaseMarks, ExitStatuses, Language, Sample, fill};
pub use limits::{Halt, Limit, Limits};
pub use name::Name;
pub use oracle::{Evaluation, Mutant, ResultKind, Rules, Run, TypeCheck};
pub use outcome::{ErrorKind, Failure, Observed, Outcome};
pub use syntax::Syntax;
pub use text::Error;

/// Runs one level of a recursion over a tree. If less than 128 KiB of stack is left, the level runs on a new
/// segment of 4 MiB.
#[inline]
pub fn deep<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 * 1024, 4 * 1024 * 1024, level)
}

//! The ways in which a run can end with no value.

use super::builtin::Builtin;
use super::constructors::Tag;
use crate::{Failure, Limit};

/// Why the engine has stopped. The oracle turns this into an outcome or a `Halt`.
#[derive(Clone, Copy)]
pub(crate) enum Stop {
    /// A rule concluded with an error, or that the program is unspecified.
    Failed(Failure),
    /// No premise caught this signal.
    Uncaught(Tag),
    /// The run took too many steps or too much memory.
    Limit(Limit),
    /// No rule for the form with this tag applies.
    NoRule(Tag),
    /// A rule gave a built-in function something that it does not take.
    Misuse(Builtin),
}

//! The ways in which a run can end with no value.

use super::builtin::Builtin;
use super::constructors::Tag;
use crate::{Failure, Limit};

#[derive(Clone, Copy)]
pub(crate) enum Stop {
    Failed(Failure),
    /// No premise caught this signal.
    Uncaught(Tag),
    Limit(Limit),
    NoRule(Tag),
    /// A rule gave a built-in function something that it does not take.
    Misuse(Builtin),
}

//! The ways in which a run can end with no value.

use super::builtin::Builtin;
use super::constructors::Tag;
use crate::{ErrorKind, Limit};

#[derive(Clone, Copy)]
pub(crate) enum Stop {
    Raised(ErrorKind),
    Limit(Limit),
    NoRule(Tag),
    /// A rule gave a built-in function something that it does not take.
    Misuse(Builtin),
}

//! What an inquiry has found so far, in the target's own syntax.

mod accounts;
mod findings;
mod named;
mod unnamed;

pub(crate) use accounts::{Coverage, Recalled};

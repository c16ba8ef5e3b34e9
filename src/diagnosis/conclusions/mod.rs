//! Turns what the diagnosis has found so far into findings, with programs in the target's own syntax.

mod accounts;
mod findings;
mod named;
mod sized;
mod unnamed;

pub(crate) use accounts::{Coverage, Recalled};

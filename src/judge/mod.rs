//! Judging one program: whether it may be sent, what the rules say, and whether the reply meets them.

mod acceptance;
mod admission;
mod contract;
mod controls;
mod examiner;
mod memory;
mod observation;
mod options;
mod output;
mod packs;
mod plan;
pub(crate) mod probes;
pub(crate) mod setup;
mod shrinking;
mod skip;

pub(crate) use contract::{Allowance, Contract};
pub(crate) use examiner::Examiner;
pub(crate) use memory::Memory;
pub(crate) use observation::Observation;
pub(crate) use options::IdleOption;
pub(crate) use output::Spelling;
pub(crate) use plan::Plan;
pub(crate) use shrinking::{Effort, Shrunk, shrink_offline};
pub(crate) use skip::Skip;

pub(crate) use crate::targets::Trial;

//! Judging one program: whether it may be sent, what the rules say, and whether the reply meets them.

mod acceptance;
mod admission;
mod contract;
mod examiner;
mod observation;
mod output;
mod packs;
mod plan;
pub(crate) mod probes;
pub(crate) mod setup;
mod shrinking;
mod skip;

pub(crate) use contract::{Contract, Room};
pub(crate) use examiner::Examiner;
pub(crate) use observation::{Observation, Trial};
pub(crate) use output::Spelling;
pub(crate) use packs::Member;
pub(crate) use plan::Plan;
pub(crate) use shrinking::{Effort, Shrunk, shrink_offline};
pub(crate) use skip::Skip;

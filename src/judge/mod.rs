//! Judging one program: whether it may be sent, what the rules say, and whether the reply meets them.

mod acceptance;
mod admission;
mod allowance;
mod capacity;
mod contract;
mod controls;
mod enlargement;
mod examiner;
mod folded;
mod idle_options;
mod observation;
mod output;
pub(crate) mod packs;
mod plan;
pub(crate) mod probes;
mod reply_cache;
pub(crate) mod setup;
mod shrinking;
mod sizing;
mod skip;
#[cfg(feature = "cli")]
mod type_controls;
mod variation;

pub(crate) use allowance::Allowance;
pub(crate) use capacity::Capacity;
pub(crate) use contract::Contract;
pub(crate) use controls::controls;
pub(crate) use enlargement::measures;
pub(crate) use examiner::{Examiner, HURRIED};
pub(crate) use folded::Folded;
pub(crate) use idle_options::{IdleOption, idle_options};
pub(crate) use observation::Observation;
pub(crate) use output::Spelling;
pub(crate) use plan::Plan;
pub(crate) use reply_cache::ReplyCache;
pub(crate) use shrinking::{Effort, Shrunk, shrink_offline};
pub(crate) use sizing::Sizing;
pub(crate) use skip::Skip;
#[cfg(feature = "cli")]
pub(crate) use type_controls::{answer_form, learn_type_answers, reading_answers};

pub(crate) use crate::targets::Trial;

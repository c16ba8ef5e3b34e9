//! Campaigns: many programs against one target, from the plan to the report.

#[cfg(feature = "cli")]
mod baseline;
#[cfg(feature = "cli")]
pub(crate) mod built_in;
#[cfg(feature = "cli")]
mod fingerprint;
#[cfg(feature = "cli")]
pub(crate) mod identify;
mod judging;
mod ledger;
#[cfg(feature = "cli")]
pub(crate) mod merge;
mod packing;
#[cfg(feature = "cli")]
pub(crate) mod prepare;
mod record;
#[cfg(feature = "cli")]
mod resume;
mod run;
mod schedule;
mod scope;
#[cfg(feature = "cli")]
mod second_fault;
mod sizes;
#[cfg(feature = "cli")]
mod steering;
mod tally;
mod workers;

pub(crate) use record::{Report, Verdict};
pub(crate) use run::Run;
#[cfg(feature = "cli")]
pub(crate) use run::Watcher;
pub(crate) use schedule::STACK;
pub(crate) use scope::{Aspect, Omission};
#[cfg(feature = "cli")]
pub(crate) use steering::{Campaign, Command, Planner};

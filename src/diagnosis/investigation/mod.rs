//! Takes the failures that no name explains through the other stages: reproduce, group and rank.

mod costs;
mod merging;
mod refinement;
mod review;
mod state;

pub(crate) use state::{DiagnosisOptions, Withdrawn};
pub(super) use state::{Investigation, ReviewContext};

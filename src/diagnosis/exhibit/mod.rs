//! What a report shows of a failure.

mod confirmed;
mod difference;
mod finding;

pub(super) use confirmed::legend;
pub(crate) use confirmed::{ConfirmedFailure, draw};
pub(crate) use finding::{Example, Exhibit, Finding, FindingKind, Instead, Threshold, Through};

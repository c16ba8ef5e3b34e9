//! What a report shows of a failure.

mod difference;
mod finding;
mod shown;

pub(super) use finding::Instead;
pub(crate) use finding::{Example, Exhibit, Finding, Kind, Through};
pub(super) use shown::legend;
pub(crate) use shown::{Shown, draw};

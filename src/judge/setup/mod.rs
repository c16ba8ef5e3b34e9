//! The set-up: the first programs of a run, which tell a wrong command or syntax, a missing feature or a limit of
//! the parser from a wrong answer. `survey.rs` has the order of the work.

mod features;
mod functions;
mod names;
mod rules;
pub(crate) mod spellings;
mod survey;

pub(crate) use names::narrower_names;
pub(crate) use rules::gap;
pub(crate) use survey::{Setup, examine};

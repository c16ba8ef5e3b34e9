//! The first programs, which tell a wrong set-up, a missing feature or a limit of the parser from a wrong answer.

mod features;
mod functions;
mod names;
mod rules;
pub(crate) mod spellings;
mod survey;

pub(crate) use names::narrower_names;
pub(crate) use rules::gap;
pub(crate) use survey::{Setup, examine};

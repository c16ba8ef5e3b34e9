//! From failures to causes: one finding for each, with its smallest program and its rule.
//!
//! A failure is first offered to the catalogue of variants and mistakes. What that cannot explain is
//! confirmed alone, shrunk and blamed on a rule. Later failures that an explanation predicts, or that involve
//! a blamed rule, cost almost nothing, so a common fault leaves time for the rare ones.

mod avoidance;
mod blame;
pub(crate) mod catalogue;
mod clarity;
mod clusters;
mod conclusions;
mod difference;
mod evidence;
mod explain;
mod explanation;
mod finding;
mod grounds;
mod hints;
mod inquiry;
mod misreading;
mod naming;
mod needs;
pub(crate) mod profile;
mod search;
mod shown;
mod steadiness;
mod symptom;
mod unexplained;

pub(crate) use avoidance::Avoidance;
pub(crate) use conclusions::{Coverage, Recalled};
pub(crate) use finding::{Example, Exhibit, Finding, Kind, Through};
pub(crate) use inquiry::{COMPARED, Inquiry};
pub(crate) use shown::{Shown, draw};
pub(crate) use unexplained::Brief;

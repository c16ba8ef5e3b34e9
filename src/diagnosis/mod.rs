//! From failures to findings: one finding for each cause, with its smallest program and the rule that it
//! breaks.
//!
//! There are four stages, with a folder each. `name` explains failures by the variants and mistakes in the
//! catalogue. For the failures that are left, `reproduce` confirms and shrinks a failure to a witness,
//! `group` says which witnesses have one cause, and `rank` says which rule that cause breaks. The
//! failure of an enlarged program goes to `sizes` first, and comes to the stages only if it needs no size.
//!
//! The `diagnoser` decides when the stages run, within a `budget` of requests, and `investigation` drives the
//! last three. `conclusions` turns the results into findings, whose types are in `exhibit`.

mod avoidance;
mod budget;
mod conclusions;
mod diagnoser;
mod evidence;
mod exhibit;
mod group;
mod hints;
mod investigation;
mod name;
pub(crate) mod profile;
mod rank;
mod reproduce;
mod sizes;
mod tactics;

pub(crate) use avoidance::Avoidance;
pub(crate) use conclusions::{Coverage, Recalled};
pub(crate) use diagnoser::{COMPARED, Diagnoser, EarlierFailure};
pub(crate) use exhibit::{ConfirmedFailure, Example, Exhibit, Finding, FindingKind, Instead, Through, draw};
pub(crate) use investigation::DiagnosisOptions;
pub(crate) use name::{Catalogue, check_mistakes, load_mistakes};

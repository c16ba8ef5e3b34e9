//! From failures to findings: one for each cause, with its smallest program and its rule.
//!
//! There are four stages. `name` covers the failures with the catalogue's variants and mistakes. For the rest,
//! `reproduce` confirms and shrinks a failure to a witness, `group` says which witnesses have one cause, and `rank` says
//! which rule that cause breaks. `inquiry` decides when they run, within the `budget`.

mod avoidance;
mod budget;
mod conclusions;
mod evidence;
mod exhibit;
mod group;
mod hints;
mod inquiry;
mod investigation;
mod name;
pub(crate) mod profile;
mod rank;
mod reproduce;

pub(crate) use avoidance::Avoidance;
pub(crate) use conclusions::{Coverage, Recalled};
pub(crate) use exhibit::{Example, Exhibit, Finding, Kind, Shown, Through, draw};
pub(crate) use inquiry::{COMPARED, Inquiry};
pub(crate) use investigation::DiagnosisOptions;
pub(crate) use name::{Catalogue, check_mistakes, load_mistakes};

//! Turns a failure into a witness: confirmed in a fresh process, shrunk, and with similar programs tried around it.

mod clarity;
mod misreading;
mod neighbours;
mod steadiness;
mod symptom;

pub(super) use clarity::clarify;
pub(super) use misreading::{Misreading, long_names, misreading};
pub(super) use neighbours::{affordable_neighbours, ask_neighbours};
pub(super) use steadiness::{Steadiness, Unsteady, examine};
pub(super) use symptom::Symptom;

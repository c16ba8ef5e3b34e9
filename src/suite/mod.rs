//! Work on cases and programs that needs no outside target: grading, exporting, sampling, and the matrix.

mod export;
mod grading;
pub(crate) mod matrix;
pub(crate) mod sample;
mod selection;

pub(crate) use selection::{Suite, contract_for};

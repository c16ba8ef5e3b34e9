//! Says which rule a cause breaks, if the evidence sets one apart.

mod ochiai;
mod step;
mod suspects;
mod typing;

pub(super) use ochiai::{Blame, rank};
pub(super) use step::{WrongStep, wrong_step};
pub(super) use suspects::{has_predicting_mutant, suspects};
pub(super) use typing::broken_premise;

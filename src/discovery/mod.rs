//! `bigstep init`: tries a target with a few programs, and finds the target file that works. That file says how
//! `check` is to run the target and what to hold it to. `steps.rs` has the order of the work.

mod account;
mod approach;
mod bounds;
mod calls;
mod candidates;
mod checking;
mod draft;
mod levels;
mod modes;
mod nearest;
mod patterns;
mod presence;
mod questions;
mod rehearsal;
mod search;
mod session;
mod spellings;
mod steps;
mod survey;

pub(crate) use draft::Draft;
pub(crate) use steps::discover;

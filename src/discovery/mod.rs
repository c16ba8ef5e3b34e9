//! `init`: tries a target with a few programs, and finds the target file that works.

mod account;
mod bounds;
mod calls;
mod candidates;
mod draft;
mod levels;
mod modes;
mod nearest;
mod outcome;
mod patterns;
mod presence;
mod questions;
mod rehearsal;
mod search;
mod spellings;
mod study;
mod survey;

pub(crate) use draft::Draft;
pub(crate) use outcome::discover;

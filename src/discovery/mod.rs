//! `init`: tries a target with a few programs, and finds the target file that works.

mod bounds;
mod calls;
mod candidates;
mod commands;
mod draft;
mod features;
mod outcome;
mod patterns;
mod presence;
mod printing;
mod questions;
mod signs;
mod spellings;
mod study;

pub(crate) use draft::Draft;
pub(crate) use outcome::discover;

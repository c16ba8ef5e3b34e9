//! Languages. Each is a folder that chooses construct files, and adds variants, mistakes, levels and templates.
//!
//! `sources` reads the folder, `loading` makes a `Language` of what was read, and `registry` keeps each
//! language that has been opened.

mod definition;
mod folder;
mod headings;
mod implementations;
mod loading;
mod manifest;
mod production_lines;
mod programs;
mod quotes;
mod registry;
mod roles;
mod samples;
mod sources;
#[cfg(test)]
mod tests;
mod variants;
mod written_types;

pub use definition::{CaseMarks, Language};
pub use implementations::ExitStatuses;
pub use samples::{Sample, fill};

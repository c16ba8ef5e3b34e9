//! Languages. Each is a folder that chooses construct files, and adds variants, mistakes, levels and templates.

mod definition;
mod folder;
mod headings;
mod loading;
mod manifest;
mod samples;
#[cfg(test)]
mod tests;

pub use definition::{CaseMarks, Language};
pub use samples::Idiom;

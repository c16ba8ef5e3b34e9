//! Languages. Each is a folder that chooses construct files, and adds variants, mistakes, levels and templates.

mod definition;
mod folder;
mod headings;
mod loading;
mod samples;
#[cfg(test)]
mod tests;

pub use definition::Language;
pub use samples::Idiom;

//! Dialects: how programs are written for one target. A dialect is a file of templates, a syntax of the core,
//! or a language's own syntax.

mod capabilities;
mod definition;
pub(crate) mod file;
mod keywords;
mod statements;
#[cfg(test)]
mod tests;
mod writer;

pub(crate) use definition::{Dialect, Style};
pub(crate) use writer::Writer;

//! Dialects: syntaxes that are only written, each from a file of templates.

mod expressions;
pub(crate) mod file;
mod keywords;
mod reach;
mod statements;
mod table;
#[cfg(test)]
mod tests;
mod writer;

pub(crate) use table::{Dialect, Style};
pub(crate) use writer::Writer;

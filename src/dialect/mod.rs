//! Dialects: syntaxes that are only written, each from a file of templates.

mod expressions;
pub(crate) mod file;
mod keywords;
mod precedence;
mod reach;
mod statements;
mod table;
mod template;
mod writer;

pub(crate) use table::{Dialect, Style};
pub(crate) use writer::Writer;

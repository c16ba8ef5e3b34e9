//! The core's four syntaxes, which are both read and written. `programs` is the way in. A language with its
//! own syntax is read and written by `concrete` instead.

mod abt;
mod atoms;
mod declared;
mod json;
mod kind;
mod lists;
mod plai;
mod programs;
mod reader;
mod simpl;

pub use kind::Syntax;

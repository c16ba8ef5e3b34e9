//! The concrete syntaxes that are both read and written.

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

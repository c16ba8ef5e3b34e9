//! Types. The typing rules of a language are read once, and both inference and the generator work from that reading.

mod infer;
mod rules;
#[cfg(test)]
mod tests;
mod unify;

pub use infer::TypeError;
pub use rules::{Pattern, Typing, TypingRule};

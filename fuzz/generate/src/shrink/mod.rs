//! Makes a failing program as small as it can be.
//!
//! `shrinker` has the passes, and `editor` gives them the edits that suit the language: those in the `core_`
//! files for the core, and those in the `declared_` files and `coupled` for a language with its own syntax.

mod core_edits;
mod core_neighbours;
mod coupled;
mod declared_edits;
mod declared_neighbours;
mod editor;
mod polish;
mod shrinker;
#[cfg(test)]
mod tests;
mod tree;
mod vocabulary;

#[cfg(feature = "quickcheck")]
pub(crate) use editor::Editor;
pub use editor::{complexity, neighbours, reductions};
pub use shrinker::{Judge, Pass, Shrinker, shrink_by};

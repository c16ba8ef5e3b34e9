//! Random programs of the core that have no free variables, are well typed and are sure to end. Some then get
//! one error on purpose, which `errors.rs` plants.
//!
//! Generation follows types: asked for a type and a size in nodes, the builder picks one of the shapes in
//! `shapes.rs`. A shape is a function that writes one kind of expression, or gives `None` if it does not fit.
//! The builder keeps track of the variables that are still unread and has a later expression read them, so
//! that every value reaches the result.
//!
//! The numbers in the shapes are weights and percentages that were tuned with `cargo bench --bench faults`.
//! Each call of `choose` uses up a byte, so adding or removing a call changes the program of every seed.

mod arithmetic;
mod binders;
mod builder;
mod calls;
mod closures;
mod coincidence;
mod errors;
mod literals;
mod races;
mod recursion;
mod scale;
mod scope;
mod shapes;
mod start;
#[cfg(test)]
mod tests;

pub(crate) use start::program;

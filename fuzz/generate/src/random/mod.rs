//! Random programs that are closed, well typed and terminating by construction.
//!
//! Generation follows types: asked for a type and a size, the builder picks a row of `shapes::SHAPES`.
//! It keeps track of the variables that are still unread and has a later expression read them, so that values reach
//! the result.

mod arithmetic;
mod binders;
mod builder;
mod calls;
mod closures;
mod coincidence;
mod declared;
mod errors;
mod instances;
mod literals;
mod order;
mod recursion;
mod scale;
mod scope;
mod shapes;
mod start;
#[cfg(test)]
mod tests;

pub(crate) use start::program;

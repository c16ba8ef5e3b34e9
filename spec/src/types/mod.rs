//! Types. Inference proposes the binders' types, and the engine checks them by `typing.rules`.

mod check;
mod infer;

pub use check::{derive, is_well_typed, rules, type_of};
pub use infer::TypeError;

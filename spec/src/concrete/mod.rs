//! A language's own syntax. One set of templates both writes programs and reads them.

mod annotations;
mod core_forms;
mod layout;
mod node_types;
mod phrases;
mod precedence;
mod reading;
mod syntax;
mod syntax_errors;
mod template;
#[cfg(test)]
mod tests;
mod tokens;
mod type_notation;
mod type_reading;
mod writing;

pub use annotations::Annotations;
pub use core_forms::{initialiser_uses_bound_name, parameter_rows, template_for};
pub use node_types::NodeTypes;
pub use precedence::{Phrase, Precedence, PrecedenceTable};
pub use syntax::Concrete;
pub(crate) use syntax::Quoted;
pub use template::{Holes, Row, Template, Templates};
pub use tokens::{Layout, Lexicon};
pub use type_notation::TypeNotation;
pub use writing::{TemplateWriter, fill_node};

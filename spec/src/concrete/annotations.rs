//! The inferred types that a template can write, with `${type of PART}` and `${result of PART}`. A dialect
//! needs them for a target whose language wants type annotations.

use std::cell::RefCell;

use super::node_types::{Annotation, NodeTypes};
use super::type_notation::TypeNotation;
use crate::Expr;
use crate::types::{Pattern, Typing};

/// The types of the nodes that have yet to be written, as a stack with the next node on top. The default is
/// empty, and then no hole for a type can be filled.
#[derive(Default)]
pub struct Annotations(RefCell<Vec<NodeTypes>>);

/// `ty` as `notation` writes it, or `None` if a template is missing.
fn annotation(notation: &TypeNotation, ty: &Pattern) -> Option<Annotation> {
    let result = ty.flat_parts().last().and_then(|last| notation.write(last));
    Some(Annotation { whole: notation.write(ty)?, result })
}

impl Annotations {
    /// Infers the types of all nodes of `program`, and writes them in `notation`.
    pub fn of(typing: &Typing, notation: &TypeNotation, program: &Expr) -> Annotations {
        let written = |ty: Option<Pattern>| annotation(notation, &ty?);
        let node = |(of_node, binders): (Option<Pattern>, Vec<Option<Pattern>>)| NodeTypes {
            of_node: written(of_node),
            binders: binders.into_iter().map(written).collect(),
        };
        Annotations(RefCell::new(typing.of_nodes(program).into_iter().rev().map(node).collect()))
    }

    /// A writer calls this for each node, before its children.
    pub fn next_node(&self) -> NodeTypes {
        self.0.borrow_mut().pop().unwrap_or_default()
    }
}

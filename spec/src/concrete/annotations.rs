//! The inferred types that a template can write, with `${type of PART}` and `${result of PART}`. A dialect
//! needs them for a target whose language wants type annotations.

use std::cell::RefCell;

use super::node_types::{Annotation, NodeTypes};
use super::template::{Holes, Row, Templates};
use crate::types::{Pattern, Typing};
use crate::{Expr, deep};

/// The holes that the template for a type may have: `$last` for its last part, and `$part` for each of the
/// others. In a function type these are the result and the parameters. The three lists are the holes that are
/// filled once, those in a repetition, and those in a repetition within that.
pub const TYPE_HOLES: Holes = [&["last"], &["part"], &[]];

/// The types of the nodes that have yet to be written, as a stack with the next node on top. The default is
/// empty, and then no hole for a type can be filled.
#[derive(Default)]
pub struct Annotations(RefCell<Vec<NodeTypes>>);

/// The parts of a type as one flat list: `arrow([a, b], c)` gives `a`, `b` and `c`.
fn parts(ty: &Pattern) -> Vec<&Pattern> {
    match ty {
        Pattern::Apply(_, arguments) => arguments
            .iter()
            .flat_map(|part| if let Pattern::List(items) = part { items } else { std::slice::from_ref(part) })
            .collect(),
        _ => Vec::new(),
    }
}

/// `ty` as the templates write it, or `None` if a template is missing. A type with no parts needs none, and
/// is written as its name.
fn annotation(templates: &Templates, ty: &Pattern) -> Option<Annotation> {
    let name = ty.head()?.as_str();
    let written = |part| Some(deep(|| annotation(templates, part))?.whole);
    let mut others: Vec<String> = parts(ty).into_iter().map(written).collect::<Option<_>>()?;
    let result = others.pop();
    // A row holds the texts for a template's holes, and `with` adds a row for each turn of the repetition.
    let row = Row::of([("last", result.clone().unwrap_or_default())])
        .with(others.into_iter().map(|part| Row::of([("part", part)])));
    let whole = match templates.get(name) {
        Some(template) => template.fill(&row)?,
        None => result.is_none().then(|| name.to_owned())?,
    };
    Some(Annotation { whole, result })
}

impl Annotations {
    /// Infers the types of all nodes of `program`. `templates` say how each type is written. A program that has
    /// no type gets no annotations.
    pub fn of(typing: &Typing, templates: &Templates, program: &Expr) -> Annotations {
        let node = |(node_type, binders): (Pattern, Vec<Pattern>)| NodeTypes {
            of_node: annotation(templates, &node_type),
            binders: binders.iter().map(|ty| annotation(templates, ty)).collect(),
        };
        Annotations(RefCell::new(typing.of_nodes(program).into_iter().flatten().rev().map(node).collect()))
    }

    /// A writer calls this for each node, before its children.
    pub fn next_node(&self) -> NodeTypes {
        self.0.borrow_mut().pop().unwrap_or_default()
    }
}

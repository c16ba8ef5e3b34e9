//! The places of a program at which a piece of another can be put.

use bigstep_spec::signature::{Kind, Signature};
use bigstep_spec::{Construct, Expr, Grammar, Item, Name, deep};

use crate::tree::replace;

/// A node other than the root, with what stands around it.
pub(super) struct Place {
    pub node: Expr,
    /// Its index in `Expr::nodes`.
    position: usize,
    /// The sort that the place takes.
    pub sort: Name,
    pub parent: &'static Signature,
    /// The index of its part in the parent's signature.
    pub part: usize,
    /// Its index among the items of that part.
    item: usize,
    parent_position: usize,
}

/// The places of `program`, in the order of `Expr::nodes`.
pub(super) fn places(program: &Expr, grammar: &Grammar) -> Vec<Place> {
    let mut all = Vec::new();
    for (parent_position, node) in program.nodes().enumerate() {
        let Some(parent) = grammar.of(node) else { continue };
        let mut position = parent_position + 1;
        for (child, (part, item)) in node.children().zip(parent.places(node)) {
            if let Kind::Tree(sort) = parent.parts[part].kind {
                all.push(Place { node: child.clone(), position, sort, parent, part, item, parent_position });
            }
            position += child.size();
        }
    }
    all.sort_by_key(|place| place.position);
    all
}

impl Place {
    /// Whether it is an item of a list that can grow or shrink alone, as a list of statements can.
    pub fn is_in_free_list(&self) -> bool {
        self.parent.is_declared() && self.parent.is_free_list(self.part)
    }

    /// `program` with `piece` at this place.
    pub fn replaced(&self, program: &Expr, piece: &Expr) -> Expr {
        replace(program, self.position, piece)
    }

    /// `program` with any number of `pieces` at this place, which must be in a free list.
    pub fn spliced(&self, program: &Expr, pieces: &[Expr]) -> Option<Expr> {
        let parent = program.nodes().nth(self.parent_position)?.construct()?;
        let mut parts: Vec<Vec<Item>> = parent.parts().iter().map(|items| items.to_vec()).collect();
        parts[self.part].splice(self.item..=self.item, pieces.iter().cloned().map(Item::Tree));
        Some(replace(program, self.parent_position, &Construct::node(self.parent, parts)))
    }

    /// The node at this place of `program`, and the later items of its list.
    pub fn onward<'p>(&self, program: &'p Expr) -> impl Iterator<Item = &'p Expr> {
        let parent = program.nodes().nth(self.parent_position).and_then(Expr::construct);
        let items = parent.map_or(&[][..], |parent| &parent.parts()[self.part][self.item..]);
        items.iter().filter_map(Item::tree)
    }

    /// The variables of `program` that are in scope at this place.
    pub fn variables(&self, program: &Expr) -> Vec<Name> {
        let mut names = Vec::new();
        add_variables(program, self.position, &mut names);
        names
    }
}

/// Adds the variables that are bound on the way from `node` down to the node at `position` in it.
fn add_variables(node: &Expr, position: usize, names: &mut Vec<Name>) {
    let mut start = 1;
    for (index, child) in node.children().enumerate() {
        if position < start {
            return;
        }
        if index == node.scope_start() {
            names.extend(node.binders());
        }
        if position < start + child.size() {
            return deep(|| add_variables(child, position - start, names));
        }
        names.extend(child.declarations());
        start += child.size();
    }
}

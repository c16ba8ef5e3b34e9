//! What all editors of trees need. The position of a node is its index in `Expr::nodes`, which gives a node first and then
//! the nodes of each child in turn. The root is at 0.

use bigstep_spec::{Expr, Form};

/// `e` with `new` in place of the node at `position`.
pub(crate) fn replace(e: &Expr, position: usize, new: &Expr) -> Expr {
    if position == 0 {
        return new.clone();
    }
    let mut start = 1;
    e.map(|_, child| {
        let inside = position.checked_sub(start).filter(|offset| *offset < child.size());
        start += child.size();
        inside.map_or_else(|| child.clone(), |offset| replace(child, offset, new))
    })
}

/// Whether the text of a program of the core could be read back. Edits can bind a name twice in one node, or
/// give a `letrec` an initialiser that is no `fun`.
pub(crate) fn is_readable(e: &Expr) -> bool {
    e.nodes().all(|node| {
        let names = node.binders();
        let recursive = if let Form::Letrec(bindings, _) = node.form() { &bindings[..] } else { &[] };
        (1..names.len()).all(|i| !names[..i].contains(&names[i]))
            && recursive.iter().all(|b| matches!(b.init.form(), Form::Fun(..)))
    })
}

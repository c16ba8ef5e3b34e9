//! Helpers for the shrinker's edits of trees and lists.

use bigstep_spec::{Binding, Expr, Form, Int};

pub(super) use crate::tree::{is_readable, replace};

/// Applies `change` to every node, children first. A node for which it gives `None` stays.
pub(super) fn rewrite(e: &Expr, change: &impl Fn(&Expr) -> Option<Expr>) -> Expr {
    let rebuilt = e.map(|_, child| rewrite(child, change));
    change(&rebuilt).unwrap_or(rebuilt)
}

/// The distinct literals, in order of first occurrence.
pub(super) fn literals(e: &Expr) -> Vec<Int> {
    let mut seen = rustc_hash::FxHashSet::default();
    let all =
        e.nodes().filter_map(|node| if let Form::Num(n) = node.form() { Some(n.clone()) } else { None });
    all.filter(|n| seen.insert(n.clone())).collect()
}

/// A `let` or `letrec` like `original` with other parts, or just the body if no binding is left.
pub(super) fn rebind(original: &Expr, bindings: Vec<Binding>, body: Expr) -> Expr {
    match original.form() {
        _ if bindings.is_empty() => body,
        Form::Letrec(..) => Form::Letrec(bindings, body).into(),
        _ => Form::Let(bindings, body).into(),
    }
}

/// `items` without those in `range`.
pub(super) fn without<T: Clone>(items: &[T], range: std::ops::Range<usize>) -> Vec<T> {
    [&items[..range.start.min(items.len())], &items[range.end.min(items.len())..]].concat()
}

/// The ranges to drop from a list: all of it, halves, quarters and so on, down to single items, with at most
/// `most` of each width.
pub(super) fn cuts(length: usize, most: usize) -> impl Iterator<Item = std::ops::Range<usize>> {
    let widths = std::iter::successors(Some(length), |width| (*width > 1).then(|| width.div_ceil(2)));
    widths.flat_map(move |width| {
        (0..length).step_by(width.max(1)).take(most).map(move |start| start..(start + width).min(length))
    })
}

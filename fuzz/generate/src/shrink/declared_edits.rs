//! Edits at one node of a program, for a language with its own syntax. They follow from the signatures, and
//! keep each part of the sort that its place needs.

use bigstep_spec::signature::{Kind, Signature};
use bigstep_spec::{Construct, Expr, Int, Item, Name, expression_sort};

use super::tree::{cuts, replace, rewrite};
use super::vocabulary::Vocabulary;

/// At a node of up to this size every edit is tried. A larger node gets only the edits that remove much.
const SMALL: usize = 30;

/// Which edits a sweep through the nodes tries.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Cut {
    /// Only items of lists are taken away.
    Items,
    /// Every edit that makes a node smaller is tried.
    Any,
}

pub(super) fn is_of(e: &Expr, sort: Name) -> bool {
    e.construct().is_some_and(|construct| construct.signature().is_of(sort))
}

/// Each node with the sort that its place asks for, in the order of `Expr::nodes`.
pub(super) fn places(e: &Expr, sort: Name) -> Vec<(&Expr, Name)> {
    let mut pending = vec![(e, sort)];
    let mut all = Vec::new();
    while let Some((node, sort)) = pending.pop() {
        all.push((node, sort));
        let parts = node
            .construct()
            .into_iter()
            .flat_map(|construct| construct.signature().parts.iter().zip(construct.parts()).rev());
        for (part, items) in parts {
            if let Kind::Tree(sort) = part.kind {
                pending.extend(items.iter().rev().filter_map(Item::tree).map(|child| (child, sort)));
            }
        }
    }
    all
}

/// The index and the items of the part of `e` that is a list, if exactly one is.
pub(super) fn list(e: &Expr) -> Option<(usize, &[Item])> {
    let construct = e.construct()?;
    let mut lists = construct.signature().parts.iter().enumerate().filter(|(_, part)| part.is_plural);
    let (Some((index, _)), None) = (lists.next(), lists.next()) else { return None };
    Some((index, &construct.parts()[index]))
}

/// `e` with other items in its part at `index`.
pub(super) fn with_part(e: &Expr, index: usize, items: Vec<Item>) -> Expr {
    let Some(construct) = e.construct() else { return e.clone() };
    let mut parts: Vec<Vec<Item>> = construct.parts().iter().map(|items| items.to_vec()).collect();
    parts[index] = items;
    Construct::node(construct.signature(), parts)
}

/// `e` with only those items of its lists in this `group` for whose index `stays` holds.
pub(super) fn keeping(e: &Expr, group: usize, stays: impl Fn(usize) -> bool) -> Expr {
    let Some(construct) = e.construct() else { return e.clone() };
    let parts = construct.signature().parts.iter().zip(construct.parts()).map(|(part, items)| {
        let kept =
            items.iter().enumerate().filter(|(at, _)| !part.is_plural || part.group != group || stays(*at));
        kept.map(|(_, item)| item.clone()).collect()
    });
    Construct::node(construct.signature(), parts.collect())
}

/// The length of each group of lists in `node`.
pub(super) fn lengths(node: &Expr) -> Vec<usize> {
    let Some(construct) = node.construct() else { return Vec::new() };
    let mut all = vec![0; construct.signature().groups()];
    for (part, items) in
        construct.signature().parts.iter().zip(construct.parts()).filter(|(part, _)| part.is_plural)
    {
        all[part.group] = items.len();
    }
    all
}

/// `node` with fewer items in its lists: without all, a half, a quarter and so on. Later statements need
/// earlier ones, so the later ones are dropped first.
pub(super) fn shorter(node: &Expr) -> Vec<Expr> {
    let in_group = |(group, count): (usize, usize)| {
        cuts(count, usize::MAX).map(move |cut| keeping(node, group, |at| !cut.contains(&(count - 1 - at))))
    };
    lengths(node).into_iter().enumerate().flat_map(in_group).collect()
}

/// Smaller trees for the place of `node`, which needs this `sort`. Those that remove most come first.
/// `values` are the constants that the node gave when it ran.
pub(super) fn options(node: &Expr, sort: Name, values: &[Item], vocabulary: &Vocabulary) -> Vec<Expr> {
    let Some(construct) = node.construct() else { return Vec::new() };
    let mut all = Vec::new();
    let is_small = node.size() <= SMALL;
    all.extend(shorter(node));
    all.extend(list(node).into_iter().flat_map(|(index, items)| spliced(node, index, items)));
    if sort != expression_sort() || node.size() > 1 {
        let constants = values
            .iter()
            .filter_map(|item| vocabulary.literal(item))
            .chain(vocabulary.constants.iter().cloned());
        // Where the node's values are known, one other constant is enough.
        let most = if values.is_empty() { usize::MAX } else { values.len() + 1 };
        all.extend(constants.filter(|constant| is_of(constant, sort)).take(most));
    }
    let inner = || {
        node.nodes()
            .skip(1)
            .filter(|descendant| is_small || node.children().any(|child| child.is(descendant)))
    };
    all.extend(inner().filter(|part| is_of(part, sort)).cloned());
    // Relatives are the other constructs that can be made of this one's parts, as `a + b` can of `a * b`.
    all.extend(vocabulary.relatives(construct, sort));
    // A statement may give way to a plainer one around one of its expressions.
    let wrappers =
        vocabulary.signatures.iter().filter(|signature| signature.is_of(sort) && sort != expression_sort());
    let is_wrapper =
        |signature: &&&Signature| matches!(&signature.parts[..], [only] if only.is_tree() && !only.is_plural);
    let expressions = || inner().filter(|part| is_of(part, expression_sort()));
    for wrapper in wrappers.filter(is_wrapper).take(2) {
        let fitting = expressions()
            .filter(|part| matches!(wrapper.parts[0].kind, Kind::Tree(sort) if is_of(part, sort)));
        all.extend(fitting.map(|part| Construct::node(wrapper, vec![vec![Item::Tree(part.clone())]])));
    }
    // A statement may also give way to one that prints one of its expressions. The printer's last node is the
    // literal that it prints.
    for printer in vocabulary.printer.iter().filter(|printer| is_of(printer, sort)) {
        all.extend(expressions().map(|value| replace(printer, printer.size() - 1, value)));
    }
    let items = |e: &Expr| lengths(e).into_iter().sum::<usize>();
    all.retain(|option| option.size() < node.size() || items(option) < items(node));
    all
}

/// `node` with one item of its list replaced by the items of a list inside that item, as when a body takes a
/// function's place. The list is the part at `index`, and has `items`.
fn spliced(node: &Expr, index: usize, items: &[Item]) -> Vec<Expr> {
    let kind =
        |e: &Expr, index: usize| e.construct().map(|construct| construct.signature().parts[index].kind);
    let mut all = Vec::new();
    for (at, child) in items.iter().enumerate().filter_map(|(at, item)| Some((at, item.tree()?))) {
        let lists = child.nodes().filter_map(|inner| {
            list(inner).filter(|(inner_index, _)| kind(inner, *inner_index) == kind(node, index))
        });
        for (_, inner) in lists.filter(|(_, inner)| !inner.is_empty()).take(3) {
            all.push(with_part(node, index, [&items[..at], inner, &items[at + 1..]].concat()));
        }
    }
    all
}

/// Programs of the same size with plainer constants and constructs.
pub(super) fn plainer(e: &Expr, sort: Name, vocabulary: &Vocabulary) -> Vec<Expr> {
    let mut all = Vec::new();
    for (position, (node, sort)) in places(e, sort).into_iter().enumerate() {
        let Some(construct) = node.construct() else { continue };
        let constants =
            vocabulary.constants.iter().filter(|constant| node.size() == 1 && is_of(constant, sort));
        for constant in constants {
            all.extend([
                rewrite(e, &|other| (other == node).then(|| constant.clone())),
                replace(e, position, constant),
            ]);
        }
        all.extend(
            vocabulary.relatives(construct, sort).iter().map(|relative| replace(e, position, relative)),
        );
    }
    all
}

/// How far `construct` and its constants are from the plainest. Of two programs of one size, the one with
/// less clutter is easier to read.
pub(super) fn clutter(construct: &Construct) -> usize {
    // A constant costs the length of its text, and a number above 1 costs one more. Any name costs 3.
    let length = |item: &Item| match item {
        Item::Tree(_) => 0,
        Item::Decimal(bits, spelling) => spelling.as_str().len() + usize::from(f64::from_bits(*bits) > 1.0),
        Item::Integer(n) => n.to_string().len() + usize::from(*n > Int::ONE),
        Item::String(text) => text.as_str().len().max(1),
        _ => 3,
    };
    // `order` is lower for the constructs that a language declares first, which are the plainer ones.
    construct.signature().order() + construct.parts().iter().flatten().map(length).sum::<usize>()
}

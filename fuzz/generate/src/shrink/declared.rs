//! Edits of a tree that has only declared constructs. They follow from the signatures, and keep to the sorts.

use bigstep_spec::signature::{Kind, Signature};
use bigstep_spec::{Construct, Expr, Features, Int, Item, Language, Name, expression_sort};

use super::tree::{cuts, replace, rewrite};

/// Up to this size every edit is tried at a node. A larger one gets only those that remove much.
const SMALL: usize = 30;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Cut {
    /// Only items of lists are taken away.
    Items,
    Any,
}

/// The constructs that edits may bring in.
pub(super) struct Vocabulary {
    pub signatures: Vec<&'static Signature>,
    /// Expressions of one node that need no variable, plainest first.
    pub constants: Vec<Expr>,
    /// The plainest statement that prints, with a literal as its last node.
    printer: Option<Expr>,
}

impl Vocabulary {
    pub fn new(language: &'static Language, features: Features) -> Vocabulary {
        let is_plain = |signature: &&Signature| {
            features.allows(signature.features) && !signature.is_layout() && !signature.is_wrong
        };
        let signatures: Vec<&Signature> = language.grammar.declared().filter(is_plain).collect();
        let has_integers = signatures.iter().any(|signature| signature.has(Kind::Integer));
        let number = |n: u8| if has_integers { Item::Integer(n.into()) } else { Item::decimal(n.into()) };
        let items = [number(1), number(0), number(2), Item::String(Name::new("a"))];
        let probes = language.in_order(features).into_iter().flat_map(|feature| language.probes(feature));
        let printer = probes.take(1).find_map(|program| list(&program)?.1.first()?.tree().cloned());
        let bare = signatures
            .iter()
            .filter(|signature| signature.parts.is_empty() && signature.is_of(expression_sort()));
        let bare: Vec<Expr> = bare.map(|signature| Construct::node(signature, Vec::new())).collect();
        let mut vocabulary = Vocabulary { signatures, constants: Vec::new(), printer };
        vocabulary.constants = items.iter().filter_map(|item| vocabulary.literal(item)).chain(bare).collect();
        vocabulary
    }

    pub fn literal(&self, item: &Item) -> Option<Expr> {
        let kind = match item {
            // A minus is an operator.
            Item::Integer(n) if *n < Int::ZERO => return None,
            Item::Integer(_) => Kind::Integer,
            Item::Decimal(..) => Kind::Decimal,
            _ => Kind::String,
        };
        self.holding(kind).next().map(|signature| Construct::node(signature, vec![vec![item.clone()]]))
    }

    /// The constructs with one part, which is of this kind.
    pub fn holding(&self, kind: Kind) -> impl Iterator<Item = &'static Signature> {
        self.signatures.iter().copied().filter(
            move |signature| matches!(&signature.parts[..], [only] if only.kind == kind && !only.is_plural),
        )
    }

    /// The other constructs of this sort whose parts `construct` has too, by name, with those parts.
    pub fn relatives(&self, construct: &Construct, sort: Name) -> Vec<Expr> {
        let signature = construct.signature();
        let relative = |other: &&'static Signature| {
            let same = |part: &bigstep_spec::signature::Part| {
                let index = signature.parts.iter().position(|candidate| {
                    (candidate.name, candidate.kind, candidate.is_plural)
                        == (part.name, part.kind, part.is_plural)
                })?;
                Some(construct.parts()[index].to_vec())
            };
            Some(Construct::node(other, other.parts.iter().map(same).collect::<Option<_>>()?))
        };
        self.signatures
            .iter()
            .filter(|other| **other != signature && other.is_of(sort))
            .filter_map(relative)
            .collect()
    }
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

/// The list of `e`, if it has one, with the index of that part.
pub(super) fn list(e: &Expr) -> Option<(usize, &[Item])> {
    let construct = e.construct()?;
    let mut lists = construct.signature().parts.iter().enumerate().filter(|(_, part)| part.is_plural);
    let (index, _) = lists.next().filter(|_| lists.next().is_none())?;
    Some((index, &construct.parts()[index]))
}

pub(super) fn with_part(e: &Expr, index: usize, items: Vec<Item>) -> Expr {
    let Some(construct) = e.construct() else { return e.clone() };
    let mut parts: Vec<Vec<Item>> = construct.parts().iter().map(|items| items.to_vec()).collect();
    parts[index] = items;
    Construct::node(construct.signature(), parts)
}

/// `e` with only those places of its lists for which `stays` holds.
fn keeping(e: &Expr, stays: impl Fn(usize) -> bool) -> Expr {
    let Some(construct) = e.construct() else { return e.clone() };
    let parts = construct.signature().parts.iter().zip(construct.parts()).map(|(part, items)| {
        let kept = items.iter().enumerate().filter(|(at, _)| !part.is_plural || stays(*at));
        kept.map(|(_, item)| item.clone()).collect()
    });
    Construct::node(construct.signature(), parts.collect())
}

/// `node` with fewer items in its lists. Later statements need earlier ones, so those go first.
pub(super) fn shorter(node: &Expr) -> Vec<Expr> {
    let count = node.count();
    cuts(count, usize::MAX).map(|cut| keeping(node, |at| !cut.contains(&(count - 1 - at)))).collect()
}

/// Smaller trees for the place of `node`, with those that remove most first. `values` are the constants that it gave.
pub(super) fn options(node: &Expr, sort: Name, values: &[Item], vocabulary: &Vocabulary) -> Vec<Expr> {
    let (Some(construct), mut all) = (node.construct(), Vec::new()) else { return Vec::new() };
    let is_small = node.size() <= SMALL;
    all.extend(shorter(node));
    all.extend(list(node).into_iter().flat_map(|(index, items)| spliced(node, index, items)));
    if sort != expression_sort() || node.size() > 1 {
        let constants = values
            .iter()
            .filter_map(|item| vocabulary.literal(item))
            .chain(vocabulary.constants.iter().cloned());
        all.extend(constants.filter(|constant| is_of(constant, sort)).take(if values.is_empty() {
            usize::MAX
        } else {
            values.len() + 1
        }));
    }
    let inner = || {
        node.nodes()
            .skip(1)
            .filter(|descendant| is_small || node.children().any(|child| child.is(descendant)))
    };
    all.extend(inner().filter(|part| is_of(part, sort)).cloned());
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
    for printer in vocabulary.printer.iter().filter(|printer| is_of(printer, sort)) {
        all.extend(expressions().map(|value| replace(printer, printer.size() - 1, value)));
    }
    all.retain(|option| option.size() < node.size() || option.count() < node.count());
    all
}

/// `node` with one item of its list replaced by the items of a list inside that, as when a body takes a function's place.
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

/// `e` without the items of its lists for which `goes` holds.
fn removing(e: &Expr, goes: &impl Fn(&Expr, usize, &Item) -> bool) -> Expr {
    rewrite(e, &|node| {
        let (_, items) = list(node)?;
        Some(keeping(node, |at| !goes(node, at, &items[at])))
    })
}

/// The names of the parameters of `node`, which are its binders or trees of their own.
fn parameters(node: &Expr) -> Vec<Name> {
    let is_function = node.construct().is_some_and(|construct| construct.signature().is_function);
    let trees =
        list(node).filter(|_| is_function).into_iter().flat_map(|(_, items)| items).filter_map(Item::tree);
    Some(trees.flat_map(Expr::declarations).collect::<Vec<_>>())
        .filter(|all| !all.is_empty())
        .unwrap_or_else(|| node.binders())
}

/// Edits that have to be made in several places at once.
pub(super) fn coupled(e: &Expr, vocabulary: &Vocabulary) -> Vec<Expr> {
    let mut all = Vec::new();
    let is_expression = |e: &Expr| is_of(e, expression_sort());
    let read_as = |e: &Expr, name: Name, value: &Expr| {
        rewrite(e, &|node| {
            (node.size() == 1 && node.mention() == Some(name) && is_expression(node)).then(|| value.clone())
        })
    };
    let call_as = |e: &Expr, name: Name, value: &Expr| {
        rewrite(e, &|node| {
            (node.count() + 2 == node.size()
                && node.children().next()?.mention() == Some(name)
                && list(node).is_some()
                && is_expression(node))
            .then(|| value.clone())
        })
    };
    for (declaration, name) in e.nodes().flat_map(|node| node.declarations().map(move |name| (node, name))) {
        let rest = removing(e, &|_, _, item| item.tree() == Some(declaration));
        // A variable gives way to its initialiser, and the calls of a function to an expression of its body.
        all.extend(
            declaration
                .children()
                .filter(|child| is_expression(child))
                .map(|init| read_as(&rest, name, init)),
        );
        all.extend(
            declaration
                .nodes()
                .filter(|inner| is_expression(inner))
                .take(4)
                .map(|inner| call_as(&rest, name, inner)),
        );
        all.extend(vocabulary.constants.iter().take(1).map(|constant| read_as(&rest, name, constant)));
        let others = e.nodes().flat_map(Expr::declarations).filter(|other| *other != name);
        all.extend(others.take(4).map(|other| {
            bigstep_spec::binding::respell(&rest, &|spelled| if spelled == name { other } else { spelled })
        }));
    }
    // A parameter goes with its arguments: in every list of that length, or in one function and one call.
    let is_call = |node: &Expr| list(node).is_some() && is_expression(node);
    for function in e.nodes() {
        for (at, name) in parameters(function).into_iter().enumerate() {
            let alike = |node: &Expr| {
                node.count() == function.count() && (is_call(node) || !parameters(node).is_empty())
            };
            let mut narrower = vec![removing(e, &|node, index, _| index == at && alike(node))];
            for call in e.nodes().filter(|node| is_call(node) && alike(node)).take(4) {
                narrower
                    .push(removing(e, &|node, index, _| index == at && (node == call || node == function)));
            }
            all.extend(narrower.iter().flat_map(|narrowed| {
                vocabulary.constants.iter().take(1).map(|constant| read_as(narrowed, name, constant))
            }));
            all.extend(narrower);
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

/// How far the constructs and constants of `node` are from the plainest.
pub(super) fn clutter(construct: &Construct) -> usize {
    let length = |item: &Item| match item {
        Item::Tree(_) => 0,
        Item::Decimal(bits, spelling) => spelling.as_str().len() + usize::from(f64::from_bits(*bits) > 1.0),
        Item::Integer(n) => n.to_string().len() + usize::from(*n > Int::ONE),
        Item::String(text) => text.as_str().len().max(1),
        _ => 3,
    };
    construct.signature().order() + construct.parts().iter().flatten().map(length).sum::<usize>()
}

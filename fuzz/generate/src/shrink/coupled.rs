//! Edits that have to be made in several places of a program at once, for a language with its own syntax.
//! Dropping a declaration alone would leave its uses unbound, and the program would fail in another way.

use bigstep_spec::binding::respell;
use bigstep_spec::{Expr, Item, Name, expression_sort};

use super::declared_edits::{is_of, keeping, list};
use super::tree::rewrite;
use super::vocabulary::Vocabulary;

/// Each edit is tried with at most this many of the expressions, names or calls that it could take.
const MOST_CHOICES: usize = 4;

/// The programs that one such edit makes of `program`. Each has lost a declaration or a parameter.
pub(super) fn edits(program: &Expr, vocabulary: &Vocabulary) -> Vec<Expr> {
    let plainest = vocabulary.constants.first();
    let mut all = Vec::new();
    for declaration in program.nodes() {
        for name in declaration.declarations() {
            let rest = without_items(program, &|_, _, item| item.tree() == Some(declaration));
            all.extend(inline_variable(&rest, declaration, name));
            all.extend(inline_calls(&rest, declaration, name));
            all.extend(plainest.map(|constant| replace_reads(&rest, name, constant)));
            all.extend(merge_names(program, &rest, name));
        }
    }
    for function in program.nodes() {
        for (position, name) in parameters(function).into_iter().enumerate() {
            let narrower = drop_parameter(program, function, position);
            if let Some(constant) = plainest {
                all.extend(narrower.iter().map(|narrowed| replace_reads(narrowed, name, constant)));
            }
            all.extend(narrower);
        }
    }
    all
}

/// Puts the initialiser in `declaration` in place of each read of `name`. `rest` is the program without that
/// declaration.
fn inline_variable(rest: &Expr, declaration: &Expr, name: Name) -> Vec<Expr> {
    let initialisers = declaration.children().filter(|child| is_expression(child));
    initialisers.map(|initialiser| replace_reads(rest, name, initialiser)).collect()
}

/// Puts an expression of the function's body in place of each call of `name` whose arguments are leaves.
fn inline_calls(rest: &Expr, declaration: &Expr, name: Name) -> Vec<Expr> {
    let calls_it = |node: &Expr| {
        // `count` is the number of arguments, and the other two nodes are the call and its callee.
        let has_only_leaves = node.count() + 2 == node.size();
        has_only_leaves && is_call(node) && node.children().next().and_then(Expr::mention) == Some(name)
    };
    let results = declaration.nodes().filter(|inner| is_expression(inner)).take(MOST_CHOICES);
    results.map(|result| rewrite(rest, &|node| calls_it(node).then(|| result.clone()))).collect()
}

/// Lets the uses of `name` mean another variable of the program. `rest` is `program` without the declaration of
/// `name`.
fn merge_names(program: &Expr, rest: &Expr, name: Name) -> Vec<Expr> {
    let others =
        program.nodes().flat_map(Expr::declarations).filter(|other| *other != name).take(MOST_CHOICES);
    others.map(|other| respell(rest, &|used| if used == name { other } else { used })).collect()
}

/// Drops the parameter of `function` at `position` together with its arguments: first in every function and call
/// of that arity, and then in this function and one call.
fn drop_parameter(program: &Expr, function: &Expr, position: usize) -> Vec<Expr> {
    let has_same_arity =
        |node: &Expr| node.count() == function.count() && (is_call(node) || !parameters(node).is_empty());
    let mut all = vec![without_items(program, &|node, index, _| index == position && has_same_arity(node))];
    for call in program.nodes().filter(|node| is_call(node) && has_same_arity(node)).take(MOST_CHOICES) {
        all.push(without_items(program, &|node, index, _| {
            index == position && (node == call || node == function)
        }));
    }
    all
}

fn is_expression(node: &Expr) -> bool {
    is_of(node, expression_sort())
}

/// Any expression with a list may be a call. A wrong guess only gives a candidate that is of no use.
fn is_call(node: &Expr) -> bool {
    list(node).is_some() && is_expression(node)
}

/// `program` with `value` in place of each read of the variable `name`.
fn replace_reads(program: &Expr, name: Name, value: &Expr) -> Expr {
    let reads_it = |node: &Expr| node.size() == 1 && node.mention() == Some(name) && is_expression(node);
    rewrite(program, &|node| reads_it(node).then(|| value.clone()))
}

/// `program` without the items of its lists for which `goes` holds, given the node, the index and the item.
fn without_items(program: &Expr, goes: &impl Fn(&Expr, usize, &Item) -> bool) -> Expr {
    rewrite(program, &|node| {
        let (_, items) = list(node)?;
        Some(keeping(node, 0, |index| !goes(node, index, &items[index])))
    })
}

/// The names of the parameters of `node`. In some languages each is a subtree that declares a name, and in
/// others they are the node's binders.
fn parameters(node: &Expr) -> Vec<Name> {
    let is_function = node.construct().is_some_and(|construct| construct.signature().is_function);
    let declared: Vec<Name> = match list(node) {
        Some((_, items)) if is_function => {
            items.iter().filter_map(Item::tree).flat_map(Expr::declarations).collect()
        }
        _ => Vec::new(),
    };
    if declared.is_empty() { node.binders() } else { declared }
}

//! The edits that make a program of the core smaller. `e` is always the program or one of its nodes. An edit
//! need not keep the meaning, since the shrinker keeps only the candidates that still fail.

use bigstep_spec::binding::{names, substitute};
use bigstep_spec::{Binding, Construct, Expr, Form, Int, Item, Limits, Name, Rules};
use rustc_hash::FxHashMap;

use super::declared_edits::{keeping, lengths};
use super::tree::{cuts, rebind, replace, rewrite, without};

/// Up to this size every edit is tried at every node. A larger program gets only the cheap ones.
const SMALL: usize = 40;
/// A cut is a range of items to drop from a list: all, a half, a quarter and so on. At most this many cuts of
/// each width are tried.
const MOST_CUTS: usize = 16;

/// The first few constants that each node gives in a run, by the address of the node.
pub(super) fn values(e: &Expr, rules: &Rules) -> FxHashMap<*const Form, Vec<Item>> {
    let limits = Limits { steps: 100_000, integer_bits: 10_000, ..Limits::DEFAULT };
    let mut values: FxHashMap<*const Form, Vec<Item>> = FxHashMap::default();
    for (node, item) in rules.results(e, &limits).unwrap_or_default() {
        let known = values.entry(node.form()).or_default();
        if known.len() < 3 && !known.contains(&item) {
            known.push(item);
        }
    }
    values
}

/// The programs in which one node gives way to a constant, a variable, a part of itself or another form of
/// itself, and those in which a function loses a parameter.
pub(super) fn smaller(e: &Expr, rules: &Rules) -> Vec<Expr> {
    let values = values(e, rules);
    let small = e.size() <= SMALL;
    let names = names(e);
    let mut all = Vec::new();
    // The constants of the language, such as `true`, are to its other types what 0 and 1 are to integers.
    let constants = rules.language().grammar.declared().filter(|signature| signature.parts.is_empty());
    let constants: Vec<Expr> = constants.map(|signature| Construct::node(signature, Vec::new())).collect();
    // Making a candidate copies the path down to the edit, so a huge program is edited at a sample of its
    // nodes. The `| 1` keeps the stride above zero.
    let stride = (e.size() / 1500) | 1;
    for (position, node) in e.nodes().enumerate().step_by(stride).filter(|(_, node)| node.size() > 1) {
        let values = values.get(&std::ptr::from_ref(node.form())).into_iter().flatten();
        let values =
            values.filter_map(|item| if let Item::Integer(n) = item { Some(n.clone()) } else { None });
        let mut options: Vec<Expr> = values.chain([Int::ZERO, Int::ONE]).map(Expr::num).collect();
        options.extend(constants.iter().cloned());
        if small {
            options.extend(names.iter().map(|name| Expr::var(*name)));
            options.extend(node.nodes().skip(1).cloned());
        } else {
            // The heaviest path always goes on to the largest child. Descendants at doubling distances down
            // that path cut a long chain in few steps.
            let heaviest =
                std::iter::successors(Some(node), |e| e.children().max_by_key(|child| child.size()));
            let far =
                heaviest.enumerate().filter(|(distance, _)| *distance > 1 && distance.is_power_of_two());
            options.extend(node.children().take(8).chain(far.map(|(_, e)| e)).cloned());
        }
        options.extend(restructured(node));
        all.extend(options.iter().map(|option| replace(e, position, option)));
    }
    all.extend(narrower_functions(e));
    if small {
        all.extend(names.into_iter().flat_map(|name| uncalled(e, name)));
    }
    all
}

/// Other ways to write the node `e` itself, most of them with fewer nodes: with a binding dropped or inlined,
/// a call made into a `let`, or an argument dropped.
pub(super) fn restructured(e: &Expr) -> Vec<Expr> {
    let mut options = Vec::new();
    match e.form() {
        Form::Let(bindings, body) | Form::Letrec(bindings, body) => {
            for cut in cuts(bindings.len(), MOST_CUTS) {
                let inlined: Vec<_> =
                    bindings[cut.clone()].iter().map(|b| (b.name, b.init.clone())).collect();
                options.push(rebind(e, without(bindings, cut.clone()), body.clone()));
                if body.size() < 10 * SMALL || inlined.len() > 1 {
                    options.push(rebind(e, without(bindings, cut), substitute(body, &inlined)));
                }
            }
            // Two nested groups of bindings become one.
            if let Form::Let(inner, innermost) | Form::Letrec(inner, innermost) = body.form() {
                options.push(rebind(e, [&bindings[..], inner].concat(), innermost.clone()));
            }
        }
        Form::Call(callee, args) => {
            if let Form::Fun(params, body) = callee.form() {
                let bindings =
                    params.iter().zip(args).map(|(name, init)| Binding { name: *name, init: init.clone() });
                options.push(rebind(e, bindings.collect(), body.clone()));
                for cut in cuts(params.len().min(args.len()), MOST_CUTS) {
                    let inlined: Vec<_> =
                        cut.clone().map(|index| (params[index], args[index].clone())).collect();
                    for body in [body.clone(), substitute(body, &inlined)] {
                        let narrower = Form::Fun(without(params, cut.clone()), body).into();
                        options.push(Form::Call(narrower, without(args, cut.clone())).into());
                    }
                }
            }
            // The call moves inside a `let` that gives its callee, and is restructured there.
            if let Form::Let(bindings, body) | Form::Letrec(bindings, body) = callee.form() {
                let inside = Expr::from(Form::Call(body.clone(), args.clone()));
                options.extend(
                    restructured(&inside).into_iter().map(|body| rebind(callee, bindings.clone(), body)),
                );
            }
            options.extend(
                cuts(args.len(), MOST_CUTS).map(|cut| Form::Call(callee.clone(), without(args, cut)).into()),
            );
        }
        Form::If(condition, yes, no) => {
            options.extend([yes, no].map(|branch| Form::Seq(condition.clone(), branch.clone()).into()));
        }
        Form::Other(_) => {
            let children = e.children().cloned().collect::<Vec<_>>();
            for (group, count) in lengths(e).into_iter().enumerate() {
                options.extend(cuts(count, MOST_CUTS).map(|cut| keeping(e, group, |at| !cut.contains(&at))));
            }
            options.extend(children.windows(2).map(|two| Form::Seq(two[0].clone(), two[1].clone()).into()));
        }
        _ => {}
    }
    options
}

/// Drops a parameter together with its arguments, in every function and call of one arity. The literal 0 or 1
/// takes the place of the parameter in the body.
fn narrower_functions(e: &Expr) -> Vec<Expr> {
    let arity = |node: &Expr| if let Form::Fun(params, _) = node.form() { params.len() } else { 0 };
    let mut all = Vec::new();
    for count in (1..=4).filter(|count| e.nodes().any(|node| arity(node) == *count)) {
        for (index, filler) in (0..count).flat_map(|index| [(index, 0), (index, 1)]) {
            all.push(rewrite(e, &|node| match node.form() {
                Form::Fun(params, body) if params.len() == count => {
                    let body = substitute(body, &[(params[index], Expr::num(filler))]);
                    Some(Form::Fun(without(params, index..index + 1), body).into())
                }
                Form::Call(callee, args) if args.len() == count => {
                    Some(Form::Call(callee.clone(), without(args, index..index + 1)).into())
                }
                _ => None,
            }));
        }
    }
    all
}

/// Makes the function called `name` into its result, or drops one of its parameters, at all its calls too.
fn uncalled(e: &Expr, name: Name) -> impl Iterator<Item = Expr> {
    // `None` makes the function into its result, and `Some` has the index of the parameter to drop.
    [None, Some(0), Some(1), Some(2)].into_iter().map(move |dropped| {
        let function = |init: &Expr| match (init.form(), dropped) {
            (Form::Fun(_, body), None) => body.clone(),
            (Form::Fun(params, body), Some(i)) => Form::Fun(without(params, i..i + 1), body.clone()).into(),
            _ => init.clone(),
        };
        rewrite(e, &|node| match node.form() {
            Form::Call(callee, args) if *callee.form() == Form::Var(name) => Some(
                dropped
                    .map_or(callee.clone(), |i| Form::Call(callee.clone(), without(args, i..i + 1)).into()),
            ),
            Form::Assign(target, value) if *target == name => {
                Some(Form::Assign(name, function(value)).into())
            }
            Form::Let(bindings, _) | Form::Letrec(bindings, _) => Some(node.map(|index, child| {
                if bindings.get(index).is_some_and(|b| b.name == name) {
                    function(child)
                } else {
                    child.clone()
                }
            })),
            _ => None,
        })
    })
}

//! Makes a witness easy to read. In the smallest one, every name is `x` and every number is 0 or 1, so a reader
//! cannot tell where the wrong answer came from.

use std::ops::RangeFrom;

use bigstep_spec::binding::{names, rename_bound, respell};
use bigstep_spec::signature::Kind;
use bigstep_spec::{Construct, Expr, Form, Int, Item, Name};

const FUNCTION_NAMES: [&str; 3] = ["f", "g", "h"];
const CLASS_NAMES: [&str; 3] = ["A", "B", "C"];
const OTHER_NAMES: [&str; 11] = ["x", "y", "z", "a", "b", "c", "d", "m", "n", "p", "q"];
/// No two of these are multiples of each other, so a result tells which of them went into it.
const CONSTANTS: [i32; 10] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29];
/// A larger program is not made clear by its names.
const LARGEST: usize = 30;

/// `program` with names and constants that differ from each other wherever it still `shows` the failure.
/// `predefined` holds the names that the language has itself, such as those of built-in functions.
pub(in crate::diagnosis) fn clarify(
    program: &Expr,
    predefined: &[Name],
    shows: &mut dyn FnMut(&Expr) -> bool,
) -> Expr {
    let mut best = program.clone();
    // A root with a `Source` part holds the program's exact text, which a change of the tree would not reach.
    if best.size() > LARGEST
        || best.construct().is_some_and(|construct| construct.signature().has(Kind::Source))
    {
        return best;
    }
    let mut adopt = |best: &mut Expr, other: Expr| {
        let is_better = other != *best && shows(&other);
        if is_better {
            *best = other;
        }
        is_better
    };
    for binder in (0..binders(&best).len()).rev() {
        if let Some(other) = renamed_apart(&best, binder) {
            adopt(&mut best, other);
        }
    }
    let conventional = conventionally_named(&best, predefined);
    adopt(&mut best, conventional);
    for index in 0..literals(&best).len() {
        let all = literals(&best);
        if (Int::ZERO..=Int::ONE).contains(&all[index]) || all[..index].contains(&all[index]) {
            let unused = CONSTANTS.map(Int::from).into_iter().filter(|n| !all.contains(n));
            // The next constant may keep a comparison as it was where the first does not.
            for constant in unused.take(2) {
                let other = with_literal(&best, index, &constant);
                if adopt(&mut best, other) {
                    break;
                }
            }
        }
    }
    best
}

/// The name of each binding in `program`. `rename_bound` serves only to visit them, and renames nothing.
fn binders(program: &Expr) -> Vec<Name> {
    let mut all = Vec::new();
    rename_bound(program, &mut |name| {
        all.push(name);
        name
    });
    all
}

/// `program` with a name of its own for the binding at `index`, if another binding or a free variable shares its name.
fn renamed_apart(program: &Expr, index: usize) -> Option<Expr> {
    let bound = binders(program);
    let used = names(program);
    let others = bound.iter().enumerate().filter(|(other, _)| *other != index).map(|(_, name)| *name);
    others.chain(bigstep_spec::binding::free_variables(program)).find(|name| *name == bound[index])?;
    let fresh = OTHER_NAMES.map(Name::new).into_iter().find(|name| !used.contains(name))?;
    let mut count = 0..;
    Some(rename_bound(program, &mut |name| if count.next() == Some(index) { fresh } else { name }))
}

/// `program` with conventional names, in the order in which they occur: `f` and `g` for functions, `A` and
/// `B` for classes, and `x` and `y` for the rest. The `predefined` names of the language stay.
fn conventionally_named(program: &Expr, predefined: &[Name]) -> Expr {
    let is_function = |name: Name| {
        program.nodes().any(|node| match node.form() {
            Form::Call(callee, _) => *callee.form() == Form::Var(name),
            Form::Let(bindings, _) | Form::Letrec(bindings, _) => bindings
                .iter()
                .any(|binding| binding.name == name && matches!(binding.init.form(), Form::Fun(..))),
            _ => {
                let signature = node.construct().map(Construct::signature);
                node.declares(name)
                    && signature.is_some_and(|signature| signature.is_function || signature.has(Kind::Binder))
            }
        })
    };
    let is_class = |name: Name| {
        program.nodes().any(|node| {
            node.declares(name) && node.construct().is_some_and(|construct| construct.signature().is_class)
        })
    };
    let mut classes = CLASS_NAMES.into_iter();
    let mut functions = FUNCTION_NAMES.into_iter();
    let mut others = OTHER_NAMES.into_iter();
    let mut choose = |name| {
        let special = if is_function(name) {
            functions.next()
        } else {
            is_class(name).then(|| classes.next()).flatten()
        };
        special.or_else(|| others.next())
    };
    let changes: Option<Vec<(Name, Name)>> = names(program)
        .into_iter()
        .filter(|name| {
            name.as_str().starts_with(char::is_alphabetic)
                && (name.as_str().len() == 1 || !predefined.contains(name))
        })
        .map(|name| Some((name, Name::new(choose(name)?))))
        .collect();
    // If the conventional names have run out, no name is changed.
    let changes = changes.unwrap_or_default();
    respell(program, &|name| changes.iter().find(|(old, _)| *old == name).map_or(name, |(_, new)| *new))
}

fn literals(program: &Expr) -> Vec<Int> {
    program.nodes().filter_map(literal).collect()
}

/// The value of a literal that is a whole number.
fn literal(program: &Expr) -> Option<Int> {
    match (program.form(), program.construct().map(Construct::parts)) {
        (Form::Num(n), _) => Some(n.clone()),
        (_, Some([only])) if matches!(only[..], [Item::Decimal(..) | Item::Integer(_)]) => {
            only[0].spelling()?.parse().ok()
        }
        _ => None,
    }
}

/// `program` with `value` in place of the literal at `index` among its `literals`.
fn with_literal(program: &Expr, index: usize, value: &Int) -> Expr {
    replace_literal(program, &mut (0..), index, value)
}

/// `numbers` gives each literal its index, as the walk comes to it.
fn replace_literal(node: &Expr, numbers: &mut RangeFrom<usize>, index: usize, value: &Int) -> Expr {
    if literal(node).is_none() {
        return node.map(|_, child| replace_literal(child, numbers, index, value));
    }
    if numbers.next() != Some(index) {
        return node.clone();
    }
    let Some(signature) = node.construct().map(Construct::signature) else { return Expr::num(value.clone()) };
    let item = if signature.has(Kind::Integer) {
        Item::Integer(value.clone())
    } else {
        Item::decimal(value.to_f64().value())
    };
    Construct::node(signature, vec![vec![item]])
}

#[cfg(test)]
mod tests {
    use bigstep_spec::{Limits, Outcome, Rules};

    use super::*;

    #[test]
    fn names_and_constants_differ_wherever_the_failure_allows() {
        let lexical = Rules::lexical();
        let dynamic = Rules::named("dynamic").unwrap();
        let outcome = |rules: &Rules, program: &Expr| rules.run(program, &Limits::DEFAULT).unwrap().outcome;
        let mut shows = |program: &Expr| matches!((outcome(lexical, program), outcome(&dynamic, program)), (Outcome::Int(a), Outcome::Int(b)) if a != b);
        let smallest = "let x = 0 in (fun x => (let x = 1 in fun => x end)())(0) end".parse().unwrap();
        assert_eq!(
            clarify(&smallest, &[], &mut shows).to_string(),
            "let x = 2 in (fun y => (let x = 3 in fun => x end)())(5) end"
        );
    }
}

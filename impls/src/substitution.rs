//! An interpreter with no environment: binding a name means substituting for it. It has no assignment.
//!
//! A node's `binders` are the names that it binds, and they are in scope in its children from the index
//! `scope_start` on. Its `mention` is the name that it reads or assigns. Fuel bounds the work of a run.

use std::collections::HashSet;

use bigstep_spec::{Binding, ErrorKind, Expr, Form, Int, Name, Outcome, deep};

use crate::runtime::{Fuel, Stop, UNKNOWN, operate, outcome};

/// Replaces each name by its expression, all at once.
pub type Substitute<'s> = &'s dyn Fn(&Expr, &[(Name, Expr)]) -> Expr;

pub fn run(program: &Expr) -> Option<Outcome> {
    // This is a hundred times the usual fuel, since each step here costs at least 100.
    run_with(program, &substitute, Fuel(200_000_000))
}

/// Runs `program` with any way to substitute, so that a planted fault can bring a wrong one.
pub fn run_with(program: &Expr, substitute: Substitute, mut fuel: Fuel) -> Option<Outcome> {
    outcome(eval(program, substitute, &mut fuel).map(|value| int(&value).ok()))
}

fn int(value: &Expr) -> Result<Int, ErrorKind> {
    if let Form::Num(n) = value.form() { Ok(n.clone()) } else { Err(ErrorKind::NotANumber) }
}

/// A value is an expression too: a literal or a `fun`.
fn eval(e: &Expr, substitute: Substitute, fuel: &mut Fuel) -> Result<Expr, Stop> {
    // Substitution takes time in proportion to the size, and each level of recursion takes stack.
    fuel.burn(100 + e.size())?;
    let mut eval = |e: &Expr| deep(|| eval(e, substitute, fuel));
    match e.form() {
        Form::Num(_) | Form::Fun(..) => Ok(e.clone()),
        // Each bound variable has been replaced before evaluation gets to it.
        Form::Var(_) | Form::Assign(..) => Err(ErrorKind::UnboundVariable.into()),
        Form::Binary(op, left, right) => {
            let left = eval(left)?;
            let right = eval(right)?;
            Ok(Expr::num(operate(*op, int(&left)?, int(&right)?)?))
        }
        Form::If(condition, yes, no) => {
            let is_false = int(&eval(condition)?)?.is_zero();
            eval(if is_false { no } else { yes })
        }
        Form::Let(bindings, body) => {
            let values =
                bindings.iter().map(|b| Ok((b.name, eval(&b.init)?))).collect::<Result<Vec<_>, Stop>>()?;
            eval(&substitute(body, &values))
        }
        Form::Letrec(bindings, body) => {
            // Each name stands for the same `letrec` around its function, which unrolls once at each use.
            let unrolled = |b: &Binding| (b.name, Form::Letrec(bindings.clone(), b.init.clone()).into());
            eval(&substitute(body, &bindings.iter().map(unrolled).collect::<Vec<_>>()))
        }
        Form::Call(callee, args) => {
            let function = eval(callee)?;
            let values = args.iter().map(&mut eval).collect::<Result<Vec<_>, _>>()?;
            match function.form() {
                Form::Fun(params, _) if params.len() != values.len() => Err(ErrorKind::ArityMismatch.into()),
                Form::Fun(params, body) => {
                    eval(&substitute(body, &params.iter().copied().zip(values).collect::<Vec<_>>()))
                }
                _ => Err(ErrorKind::NotAFunction.into()),
            }
        }
        Form::Seq(first, second) => eval(first).and_then(|_| eval(second)),
        _ => unreachable!("{UNKNOWN}"),
    }
}

/// Capture-avoiding substitution. A binder that would capture gets primes, so that `x` becomes `x'` or `x''`.
pub fn substitute(e: &Expr, values: &[(Name, Expr)]) -> Expr {
    substitute_renaming(e, values, &|name, e, avoid| {
        let taken: HashSet<Name> = e.nodes().filter_map(Expr::mention).chain(e.binders()).collect();
        let mut primed = (1..).map(|count| Name::new(&format!("{name}{}", "'".repeat(count))));
        primed.find(|fresh| !taken.contains(fresh) && !avoid.contains(fresh)).unwrap_or(name)
    })
}

/// Picks a new name for a binder of an expression, away from the given names.
pub type Fresh<'f> = &'f dyn Fn(Name, &Expr, &HashSet<Name>) -> Name;

pub fn substitute_renaming(e: &Expr, values: &[(Name, Expr)], fresh: Fresh) -> Expr {
    walk(e, values, &values.iter().flat_map(|(_, value)| free(value)).collect(), fresh)
}

/// `capturable` holds the names that are free in the values: a binder of one must be renamed.
fn walk(e: &Expr, values: &[(Name, Expr)], capturable: &HashSet<Name>, fresh: Fresh) -> Expr {
    if let Form::Var(name) = e.form() {
        return values.iter().find(|(x, _)| x == name).map_or(e, |(_, value)| value).clone();
    } else if values.is_empty() {
        return e.clone();
    }
    let binders = e.binders();
    let mut inside: Vec<_> = values.iter().filter(|(name, _)| !binders.contains(name)).cloned().collect();
    let mut avoid = capturable.clone();
    let mut renamed = Vec::new();
    for binder in binders.into_iter().filter(|binder| capturable.contains(binder)) {
        let new = fresh(binder, e, &avoid);
        avoid.insert(new);
        renamed.push((binder, new));
        inside.push((binder, Expr::var(new)));
    }
    let e = e.map(|i, child| walk(child, if i < e.scope_start() { values } else { &inside }, &avoid, fresh));
    e.with_names(|name| renamed.iter().find(|(old, _)| *old == name).map_or(name, |(_, new)| *new))
}

/// The free variables of `e`, each once.
pub fn free(e: &Expr) -> Vec<Name> {
    let mut names = Vec::from_iter(e.mention());
    let binders = e.binders();
    for (index, child) in e.children().enumerate() {
        for name in deep(|| free(child)) {
            if (index < e.scope_start() || !binders.contains(&name)) && !names.contains(&name) {
                names.push(name);
            }
        }
    }
    names
}

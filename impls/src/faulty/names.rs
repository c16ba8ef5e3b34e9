//! Faults in telling names apart, in making fresh ones, and in turning them into numbers. Each is planted by
//! rewriting a program, so that a right interpreter then behaves like the faulty one.

use bigstep_spec::{Expr, Form, Name};

use super::optimiser::{assigns, everywhere};
use crate::environment::rename_apart;

/// Names with the same `key` are taken for one.
pub(super) fn confused(e: &Expr, key: fn(&str) -> String) -> Expr {
    everywhere(e, &|node| Some(node.with_names(|name| Name::new(&key(name.as_str())))))
}

/// Only the first eight characters of a name count.
pub(super) fn truncated(e: &Expr) -> Expr {
    confused(e, |name| name.chars().take(8).collect())
}

pub(super) fn case_blind(e: &Expr) -> Expr {
    confused(e, str::to_lowercase)
}

/// A table keyed by a hash that ignores the order of the letters.
pub(super) fn hashed(e: &Expr) -> Expr {
    confused(e, |name| {
        let mut letters: Vec<char> = name.chars().collect();
        letters.sort_unstable();
        letters.into_iter().collect()
    })
}

/// A name that is bound again gets a number after it, whether or not the program has that name too.
pub(super) fn fresh_name_collides(e: &Expr) -> Expr {
    let mut seen = Vec::new();
    rename_apart(e, &mut Vec::new(), &mut |name| {
        let earlier = seen.iter().filter(|other| **other == name).count();
        seen.push(name);
        if earlier == 0 { name } else { Name::new(&format!("{name}{earlier}")) }
    })
}

/// A binding in scope: its name, and whether a `fun` made it.
pub(super) type Entry = (Name, bool);

/// Points each variable at the binding that `index` picks. `index` gets the scope, innermost first, and gives a
/// position in it, which is a de Bruijn index. Each binder is renamed to `#n`, where its level `n` counts the
/// bindings outside it.
pub(super) fn indexed(e: &Expr, index: fn(&[Entry], Name) -> Option<usize>) -> Expr {
    fn walk(e: &Expr, scope: &mut Vec<Entry>, index: fn(&[Entry], Name) -> Option<usize>) -> Expr {
        let outer = scope.len();
        let binders = e.binders();
        let level = |level: usize| Name::new(&format!("#{level}"));
        let rebuilt = e.map(|child_index, child| {
            if child_index == e.scope_start() {
                scope.splice(
                    0..0,
                    binders.iter().rev().map(|name| (*name, matches!(e.form(), Form::Fun(..)))),
                );
            }
            walk(child, scope, index)
        });
        scope.drain(..scope.len() - outer);
        let mut next = outer..;
        // A node either mentions a variable, by reading or assigning it, or has binders, which take the next
        // levels.
        rebuilt.with_names(|name| match e.mention() {
            Some(_) => index(scope, name).and_then(|i| outer.checked_sub(i + 1)).map_or(name, level),
            None => next.next().map_or(name, level),
        })
    }
    walk(e, &mut Vec::new(), index)
}

pub(super) fn position(scope: &[Entry], name: Name) -> Option<usize> {
    scope.iter().position(|(bound, _)| *bound == name)
}

/// Indices count from 1 in the compiler and from 0 in the machine, except for the innermost variable.
pub(super) fn index_off_by_one(e: &Expr) -> Expr {
    indexed(e, |scope, name| position(scope, name).map(|index| index + usize::from(index > 0)))
}

/// Indices are not shifted under a `fun`: the index of a variable that is no parameter leaves out the
/// parameters in between.
pub(super) fn index_not_shifted(e: &Expr) -> Expr {
    indexed(e, |scope, name| {
        let index = position(scope, name)?;
        Some(if scope[index].1 {
            index
        } else {
            scope[..index].iter().filter(|(_, parameter)| !parameter).count()
        })
    })
}

/// The lookup compares only as many letters as the wanted name has.
pub(super) fn prefix_match(e: &Expr) -> Expr {
    indexed(e, |scope, name| scope.iter().position(|(bound, _)| bound.as_str().starts_with(name.as_str())))
}

/// A compiler keeps assigned variables in boxes. This one reads a variable through a box if any variable of
/// that name is assigned, but makes the box only if this very variable is. The read then gives garbage, for
/// which `0x5eed` stands.
pub(super) fn assigned_by_name(program: &Expr) -> Expr {
    everywhere(program, &|e| {
        let Form::Let(bindings, body) = e.form() else { return None };
        let garbled = |index: usize| {
            bindings.get(index).is_some_and(|b| assigns(program, b.name) && !assigns(body, b.name))
        };
        Some(e.map(|index, child| {
            if garbled(index) { Form::Seq(child.clone(), Expr::num(0x5eed)).into() } else { child.clone() }
        }))
    })
}

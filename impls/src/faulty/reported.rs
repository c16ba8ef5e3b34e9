//! Kinds of fault that real compilers have had, each planted by rewriting a program before it runs. A function
//! that gives an `Option` is tried at every node, and gives `None` where it does not apply. The names that are
//! made up here start with `#`, so that no program can have them.

use bigstep_spec::binding::rename_bound;
use bigstep_spec::{Binding, Expr, Form, Name};

use super::optimiser::{assigns, everywhere, single_let, with_tail_calls};
use crate::substitution::free;

/// Inside a recursive function its name is a variable of its own, as in a named function of JavaScript.
pub(super) fn own_name_apart(e: &Expr) -> Option<Expr> {
    let Form::Letrec(bindings, body) = e.form() else { return None };
    let [only] = &bindings[..] else { return None };
    Some(Expr::let_one(only.name, Form::Letrec(bindings.clone(), Expr::var(only.name)).into(), body.clone()))
}

/// A self tail call stores its arguments in the old parameters and jumps, although a closure may hold those.
pub(super) fn tail_call_reuses_cells(e: &Expr) -> Option<Expr> {
    let Form::Letrec(bindings, body) = e.form() else { return None };
    let again = Name::new("#again");
    let saved = |param: &Name| Name::new(&format!("#{param}"));
    // The body becomes an inner function `#again` with no parameters, so that all turns share the outer
    // function's cells. A tail call saves its arguments, assigns them to the parameters, and calls `#again`.
    let looping = |b: &Binding| {
        let params = b.init.binders();
        let jump = Expr::from(Form::Call(Expr::var(again), Vec::new()));
        let store =
            |rest, param: &Name| Form::Seq(Form::Assign(*param, Expr::var(saved(param))).into(), rest).into();
        let in_place = |_: &Expr, args: &[Expr]| {
            let values =
                params.iter().zip(args).map(|(param, arg)| Binding { name: saved(param), init: arg.clone() });
            Form::Let(values.collect(), params.iter().fold(jump.clone(), store)).into()
        };
        let init = b.init.map(|_, inner| {
            let init = Form::Fun(Vec::new(), with_tail_calls(inner, b.name, params.len(), &in_place)).into();
            Form::Letrec(vec![Binding { name: again, init }], jump.clone()).into()
        });
        let is_plain = !params.is_empty() && !params.contains(&b.name) && !assigns(e, b.name);
        Binding { name: b.name, init: if is_plain { init } else { b.init.clone() } }
    };
    Some(Form::Letrec(bindings.iter().map(looping).collect(), body.clone()).into())
}

/// Each function of a `letrec` has one slot for the whole run, however often the `letrec` runs.
pub(super) fn one_slot_for_letrec(program: &Expr) -> Expr {
    let mut count = 0;
    let apart = rename_bound(program, &mut |_| {
        count += 1;
        Name::new(&format!("#{count}"))
    });
    // Every binder now has a name of its own, so each function's variable can move to the top of the program.
    // Its `letrec` then only assigns it.
    let slots = apart.nodes().filter(|node| matches!(node.form(), Form::Letrec(..))).flat_map(Expr::binders);
    let storing = everywhere(&apart, &|e| {
        let Form::Letrec(bindings, body) = e.form() else { return None };
        let store = |rest, b: &Binding| Form::Seq(Form::Assign(b.name, b.init.clone()).into(), rest).into();
        Some(bindings.iter().fold(body.clone(), store))
    });
    slots.fold(storing, |body, slot| Expr::let_one(slot, Expr::num(0), body))
}

/// `let k = f() in (d := 0; …)` to `(d := 0; let k = f() in …)`, as the call does not name d.
pub(super) fn call_moved_past_assignment(e: &Expr) -> Option<Expr> {
    let (name, init, body) = single_let(e).filter(|(_, init, _)| matches!(init.form(), Form::Call(..)))?;
    let Form::Seq(first, rest) = body.form() else { return None };
    let Form::Assign(target, value) = first.form() else { return None };
    let is_apart = matches!(value.form(), Form::Num(_)) && *target != name && !free(init).contains(target);
    is_apart.then(|| Form::Seq(first.clone(), Expr::let_one(name, init.clone(), rest.clone())).into())
}

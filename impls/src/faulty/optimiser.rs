//! Rewritings that look like optimisations and are wrong for some programs. Each is a planted fault. It is
//! tried at every node of a program, and gives the new node, or `None` where it does not apply.
//!
//! `free` gives the free variables of an expression. `substitute` renames binders to avoid capture. `paste`
//! renames nothing, and with `|_| true` it stops at every binder of the same name.

use bigstep_spec::{Binding, Expr, Form, Int, Name, Op};

use super::operators::cut;
use super::substitution::paste;
use crate::runtime::operate;
use crate::substitution::{free, substitute};

/// Applies `change` to every node of `e`, children first.
pub(super) fn everywhere(e: &Expr, change: &impl Fn(&Expr) -> Option<Expr>) -> Expr {
    let rebuilt = e.map(|_, child| everywhere(child, change));
    change(&rebuilt).unwrap_or(rebuilt)
}

pub(super) fn operands(e: &Expr, wanted: Op) -> Option<(&Expr, &Expr)> {
    match e.form() {
        Form::Binary(op, left, right) if *op == wanted => Some((left, right)),
        _ => None,
    }
}

pub(super) fn literal(e: &Expr) -> Option<&Int> {
    if let Form::Num(n) = e.form() { Some(n) } else { None }
}

pub(super) fn is(e: &Expr, n: i32) -> bool {
    literal(e) == Some(&n.into())
}

/// The name, the initialiser and the body of a `let` with one binding.
pub(super) fn single_let(e: &Expr) -> Option<(Name, &Expr, &Expr)> {
    match e.form() {
        Form::Let(bindings, body) if bindings.len() == 1 => Some((bindings[0].name, &bindings[0].init, body)),
        _ => None,
    }
}

pub(super) fn assigns(e: &Expr, name: Name) -> bool {
    e.nodes().any(|node| matches!(node.form(), Form::Assign(target, _) if *target == name))
}

/// Whether `e` has only literals, variables, and operators that cannot divide by zero.
pub(super) fn is_simple(e: &Expr) -> bool {
    e.nodes().all(|node| {
        matches!(node.form(), Form::Num(_) | Form::Var(_))
            || matches!(node.form(), Form::Binary(op, ..) if *op != Op::Div)
    })
}

/// `e * 0` to 0, which loses what `e` does.
pub(super) fn times_zero(e: &Expr) -> Option<Expr> {
    operands(e, Op::Mul).filter(|(a, b)| is(a, 0) || is(b, 0)).map(|_| Expr::num(0))
}

/// `e - e` to 0.
pub(super) fn minus_itself(e: &Expr) -> Option<Expr> {
    operands(e, Op::Sub).filter(|(a, b)| a == b).map(|_| Expr::num(0))
}

/// `x / x` to 1, even where x is 0.
pub(super) fn over_itself(e: &Expr) -> Option<Expr> {
    operands(e, Op::Div).filter(|(a, b)| a == b && matches!(a.form(), Form::Var(_))).map(|_| Expr::num(1))
}

/// `0 / e` to 0.
pub(super) fn zero_over(e: &Expr) -> Option<Expr> {
    operands(e, Op::Div).filter(|(a, _)| is(a, 0)).map(|_| Expr::num(0))
}

/// `e * 2` to `e + e`, which runs `e` twice.
pub(super) fn doubling(e: &Expr) -> Option<Expr> {
    operands(e, Op::Mul).filter(|(_, b)| is(b, 2)).map(|(a, _)| Expr::binary(Op::Add, a.clone(), a.clone()))
}

/// `e + e` to `e * 2`, which runs `e` once.
pub(super) fn common_operand(e: &Expr) -> Option<Expr> {
    operands(e, Op::Add).filter(|(a, b)| a == b).map(|(a, _)| Expr::binary(Op::Mul, a.clone(), Expr::num(2)))
}

/// `(e - j) - k` to `e - (j - k)`.
pub(super) fn regrouped_subtraction(e: &Expr) -> Option<Expr> {
    let (inner, k) = operands(e, Op::Sub)?;
    let (rest, j) = operands(inner, Op::Sub)?;
    Some(Expr::binary(Op::Sub, rest.clone(), Expr::num(literal(j)? - literal(k)?)))
}

/// `(e / k) * k` to `e`, which forgets the truncation.
pub(super) fn cancelled_division(e: &Expr) -> Option<Expr> {
    let (inner, k) = operands(e, Op::Mul)?;
    operands(inner, Op::Div)
        .filter(|(_, j)| *j == k && literal(k).is_some_and(|k| !k.is_zero()))
        .map(|(rest, _)| rest.clone())
}

/// `a > b` to `b < a`, which runs `b` first.
pub(super) fn mirrored_comparison(e: &Expr) -> Option<Expr> {
    operands(e, Op::Gt).map(|(a, b)| Expr::binary(Op::Lt, b.clone(), a.clone()))
}

/// Constants are folded in 32 bits, though the interpreter's own arithmetic is right.
pub(super) fn narrow_folding(e: &Expr) -> Option<Expr> {
    let (a, b) = operands(e, Op::Mul)?;
    let a = i32::try_from(literal(a)?).ok()?;
    let b = i32::try_from(literal(b)?).ok()?;
    Some(Expr::num(cut(&operate(Op::Mul, a.into(), b.into()).ok()?, 32)))
}

/// `if c then 1 else 0 end` to `c`.
pub(super) fn condition_as_value(e: &Expr) -> Option<Expr> {
    let Form::If(condition, yes, no) = e.form() else { return None };
    (is(yes, 1) && is(no, 0)).then(|| condition.clone())
}

/// `if c then e else e end` to `e`, which loses what `c` does.
pub(super) fn equal_branches(e: &Expr) -> Option<Expr> {
    let Form::If(_, yes, no) = e.form() else { return None };
    (yes == no).then(|| yes.clone())
}

/// An unused binding goes, and its initialiser with it.
pub(super) fn dead_binding(e: &Expr) -> Option<Expr> {
    single_let(e).filter(|(name, _, body)| !free(body).contains(name)).map(|(_, _, body)| body.clone())
}

/// A constant is propagated although a function inside its scope assigns the variable.
pub(super) fn constant_despite_closure(e: &Expr) -> Option<Expr> {
    let (name, init, body) = single_let(e)?;
    let outside_functions = everywhere(body, &|e| matches!(e.form(), Form::Fun(..)).then(|| Expr::num(0)));
    (literal(init).is_some() && !assigns(&outside_functions, name))
        .then(|| Expr::let_one(name, init.clone(), paste(body, &[(name, init.clone())], |_| true)))
}

/// `let b = a` makes b stand for a, although a is assigned later.
pub(super) fn stale_copy(e: &Expr) -> Option<Expr> {
    let (name, init, body) = single_let(e)?;
    let captures = body.nodes().any(|node| init.mention().is_some_and(|x| node.binders().contains(&x)));
    (matches!(init.form(), Form::Var(_)) && !assigns(body, name) && !captures)
        .then(|| Form::Seq(init.clone(), substitute(body, &[(name, init.clone())])).into())
}

/// A function is inlined at its calls, where other bindings of its free variables may be in scope.
pub(super) fn inlining_captures(e: &Expr) -> Option<Expr> {
    let (name, init, body) = single_let(e)?;
    (matches!(init.form(), Form::Fun(..)) && init.size() < 12 && !assigns(body, name))
        .then(|| paste(body, &[(name, init.clone())], |_| true))
}

/// A call of a `fun` becomes nested `let`s, so a later argument sees an earlier parameter.
pub(super) fn call_as_nested_lets(e: &Expr) -> Option<Expr> {
    let Form::Call(callee, args) = e.form() else { return None };
    let Form::Fun(params, body) = callee.form() else { return None };
    let pairs = params.iter().zip(args);
    (params.len() == args.len())
        .then(|| pairs.rfold(body.clone(), |body, (name, arg)| Expr::let_one(*name, arg.clone(), body)))
}

/// `fun x => e(x)` to `e`, which runs `e` too early and only once.
pub(super) fn eta_reduction(e: &Expr) -> Option<Expr> {
    let Form::Fun(params, body) = e.form() else { return None };
    let Form::Call(callee, args) = body.form() else { return None };
    let passes_on = args.iter().cloned().eq(params.iter().map(|name| Expr::var(*name)));
    (passes_on && free(callee).iter().all(|name| !params.contains(name))).then(|| callee.clone())
}

/// `(let x = a in b end) + c` to `let x = a in b + c end`, which can capture an x of `c`.
pub(super) fn let_floats_out(e: &Expr) -> Option<Expr> {
    let Form::Binary(op, left, right) = e.form() else { return None };
    single_let(left).map(|(name, init, body)| {
        Expr::let_one(name, init.clone(), Expr::binary(*op, body.clone(), right.clone()))
    })
}

/// The left operand's value is reused wherever its text occurs in the right one, whatever has changed.
pub(super) fn reused_subexpression(e: &Expr) -> Option<Expr> {
    let Form::Binary(op, left, right) = e.form() else { return None };
    // No program can spell a name that starts with `#`.
    let saved = Name::new(&format!("#{}", left.size()));
    let reusing = everywhere(right, &|e| (e == left).then(|| Expr::var(saved)));
    let body = Expr::binary(*op, Expr::var(saved), reusing);
    (left.size() > 1 && is_simple(left)).then(|| Expr::let_one(saved, left.clone(), body))
}

/// `body` with each tail call of `name` that has `count` arguments replaced. `change` gets the callee and the
/// arguments. Tail calls are looked for only in the branches of an `if`, whose child 0 is the condition.
pub(super) fn with_tail_calls(
    body: &Expr,
    name: Name,
    count: usize,
    change: &dyn Fn(&Expr, &[Expr]) -> Expr,
) -> Expr {
    match body.form() {
        Form::If(..) => {
            body.map(
                |index, child| {
                    if index == 0 { child.clone() } else { with_tail_calls(child, name, count, change) }
                },
            )
        }
        Form::Call(callee, args) if *callee.form() == Form::Var(name) && args.len() == count => {
            change(callee, args)
        }
        _ => body.clone(),
    }
}

/// A tail call assigns the parameters one by one and jumps, so a later argument sees an earlier one's value.
pub(super) fn tail_call_in_place(e: &Expr) -> Option<Expr> {
    let Form::Letrec(bindings, body) = e.form() else { return None };
    let looping = |b: &Binding| {
        let params = b.init.binders();
        let in_place = |callee: &Expr, args: &[Expr]| {
            let assigned =
                params.iter().zip(args).map(|(param, arg)| Form::Assign(*param, arg.clone()).into());
            Form::Call(callee.clone(), assigned.collect()).into()
        };
        Binding {
            name: b.name,
            init: b.init.map(|_, body| with_tail_calls(body, b.name, params.len(), &in_place)),
        }
    };
    Some(Form::Letrec(bindings.iter().map(looping).collect(), body.clone()).into())
}

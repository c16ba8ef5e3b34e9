//! Shortcuts that an optimiser or a compiler might take, each of them wrong for a few programs. They are
//! planted faults. A function that gives an `Option<Expr>` is tried at every node, and gives `None` where it
//! does not apply. `free` gives the free variables of an expression, and `patched` runs a program with some of
//! its bytecode changed.

use bigstep_spec::{Binding, Expr, Form, Int, Op, Outcome};

use super::bytecode::patched;
use super::names::confused;
use super::optimiser::{assigns, everywhere, is, literal, operands, single_let};
use crate::bytecode::code::Instruction::{Load, Store};
use crate::bytecode::code::Place::Captured;
use crate::substitution::{free, substitute};

/// `0 - (a - b)` to `a - b`, as if two minus signs cancelled.
pub(super) fn double_negation(e: &Expr) -> Option<Expr> {
    let (zero, inner) = operands(e, Op::Sub)?;
    (is(zero, 0) && operands(inner, Op::Sub).is_some()).then(|| inner.clone())
}

/// `(a + b) / k` to `a / k + b / k`.
pub(super) fn distributed_division(e: &Expr) -> Option<Expr> {
    let (sum, k) = operands(e, Op::Div).filter(|(_, k)| literal(k).is_some_and(|k| !k.is_zero()))?;
    operands(sum, Op::Add).map(|_| sum.map(|_, term| Expr::binary(Op::Div, term.clone(), k.clone())))
}

/// `(a < b) == 0` to `a > b`, which forgets equality.
pub(super) fn negated_less(e: &Expr) -> Option<Expr> {
    let (less, _) = operands(e, Op::Eq).filter(|(_, zero)| is(zero, 0))?;
    operands(less, Op::Lt).map(|(a, b)| Expr::binary(Op::Gt, a.clone(), b.clone()))
}

/// `a * k < m` to `a < m / k`, whatever the sign of k and the remainder.
pub(super) fn factor_moved_across(e: &Expr) -> Option<Expr> {
    let (product, m) = operands(e, Op::Lt)?;
    let (a, k) = operands(product, Op::Mul)?;
    Some(Expr::binary(Op::Lt, a.clone(), Expr::num(literal(m)? / literal(k).filter(|k| !k.is_zero())?)))
}

/// An assignment goes if the rest of its sequence does not name the variable.
pub(super) fn dead_store(e: &Expr) -> Option<Expr> {
    let Form::Seq(first, rest) = e.form() else { return None };
    let Form::Assign(name, value) = first.form() else { return None };
    (!free(rest).contains(name)).then(|| Form::Seq(value.clone(), rest.clone()).into())
}

/// A `let` that needs no parameter moves out of its function, so that all calls share its cell.
pub(super) fn hoisted_let(e: &Expr) -> Option<Expr> {
    let Form::Let(bindings, body) = e.form() else { return None };
    let hoist = |function: &Expr| {
        let Form::Fun(params, inner) = function.form() else { return None };
        let (name, init, rest) =
            single_let(inner).filter(|(name, init, _)| literal(init).is_some() && !params.contains(name))?;
        Some(Expr::let_one(name, init.clone(), Form::Fun(params.clone(), rest.clone()).into()))
    };
    let bindings =
        bindings.iter().map(|b| Binding { name: b.name, init: hoist(&b.init).unwrap_or(b.init.clone()) });
    Some(Form::Let(bindings.collect(), body.clone()).into())
}

/// A `let` sinks into the one branch that uses it, and its initialiser's effects with it.
pub(super) fn sunken_let(e: &Expr) -> Option<Expr> {
    let (name, init, body) = single_let(e)?;
    let Form::If(condition, yes, no) = body.form() else { return None };
    let elsewhere = free(condition).contains(&name) || free(no).contains(&name);
    (!elsewhere).then(|| {
        Form::If(condition.clone(), Expr::let_one(name, init.clone(), yes.clone()), no.clone()).into()
    })
}

/// A variable that is named once is replaced by its initialiser, which then runs later.
pub(super) fn inlined_once(e: &Expr) -> Option<Expr> {
    let (name, init, body) = single_let(e)?;
    // `mention` is the name that a node reads or assigns.
    let once =
        body.nodes().filter(|node| node.mention() == Some(name)).count() == 1 && free(body).contains(&name);
    (once && !assigns(body, name)).then(|| substitute(body, &[(name, init.clone())]))
}

/// The argument for a parameter that is not used never runs.
pub(super) fn dead_argument(e: &Expr) -> Option<Expr> {
    let Form::Call(callee, _) = e.form() else { return None };
    let Form::Fun(params, body) = callee.form() else { return None };
    // Child 0 of a call is the callee, and the arguments follow.
    let unused = |index: usize| {
        index.checked_sub(1).and_then(|i| params.get(i)).is_some_and(|x| !free(body).contains(x))
    };
    Some(e.map(|index, child| if unused(index) { Expr::num(0) } else { child.clone() }))
}

/// `if c then (if c then a else b end) else d end` asks only once.
pub(super) fn threaded_condition(e: &Expr) -> Option<Expr> {
    let Form::If(condition, yes, no) = e.form() else { return None };
    let Form::If(again, first, _) = yes.form() else { return None };
    (again == condition).then(|| Form::If(condition.clone(), first.clone(), no.clone()).into())
}

/// From three functions on, a `letrec` fills its last two cells the wrong way round.
pub(super) fn third_function_misplaced(e: &Expr) -> Option<Expr> {
    let Form::Letrec(bindings, _) = e.form() else { return None };
    let last = bindings.len().checked_sub(1).filter(|last| *last >= 2)?;
    Some(e.map(|index, child| {
        if (last - 1..=last).contains(&index) { &bindings[2 * last - 1 - index].init } else { child }.clone()
    }))
}

/// The table of constants is keyed by magnitude, so 3 and -3 share an entry.
pub(super) fn constants_by_magnitude(program: &Expr) -> Expr {
    let first_like =
        |n: &Int| program.nodes().filter_map(literal).find(|other| *other == n || **other == -n).cloned();
    everywhere(program, &|e| first_like(literal(e)?).map(Expr::num))
}

/// Digits at the end of a name are taken for a renamer's suffix, and dropped, so that `x1` and `x2` become
/// one variable.
pub(super) fn suffix_stripped(e: &Expr) -> Expr {
    confused(e, |name| name.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned())
}

/// An assignment to any captured variable goes to the first one that the closure has captured. `code[0]` is
/// each instruction in turn, and the closure gives its replacement.
pub(super) fn store_to_first_capture(program: &Expr) -> Option<Outcome> {
    patched(program, |code| matches!(code[0], Store(Captured(_))).then_some(Store(Captured(0))))
}

/// The index of a captured variable has three bits.
pub(super) fn eight_captures(program: &Expr) -> Option<Outcome> {
    patched(
        program,
        |code| if let Load(Captured(index)) = code[0] { Some(Load(Captured(index % 8))) } else { None },
    )
}

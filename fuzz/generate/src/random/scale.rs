//! Programs that are wide, deep or huge, where registers run out and fields overflow.

use bigstep_spec::{Binding, Expr, Feature, Form, Int, Name, Op};

use super::builder::Builder;
use super::scope::{INT, Type};
use crate::names;

/// Binds `count` distinct names to distinct integers. Gives the bindings, and a body that reads most of them.
fn many(b: &mut Builder, count: usize) -> (Vec<Binding>, Expr) {
    let (outer, first) = (b.scope.len(), b.choose.between(1, 9));
    let binding = |(index, name): (usize, &Name)| Binding { name: *name, init: Expr::num(first + index) };
    let bindings: Vec<Binding> = names::spare().iter().take(count).enumerate().map(binding).collect();
    bindings.iter().for_each(|binding| b.scope.bind(binding.name, INT));
    let mut parts = vec![b.operand(2)];
    for index in outer..b.scope.len() {
        if b.scope.variables[index].unread && b.choose.percent(93) {
            parts.push(Expr::var(b.scope.read(index)));
        }
    }
    b.scope.leave(outer);
    let mut body = balanced(b, &parts);
    if b.has(Feature::Fun) && b.choose.percent(25) {
        // The variables are captured, not local.
        let unused = if b.has(Feature::MultiArg) { Vec::new() } else { vec![names::spare()[count]] };
        let args = unused.iter().map(|_| Expr::num(0)).collect();
        body = Form::Call(Form::Fun(unused, body).into(), args).into();
    }
    (bindings, body)
}

fn balanced(b: &mut Builder, parts: &[Expr]) -> Expr {
    let [_, _, ..] = parts else { return parts[0].clone() };
    let (left, right) = parts.split_at(parts.len() / 2);
    let (left, right) = (balanced(b, left), balanced(b, right));
    match b.choose.one_of(&[Op::Add, Op::Sub]) {
        op if b.has(op.feature()) => Expr::binary(op, left, right),
        _ => b.join(left, right),
    }
}

fn side_by_side(b: &mut Builder, count: usize) -> Option<Expr> {
    let as_call = b.has(Feature::MultiArg) && (!b.has(Feature::MultiLet) || b.choose.percent(65));
    let (bindings, body) = (as_call || b.has(Feature::MultiLet)).then(|| many(b, count))?;
    if !as_call {
        return Some(Form::Let(bindings, body).into());
    }
    let (params, args) = bindings.into_iter().map(|binding| (binding.name, binding.init)).unzip();
    Some(Form::Call(Form::Fun(params, body).into(), args).into())
}

fn nested(b: &mut Builder, count: usize) -> Option<Expr> {
    let curried = b.has(Feature::Fun) && (!b.has(Feature::Let) || (count < 12 && b.choose.percent(50)));
    let (bindings, body) = (curried || b.has(Feature::Let)).then(|| many(b, count))?;
    if !curried {
        return Some(bindings.into_iter().rfold(body, |body, binding| Form::Let(vec![binding], body).into()));
    }
    let function = bindings.iter().rfold(body, |body, binding| Form::Fun(vec![binding.name], body).into());
    Some(bindings.into_iter().fold(function, |callee, binding| Form::Call(callee, vec![binding.init]).into()))
}

/// Operands that all wait for the last one: `1 - (2 + (3 - …))`.
fn pending(b: &mut Builder, count: usize) -> Expr {
    let leaves: Vec<Expr> =
        (0..count).map(|index| if count > 40 { Expr::num(index) } else { b.leaf(INT) }).collect();
    let last = b.leaf(INT);
    leaves.into_iter().rfold(last, |right, left| b.join(left, right))
}

pub(super) fn wide(b: &mut Builder, _: Type, size: usize) -> Option<Expr> {
    (size < 130).then(|| side_by_side(b, size / 3 - 1))?
}

pub(super) fn deep(b: &mut Builder, _: Type, size: usize) -> Option<Expr> {
    match size {
        130.. => None,
        ..70 if b.choose.percent(25) => Some(pending(b, size / 2)),
        _ => nested(b, size / 4),
    }
}

/// A program far beyond the usual bounds in one respect.
pub(super) fn stress(b: &mut Builder) -> Expr {
    b.features = b.profile.features;
    let count = b.choose.between(258, 320);
    let special = match b.choose.below(6) {
        0 => nested(b, count),
        1 => side_by_side(b, count),
        2 => deep_recursion(b),
        3 if b.profile.integer_bits.is_none() => {
            let mut huge =
                || Expr::num(Int::from(b.choose.between(3, 60_000)).pow(b.choose.between(40, 120)) + 1u8);
            let (left, right, op) = (huge(), huge(), b.choose.one_of(&Op::ALL));
            b.has(op.feature()).then(|| Expr::binary(op, left, right))
        }
        4 if b.has(Feature::If) => {
            // A jump over much code.
            let (condition, long) = (Expr::num(b.choose.below(2)), b.expression(INT, 400));
            Some(Form::If(condition, long, b.expression(INT, 400)).into())
        }
        _ => None,
    };
    special.unwrap_or_else(|| pending(b, count))
}

/// Counts down from some thousands, in tail position or not.
fn deep_recursion(b: &mut Builder) -> Option<Expr> {
    let [f, n] = [Feature::Letrec, Feature::If, Feature::Sub]
        .iter()
        .all(|f| b.has(*f))
        .then(|| ["f", "n"].map(Name::new))?;
    let call = |arg| Expr::from(Form::Call(Expr::var(f), vec![arg]));
    let again = call(Expr::binary(Op::Sub, Expr::var(n), Expr::num(1)));
    let step = if b.choose.percent(30) { again } else { Expr::binary(Op::Sub, Expr::var(n), again) };
    let init = Form::Fun(vec![n], Form::If(Expr::var(n), step, b.literal()).into()).into();
    Some(
        Form::Letrec(vec![Binding { name: f, init }], call(Expr::num(b.choose.between(1_100, 5_000)))).into(),
    )
}

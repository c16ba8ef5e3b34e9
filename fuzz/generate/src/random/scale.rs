//! Shapes of the core's generator that are wide, deep or huge, where a target's registers run out and the
//! fields of its instructions overflow. Sizes are counts of nodes, and the limits and percentages are tuned.

use bigstep_spec::{Binding, Expr, Feature, Form, Int, Name, Op};

use super::builder::Builder;
use super::scope::{INT, Type};
use crate::names;

/// Binds `count` distinct names to distinct integers. Gives the bindings, and a body that reads most of them.
fn many(builder: &mut Builder, count: usize) -> (Vec<Binding>, Expr) {
    let outer = builder.scope.len();
    let first = builder.choose.between(1, 9);
    let binding = |(index, name): (usize, &Name)| Binding { name: *name, init: Expr::num(first + index) };
    let bindings: Vec<Binding> = names::spare().iter().take(count).enumerate().map(binding).collect();
    bindings.iter().for_each(|binding| builder.scope.bind(binding.name, INT));
    let mut parts = vec![builder.operand(2)];
    for index in outer..builder.scope.len() {
        if builder.scope.variables[index].unread && builder.choose.percent(93) {
            parts.push(Expr::var(builder.scope.read(index)));
        }
    }
    builder.scope.leave(outer);
    let mut body = balanced(builder, &parts);
    if builder.has(Feature::Fun) && builder.choose.percent(25) {
        // The body goes into a function that is called at once, so that the variables are captured, not local.
        let unused = if builder.has(Feature::MultiArg) { Vec::new() } else { vec![names::spare()[count]] };
        let args = unused.iter().map(|_| Expr::num(0)).collect();
        body = Form::Call(Form::Fun(unused, body).into(), args).into();
    }
    (bindings, body)
}

/// Combines `parts` into a balanced tree of operators.
fn balanced(builder: &mut Builder, parts: &[Expr]) -> Expr {
    let [_, _, ..] = parts else { return parts[0].clone() };
    let (left, right) = parts.split_at(parts.len() / 2);
    let left = balanced(builder, left);
    let right = balanced(builder, right);
    match builder.choose.one_of(&[Op::Add, Op::Sub]) {
        op if builder.has(op.feature()) => Expr::binary(op, left, right),
        _ => builder.join(left, right),
    }
}

/// One `let` with `count` bindings, or one call with so many arguments.
fn side_by_side(builder: &mut Builder, count: usize) -> Option<Expr> {
    let as_call =
        builder.has(Feature::MultiArg) && (!builder.has(Feature::MultiLet) || builder.choose.percent(65));
    let (bindings, body) = (as_call || builder.has(Feature::MultiLet)).then(|| many(builder, count))?;
    if !as_call {
        return Some(Form::Let(bindings, body).into());
    }
    let (params, args) = bindings.into_iter().map(|binding| (binding.name, binding.init)).unzip();
    Some(Form::Call(Form::Fun(params, body).into(), args).into())
}

/// `count` nested `let`s, or a curried function with so many parameters.
fn nested(builder: &mut Builder, count: usize) -> Option<Expr> {
    let curried = builder.has(Feature::Fun)
        && (!builder.has(Feature::Let) || (count < 12 && builder.choose.percent(50)));
    let (bindings, body) = (curried || builder.has(Feature::Let)).then(|| many(builder, count))?;
    if !curried {
        return Some(bindings.into_iter().rfold(body, |body, binding| Form::Let(vec![binding], body).into()));
    }
    let function = bindings.iter().rfold(body, |body, binding| Form::Fun(vec![binding.name], body).into());
    Some(bindings.into_iter().fold(function, |callee, binding| Form::Call(callee, vec![binding.init]).into()))
}

/// Operands that all wait for the last one: `1 - (2 + (3 - …))`.
fn pending(builder: &mut Builder, count: usize) -> Expr {
    let leaves: Vec<Expr> =
        (0..count).map(|index| if count > 40 { Expr::num(index) } else { builder.leaf(INT) }).collect();
    let last = builder.leaf(INT);
    leaves.into_iter().rfold(last, |right, left| builder.join(left, right))
}

/// The shape with many variables side by side.
pub(super) fn wide(builder: &mut Builder, _: Type, size: usize) -> Option<Expr> {
    (size < 130).then(|| side_by_side(builder, size / 3 - 1))?
}

/// The shape with many nested variables or operands.
pub(super) fn deep(builder: &mut Builder, _: Type, size: usize) -> Option<Expr> {
    match size {
        130.. => None,
        ..70 if builder.choose.percent(25) => Some(pending(builder, size / 2)),
        _ => nested(builder, size / 4),
    }
}

/// A program for `--stress`, which is far larger than usual in one respect.
pub(super) fn stress(builder: &mut Builder) -> Expr {
    builder.features = builder.profile.features;
    // The count is above 256, so that an index of one byte overflows.
    let count = builder.choose.between(258, 320);
    let special = match builder.choose.below(6) {
        0 => nested(builder, count),
        1 => side_by_side(builder, count),
        2 => deep_recursion(builder),
        3 if builder.profile.integer_bits.is_none() => {
            let mut huge = || {
                Expr::num(
                    Int::from(builder.choose.between(3, 60_000)).pow(builder.choose.between(40, 120)) + 1u8,
                )
            };
            let left = huge();
            let right = huge();
            let op = builder.choose.one_of(&Op::ALL);
            builder.has(op.feature()).then(|| Expr::binary(op, left, right))
        }
        4 if builder.has(Feature::If) => {
            // A jump over much code.
            let condition = Expr::num(builder.choose.below(2));
            let long = builder.expression(INT, 400);
            Some(Form::If(condition, long, builder.expression(INT, 400)).into())
        }
        _ => None,
    };
    special.unwrap_or_else(|| pending(builder, count))
}

/// Counts down from some thousands, in tail position or not.
fn deep_recursion(builder: &mut Builder) -> Option<Expr> {
    if ![Feature::Letrec, Feature::If, Feature::Sub].iter().all(|feature| builder.has(*feature)) {
        return None;
    }
    let [f, n] = ["f", "n"].map(Name::new);
    let call = |arg| Expr::from(Form::Call(Expr::var(f), vec![arg]));
    let again = call(Expr::binary(Op::Sub, Expr::var(n), Expr::num(1)));
    let step = if builder.choose.percent(30) { again } else { Expr::binary(Op::Sub, Expr::var(n), again) };
    let init = Form::Fun(vec![n], Form::If(Expr::var(n), step, builder.literal()).into()).into();
    Some(
        Form::Letrec(vec![Binding { name: f, init }], call(Expr::num(builder.choose.between(1_100, 5_000))))
            .into(),
    )
}

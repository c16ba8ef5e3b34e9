//! The one error that some programs of the core get on purpose. It lands in place of an integer expression,
//! whether that is ever evaluated or not.

use bigstep_spec::{ErrorKind, Expr, Feature, Form, Op};

use super::builder::Builder;
use super::scope::INT;
use crate::names;

/// Decides whether this program gets an error, of what kind, and after how many integer expressions.
pub(super) fn plan(builder: &mut Builder, size: usize) -> Option<(ErrorKind, usize)> {
    if !builder.choose.percent(builder.profile.error_percent) {
        return None;
    }
    let untyped = builder.profile.untyped;
    let has_operator = Op::ALL.iter().any(|op| builder.has(op.feature()));
    // Each kind with its weight, and whether this program can have it.
    let kinds = [
        (ErrorKind::DivisionByZero, 3, builder.has(Feature::Div)),
        (ErrorKind::UnboundVariable, 4, untyped && builder.features.has_variables()),
        (ErrorKind::ArityMismatch, 2, untyped && builder.has(Feature::MultiArg)),
        (ErrorKind::NotANumber, 2, untyped && builder.has(Feature::Fun) && has_operator),
        (ErrorKind::NotAFunction, 1, untyped && builder.has(Feature::Fun)),
    ];
    let index = builder.choose.weighted(kinds.len(), |i| if kinds[i].2 { kinds[i].1 } else { 0 })?;
    Some((kinds[index].0, builder.choose.between(1, size * 2 / 3)))
}

/// An expression that raises the planned error, unless that has been planted already. Each `leaf` in it is a
/// variable, a literal or a tiny function of the given type.
pub(super) fn plant(builder: &mut Builder) -> Option<Expr> {
    Some(match builder.error.take()?.0 {
        ErrorKind::UnboundVariable => {
            // A name of the pool is likely to be bound somewhere else.
            let start = builder.choose.below(builder.pool.len());
            let mut candidates = builder.pool[start..].iter().chain(builder.pool).chain(names::spare());
            let name = *candidates.find(|name| builder.scope.find(**name).is_none())?;
            if builder.has(Feature::Assign) && builder.choose.percent(20) {
                Form::Assign(name, builder.literal()).into()
            } else {
                Expr::var(name)
            }
        }
        ErrorKind::ArityMismatch => {
            // A function type whose parameters and result are all integers.
            let ty = builder.signature(INT, 0);
            let callee = builder.leaf(ty);
            let arity = builder.types.params(ty).len();
            let count = if arity > 0 && builder.choose.percent(50) { arity - 1 } else { arity + 1 };
            Form::Call(callee, (0..count).map(|_| builder.leaf(INT)).collect()).into()
        }
        ErrorKind::NotAFunction => {
            let count = if builder.has(Feature::MultiArg) { builder.choose.below(3) } else { 1 };
            Form::Call(builder.leaf(INT), (0..count).map(|_| builder.leaf(INT)).collect()).into()
        }
        ErrorKind::NotANumber => {
            let ty = builder.any_type(100);
            let function = builder.leaf(ty);
            let number = builder.leaf(INT);
            let op = builder.choose.one_of(&Op::ALL);
            match builder.choose.below(5) {
                0 if builder.has(Feature::If) => Form::If(function, number, builder.literal()).into(),
                _ if !builder.has(op.feature()) => builder.join(function, number),
                1 | 2 => Expr::binary(op, function, number),
                _ => Expr::binary(op, number, function),
            }
        }
        // A division by zero.
        _ => {
            let dividend = if builder.choose.percent(15) { Expr::num(0) } else { builder.leaf(INT) };
            let computed = builder.has(Feature::Sub) && builder.choose.percent(30);
            let zero =
                if computed { Expr::binary(Op::Sub, Expr::num(2), Expr::num(2)) } else { Expr::num(0) };
            Expr::binary(Op::Div, dividend, zero)
        }
    })
}

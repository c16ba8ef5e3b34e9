//! The one error that some programs get. It lands wherever an integer is due, reached or not.

use bigstep_spec::{ErrorKind, Expr, Feature, Form, Op};

use super::builder::Builder;
use super::declared;
use super::scope::INT;
use crate::names;

/// Decides whether this program gets an error, of what kind, and after how many integer expressions.
pub(super) fn plan(b: &mut Builder, size: usize) -> Option<(ErrorKind, usize)> {
    if !b.choose.percent(b.profile.error_percent) {
        return None;
    }
    let (untyped, has_operator) = (b.profile.untyped, Op::ALL.iter().any(|op| b.has(op.feature())));
    let kinds = [
        (ErrorKind::DivisionByZero, 3, b.has(Feature::Div)),
        (ErrorKind::UnboundVariable, 4, untyped && b.features.has_variables()),
        (ErrorKind::ArityMismatch, 2, untyped && b.has(Feature::MultiArg)),
        (ErrorKind::NotANumber, 2, untyped && b.has(Feature::Fun) && has_operator),
        (ErrorKind::NotAFunction, 1, untyped && b.has(Feature::Fun)),
    ];
    let index = b.choose.weighted(kinds.len(), |i| if kinds[i].2 { kinds[i].1 } else { 0 })?;
    Some((kinds[index].0, b.choose.between(1, size * 2 / 3)))
}

/// The planned error, unless it has been planted already.
pub(super) fn plant(b: &mut Builder) -> Option<Expr> {
    Some(match b.error.take()?.0 {
        ErrorKind::UnboundVariable => {
            // A name of the pool is likely to be bound somewhere else.
            let start = b.choose.below(b.pool.len());
            let mut candidates = b.pool[start..].iter().chain(b.pool).chain(names::spare());
            let name = *candidates.find(|name| b.scope.find(**name).is_none())?;
            if b.has(Feature::Assign) && b.choose.percent(20) {
                Form::Assign(name, b.literal()).into()
            } else {
                Expr::var(name)
            }
        }
        ErrorKind::ArityMismatch => {
            let ty = b.signature(INT, 0);
            let (callee, arity) = (b.leaf(ty), b.types.params(ty).len());
            let count = if arity > 0 && b.choose.percent(50) { arity - 1 } else { arity + 1 };
            Form::Call(callee, (0..count).map(|_| b.leaf(INT)).collect()).into()
        }
        ErrorKind::NotAFunction => {
            let count = if b.has(Feature::MultiArg) { b.choose.below(3) } else { 1 };
            let is_declared = !b.rows.is_empty() && b.choose.percent(50);
            let ty = is_declared.then(|| declared::any_type(b, 0)).flatten().unwrap_or(INT);
            Form::Call(b.leaf(ty), (0..count).map(|_| b.leaf(INT)).collect()).into()
        }
        ErrorKind::NotANumber => {
            let is_declared = !b.rows.is_empty() && b.choose.percent(50);
            let ty =
                is_declared.then(|| declared::any_type(b, 0)).flatten().unwrap_or_else(|| b.any_type(100));
            let (function, number, op) = (b.leaf(ty), b.leaf(INT), b.choose.one_of(&Op::ALL));
            match b.choose.below(5) {
                0 if b.has(Feature::If) => Form::If(function, number, b.literal()).into(),
                _ if !b.has(op.feature()) => b.join(function, number),
                1 | 2 => Expr::binary(op, function, number),
                _ => Expr::binary(op, number, function),
            }
        }
        _ => {
            let dividend = if b.choose.percent(15) { Expr::num(0) } else { b.leaf(INT) };
            let computed = b.has(Feature::Sub) && b.choose.percent(30);
            let zero =
                if computed { Expr::binary(Op::Sub, Expr::num(2), Expr::num(2)) } else { Expr::num(0) };
            Expr::binary(Op::Div, dividend, zero)
        }
    })
}

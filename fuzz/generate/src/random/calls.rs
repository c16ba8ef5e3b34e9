//! Calls.

use bigstep_spec::{Expr, Feature, Form, Name, Op};

use super::builder::{Builder, rest};
use super::declared;
use super::scope::{Caller, INT, Role, Type};

/// Reads the variable at `index`, and calls it and then its results until the type is `wanted`.
pub(super) fn apply(b: &mut Builder, index: usize, wanted: Type, size: usize) -> Expr {
    let (callee, variable) = (Expr::var(b.scope.read(index)), b.scope.variables[index]);
    let Role::Recursive { position, passes_itself, from } = variable.role else {
        return call(b, callee, variable.ty, wanted, size);
    };
    let counter = match from {
        Caller::Step(counter) => {
            Expr::binary(Op::Sub, Expr::var(b.scope.variables[counter].name), Expr::num(1))
        }
        _ => Expr::num(b.choose.one_of(&[1, 2, 2, 2, 3, 3, 4, 0])),
    };
    let mut args = arguments(b, variable.ty, size.saturating_sub(4), Some((position, counter)));
    if passes_itself {
        args.insert(0, callee.clone());
    }
    call(b, Form::Call(callee, args).into(), b.types.result(variable.ty), wanted, size)
}

pub(super) fn call(b: &mut Builder, mut e: Expr, mut ty: Type, wanted: Type, size: usize) -> Expr {
    while ty != wanted {
        if !b.types.is_function(ty) {
            return declared::observe(b, e, ty);
        }
        let room = rest(size, &e).saturating_sub(1);
        let args = arguments(b, ty, if b.types.result(ty) == wanted { room } else { room / 2 }, None);
        (e, ty) = (Form::Call(e, args).into(), b.types.result(ty));
    }
    e
}

fn arguments(
    b: &mut Builder,
    function: Type,
    mut size: usize,
    mut given: Option<(usize, Expr)>,
) -> Vec<Expr> {
    let arity = b.types.params(function).len();
    let argument = |index| {
        if let Some((_, e)) = given.take_if(|(position, _)| *position == index) {
            return e;
        }
        let (ty, share) = (b.types.params(function)[index], b.share(size, arity - index));
        let e = if ty == INT { b.operand(share) } else { b.expression(ty, share) };
        size = rest(size, &e);
        e
    };
    (0..arity).map(argument).collect()
}

pub(super) fn call_variable(b: &mut Builder, ty: Type, size: usize) -> Option<Expr> {
    let index = b.pick(|types, variable| types.yields(variable.ty, ty))?;
    // A call with no arguments cannot use up a large size.
    (size < 8 || !b.types.params(b.scope.variables[index].ty).is_empty()).then(|| apply(b, index, ty, size))
}

/// A callee that is no name: a `fun`, or whatever gives one.
pub(super) fn call_expression(b: &mut Builder, ty: Type, size: usize) -> Option<Expr> {
    let mut function = b.signature(ty, 20);
    if size > 7 && b.choose.percent(25) {
        function = b.signature(function, 10);
    }
    let arity = b.types.params(function).len();
    let callee_size =
        if arity == 0 { size - 1 } else { b.choose.between(size / 2, size.saturating_sub(1 + arity)) };
    let callee = b.expression(function, callee_size);
    Some(call(b, callee, function, ty, size))
}

/// `fun x => e(x)`, which is not `e` if that has an effect or changes. The parameters are bound from `outer` on.
pub(super) fn forwarding(b: &mut Builder, ty: Type, params: Vec<Name>, size: usize, outer: usize) -> Expr {
    b.scope.variables[outer..].iter_mut().for_each(|variable| variable.role = Role::Barred);
    let mut callee = b.expression(ty, size - params.len() - 2);
    if b.has(Feature::Seq) && b.choose.percent(60) {
        callee = Form::Seq(b.hazard(4), callee).into();
    }
    b.scope.leave(outer);
    let args = params.iter().map(|name| Expr::var(*name)).collect();
    Form::Fun(params, Form::Call(callee, args).into()).into()
}

/// `f(a) + f(b)`, `f(a) + f(a)`, or `f(f(a))`.
pub(super) fn call_twice(b: &mut Builder, _: Type, size: usize) -> Option<Expr> {
    let index = b.pick(|types, variable| types.is_function(variable.ty)).filter(|_| size < 24)?;
    let variable = b.scope.variables[index];
    let waiting = b.error.take();
    let first = apply(b, index, INT, size / 2);
    b.error = waiting;
    let slot = b.types.params(variable.ty).iter().rposition(|ty| *ty == INT).filter(|_| variable.is_value());
    Some(match (b.choose.below(3), slot) {
        (0, Some(position)) => {
            let args = arguments(b, variable.ty, size / 3, Some((position, first)));
            call(b, Form::Call(Expr::var(variable.name), args).into(), b.types.result(variable.ty), INT, 1)
        }
        (1, _) => b.join(first.clone(), first),
        _ => {
            let second = apply(b, index, INT, rest(size - 1, &first));
            b.join(first, second)
        }
    })
}
